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
# # Coho: what is a better forecast worth?
#
# Research on salmon forecasts is often justified by the better fishing that will follow. Rupp, Wainwright and
# Lawson (2012) tested that for Oregon coast coho, and found that it depends on the harvest rule: the rule then in
# force cares little, while a fixed escapement goal cares a great deal. This page rebuilds their evaluation.
#
# ## Findings

# %% tags=["parameters"]
trials = 500

# %%
from srwc_lib import load, run
from srwc_lib.coho.pages.comparisons import CRITICAL, average, changes
from srwc_lib.display import show

results = run(load("../../params/rupp2012.yml", trials=trials))
harvest, critical = changes(results, "mean_harvest"), changes(results, CRITICAL)
lost = {rule: average(harvest, rule=rule, forecast_skill=0.5) * -1 for rule in results.rules}
added = {rule: 100 * average(critical, rule=rule, forecast_skill=0.5) for rule in results.rules}


# %% jupyter={"source_hidden": true}
def both(rule):
    ends = sorted(
        -average(harvest, rule=rule, forecast_skill=0.5, recruitment=curve).value
        for curve in ("ricker", "beverton_holt")
    )
    return f"{ends[0]:.0%} to {ends[1]:.0%}"


usual = results.where(forecast_skill=1).summary.groupby(["metric", "rule"])["value"].mean()
holds = max(lost, key=lost.get) == "CE200" and max(added, key=added.get) == "CE50" and lost["A13a"] < lost["CE50"]
verdict = "The paper's conclusions hold in direction" if holds else "This run does not bear out the paper's conclusions"
show.conclusion(f"""{verdict}: a poor forecast costs {both("A13a")} of the harvest under the rule of 2012, and
    {both("CE200")} under a high escapement goal, by the smolt curve.""")
show.say(f"""
    - **The rule of 2012** (A13a) is a matrix of harvest rates. Against a perfect forecast, a poor one changes the
      share of years with critically few North-Central spawners by {added["A13a"]:+.1f} points.
    - **A low escapement goal** (CE50) loses {both("CE50")} of its harvest, and changes that share by
      {added["CE50"]:+.1f} points.
    - **Each is measured against itself.** With a perfect forecast A13a harvests {usual["mean_harvest", "A13a"]:,.0f}
      fish a year and CE50 {usual["mean_harvest", "CE50"]:,.0f}, with {usual[CRITICAL, "A13a"]:.1%} and
      {usual[CRITICAL, "CE50"]:.1%} of years critical.
    - **Sizes are less sure.** The claims at the end show where ours differ from the paper's. We know of no cause for
      those gaps.
""")

# %% [markdown]
# ## Methods
#
# ### The stock
#
# Wild coho of the Oregon coast live three years. They are managed as four sub-aggregates: Northern,
# North-Central, South-Central and Southern. Their marine survival is not measured, so Appendix A of the paper
# scales up that of hatchery fish, and divides adults by it to get smolts.

# %%
import numpy as np
import pandas as pd

from srwc_lib.chance.draws import Stream
from srwc_lib.coho import RUPP_2012
from srwc_lib.coho.model import forecasts, parameters, population, published, simulation, strategies
from srwc_lib.coho.observations import estimation, observed
from srwc_lib.coho.pages import figures
from srwc_lib.display import charts
from srwc_lib.files.workspace import have_data

p = RUPP_2012
show.source(estimation.wild_survival)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if show.has_data(*observed.FILES):
    caption = f"""River coho, and their reconstructed survival. The paper also has lake coho and direct estimates of
        survival from monitoring sites, which we lack. {show.credit(*observed.FILES)}"""
    show.figure(figures.record(observed.aggregate()), "Figure 1", caption)

# %% [markdown]
# ### The ocean
#
# Adults $A$ are last year's smolts $R$, less marine mortality $M$. Its departure from the mean remembers the
# two years before:
#
# $$
# \ln A_t = \ln R_{t-1} - M_t \tag{1}
# $$
#
# $$
# \dot M_t = \phi_1 \dot M_{t-1} + \phi_2 \dot M_{t-2} + \lambda_t, \qquad \lambda_t \sim \text{Normal}(0,
# \sigma_\lambda^2) \tag{2}
# $$

# %%
show.source(population.adults, population.mortality_anomalies)

# %%
sea = np.exp(-p.mean_mortality - population.mortality_anomalies(p.ar_coefficients, p.marine_sd, 60, Stream.start(1, 2)))
axes = charts.x_axis("x", "Year"), charts.y_axis("y", "Marine survival", ".0%")
chart = charts.lines(charts.curves(range(1, 61), {"Trial 1": sea[:, 0], "Trial 2": sea[:, 1]}), *axes, "series")
show.figure(chart, "", f"Good and bad spells last for years. The median is {np.exp(-p.mean_mortality):.1%}.")

# %% jupyter={"source_hidden": true}
show.glossary(p, "Table 1", "The ocean's parameters, and all the others, with their names in parameter files.")

# %% [markdown]
# ### The rivers
#
# Parents $P$ give smolts along one of two curves. In both, $\alpha$ is the most smolts per spawner, and
# $\beta$ the spawners at which each leaves just one.
#
# $$
# R_{t-1} = \alpha P_{t-3} \exp\Big[-\frac{\log\alpha}{\beta} P_{t-3}\Big]\, e^{v_t} \tag{3a}
# $$
#
# $$
# R_{t-1} = \alpha P_{t-3} \Big(1 + \frac{\alpha - 1}{\beta} P_{t-3}\Big)^{-1} e^{v_t} \tag{3b}
# $$
#
# The residuals $v$ are normal, and neighbouring rivers share some of their luck. All four are then fished at
# one rate $H$.
#
# $$
# \Sigma_{ij} = \text{Cov}(v_i, v_j) \tag{4}
# $$
#
# $$
# P_t = (1 - H_t)\, A_t \tag{5}
# $$
#
# > **Our reading.** Table 2's $\beta$ is in thousands of fish. The residuals' SDs are not printed. We estimate
# > three from ODFW's counts, by least squares on the returns of 1993-2009: north to south, 0.73, 0.75 and 0.37
# > for Ricker, and 0.66, 0.66 and 0.34 for Beverton-Holt. The first parents are those counts' means for
# > 1990-2009. The Southern sub-aggregate is not in them, so its SD of 0.6 and its 3,883 parents are our
# > assumptions. Eq. 3 has no bias correction. The hockey stick, whose values are not printed either, borrows the
# > Beverton-Holt ones.

# %%
show.source(
    population.ricker, population.beverton_holt, population.hockey_stick, population.residuals, population.spawners
)

# %% jupyter={"source_hidden": true}
parents, curves = np.linspace(0, 150_000, 151), {}
for name, curve in population.CURVES.items():
    alpha, beta = published.curve(p.replace(recruitment=name))
    curves[figures.NAMES[name]] = curve(parents, alpha, beta[1])
axes = charts.x_axis("x", "North-Central parents"), charts.y_axis("y", "Smolts", ",.0f")
caption = "Beverton-Holt levels off. Ricker falls again, so too many spawners do harm as well as too few."
show.figure(charts.lines(charts.curves(parents, curves), *axes, "series"), "", caption)

# %% jupyter={"source_hidden": true}
units = ["Northern", "North-Central", "South-Central", "Southern"]
fits = {
    figures.NAMES[m]: [f"{fit:,} ({low:,} to {high:,})" for fit, low, high in rows]
    for m, rows in published.CURVES.items()
}
caption = "The paper's fits, with the range of its nine alternative sets. β is in thousands."
show.table(pd.DataFrame({"Parameter": ["α", *(f"β, {unit}" for unit in units)], **fits}), "Table 2", caption)

# %% jupyter={"source_hidden": true}
pairs = [f"{units[j]} and {units[i]}" for i in range(4) for j in range(i)]
correlations = {figures.NAMES[model]: values for model, values in published.CORRELATIONS.items()}
show.table(
    pd.DataFrame({"Pair": pairs, **correlations}),
    "Table 3",
    "Correlations of the residuals.",
    dict.fromkeys(correlations, ".2f"),
)

# %% [markdown]
# ### A forecast of any skill
#
# A forecast is made from the truth $X$, its mean and noise, in proportions that give a chosen correlation
# $r$. The paper's Perfect, Good, Fair and Poor are $r$ = 1, 0.9, 0.75 and 0.5.
#
# $$
# \hat X_t = r X_t + (1 - r)\bar X + \sqrt{1 - r^2}\;\gamma_t \tag{6}
# $$
#
# Two more scores describe each trial's forecasts:
#
# $$
# \text{BIAS} = 100\,\Big[\exp\Big(\frac1n \sum \hat X_i - \bar X\Big) - 1\Big] \tag{10}
# $$
#
# $$
# \text{NS} = 1 - \frac{\sum (\hat X_i - X_i)^2}{\sum (\bar X - X_i)^2} \tag{11}
# $$
#
# > **Our reading.** The noise $\gamma$ has the SD of $X$. For survival that follows from Eq. 2; for log
# > adults we take the mean and SD from 500 trials of the same scenario, repeated until they settle, since a poor
# > forecast changes the stock that it forecasts. $\bar X$ is the long-run mean in Eq. 11, but the trial's own in
# > Eq. 10, since the paper's bias spreads as skill falls.

# %%
show.source(forecasts.forecast, forecasts.bias, forecasts.nash_sutcliffe)
truth, noise = Stream.start(1, 20_000).normal(2)
poor = forecasts.forecast(truth, 0.5, 0, 1, noise)
show.say(
    f"""A Poor forecast of a standard normal has correlation {np.corrcoef(truth, poor)[0, 1]:.2f} and SD
    {poor.std():.2f}."""
)

# %% [markdown]
# ### The strategies
#
# Amendment 13 reads the harvest rate from a matrix, by the forecast of survival and the status of the weakest
# sub-aggregate three years before. An escapement goal $P_T$ instead takes whatever the forecast says is
# spare:
#
# $$
# H_t = \max\big(1 - P_T / \hat A_t,\; 0\big) \tag{9}
# $$

# %%
show.source(strategies.parent_status, strategies.survival_class, strategies.escapement_rate)

# %% jupyter={"source_hidden": true}
kinds = [
    (s.name, f"{s.multiplier:g} × the rates of Table 5" if s.multiplier else f"Leave {s.escapement_goal:,.0f} spawners")
    for s in strategies.STRATEGIES.values()
]
show.table(pd.DataFrame(kinds, columns=["Strategy", "Rule"]), "Table 4", "The four strategies.")

# %% jupyter={"source_hidden": true}
rates = pd.DataFrame(p.harvest_matrix, pd.Index(parameters.STATUSES, name="Parents"), parameters.SURVIVALS)
show.table(
    rates.reset_index(),
    "Table 5",
    "Harvest rates by the parents' status and the forecast of survival.",
    dict.fromkeys(rates, ".0%"),
)

# %% jupyter={"source_hidden": true}
limits = {"Critical": p.critical_spawners} | {
    f"{s:.0%} seeding": np.multiply(s, p.full_seeding) for s in (*p.seeding_classes, 1)
}
caption = (
    "Spawners at or below which status drops. Critical is four fish a mile, or 12% seeding in the south. "
    + "Full seeding fills the good habitat."
)
show.table(pd.DataFrame({"Sub-aggregate": units, **limits}), "Table 6", caption, dict.fromkeys(limits, ",.0f"))

# %% [markdown]
# Here is the whole loop. As in the paper, the fleet hits its target exactly unless `implementation_cv` is set.

# %%
show.source(simulation.simulate)

# %% [markdown]
# ### Estimating the parameters
#
# The ocean's model is fitted by maximum likelihood, with its order chosen by AIC, a score of fit that charges for
# each parameter. The smolt curves are fitted to all sub-aggregates together, with one $a = \ln\alpha$ and a $b$
# for each:
#
# $$
# \text{Ricker: } b = \ln\alpha / \beta, \qquad \text{Beverton-Holt: } b = \ln[\beta / (\alpha - 1)] \tag{7}
# $$
#
# Alternative parameter sets are draws about that fit whose likelihood ratio is at a significance level of 0.9:
#
# $$
# \text{LR} = -2\ln(L_\text{ALT} / L_0) \tag{8}
# $$
#
# > **Our reading.** That needs the fit's covariance, which is not printed, and one sub-aggregate's series is
# > not public. So the nine alternative sets in our experiment are uniform draws within Table 2's ranges.
# > Below, the real method runs on the aggregate.

# %%
show.source(estimation.fit_mortality, estimation.alpha_and_beta, estimation.Recruitment)

# %% tags=["nbval-ignore-output"]
if show.has_data(*observed.FILES):
    orders = estimation.fit_mortality(-np.log(observed.aggregate()["survival"])).assign(paper=[25.0, 9.4, 0, 1.8])
    orders["phi"] = [", ".join(f"{value:.3f}" for value in phi) for phi in orders["phi"]]
    orders.columns = ["Order", "ΔAIC", "φ", "SD", "Mean", "Paper's ΔAIC"]
    show.table(
        orders,
        "The ocean, refitted",
        """For 1970 to 2009. Compare the order with a ΔAIC of 0 to Table 1, whose mean is the plain mean of the years,
        not this fitted one.""",
        {"ΔAIC": ".1f"},
    )

# %% tags=["nbval-ignore-output"]
if have_data(*observed.FILES):
    rows = []
    for model, (printed, *_) in published.CURVES.items():
        data = observed.recruitment(model)
        best = data.fit()
        others = np.exp(data.alternatives(best)[:, 0])
        rows.append(
            (figures.NAMES[model], np.exp(best[0]), others.min(), others.max(), printed[0], data.residuals(best).std())
        )
    curves = pd.DataFrame(rows, columns=["Curve", "α", "Least alternative", "Most", "Paper's α", "Residual SD"])
    caption = "The aggregate, 1990 to 2009. Summing four rivers averages out some of their scatter."
    show.table(curves, "The curves, refitted", caption)
