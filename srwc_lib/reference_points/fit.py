"""A Ricker curve from spawners and recruits, with bootstrap intervals."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.draws import Stream
from srwc_lib.chance.estimates import Estimate
from srwc_lib.errors import InputError
from srwc_lib.reference_points import ricker

FEWEST_BROODS, MOST_BROODS = 4, 1000


def least_squares(spawners: Array, log_ratio: Array) -> tuple[Array, Array]:
    """Alpha and beta from the line log(R/S) = log(alpha) - beta S. Each column of `log_ratio` is fitted alone."""
    slope, intercept = np.polyfit(spawners, log_ratio, 1)
    return np.exp(intercept), -slope


def bootstrap(spawners: Array, log_ratio: Array, rng: Stream) -> tuple[Array, Array]:
    """Refit with the residuals resampled. They are widened for the two parameters that the fit used up."""
    alpha, beta = least_squares(spawners, log_ratio)
    line = np.log(alpha) - beta * spawners
    broods = len(spawners)
    residuals = (log_ratio - line) * np.sqrt(broods / (broods - 2))
    picked = (rng.uniform(broods) * broods).astype(int)  # broods drawn with replacement, in a column for each refit
    resampled_log_ratio = line[:, np.newaxis] + residuals[picked]
    return least_squares(spawners, resampled_log_ratio)


def fit_ricker(broods: pd.DataFrame, replicates: int = 10_000, seed: int = 1) -> pd.DataFrame:
    """Estimates and 95% intervals, from a table with the columns `spawners` and `recruits`."""
    spawners, recruits = broods["spawners"].to_numpy(float), broods["recruits"].to_numpy(float)
    if not FEWEST_BROODS <= len(broods) <= MOST_BROODS or not np.ptp(spawners):
        raise InputError(f"got {len(broods)} broods; expected {FEWEST_BROODS} to {MOST_BROODS}, of differing size")
    if not ((spawners > 0) & (recruits > 0)).all():
        raise InputError("expected spawners and recruits above 0 in every brood")
    log_ratio = np.log(recruits / spawners)
    alpha, beta = least_squares(spawners, log_ratio)
    if beta <= 0:
        raise InputError(f"recruits per spawner do not fall as spawners rise (beta is {beta:.3g}), so no curve peaks")
    estimates = _quantities(np.array([alpha]), np.array([beta])).iloc[0]
    rows = []
    for name, values in _quantities(*bootstrap(spawners, log_ratio, Stream.start(seed, replicates))).items():
        low, high = (Estimate.quantile(values.to_numpy(), level) for level in (0.025, 0.975))
        rows.append((name, estimates[name], low.value, high.value, low.mcse, high.mcse))
    return pd.DataFrame(rows, columns=["quantity", "estimate", "low", "high", "low_mcse", "high_mcse"])


def fit_each(stocks: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`fit_ricker` for each stock, under a `stock` column if there are several. One with no curve gets a `note`."""
    if len(stocks) == 1:
        return fit_ricker(next(iter(stocks.values())))
    fits = {}
    for name, broods in stocks.items():
        try:
            fits[name] = fit_ricker(broods)
        except InputError as error:
            fits[name] = pd.DataFrame({"note": [f"not fitted: {error}"]})
    if all("note" in fit for fit in fits.values()):
        raise InputError(f"none of its {len(stocks)} stocks can be fitted; if they are one, give --stock-column none")
    table = pd.concat(fits, names=["stock"]).reset_index("stock")
    return table[sorted(table, key=lambda column: column == "note")]


def _quantities(alpha: Array, beta: Array) -> pd.DataFrame:
    """A replicate whose curve never peaks counts as having unbounded spawners, recruits and yield."""
    points = ricker.reference_points(pd.DataFrame({"alpha": alpha, "beta": np.maximum(beta, 1e-100)}))
    return points.drop(columns="note").where(lambda table: table < 1e50, np.inf).assign(beta=beta)
