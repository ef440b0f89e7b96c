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
# ### The real stock

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the study of what a better forecast is worth for Oregon's wild coastal coho (Rupp,
# Wainwright and Lawson 2012, "the paper"). It gives Figure 1 and repeats the paper's fits, and is the only one of the
# six that needs the public data. Previous: [methods](02_methods.ipynb). Next: [results](04_results.ipynb).

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

from srwc_lib import load, needs
from srwc_lib.chance.estimates import Estimate
from srwc_lib.coho.observations import estimation, observed
from srwc_lib.coho.pages import figures, tables
from srwc_lib.display import charts, expect, show
from srwc_lib.display.claims import Claim
from srwc_lib.files import datasets

needs("data")
show.basis(load("../../params/rupp2012.yml"))
show.edits(datasets.WILD_COHO, datasets.HATCHERY_COHO, datasets.COHO_POPULATIONS)

# %% [markdown]
# Do the public records lead to the paper's parameters? They are later revisions of the series that it used. They
# cover the coast's rivers as a whole, and leave out the lakes. Nothing here is simulated, and rerunning these fits
# does not change the simulations.

# %%
record = observed.aggregate()
years = record.index.to_numpy()
goals = {"Goal of CE200": 200_000, "Goal of CE50": 50_000}
fish = charts.curves(years, {"Adults": record["adults"].to_numpy(), "Spawners": record["spawners"].to_numpy(), **goals})
wild_survival = charts.curves(years, {"Wild": record["survival"].to_numpy()})

x = charts.x_axis("x", "Return year", "d", zero=False, nice=False)
above = charts.lines(fish, x, charts.y_axis("y", "Fish", ",.0f"), "series")
below = charts.lines(wild_survival, x, charts.y_axis("y", "Marine survival", ".1~%"), stroke=charts.INK)
show.figure(above.properties(height=190) & below.properties(height=130), "Figure 1")

# %% [markdown]
# **Figure 1.** Wild coho of Oregon's coastal rivers, 1970 to 2009. Above are the adults before fishing and the
# spawners after it, with the paper's two escapement goals. Below is marine survival, scaled up from that of hatchery
# fish. The paper's figure also has lake coho and direct estimates of survival, which we lack. Data: Pacific Fishery
# Management Council, via the Washington and Oregon Departments of Fish and Wildlife.
#
# The paper chose its low goal of 50,000 as roughly the average number of spawners from 1970 to 1999. These rivers,
# without the lakes, averaged about 40,000. The high goal of 200,000 would have closed the fishery in most years from
# 1980 on. The records are not exact: in a few years they give more spawners than adults.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(record.loc[:1999, "spawners"].mean(), 35_000, 45_000, "spawners averaged about 40,000 up to 1999")
expect.less(record.loc[1980:, "adults"].median(), 200_000, "most years from 1980 had fewer than 200,000 adults")
expect.between((record["spawners"] > record["adults"]).sum(), 2, 5, "a few years have more spawners than adults")

# %%
orders = estimation.fit_mortality(-np.log(record["survival"])).set_index("order")
ocean = {
    "ΔAIC": orders["delta_aic"],
    "ΔAIC in the paper": [25.0, 9.4, 0.0, 1.8],
    "Coefficients φ": [", ".join(f"{value:.2f}" for value in phi) for phi in orders["phi"]],
    "SD of the shocks": orders["sd"],
}
formats = {"ΔAIC": ".1f", "ΔAIC in the paper": ".1f", "SD of the shocks": ".2f"}
show.table(pd.DataFrame(ocean), "The ocean, refitted", formats=formats)

# %% [markdown]
# **The ocean, refitted.** Models of coho marine mortality (Eq. 2) for 1970 to 2009. The order is the number of earlier
# years that a model uses. ΔAIC is the gap to the best model by the Akaike information criterion, so 0 is best. SD is
# standard deviation.
#
# Like the paper, we find that order 2 is best. Its coefficients and SD are within 0.01 of the paper's.

# %% jupyter={"source_hidden": true} tags=["guards"]
gaps = np.array([*orders.loc[2, "phi"], orders.loc[2, "sd"]]) - [0.315, 0.475, 0.495]
expect.that(orders["delta_aic"].idxmin() == 2, "order 2 is best")
expect.between(gaps, -0.01, 0.01, "the coefficients and SD of order 2 are within 0.01 of the paper's")

# %%
refitted = pd.DataFrame({"α in the paper": [65.9, 250.3]}, pd.Index(["Ricker", "Beverton-Holt"], name="Curve"))
for curve in ["ricker", "beverton_holt"]:
    name = figures.NAMES[curve]
    parents_and_smolts = observed.recruitment(curve)
    best_fit = parents_and_smolts.fit()
    other_alphas = np.exp(parents_and_smolts.alternatives(best_fit)[:, 0])
    refitted.loc[name, "Our α"] = np.exp(best_fit[0])
    refitted.loc[name, "Least of nine other sets"] = other_alphas.min()
    refitted.loc[name, "Greatest"] = other_alphas.max()
show.table(refitted, "The curves, refitted", formats=",.0f")

# %% [markdown]
# **The curves, refitted.** Coho smolts per parent when parents are scarce (α), by each smolt curve. Ours are for the
# whole coast in 1990 to 2009, with nine other parameter sets chosen by Eq. 8. The paper fits four sub-aggregates.
#
# Both of our estimates are within a tenth of the paper's.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.between(
    refitted["Our α"] / refitted["α in the paper"], 0.9, 1.1, "our α for each curve is within a tenth of the paper's"
)

# %% [markdown]
# A second public file has spawner counts for the three northern sub-aggregates, with their lakes. It is the source of
# the inputs that the paper does not print.

# %%
estimated = {
    "Mean spawners": observed.sub_aggregates().mean(),
    "Residual SD, Beverton-Holt": observed.sub_aggregate_residuals("beverton_holt").std(),
    "Residual SD, Ricker": observed.sub_aggregate_residuals("ricker").std(),
}
formats = dict(zip(estimated, [",.0f", ".2f", ".2f"], strict=True))
show.table(pd.DataFrame(estimated).set_axis(tables.SUB_AGGREGATES[:3]), "Our estimates", formats=formats)

# %% [markdown]
# **Our estimates.** Mean wild coho spawners in 1990 to 2009, and the standard deviation (SD) of log smolts about each
# curve for the returns of 1993 to 2009. The simulations use these values unless the parameter file gives others.
# Data: Oregon Department of Fish and Wildlife, via the Northwest Fisheries Science Center.
#
# The next table sets the paper's estimates beside ours. AR is the autoregressive model of Eq. 2. Here each ± is the
# standard error of a fit. That of the Beverton-Holt α is very large, so its closeness to the paper's value says little.

# %% tags=["notebook-only"]
marine_mortality = -np.log(record["survival"])
by_order = estimation.fit_mortality(marine_mortality)
delta_aic = by_order["delta_aic"]
phi_1, phi_2 = by_order["phi"][2]
phi_error = np.sqrt((1 - phi_2**2) / len(record))

mortality_claims = [
    Claim("Methods", "Order of the AR model", "2", delta_aic.idxmin()),
    Claim("Methods", "ΔAIC of order 0", "25.0", delta_aic[0]),
    Claim("Methods", "ΔAIC of order 1", "9.4", delta_aic[1]),
    Claim("Methods", "ΔAIC of order 3", "1.8", delta_aic[3]),
    Claim("Table 1", "φ₁", "0.315", Estimate.known(phi_1, phi_error)),
    Claim("Table 1", "φ₂", "0.475", Estimate.known(phi_2, phi_error)),
    Claim("Table 1", "SD of the shocks", "0.495", by_order["sd"][2]),
    Claim("Table 1", "Mean marine mortality", "2.625", marine_mortality.mean()),
]


# %% tags=["notebook-only"]
def fitted_alpha(curve):
    """A smolt curve's α, with its standard error. The fit estimates log α."""
    data = observed.recruitment(curve)
    best = data.fit()
    error_of_log_alpha = np.sqrt(data.covariance(best)[0, 0])
    return np.exp(best[0]) * Estimate.known(1, error_of_log_alpha)


uncorrected_smolts = record["adults"] / record["hatchery_survival"]
is_poor_year = record.index.isin(estimation.POOR_YEARS)
smolt_ratio = uncorrected_smolts[is_poor_year].mean() / uncorrected_smolts[~is_poor_year].mean()
large_runs = (record["adults"].loc[1980:] > 200_000).sum()

recruitment_claims = [
    Claim("Table 2", "Ricker α", "65.9", fitted_alpha("ricker")),
    Claim("Table 2", "Beverton-Holt α", "250.3", fitted_alpha("beverton_holt")),
    Claim("Appendix A", "Smolts of 1993-96 over those of other years, uncorrected", "2.63", smolt_ratio),
    Claim("Methods", "Years of 1980-2009 with over 200,000 adults", "4", large_runs),
]

# %%
reason = "Our data are revised and omit the lakes."
comparisons = [replace(claim, reason=reason, kind="comparison") for claim in mortality_claims + recruitment_claims]
show.claims("coho", comparisons, "Claims about the real stock")
