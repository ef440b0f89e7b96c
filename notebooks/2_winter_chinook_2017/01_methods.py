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
# # Winter Chinook, warm rivers and a forecast: the 2017 model
#
# In 2018 the limit on ocean fishing for endangered Sacramento River winter Chinook began to follow a forecast, in place
# of past *runs*, the yearly numbers of adults that return to spawn. What did that change gain and cost, and how does it
# compare with the effect of drought? This page adds the river temperature and the forecast of O'Farrell (2017), "the
# supplement", to the model of 2012. It then compares the two rules, and sets the model beside the real stock.

# %% [markdown] tags=["notebook-only"]
# This is the first of the study's four notebooks. It gives the findings and the methods. Choose *Run → Run All Cells*
# to recompute it. Next: [results](02_results.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import numpy as np
from scipy import stats

from srwc_lib import load, run
from srwc_lib.chance.distributions import beta_shapes
from srwc_lib.chance.draws import Stream
from srwc_lib.display import charts, expect, show
from srwc_lib.equations import equations_as_in
from srwc_lib.winter_chinook.model import forecast, river, temperature
from srwc_lib.winter_chinook.model.parameters import ADDED_BY_US
from srwc_lib.winter_chinook.observations import gauges
from srwc_lib.winter_chinook.pages import figures

experiment = load("../../params/ofarrell2017.yml", trials=trials)
results = run(experiment)
show.basis(results)

# %% [markdown]
# ## Summary of findings
#
# The supplement gives methods and no results. Its companion report tests nine candidate rules, but was not available
# to us. So there are no published results to reproduce, and the comparisons on this page are our own.
#
# Each rule sets a yearly *cap* on the *impact rate*, which is the share of age-3 fish that fishing kills south of
# Point Arena, California.
#
# | Rule | Cap on the impact rate |
# |:--|:--|
# | 0 | No fishing south of Point Arena |
# | 1 | Always 0.25 |
# | 2 | Always 0.2 |
# | SWR | 0.2, falling to 0.1 as the geometric mean of the last three runs drops from 4,000 to 500, and 0 below that |
# | 2018 | 0.2, falling to 0.1 as the forecast drops from 3,000 to 500, and on to 0 at a forecast of no fish |
#
# Rules 0 to 2 are those of the 2012 evaluation. SWR is the rule of the Southwest Region of the National Marine
# Fisheries Service, used from 2012 to 2017. The 2018 rule replaced it, and is still in force. **We simulate it with the
# forecast method of 2017, and the official forecast has since changed.**
#
# Each rule is followed for a century, many times over, and each such century is a *trial*. A trial is *at risk* if the
# runs of its final three years add up to 2,500 fish or fewer, hatchery fish included. Earlier dips do not count. So low
# a total puts the stock in a moderate or high class of extinction risk. It does not mean that the stock has died out.
# In this summary, summers are like those of 2010 to 2021. The survival of young fish is *autocorrelated*, so that one
# bad year makes another more likely.

# %%
rho = results.summary["juvenile_survival_autocorrelation"].max()
autocorrelated = results.where(juvenile_survival_autocorrelation=rho)
recent = autocorrelated.where(degree_days="recent")

risk = recent.by_rule("p_size_at_risk")
closed = recent.by_rule("share_years_closed")
risk_2018, risk_swr = risk["2018"], risk["SWR"]
closed_2018, closed_swr = closed["2018"], closed["SWR"]
risk_in_drought = autocorrelated.estimate("p_size_at_risk", rule="2018", degree_days="more drought")

show.conclusion(f"""When bad years tend to follow one another, {risk_2018:.1%} of simulations under the 2018 rule have
    winter Chinook at moderate or high risk in year {experiment.years}, against {risk_swr:.1%} under the rule that it
    replaced. With the forecast method of 2017, it closes the fishery in {closed_2018:.2%} of years, against
    {closed_swr:.1%}.""")
show.say(f"""Those closures leave out any for fall Chinook. With more drought than in 2010 to 2021, the 2018 rule's risk
    rises to {risk_in_drought:.0%}.""")

# %%
columns = {
    "mean_escapement": ("Mean spawners", ",.0f"),
    "p_size_at_risk": ("Trials at risk", ".1%"),
    "mean_realized_impact": ("Mean impact rate", ".3f"),
    "share_years_below_de_minimis": ("Years with a cap below 0.1", ".1%"),
    "share_years_closed": ("Years closed for winter Chinook", ".2%"),
}
show.metrics(recent, columns, "Summary")

# %% [markdown]
# **Summary.** What each rule means for winter Chinook and for the fishery, with recent summers and autocorrelated
# juvenile survival. A trial is at risk if its last three runs total 2,500 fish or fewer. The mean impact rate is what
# the fleet achieves, which can differ from the cap. Years with a cap below 0.1 include the closed ones. Closures for
# the sake of fall Chinook are not counted. Each ± is one Monte Carlo standard error: the uncertainty that comes from
# running a limited number of trials.
#
# - **The 2018 rule has a little more risk than SWR, and allows a little more fishing.** Both are safer than a constant
#   rate of 0.2.
# - **It almost never closes the fishery, but it still makes deep cuts.** Its cap is below 0.1 in more years than SWR's.
# - **Drought matters far more than the choice between these two rules.** In our assumed climate of more drought, three
#   summers in eight are hot, in place of two, and they come in a row. That adds over five times as much risk as the
#   change of rule does.
#
# The real fishery closes more often than the 2018 rule's row suggests. From 2008 to 2024 it was closed four times to
# protect fall Chinook, which the model leaves out. The risks are best used to compare rules. They rest on the
# supplement's parameters and its small hatchery, so they do not measure the risk to today's stock.

# %% jupyter={"source_hidden": true} tags=["guards"]
rate = recent.by_rule("mean_realized_impact")
deep_cuts = recent.by_rule("share_years_below_de_minimis")
added_by_rule = risk_2018 - risk_swr
added_by_drought = risk_in_drought - risk_2018

expect.between(added_by_rule, 0, 0.025, "the 2018 rule has a little more risk than SWR")
expect.between(rate["2018"] - rate["SWR"], 0, 0.01, "the 2018 rule allows a little more fishing than SWR")
expect.less([risk_2018, risk_swr], risk["2"], "the 2018 rule and SWR are both safer than a constant rate of 0.2")
expect.less(closed_2018, 0.005, "the 2018 rule almost never closes the fishery")
expect.less(deep_cuts["SWR"], deep_cuts["2018"], "the 2018 rule's cap is below 0.1 in more years than SWR's")
expect.less(5 * added_by_rule, added_by_drought, "more drought adds over five times as much risk as the change of rule")

# %% [markdown]
# ## Methods
#
# The supplement keeps the life cycle, the hatchery and the fishery of Winship, O'Farrell and Mohr (2012). The page on
# [the 2012 evaluation](../1_winter_chinook_2012/02_life_cycle.ipynb) explains those parts (Eqs. 1 to 14 and 18 to 23 of
# the supplement). The supplement updates several parameters, and adds two things: river temperature and a forecast.
#
# Equations, Figures 1 and 2, and Table 1 are numbered as in the supplement. The other figures and tables are our own.
# Below each equation is the code that the model runs. Where that code cites two equation numbers, the first is that of
# the 2012 evaluation. Notes headed *Our reading* say what we chose where the supplement is silent.
#
# ### Warm water kills eggs
#
# Winter Chinook spawn in summer below Shasta Dam, and their eggs depend on cold water from the reservoir. In a drought
# that water can run out. The number of fry $J$ that $F$ females produce still follows a Beverton-Holt curve, which
# rises and then levels off:
#
# $$
# J_t = \frac{\theta_{1,t}\, g F_t}{1 + \theta_2\, g F_t} \tag{15}
# $$
#
# Each female lays $g$ eggs, and $\theta_2$ sets the strength of density dependence. The term $\theta_{1,t}$ is the
# share of eggs that become fry when spawners are few. In the 2012 model it was a constant. Now it falls as the summer
# gets hotter:
#
# $$
# \log\frac{\theta_{1,t}}{1 - \theta_{1,t}} = \gamma_0 + \gamma_1 X_t \tag{16}
# $$
#
# $X_t$ is the summer's heat in *degree days* above 12 °C. A day at 13 °C adds one, and a day at 15 °C adds three.

# %%
show.source(river.fry_per_female, temperature.max_survival, gauges.degree_days)

# %%
p = experiment.scenarios[0].parameters


def egg_survival(degree_days):
    with equations_as_in(p):
        return temperature.max_survival(degree_days, p.temperature_intercept, p.temperature_slope)


heat = np.linspace(0, 500, 101)
x = charts.x_axis("x", "Degree days above 12 °C")
y = charts.y_axis("y", "Egg-to-fry survival when spawners are few", ".0%")
show.figure(charts.lines(charts.curves(heat, {"θ₁": egg_survival(heat)}), x, y), "Figure 1")

# %% [markdown]
# **Figure 1.** The share of winter Chinook eggs that survive to be fry, against the summer's degree days above 12 °C
# (Eq. 16). Crowding on the spawning grounds lowers survival further.
#
# In a cool summer, over 40% of eggs can survive. At 340 degree days, as in the drought of 2014, about 6% can.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.less(0.4, egg_survival(0), "over 40% of eggs can survive a cool summer")
expect.between(egg_survival(340), 0.055, 0.065, "about 6% can survive 340 degree days")

# %% [markdown]
# As in 2012, the actual number of fry, $J_{t+1}$, scatters about the curve's value, $J_t$. The variance $\sigma^2$
# follows from the coefficient of variation (CV) in Table 1.
#
# $$
# J_{t+1} \sim \text{round}\big\{\text{Lognormal}\big[\log J_t - \tfrac12\sigma^2,\; \sigma^2\big]\big\}
# \tag{17}
# $$

# %%
show.source(river.natural_fry)

# %% [markdown]
# ### Three climates
#
# > **Our reading.** The supplement does not say where or when temperature is measured, or how it varies between
# > years. We use daily means in the Sacramento River above Clear Creek, from 1 May to 31 October. We worked out the
# > degree days of 2010 to 2021 in this way. Three of those twelve summers were hot, with over 300 degree days: 2014,
# > 2015 and 2021. The other nine had 61 or fewer.
#
# From those summers we build three climates. They are our assumptions, and none is a projection of climate change.
#
# | Climate | How each simulated summer is chosen |
# |:--|:--|
# | Cool | At random from the nine summers that were not hot |
# | Recent | At random from all twelve, so that one summer in four is hot |
# | More drought | A drought of three hot summers begins once in eight years, on average |
#
# The last climate has more hot summers, and they come together. Most winter Chinook spawn at age 3, so three bad years
# in a row harm every *brood* (one year's offspring) of a generation. This function decides which years are in drought.

# %%
show.source(temperature.drought_years)

# %%
summers = {}
for scenario in experiment.scenarios:
    years = temperature.yearly_degree_days(scenario.parameters.degree_days, Stream.start(seed=1, trials=1))
    summers[scenario.labels["degree_days"]] = [next(years).item() for _ in range(60)]

x = charts.x_axis("x", "Year")
y = charts.y_axis("y", "Degree days above 12 °C")
chart = charts.lines(charts.curves(range(1, 61), summers), x, y, interpolate="step")
show.figure(charts.panels(chart, "series", summers, columns=3, height=140), "The climates")

# %% [markdown]
# **The climates.** Sixty simulated summers in each of our three assumed climates. Each panel is one example; every
# trial has a sequence of its own.
#
# ### The forecast
#
# Each spring, managers forecast how many age-3 fish would return to spawn if nobody fished. The supplement calls this
# number $E_3^0$. Those of *natural origin*, spawned in the river, were counted as fry a year and a half earlier, as
# they passed Red Bluff on their way downstream. The hatchery's release of young fish, or *pre-smolts*, is known
# exactly.
#
# Two things are uncertain: the count of fry, and how many of the young fish have survived since. The supplement draws
# 200 possible counts $\hat J$,
#
# $$
# \hat J \sim \text{round}\big[\text{Lognormal}\big(\log J - \tfrac12\sigma_{\hat J}^2,\; \sigma_{\hat
# J}^2\big)\big] \tag{24}
# $$
#
# and 200 possible values of *juvenile survival* $n_2$, the share of fry that live to the end of their first year at
# sea. Each pair gives one possible return, and the forecast is the median of the 200:
#
# $$
# E_3^0 = \text{median}\Big[(\hat J + hP)\; n_2\; n_3\; \tfrac12 \sum_s \big(1 - m_{s2}\big)\, m_{s3}\Big]
# $$
#
# $P$ is the number of pre-smolts, and each survives $h$ times as well as a fry. $n_3$ is survival through the next
# winter. The sum runs over the two sexes $s$, and gives the share that mature at age 3 and not at age 2.
#
# > **Our reading.** We wrote the last equation from the supplement's description. Each draw of $n_2$ serves for both
# > natural and hatchery fish. The forecast for a year uses the brood spawned two years before. In year 1, the starting
# > juveniles stand in for that brood.

# %%
show.source(forecast.age3_return_share, forecast.forecast_draws, forecast.literal_forecast)

# %%
with equations_as_in(p):
    survival = stats.beta(*beta_shapes(p.juvenile_survival_mean, p.juvenile_survival_cv))
n2 = np.linspace(0, 0.015, 151)
x = charts.x_axis("x", "Juvenile survival", ".2~%")
y = charts.y_axis("y", "Probability density", ",.0f")
show.figure(charts.lines(charts.curves(n2, {"n₂": survival.pdf(n2)}), x, y), "Figure 2")

# %% [markdown]
# **Figure 2.** The beta distribution from which the forecast draws the juvenile survival of natural-origin fry. The
# supplement's figure also marks each brood's estimate and an interval, whose values it does not print.
#
# The forecast can see a hot summer, through the count of fry. It cannot see a poor year at sea, because it draws from
# this same distribution every year. The forecast also runs low on average, because it is a median. Median survival is
# about a fifth below mean survival.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(survival.median() / survival.mean(), 0.77, 0.83, "the median survival is about a fifth below the mean")

# %% [markdown]
# ### A quicker way to the same forecast
#
# Making 200 pairs of draws in every year of every trial is slow, and the median uses only the middle two results.
# Probability theory says where the 100th and the 101st of 200 sorted draws will fall. Our simulation draws just those
# two.

# %%
show.source(forecast.median_forecast)

# %%
fry, presmolts = 1_500_000, 200_000
repeats = Stream.start(seed=1, trials=10_000)
with equations_as_in(p):
    literal = forecast.literal_forecast(fry, presmolts, p, repeats)
    direct = forecast.median_forecast(fry, presmolts, p, repeats)
both_ways = {"All 200 draws": literal, "Only the middle two": direct}
show.figure(figures.histograms(both_ways, "Forecast (fish)", ",.0f", bins=30), "Two ways to forecast")

# %% [markdown]
# **Two ways to forecast.** Ten thousand repeats of the forecast for a brood of 1.5 million fry and 200,000 hatchery
# pre-smolts, made the supplement's way and our quicker way. The spread comes from using only 200 draws. It is not the
# error of the forecast.
#
# The two ways give the same mean and the same spread.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(direct.mean() / literal.mean(), 0.995, 1.005, "the two ways give the same mean")
expect.between(direct.std() / literal.std(), 0.96, 1.04, "the two ways give the same spread")

# %% [markdown]
# ### A worse forecast and a better one
#
# Eq. 24 centres its draws on the *true* number of fry, so their high and low errors cancel. The simulated manager in
# effect knows the true number, whereas a real one has a single imperfect count. We follow the supplement, and offer two
# alternatives through the parameter `forecast_method`. With `noisy_count`, the draws are centred on an imperfect count.
# With `perfect`, the manager knows exactly how many age-3 fish are at sea.

# %%
show.source(forecast.forecast, forecast.perfect_forecast)

# %% [markdown]
# ### The two rules

# %%
sliding_rules = [rule for rule in experiment.rules if rule.name in ("SWR", "2018")]
axis_title = "Geometric mean of the last three runs (SWR), or forecast (2018), in fish"
show.figure(figures.rule_curves(sliding_rules, 5000, axis_title), "The two rules")

# %% [markdown]
# **The two rules.** The cap on the impact rate under the Southwest Region's rule (SWR) of 2012 to 2017, and under the
# rule adopted in 2018 (Pacific Fishery Management Council 2022). Each responds to a different measure of abundance.
#
# Two things changed in 2018. The forecast replaced past runs, and the curve that turns abundance into a cap took a new
# shape. SWR closes the fishery below 500 spawners, whereas the new curve closes it only at a forecast of zero.
#
# ### Parameters

# %%
show.parameters_that_ran(experiment, "Table 1", without=[*ADDED_BY_US, "degree_days"])

# %% [markdown]
# **Table 1.** The values that this page's main experiment ran with. Where scenarios differ, each value is listed. CV
# is the coefficient of variation. The degree days of each climate are listed in `params/ofarrell2017.yml`. Values
# that the supplement does not give, such as the starting stock and the thresholds of risk, are those of the 2012
# evaluation.
