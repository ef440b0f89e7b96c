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

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the study of the 2017 model of Sacramento River winter Chinook (O'Farrell 2017, "the
# supplement"). It sets the model beside the real stock, and is the only one of the four that needs the public data.
# Previous: [results](02_results.ipynb). Next: [assumptions and checks](04_assumptions_and_checks.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import altair as alt
import numpy as np
import pandas as pd

from srwc_lib import load, needs, run
from srwc_lib.display import charts, expect, show
from srwc_lib.display.claims import Claim
from srwc_lib.equations import equations_as_in
from srwc_lib.files import datasets
from srwc_lib.winter_chinook import RULES, stock_status
from srwc_lib.winter_chinook.model import river, temperature
from srwc_lib.winter_chinook.model.knowledge import geometric_mean
from srwc_lib.winter_chinook.observations import observed, public_record

needs("data")
experiment = load("../../params/ofarrell2017.yml", trials=trials)
results = run(experiment)
show.basis(results)
show.edits(*public_record.FILES, datasets.TEMPERATURES)
p = experiment.scenarios[0].parameters

# %% [markdown]
# ### Runs and risk since 1970
#
# Does the model give runs of a realistic size? We compare the real runs with the range that it simulates. We also
# judge each year by three criteria of extinction risk from the 2012 evaluation. *Size* is the sum of the last three
# runs. *Decline* is the trend in the runs over ten years, and *catastrophe* is a sudden fall between generations.

# %%
rho = results.summary["juvenile_survival_autocorrelation"].max()
simulated = results.where(rule="2018", degree_days="recent", juvenile_survival_autocorrelation=rho)
bins = simulated.table("distributions").query("quantity == 'escapement'")
low, high = np.interp([0.05, 0.95], bins["share"].cumsum(), bins["high"]).tolist()

status = stock_status(observed.escapement(), p)
span = {"domain": [int(status["year"].min()) - 1, int(status["year"].max()) + 1], "nice": False}
y = charts.y_axis("escapement", "Escapement (fish)", type="log", domain=[100, 100_000])
band = alt.Chart(pd.DataFrame({"escapement": [low], "high": [high]})).mark_rect(color=charts.PALE, opacity=0.6)
counted = status[["year", "escapement"]].astype(float)
above = band.encode(y, y2="high:Q") + charts.lines(
    counted, charts.x_axis("year", None, "d", **span), y, stroke=charts.INK
)

classes = status.melt("year", ["size_risk", "decline_risk", "catastrophe_risk"], "criterion", "risk").dropna()
classes["criterion"] = classes["criterion"].str.removesuffix("_risk").str.capitalize()
squares = alt.Chart(classes).mark_square(size=110, opacity=1)
below = squares.encode(
    charts.x_axis("year", "Year", "d", **span),
    alt.Y("criterion:N", sort=None, title=None),
    charts.colour("risk", charts.RISK_COLOURS, "Risk", legend=alt.Legend(orient="bottom")),
)
show.figure(above & below, "The record")

# %% [markdown]
# **The record.** The yearly run (escapement) of winter Chinook, hatchery fish included, on a logarithmic scale. The
# grey band holds nine in ten simulated runs under the 2018 rule, with recent summers and autocorrelated juvenile
# survival. Squares give each year's class of extinction risk by three criteria. Data: GrandTab, from the California
# Department of Fish and Wildlife.
#
# Every run since 2001 lies inside the band. That is a weak test, since the band is wide and the model was fitted to
# some of those years. The much larger runs of the early 1970s lie above it.

# %% jupyter={"source_hidden": true} tags=["guards"]
runs = status.set_index("year")["escapement"].astype(float)
expect.between(runs.loc[2001:], low, high, "every run since 2001 lies inside the band")
expect.less(high, runs.loc[1970:1972], "the runs of the early 1970s lie above the band")

# %% [markdown]
# ### Do hatchery fish hide the risk?
#
# Judged by size, the stock has been at low risk in every year since 1996. But that criterion counts hatchery fish. From
# 2001 to 2022 the surveys tell the two origins apart, so we can also count only the fish that were spawned in the
# river.

# %%
surveyed = public_record.surveyed_runs().loc[public_record.FIRST_SURVEY :].dropna()  # without Battle Creek
natural_origin = surveyed["escapement"] - surveyed["hatchery_origin"]
origins = pd.DataFrame({"All fish": surveyed["escapement"], "Natural origin only": natural_origin}).rename_axis("year")
population_size = origins.rolling(3).sum().dropna()

x = charts.x_axis("x", "Last of the three years", "d", zero=False, nice=False)
y = charts.y_axis("y", "Sum of three runs (fish)", ",.0f")
chart = charts.lines(charts.curves(population_size.index, population_size), x, y, "series")
show.figure(chart + charts.level(y, p.moderate_risk_population, "Moderate risk at or below this"), "Size by origin")

# %% [markdown]
# **Size by origin.** The population size of winter Chinook, which is the sum of three runs in a row, counting all fish
# and counting only those of natural origin. Battle Creek is left out. Data: United States Fish and Wildlife Service,
# via M. Daniels.

# %%
smallest = pd.DataFrame(
    {
        "Smallest population size": population_size.min(),
        "Year it was reached": population_size.idxmin(),
        "Years at moderate or high risk": (population_size <= p.moderate_risk_population).sum(),
        "Years judged": population_size.count(),
    }
)
show.table(smallest.rename_axis("Fish counted"), "Years at risk", formats={"Smallest population size": ",.0f"})

# %% [markdown]
# **Years at risk.** How often the last three runs of winter Chinook added up to 2,500 fish or fewer, from 2003 to
# 2022, with and without hatchery fish.
#
# Counting all fish, none of these years was at risk. **Counting only fish of natural origin, the three runs to 2018
# would have put the stock at moderate risk.** Hatchery fish were over four fifths of the runs of 2017 and 2018, which
# came from the drought broods of 2014 and 2015. The simulated risks on this page count hatchery fish too, and would be
# higher if only natural-origin fish were counted.

# %% jupyter={"source_hidden": true} tags=["guards"]
all_fish, natural = population_size["All fish"], population_size["Natural origin only"]
hatchery_share = 1 - origins["Natural origin only"] / origins["All fish"]
size_classes = status.set_index("year").loc[1996:, "size_risk"]
moderate, high_risk = p.moderate_risk_population, p.high_risk_population

expect.that((size_classes == "low").all(), "by size, the stock has been at low risk in every year since 1996")
expect.less(moderate, all_fish, "counting all fish, none of these years was at risk")
expect.between(natural[2018], high_risk, moderate, "the natural-origin runs to 2018 would have been at moderate risk")
expect.less(0.8, hatchery_share.loc[2017:2018], "hatchery fish were over four fifths of the runs of 2017 and 2018")

# %% [markdown]
# ### The forecast, then and now
#
# We apply the supplement's method to the real counts of fry and the real hatchery releases. We then compare it with
# the official forecasts of the Pacific Fishery Management Council (PFMC).

# %%
official = public_record.public_record().set_index("year")["forecast"].dropna()
forecasts = observed.forecasts()
forecasts["published"] = forecasts["year"].map(official)

every_year = range(forecasts["year"].min(), forecasts["year"].max() + 1)  # so that a missing year breaks the line
both = forecasts.set_index("year").reindex(every_year).reset_index().melt("year", ["ours", "published"], "source")
both["source"] = both["source"].map({"ours": "2017 method", "published": "Official forecast"})
base = alt.Chart(both).encode(
    charts.x_axis("year", "Fishing year", "d", zero=False, nice=False, padding=15),
    charts.y_axis("value", "Age-3 return if nobody fished (fish)"),
    charts.colour("source", {"2017 method": charts.BLUE, "Official forecast": charts.RED}),
)
line = base.transform_filter("datum.source == '2017 method'").mark_line(point=True)
points = base.transform_filter("datum.source != '2017 method'").mark_point(size=140)
show.figure(line + points, "Forecasts")

# %% [markdown]
# **Forecasts.** Forecasts of age-3 winter Chinook by the method and parameters of O'Farrell (2017), beside the official
# ones. The line breaks where a hatchery release is missing from the data. Official forecasts are from the Pacific
# Fishery Management Council. Data: United States Fish and Wildlife Service and National Marine Fisheries Service, via
# the Bureau of Reclamation.
#
# From 2018 to 2022 the 2017 method is within 20% of the official forecast. For 2023 and 2025 it is off by about a
# quarter. For 2024 it gives about three times the official number, which would have allowed the full rate of 0.2 in
# place of about 0.12.
#
# From the gap in 2024 we infer that **the official forecast is no longer the one that we simulate.** We have not found
# a description of the present method, so we cannot say what changed. Do not use our forecast to set a cap.

# %% jupyter={"source_hidden": true} tags=["guards"]
by_year = forecasts.set_index("year")
ratio = by_year["ours"] / by_year["published"]
our_cap = float(RULES["2018"](by_year.loc[2024, "ours"]))
official_cap = float(RULES["2018"](official[2024]))

expect.between(ratio.loc[2018:2022], 0.8, 1.2, "from 2018 to 2022 the 2017 method is within 20% of the official one")
expect.between(abs(ratio[[2023, 2025]] - 1), 0.2, 0.3, "for 2023 and 2025 the 2017 method is off by about a quarter")
expect.between(ratio[2024], 2.75, 3.25, "for 2024 the 2017 method gives about three times the official number")
expect.that(
    our_cap == 0.2 and round(official_cap, 2) == 0.12,
    "for 2024 the 2017 method would have allowed 0.2 in place of about 0.12",
)

# %% [markdown]
# ### Temperature and egg survival

# %%
summers = pd.Series(temperature.RECENT, index=temperature.RECENT_YEARS)
broods = observed.broods().assign(degree_days=summers).dropna(subset="degree_days")

heat = np.linspace(0, 400, 81)
with equations_as_in(p):
    at_best = temperature.max_survival(heat, p.temperature_intercept, p.temperature_slope)
modelled = {}
for name, females in {"Model, without density dependence": 0, "Model, 5,000 females": 5000}.items():
    with equations_as_in(p):
        modelled[name] = (
            river.fry_per_female(females, p.eggs_per_female, at_best, p.density_dependence) / p.eggs_per_female
        )

x = charts.x_axis("x", "Degree days above 12 °C")
y = charts.y_axis("y", "Egg-to-fry survival", ".0%")
seen = broods.reset_index().rename(columns={"degree_days": "x", "survival": "y"})
tooltip = ["brood:O", alt.Tooltip("y:Q", title="survival"), "females:Q"]
points = alt.Chart(seen).mark_circle(color=charts.INK, size=50).encode(x, y, tooltip=tooltip)
curves = charts.lines(charts.curves(heat, modelled), x, y, "series")
show.figure(curves + points + charts.point_labels(seen, x, y, "brood"), "Egg-to-fry survival")

# %% [markdown]
# **Egg-to-fry survival.** The estimated survival of each winter Chinook brood of 2010 to 2021 (dots), against its
# summer's degree days. Lines are the model (Eqs. 15 and 16) with very few females and with 5,000. Degree days are our
# own calculation. Data: United States Fish and Wildlife Service, via the Bureau of Reclamation; California Data
# Exchange Center, via FlowWest.
#
# The three hot summers gave the three lowest survivals. The supplement's curve was probably fitted to broods up to
# about 2015, so only the later ones test it. It comes close for the hot summer of 2021. The brood of 2020 survived
# only about half as well as it predicts. Thiamine deficiency, which the model lacks, has been killing fry since that
# year. We have not tested whether it explains the difference.

# %% jupyter={"source_hidden": true} tags=["guards"]
with equations_as_in(p):
    best = temperature.max_survival(broods["degree_days"], p.temperature_intercept, p.temperature_slope)
    fry_per_female = river.fry_per_female(broods["females"], p.eggs_per_female, best, p.density_dependence)
share_of_predicted = broods["survival"] / (fry_per_female / p.eggs_per_female)
worst_broods = set(broods["survival"].nsmallest(3).index)
recomputed = observed.degree_days()

expect.that(worst_broods == {2014, 2015, 2021}, "the three hot summers gave the three lowest survivals")
expect.between(share_of_predicted[2021], 0.8, 1.2, "the model comes close for 2021")
expect.between(share_of_predicted[2020], 0.45, 0.55, "the brood of 2020 survived about half as well as predicted")
expect.between((recomputed - summers).dropna(), -1, 1, "the public temperatures give our degree days for 2010 to 2018")

# %% [markdown]
# ### The Council's inputs beside ours
#
# Each year the Council applies the rule to one number: the geometric mean of the last three runs until 2017, and the
# forecast after that. We rebuild those numbers from the public data, with the supplement's own parameters.

# %% tags=["notebook-only"]
counts = observed.escapement()
mean_claims = []
for year, published in observed.GEOMETRIC_MEANS.items():
    with equations_as_in(p):
        ours = float(geometric_mean(counts.loc[year - 3 : year - 1].to_numpy()))
    reason = f"Off by {ours / published - 1:+.2%}: GrandTab's counts differ a little from PFMC's."
    mean_claims.append(
        Claim("PFMC 2022", f"Geometric mean for {year}", f"{published:,}", ours, reason, kind="comparison")
    )

# %% tags=["notebook-only"]
our_forecasts = observed.forecasts().set_index("year")["ours"]
forecast_claims = []
for year, published in observed.FORECASTS.items():
    ours = our_forecasts[year]
    reason = (
        f"Off by {ours / published - 1:+.0%}. We use the supplement's fixed parameters and public fry and release "
        "figures; PFMC's inputs and fitted values for that year are not at hand."
    )
    forecast_claims.append(
        Claim("PFMC 2022", f"Forecast for {year}", f"{published:,}", ours, reason, kind="comparison")
    )

# %%
show.claims("winter_chinook_2017", mean_claims + forecast_claims, "Claims about the real stock", results)
