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
# ## Results

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the 2012 evaluation of harvest rules for Sacramento River winter Chinook (Winship,
# O'Farrell and Mohr 2012, "the memo"). It gives Figures 4 to 29. The rules are listed in the summary; SWR is the one
# from the Southwest Region of the National Marine Fisheries Service. Previous:
# [the fishery and its management](03_management.ipynb). Next: [the real stock](05_real_stock.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import altair as alt
import pandas as pd

from srwc_lib import load, run
from srwc_lib.display import charts, expect, show
from srwc_lib.display.charts import INK, PALE, labelled, rule_colour, x_axis, y_axis
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.winter_chinook.pages import figures
from srwc_lib.winter_chinook.pages.claims_2012 import featured_settings

experiment = load("../../params/winship2012.yml", trials=trials)
low_rho, high_rho, window = featured_settings(experiment)  # 0, 0.5 and 3 in the memo
results = run(experiment)
show.edits()
show.basis(results)

independent = results.where(juvenile_survival_autocorrelation=low_rho)
autocorrelated = results.where(juvenile_survival_autocorrelation=high_rho)

# %% [markdown]
# The figures come in pairs. In the first, juvenile survival is independent from year to year (ρ = 0), and in the
# second it is autocorrelated (ρ = 0.5). The two may have different scales. Most have a panel for each window $T$, the
# number of spawner counts that a rule averages. The text describes the three-year window unless it names another.
#
# We draw SWR beside the other rules, so Figures 4 to 29 also stand for the addendum's Figures A.4 to A.29. The
# addendum shows SWR only at the three-year window, and we show it at all three.
#
# ### Escapement
#
# How many fish return to spawn under each rule? That number is the *escapement*, or the *run*. Figures 4 and 5 follow
# it through single *trials*, each of which is one simulated century.


# %% tags=["notebook-only"]
def trajectories(scenario):
    """For each rule, escapement in a hundred trials, in the first of them, and on average."""
    sample = scenario.table("sample").astype({"escapement": int})
    each_trial = sample.groupby(["rule", "trial"], sort=False)["escapement"].agg(list).reset_index()
    yearly = scenario.table("by_year").query("metric == 'mean_escapement'")
    mean = yearly.groupby("rule", sort=False)["value"].agg(lambda values: [round(value) for value in values])
    table = pd.concat([each_trial, mean.rename("escapement").reset_index().assign(trial=0)])  # trial 0 is the mean

    x = x_axis("year", "Year").axis(tickCount=2)
    y = y_axis("escapement", "Escapement (fish)", type="symlog", constant=100, domain=[0, 10**6])
    panels = []
    for place, rule in enumerate(scenario.rules):
        base = alt.Chart(table.loc[table["rule"] == rule]).encode(x, y if place % 4 == 0 else y.axis(None))
        base = base.transform_calculate(year="sequence(1, length(datum.escapement) + 1)")
        base = base.transform_flatten(["escapement", "year"])
        crowd = base.transform_filter("datum.trial > 1").mark_line(color=PALE, strokeWidth=0.5, tooltip=None, clip=True)
        first = base.transform_filter("datum.trial == 1").mark_line(color=INK, strokeWidth=1, clip=True)
        average = base.transform_filter("datum.trial == 0").mark_line(strokeWidth=3, clip=True)
        layers = crowd.encode(detail="trial:N") + first + average.encode(rule_colour(scenario.rules, legend=None))
        panels.append(layers.properties(title=f"Rule {rule}", width=160, height=150))

    # Vega-Lite miscompiles these layers inside a facet, so the panels are concatenated.
    return figures.with_autocorrelation(alt.concat(*panels, columns=4, spacing=12), scenario)


# %%
show.figure(trajectories(independent.where(window=window)), "Figure 4")

# %% [markdown]
# **Figure 4.** Escapement under each rule, with independent juvenile survival (ρ = 0) and a three-year window. The
# scale is logarithmic. Grey lines are a hundred trials, the black line is one of them, and the coloured line is the
# mean of all trials. This is also the addendum's Figure A.4.

# %%
show.figure(trajectories(autocorrelated.where(window=window)), "Figure 5")

# %% [markdown]
# **Figure 5.** Escapement under each rule, with autocorrelated juvenile survival (ρ = 0.5) and a three-year window.
# The scale is logarithmic. Grey lines are a hundred trials, the black line is one of them, and the coloured line is
# the mean of all trials. This is also the addendum's Figure A.5.
#
# The black lines rise and fall together because every rule meets the same environment. Rule 2 leaves a little over
# half the mean run of rule 0, and rule 1 leaves less than half. Rules 3 to 5 add less than 5% to rule 2's mean.
# Autocorrelation hardly changes the mean.

# %% jupyter={"source_hidden": true} tags=["guards"]
run_independent = independent.by_rule("mean_escapement", window=window)
run_autocorrelated = autocorrelated.by_rule("mean_escapement", window=window)
both = [run_independent, run_autocorrelated]

expect.between([mean["2"] / mean["0"] for mean in both], 0.5, 0.6, "rule 2 leaves a little over half of rule 0's run")
expect.less([mean["1"] / mean["0"] for mean in both], 0.5, "rule 1 leaves less than half of rule 0's run")
gains = [mean[rule] / mean["2"] - 1 for mean in both for rule in ["3", "4", "5"]]
expect.between(gains, 0, 0.05, "rules 3 to 5 add less than 5% to rule 2's mean run")
ratios = [run_autocorrelated[rule] / run_independent[rule] for rule in results.rules]
expect.between(ratios, 0.95, 1.05, "autocorrelation hardly changes the mean run")

# %% [markdown]
# Risk depends on the worst trials more than on the mean. Figures 6 and 7 show the whole spread of *population size*,
# the sum of a trial's last three runs.


# %% tags=["notebook-only"]
def violin_table(bins, means, rules, observed):
    """The left and right ends of each histogram's bars, of the line at its mean, and of any observed points."""
    fullest_bin = bins.groupby(["scenario", "rule"])["share"].transform("max")
    bars = bins.assign(half_width=0.44 * bins["share"] / fullest_bin).query("half_width > 0.002")
    parts = [bars, means.assign(half_width=0.44)]
    if observed:
        points = pd.DataFrame({"rule": "Obs.", "year": list(observed), "observed": list(observed.values())})
        parts += [points.assign(half_width=0, scenario=name) for name in means["scenario"].unique()]
    table = pd.concat(parts)
    centre = table["rule"].map(rules.index)
    table = table.assign(left=centre - table["half_width"], right=centre + table["half_width"])
    return table.drop(columns="half_width").round(5)


def on_axis(y, column):
    """The axis `y`, showing this column."""
    axis = y.copy()
    axis.shorthand = f"{column}:Q"
    return axis


# %% tags=["notebook-only"]
def distributions(scenarios, quantity, mean, y, style, observed=None):
    """A histogram of `quantity` for each rule, mirrored like a violin, with a line at the metric `mean`."""
    rules = scenarios.rules + (["Obs."] if observed else [])
    bins = labelled(scenarios, "distributions", quantity=quantity).drop(columns="quantity")
    means = labelled(scenarios, "summary", metric=mean).drop(columns="metric")
    table = violin_table(bins, means, rules, observed)

    names = alt.Axis(values=list(range(len(rules))), labelExpr="rules[datum.value]", grid=False, labelFontSize=11)
    x = alt.X("left:Q", title="Rule", axis=names, scale=alt.Scale(domain=[-0.6, len(rules) - 0.4], nice=False))
    base = alt.Chart(table).encode(x)

    ends = [alt.Tooltip("low:Q", format=style), alt.Tooltip("high:Q", format=style)]
    tooltip = ["rule:N", *ends, alt.Tooltip("share:Q", format=".2%")]
    colour = rule_colour(scenarios.rules, legend=None)
    bars = base.transform_filter("isValid(datum.share)").mark_rect(clip=True)
    mean_line = base.transform_filter("isValid(datum.value)").mark_rule(color=INK, strokeWidth=2)
    layers = [
        bars.encode(on_axis(y, "low"), colour, x2="right:Q", y2="high:Q", tooltip=tooltip),
        mean_line.encode(on_axis(y, "value"), x2="right:Q", tooltip=charts.value_tooltip(style, "rule")),
    ]
    if quantity == "final_population":
        threshold = scenarios.inputs["scenarios"][0]["parameters"]["moderate_risk_population"]
        line = alt.Chart(table).transform_sample(1).transform_calculate(threshold=str(threshold))
        layers.append(line.mark_rule(color=INK, strokeDash=[4, 3]).encode(on_axis(y, "threshold")))
    if observed:
        dots = base.transform_filter("isValid(datum.observed)").mark_point(color=INK)
        layers.append(dots.encode(on_axis(y, "observed"), tooltip=["year:O", "observed:Q"]))
    return figures.by_scenario(alt.layer(*layers), means, scenarios).add_params(alt.param("rules", rules))


# %%
size_axis = y_axis("y", "Final population size (fish)", type="symlog", constant=100, domain=[0, 2e6])
chart = distributions(independent, "final_population", "final_population", size_axis, ",.0f")
show.figure(chart, "Figure 6")

# %% [markdown]
# **Figure 6.** Population size (the last three runs, summed) after 100 years under each rule, with independent
# juvenile survival (ρ = 0). A shape is widest where most trials end, and its black line is the mean. At or below the
# dashed line, risk is moderate or high. This is also the addendum's Figure A.6.

# %%
chart = distributions(autocorrelated, "final_population", "final_population", size_axis, ",.0f")
show.figure(chart, "Figure 7")

# %% [markdown]
# **Figure 7.** Population size (the last three runs, summed) after 100 years under each rule, with autocorrelated
# juvenile survival (ρ = 0.5). A shape is widest where most trials end, and its black line is the mean. At or below
# the dashed line, risk is moderate or high. This is also the addendum's Figure A.7.
#
# ### Risk by population size
#
# A trial is *at risk* when its population size is 2,500 fish or fewer. This is the criterion on which the memo bases
# its advice.


# %%
def risk_classes(environment, criterion):
    """The shares of trials at high and at moderate risk. The rest are at low risk."""
    parts = {f"p_{criterion}_{level}": (level, charts.RISK_COLOURS[level]) for level in ("high", "moderate")}
    return figures.stacked(environment, parts, "Share of trials", "Risk (the remainder is low)")


show.figure(risk_classes(independent, "size"), "Figure 8")

# %% [markdown]
# **Figure 8.** The share of trials that end at moderate risk (a population size of 2,500 or fewer) or at high risk
# (250 or fewer) under each rule, with independent juvenile survival (ρ = 0). This is also the addendum's Figure A.8.

# %%
show.figure(risk_classes(autocorrelated, "size"), "Figure 9")

# %% [markdown]
# **Figure 9.** The share of trials that end at moderate risk (a population size of 2,500 or fewer) or at high risk
# (250 or fewer) under each rule, with autocorrelated juvenile survival (ρ = 0.5). This is also the addendum's Figure
# A.9.

# %%
risk = results.where(window=window).pivot("p_size_at_risk", rows="rule", columns="juvenile_survival_autocorrelation")
show.table(risk.add_prefix("Autocorrelation ρ = "), "Risk by rule", formats=".2%")

# %% [markdown]
# **Risk by rule.** The share of trials at moderate or high risk by population size, with a three-year window. Each ±
# is one Monte Carlo standard error.
#
# With independent years, about 1% of trials or fewer are at risk under any rule. With autocorrelated years a string
# of poor broods can drive the stock low, and every rule has more risk. Rule 1 is then the riskiest, followed by rule
# 2, rule 3 and rule 5. Rule 4 is about level with rule 3. Some risk remains even under rule 0.

# %% jupyter={"source_hidden": true} tags=["guards"]
risk_independent = independent.by_rule("p_size_at_risk", window=window)
risk_autocorrelated = autocorrelated.by_rule("p_size_at_risk", window=window)

expect.less(risk_independent, 0.015, "about 1% of trials or fewer are at risk with independent years")
added = [risk_autocorrelated[rule] - risk_independent[rule] for rule in results.rules]
expect.less(0, added, "every rule has more risk with autocorrelated years")
ranking = [risk_autocorrelated[rule] for rule in ["0", "5", "3", "2", "1"]]
expect.increasing([0, *ranking], "risk is above zero under rule 0, and rises through rules 5, 3, 2 and 1")
expect.between(risk_autocorrelated["4"] - risk_autocorrelated["3"], -0.005, 0.005, "rule 4 is about level with rule 3")

# %% [markdown]
# Figures 10 and 11 apply the same test in every year, and not only in the last. All trials start from the same stock,
# so the first years reflect that start.


# %%
def over_time(scenarios, metric):
    """A share of trials, year by year."""
    table = labelled(scenarios, "by_year", metric=metric).dropna(subset="value").drop(columns="metric").round(5)
    y = y_axis("value", "Share of trials", ".2~%")
    lines = charts.lines(table, x_axis("year", "Year"), y, rule_colour(scenarios.rules))
    return figures.by_scenario(lines, table, scenarios)


show.figure(over_time(independent, "p_size_at_risk"), "Figure 10")

# %% [markdown]
# **Figure 10.** The share of trials with a population size (three runs, summed) of 2,500 or fewer, year by year under
# each rule, with independent juvenile survival (ρ = 0). This is also the addendum's Figure A.10.

# %% tags=["on-index"]
show.figure(over_time(autocorrelated, "p_size_at_risk"), "Figure 11")

# %% [markdown]
# **Figure 11.** The share of trials with a population size (three runs, summed) of 2,500 or fewer, year by year under
# each rule, with autocorrelated juvenile survival (ρ = 0.5). This is also the addendum's Figure A.11.
#
# ### Risk by population decline
#
# The second criterion asks whether the last ten runs are trending down, and whether any of the last six was small.

# %%
declines = {
    "p_fast_decline_500_or_less": ("S ≤ 500, falling ≥ 10% a year", charts.WINE),
    "p_slow_decline_500_or_less": ("S ≤ 500, falling < 10%", charts.RED),
    "p_stable_500_or_less": ("S ≤ 500, stable or rising", charts.ORANGE),
    "p_fast_decline_over_500": ("S > 500, falling ≥ 10% a year", charts.INDIGO),
    "p_slow_decline_over_500": ("S > 500, falling < 10%", charts.SKY),
    "p_stable_over_500": ("S > 500, stable or rising", charts.PALE),
}
decline_legend = "Smallest of the last six runs (S), and ten-year trend"
show.figure(figures.stacked(independent, declines, "Share of trials", decline_legend), "Figure 12")

# %% [markdown]
# **Figure 12.** Trials under each rule by their final ten-year trend and their smallest recent run, with independent
# juvenile survival (ρ = 0). Warm colours mark a run of 500 or fewer in the last six years. A trial with a run of zero
# has no trend and is left out. This is also the addendum's Figure A.12.

# %%
show.figure(figures.stacked(autocorrelated, declines, "Share of trials", decline_legend), "Figure 13")

# %% [markdown]
# **Figure 13.** Trials under each rule by their final ten-year trend and their smallest recent run, with
# autocorrelated juvenile survival (ρ = 0.5). Warm colours mark a run of 500 or fewer in the last six years. A trial
# with a run of zero has no trend and is left out. This is also the addendum's Figure A.13.
#
# A stock that wanders about a steady level is going down about half the time, even under rule 0. The trend therefore
# says little about a rule. Fishing shows more clearly in the small runs, which are more common under rule 2 than
# under rule 0, and more common again under rule 1.


# %% jupyter={"source_hidden": true} tags=["guards"]
def share_of(environment, rule, categories):
    """The share of trials in any of these categories, at the three-year window."""
    return sum(environment.estimate(category, rule=rule, window=window) for category in categories)


not_falling = ["p_stable_over_500", "p_stable_500_or_less"]
falling = [1 - share_of(environment, "0", not_falling) for environment in (independent, autocorrelated)]
expect.between(falling, 0.45, 0.55, "the stock is going down about half the time under rule 0")

small_run = ["p_stable_500_or_less", "p_slow_decline_500_or_less", "p_fast_decline_500_or_less"]
for name, environment in {"independent": independent, "autocorrelated": autocorrelated}.items():
    shares = [share_of(environment, rule, small_run) for rule in ["0", "2", "1"]]
    expect.increasing(shares, f"small runs grow more common from rule 0 to rule 2 to rule 1, with {name} years")

# %% [markdown]
# ### Risk by catastrophe
#
# The third criterion looks for a sudden fall in population size from one generation to the next.

# %%
show.figure(risk_classes(independent, "catastrophe"), "Figure 14")

# %% [markdown]
# **Figure 14.** The share of trials whose population size fell within three years by at least 50% (moderate risk) or
# 90% (high risk) during the last decade, under each rule, with independent juvenile survival (ρ = 0). This is also the
# addendum's Figure A.14.

# %%
show.figure(risk_classes(autocorrelated, "catastrophe"), "Figure 15")

# %% [markdown]
# **Figure 15.** The share of trials whose population size fell within three years by at least 50% (moderate risk) or
# 90% (high risk) during the last decade, under each rule, with autocorrelated juvenile survival (ρ = 0.5). This is also
# the addendum's Figure A.15.
#
# The model has no catastrophes. Yet in about half of the trials, whatever the rule, ordinary bad luck halves the
# population at some point in the last decade. Falls of 90% are rare, and autocorrelation makes them more common.

# %% jupyter={"source_hidden": true} tags=["guards"]
halved = [1 - share for share in results.estimates("p_catastrophe_low")]
expect.between(halved, 0.4, 0.52, "the population halves in about half of the trials, whatever the rule")
expect.less(results.estimates("p_catastrophe_high"), 0.03, "falls of 90% are rare")
expect.less(
    independent.estimates("p_catastrophe_high"),
    autocorrelated.estimates("p_catastrophe_high"),
    "autocorrelation makes falls of 90% more common",
)

# %% [markdown]
# ### Hatchery influence
#
# The memo counts the years in which hatchery fish make up more than a tenth of the run.

# %%
years_axis = y_axis("y", "Years with over 10% hatchery fish", ".0%", domain=[0, 1])
chart = distributions(independent, "hatchery_year_share", "hatchery_year_share", years_axis, ".1%")
show.figure(chart, "Figure 16")

# %% [markdown]
# **Figure 16.** The share of years 30 to 100 in which hatchery fish exceed a tenth of the run, under each rule, with
# independent juvenile survival (ρ = 0). A shape is widest where most trials lie, and its black line is the mean. This
# is also the addendum's Figure A.16.

# %%
chart = distributions(autocorrelated, "hatchery_year_share", "hatchery_year_share", years_axis, ".1%")
show.figure(chart, "Figure 17")

# %% [markdown]
# **Figure 17.** The share of years 30 to 100 in which hatchery fish exceed a tenth of the run, under each rule, with
# autocorrelated juvenile survival (ρ = 0.5). A shape is widest where most trials lie, and its black line is the mean.
# This is also the addendum's Figure A.17.
#
# The hatchery aims at the same release in every year, so whatever shrinks the natural stock raises the hatchery's
# share. With independent survival, hatchery fish exceed 10% of the run in about one year in ten under rule 0. That
# rises to three in ten under rule 2, and four in ten under rule 1. Autocorrelation makes such years more common under
# every rule.

# %% jupyter={"source_hidden": true} tags=["guards"]
hatchery_independent = independent.by_rule("hatchery_year_share", window=window)
hatchery_autocorrelated = autocorrelated.by_rule("hatchery_year_share", window=window)

expect.between(hatchery_independent["0"], 0.05, 0.15, "rule 0 has over 10% hatchery fish about 1 year in 10")
expect.between(hatchery_independent["2"], 0.25, 0.35, "rule 2 has over 10% hatchery fish about 3 years in 10")
expect.between(hatchery_independent["1"], 0.35, 0.45, "rule 1 has over 10% hatchery fish about 4 years in 10")
added = [hatchery_autocorrelated[rule] - hatchery_independent[rule] for rule in results.rules]
expect.less(0, added, "autocorrelation adds years with over 10% hatchery fish under every rule")

# %% [markdown]
# ### Large runs
#
# A run of 20,000 fish has been suggested as a sign of recovery, although it is not an agreed target.

# %%
chart = figures.bars(independent, "p_escapement_over_20000", "Trials ending over 20,000 fish", ".1%")
show.figure(chart, "Figure 18")

# %% [markdown]
# **Figure 18.** The share of trials whose last run exceeds 20,000 fish under each rule, with independent juvenile
# survival (ρ = 0). Lines span two Monte Carlo standard errors either way. This is also the addendum's Figure A.18.

# %%
chart = figures.bars(autocorrelated, "p_escapement_over_20000", "Trials ending over 20,000 fish", ".1%")
show.figure(chart, "Figure 19")

# %% [markdown]
# **Figure 19.** The share of trials whose last run exceeds 20,000 fish under each rule, with autocorrelated juvenile
# survival (ρ = 0.5). Lines span two Monte Carlo standard errors either way. This is also the addendum's Figure A.19.

# %%
show.figure(over_time(independent, "p_escapement_over_20000"), "Figure 20")

# %% [markdown]
# **Figure 20.** The share of trials with a run of more than 20,000 fish, year by year under each rule, with
# independent juvenile survival (ρ = 0). This is also the addendum's Figure A.20.

# %%
show.figure(over_time(autocorrelated, "p_escapement_over_20000"), "Figure 21")

# %% [markdown]
# **Figure 21.** The share of trials with a run of more than 20,000 fish, year by year under each rule, with
# autocorrelated juvenile survival (ρ = 0.5). This is also the addendum's Figure A.21.
#
# The last run is this large in about two trials in five under rule 0, in about one in five under rules 2 to 5, and in
# fewer under rule 1. Rules 3 to 5 act only when the stock is small, so they do little to bring about large runs.

# %% jupyter={"source_hidden": true} tags=["guards"]
large = "p_escapement_over_20000"
expect.between(results.estimates(large, rule=0), 0.35, 0.45, "about two trials in five end over 20,000 under rule 0")
rules_2_to_5 = results.estimates(large, rule=[2, 3, 4, 5])
expect.between(rules_2_to_5, 0.17, 0.23, "about one trial in five ends over 20,000 under rules 2 to 5")
expect.less(results.estimates(large, rule=1), rules_2_to_5, "fewer trials end over 20,000 under rule 1")

# %% [markdown]
# ### How often the cap is reduced
#
# The remaining results measure the cost to the fishery. A rule's *cap* is the impact rate that the fleet aims at in a
# year. We call it *reduced* when it is below 0.2.

# %%
show.figure(figures.cap_classes(independent), "Figure 22")

# %% [markdown]
# **Figure 22.** The share of years 30 to 99 in which each rule's cap on the impact rate lies in each of four ranges,
# with independent juvenile survival (ρ = 0). A cap of 0 closes the fishery south of Point Arena. This is also the
# addendum's Figure A.22.

# %%
show.figure(figures.cap_classes(autocorrelated), "Figure 23")

# %% [markdown]
# **Figure 23.** The share of years 30 to 99 in which each rule's cap on the impact rate lies in each of four ranges,
# with autocorrelated juvenile survival (ρ = 0.5). A cap of 0 closes the fishery south of Point Arena. This is also the
# addendum's Figure A.23.
#
# Rules 3 to 5 reduce the cap in about 1% of years when years are independent, and in 5 to 10% when they are
# autocorrelated. The three rules differ mainly in how deep they cut. Rule 3 never goes below 0.1, whereas with
# autocorrelation most of rule 5's reduced years are closures.

# %% jupyter={"source_hidden": true} tags=["guards"]
reduced_independent = independent.estimates("share_years_reduced", rule=[3, 4, 5], window=window)
expect.between(reduced_independent, 0.005, 0.015, "rules 3 to 5 reduce the cap in about 1% of independent years")
reduced_autocorrelated = autocorrelated.estimates("share_years_reduced", rule=[3, 4, 5], window=window)
expect.between(reduced_autocorrelated, 0.05, 0.1, "rules 3 to 5 reduce the cap in 5 to 10% of autocorrelated years")

rule_5 = autocorrelated.where(rule=5, window=window)
closures = rule_5.estimate("share_years_closed") / rule_5.estimate("share_years_reduced")
expect.less(0.5, closures, "most of rule 5's reduced years are closures")

# %% [markdown]
# A fleet also needs to plan, so the memo asks how often the cap changes and how long a reduction lasts. Only rules 3
# to 5 and SWR ever change it.

# %%
sliding_rules = ["3", "4", "5", "SWR"]
moves = {
    "share_cap_down": ("down", charts.RED),
    "share_cap_up": ("up", charts.BLUE),
    "share_cap_same": ("none", charts.PALE),
}
chart = figures.stacked(independent.where(rule=sliding_rules), moves, "Share of years", "Change in the cap")
show.figure(chart, "Figure 24")

# %% [markdown]
# **Figure 24.** How often the cap on the impact rate goes down, goes up or stays the same from one year to the next
# in years 30 to 99, with independent juvenile survival (ρ = 0). This is also the addendum's Figure A.24.

# %%
chart = figures.stacked(autocorrelated.where(rule=sliding_rules), moves, "Share of years", "Change in the cap")
show.figure(chart, "Figure 25")

# %% [markdown]
# **Figure 25.** How often the cap on the impact rate goes down, goes up or stays the same from one year to the next
# in years 30 to 99, with autocorrelated juvenile survival (ρ = 0.5). This is also the addendum's Figure A.25.

# %%
length_axis = y_axis("y", "Length of a reduction (years)", domain=[0, 30])
chart = distributions(independent.where(rule=sliding_rules), "run_length", "mean_run_length", length_axis, ".1f")
show.figure(chart, "Figure 26")

# %% [markdown]
# **Figure 26.** The lengths of unbroken spells with a cap below 0.2 in years 30 to 99, with independent juvenile
# survival (ρ = 0). A shape is widest at the most common length, and its black line is the mean. Spells of over 30
# years are off the chart, but count in the mean. This is also the addendum's Figure A.26.

# %%
chart = distributions(autocorrelated.where(rule=sliding_rules), "run_length", "mean_run_length", length_axis, ".1f")
show.figure(chart, "Figure 27")

# %% [markdown]
# **Figure 27.** The lengths of unbroken spells with a cap below 0.2 in years 30 to 99, with autocorrelated juvenile
# survival (ρ = 0.5). A shape is widest at the most common length, and its black line is the mean. Spells of over 30
# years are off the chart, but count in the mean. This is also the addendum's Figure A.27.
#
# Rule 4 changes its cap more often than rules 3 and 5, because its slope covers a wider range of spawners. SWR
# changes it more often still. Under rule 3 a reduction lasts about three years on average when years are independent,
# and five to six when they are autocorrelated.
#
# The window matters too. With a one-year window, a single poor count is enough to reduce rule 3's cap. It is then
# reduced in more years than with a three-year window, but for shorter spells.

# %% jupyter={"source_hidden": true} tags=["guards"]
steady = [each.by_rule("share_cap_same", window=window) for each in (independent, autocorrelated)]
extra_changes = [share[rule] - share["4"] for share in steady for rule in ["3", "5"]]
expect.less(0, extra_changes, "rule 4 changes its cap more often than rules 3 and 5")
expect.less(0, [share["4"] - share["SWR"] for share in steady], "SWR changes its cap more often than rule 4")

by_window = {"rows": "window", "columns": "juvenile_survival_autocorrelation"}
spell = results.where(rule=3).pivot("mean_run_length", **by_window)
reduced = results.where(rule=3).pivot("share_years_reduced", **by_window)
expect.between(
    spell.loc[window, low_rho], 2.5, 3.5, "rule 3's reductions last about three years when years are independent"
)
expect.between(spell.loc[window, high_rho], 5, 6, "rule 3's reductions last five to six years with autocorrelation")
shortest = spell.index.min()
expect.less(0, reduced.loc[shortest] - reduced.loc[window], "a one-year window reduces the cap in more years")
expect.less(spell.loc[shortest] - spell.loc[window], 0, "a one-year window gives shorter spells of a reduced cap")

# %% [markdown]
# ### Realised impact rates
#
# The fleet misses the cap in either direction, so the rates that the fish meet vary even when the cap does not.

# %%
rate_axis = y_axis("y", "Realised age-3 impact rate", ".2~f", domain=[0, 0.6])
observed = {year: POSTSEASON_RATES[year] for year in range(2000, 2010)}


def realised_rates(environment):
    fished = environment.where(rule=["1", "2", "3", "4", "5", "SWR"])
    return distributions(fished, "realized_impact", "mean_realized_impact", rate_axis, ".3f", observed)


# %%
show.figure(realised_rates(independent), "Figure 28")

# %% [markdown]
# **Figure 28.** Realised age-3 impact rates south of Point Arena in years 30 to 99 under each rule, with independent
# juvenile survival (ρ = 0). Black lines are means, and a bar at zero marks closed years. Rates stop at 0.35, except
# under rule 1. Circles (Obs.) are estimates for the real fishery in 2000 to 2009, from the Pacific Fishery Management
# Council (2022). This is also the addendum's Figure A.28.

# %%
show.figure(realised_rates(autocorrelated), "Figure 29")

# %% [markdown]
# **Figure 29.** Realised age-3 impact rates south of Point Arena in years 30 to 99 under each rule, with
# autocorrelated juvenile survival (ρ = 0.5). Black lines are means, and a bar at zero marks closed years. Rates stop
# at 0.35, except under rule 1. Circles (Obs.) are estimates for the real fishery in 2000 to 2009, from the Pacific
# Fishery Management Council (2022). This is also the addendum's Figure A.29.
#
# Because reductions are uncommon, the mean rate under rules 3 to 5 is over 90% of that under rule 2. The cost of
# these rules is concentrated in a few hard years, which a long-run mean hides.

# %% jupyter={"source_hidden": true} tags=["guards"]
rates = [each.by_rule("mean_realized_impact", window=window) for each in (independent, autocorrelated)]
relative_rates = [rate[rule] / rate["2"] for rate in rates for rule in ["3", "4", "5"]]
expect.between(relative_rates, 0.9, 1, "the mean rate under rules 3 to 5 is over 90% of that under rule 2")

# %% [markdown]
# The memo stops at rates. We add the number of winter Chinook that the fishery kills.

# %%
show.figure(figures.bars(autocorrelated, "mean_fish_killed"), "Fish killed")

# %% [markdown]
# **Fish killed.** Winter Chinook killed by ocean fishing in an average year under each rule, with autocorrelated
# juvenile survival (ρ = 0.5). Rule 0's are killed north of Point Arena. Lines span two Monte Carlo standard errors
# either way.
#
# Rules 3 to 5 kill slightly more fish than rule 2, because sparing fish in poor years leaves a larger stock to be
# fished later. A larger kill therefore need not mean more harm. Nor does it measure the fleet's income, which comes
# from other stocks.

# %% jupyter={"source_hidden": true} tags=["guards"]
killed = autocorrelated.by_rule("mean_fish_killed", window=window)
relative_kill = [killed[rule] / killed["2"] for rule in ["3", "4", "5"]]
expect.between(relative_kill, 1, 1.05, "rules 3 to 5 kill slightly more fish than rule 2")
