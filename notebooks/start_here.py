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
# # Start here
#
# These notebooks ask how much ocean fishing endangered Sacramento River winter Chinook can bear, and which rule should
# limit it. You can read them all without running anything. To try a change, choose *Run → Run All Cells*, edit a cell,
# and press Shift+Enter.
#
# | To | Open |
# |:--|:--|
# | Read the 2012 evaluation of the rules | [The memo](1_winter_chinook_2012/01_summary.ipynb) |
# | Add river temperature and a forecast | [The 2017 supplement](2_winter_chinook_2017/01_methods.ipynb) |
# | Read a companion study | The folders `3_reference_points`, `4_hindcast` and `5_coho` |
# | See our own outlook for the stock as it is now | [Today's stock](6_today/01_outlook.ipynb) |
# | Move a rule with sliders, and see what it does to that outlook | [At the meeting](at_the_meeting.ipynb) |
# | Compare rules on that stock, and see the coming season's cap | [Choosing a rule](7_design/01_decision.ipynb) |
# | Judge how far our own model can be trusted | [The evidence](8_evidence/01_fit.ipynb) |
# | Write, compare and tune a rule of your own | The notebooks beside this one whose names begin with `how_to` |
#
# The rest of this notebook shows the three things that you can change: a rule, a parameter and an equation. It uses
# the 2017 model, which describes the stock as it was then. Its numbers are no forecast for today.
#
# ## Try a rule
#
# A *control rule* sets each year's *cap* on the *impact rate*, which is the share of age-3 fish that fishing kills
# south of Point Arena, California. The rule below allows 0.05 when no fish are forecast. Its cap rises in a straight
# line to 0.2 at a forecast of 4,000 fish. A season's real rate scatters about the cap, as under every rule.
#
# We set it beside the rule that has been in force since 2018. Both use the forecasting method of 2017, although the
# official forecast has since changed. Each *trial* is one simulated century.

# %%
import numpy as np

from srwc_lib import define, design, run
from srwc_lib.display import charts, show
from srwc_lib.winter_chinook import OFARRELL_2017
from srwc_lib.winter_chinook.model import river
from srwc_lib.winter_chinook.pages import figures

my_rule = {"name": "mine", "input": "forecast", "points": [[0, 0.05], [4000, 0.2]]}
settings = {"base": "ofarrell2017", "rules": [2018, my_rule], "trials": 2000}

results = run(define("winter_chinook", **settings))
design.show_scorecard(results)

# %% [markdown]
# The outputs stored here come from 2,000 trials. Use the report's full size of 20,000 for figures that you will quote.
#
# ## Change a parameter
#
# Each value under `grid` makes a scenario. Here the survival of young fish is either independent from year to year, or
# *autocorrelated*, so that one bad year makes another more likely. The memo's Table 1, in the folder
# `1_winter_chinook_2012`, gives the name of every parameter.

# %%
grid = {"juvenile_survival_autocorrelation": [0, 0.5]}
results = run(define("winter_chinook", **settings, grid=grid))
show.figure(figures.bars(results, "p_size_at_risk", "Trials at risk", ".1%"), "Risk")

# %% [markdown]
# **Risk.** The share of trials whose last three runs add up to 2,500 fish or fewer, under each rule, with independent
# (ρ = 0) and autocorrelated (ρ = 0.5) juvenile survival.
#
# ## Change an equation
#
# You can replace an equation that is marked `@equation` with a function that takes the same arguments. This one gives
# the number of fry that a female leaves:

# %%
show.source(river.fry_per_female)

# %% [markdown]
# Here is a Ricker curve to take its place. The factor of 0.7 is only an illustration, so edit it. Your function gets
# many trials at once, as arrays. Use `np.exp` and `np.where` in it, and not `math.exp` and `if`.


# %%
def my_curve(females, eggs, max_survival, density_dependence):
    return max_survival * eggs * np.exp(-0.7 * density_dependence * eggs * females)


# %%
females = np.linspace(0, 20_000, 101)
max_survival = 0.43  # from egg to fry, in a cool summer
arguments = (females, OFARRELL_2017.eggs_per_female, max_survival, OFARRELL_2017.density_dependence)
fry = {"The paper's": females * river.fry_per_female(*arguments), "Mine": females * my_curve(*arguments)}

x_axis = charts.x_axis("x", "Females spawning in the river")
y_axis = charts.y_axis("y", "Expected fry")
show.figure(charts.lines(charts.curves(females, fry), x_axis, y_axis, "series"), "Two curves")

# %% [markdown]
# **Two curves.** The expected number of fry in a cool summer, under the paper's Beverton-Holt curve and under
# `my_curve`.
#
# Now run both rules under each curve. Every run meets the same good and bad years.

# %%
grid = {"equations": {"paper": {}, "mine": {"fry_per_female": my_curve}}}
results = run(define("winter_chinook", **settings, grid=grid))
design.show_scorecard(results, "Under each curve")

# %% [markdown]
# ## Build the report
#
# The report is these same notebooks at full size, as web pages that you can e-mail. Choose *File → New → Terminal*,
# and enter:
#
# ```sh
# srwc data
# srwc report --open
# ```
#
# The first command downloads the public data, and is needed only once. The second builds the report and opens it in
# your browser. Add `--trials 500` for a quick look.
#
# To read a page inside JupyterLab instead, double-click it in the folder `reports` and press *Trust HTML*. Links from
# one page to another do not work there.
