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
# This notebook is part of the study of what a better forecast is worth for Oregon's wild coastal coho (Rupp,
# Wainwright and Lawson 2012, "the paper"). It gives the Results and the Discussion, with Figures 2 to 8 and Tables 7
# and 8. Previous: [the real stock](03_real_stock.ipynb). Next: [further checks](05_checks.ipynb).

# %% tags=["parameters"]
trials = 500

# %%
import altair as alt
import pandas as pd

from srwc_lib import load, run
from srwc_lib.coho.model.parameters import STATUSES, SURVIVALS
from srwc_lib.coho.pages import comparisons, figures, side_runs
from srwc_lib.coho.pages.comparisons import CRITICAL, SKILLS, change_by_skill, changes, mean_by_strategy
from srwc_lib.display import charts, expect, show

experiment = load("../../params/rupp2012.yml", trials=trials)
results = run(experiment)
show.basis(results)

ricker = results.where(recruitment="ricker")
beverton_holt = results.where(recruitment="beverton_holt")
best_fit = beverton_holt.where(parameter_set=0)
matrices = ["A13a", "A13b"]

# %% [markdown]
# There are four strategies. A13a is the harvest matrix of Amendment 13, and A13b doubles its rates. CE50 and CE200 aim
# at a constant escapement of 50,000 and 200,000 spawners. Each is run with Perfect, Good, Fair and Poor forecasts,
# whose correlations $r$ with the truth are 1, 0.9, 0.75 and 0.5.
#
# All of that is repeated for two smolt curves, each with ten parameter sets. Within a set, every strategy and skill
# meets the same good and bad years. Unless a curve is named, our numbers are averages over all twenty sets.
#
# ### How good are the forecasts?


# %%
def boxes(cases, metric, title, format):
    """The 5th, 25th, 75th and 95th percentiles between trials, and the mean, by skill."""
    spread = cases.table("trials").groupby(["rule", "forecast_skill"], sort=False)[metric]
    table = spread.quantile([0.05, 0.25, 0.75, 0.95]).unstack().set_axis(["p5", "p25", "p75", "p95"], axis=1)
    table = table.assign(mean=spread.mean()).reset_index()
    table["skill"] = table["forecast_skill"].map({skill: name for name, skill in SKILLS.items()})
    table["panel"] = table["rule"].replace(figures.STRATEGY_NAMES)

    x = alt.X("skill:N", sort=list(SKILLS), title="Forecast skill", axis=alt.Axis(labelFontSize=10))
    base = alt.Chart(table).encode(x)
    colour = charts.rule_colour(cases.rules, legend=None)
    chart = base.mark_rule(color=charts.INK).encode(charts.y_axis("p5", title, format), y2="p95:Q")
    chart += base.mark_bar(size=20).encode(charts.y_axis("p25", title, format), colour, y2="p75:Q")
    chart += base.mark_tick(color=charts.INK, size=26, thickness=2).encode(charts.y_axis("mean", title, format))
    if len(cases.rules) == 1:
        return chart.properties(width=165)
    return charts.panels(chart, "panel", table["panel"], 4)


a13a = best_fit.where(rule="A13a")
correlation = boxes(a13a, "forecast_correlation", "Correlation with the truth", ".1f")
score = boxes(a13a, "nash_sutcliffe", "Nash-Sutcliffe score", ".1f")
bias = boxes(a13a, "forecast_bias", "Bias", ".0%")
show.figure(correlation | score | bias, "Figure 2")

# %% [markdown]
# **Figure 2.** Three measures of the forecasts of coho marine survival, in 60-year trials of the Amendment 13 matrix
# (A13a). A Nash-Sutcliffe score below 0 is worse than always forecasting the long-run mean. Black ticks are means,
# boxes hold the middle half of the trials, and lines hold nine in ten. The smolt curve is the best Beverton-Holt fit.
#
# A Poor forecast is poor indeed: on average it is further from the truth than the long-run mean is. The mean bias is
# under 5% at every skill, although a single trial's forecasts can run much too high or too low.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.less(a13a.estimate("nash_sutcliffe", forecast_skill=0.5), 0, "a Poor forecast does worse than the long-run mean")
expect.between(a13a.estimates("forecast_bias"), -0.05, 0.05, "the mean bias is under 5% at every skill")

# %% [markdown]
# ### Harvest
#
# Figures 3 to 6 compare each strategy with itself under a Perfect forecast. The skill $r$ is on the horizontal axis, so
# forecasts get worse from right to left.


# %% tags=["on-index"]
def against_skill(changed, title):
    """A point for each parameter set, and a line through their mean. An undefined change is said to be so."""
    table = changed.drop(columns="change").assign(recruitment=changed["recruitment"].map(figures.NAMES))
    undefined = table["value"].isna().groupby(table["rule"]).transform("all")
    table["panel"] = table["rule"].replace(figures.STRATEGY_NAMES).mask(undefined, table["rule"] + ": undefined")
    table["mean"] = table.groupby(["rule", "recruitment", "forecast_skill"])["value"].transform("mean")

    base = alt.Chart(table).encode(figures.SKILL, charts.y_axis("value", title, "+.1~%"), figures.CURVE)
    points = base.mark_point(size=25, opacity=0.5)
    line = base.mark_line().encode(charts.y_axis("mean", title, "+.1~%"))
    return charts.panels(points + line, "panel", table["panel"], min(4, table["panel"].nunique()))


show.figure(against_skill(changes(results, "mean_harvest"), "Change in mean harvest"), "Figure 3")

# %% [markdown]
# **Figure 3.** The change in the mean yearly harvest of coho, against a perfect forecast, under each strategy. Colours
# are the two smolt curves. Each point is one parameter set, and lines join their means.

# %%
harvest_lost = -change_by_skill(results, "mean_harvest")
show.table(harvest_lost.add_suffix(" forecast"), "Harvest lost", formats=".1%")

# %% [markdown]
# **Harvest lost.** The share of the mean coho harvest that is lost, against a perfect forecast, averaged over both
# smolt curves. Each ± is one Monte Carlo standard error.
#
# A Poor forecast costs the two matrices least and the high goal most. At that skill, every strategy loses more with the
# Ricker curve. The paper explains that curve's sensitivity by its shape: an error in either direction costs smolts,
# whether it leaves too few spawners or too many.
#
# The paper has the same ranking. But its matrices lose up to about 7% with either curve, and ours lose more than that
# on average. Its high goal loses about 15%, 30% and 45% with Good, Fair and Poor forecasts, and ours loses less at
# each.

# %% jupyter={"source_hidden": true} tags=["guards"]
lost_if_poor = harvest_lost["Poor"]
lost_with_ricker = -change_by_skill(ricker, "mean_harvest")["Poor"]
lost_with_beverton_holt = -change_by_skill(beverton_holt, "mean_harvest")["Poor"]

expect.less(lost_if_poor[matrices], lost_if_poor["CE50"], "a Poor forecast costs the two matrices least")
expect.less(lost_if_poor["CE50"], lost_if_poor["CE200"], "a Poor forecast costs the high goal most")
expect.less(0, lost_with_ricker - lost_with_beverton_holt, "every strategy loses more with the Ricker curve")
expect.less(0.07, lost_if_poor[matrices], "our matrices lose more than 7%")
expect.less(harvest_lost.loc["CE200"] - [0.15, 0.30, 0.45], 0, "our high goal loses less than the paper's")

# %%
show.figure(against_skill(changes(results, "harvest_p90"), "Change in best years' harvest"), "Figure 4")

# %% [markdown]
# **Figure 4.** The change in the coho harvest of the best years (a trial's 90th percentile), against a perfect
# forecast, under each strategy. Colours are the two smolt curves. Each point is one parameter set, and lines join
# their means.
#
# In the best years a Poor forecast costs the high goal more than a third of its harvest. It costs each of the other
# three strategies 10 to 15%.

# %% jupyter={"source_hidden": true} tags=["guards"]
lost_in_best_years = -change_by_skill(results, "harvest_p90")["Poor"]
expect.less(1 / 3, lost_in_best_years["CE200"], "the high goal loses over a third of its harvest in the best years")
expect.between(
    lost_in_best_years[["A13a", "A13b", "CE50"]],
    0.10,
    0.15,
    "the matrices and the low goal lose 10 to 15% in the best years",
)

# %%
usually_open = results.where(rule=[rule for rule in results.rules if rule != "CE200"])
show.figure(against_skill(changes(usually_open, "harvest_p10"), "Change in lean years' harvest"), "Figure 5")

# %% [markdown]
# **Figure 5.** The change in the coho harvest of the lean years (a trial's 10th percentile), against a perfect
# forecast. Colours are the two smolt curves. Each point is one parameter set, and lines join their means. The high
# goal (CE200) is left out, as in the paper, since it has almost no lean-year harvest to lose.
#
# Even with a Perfect forecast, the high goal closes the fishery in about half of all years. Under the matrices, a Poor
# forecast changes the lean years' harvest by less than a tenth, averaged over the two curves. Under the low goal it
# removes about 30% of that harvest with the Beverton-Holt curve, and over 90% with the Ricker curve.

# %% jupyter={"source_hidden": true} tags=["guards"]
closed = mean_by_strategy(results, "share_years_closed", "Perfect")
lean = change_by_skill(results, "harvest_p10")["Poor"]
lean_beverton_holt = change_by_skill(beverton_holt, "harvest_p10")["Poor"]
lean_ricker = change_by_skill(ricker, "harvest_p10")["Poor"]

expect.between(closed["CE200"], 0.4, 0.6, "the high goal closes the fishery in about half of all years")
expect.between(lean[matrices], -0.1, 0.1, "the matrices' lean years change by less than a tenth")
expect.between(-lean_beverton_holt["CE50"], 0.25, 0.35, "the low goal loses about 30% with the Beverton-Holt curve")
expect.less(0.9, -lean_ricker["CE50"], "the low goal loses over 90% in lean years with the Ricker curve")

# %% [markdown]
# ### Conservation
#
# A year is *critical* when the North-Central sub-aggregate has no more than four spawners for each mile of habitat.
# At such densities, scarcity itself may begin to harm a population. The model leaves that harm out.

# %%
show.figure(against_skill(changes(results, CRITICAL), "Change in share of critical years"), "Figure 6")

# %% [markdown]
# **Figure 6.** The change in the share of years with critically few North-Central coho spawners, against a perfect
# forecast, under each strategy. A change of +10% means ten more such years in a hundred. Colours are the two smolt
# curves. Each point is one parameter set, and lines join their means.

# %%
added = 100 * change_by_skill(results, CRITICAL)
show.table(added.add_suffix(" forecast"), "Critical years added", formats=".1f")

# %% [markdown]
# **Critical years added.** The further years in a hundred with critically few North-Central coho spawners, against a
# perfect forecast, averaged over both smolt curves. Each ± is one Monte Carlo standard error.
#
# Under A13a, a Poor forecast adds less than one critical year in a hundred. The low goal suffers most, because it
# leaves little to spare when a forecast is too high. Under it even a Good forecast adds more critical years than a
# Poor one does under either matrix. The paper's low goal adds 2, 6 and 11 years at the three skills, and ours adds
# more at each.
#
# For the high goal the smolt curve decides the matter, as it does in the paper. A Poor forecast adds about one critical
# year in a hundred with the Beverton-Holt curve, and about nine with the Ricker curve.

# %% jupyter={"source_hidden": true} tags=["guards"]
added_beverton_holt = 100 * change_by_skill(beverton_holt, CRITICAL)["Poor"]
added_ricker = 100 * change_by_skill(ricker, CRITICAL)["Poor"]

expect.less(added.loc["A13a", "Poor"], 1, "a Poor forecast adds less than one critical year in a hundred under A13a")
expect.less(added.loc[["A13a", "A13b", "CE200"], "Poor"], added.loc["CE50", "Poor"], "the low goal suffers most")
expect.less(
    added.loc[matrices, "Poor"],
    added.loc["CE50", "Good"],
    "a Good forecast adds more critical years under the low goal than a Poor one does under a matrix",
)
expect.less(0, added.loc["CE50"] - [2, 6, 11], "our low goal adds more critical years than the paper's")
expect.between(added_beverton_holt["CE200"], 0.5, 1.5, "the high goal adds about one with the Beverton-Holt curve")
expect.between(added_ricker["CE200"], 8, 10, "the high goal adds about nine critical years with the Ricker curve")

# %% [markdown]
# ### Which changes are detectable?
#
# The paper calls a change *detectable* when all twenty parameter sets agree on its direction.
#
# > **Our reading.** We assume that each of the paper's runs met different good and bad years, so that chance could hide
# > a small change. Our runs all meet the same years. To make this test as hard as the paper's, we rerun the Perfect
# > forecasts with other random numbers.

# %%
independent = run(side_runs.perfect_with_new_seed(experiment))
measures = {
    "Mean harvest": "mean_harvest",
    "Best years' harvest": "harvest_p90",
    "Lean years' harvest": "harvest_p10",
    "Critical years": CRITICAL,
}
detected = pd.DataFrame(
    {heading: comparisons.detectable_changes(results, metric, independent) for heading, metric in measures.items()}
)
show.table(detected, "Detectable changes")

# %% [markdown]
# **Detectable changes.** Whether all twenty parameter sets show a rise, or all show a fall, against a perfect forecast
# of coho. "None" means that they disagree, and not that there is no effect. "Undefined" means that a perfect forecast
# gave no harvest to compare with.
#
# As in the paper, no change in critical years is detectable under A13a, and a Poor forecast gives a detectable rise
# under the low goal.

# %% jupyter={"source_hidden": true} tags=["guards"]
critical_years = detected["Critical years"]
expect.that((critical_years["A13a"] == "none").all(), "no change in critical years is detectable under A13a")
expect.that(critical_years["CE50", "Poor"] == "rise", "a Poor forecast gives a detectable rise under the low goal")

# %% [markdown]
# ## Discussion
#
# ### Why the matrix is forgiving
#
# The stock is most in danger when the parents' status is Very low or Critical. In those two rows of the matrix (Table
# 5), A13a's rates all lie between 8 and 11%. No forecast, however wrong, can then bring on heavy fishing. It can still
# do so when parents were plentiful and survival turns out low.
#
# The largest catches come when status and survival are both High. There a wrong forecast can only lower the rate. To
# see by how much, the paper follows A13a for 30,000 years with a Poor forecast. We run those years as 30 trials of
# 1,000.

# %%
long_run = run(side_runs.thirty_thousand_years(experiment))
cells = alt.Chart(long_run.table("cells")).encode(
    alt.X("survival:N", sort=list(SURVIVALS), title="True marine survival"),
    alt.Y("status:N", sort=list(STATUSES), title="Parents' status"),
)
shades = cells.mark_rect().encode(alt.Color("share:Q", scale=alt.Scale(range=["#f4f9fd", charts.SKY]), legend=None))
numbers = cells.mark_text(color=charts.INK).encode(alt.Text("share:Q", format=".1%"))
show.figure((shades + numbers).properties(width=420, height=180), "The matrix in use")

# %% [markdown]
# **The matrix in use.** The share of 30,000 simulated years in each cell of the Amendment 13 matrix for coho, by the
# true survival and not the forecast. The run is of strategy A13a with a Poor forecast and the best Beverton-Holt fit.

# %%
classes = pd.Index(["Extremely low", "Low", "Medium", "High"], name="Survival that was forecast")
rates = experiment.scenarios[0].parameters.harvest_matrix

best_cell = pd.DataFrame({"Harvest rate": rates[0]}, index=classes)
best_cell["Share of years"] = [
    long_run.estimate(f"high_high_forecast_{name}") for name in ["extremely_low", "low", "medium", "high"]
]
best_cell["Share in the paper"] = [0, 0.07, 0.45, 0.48]
show.table(best_cell, "Forecasts in the best cell", formats=".0%")

# %% [markdown]
# **Forecasts in the best cell.** What a Poor forecast says, and the harvest rate that A13a then sets, in years when
# the parents' status and the true marine survival of coho are both High. Each ± is one Monte Carlo standard error.
#
# In about nine such years out of ten, the forecast is right or only one class too low. The fleet then still gets at
# least two thirds of the intended rate.
#
# Our stock is in that best cell about twice as often as the paper's, which is there in 6.7% of years. So our simulated
# stock differs from the paper's in some way that we have not found.

# %% jupyter={"source_hidden": true} tags=["guards"]
nearly_right = best_cell.loc["High", "Share of years"] + best_cell.loc["Medium", "Share of years"]
intended, one_class_lower = best_cell.loc["High", "Harvest rate"], best_cell.loc["Medium", "Harvest rate"]

expect.between(rates[3] + rates[4], 0.08, 0.11, "the rates at Very low and Critical status lie between 8 and 11%")
expect.between(nearly_right, 0.85, 0.95, "nine forecasts in ten are right or one class too low")
expect.between(one_class_lower / intended, 0.66, 1, "one class too low still gives two thirds of the rate")
expect.between(long_run.estimate("share_years_high_high") / 0.067, 1.7, 2.3, "we are in that cell about twice as often")

# %% [markdown]
# ### Would anyone notice a better forecast?
#
# An average over many trials can show a small gain clearly. A manager sees only one history, in which the ocean may
# swamp that gain. So the paper imagines 60 years with a worse forecast and another 60 with a better one, and asks how
# often the better forecast would come out ahead.
#
# > **Our reading.** We compare every trial with every trial that met a different ocean, and count a tie as half. A
# > chance of 50% then means that the better forecast shows no advantage at all.

# %%
show.figure(boxes(best_fit, "mean_harvest", "Mean harvest (fish a year)", ",.0f"), "Figure 7")

# %% [markdown]
# **Figure 7.** The mean yearly harvest of coho in single 60-year trials, by strategy and forecast skill, with the best
# Beverton-Holt fit. Black ticks are means, boxes hold the middle half of the trials, and lines hold nine in ten.

# %%
more_harvest = comparisons.chances_of_improvement(best_fit, "mean_harvest").set_index("Strategy")
show.table(more_harvest, "Table 7", formats=".1%")

# %% [markdown]
# **Table 7.** The chance that 60 years with the better forecast give a larger coho harvest than another 60 years with
# the worse one, with the best Beverton-Holt fit. Each ± is one Monte Carlo standard error.
#
# With this curve, a gain in harvest would be hard to see under any strategy. Going from a Poor forecast to a Good one
# gives the larger harvest little more than half the time under the matrices, and about six times in ten under the
# goals.

# %% jupyter={"source_hidden": true} tags=["guards"]
poor_to_good = more_harvest["Poor → Good"]
expect.between(poor_to_good[matrices], 0.5, 0.55, "the chance is little more than half under the matrices")
expect.between(
    poor_to_good[["CE50", "CE200"]], 0.55, 0.65, "the chance of more harvest is about six in ten under the goals"
)

# %%
show.figure(boxes(best_fit, CRITICAL, "Share of years that are critical", ".0%"), "Figure 8")

# %% [markdown]
# **Figure 8.** The share of years with critically few North-Central coho spawners in single 60-year trials, by strategy
# and forecast skill, with the best Beverton-Holt fit. Black ticks are means, boxes hold the middle half of the trials,
# and lines hold nine in ten.

# %%
fewer_critical = comparisons.chances_of_improvement(best_fit, CRITICAL).set_index("Strategy")
show.table(fewer_critical, "Table 8", formats=".1%")

# %% [markdown]
# **Table 8.** The chance that 60 years with the better forecast have fewer critical years for North-Central coho than
# another 60 years with the worse one, with the best Beverton-Holt fit. A tie counts as half. Each ± is one Monte Carlo
# standard error.
#
# With this curve, the benefit would be plain only under the low goal. There, going from Poor to Good gives fewer
# critical years about nine times in ten, where the paper has 98%. The chance is about even under A13a. It is about six
# in ten under A13b and the high goal, although the paper finds no advantage under the high goal.
#
# The paper makes these comparisons only with the Beverton-Holt curve. With the best Ricker fit, the benefit under the
# high goal is much easier to see. Going from Poor to Good gives more harvest about eight times in ten, and fewer
# critical years nearly nine times in ten.

# %% jupyter={"source_hidden": true} tags=["guards"]
poor_to_good = fewer_critical["Poor → Good"]
expect.between(poor_to_good["CE50"], 0.85, 0.95, "the chance is about nine in ten under the low goal")
expect.between(poor_to_good["A13a"], 0.47, 0.53, "the chance of fewer critical years is about even under A13a")
expect.between(
    poor_to_good[["A13b", "CE200"]],
    0.55,
    0.65,
    "the chance of fewer critical years is about six in ten under A13b and the high goal",
)

high_goal = ricker.where(rule="CE200", parameter_set=0)
more_with_ricker = comparisons.chances_of_improvement(high_goal, "mean_harvest")["Poor → Good"]
fewer_with_ricker = comparisons.chances_of_improvement(high_goal, CRITICAL)["Poor → Good"]
expect.between(more_with_ricker, 0.73, 0.85, "with Ricker, the high goal gains harvest about eight times in ten")
expect.between(
    fewer_with_ricker, 0.83, 0.91, "with Ricker, the high goal has fewer critical years nearly nine times in ten"
)

# %% [markdown]
# ### What follows
#
# The paper concludes that, under Amendment 13, the gains in harvest and safety are too small to justify research on
# forecasts by themselves. Under an escapement goal they might justify it. Our runs show the same contrast. They give a
# better forecast somewhat more value under the matrices: going from Poor to Good raises the harvest by about 8%, where
# the paper has about 5%.
#
# The simulated managers count spawners without error, achieve exactly the rate that they set, and cannot adjust it
# during the season. The ocean is modelled on 1970 to 2009, and the rivers on 1990 to 2009. These results may not carry
# over to other stocks or rules.

# %% jupyter={"source_hidden": true} tags=["guards"]
kept = 1 - harvest_lost.loc[matrices]
gain = kept["Good"] / kept["Poor"] - 1
expect.between(gain, 0.07, 0.09, "going from Poor to Good raises the matrices' harvest by about 8%")
