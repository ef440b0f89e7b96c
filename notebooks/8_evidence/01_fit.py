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
import numpy as np
import pandas as pd

from srwc_lib import needs, run, trajectories
from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.observations import public_record, retrospective
from srwc_lib.winter_chinook.pages import briefing_stock, current_stock, evidence_figures, fit_figures
from srwc_lib.winter_chinook.pages.briefings import standard_briefing

needs("data", "fit")
briefing = standard_briefing(trials)
record, fit = briefing.record, briefing.fit
outlook = briefing.run()
briefing_stock.show_basis(briefing, outlook)

# %% tags=["nbval-ignore-output"]
RISK = "p_at_risk_within_25"
risk = outlook.pivot(RISK, rows="model")[RISK]
natural = outlook.estimates("p_natural_at_risk_within_25")
base_case, lowest, highest = risk["Base case"], min(risk), max(risk)

show.conclusion(f"""The chance that the stock is at risk at some time by 2050 is {base_case:.0%} in our base case, and
    {lowest:.0%} to {highest:.0%} across our twelve models. For about the same mean impact rate, the best rules that we
    found remove one or two percentage points of it if the cap stops at 0.2, and up to five with higher caps and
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
#   nearly halves the risk.
# - Its simulated runs swing much more widely than the counted ones have.
# - The record leaves the stock's productivity very uncertain, and cannot say how hot the summers will be.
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
show.figure(fit_figures.series(fit), "Fitted and observed")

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
# ### What do the jacks add?
#
# A *jack* is a fish that returns at age 2. Many jacks point to a strong brood, and so to many adults a year later. The
# record has jacks for 2001 to 2022, but none for the last three runs. To see what they add, we fit the record again
# without them. We also try two **made-up** counts for 2025, to see what a real one could do.


# %%
def refitted(jacks, name):
    return current_stock.converged_fit(record.assign(jacks=jacks), name=name)


def with_jacks_in_2025(share):
    jacks = record["jacks"].mask(record["year"] == 2025, round(share * actual_run))
    return refitted(jacks, f"the record with {share:.0%} jacks in 2025")


FEW, MANY = "Made up: 3% of the 2025 run", "Made up: 30% of the 2025 run"
fits = {
    "None at all": refitted(np.nan, "the record without jacks"),
    "Those on record (base case)": fit,
    FEW: with_jacks_in_2025(0.03),
    MANY: with_jacks_in_2025(0.3),
}

# %% tags=["nbval-ignore-output"]
rows = {}
for name, each_fit in fits.items():
    results = run(current_stock.outlook([2018], briefing.trials, fitted=each_fit))
    next_run = each_fit.state.filter(like="spawners").sum(axis=1)
    rows[name] = {
        "Risk": results.estimate(RISK),
        "Median 2026 run (fish)": round(next_run.median(), -2),
        "Chance of a 2026 run above 50,000": (next_run > 50_000).mean(),
    }
jacks = pd.DataFrame(rows).T.rename_axis("Jacks in the fit")
show.table(jacks, "Jacks", formats=dict(zip(jacks.columns, [".1%", ",.0f", ".0%"], strict=True)))

# %% [markdown]
# **Jacks.** The outlook for winter Chinook under the 2018 rule, as the fit is given more counts of jacks. The last two
# rows add a made-up count for 2025. Each ± is one Monte Carlo standard error, which covers only the simulation's noise.
#
# The jacks on record hardly change the risk. Nor do they remove the outlook's least believable feature: about one trial
# in five has a 2026 run above 50,000, or about three times the largest since 2001. Those trials take much of the 2025
# run to be jacks, and only a count for 2025 can rule that out. A low count would remove nearly all of them, and change
# the risk little. A high count would lower the risk, and in the model it would make such a run likely. Do not trust
# that last row's size. Its count is four times the largest on record. The fit also uses one ratio of jacks to adults
# for both origins, although hatchery fish return as jacks more often.

# %% jupyter={"source_hidden": true} tags=["guards"]
without, on_record = jacks.loc["None at all"], jacks.loc["Those on record (base case)"]
huge_run = jacks["Chance of a 2026 run above 50,000"]
expect.between(on_record["Risk"] - without["Risk"], -0.025, 0.025, "the jacks on record hardly change the risk")
expect.between(huge_run["Those on record (base case)"], 0.15, 0.27, "about one 2026 run in five is above 50,000")
expect.less(huge_run[FEW], 0.03, "a low count of jacks would remove nearly all of those runs")
expect.between(jacks["Risk"][FEW] - on_record["Risk"], -0.02, 0.035, "a low count would change the risk little")
expect.less(0.45, huge_run[MANY], "a high count would make a run above 50,000 likely")
expect.less(jacks["Risk"][MANY], on_record["Risk"], "a high count would lower the risk")
expect.between(0.3 * actual_run / record["jacks"].max(), 3.5, 4.5, "the high count is four times the largest on record")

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
# Priors near the values of O'Farrell (2017) about halve the risk. They use the early counts twice, since those values
# came from the same counts, and so they claim to know more than the record can tell.

# %% jupyter={"source_hidden": true} tags=["guards"]
near_2017 = other_risks["Priors near the 2017 paper's values"] / other_risks["Base case"]
expect.between(near_2017, 0.35, 0.65, "priors near the 2017 values about halve the risk")

# %% [markdown]
# ### Would it have forecast earlier years?
#
# We refit the model to what was known each February, and forecast the age-3 fish that would return if nobody fished.
# We chose the model after seeing these years, which flatters it.

# %% tags=["nbval-skip", "full-size-only"]
seasons, NO_JACKS = range(2018, 2023), "This model, without jacks"
forecasts = retrospective.past_forecasts(record, seasons)
without_jacks = retrospective.past_forecasts(record.assign(jacks=np.nan), seasons)
without_jacks = without_jacks[without_jacks["method"] == retrospective.OURS].assign(method=NO_JACKS)

actual = pd.Series(public_record.POSTSEASON_ABUNDANCE)
scores = retrospective.scores(pd.concat([without_jacks, forecasts]), actual)
misses = np.exp(scores["error"])
table = pd.DataFrame({"Typical miss (times)": misses, "Forecast ÷ actual": scores["ratio"]})
show.table(table.rename_axis("Method"), "Scores", formats=".1f")

# %% [markdown] tags=["full-size-only"]
# **Scores.** Forecasts of 2018 to 2022, against PFMC's estimates after each season. A typical miss of 2 means twice or
# half the actual number (root mean square, on the log scale). A ratio below 1 means that forecasts ran low.

# %% jupyter={"source_hidden": true} tags=["guards", "nbval-skip", "full-size-only"]
expect.that((forecasts["method"] == retrospective.OURS).sum() == len(seasons), "our model forecast all five years")
expect.that(len(without_jacks) == len(seasons), "it did so without jacks too")
expect.between(misses[[retrospective.OURS, retrospective.PFMC]], 2.6, 3.5, "both typically missed about threefold")
expect.less(misses[retrospective.OURS], misses[NO_JACKS], "the jacks improved our forecasts")
expect.less(misses[retrospective.METHOD], misses[retrospective.OURS], "the 2017 method did better than our model")

# %% [markdown]
# From 2018 to 2022 our model typically missed by a factor of about three, and so did PFMC's official forecast. The
# jacks improved our forecasts, but the much simpler method of O'Farrell (2017) still did better. A brood's cap is set
# before its jacks return, so only the jacks of earlier broods can help this forecast. Five years cannot rank the
# methods firmly. Do not use this model to set a season's cap.
#
# ### Does it swing as the real stock does?

# %%
paths = trajectories(current_stock.outlook([2018], min(briefing.trials, 4000), fitted=fit))
simulated = paths.pivot(index="year", columns="trial", values="escapement")
counted = record["escapement"].dropna()
show.figure(evidence_figures.swings(simulated, counted), "Swings")

# %% [markdown]
# **Swings.** The counted runs of winter Chinook in 2001 to 2025, and the base case's simulated runs in 2026 to 2050.
# Left: how large the runs are. Right: how far apart the largest and the smallest run of the 25 years are. Both
# horizontal scales are logarithmic.
#
# The model swings much more widely than the record. In 2040, about one trial in ten has more than twice the largest
# counted run, and about one in ten has less than the smallest. That spread includes our doubt about the parameters. But
# even within a single trial, the gap between the largest and the smallest run is usually wider than the record's. If
# the real stock is steadier than the model, then the model overstates both the risk and the booms.

# %% jupyter={"source_hidden": true} tags=["guards"]
too_large = Estimate.mean((simulated.loc[2040] > 2 * counted.max()).to_numpy())
too_small = Estimate.mean((simulated.loc[2040] < counted.min()).to_numpy())
wider = Estimate.mean((simulated.max() / simulated.min() > counted.max() / counted.min()).to_numpy())
expect.between([too_large, too_small], 0.07, 0.145, "about one trial in ten is beyond each end in 2040")
expect.less(0.7, wider, "a trial's runs usually swing more widely than the record's")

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
# A second fit, with this *heat carry-over*, finds that heat very probably lowers survival. It is not our base case, for
# three reasons. We noticed the pattern only after looking. Heat may stand in for a drought's low flows. And the hot
# brood of 2022 seems to have survived well, although that rests on runs that are not split by origin.

# %% jupyter={"source_hidden": true} tags=["guards"]
carryover = current_stock.heat_carryover_fit().posterior["heat_carryover"]
survival = broods.set_index("brood")["survival"]
expect.less(0.9, (carryover < 0).mean(), "heat very probably lowers later survival")
expect.less(survival.median(), survival[2022], "the brood of 2022 survived better than most")
