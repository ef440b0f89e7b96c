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

# %% [markdown] tags=["notebook-only"]
# This notebook is a template, like [the comparison of rules](01_decision.ipynb). It tries the file's `rules` under its
# `stresses`. A briefing whose file has no stresses leaves this notebook out.

# %% tags=["parameters"]
briefing_file = "../../params/briefing.yml"
trials = 2000

# %%
import altair as alt
import pandas as pd

from srwc_lib import design, needs, needs_key
from srwc_lib.display import charts, show, words
from srwc_lib.winter_chinook import Parameters
from srwc_lib.winter_chinook.briefing import load_briefing, review, settings

needs("data", "fit")
needs_key(briefing_file, "stresses")
briefing = load_briefing(briefing_file, trials)
stresses, results = review.stresses(briefing), review.stressed(briefing)

RISK, RATE = briefing.main_risk, "mean_realized_impact_within_25"
main_measure = "chance of being at risk" if RISK == "p_at_risk_within_25" else "share of years at risk"
period = f"{briefing.years[0]} to {briefing.years[-1]}"
show.size(results, briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% [markdown]
# ## Does the order hold under stress?
#
# A *stress* changes only the future of the base case, as with a poorer ocean or a fleet that overshoots. Its size is a
# choice and not a forecast, and the standard sizes are our own. A stress may raise every rule's risk and still leave
# the choice between them as it was. We stress the rules of the first page's table, and no candidates.


# %% tags=["nbval-ignore-output"]
def swaps(cases):
    """Each pair of rules that changes places from the base case, with the cases in which it does."""
    before, found = cases.by_rule(RISK, model="Base case"), {}
    for name in dict.fromkeys(labels["model"] for labels, _ in cases.cases):
        for pair in design.reversals(before, cases.by_rule(RISK, model=name)):
            found.setdefault(pair, []).append(name)
    return found


def as_a_table(found):
    rows = [(safer, riskier, "; ".join(names)) for (safer, riskier), names in found.items()]
    return pd.DataFrame(rows, columns=["Safer with no stress", "Safer under stress", "The stresses"])


changed = swaps(results)
if len(briefing.rules) == 1:
    show.say("The briefing has one rule, so there is no order to change.")
elif not stresses:
    show.say("No stress could be tried.")
elif changed:
    show.say(
        f"**Some rules change places under stress,** judged by the {main_measure}. Any other pair keeps its order."
    )
    caption = "The pairs of rules for winter Chinook that change places, each time by more than two Monte Carlo errors."
    show.table(as_a_table(changed), "Changes of place", caption)
else:
    show.say(f"""
        **These rules keep their order.** Judged by the {main_measure}, no two change places by more than the
        simulation's noise under any stress. A stress can still narrow the gap between two rules, or change which
        fishes more.
    """)

if untried := [each.name for each in settings.stresses(briefing.settings.stresses) if each not in stresses]:
    names = words.joined(f"“{show.literal(name)}”" for name in untried)
    show.say(f"**We left out {names},** because the record says too little about how heat affects eggs.")


# %% tags=["nbval-ignore-output"]
def level_and_changes(metric, level_format, scale, change_format):
    """The base case's value under each rule, and below it each stress's change from that value."""
    levels = results.pivot(metric, rows="model", columns="rule").map(float)
    changes = (scale * (levels - levels.loc["Base case"])).map(lambda change: f"{change:{change_format}}")
    changes = changes.replace(r"^\+(0\.0+)$", r"\1", regex=True)  # what rounds to nothing has no sign
    changes.loc["Base case"] = levels.loc["Base case"].map(lambda level: f"{level:{level_format}}")
    return changes.rename({"Base case": "With no stress"}).rename_axis("Stress")


caption = f"""The first row is each rule's {main_measure} for winter Chinook from {period}. The others give the change
    from that under each stress, in percentage points. A change of under half a point may be the simulation's noise."""
show.table(level_and_changes(RISK, ".1%", 100, "+z.1f"), "Risk under stress", caption)

caption = f"""The first row is each rule's mean impact rate on winter Chinook from {period}. The others give the change
    from that under each stress."""
show.table(level_and_changes(RATE, ".3f", 1, "+z.3f"), "Fishing under stress", caption)


# %%
def in_words(stress):
    changes = [f"The equation {name} is the author's own" for name in stress.equations]
    for name, value in stress.parameters.items():
        meaning = Parameters.model_fields[name].description or name
        joining = " by" if meaning.startswith("Multiplies") else ":"
        changes.append(f"{meaning}{joining} {round(value, 3) if isinstance(value, float) else value}")
    return "; ".join(changes)


if stresses:
    table = pd.DataFrame({"Stress": [each.name for each in stresses], "What it changes": map(in_words, stresses)})
    caption = "What each stress changes in the base case for winter Chinook. A forecast on record stays as it is."
    show.table(table, "The stresses", caption)

# %% [markdown]
# ### As ocean survival falls
#
# Nobody can forecast survival at sea over 25 years. So we run the base case again with survival from fry to age 2 lower
# by 10% to 50% in every year. The forecasts still assume the old survival.

# %% tags=["nbval-ignore-output"]
shares = [0.9, 0.8, 0.7, 0.6, 0.5]
steps = [{"name": f"Survival at {share:.0%}", "parameters": {"survival_multiplier": share}} for share in shares]
falling = review.stressed(briefing, steps)

risks = falling.pivot(RISK, rows="model", columns="rule").map(float).set_axis([1, *shares])
curves = risks.rename_axis("Survival").reset_index().melt("Survival", var_name="Rule", value_name="Risk")
key = alt.Legend(orient="bottom", title=None, labelLimit=0, columns=2, symbolSize=700)
each_rule = {"scale": alt.Scale(domain=briefing.names), "legend": key}
lines = alt.Chart(curves, height=220).mark_line(strokeWidth=2.5)
lines = lines.encode(
    charts.x_axis("Survival", "Survival from fry to age 2, as a share of the fitted", ".0%", domain=[1, 0.5]),
    charts.y_axis("Risk", main_measure.capitalize(), ".0%"),
    alt.Color("Rule:N", **each_rule),
    alt.StrokeDash("Rule:N", **each_rule),
)
caption = f"Each rule's {main_measure} for winter Chinook from {period}, in the base case, as ocean survival falls."
show.figure(lines, "A poorer ocean", caption)

at_the_start, at_a_half = (words.percent(risks.at[share, briefing.in_force]) for share in (1, 0.5))
show.say(f"Under the rule in force, the {main_measure} is {at_the_start} as fitted, and {at_a_half} at half.")
if changed := swaps(falling):
    caption = "The pairs of rules for winter Chinook that change places as ocean survival falls."
    show.table(as_a_table(changed), "Changes of place in a poorer ocean", caption)
elif len(briefing.rules) > 1:
    show.say("No two rules change places on the way, by more than the simulation's noise.")

# %% tags=["notebook-only"]
summary = results.summary.rename(columns={"model": "stress"})
briefing.attach("stresses.csv", summary[["stress", "rule", "metric", "value", "mcse"]])
