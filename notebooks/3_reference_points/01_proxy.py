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
# # Reference points: a proxy for the sustainable fishing rate
#
# How hard can Sacramento fall Chinook be fished? The stock lacks the data for an answer of its own, so
# managers borrow one from its neighbours. This page rebuilds the 2024 memo of the Sacramento River Fall
# Chinook Work Group, which lowered that borrowed rate, and shows what the change means for a season.
#
# ## Findings
#
# The rate is $F_{MSY}$, the exploitation rate that gives the maximum sustainable yield. It matters because it is the
# threshold for *overfishing*: a stock is subject to overfishing in any year whose postseason rate exceeds it.

# %%
import numpy as np
import pandas as pd

from srwc_lib import load, run
from srwc_lib.display import charts, show
from srwc_lib.display.claims import claims_table
from srwc_lib.files import datasets
from srwc_lib.reference_points import claims, fall_rule, figures, files, memo, proxies, ricker

experiment = load("../../params/srwg2024.yml")
p, results = experiment.scenarios[0].parameters, run(experiment)
stocks, groups = results.table("stocks"), results.table("proxies")
preferred = groups["mean"].iloc[0]

# %% jupyter={"source_hidden": true}
before, after = (fall_rule.fall_run_rate(500_000, f) for f in (memo.OLD_PROXY, round(preferred, 2)))
judged = claims_table("", claims.text_claims(results) + claims.table_claims(results)).query("kind == 'result'")
verdict = "The memo's arithmetic holds" if round(preferred, 2) == 0.58 else "These stocks do not give the memo's 0.58"
show.conclusion(f"""{verdict}: the proxy is {preferred:.2f}, in place of {memo.OLD_PROXY}. Of its {len(judged)}
    results, {(judged["verdict"] == "differs").sum()} differ and {(judged["verdict"] == "not checkable").sum()} cannot
    be checked.""")
show.say(f"""That proxy is the mean of the first group of stocks, {show.literal(groups["group"].iloc[0])}. Other
    groups give {groups["mean"].iloc[1:].min():.2f} to {groups["mean"].iloc[1:].max():.2f}. It rests on
    {groups["estimates"].iloc[0]} estimates, and has no interval. In a year of 500,000 fish it takes the allowed
    exploitation rate from {before:.2f} to {after:.2f}, which changes the allowed catch by
    {after / before - 1:+.0%}.""")

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if show.has_data(datasets.SACRAMENTO_INDEX):
    past, new = files.fall_run_exploitation(), round(preferred, 2)
    over_old, over_new = (past.index[past > proxy] for proxy in (memo.OLD_PROXY, new))
    caption = f"""The fall run's exploitation rate, at sea and in the river, with dashes at both proxies. Of
        {len(past)} years it was above {memo.OLD_PROXY} in {len(over_old)}, the last being {over_old.max()}, and above
        {new} in {len(over_new)}; since 2010, in {", ".join(map(str, over_new[over_new >= 2010])) or "none"}. Those
        seasons were planned under the limits of their time, so this is no finding of overfishing. The public series
        ends in {past.index.max()}. {show.credit(datasets.SACRAMENTO_INDEX)}"""
    show.figure(figures.past_rates(past, memo.OLD_PROXY, new), "Past years", caption)

# %% [markdown]
# ## From a curve to a rate
#
# A Ricker curve turns $S$ spawners into $R$ recruits, the fish that would return if nobody fished:
#
# $$
# R = \alpha S e^{-\beta S}
# $$
#
# $\alpha$ is recruits per spawner in an empty river, and $\beta$ is the strength of *density
# dependence*, by which each spawner leaves fewer as the river fills. Recruits beyond those that
# replace their parents are the yield, $Y = R - S$. Two numbers of spawners are special. $S_{MP}$ gives the
# most recruits, and $S_{MSY}$ the most yield. With $W$ for the Lambert function (Scheuerell 2016),
#
# $$
# S_{MP} = \frac{1}{\beta}, \qquad S_{MSY} = \frac{1 - W(e/\alpha)}{\beta}, \qquad F_{MSY} =
# \frac{Y_{MSY}}{R_{MSY}} = 1 - W(e/\alpha)
# $$
#
# > **Our reading.** The memo's footnote 10 drops $\alpha$; the identity is $\alpha(1 - F)e^{-F} = 1$. With
# > $\alpha \le 1$ there is no surplus, and we report a rate of 0. The Elk River cannot replace itself at
# > $S_{MP}$, so its yield there is shown as 0, as in the memo.

# %%
show.source(ricker.recruits, ricker.f_msy, ricker.s_mp, ricker.s_msy, ricker.surplus)

# %% [markdown]
# ## The stocks
#
# The work group kept analyses of recent broods, from the Klamath to the Columbia. It dropped those that
# mostly predate coded-wire tags and the ocean's regime shift of the late 1970s. No Central Valley or
# California coastal stock has a suitable one.

# %% jupyter={"source_hidden": true}
source = [memo.SOURCES.get(name, memo.OREGON_SOURCE) for name in stocks["stock"]]
stocks["region"] = [memo.PUBLISHED[name].region if name in memo.PUBLISHED else "Other" for name in stocks["stock"]]
headings = {"stock": "Stock", "alpha": "α", "beta": "β", "s_msy": "S MSY", "s_mp": "S MP", "f_msy": "F MSY"}
headings |= {"s_ratio": "S MSY/MP", "r_ratio": "R MSY/MP", "y_ratio": "Y MP/MSY"}
table = stocks[list(headings)].rename(columns=headings).assign(Broods=[f"{years}, {who}" for years, who in source])
formats = dict.fromkeys(list(headings.values())[5:], ".2f") | {"S MSY": ",.0f", "S MP": ",.0f", "β": ".2e", "α": ".2f"}
show.table(table, "Table 1", "Reference points from each stock's published α and β.", formats)

# %% jupyter={"source_hidden": true}
headings = {"stock": "Stock", "r_msy": "R MSY", "r_mp": "R MP", "y_msy": "Y MSY", "y_mp": "Y MP"}
fish = dict.fromkeys(list(headings.values())[1:], ",.0f")
show.table(stocks[list(headings)].rename(columns=headings), "Recruits and yield", "The fish behind those ratios.", fish)

# %% [markdown]
# ## The proxy
#
# Which stocks resemble the Sacramento's? Klamath and Rogue fish share its part of the ocean, so the work
# group prefers those two. The fourteen fall stocks of the Oregon Coast go further north and would swamp any
# average, so they can also enter as one estimate, their mean. The groups are data: `params/srwg2024.yml`
# shows how to define another.

# %%
show.source(proxies.group_rates)

# %% jupyter={"source_hidden": true}
show.table(
    groups.rename(columns=str.capitalize),
    "Proxies",
    "Each group's rate. " + show.provided(groups["mean"].max() < memo.OLD_PROXY, "All are below the earlier proxy."),
    {"Mean": ".3f", "Median": ".3f"},
)

# %% jupyter={"source_hidden": true}
chart = figures.stock_rates(stocks, {"New proxy": preferred, "Earlier proxy": memo.OLD_PROXY})
above = (stocks["f_msy"] > memo.OLD_PROXY).sum()
show.figure(chart, "Stocks", f"Stocks with a rate above the earlier proxy: {above} of {len(stocks)}.")

# %% jupyter={"source_hidden": true}
without = figures.means_without_each(p)
caption = f"""Each dot is a group's mean with one estimate left out; the bar is the whole group. The dots run from
    {without["mean"].min():.2f} to {without["mean"].max():.2f}."""
show.figure(figures.leave_one_out(without, groups), "Leave one out", caption)

# %% jupyter={"source_hidden": true}
rates = " and ".join(f"{ricker.f_msy(alpha):.2f} for the {name}" for name, alpha in memo.GRAYS_HARBOR.items())
show.say(f"""**A check from further north.** The management plan gives Grays Harbor fall Chinook a rate of 0.63
    without a source. The α of its two rivers give {rates}.""")

# %% [markdown]
# ### Why it may be too high, or too low
#
# $F_{MSY}$ rises ever more slowly with $\alpha$. An underestimate of $\alpha$ therefore costs more than an
# overestimate gains, and the rate at the mean $\alpha$ exceeds the mean rate. This is Jensen's inequality.

# %%
show.source(ricker.mean_f_msy)

# %% jupyter={"source_hidden": true}
cv, pair = np.linspace(0, 0.8, 41), {name: memo.PUBLISHED[name].alpha for name in ("Rogue", "Klamath")}
means = {name: [ricker.mean_f_msy(alpha, c) for c in cv] for name, alpha in pair.items()}
rate = charts.y_axis("y", "Exploitation rate at MSY", ".2f", zero=False)
caption = f"""The mean rate, assuming a lognormal α. The memo reports 0.54 for the Rogue's full posterior, against
    {means["Rogue"][0]:.2f} at its mean α. A CV of about {np.interp(-0.54, -np.array(means["Rogue"]), cv):.1f} would
    do that."""
show.figure(
    charts.lines(charts.curves(cv, means), charts.x_axis("x", "Uncertainty in α (CV)"), rate, "series"),
    "Jensen's inequality",
    caption,
)

# %% [markdown]
# The memo gives two more reasons to think the proxy high: the Sacramento's habitat is more degraded than the
# Klamath's, and fishing leaves younger, less fecund spawners. On the other side, the adjustment of Appendix D,
# which the memo declines, would raise it.
#
# ## What the proxy changes
#
# The proxy acts through the fall-run control rule (50 CFR 660.413). At low abundance the rule allows only
# small, fixed rates. Above them it allows whatever leaves $S_{MSY}$ spawners, up to nine tenths of $F_{MSY}$.

# %%
show.source(fall_rule.fall_run_rate)

# %% jupyter={"source_hidden": true}
abundance, both = np.linspace(0, 600_000, 241), (memo.OLD_PROXY, round(preferred, 2))
rules = charts.curves(abundance, {f"Proxy of {f}": fall_rule.fall_run_rate(abundance, f) for f in both})
axes = charts.x_axis("x", "Spawners expected without fishing"), charts.y_axis("y", "Allowed exploitation rate", ".2~f")
old, new = (500_000 * (1 - fall_rule.fall_run_rate(500_000, f)) for f in both)
caption = f"""With the reference points of 2022, nothing changes below
    {122_000 / (1 - fall_rule.BUFFER * min(both)):,.0f} fish. In a year of 500,000, the new proxy leaves {new:,.0f}
    spawners in place of {old:,.0f}, and allows a catch of {500_000 - new:,.0f} in place of {500_000 - old:,.0f}."""
show.figure(charts.lines(rules, *axes, "series"), "The control rule", caption)

# %% [markdown]
# The same number has a second use. The Sacramento's data may yield $S_{MP}$ though not $S_{MSY}$, and one is
# the other times the proxy.

# %% jupyter={"source_hidden": true}
goals = pd.DataFrame({"S MP": [150_000, 200_000, 300_000, 400_000]})
goals = goals.assign(**{f"S MSY at {f}": f * goals["S MP"] for f in both})
show.table(
    goals, "Escapement goals", "For illustrative values of S MP, which are not estimates.", dict.fromkeys(goals, ",.0f")
)
