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
# # Temperature and the forecast: the 2017 model
#
# Since 2018 the cap on fishing for winter Chinook has come from a forecast, not from past runs. This page
# adds the river temperature and the forecast of O'Farrell (2017) to the 2012 model, asks what the change of
# rule gained and cost, and sets the model beside the real stock.
#
# That paper is a methods supplement and has no results. Its companion report, with nine candidate rules, was
# not available to us. The comparisons here are our own, between rules that were really adopted.
#
# ## Findings

# %% tags=["parameters"]
trials = 500

# %%
from srwc_lib import load, run
from srwc_lib.display import show

crossed = run(load("../../params/crossed2017.yml", trials=trials))
main = crossed.where(juvenile_survival_autocorrelation=0.5, degree_days="recent")
risk, fishing, closed, below = (
    dict(zip(["SWR", "SWR curve", "2018 curve", "2018"], main.estimates(metric), strict=True))
    for metric in ("p_size_at_risk", "mean_realized_impact", "share_years_closed", "share_years_below_de_minimis")
)

# %% jupyter={"source_hidden": true}
by_curve = (closed["SWR"] - closed["2018 curve"]) / (closed["SWR"] - closed["2018"])
show.conclusion(f"""The supplement prints no results to test. In our runs with autocorrelated survival, the 2018 rule
    closes the fishery in {closed["2018"]:.1%} of years against SWR's {closed["SWR"]:.1%}. Its cap is below 0.1 in
    {below["2018"]:.1%} against {below["SWR"]:.1%}, at a risk of {risk["2018"]:.1%} against {risk["SWR"]:.1%}.""")
gain = (risk["2018"] - risk["2018 curve"]).sign < 0 or (fishing["2018"] - fishing["2018 curve"]).sign > 0
dry = crossed.where(juvenile_survival_autocorrelation=0, degree_days="more drought")
alone = [
    dry.estimate(m, rule=2018) - dry.estimate(m, rule="2018 curve on past runs")
    for m in ("p_size_at_risk", "mean_realized_impact")
]
drought = crossed.estimate(
    "p_size_at_risk", rule=2018, juvenile_survival_autocorrelation=0.5, degree_days="more drought"
)
show.say(f"""
    - **The setting** is a century of recent temperatures, with *autocorrelated* survival: one bad year makes another
      more likely (ρ = 0.5). Risk is the share of trials whose last three runs add up to 2,500 fish or fewer. SWR was
      the rule of 2012 to 2017.
    - **The curve alone,** with no forecast, makes {by_curve:.0%} of that change in closures.
    - **The forecast** in place of past runs, on the 2018 curve, changes risk by
      {show.points(risk["2018"] - risk["2018 curve"], 2)} points and the mean impact rate by
      {fishing["2018"] - fishing["2018 curve"]:+.3f}. {show.provided(not gain, "Here it gains nothing on either.")}
    - **With independent years** (ρ = 0) and more drought, the forecast changes risk by {show.points(alone[0], 2)}
      points and the rate by {alone[1]:+.3f}.
    - **More drought,** with ρ = 0.5, takes the 2018 rule's risk to {drought:.1%}.
""")

# %% [markdown]
# ## Methods
#
# ### What stays the same
#
# Eqs. 1 to 14 and 18 to 23 are those of the 2012 memo, with the same numbers. The page on that memo explains
# them, and the same functions run here with the values of Table 1.
#
# ### Warm water kills eggs
#
# Winter Chinook spawn in summer, below Shasta Dam, and depend on the reservoir's cold water. Fry still follow
# a Beverton-Holt curve,
#
# $$
# J_t = \frac{\theta_{1,t}\, g F_t}{1 + \theta_2\, g F_t} \tag{15}
# $$
#
# but its slope now falls with $X_t$, that summer's degree days above 12 °C:
#
# $$
# \log\frac{\theta_{1,t}}{1 - \theta_{1,t}} = \gamma_0 + \gamma_1 X_t \tag{16}
# $$
#
# The year's total scatters about the curve as before:
#
# $$
# J_{t+1} \sim \text{round}\big\{\text{Lognormal}\big[\log J_t - \tfrac12\sigma^2,\; \sigma^2\big]\big\}
# \tag{17}
# $$

# %%
import numpy as np
from scipy import stats

from srwc_lib.chance.distributions import beta_shapes
from srwc_lib.chance.draws import Stream
from srwc_lib.display import charts
from srwc_lib.winter_chinook import OFARRELL_2017, RULES
from srwc_lib.winter_chinook.model import forecast, river, temperature
from srwc_lib.winter_chinook.model.parameters import ADDED_BY_US
from srwc_lib.winter_chinook.observations import gauges
from srwc_lib.winter_chinook.pages import figures

p = OFARRELL_2017
show.source(river.fry_per_female, temperature.max_survival, river.natural_fry, gauges.degree_days)

# %% jupyter={"source_hidden": true}
x = np.linspace(0, 500, 101)
best = temperature.max_survival(x, p.temperature_intercept, p.temperature_slope)
axes = charts.x_axis("x", "Degree days above 12 °C"), charts.y_axis("y", "Greatest egg-to-fry survival", ".0%")
caption = f"""Survival is {best[0]:.0%} in a cool summer. At {x[68]:.0f} degree days, as in the drought of 2014, it is
    {best[68]:.0%}."""
show.figure(charts.lines(charts.curves(x, {"θ₁": best}), *axes), "Figure 1", caption)

# %% [markdown]
# > **Our reading.** The supplement names no gauge or dates. We sum daily means above Clear Creek from 1 May
# > to 31 October, and by default each simulated summer is one of 2010 to 2021, drawn at random. These degree
# > days are our own calculation. Table 1 gives no starting state, so we use the 2012 one, with $\theta_1$
# > averaged over those summers.
#
# Drawing summers one by one breaks up droughts. To keep them together, a scenario can state how often they
# come, how long they last and how hot they are.

# %%
show.source(temperature.drought_years)

# %%
droughts = temperature.Droughts(frequency=1 / 8, length=3)
climates = {"Recent summers, resampled": temperature.RECENT, "A three-year drought every eight years": droughts}
summers = {name: temperature.yearly_degree_days(c, Stream.start(1, 1)) for name, c in climates.items()}
sixty = charts.curves(range(1, 61), {name: [next(years)[0] for _ in range(60)] for name, years in summers.items()})
chart = charts.lines(sixty, charts.x_axis("x", "Year"), charts.y_axis("y", "Degree days"), interpolate="step")
caption = "One simulated trial of each. Three hot summers in a row hit every brood in the cycle."
show.figure(charts.panels(chart, "series", climates, 2, 140), "", caption)

# %% [markdown]
# ### The forecast
#
# Each spring the manager asks how many age-3 fish would come back if nobody fished: $E_3^0$. They passed Red
# Bluff as fry a year and a half earlier, and were counted there. The supplement draws 200 possible counts,
#
# $$
# \hat J \sim \text{round}\big[\text{Lognormal}\big(\log J - \tfrac12\sigma_{\hat J}^2,\; \sigma_{\hat
# J}^2\big)\big] \tag{24}
# $$
#
# and 200 possible juvenile survivals $n_2$. Each pair gives one possible return, and the forecast is their
# median:
#
# $$
# E_3^0 = \text{median}\Big[(\hat J + hP)\; n_2\; n_3\; \tfrac12 \sum_s (1 - m_{s2})\, m_{s3}\Big]
# $$
#
# > **Our reading.** The last equation is ours, from the supplement's words. One $n_2$ serves both origins. It
# > is drawn from the long-run distribution of Figure 2, and knows nothing of how this brood really fared. The
# > forecast for year $y$ uses the brood of year $y - 2$; in year 1 the starting juveniles stand in.

# %%
show.source(forecast.age3_return_share, forecast.forecast_draws, forecast.literal_forecast)
draws = forecast.forecast_draws(1_500_000, 200_000, p, Stream.start(1, 1))
show.say(f"""From 1.5 million fry and 200,000 pre-smolts, nine in ten of the draws lie between
    {np.quantile(draws, 0.05):,.0f} and {np.quantile(draws, 0.95):,.0f} fish. The forecast is
    {np.median(draws):,.0f}.""")

# %% jupyter={"source_hidden": true}
survival = stats.beta(*beta_shapes(p.juvenile_survival_mean, p.juvenile_survival_cv))
n2 = np.linspace(0, 0.015, 151)
axes = charts.x_axis("x", "Juvenile survival", ".2~%"), charts.y_axis("y", "Probability density", ",.0f")
caption = f"""The fitted beta distribution; the yearly estimates in the original figure are not published. Its median,
    {survival.median():.2%}, is below its mean of {survival.mean():.2%}, so forecasts run low on average."""
show.figure(charts.lines(charts.curves(n2, {"n₂": survival.pdf(n2)}), *axes), "Figure 2", caption)

# %% [markdown]
# Four hundred draws a year are slow, and only the middle two results matter. The 100th of 200 uniform numbers
# follows Beta(100, 101), and the 101st follows from it. The simulation draws those two, and looks up what
# they mean in a table of quantiles.

# %%
show.source(forecast.median_forecast)

# %%
ways = {"200 draws": forecast.literal_forecast, "Drawn directly": forecast.median_forecast}
medians = {name: way(1_500_000, 200_000, p, Stream.start(1, 10_000)) for name, way in ways.items()}
caption = "Ten thousand repeats of that forecast, made each way."
show.figure(figures.histograms(medians, "Forecast (fish)", ",.0f", 30), "", caption)

# %% [markdown]
# > **Our reading.** Eq. 24 centres its draws on the *true* number of fry, so almost no counting error reaches
# > the median. We follow the supplement by default. `forecast_method: noisy_count` first makes one imperfect
# > count, as a real manager must. `perfect` knows how many age-3 fish are at sea.

# %%
show.source(forecast.forecast, forecast.perfect_forecast)

# %% jupyter={"source_hidden": true}
chart = figures.rule_curves([RULES["SWR"], RULES["2018"]], 5000, "Mean of past runs (SWR) or forecast (2018), in fish")
caption = """The rule of 2012 to 2017, and the rule adopted in 2018 (PFMC 2022). They differ in shape as well as in
    input: the newer one closes the fishery only at a forecast of zero."""
show.figure(chart, "The two rules", caption)

# %% [markdown]
# ## Parameters

# %% jupyter={"source_hidden": true}
show.glossary(
    p, "Table 1", "The supplement's parameters, with our degree days and the 2012 start and thresholds.", ADDED_BY_US
)
