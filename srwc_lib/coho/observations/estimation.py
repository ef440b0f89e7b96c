"""Fitting the model to data (Appendix A and Eqs. 7 and 8 of Rupp et al. 2012)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, stats

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.draws import Stream
from srwc_lib.coho.model.population import CURVES
from srwc_lib.errors import InputError, unknown

WILD_OVER_HATCHERY, EXCESS, POOR_YEARS = 2.41, 2.63, range(1993, 1997)
CANDIDATES = 5000


def wild_survival(hatchery_survival: pd.Series) -> pd.Series:
    """Appendix A: wild survival by return year. The worst hatchery years would imply too many smolts, so are raised."""
    return WILD_OVER_HATCHERY * hatchery_survival * np.where(hatchery_survival.index.isin(POOR_YEARS), EXCESS, 1)


def fit_mortality(mortality: Array, orders: range = range(4)) -> pd.DataFrame:
    """Eq. 2 by exact maximum likelihood, for each order. The best has a `delta_aic` of 0."""
    from statsmodels.tsa.arima.model import ARIMA  # slow to import

    rows = []
    for order in orders:
        fit = ARIMA(np.asarray(mortality), order=(order, 0, 0)).fit()
        rows.append((order, 2 * (order + 1) - 2 * fit.llf, tuple(fit.arparams), fit.params[-1] ** 0.5, fit.params[0]))
    table = pd.DataFrame(rows, columns=["order", "delta_aic", "phi", "sd", "mean"])
    return table.assign(delta_aic=table["delta_aic"] - table["delta_aic"].min())


def alpha_and_beta(model: str, a: Array, b: Array) -> tuple[Array, Array]:
    """Eq. 7, from the fitted a and b back to the curve's parameters."""
    alpha = np.exp(a)
    return alpha, a / b if model == "ricker" else (alpha - 1) * np.exp(b)


@dataclass(frozen=True)
class Recruitment:
    """Parents and their smolts by [year, sub-aggregate]. A parameter vector is a, then a b for each sub-aggregate."""

    model: str
    parents: Array
    smolts: Array

    def residuals(self, theta: Array) -> Array:
        return np.log(self.smolts / CURVES[self.model](self.parents, *alpha_and_beta(self.model, theta[0], theta[1:])))

    def log_likelihood(self, theta: Array) -> float:
        """Less a constant, with the covariance of Eq. 4 at its own best value."""
        with np.errstate(all="ignore"):
            v = self.residuals(theta)
            return np.nan_to_num(-len(v) / 2 * np.linalg.slogdet(v.T @ v / len(v))[1], nan=-1e12)

    def fit(self) -> Array:
        """The parameter vector of greatest likelihood."""
        if self.model not in ("ricker", "beverton_holt"):
            raise unknown("curve to fit", self.model, ["ricker", "beverton_holt"])
        if (
            self.parents.ndim != 2
            or self.parents.shape != self.smolts.shape
            or not (self.parents * self.smolts > 0).all()
        ):
            raise InputError("expected parents and smolts by year and sub-aggregate, all above 0")
        if len(self.parents) < (fewest := self.parents.shape[1] + 4):
            raise InputError(f"got {len(self.parents)} years; expected {fewest} or more")
        typical = np.median(self.parents, axis=0)
        start = np.r_[
            np.log(self.smolts / self.parents).mean() + 0.7,
            0.7 / typical if self.model == "ricker" else np.log(typical),
        ]
        best = optimize.minimize(lambda x: -self.log_likelihood(x * start), np.ones(len(start)), method="BFGS")
        return best.x * start

    def covariance(self, best: Array) -> Array:
        from statsmodels.tools.numdiff import approx_hess

        curvature = approx_hess(np.ones(len(best)), lambda x: -self.log_likelihood(x * best))
        return np.linalg.inv(curvature) * np.outer(best, best)

    def likelihood_ratio(self, theta: Array, best: Array) -> float:
        """Eq. 8."""
        return -2 * (self.log_likelihood(theta) - self.log_likelihood(best))

    def alternatives(self, best: Array, count: int = 9, seed: int = 1) -> Array:
        """Of many draws about the fit, those whose Eq. 8 is nearest a significance level of 0.9."""
        drawn = best + (np.linalg.cholesky(self.covariance(best)) @ Stream.start(seed, CANDIDATES).normal(len(best))).T
        ratios = np.array([self.likelihood_ratio(theta, best) for theta in drawn])
        return drawn[np.argsort(np.abs(ratios - stats.chi2.isf(0.9, len(best))))[:count]]
