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
# #### The fishery

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the 2012 evaluation of harvest rules for Sacramento River winter Chinook (Winship,
# O'Farrell and Mohr 2012, "the memo"). It completes the Methods: the fishery, the control rules and the survey (Eqs.
# 20 to 26), then the year loop, the parameters and the measures of performance. Previous:
# [the life cycle](02_life_cycle.ipynb). Next: [results](04_results.ipynb).

# %%
import numpy as np
import pandas as pd

from srwc_lib import load
from srwc_lib.chance.draws import Stream
from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import expect, show
from srwc_lib.equations import equations_as_in
from srwc_lib.winter_chinook import Rule
from srwc_lib.winter_chinook.model import knowledge, ocean, risk, river, simulation, start
from srwc_lib.winter_chinook.model.parameters import ADDED_BY_US, ADDED_IN_2017
from srwc_lib.winter_chinook.pages import figures
from srwc_lib.winter_chinook.pages.claims_2012 import MEMO_RULES

experiment = load("../../params/winship2012.yml")
show.basis(experiment)

p = experiment.scenarios[0].parameters  # listed in Table 1
rules = {rule.name: rule for rule in experiment.rules if rule.name in MEMO_RULES}

# %% [markdown]
# The impact rate at age combines the rate $c_t$ south of Point Arena, which the rule governs, with a small fixed rate
# $\delta$ to the north. The memo assumes that fishing mortality, as an instantaneous rate, is twice as high at age 4
# as at age 3, so the vulnerabilities are $v_3 = 1$ and $v_4 = 2$.
#
# $$
# i_{at} = 1 - e^{\,v_a \log[1 - (c_t + \delta)]} \tag{20}
# $$
#
# > **Our reading.** $\delta$ = 0.006 is given in the memo's text but not in its Table 1. We apply it under every
# > rule, even the one with no fishing in the south, and $c_t + \delta$ is held at 1 or less.

# %%
show.source(ocean.impact_at_age)

# %%
southern = np.array([0, 0.1, 0.2, 0.25])
with equations_as_in(p):
    by_age = {
        "Rate south of Point Arena": southern,
        "Age-3 fish killed": ocean.impact_at_age(southern, p.northern_impact, 1),
        "Age-4 fish killed": ocean.impact_at_age(southern, p.northern_impact, p.age4_vulnerability),
    }
show.table(pd.DataFrame(by_age), "Impacts by age", formats=".3f")

# %% [markdown]
# **Impacts by age.** The share of each age that fishing kills in a season, north and south of Point Arena together,
# at four southern impact rates (Eq. 20).

# %% [markdown]
# Seasons and size limits are set to meet the cap $\mu_{ct}$, but their effect cannot be predicted exactly. The rate
# that the fleet really causes is the *realised* rate. It is beta-distributed about the cap, with shapes of the same
# form as Eqs. 9 and 10:
#
# $$
# c_t \sim \text{Beta}(\alpha_{ct},\, \beta_{ct}) \tag{21}
# $$
#
# $$
# \alpha_{ct} = \frac{1 - \mu_{ct}\,(1 + CV_c^2)}{CV_c^2} \tag{22}
# $$
#
# $$
# \beta_{ct} = \frac{1/\mu_{ct} - 2 + \mu_{ct} + (\mu_{ct} - 1)\,CV_c^2}{CV_c^2} \tag{23}
# $$
#
# Under rules 2 to 5, which are described below, the memo draws again whenever a rate is above a *ceiling* of 0.35.
#
# > **Our reading.** A cap of 0 gives a rate of exactly 0. The ceiling also applies to the addendum's rule, from the
# > Southwest Region (SWR).

# %%
show.source(ocean.realised_impact)

# %%
rng = Stream.start(seed=1, trials=20_000)
cap = rules["2"](np.zeros(20_000))  # rule 2 sets the same cap whatever the number of spawners
with equations_as_in(p):
    without_ceiling = ocean.realised_impact(cap, p.impact_cv, None, rng)
    with_ceiling = ocean.realised_impact(cap, p.impact_cv, rules["2"].max_realized, rng)

rates = {"Without the ceiling": without_ceiling, "With the ceiling": with_ceiling}
bins = np.arange(51) / 100
show.figure(figures.histograms(rates, "Realised age-3 impact rate", ".2f", bins), "Missing the cap")

# %% [markdown]
# **Missing the cap.** The impact rates realised in 20,000 seasons that all aim at rule 2's cap of 0.2, with and
# without the ceiling of 0.35.
#
# The cap is a target, and nearly half of all seasons overshoot it. The ceiling removes the worst of them, which
# leaves the mean rate slightly below the cap.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(Estimate.mean(with_ceiling > cap), 0.4, 0.5, "nearly half of all seasons overshoot the cap")
expect.between(Estimate.mean(with_ceiling / cap), 0.95, 1, "the mean rate is slightly below the cap")

# %% [markdown]
# #### The control rules
#
# Rules 0, 1 and 2 are constant, at 0, 0.25 and 0.2. Rules 3 to 5 slide from a cap of $\phi_2$ down to $\phi_1$ as the
# mean count of spawners $\bar N$ falls from $\phi_4$ to $\phi_3$:
#
# $$
# \mu_{ct} = \min\Big\{\phi_1 + \frac{\phi_2 - \phi_1}{\phi_4 - \phi_3}\,\max(\bar N_{tT} - \phi_3,\, 0),\;
# \phi_2\Big\} \tag{24}
# $$
#
# That is a line between two break points, flat on either side. The lower one is 833⅓ spawners, because three such
# runs add up to 2,500, the threshold of risk. The upper is 1,041⅔, because killing 0.2 of that many fish leaves 833⅓.
#
# At the lower break point rule 3's cap is 0.1 and rule 5's is zero. Rule 4 has the same upper break point, but it
# slides more gently, and its cap reaches zero only when the spawners do. The 0.1 is a *de minimis* rate: a low one
# that still leaves the fleet some access to other stocks.

# %%
show.source(Rule.__call__)

# %%
fishing_rules = [rule for name, rule in rules.items() if name not in ("0", "SWR")]
show.figure(figures.rule_curves(fishing_rules, up_to=1500), "Figure 3")

# %% [markdown]
# **Figure 3.** The cap that control rules 1 to 5 set on the age-3 impact rate, against the mean estimated number of
# spawners. Rules 2 to 5 coincide above 1,042 spawners. The addendum's rule is in Figure A.3.

# %% [markdown]
# A rule never sees the true run. It sees the geometric mean of the estimates of the $T$ years before this one. We
# call $T$ the *window*.
#
# $$
# \bar N_{tT} = \Big(\prod_{u = t - T}^{t - 1} \hat N_u\Big)^{1/T} \tag{25}
# $$
#
# Each estimate is a carcass survey with lognormal error (its variance as in Eq. 18), plus the broodstock:
#
# $$
# \hat N_t \sim \text{round}\Big\{\text{Lognormal}\Big[\log\big(\textstyle\sum_{o,s,a} R_{osat}\big)
# - \tfrac12\sigma_{\hat N}^2,\; \sigma_{\hat N}^2\Big]\Big\} + 2B^\text{sex}_t \tag{26}
# $$
#
# > **Our reading.** The memo gives no counts from before year 1, so year 1's stands in for them. An empty river gives
# > an estimate of zero, and one zero makes the geometric mean zero.

# %%
show.source(knowledge.geometric_mean, river.estimated_spawners)

# %%
with equations_as_in(p):
    mean_spawners = knowledge.geometric_mean(np.array([2000, 900, 450]))
caps = pd.DataFrame({"Rule": list(rules), "Geometric mean of spawners": mean_spawners})
caps["Cap"] = [rule(mean_spawners) for rule in rules.values()]
show.table(caps, "From counts to a cap", formats={"Geometric mean of spawners": ",.0f", "Cap": ".3f"})

# %% [markdown]
# **From counts to a cap.** The cap that each rule sets on the impact rate after three years with estimates of 2,000,
# 900 and 450 spawners.
#
# #### The year loop
#
# Three functions run the simulation. The first two put the equations in order, for a year in the river and a year at
# sea. The third repeats them year after year under one rule.
#
# Every rule gets the same random numbers for the same event (that is what `rng.at` does). All rules therefore face
# the same good and bad years, which takes much of the luck out of comparing them. The lines on forecasts and
# temperature serve later studies, and have no effect here.

# %%
show.source(simulation.year_in_river, simulation.year_at_sea, simulation.simulate)

# %% [markdown]
# ### Initialization
#
# Every trial starts from the same fish. The natural stock has 1,475 female spawners, the average of 2008 to 2010, and
# the hatchery has just made its usual release. The other ages are filled in from the *stable age structure*: the
# proportions that the stock would settle into if its rates never changed. Appendix A derives them.

# %%
stock = start.initial_stock(p, trials=1)
juveniles = stock.juveniles[..., 0]
at_sea = stock.at_sea[..., 0].sum(axis=2)  # both sexes
spawners = stock.spawners[..., 0].sum(axis=2)

stages = ["Juveniles", "At sea, age 3", "At sea, age 4", "Spawners, age 2", "Spawners, age 3", "Spawners, age 4"]
year_one = pd.DataFrame([juveniles, *at_sea, *spawners], pd.Index(stages, name="Stage"), ["Natural", "Hatchery"])
show.table(year_one, "Year 1", formats=",")

# %% [markdown]
# **Year 1.** The number of fish with which every trial starts, by life stage and origin, with both sexes together.
#
# ### Parameterization
#
# Most of the biological values are medians from a statistical model that the memo's authors had fitted to the stock
# (Winship et al. 2011). Survival at ages 3 and 4, and the doubled fishing mortality at age 4, are assumptions. The
# record was too short to estimate the autocorrelation, so the authors chose two values that they expected to lie on
# either side of it.

# %%
show.parameters_that_ran(experiment, "Table 1", without=ADDED_IN_2017 + ADDED_BY_US)

# %% [markdown]
# **Table 1.** The parameter values used on this page, with their names in a parameter file. They are the memo's,
# unless the top of the page lists a change. The memo does not print the threshold of high risk. CV is the coefficient
# of variation. The oldest age is 4.
#
# ### Performance-testing simulations
#
# The constant rules stand for periods of the real fishery. Rule 2's rate of 0.2 is the mean for 2000 to 2007,
# estimated by following tagged broods through the catch and the river (cohort reconstruction). No such estimate was
# possible for the years before protection began in 1994. The memo infers rule 1's rate of 0.25 from the sport effort
# of 1976 to 1993 and the impacts per unit of effort of 2000 to 2009, scaled up to include commercial fishing.
#
# The memo runs each rule in six *scenarios*: windows of $T$ = 1, 3 and 5 years (its scenarios a, b and c), each with
# independent (ρ = 0) and with autocorrelated (ρ = 0.5) juvenile survival. Every rule gets 20,000 trials of 100 years
# in each scenario.
#
# *Escapement*, or the *run*, is the number of fish that return to the river in a year, of both sexes and both
# origins. The memo judges the last runs of each trial by three criteria of Lindley et al. (2007) for Central Valley
# salmon:
#
# | Criterion | Measured by | Moderate risk | High risk |
# |:--|:--|:--|:--|
# | Population size | The last three runs, summed | 2,500 fish or fewer | 250 fish or fewer |
# | Decline | The last ten runs | A slow fall or a small run | A fast fall, or a slow one and a small run |
# | Catastrophe | Three-year falls in size in the last decade | A fall of 50% or more | A fall of 90% or more |
#
# A *fast* fall is one of 10% a year or more, and a *slow* one is from 0.1% up to that. A *small run* is one of 500
# fish or fewer in the last six years. The 50% that marks a moderate catastrophe is the memo's own threshold.
#
# The memo also counts the years in which hatchery fish exceed a tenth of the run, and the runs above 20,000. For the
# fishery it asks how often, how far and for how long the cap is reduced. We add the number of fish killed. Long-run
# averages start in year 30, when the starting state has faded.
#
# > **Our reading.** The memo does not print the threshold of 250. We take it to be that of Lindley et al., and make
# > it a parameter. The memo gives the thresholds for decline, but its text does not say how they combine into classes
# > of risk. The classes in the Decline row are our choice, and Figures 12 and 13 show each combination separately.

# %%
show.source(risk.population_size, risk.size_risk, risk.trend, risk.decline_risk, risk.catastrophe_risk)
