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
# # Reference points: how hard can Sacramento fall Chinook be fished?
#
# What share of Sacramento River fall Chinook can be taken each year before it counts as overfishing? The stock's own
# data are not good enough to estimate that limit, so managers borrow the answer from similar stocks. This page rebuilds
# the report of the Sacramento River Fall Chinook Work Group (2024), "the memo", which recommended a lower borrowed
# rate. It then shows what the lower rate means for a fishing season.

# %% [markdown] tags=["notebook-only"]
# This is the first of the study's three notebooks. It gives the findings and follows the memo's main text. To use
# other stocks or values, edit `params/srwg2024.yml` and choose *Run → Run All Cells*. Next: [two real
# stocks](02_real_stocks.ipynb).

# %%
import altair as alt
import numpy as np
import pandas as pd

from srwc_lib import load, run
from srwc_lib.display import charts, expect, show
from srwc_lib.reference_points import claims, fall_rule, memo, proxies, ricker

experiment = load("../../params/srwg2024.yml")
results = run(experiment)
show.basis(results)

# %% [markdown]
# ## Summary of findings
#
# The *exploitation rate* is the share of a year's adults that fishing keeps from spawning. The rate that gives the
# maximum sustainable yield (MSY) is called $F_{MSY}$. A stock is subject to *overfishing* in any year when its
# exploitation rate is above $F_{MSY}$. A value that is borrowed from other stocks is a *proxy*.
#
# The earlier proxy, 0.78, was the mean of 20 estimates from the *broods* (each year's offspring) of 1946 to 2000. The
# memo prefers the mean of two more recent estimates, for the fall Chinook of the Klamath and Rogue rivers. Stock SMART,
# the federal database of stock assessments, lists the memo's value from 2025.

# %%
p = experiment.scenarios[0].parameters
stocks = proxies.stock_table(p)
rates = stocks.set_index("stock")["f_msy"]
preferred = proxies.preferred_rates(rates, p.groups)

new_proxy = round(preferred.mean(), 2)
old_proxy = memo.OLD_PROXY
strong_year = 500_000  # adults that would spawn if nobody fished
new_limit = fall_rule.fall_run_rate(strong_year, new_proxy)
old_limit = fall_rule.fall_run_rate(strong_year, old_proxy)

show.conclusion(f"""The new proxy puts overfishing of Sacramento fall Chinook at an exploitation rate above
    {new_proxy:.2f}, where the earlier proxy put it above {old_proxy:.2f}. Seasons are planned with a safety
    margin, so in a year with {strong_year:,} adults managers may aim to take {new_limit:.0%} of them, in place of
    {old_limit:.0%}.""")
show.verdict(claims.text_claims(results), results)

# %% [markdown]
# - **Every group of stocks that the memo considers gives a proxy below 0.78.** The pair that it prefers has the
#   lowest mean of all.
# - **The proxy rests on only two stocks, and the memo gives no confidence interval.** It does give reasons why the
#   Sacramento's true $F_{MSY}$ may be lower still.
# - **The new proxy lowers a season's limit when more than about 255,000 adults are forecast.** The stock was that large
#   in most years from 1983 to 2022. With fewer fish, the limit is already lower, to protect spawners, and the proxy
#   makes no difference.

# %%
groups = proxies.proxies(p)
abundance = np.linspace(0, 600_000, 241)
old_rule = fall_rule.fall_run_rate(abundance, old_proxy)
new_rule = fall_rule.fall_run_rate(abundance, new_proxy)

# %% jupyter={"source_hidden": true} tags=["guards"]
group_means = groups["mean"].tolist()
largest_unaffected = abundance[old_rule == new_rule].max()

expect.less(group_means, old_proxy, "each group of stocks has a mean below 0.78")
expect.less(group_means[:1], group_means[1:], "the preferred group has the lowest mean")
expect.that(len(preferred) == 2, "the proxy rests on two estimates")
expect.between(largest_unaffected, 250_000, 260_000, "the planned rate is unchanged below about 255,000 adults")

# %% [markdown]
# ## From a spawner-recruit curve to a fishing rate
#
# *Recruits* are the offspring that would return to spawn if nobody fished. The Ricker curve gives the number of
# recruits $R$ that $S$ spawners leave:
#
# $$
# R = \alpha S e^{-\beta S}
# $$
#
# Here $\alpha$ is the stock's *productivity*: its recruits per spawner when spawners are few. The parameter $\beta$
# sets the strength of *density dependence*, by which each spawner leaves fewer recruits as the river fills. Recruits
# beyond those needed to replace their parents can be taken year after year. They are the *yield*, $Y = R - S$.

# %%
show.source(ricker.recruits, ricker.surplus)

# %% [markdown]
# Two numbers of spawners serve as reference points. $S_{MP}$ gives the maximum production (MP), which means the most
# recruits. $S_{MSY}$ is smaller, and gives the most yield. $F_{MSY}$ is the share of the recruits that is taken at
# $S_{MSY}$. Scheuerell (2016) solves for them exactly:
#
# $$
# F_{MSY} = \frac{Y_{MSY}}{R_{MSY}} = 1 - W(e/\alpha), \qquad S_{MP} = \frac{1}{\beta}, \qquad
# S_{MSY} = F_{MSY}\, S_{MP}
# $$
#
# $W$ is the Lambert function: $W(x)$ is the number $w$ for which $w e^w = x$. Note that $F_{MSY}$ depends on
# productivity alone, and not on the size of the stock. A large stock can therefore borrow it from a small one, if the
# two are equally productive.

# %%
show.source(ricker.f_msy, ricker.s_mp, ricker.s_msy)

# %% [markdown]
# > **Our reading.** The memo's footnote 10 gives an equation for $F_{MSY}$ from which $\alpha$ is missing. It should
# > be $\alpha(1 - F)e^{-F} = 1$. A stock with $\alpha$ of 1 or less cannot replace itself with fish to spare, so we
# > give it a rate of 0.
#
# ## The stocks
#
# The work group looked for published Ricker curves, and found no suitable one south of the Klamath. It kept 20, for
# rivers from the Klamath north to the Columbia. Only two of them were also among the 20 behind the earlier proxy. The
# work group left out curves that rest mainly on broods from before the late 1970s. Ocean catches could not then be
# traced to a stock by coded-wire tags, and the ocean itself changed at about that time.

# %%
stocks["region"] = [memo.region_of(stock) for stock in p.stocks]
stocks["source"] = [memo.source_of(stock) for stock in p.stocks]
headings = {
    "stock": "Stock",
    "alpha": "α",
    "beta": "β",
    "s_msy": "S_MSY",
    "s_mp": "S_MP",
    "f_msy": "F_MSY",
    "r_ratio": "R_MSY / R_MP",
    "y_ratio": "Y_MP / Y_MSY",
    "source": "Source of α and β",
}
formats = dict.fromkeys(headings.values(), ".2f") | {"β": ".7f", "S_MSY": ",.0f", "S_MP": ",.0f"}
show.table(stocks[list(headings)].rename(columns=headings), "Table 1", formats=formats)

# %% [markdown]
# **Table 1.** Reference points of each Chinook stock, computed from the α and β of its Ricker curve. S is spawners, R
# recruits, Y yield and F the exploitation rate, each at maximum sustainable yield (MSY) or at maximum production
# (MP). The ratio of S_MSY to S_MP equals F_MSY, so it has no column of its own. A yield below zero is shown as 0. CTC
# is the Chinook Technical Committee, and ODFW is the Oregon Department of Fish and Wildlife.

# %%
rate_axis = charts.x_axis("f_msy", "Exploitation rate at MSY", ".2f", domain=[0, 1])
dots = alt.Chart(stocks).mark_circle(size=90, opacity=1)
dots = dots.encode(rate_axis, alt.Y("stock:N", sort="-x", title=None), alt.Color("region:N", title="Region"))

both_proxies = pd.DataFrame({"name": ["New proxy", "Earlier proxy"], "f_msy": [new_proxy, old_proxy]})
at_proxies = alt.Chart(both_proxies).encode(rate_axis)
dashes = at_proxies.mark_rule(color=charts.INK, strokeDash=[4, 3])
labels = at_proxies.mark_text(color=charts.INK, dy=-8).encode(text="name:N", y=alt.value(0))
show.figure((dashes + labels + dots).properties(height=17 * max(len(stocks), 4), width=520), "Rates by stock")

# %% [markdown]
# **Rates by stock.** Each Chinook stock's exploitation rate at maximum sustainable yield (MSY). Dashed lines mark the
# new and the earlier proxy for Sacramento fall Chinook.
#
# Only the Yaquina has an $F_{MSY}$ above the earlier proxy. At the other end, the Elk has
# by far the lowest rate. It is so unproductive that at $S_{MP}$ its recruits would not replace their parents.

# %% jupyter={"source_hidden": true} tags=["guards"]
above_old_proxy = rates.index[rates > old_proxy].tolist()
without_yield = stocks.loc[stocks["y_mp"] == 0, "stock"].tolist()
expect.that(above_old_proxy == ["Yaquina"], "only the Yaquina has a rate above the earlier proxy")
expect.that(rates.index[rates < 0.5].tolist() == ["Elk"], "the Elk has by far the lowest rate")
expect.that("Elk" in without_yield, "the Elk has no yield at maximum production")

# %% [markdown]
# ## Choosing the proxy
#
# Which of these stocks resemble the Sacramento's? Klamath and Rogue fish live in much the same part of the ocean as
# Sacramento fish, so the work group prefers those two. The others range further north. The work group decided against
# using the Klamath alone, partly because hatchery fish affect the Rogue's estimate less.
#
# The memo also tries wider groups. The Oregon Coast has fourteen fall stocks, which would outweigh all the rest. So
# in two of the groups they count as a single estimate, their mean.
#
# | Group | The estimates that it averages |
# |:--|:--|
# | Klamath and Rogue | Those two stocks. This is the memo's choice |
# | Oregon Coast fall | The fourteen fall stocks of the Oregon Coast |
# | Oregon Coast, all runs | Those fourteen, and the two spring stocks of the Umpqua |
# | With the Oregon mean | Klamath, Rogue, and the mean of the fourteen |
# | With the Columbia too | Those three estimates, the Columbia's upriver summer run, and the Deschutes |
# | All but spring runs, singly | Klamath, Rogue, Columbia, Deschutes, and each of the fourteen |
#
# The file `params/srwg2024.yml` shows how to define groups of your own. The first group gives this page's proxy.

# %%
show.source(proxies.group_rates, proxies.preferred_rates)

# %%
show.table(groups, "Proxies", formats={"mean": ".3f", "median": ".3f"})

# %% [markdown]
# **Proxies.** The mean and the median exploitation rate at maximum sustainable yield in each group of Chinook stocks,
# with the number of estimates in the group.
#
# How much does any one estimate matter? We add a test of our own, which leaves out each in turn.

# %%
rates_by_group = proxies.group_rates(proxies.stock_table(p).set_index("stock")["f_msy"], p.groups)
means = [
    (group, left_out, group_rates.drop(left_out).mean())
    for group, group_rates in rates_by_group.items()
    for left_out in group_rates.index
]
without_each = pd.DataFrame(means, columns=["group", "without", "mean"])

x = charts.x_axis("mean", "Mean exploitation rate at MSY", ".3~f", zero=False)
y = alt.Y("group:N", sort=None, title=None)
tooltip = ["without:N", alt.Tooltip("mean:Q", format=".3f")]
dots = alt.Chart(without_each).mark_circle(size=70, opacity=0.6).encode(x, y, tooltip=tooltip)
ticks = alt.Chart(groups).mark_tick(color=charts.INK, thickness=2, size=20).encode(x, y)
show.figure((dots + ticks).properties(height=32 * max(len(groups), 1), width=500), "Leaving one out")

# %% [markdown]
# **Leaving one out.** The mean exploitation rate at maximum sustainable yield (MSY) in each group of stocks. The black
# bar is the whole group's mean, and each dot is the mean with one estimate left out.
#
# Whichever estimate is left out, each group's mean stays between 0.55 and 0.70. So no single stock explains the fall
# from 0.78. The memo also notes that the official $F_{MSY}$ of Grays Harbor fall Chinook, in Washington, is 0.63. That
# stock is in none of the groups.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(without_each["mean"], 0.55, 0.70, "every mean stays between 0.55 and 0.70")

# %% [markdown]
# ## Why the proxy may still be too high
#
# The memo gives three reasons.
#
# 1. The Sacramento's habitat is in a worse state than the Klamath's, so its fish are probably less productive.
# 2. Ocean fishing leaves younger spawners, which lay fewer eggs. A Ricker curve counts all spawners alike.
# 3. Each $\alpha$ is uncertain, but the calculation treats it as known.
#
# The third needs a word of explanation. $F_{MSY}$ rises more and more slowly as $\alpha$ grows. So the rate falls more
# if $\alpha$ is 1 below its estimate than it rises if $\alpha$ is 1 above. Averaged over the uncertainty, the rate is
# lower than at the mean $\alpha$. This is a case of *Jensen's inequality*. For the Rogue, the memo reports 0.54 with
# the uncertainty and 0.56 without it.
#
# The memo does not say how uncertain each $\alpha$ is. To see how much that could matter, we assume that each $\alpha$
# has a lognormal distribution, and vary its coefficient of variation (CV).

# %%
show.source(ricker.mean_f_msy)

# %%
alphas = stocks.set_index("stock")["alpha"]


def proxy_with_uncertainty(cv):
    mean_rates = alphas.apply(ricker.mean_f_msy, cv=cv)
    return proxies.preferred_rates(mean_rates, p.groups).mean()


cvs = np.linspace(0, 0.8, 17)
curve = charts.curves(cvs, {"Proxy": [proxy_with_uncertainty(cv) for cv in cvs]})
x = charts.x_axis("x", "Uncertainty in productivity α (CV)")
y = charts.y_axis("y", "Proxy for the exploitation rate at MSY", ".2f", zero=False)
show.figure(charts.lines(curve, x, y), "Uncertain productivity")

# %% [markdown]
# **Uncertain productivity.** The proxy for the exploitation rate at maximum sustainable yield (MSY), averaged over an
# assumed lognormal uncertainty in each stock's productivity. The coefficient of variation (CV) is the standard
# deviation divided by the mean. The vertical scale does not start at zero.
#
# A CV of 0.3 would lower the proxy by about 0.02, which is the size of the memo's difference for the Rogue. One
# adjustment that the memo declines to make would work the other way, and raise the proxy. Appendix D describes it.

# %% jupyter={"source_hidden": true} tags=["guards"]
lowered_by = proxy_with_uncertainty(0) - proxy_with_uncertainty(0.3)
expect.between(lowered_by, 0.015, 0.025, "a CV of 0.3 lowers the proxy by about 0.02")

# %% [markdown]
# ## What the proxy means for a season
#
# This section goes beyond the memo. Each season is planned with the fall run's *control rule* (50 CFR 660.413, in the
# Code of Federal Regulations). The rule turns a forecast of adults into the highest exploitation rate that managers
# may plan for.
#
# - When fish are scarce, the rule allows only a low *de minimis* rate, of 0.25 or less.
# - With more fish, it allows the rate that leaves $S_{MSY}$ spawners.
# - It never allows more than nine tenths of $F_{MSY}$. This ceiling is the only part that the proxy changes.
#
# We use the reference points of 2022. $S_{MSY}$ is 122,000 spawners. The minimum stock size threshold (`msst` in the
# code) is 91,500 spawners. A stock below it is *overfished*, which describes its size, whereas overfishing describes
# the rate.

# %%
show.source(fall_rule.fall_run_rate)

# %% tags=["on-index"]
both_rules = {f"Earlier proxy, {old_proxy}": old_rule, f"New proxy, {new_proxy}": new_rule}
x = charts.x_axis("x", "Adults that would spawn if nobody fished", ",.0f")
y = charts.y_axis("y", "Allowed exploitation rate", ".2~f")
show.figure(charts.lines(charts.curves(abundance, both_rules), x, y, "series"), "The control rule")

# %% [markdown]
# **The control rule.** The highest exploitation rate that may be planned for Sacramento fall Chinook, against the
# forecast of adults, with the earlier and the new proxy. Where only one line shows, the two are the same.

# %%
limits = pd.Series({"Earlier": old_limit, "New": new_limit}).rename_axis("Proxy")
season = pd.DataFrame({"Allowed rate": limits, "Adults lost to fishing": strong_year * limits})
season["Spawners left"] = strong_year - season["Adults lost to fishing"]
formats = {"Allowed rate": ".3f", "Adults lost to fishing": ",.0f", "Spawners left": ",.0f"}
show.table(season, "A strong year", formats=formats)

# %% [markdown]
# **A strong year.** What the control rule allows when 500,000 Sacramento fall Chinook would spawn if nobody fished,
# with the earlier and the new proxy. Limits that protect other stocks can hold a real season below these rates.
#
# In such a year the new proxy cuts the allowed take by about a quarter.
#
# The memo suggests a second use for the proxy, which the figures above leave out. The Sacramento's data may be good
# enough to estimate $S_{MP}$, although not $S_{MSY}$. Multiplying that estimate by the proxy would give $S_{MSY}$, and
# so a new goal for spawners. Appendix A shows why.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(1 - new_limit / old_limit, 0.22, 0.28, "the new proxy cuts the allowed take by about a quarter")
