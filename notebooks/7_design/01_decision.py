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
# # Choosing a rule
#
# What would other harvest rules allow, and what would they do to endangered Sacramento River winter Chinook and to
# the fishery? This page is the second half of a briefing, after [Today's stock](../6_today/01_outlook.ipynb). It
# compares the rules under each model of the stock, and leaves the weighing to the reader.

# %% [markdown] tags=["notebook-only"]
# This notebook is a template. It takes its record, rules and models from the file named in the next cell, and computes
# every year and result from them. Add a rule or a model to that file (see `docs/briefing.md`). To change a sentence or
# a figure, edit its cell here and save. The cells tagged `summary` end the briefing's first page, and those tagged
# `early` follow the author's remarks.

# %% tags=["parameters"]
briefing_file = "../../params/briefing.yml"
trials = 2000

# %% [markdown] tags=["notebook-only"]
# A rule in the list `own_rules` joins *every* briefing that you build from this project. For a function that belongs
# to one briefing, name it in that briefing's file instead. [How to write a rule](../how_to_write_a_rule.ipynb) explains
# both.

# %%
from srwc_lib.winter_chinook import FunctionRule


def small_steps(forecast, last_cap):
    """The cap is the forecast divided by 15,000, up to 0.2, but it moves by no more than 0.05 a year."""
    wanted = min(0.2, forecast / 15_000)
    return min(max(wanted, last_cap - 0.05), last_cap + 0.05)


example = FunctionRule(name="Small steps", function=small_steps)
own_rules = []  # to try the example, make this [example]

# %%
import altair as alt
import pandas as pd

from srwc_lib import design, needs
from srwc_lib.display import charts, show, words
from srwc_lib.winter_chinook.briefing import load_briefing, review

needs("data", "fit")
as_in_the_file = load_briefing(briefing_file, trials)
briefing = as_in_the_file.with_rules(own_rules)
results = briefing.run()
base_case = results.where(model="Base case")

season, period = briefing.coming_season, f"{briefing.years[0]} to {briefing.years[-1]}"
rule_names = pd.Index(briefing.names, name="Rule")
show.size(results, briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% [markdown] tags=["notebook-only"]
# When the stock is at risk, or almost certain to be, the chance of being at risk hardly differs between rules. We then
# compare them by other measures. The first of `risks` is the one that the first page leads with.

# %%
risk_says_little = briefing.main_risk != "p_at_risk_within_25"

if risk_says_little:
    risks = {
        "share_years_at_risk_within_25": "Years at risk",
        "p_high_risk_within_25": "High risk",
        "p_died_out_within_25": "Dying out",
    }
    main_measure = "share of years at risk"
else:
    risks = {
        "p_at_risk_within_25": "Risk",
        "p_high_risk_within_25": "High risk",
        "p_natural_at_risk_within_25": "Natural-origin risk",
    }
    main_measure = "chance of being at risk"
main_risk = list(risks)[0]

fishery = {
    "share_years_closed_with_fish_within_25": "Seasons closed",
    "share_years_below_de_minimis_with_fish_within_25": "Seasons below 0.1",
    "mean_realized_impact_within_25": "Mean impact rate",
    "mean_cap_change_within_25": "Yearly change of the cap",
}

# %% [markdown] tags=["page-only"]
# ## Summary
#
# A rule sets each season's *cap* on the *impact rate*, the share of age-3 fish that fishing kills south of Point Arena.
# The stock is *at risk* when three spawning runs in a row add up to 2,500 fish or fewer, which does not mean extinct.
# The *base case* is our own model of the life cycle, fitted to the stock's record.

# %% tags=["page-only", "nbval-ignore-output"]
by_rule, rates = base_case.by_rule(main_risk), base_case.by_rule("mean_realized_impact_within_25")
in_force = by_rule.pop(briefing.in_force)
with_fishing = [risk for rule, risk in by_rule.items() if rates[rule] > 0]
without_fishing = [risk for rule, risk in by_rule.items() if rates[rule] == 0]

finding = f"Under the rule in force, the base case's {main_measure} from {period} is {words.percent(in_force)}."
if with_fishing:
    finding += f" Under the other rules that allow fishing, it is {words.percents(with_fishing)}."
if without_fishing:
    finding += f" With no fishing at all, it is {words.percents(without_fishing)}."
show.conclusion(finding)

# %% tags=["summary", "nbval-ignore-output"]
changes = 100 * briefing.against_in_force(results, main_risk).drop(briefing.in_force)
already_set = briefing.signals.at[season, "cap"]

table = pd.DataFrame(index=rule_names)
table[f"Cap for {season}"] = briefing.caps.loc[season] if pd.isna(already_set) else already_set
table[risks[main_risk]] = [float(each) for each in base_case.estimates(main_risk)]
if len(changes):
    table["Change (points)"] = changes["Base case"]
if len(changes) and len(briefing.models) > 1:
    ranges = {rule: words.span(f"{min(row):+z.1f}", f"{max(row):+z.1f}") for rule, row in changes.iterrows()}
    table["Change across the models"] = pd.Series(ranges)

if risk_says_little:
    also_shown = ["High risk", "Dying out", "Mean impact rate", "Yearly change of the cap", "Seasons closed"]
else:
    also_shown = ["Mean impact rate", "Yearly change of the cap", "Seasons closed"]
metric_of = {label: metric for metric, label in (risks | fishery).items()}
for label in also_shown:
    table[label] = [float(each) for each in base_case.estimates(metric_of[label])]
if len(briefing.models) > 1:
    closures = results.pivot(metric_of["Seasons closed"], rows="rule", columns="model")
    table["Closed across the models"] = [words.span(f"{min(row):.0%}", f"{max(row):.0%}") for row in closures.values]

caption = f"""The base case from {period} ({briefing.trials:,} trials), with the rule in force first.
    *{risks[main_risk]}* is the {main_measure}. Its change from the rule in force is in percentage points, before
    rounding, and ± is the simulation's noise alone."""
if risk_says_little:
    caption += " *High risk* and *Dying out* are the chances of reaching those states at some time."

coming_caps, its_risks = table[f"Cap for {season}"], table[risks[main_risk]]
if ((coming_caps > coming_caps.iloc[0]) & (its_risks < its_risks.iloc[0])).any():
    caption += " A rule can allow more this season and still be safer, if it fishes less in weak years."
limited = [show.literal(name) for name in briefing.names if briefing.cap_details.at[(season, name), "limited"]]
if limited and pd.isna(already_set):
    caption += f" A limit on change holds the coming cap near the last one for: {'; '.join(limited)}."
if coming_caps.hasnans:
    caption += " The record cannot yet give a cap that has a dash."
formats = dict.fromkeys(table, ".1%")
formats |= {f"Cap for {season}": ".3f", "Change (points)": "+z.1f", "Seasons closed": ".0%"}
formats |= {"Mean impact rate": ".3f", "Yearly change of the cap": ".3f"}
show.table(table, "The rules compared", caption, formats)

# %% [markdown] tags=["notebook-only"]
# The next cell draws the **main figure**. To start its vertical axis at 0, make `zero=True` in the line that begins
# `figure = panel`.


# %% tags=["summary", "nbval-ignore-output"]
def risk_and_rate(cases, names):
    risk, rate = cases.estimates(main_risk), cases.estimates("mean_realized_impact_within_25")
    return pd.DataFrame({"Rule": names, "Risk": map(float, risk), "Impact rate": map(float, rate)})


constant_caps = [0, 0.05, 0.1, 0.15, 0.2, 0.25]
constants = risk_and_rate(briefing.constant_caps(constant_caps), [f"Constant cap of {cap}" for cap in constant_caps])
rules = risk_and_rate(base_case, briefing.names)

key = alt.Legend(orient="bottom", title=None, labelLimit=0, columns=max(1, 90 // (rule_names.str.len().max() + 4)))
each_rule = {"scale": alt.Scale(domain=briefing.names), "legend": key}


def panel(shown, also_in_view, title, width, zero):
    in_view = pd.concat([shown, also_in_view])
    rates = [max(in_view["Impact rate"].min() - 0.002, 0), in_view["Impact rate"].max() + 0.002]
    shares = [max(in_view["Risk"].min() - 0.005, 0), min(in_view["Risk"].max() + 0.005, 1)]
    x = charts.x_axis("Impact rate", "Mean impact rate", domain=rates, nice=False).axis(format=".3~f", tickCount=4)
    y = charts.y_axis("Risk", main_measure.capitalize(), ".1~%", domain=shares, nice=False, zero=zero)
    line = alt.Chart(constants).mark_line(color=charts.GREY, clip=True)
    marks = alt.Chart(shown).mark_point(size=90, strokeWidth=2, opacity=1)
    marks = marks.encode(alt.Color("Rule:N", **each_rule), alt.Shape("Rule:N", **each_rule))
    return (line + marks).encode(x, y).properties(title=title, width=width, height=165)


# Rules that fish about as much as the rule in force may differ by a point or less, so they get a close-up.
near = rules[(rules["Impact rate"] - rules["Impact rate"][0]).abs() < 0.04]
figure = panel(rules, constants, f"All the rules, {period}", width=270 if len(near) > 1 else 560, zero=False)
if len(near) > 1:
    figure |= panel(near, None, "Close up, on narrower scales", width=270, zero=False)
show.figure(figure, "Risk against fishing")

# %% [markdown] tags=["summary"]
# **Risk against fishing.** Each rule's risk to winter Chinook in the base case. The grey line is for caps of 0 to 0.25
# that are the same every year. A rule below it is safer at the same mean impact rate.
#
# These figures come from our own model, and are not an official assessment. The section *The rules* defines each
# rule, and *For the reviewer* says what the model leaves out.

# %% [markdown] tags=["early"]
# ## The next five seasons
#
# A *trial* is one simulated future. Where the record already has what a rule needs, every trial gives a season the same
# cap. Later caps depend on fish that nobody has counted yet. The tables give our *base case*, the model as it was
# fitted to the record. The command `srwc briefing` writes every model's figures to a file, `seasons.csv`.

# %% tags=["early", "nbval-ignore-output"]
next_five = [year for year in briefing.years if season <= year < season + 5]
by_season = briefing.seasons(results).query("year in @next_five")


def each_season(metric):
    """The base case's values, with a row for each rule and a column for each season."""
    rows = by_season.query("model == 'Base case' and metric == @metric")
    return rows.pivot(index="rule", columns="year", values="value").reindex(rule_names)


def likely(quantity, as_text):
    """The median, with the 10th to the 90th percentile in brackets unless they are the same."""
    low, median, high = (each_season(f"{quantity}_p{level}").map(as_text) for level in (10, 50, 90))
    to = "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}"
    return median.where(low == high, median + " (" + low + to + high + ")")


likely_caps = likely("cap", lambda cap: f"{cap:.3f}")
if pd.isna(already_set):  # the trials make up what the record lacks, and may all agree on a cap that is not known
    not_known = briefing.caps.loc[season].isna().to_numpy()
    likely_caps.loc[not_known, season] = "Not yet known; simulated as " + likely_caps.loc[not_known, season]
show.table(likely_caps, "Likely caps")

for metric, label in [("p_closed_with_fish", "Closures"), ("p_below_de_minimis_with_fish", "Caps below 0.1")]:
    chances = each_season(metric)
    if len(briefing.models) > 1:
        chances["Worst season in any model"] = by_season.query("metric == @metric").groupby("rule")["value"].max()
    show.table(chances, label, formats=words.chance)

show.table(likely("escapement", words.about), "Likely runs")

# %% [markdown] tags=["early"]
# **Likely caps.** The median cap on the impact rate of winter Chinook in each season. The brackets hold four trials in
# five, and are left out where those all have the same cap.
#
# **Closures.** The chance that each rule closes the season for the sake of winter Chinook. Trials in which the stock
# has died out do not count, since a closure then protects nothing. Closures for other stocks are not simulated.
#
# **Caps below 0.1.** The chance of a cap below 0.1, closures included. A cap of 0.1 is the *de minimis* rate, which
# leaves the fleet some access to other stocks.
#
# **Likely runs.** The median run of winter Chinook, in fish. The brackets hold four trials in five. A season's fishing
# first shows in the run of the next year.
#
# A season's *forecast* is of the age-3 fish that would return if nobody fished. They spawn in the year after the
# season. The forecast sets the cap of a rule that looks at it. It does not change our fit, so the simulated fish follow
# our own estimate of them.

# %% tags=["early", "nbval-ignore-output"]
ahead = briefing.signals.loc[briefing.years[0] :].join(briefing.fit.cohorts.set_index("year")).dropna(subset="forecast")

if ahead.empty:
    show.say("The record has no forecast yet for any of these seasons, so each trial makes its own.")
else:
    beside = {
        "Forecast (fish)": ahead["forecast"],
        "Whose forecast": ahead["is_official"].map({True: "Official", False: "Ours, from the counted fry"}),
        "Our fit's median (fish)": ahead["median"],
        "Its 5th percentile": ahead["p05"],
        "Its 95th percentile": ahead["p95"],
    }
    caption = """The forecast of age-3 winter Chinook that sets each coming cap, beside our fit's estimate of the same
        fish. Where our median is above the forecast, the simulations have more fish than the cap assumes."""
    show.table(pd.DataFrame(beside).rename_axis("Season"), "Forecast and fit", caption, ",.0f")

# %% [markdown]
# ## Caps by season
#
# This section applies each rule to the real runs and forecasts before each season. The next section defines the rules.
# The table leaves out a rule's effect on later runs: another rule would have left other runs, and so other caps.
#
# A season's cap can use the runs up to the year before. It can use the official forecast, where the record has one.
# Otherwise we make our own from the fry and the hatchery release of two years before, by the method of O'Farrell
# (2017). A rule that remembers earlier caps is replayed on its own caps. In the first simulated season it starts again
# from the last real cap, as the trials do.

# %%
caps = briefing.caps.add_suffix(" (cap)")
caps.insert(0, "Cap really set", briefing.signals["cap"])
show.table(caps.rename_axis("Season"), "Caps by season", formats=".3f")

unknown = briefing.cap_details.query("cap.isna()").reset_index()
if len(unknown):
    gaps = unknown.groupby(["source", "rule"], sort=False)["season"].agg(words.years).reset_index()
    gaps = gaps.groupby(["season", "source"], sort=False)["rule"].agg("; ".join).reset_index()
    gaps = gaps.set_axis(["Seasons", "Why there is no cap", "Rules"], axis="columns")
    show.table(gaps, "Unknown caps", "The reason for each dash under a rule in the table above.")

# %% [markdown]
# **Caps by season.** The cap on the impact rate of winter Chinook that each rule would have allowed, beside the cap
# that was really set, whose sources are under *For the reviewer*. The real caps followed the rule of their day, and
# the last row is the coming season. A dash marks a
# value that is not on record, or that cannot be worked out.

# %%
signals = briefing.signals.rename_axis("Season")
whose = signals["is_official"].map({True: "Official", False: "Ours"})
known = {
    "Forecast (fish)": signals["forecast"],
    "Whose forecast": whose.where(signals["forecast"].notna()),
    "Last run (fish)": signals["last_run"],
    "Geometric mean of three runs (fish)": signals["mean_run"],
    "Real impact rate": signals["impact_rate"],
}
if any("last_degree_days" in arguments for arguments in briefing.definitions["arguments"]):
    summers = briefing.record.set_index("year")["degree_days"]
    known["Last summer's heat (degree days)"] = summers.reindex(signals.index - 1).set_axis(signals.index)
show.table(pd.DataFrame(known), "What was known", formats=dict.fromkeys(known, ",.0f") | {"Real impact rate": ".3f"})

# %% [markdown]
# **What was known.** The forecast and the past runs of winter Chinook before each season, and the impact rate that the
# season really had. A season can overshoot its cap. It can also fall far short, as when it is closed for the sake of
# another stock. The runs are today's figures, which may have been revised since a cap was set.
#
# ## The rules
#
# ### Their definitions

# %%
ARGUMENTS = {
    "forecast": "the forecast",
    "spawners": "the geometric mean of the last 3 runs",
    "estimates": "the past runs",
    "last_cap": "the last cap",
    "caps": "the earlier caps",
    "last_degree_days": "last summer's heat",
    "calendar_year": "the year",
    "year_number": "the number of the simulated year",
}


def set_from(rule):
    runs = "the last run" if rule.window == 1 else f"the geometric mean of the last {rule.window} runs"
    if rule.arguments:
        return words.joined(ARGUMENTS[name] for name in rule.arguments)
    lower = f"the lower of the forecast and {runs}"
    return {"forecast": "the forecast", "spawners": runs, "lower": lower, "none": "nothing"}[rule.signal]


def its_cap(rule):
    if not rule.points:
        return rule.docstring or "A Python function, which has no docstring to describe it"
    if rule.signal == "none":
        text = f"{rule.points[0][1]:g} at any number of fish"
    else:
        text = "; ".join(f"{cap:g} at {fish:,.0f} fish" for fish, cap in rule.points)
    return (
        text if pd.isna(rule.max_change) else f"{text}. It moves towards that by at most {rule.max_change:g} a season"
    )


def its_ceiling(rule):
    if rule.max_realized == "rising":
        return "0.35, or 1.75 times a cap above 0.2"
    return "None" if pd.isna(rule.max_realized) else f"{rule.max_realized:g}"


definitions = pd.DataFrame(
    [(set_from(rule).capitalize(), its_cap(rule), its_ceiling(rule)) for rule in briefing.definitions.itertuples()],
    rule_names,
    ["Set from", "Its cap", "Highest rate that a season can have"],
)
show.table(definitions, "Definitions")

# %% [markdown]
# **Definitions.** Each rule's cap on the impact rate of winter Chinook. It follows straight lines between the points
# given, and is level beyond them. Two caps at one number of fish make a step. A simulated season's impact rate scatters
# about its cap, as real ones do. The last column is a ceiling on that scatter.

# %%
if added_here := [show.literal(name) for name in briefing.names if name not in as_in_the_file.names]:
    show.say(f"""
        These rules are in the author's notebook and not in the briefing's file, so a reviewer who builds again from
        that file will not get them: {"; ".join(added_here)}.
    """)

# %%
curves = briefing.curves.set_axis(["Rule", "Fish", "Cap"], axis="columns")
caption = (
    "The cap on the impact rate of winter Chinook that each rule sets, against the number of fish that it looks at."
)
if limited := [show.literal(name) for name in briefing.definitions.dropna(subset="max_change").index]:
    caption += f" Under these rules the cap moves towards its curve by a limited step a year: {'; '.join(limited)}."
if undrawn := [show.literal(name) for name in briefing.names if name not in set(curves["Rule"])]:
    caption += f" These rules have no curve, because their cap also depends on something else: {'; '.join(undrawn)}."

if len(curves):
    drawn = alt.Legend(**key.to_dict(), values=curves["Rule"].unique().tolist(), symbolSize=700)
    lines = alt.Chart(curves, height=200).mark_line(strokeWidth=2.5)
    lines = lines.encode(
        charts.x_axis("Fish", "The forecast or the past runs, as the rule's definition says (fish)", nice=False),
        charts.y_axis("Cap", "Cap on the impact rate", ".2~f"),
        alt.Color("Rule:N", scale=each_rule["scale"], legend=drawn),
        alt.StrokeDash("Rule:N", scale=each_rule["scale"], legend=drawn),
    )
    show.figure(lines, "The rules", caption)

# %% [markdown]
# ### What each does to the stock
#
# Every rule meets the same good and bad years, so a difference between two rules is surer than either figure alone. A
# rule can lower one risk and raise another, so we give three, each under every model.

# %% tags=["nbval-ignore-output"]
in_points = {label: 100 * briefing.against_in_force(results, metric).map(float) for metric, label in risks.items()}
moves = pd.concat(in_points).stack().rename_axis(["Measure", "Rule", "Model"]).reset_index(name="Change")
moves = moves[moves["Rule"] != briefing.in_force]

if len(moves):
    plot = alt.Chart(moves, width=340).encode(
        charts.x_axis("Change", "Change from the rule in force (percentage points)", "+~f", padding=10),
        alt.Y("Rule:N", sort=None, title=None).axis(grid=True, labelLimit=0),
    )
    dots = alt.layer(
        plot.mark_rule(color=charts.GREY).encode(x=alt.datum(0), y=alt.value(0), y2=alt.value("height")),
        plot.mark_circle(size=40, opacity=0.4),
        plot.transform_filter("datum.Model == 'Base case'").mark_point(shape="diamond", size=130, color=charts.INK),
    )
    caption = """How far each rule moves three risks to winter Chinook from their values under the rule in force. A dot
        is a model, and a diamond marks the base case. To the left of zero is safer."""
    show.figure(
        dots.facet(alt.Facet("Measure:N", sort=list(in_points), title=None), columns=1), "Changes in risk", caption
    )

# %% tags=["nbval-ignore-output"]
meanings = {
    "Risk": "The chance that three runs of winter Chinook in a row add up to 2,500 fish or fewer at some time",
    "High risk": "The chance that three runs of winter Chinook in a row add up to 250 fish or fewer at some time",
    "Natural-origin risk": "The chance that winter Chinook are at risk at some time, if hatchery fish are not counted,",
    "Years at risk": "The share of years in which the last three runs of winter Chinook add up to 2,500 fish or fewer",
    "Dying out": "The chance that three runs of winter Chinook in a row have no fish at some time",
    "Seasons closed": "Of the seasons in which winter Chinook have not died out, the share with a cap of 0",
    "Seasons below 0.1": "Of the seasons in which winter Chinook have not died out, the share with a cap below 0.1",
    "Mean impact rate": "The mean share of age-3 winter Chinook that fishing kills",
    "Yearly change of the cap": "The mean size of the step, up or down, from one season's cap to the next",
}


def compare(metric, label):
    """One measure in the base case, and its change from the rule in force across the models."""
    is_a_rate = label in ("Mean impact rate", "Yearly change of the cap")
    scale, unit = (1, "") if is_a_rate else (100, " (percentage points)")
    changes = scale * briefing.against_in_force(results, metric).drop(briefing.in_force)

    table = pd.DataFrame({f"{label} in the base case": base_case.estimates(metric)}, rule_names)
    if len(changes):
        table[f"Change in the base case{unit}"] = changes["Base case"]
    if len(changes) and len(briefing.models) > 1:
        table[f"Lowest change in any model{unit}"] = changes.apply(min, axis="columns")
        table[f"Highest change in any model{unit}"] = changes.apply(max, axis="columns")

    formats = dict.fromkeys(table, "+z.3f" if is_a_rate else "+z.1f")
    formats[f"{label} in the base case"] = ".3f" if is_a_rate else ".1%"
    caption = f"{meanings[label]} from {period}, and each rule's change from the rule in force."
    show.table(table, label, caption, formats)


for metric, label in risks.items():
    compare(metric, label)

# %% [markdown]
# In these tables, any ± is one Monte Carlo standard error, which covers only the simulation's own noise. A change of
# less than twice its ± may be that noise. Each change is worked out before rounding.

# %% tags=["nbval-ignore-output"]
in_each_model = results.pivot(main_risk, rows="model", columns="rule").add_suffix(" (risk)")
caption = f"The {main_measure} for winter Chinook from {period}, under each rule and each model."
show.table(in_each_model, "Risk in each model", caption, ".1%")

# %% [markdown]
# ### What each does to the fishery
#
# The impact rate counts the deaths of winter Chinook, and is not catch or days open. Boats fish for the fall run, which
# often limits the season. So the fleet may be unable to use a cap above 0.2, and a rule's good years may not make up
# for its closed ones.

# %% tags=["nbval-ignore-output"]
high_caps = briefing.seasons(results).query("metric == 'cap_p90' and value > 0.2 and year > @season")
if names := [show.literal(name) for name in briefing.names if name in set(high_caps["rule"])]:
    show.say(f"These rules can allow a cap above 0.2: {'; '.join(names)}.")

without_fish = base_case.estimate("share_years_died_out_within_25", rule=briefing.in_force)
if without_fish > 0.005:
    show.say(f"""
        Under the rule in force, the stock has died out in {words.percent(without_fish)} of the base case's seasons. The
        first two tables leave those seasons out, since a closure then protects nothing.
    """)

for metric, label in fishery.items():
    compare(metric, label)

# %% tags=["screen-only"]
show.figure(design.explorer(results, risks | fishery, colours=each_rule["scale"]), "Explorer")

# %% [markdown] tags=["screen-only"]
# **Explorer.** Any two results side by side. Choose a model, the two results and the rules. The line on a bar spans two
# Monte Carlo standard errors each way.

# %% [markdown]
# ### Had each rule applied
#
# We replay the record's own years, and change only the fishing. Each brood keeps the survival that the fit gives it,
# and the hatchery releases what it really did. Each rule sees the runs and the forecasts that it would itself have
# brought about. The fleet takes exactly the cap, even in a season that was really closed for another stock. So compare
# the rules with one another: even the rule in force can fish harder here than the real fleet did.

# %% tags=["nbval-ignore-output"]
replayed = review.replay(briefing)
past_runs = replayed.pivot(index="year", columns="rule", values="median")[replayed["rule"].unique()]
past = f"{past_runs.index[0]} to {past_runs.index[-1]}"

mean_run, lowest_total = past_runs.mean(), past_runs.rolling(3).sum().min()
table = {
    "Mean run (fish)": mean_run,
    "Change from the real runs": mean_run / mean_run["As it was"] - 1,
    "Lowest total of three runs (fish)": lowest_total,
    "Years at risk": (past_runs.rolling(3).sum() <= 2500).sum(),
}
formats = dict.fromkeys(table, ",.0f") | {"Change from the real runs": "+z.0%"}
caption = f"""The runs of winter Chinook from {past}, as they were and had each rule applied, by the base case's middle
    estimate for each year. A run that was not counted takes its fitted value. This is one history, so it cannot rank
    the rules
    for the future."""
show.table(pd.DataFrame(table).rename_axis("Fishing"), "Had each rule applied", caption, formats)

if (lowest_total > 2500).all():
    show.say("None of these would have put the stock at risk in those years.")
if left_out := [show.literal(name) for name in briefing.names if name not in past_runs]:
    show.say(f"These rules give no cap for a past season, so they are left out: {'; '.join(left_out)}.")

# %% [markdown] tags=["notebook-only"]
# The last cell hands the results to `srwc briefing`, which writes them as these files.

# %% tags=["notebook-only"]
briefing.attach_tables(results)
briefing.attach("replay.csv", replayed)
