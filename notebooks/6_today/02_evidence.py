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
# ## The evidence

# %% [markdown] tags=["notebook-only"]
# This notebook tests the life-cycle model behind [the outlook for winter Chinook](01_outlook.ipynb), and lists its
# limits. The model is our own. Its first run makes several fits, which takes about a minute. Next: [the
# appendix](03_appendix.ipynb).

# %% tags=["parameters"]
trials = 2000

# %% tags=["start-early"]
import numpy as np
import pandas as pd

from srwc_lib import needs, run
from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.model import river
from srwc_lib.winter_chinook.observations import priors, public_record, retrospective
from srwc_lib.winter_chinook.pages import current_stock, fit_figures

needs("data", "fit")
record, fit = public_record.public_record(), current_stock.fit()
base_case = run(current_stock.outlook([0, 2018], trials, fitted=fit))
show.size(base_case)

# %% [markdown]
# ### The record
#
# The record holds runs, females, fry, hatchery releases, river temperatures and impact rates from 1996 to 2025. We
# leave out the runs before 2001, whose fish-ladder counts often look too low. Three other parts are unsure.
#
# - **The 2025 run** of 15,183 fish comes only from Stock SMART, a database of the National Oceanic and Atmospheric
#   Administration (NOAA). Unlike our earlier runs it includes Battle Creek, which has lately added up to 16%.
# - **We assume that the summers of 2023 and 2024 were cool** (6.5 degree days), since NOAA estimates that heat killed
#   no eggs in them.
# - **Impact rates since 2013** are from a secondary copy, without footnotes, of a table by the Pacific Fishery
#   Management Council (PFMC 2024).

# %%
show.say(show.credit(*public_record.FILES))
show.figure(fit_figures.series(fit), "Fitted and observed")

# %% [markdown]
# **Fitted and observed.** Counts of winter Chinook (points), and the fit's medians and 90% intervals, on logarithmic
# scales. Each *brood*, or year's offspring, is given its own survival, so a close fit is no test of the model.
#
# ### A test that the model failed: the 2025 run
#
# The 2025 run was more than five times what a fit to the counts up to 2024 expected. That fit gave so large a count a
# chance of under 5%, even with Battle Creek taken out. The next surprise need not be a good one.

# %%
without_2025 = current_stock.converged_fit(public_record.record_to_2024(), name="the record to 2024")
expected_run, actual_run = without_2025.state.filter(like="spawners").sum(axis=1), public_record.LATER_RUNS[2025]
without_battle_creek = round(actual_run / 1.16)
chance = retrospective.chance_of_next_count(without_2025, without_battle_creek)
expect.less(5 * expected_run.median(), actual_run, "the 2025 run was more than five times the expected one")
expect.less(chance, 0.05, "the fit gave so large a count a chance of under 5%")

# %% [markdown]
# ### Would it have forecast earlier years?
#
# We refit the model to what was known each February, and forecast the age-3 fish that would return if nobody fished.
# A table of scores then compares those forecasts with others. We chose the model after seeing these years, which
# flatters it.

# %% tags=["nbval-ignore-output", "full-size-only"]
forecasts = retrospective.past_forecasts(record, range(2018, 2023))
actual = pd.Series(public_record.POSTSEASON_ABUNDANCE)
scores = retrospective.scores(forecasts, actual)
misses = np.exp(scores["error"])
table = pd.DataFrame({"Typical miss (times)": misses, "Forecast ÷ actual": scores["ratio"]})
show.table(table.rename_axis("Method"), "Scores", formats=".1f")

# %% [markdown] tags=["full-size-only"]
# **Scores.** Forecasts of 2018 to 2022, against PFMC's estimates after each season. A typical miss of 2 means twice or
# half the actual number (root mean square, on the log scale). A ratio below 1 means that forecasts ran low.

# %% tags=["full-size-only"]
our_miss, official_misses = misses[retrospective.OURS], misses[[retrospective.PFMC, retrospective.METHOD]]
expect.less(3, our_miss, "our model typically missed by a factor of more than three")
expect.less(official_misses, our_miss, "our model did worse than the official forecast and the 2017 method")

# %% [markdown]
# From 2018 to 2022 our model typically missed by a factor of more than three. It did worse than both PFMC's official
# forecast and the method of O'Farrell (2017). Five years cannot rank the methods firmly, but do not use this model to
# set a season's cap.

# %% [markdown]
# ### Does heat matter after the fry stage?
#
# In the base case, heat only kills eggs. But the fry of hot summers also seem to survive less well.

# %%
broods = fit_figures.survival_against_heat(fit)
show.figure(fit_figures.heat(broods), "Heat and survival")

# %% [markdown]
# **Heat and survival.** Each brood's fitted survival from fry to age 2 (logarithmic scale), against its summer's heat.
#
# A second fit, with this *heat carry-over*, finds that heat very probably lowers survival. Ending hot summers then
# gains more than ending fishing. It is not our base case: we noticed the pattern only after looking, heat may stand in
# for a drought's low flows, and the hot brood of 2022 seems to have survived well. That last point rests on runs that
# are not split by origin.

# %%
heat_fit = current_stock.heat_carryover_fit()
with_heat = run(current_stock.outlook([0, 2018], trials, fitted=heat_fit))
cool_summers = [summer for summer in heat_fit.parameters()["degree_days"] if summer < 100]
cooled = run(current_stock.outlook([2018], trials, fitted=heat_fit, degree_days=cool_summers))
risk_cooled, risk_unfished = cooled.estimate("p_at_risk_within_25"), with_heat.estimate("p_at_risk_within_25", rule=0)
survival = broods.set_index("brood")["survival"]

expect.less(0.9, (heat_fit.posterior["heat_carryover"] < 0).mean(), "heat very probably lowers later survival")
expect.less(risk_cooled, risk_unfished, "with carry-over, ending hot summers is worth more than ending fishing")
expect.less(survival.median(), survival[2022], "the brood of 2022 survived better than most")

# %% [markdown]
# ### How much do our choices matter?
#
# A *prior* is what the fit assumes before it sees the record. Ours are vague, except for a counting error near 15%.
# *Thiamine deficiency*, a lack of vitamin B1, killed an estimated 27 to 51% of fry a year in 2020 to 2025 (M. Daniels,
# NOAA and University of California, Santa Cruz). The base case treats that as passing bad luck.


# %%
def refitted(name, record=record, **options):
    other_fit = current_stock.converged_fit(record, name=name, **options)
    return run(current_stock.outlook([0, 2018], trials, fitted=other_fit))


def with_thiamine_loss(females, eggs, max_survival, density_dependence):
    return 2 / 3 * river.fry_per_female(females, eggs, max_survival, density_dependence)


smaller_run = record.replace({"escapement": {actual_run: without_battle_creek}})
from_2025 = run(current_stock.outlook([0, 2018], trials, fitted=without_2025))
thiamine = run(current_stock.outlook([0, 2018], trials, equations={"fry_per_female": with_thiamine_loss}))
choices = {
    "Base case": base_case,
    "2025 run less Battle Creek, at its largest": refitted("a smaller 2025 run", smaller_run),
    "No 2025 run (years count from 2025)": from_2025,
    "Priors near the 2017 paper's values": refitted("with other priors", priors=priors.NEAR_2017),
    "Counting error near 35%": refitted("with looser counts", priors=priors.LOOSE_COUNTS),
    "Heat carry-over": with_heat,
    "Thiamine deficiency kills a third of all fry": thiamine,
}

# %% tags=["nbval-ignore-output"]
rows = {}
for name, results in choices.items():
    within_25 = results.by_rule("p_at_risk_within_25")
    rows[name] = {
        "Within 10 years": results.estimate("p_at_risk_within_10", rule=2018),
        "Within 25 years": within_25["2018"],
        "Natural origin, 25 years": results.estimate("p_natural_at_risk_within_25", rule=2018),
        "With no fishing, 25 years": within_25["0"],
    }
table = pd.DataFrame(rows).T.rename_axis("Choice")
show.table(table, "Other choices", formats=".0%")

# %% [markdown]
# **Other choices.** The chance of being at risk by population size at some time, under the 2018 rule except in the
# last column. Each row changes one choice, so several together could move it further.
#
# The 25-year risk runs from about 10% to 40%. The lowest figure uses the early counts twice, since the 2017 values
# came from them. Without the 2025 count, our estimate of the ten-year risk is more than twice as high. Ending fishing
# lowers the risk under every choice.

# %%
risk_10, risk_25 = table["Within 10 years"], table["Within 25 years"]
expect.between(min(risk_25), 0.05, 0.15, "the lowest 25-year risk is about 10%")
expect.between(max(risk_25), 0.35, 0.45, "the highest 25-year risk is about 40%")
before_2025 = risk_10["No 2025 run (years count from 2025)"]
expect.less(2 * risk_10["Base case"], before_2025, "the ten-year risk is over twice as high with no 2025 count")
near_2017 = "Priors near the 2017 paper's values"
expect.less(risk_25[near_2017], risk_25.drop(near_2017), "the priors near the 2017 values give the lowest risk")
expect.less(table["With no fishing, 25 years"] - risk_25, 0, "ending fishing lowers the risk under every choice")

# %% [markdown]
# ## Limits
#
# - **The model may be wrong.** The chances allow only for luck, uncertain parameters and uncertain numbers at sea.
# - **We know only the size of the 2025 run.** That year's females, release, heat and fishing are drawn from other
#   years, although the real season was very short.
# - **The runs since 2023 are not split by origin.** The fit takes most of the 2025 run to be hatchery fish, because
#   the 2022 brood had few fry and a large release.
# - **The model swings more widely than the record.** In 2040, over 5% of trials have more than twice the largest run
#   since 2001, and over 5% have less than the smallest.
# - **Hatchery fish breed as well as any others** in the model, and their offspring count as natural origin.
# - **There is no warming trend,** and no run of drought years except by chance.
# - **We offer no better forecast.** In a separate analysis, which is not repeated here, none of thirteen variants
#   clearly beat the 2017 method on past years.
# - **The fit uses no age data.** In that analysis, a fit that used ages lowered the risk by about four points.
# - **Fall-run Chinook are left out.** The fishery closed four times for their sake from 2008 to 2024. The public
#   data do not let us estimate how much fall-run catch a cap forgoes.

# %%
counts_2025 = fit.counts.loc[2025]
runs_2040 = base_case.where(rule=2018).table("by_year").query("year == 2040").set_index("metric")
low, high = (Estimate.known(*runs_2040.loc[name, ["value", "mcse"]]) for name in ["escapement_p05", "escapement_p95"])
expect.less(2 * record["escapement"].max(), high, "over 5% of trials have more than twice the largest run")
expect.less(low, record["escapement"].min(), "over 5% of trials have less than the smallest run")
expect.less(counts_2025["natural"] / counts_2025["run"], 0.5, "the fit takes most of the 2025 run for hatchery fish")
