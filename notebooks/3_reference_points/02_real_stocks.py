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
# ## Two real stocks

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the study of reference points for Sacramento River fall Chinook (Sacramento River Fall
# Chinook Work Group 2024, "the memo"). The memo lowers the *proxy* for $F_{MSY}$, the exploitation rate at maximum
# sustainable yield (MSY), above which a stock is subject to overfishing. Only this notebook needs the public data.
# Previous: [the proxy](01_proxy.ipynb). Next: [appendices](03_appendices.ipynb).

# %%
import altair as alt
import pandas as pd

from srwc_lib import load, needs, run
from srwc_lib.display import charts, expect, show
from srwc_lib.files import datasets
from srwc_lib.files.workspace import data_path
from srwc_lib.reference_points import figures, files, fit, memo, proxies

needs("data")
experiment = load("../../params/srwg2024.yml")
show.basis(run(experiment))
show.edits(datasets.SACRAMENTO_INDEX, datasets.KLAMATH)

# %% [markdown]
# ### Past fishing on Sacramento fall Chinook
#
# Would the lower threshold have mattered? We set both proxies beside the stock's past exploitation rates.

# %%
p = experiment.scenarios[0].parameters
rates = proxies.stock_table(p).set_index("stock")["f_msy"]
new_proxy = round(proxies.preferred_rates(rates, p.groups).mean(), 2)

past = files.fall_run_exploitation()
lower, higher = sorted([memo.OLD_PROXY, new_proxy])
colours = {f"Above {higher}": charts.WINE, f"Above {lower} only": charts.ORANGE, "Above neither": charts.SKY}
by_year = past.rename("rate").rename_axis("year").reset_index()
by_year["class"] = "Above neither"
by_year.loc[by_year["rate"] > lower, "class"] = f"Above {lower} only"
by_year.loc[by_year["rate"] > higher, "class"] = f"Above {higher}"

x = charts.x_axis("year", "Year", "d", zero=False, nice=False, padding=12)
y = charts.y_axis("rate", "Exploitation rate", ".2~f", domain=[0, 1])
bars = alt.Chart(by_year).mark_bar(size=11).encode(x, y, charts.colour("class", colours))
show.figure(bars + charts.level(y, memo.OLD_PROXY) + charts.level(y, new_proxy), "Past years")

# %% [markdown]
# **Past years.** The exploitation rate on Sacramento fall Chinook, at sea and in the river, from 1983 to 2022. Dashed
# lines mark the earlier and the new proxy for the rate at maximum sustainable yield. Data: Pacific Fishery Management
# Council.
#
# The rate has not been above the earlier proxy since 1995. It was above the new one in five of the last six years of
# the record. Those seasons were planned under the limits of their own time, so this is not a finding of overfishing.
# But the same rates would count as overfishing under the new proxy. In 31 of the 40 years the stock had over 255,000
# adults, the number above which the new proxy lowers a season's limit.

# %% jupyter={"source_hidden": true} tags=["guards"]
last_above_old = past.index[past > memo.OLD_PROXY].max()
recent_above_new = (past.tail(6) > new_proxy).sum()
expect.that(last_above_old == 1995, "the rate has not been above the earlier proxy since 1995")
expect.that(recent_above_new == 5, "the rate was above the new proxy in five of the last six years")

sacramento_index = pd.read_csv(data_path(datasets.SACRAMENTO_INDEX))
adults = 1000 * sacramento_index["PostSI"]  # the estimate made after each season, which the file gives in thousands
large_years = (adults > 255_000).sum()
expect.that(large_years == 31 and len(adults) == 40, "the stock had over 255,000 adults in 31 of the 40 years")

# %% [markdown]
# ### Fitting a curve to Klamath fall Chinook
#
# The memo takes each stock's $\alpha$ and $\beta$ from a published report. With counts of spawners $S$ and recruits
# $R$, you can estimate them yourself. On a logarithmic scale the Ricker curve is a straight line, which we fit by
# least squares:
#
# $$
# \log(R/S) = \log\alpha - \beta S
# $$
#
# Confidence intervals come from a *bootstrap*. It resamples the broods' departures from the line, and fits the line
# again, 10,000 times. It ignores errors in the counts and spells of good or bad years, so its intervals are probably
# too narrow.

# %%
show.source(fit.least_squares, fit.bootstrap)

# %% [markdown]
# Our example is the public record of Klamath fall Chinook. For a file of your own, use `srwc refpoints --fit FILE`.

# %%
broods = files.read_spawner_recruit(data_path(datasets.KLAMATH))
fitted = fit.fit_ricker(broods).set_index("quantity")
alpha = fitted.loc["alpha", "estimate"]
beta = fitted.loc["beta", "estimate"]
show.figure(figures.curve(alpha, beta, up_to=170_000, broods=broods), "The Klamath fit")

# %% [markdown]
# **The Klamath fit.** A Ricker curve fitted to Klamath fall Chinook. Each circle is one of the broods of 1979 to 2000.
# On the replacement line, recruits equal spawners. Dashed lines show the yield at the two reference points. Data:
# Pacific Fishery Management Council, via FSAdata.

# %%
names = {
    "alpha": "Productivity α (recruits per spawner)",
    "f_msy": "Exploitation rate at MSY",
    "s_msy": "Spawners for the most yield",
    "s_mp": "Spawners for the most recruits",
}
headings = {"estimate": "Estimate", "low": "Lower limit", "high": "Upper limit"}
intervals = fitted.loc[list(names), list(headings)].rename(index=names, columns=headings)


def rounded(number):
    return f"{round(number, -2):,.0f}" if number > 100 else f"{number:.2f}"


show.table(intervals, "Klamath reference points", formats=rounded)

# %% [markdown]
# **Klamath reference points.** Estimates and 95% bootstrap intervals for Klamath fall Chinook, from the broods of 1979
# to 2000. MSY is maximum sustainable yield.
#
# Even 22 broods leave productivity very uncertain. The memo uses a much lower $\alpha$, 4.7, which lies just inside our
# interval. That value comes from different broods, those of 2001 to 2017. We lack them, and cannot repeat that fit.

# %% jupyter={"source_hidden": true} tags=["guards"]
years = broods["year"].min(), broods["year"].max()
expect.that(years == (1979, 2000), "the record covers the broods of 1979 to 2000")

memo_alpha = memo.PUBLISHED["Klamath"].alpha
expect.less(1.5 * memo_alpha, alpha, "our estimate is well above the memo's")
expect.between(memo_alpha / fitted.loc["alpha", "low"], 1, 1.1, "the memo's value lies just inside our interval")
