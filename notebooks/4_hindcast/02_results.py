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
# ### Our inputs
#
# The paper's inputs are not printed. With the public data we come close, and differ in these ways:
#
# - **Effort is by season, not by month.** We share each season's effort evenly among its open months, and
#   take a month to be open if it has a size limit. The seasons' months are inferred: April-May, June-July,
#   August-October and November-March.
# - **The years are 1980 to 2012.** Earlier effort is missing or incomplete, so the February-March share is
#   matched over 1980-83. The regulations of 1980 are taken from 1981.
# - **Tags begin in 2002,** not 2000, and the reconstruction is ours. It treats age-4 fish as all legal, and a
#   brood missing from the hatchery or river files as adding no fish.
# - **The sport limit until 1983 is 22 inches,** as in the paper; the public file has 20. Unknown limits and
#   release mortalities in a few months take those of the month before.
# - **Monterey's sport November uses September's estimates.** It has effort until 1992 but none in the
#   tagged years, and the paper does not mention it. Like the paper, we use no estimates from Monterey's sport
#   October, or from February or March.

# %% tags=["parameters"]
trials = 500

# %%
import pandas as pd

from srwc_lib import define, load, run
from srwc_lib.display import charts, show
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.hindcast import claims, figures, overview, public, validation
from srwc_lib.hindcast.inputs import as_frame

experiment = load("../../params/ofarrell2015.yml", trials=trials)
results, inputs = run(experiment), experiment.scenarios[0].parameters.inputs

# %% jupyter={"source_hidden": true}
tables = {kind: as_frame(getattr(inputs, kind), kind) for kind in ("effort", "contact_rates", "regulations")}
rates, real = figures.wide(results), not inputs.synthetic
total = rates.query("sector == 'total'").set_index("year")


def figure(chart, label, caption, finding=""):
    """A finding is about the real fishery, so a synthetic page leaves it out."""
    show.figure(figures.marked(chart, results), label, f"{caption} {finding if real else ''}")


# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if not real:
    show.say("> **Everything below comes from a synthetic fishery,** and says nothing about the real one.")
    show.has_data(*public.FILES)
caption = "Each sector in its own unit."
figure(
    figures.effort(tables["effort"]),
    "Figure 2",
    caption,
    f"Fishing was closed in 2008-09. {show.credit(*public.FILES)}",
)

# %% [markdown]
# ## Results

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
median = total["impact_rate_median"]
show.say(f"""The median impact rate peaks in {median.idxmax()}, at {median.max():.2f}. It averages
    {median.loc[1985:1995].mean():.2f} over 1985-95 and {median.loc[2000:].mean():.2f} from 2000 on, closed years
    included. Deaths had to be capped in up to {total["share_capped"].max():.0%} of a year's replicates.""")

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
direct = {"Our reconstruction": public.reconstruction()[1], "PFMC (2022)": pd.Series(POSTSEASON_RATES)} if real else {}
gap = (direct["Our reconstruction"] - direct["PFMC (2022)"]).abs().max() if real else 0
finding = f"""Points are not the hindcast but direct estimates from tags. Those two sets agree within {100 * gap:.1f}
    points; the hindcast itself is up to {100 * (median - direct["PFMC (2022)"]).abs().max() if real else 0:.0f}
    points from PFMC's."""
figure(figures.impact_rates(rates, points=direct), "Figure 3", "The median and its 68% interval.", finding)

# %% tags=["nbval-ignore-output"]
if real:
    left_out = validation.leave_each_year_out(tables, direct["Our reconstruction"], trials or 5000)
    caption = f"{validation.in_words(left_out)} The tags have a large error of their own, which is part of each miss."
    figure(figures.left_out(left_out), "Each year left out", caption)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
peaks = rates.set_index("year").groupby("sector")["impact_rate_median"].idxmax()
finding = f"The commercial rate peaks in {peaks['commercial']} and the sport rate in {peaks['recreational']}."
figure(figures.impact_rates(rates, by_sector=True), "Figure 4", "The same as Figure 3, by sector.", finding)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
share = figures.sport_share(rates).rename("share").reset_index()
chart = charts.lines(
    share, figures.YEAR, charts.y_axis("share", "Sport share of the impact rate", ".0%", domain=[0, 1])
)
figure(chart.properties(height=160), "Figure 4B", "From the two sectors' medians.", "The gap is the closure.")

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
figure(
    figures.causes(results),
    "Causes of death",
    "The mean rate, split by Eqs. 6 to 8.",
    "Fishing was closed in 2008-09.",
)

# %% tags=["nbval-ignore-output"]
if real:
    released = validation.sport_release_deaths(tables, trials or 5000)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if real:
    was, gentle, small, neither = released.loc[1996]
    rate = charts.y_axis("y", "Mean share of the cohort", ".2~f")
    chart = charts.lines(
        charts.curves(released.index, dict(released.items())),
        charts.x_axis("x", "Year", "d", zero=False),
        rate,
        "series",
    )
    caption = f"""Deaths after release from sport gear. The size limit rose from 20 inches to 24 or more in 1996, so
        more fish were released, and mooching had made each release deadlier. That year's {was:.2f} would have been
        {gentle:.2f} with the higher limit alone, {small:.2f} with mooching alone and {neither:.2f} with neither. This
        is not the limit's net effect: those fish would otherwise have been kept."""
    figure(chart, "The size limit and mooching", caption)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
chart = figures.contact_rates(tables["contact_rates"], results.table("early_rate"))
caption = "Contact rates per unit effort, on square-root scales that differ. February and March are solved for."
figure(
    chart,
    "Figure 5",
    caption,
    f"{(tables['contact_rates']['contact_rate_per_effort'] == 0).mean():.0%} of the estimates are zero.",
)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if real:
    fall_run = public.fall_run_harvest_rates()
    r = median.corr(fall_run)
    finding = f"The correlation is {r:.3f}. Our fall-run harvest includes catch north of Point Arena."
    figure(figures.against_fall_run(median, fall_run), "Figure 6", "Two stocks that meet the same fleets.", finding)
else:
    show.say("**Figure 6** sets the hindcast against the real fall run, and so has no synthetic version.")

# %% [markdown]
# ### How much does splitting the seasons matter?
#
# We repeat everything, the contact rates included, with each open month of a season getting half, or twice,
# the effort of the month before.

# %% tags=["nbval-ignore-output"]
if show.has_data(*public.FILES):
    tilts = {"Even": 1, "Early in the season": 0.5, "Late in the season": 2}
    splits = run(
        define("hindcast", trials=trials, grid={"inputs": {k: public.public_tables(t) for k, t in tilts.items()}})
    )
    medians = figures.wide(splits).query("sector == 'total'")
    spread = medians.groupby("year")["impact_rate_median"].agg(lambda rate: rate.max() - rate.min())
    width = (total["impact_rate_p84"] - total["impact_rate_p16"]).mean()
    chart = charts.lines(medians, figures.YEAR, charts.y_axis("impact_rate_median", "Median impact rate"), "inputs")
    caption = f"""The three splits differ by {spread.mean():.2f} on average and {spread.max():.2f} at most, against a
        mean width of {width:.2f} for the bootstrap's interval."""
    figure(chart, "The split", caption)

# %% [markdown]
# ## A proposed season
#
# Managers run the model forwards. Give it next year's effort and size limits as `season`, and the year's
# `cap`, which `srwc cap` computes. These three proposals and the cap of 0.157 are illustrations, built from
# the last year in the tables.

# %% tags=["nbval-ignore-output", "show-code"]
last = tables["effort"].query("year == year.max() and effort > 0").merge(tables["regulations"])
again = last.assign(year=last["year"] + 1)
proposals = {
    "The same again": again,
    "Nothing kept under 24 inches": again.assign(size_limit=again["size_limit"].clip(lower=24)),
    "Half the effort": again.assign(effort=again["effort"] / 2),
}
source = "public" if real else "synthetic"
ahead = run(define("hindcast", inputs=source, trials=trials, parameters={"cap": 0.157}, grid={"season": proposals}))
overview.totals(
    ahead, "Proposals", "The expected impact rate, its interval, and the chance of exceeding the cap.", slice(-1, None)
)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if real:
    show.say(f"""> **Do not plan a season on these figures alone.** {validation.in_words(left_out)}""")

# %% [markdown]
# ## Discussion
#
# The hindcast assumes that a day's fishing met winter Chinook as readily in 1980 as in the 2000s. It draws
# each stratum's rate independently, and from very few tags, so its intervals are wide and their upper ends
# are not to be taken literally. The early years rest on one figure from 1971-72. The paper's conclusion is
# about the broad shape: recent rates understate what the stock bore around the time of its listing.
#
# ## Claims

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
show.claims("hindcast", claims.result_claims(results))

# %% jupyter={"source_hidden": true}
show.claims("hindcast", claims.table_claims(), "Claims of the methods")

# %% [markdown]
# ## References
#
# - O'Farrell, M. R., and W. H. Satterthwaite (2015). Inferred historical fishing mortality rates for an
#   endangered population of Chinook salmon. *Fishery Bulletin* 113: 341-351.
# - Pacific Fishery Management Council (PFMC, 2022). Preseason Report I, Table II-2.
#
# ## Seed, parameters and versions

# %% jupyter={"source_hidden": true}
show.provenance(results)
