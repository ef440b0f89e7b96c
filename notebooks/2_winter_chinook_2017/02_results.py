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
# This notebook is part of the study of the 2017 model of Sacramento River winter Chinook (O'Farrell 2017, "the
# supplement"). The comparisons are our own. Rule 0 is no fishing, and rules 1 and 2 are constant impact rates of 0.25
# and 0.2. SWR is the rule of the Southwest Region of the National Marine Fisheries Service, which followed past runs
# from 2012 to 2017. The 2018 rule follows a forecast. We simulate it with the forecast method of 2017, and the official
# forecast has since changed. Previous: [findings and methods](01_methods.ipynb). Next: [the real
# stock](03_real_stock.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import pandas as pd

from srwc_lib import load, run
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.pages import figures

results = run(load("../../params/ofarrell2017.yml", trials=trials))
crossed = run(load("../../params/crossed2017.yml", trials=trials))
other_forecasts = run(load("../../params/forecasts2017.yml", trials=trials))
show.basis(results, crossed, other_forecasts)

RHO = "juvenile_survival_autocorrelation"
RISK = "p_size_at_risk"
RATE = "mean_realized_impact"

# %% [markdown]
# We run three experiments, each from a parameter file of its own. The first tries five rules in three climates. The
# second separates the 2018 rule's forecast from its curve, and the third tries a worse and a better forecast.
#
# As in the supplement, juvenile survival is either independent from year to year (ρ = 0) or autocorrelated (ρ = 0.5),
# so that bad years tend to follow one another. Risk is judged at the end of the century, and averages start from
# year 30.
#
# ### Which matters more, drought or the rule?

# %% tags=["on-index"]
show.figure(figures.bars(results, RISK, "Trials at risk", ".1%"), "Risk")

# %% [markdown]
# **Risk.** The share of trials whose last three runs of winter Chinook total 2,500 fish or fewer, under each rule. The
# climate is hotter from left to right. Juvenile survival is independent in the top row (ρ = 0) and autocorrelated in
# the bottom row (ρ = 0.5). Lines span two Monte Carlo standard errors either way.
#
# Hot summers raise the risk under every rule, and so does autocorrelation. Ending the fishery would not make up for the
# added drought. In the bottom row, rule 0 with more drought leaves about one trial in six at risk. That is worse than
# the 2018 rule in the recent climate.
#
# The rule still matters. With autocorrelation, the gap in risk between a constant rate of 0.2 (rule 2) and the safer
# 2018 rule widens as the climate gets hotter. SWR, the Southwest Region's rule of 2012 to 2017, is a little safer than
# the 2018 rule in the two hotter climates.

# %%
autocorrelated = results.where(**{RHO: results.summary[RHO].max()})

# %% jupyter={"source_hidden": true} tags=["guards"]
independent = results.where(**{RHO: results.summary[RHO].min()})
risk = autocorrelated.pivot(RISK, rows="rule", columns="degree_days")
risk_independent = independent.pivot(RISK, rows="rule", columns="degree_days")
cool, recent, drought = risk["cool"], risk["recent"], risk["more drought"]

expect.less(0, [*(recent - cool), *(drought - recent)], "hot summers raise the risk under every rule")
expect.less(0, risk - risk_independent, "autocorrelation raises the risk under every rule")
expect.between(drought["0"], 0.145, 0.19, "about one trial in six is at risk with more drought and no fishing")
expect.less(recent["2018"], drought["0"], "ending the fishery would not make up for the added drought")
gaps = [climate["2"] - climate["2018"] for climate in (cool, recent, drought)]
expect.increasing(gaps, "the gap between rule 2 and the 2018 rule widens as the climate gets hotter")
safer_by = [climate["2018"] - climate["SWR"] for climate in (recent, drought)]
expect.between(safer_by, 0, 0.035, "SWR is a little safer than the 2018 rule in the two hotter climates")

# %%
show.figure(figures.bars(results, "mean_escapement"), "Spawners")

# %% [markdown]
# **Spawners.** The mean yearly run (escapement) of winter Chinook under each rule, in each climate, with independent
# (ρ = 0) and autocorrelated (ρ = 0.5) juvenile survival.
#
# With autocorrelation, even under rule 0, the mean run with more drought is only about a third of that in the cool
# climate.

# %% jupyter={"source_hidden": true} tags=["guards"]
spawners = autocorrelated.pivot("mean_escapement", rows="rule", columns="degree_days")
share_left = spawners.loc["0", "more drought"] / spawners.loc["0", "cool"]
expect.between(share_left, 0.3, 0.38, "more drought leaves about a third of the cool climate's run under rule 0")

# %% [markdown]
# ### What does it mean for the fishery?

# %%
show.figure(figures.bars(results, RATE), "Fishing")

# %% [markdown]
# **Fishing.** The mean age-3 impact rate that the fishery achieves under each rule, in each climate, with independent
# (ρ = 0) and autocorrelated (ρ = 0.5) juvenile survival. The fleet misses each year's cap in either direction.

# %%
show.figure(figures.cap_classes(autocorrelated.where(rule=["SWR", "2018"])), "Cuts to the cap")

# %% [markdown]
# **Cuts to the cap.** The share of years in which the cap on the impact rate lies in each of four ranges, under the
# Southwest Region's rule (SWR) and the 2018 rule, with autocorrelated juvenile survival. A cap of 0 closes the fishery
# south of Point Arena. Closures for the sake of fall Chinook, of which there were four from 2008 to 2024, are not
# modelled.
#
# Both rules fish less as the climate gets hotter. In the recent climate, each lowers the cap below 0.2 in at least half
# of the years. They differ in the worst years. SWR then closes the fishery, and the 2018 rule allows a rate between 0
# and 0.1.

# %% jupyter={"source_hidden": true} tags=["guards"]
rate = autocorrelated.pivot(RATE, rows="rule", columns="degree_days")
for rule in ["SWR", "2018"]:
    hot_to_cool = rate.loc[rule, ["more drought", "recent", "cool"]]
    expect.increasing(hot_to_cool, f"rule {rule} fishes less as the climate gets hotter")
reduced = autocorrelated.estimates("share_years_reduced", rule=["SWR", "2018"], degree_days="recent")
expect.less(0.5, reduced, "each lowers the cap in at least half of the years in the recent climate")

# %% [markdown]
# ### What did the forecast gain?
#
# The 2018 rule changed both the curve and the measure of abundance that the curve is applied to. To tell the two
# changes apart, we apply each rule's curve to each measure.

# %%
columns = {
    RISK: ("Trials at risk", ".1%"),
    RATE: ("Mean impact rate", ".3f"),
    "share_years_closed": ("Years closed for winter Chinook", ".2%"),
    "mean_cap_change": ("Mean yearly change in the cap", ".3f"),
}
four_rules = crossed.where(degree_days="recent", **{RHO: crossed.summary[RHO].max()})
show.metrics(four_rules, columns, "Curve and forecast")

# %% [markdown]
# **Curve and forecast.** The Southwest Region's rule (SWR), the 2018 rule, and two rules that mix their parts, with
# recent summers and autocorrelated juvenile survival. SWR uses past runs, and the 2018 rule uses the forecast. Closures
# for the sake of fall Chinook are not counted. Each ± is one Monte Carlo standard error.
#
# The 2018 rule owes its lack of closures to the new curve, and not to the forecast. That curve almost never closes
# the fishery, even when it is applied to past runs. The clearest effect of the forecast is a less steady cap, which
# changes over three times as much from one year to the next.

# %%
on_past_runs = {"SWR curve": "SWR", "2018 curve": "2018 curve on past runs"}
on_forecast = {"SWR curve": "SWR curve on the forecast", "2018 curve": "2018"}

# %% jupyter={"source_hidden": true} tags=["guards"]
closed = four_rules.by_rule("share_years_closed")
change = four_rules.by_rule("mean_cap_change")

expect.less(closed["2018 curve on past runs"], 0.005, "the new curve almost never closes the fishery on past runs")
expect.less(closed["SWR"], closed["SWR curve on the forecast"], "the forecast alone would not have ended the closures")
ratios = [change[on_forecast[curve]] / change[on_past_runs[curve]] for curve in on_forecast]
expect.less(3, ratios, "with the forecast, the cap changes over three times as much from year to year")

# %% [markdown]
# Does the forecast make the stock safer? The next table keeps the curve fixed, and shows what happens when the forecast
# replaces past runs. Both versions meet the same good and bad years, so even small differences can be measured.

# %%
rows = []
for rho in crossed.summary[RHO].unique():
    for climate in crossed.summary["degree_days"].unique():
        scenario = crossed.where(degree_days=climate, **{RHO: rho})
        risks, rates = scenario.by_rule(RISK), scenario.by_rule(RATE)
        for curve in on_forecast:
            new, old = on_forecast[curve], on_past_runs[curve]
            rows.append((rho, climate, curve, 100 * (risks[new] - risks[old]), rates[new] - rates[old]))

RISK_CHANGE, RATE_CHANGE = "Change in risk (percentage points)", "Change in the mean impact rate"
effects = pd.DataFrame(rows, columns=["Autocorrelation ρ", "Climate", "Curve", RISK_CHANGE, RATE_CHANGE])
show.table(effects, "The forecast's own effect", formats={RISK_CHANGE: "+.2f", RATE_CHANGE: "+.4f"})

# %% [markdown]
# **The forecast's own effect.** How risk and fishing change when a rule's curve is applied to the forecast in place of
# past runs. A positive change in risk means that the forecast leaves more trials at risk. SWR is the Southwest Region's
# rule. Each ± is one Monte Carlo standard error.
#
# In this model the forecast changes the risk by less than one percentage point in every case.
#
# - **With autocorrelated survival it raises the risk slightly,** and allows about the same fishing or less. A likely
#   reason is that past runs give warning of a spell of poor survival at sea, and a count of fry does not.
# - **With independent survival and more drought it lowers the risk slightly.** But it also allows less fishing, which
#   alone might explain the gain.

# %% jupyter={"source_hidden": true} tags=["guards"]
with_autocorrelation = effects[effects["Autocorrelation ρ"] > 0]
without = effects[(effects["Autocorrelation ρ"] == 0) & (effects["Climate"] == "more drought")]

expect.between(effects[RISK_CHANGE], -1, 1, "the forecast changes the risk by less than one percentage point")
expect.less(0, with_autocorrelation[RISK_CHANGE], "with autocorrelated survival the forecast raises the risk")
expect.less(
    with_autocorrelation[RATE_CHANGE],
    0.001,
    "with autocorrelated survival the forecast allows about the same fishing or less",
)
expect.less(without[RISK_CHANGE], 0, "with independent survival and more drought the forecast lowers the risk")
expect.less(without[RATE_CHANGE], 0, "with independent survival and more drought the forecast allows less fishing")

# %% [markdown]
# ### What would a perfect forecast be worth?
#
# We keep the 2018 rule and change only its forecast. One alternative adds a realistic error to the count of fry. The
# other knows exactly how many age-3 fish are at sea.

# %%
rho = other_forecasts.summary[RHO].max()
alternatives = other_forecasts.where(**{RHO: rho})
# The same file without its list of other methods gives the supplement's own forecast.
as_published = run(load("../../params/forecasts2017.yml", trials=trials, grid={RHO: [rho]}))

by_method = {"median": as_published}
for method in alternatives.summary["forecast_method"].unique():
    by_method[method] = alternatives.where(forecast_method=method)

names = {"median": "The supplement's", "noisy_count": "With an error in the count of fry", "perfect": "Perfect"}
compared = pd.DataFrame(index=pd.Index(list(by_method), name="Forecast"))
compared["Trials at risk"] = [case.estimate(RISK) for case in by_method.values()]
compared["Mean impact rate"] = [case.estimate(RATE) for case in by_method.values()]
formats = {"Trials at risk": ".1%", "Mean impact rate": ".3f"}
show.table(compared.rename(index=names), "Three forecasts", formats=formats)

# %% [markdown]
# **Three forecasts.** Risk to winter Chinook, and fishing, under the 2018 rule with each of three forecasts. Summers
# are like recent ones, and juvenile survival is autocorrelated. Each ± is one Monte Carlo standard error.
#
# Error in the count of fry makes almost no difference. A perfect forecast lowers the risk by one to two percentage
# points, and it also lowers the mean impact rate. Ending the fishery (rule 0) would remove over three times as much
# risk as a perfect forecast does.

# %% jupyter={"source_hidden": true} tags=["guards"]
risk_change = compared["Trials at risk"] - as_published.estimate(RISK)
rate_change = compared["Mean impact rate"] - as_published.estimate(RATE)
perfect_gain = -1 * risk_change["perfect"]
closure_gain = recent["2018"] - recent["0"]

expect.between(risk_change["noisy_count"], -0.003, 0.003, "error in the count of fry makes almost no difference")
expect.between(perfect_gain, 0.01, 0.02, "a perfect forecast lowers the risk by one to two percentage points")
expect.less(rate_change["perfect"], 0, "a perfect forecast also lowers the mean impact rate")
expect.less(3 * perfect_gain, closure_gain, "ending the fishery would lower the risk by over three times as much")
