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
# ### Large runs in the real stock

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the 2012 evaluation of harvest rules for Sacramento River winter Chinook (Winship,
# O'Farrell and Mohr 2012, "the memo"). It checks the memo against the real stock, before and since, and is the only
# one of the six that needs the public data. Previous: [results](04_results.ipynb). Next:
# [discussion and appendix](06_discussion_and_appendix.ipynb).

# %%
import altair as alt
import numpy as np
import pandas as pd

from srwc_lib import define, load, needs, trajectories
from srwc_lib.display import charts, expect, show
from srwc_lib.display.claims import Claim
from srwc_lib.winter_chinook.observations import observed, public_record

needs("data")
show.basis(load("../../params/winship2012.yml"))
show.edits(*public_record.FILES)

# %% [markdown]
# To put Figures 18 to 21 in context, the memo says that the real run exceeded 20,000 fish in 9 of the 39 years from
# 1970 to 2008. It adds that those years came early in the record, when the stock may have behaved differently from
# the model.
#
# The memo uses counts at Red Bluff Diversion Dam, and does not print them. We count the same years in GrandTab, the
# escapement record of the California Department of Fish and Wildlife (CDFW), using its total for the Sacramento
# system.

# %%
large_runs = (observed.escapement().loc[1970:2008] > 20_000).sum()
reason = "We count GrandTab's Sacramento system total; the memo does not print its series."
claim = Claim(
    "Results", "Years of 1970-2008 with an observed run over 20,000", "9", large_runs, reason, kind="comparison"
)
show.claims("winter_chinook_2012", [claim], "Claims about the real stock")

# %% [markdown]
# Data: CDFW GrandTab.
#
# ### Did the memo come true?
#
# The SWR rule came into force in 2012, and the real stock has since had 14 runs. We set them beside the memo's model
# under that rule. The model starts as the memo's does, from the mean number of females of 2008 to 2010, and we take its
# first year to be 2012. The memo meant its simulations to compare rules over a century, and not as a forecast, so this
# is a harder test than it set itself. The real rule and hatchery also changed on the way: the 2018 rule replaced SWR,
# the fishery closed in 2023 and 2024 for the fall run's sake, and since 2014 the hatchery has often released several
# times the memo's 150,000 fish.

# %%
FIRST_YEAR, KINDS = 2012, {0: "Independent years", 0.5: "Autocorrelated years"}
record = public_record.public_record().set_index("year").loc[FIRST_YEAR:2025]
real_runs, real_shares = record["escapement"], (record["hatchery_origin"] / record["escapement"]).dropna()

grid = {"juvenile_survival_autocorrelation": list(KINDS)}
paths = trajectories(define("winter_chinook", rules=["SWR"], grid=grid, trials=2000, years=32))
paths = paths.assign(
    year=paths["year"] + FIRST_YEAR - 1,
    kind=paths["juvenile_survival_autocorrelation"].map(KINDS),
    share=paths["hatchery_escapement"] / paths["escapement"].clip(lower=1),
).query("year <= 2025")

# %%
panels = []
for column, real, y_axis in [
    ("escapement", real_runs, lambda field: charts.y_axis(field, "Run (fish)", "~s", type="log")),
    ("share", real_shares, lambda field: charts.y_axis(field, "Hatchery share of the run", ".0%")),
]:
    by_year = paths.query("kind == 'Autocorrelated years'").groupby("year")[column]
    values = by_year.quantile([0.05, 0.5, 0.95]).unstack().set_axis(["p05", "median", "p95"], axis="columns")
    plot = alt.Chart(values.assign(real=real).round(3).reset_index(), width=280, height=200)
    plot = plot.encode(charts.x_axis("year", "Year", "d", zero=False, nice=False, padding=8))
    band = plot.mark_area(opacity=0.2).encode(y_axis("p05"), y2="p95:Q")
    dots = plot.mark_circle(color=charts.INK, size=35, opacity=1).encode(y_axis("real"))
    panels.append(band + plot.mark_line().encode(y_axis("median")) + dots)
show.figure(alt.hconcat(*panels), "The memo and what followed")

# %% [markdown]
# **The memo and what followed.** The real runs of winter Chinook and their hatchery shares (black), beside the memo's
# model under the SWR rule with autocorrelated survival. The line is the median of 2,000 trials, and the band holds 90%
# of them. The runs are on a logarithmic scale. Those since 2023 are not yet split by origin.


# %%
def measures(runs, shares):
    """Of the real years, or of each trial's. The first year is the model's start, so it is left out."""
    runs, shares = runs.loc[FIRST_YEAR + 1 :], shares.loc[FIRST_YEAR + 1 : real_shares.index[-1]]
    return {
        TYPICAL_RUN: np.exp(np.log(runs.clip(lower=1)).mean()),
        LOWEST_TOTAL: runs.rolling(3).sum().min(),
        HATCHERY_YEARS: (shares > 0.1).sum(),
        HATCHERY_PEAK: 100 * shares.max(),
    }


TYPICAL_RUN, LOWEST_TOTAL = "Geometric mean of the runs, 2013 to 2025", "Lowest total of three runs in a row"
HATCHERY_YEARS = "Years of 2013 to 2022 with over a tenth hatchery fish"
HATCHERY_PEAK = "Highest hatchery share in those years (%)"
real = pd.Series(measures(real_runs, real_shares))
table, below = pd.DataFrame({"What happened": real}), {}
for kind, trials_of_a_kind in paths.groupby("kind", sort=False):
    by_trial = trials_of_a_kind.pivot(index="year", columns="trial")
    simulated = pd.DataFrame(measures(by_trial["escapement"], by_trial["share"]))
    table[f"{kind}: the model's median"] = simulated.median()
    table[f"{kind}: trials below what happened"] = below[kind] = (simulated < real).mean()
formats = {heading: ".0%" if "below" in heading else ",.0f" for heading in table}
show.table(table.rename_axis("Measure"), "The memo against the record", formats=formats)

# %% [markdown]
# **The memo against the record.** Four measures of the real winter Chinook, and of the memo's model under the SWR rule
# in its two kinds of year. A share of trials under 5% or over 95% means that the model seldom gives what happened.
#
# - **The runs came in low, but mostly within the memo's range.** The typical real run was well below the model's
#   median, and was no outlier. The first three runs lie outside a band that the fixed start makes too narrow, and the
#   run of 2017 fell below it. As in most of the trials, the stock never came to be at risk if all fish are counted.
#   Without hatchery fish it did: the natural-origin runs of 2016 to 2018 add up to 1,695.
# - **The memo did not foresee the hatchery's part.** Hatchery fish passed a tenth of the run in nine years of ten,
#   against five or six in the model. At their peak they were over four fifths of the run, which almost no trial
#   reaches. The memo had neither the larger releases nor the drought that killed most eggs in 2014 and 2015.

# %% jupyter={"source_hidden": true} tags=["guards"]
below, medians = pd.DataFrame(below), table.filter(like="median")
expect.between(below.loc[TYPICAL_RUN], 0.05, 0.35, "the typical real run was low, but no outlier")
lowest_totals = [real[LOWEST_TOTAL], *medians.loc[LOWEST_TOTAL]]
expect.less(2500, lowest_totals, "neither the stock nor most trials came to be at risk")
runs = paths.query("kind == 'Autocorrelated years'").groupby("year")["escapement"]
outside = real_runs.index[~real_runs.between(runs.quantile(0.05), runs.quantile(0.95))].tolist()
expect.that(outside == [2012, 2013, 2014, 2017], "the first three runs and that of 2017 lie outside the band")
expect.that((real_runs - record["hatchery_origin"]).loc[2016:2018].sum() == 1695, "the natural-origin low was 1,695")
expect.that(real[HATCHERY_YEARS] == 9, "hatchery fish passed a tenth of the run in nine years of ten")
expect.between(medians.loc[HATCHERY_YEARS], 5, 6, "the model has five or six such years")
expect.less(80, real[HATCHERY_PEAK], "hatchery fish peaked at over four fifths of the run")
expect.less(0.97, below.loc[HATCHERY_PEAK], "almost no trial reaches that share")

# %%
show.say(show.credit(*public_record.FILES))
