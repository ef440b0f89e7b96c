"""Beta and lognormal draws specified by a mean and a coefficient of variation (CV)."""

from typing import Any

import numpy as np
from scipy import special

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import equation
from srwc_lib.errors import InputError

REDRAWS = 4  # rounds of redrawing before the stragglers are drawn by inversion


@equation
def beta_shapes(mean: Values, cv: Values) -> tuple[Values, Values]:
    """The beta distribution with this mean and CV (Eqs. 9, 10, 22 and 23 of Winship et al. 2012)."""
    alpha = (1 - mean * (1 + cv**2)) / cv**2
    beta = (1 / mean - 2 + mean + (mean - 1) * cv**2) / cv**2
    return alpha, beta


def check_beta(mean: Values, cv: Values, name: str) -> None:
    """Refuse a CV that no beta distribution with this mean can have."""
    impossible = np.logical_and(cv > 0, mean * (1 + cv**2) >= 1)
    if impossible.any():
        mean, cv = (values[impossible][0] for values in np.broadcast_arrays(mean, cv))
        raise InputError(
            f"{name}: got {cv:g}; a beta distribution with mean {mean:g} needs a CV below {np.sqrt(1 / mean - 1):.4g}"
        )


def varying_shapes(mean: Values, cv: Values) -> tuple[Array, Values, Values]:
    """Where a rate varies at all, and its beta shapes there (harmless stand-ins elsewhere)."""
    varies = np.logical_and(mean > 1e-12, cv > 1e-6)
    if not varies.all():
        mean, cv = np.where(varies, mean, 0.5), np.where(varies, cv, 0.3)
    return varies, *beta_shapes(mean, cv)


def beta_rate(mean: Values, cv: Values, rng: Stream, *rows: int) -> Array:
    """A beta-distributed rate. A mean or a CV of 0 gives the mean itself."""
    varies, alpha, beta = varying_shapes(mean, cv)
    return np.where(varies, rng.beta(alpha, beta, *rows), mean)


def truncated_beta_rate(mean: Values, cv: Values, ceiling: Values, rng: Stream) -> Array:
    """A beta-distributed rate, drawn again wherever it exceeds `ceiling`."""
    rate = beta_rate(mean, cv, rng)
    over = np.flatnonzero(rate > ceiling)
    for attempt in range(REDRAWS + 1):
        if not len(over):
            break
        means, cvs, ceilings = (
            value[over] if isinstance(value, np.ndarray) else value for value in (mean, cv, ceiling)
        )
        again = rng.at(attempt).only(over)
        rate[over] = beta_rate(means, cvs, again) if attempt < REDRAWS else _beta_below(means, cvs, ceilings, again)
        over = over[rate[over] > ceilings]
    return rate


def _beta_below(mean: Values, cv: Values, ceiling: Values, rng: Stream) -> Array:
    """The distribution that endless redrawing would give, in one step."""
    varies, alpha, beta = varying_shapes(mean, cv)
    allowed = special.betainc(alpha, beta, ceiling)
    rate = special.betaincinv(alpha, beta, rng.uniform() * allowed)
    return np.where(varies & (allowed > 1e-280), np.minimum(rate, ceiling), ceiling)


@equation
def log_variance(cv: Values, *, xp: Any = np) -> Values:
    """The log-scale variance of a lognormal with this CV (Eq. 18 of Winship et al. 2012)."""
    return xp.log(1 + cv**2)


@equation
def lognormal(mean: Values, cv: Values, rng: Stream, *rows: int) -> Array:
    """A lognormal draw whose arithmetic mean is `mean`. A mean of 0 gives 0."""
    variance = log_variance(cv)
    return mean * np.exp(np.sqrt(variance) * rng.normal(*rows) - 0.5 * variance)
