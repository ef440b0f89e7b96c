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
#
# Four strategies meet four skills, two smolt curves and ten parameter sets. Within a curve and set, every
# strategy and skill meets the same ocean and rivers.

# %% tags=["parameters"]
trials = 500

# %%
import pandas as pd

from srwc_lib import load, run
from srwc_lib.coho import RUPP_2012
from srwc_lib.coho.pages import claims, comparisons, figures, fit_claims
from srwc_lib.coho.pages.comparisons import CRITICAL, average, changes
from srwc_lib.display import show

FILE = "../../params/rupp2012.yml"
results = run(load(FILE, trials=trials))
stated = {key: value for key, value in results.inputs["scenarios"][0]["parameters"].items() if key not in results.grid}
fitted, harvest, critical = claims.fitted(results), changes(results, "mean_harvest"), changes(results, CRITICAL)

# %% jupyter={"source_hidden": true}
scores = [
    ("forecast_correlation", "Correlation", ".1f"),
    ("nash_sutcliffe", "Nash-Sutcliffe score", ".1f"),
    ("forecast_bias", "Bias", ".0%"),
]
a, b, c = (figures.boxes(fitted.where(rule="A13a"), *score) for score in scores)
caption = """How skill varies between 60-year trials, under A13a. Ticks are means, boxes hold half the trials and
    lines nine in ten. A score below 0 is worse than always guessing the mean."""
show.figure(a | b | c, "Figure 2", caption)

# %% [markdown]
# ### Harvest

# %% jupyter={"source_hidden": true}
lost = {rule: average(harvest, rule=rule, forecast_skill=0.5) * -1 for rule in results.rules}
show.say(f"""Against a perfect forecast, a Poor one loses {lost["A13a"]:.0%} of the mean harvest under A13a and
    {lost["A13b"]:.0%} under A13b. It loses {lost["CE50"]:.0%} under CE50, and {lost["CE200"]:.0%} under CE200.""")
caption = "Mean harvest, against a perfect forecast. Points are parameter sets and lines their means."
show.figure(figures.against_skill(harvest, "Change in mean harvest"), "Figure 3", caption)

# %% jupyter={"source_hidden": true}
caption = "The best years: each trial's 90th percentile of annual harvest, averaged over trials."
show.figure(
    figures.against_skill(changes(results, "harvest_p90"), "Change in the 90th percentile"), "Figure 4", caption
)

# %% jupyter={"source_hidden": true}
closed = {rule: fitted.estimate("share_years_closed", rule=rule, forecast_skill=1) for rule in ("CE50", "CE200")}
lean = fitted.estimate("harvest_p10", rule="CE200", forecast_skill=1)
caption = f"""The lean years, likewise. Even with a perfect forecast the Beverton-Holt fit is closed in
    {closed["CE50"]:.0%} of years under CE50 and {closed["CE200"]:.0%} under CE200, where this percentile averages
    {lean:,.0f} fish. The paper has zero there, and a change from so little means little, so we leave CE200 out
    too."""
show.figure(
    figures.against_skill(
        changes(results.where(rule=["A13a", "A13b", "CE50"]), "harvest_p10"), "Change in the 10th percentile"
    ),
    "Figure 5",
    caption,
)

# %% [markdown]
# ### Conservation

# %% jupyter={"source_hidden": true}
added = {rule: 100 * average(critical, rule=rule, forecast_skill=0.5) for rule in results.rules}
caption = f"""Years in which North-Central spawners are critical, less those with a perfect forecast. A Poor forecast
    adds {added["A13a"]:.1f} points under A13a, and {added["CE50"]:.1f} under CE50."""
show.figure(figures.against_skill(critical, "Change in critical years"), "Figure 6", caption)

# %% [markdown]
# ### Which changes are detectable?
#
# The paper calls a change detectable when all twenty combinations of curve and parameter set agree on its
# sign. Its runs were independent, so chance counted against agreement. To keep that, we compare here with
# perfect forecasts run under another seed.

# %%
grid = {key: list(dict.fromkeys(harvest[key].tolist())) for key in ("recruitment", "parameter_set")} | {
    "forecast_skill": [1]
}
independent = run(load(FILE, trials=trials, seed=results.inputs["seed"] + 1, grid=grid))

# %% jupyter={"source_hidden": true}
names = {
    "mean_harvest": "Mean harvest",
    "harvest_p90": "90th percentile",
    "harvest_p10": "10th percentile",
    CRITICAL: "Critical years",
}
imperfect = results.where(forecast_skill=[0.9, 0.75, 0.5])
signs = {
    name: changes(imperfect, metric, independent)
    .groupby(["rule", "forecast_skill"])["value"]
    .agg(comparisons.detectable)
    for metric, name in names.items()
}
show.table(
    pd.DataFrame(signs).rename_axis(["Strategy", "Skill"]).reset_index(),
    "Detectable changes",
    "Against a perfect forecast.",
)

# %% [markdown]
# ### Every skill
#
# Beyond the paper: the same changes over the whole range of $r$, with the fitted curves.

# %%
sweep = run(load("../../params/coho_skill.yml", trials=trials))

# %% jupyter={"source_hidden": true}
caption = "Bands span two Monte Carlo standard errors either way."
show.figure(figures.bands(changes(sweep, "mean_harvest"), "Change in mean harvest"), "Harvest at every skill", caption)

# %% jupyter={"source_hidden": true}
show.figure(
    figures.bands(changes(sweep, CRITICAL), "Change in critical years"),
    "Risk at every skill",
    "The change in the share of years that are critical.",
)

# %% [markdown]
# ## Discussion
#
# ### Why the matrix is forgiving
#
# At Very low or Critical status every column of the matrix has nearly the same rate, so a wrong forecast cannot
# do much harm. At high status and high survival, where the largest catches are taken, an error can only lower the
# rate. We look at 30,000 years of A13a with a Poor forecast, as 30 runs of 1,000 so that they have an error.

# %%
long_run = run(load(FILE, trials=30, years=1000, rules=["A13a"], grid={"forecast_skill": [0.5]}))

# %% jupyter={"source_hidden": true}
low, medium, high = (long_run.estimate(f"high_high_forecast_{name}") for name in ("low", "medium", "high"))
caption = f"""The share of years in each cell. In the top right corner the right rate of 45% is used in {high:.0%} of
    years, 30% in {medium:.0%}, and 15% in {low:.0%}."""
show.figure(figures.matrix(long_run.table("cells")), "The matrix in use", caption)

# %% [markdown]
# ### Would anyone notice?
#
# A manager gets one history, not hundreds. Tables 7 and 8 give the chance that 60 years with the better forecast
# turn out better than another 60 with the worse. We count a tie as half, so 50% means no sign at all. The paper's
# figures have errors of about two points, so those near 50% are weak tests of our model.

# %% jupyter={"source_hidden": true}
caption = """Mean harvest in each trial, with the Beverton-Holt fit. Compare the spread within a box to the shift
    between boxes."""
show.figure(figures.boxes(fitted, "mean_harvest", "Mean harvest (fish a year)", ",.0f"), "Figure 7", caption)

# %% jupyter={"source_hidden": true}
table = comparisons.chances_of_improvement(fitted, "mean_harvest")
show.table(table, "Table 7", "The chance of seeing a larger harvest.", dict.fromkeys(table, ".1%"))

# %% jupyter={"source_hidden": true}
caption = "Critical years in each trial."
show.figure(figures.boxes(fitted, CRITICAL, "Years critical, North-Central", ".0%"), "Figure 8", caption)

# %% jupyter={"source_hidden": true}
table = comparisons.chances_of_improvement(fitted, CRITICAL)
show.table(table, "Table 8", "The chance of seeing fewer critical years.", dict.fromkeys(table, ".1%"))

# %% [markdown]
# ### How far do the unprinted inputs move this?
#
# We change each assumption in turn, and measure what a Poor forecast costs with each fitted curve.

# %%
assumptions = {"As above": {}} | {f"Residual SD {sd}": {"residual_sd": sd} for sd in (0.3, 0.9)}
assumptions |= {
    f"First parents × {k}": {"initial_spawners": [k * n for n in RUPP_2012.initial_spawners]} for k in (0.25, 4)
}
grid = {"recruitment": ["beverton_holt", "ricker", "hockey_stick"], "forecast_skill": [1, 0.5]}
varied = {
    name: run(load(FILE, trials=trials, parameters=stated | values, grid=grid)) for name, values in assumptions.items()
}


def cost_of_poor(metric, rules):
    tables = {
        name: changes(found.where(rule=rules), metric).query("forecast_skill == 0.5") for name, found in varied.items()
    }
    table = pd.concat(tables, names=["assumption"]).reset_index().replace({"recruitment": figures.NAMES})
    return (
        table.set_index(["recruitment", "assumption", "rule"])["change"].unstack().reindex(assumptions, level=1)[rules]
    )


# %% jupyter={"source_hidden": true}
table = cost_of_poor("mean_harvest", results.rules)
table["CE50, 10th percentile"] = cost_of_poor("harvest_p10", ["CE50"])["CE50"]
show.table(
    table.reset_index(),
    "Assumptions and harvest",
    "The change in mean harvest, and in the lean years.",
    dict.fromkeys(table, ".1%"),
)

# %% jupyter={"source_hidden": true}
table = cost_of_poor(CRITICAL, results.rules)
show.table(
    table.reset_index(),
    "Assumptions and risk",
    "The change in the share of years that are critical.",
    dict.fromkeys(table, ".1%"),
)

# %% jupyter={"source_hidden": true}
corner = [
    found.estimate("share_years_high_high", rule="A13a", recruitment="beverton_holt", forecast_skill=0.5)
    for found in varied.values()
]
show.say(
    f"The matrix's top right corner holds {min(corner):.0%} to {max(corner):.0%} of years, where the paper has 6.7%."
)

# %% jupyter={"source_hidden": true}
losses = cost_of_poor("mean_harvest", results.rules).map(lambda change: change.value)
risks = cost_of_poor(CRITICAL, results.rules).map(lambda change: change.value)
show.say(f"""The high goal loses the most harvest in {(losses.idxmin(axis=1) == "CE200").sum()} of these {len(losses)}
    cases, and the low goal adds the most risk in {(risks.idxmax(axis=1) == "CE50").sum()}. The matrix of A13a loses
    less than the low goal in {(losses["A13a"] > losses["CE50"]).sum()}. No parameter was tuned to the paper. But
    where its text allows two readings we took the one that fits its figures: the means in Eqs. 10 and 11, each
    trial's own percentiles, and ties as half. Rows that rest on those are no independent test.""")

# %% [markdown]
# ## Claims

# %% jupyter={"source_hidden": true}
rows = claims.skill_claims(results) + claims.performance_claims(results, independent) + claims.matrix_claims(long_run)
show.claims("coho", rows)

# %% jupyter={"source_hidden": true}
show.claims("coho", claims.table_claims(results), "Claims of Tables 7 and 8")

# %% tags=["nbval-ignore-output"]
show.claims("coho", fit_claims.fit_claims(), "Claims about the real stock")

# %% [markdown]
# ## References
#
# - Rupp, D. E., T. C. Wainwright and P. W. Lawson (2012). Effect of forecast skill on management of the
#   Oregon coast coho salmon fishery. *Canadian Journal of Fisheries and Aquatic Sciences* 69.
#
# ## Seed, parameters and versions

# %% jupyter={"source_hidden": true}
show.provenance(results, sweep, long_run)
