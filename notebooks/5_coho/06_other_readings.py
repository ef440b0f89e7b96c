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
# ## Two other readings of the paper

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the study of what a better forecast is worth for Oregon's wild coastal coho (Rupp,
# Wainwright and Lawson 2012, "the paper"). It tries two possible causes of our differences from the paper. Previous:
# [further checks](05_checks.ipynb). This is the last notebook; the first is the [summary](01_summary.ipynb), which
# describes the four strategies.

# %% tags=["parameters"]
trials = 500

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

from srwc_lib import load, run
from srwc_lib.chance.draws import Stream
from srwc_lib.chance.estimates import Estimate, metric_tables, tally_metrics
from srwc_lib.coho.model import forecasts, simulation, summaries
from srwc_lib.coho.pages import claims, figures, side_runs
from srwc_lib.coho.pages.comparisons import CRITICAL, SKILLS, change_by_skill
from srwc_lib.display import expect, show
from srwc_lib.display.claims import as_published, claims_table
from srwc_lib.display.verdicts import why_no_verdict
from srwc_lib.equations import using

experiment = load("../../params/rupp2012.yml", trials=trials)
results = run(experiment)
show.basis(results)

# %% [markdown]
# Most of the results that differ from the paper concern the two escapement goals, of 50,000 spawners (CE50) and 200,000
# (CE200). We tried over a hundred other readings of the paper's methods, and none explained all the differences. Each
# of the two below brings a group of them into agreement.
#
# **The paper states neither reading, and its text points away from both.** We picked them out because they improved the
# match, and among so many attempts some would do that by chance. They are therefore side checks. The page's verdicts,
# and all our other results, come from the *default model* that the Methods describe.
#
# ### Table 8 may count the whole coast
#
# Table 8 gives the chance that a better forecast leads to fewer critical years. We count those years in the
# North-Central sub-aggregate, as does Figure 8, which the paper cites together with the table. But the table's own
# caption names no sub-aggregate. The authors may have added up the spawners of all four, and called a year critical
# when the sum was at or below a limit for the whole coast.
#
# If so, the table was not worked out as the text describes, since the paper defines critical years by sub-aggregate and
# says that it focuses on North-Central.
#
# We try two limits. One is the total of the four Critical limits, which the paper's Table 6 prints. The other is our
# own: it applies the northern limit of four fish a mile to all 4,197 miles of habitat. This reading changes only how
# Table 8 is scored, and not the stock.

# %%
MILES_OF_HABITAT = 4_197
table_6_total = sum(experiment.scenarios[0].parameters.critical_spawners)
four_a_mile = 4 * MILES_OF_HABITAT
coast_limits = {"Whole coast, Table 6 total": table_6_total, "Whole coast, four a mile": four_a_mile}
show.say(f"The Table 6 total is {table_6_total:,.0f} spawners, and four fish a mile makes {four_a_mile:,.0f}.")


def default_history(case):
    """Every year of every trial, for one strategy in one scenario of the default model."""
    with using(case.equations):
        return summaries.history(case, range(case.trials))


def score_whole_coast(experiment, results, history_of, limit):
    """The results behind Table 8, with each trial's critical years counted for the whole coast."""
    cases = []
    for (labels, case), (_, tables) in zip(experiment.cases(), results.cases, strict=True):
        if labels["recruitment"] == "beverton_holt" and labels["parameter_set"] == 0:
            all_spawners = history_of(case).spawners.sum(axis=1)  # by year and trial
            share_critical = pd.Series((all_spawners <= limit).mean(axis=0))
            cases.append((labels, tables | {"trials": tables["trials"].assign(**{CRITICAL: share_critical})}))
    return replace(results, cases=cases)


# %% [markdown]
# ### The forecast may use a running mean
#
# Under an escapement goal, Eq. 6 needs the mean and the standard deviation (SD) of $\ln A$, the logarithm of the number
# of adults. The paper does not say where it got them. Our default model uses their long-run values, from a pilot run.
# The authors may instead have used what a manager would know at the time: the real record of 1990 to 2009, together
# with the earlier years of the trial. We call this the *running mean*, although the SD is updated in the same way.
# Against it, the paper wants forecasts to have about the same mean and variance as the truth, which favours our
# default.
#
# For the record we take the spawners of the three northern sub-aggregates, lakes included, and scale them up to adults
# by each year's coast-wide ratio of adults to spawners. The paper's own series would differ somewhat, and the model
# also has a small Southern sub-aggregate. This reading leaves the Amendment 13 strategies and all Perfect forecasts as
# they were.

# %%
RECORD_YEARS, RECORD_MEAN, RECORD_SD = 20, 11.500, 0.682  # of log adults in 1990 to 2009, from the public data
show.say(f"In those {RECORD_YEARS} years, log adults have a mean of {RECORD_MEAN:.2f} and an SD of {RECORD_SD:.2f}.")


class RunningForecast:
    """Eq. 6 with a memory. It is called once a year, and ignores the long-run mean and SD that it is given."""

    def __init__(self):
        self.years = RECORD_YEARS
        self.mean = RECORD_MEAN
        self.sum_of_squares = (RECORD_YEARS - 1) * RECORD_SD**2  # of the deviations from the mean

    def __call__(self, truth, skill, mean, sd, noise):
        running_sd = np.sqrt(self.sum_of_squares / (self.years - 1))
        predicted = forecasts.forecast(truth, skill, self.mean, running_sd, noise)

        # This year's adults join the record only after they have been forecast.
        deviation = truth - self.mean
        self.years += 1
        self.mean = self.mean + deviation / self.years
        self.sum_of_squares = self.sum_of_squares + deviation * (truth - self.mean)
        return predicted


def uses_running_mean(case):
    return case.rule.escapement_goal is not None and case.parameters.forecast_skill < 1


def running_history(case):
    """The same oceans, rivers and forecast noise as in the default model, but with the running mean in Eq. 6."""
    if not uses_running_mean(case):
        return default_history(case)
    p = case.parameters
    rng = Stream.start(case.seed, range(case.trials)).at(p.recruitment, p.parameter_set)
    with using((*case.equations, ("forecast", RunningForecast()))):
        past = simulation.simulate(p, case.rule, case.years, rng, mean=0.0, sd=0.0)
    return replace(past, long_run_mean=past.truth.mean())  # Eq. 11 still scores against the long-run mean


def with_running_mean(experiment, results):
    """The results, with the cases that the running mean affects simulated again."""
    cases = []
    for (labels, case), (_, tables) in zip(experiment.cases(), results.cases, strict=True):
        if uses_running_mean(case):
            by_trial = summaries.trial_metrics(running_history(case), case.parameters)
            averages = metric_tables(tally_metrics(by_trial, range(case.trials)), case.trials)
            tables = averages | {"trials": pd.DataFrame(by_trial).head(summaries.SAMPLE)}
        cases.append((labels, tables))
    return replace(results, cases=cases)


running = with_running_mean(experiment, results)

# %% [markdown]
# ### What each reading mends and breaks
#
# We judge all the paper's results again under each reading, by the same test as before. A result is *mended* if it
# differs under the default model and agrees under the reading. It is *broken* if the reverse is true.

# %%
DEFAULT, RUNNING = "Default model", "Running mean"


def judge_readings(experiment, results, running):
    """For each reading, a table of the paper's results with our value and its verdict."""
    independent = run(side_runs.perfect_with_new_seed(experiment))
    long_run = run(side_runs.thirty_thousand_years(experiment))

    default_text = claims.text_claims(results, independent, long_run)
    running_text = claims.text_claims(running, independent, long_run)
    readings = {DEFAULT: default_text + claims.table_claims(results)}
    for name, limit in coast_limits.items():
        whole_coast = score_whole_coast(experiment, results, default_history, limit)
        readings[name] = default_text + claims.table_claims(whole_coast)
    readings[RUNNING] = running_text + claims.table_claims(running)
    for name, limit in coast_limits.items():
        whole_coast = score_whole_coast(experiment, running, running_history, limit)
        readings[f"{name}, with running mean"] = running_text + claims.table_claims(whole_coast)
    return {name: claims_table("coho", rows).set_index(["where", "claim"]) for name, rows in readings.items()}


judged = judge_readings(experiment, results, running)
agrees = pd.DataFrame({name: rows["verdict"] == "reproduced" for name, rows in judged.items()})
mended = agrees[~agrees[DEFAULT]]  # of the results that differ by default, those that agree under each reading
broken = ~agrees[agrees[DEFAULT]]  # of the results that agree by default, those that differ under each reading
counts = pd.DataFrame(
    {"Agree": agrees.sum(), "Differ": (~agrees).sum(), "Mended": mended.sum(), "Broken": broken.sum()}
)


# %%
def value_and_change(reading, result):
    """Our value for one of the paper's results, and whether the reading mends or breaks it."""
    row = judged[reading].loc[result]
    value = as_published(row["value"], row["tested_as"])
    if agrees.loc[result, reading] == agrees.loc[result, DEFAULT]:
        return f"{value}, agrees" if agrees.loc[result, reading] else f"{value}, differs"
    return f"{value}, mended" if agrees.loc[result, reading] else f"{value}, broken"


def changed_results(readings):
    """The results that any of these readings mends or breaks."""
    is_changed = agrees[readings].ne(agrees[DEFAULT], axis=0).any(axis=1)
    table = judged[DEFAULT].loc[is_changed, ["published"]].set_axis(["Paper"], axis=1)
    for reading in [DEFAULT, *readings]:
        table[reading] = [value_and_change(reading, result) for result in table.index]
    return table.rename_axis(["Where", "Result"])


no_verdict = why_no_verdict(results)
if no_verdict:
    show.say(f"This run does not count the results that agree, because {no_verdict}. The text describes a full run.")
else:
    caption = f"""How many of the paper's {len(agrees)} results for coho agree with ours under each reading, and how
        many the reading mends and breaks. The last two rows apply both readings together."""
    show.table(counts.rename_axis("Reading"), "Results under each reading", caption)

# %% [markdown]
# Each reading mends more results than it breaks, but none removes even half of the differences on balance. Their gains
# do not add up: both together agree with at most two more results than the better one does alone.
#
# Chance also moves these counts. With four other seeds for the random numbers, the default model's count was up to
# three lower than it is here, so a gap of two or three between readings means little. Each of the table's five
# alternatives beat the default model with every seed, so the gain is not luck in our random numbers. It could still be
# luck in our search, because every run is judged against the same published numbers. Those runs are among the project's
# tests, and are not repeated on this page.

# %%
if not no_verdict:
    caption = """The results for coho that are mended or broken when Table 8 counts critical years for the whole coast.
        Each is the chance that the better of two forecasts gives fewer critical years."""
    show.table(changed_results(list(coast_limits)), "Changed by counting the whole coast", caption)

# %% [markdown]
# With either limit, counting the whole coast mends most of the results of Table 8 that differed. It gives the paper's
# finding that a better forecast would hardly be noticed under the high goal. The Table 6 total also breaks one result.
# This reading cannot change any result outside Table 8.

# %%
if not no_verdict:
    caption = """The results for coho that are mended or broken when forecasts of adults use a running mean. A fall in
        harvest is a share of the harvest with a Perfect forecast, and a rise in critical years is in percentage points.
        For Figure 2, the paper says that the goals' scores are very similar to those of Amendment 13, and we show the
        furthest of our four values (two goals with two smolt curves)."""
    show.table(changed_results([RUNNING]), "Changed by the running mean", caption)

# %% [markdown]
# With the running mean, the rise in critical years under the low goal is close to the paper's at all three imperfect
# skills. The loss of mean harvest under the high goal comes near enough to pass our test. But the reading overshoots
# that goal's loss of harvest in the best years, and it breaks the match with the paper's account of the forecasts
# themselves. A Poor forecast now beats always guessing the average, since its Nash-Sutcliffe score is above zero, while
# the paper's is −0.11.
#
# ### The running mean biases the forecast
#
# The simulated stock is larger on average than the real one was in 1990 to 2009. A mean that starts from that record
# therefore pulls the forecasts down, and it does so most when their skill is low.

# %%
goals = ["CE50", "CE200"]
bias = {}
for reading, cases in {DEFAULT: results, RUNNING: running}.items():
    for goal in goals:
        for curve in ["beverton_holt", "ricker"]:
            best_fit = cases.where(rule=goal, recruitment=curve, parameter_set=0)
            bias[reading, goal, figures.NAMES[curve]] = {
                f"{skill} forecast": best_fit.estimate("forecast_bias", forecast_skill=SKILLS[skill])
                for skill in ["Good", "Fair", "Poor"]
            }
bias = pd.DataFrame.from_dict(bias, orient="index").rename_axis(["Reading", "Strategy", "Curve"])
show.table(bias, "Bias under the goals", formats=".1%")

# %% [markdown]
# **Bias under the goals.** The mean bias (Eq. 10) of the forecasts of adult coho under the two escapement goals, with
# the best fit of each smolt curve. A negative bias means that the forecasts run too low. Each ± is one Monte Carlo
# standard error.

# %%
poor_bias = bias["Poor forecast"]
least_too_low, most_too_low = -max(poor_bias[RUNNING]), -min(poor_bias[RUNNING])
least_too_high, most_too_high = min(poor_bias[DEFAULT]), max(poor_bias[DEFAULT])

show.say(f"""With the running mean, a Poor forecast runs {least_too_low:.0%} to {most_too_low:.0%} too low. In the
    default model it runs {least_too_high:.0%} to {most_too_high:.0%} too high.""")

# %% [markdown]
# The paper reports no such negative bias. Its Poor forecast runs 2.6% too high under Amendment 13, and it says that the
# other scenarios looked very similar. That is evidence against the running mean. A forecast that is more accurate and
# also runs low would protect spawners, so the match may come for the wrong reason.
#
# Neither reading changes the paper's broad conclusions. A few results under the goals differ under either one alone.
# Nor does either explain why a poor forecast costs us more harvest under Amendment 13, or why we have so many years in
# which both parent spawners and survival at sea are High. The cause of those differences is still unknown.

# %% jupyter={"source_hidden": true} tags=["guards"]
best_fits = [case for _, case in experiment.cases() if uses_running_mean(case) and case.parameters.parameter_set == 0]
mean_log_adults = [Estimate.mean(running_history(case).truth.mean(axis=0)) for case in best_fits]
expect.less(RECORD_MEAN, mean_log_adults, "the simulated stock is larger on average than the real one was")
expect.less(bias.loc[RUNNING], 0, "with the running mean, the forecasts run too low")
expect.less(0, poor_bias[DEFAULT], "in the default model, a Poor forecast runs too high")
expect.less(poor_bias[RUNNING] - bias["Good forecast"][RUNNING], 0, "a Poor forecast runs lower than a Good one")

lost = -change_by_skill(running, "mean_harvest")["Poor"]
added = change_by_skill(running, CRITICAL)["Poor"]
expect.less(lost[["A13a", "A13b"]], lost[goals], "with the running mean, the matrices still lose the least harvest")
expect.less(added.drop("CE50"), added["CE50"], "with the running mean, the low goal still adds most critical years")

if not no_verdict:
    others = counts.drop(DEFAULT)
    gain = others["Mended"] - others["Broken"]
    expect.less(0, gain, "each reading mends more results than it breaks")
    expect.less(gain, counts.loc[DEFAULT, "Differ"] / 2, "none removes half of the differences on balance")
    together = [gain[f"{name}, with running mean"] - max(gain[name], gain[RUNNING]) for name in coast_limits]
    expect.less(together, 3, "both readings together gain at most two results over the better one")

    is_about_a_goal = mended.index.get_level_values("claim").str.contains("CE50|CE200")
    expect.less(0.5, is_about_a_goal.mean(), "most of the results that differ concern the goals")
    expect.that(not mended[~is_about_a_goal].any(axis=None), "no reading mends a result for Amendment 13")

    in_table_8 = mended.xs("Table 8")
    by_total, by_mile = coast_limits
    expect.less(0.5, in_table_8[[by_total, by_mile]].mean(), "either limit mends most of Table 8's differences")
    expect.that(broken[by_total].sum() == 1, "the Table 6 total breaks one result")
    high_goal = in_table_8.index.str.startswith("CE200")
    expect.that(
        in_table_8.loc[high_goal, [by_total, by_mile]].all(axis=None), "either limit mends the high goal's rows"
    )

    claim_names = agrees.index.get_level_values("claim")
    at_each_skill = claim_names.str.fullmatch(r"(Fall in mean harvest, CE200|Rise in critical years, CE50), \w+")
    expect.that(agrees.loc[at_each_skill, RUNNING].all(), "the running mean gives the paper's sizes at each skill")
    expect.that(broken[RUNNING].xs("Fig 2").any(), "the running mean breaks the match with Figure 2")
    poor_score = judged[RUNNING].loc[("Fig 2", "Nash-Sutcliffe score, Poor, under the goals"), "value"]
    expect.less(0, poor_score, "with the running mean, a Poor forecast beats always guessing the average")
    is_mended_alone = mended[[by_total, by_mile, RUNNING]].any(axis=1)
    expect.that((is_about_a_goal & ~is_mended_alone).any(), "some results under the goals differ under either reading")
    best_years = judged[RUNNING].xs("Fig 4").query("verdict == 'differs'")
    expect.less(0, best_years["difference"], "the running mean overshoots the loss in the best years")

# %% [markdown]
# ## Scenarios
#
# In the report, each of the two experiments also has a short page of its own.

# %%
show.scenarios("../../params/rupp2012.yml", "../../params/coho_skill.yml", label="The coho scenarios")

# %% [markdown]
# **The coho scenarios.** The paper's experiment, and ours at every level of skill, with the parameter file that defines
# each. A scenario is one combination of smolt curve, parameter set and forecast skill.
#
# ## References
#
# - Rupp, D. E., T. C. Wainwright and P. W. Lawson (2012). Effect of forecast skill on management of the Oregon coast
#   coho salmon (*Oncorhynchus kisutch*) fishery. *Canadian Journal of Fisheries and Aquatic Sciences* 69.
#
# ## Seed, parameters and versions

# %%
every_skill = run(load("../../params/coho_skill.yml", trials=trials))
long_run = run(side_runs.thirty_thousand_years(experiment))
show.provenance(results, every_skill, long_run)
