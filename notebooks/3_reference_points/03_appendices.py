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
# ## Appendix A: why the rate equals the ratio of spawners

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the study of reference points for Sacramento River fall Chinook (Sacramento River Fall
# Chinook Work Group 2024, "the memo"). It follows the memo's appendices, and then sets each published number beside
# ours. Previous: [two real stocks](02_real_stocks.ipynb). This is the last notebook; the first is [the
# proxy](01_proxy.ipynb), which explains the terms.

# %%
from decimal import Decimal

import numpy as np
import pandas as pd

from srwc_lib import load, run
from srwc_lib.display import charts, expect, show
from srwc_lib.display.claims import Claim
from srwc_lib.reference_points import claims, figures, memo, proxies, ricker

experiment = load("../../params/srwg2024.yml")
results = run(experiment)
show.basis(results)

p = experiment.scenarios[0].parameters
stocks = proxies.stock_table(p).set_index("stock")

# %% [markdown]
# The work group was asked for two things. One was $F_{MSY}$, the exploitation rate at maximum sustainable yield (MSY).
# The other was the ratio of $S_{MSY}$, the spawners that give the most yield, to $S_{MP}$, the spawners that give the
# maximum production (MP) of recruits. On a Ricker curve these turn out to be the same number.
#
# Ask how many recruits $R$ one more spawner adds. It leaves $R/S$ of its own, but it also crowds the other spawners.
# The net gain is the slope of the curve:
#
# $$
# \frac{dR}{dS} = (1 - \beta S)\,\frac{R}{S}
# $$
#
# Recruits are greatest where the extra spawner adds nothing, so $S_{MP} = 1/\beta$. Yield is greatest where the extra
# spawner only just replaces itself, so that the slope is 1. At that point $1 - \beta S = S/R$. Now $S/R$ is the share
# of the recruits that escape the fishery, which is $1 - F$. Therefore
#
# $$
# F_{MSY} = \beta S_{MSY} = \frac{S_{MSY}}{S_{MP}}
# $$

# %%
example = stocks.iloc[0]
chart = figures.curve(example["alpha"], example["beta"], up_to=2 * example["s_mp"])
show.figure(chart.properties(title=example.name), "The two reference points")

# %% [markdown]
# **The two reference points.** The Ricker curve of the first stock in Table 1. Each dashed line is a yield: the
# recruits above the replacement line, on which recruits equal spawners. The yield is greatest where the curve runs
# parallel to that line.
#
# The left dashed line stands at $S_{MSY}$, and the right one at $S_{MP}$. Divide the left line's length by the curve's
# height there, and you get $F_{MSY}$. Divide $S_{MSY}$ by $S_{MP}$, and you get the same number.

# %% jupyter={"source_hidden": true} tags=["guards"]
with_yield = stocks[stocks["y_msy"] > 0]
share_of_height = with_yield["y_msy"] / with_yield["r_msy"]
share_of_distance = with_yield["s_msy"] / with_yield["s_mp"]
expect.that(np.allclose(share_of_height, share_of_distance), "the two shares are equal")

# %% [markdown]
# ## Appendices B and C: the calculation and its inputs
#
# The memo's Appendix C lists the values of $\alpha$ and $\beta$ that we use in Table 1. Its Appendix B is a program
# that also works out recruits and yield. Here are ours. For a table of your own, use `srwc refpoints FILE`.

# %%
headings = {"r_msy": "Recruits at MSY", "r_mp": "Recruits at MP", "y_msy": "Yield at MSY", "y_mp": "Yield at MP"}
show.table(stocks[list(headings)].rename(columns=headings), "Recruits and yield", formats=",.0f")

# %% [markdown]
# **Recruits and yield.** Each Chinook stock's recruits and yield, in fish, at maximum sustainable yield (MSY) and at
# maximum production of recruits (MP). A yield below zero is shown as 0.
#
# ## Appendix D: adjusting productivity for very good years
#
# Recruits scatter widely about the curve, and a few broods are very large. A fit on the logarithmic scale finds the
# curve of the *median* brood. The *mean* brood is larger. Hilborn (1985) suggests raising $\alpha$ to match it:
#
# $$
# R = \alpha S e^{-\beta S + \epsilon}, \quad \epsilon \sim \text{Normal}(0, \sigma^2), \qquad \alpha' =
# \alpha e^{\sigma^2/2}
# $$
#
# Here $\sigma$ is the standard deviation of the scatter, on the logarithmic scale.
#
# > **Our reading.** The memo's Appendix D prints the Ricker curve without its $e$. We restore it.

# %%
show.source(ricker.adjusted_alpha)


# %%
def adjusted_proxy(sigma):
    alphas = ricker.adjusted_alpha(stocks["alpha"], sigma)
    return proxies.preferred_rates(alphas.apply(ricker.f_msy).astype(float), p.groups).mean()


sigmas = np.linspace(0, 1.2, 25)
curve = charts.curves(sigmas, {"Proxy": [adjusted_proxy(sigma) for sigma in sigmas]})
x = charts.x_axis("x", "Scatter of log recruits, σ")
y = charts.y_axis("y", "Proxy for the exploitation rate at MSY", ".2f", zero=False)
show.figure(charts.lines(curve, x, y), "The adjustment")

# %% [markdown]
# **The adjustment.** The proxy for the exploitation rate at maximum sustainable yield (MSY), if each stock's
# productivity were raised as Hilborn (1985) suggests. The values of σ are illustrative, and σ = 0 gives the proxy
# without adjustment. The vertical scale does not start at zero.
#
# At $\sigma = 0.8$ the adjustment would raise the proxy by about 0.09. The work group decided against it. Most of its
# sources do not report $\sigma$, and some of the scatter is only error in the counts. The adjustment would also allow
# harder fishing on a stock merely because it is less predictable.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(adjusted_proxy(0.8) - adjusted_proxy(0), 0.085, 0.095, "σ = 0.8 raises the proxy by about 0.09")

# %% [markdown]
# ## The memo's numbers beside ours
#
# Each row is a number that the memo prints. A *result* is one of its findings. A *check* is plain arithmetic on its
# printed inputs, which could hardly fail, so it is counted apart. Some of our numbers of spawners differ slightly
# from those of the memo's Table 1, by no more than the rounding of its printed $\beta$ allows.


# %% tags=["notebook-only"]
def rounding_slack(alpha, beta):
    """How far the rounding of a stock's printed α and β can move each of its reference points."""
    printed_alpha, printed_beta = Decimal(repr(alpha)), Decimal(repr(beta))
    alpha_rounding = 0.5 * 10.0 ** printed_alpha.as_tuple().exponent
    # Appendix C gives β to at least three figures.
    last_digit_of_beta = min(printed_beta.as_tuple().exponent, printed_beta.adjusted() - 2)
    beta_rounding = 0.5 * 10.0**last_digit_of_beta / beta

    # The printed inputs come first, and then the four extremes that their rounding allows.
    alphas = alpha + np.array([0, -1, -1, 1, 1]) * alpha_rounding
    betas = beta * (1 + np.array([0, -1, 1, -1, 1]) * beta_rounding)
    corners = ricker.ratios(ricker.reference_points(pd.DataFrame({"alpha": alphas, "beta": betas})))
    numbers = corners.select_dtypes("number")
    return (numbers - numbers.iloc[0]).abs().max()


# %% tags=["notebook-only"]
columns_of_table_1 = {  # each with its name and format; the column S_MSY/S_MP is left out, since it repeats F_MSY
    "s_msy": ("S_MSY", ","),
    "s_mp": ("S_MP", ","),
    "f_msy": ("F_MSY", ".2f"),
    "r_ratio": ("R_MSY/R_MP", ".2f"),
    "y_ratio": ("Y_MP/Y_MSY", ".2f"),
}
table_claims = []
for ours in results.table("stocks").query("stock in @memo.PUBLISHED").itertuples():
    slack = rounding_slack(ours.alpha, ours.beta)
    for column, (name, style) in columns_of_table_1.items():
        published = format(getattr(memo.PUBLISHED[ours.stock], column), style)
        claim = Claim(
            "Table 1", f"{ours.stock}: {name}", published, getattr(ours, column), kind="check", slack=slack[column]
        )
        table_claims.append(claim)

# %%
show.claims("reference_points", claims.text_claims(results) + table_claims, "Claims", results)

# %% [markdown]
# ## Scenarios

# %%
show.scenarios("../../params/srwg2024.yml", label="The parameter file")

# %% [markdown]
# **The parameter file.** The file that defines this page's stocks and groups. In the report it also has a short page
# of its own.
#
# ## References
#
# - Sacramento River Fall Chinook Work Group (2024). Updated $F_{MSY}$ proxy and $S_{MSY}/S_{MP}$ ratio. Report to the
#   Pacific Fishery Management Council.
# - As cited by the memo: Hilborn (1985), *Canadian Journal of Fisheries and Aquatic Sciences* 42; Scheuerell (2016),
#   *PeerJ* 4; and the sources in Table 1.
#
# ## Parameters and versions

# %%
show.provenance(results)
