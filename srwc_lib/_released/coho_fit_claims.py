"""The estimates of Rupp et al. (2012), beside ours from the public aggregate series."""

import numpy as np

from srwc_lib.chance.estimates import Estimate
from srwc_lib.coho.observations import estimation, observed
from srwc_lib.display.claims import Claim
from srwc_lib.files.workspace import NEEDS_DATA, have_data

PUBLISHED = [
    ("Methods", "Order of the AR model", "2"),
    *(("Methods", f"ΔAIC of order {order}", gap) for order, gap in [(0, "25.0"), (1, "9.4"), (3, "1.8")]),
    ("Table 1", "φ₁", "0.315"),
    ("Table 1", "φ₂", "0.475"),
    ("Table 1", "SD of the shocks", "0.495"),
    ("Table 1", "Mean marine mortality", "2.625"),
    ("Table 2", "Ricker α", "65.9"),
    ("Table 2", "Beverton-Holt α", "250.3"),
    ("Appendix A", "Smolts of 1993-96 over those of other years, uncorrected", "2.63"),
    ("Methods", "Years of 1980-2009 with over 200,000 adults", "4"),
]


def _ours() -> list[Estimate | float]:
    series = observed.aggregate()
    fits = estimation.fit_mortality(-np.log(series["survival"]))
    alphas = []
    for data in map(observed.recruitment, ("ricker", "beverton_holt")):
        best = data.fit()
        error_of_log_alpha = np.sqrt(data.covariance(best)[0, 0])
        alphas.append(np.exp(best[0]) * Estimate.known(1, error_of_log_alpha))
    phi_error = np.sqrt((1 - fits["phi"][2][1] ** 2) / len(series))
    smolts = series["adults"] / series["hatchery_survival"]
    poor = series.index.isin(estimation.POOR_YEARS)
    return [
        fits["delta_aic"].idxmin(),
        *fits["delta_aic"][[0, 1, 3]],
        *(Estimate.known(phi, phi_error) for phi in fits["phi"][2]),
        fits["sd"][2],
        -np.log(series["survival"]).mean(),
        *alphas,
        smolts[poor].mean() / smolts[~poor].mean(),
        (series["adults"].loc[1980:] > 200_000).sum(),
    ]


def fit_claims() -> list[Claim]:
    if not have_data(*observed.FILES):
        return [Claim(*row, None, NEEDS_DATA, kind="comparison") for row in PUBLISHED]
    reason = "Our data are revised and omit the lakes."
    return [Claim(*row, value, reason, kind="comparison") for row, value in zip(PUBLISHED, _ours(), strict=True)]
