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
# # Winter Chinook harvest rules: the 2012 evaluation
#
# How much does ocean fishing add to the extinction risk of endangered Sacramento River winter Chinook, and what does
# it cost to fish less when they are scarce? This page rebuilds the simulations of Winship, O'Farrell and Mohr (2012),
# "the memo", from their equations. It then checks the outcome against the numbers that they published.

# %% [markdown] tags=["notebook-only"]
# This is the first of the study's six notebooks. It gives the findings and the introduction. Choose *Run → Run All
# Cells* to recompute it. Next: [the life cycle](02_life_cycle.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
from srwc_lib import load, run
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.pages.claims_2012 import featured_settings, memo_claims

experiment = load("../../params/winship2012.yml", trials=trials)
low_rho, high_rho, window = featured_settings(experiment)  # 0, 0.5 and 3 in the memo
results = run(experiment)
show.basis(results)

# %% [markdown]
# ## Summary of findings
#
# The memo compares six rules, and its addendum a seventh. Each sets a yearly *cap* on the *impact rate*, which is the
# share of age-3 fish that fishing kills south of Point Arena, California. The fleet aims at the cap, and may miss it
# either way. A *trial* is one simulated century under a rule. It is *at risk* if its last three spawning runs add up
# to 2,500 fish or fewer, which is classed as a moderate or high risk of extinction. Earlier lows do not count, and a
# stock at risk need not die out.
#
# | Rule | Cap on the impact rate, as the memo defines it |
# |:--|:--|
# | 0 | No fishing south of Point Arena |
# | 1 | Always 0.25, the memo's figure for the years before 1994 |
# | 2 | Always 0.2, the memo's average for 2000 to 2007 |
# | 3 | 0.2, falling to 0.1 as spawners drop from 1,042 to 833, and never lower |
# | 4 | 0.2, falling to 0 as spawners drop from 1,042 to none |
# | 5 | 0.2, falling to 0 (closed) as spawners drop from 1,042 to 833 |
# | SWR | 0.2, falling to 0.1 as spawners drop from 4,000 to 500, and closed below 500 |
#
# SWR is the rule proposed by the Southwest Region of the National Marine Fisheries Service. The rules respond to the
# geometric mean of the last three yearly counts. This summary shows the memo's worse case, in which the survival of
# young fish is *autocorrelated*: one bad year makes another more likely. If years are independent instead, about 1%
# of trials or fewer are at risk under any rule.

# %%
autocorrelated = results.where(window=window, juvenile_survival_autocorrelation=high_rho)
risk = autocorrelated.by_rule("p_size_at_risk")
closed = autocorrelated.by_rule("share_years_closed")
risk_rule_2, risk_rule_3, risk_rule_5 = risk["2"], risk["3"], risk["5"]
closed_rule_5 = closed["5"]

show.conclusion(f"""When bad years come in spells, fishing at the rate of 2000 to 2007 leaves {risk_rule_2:.1%} of
    simulations at moderate or high risk of extinction in year {experiment.years}. The memo's choice, which lowers the
    allowed rate when spawners are few, makes that {risk_rule_3:.1%}.""")
show.say(f"""Those are rules 2 and 3. With a rule that can close the fishery (rule 5) the share is {risk_rule_5:.1%},
    and the fishery is closed in {closed_rule_5:.0%} of years. In these simulations, juvenile survival has a correlation
    of {high_rho} from one year to the next.""")
show.verdict(memo_claims(results), results)

# %% [markdown]
# The one result that we do not reproduce is in the memo's discussion. It says that rule 3 sets its lowest cap, 0.1, in
# 9% of years when survival is autocorrelated, and we find about 6%. The cause is unknown, but we have one lead: rule 3
# lowers its cap by *some* amount in about 8% of our years, so the memo may have quoted that share.

# %% jupyter={"source_hidden": true} tags=["guards"]
at_lowest = autocorrelated.estimate("share_years_at_10", rule="3")
lowered = autocorrelated.estimate("share_years_reduced", rule="3")
expect.between(at_lowest, 0.055, 0.07, "rule 3 sets its lowest cap in about 6% of years")
expect.between(lowered, 0.073, 0.09, "rule 3 lowers its cap by some amount in about 8% of years")

# %%
columns = {
    "mean_escapement": ("Mean spawners", ",.0f"),
    "p_size_at_risk": ("Trials at risk", ".1%"),
    "mean_realized_impact": ("Mean impact rate", ".3f"),
    "share_years_reduced": ("Years with a cap below 0.2", ".1%"),
    "share_years_closed": ("Years closed", ".1%"),
}
show.metrics(autocorrelated, columns, "Summary")

# %% [markdown]
# **Summary.** What each rule means for winter Chinook and for the fishery, with autocorrelated juvenile survival and
# a three-year mean of spawners. A trial is at risk if its last three runs total 2,500 fish or fewer. The other
# columns are means from year 30 on. Each ± is one Monte Carlo standard error: the uncertainty that comes from running
# a limited number of trials.
#
# - **Fishing costs the stock many spawners.** Under rule 2 the average run is a little over half of what it is
#   under rule 0.
# - **Fishing less in poor years lowers the risk.** Rule 3 has about three quarters of the risk of rule 2. It has
#   about half the risk of rule 1, but most of that gap comes from lowering the usual cap from 0.25 to 0.2.
# - **Closing the fishery lowers the risk a little further.** Rule 5 improves on rule 3 by less than one percentage
#   point. The memo finds that gain negligible beside the cost to the fishery.
# - **SWR is about as safe as rule 5.** It closes the fishery less often, but it lowers the cap in about three years
#   out of ten.
#
# These results rest on the parameters of 2012, taken as certain. They compare rules. They do not forecast the stock.
# [Today's stock](../6_today/01_outlook.ipynb) fits the model to later data.

# %% jupyter={"source_hidden": true} tags=["guards"]
spawners = autocorrelated.by_rule("mean_escapement")
reduced = autocorrelated.by_rule("share_years_reduced")
risk_independent = results.by_rule("p_size_at_risk", window=window, juvenile_survival_autocorrelation=low_rho)

expect.less(risk_independent, 0.015, "about 1% of trials or fewer are at risk with independent years")
expect.between(spawners["2"] / spawners["0"], 0.5, 0.6, "rule 2 leaves a little over half the spawners of rule 0")
expect.between(risk["3"] / risk["1"], 0.4, 0.6, "rule 3 has about half the risk of rule 1")
expect.between(risk["3"] / risk["2"], 0.68, 0.82, "rule 3 has about three quarters of the risk of rule 2")
expect.less(risk["2"] - risk["3"], risk["1"] - risk["2"], "the lower usual cap gives most of rule 3's gain on rule 1")
expect.between(risk["3"] - risk["5"], 0, 0.01, "rule 5 improves on rule 3 by less than one percentage point")
expect.between(risk["SWR"] - risk["5"], -0.005, 0.005, "SWR is about as safe as rule 5")
expect.less(closed["SWR"], closed["5"], "SWR closes the fishery less often than rule 5")
expect.between(reduced["SWR"], 0.25, 0.35, "SWR lowers the cap in about three years out of ten")

# %% [markdown]
# ## Introduction
#
# Nobody fishes for winter Chinook on purpose. They are caught off central California by boats that are after the far
# more numerous fall run. The stock has been listed as endangered since 1994, and in 2010 the National Marine
# Fisheries Service found that ocean fishing was likely to jeopardise it, because nothing cut fishing back when the
# stock was weak. That calls for a *control rule*: a formula, agreed in advance, that turns the latest counts into a
# cap on the impact rate. The memo calls this cap the *maximum allowable impact rate*.
#
# A rule cannot be tried on the real stock, so it is tried on a simulated one. A *management strategy evaluation*
# simulates the whole loop. Fish hatch, go to sea and return. A survey counts them, with error. The rule sets a cap
# from the counts. The fleet aims at the cap. Many such trials show what each rule buys for the fish and costs the
# fishery.
#
# From here on the page follows the memo's order, and its equations, figures and table are numbered as there, so the
# two can be read side by side. A figure or table with a name in place of a number is our own. Beside each equation
# stands the function that computes it. Notes headed *Our reading* say what we chose where the memo is silent or
# cannot be followed as printed. The code tests what the text says about the results, and a warning appears wherever a
# run contradicts it.
