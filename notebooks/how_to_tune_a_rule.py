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
# # How to tune a rule
#
# Which version of a harvest rule allows the most fishing while it keeps the risk to winter Chinook within a limit?
# This notebook searches a few versions under the 2017 model. It is the third of four guides beside
# [Start here](start_here.ipynb). Next: [how to change the model](how_to_change_the_model.ipynb).
#
# The stored outputs come from 1,000 *trials*, or simulated centuries. That is enough to learn the method. For figures
# that you will quote, set `trials = 20_000` and choose *Run → Run All Cells*.

# %% tags=["parameters"]
trials = 1000

# %%
from srwc_lib import define, design
from srwc_lib.display import show

# %% [markdown]
# ## A family of rules
#
# A *family* is a function from a few settings to a rule. This one closes the fishery when the forecast is below
# `closed_below` fish. Its cap on the impact rate then rises in a straight line, to `top` at `full_at` fish. Every
# combination of the settings below is a candidate.


# %%
def ramp(closed_below, full_at, top):
    return {"input": "forecast", "points": [[closed_below, 0], [full_at, top]]}


candidates = {"closed_below": [0, 750, 1500], "full_at": [2000, 4000], "top": [0.15, 0.3]}

# %% [markdown]
# ## The search
#
# A trial is *at risk* in a year if its last three runs add up to 2,500 fish or fewer. We allow 12% of trials to be at
# risk in year 100, whatever happened before. That limit is only an illustration, because choosing one is a matter of
# policy. *Fishing* is the mean impact rate: the share of age-3 fish that the fleet kills south of Point Arena,
# California.
#
# A briefing starts from today's stock, and counts the trials that are at risk at any time in 25 years. Given such a
# *fitted start*, `tune` counts in the same way.
#
# The best of many noisy results is partly lucky, so `tune` takes three steps, each with its own random numbers:
#
# 1. A quick search tries every candidate.
# 2. More trials find the one that fishes most while its risk stays two *Monte Carlo errors* below the limit. That
#    error is the uncertainty that comes from running a limited number of trials.
# 3. A last set of trials, which plays no part in the choice, gives the figures to quote.
#
# The experiment's own rules run beside the candidates. Here they are the rule of 2012 to 2017, from the Southwest
# Region (SWR) of the National Marine Fisheries Service, and the 2018 rule that replaced it. We simulate the 2018 rule
# with the forecast method of 2017; the official forecast has since changed.

# %%
autocorrelated = {"juvenile_survival_autocorrelation": 0.5}
experiment = define(
    "winter_chinook", base="ofarrell2017", rules=["SWR", 2018], parameters=autocorrelated, trials=trials
)

first = design.tune(experiment, ramp, candidates, risk_limit=0.12, search_trials=500)
show.say(show.literal(first))

# %% [markdown]
# ## Limit something else as well
#
# The mean impact rate takes no account of what a closed season costs a port, so the rule that fishes most may be one
# that closes often. `limits` holds any other result down too, and here it allows closures in 2% of years. That
# counts only the closures that this rule makes, and not those for the sake of other stocks.

# %%
limits = {"share_years_closed": 0.02}
second = design.tune(experiment, ramp, candidates, risk_limit=0.12, limits=limits, search_trials=500)
show.say(show.literal(second))

# %%
show.figure(design.frontier_chart(second), "The second search")

# %% [markdown]
# **The second search.** Risk against fishing for each candidate, from 500 trials. The line joins the candidates that
# no other beats on both. Crosses close the fishery too often. The dashes are the limit on risk, and a diamond marks
# the choice, if there is one.
#
# ## No more risk than the rule in force
#
# The limit can be a rule in place of a number. Each candidate then meets the same good and bad years as that rule, and
# `tune` judges the difference between the two. Much of the luck cancels, so fewer trials are needed to decide.

# %%
third = design.tune(experiment, ramp, candidates, risk_limit="2018", search_trials=500)
show.say(show.literal(third))

# %% [markdown]
# These searches are too small to find a good rule. If the choice lies at the edge of a search, or a published rule
# would do as well, add more candidates.
#
# If no candidate meets the limits, `tune` says so and returns no rule. If the experiment has a `grid` of scenarios,
# a rule must meet the limits in each.
