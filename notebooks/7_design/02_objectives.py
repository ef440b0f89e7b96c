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
# This notebook is a template, like [the comparison of rules](01_decision.ipynb) before it. It judges the file's `rules`
# and `candidates` by its `objectives`. A briefing whose file has no objectives leaves this notebook out. Screening 32
# candidates under twelve models takes under a minute, and is then saved.

# %% tags=["parameters"]
briefing_file = "../../params/briefing.yml"
trials = 2000

# %%
import altair as alt
import pandas as pd

from srwc_lib import needs, needs_key
from srwc_lib.design.measures import is_a_share
from srwc_lib.display import charts, show, words
from srwc_lib.winter_chinook.briefing import load_briefing, review

needs("data", "fit")
needs_key(briefing_file, "objectives")
briefing = load_briefing(briefing_file, trials)
screening = review.screen(briefing)
rules, judged = screening.rules, screening.judged

period = f"{briefing.years[0]} to {briefing.years[-1]}"
risk_says_little = briefing.main_risk != "p_at_risk_within_25"
main_measure = "share of years at risk" if risk_says_little else "chance of being at risk"
show.size(briefing.what_if(), briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% [markdown]
# ## Which rules meet the objectives?

# %% tags=["summary", "nbval-ignore-output"]
passing, undecided = (rules.index[rules["verdict"] == verdict] for verdict in ("met", "too close"))
in_each_model = "under every model" if len(briefing.models) > 1 else "in the base case"

if len(rules) == 1:
    finding = f"The rule in force {'meets' if len(passing) else 'does not clearly meet'} the stated objectives"
else:
    finding = f"Of the {len(rules)} rules that we judged, {len(passing) or 'none'} met all the stated objectives"
finding += f" {in_each_model}"
if len(rules) > 1 and briefing.in_force in passing:
    finding += ", counting the rule in force"
if len(rules) > 1 and len(undecided):
    finding += f". The trials could not decide for {len(undecided)} of the others"
show.say(f"**The objectives.** {finding}.")

# %% [markdown]
# An *objective* is a limit that a rule must keep under every model. The author states the objectives, so to say that a
# rule meets them is no advice to adopt it. A result within two Monte Carlo errors of its limit is *too close* to call,
# since the simulation's own noise could have put it on either side. The objectives are not judged under any stress.

# %% tags=["nbval-ignore-output"]
MEASURES = {  # each with its heading, and its meaning
    "risk": ("Risk", "The chance that three runs in a row add up to 2,500 fish or fewer at some time"),
    "high_risk": ("High risk", "The chance that three runs in a row add up to 250 fish or fewer at some time"),
    "natural_risk": ("Natural-origin risk", "The chance of being at risk at some time, without hatchery fish"),
    "closures": ("Seasons closed", "Of the seasons with fish, the share that the rule closes"),
    "low_caps": ("Seasons below 0.1", "Of the seasons with fish, the share with a cap below 0.1"),
    "cap_change": ("Yearly change of the cap", "The mean step, up or down, from one season's cap to the next"),
    "impact_rate": ("Mean impact rate", "The mean share of age-3 fish that fishing kills"),
}
headings = {name: MEASURES[name][0] if name in MEASURES else name for name in briefing.settings.objectives}


def as_text(name, value):
    if name in ("cap_change", "impact_rate"):
        return f"{value:.3f}"
    if name in MEASURES or is_a_share(name):
        return f"{value:.1%}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def its_limit(name):
    [(bound, limit)] = briefing.settings.objectives[name].items()
    limit = "that of the rule in force" if limit == "in_force" else as_text(name, float(limit))
    return f"{bound.replace('_', ' ').capitalize()} {limit}"


tally = pd.crosstab(judged["objective"], judged["verdict"])
tally = tally.reindex(index=list(headings), columns=["met", "too close", "missed"], fill_value=0)
table = {
    "Objective": list(headings.values()),
    "What it measures": [MEASURES[name][1] if name in MEASURES else "The metric of that name" for name in headings],
    "Limit": [its_limit(name) for name in headings],
    "Rules that meet it": tally["met"].tolist(),
    "Too close": tally["too close"].tolist(),
    "Rules that miss it": tally["missed"].tolist(),
}
caption = f"What a rule for winter Chinook must do from {period} {in_each_model}, and how many rules do it."
caption += " A rule can miss several limits."
show.table(pd.DataFrame(table), "The limits", caption)

# %% tags=["nbval-ignore-output"]
if most := tally["missed"].max():
    hardest = [f"“{show.literal(headings[name])}”" for name in tally.index[tally["missed"] == most]]
    which = "The objective that stops the most rules is" if len(hardest) == 1 else "The most rules are stopped by"
    show.say(f"{which} {words.joined(hardest)}, with {most} of the {len(rules)}{' each' if len(hardest) > 1 else ''}.")

standing = {"met": "meets them all", "too close": "is too close to call", "missed": "does not meet them all"}
show.say(f"The rule in force ({show.literal(briefing.in_force)}) {standing[rules.at[briefing.in_force, 'verdict']]}.")
if any("in_force" in limit.values() for limit in briefing.settings.objectives.values()):
    show.say("Where that rule is itself the limit, it meets the limit by definition.")

if risk_says_little and "risk" in headings:
    show.say("""
        **The objective on risk says little here,** because the stock is all but certain to be at risk under any rule.
        An objective on `share_years_at_risk_within_25` or on `high_risk` can tell the rules apart.
    """)

# %% [markdown]
# ### The short list
#
# A *candidate* is a rule from the family that the file asks us to screen. Its name gives the signal that it looks at,
# and its cap at two numbers of fish. The cap follows a straight line between those, and is level beyond them. *Three
# runs* is their geometric mean, and *Lower signal* is the lower of the forecast and the last run.

# %% tags=["nbval-ignore-output"]
only_searched = rules.index[rules["is_candidate"]].difference(screening.short_list.index)
notes = dict.fromkeys(only_searched, " (from the search alone, and not judged again)")
unbeaten = [show.literal(name) + notes.get(name, "") for name in screening.unbeaten]
if not unbeaten:
    show.say("No rule clearly meets every objective, so there is no short list.")
else:
    these = "this one" if len(unbeaten) == 1 else "these, which run from the safest to the one that fishes most"
    show.say(f"""
        One rule *beats* another if, in the base case, it has no greater {main_measure} and fishes no less. Of the rules
        that meet the objectives, none beats {these}. The search's noise may have decided between near twins.
    """)
    show.say("\n".join(f"- {name}" for name in unbeaten))

# %% tags=["nbval-ignore-output"]
verdicts = {"met": "Meets them all", "too close": "Too close to call", "missed": "Misses one or more"}
again = screening.short_list


def its_standing(name):
    worst = rules.at[name, "verdict"]
    which = judged.query("rule == @name and verdict == @worst")["objective"].map(headings)
    return "Meets them all" if worst == "met" else f"{worst.capitalize()}: {'; '.join(which)}"


if len(again):
    table = {
        f"Change in the {main_measure} (points)": 100 * again["risk"],
        "Change in the mean impact rate": again["impact_rate"],
        "The objectives, under every model": [its_standing(name) for name in again.index],
    }
    caption = f"""The most promising candidates that are not yet among the file's rules, judged again on
    {briefing.trials:,} fresh trials, because the best of
        many noisy results is partly lucky. Each change is from the rule in force, in the base case. Each ± is one
        Monte Carlo standard error."""
    formats = dict(zip(table, ["+z.1f", "+z.3f"], strict=False))
    show.table(pd.DataFrame(table).rename_axis("Candidate"), "Judged again", caption, formats)

if lines := rules.loc[again.index[again["verdict"] == "met"], "line"].tolist():
    show.say("To compare and stress the candidates that meet them all, add these lines under `rules` in the file.")
    show.say("\n".join(["```yaml", *lines, "```"]))

# %% [markdown]
# ### Every rule

# %% tags=["nbval-ignore-output"]
points = rules.assign(verdict=rules["verdict"].map(verdicts)).reset_index()
points = points.rename(columns={"rule": "Rule", "risk": "Risk", "impact_rate": "Impact rate", "verdict": "Objectives"})
points = points[["Rule", "Risk", "Impact rate", "Objectives"]]

order = list(verdicts.values())
key = alt.Legend(orient="bottom", title="The objectives")
plot = alt.Chart(points, width=520, height=230).encode(
    charts.x_axis("Impact rate", "Mean impact rate", ".2~f", zero=False, padding=20),
    charts.y_axis("Risk", main_measure.capitalize(), ".1~%", zero=False, padding=15),
)
marks = plot.mark_point(size=80, filled=True, opacity=0.9).encode(
    alt.Color("Objectives:N", legend=key).scale(domain=order, range=[charts.BLUE, charts.ORANGE, charts.GREY]),
    alt.Shape("Objectives:N", legend=key).scale(domain=order, range=["circle", "triangle-up", "cross"]),
    tooltip=["Rule:N", alt.Tooltip("Risk:Q", format=".1%"), alt.Tooltip("Impact rate:Q", format=".3f")],
)
ring = alt.Chart(points.head(1)).mark_point(size=300, color=charts.INK).encode(x="Impact rate:Q", y="Risk:Q")
caption = f"""Each rule's risk to winter Chinook from {period} against its fishing, in the base case and on the same
    {rules["trials"].min():,} trials, so its risk can differ by a point or two from that of other tables. A ring marks
    the rule in force. Lower and further right is better, but a rule
    there can still miss an objective, or miss one under another model."""
show.figure(marks + ring, "Rules and objectives", caption)

# %% tags=["nbval-ignore-output"]
SIGNS = {"met": "", "too close": " (too close)", "missed": " (missed)"}


def cell(row):
    """A limit that follows the rule in force differs from model to model, so the cell gives the gap."""
    if "in_force" not in briefing.settings.objectives[row.objective].values():
        return as_text(row.objective, row.value) + SIGNS[row.verdict]
    if row.rule == briefing.in_force:
        return "The benchmark"
    gap = as_text(row.objective, abs(row.value - row.limit)).replace("%", " points")
    return ("−" if row.value < row.limit else "+" if row.value > row.limit else "") + gap + SIGNS[row.verdict]


cells = judged.assign(cell=[cell(row) for row in judged.itertuples()])
table = cells.pivot(index="rule", columns="objective", values="cell")[list(headings)].rename(columns=headings)
table["Meets them all"] = rules["verdict"].map({"met": "Yes", "too close": "Too close", "missed": "No"})
table["Trials"] = rules["trials"]
passing_first = rules["verdict"].map(list(verdicts).index).sort_values(kind="stable").index
caption = """Each rule's result for winter Chinook in the model that is least favourable to it.
    Where the limit is the rule in force, a cell gives the change from that rule. An unmarked cell meets
    its limit."""
show.table(table.loc[passing_first].rename_axis("Rule"), "Rules by objectives", caption)

# %% tags=["notebook-only"]
briefing.attach("objectives.csv", judged)
