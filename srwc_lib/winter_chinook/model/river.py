"""Life in the river: broodstock, fry and the spawner count (Eqs. 12-19 and 26 of Winship et al. 2012)."""

import numpy as np

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.distributions import lognormal
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import equation
from srwc_lib.errors import InputError
from srwc_lib.winter_chinook.model.ocean import HATCHERY, NATURAL
from srwc_lib.winter_chinook.model.temperature import resampled

MAX_FISH = 1e15  # beyond this, floating point no longer holds whole fish


def whole(fish: Values) -> Array:
    """Round to whole fish."""
    if np.max(fish) > MAX_FISH:
        raise InputError(f"the stock grew past {MAX_FISH:.0e} fish; raise density_dependence or run fewer years")
    return np.rint(fish).astype(np.int64)


@equation
def eligible_broodstock(returns: Array, origin: str) -> Array:
    """Ours: the males and the females from which the hatchery may take its broodstock."""
    if origin == "any":
        return returns[NATURAL] + returns[HATCHERY]
    return returns[NATURAL]


@equation
def yearly_broodstock_target(target: Values | tuple[int, ...], rng: Stream) -> Values:
    """Ours: the fish of each sex that the hatchery wants this year. From a list, each trial draws one."""
    if isinstance(target, tuple):
        return resampled(target, rng)
    return target


@equation
def broodstock(natural_returns: Array, target: Values, max_share: Values) -> Array:
    """Eq. 13: the fish of each sex that the hatchery takes. The scarcer sex sets the limit."""
    scarcer_sex = natural_returns.min(axis=0)
    return whole(np.minimum(target, max_share * scarcer_sex))


@equation
def broodstock_by_age(returns: Array, taken: Array, rng: Stream) -> Array:
    """Eq. 14: the ages of one sex's broodstock, picked one fish at a time without replacement."""
    left = returns.copy()
    ages = np.arange(len(returns))[:, np.newaxis]
    for fish in range(taken.max()):
        # Line up the fish that are left, youngest first, and pick a place in the line at random.
        place = rng.at(fish).uniform() * left.sum(axis=0)
        end_of_each_age = left.cumsum(axis=0)
        age_picked = (end_of_each_age <= place).sum(axis=0)
        still_collecting = fish < taken  # some trials take fewer fish than others
        left -= np.where(still_collecting & (ages == age_picked), 1, 0)
    return returns - left


@equation
def river_spawners(returns: Array, taken: Array) -> Array:
    """Eqs. 12 and 17: the males and the females left to spawn in the river, of all ages and origins."""
    return returns[NATURAL] - taken + returns[HATCHERY]


@equation
def fry_per_female(females: Values, eggs: Values, max_survival: Values, density_dependence: Values) -> Values:
    """Eq. 16 (Eq. 15 of O'Farrell 2017): the Beverton-Holt curve.

    >>> river.fry_per_female(females=0, eggs=5000, max_survival=0.3, density_dependence=1e-8)
    1500.0
    """
    return max_survival * eggs / (1 + density_dependence * eggs * females)


@equation
def share_of_fry_left(females: Values, fry_loss: Values, depensation_females: Values) -> Values:
    """Eq. F11, ours: what a further loss and depensation leave of the curve's fry. In the papers it is 1."""
    is_scarce = females < depensation_females
    threshold = np.where(is_scarce, depensation_females, 1)  # so that a threshold of 0 divides nothing
    depensation = np.where(is_scarce, females / threshold, 1)
    return (1 - fry_loss) * depensation


@equation
def natural_fry(females: Array, per_female: Values, cv: Values, rng: Stream) -> Array:
    """Eq. 15 (Eq. 17 of O'Farrell 2017): next year's fry, scattered about the curve."""
    return whole(lognormal(per_female * females, cv, rng))


@equation
def hatchery_presmolts(taken: Values, per_female: Values) -> Array:
    """Eq. 19: next year's hatchery release."""
    return whole(per_female * taken)


@equation
def estimated_spawners(in_river: Array, taken: Array, cv: Values, rng: Stream) -> Array:
    """Eq. 26: the carcass survey's estimate, plus the broodstock, which is counted exactly."""
    survey = whole(lognormal(in_river, cv, rng))
    return survey + 2 * taken
