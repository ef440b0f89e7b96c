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
# This notebook is part of the hindcast of ocean fishing mortality on Sacramento River winter Chinook (O'Farrell and
# Satterthwaite 2015, "the paper"). It needs the public data. The *impact rate* is the share of age-3 fish that fishing
# kills in a year south of Point Arena, California. A trial is one *replicate* of the bootstrap, which repeats the
# hindcast with contact rates drawn from the years with tags. Previous: [the methods](02_methods.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import calendar
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
import scipy

from srwc_lib import define, load, needs, run
from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import charts, expect, show
from srwc_lib.display.claims import Claim
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.hindcast import as_run, figures, public, validation
from srwc_lib.hindcast.periods import across_years, period_means, yearly

needs("data")

experiment = load("../../params/ofarrell2015.yml", trials=trials).only(1)  # if the file has a grid, its first scenario
results = run(experiment)
show.basis(results)
show.edits(*public.FILES)

tables = as_run.tables(experiment)
rates = figures.wide(results)

# Our own further runs keep the main run's constants and seed, and use at most 2,000 replicates.
further = {"parameters": as_run.constants(experiment), "seed": experiment.seed, "trials": min(experiment.trials, 2000)}

# %% [markdown]
# ### Our inputs
#
# The paper does not print its inputs. We build ours from public files, and they differ from the paper's in these ways:
#
# - **Our effort is recorded in blocks of months, and the paper's by month.** We share each block's effort evenly
#   among its open months, which are those with a size limit. We infer that the blocks are April to May, June to July,
#   August to October and November to March.
# - **Our years are 1980 to 2012.** The paper starts in 1978, but the public record of effort is incomplete
#   before 1980. So our February-March contact rate is fitted to 1980 to 1983. The regulations of 1980 are
#   taken from 1981.
# - **Our tags begin in 2002, and the paper's in 2000.** The cohort reconstruction is our own. It takes all age-4 fish
#   to be of legal size. A brood missing from a hatchery or river file counts as zero there. It always uses the
#   paper's constants, even if you change them for the hindcast.
# - **Our regulations have gaps.** An unknown size limit or release mortality takes the value of the month before.
#   Until 1983 we use the paper's sport limit of 22 inches, where the public file has 20.
# - **Sport fishing off Monterey in November uses September's contact rates.** November was fished until 1992, but not
#   in the years with tags, and the paper does not mention it. Like the paper, we use no estimates from February, from
#   March or from Monterey's sport fishing in October.

# %%
show.say(show.credit(*public.FILES))

# %% [markdown]
# RMIS is the Regional Mark Information System, which holds the tag recoveries of the California Department of Fish
# and Wildlife (CDFW) and the United States Fish and Wildlife Service (USFWS). PFMC is the Pacific Fishery Management
# Council.

# %%
year_axis = charts.x_axis("year", "Year", "d", zero=False, nice=False)
yearly_effort = tables["effort"].groupby(["year", "sector"], as_index=False)["effort"].sum()
titles = {"commercial": "Commercial effort (vessel days)", "recreational": "Sport effort (angler days)"}
panels = []
for sector, rows in yearly_effort.groupby("sector"):
    y = charts.y_axis("effort", titles[sector], ",.0f")
    panels.append(charts.lines(rows, year_axis, y, stroke=figures.COLOURS[sector]).properties(width=280, height=200))
show.figure(alt.hconcat(*panels), "Figure 2")

# %% [markdown]
# **Figure 2.** Yearly ocean salmon fishing effort south of Point Arena, California. The two sectors have different
# units and cannot be compared with each other. The fishery was closed in 2008 and 2009.
#
# ### The impact rate since 1980

# %% tags=["on-index"]
from_our_tags = public.reconstruction()[1]
from_pfmc = pd.Series(POSTSEASON_RATES)
direct = {"From tags, by us": from_our_tags, "From tags, by PFMC": from_pfmc}
show.figure(figures.impact_rates(rates, points=direct), "Figure 3")

# %% [markdown]
# **Figure 3.** The hindcast impact rate on age-3 winter Chinook. The line is the median of the bootstrap, and the
# band holds the middle 68% of its replicates. The points are direct estimates from tags, by our cohort reconstruction
# and by that of the Pacific Fishery Management Council (PFMC 2022).
#
# The median peaks in 1995, when sport effort was at its highest. Our direct estimates from tags are within three
# percentage points of PFMC's. Both use the same tagged broods, so this checks only our calculation.
#
# The paper found several years from 1985 to 1995 whose band lay wholly above the bands of all the recent years. We
# find at most one: the band of 1995 is above those of every year after 2000. The bands of 1985 to 1994 all overlap
# those of 2000 and 2002. Overlap does not rule out a decline, since a replicate with high contact rates has them in
# every year.
#
# The top of the band should not be taken literally. In some years more than a tenth of the replicates kill every fish
# in the cohort, which the real fishery never did.

# %%
median = yearly(results, "impact_rate_median")

# %% jupyter={"source_hidden": true} tags=["guards"]
band_bottom = yearly(results, "impact_rate_p16")
band_top = yearly(results, "impact_rate_p84")
share_killing_all = yearly(results, "share_capped")
sport_effort = tables["effort"].query("sector == 'recreational'").groupby("year")["effort"].sum()
gaps = (from_our_tags - from_pfmc).dropna()

expect.less(median[median.index != 1995], median.loc[1995:1995], "the median impact rate peaks in 1995")
expect.that(sport_effort.idxmax() == 1995, "sport effort was highest in 1995")
expect.between(gaps, -0.03, 0.03, "our estimates from tags are within three percentage points of PFMC's")
recent_tops = band_top.filter([2000, 2002])
expect.less(band_bottom.loc[1985:1994], recent_tops, "the bands of 1985 to 1994 overlap those of 2000 and 2002")
expect.less(band_top.loc[2001:], band_bottom.loc[1995:1995], "the band of 1995 is above those of every year after 2000")
expect.less(0.1, share_killing_all.max(), "in some years more than a tenth of the replicates kill every fish")

# %% [markdown]
# ### Can the hindcast be trusted for a single year?
#
# The years with tags allow a test, which the paper does not make. We hindcast each of those years without its own
# contact rates, and compare the result with that year's direct estimate from tags. As a yardstick we use a simple
# guess that ignores effort: the mean of the other years' direct estimates.

# %%
left_out = validation.leave_each_year_out(tables, from_our_tags, **further)

title = "Age-3 impact rate"
intervals = alt.Chart(left_out).mark_rule(strokeWidth=3, color=charts.SKY)
intervals = intervals.encode(alt.X("year:O", title="Year"), charts.y_axis("low", title, ".2~f"), y2="high:Q")
both = left_out.rename(columns={"median": "Hindcast", "tags": "Tags"}).melt("year", ["Hindcast", "Tags"], "source")
colours = charts.colour("source", {"Hindcast": charts.BLUE, "Tags": charts.RED})
dots = alt.Chart(both).mark_circle(size=90, opacity=1)
dots = dots.encode(alt.X("year:O"), charts.y_axis("value", title, ".2~f"), colours)
show.figure((intervals + dots).properties(width=520, height=220), "Each year left out")

# %% [markdown]
# **Each year left out.** The impact rate on winter Chinook in each year that has both fishing and tags. Blue points
# are the hindcast's median, made without that year's tags, and bars are its 68% interval. Orange points are our
# direct estimates from that year's tags.

# %%
tags = left_out["tags"]
mean_of_other_years = (tags.sum() - tags) / (len(tags) - 1)

hindcast_miss = (left_out["median"] - tags).abs().mean()
guess_miss = (mean_of_other_years - tags).abs().mean()
correlation = left_out["median"].corr(tags)
years_inside = tags.between(left_out["low"], left_out["high"]).sum()

record = {
    "Years tested": len(tags),
    "Years inside the 68% interval": years_inside,
    "Mean miss of the hindcast": hindcast_miss,
    "Mean miss of the simple guess": guess_miss,
    "Correlation of hindcast and tags": correlation,
}
show.table(pd.DataFrame([record]), "The test in numbers", formats=".2g")

# %% [markdown]
# **The test in numbers.** How well the hindcast predicts the impact rate that tags give for a year that was left out.
# A miss is the size of the difference between the two rates. The simple guess is the mean of the other years.
#
# **Do not rely on the hindcast for a single year.** It misses by more than the simple guess does, though its average
# over these years is within 0.03 of the tags' average. For 2011 it gives less than a third of the tags' rate. The
# correlation is near zero with that year, and above 0.4 without it. The test is weak: it has few years, none from the
# heavy fishing of the 1980s, and the tags have a large error of their own.

# %% jupyter={"source_hidden": true} tags=["guards"]
share_of_tags = left_out.set_index("year").eval("median / tags")
without_2011 = left_out.query("year != 2011")
bias = left_out["median"].mean() - tags.mean()

expect.less(guess_miss, hindcast_miss, "the hindcast misses by more than the simple guess")
expect.between(correlation, -0.25, 0.25, "the hindcast is almost uncorrelated with the estimates from tags")
expect.less(share_of_tags.loc[2011:2011], 1 / 3, "for 2011 the hindcast gives less than a third of the tags' rate")
expect.less(0.4, without_2011["median"].corr(without_2011["tags"]), "without 2011 the correlation is above 0.4")
expect.between(bias, -0.03, 0.03, "on average over the tested years the hindcast is within 0.03 of the tags")

# %% [markdown]
# ### Commercial and sport fishing

# %%
show.figure(figures.impact_rates(rates, by_sector=True), "Figure 4A")

# %% [markdown]
# **Figure 4A.** The hindcast impact rate on age-3 winter Chinook from commercial fishing and from sport fishing. Lines
# are medians, and bands hold the middle 68% of the bootstrap's replicates.

# %%
share_by_year = figures.sport_share(rates).rename("share").reset_index()
y = charts.y_axis("share", "Sport share of the impact rate", ".0%", domain=[0, 1])
show.figure(charts.lines(share_by_year, year_axis, y).properties(height=180), "Figure 4B")

# %% [markdown]
# **Figure 4B.** The sport fishery's share of the hindcast impact rate on winter Chinook: its median rate divided by
# the sum of both sectors' medians. The gap is the closure of 2008 and 2009.
#
# The commercial rate was highest in the 1980s. The sport rate has been the larger of the two in every year with
# fishing since 1985, and it makes the peak of 1995.

# %% jupyter={"source_hidden": true} tags=["guards"]
commercial = yearly(results, sector="commercial")
sport = yearly(results, sector="recreational")
sport_lead = (sport - commercial)[median > 0]

expect.less(commercial.loc[1990:], commercial.loc[:1989].max(), "the commercial rate was highest in the 1980s")
expect.less(0, sport_lead.loc[1985:], "the sport rate is the larger in every year with fishing since 1985")
expect.less(sport[sport.index != 1995], sport.loc[1995:1995], "the sport rate peaks in 1995")

# %% [markdown]
# ### How the fish died

# %%
causes = results.table("strata").groupby(["year", "cause"], as_index=False)["value"].sum()
causes["cause"] = causes["cause"].map({"harvest": "Harvest", "release": "Release", "dropoff": "Drop-off"})
x = charts.x_axis("year", "Year", "d", zero=False, nice=False, padding=12)
y = charts.y_axis("value", "Mean age-3 impact rate", ".3~f")
show.figure(alt.Chart(causes).mark_bar(size=13).encode(x, y, alt.Color("cause:N", title=None)), "Causes of death")

# %% [markdown]
# **Causes of death.** The hindcast impact rate on age-3 winter Chinook, split into fish that were kept (harvest), that
# died after release, and that died after escaping the gear (drop-off). Bars are means of the replicates, which are
# higher than the medians of Figure 3 in most years.
#
# In the hindcast, more fish die after release than are kept only in 1996 and 1997. Two changes came together. The
# sport size limit rose from 20 inches to 24 or more in 1996, so that more fish were released. And many anglers were
# mooching, which makes a release more often fatal. The next figure undoes each change in turn.


# %%
def lines_by_year(table, title):
    """A line for each column of a table that has a row for each year."""
    long = charts.curves(table.index, dict(table.items())).rename(columns={"x": "year"})
    return charts.lines(long, year_axis, charts.y_axis("y", title, ".2~f"), "series")


regulations = tables["regulations"]
is_sport = regulations["sector"] == "recreational"
earlier_limit = {"size_limit": regulations["size_limit"].mask(is_sport & (regulations["year"] > 1995), 20)}
no_mooching = {"release_mortality": regulations["release_mortality"].mask(is_sport, 0.14)}
undone = {
    "As it was": {},
    "Without mooching": no_mooching,
    "Without the higher limit": earlier_limit,
    "Without either": earlier_limit | no_mooching,
}
histories = {name: tables | {"regulations": regulations.assign(**change)} for name, change in undone.items()}
strata = run(define("hindcast", grid={"inputs": histories}, **further)).table("strata")

released = strata.query("sector == 'recreational' and cause == 'release'")
every_year = range(strata["year"].min(), strata["year"].max() + 1)
release_deaths = released.groupby(["year", "inputs"])["value"].sum().unstack()
release_deaths = release_deaths[list(undone)].reindex(every_year, fill_value=0)
chart = lines_by_year(release_deaths, "Share of the cohort dying after sport release")
show.figure(chart, "The size limit and mooching")

# %% [markdown]
# **The size limit and mooching.** The mean share of age-3 winter Chinook that die after release from sport gear.
# "Without mooching" holds the death rate of released fish at 0.14. "Without the higher limit" keeps the size limit at
# 20 inches after 1995.
#
# Undoing either change would have cut the deaths after release in 1996 by more than half. That does not mean that the
# higher limit harmed the stock, since under the old limit the extra released fish would all have been kept.

# %% jupyter={"source_hidden": true} tags=["guards"]
by_cause = results.table("strata").pivot_table("value", index="year", columns="cause", aggfunc="sum")
years_of_more_releases = list(by_cause.query("release > harvest").index)
remaining = release_deaths[["Without mooching", "Without the higher limit"]].div(release_deaths["As it was"], axis=0)
mean_above_median = yearly(results, "impact_rate_mean") > median

expect.that(mean_above_median.mean() > 0.5, "the mean is higher than the median in most years")
expect.that(years_of_more_releases == [1996, 1997], "deaths after release exceed the harvest only in 1996 and 1997")
expect.less(remaining.loc[1996:1996], 0.5, "undoing either change cuts 1996's deaths after release by more than half")

# %% [markdown]
# ### The contact rates

# %%
each_year = tables["contact_rates"].rename(columns={"contact_rate_per_effort": "value"})
averages = each_year.groupby(["month", "area", "sector"])["value"].agg(["mean", "median"]).rename_axis(columns="metric")
solved = results.table("early_rate").query("metric in ['mean', 'median']").dropna(subset="value")
parts = [each_year.assign(metric="one year"), averages.stack().rename("value").reset_index()]
for month in (2, 3):
    parts += [solved.assign(month=month, area=area, sector="recreational") for area in each_year["area"].unique()]

contacts = pd.concat(parts).sort_values(["area", "sector"], ascending=[False, True], kind="stable")
area_names = contacts["area"].replace({"SF": "San Francisco", "MO": "Monterey"})
contacts["panel"] = area_names + ", " + contacts["sector"].replace(figures.SECTOR_NAMES).str.lower()
contacts["value"] *= 1e6
contacts["month"] = [calendar.month_abbr[month] for month in contacts["month"]]

colours = {"one year": charts.GREY, "mean": charts.RED, "median": charts.BLUE}
points = alt.Chart(contacts).mark_point()
points = points.encode(
    alt.X("month:N", sort=list(calendar.month_abbr), title=None),
    charts.y_axis("value", "Daily contact rate × 1,000,000", ",.1~f", type="sqrt"),
    charts.colour("metric", colours),
    alt.Shape("metric:N", scale=alt.Scale(domain=list(colours), range=["circle", "triangle", "square"]), title=None),
    tooltip=["year:O", "metric:N", alt.Tooltip("value:Q", format=".3~f")],
)
show.figure(charts.panels(points, "panel", contacts["panel"], 2, 170).resolve_scale(y="independent"), "Figure 5")

# %% [markdown]
# **Figure 5.** Contact rates per unit of effort for age-3 winter Chinook: the share of the cohort that one day of
# fishing brings to a boat, multiplied by a million. Each circle is one year's estimate from tags. The sport rates for
# February and March are inferred from the catches of 1971 and 1972, and Monterey's for November repeat September's.
# Each panel has its own square-root scale.
#
# More than half of the estimates are zero, because no tag was recovered in that month, area and sector. A few are
# very large. This scatter is what makes the hindcast's band so wide.
#
# In the paper, the highest rates of both sectors are off Monterey. Our highest sport rate is one outlying estimate
# off San Francisco. Unlike any of the paper's rates there, it exceeds the February-March rate.

# %% jupyter={"source_hidden": true} tags=["guards"]
is_zero = tables["contact_rates"]["contact_rate_per_effort"] == 0
expect.that(is_zero.mean() > 0.5, "more than half of the estimates are zero")

sport_estimates = tables["contact_rates"].query("sector == 'recreational'")
highest = sport_estimates.groupby("area")["contact_rate_per_effort"].max()
early_rate = results.table("early_rate").set_index("metric").loc["median", "value"]
expect.that(highest.idxmax() == "SF", "the highest sport rate is off San Francisco")
expect.less(early_rate, highest.max(), "the highest sport rate exceeds the February-March rate")

# %% [markdown]
# ### A comparison with the fall run
#
# Sacramento River fall Chinook meet the same boats, and their harvest rate has been estimated since 1983. If the
# hindcast is sound, the two should rise and fall together.

# %%
fall_run = public.fall_run_harvest_rates()
winter_run = median.astype(float)
both_runs = pd.DataFrame({"winter": winter_run, "fall": fall_run}).dropna().rename_axis("year").reset_index()

x = charts.x_axis("fall", "Fall-run ocean harvest rate", ".2~f")
y = charts.y_axis("winter", "Winter-run median impact rate", ".2~f")
dots = alt.Chart(both_runs).mark_circle(size=45, opacity=1).encode(x, y, tooltip=["year:O", "fall:Q", "winter:Q"])
show.figure((dots + charts.point_labels(both_runs, x, y, "year", 340)).properties(height=340), "Figure 6")

# %% [markdown]
# **Figure 6.** The median hindcast impact rate on winter Chinook against the ocean harvest rate on Sacramento River
# fall Chinook. Each point is one year from 1983 to 2012. Our fall-run rate includes the catch north of Point Arena,
# which the paper's leaves out.
#
# The correlation is about 0.8, as in the paper, and it stays above 0.7 without the two closed years. This supports
# the hindcast's broad shape. It does not test its level, since doubling every rate would leave the correlation
# as it is.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(winter_run.corr(fall_run), 0.75, 0.85, "the correlation with the fall run is about 0.8")
expect.less(
    0.7,
    winter_run[winter_run > 0].corr(fall_run),
    "without the closed years, the correlation with the fall run is above 0.7",
)

# %% [markdown]
# ### Does our split of the effort matter?
#
# We had to guess how each block's effort fell among its months. Here we rebuild the inputs under two other guesses.

# %%
splits = {
    "Even": public.public_tables(tilt=1),
    "Early": public.public_tables(tilt=0.5),
    "Late": public.public_tables(tilt=2),
}
split_results = run(define("hindcast", grid={"inputs": splits}, **further))
by_split = pd.DataFrame({name: yearly(split_results.where(inputs=name)) for name in splits}).astype(float)
show.figure(lines_by_year(by_split, "Median age-3 impact rate"), "Three splits of the effort")

# %% [markdown]
# **Three splits of the effort.** The median hindcast impact rate on winter Chinook when each open month of a block
# gets the same effort as the month before (even), half as much (early) or twice as much (late).
#
# The split matters most from 1994 to 1997, where it can move a year's rate by more than 0.1. Under every split, the
# mean rate of 1985 to 1995 is more than twice that of the years with fishing since 2000.

# %% jupyter={"source_hidden": true} tags=["guards"]
spread = by_split.max(axis=1) - by_split.min(axis=1)
fished = by_split[by_split > 0]
ratios = fished.loc[1985:1995].mean() / fished.loc[2000:].mean()

expect.that(set(spread.nlargest(4).index) == {1994, 1995, 1996, 1997}, "the split matters most from 1994 to 1997")
expect.less(0.1, spread.max(), "the split can move a year's rate by more than 0.1")
expect.less(2, ratios, "under every split the rate of 1985 to 1995 is more than twice the recent rate")

# %% [markdown]
# ## A proposed season
#
# Managers run a model of this kind forwards, to see whether next year's season will keep within its *cap*, the
# highest impact rate that is allowed. The command `srwc cap` works out a cap.
#
# The cap and the three proposals below are made up. Each is a table of effort and regulations, based on our last
# season. They only show the method: the hindcast is too unreliable in single years to plan a real season.

# %% tags=["show-code"]
cap = 0.157

last_season = tables["effort"].query("year == year.max() and effort > 0").merge(tables["regulations"])
next_season = last_season.assign(year=last_season["year"] + 1)
proposals = {
    "The same again": next_season,
    "Nothing kept under 24 inches": next_season.assign(size_limit=next_season["size_limit"].clip(lower=24)),
    "Half the effort": next_season.assign(effort=next_season["effort"] / 2),
}

settings = further | {"parameters": further["parameters"] | {"cap": cap}}
ahead = run(define("hindcast", inputs=tables, grid={"season": proposals}, **settings))

# %%
headings = {
    "impact_rate_median": "Median impact rate",
    "impact_rate_p16": "Bottom of 68% interval",
    "impact_rate_p84": "Top of 68% interval",
    "p_exceeds_cap": "Chance of exceeding the cap",
}
outlook = pd.DataFrame(index=pd.Index(proposals, name="Proposal"))
for metric, heading in headings.items():
    outlook[heading] = [yearly(ahead.where(season=name), metric).iloc[-1] for name in proposals]  # the proposed year
outlook["Cap"] = cap
show.table(outlook, "Proposals", formats=dict.fromkeys(outlook, ".3f") | {"Chance of exceeding the cap": ".0%"})

# %% [markdown]
# **Proposals.** The impact rate on age-3 winter Chinook under three made-up seasons, and the chance that it exceeds a
# made-up cap. Each ± is one Monte Carlo standard error, which comes from the limited number of replicates.
#
# ## Discussion
#
# The paper's main point is that fishing killed a larger share of the stock around the time of its listing than it has
# since 2000. It cites Winship, O'Farrell and Mohr (2014) for a largest sustainable impact rate of 0.17 without the
# hatchery, and 0.25 with it. Our median is above both in every year from 1985 to 1995. Those two figures are
# themselves uncertain, and come from the years since 1998, when the stock's productivity may have been different.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.less(0.25, median.loc[1985:1995], "the median is above 0.25 in every year from 1985 to 1995")

# %% [markdown]
# The hindcast has three main limits:
#
# - **It assumes that contact rates per unit of effort have not changed.** The paper argues that the gear and the
#   stock's range at sea have changed little. There are no tags with which to check that.
# - **Its band covers only the scatter in the contact rates.** Errors in effort, natural mortality and release
#   mortality are left out. Yet the paper thinks that the band may be too wide, because a replicate can pair a very
#   high contact rate with very high effort.
# - **Its February and March rest on one figure from 1971 and 1972.** Our effort in those months is also a guess. With
#   no fishing in them, the rate of 1985 to 1995 would be about a third, which is still above the recent rate. Sport
#   fishing's share would be a little over half.

# %% jupyter={"source_hidden": true} tags=["guards"]
from_april = tables | {"effort": tables["effort"].query("month > 3")}
late_opening = run(define("hindcast", inputs=from_april, **further))
means = period_means(late_opening, {"then": (1985, 1995), "recent": (2000, 2012)})
rate_then, rate_since = means["Both sectors"]

expect.between(rate_then, 0.3, 0.37, "without February and March the rate of 1985 to 1995 is about a third")
expect.less(
    rate_since, rate_then, "without February and March, the rate of 1985 to 1995 is still above the recent rate"
)
expect.between(means.loc["then", "Sport share"], 0.5, 0.6, "the sport share is then a little over half")

# %% [markdown]
# ## The paper's claims
#
# Where the paper gives only words, the table's note turns them into a number, such as a rank correlation below -0.90
# for "nearly monotonic". **We chose those readings knowing our own results, so they are not independent tests.** A
# value "within that reading" does not confirm the paper.
#
# The paper says that its hindcast generally captured the variation in the estimates from tags. It gives no
# correlation. Ours with PFMC's estimates is about 0.6 if the two closed years are counted, and close to zero if they
# are not.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(winter_run.corr(from_pfmc), 0.55, 0.7, "with the closed years the correlation with PFMC is about 0.6")
expect.between(
    winter_run.corr(from_pfmc[from_pfmc > 0]),
    -0.2,
    0.2,
    "without the closed years the correlation with PFMC is close to zero",
)

# %% [markdown] tags=["notebook-only"]
# Each `Claim` below is a row of the table. It gives the place in the paper, what is claimed, the published number, our
# value and a note. Most of our values are functions of the table of yearly rates. `across_years` applies such a
# function to the whole run, and then to groups of replicates to find its Monte Carlo error.

# %% tags=["notebook-only"]
hindsight = "Not a test: we chose the reading knowing our value."
tags_at_sea = len(public.ocean_tags(public.regulations()).query("year <= 2012"))
methods_claims = [
    Claim("Methods", "Tags recovered at sea, 2000-2012", "554", tags_at_sea, "The public file begins in 2002."),
]


def total(table, metric="impact_rate_median"):
    """One metric for both sectors together, by year."""
    return table[table["sector"] == "total"].set_index("year")[metric]


# %% tags=["notebook-only"]
def peak_year(table):
    return total(table).idxmax()


def share_of_highest_years(table):
    return total(table).nlargest(11).index.isin(range(1985, 1996)).mean()


def years_clearly_higher(table):
    highest_recent_end = total(table, "impact_rate_p84").loc[2000:2012].max()
    return (total(table, "impact_rate_p16").loc[1985:1995] > highest_recent_end).sum()


def correlation_with_tags(table):
    return total(table).corr(from_pfmc[from_pfmc > 0])


figure_3_claims = [
    Claim(
        "Fig 3",
        "Year of the highest median rate",
        "1985 to 1995",
        across_years(results, peak_year),
        hindsight,
        words="mid-1980s to mid-1990s",
    ),
    Claim(
        "Fig 3",
        "Share of the eleven highest years that fall in 1985-95",
        "> 50%",
        across_years(results, share_of_highest_years),
        hindsight,
        words="mid-1980s to mid-1990s",
    ),
    Claim(
        "Fig 3",
        "Years of 1985-95 whose interval is above all those from 2000 on",
        "≥ 3",
        across_years(results, years_clearly_higher),
        "Our effort is split from seasons into months, and our tags begin in 2002.",
        words="several",
    ),
    Claim(
        "Fig 3",
        "Correlation with PFMC's rates from tags, in years with fishing",
        "> 0.70",
        across_years(results, correlation_with_tags),
        hindsight,
        words="generally captured the variation",
    ),
]


# %% tags=["notebook-only"]
def commercial_trend(table):
    rows = table[table["sector"] == "commercial"]
    return rows["impact_rate_median"].corr(rows["year"], method="spearman")


early_share = across_years(results, lambda table: figures.sport_share(table).loc[:1984].mean())
late_share = across_years(results, lambda table: figures.sport_share(table).loc[1995:2012].mean())

figure_4_claims = [
    Claim(
        "Fig 4",
        "Rank correlation of the commercial rate with the year",
        "< -0.90",
        across_years(results, commercial_trend),
        hindsight,
        words="nearly monotonic decline",
    ),
    Claim("Fig 4", "Sport share before 1985", "50%", early_share, unit=5, words="approximately equal"),
    Claim("Fig 4", "Sport share from 1995 on", "80%", late_share, unit=5, words="approximately 80%"),
]

# %% tags=["notebook-only"]
from_april_on = public.reconstruction()[0].query("month > 3")
contact_rates = from_april_on.set_index(["sector", "area", "month"])["contact_rate_per_effort"].sort_index()
by_stratum = contact_rates.groupby(["sector", "area", "month"]).agg(["mean", "median"])
with_contacts = by_stratum[by_stratum["mean"] > 0]
share_zero = (by_stratum["median"] == 0).groupby("sector").mean()
highest_rate = contact_rates.groupby(["sector", "area"]).max()

early_median = results.table("early_rate").set_index("metric").loc["median"]
february_march = Estimate.known(early_median["value"], early_median["mcse"])
first, second = contact_rates["recreational", "SF"].nlargest(2)
outlier = f"San Francisco's highest sport rate is a single estimate, {first / second:.0f} times its next."

figure_5_claims = [
    Claim(
        "Fig 5",
        "Share of strata with any contacts whose mean rate exceeds their median",
        "> 50%",
        (with_contacts["mean"] > with_contacts["median"]).mean(),
        words="most",
    ),
    Claim(
        "Fig 5",
        "Share of strata whose median rate is zero: commercial minus sport",
        "> 0%",
        share_zero["commercial"] - share_zero["recreational"],
        words="particularly commercial",
    ),
    Claim(
        "Fig 5",
        "Highest commercial rate: Monterey's divided by San Francisco's",
        "> 2.0",
        highest_rate["commercial", "MO"] / highest_rate["commercial", "SF"],
        hindsight,
        words="much higher",
    ),
    Claim(
        "Fig 5",
        "Highest sport rate: Monterey's divided by San Francisco's",
        "> 2.0",
        highest_rate["recreational", "MO"] / highest_rate["recreational", "SF"],
        outlier,
        words="much higher",
    ),
    Claim(
        "Fig 5",
        "Median February-March rate divided by San Francisco's highest sport rate",
        "> 1.0",
        february_march / highest_rate["recreational", "SF"],
        outlier,
        words="higher",
    ),
]


# %% tags=["notebook-only"]
def correlation_with_fall_run(table):
    return total(table).corr(fall_run.loc[1983:2012])


def p_value(table):
    pairs = pd.DataFrame({"winter": total(table), "fall": fall_run.loc[1983:2012]}).dropna()
    return scipy.stats.pearsonr(pairs["winter"], pairs["fall"]).pvalue if len(pairs) > 1 else np.nan


figure_6_claims = [
    Claim(
        "Fig 6", "Correlation with the fall-run harvest rate", "0.827", across_years(results, correlation_with_fall_run)
    ),
    Claim("Fig 6", "P value of that correlation", "< 0.001", across_years(results, p_value), words="P < 0.001"),
]

# %%
claims = methods_claims + figure_3_claims + figure_4_claims + figure_5_claims + figure_6_claims
comparisons = [replace(claim, kind="comparison") for claim in claims]  # since we lack the paper's own inputs
show.claims("hindcast", comparisons, "Claims", results)

# %% [markdown]
# ## References
#
# - O'Farrell, M. R., and W. H. Satterthwaite (2015). Inferred historical fishing mortality rates for an
#   endangered population of Chinook salmon. *Fishery Bulletin* 113: 341-351.
# - Pacific Fishery Management Council (PFMC, 2022). Preseason Report I, Table II-2.
# - Shelton, A. O., and others (2021). Seasonal troll and sport effort, from the data that they published in the GitHub
#   repository OleShelton/Chinook_Salmon_Climate.
# - Winship, A. J., M. R. O'Farrell and M. S. Mohr (2014). Fishery and hatchery effects on an endangered salmon
#   population with low productivity. *Transactions of the American Fisheries Society* 143: 957-971. We know it only as
#   the paper cites it.
#
# ## Scenarios, seed and versions

# %%
show.scenarios("../../params/ofarrell2015.yml")

# %% [markdown]
# **Scenarios.** The scenarios of the hindcast's parameter file. This page shows the first, and the report gives each
# a page of its own.

# %%
show.provenance(results)
