"""The Weibull distribution, by its mean and CV. For a small mean and a CV near 1 it is all but the papers' beta.

The fit shares these functions, and gives them JAX's copies of NumPy (`xp`) and of SciPy's `special`.
"""

from typing import Any

import numpy as np
import scipy.special

# The CV fixes the shape k, but by no formula. So we tabulate the CV for each value of 1 / k.
_POWERS = np.linspace(1e-3, 3, 1000) ** 2
_LOG_GAMMAS = scipy.special.gammaln(1 + _POWERS)
_CVS = np.sqrt(np.expm1(scipy.special.gammaln(1 + 2 * _POWERS) - 2 * _LOG_GAMMAS))
LEAST_HAZARD, MOST_HAZARD = 1e-200, 600  # beyond these, a chance is too small to hold


def shape_and_scale(mean: Any, cv: Any, xp: Any = np) -> tuple[Any, Any]:
    """The k and the λ that give this mean and CV."""
    shape = 1 / xp.interp(cv, _CVS, _POWERS)
    return shape, xp.maximum(mean, 1e-300) * xp.exp(-xp.interp(cv, _CVS, _LOG_GAMMAS))


def hazard(value: Any, mean: Any, cv: Any, xp: Any = np) -> Any:
    """(value / λ) ** k. The chance of a greater value is exp(-hazard)."""
    shape, scale = shape_and_scale(mean, cv, xp)
    log_hazard = shape * xp.log(xp.maximum(value, 1e-300) / scale)
    return xp.exp(xp.clip(log_hazard, np.log(LEAST_HAZARD), np.log(MOST_HAZARD)))


def normal_score(hazard: Any, xp: Any = np, special: Any = scipy.special) -> Any:
    """The standard normal value that stands at the same percentile."""
    below, above = -xp.expm1(-hazard), xp.exp(-hazard)
    return xp.where(below < above, 1, -1) * special.ndtri(xp.minimum(below, above))  # the smaller is the more exact


def value_at(score: Any, mean: Any, cv: Any) -> Any:
    """From a normal score back to the value."""
    shape, scale = shape_and_scale(mean, cv)
    return scale * (-scipy.special.log_ndtr(-score)) ** (1 / shape)
