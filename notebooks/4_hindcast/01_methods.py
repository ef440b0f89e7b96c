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
# # A hindcast of fishing mortality
#
# Tags have measured the fishery's toll on winter Chinook only since 2000, when seasons were already short.
# What was it before? O'Farrell and Satterthwaite (2015) combined the fishing effort of earlier decades with
# the encounter rates of the tagged years. This page rebuilds their hindcast, and runs the same model forwards
# for a proposed season.
#
# ## Findings

# %% tags=["parameters"]
trials = 500

# %% tags=["nbval-ignore-output"]
from srwc_lib import load, run
from srwc_lib.display import show
from srwc_lib.hindcast import figures, public, validation

results = run(load("../../params/ofarrell2015.yml", trials=trials))
if real := not figures.is_synthetic(results):
    left_out = validation.leave_each_year_out(public.public_tables(), public.reconstruction()[1], trials or 5000)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if real:
    rates = figures.wide(results)
    median, share = rates.query("sector == 'total'").set_index("year")["impact_rate_median"], figures.sport_share(rates)
    then, since = median.loc[1985:1995].mean(), median.loc[2000:].drop([2008, 2009]).mean()
    total = rates.query("sector == 'total'").set_index("year")
    apart = (total["impact_rate_p16"].loc[1985:1995] > total["impact_rate_p84"].loc[2000:].max()).sum()
    verdict = "The paper's conclusion holds in direction" if then > since else "Our inputs do not bear out the paper"
    show.conclusion(f"""{verdict}: the impact rate averaged {then:.2f} in 1985-95, against {since:.2f} in the fished
        years from 2000 on. Its intervals are clear of all the later ones in {apart} of those years, where the paper
        has several.""")
    show.say(f"""
        - **The impact rate,** the share of age-3 fish that fishing kills south of Point Arena, peaks in
          {median.idxmax()}. The sport fishery's part of it is {share.loc[:1984].mean():.0%} before 1985 and
          {share.loc[1995:].mean():.0%} from 1995 on.
        - **The fall follows from effort and regulations,** since the same contact rates serve every year.
        - **Do not rely on a single year.** {validation.in_words(left_out)}
    """)
else:
    show.conclusion("Without the public data this page runs on a synthetic fishery, and has no findings.")

# %% [markdown]
# ## Methods
#
# The model has a stratum for each year, month $t$, area $z$ and sector $x$, commercial or recreational.

# %%
import calendar

import numpy as np
import pandas as pd

from srwc_lib.hindcast import bootstrap, model, reconstruction
from srwc_lib.hindcast.parameters import MONTHS, OFARRELL_2015

p = OFARRELL_2015
show.figure(figures.areas(), "Figure 1", "The two management areas, as a schematic and not to scale.")

# %% [markdown]
# ### From effort to deaths
#
# A cohort of age-3 fish is followed from February to January. Each month it loses impacts $I$ to fishing,
# then a share $v$ to nature. The impact rate is the year's impacts over the fish that began it.
#
# $$
# N_{t+1} = (N_t - I_t)(1 - v) \tag{1}
# $$
#
# $$
# i = \frac{\sum_t I_t}{N_\text{February}} \tag{2}
# $$
#
# Effort $f$ brings fish to the boat at a rate $\beta$ per day fished:
#
# $$
# c_{tzx} = \beta_{tzx}\, f_{tzx} \tag{3}
# $$
#
# $$
# C_{tzx} = c_{tzx}\, N_t \tag{4}
# $$
#
# A contacted fish is kept if it is of legal size, with chance $p$. If not, it is released and dies with
# chance $s$. For sport gear that is 0.14, but reached 0.57 in the 1990s with *mooching*: drifting a
# bait, which fish swallow deeply. For each fish contacted, $d$ more die after slipping the hook.
#
# $$
# I_{tzx} = H_{tzx} + S_{tzx} + D_{tzx} \tag{5}
# $$
#
# $$
# H_{tzx} = C_{tzx}\, p_{tzx} \tag{6}
# $$
#
# $$
# S_{tzx} = (C_{tzx} - H_{tzx})\, s_{tzx} \tag{7}
# $$
#
# $$
# D_{tzx} = C_{tzx}\, d \tag{8}
# $$
#
# > **Our reading.** A high rate drawn for a busy year can kill more fish than are alive. We then scale that
# > month's deaths down to the fish alive, and report how often it happens.

# %%
show.source(model.survivors, model.impact_rates, model.contacts, model.deaths, model.project)
contacted = model.contacts(10_000, 2e-6, 15_000)
kept, released, dropped = model.deaths(contacted, 0.5, 0.14, p.dropoff_mortality)
show.say(f"""An illustration: 15,000 angler days meet {contacted:.0f} of 10,000 fish. If half are legal, {kept:.0f}
    are kept, {released:.0f} die after release and {dropped:.0f} drop off.""")

# %% [markdown]
# ### Size limits
#
# Lengths in each month are normal. The legal share is held at 0.035 or more, since otherwise one tag found in
# spring could imply more contacts than there were fish.
#
# > **Our reading.** January's row is shifted one column to the left in our copy of the paper. We read a mean
# > of 29.21 and an SD of 2.40.

# %%
show.source(model.legal_share)

# %% jupyter={"source_hidden": true}
sizes = pd.DataFrame({"Month": [calendar.month_name[m] for m in MONTHS], "Mean": p.mean_length, "SD": p.sd_length})
legal = {f"Legal at {n}": model.legal_share(n, sizes["Mean"], sizes["SD"], p.legal_floor) for n in (20, 24, 26)}
formats = dict.fromkeys(legal, ".3f") | dict.fromkeys(["Mean", "SD"], ".2f")
show.table(
    sizes.assign(**legal), "Table 1", "Length at age 3, in inches, and the share above three size limits.", formats
)

# %% jupyter={"source_hidden": true}
show.glossary(p, "Constants", "With their names in parameter files.")

# %% [markdown]
# ### Contact rates from tags
#
# Hatchery fish carry coded-wire tags. A brood's tags are all accounted for once its last fish comes home, so
# the cohort can be rebuilt backwards: undo each month's natural deaths and add back its impacts. Contacts are
# the harvest over the legal share. Dividing them by abundance and by effort gives one estimate of $\beta$ for
# that year.

# %%
show.source(reconstruction.expand, reconstruction.backwards)
february = reconstruction.backwards(800, np.array([0, 0, 50, 60, 90, 0, 0, 0, 0, 0, 0, 0]), p.natural_mortality)[0]
show.say(f"If 800 fish outlive January and 200 were killed from April to June, there were {february:,.0f} in February.")

# %% [markdown]
# ### The bootstrap
#
# Those estimates vary greatly between years. Each replicate picks one year's estimate for every month, area
# and sector, and applies it to all years. Results are the median of the replicates and the interval that
# holds 68% of them.
#
# Some old seasons have no modern counterpart. Commercial April borrows May's rate, and sport October borrows
# September's. For sport fishing in February and March the only evidence is from marked fish in 1971-72, when
# those months took 33% of the sport harvest. Each replicate solves for the one rate that gives that share on
# average in 1978-83. A stratum that has its own estimates never borrows.

# %%
show.source(bootstrap.resample, bootstrap.early_share, bootstrap.solve_early_rate)
