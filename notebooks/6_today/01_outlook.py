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

# %% [markdown] tags=["page-only"]
# # Today's stock
#
# How likely are endangered Sacramento River winter Chinook to become dangerously scarce, and what would change that?
# This page is the first half of a briefing, and [Choosing a rule](../7_design/01_decision.ipynb) is the second. That
# page ends with the sources and the limits of both.

# %% [markdown] tags=["notebook-only"]
# This notebook is a template. It takes its record, rules and models from the file named in the next cell, and computes
# every year and result from them. To add a year of counts, edit that file and not this notebook (see
# `docs/briefing.md`). The first run fits the model, which takes about half a minute.
#
# `srwc briefing` joins the two notebooks into one document. It moves the cells tagged `summary` to the front, and
# leaves out those tagged `page-only`.

# %% tags=["parameters"]
briefing_file = "../../params/briefing.yml"
trials = 2000

# %%
import numpy as np
import pandas as pd

from srwc_lib import needs
from srwc_lib.display import show
from srwc_lib.winter_chinook import stock_status
from srwc_lib.winter_chinook.pages import (
    briefing_figures,
    briefing_sources,
    briefing_stock,
    outlook_figures,
    own_outlook,
)
from srwc_lib.winter_chinook.pages.briefings import load_briefing

needs("data", "fit")
briefing = load_briefing(briefing_file, trials)
outlook = briefing.run(in_force_only=True)
base_case = outlook.where(model="Base case")
briefing_stock.show_basis(briefing, outlook)

# %% [markdown] tags=["summary"]
# ## Summary

# %% tags=["summary", "nbval-ignore-output"]
own_outlook.show_headline(outlook, briefing.in_force)

# %% [markdown] tags=["summary"]
# Sacramento River winter Chinook are *at risk* when three spawning runs in a row add up to 2,500 fish or fewer, which
# does not mean extinct. Fish of *natural origin* hatched in the river. The *base case* is our own model of the life
# cycle, fitted to the stock's record. It is no agency's assessment.

# %% tags=["summary", "nbval-ignore-output"]
briefing_stock.show_range(briefing, outlook)
own_outlook.show_criteria(outlook)
briefing_stock.show_recent_runs(briefing)

# %% [markdown]
# ## The stock
#
# We fit the model to the record, and then simulate the next 25 years many times over. Each simulated future is a
# *trial*, and a chance is a share of the trials.
#
# ### Its status by each criterion

# %% tags=["nbval-ignore-output"]
counts = briefing.fit.counts
last_year = counts.index[-1]
all_fish = stock_status(counts["run"].dropna()).iloc[-1]
natural_fish = stock_status(counts["natural"].dropna()).iloc[-1]
unfished = briefing.what_if(cap=0)


def chances_in_the_last_year(case):
    return [
        case.estimate("p_size_at_risk"),
        case.estimate("p_natural_size_at_risk"),
        1 - case.estimate("p_decline_low"),
        1 - case.estimate("p_catastrophe_low"),
    ]


criteria = {
    "Criterion": ["Population size, all fish", "Population size, natural origin", "Decline", "Catastrophe"],
    f"Class of risk in {last_year}": [
        all_fish["size_risk"],
        natural_fish["size_risk"],
        all_fish["decline_risk"],
        all_fish["catastrophe_risk"],
    ],
    f"Chance in {last_year + 25} alone, under the rule in force": chances_in_the_last_year(base_case),
    f"Chance in {last_year + 25} alone, with every season closed": chances_in_the_last_year(unfished),
}
show.table(pd.DataFrame(criteria), "Criteria", formats=".0%")

# %% [markdown]
# **Criteria.** The class of extinction risk of winter Chinook now, and the base case's chance of moderate or high risk
# in the outlook's last year alone. Any ± is one Monte Carlo standard error, which covers only the simulation's own
# noise. It is left out where it rounds to zero.
#
# - **Population size** is the sum of three runs in a row. Risk is moderate at 2,500 fish or fewer, and high at 250 or
#   fewer. Where a run was not split by origin, its natural-origin fish are the fit's estimate.
# - **Decline** is a falling trend over ten years, or a recent run of 500 fish or fewer.
# - **Catastrophe** is a fall of half (moderate) or of nine tenths (high) in population size over three years, at any
#   time in the last ten. The model has no disasters, so any chance in this row comes from ordinary good and bad years.
#   A stock that has already died out does not count here.
# - **Hatchery influence** is the fourth criterion. We give the hatchery's share of the run, but no class.
#
# ### The runs to come

# %% tags=["nbval-ignore-output"]
own_outlook.show_runs_to_come(outlook, briefing.in_force)

# %% [markdown]
# ### The risk under each model
#
# The record cannot settle some questions about the future, so each *model* gives its own answers. The twelve standard
# models combine the answers to three. The figure below has the models that we ran.
#
# - **Does heat harm the fish after the egg stage?** In the base case a hot summer only kills eggs. With *heat
#   carry-over* it also lowers that brood's survival to age 2, and we fit the record anew with that effect.
# - **Will thiamine deficiency last?** A lack of vitamin B1 has lately killed many fry. The base case treats that as
#   passing bad luck, and the models with *thiamine* keep it in every brood. The fit may already include broods that
#   suffered it, so those models partly count the loss twice.
# - **How hot will the summers be?** The base case draws them from the whole record. The other models draw only from its
#   *recent summers*, or have *droughts* that last for several years.
#
# A summer's heat is measured in *degree days*: each day adds the degrees by which the river is above 12 °C.

# %% tags=["on-index", "nbval-ignore-output"]
briefing_sources.show_climate(briefing)
show.figure(briefing_figures.by_model(briefing, outlook), "Risk by model")

# %% [markdown]
# **Risk by model.** The chance that winter Chinook are at risk by population size at some time in the outlook, under
# the rule in force. We do not say which model is likeliest.

# %% tags=["nbval-ignore-output"]
columns = {
    "p_at_risk_within_10": (f"At risk by {last_year + 10}", ".0%"),
    "p_at_risk_within_25": (f"At risk by {last_year + 25}", ".0%"),
    "p_high_risk_within_25": (f"At high risk by {last_year + 25}", ".0%"),
    "p_natural_at_risk_within_25": (f"Natural-origin fish at risk by {last_year + 25}", ".0%"),
    "mean_hatchery_share": ("Hatchery share of the run", ".0%"),
}
levels = outlook.pivot("p_at_risk_within_25", rows="model")[[]]
for metric, (heading, _) in columns.items():
    levels[heading] = outlook.estimates(metric)
show.table(levels, "Outlook by model", formats=dict(columns.values()))

# %% [markdown]
# **Outlook by model.** The chance of each class of risk by population size at some time, and the hatchery's mean share
# of the run, under the rule in force. *At risk* includes high risk. Any ± is one Monte Carlo standard error.
#
# ### What would change the outlook?
#
# We move three levers of the base case, one at a time.
#
# - **Fishing.** The *impact rate* is the share of age-3 fish that fishing kills south of Point Arena. A rule sets a
#   *cap* on it for each season.
# - **Summers.** We cool the hotter half of the record's summers to its median.
# - **The hatchery.** In the base case, each year's target is drawn from its recent releases. It takes no more than a
#   fifth of the run as parents. So a larger target adds fish only in years when the run is large enough to meet it.

# %%
fitted = briefing.fit.parameters()
cooler_summers = np.minimum(fitted["degree_days"], np.median(fitted["degree_days"])).tolist()
doubled_target = (2 * np.atleast_1d(fitted["broodstock_target"])).tolist()

levers = {
    "Fishing": {
        "The rule in force (base case)": base_case,
        "Every cap held at 0.1": briefing.what_if(cap=0.1),
        "Every season closed": unfished,
    },
    "Summers": {
        "As on record (base case)": base_case,
        "None hotter than the median": briefing.what_if(degree_days=cooler_summers),
    },
    "Hatchery": {
        "No more releases": briefing.what_if(broodstock_target=0),
        "As in recent years (base case)": base_case,
        "Twice the target": briefing.what_if(broodstock_target=doubled_target),
    },
}
show.figure(outlook_figures.levers(levers, base_case, guide=0.3), "Three levers")

# %% [markdown]
# **Three levers.** Left: the chance that winter Chinook are at risk by population size at some time in the outlook.
# Dashes mark the base case. Right: the mean share of hatchery fish in the run. Dashes mark the US Fish and Wildlife
# Service's guide of at most 30%, which strictly covers only fish that spawn in the river. The model has no genetic cost
# of a hatchery, so it flatters a large one.
#
# ## What the newest year changed
#
# We fit the base case again without the year of the record's last run. That shows how well the model foresaw the run,
# and how far one more year has moved the outlook.

# %% tags=["nbval-ignore-output"]
briefing_stock.show_newest_year(briefing, outlook)

# %% [markdown]
# **The newest year.** The base case's chance of being at risk by population size over the same calendar years, under
# the rule in force, from the fits without and with the newest year. Each ± is one Monte Carlo standard error. Each fit
# also has a sampling noise of about one point, so a change of a point or two may mean nothing.
