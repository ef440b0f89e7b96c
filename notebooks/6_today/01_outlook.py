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
# # Today's stock
#
# How likely are endangered Sacramento River winter Chinook to become dangerously scarce, and what would change that?
# We fit a model of their life cycle to the counts up to 2025, and simulate the next 25 years. The model is our own,
# and is no agency's assessment.

# %% [markdown] tags=["notebook-only"]
# This is the first of three notebooks on today's stock. Its first run fits the model, which takes about half a
# minute. Next: [the evidence and the limits](02_evidence.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import pandas as pd

from srwc_lib import needs, run
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook import stock_status
from srwc_lib.winter_chinook.pages import current_stock, outlook_figures

needs("data", "fit")
fit = current_stock.fit()
outlook = run(current_stock.outlook(["0", "2018"], trials, fitted=fit))
base_case, no_fishing = outlook.where(rule="2018"), outlook.where(rule="0")
show.size(outlook)

# %% tags=["nbval-ignore-output"]
by_2035 = base_case.estimate("p_at_risk_within_10")
by_2050 = base_case.estimate("p_at_risk_within_25")
natural_by_2035 = base_case.estimate("p_natural_at_risk_within_10")
natural_by_2050 = base_case.estimate("p_natural_at_risk_within_25")
high_by_2050 = base_case.estimate("p_high_risk_within_25")

show.conclusion(f"""Under the fishing rule in force, the chance that winter Chinook fall to moderate or high
    extinction risk, judged by population size, is about {by_2050:.0%} at some time by 2050 ({by_2035:.0%} by 2035).
    For high risk alone it is {high_by_2050:.0%} by 2050. If only fish of natural origin are counted, the chance of
    moderate or high risk by 2050 is {natural_by_2050:.0%}.""")

# %% [markdown]
# **These chances are rough.** [Other assumptions](#how-much-do-our-choices-matter) put the first figure anywhere
# between about 10% and 40%. It leans on one large run, in 2025, which the model failed to foresee. It also assumes that
# the hatchery carries on, that summers get no hotter, and that the recent loss of fry to a lack of thiamine (vitamin
# B1) comes to an end.
#
# *Population size* is the sum of three spawning runs in a row. Risk is moderate at 2,500 fish or fewer, and high at 250
# or fewer. Either is *at risk*, which does not mean extinct. Fish of *natural origin* hatched in the river. The rule
# in force, the *2018 rule*, limits fishing when few fish are forecast. We simulate it with the forecast method of
# 2017, though the official one has since changed.

# %% tags=["nbval-ignore-output"]
status = stock_status(fit.record.set_index("year")["escapement"].dropna()).set_index("year")
natural_status = stock_status(fit.counts["natural"].dropna()).set_index("year")
now, natural_now = status.loc[2025], natural_status.loc[2025]

size, natural_size = base_case.estimate("p_size_at_risk"), base_case.estimate("p_natural_size_at_risk")
decline = base_case.estimate("p_decline_moderate") + base_case.estimate("p_decline_high")
catastrophe = base_case.estimate("p_catastrophe_moderate") + base_case.estimate("p_catastrophe_high")
criteria = [
    ("Population size, all fish", now["size_risk"], by_2035, by_2050, size),
    ("Population size, natural origin", natural_now["size_risk"], natural_by_2035, natural_by_2050, natural_size),
    ("Decline over ten years", now["decline_risk"], None, None, decline),
    ("Catastrophe", now["catastrophe_risk"], None, None, catastrophe),
]
headings = ["Criterion", "Risk in 2025", "Any time by 2035", "Any time by 2050", "In 2050"]
show.table(pd.DataFrame(criteria, columns=headings), "Criteria", formats=".0%")

# %% [markdown]
# **Criteria.** The class of risk in 2025, and the chance of moderate or high risk under the 2018 rule (criteria of
# Lindley et al. 2007). A decline is a falling trend, or a recent run of 500 fish or fewer. A catastrophe is a recent
# halving of population size in three years. Dashes were not computed. Natural-origin runs since 2023 are estimates,
# so their class in 2025 is too. Any ± is one Monte Carlo standard error, which covers only the simulation's own noise.
# We do not assess the fourth criterion, hatchery influence.
#
# By catastrophe, the stock is already at moderate risk. Its runs swing so widely that most futures meet that criterion
# in 2050, even with no fishing. By population size, risk has been low since 2003, but natural-origin fish alone were
# at moderate risk in 2018.

# %%
unfished_catastrophe = 1 - no_fishing.estimate("p_catastrophe_low")
expect.that(now["catastrophe_risk"] == "moderate", "by catastrophe the stock is already at moderate risk")
expect.less(0.5, unfished_catastrophe, "most futures with no fishing end with a recent catastrophe")
expect.that((status.loc[2003:, "size_risk"] == "low").all(), "risk by size has been low since 2003")
expect.that(natural_status.loc[2018, "size_risk"] == "moderate", "natural-origin fish were at moderate risk in 2018")

# %%
show.figure(outlook_figures.fan(base_case, status["escapement"]), "Runs to come")

# %% [markdown]
# **Runs to come.** Counted runs to 2025 (black), and simulated runs under the 2018 rule, on a logarithmic scale. The
# blue line is the median of the simulated futures, or *trials*. The bands hold 50% and 90% of them.
#
# ## What would change the outlook?
#
# The outlook above is our *base case*. We move three levers, one at a time, from 2026 on.
#
# - **Fishing.** The *impact rate* is the share of age-3 fish that fishing kills south of Point Arena. A rule caps it
#   each year. The page on choosing a rule compares the rules.
# - **Summers.** We call a summer hot if the river has 100 or more *degree days* above 12 °C. About one in four has.
# - **The hatchery.** Each year's target is drawn from its releases since 2014, of 140,000 to 760,000 young fish. It
#   takes parents of either origin, up to a fifth of the run. The small hatchery of the 2012 and 2017 papers aims at
#   150,000, from natural-origin parents.

# %%
summers, targets = fit.parameters()["degree_days"], fit.parameters()["broodstock_target"]
cool = [summer for summer in summers if summer < 100]
hot = [summer for summer in summers if summer >= 100]
half_as_many = {"frequency": len(hot) / len(summers) / 2, "length": 1, "severity": hot, "normal": cool}


def with_change(rule="2018", **changes):
    return run(current_stock.outlook([rule], trials, fitted=fit, **changes))


fishing = {
    "2018 rule (base case)": base_case,
    "Impact rate capped at 0.1": with_change({"name": "0.1", "points": [[0, 0.1]]}),
    "No fishing": no_fishing,
}
heat = {
    "As on record (base case)": base_case,
    "Half as many hot summers": with_change(degree_days=half_as_many),
    "No hot summers": with_change(degree_days=cool),
}
hatchery = {
    "No hatchery": with_change(broodstock_target=0),
    "The papers' small hatchery": with_change(**current_stock.PAPERS_HATCHERY),
    "As since 2014 (base case)": base_case,
    "Twice the target": with_change(broodstock_target=[2 * target for target in targets]),
}
levers = {"Fishing": fishing, "Summers": heat, "Hatchery": hatchery}
show.figure(outlook_figures.levers(levers, base_case, guide=0.3), "Three levers")

# %% [markdown]
# **Three levers.** Left: the chance of being at risk by population size at some time by 2050. Dashes mark the base
# case. Right: the mean share of hatchery fish in the run. Dashes mark the US Fish and Wildlife Service's guide of at
# most 30%, which strictly covers only fish that spawn in the river. With no hatchery, past releases still return.
#
# - **Ending all fishing lowers the risk by about ten percentage points, and ending hot summers by about seven.**
#   Neither removes it. The order reverses if [heat also harms the fish later](#does-heat-matter-after-the-fry-stage).
# - **The hatchery holds the numbers up.** Without it the risk, counting all fish, would be more than twice as high.
#   Doubling its target gains less than ending fishing does.
# - **The hatchery's share is above the guide** in the base case, and a larger hatchery raises it. The model has no
#   genetic cost of the hatchery, so it flatters a large one.


# %%
def risk(case):
    return case.estimate("p_at_risk_within_25")


def hatchery_share(case):
    return case.estimate("mean_hatchery_share")


unfished, cooled, doubled = no_fishing, heat["No hot summers"], hatchery["Twice the target"]
expect.between(len(hot) / len(summers), 0.2, 0.3, "about one summer in four has been hot")
expect.between(by_2050 - risk(unfished), 0.08, 0.12, "ending fishing lowers the risk by about ten points")
expect.between(by_2050 - risk(cooled), 0.05, 0.095, "ending hot summers lowers the risk by about seven points")
expect.less(0.05, [risk(unfished), risk(cooled)], "neither an end to fishing nor cool summers remove the risk")
expect.less(2 * by_2050, risk(hatchery["No hatchery"]), "with no hatchery the risk is more than twice as high")
expect.increasing([risk(unfished), risk(doubled), by_2050], "doubling the hatchery gains less than ending fishing")
expect.increasing([0.3, hatchery_share(base_case), hatchery_share(doubled)], "the hatchery's share exceeds the guide")
