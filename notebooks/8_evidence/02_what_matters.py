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
# ## What matters most?

# %% [markdown] tags=["notebook-only"]
# This notebook ranks the assumptions behind our outlook for winter Chinook, on the record to 2025. *Risk* is the chance
# that three runs in a row add up to 2,500 fish or fewer at some time by 2050. Previous:
# [tests of the fit](01_fit.ipynb). Next: [how much any rule could gain](03_frontier.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import altair as alt
import pandas as pd

from srwc_lib import needs, run
from srwc_lib.display import charts, expect, show
from srwc_lib.winter_chinook.briefing import standard_briefing
from srwc_lib.winter_chinook.observations import retrospective, yields
from srwc_lib.winter_chinook.pages import current_stock

needs("data", "fit")
RISK = "p_at_risk_within_25"
briefing = standard_briefing(trials)
record, fit = briefing.record, briefing.fit
outlook = briefing.run()
by_model = outlook.pivot(RISK, rows="model")[RISK]
show.size(outlook, briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% [markdown]
# We change the base case in many ways, and order the changes by how far each moves the risk under the 2018 rule. They
# are of four kinds.
#
# - **The future.** These are the standard models' answers about heat, thiamine and climate, and some changes to the
#   hatchery. Our *droughts* are severe: three summers in eight are as hot as 2014, 2015 and 2021, which is three times
#   as often as in the record. The papers' small hatchery aims at 150,000 young fish, from natural-origin parents. The
#   present one has released 140,000 to 760,000 a year since 2014, from parents of either origin.
# - **The stock's biology.** The fit gives a range of plausible stocks, and each trial takes one. We run the least and
#   the most productive tenth of them separately. The fit holds adult survival at 0.8, and we let it become 0.7 or 0.9
#   from now on. Had it always been different, the fit would offset most of that through juvenile survival.
#   *Depensation* means that each female leaves fewer fry when fewer spawn than in any year on record. By then the
#   stock is usually at risk already, so this measure hardly sees it.
# - **How we fit.** These are the other fits of the last section, and two more. One has a *Ricker curve*, on which
#   crowding lowers the total number of fry, where on the papers' curve it only limits it. The other leaves out the
#   counts of 2025, so its 25 years begin a year earlier.
# - **Fishing and information.** We end all fishing, or give the 2018 rule a perfect forecast or perfect counts.


# %% tags=["on-index"]
def risk_if(**changes):
    return briefing.what_if(**changes).estimate(RISK)


def risk_from(other_fit):
    return run(current_stock.outlook([2018], briefing.trials, fitted=other_fit)).estimate(RISK)


def ricker(females, eggs, max_survival, density_dependence, xp):
    return max_survival * eggs * xp.exp(-density_dependence * eggs * females)


def risk_among(chosen):
    """The risk when each trial takes its parameters and its first fish from the chosen draws of the fit."""
    start = fitted["start"] | {"state": fit.state[chosen]}
    return risk_if(posterior=fit.posterior[chosen], start=start)


fitted = fit.parameters()
productivity = yields.survivors_per_female(fit.posterior, fitted["degree_days"])
rank = productivity.argsort().argsort() / len(productivity)
other_fits = current_stock.other_fits()
other_fits["Lognormal survival"] = current_stock.lognormal_fit()
other_fits["A Ricker curve"] = current_stock.converged_fit(record, equations={"fry_per_female": ricker})
other_fits["Without the counts of 2025"] = current_stock.converged_fit(retrospective.without_last_run(record))
PERFECT_COUNTS = {"spawner_estimate_cv": 0, "fry_estimate_cv": 0}

risks = {
    "The future": {
        "Heat carry-over and droughts together": by_model["Heat carry-over, droughts"],
        "Heat carry-over alone": by_model["Heat carry-over"],
        "Droughts alone": by_model["Droughts"],
        "Summers like the last 15": by_model["Recent summers"],
        "Thiamine deficiency kills a third of fry": by_model["Thiamine"],
        "No hatchery": risk_if(broodstock_target=0),
        "The papers' small hatchery": risk_if(**current_stock.PAPERS_HATCHERY),
        "Hatchery takes at most a tenth of the run": risk_if(broodstock_max_share=0.1),
    },
    "The stock's biology": {
        "The least productive tenth of the fit": risk_among(rank < 0.1),
        "The most productive tenth of the fit": risk_among(rank >= 0.9),
        "Adult survival falls to 0.7": risk_if(adult_survival=0.7),
        "Adult survival rises to 0.9": risk_if(adult_survival=0.9),
        "Ocean survival falls by 30%": risk_if(survival_multiplier=0.7),
        "Depensation": risk_if(depensation_females=record["females"].min()),
    },
    "How we fit": {name: risk_from(other_fit) for name, other_fit in other_fits.items()},
    "Fishing and information": {
        "No fishing": risk_if(cap=0),
        "A perfect forecast": risk_if(forecast_method="perfect"),
        "Perfect counts": risk_if(**PERFECT_COUNTS),
    },
}
changes = {kind: {name: risk - by_model["Base case"] for name, risk in each.items()} for kind, each in risks.items()}

# %%
bars = pd.DataFrame(
    {"kind": kind, "name": name, "change": round(100 * change.value, 1)}
    for kind, named in changes.items()
    for name, change in named.items()
)
largest_first = bars.sort_values("change", key=abs, ascending=False)["name"].tolist()
x = charts.x_axis("change", "Change in the 25-year risk (percentage points)", "+~f", padding=35, nice=False)
base = alt.Chart(bars).encode(x, alt.Y("name:N", sort=largest_first, title=None, axis=alt.Axis(labelLimit=340)))
colours = dict(zip(changes, [charts.BLUE, charts.ORANGE, charts.GREEN, charts.GREY], strict=False))

chart = base.mark_bar().encode(charts.colour("kind", colours, legend=alt.Legend(columns=2)))
for side, align, dx in [("datum.change >= 0", "left", 4), ("datum.change < 0", "right", -4)]:
    numbers = base.transform_filter(side).mark_text(align=align, dx=dx, color=charts.INK, tooltip=None)
    chart += numbers.encode(text=alt.Text("change:Q", format="+.0f"))
show.figure(chart.properties(width=380, height=19 * len(bars)), "What matters")

# %% [markdown]
# **What matters.** How far each change to the base case moves the chance that winter Chinook are at risk at some time
# by 2050, under the 2018 rule. The sizes of the changes are our own choices, so their order is only a guide. A bar of a
# point or two may be noise.
#
# - **Heat carry-over with droughts matters most.** Carry-over alone changes the risk little, because that fit also
#   makes survival after cool summers higher. But when droughts are frequent, it adds several times the risk that
#   droughts add by themselves. Changing one assumption at a time would hide this.
# - **The record leaves productivity wide open.** The risk is about 70% among the least productive stocks that fit it,
#   and about 10% among the most productive. A lasting fall in ocean survival would add much risk too.
# - **The hatchery holds the numbers up.** Without it the risk would be about twice as high. Its limit on broodstock
#   matters too, since that limit binds just when fish are scarce.
# - **Much rests on one count.** Without the run of 2025, which we have from a single source, the risk would be about
#   half as high again.
# - **The shape of survival matters, and the shape of the fry curve hardly does.** A lognormal survival removes about
#   as much risk as ending all fishing. A Ricker curve moves the risk by a few points at most.
# - **Closing every season removes about nine points.** Droughts or lasting thiamine deficiency add as much or a little
#   more.
# - **Better information gains the 2018 rule little.** A perfect forecast removes about two points, partly by fishing
#   less. Perfect counts change nothing, but here that is no real test: the simulated forecast already starts from the
#   true number of fry. The next section tries them on a rule that follows the count of spawners.

# %% jupyter={"source_hidden": true} tags=["guards"]
change = {name: size for each in changes.values() for name, size in each.items()}
together = change.pop("Heat carry-over and droughts together")
biology, perfect = risks["The stock's biology"], briefing.what_if(forecast_method="perfect")
RATE = "mean_realized_impact_within_25"

expect.less([abs(size) for size in change.values()], together, "carry-over with droughts matters most")
expect.between(change["Heat carry-over alone"], -0.05, 0.05, "carry-over alone changes the risk little")
expect.less(3 * change["Droughts alone"], together, "with carry-over, droughts add several times as much risk")
expect.between(biology["The least productive tenth of the fit"], 0.6, 0.8, "the least productive have about 70% risk")
expect.between(biology["The most productive tenth of the fit"], 0.05, 0.15, "the most productive have about 10% risk")
expect.less(0.1, change["Ocean survival falls by 30%"], "a fall in ocean survival would add much risk")
expect.between(change["No hatchery"] / by_model["Base case"], 0.75, 1.25, "with no hatchery the risk about doubles")
expect.less(0.02, change["Hatchery takes at most a tenth of the run"], "the limit on broodstock matters")
without_2025 = risks["How we fit"]["Without the counts of 2025"]
expect.between(without_2025 / by_model["Base case"], 1.3, 1.75, "without 2025 the risk is half as high again")
expect.between(change["Lognormal survival"] / change["No fishing"], 0.7, 1.25, "a lognormal removes about as much")
expect.between(change["A Ricker curve"], -0.04, 0.04, "a Ricker curve moves the risk by a few points at most")
expect.between(change["No fishing"], -0.105, -0.075, "ending fishing removes about nine points")
added = [change["Droughts alone"], change["Thiamine deficiency kills a third of fry"]]
expect.between(added, 0.08, 0.135, "droughts and thiamine deficiency each add as much or a little more")
expect.between(change["A perfect forecast"], -0.032, -0.012, "a perfect forecast removes about two points")
expect.less(perfect.estimate(RATE), outlook.estimate(RATE, model="Base case"), "a perfect forecast fishes less")
expect.between(change["Perfect counts"], -0.005, 0.005, "perfect counts change nothing")
