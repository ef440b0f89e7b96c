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
# ## How much could any rule gain?

# %% [markdown] tags=["notebook-only"]
# This notebook searches some hundreds of harvest rules for winter Chinook, on the record to 2025. *Risk* is the chance
# that three runs in a row add up to 2,500 fish or fewer at some time by 2050. Previous:
# [what matters most](02_what_matters.ipynb). Next: [the limits and the equations](04_appendix.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
from itertools import product

import altair as alt
import pandas as pd

from srwc_lib import needs, run, trajectories
from srwc_lib.display import charts, expect, show
from srwc_lib.winter_chinook import RULES
from srwc_lib.winter_chinook.briefing import standard_briefing
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.pages import current_stock

needs("data", "fit")
RISK, RATE = "p_at_risk_within_25", "mean_realized_impact_within_25"
briefing = standard_briefing(trials)
show.size(briefing.what_if(), briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)


def base_case(trials, seed, **changes):
    return current_stock.outlook([2018], trials, fitted=briefing.fit, seed=seed, **changes)


# %% [markdown]
# Any rule can lower the risk by fishing less. The harder question is how much risk a rule can remove while it keeps the
# 2018 rule's mean impact rate. It can do that only by moving fishing from the bad years to the good ones.
#
# ### What does the 2018 rule itself gain?
#
# We set it beside a cap that is the same every year, and that gives the same mean impact rate.

# %% tags=["nbval-ignore-output"]
rule_in_force, trial_cap = briefing.what_if(), 0.18
flat_cap = round(trial_cap * float(rule_in_force.estimate(RATE) / briefing.what_if(cap=trial_cap).estimate(RATE)), 3)
cases = {"2018 rule": rule_in_force, f"A flat cap of {flat_cap}": briefing.what_if(cap=flat_cap)}
measures = {"Mean impact rate": RATE, "Risk": RISK, "High risk": "p_high_risk_within_25"}
columns = {heading: [case.estimate(metric) for case in cases.values()] for heading, metric in measures.items()}
flat = pd.DataFrame(columns, pd.Index(cases, name="Rule"))
show.table(flat, "A flat cap", formats={"Mean impact rate": ".3f", "Risk": ".1%", "High risk": ".1%"})

# %% [markdown]
# **A flat cap.** The outlook for winter Chinook to 2050 in the base case. *High risk* means that three runs in a row
# add up to 250 fish or fewer. Each ± is one Monte Carlo standard error.
#
# The flat cap has about the same risk as the 2018 rule, and more high risk. The 2018 rule cuts its cap sharply only
# when very few fish are forecast, and by then the stock is usually at risk already. So our headline measure can hardly
# see what the rule in force does, which is to slow a fall from moderate risk to high.

# %% jupyter={"source_hidden": true} tags=["guards"]
from_a_flat_cap = flat.iloc[1] - flat.iloc[0]
expect.between(from_a_flat_cap["Mean impact rate"], -0.002, 0.002, "the flat cap gives the same mean impact rate")
expect.between(from_a_flat_cap["Risk"], -0.01, 0.01, "the flat cap has about the same risk")
expect.less(0, from_a_flat_cap["High risk"], "the flat cap has more high risk")

# %% [markdown]
# ### The search
#
# Each candidate holds its cap at a *floor* while fish are scarce, and then raises it along a ramp to a *top*. We try
# every combination of these settings in the base case.
#
# - **The signal** is the forecast, the last run, the lower of those two, or the geometric mean of the last three runs.
# - **The floor** is 0 or 0.1, and **the top** is 0.2, 0.25 or 0.35.
# - **The ramp** is one of eight. The earliest runs from no fish to 1,000, and the latest from 4,000 to 8,000.
#
# That is the search with *real signals*, which have the papers' errors. Their 8% error in a count of spawners is about
# half of what our fit assumes, and a briefing's stresses try a far larger one. We then search again with a perfect
# forecast of the age-3 fish, which shows about the most that a better forecast could give. The rules on past runs stay
# in that search, since a manager who had such a forecast could still prefer one of them.
#
# A season's impact rate scatters about its cap, up to a ceiling. That is 0.35 for a cap of up to 0.2, as under the 2018
# rule, and 1.75 times any higher cap. A fixed ceiling would make the fleet fall short of the higher caps.

# %% tags=["show-code"]
signals = {
    "Forecast": {"input": "forecast"},
    "Lower of forecast and last run": {"input": "lower", "window": 1},
    "Last run": {"input": "spawners", "window": 1},
    "Last three runs": {"input": "spawners", "window": 3},
}
floors, tops = [0, 0.1], [0.2, 0.25, 0.35]
ramps = [(0, 1000), (0, 2000), (600, 1200), (1200, 2400), (1800, 3600), (2400, 4000), (2500, 5000), (4000, 8000)]

rows = []
for number, (signal, floor, (start, end), top) in enumerate(product(signals, floors, ramps, tops), 1):
    rule = Rule(name=f"candidate {number}", **signals[signal], points=[[start, floor], [end, top]])
    rows.append({"signal": signal, "floor": floor, "start": start, "end": end, "top": top, "rule": rule})
candidates = pd.DataFrame(rows)

# %% tags=["nbval-skip", "full-size-only"]
MEASURES = {"risk": RISK, "rate": RATE, "closed": "share_years_closed_within_25"}


def measured(model, candidates):
    """The table of candidates, with each rule's risk, mean impact rate and share of seasons closed."""
    results = run(model.replace(rules=candidates["rule"].tolist()))
    return candidates.assign(**{column: results.estimates(metric) for column, metric in MEASURES.items()})


in_force = pd.DataFrame({"rule": [RULES["2018"]]})
search = {"trials": min(briefing.trials, 1500), "seed": 2}
searches = {
    "Real signals": measured(base_case(**search), candidates),
    "Perfect forecast": measured(base_case(**search, forecast_method="perfect"), candidates),
}
in_the_search = measured(base_case(**search), in_force).iloc[0]

# %% tags=["nbval-skip", "full-size-only"]
every_risk = [float(risk) for found in searches.values() for risk in found["risk"]]
y = charts.y_axis("risk", "Chance of being at risk", ".0%", domain=[min(every_risk) - 0.01, max(every_risk) + 0.01])
rate_axis = charts.x_axis("rate", "Mean impact rate", ".2~f", domain=[0, 0.35])
closed_axis = charts.x_axis("closed", "Seasons closed", ".0%", domain=[0, 0.6], padding=10)
colour = charts.colour("top", dict(zip(tops, [charts.BLUE, charts.ORANGE, charts.GREEN], strict=False)), "Highest cap")
tips = ["signal:N", *(f"{name}:Q" for name in ("floor", "start", "end", "top", *MEASURES))]
rule_2018 = alt.Chart(in_the_search[list(MEASURES)].map(float).to_frame().T)


def panel(rules, x, title, **label_position):
    dots = alt.Chart(rules).mark_circle(size=35, opacity=0.75, clip=True).encode(x, y, colour, tooltip=tips)
    mark = rule_2018.mark_point(shape="diamond", filled=True, size=150, color=charts.INK, opacity=1)
    label = rule_2018.mark_text(text="2018 rule", dy=-12, color=charts.INK, fontWeight="bold", **label_position)
    return (dots + mark.encode(x, y) + label.encode(x, y)).properties(title=title, width=300, height=200)


rows = []
for knowledge, found in searches.items():
    every_rule = found.drop(columns="rule").assign(**{name: found[name].map(float).round(4) for name in MEASURES})
    similar = every_rule[(every_rule["rate"] - in_the_search["rate"].value).abs() <= 0.01]
    left = panel(every_rule, rate_axis, f"{knowledge}: every rule", align="right", dx=-6)
    right = panel(similar, closed_axis, f"{knowledge}: about the same impact rate", align="left", dx=6)
    rows.append(alt.hconcat(left, right))
show.figure(alt.vconcat(*rows), "The frontier")

# %% [markdown] tags=["full-size-only"]
# **The frontier.** The chance that winter Chinook are at risk at some time by 2050 under each candidate rule, in the
# base case. These are 1,500 trials of their own, so all the risks may be a point or two from those elsewhere.
# Left: every rule, against its mean impact rate. The lower edge of the cloud is the
# frontier. Right: the rules whose mean impact rate is within 0.01 of the 2018 rule's, against the seasons they close.
#
# For each floor and top, we pick the safest of those rules. A rule gets no credit for simply fishing a little less.
# We adjust its risk by a little over half a point for each 0.01 of difference in the impact rate, which is the effect
# of changing a constant cap. The best of many noisy results is partly lucky, so the table judges the picks on fresh
# random numbers. That noise can also make us pass over a rule that is better by half a point or so.

# %% tags=["nbval-skip", "full-size-only"]
lower, higher = briefing.what_if(cap=0.15), briefing.what_if(cap=0.2)
slope = (higher.estimate(RISK) - lower.estimate(RISK)) / float(higher.estimate(RATE) - lower.estimate(RATE))


def risk_removed(table, reference):
    """In points, after the correction for fishing a little more or less than the reference."""
    extra_fishing = table["rate"] - reference["rate"]
    return 100 * (slope.value * extra_fishing - (table["risk"] - reference["risk"]))


fresh = {"trials": briefing.trials, "seed": 3}
fresh_models = {"Real signals": base_case(**fresh), "Perfect forecast": base_case(**fresh, forecast_method="perfect")}
on_fresh_trials = measured(base_case(**fresh), in_force).iloc[0]
judged = {}
for knowledge, found in searches.items():
    similar = found[(found["rate"].map(float) - in_the_search["rate"].value).abs() <= 0.01]
    score = risk_removed(similar, in_the_search).map(float)
    picks = similar.loc[score.groupby([similar["top"], similar["floor"]]).idxmax()]
    judged[knowledge] = measured(fresh_models[knowledge], picks)
best = pd.concat(judged, names=["knowledge"]).reset_index("knowledge").reset_index(drop=True)
best["removed"] = risk_removed(best, on_fresh_trials)
best["ramp"] = [f"{start:,} to {end:,}" for start, end in zip(best["start"], best["end"], strict=True)]

columns = {
    "knowledge": ("Search", ""),
    "top": ("Top", "g"),
    "floor": ("Floor", "g"),
    "signal": ("Signal", ""),
    "ramp": ("Ramp (fish)", ""),
    "rate": ("Mean impact rate", ".3f"),
    "removed": ("Risk removed (points)", ".1f"),
    "closed": ("Seasons closed", ".0%"),
}
table = best[list(columns)].rename(columns={name: heading for name, (heading, _) in columns.items()})
show.table(table, "The best found", formats=dict(columns.values()))

# %% [markdown] tags=["full-size-only"]
# **The best found.** The safest candidate for each top and floor, in the base case and on fresh trials. The risk
# removed is from that of the 2018 rule with its usual forecast, corrected for any difference in the mean impact rate.
# Each ± is one Monte Carlo standard error.

# %% jupyter={"source_hidden": true} tags=["guards", "nbval-skip", "full-size-only"]
removed = best.set_index(["knowledge", "top", "floor"])["removed"].sort_index()
closed = best.set_index(["knowledge", "top", "floor"])["closed"].sort_index()
real, perfect = removed["Real signals"], removed["Perfect forecast"]

expect.between(slope, 0.45, 0.8, "0.01 of impact rate costs a little over half a point of risk")
expect.between(max(real[0.2]), 0.5, 2.5, "with a top of 0.2 the best rule removes one or two points")
expect.between(real[0.25, 0] - real[0.25, 0.1], -0.5, 1.6, "closures at a top of 0.25 remove up to about a point more")
expect.between(real[0.35, 0], 2.5, 4.9, "with a top of 0.35 the best rule removes three or four points")
expect.between(closed["Real signals", 0.25, 0], 0.08, 0.25, "that rule closes one or two seasons in ten")
expect.between(closed["Real signals", 0.35, 0], 0.25, 0.45, "a top of 0.35 closes three or four seasons in ten")
expect.between(real[[(0.25, 0.1), (0.35, 0.1)]], 1.4, 3.5, "with a floor of 0.1 the higher tops remove two or three")
from_perfection = [max(perfect[top]) - max(real[top]) for top in tops]
expect.less(from_perfection, 3.6, "a perfect forecast adds up to about three points")
expect.between(max(perfect[0.2]) - max(real[0.2]), -0.7, 0.7, "with a top of 0.2 it adds next to nothing")
latest = best["start"] == ramps[-1][0]
expect.that(latest[best["top"] == 0.35].any(), "some of the best rules with a top of 0.35 use the latest ramp")

# %% [markdown]
# - **With the top held at 0.2, no rule that we tried gains much.** The best removes one or two points. The 2018 rule is
#   at or near its top in most seasons, so there is little room to make up for a closure later.
# - **Higher caps can remove two or three points without closing a season,** if the rule has a floor of 0.1. With a top
#   of 0.25, closing one or two seasons in ten removes up to about one point more.
# - **Removing three or four points takes a top of 0.35, and closes three or four seasons in ten.**
# - **A perfect forecast would add next to nothing with a top of 0.2, and up to about three points with 0.35.** In a row
#   it can even come out a little worse. It is typically smaller than the simulated forecast, so other ramps keep the
#   mean impact rate, and our eight may include none that suits it as well.
#
# These are the best rules of a coarse search, not proven optima. Some with a top of 0.35 use the latest ramp that we
# tried, so a later one might do better. The higher tops all count harder fishing in a good year as making up for less
# in a poor one. The fleet may not agree: it fishes for the fall run, and may be unable to use a cap above 0.2. A rule
# that then fishes less would be safer than we show, but would not keep the same fishing.
#
# ### Do the gains hold under the other models?
#
# We take three rules that span this trade-off, and try them under the twelve models. In the base case each fishes about
# as much as the 2018 rule. They are illustrations, and nobody's proposals. The briefing that comes with srwc has the
# same three.

# %% tags=["show-code"]
on_the_lower, on_the_last_run = signals["Lower of forecast and last run"], signals["Last run"]
illustrations = [
    {"name": "Illustration: floor of 0.1", **on_the_lower, "points": [[2200, 0.1], [4400, 0.25]]},
    {"name": "Illustration: top of 0.25", **on_the_last_run, "points": [[1700, 0], [3400, 0.25]]},
    {"name": "Illustration: top of 0.35", **on_the_last_run, "points": [[4000, 0], [8000, 0.35]]},
]
illustrated = briefing.with_rules(illustrations)
results = illustrated.run()

# %%
looks_at = {
    "forecast": "The forecast",
    "spawners": "The last run",
    "lower": "The lower of the forecast and the last run",
}
defined = illustrated.definitions.rename_axis("Rule")
in_words = {
    "Set from": defined["signal"].map(looks_at),
    "Its cap": ["; ".join(f"{cap:g} at {fish:,.0f} fish" for fish, cap in points) for points in defined["points"]],
}
show.table(pd.DataFrame(in_words), "The three rules")

# %% [markdown]
# **The three rules.** The illustrations, below the rule in force. Each cap follows straight lines between the points
# given, and is level beyond them.


# %% tags=["nbval-ignore-output"]
def change_in(metric):
    levels = results.pivot(metric, rows="rule", columns="model")
    return (levels - levels.loc["2018 rule"]).drop("2018 rule")


risk, rate = 100 * change_in(RISK), change_in(RATE)
high_risk = 100 * change_in("p_high_risk_within_25")
natural_risk = 100 * change_in("p_natural_at_risk_within_25")
WORST = "Heat carry-over, thiamine, droughts"

changes = {
    "Change in risk (points)": risk,
    "Change in high risk (points)": high_risk,
    "Change in natural-origin risk (points)": natural_risk,
    "Change in impact rate": rate,
}
models = {"Base case": "Base case", WORST: "Worst model"}
table = pd.DataFrame({name: each[list(models)].rename(columns=models).T.stack() for name, each in changes.items()})
formats = dict.fromkeys(changes, "+z.1f") | {"Change in impact rate": "+z.3f"}
show.table(table.rename_axis(["Model", "Rule"]), "The illustrations", formats=formats)

# %% [markdown]
# **The illustrations.** How each rule differs from the 2018 rule, in the base case and in the worst of the twelve
# models, which has heat carry-over, thiamine deficiency and droughts. A negative change in risk is a gain. High risk
# means that three runs add up to 250 fish or fewer. Natural-origin risk leaves out the hatchery's fish. Each ± is one
# Monte Carlo standard error.
#
# - **In the worst model no rule keeps the stock from being at risk.** Each removes about a point at most. The two rules
#   on the last run still remove three or four points of *high* risk there, partly because they fish less.
# - **Counting all fish, none of the three clearly raises the risk under any model.** But in some of the models with
#   droughts, the rule with a top of 0.35 raises the risk to natural-origin fish by about a point. The rule with a top
#   of 0.25 may raise it a little too.
# - **A top of 0.35 allows very hard fishing.** That rule's impact rate passes 0.35 in about one season in five. No
#   season since 2000 has come near that.
# - **Better counts of spawners would not help.** With no counting error at all, the rule with a top of 0.25 changes its
#   risk by under half a point.

# %% jupyter={"source_hidden": true} tags=["guards"]
on_past_runs = ["Illustration: top of 0.25", "Illustration: top of 0.35"]
usual = base_case(briefing.trials, seed=1).replace(rules=illustrations[1:2])
exact = base_case(briefing.trials, seed=1, spawner_estimate_cv=0).replace(rules=illustrations[1:2])
hardest = trajectories(base_case(1000, seed=1).replace(rules=illustrations[2:]))["realized_impact"]
from_perfect_counts = run(exact).estimate(RISK) - run(usual).estimate(RISK)

in_force = results.pivot(RISK, rows="model", columns="rule")["2018 rule"]
expect.less(in_force.drop(WORST), in_force[WORST], "that model is the worst of the twelve")
expect.between(rate["Base case"], -0.005, 0.005, "each illustration fishes about as much as the 2018 rule")
expect.less(risk, 0.8, "no illustration clearly raises the risk under any model")
expect.between(risk[WORST], -1.6, 0.8, "each rule removes about a point at most in the worst model")
expect.between(high_risk.loc[on_past_runs, WORST], -5, -2.3, "those on the last run cut high risk by three or four")
expect.less(rate.loc[on_past_runs, WORST], 0, "the rules on the last run fish less than the 2018 rule there")
dry = natural_risk.loc[on_past_runs].filter(regex="[Dd]roughts").apply(max, axis="columns")
expect.less(0.3, dry["Illustration: top of 0.35"], "with droughts a top of 0.35 can raise natural-origin risk")
expect.less(dry, 1.7, "neither rule on the last run raises that risk by much more than a point")
expect.between((hardest > 0.35).mean(), 0.16, 0.26, "a top of 0.35 passes that rate in about one season in five")
expect.less(briefing.record["impact_rate"].max(), 0.3, "no season since 2000 has come near 0.35")
expect.between(from_perfect_counts, -0.005, 0.005, "perfect counts change that rule's risk by under half a point")
