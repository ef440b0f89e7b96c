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
# # Design your own rule
#
# Is there a rule with no more risk than the 2018 rule, no less fishing, and hardly any closures? This page
# searches for one, and is then a workbench for your own. Every new rule here is an illustration, not a proposal.

# %% tags=["parameters"]
trials = 500

# %%
import numpy as np
import pandas as pd

from srwc_lib import define, design, run
from srwc_lib.display import show
from srwc_lib.winter_chinook import FunctionRule, Rule
from srwc_lib.winter_chinook.pages import today

RISK, FISHING, BELOW = "p_size_at_risk", "mean_realized_impact", "share_years_below_de_minimis"


# %%
def ramp(signal, floor, starts, rises_for, top):
    """The cap climbs from `floor` to `top`, on past runs, on the forecast, on their mean or on the weaker of the
    two."""
    fish, caps = [starts, starts + rises_for], [floor, top]
    if signal in ("spawners", "forecast"):
        return Rule(name="ramp", input=signal, points=list(zip(fish, caps, strict=True)), max_realized=0.35)

    def cap(forecast, spawners):
        both = np.sqrt(forecast * spawners) if signal == "mean" else np.minimum(forecast, spawners)
        return np.interp(both, fish, caps)

    return FunctionRule(name="ramp", function=cap, max_realized=0.35, vectorized=True)


shapes = {
    "signal": ["spawners", "forecast", "mean", "weaker"],
    "starts": [0, 500, 1000],
    "rises_for": [500, 1500, 3500],
}
searches = {
    "Low floor": shapes | {"floor": [0.02, 0.05, 0.1], "top": [0.2]},
    "De minimis floor": shapes | {"floor": [0.1], "top": [0.2, 0.25], "starts": [500, 1000, 2000]},
}
if trials:  # a quick look tries a few
    searches = {name: {key: values[::3] for key, values in search.items()} for name, search in searches.items()}
model = {"study": "winter_chinook", "base": "ofarrell2017", "trials": trials}
experiment = define(**model, rules=[2018, "SWR"], parameters={"juvenile_survival_autocorrelation": 0.5})
limit = run(experiment).estimate(RISK, rule=2018).value
options = {"limits": {"share_years_closed": 0.01}, "search_trials": min(experiment.trials, 1500)}
tuned = {name: design.tune(experiment, ramp, search, limit, **options) for name, search in searches.items()}
rules = [2018, "SWR", *(found.rule.replace(name=name) for name, found in tuned.items() if found.rule)]
climates = {"recent": experiment.scenarios[0].parameters.degree_days, "more drought": {"frequency": 1 / 8, "length": 3}}
fresh = run(
    define(**model, rules=rules, seed=4, grid={"juvenile_survival_autocorrelation": [0, 0.5], "degree_days": climates})
)

# %% tags=["nbval-ignore-output"]
fit = today.fitted(today.record()) if today.is_real() else None
tests = {
    f"ρ = {rho}, {climate}": (fresh.where(juvenile_survival_autocorrelation=rho, degree_days=climate), "")
    for rho in (0.5, 0)
    for climate in climates
}
if fit:
    tests["Today's stock, 25 years"] = run(today.outlook(fit, rules, trials, seed=4)), "_within_25"
rows = []
for rule in fresh.rules[2:]:
    for test, (results, horizon) in tests.items():
        metrics = ["p_at_risk" + horizon if horizon else RISK, FISHING + horizon, BELOW + horizon]
        rows.append([rule, test, *(results.estimate(m, rule=rule) - results.estimate(m, rule=2018) for m in metrics)])
gaps = pd.DataFrame(rows, columns=["rule", "test", "risk", "fishing", "below"])
gaps["holds"] = [gap.risk.sign <= 0 <= gap.fishing.sign for gap in gaps.itertuples()]

# %% [markdown]
# ## Findings

# %% tags=["nbval-ignore-output"]
everywhere = [rule for rule, holds in gaps.groupby("rule")["holds"] if holds.all()]
answer = (
    f"The rule called {' and the one called '.join(everywhere)} does" if everywhere else "No rule that we found does"
)
show.conclusion(
    f"{answer} at least as well as the 2018 rule on both risk and mean fishing in all {len(tests)} of our tests."
)
for rule, mine in gaps.groupby("rule", sort=False):
    first, s = mine.iloc[0], tuned[rule].settings
    signal = {"spawners": "past runs", "forecast": "the forecast"}.get(
        s["signal"], f"the {s['signal']} of both signals"
    )
    fails = "; ".join(mine["test"][~mine["holds"]])
    show.say(f"""**{rule}** climbs from {s["floor"]} at {s["starts"]:,} fish to {s["top"]} at
        {s["starts"] + s["rises_for"]:,}, on {signal}. In the scenario of the search it changes risk by
        {show.points(first["risk"], 2)} points and the mean impact rate by {first["fishing"]:+.3f}. The share of years
        below 0.1, the *de minimis* rate that leaves some access to other stocks, changes by
        {100 * first["below"]:+.0f} points.
        {f"It has more risk or less fishing in these tests: {fails}." if fails else ""}""")
unfished = run(experiment.replace(rules=[0])).estimate(RISK)
show.say(f"""For scale, ending all fishing would change risk by {100 * (unfished.value - limit):+.1f} points. A cap of
    a few percent is not counted as a closure, but may be one in practice.""")

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
table = gaps.assign(
    risk=100 * gaps["risk"], below=100 * gaps["below"], holds=gaps["holds"].map({True: "yes", False: "no"})
)
table.columns = ["Rule", "Test", "Risk (points)", "Mean impact rate", "Years below 0.1 (points)", "No worse on either"]
caption = f"""Each rule less the 2018 rule, on a seed that played no part in the search, with one standard error.
    Worse means by two of those.
    {"Risk for today's stock is at any time." if fit else "The test on today's stock needs the data and the fit."}"""
show.table(table, "Confirmation", caption, dict(zip(table.columns[2:5], ["+.2f", "+.4f", "+.1f"], strict=True)))

# %% [markdown]
# ## The search
#
# Past runs show how the ocean has been, though late. The forecast shows a hot summer in time to act, but nothing
# of the ocean. So we try each, and two ways of using both. The first search keeps today's highest cap of 0.2. The
# second never goes below 0.1, and may go above 0.2. Both use the 2017 model with autocorrelated survival (ρ =
# 0.5) and recent temperatures, and look for the most fishing with clearly less risk than the 2018 rule.

# %% jupyter={"source_hidden": true}
for name, found in tuned.items():
    show.say(f"**{name}.** {show.literal(found)}")

# %% jupyter={"source_hidden": true}
low = tuned["Low floor"]
caption = f"""The first search's {low.frontier["candidate"].sum()} candidates, as its quick runs saw them. The line
    joins those that no other beats, dashes are the 2018 rule's risk at full size, and a diamond is the choice."""
show.figure(design.frontier_chart(low), "The frontier", caption)

# %% jupyter={"source_hidden": true}
design.show_scorecard(
    fresh.where(juvenile_survival_autocorrelation=0.5), "The finds", "With ρ = 0.5, on the fresh seed."
)
