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
# # How to compare rules
#
# Is one harvest rule safer than another, and what does it cost the fishery? This notebook compares five rules for
# winter Chinook in four scenarios of the 2017 model. It is the second of four guides beside
# [Start here](start_here.ipynb). Next: [how to tune a rule](how_to_tune_a_rule.ipynb).
#
# The stored outputs come from 1,000 *trials*, or simulated centuries. That is enough to learn the method. For figures
# that you will quote, set `trials = 20_000` and choose *Run → Run All Cells*.

# %% tags=["parameters"]
trials = 1000

# %%
from srwc_lib import design, load, run
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.pages import figures

# %% [markdown]
# ## The rules and the scenarios
#
# Both are listed in `params/design.yml`, which you can edit. Each rule sets a *cap* on the *impact rate*, the share of
# age-3 fish that fishing kills south of Point Arena, California.
#
# | Rule | What it is |
# |:--|:--|
# | 2018 | The rule in force. We simulate it with the forecast method of 2017; the official forecast has since changed |
# | SWR | The rule of 2012 to 2017, from the Southwest Region of the National Marine Fisheries Service |
# | 2 | A constant cap of 0.2 |
# | steep | An illustration that fishes harder than the 2018 rule in good years, and closes in bad ones |
# | floor | An illustration that never closes, and never reaches 0.2 |
#
# Juvenile survival is either independent from year to year (ρ = 0) or *autocorrelated* (ρ = 0.5), so that bad years
# cluster. The river's summers are either those of 2010 to 2021, or have more drought.

# %%
experiment = load("../params/design.yml", trials=trials)
results = run(experiment)
show.figure(figures.rule_curves(experiment.rules, 5000, "Forecast, or mean of past runs (fish)"), "Five rules")

# %% [markdown]
# **Five rules.** The cap that each rule sets. SWR and floor respond to the last three runs, and 2018 and steep to the
# forecast.
#
# ## Risk in each scenario
#
# A trial is *at risk* if its last three runs, those up to year 100, add up to 2,500 fish or fewer. Each ± is the *Monte
# Carlo error*, the uncertainty that comes from running a limited number of trials.

# %%
design.show_decision_table(results)

# %% [markdown]
# ## Risk against fishing
#
# Less fishing nearly always means less risk, so look at the two together.

# %%
show.figure(design.trade_off_chart(results), "Trade-off")

# %% [markdown]
# **Trade-off.** The share of trials at risk in year 100, against the mean impact rate of years 30 to 99. Lower and
# further right is better. A rule's mark is hollow where another has clearly less risk and more fishing.
#
# ## Is a difference real?
#
# Every rule meets the same good and bad years, so the difference between two rules is known better than the risk of
# either.

# %%
recent = results.where(degree_days="recent", juvenile_survival_autocorrelation=0.5)
differences = design.differences(recent, against=2018).drop(columns="scenario")
show.table(differences, "Differences", formats={"difference": "+.1%", "mcse": ".1%", "trials_needed": ",.0f"})

# %% [markdown]
# **Differences.** Each rule's risk in year 100 minus the 2018 rule's, with recent summers and autocorrelated survival.
# The last column gives the trials needed to detect a difference of that size, with 80% power at the 5% level.

# %%
risk = recent.by_rule("p_size_at_risk")
paired_error = (risk["SWR"] - risk["2018"]).mcse
expect.less(paired_error, [risk["SWR"].mcse, risk["2018"].mcse], "a difference is known better than either risk")

# %% [markdown]
# ## Which rules are good enough?
#
# With enough trials, even a trivial difference is real. So decide first what a rule must do, and give those
# *objectives* to `judge`. Each is a limit that must hold in every scenario: a number, or the same measure under the
# rule in force. These three are illustrations.

# %%
objectives = {
    "risk": {"at_most": "in_force"},
    "closures": {"at_most": 0.05},
    "impact_rate": {"at_least": 0.12},
}
judged = design.judge(results, objectives, in_force=2018)
three_places = dict.fromkeys(["value", "mcse", "limit"], ".3f")
show.table(judged.rename(columns={"model": "scenario"}), "Objectives", formats=three_places)

# %% [markdown]
# **Objectives.** Each rule's result for each objective, in the scenario that is least favourable to it. A limit is
# *met* or *missed* by more than two standard errors of the difference from it. Otherwise it is *too close*, and more
# trials may decide. The rule in force meets any limit that is its own.
#
# A rule passes only if it meets them all.

# %%
show.table(design.overall(judged).to_frame())

# %% [markdown]
# To screen a whole family of rules on today's stock, give the same objectives to a briefing (see `docs/briefing.md`).
#
# ## Explore

# %%
show.figure(design.explorer(results, figures.EXPLORED), "Explorer")

# %% [markdown]
# **Explorer.** Any two results for the five rules, in one scenario. Run the notebook to get menus for choosing them.
# The lines on the bars reach two Monte Carlo errors each way.
