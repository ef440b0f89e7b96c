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
# ## Methods

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the hindcast of ocean fishing mortality on Sacramento River winter Chinook (O'Farrell and
# Satterthwaite 2015, "the paper"). It gives the model. It needs no data and simulates nothing, so its outputs are the
# same as the report's. Previous: [the summary](01_summary.ipynb). Next: [the results](03_results.ipynb).

# %%
import calendar

import numpy as np
import pandas as pd

from srwc_lib.display import show
from srwc_lib.display.diagrams import FRESH, MARINE, SHADE, diagram
from srwc_lib.hindcast import as_run, bootstrap, model, reconstruction
from srwc_lib.hindcast.parameters import MONTHS

constants = as_run.read_constants("../../params/ofarrell2015.yml")
as_run.show_changes(constants)

# %% [markdown]
# Fishing effort has been recorded since the 1970s, but hatchery winter Chinook have carried tags in useful numbers
# only since the brood of 1998. The hindcast joins the two records in three steps:
#
# 1. Tags from recent years show what share of the stock one day of fishing brings to a boat.
# 2. That share, multiplied by the days fished in an earlier year, gives the fish that were brought to boats then.
# 3. That year's size limits decide how many of them were kept, and how many were released.
#
# The calculation is made for each *stratum*, which is one month $t$, one area $z$ and one sector $x$. The sectors are
# commercial and sport fishing. Equations, figures and tables are numbered as in the paper, and those with a name are
# our additions. Beside each equation stands the function that the model calls. Notes headed *Our reading* say what we
# chose where the paper is silent.

# %%
boxes = [  # left, top, width, height, colour, text and tooltip
    (120, 0, 300, 40, SHADE, "Further north: few winter Chinook", "Not in the model"),
    (120, 44, 300, 80, MARINE, "San Francisco area (SF)", "Point Arena to Pigeon Point"),
    (120, 128, 300, 110, MARINE, "Monterey area (MO)\nlittle catch south of Point Sur", "Pigeon Point to Mexico"),
    (424, 0, 170, 238, FRESH, "", "California"),
]
labels = [
    (480, 42, "Point Arena"),
    (510, 84, "Sacramento River mouth"),
    (480, 126, "Pigeon Point"),
    (480, 228, "To Mexico"),
    (70, 8, "N"),
]
north_arrow = (70, 70, 70, 25)
show.figure(diagram(boxes, [north_arrow], labels, 245), "Figure 1")

# %% [markdown]
# **Figure 1.** The two ocean management areas of the hindcast, San Francisco (SF) and Monterey (MO). Few winter
# Chinook are caught north of Point Arena. The drawing is not to scale.
#
# ### From fishing effort to deaths
#
# The model follows one *cohort*, the fish of one brood, through the year in which they are age 3. That year runs
# from February to January. Each month the abundance $N$ first loses the *impacts* $I$, which are all the deaths that
# fishing causes. A share $v$ of the remaining fish then die of natural causes.
#
# $$
# N_{t+1} = (N_t - I_t)(1 - v) \tag{1}
# $$
#
# The *impact rate* $i$ is the year's impacts divided by the number of fish that began the year.
#
# $$
# i = \frac{\sum_t I_t}{N_\text{February}} \tag{2}
# $$

# %%
show.source(model.survivors, model.impact_rates)

# %% [markdown]
# A *contact* is a fish that is hooked and brought to the boat. The contact rate $c$ is the share of the cohort that
# is contacted. It is the product of the effort $f$ and the *contact rate per unit of effort* $\beta$. Effort is in
# vessel days for the commercial sector, and in angler days for the sport sector.
#
# $$
# c_{tzx} = \beta_{tzx}\, f_{tzx} \tag{3}
# $$
#
# The number of contacts $C$ follows from the abundance of the whole cohort at sea.
#
# $$
# C_{tzx} = c_{tzx}\, N_t \tag{4}
# $$

# %%
show.source(model.contacts)

# %% [markdown]
# Fishing kills in three ways, and the impacts are their sum.
#
# $$
# I_{tzx} = H_{tzx} + S_{tzx} + D_{tzx} \tag{5}
# $$
#
# The *harvest* $H$ is the contacted fish that are long enough to keep, which are a share $p$ of them.
#
# $$
# H_{tzx} = C_{tzx}\, p_{tzx} \tag{6}
# $$
#
# The others are released, and a share $s$ of those die. The paper takes $s$ to be 0.26 for commercial gear and 0.14
# for sport gear. From 1990 its sport figure is as high as 0.57, because many anglers took up *mooching*: drifting a
# bait, which fish swallow deeply.
#
# $$
# S_{tzx} = (C_{tzx} - H_{tzx})\, s_{tzx} \tag{7}
# $$
#
# Some fish meet the gear but never reach the boat, and die of their wounds or are taken by predators. There are $d$
# such *drop-off* deaths for each contact.
#
# $$
# D_{tzx} = C_{tzx}\, d \tag{8}
# $$

# %%
show.source(model.deaths)

# %% [markdown]
# Here are Equations 3 to 8 at work in one stratum.

# %%
contacted = model.contacts(abundance=10_000, rate_per_effort=0.000002, effort=15_000)
harvest, after_release, after_dropoff = model.deaths(
    contacted, legal=0.5, release_mortality=0.14, dropoff_mortality=constants.dropoff_mortality
)
example = {
    "Contacted": contacted,
    "Kept": harvest,
    "Die after release": after_release,
    "Drop-off deaths": after_dropoff,
}
show.table(pd.DataFrame([example]), "One month of sport fishing", formats=",.0f")

# %% [markdown]
# **One month of sport fishing.** A made-up example, in numbers of fish. Anglers spend 15,000 days on a cohort of
# 10,000, of which half are long enough to keep.
#
# The function `project` puts Equations 1 to 8 together, month by month. It works on every year at once, and on
# every *replicate*, which is one of many repeats of the calculation with different contact rates.
#
# > **Our reading.** A high contact rate in a year of heavy fishing can kill more fish than are alive. The paper
# > notes this, and does not say how it was handled. We scale that month's deaths down to the number alive, and report
# > how often we had to.

# %%
show.source(model.fish_one_month, model.project)

# %% [markdown]
# ### Size limits
#
# In each month the lengths of the fish follow a normal distribution, with mean $\mu$ and standard deviation $\sigma$.
# The legal share $p$ is the part of that distribution above the size limit. It is never taken to be less than a
# floor, which is 0.035 in the paper. Without the floor, a single tagged fish landed in spring could imply more
# contacts than there were fish in the cohort.
#
# > **Our reading.** January's row of Table 1 is shifted one column to the left in our copy of the paper. We read a
# > mean of 29.21 inches and a standard deviation of 2.40.

# %%
show.source(model.legal_share)

# %%
mean = np.array(constants.mean_length)
sd = np.array(constants.sd_length)
months = pd.Index([calendar.month_name[month] for month in MONTHS], name="Month")

lengths = pd.DataFrame({"Mean length": mean, "Standard deviation": sd}, index=months)
formats = {"Mean length": ".2f", "Standard deviation": ".2f"}
for limit in [20, 24, 26]:
    heading = f"Legal at {limit} inches"
    lengths[heading] = model.legal_share(limit, mean, sd, constants.legal_floor)
    formats[heading] = ".3f"
show.table(lengths, "Table 1", formats=formats)

# %% [markdown]
# **Table 1.** The total length of age-3 winter Chinook in inches, and the share of them that are long enough to keep
# under three common size limits.
#
# ### Contact rates from tags
#
# Hatchery fish carry a *coded-wire tag*, a sliver of wire in the snout that identifies their brood. Once a brood's
# last fish has returned to the river, its numbers at sea can be worked out backwards. This is *cohort
# reconstruction*. The paper assumes that fish born in the river meet the fishery just as hatchery fish do.
#
# The first step turns each stratum's harvest of tagged fish into contacts, by Equation 6 in reverse, and then into
# impacts. The second starts from the fish that survived the year. For each month in turn, from the last to the
# first, it adds back the natural deaths and the impacts.

# %%
show.source(reconstruction.expand, reconstruction.backwards)

# %%
impacts = np.array([0, 0, 50, 60, 90, 0, 0, 0, 0, 0, 0, 0])  # February to January
at_sea = reconstruction.backwards(at_the_end=800, impacts=impacts, natural_mortality=constants.natural_mortality)
cohort = pd.DataFrame({"At sea on the first day": at_sea, "Killed by fishing": impacts}, index=months)
show.table(cohort.head(6), "A cohort rebuilt", formats=",.0f")

# %% [markdown]
# **A cohort rebuilt.** The first six months of a made-up cohort, of which 800 fish survive to the end of January and
# 200 are killed by fishing from April to June.
#
# A stratum's contacts, divided by the fish at sea and by the effort, give one estimate of $\beta$. Each year with
# tags gives another estimate for the same stratum.
#
# ### The bootstrap
#
# Few tags are recovered in any one stratum, so the estimates of $\beta$ differ greatly between years. The *bootstrap*
# carries that uncertainty into the result. Each replicate draws one estimate at random for each stratum separately,
# and uses those rates for all the years of the hindcast. The paper makes 20,000 replicates. It reports their median,
# and the interval that holds the middle 68% of them.

# %%
show.source(bootstrap.resample)

# %% [markdown]
# Some months that were fished in the past have been mostly closed since 2000, and so have no estimates. Commercial
# fishing in April borrows the rate for May, and sport fishing off Monterey in October borrows the rate for September.
# A stratum that has estimates of its own never borrows.
#
# Sport fishing in February and March needs another method. The only evidence comes from fin-clipped fish in 1971 and
# 1972, when those two months took 33% of the year's sport harvest of age-3 winter Chinook. The paper assumes the
# same share, on average, for 1978 to 1983. Each replicate searches for the one contact rate, common to both months
# and both areas, that gives this share.

# %%
show.source(bootstrap.early_share, bootstrap.solve_early_rate)

# %% [markdown]
# ### The constants

# %%
show.parameters(constants, "Constants")

# %% [markdown]
# **Constants.** The values that the hindcast uses. To change one, give its name under `parameters` in
# `params/ofarrell2015.yml`.
