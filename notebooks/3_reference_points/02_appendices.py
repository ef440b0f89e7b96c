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
# ## Appendix A: why the rate equals the ratio
#
# Ask what one more spawner adds. It brings its own recruits, $R/S$ of them, but competes with all the others, which
# costs a share $\beta S$ of that:
#
# $$
# \frac{dR}{dS} = (1 - \beta S)\,\frac{R}{S}
# $$
#
# Recruits peak where the extra spawner adds nothing, so $\beta S_{MP} = 1$. Yield peaks sooner, where the
# extra spawner only just replaces itself and the slope is 1. There $1 - \beta S = S/R$. But $S/R$ is the
# share of recruits that escape the fishery, $1 - F$. So
#
# $$
# F_{MSY} = \beta S_{MSY} = \frac{S_{MSY}}{S_{MP}}
# $$

# %%
import numpy as np

from srwc_lib import load, run
from srwc_lib.display import charts, show
from srwc_lib.files import datasets
from srwc_lib.files.workspace import data_path, have_data
from srwc_lib.reference_points import claims, figures, fit, memo, read_spawner_recruit, ricker

# %% jupyter={"source_hidden": true}
klamath = memo.PUBLISHED["Klamath"]
caption = f"""The Klamath's curve. Dashes are yield. At MSY the curve runs parallel to the replacement line, the dash
    is {ricker.f_msy(klamath.alpha):.0%} of the curve's height, and it stands {ricker.f_msy(klamath.alpha):.0%} of the
    way to the peak."""
show.figure(figures.curve(klamath.alpha, klamath.beta, 70_000), "The proof in a picture", caption)

# %% [markdown]
# ## Appendix D: adjusting α for good years
#
# If recruits scatter lognormally, a fit on the log scale finds the median curve. The mean curve is higher,
# and Hilborn (1985) suggests using it:
#
# $$
# R = \alpha S e^{-\beta S + \epsilon}, \quad \epsilon \sim \text{Normal}(0, \sigma^2), \qquad \alpha' =
# \alpha e^{\sigma^2/2}
# $$
#
# > **Our reading.** The memo's Appendix D prints the curve without its $e$.
#
# The work group declines the adjustment. Few sources report $\sigma$, part of it is mere counting error, and
# it would advise fishing a stock harder for being less predictable.

# %%
show.source(ricker.adjusted_alpha)

# %% jupyter={"source_hidden": true}
sigma = np.linspace(0, 1.2, 49)
rates = {name: ricker.f_msy(ricker.adjusted_alpha(memo.PUBLISHED[name].alpha, sigma)) for name in ("Rogue", "Klamath")}
axes = (
    charts.x_axis("x", "Scatter of log recruits, σ"),
    charts.y_axis("y", "Exploitation rate at MSY", ".2f", zero=False),
)
mean = sum(rates.values()) / 2
caption = f"At σ = {sigma[32]:.1f} the adjustment would lift the proxy from {mean[0]:.2f} to {mean[32]:.2f}."
show.figure(charts.lines(charts.curves(sigma, rates), *axes, "series"), "The adjustment", caption)

# %% [markdown]
# ## Fitting your own stock
#
# `srwc refpoints FILE` takes a table of α and β. With `--fit` it takes spawners and recruits, and fits the
# line $\log(R/S) = \log\alpha - \beta S$. The intervals come from resampling the residuals. They ignore
# autocorrelation and errors in counting spawners, so they are on the narrow side.

# %%
show.source(fit.least_squares, fit.bootstrap)

# %% tags=["nbval-ignore-output"]
if show.has_data(datasets.KLAMATH):
    broods = read_spawner_recruit(data_path(datasets.KLAMATH))
    fitted = fit.fit_ricker(broods).set_index("quantity")
    alpha, beta = fitted["estimate"][["alpha", "beta"]]
    caption = f"""Klamath fall Chinook, broods {broods["year"].min()} to {broods["year"].max()}. These give α =
        {alpha:.2f}; the memo's {klamath.alpha} is from later broods. {show.credit(datasets.KLAMATH)}"""
    show.figure(figures.curve(alpha, beta, 170_000, broods), "A real fit", caption)

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
if have_data(datasets.KLAMATH):
    formats = dict.fromkeys(fitted, lambda x: f"{x:,.0f}" if abs(x) >= 100 else f"{x:.3g}")
    show.table(
        fitted.rename(index=str.upper).rename(index={"ALPHA": "α", "BETA": "β"}).reset_index(),
        "Intervals",
        "95% intervals, with the Monte Carlo error of each end.",
        formats,
    )

# %% [markdown]
# ## Claims

# %%
results = run(load("../../params/srwg2024.yml"))

# %% jupyter={"source_hidden": true}
show.claims("reference_points", claims.text_claims(results))

# %% jupyter={"source_hidden": true}
show.claims("reference_points", claims.table_claims(results), "Claims of Table 1")

# %% [markdown]
# ## References
#
# - Sacramento River Fall Chinook Work Group (2024). Updated $F_{MSY}$ proxy and
#   $S_{MSY}/S_{MP}$ ratio. Report to the Pacific Fishery Management Council.
# - As cited by the memo: Hilborn (1985), *Canadian Journal of Fisheries and Aquatic Sciences* 42; Scheuerell
#   (2016), *PeerJ* 4; and the sources in Table 1.
#
# ## Parameters and versions

# %% jupyter={"source_hidden": true}
show.provenance(results)
