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
# # Past fishing mortality of winter Chinook: a hindcast
#
# What share of Sacramento River winter Chinook did ocean fishing kill in the 1980s and 1990s? Tagged fish have
# measured that share only since 2000, when the seasons were already short. O'Farrell and Satterthwaite (2015), "the
# paper", estimated it for earlier years from records of fishing effort. Such an estimate is a *hindcast*. This page
# rebuilds theirs from public data, tests it, and then applies the same model to a proposed season.

# %% [markdown] tags=["notebook-only"]
# This is the first of the study's three notebooks. It gives the findings, and needs the public data. Choose *Run →
# Run All Cells* to recompute it. Next: [the methods](02_methods.ipynb), which need no data.

# %% tags=["parameters"]
trials = 2000

# %%
import pandas as pd

from srwc_lib import load, needs, run
from srwc_lib.display import expect, show
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.hindcast import public
from srwc_lib.hindcast.periods import period_means, yearly

needs("data")

experiment = load("../../params/ofarrell2015.yml", trials=trials).only(1)  # if the file has a grid, its first scenario
results = run(experiment)
show.basis(results)
show.edits(*public.FILES)

# %% [markdown]
# ## Summary of findings
#
# The *impact rate* is the share of the age-3 fish at sea that fishing kills in one year, south of Point Arena,
# California. It counts fish that are landed, fish that die after release and fish that die after escaping the gear.
# The fishery has two *sectors*: commercial trolling, and sport (recreational) fishing.

# %%
periods = {
    "1980 to 1984": (1980, 1984),
    "1985 to 1995": (1985, 1995),
    "1996 to 1999": (1996, 1999),
    "2000 to 2012": (2000, 2012),
}
means = period_means(results, periods)
rate_then = means.loc["1985 to 1995", "Both sectors"]
rate_since = means.loc["2000 to 2012", "Both sectors"]

show.conclusion(f"""By this hindcast, ocean fishing killed about {rate_then:.0%} of age-3 winter Chinook a year from
    1985 to 1995, against {rate_since:.0%} in the years with fishing from 2000 to 2012. Both are rough averages from a
    model, which should not be relied on for any single year.""")

# %%
show.table(means, "Summary", formats={"Both sectors": ".2f", "Commercial": ".2f", "Sport": ".2f", "Sport share": ".0%"})

# %% [markdown]
# **Summary.** The hindcast impact rate on age-3 winter Chinook, where 0.10 is 10% of the fish. We take each year's
# median over many simulations, and average the years, without the closure of 2008 and 2009. Medians do not add, so
# the sectors need not sum to the total. The sport share is also an average of years. Any ± is simulation error only.
# Figure 3 shows part of the real uncertainty, which is far larger.
#
# - **Fishing killed the largest share from 1985 to 1995,** as the paper found. The impact rate then was more than
#   twice that of 2000 to 2012. The stock was first listed under the Endangered Species Act in 1989.
# - **Sport fishing came to cause most of the deaths.** Its share rose from a little under half in the early 1980s
#   to about four fifths since 2000, while the commercial rate fell.
# - **The early rates rest on two assumptions.** One is that a day's fishing hooked the same share of the stock then
#   as in the 2000s. The other is the toll of sport fishing in February and March, which is inferred from catches in
#   1971 and 1972. Those two months account for about half of the hindcast's deaths from 1985 to 1995.
# - **Some of the paper's findings do not appear with our inputs.** Our hindcast follows the yearly estimates from
#   tags poorly, above all in 2011. The paper also found several years whose whole range of uncertainty lay above
#   those of recent years. We find at most one, 1995.
#
# The paper does not print its inputs, and ours differ. So we can compare results, but cannot claim to reproduce them.

# %% jupyter={"source_hidden": true} tags=["guards"]
other_periods = means["Both sectors"].drop("1985 to 1995")
sport_share = means["Sport share"]

expect.less(other_periods, rate_then, "the impact rate was highest from 1985 to 1995")
expect.less(2 * rate_since, rate_then, "the rate of 1985 to 1995 was more than twice that of 2000 to 2012")
expect.between(sport_share["1980 to 1984"], 0.4, 0.5, "the sport share was a little under half in the early 1980s")
expect.between(sport_share["2000 to 2012"], 0.75, 0.85, "the sport share has been about four fifths since 2000")
expect.increasing(means["Commercial"][::-1], "the commercial rate fell from each period to the next")

# %% jupyter={"source_hidden": true} tags=["guards"]
median = yearly(results).astype(float)
from_tags = pd.Series(POSTSEASON_RATES)
correlation = median.corr(from_tags[from_tags > 0])
early_bottoms = yearly(results, "impact_rate_p16").loc[1985:1994]
recent_top = yearly(results, "impact_rate_p84").loc[2000:2012].max()
deaths_then = results.table("strata").query("1985 <= year <= 1995")
early_share = deaths_then.query("month in [2, 3]")["value"].sum() / deaths_then["value"].sum()

expect.between(early_share, 0.4, 0.6, "February and March account for about half of the deaths from 1985 to 1995")
expect.between(correlation, -0.2, 0.2, "the hindcast follows the tags poorly among recent years with fishing")
expect.less(early_bottoms, recent_top, "no year from 1985 to 1994 is clearly above every recent year")
