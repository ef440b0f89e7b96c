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
# # At the meeting
#
# Try a harvest rule for Sacramento River winter Chinook while the council waits, and answer the usual questions from
# the floor. This notebook takes its record, rules and models from a briefing's file, and needs no network.
#
# **Before the meeting,** name your file in the next cell, and choose *Run → Run All Cells*. The first run fits the
# model, which takes about half a minute. For a projector, choose *View → Appearance → Presentation Mode*.
#
# The answers come from our own model, and are not an official assessment. They equal those of a briefing with the same
# rule, trials and seed. Set `trials = None` to use the file's own number, which is slower.

# %% tags=["parameters"]
briefing_file = "../params/briefing.yml"
trials = 2000

# %%
import re
from dataclasses import replace
from functools import partial
from numbers import Real

import altair as alt
import ipywidgets as widgets
import pandas as pd

from srwc_lib import design, needs, trajectories
from srwc_lib.display import charts, show, words
from srwc_lib.winter_chinook import OFARRELL_2017
from srwc_lib.winter_chinook.briefing import load_briefing, review

needs("data", "fit")
briefing = load_briefing(briefing_file, trials)
models, results = briefing.experiments, briefing.run()
in_force = results.where(rule=briefing.in_force)

season, period = briefing.coming_season, f"{briefing.years[0]} to {briefing.years[-1]}"
next_five = [year for year in briefing.years if season <= year < season + 5]
rule_names = pd.Index(briefing.names, name="Rule")
show.edits(*briefing.public_files, fit=True)

# %% [markdown]
# ## Move a rule
#
# A rule sets each season's *cap* on the *impact rate*, the share of age-3 fish that fishing kills south of Point Arena.
# The stock is *at risk* when three runs in a row add up to 2,500 fish or fewer, and at *high risk* at 250 or fewer.
#
# The rule that you move looks at a *signal*. Its cap is the *floor* at the first break point, and rises to the *top* at
# the second. Below the first, it either stays at the floor or falls in a straight line to 0. A *limit on change* is the
# most that the cap may move in one season, and 0 means that there is none. The next three cells turn those settings
# into an answer.

# %%
SIGNALS = {
    "The forecast": {"input": "forecast"},
    "The last run": {"input": "spawners", "window": 1},
    "The last three runs": {"input": "spawners", "window": 3},
    "The lower of forecast and last run": {"input": "lower", "window": 1},
}
# The briefing may already hold a rule from an earlier meeting, and each rule needs a name of its own.
names = ["From the floor", *(f"From the floor {number}" for number in range(2, 30))]
NEW = next(name for name in names if name.casefold() not in rule_names.str.casefold())


def rule_from(signal, floor, break_points, top, falls_to_zero=False, max_change=0):
    """A rule as a briefing's file gives it."""
    first, second = break_points
    points = [[first, floor], [second, top]]
    rule = {"name": NEW, **SIGNALS[signal], "points": [[0, 0], *points] if falls_to_zero and first else points}
    if max_change:
        rule["max_change"] = max_change
    return rule


def show_yaml(rule):
    keys = ", ".join(f"{key}: {value}" for key, value in rule.items())
    print(f"To put it in the briefing, add this line under rules:\n  - {{{keys}}}")


# %%
RISK, RATE = "p_at_risk_within_25", "mean_realized_impact_within_25"
MEASURES = {
    RISK: "At risk at some time",
    "p_natural_at_risk_within_25": "Natural origin at risk",
    "p_high_risk_within_25": "High risk",
    "share_years_at_risk_within_25": "Years at risk",
    RATE: "Mean impact rate",
    "share_years_closed_with_fish_within_25": "Seasons closed",
    "share_years_below_de_minimis_with_fish_within_25": "Seasons below 0.1",
}


def level(estimate, metric):
    return f"{estimate:.3f}" if metric == RATE else f"{estimate:.1%}"


def change(estimate, metric):
    """Both rules met the same good and bad years, so the error of their difference is small."""
    text = estimate.with_error("+z.3f") if metric == RATE else (100 * estimate).with_error("+z.1f")
    return text.replace(" ", "")  # so that it stays on one line


def coming_caps(of_briefing):
    """Each rule's cap in the coming season. One that is already set holds under every rule."""
    already_set = briefing.signals.at[season, "cap"]
    caps = of_briefing.caps.loc[season]
    return caps if pd.isna(already_set) else pd.Series(already_set, caps.index)


def say_why_no_cap(of_briefing, rules):
    """Explain a coming cap that no rule can change, or that is shown as a dash."""
    if pd.notna(briefing.signals.at[season, "cap"]):
        show.say(f"The cap for {season} is already set, so it is the same under every rule.")
        return
    unknown = of_briefing.cap_details.loc[season].loc[rules].query("cap.isna()")
    for source in unknown["source"].unique():
        show.say(f"A dash marks a cap for {season} that cannot be known yet ({source}).")


def comparison(rule, old, new, model):
    old_cap, *_, new_cap = coming_caps(briefing.with_rules([rule]))
    difference = new_cap - old_cap
    table = {f"Cap for {season}": [old_cap, new_cap, difference if pd.isna(difference) else f"{difference:+z.3f}"]}
    for metric, heading in MEASURES.items():
        before, after = old.estimate(metric), new.estimate(metric)
        table[heading] = [level(before, metric), level(after, metric), change(after - before, metric)]
    rows = pd.Index([briefing.in_force, "This rule", "Change ± error"], name=f"{model}, {period}")
    return pd.DataFrame(table, rows)


# %%
def picture(rule, old, new):
    """The rule's curve and its next five seasons, beside those of the rule in force."""
    curve = briefing.with_rules([rule]).curves.query("rule in [@briefing.in_force, @NEW]")
    curve = curve.replace({"rule": {NEW: "This rule"}})

    each = {briefing.in_force: briefing.seasons(old), "This rule": briefing.seasons(new)}
    ahead = pd.concat(seasons.assign(rule=name) for name, seasons in each.items())
    ahead = ahead[ahead["year"].isin(next_five)].pivot(index=["rule", "year"], columns="metric", values="value")
    ahead = ahead[["cap_p10", "cap_p50", "cap_p90", "p_below_de_minimis"]].reset_index()

    return PANELS.properties(datasets={"curve": curve.to_dict("records"), "ahead": ahead.to_dict("records")})


colour = charts.colour("rule", {briefing.in_force: charts.GREY, "This rule": charts.BLUE})
seasons = alt.Chart(alt.NamedData("ahead"), width=195, height=130)
seasons = seasons.encode(alt.X("year:O", title="Season"), alt.XOffset("rule:N", sort=[briefing.in_force]), colour)
PANELS = alt.hconcat(
    alt.Chart(alt.NamedData("curve"), title="The cap that each aims at", width=195, height=130)
    .mark_line(strokeWidth=3)
    .encode(charts.x_axis("fish", "Each rule's own signal (fish)", "~s"), charts.y_axis("cap", "Cap", ".2~f"), colour),
    alt.layer(
        seasons.mark_rule(strokeWidth=2).encode(charts.y_axis("cap_p10", "Cap", ".2~f"), y2="cap_p90:Q"),
        seasons.mark_circle(size=90, opacity=1).encode(y="cap_p50:Q"),
        title="Likely cap, and 4 trials in 5",
    ),
    seasons.mark_bar()
    .encode(charts.y_axis("p_below_de_minimis", "Chance", ".0%", domain={"unionWith": [0, 0.1]}))
    .properties(title="A cap below 0.1"),
)


def move(model, **settings):
    rule = rule_from(**settings)
    old, new = in_force.where(model=model), design.run_models({model: models[model]}, [rule], cache=False)
    show.table(comparison(rule, old, new, model), formats=".3f")
    say_why_no_cap(briefing.with_rules([rule]), [briefing.in_force, NEW])
    show.figure(picture(rule, old, new))
    if settings["top"] < settings["floor"]:
        show.say("**The top is below the floor, so this rule lowers the cap when there are more fish.**")
    show_yaml(rule)


def under_every_model(model, **settings):
    new = design.run_models(models, [rule_from(**settings)], cache=False)
    table = {"This rule's risk": [level(risk, RISK) for risk in new.estimates(RISK)]}
    for metric, heading in MEASURES.items():
        pairs = zip(new.estimates(metric), in_force.estimates(metric), strict=True)
        table[f"Change: {heading.lower()}"] = [change(after - before, metric) for after, before in pairs]
    show.table(pd.DataFrame(table, pd.Index(models, name="Model")))


# %% [markdown]
# Here is one move, with settings that are only an example. A change in a share is in percentage points, and its ± is
# one Monte Carlo standard error, which covers only the simulation's own noise. *Natural origin* leaves hatchery fish
# out.

# %% tags=["nbval-ignore-output"]
example = {"signal": "The forecast", "floor": 0.1, "break_points": (500, 5000), "top": 0.2, "falls_to_zero": True}
move("Base case", **example)

# %% [markdown]
# ### The controls
#
# Run the next two cells to get them. The answer changes when you let go of a slider. You can also type in the box
# beside a slider and press Enter. A box takes 0.125 or 12.5% for a rate, and 2500 or 2,500 for fish.


# %%
def typed_number(text, most):
    """The number that was typed, from 0 to `most`. A limit under 1 is a rate, and any other is of whole fish."""
    text = text.strip().lower().replace("none", "0")
    if most < 1:
        number = round(float(text[:-1]) / 100, 10) if text.endswith("%") else float(text)
    elif re.fullmatch(r"\d+|\d{1,3}(,\d{3})+", text):
        number = int(text.replace(",", ""))
    else:
        raise ValueError(text)
    if not 0 <= number <= most:
        raise ValueError(text)
    return number


def number_control(label, value, most, step):
    """A slider with a box. Gives the two together, and a hidden widget that holds the number in use."""
    in_use = widgets.FloatText(value) if most < 1 else widgets.IntText(value)
    slider = widgets.FloatSlider(value, description=label, max=most, step=step, readout=False, continuous_update=False)
    slider.style.description_width, slider.layout.width = "145px", "305px"
    box = widgets.Text(f"{value:g}", placeholder=label, continuous_update=False, layout={"width": "70px"})

    def use(number):
        in_use.value = round(number, 10)
        slider.value, box.value = in_use.value, f"{in_use.value:.10g}"

    def read_the_box(_):
        try:
            use(typed_number(box.value, most))
            refusal.value = ""
        except ValueError:
            use(in_use.value)
            refusal.value = f"{label} takes a number from 0 to {most:,}, so it is still {box.value}."

    slider.observe(lambda _: use(slider.value), "value")
    box.observe(read_the_box, "value")
    return widgets.HBox([slider, box], layout={"width": "385px"}), in_use


# %% tags=["nbval-skip"]
wide = {"style": {"description_width": "145px"}, "layout": {"width": "380px"}}
refusal = widgets.Label(style={"font_weight": "bold"})
numbers = {
    "floor": number_control("Floor", example["floor"], 0.35, 0.005),
    "top": number_control("Top", example["top"], 0.35, 0.005),
    "first": number_control("First break point", example["break_points"][0], 15_000, 100),
    "second": number_control("Second break point", example["break_points"][1], 15_000, 100),
    "max_change": number_control("Limit on change", 0, 0.2, 0.005),
}
choices = {
    "falls_to_zero": widgets.Checkbox(example["falls_to_zero"], description="Falls to 0 below the first", **wide),
    "signal": widgets.Dropdown(description="Signal", options=list(SIGNALS), value=example["signal"], **wide),
    "model": widgets.Dropdown(description="Model", options=list(models), **wide),
}
controls = {name: in_use for name, (_, in_use) in numbers.items()} | choices
button, every_model = widgets.Button(description="Run all the models", layout={"width": "200px"}), widgets.Output()


def answer(show_answer, first, second, **settings):
    if first > second:
        show.say("**The first break point is above the second, so there is no rule to try.**")
    else:
        show_answer(break_points=(first, second), **settings)


@every_model.capture(clear_output=True)
def run_every_model(_):
    answer(under_every_model, **{name: control.value for name, control in controls.items()})


button.on_click(run_every_model)
for control in controls.values():
    control.observe(lambda _: every_model.clear_output(), "value")  # or it would describe an earlier rule

shown = [*(together for together, _ in numbers.values()), *choices.values(), button, refusal]
in_rows = widgets.Box(shown, layout={"flex_flow": "row wrap"})
widgets.VBox([in_rows, every_model, widgets.interactive_output(partial(answer, move), controls)])

# %% [markdown]
# ## Questions from the floor
#
# Each cell begins with one number. Change it, and press Shift+Enter. The answers are for the *base case*, which is the
# model as it was fitted, unless a table names others. The first cell sets what they share.

# %%
base_case = results.where(model="Base case")


def in_range(name, value, least, most, whole=False):
    """Whether a question can be answered for this number. If not, say what it takes."""
    if isinstance(value, Real) and least <= value <= most and (value == int(value) or not whole):
        return True
    advice = " Write it without a comma." if isinstance(value, tuple) else ""
    show.say(f"**`{name}` takes one {'whole ' if whole else ''}number from {least:g} to {most:.10g}.**{advice}")
    return False


def in_year(metric, year, cases):
    """A metric of one year, for each case in turn."""
    return briefing.seasons(cases).query("metric == @metric and year == @year")["value"].to_numpy()


# %% [markdown]
# ### What does each rule allow if the forecast comes in lower, and what follows?
#
# The forecast sets the cap, and does not change our estimate of the fish at sea. So the table shows only what the other
# cap does. If the fish are really as few as the forecast says, the risk is not the one shown.

# %% tags=["nbval-ignore-output"]
forecast = 1500

if in_range("forecast", forecast, 1, 1_000_000):
    supposed = briefing.supposing(season, forecast=forecast)
    then = design.run_models({"Base case": supposed.experiments["Base case"]}, briefing.rules)
    pairs = zip(then.estimates(RISK), base_case.estimates(RISK), strict=True)
    table = {
        f"Cap for {season}, as briefed": coming_caps(briefing),
        f"Cap at a forecast of {forecast:,}": coming_caps(supposed),
        f"Median run of {season + 1} then": map(words.about, in_year("escapement_p50", season + 1, then)),
        "Risk then": [level(risk, RISK) for risk in then.estimates(RISK)],
        "Change in risk (points)": [change(after - before, RISK) for after, before in pairs],
    }
    say_why_no_cap(supposed, briefing.names)
    if coming_caps(supposed).equals(coming_caps(briefing)):
        show.say(f"**At a forecast of {forecast:,}, every rule has the cap that it has in the briefing.**")
    show.table(pd.DataFrame(table, rule_names), formats=".3f")

# %% [markdown]
# ### What is the chance of a closure, or of a low cap, in each of the next five seasons?
#
# These are the closures that a rule orders for winter Chinook. Those for the sake of other stocks are not simulated.

# %% tags=["nbval-ignore-output"]
low_cap = 0.1

if in_range("low_cap", low_cap, 0, 1):
    paths = trajectories(models["Base case"].replace(rules=list(briefing.rules))).query("year in @next_five")
    for question, happened in [("Closed", paths["cap"] == 0), (f"Cap below {low_cap}", paths["cap"] < low_cap)]:
        chances = happened.groupby([paths["rule"], paths["year"]]).mean().unstack()
        chances = chances.loc[[rule.name for rule in briefing.rules]].set_axis(rule_names.rename(question))
        show.table(chances, formats=words.chance)

# %% [markdown]
# ### What is the chance of recovery?
#
# The table gives two readings, each for one year alone. The stock is *clear of risk* when its last three runs add up to
# more than 2,500 fish. Winship et al. (2012) also counted runs of over 20,000 fish. Neither means that the stock would
# leave the endangered list. Our model can give runs far larger than any that it was fitted to, so it may overstate the
# second.

# %% tags=["nbval-ignore-output"]
years_ahead = 10

if in_range("years_ahead", years_ahead, 1, len(briefing.years), whole=True):
    year = briefing.years[int(years_ahead) - 1]
    table = {}
    for heading, chances in [
        (f"Clear of risk in {year}", 1 - in_year("p_size_at_risk", year, results)),
        (f"A run of over 20,000 in {year}", in_year("p_escapement_over_20000", year, results)),
    ]:
        by_model = chances.reshape(len(models), len(rule_names))
        table[heading] = [words.percent(chance) for chance in by_model[0]]
        table[f"{heading}, across the models"] = [words.percents(each) for each in by_model.T]
    show.table(pd.DataFrame(table, rule_names))

# %% [markdown]
# ### How large a hatchery would hold the risk under a limit?
#
# We give the hatchery the same target in every year, under the rule in force. It takes at most a fifth of the run as
# parents, so in lean years it falls short of any large target. Its fish count towards the 2,500, and the model has no
# genetic cost of a hatchery. So read the natural-origin risk beside the answer.

# %% tags=["nbval-ignore-output"]
risk_limit = 0.10

if in_range("risk_limit", risk_limit, 0.001, 0.999):
    releases = [0, 150_000, 300_000, 600_000, 1_200_000, 2_400_000, 4_800_000, 9_600_000, 30_000_000]
    females = [round(release / OFARRELL_2017.presmolts_per_female) for release in releases]
    cases = [briefing.what_if(broodstock_target=target) for target in females]
    columns = {
        "Risk": RISK,
        "Natural-origin risk": "p_natural_at_risk_within_25",
        "Hatchery share": "mean_hatchery_share",
    }
    table = pd.DataFrame({heading: [case.estimate(metric) for case in cases] for heading, metric in columns.items()})
    table.index = pd.Index([f"{release:,}" for release in releases], name="Pre-smolts aimed at")

    limit = f"{100 * risk_limit:.10g}%"
    enough = table[[(risk_limit - risk).sign > 0 for risk in table["Risk"]]]
    if enough.empty:
        lowest = table.loc[table["Risk"].map(float).idxmin()]
        show.say(f"""**No hatchery that we tried clearly holds the risk under {limit}.** The lowest risk is
            {lowest["Risk"].with_error(".1%")}, with a natural-origin risk of
            {words.percent(lowest["Natural-origin risk"])}.""")
    else:
        smallest = enough.iloc[0]
        show.say(f"""**Of these targets, the smallest that clearly holds the risk under {limit} is
            {smallest.name} pre-smolts.** The largest release on record is {briefing.record["presmolts"].max():,.0f}.
            Hatchery fish would be {smallest["Hatchery share"]:.0%} of the run, and the natural-origin risk would be
            {words.percent(smallest["Natural-origin risk"])}.""")
    show.table(table, formats=".1%")

# %% [markdown]
# ### Which rule of a family fishes most, and still meets the objectives?
#
# The family is some of the rules on the forecast that you can make with the controls. The objectives are those of the
# briefing's file. If it has none, a rule must have no more risk than the rule in force. Each must hold under every
# model. *Fishing* is the base case's mean impact rate, and the fleet may be unable to use a cap above 0.2.
#
# The search tries only the settings in `family`, so a better rule may lie between them or beyond them. Its first run
# takes about twenty seconds.

# %% tags=["nbval-ignore-output"]
highest_top = 0.25

if in_range("highest_top", highest_top, 0.01, 0.35):
    tops, floors = sorted({min(0.2, highest_top), highest_top}), [0, min(0.1, highest_top)]
    family = {"signal": "forecast", "floor": floors, "top": tops, "ramp": [[500, 3000], [1500, 5000]]}
    objectives = briefing.settings.objectives or {briefing.main_risk: {"at_most": "in_force"}}
    screening = review.screen(replace(briefing, rules=briefing.rules[:1]), objectives, family)

    tried = screening.rules.query("is_candidate").sort_values("impact_rate", ascending=False)
    passing = tried.query("verdict == 'met'")
    if passing.empty:
        show.say("**None of these rules clearly meets the objectives.**")
    else:
        best, its_rate = passing.index[0], passing["impact_rate"].iloc[0]
        rate_in_force = screening.rules.at[briefing.in_force, "impact_rate"]
        show.say(f"""**Of those that meet the objectives, “{show.literal(best)}” fishes most.** Its mean impact rate is
            {its_rate:.3f}, against {rate_in_force:.3f} under the rule in force.""")

    def objectives_that_are(verdict):
        found = screening.judged.query("verdict == @verdict").replace({briefing.main_risk: "risk"})
        return found.groupby("rule")["objective"].agg(", ".join).str.replace("_", " ").reindex(tried.index)

    table = {
        "Mean impact rate": tried["impact_rate"],
        "Objectives that it misses": objectives_that_are("missed"),
        "Too close to call": objectives_that_are("too close"),
        "Trials": tried["trials"],
    }
    show.table(pd.DataFrame(table).rename_axis("Rule"), formats={"Mean impact rate": ".3f"})
    if len(passing):
        print(f"To put it in the briefing, add this line under rules:\n{tried.at[best, 'line']}")

# %% [markdown]
# ### What if next summer is as hot as a past one?
#
# The cell starts with the hottest summer on record. That summer's eggs would return as adults three years later. In the
# models with *heat carry-over*, heat also lowers their survival after the fry stage.

# %% tags=["nbval-ignore-output"]
summers = briefing.record.set_index("year")["degree_days"].dropna()
as_hot_as = summers.idxmax() if len(summers) else None  # or type a year

if "temperature_slope" in briefing.fit.uninformed:
    show.say("The record says too little about the effect of heat for us to answer this.")
elif as_hot_as not in summers.index.tolist():
    show.say(f"**`as_hot_as` takes a year whose summer is on record:** {words.years(summers.index)}.")
else:
    hot = briefing.supposing(season, degree_days=summers[as_hot_as]).run(in_force_only=True)
    show.say(
        f"Suppose that {season} has the {summers[as_hot_as]:.0f} degree days of {as_hot_as}, under the rule in force."
    )
    pairs = zip(hot.estimates(RISK), in_force.estimates(RISK), strict=True)
    table = {
        f"Median run of {season + 3}, as briefed": map(words.about, in_year("escapement_p50", season + 3, in_force)),
        "After that summer": map(words.about, in_year("escapement_p50", season + 3, hot)),
        "Risk after that summer": [level(risk, RISK) for risk in hot.estimates(RISK)],
        "Change in risk (points)": [change(after - before, RISK) for after, before in pairs],
    }
    show.table(pd.DataFrame(table, pd.Index(models, name="Model")))

# %% [markdown]
# ## What the model cannot answer
#
# - **Battle Creek as a second population.** The model has one population, in one river. It cannot say how much a second
#   one would lower the risk.
# - **Days open, or catch.** The impact rate counts the deaths of winter Chinook. Boats fish for the fall run, which is
#   not in the model, and the public data cannot turn a cap into days or into catch.
