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
# ## Assumptions

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the study of the 2017 model of Sacramento River winter Chinook (O'Farrell 2017, "the
# supplement"). It lists our assumptions, and checks our rules against the caps that were really set. Previous: [the
# real stock](03_real_stock.ipynb). This is the last notebook; the first is [findings and methods](01_methods.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
from srwc_lib import load, run
from srwc_lib.display import show
from srwc_lib.display.claims import Claim
from srwc_lib.winter_chinook.model import river
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017
from srwc_lib.winter_chinook.observations import observed

files = ["../../params/ofarrell2017.yml", "../../params/crossed2017.yml", "../../params/forecasts2017.yml"]
runs = [run(load(file, trials=trials)) for file in files]
show.basis(*runs)

# %% [markdown]
# The assumptions of [the 2012 evaluation](../1_winter_chinook_2012/06_discussion_and_appendix.ipynb) hold here too.
# Where the supplement is silent, we also assume the following.
#
# - Degree days are measured above Clear Creek, from 1 May to 31 October. All three climates are built from the summers
#   of 2010 to 2021.
# - Every trial starts from the stock of the 2012 evaluation, with egg-to-fry survival averaged over the climate.
# - In the forecast, each draw of juvenile survival serves for both natural and hatchery fish.
# - Under the 2018 rule, as under rule 2, the fleet may overshoot its cap, but never beyond an impact rate of 0.35. That
#   is why rule 2 averages a little under 0.2.
#
# The model also leaves out some things that matter for the real stock.
#
# - **The present forecast.** We simulate the 2018 rule with the method of 2017, and the official forecast has since
#   changed.
# - **Fall Chinook.** The ocean fishery was closed for their sake in 2008, 2009, 2023 and 2024. Our tables count only
#   closures for winter Chinook.
# - **The larger hatchery.** The model's hatchery aims at 150,000 pre-smolts a year. Since 2014 the real one has
#   released up to five times as many.
# - **Other harm from drought.** Heat kills only eggs in the model, although a real drought may also harm young fish on
#   their way to sea.
#
# ## Published numbers beside ours
#
# The supplement has no results to reproduce. We can check its hatchery release, and we can check that our rules give
# the caps that were really set. Each cap below comes from the abundance that the Pacific Fishery Management Council
# (PFMC) used that year. Until 2017 that was the geometric mean of three runs, under the Southwest Region's rule. From
# 2018 it was the official forecast. The cap for 2012 was set from 1,797, an earlier value of a mean now given as 1,814.
# The command `srwc cap RULE ABUNDANCE` gives the cap for any number.

# %%
release = float(river.hatchery_presmolts(OFARRELL_2017.broodstock_target, OFARRELL_2017.presmolts_per_female))
claims = [Claim("Parameterization", "Pre-smolts from the target broodstock", "150,000", release, kind="check")]
for cap in observed.recomputed_caps().itertuples():
    name = f"Cap for {cap.year}, from {cap.input:,}"
    claims.append(Claim("PFMC 2022", name, f"{cap.published:.1%}", cap.ours, kind="check"))
show.claims("winter_chinook_2017", claims, "Claims", *runs)

# %% [markdown]
# ## Scenarios
#
# In the report, each scenario also has a short page of its own.

# %%
show.scenarios(*files, label="This page's scenarios")

# %% [markdown]
# **This page's scenarios.** The scenarios of the three experiments, with the parameter file that defines each. A change
# to one file affects only that file's experiment.
#
# ## References
#
# - O'Farrell, M. R. (2017). Sacramento River winter Chinook management strategy evaluation: methods supplement.
#   National Marine Fisheries Service, Santa Cruz.
# - Pacific Fishery Management Council (2022). Preseason Report I, Tables II-2 and A-1.
# - Winship, A. J., M. R. O'Farrell and M. S. Mohr (2012). Management strategy evaluation for Sacramento River winter
#   Chinook salmon. National Marine Fisheries Service, Santa Cruz.
#
# ## Seed, parameters and versions

# %%
show.provenance(*runs)
