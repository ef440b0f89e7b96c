"""The life cycle (Eqs. 1-5 of Rupp et al. 2012).

Arrays are indexed [year, sub-aggregate, trial], less any that do not apply.
"""

import numpy as np

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import equation

BURN_IN = 100


@equation
def adults(smolts: Values, mortality: Values) -> Array:
    """Eq. 1: the fish that survive the ocean, before any fishing."""
    return smolts * np.exp(-mortality)


@equation(signed=True)
def mortality_anomalies(phi: tuple[float, ...], sd: float, years: int, rng: Stream) -> Array:
    """Eq. 2, by [year, trial]. The series starts at zero, and its first BURN_IN years are thrown away."""
    shocks = sd * rng.normal(BURN_IN + years)
    anomalies = np.zeros_like(shocks)
    for t, shock in enumerate(shocks):
        latest_first = reversed(anomalies[:t])
        carried_over = sum(weight * earlier for weight, earlier in zip(phi, latest_first, strict=False))
        anomalies[t] = carried_over + shock
    return anomalies[BURN_IN:]


def stationary_sd(phi: tuple[float, ...], sd: float) -> float:
    """The long-run SD of Eq. 2, from the Yule-Walker equations."""
    system = np.eye(len(phi) + 1)
    for lag in range(len(phi) + 1):
        for back, value in enumerate(phi, 1):
            system[lag, abs(lag - back)] -= value
    return float(sd * np.sqrt(np.linalg.inv(system)[0, 0]))


@equation
def ricker(parents: Values, alpha: Values, beta: Values) -> Values:
    """Eq. 3a, without its residual."""
    return alpha * parents * np.exp(-np.log(alpha) / beta * parents)


@equation
def beverton_holt(parents: Values, alpha: Values, beta: Values) -> Values:
    """Eq. 3b, without its residual."""
    return alpha * parents / (1 + (alpha - 1) / beta * parents)


@equation
def hockey_stick(parents: Values, alpha: Values, beta: Values) -> Values:
    """The third curve that the paper mentions, with alpha and beta keeping their meanings."""
    return np.minimum(alpha * parents, beta)


CURVES = {"ricker": ricker, "beverton_holt": beverton_holt, "hockey_stick": hockey_stick}


@equation(signed=True)
def residuals(sd: tuple[float, ...], correlation: Array, years: int, rng: Stream) -> Array:
    """Eq. 4: normal residuals that are correlated between sub-aggregates, but not between years."""
    independent = rng.normal(years, len(sd))  # standard normal, by [year, sub-aggregate, trial]
    covariance_root = np.array(sd)[:, None] * np.linalg.cholesky(correlation)
    # Multiply the draws of each year (y) and trial (t) by that matrix, which gives them the covariance of Eq. 4.
    return np.einsum("uk,ykt->yut", covariance_root, independent)


@equation(at_most="returning")
def spawners(returning: Values, harvest_rate: Values) -> Values:
    """Eq. 5: the adults that escape the fishery."""
    return (1 - harvest_rate) * returning
