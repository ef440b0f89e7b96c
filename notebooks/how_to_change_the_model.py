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
# # How to change the model
#
# What if the winter Chinook model is wrong, or the future differs from the past? This notebook shows how to set a
# drought, replace an equation, and allow for uncertain parameters. Each change is our own illustration, made to the
# 2017 model. It is the last of four guides beside [Start here](start_here.ipynb).
#
# The stored outputs come from 1,000 *trials*, or simulated centuries. That is enough to learn the method. For figures
# that you will quote, set `trials = 20_000` and choose *Run → Run All Cells*.

# %% tags=["parameters"]
trials = 1000

# %%
import numpy as np

from srwc_lib import define, design, run
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.model import river

# %% [markdown]
# Every example follows the 2018 rule, which is the harvest rule in force. We simulate it with the forecast method of
# 2017; the official forecast has since changed. Juvenile survival is *autocorrelated*, so that bad years cluster.
# A trial is *at risk* if its last three runs add up to 2,500 fish or fewer, and at *high risk* at 250 or fewer.


# %%
def experiment(grid=None):
    autocorrelated = {"juvenile_survival_autocorrelation": 0.5}
    return define(
        "winter_chinook", base="ofarrell2017", rules=[2018], parameters=autocorrelated, grid=grid, trials=trials
    )


columns = {
    "p_size_at_risk": ("At moderate or high risk", ".1%"),
    "p_size_high": ("At high risk", ".1%"),
    "mean_escapement": ("Mean spawners", ",.0f"),
    "mean_hatchery_share": ("Hatchery share of the run", ".0%"),
}

# %% [markdown]
# ## Fix some summers
#
# The model measures a summer's heat in *degree days* above 12 °C. A cool summer has under 20, and a drought over 300.
# `degree_days_by_year` fixes the summers that you name, and leaves the rest to chance. This drought strikes the three
# broods that return in the last three years of the century.

# %%
summers = {"left to chance": {}, "drought in years 95 to 97": {95: 340, 96: 340, 97: 340}}
drought = run(experiment(grid={"degree_days_by_year": summers}))
show.metrics(drought, columns, "A drought")

# %% [markdown]
# **A drought.** Risk in year 100, and long-run means, with and without three summers of 340 degree days. Each ± is the
# Monte Carlo error, the uncertainty that comes from running a limited number of trials.
#
# ## Replace an equation
#
# Write a function with the same arguments as the model's own, which the notebooks on the papers show. It gets many
# trials at once, as arrays, so use `np.where` in place of `if`. It may call the original.
#
# The first example is *depensation*: a female leaves fewer fry when females are scarce. With 100 females in the river,
# each leaves half of what the paper's curve gives. With 2,000, each leaves 95% of it.


# %%
def with_depensation(females, eggs, max_survival, density_dependence):
    usual = river.fry_per_female(females, eggs, max_survival, density_dependence)
    return usual * females / (females + 100)


# %% [markdown]
# After the usual arguments, your function may ask for the `year_number` or for that summer's `degree_days`. Here the
# hatchery doubles its release in a hot summer.


# %%
def doubled_when_hot(taken, per_female, degree_days):
    usual = river.hatchery_presmolts(taken, per_female)
    return np.where(degree_days > 100, 2 * usual, usual)


# %%
equations = {
    "the paper's": {},
    "depensation": {"fry_per_female": with_depensation},
    "release doubled when hot": {"hatchery_presmolts": doubled_when_hot},
}
replaced = run(experiment(grid={"equations": equations}))
show.metrics(replaced, columns, "Other equations")

# %% [markdown]
# **Other equations.** Risk in year 100, and long-run means, under the paper's equations and under each replacement.
#
# Depensation raises the total risk, but the total understates the harm: high risk grows more than tenfold.
#
# The larger release raises the hatchery's share of the run, and the model has no genetic cost of that. The guide of
# the United States Fish and Wildlife Service is that hatchery fish be at most 30% of those spawning in the river.

# %%
risk = replaced.pivot("p_size_at_risk", rows="equations")["p_size_at_risk"]
high_risk = replaced.pivot("p_size_high", rows="equations")["p_size_high"]
share = replaced.pivot("mean_hatchery_share", rows="equations")["mean_hatchery_share"]

expect.less(risk["the paper's"], risk["depensation"], "depensation raises the total risk")
expect.less(10 * high_risk["the paper's"], high_risk["depensation"], "depensation raises high risk more than tenfold")
expect.less(share["the paper's"], share["release doubled when hot"], "the larger release raises the hatchery's share")

# %% [markdown]
# ## Allow for uncertain parameters
#
# So far every trial has had the same parameters. With `uncertainty`, each trial draws its own, while the forecaster
# goes on using the stated ones. The spreads below are our assumptions, since the papers print none. A `cv`, or
# coefficient of variation, is the standard deviation divided by the mean. If you have a sample from a fit, use
# `posterior` instead, which keeps the correlations between parameters.

# %%
spreads = {
    "juvenile_survival_mean": {"distribution": "beta", "cv": 0.2},
    "density_dependence": {"distribution": "lognormal", "cv": 0.3},
    "hatchery_survival_ratio": {"distribution": "uniform", "low": 1, "high": 2.8},
}
uncertain = run(experiment(grid={"uncertainty": {"none": {}, "assumed": spreads}}))
show.metrics(uncertain, columns, "Uncertain parameters")

# %% [markdown]
# **Uncertain parameters.** Risk in year 100, and long-run means, with fixed parameters and with three of them drawn for
# each trial.
#
# Uncertainty raises the risk, because poor draws add more of it than good draws remove.

# %%
with_fixed, with_drawn = uncertain.estimates("p_size_at_risk")
expect.less(with_fixed, with_drawn, "uncertain parameters raise the risk")

# %% [markdown]
# ## Find which parameters matter
#
# `sensitivity` changes one parameter at a time. Here each goes down and up by about a quarter.

# %%
alternatives = {
    "juvenile_survival_mean": [0.0026, 0.0044],
    "temperature_slope": [-0.009, -0.0054],
    "density_dependence": [2.5e-8, 4.1e-8],
    "broodstock_target": [38, 62],
}
changes = design.sensitivity(experiment(), alternatives)
show.figure(design.sensitivity_chart(changes), "Sensitivity")

# %% [markdown]
# **Sensitivity.** The change in the share of trials at risk under the 2018 rule, when one parameter of the 2017 model
# is moved by about a quarter. The parameter that matters most is at the top.
