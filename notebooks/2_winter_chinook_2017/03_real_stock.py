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
# ## The real stock
#
# ### Runs and risk since 1970

# %% tags=["parameters"]
trials = 500

# %%
import pandas as pd

from srwc_lib import define, load, run
from srwc_lib.display import show
from srwc_lib.display.charts import y_axis
from srwc_lib.files import datasets
from srwc_lib.files.workspace import have_data
from srwc_lib.winter_chinook import OFARRELL_2017, stock_status
from srwc_lib.winter_chinook.model import temperature
from srwc_lib.winter_chinook.observations import observed
from srwc_lib.winter_chinook.pages import claims_2017, observed_figures

autocorrelated = {"juvenile_survival_autocorrelation": 0.5}
simulated = run(define("winter_chinook", base="ofarrell2017", rules=[2018], parameters=autocorrelated, trials=trials))
low, high = observed_figures.escapement_quantiles(simulated, [0.05, 0.95])
show.say(f"""Under the 2018 rule, with recent temperatures and ρ = 0.5, nine simulated runs in ten are between about
    {round(low, -1):,.0f} and {round(high, -3):,.0f} fish.""")

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if show.has_data(datasets.ESCAPEMENT):
    status = stock_status(observed.escapement())
    caption = f"""Observed runs over that simulated range (grey), with each year's risk class below.
        {status["escapement"].between(low, high).mean():.0%} of the observed runs fall in the range. The model has the
        river and fishery of the 2000s, not those of the 1970s. {show.credit(datasets.ESCAPEMENT)}"""
    show.figure(observed_figures.record(status, low, high), "The record", caption)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if have_data(datasets.ESCAPEMENT):
    fish = dict.fromkeys(["Escapement", "Geometric mean", "Population size"], ",.0f")
    latest = status.tail(8).rename(columns=lambda name: name.replace("_", " ").capitalize())
    show.table(
        latest,
        "Recent years",
        "`srwc status` gives this table for any series. GrandTab's total includes Battle Creek.",
        fish,
    )

# %% [markdown]
# ### The caps
#
# `srwc cap RULE ABUNDANCE` gives the cap for this year's input.

# %% jupyter={"source_hidden": true}
caps = observed.recomputed_caps().rename(columns=str.capitalize)
caption = """Each cap from PFMC's own input (PFMC 2022): a geometric mean of runs until 2017, then a forecast. The
    2012 cap used a mean that was later revised to 1,814."""
show.table(caps, "Caps", caption, {"Input": ",", "Ours": ".2%", "Published": ".1%"})

# %% [markdown]
# ### The forecasts

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if show.has_data(datasets.FRY, datasets.RELEASES):
    forecasts = observed.forecasts()
    worst = (forecasts["ours"] / forecasts["published"] - 1).abs().max()
    chart = observed_figures.beside_published(forecasts, y_axis("value", "Age-3 escapement absent fishing (fish)"))
    caption = f"""Our forecast from observed fry and releases, averaged over repeats. It is within {worst:.0%} of
        PFMC's for 2018 to 2022. Later official forecasts are not matched, for reasons that we do not know, so do not
        set a cap from ours. The line breaks where the file has no release.
        {show.credit(datasets.FRY, datasets.RELEASES)}"""
    show.figure(chart, "Forecasts against PFMC's", caption)

# %% [markdown]
# ### Temperature and egg survival

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if show.has_data(datasets.FRY, datasets.TEMPERATURES):
    ours = pd.Series(temperature.RECENT, temperature.RECENT_YEARS)
    again = observed.degree_days()
    broods = observed.broods().assign(degree_days=ours).dropna(subset="degree_days")
    caption = f"""Observed survival by brood, and Eqs. 15 and 16. Broods up to 2015 or so may have been among the data
        to which the curve was fitted, so only the later ones test it. Degree days are our own calculation;
        recomputing {again.index.min()} to {again.index.max()} from the public file changes none by more than
        {(again - ours).abs().max():.1f}. {show.credit(datasets.FRY, datasets.TEMPERATURES)}"""
    show.figure(observed_figures.survival_and_temperature(broods, OFARRELL_2017), "Egg-to-fry survival", caption)

# %% [markdown]
# ## Assumptions
#
# The 2012 page's assumptions hold here too. Besides them:
#
# - Degree days are ours: above Clear Creek, 1 May to 31 October, 2010 to 2021. The cool and more-drought
#   climates are built from the same twelve summers.
# - Temperature and juvenile survival are independent, although a real drought can harm both.
# - The start is that of 2012, with $\theta_1$ averaged over the climate.
# - The forecast shares one survival draw between origins, and its count of fry is centred on the truth.
# - The 2018 rule has the 0.35 ceiling on the realised rate.
# - The hatchery aims at 150,000 pre-smolts in every year. The real one releases far more in a drought.
#
# ## Claims

# %% jupyter={"source_hidden": true}
show.claims("winter_chinook_2017", claims_2017.rule_claims())

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
show.claims("winter_chinook_2017", claims_2017.data_claims(), "Claims about the real stock")

# %% [markdown]
# ## References
#
# - O'Farrell, M. R. (2017). Sacramento River winter Chinook management strategy evaluation: methods
#   supplement. National Marine Fisheries Service, Santa Cruz.
# - Pacific Fishery Management Council (PFMC, 2022). Preseason Report I, Tables II-2 and A-1.
#
# ## Seed, parameters and versions

# %%
show.provenance(
    *(run(load(f"../../params/{name}.yml", trials=trials)) for name in ("ofarrell2017", "forecasts2017", "crossed2017"))
)
