# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# ## Methods

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the study of what a better forecast is worth for Oregon's wild coastal coho (Rupp,
# Wainwright and Lawson 2012, "the paper"). It gives the model, in Eqs. 1 to 11 and Tables 1 to 6. Previous:
# [summary](01_summary.ipynb). Next: [the real stock](03_real_stock.ipynb).

# %%
from itertools import combinations

import numpy as np
import pandas as pd

from srwc_lib import load
from srwc_lib.chance.draws import Stream
from srwc_lib.coho.model import forecasts, population, published, simulation, strategies
from srwc_lib.coho.model.parameters import STATUSES, SURVIVALS
from srwc_lib.coho.observations import estimation
from srwc_lib.coho.pages import figures, tables
from srwc_lib.display import charts, expect, show
from srwc_lib.equations import equations_as_in

experiment = load("../../params/rupp2012.yml")
show.basis(experiment)

p = experiment.scenarios[0].parameters  # listed in Table 1
by_curve = {}  # the parameters of the first scenario that uses each smolt curve
for scenario in experiment.scenarios:
    by_curve.setdefault(figures.NAMES[scenario.parameters.recruitment], scenario.parameters)

# %% [markdown]
# Every coho in the model lives three years. Parents spawn in year $t-3$, their young go to sea as *smolts* in year
# $t-1$, and the survivors meet the fishery as adults in year $t$. The few males that return early are ignored.
#
# The coast is divided into four groups of rivers, called *sub-aggregates*: Northern, North-Central, South-Central and
# Southern. Each has its own spawners and smolts. All four share one ocean and one harvest rate. In the code, `rng`
# supplies the random numbers, and each array holds many trials side by side.
#
# ### Survival at sea
#
# The adults $A$ are last year's smolts $R$, less those that died at sea. $M$ is an instantaneous rate of mortality,
# so *marine survival*, the share of smolts that become adults, is $e^{-M}$.
#
# $$
# \ln A_t = \ln R_{t-1} - M_t \tag{1}
# $$

# %%
show.source(population.adults)

# %% [markdown]
# Ocean conditions persist. The *anomaly* $\dot M$ is the gap between a year's mortality and its mean $\bar M$. It
# carries over part of the last two years' anomalies, and adds a random shock $\lambda$ whose standard deviation (SD)
# is $\sigma_\lambda$. This is an *autoregressive* (AR) model of order 2.
#
# $$
# \dot M_t = \phi_1 \dot M_{t-1} + \phi_2 \dot M_{t-2} + \lambda_t, \qquad \lambda_t \sim \text{Normal}(0,
# \sigma_\lambda^2) \tag{2}
# $$
#
# The series runs for a century before a trial begins, so a trial may start in a good ocean or a bad one.

# %%
show.source(population.mortality_anomalies)

# %%
with equations_as_in(p):
    anomalies = population.mortality_anomalies(p.ar_coefficients, p.marine_sd, 60, Stream.start(seed=1, trials=2))
survival = np.exp(-(p.mean_mortality + anomalies))

two_oceans = charts.curves(range(1, 61), {"Trial 1": survival[:, 0], "Trial 2": survival[:, 1]})
chart = charts.lines(two_oceans, charts.x_axis("x", "Year"), charts.y_axis("y", "Marine survival", ".0%"), "series")
show.figure(chart, "Two oceans")

# %% [markdown]
# **Two oceans.** The share of coho smolts that survive to adulthood, year by year in two simulated trials.
#
# Good and bad spells last for several years. Over many trials, the median survival is about 7%.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(np.exp(-p.mean_mortality), 0.065, 0.075, "the median marine survival is about 7%")

# %%
show.parameters_that_ran(experiment, "Table 1")

# %% [markdown]
# **Table 1.** The parameters of the coho simulations, with their names in a parameter file. The first three rows are
# the paper's Table 1, and the others are explained below. A list of four values runs from the Northern sub-aggregate
# to the Southern. SD is standard deviation, and CV is the SD divided by the mean.
#
# ### Smolts from the rivers
#
# The paper tries two *smolt curves*, which give the smolts that come from $P$ parents. In both, $\alpha$ is the
# number of smolts per parent when parents are scarce. $\beta$ is the number of parents at which the river is so
# crowded that each leaves only one smolt. The *residual* $v$ makes a year better or worse than the curve.
#
# $$
# \text{Ricker:} \quad R_{t-1} = \alpha P_{t-3} \exp\Big[-\frac{\ln\alpha}{\beta} P_{t-3}\Big]\, e^{v_t} \tag{3a}
# $$
#
# $$
# \text{Beverton-Holt:} \quad R_{t-1} = \alpha P_{t-3} \Big(1 + \frac{\alpha - 1}{\beta} P_{t-3}\Big)^{-1} e^{v_t}
# \tag{3b}
# $$
#
# It also mentions a third curve, the hockey stick, which rises in a straight line to a ceiling. We use that one only
# to test our assumptions.

# %%
show.source(population.ricker, population.beverton_holt, population.hockey_stick)

# %%
parents = np.linspace(0, 150_000, 151)
smolts = {}
for name, values in by_curve.items():
    alpha, beta = published.curve(values)
    north_central_beta = beta[1]
    smolts[name] = population.CURVES[values.recruitment](parents, alpha, north_central_beta)

axes = charts.x_axis("x", "North-Central parents (fish)"), charts.y_axis("y", "Smolts (fish)", ",.0f")
both_curves = charts.curves(parents, smolts).rename(columns={"series": "recruitment"})
show.figure(charts.lines(both_curves, *axes, figures.CURVE), "Smolt curves")

# %% [markdown]
# **Smolt curves.** Coho smolts against parents in the North-Central sub-aggregate, by the best fit of each curve.
#
# The Beverton-Holt curve levels off. The Ricker curve peaks and then falls, so that too many spawners do harm as well
# as too few. When parents are very scarce, each leaves over three times as many smolts on the Beverton-Holt
# curve, so a depleted stock recovers faster.

# %% jupyter={"source_hidden": true} tags=["guards"]
ricker_alpha, _ = published.curve(p.replace(recruitment="ricker"))
beverton_holt_alpha, _ = published.curve(p.replace(recruitment="beverton_holt"))
expect.less(3 * ricker_alpha, beverton_holt_alpha, "a scarce parent leaves over three times the smolts")


# %%
def alpha_and_betas(parameters):
    """A curve's α, and then each sub-aggregate's β in thousands of fish."""
    alpha, beta = published.curve(parameters)
    return [alpha, *beta / 1000]


table_2 = pd.DataFrame(index=pd.Index(["α", *(f"β, {name}" for name in tables.SUB_AGGREGATES)], name="Parameter"))
for name, first in by_curve.items():
    every_set = [s.parameters for s in experiment.scenarios if s.parameters.recruitment == first.recruitment]
    values = np.array([alpha_and_betas(parameters) for parameters in every_set])
    best_fit = alpha_and_betas(first.replace(parameter_set=0))
    ranges = zip(best_fit, values.min(axis=0), values.max(axis=0), strict=True)
    table_2[name] = [f"{fit:,.1f} ({least:,.1f} to {most:,.1f})" for fit, least, most in ranges]
show.table(table_2, "Table 2")

# %% [markdown]
# **Table 2.** The best fit of each smolt curve, and in brackets the range of the parameter sets that we ran. α is
# in smolts per parent, and β in thousands of parents.
#
# The fits are uncertain, so the paper runs each curve with ten *parameter sets*: the best fit and nine others.
#
# > **Our reading.** The paper gives no unit for $\beta$, and we take it to be thousands of fish. It prints only the
# > range of its nine other sets. Ours are uniform draws within that range, made separately for each parameter, and need
# > not reach its ends. Its Beverton-Holt α, for one, runs from 160 to 389.
#
# The residuals are normally distributed, and independent from year to year. Within a year they are correlated
# between sub-aggregates $i$ and $j$:
#
# $$
# v_t \sim \text{Normal}(0, \Sigma), \qquad \Sigma_{ij} = \text{correlation}_{ij}\;\sigma_i\,\sigma_j \tag{4}
# $$

# %%
show.source(population.residuals)

# %%
pairs = list(combinations(range(len(tables.SUB_AGGREGATES)), 2))
pair_names = [f"{tables.SUB_AGGREGATES[i]} and {tables.SUB_AGGREGATES[j]}" for i, j in pairs]
table_3 = pd.DataFrame(index=pd.Index(pair_names, name="Pair"))
for name, parameters in by_curve.items():
    table_3[name] = [published.correlation(parameters)[pair] for pair in pairs]
show.table(table_3, "Table 3", formats=".2f")

# %% [markdown]
# **Table 3.** The correlation between two sub-aggregates' smolt residuals, about each curve. A positive value means
# that their good years tend to coincide.

# %%
unprinted = pd.DataFrame({"Starting parents": p.initial_spawners}, index=tables.SUB_AGGREGATES)
for name, values in by_curve.items():
    unprinted[f"Residual SD, {name}"] = published.residual_sd(values)
show.table(unprinted, "Unprinted inputs", formats={"Starting parents": ",.0f"})

# %% [markdown]
# **Unprinted inputs.** Our values for two inputs that the paper does not print: the parents of a trial's first three
# years, and the standard deviation (SD) of the smolt residuals, which is $\sigma$ in Eq. 4.
#
# > **Our reading.** For the three northern sub-aggregates we use spawner counts from the Oregon Department of Fish
# > and Wildlife. The starting parents are their means for 1990 to 2009, the period that the paper names. The SDs come
# > from a least-squares fit to the returns of 1993 to 2009. Those counts leave out the Southern sub-aggregate, so its
# > values are assumptions. We apply Eq. 3 as printed, with no correction for the mean of $e^v$.
#
# ### The fishery
#
# Fishing kills a share $H$ of the adults. This *harvest rate* includes fish that die without being landed, and so
# does the *harvest* that we report. The other adults all spawn.
#
# $$
# P_t = (1 - H_t)\, A_t \tag{5}
# $$

# %%
show.source(population.spawners)

# %% [markdown]
# ### A forecast of any skill
#
# The paper models no real method of forecasting. It makes a forecast $\hat X$ by mixing the true value $X$, the
# long-run mean $\bar X$ and random noise $\gamma$. The mix gives the forecast a chosen correlation $r$ with the truth,
# and this is its *skill*. Perfect, Good, Fair and Poor stand for $r$ = 1, 0.9, 0.75 and 0.5. $X$ is the logarithm of
# marine survival or of the number of adults, whichever the strategy needs.
#
# $$
# \hat X_t = r X_t + (1 - r)\bar X + \sqrt{1 - r^2}\;\gamma_t \tag{6}
# $$
#
# > **Our reading.** The paper wants a forecast to vary as much as the truth does, so we give $\gamma$ the SD of $X$.
# > For survival, that SD follows from Eq. 2. For adults, the mean and SD depend on the fishing, and so on the forecast
# > itself. We find them from a pilot run of 500 trials, which is repeated until they settle, up to twelve times.

# %%
show.source(forecasts.forecast)

# %% [markdown]
# Here a Poor forecast is made of 20,000 values that have an SD of 1. Its correlation with them is about 0.5, and its
# own SD is about 1, as intended.

# %% jupyter={"source_hidden": true} tags=["guards"]
truth, noise = Stream.start(seed=1, trials=20_000).normal(2)
with equations_as_in(p):
    poor = forecasts.forecast(truth, skill=0.5, mean=0, sd=1, noise=noise)

expect.between(np.corrcoef(truth, poor)[0, 1], 0.48, 0.52, "the correlation is about 0.5")
expect.between(poor.std(), 0.98, 1.02, "the forecast's SD is about 1")

# %% [markdown]
# ### Estimating the parameters
#
# The simulations use the paper's estimates. This section shows how the paper made them.
#
# Wild smolts are counted in only a few streams. So the paper's Appendix A takes the marine survival of hatchery coho,
# and multiplies it by 2.41 to match those streams. Dividing the wild adults by that survival gives the smolts. Hatchery
# survival was so low for the returns of 1993 to 1996 that this gives implausibly many smolts. Wild survival in those
# years is therefore multiplied by a further 2.63.

# %%
show.source(estimation.wild_survival)

# %% [markdown]
# Eq. 2 is fitted to the years 1970 to 2009 by maximum likelihood. Its *order*, the number of earlier years that it
# uses, is chosen by the Akaike information criterion (AIC). That score rewards a close fit and charges for each
# parameter, and the lowest score wins.

# %%
show.source(estimation.fit_mortality)

# %% [markdown]
# Each smolt curve is fitted to the years 1990 to 2009, for all four sub-aggregates together. They share one parameter
# $a = \ln\alpha$, and each has its own $b$:
#
# $$
# \text{Ricker: } b = \frac{\ln\alpha}{\beta}, \qquad \text{Beverton-Holt: } b = \ln\frac{\beta}{\alpha - 1} \tag{7}
# $$
#
# The paper's nine other parameter sets are random draws near that fit. Each is chosen to fit only a little worse,
# as judged by the likelihood ratio (LR) of the alternative, $L_\text{ALT}$, to the best fit, $L_0$:
#
# $$
# \text{LR} = -2\ln(L_\text{ALT} / L_0) \tag{8}
# $$
#
# It keeps draws with an LR of 1.61, which makes them a little under half as likely as the best fit. We cannot repeat
# that choice, because the paper's series by sub-aggregate are unpublished. The section on the real stock applies the
# same method to the coast as a whole.

# %%
show.source(estimation.alpha_and_beta, estimation.Recruitment)

# %% [markdown]
# ### The strategies


# %%
def in_words(strategy):
    """How a strategy sets the harvest rate, and what it needs to have forecast."""
    if strategy.escapement_goal is not None:
        return f"To leave {strategy.escapement_goal:,.0f} spawners", "The number of adults"
    if strategy.matrix:
        return "From a matrix of its own", "Marine survival"
    if strategy.multiplier == 1:
        return "From Table 5", "Marine survival"
    return f"From Table 5, multiplied by {strategy.multiplier:g}", "Marine survival"


described = [(strategy.name, *in_words(strategy)) for strategy in experiment.rules]
show.table(pd.DataFrame(described, columns=["Strategy", "How it sets the harvest rate", "What is forecast"]), "Table 4")

# %% [markdown]
# **Table 4.** The harvest strategies for coho. A13 is Amendment 13 to the Pacific Coast Salmon Plan. CE is constant
# escapement, followed by the goal in thousands of spawners.
#
# Amendment 13 looks up the harvest rate in a matrix. The column is the class of marine survival that is forecast. The
# row is the *status* of the adults' parents. They spawned three years ago, and their number is known exactly.

# %%
matrix = pd.DataFrame(p.harvest_matrix, pd.Index(STATUSES, name="Parents' status"), SURVIVALS)
low, medium, high = p.survival_classes
matrix.columns = ["Extremely low", f"Low (from {low:.1%})", f"Medium (from {medium:.1%})", f"High (from {high:.1%})"]
show.table(matrix, "Table 5", formats=".0%")

# %% [markdown]
# **Table 5.** The harvest rate on coho under strategy A13a, by the status of the parents (rows) and the forecast of
# marine survival (columns). The real rates are upper limits, and the simulated fleet always fishes up to them.
#
# Status depends on *seeding*: the number of spawners as a share of the number that would fill the good habitat. The
# sub-aggregate with the worst status sets the row for the whole coast.

# %%
very_low, low, medium = p.seeding_classes
full_seeding = np.array(p.full_seeding)
limits = {
    "Critical": p.critical_spawners,
    f"Very low ({very_low:.0%} seeding)": very_low * full_seeding,
    f"Low ({low:.0%})": low * full_seeding,
    f"Medium ({medium:.0%})": medium * full_seeding,
    "Full seeding": full_seeding,
}
show.table(pd.DataFrame(limits, index=tables.SUB_AGGREGATES), "Table 6", formats=",.0f")

# %% [markdown]
# **Table 6.** The largest number of coho spawners in each class of status, and the number that would fill the good
# habitat. Above Medium, status is High. The Critical limit is four spawners a mile, except in the Southern
# sub-aggregate, where it is 12% seeding.

# %%
show.source(strategies.parent_status, strategies.survival_class)

# %% [markdown]
# A constant escapement strategy has a goal of $P_T$ spawners for the whole coast. It sets the rate that would leave
# just that many if the forecast of adults, $\hat A$, were right. A forecast below the goal closes the fishery.
#
# $$
# H_t = \max\big(1 - P_T / \hat A_t,\; 0\big) \tag{9}
# $$

# %%
show.source(strategies.escapement_rate)

# %% [markdown]
# For example, take a goal of 50,000 in a year when 100,000 adults return. A forecast of twice the truth leaves only
# half the goal, and one of half the truth closes the fishery.

# %%
example = pd.DataFrame({"Forecast of adults": [50_000, 100_000, 200_000]})
with equations_as_in(p):
    example["Harvest rate"] = strategies.escapement_rate(example["Forecast of adults"].to_numpy(), goal=50_000)
    example["Spawners"] = population.spawners(100_000, example["Harvest rate"].to_numpy())
show.table(example, formats={"Forecast of adults": ",.0f", "Harvest rate": ".0%", "Spawners": ",.0f"})

# %% [markdown]
# ### Running and scoring a trial
#
# Here is one whole trial. The first function draws its luck, and the second follows the stock through the years. As in
# the paper, the fleet achieves exactly the rate that was set, so that the forecast is the only error in management. Set
# `implementation_cv` in the parameter file to make the fleet miss.

# %%
show.source(simulation.world, simulation.simulate)

# %% [markdown]
# A trial is scored in four ways:
#
# - the mean of its yearly harvests;
# - the harvest in its best years, taken as the 90th percentile;
# - the harvest in its lean years, taken as the 10th percentile;
# - its share of *critical years*, in which North-Central spawners are at or below the Critical limit of Table 6. The
#   paper singles out that sub-aggregate because it was generally the most sensitive to forecast skill.
#
# > **Our reading.** We take each trial's own percentiles, and then average them over the trials.
#
# Two further scores describe the trial's $n$ forecasts. The *bias* is the percentage by which they run too high. The
# *Nash-Sutcliffe score* (NS) is 1 for perfect forecasts, and 0 for forecasts that are no closer than the long-run mean.
#
# $$
# \text{BIAS} = 100\,\Big[\exp\Big(\frac1n \sum \hat X_i - \bar X\Big) - 1\Big] \tag{10}
# $$
#
# $$
# \text{NS} = 1 - \frac{\sum_i \big(\hat X_i - X_i\big)^2}{\sum_i \big(\bar X - X_i\big)^2} \tag{11}
# $$
#
# > **Our reading.** $\bar X$ could be the long-run mean or the trial's own. We use the trial's own in Eq. 10 and the
# > long-run mean in Eq. 11, because those choices agree with the paper's Figure 2.

# %%
show.source(forecasts.bias, forecasts.nash_sutcliffe)
