"""The impact-rate model (Eqs. 1-8 of O'Farrell and Satterthwaite 2015), for a cohort of size 1."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.hindcast.parameters import Parameters


class Seasons(NamedTuple):
    """Each array is indexed [month from February, year, area, sector]."""

    effort: Array
    legal: Array
    release_mortality: Array


def legal_share(limit: Values, mean: Values, sd: Values, floor: float) -> Array:
    """Table 1: the share of the cohort that is long enough to keep."""
    return np.maximum(ndtr((mean - limit) / sd), floor)


def contacts(abundance: Values, rate_per_effort: Values, effort: Values) -> Values:
    """Eqs. 3 and 4: the fish brought to a boat."""
    return rate_per_effort * effort * abundance


def deaths(contacted: Values, legal: Values, release_mortality: Values, dropoff_mortality: float) -> Array:
    """Eqs. 6-8: harvest, release mortality and drop-off mortality. Their sum is Eq. 5."""
    harvest = contacted * legal
    return np.array([harvest, (contacted - harvest) * release_mortality, contacted * dropoff_mortality])


def survivors(abundance: Values, impacts: Values, natural_mortality: float) -> Values:
    """Eq. 1: next month's abundance."""
    return (abundance - impacts) * (1 - natural_mortality)


def project(seasons: Seasons, rates: Array, p: Parameters) -> tuple[Array, Array]:
    """Follow each year's cohort from February to January, with `rates` indexed [month, area, sector, replicate].

    Returns the deaths by [month, cause, year, area, sector, replicate], and whether they ever had to be capped at
    the fish alive, by [year, replicate].
    """
    alive = np.ones((seasons.effort.shape[1], rates.shape[-1]))
    dead = np.zeros((12, 3, *seasons.effort.shape[1:], rates.shape[-1]))
    capped = np.zeros(alive.shape, bool)
    for month in range(12):
        effort, legal, release = (values[month, ..., None] for values in seasons)
        impacts = np.zeros_like(alive)
        if effort.any():
            dead[month] = deaths(
                contacts(alive[:, None, None], rates[month], effort), legal, release, p.dropoff_mortality
            )
            impacts = dead[month].sum(axis=(0, 2, 3))
        if (too_many := impacts > alive).any():
            dead[month] *= np.divide(alive, impacts, out=np.ones_like(alive), where=too_many)[:, None, None]
            capped |= too_many
        alive = np.asarray(survivors(alive, np.minimum(impacts, alive), p.natural_mortality))
    return dead, capped


def impact_rates(dead: Array) -> Array:
    """Eq. 2, by [year, sector, replicate]. The cohort began at 1, so there is nothing to divide by."""
    return dead.sum(axis=(0, 1, 3))
