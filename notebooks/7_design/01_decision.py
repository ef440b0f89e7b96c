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
# # Choosing a rule
#
# Is any harvest rule for the endangered Sacramento River winter Chinook clearly better than the one in force, even if
# our model of the stock is wrong? We try each rule under several models of our own. A rule sets a yearly *cap* on the
# share of fish that fishing kills. *Risk* is the chance that, within 25 years, three runs in a row add up to 2,500
# fish or fewer, and *high risk* the chance of 250 or fewer. The new rules are illustrations, not proposals.

# %% [markdown] tags=["notebook-only"]
# This notebook follows [Today's stock](../6_today/01_outlook.ipynb), and uses its fits. The next few cells list the
# rules and the models. Add a line to either list, choose *Run → Run All Cells*, and the tables gain a row or a column.
# [How to write a rule](../how_to_write_a_rule.ipynb) shows the forms that a rule can take.

# %% tags=["parameters"]
trials = 2000

# %%
import numpy as np
import pandas as pd

from srwc_lib import design, needs, run
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.model import river
from srwc_lib.winter_chinook.pages import current_stock, figures, rule_search

needs("data", "fit")

RISK = "p_at_risk_within_25"
HIGH_RISK = "p_high_risk_within_25"
NATURAL_RISK = "p_natural_at_risk_within_25"
FISHING = "mean_realized_impact_within_25"

risk_matters = 0.02  # two percentage points
fishing_matters = 0.01

# %% [markdown] tags=["notebook-only"]
# These are the rules. The last three come from the search at the end of this notebook. Yours can be a function, or
# break points such as
# `{"name": "Mine", "input": "forecast", "points": [[0, 0.05], [4000, 0.2]], "max_realized": 0.35}`.

# %%
rules = [
    0,
    2018,
    "SWR",
    2,
    rule_search.variation("Past runs, top 0.2", "past runs", top=0.2, top_at=2000),
    rule_search.variation("Both signals, top 0.25", "lower of both", top=0.25, top_at=6000),
    rule_search.variation("Past runs, top 0.25", "past runs", top=0.25, top_at=4500),
]
names = {"0": "No fishing", "2018": "2018 rule", "2": "Constant 0.2"}

# %% [markdown] tags=["notebook-only"]
# These are the models, which the section *The models* explains. Each is the base case with some change. Yours might be
# `"No hatchery": model(broodstock_target=0)`.

# %%
fit = current_stock.fit()
fewest_females = float(fit.record["females"].min())


def model(fitted=fit, **changes):
    return current_stock.outlook([2018], trials, fitted=fitted, **changes)


def with_thiamine_loss(females, eggs, max_survival, density_dependence):
    return 2 / 3 * river.fry_per_female(females, eggs, max_survival, density_dependence)


def with_depensation(females, eggs, max_survival, density_dependence):
    usual = river.fry_per_female(females, eggs, max_survival, density_dependence)
    return usual * np.minimum(females / fewest_females, 1)


published = {"posterior": (), "juvenile_survival_family": "beta", "female_share": 0.5}
models = {
    "Base case": model(),
    "Heat after the fry stage": model(fitted=current_stock.heat_carryover_fit()),
    "Lasting thiamine deficiency": model(equations={"fry_per_female": with_thiamine_loss}),
    "Papers' hatchery": model(**current_stock.PAPERS_HATCHERY),
    "Depensation": model(equations={"fry_per_female": with_depensation}),
    "Hotter climate": model(degree_days={"frequency": 1 / 8, "length": 3}),
    "2017 parameters": model(**published, juvenile_survival_autocorrelation=0.5),
}

# %%
in_force = design.run_models(models, [2018])
show.size(in_force)

paired_trials = min(in_force.inputs["trials"], 10_000)  # a difference between rules needs fewer trials than a risk does
results = design.run_models({name: each.replace(trials=paired_trials) for name, each in models.items()}, rules)
decision = design.judge(results, 2018, risk_matters, fishing_matters, RISK, FISHING)
natural = design.judge(results, 2018, risk_matters, fishing_matters, NATURAL_RISK, FISHING)

# %% tags=["nbval-ignore-output"]
winners = decision.clearly_better
safer = [rule for rule in winners if decision.risk.loc[rule].map(float).median() <= -risk_matters]
in_words = {0: "no rule", 1: "one rule"}
found_safer, found_fishing = (in_words.get(n, f"{n} rules") for n in (len(safer), len(winners) - len(safer)))
if winners:
    answer = f"""We found {found_safer} clearly safer than the one in force for the same fishing. We found
        {found_fishing} with clearly more fishing for about the same risk."""
else:
    answer = "We found no rule that is clearly better than the one in force."
    if "too close to call" in decision.verdicts.to_list():
        answer += " Some are too close to call."

higher_top = "Past runs, top 0.25"
base_case = results.where(model="Base case")
mean_rate, mean_run = base_case.by_rule(FISHING), base_case.by_rule("mean_escapement")
more_fishing = mean_rate[higher_top].value / mean_rate["2018"].value - 1
smaller_run = 1 - mean_run[higher_top].value / mean_run["2018"].value
added_risk = 100 * max(decision.risk.loc[higher_top])
added_natural_risk = 100 * max(natural.risk.loc[higher_top])
lowest_risk, highest_risk = min(in_force.estimates(RISK)), max(in_force.estimates(RISK))

show.conclusion(f"""{answer} Setting the cap from past runs, and letting it rise to 0.25 where it now stops at 0.2,
    gives {more_fishing:.0%} more fishing and a mean run {smaller_run:.0%} smaller. It adds up to {added_risk:.1f}
    percentage points to a risk that is already {lowest_risk:.0%} to {highest_risk:.0%}, or up to
    {added_natural_risk:.1f} points if hatchery fish are not counted. We tried no higher cap.""")

# %% [markdown]
# ## The decision table
#
# The cap limits the *impact rate*, the share of age-3 fish that fishing kills south of Point Arena, California.
# *Fishing* here is the mean impact rate over the 25 years. Risk covers the moderate and high classes of extinction risk
# by population size, and does not mean that the stock has died out. It counts hatchery fish, unless we say
# *natural-origin*, which means hatched in the river.
#
# We chose what size of difference matters before we looked: **2 percentage points of risk, or 0.01 of impact rate**.
# A rule passes our test, and is called *clearly better*, if it has that much less risk or more fishing under most
# models, and is that much worse in neither under any. So a rule can pass while it adds risk.
#
# | Rule | Its cap | Set from |
# |:--|:--|:--|
# | No fishing | Always 0 | |
# | 2018 rule | 0 at no fish, rising to 0.1 at 500 and to 0.2 at 3,000 | The forecast |
# | SWR | 0 below 500 fish, then 0.1, rising to 0.2 at 4,000 | Past runs |
# | Constant 0.2 | Always 0.2 | |
# | Past runs, top 0.2 | 0 at no fish, rising to 0.1 at 500 and to 0.2 at 2,000 | Past runs |
# | Both signals, top 0.25 | 0 at no fish, rising to 0.1 at 500 and to 0.25 at 6,000 | The lower of the two |
# | Past runs, top 0.25 | 0 at no fish, rising to 0.1 at 500 and to 0.25 at 4,500 | Past runs |
#
# *Past runs* means the geometric mean of the last three estimated runs. The 2018 rule is the one in force. We simulate
# it with the forecast method of 2017, although the official forecast has since changed. SWR was the rule from 2012 to
# 2017, and is named for the Southwest Region of the National Marine Fisheries Service. Above 5,000 fish it set no cap,
# and we assume 0.2 there. The last three rules come from our own search. The next table has a column for each model.

# %% tags=["nbval-ignore-output"]
design.show_decision(decision, "Decision table", names)

# %% [markdown]
# **Decision table.** How each rule differs from the 2018 rule over the next 25 years, under each model of winter
# Chinook. Risk is the chance of moderate or high risk by population size, and its change is in percentage points.
# Fishing is the mean impact rate. ✓ marks a gain of at least 2 points or 0.01, and ✗ a loss of that size. All rules
# meet the same simulated futures, or *trials*, of which there are up to 10,000.
#
# - **Of these rules, only an end to fishing makes the stock much safer.** It lowers the risk by 7 to 14 points. The
#   others change it by about 2 at most.
# - **"Both signals, top 0.25" is a little safer,** by one or two points, for about the same fishing.
# - **"Past runs, top 0.25" passes the test by fishing more, and is not safer.** It adds less than 2 points of risk. For
#   natural-origin fish it adds one or two, so at worst it reaches the size that matters.
# - **A constant 0.2 is on the edge of the test.** It fishes more, and under its worst model adds about 2 points of
#   risk. It also raises high risk, which the test leaves out.
#
# The test favours fishing: an extra 0.01 of impact rate costs less than 2 points of risk, so a rule can pass just by
# fishing a little more. A council may prefer other sizes, or allow an endangered stock no added risk at all.

# %%
risk, fishing = decision.risk, decision.fishing
both_signals = "Both signals, top 0.25"
that_fish = ["SWR", "2", "Past runs, top 0.2", both_signals, higher_top]

expect.between(risk.loc["0"], -0.145, -0.065, "ending all fishing lowers the risk by 7 to 14 points")
expect.between(risk.loc[that_fish], -0.025, 0.025, "no rule that fishes changes the risk by much over 2 points")
expect.between(risk.loc[both_signals], -0.025, -0.005, "heeding both signals lowers the risk by one or two points")
expect.between(fishing.loc[both_signals], -0.01, 0.01, "heeding both signals gives about the same fishing")
expect.less(0.01, fishing.loc[higher_top], "past runs with a top of 0.25 gain more than 0.01 of impact rate")
expect.between(max(risk.loc[higher_top]), 0, 0.02, "past runs with a top of 0.25 add risk, but under 2 points")
expect.between(
    natural.risk.loc[higher_top],
    0.005,
    0.025,
    "past runs with a top of 0.25 add one or two points of natural-origin risk",
)
expect.less(0, fishing.loc["2"], "a constant 0.2 fishes more than the 2018 rule")
expect.between(max(risk.loc["2"]), 0.015, 0.025, "a constant 0.2 adds about 2 points of risk at worst")
expect.less(risk.loc["2"] - 2 * fishing.loc["2"], 0, "an extra 0.01 of impact rate costs less than 2 points of risk")

# %% [markdown]
# ### Verdicts and worst regret
#
# A rule's *regret* under one model is how far it falls short of the best rule in the table. Its *worst regret* is the
# largest such gap under any model. Every rule has a large regret in either risk or fishing.

# %% tags=["nbval-ignore-output"]
verdicts = pd.DataFrame(index=risk.index)
verdicts["Against the 2018 rule"] = decision.verdicts
verdicts["If only natural-origin fish count"] = natural.verdicts
verdicts["Most natural-origin risk added (points)"] = 100 * natural.risk.apply(max, axis="columns")
verdicts["Worst regret in risk (points)"] = 100 * decision.regret["risk"]
verdicts["Worst regret in impact rate"] = decision.regret["fishing"]

formats = {
    "Most natural-origin risk added (points)": "+.1f",
    "Worst regret in risk (points)": ".1f",
    "Worst regret in impact rate": ".3f",
}
show.table(verdicts.rename(index=names), "Verdicts", formats=formats)

# %% [markdown]
# **Verdicts.** Each rule's verdict across the models, and its worst regret. A *trade-off* has both a gain and a loss
# of at least 2 points of risk or 0.01 of impact rate. Each ± is one Monte Carlo standard error: the uncertainty that
# comes from running a limited number of trials. A rule is *too close to call* if it gains under most models, but its
# largest loss is within two such errors of the size that matters.
#
# We added the verdict "too close to call" **after seeing the results**. The test as first set would call such a rule
# clearly better if its loss fell just under 2 points, and a trade-off if just over. Whatever their verdicts, the two
# rules that fish most both add risk for natural-origin fish.

# %%
larger_regret = decision.regret.apply(max, axis="columns")
expect.less(0.05, larger_regret, "every rule has a large regret in either risk or fishing")
expect.less(0, natural.risk.loc[["2", higher_top]], "the two rules that fish most add risk for natural-origin fish")

# %% [markdown]
# ### High risk
#
# The test does not look at the worst futures separately, so this table does.

# %% tags=["nbval-ignore-output"]
high_risk = results.pivot(HIGH_RISK, rows="rule", columns="model")
show.table(high_risk.rename(index=names), "High risk", formats=".1%")

# %% [markdown]
# **High risk.** The chance that three runs in a row add up to 250 fish or fewer at some time in the next 25 years,
# under each rule and model, from up to 10,000 trials. Each ± is one Monte Carlo standard error.
#
# "Past runs, top 0.25" does not raise high risk. A constant 0.2 raises it under every model, as it never eases off when
# fish are scarce. Under the 2018 rule, depensation adds less than 2 points of risk, but raises high risk by about half.

# %%
total = in_force.pivot(RISK, rows="model")[RISK]
high = in_force.pivot(HIGH_RISK, rows="model")[HIGH_RISK]
extra_high_risk = high_risk.loc["2"] - high_risk.loc["2018"]

expect.between(total["Depensation"] - total["Base case"], 0, 0.02, "depensation adds under 2 points of risk")
expect.between(
    high["Depensation"] - 1.5 * high["Base case"], -0.007, 0.007, "depensation raises high risk by about half"
)
expect.less(0, extra_high_risk, "a constant 0.2 raises high risk under every model")
expect.less(
    high_risk.loc[higher_top] - high_risk.loc["2018"], 0.001, "past runs with a top of 0.25 do not raise high risk"
)

# %% [markdown]
# ### What else a rule changes

# %% tags=["nbval-ignore-output"]
columns = {
    "mean_escapement": ("Mean run (fish)", ",.0f"),
    FISHING: ("Mean impact rate", ".3f"),
    "share_years_below_de_minimis_within_25": ("Years with a cap below 0.1", ".1%"),
    "share_years_closed_within_25": ("Years closed by the rule", ".1%"),
}
effects = pd.DataFrame({heading: base_case.by_rule(metric) for metric, (heading, _) in columns.items()})
show.table(effects.rename(index=names).rename_axis("rule"), "Other effects", formats=dict(columns.values()))

# %% [markdown]
# **Other effects.** Each rule over the next 25 years, in the base case. Years with a cap below 0.1 include the closed
# ones. Closures for the sake of the fall run are not simulated. There were four of those from 2008 to 2024.
#
# "Past runs, top 0.25" leaves a mean run about 5% smaller than the 2018 rule does. That gap is surer than the ±
# suggests, because both rules meet the same futures. A few booms pull up all these means, and a typical run is much
# smaller.

# %%
about_five_percent_less = [0.93 * mean_run["2018"], mean_run[higher_top], 0.97 * mean_run["2018"]]
expect.increasing(about_five_percent_less, "a top of 0.25 on past runs leaves a mean run about 5% smaller")

by_year = base_case.where(rule=2018).table("by_year")
median_run = by_year.query("metric == 'escapement_p50'")["value"].mean()
expect.less(median_run, 0.7 * mean_run["2018"], "a typical run is much smaller than the mean")

# %% [markdown]
# ## The models
#
# Every model starts from the fish that our fit says are alive in 2026. We give the models no weights, and change one
# thing at a time. Several of these changes could come together.
#
# - **Base case.** The outlook on the page about today's stock. It rests on our fit to the record up to 2025, and on the
#   hatchery as it has run since 2014.
# - **Heat after the fry stage.** A hot summer also lowers its brood's survival from fry to age 2. The model is fitted
#   anew with that effect, which was noticed only after looking at the record.
# - **Lasting thiamine deficiency.** A lack of vitamin B1 kills a third of every brood's fry. The fit already includes a
#   few broods that suffered this, so the loss is partly counted twice.
# - **Papers' hatchery.** As in the evaluations of 2012 and 2017, the hatchery takes only natural-origin parents, and at
#   most 50 of each sex.
# - **Depensation.** When fewer females spawn than in any year on record, each leaves fewer fry. With half as many
#   females, each leaves half as many.
# - **Hotter climate.** Three-year droughts make three summers in eight as hot as those of 2014, 2015 and 2021.
# - **2017 parameters.** The values of O'Farrell (2017), taken as certain, replace our fit's. Juvenile survival has a
#   year-to-year correlation of 0.5.

# %% tags=["nbval-ignore-output"]
columns = {
    RISK: ("Moderate or high risk", ".1%"),
    HIGH_RISK: ("High risk", ".1%"),
    NATURAL_RISK: ("Moderate or high risk, natural origin only", ".1%"),
    FISHING: ("Mean impact rate", ".3f"),
    "mean_hatchery_share": ("Hatchery share of the run", ".0%"),
}
levels = pd.DataFrame({heading: in_force.estimates(metric) for metric, (heading, _) in columns.items()}, total.index)
show.table(levels, "The 2018 rule under each model", formats=dict(columns.values()))

# %% [markdown]
# **The 2018 rule under each model.** The chance of each class of risk by population size at some time in the next 25
# years, with the mean impact rate and the hatchery's mean share of the run. The guide of the United States Fish and
# Wildlife Service is that hatchery fish be at most 30% of those spawning in the river. No model here has a genetic cost
# of the hatchery.
#
# The model matters more than the rule. The models differ by more than 20 points of risk, which is more than ending all
# fishing would remove. Natural-origin fish alone are at far more risk under every model. In the base case, hatchery
# fish are more than 30% of the run.

# %%
expect.less(0.2, max(total) - min(total), "the models differ by more than 20 points of risk")
natural_only = in_force.pivot(NATURAL_RISK, rows="model")[NATURAL_RISK]
expect.less(0.1, natural_only - total, "natural-origin fish alone are at far more risk")
hatchery_share = in_force.estimate("mean_hatchery_share", model="Base case")
expect.less(0.3, hatchery_share, "the hatchery's share is above 30% in the base case")

# %% [markdown]
# ## The search
#
# We tried 30 rules, in the base case only. Each has the 2018 rule's cap up to 500 fish. They differ in their top cap
# (0.2 or 0.25), in the number of fish at which they reach it, and in the *signal* that sets the cap. The forecast warns
# of a hot summer in time to act. Past runs reveal poor survival at sea, but only afterwards.

# %%
search_model = current_stock.outlook([2018], min(paired_trials, 2000), fitted=fit, seed=2)
candidates = rule_search.search(search_model, [0.2, 0.25], [2000, 3000, 4500, 6000, 9000], RISK, FISHING)
show.figure(figures.screened(candidates, "risk", "fishing"), "The search")

# %% [markdown]
# **The search.** How each candidate differs from the 2018 rule in its 25-year risk and its mean impact rate, in the
# base case, from up to 2,000 trials. A candidate below and to the right of the dashes did better on both.
#
# We took three candidates to the decision table. Two, one for each top, were at or near the least risk for no less
# fishing. The third fished more for little added risk. The best of many noisy results is partly lucky, so the table
# judges them on other random numbers. A top of 0.25 is the edge of this small search: we tried nothing higher.

# %%
no_less_fishing = candidates.query("fishing >= 0")
no_more_risk = candidates.query("risk <= 0")
by_settings = candidates.set_index(["signal", "top", "top_at"])
change_in_risk, change_in_fishing = by_settings["risk_estimate"], by_settings["fishing_estimate"]

shortfalls_in_risk = [
    change_in_risk["past runs", 0.2, 2000] - min(no_less_fishing.query("top == 0.2")["risk_estimate"]),
    change_in_risk["lower of both", 0.25, 6000] - min(no_less_fishing["risk_estimate"]),
]
shortfall_in_fishing = max(no_more_risk["fishing_estimate"]) - change_in_fishing["past runs", 0.25, 4500]
expect.less(shortfalls_in_risk, risk_matters, "no candidate beats the two safest rules by a size that matters")
expect.less(shortfall_in_fishing, fishing_matters, "no candidate beats the third rule by a size that matters")

# %% [markdown]
# ## Limits
#
# - An impact rate is not catch or days open. Boats fish for the fall run, which often limits the season, and the public
#   data cannot turn a winter-run cap into fall-run catch. So the fleet may not be able to use a higher cap.
# - Rules on the forecast are judged with the forecast method of 2017. With another forecast they could do better or
#   worse.
# - Risk is judged by population size alone, and not by decline, catastrophe or hatchery influence.
#
# ## References
#
# - O'Farrell, M. R. (2017). Sacramento River winter Chinook management strategy evaluation: methods supplement.
#   National Marine Fisheries Service, Santa Cruz.
#
# ## Seed, parameters and versions

# %%
each_model = [run(each.replace(title=name)) for name, each in models.items()]
show.provenance(results, *each_model)
