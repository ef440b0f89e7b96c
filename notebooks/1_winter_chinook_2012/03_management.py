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
# ### The fishery
#
# The impact rate at age combines the rate $c_t$ south of Point Arena, which the rule governs, with a small
# fixed rate $\delta$ to the north. Age-4 fish are fished twice as hard in instantaneous terms: $v_3 = 1$
# and $v_4 = 2$.
#
# $$
# i_{at} = 1 - e^{\,v_a \log[1 - (c_t + \delta)]} \tag{20}
# $$
#
# > **Our reading.** $\delta$ is given in the memo's text but not in its Table 1. It applies under every
# > rule, rule 0 included, and $c_t + \delta$ is held at 1 or less.

# %%
import numpy as np

from srwc_lib.chance.draws import Stream
from srwc_lib.display import show
from srwc_lib.winter_chinook import RULES, WINSHIP_2012, Rule
from srwc_lib.winter_chinook.model import knowledge, ocean, risk, river, simulation
from srwc_lib.winter_chinook.model.parameters import ADDED_BY_US, ADDED_IN_2017
from srwc_lib.winter_chinook.pages import figures

p = WINSHIP_2012
many = Stream.start(seed=1, trials=20_000)
show.source(ocean.impact_at_age)
age3, age4 = (ocean.impact_at_age(0.2, p.northern_impact, v) for v in (1, p.age4_vulnerability))
show.say(f"A southern rate of 0.2 kills {age3:.1%} of age-3 fish and {age4:.1%} of age-4 fish.")

# %% [markdown]
# Seasons and size limits are set to meet the cap $\mu_{ct}$, but weather, prices and the fish have their
# say. The realised rate is beta-distributed about the cap, with shapes of the same form as Eqs. 9 and 10:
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
# > **Our reading.** A cap of 0 gives a rate of exactly 0. Under rules 2 to 5 and SWR, a rate above 0.35 is
# > drawn again, not clipped. Draws that keep failing are finished by inverting the truncated distribution,
# > which gives the same answer and cannot loop for ever.

# %%
show.source(ocean.realised_impact)

# %% jupyter={"source_hidden": true}
cap = np.full(20_000, 0.2)
free, held = (ocean.realised_impact(cap, p.impact_cv, ceiling, many) for ceiling in (None, 0.35))
chart = figures.histograms(
    {"No ceiling": free, "Ceiling of 0.35": held}, "Realised impact rate", ".2f", np.arange(51) / 100
)
show.figure(
    chart,
    "",
    f"""What a cap of 0.2 delivers. The ceiling removes the upper tail, which lowers the mean from {free.mean():.3f}
    to {held.mean():.3f}.""",
)

# %% [markdown]
# ### The control rules
#
# Rules 0, 1 and 2 are constant: no fishing, the historical rate of 0.25 and the recent rate of 0.2. Rules 3
# to 5 slide from a cap of $\phi_2$ down to $\phi_1$ as mean spawners fall from $\phi_4$ to $\phi_3$:
#
# $$
# \mu_{ct} = \min\Big\{\phi_1 + \frac{\phi_2 - \phi_1}{\phi_4 - \phi_3}\,\max(\bar N_{tT} - \phi_3,\, 0),\;
# \phi_2\Big\} \tag{24}
# $$
#
# That is a line between two break points, flat on either side, and so the code stores every rule as its
# break points. The lower one, 833⅓ spawners, is a third of the 2,500 that marks low risk. The upper,
# 1,041⅔, is the run that an impact rate of 0.2 would bring down to the lower.

# %%
show.source(Rule.__call__)

# %%
chart = figures.rule_curves([RULES[name] for name in ("1", "2", "3", "4", "5", "SWR")], up_to=4500)
show.figure(
    chart,
    "Figure 3",
    """The rules. Rules 2 to 5 coincide above 1,042 spawners, and differ only in how they treat a weak stock. SWR,
    from the addendum, starts to reduce the cap at 4,000.""",
)

# %% [markdown]
# A rule never sees the true run. It sees the geometric mean of the last $T$ estimates,
#
# $$
# \bar N_{tT} = \Big(\prod_{u = t - T}^{t - 1} \hat N_u\Big)^{1/T} \tag{25}
# $$
#
# each of which is a carcass survey with lognormal error (its variance as in Eq. 18), plus the broodstock:
#
# $$
# \hat N_t \sim \text{round}\Big\{\text{Lognormal}\Big[\log\big(\textstyle\sum_{o,s,a} R_{osat}\big)
# - \tfrac12\sigma_{\hat N}^2,\; \sigma_{\hat N}^2\Big]\Big\} + 2B^\text{sex}_t \tag{26}
# $$
#
# > **Our reading.** The cap for year $t$ does not use year $t$'s own count. The memo gives no counts from
# > before year 1, so year 1's stands in for them. An empty river gives an estimate of zero, and one zero
# > makes the geometric mean zero.

# %%
show.source(knowledge.geometric_mean, river.estimated_spawners)
mean = knowledge.geometric_mean(np.array([2000, 900, 450]))
caps = ", ".join(f"{RULES[name](mean):.3f} under rule {name}" for name in ("3", "4", "5", "SWR"))
show.say(f"Estimates of 2,000, 900 and 450 have a geometric mean of {mean:,.0f}. The cap is then {caps}.")

# %% [markdown]
# ### The year loop
#
# This is the whole simulation. It starts from the stable age structure of Appendix A, and every array holds
# many trials at once. Each random draw has an address, such as *year 12, recruitment*, so all rules face
# the same good and bad years and their differences are not down to luck. Temperature and the forecast
# belong to the 2017 model, and are idle here.

# %%
show.source(simulation.year_in_river, simulation.year_at_sea, simulation.simulate)

# %% [markdown]
# ### Measuring performance
#
# The memo runs each rule at $T$ = 1, 3 and 5 and at $\rho$ = 0 and 0.5. It judges the end of each century
# by the criteria of Lindley et al. (2007) for Central Valley salmon:
#
# | Criterion | Measured by | Moderate risk | High risk |
# |:--|:--|:--|:--|
# | Population size | The last three runs, summed | 2,500 or fewer | 250 or fewer |
# | Decline | Ten-year trend; a run of 500 or fewer in six years | Slow fall, or a small run | 10% a year, or both |
# | Catastrophe | The worst of the last seven changes over a generation | A fall of 50% | A fall of 90% |
#
# It also counts years in which hatchery fish exceed a tenth of the run, runs above 20,000, and how often,
# how far and for how long the cap is reduced. We add the fish killed. Long-run averages start in year 30, when
# the starting state has faded.
#
# > **Our reading.** The memo does not print the threshold of 250. We take it to be that of Lindley et al.,
# > and make it a parameter. Figures 12 and 13 show the memo's own decline categories; folding them into
# > three classes, as in this table, is our choice.

# %%
show.source(risk.population_size, risk.size_risk, risk.trend, risk.decline_risk, risk.catastrophe_risk)

# %% [markdown]
# ## Parameters

# %% jupyter={"source_hidden": true}
show.glossary(
    p,
    "Table 1",
    """The memo's parameters, with the constants from its text. This is also the glossary: the names are those of
    parameter files. The oldest age is 4.""",
    without=ADDED_IN_2017 + ADDED_BY_US,
)
