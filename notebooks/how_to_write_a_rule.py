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
# # How to write a rule
#
# A *control rule* sets each year's *cap* on the *impact rate*, which is the share of age-3 winter Chinook that fishing
# kills south of Point Arena, California. This notebook writes three rules, and tries them on the 2017 model. They are
# illustrations, not proposals. It is the first of four guides beside [Start here](start_here.ipynb). Next:
# [how to compare rules](how_to_compare_rules.ipynb).
#
# The stored outputs come from 1,000 *trials*, or simulated centuries. That is enough to learn the method. For figures
# that you will quote, set `trials = 20_000` and choose *Run → Run All Cells*.

# %% tags=["parameters"]
trials = 1000

# %%
import numpy as np

from srwc_lib import define, design, run
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook import RULES, FunctionRule
from srwc_lib.winter_chinook.pages import figures

# %% [markdown]
# ## As break points
#
# Each point is a number of fish and the cap at that number. The cap follows a straight line between the points, and
# is flat beyond them. `input` is `"forecast"` for this season's forecast, or `"spawners"` for the geometric mean of the
# last three runs. The same keys work in a parameter file. Add `"max_change": 0.02`, and the cap moves by no more than
# 0.02 from one season to the next.
#
# A season's real rate scatters about the cap, up to a *ceiling*. That is 0.35 for a cap of up to 0.2, as under the 2018
# rule, and 1.75 times any higher cap.

# %%
gentle = {"name": "gentle", "input": "forecast", "points": [[500, 0.1], [4000, 0.2]]}

# %% [markdown]
# ## As a function
#
# Any other rule is a Python function that returns the cap. It names the arguments that it wants, from this list. No
# rule can see the true number of fish.
#
# | Argument | What the manager knows |
# |:--|:--|
# | `forecast` | This season's forecast of the age-3 fish that would return if nobody fished |
# | `spawners` | The geometric mean of the last three estimated runs |
# | `estimates` | All earlier estimates of the run |
# | `last_cap`, `caps` | Last season's cap, and all earlier caps |
# | `last_degree_days` | The heat of the summer before the season. The 2012 model has no temperatures, and refuses it |
# | `year_number` | 1 in the first simulated year, 2 in the next, and so on |
# | `calendar_year` | The season's year, such as 2027, in a briefing. The papers' models have none, and refuse it |
#
# This rule heeds whichever of the forecast and the past runs is lower.


# %%
def lower_of_both(forecast, spawners):
    fish = min(forecast, spawners)
    if fish < 300:
        return 0
    return min(0.2, 0.05 + fish / 20_000)


# %% [markdown]
# If a function fails, or returns a cap outside 0 to 1, the run stops and the message shows the inputs that caused it.
#
# ## As a faster function
#
# A bare function is called once for each trial and year. Wrapped in `FunctionRule` with `vectorized=True`, it gets all
# the trials at once, as arrays, which is much faster. It must then use `np.minimum` and `np.where` in place of `min`
# and `if`.
#
# The next rule follows the 2018 rule, which is the one in force, but never moves the cap by more than 0.02 in a year.
# That is what `max_change` does for a rule of break points.
# We simulate the 2018 rule with the forecast method of 2017. The official forecast has since changed.


# %%
def limit_the_change(forecast, last_cap):
    wanted = RULES["2018"](forecast)
    return np.clip(wanted, last_cap - 0.02, last_cap + 0.02)


steady = FunctionRule(name="steady", function=limit_the_change, vectorized=True)

# %%
rules = [2018, gentle, lower_of_both, steady]
show.figure(figures.rule_curves(rules, 5000, "Forecast, and mean of past runs (fish)"), "Four rules")

# %% [markdown]
# **Four rules.** The cap that each rule sets, when the forecast and the past runs give the same number of fish and
# last season's cap was 0.2.
#
# ## Try them
#
# Put your rules in the list beside any published ones. Here juvenile survival is *autocorrelated*, so that one bad
# year makes another more likely.

# %%
autocorrelated = {"juvenile_survival_autocorrelation": 0.5}
experiment = define("winter_chinook", base="ofarrell2017", rules=rules, parameters=autocorrelated, trials=trials)
results = run(experiment)
design.show_scorecard(results, "Scorecard", "Each rule under the 2017 model, with autocorrelated survival.")

# %% [markdown]
# A trial is *at risk* if its last three runs add up to 2,500 fish or fewer, and at *high risk* at 250 or fewer. The
# steady rule moves the cap less from year to year than the 2018 rule does, as it was written to.

# %%
yearly_move = results.by_rule("mean_cap_change")
expect.less(yearly_move["steady"], yearly_move["2018"], "the steady rule moves the cap less than the 2018 rule")

# %% [markdown]
# To see how your rule holds up on today's stock, add it to a briefing's file (see `docs/briefing.md`). Save a
# function in a file beside it, such as `my_rules.py`, and name it under `rules`:
#
# ```yaml
# rules:
#   - {name: Lower of both, function: "my_rules.py:lower_of_both"}
# ```
#
# The briefing takes the function's docstring as the rule's definition. It runs `my_rules.py` as code, so name only a
# file that you trust.
