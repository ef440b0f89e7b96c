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
# # The evidence for our model, on the record to 2025
#
# How far can our outlook for Sacramento River winter Chinook be trusted, what moves it most, and how much could any
# harvest rule gain? This page tests the life-cycle model behind [Today's stock](../6_today/01_outlook.ipynb) and
# [Choosing a rule](../7_design/01_decision.ipynb). Those pages can be given newer counts and other rules. This one
# always uses the public record up to 2025 and the 2018 rule, which is in force.

# %% [markdown] tags=["notebook-only"]
# This is the first of four notebooks on the evidence. Its first run makes several fits, which takes about a minute.
# Next: [what matters most](02_what_matters.ipynb).

# %% tags=["parameters"]
trials = 2000

# %% tags=["start-early"]
import altair as alt
import numpy as np
import pandas as pd

from srwc_lib import needs, run, trajectories
from srwc_lib.chance.distributions import lognormal
from srwc_lib.chance.draws import Stream
from srwc_lib.display import charts, expect, show
from srwc_lib.winter_chinook.briefing import standard_briefing
from srwc_lib.winter_chinook.model import ocean
from srwc_lib.winter_chinook.observations import life_cycle, public_record, retrospective
from srwc_lib.winter_chinook.observations.fit import intervals
from srwc_lib.winter_chinook.pages import current_stock

needs("data", "fit")
briefing = standard_briefing(trials)
record, fit = briefing.record, briefing.fit
outlook = briefing.run()
show.size(outlook, briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% tags=["nbval-ignore-output"]
RISK = "p_at_risk_within_25"
risk = outlook.pivot(RISK, rows="model")[RISK]
natural = outlook.estimates("p_natural_at_risk_within_25")
base_case, lowest, highest = risk["Base case"], min(risk), max(risk)

show.conclusion(f"""The chance that the stock is at risk at some time by 2050 is {base_case:.0%} in our base case, and
    {lowest:.0%} to {highest:.0%} across our twelve models. For about the same mean impact rate, the best rules that we
    found remove one or two percentage points of it if the cap stops at 0.2, and three or four with higher caps and
    frequent closures.""")
show.say(f"""If hatchery fish are not counted, that chance is {natural[0]:.0%} in the base case, and {min(natural):.0%}
    to {max(natural):.0%} across the models.""")

# %% [markdown]
# The stock is *at risk* when three runs in a row add up to 2,500 fish or fewer. On this page, *risk* is the chance of
# that at some time from 2026 to 2050, and *points* are percentage points of it. The *impact rate* is the share of age-3
# fish that fishing kills south of Point Arena, and a rule sets a yearly *cap* on it.
#
# The outlook is rough, for three reasons that this page shows.
#
# - The model failed to foresee the large run of 2025, and it typically missed earlier years threefold. That one count
#   removes about a third of the risk.
# - The record leaves the stock's productivity very uncertain, and cannot say how hot the summers will be.
# - The risk depends on how often a year's young survive very poorly, and the record is too short to show that. We
#   assume the shape that the published studies do. Another common shape gives about eight points less risk, and priors
#   from the 2017 study give about ten less. The range across our twelve models includes neither.
#
# When the model replays 2001 to 2025, its swings show no clear fault, and the real stock's low runs are in the middle
# of its own. That is an easy test, which cannot confirm the risk. The model's largest runs are usually above any
# counted since 2001, and may be too large.
#
# ## Tests of the fit
#
# ### The record
#
# The record holds runs, jacks, females, fry, hatchery releases, river temperatures and impact rates from 1996 to 2025.
# We leave out the runs before 2001, whose fish-ladder counts often look too low. Three other parts are unsure.
#
# - **The 2025 run** of 15,183 fish comes only from Stock SMART, a database of the National Oceanic and Atmospheric
#   Administration (NOAA). Unlike our earlier runs it includes Battle Creek, which has lately added up to 16%.
# - **We assume that the summers of 2023 and 2024 were cool,** since NOAA estimates that heat killed no eggs in them.
# - **Impact rates since 2013** are from a secondary copy, without footnotes, of a table by the Pacific Fishery
#   Management Council (PFMC 2024).

# %%
show.say(show.credit(*public_record.FILES))

by_year = record.set_index("year")
natural_runs, hatchery_runs = fit.runs[..., 4:]  # the first four years come before the record
fitted_and_counted = {
    "Whole run": (natural_runs + hatchery_runs, by_year["escapement"]),
    "Natural origin": (natural_runs, by_year["escapement"] - by_year["hatchery_origin"]),
    "Hatchery origin": (hatchery_runs, by_year["hatchery_origin"]),
    "Fry, from females and temperature alone": (fit.sampled["curve"][:, 1:], by_year["fry"]),
}
series = pd.concat(
    intervals(draws, fit.broods[-draws.shape[1] :]).join(counts.rename("observed"), "year").assign(series=name)
    for name, (draws, counts) in fitted_and_counted.items()
)
numbers = ["median", "p05", "p95", "observed"]
series[numbers] = series[numbers].clip(lower=1).round()  # a logarithmic scale has no zero


def fish_axis(column):
    return charts.y_axis(column, "Fish", "~s", type="log").axis(format="~s", values=[10**k for k in range(9)])


base = alt.Chart(series).encode(charts.x_axis("year", "Year", "d", zero=False, nice=False, padding=18))
band = base.mark_area(opacity=0.25).encode(fish_axis("p05"), y2="p95:Q")
median = base.mark_line().encode(fish_axis("median"))
dots = base.mark_circle(color=charts.INK, opacity=1, size=25).encode(fish_axis("observed"))
panels = charts.panels(band + median + dots, "series", series["series"], 2, 150)
show.figure(panels.resolve_scale(y="independent"), "Fitted and observed")

# %% [markdown]
# **Fitted and observed.** Counts of winter Chinook (points), and the fit's medians and 90% intervals, on logarithmic
# scales. The intervals are for the true numbers, so a count, with its own error, can lie outside. Each *brood*, or
# year's offspring, is given its own survival, so a close fit is no test of the model.
#
# ### A test that the model failed: the 2025 run
#
# We fitted the model to the counts up to 2024, and asked it how large the 2025 run would be. The real run was more than
# five times its answer. Part of that run was in Battle Creek, which earlier counts leave out. The rest was still a
# surprise: the model gave it a chance of under 5%. The next surprise need not be a good one.

# %%
without_2025 = current_stock.converged_fit(retrospective.without_last_run(record))
expected_run, actual_run = without_2025.state.filter(like="spawners").sum(axis=1), public_record.LATER_RUNS[2025]

# %% jupyter={"source_hidden": true} tags=["guards"]
chance = retrospective.chance_of_next_count(without_2025, round(actual_run / 1.16))
expect.less(5 * expected_run.median(), actual_run, "the 2025 run was more than five times the expected one")
expect.less(chance, 0.05, "the fit gave so large a run less than one chance in twenty")

# %% [markdown]
# ### How large will the 2026 run be?
#
# A *jack* is a fish that returns at age 2. Many jacks point to a strong brood, and so to many adults a year later. The
# record has jacks for 2001 to 2022, but none for the last three runs, so the fit cannot tell how much of the 2025 run
# was jacks. Its median for 2026 is about 10,000 fish. But nearly one trial in ten takes much of the 2025 run for
# jacks, and so has a 2026 run above 50,000, or about three times the largest since 2001. Only a count of the jacks of
# 2025 can rule that out. A few such booms decide the mean of our simulated runs, so we quote medians.


# %%
def next_run(of_fit):
    """The 2026 run, in each draw of a fit."""
    return of_fit.state.filter(like="spawners").sum(axis=1)


# %% jupyter={"source_hidden": true} tags=["guards"]
is_huge = next_run(fit) > 50_000
jacks_in_2025 = life_cycle.jacks(fit.survivors.sum(axis=0), fit.sampled["impact_rate"], fit.female_share)[:, -1]
expect.between(next_run(fit).median(), 8000, 12_500, "the median 2026 run is about 10,000")
expect.between(is_huge.mean(), 0.06, 0.105, "nearly one 2026 run in ten is above 50,000")
expect.less(0.3, np.median(jacks_in_2025[is_huge]) / actual_run, "those trials take much of the 2025 run for jacks")

# %% [markdown]
# ### Does the way that we fit matter?
#
# A *prior* is what the fit assumes before it sees the record. Ours are vague, except for a counting error near 15%. We
# refit with two other sets of priors, and with a 2025 run from which Battle Creek's largest share is taken out.

# %% tags=["nbval-ignore-output"]
other_fits = {"Base case": fit} | current_stock.other_fits()
other_risks = {
    name: run(current_stock.outlook([2018], briefing.trials, fitted=each_fit)).estimate(RISK)
    for name, each_fit in other_fits.items()
}
show.table(pd.Series(other_risks, name="Risk").rename_axis("Fit").to_frame(), "Other fits", formats=".1%")

# %% [markdown]
# **Other fits.** The chance that winter Chinook are at risk at some time by 2050 under the 2018 rule, from other fits.
#
# Priors near the values of O'Farrell (2017) cut the risk by about a third. They use the early counts twice, since those
# values came from the same counts, and so they claim to know more than the record can tell.

# %% jupyter={"source_hidden": true} tags=["guards"]
near_2017 = other_risks["Priors near the 2017 paper's values"] / other_risks["Base case"]
expect.between(near_2017, 0.55, 0.8, "priors near the 2017 values cut the risk by about a third")

# %% [markdown]
# ### Would it have forecast earlier years?
#
# We refit the model to what was known each February, and forecast the age-3 fish that would return if nobody fished.
# We chose the model after seeing these years, which flatters it.

# %% tags=["nbval-skip", "full-size-only"]
seasons = range(2018, 2023)
forecasts = retrospective.past_forecasts(record, seasons)

actual = pd.Series(public_record.POSTSEASON_ABUNDANCE)
scores = retrospective.scores(forecasts, actual)
misses = np.exp(scores["error"])
table = pd.DataFrame({"Typical miss (times)": misses, "Forecast ÷ actual": scores["ratio"]})
show.table(table.rename_axis("Method"), "Scores", formats=".1f")

# %% [markdown] tags=["full-size-only"]
# **Scores.** Forecasts of 2018 to 2022, against PFMC's estimates after each season. A typical miss of 2 means twice or
# half the actual number (root mean square, on the log scale). A ratio below 1 means that forecasts ran low.

# %% jupyter={"source_hidden": true} tags=["guards", "nbval-skip", "full-size-only"]
expect.that((forecasts["method"] == retrospective.OURS).sum() == len(seasons), "our model forecast all five years")
expect.between(misses[[retrospective.OURS, retrospective.PFMC]], 2.6, 3.5, "both typically missed about threefold")
expect.less(scores["ratio"], 1, "every method typically ran low")
official = forecasts.query("method == @retrospective.PFMC").set_index("year")["median"]
expect.less(1, (official / actual)[[2021, 2022]], "the official forecast was too high in 2021 and 2022")
expect.less(misses[retrospective.METHOD], misses[retrospective.OURS], "the 2017 method did better than our model")

# %% [markdown]
# From 2018 to 2022 our model typically missed by a factor of about three, and so did PFMC's official forecast. The much
# simpler method of O'Farrell (2017) did better. Five years cannot rank the methods firmly. Do not use this model to set
# a season's cap.
#
# ### The simulated forecast runs high, where the real ones mostly ran low
#
# Over those five years every method typically forecast too few fish, and the official one about half. Yet that one was
# too high in 2021 and 2022, as the stock fell. By the same measure, the forecast in our simulations errs the other way.
# It is too high about as often as too low, but it misses the poorest broods by the most. To see what that does, we
# scale the simulated forecast until it is typically right, and then until it is typically half the truth, or twice.


# %% tags=["nbval-ignore-output"]
def simulated_forecasts(**changes):
    paths = trajectories(current_stock.outlook([2018], 1000, fitted=fit, **changes))
    return paths.query("year >= 2030")["forecast"]


usual, perfect = simulated_forecasts(), simulated_forecasts(forecast_method="perfect")
ratios = (usual / perfect)[(usual > 0) & (perfect > 0)]
typical_ratio = np.exp(np.log(ratios).mean())  # the geometric mean, as in the table of scores
by_forecast = {
    f"As simulated: typically {typical_ratio:.1f} times the truth": briefing.what_if(),
    "Typically right": briefing.what_if(forecast_bias=round(1 / typical_ratio, 2)),
    "Typically half the truth": briefing.what_if(forecast_bias=round(0.5 / typical_ratio, 2)),
    "Typically twice the truth": briefing.what_if(forecast_bias=round(2 / typical_ratio, 2)),
}
measures = {"Risk": RISK, "Mean impact rate": "mean_realized_impact_within_25"}
measures["Seasons with a cap below 0.1"] = "share_years_below_de_minimis_with_fish_within_25"
columns = {heading: [case.estimate(metric) for case in by_forecast.values()] for heading, metric in measures.items()}
biases = pd.DataFrame(columns, pd.Index(by_forecast, name="The forecast"))
show.table(biases, "Forecast bias", formats=dict.fromkeys(biases, ".1%") | {"Mean impact rate": ".3f"})

# %% [markdown]
# **Forecast bias.** The outlook for winter Chinook under the 2018 rule in the base case, as the simulated forecast is
# scaled. Each ± is one Monte Carlo standard error, which covers only the simulation's noise.
#
# If real forecasts run low, the 2018 rule will allow less fishing than we show, and will have a point or two less risk.
# If they run high it will have more, though by under a point, since its cap is usually at or near the top already. A
# rule that looks only at past runs is not affected.

# %% jupyter={"source_hidden": true} tags=["guards"]
as_simulated, running_low = biases.iloc[0], biases.loc["Typically half the truth"]
expect.less(1.1, typical_ratio, "the simulated forecast runs high")
expect.between((ratios > 1).mean(), 0.42, 0.58, "it is too high about as often as too low")
expect.between(as_simulated["Risk"] - running_low["Risk"], 0.005, 0.025, "low forecasts remove a point or two")
expect.between(biases["Risk"].iloc[-1] - as_simulated["Risk"], -0.001, 0.01, "high forecasts add under a point")
expect.less(running_low["Mean impact rate"], as_simulated["Mean impact rate"], "low forecasts allow less fishing")

# %% [markdown]
# ### Does it swing as the real stock does?
#
# A model that swings too widely would overstate the risk. To test for that, we let the model live through the record's
# own years. Each *replay* takes one plausible stock from the fit, with the fish that it had in 2001. It then meets the
# real summers, hatchery releases and impact rates up to 2025, but its luck is new: each brood draws its own fry and
# survival. Its runs are counted with error, as the real ones were. Where the record has a gap, the fit fills it. If the
# model is sound, the record should look like one more replay. The equations are those of the
# [appendix](04_appendix.ipynb).


# %%
def replays(parameters, first_year=2001, seed=1):
    """The counted runs from `first_year` on, by [year, replay]. `parameters` has a row for each draw of the fit."""
    values = {name: column.to_numpy() for name, column in parameters.items()}
    survival_process = [values[f"juvenile_survival_{name}"] for name in ("mean", "cv", "autocorrelation")]
    real, luck = fit.sampled, Stream.start(seed, len(parameters))
    broodstock = fit.record.set_index("year")["broodstock"].reindex(fit.broods).fillna(0).to_numpy()

    # These are by [draw, brood]. They start as fitted, and the loop replaces them one brood at a time.
    fry, survival, survivors = real["fry"].copy(), real["survival"].copy(), fit.survivors
    for k in np.flatnonzero(fit.broods >= first_year - 1):
        brood_luck = luck.at("brood", int(k))
        if fit.broods[k] >= first_year:  # the brood before is already fry when the replay begins
            fish = life_cycle.fates(survivors.sum(axis=0), real["impact_rate"], fit.female_share)
            females = sum(fish[f"spawners{age}_female"][:, k - age] for age in (2, 3, 4))
            taken = np.minimum(broodstock[k] / 2, life_cycle.FIXED.broodstock_max_share * females)
            expected = life_cycle.expected_fry(females - taken, real["degree_days"][:, k], values)
            fry[:, k] = lognormal(expected, values["recruitment_cv"], brood_luck.at("fry"))
        survival[:, k] = ocean.next_weibull_survival(survival[:, k - 1], *survival_process, brood_luck.at("sea"))
        advantage = ocean.hatchery_advantage(
            values["hatchery_survival_ratio"], values["hatchery_survival_cv"], brood_luck.at("hatchery")
        )
        young = np.array([fry[:, k], real["presmolts"][:, k]])
        survivors[..., k] = young * ocean.survival_by_origin(survival[:, k], advantage)

    runs = life_cycle.escapement(survivors.sum(axis=0), real["impact_rate"], fit.female_share)
    counts = {
        year: lognormal(runs[:, k], values["count_cv"], luck.at("count", k))
        for k, year in enumerate(fit.broods)
        if year >= first_year
    }
    return pd.DataFrame(counts).T.rename_axis("year")


counted = by_year["escapement"].dropna()
replayed = replays(fit.values)

# %%
spread = intervals(replayed.T.to_numpy(), replayed.index).round()
some = replayed.iloc[:, ::500].round().reset_index().melt("year", var_name="replay", value_name="fish")
x = charts.x_axis("year", "Year", "d", zero=False, nice=False, padding=10)

band = alt.Chart(spread).mark_area(opacity=0.2).encode(x, fish_axis("p05"), y2="p95:Q")
lines = alt.Chart(some).mark_line(strokeWidth=1, opacity=0.8).encode(x, fish_axis("fish"), detail="replay:N")
real_runs = alt.Chart(counted.reset_index()).mark_line(color=charts.INK, point={"color": charts.INK})
show.figure((band + lines + real_runs.encode(x, fish_axis("escapement"))).properties(height=240), "Replays")

# %% [markdown]
# **Replays.** The counted runs of winter Chinook (black), and four of the model's replays of the same years (blue), on
# a logarithmic scale. In each year, the band holds 90% of the 2,000 replays. The first two runs come mostly from fish
# that were already at sea, so the replays part only in 2003.


# %% tags=["nbval-ignore-output"]
def statistics(runs):
    """Five measures of a series of runs: of the record's, or of each replay's."""
    return {
        SWINGS: np.log(runs).std(),
        RATIO: runs.max() / runs.min(),
        LARGEST: runs.max(),
        SMALLEST: runs.min(),
        SMALLEST_THREE: runs.rolling(3).sum().min(),
    }


SWINGS, RATIO = "Standard deviation of the runs' logarithms", "Largest run ÷ smallest"
LARGEST, SMALLEST, SMALLEST_THREE = "Largest run", "Smallest run", "Smallest sum of three runs in a row"
ABOVE = "Share of replays at or above the record"
of_record, of_replays = pd.Series(statistics(counted)), pd.DataFrame(statistics(replayed))
swings = pd.DataFrame(
    {
        "The record": of_record,
        "The replays' median": of_replays.median(),
        "Their 5th percentile": of_replays.quantile(0.05),
        "Their 95th percentile": of_replays.quantile(0.95),
    }
)
swings = swings.map(lambda value: f"{value:.2f}" if value < 3 else f"{value:,.0f}")
swings[ABOVE] = (of_replays >= of_record).mean()
show.table(swings.rename_axis("Measure"), "Swings", formats={ABOVE: ".0%"})

# %% [markdown]
# **Swings.** Five measures of the runs of winter Chinook in 2001 to 2025, in the record and in 2,000 replays. The first
# two measure how widely the runs swing, and the rest are numbers of fish. A share near 50% in the last column means
# that the record is a typical replay. A share under 5% or over 95% would mean that the model seldom gives such a
# record.
#
# - **The record is no outlier.** On all five measures it lies between the replays' 5th and 95th percentiles.
# - **Most replays do swing more widely, and the excess is in the booms.** A typical replay's largest run is more than
#   twice the record's. But one replay in seven has no run as large as the record's largest, so the real stock may have
#   gone without a great boom by chance.
# - **The record's lows are in the middle of the replays'.** About half of the replays fall below the smallest counted
#   run. The same holds for the smallest sum of three runs, which decides whether the stock is at risk. So the lows give
#   no sign that the model overstates the risk.
#
# Nor do they show that the risk is right, because this is an easy test to pass. The model was fitted to this same
# record, and its replays differ greatly among themselves. About three replays in ten become at risk, which the real
# stock did not in these years, and one record cannot tell whether that chance is right. (Without its hatchery fish the
# real stock was at risk: the natural-origin runs of 2016 to 2018 add up to 1,695.) If we halve the variability of
# survival, fewer than one replay in ten becomes at risk, and the model still passes on all five measures.

# %%
steadier = fit.values.assign(juvenile_survival_cv=fit.values["juvenile_survival_cv"] / 2)
of_steadier_replays = pd.DataFrame(statistics(replays(steadier)))

# %% jupyter={"source_hidden": true} tags=["guards"]
above = swings[ABOVE]
expect.that(replayed.shape == (25, 2000), "there are 2,000 replays of 25 years")
expect.between(above, 0.05, 0.95, "the record lies between the replays' 5th and 95th percentiles on all five measures")
expect.less(0.5, above[[SWINGS, RATIO]], "most replays swing more widely than the record")
expect.less(2 * of_record[LARGEST], of_replays[LARGEST].median(), "a typical largest run is over twice the record's")
expect.between(1 - above[LARGEST], 0.1, 0.19, "about one replay in seven has a largest run below the record's")
expect.between(above[[SMALLEST, SMALLEST_THREE]], 0.4, 0.6, "about half of the replays fall below the record's lows")
expect.between((of_replays[SMALLEST_THREE] <= 2500).mean(), 0.25, 0.35, "about three replays in ten become at risk")
expect.less(2500, of_record[SMALLEST_THREE], "the real stock was not at risk in these years")
natural_total = (by_year["escapement"] - by_year["hatchery_origin"]).loc[2016:2018].sum()
expect.that(natural_total == 1695, "the natural-origin runs of 2016 to 2018 add up to 1,695")
expect.less((of_steadier_replays[SMALLEST_THREE] <= 2500).mean(), 0.1, "a steadier model is seldom at risk")
expect.between((of_steadier_replays >= of_record).mean(), 0.05, 0.95, "a steadier model passes the test too")

# %% [markdown]
# ### Does the shape of survival matter?
#
# Survival from fry to age 2 varies greatly from brood to brood. Winship et al. (2012) and O'Farrell (2017) draw it from
# a beta distribution. Our fit draws it from a Weibull distribution, which for such small survivals is all but the same;
# the [appendix](04_appendix.ipynb) compares them. The other usual choice is a lognormal, which has fewer very poor
# broods and more extreme booms. We fit the record again with that shape.

# %% tags=["nbval-ignore-output"]
rows = {}
for name, each_fit in {"The papers' shape (base case)": fit, "Lognormal": current_stock.lognormal_fit()}.items():
    results = run(current_stock.outlook([2018], briefing.trials, fitted=each_fit))
    rows[name] = {
        "Risk": results.estimate(RISK),
        "High risk": results.estimate("p_high_risk_within_25"),
        "Median 2026 run (fish)": round(next_run(each_fit).median(), -3),
        "Its 90th percentile": round(next_run(each_fit).quantile(0.9), -3),
    }
shapes = pd.DataFrame(rows).T.rename_axis("Shape of survival")
show.table(shapes, "Two shapes", formats=dict(zip(shapes.columns, [".1%", ".1%", ",.0f", ",.0f"], strict=True)))

# %% [markdown]
# **Two shapes.** The outlook for winter Chinook under the 2018 rule, from a fit with each shape of survival. *High
# risk* is the chance that three runs in a row add up to 250 fish or fewer at some time by 2050.
#
# The shape matters. The lognormal gives about eight points less risk, and under half the high risk. It also allows a
# far larger run in 2026. The record has fewer than 30 broods, which say little about the extremes, so we do not claim
# that it favours either shape. We use the papers' because it is theirs, because its next run is the more believable,
# and because it is the more cautious about an endangered stock. All twelve of our models share it.

# %% jupyter={"source_hidden": true} tags=["guards"]
ours, long_tail = shapes.loc["The papers' shape (base case)"], shapes.loc["Lognormal"]
expect.between(ours["Risk"] - long_tail["Risk"], 0.06, 0.105, "the lognormal gives about eight points less risk")
expect.less(long_tail["High risk"], ours["High risk"] / 2, "the lognormal gives under half the high risk")
expect.less(1.4 * ours["Its 90th percentile"], long_tail["Its 90th percentile"], "it allows a far larger 2026 run")
expect.less(fit.sampled["returned"].sum(), 30, "fewer than 30 broods have returned")

# %% [markdown]
# ### Does heat matter after the fry stage?
#
# In the base case, heat only kills eggs. But the fry of hot summers also seem to survive less well.

# %%
returned = fit.sampled["returned"]
survival = pd.Series(np.median(fit.sampled["survival"][:, returned], axis=0), fit.broods[returned])
broods = pd.DataFrame({"degree_days": by_year["degree_days"], "survival": survival})
broods = broods.dropna().rename_axis("brood").reset_index()

x = charts.x_axis("degree_days", "Degree days above 12 °C in the brood's summer")
y = charts.y_axis("survival", "Survival from fry to age 2", ".2~%", type="log", nice=False, padding=12)
y = y.axis(format=".2~%", values=[step * 10.0**power for power in range(-4, 0) for step in (1, 2, 5)])
tips = ["brood:O", "degree_days:Q", alt.Tooltip("survival:Q", format=".2%")]
dots = alt.Chart(broods).mark_circle(size=60, opacity=1).encode(x, y, tooltip=tips)
hottest = alt.Chart(broods.nlargest(6, "degree_days")).mark_text(align="left", dx=7, color=charts.INK, tooltip=None)
show.figure((dots + hottest.encode(x, y, text="brood:O")).properties(height=190), "Heat and survival")

# %% [markdown]
# **Heat and survival.** Each brood's fitted survival from fry to age 2 (logarithmic scale), against its summer's heat.
#
# A second fit, with this *heat carry-over*, finds that heat very probably lowers survival. It is not our base case, for
# three reasons. We noticed the pattern only after looking. Heat may stand in for a drought's low flows. And the hot
# brood of 2022 seems to have survived well, although that rests on runs that are not split by origin.

# %% jupyter={"source_hidden": true} tags=["guards"]
carryover = current_stock.heat_carryover_fit().posterior["heat_carryover"]
survival = broods.set_index("brood")["survival"]
expect.less(0.9, (carryover < 0).mean(), "heat very probably lowers later survival")
expect.less(survival.median(), survival[2022], "the brood of 2022 survived better than most")
