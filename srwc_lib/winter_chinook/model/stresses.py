"""Ways in which the future could differ from the model. All are ours, and at its default none changes a trial."""

import numpy as np

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import equation

LEFT_BY_A_FAILURE = 0.1


@equation
def biased_forecast(forecast: Array, forecast_bias: Values) -> Array:
    """Eq. S1: the forecast that the manager is given."""
    return forecast_bias * forecast


@equation(at_most=1)
def aim_of_the_fleet(cap: Array, usable_cap: Values | None, outside_closures: Values, rng: Stream) -> Array:
    """Eq. S2: the fleet aims at as much of the cap as it can use, unless the season is closed for another stock."""
    aim = cap if usable_cap is None else np.minimum(cap, usable_cap)
    if not np.any(outside_closures):
        return aim
    is_closed = rng.uniform() < outside_closures
    return np.where(is_closed, 0, aim)


@equation(at_most=1)
def biased_impact(realised: Array, impact_bias: Values) -> Array:
    """Eq. S3: the season's rate, for a fleet that kills more or fewer fish than it aims to."""
    return np.minimum(impact_bias * realised, 1)


@equation(at_most=1)
def stressed_survival(survival: Array, multiplier: Values, brood_failures: Values, rng: Stream) -> Array:
    """Eq. S4: this year's survival from fry to age 2, in a poorer ocean where a brood can fail."""
    survival = np.minimum(multiplier * survival, 1)
    if not np.any(brood_failures):
        return survival
    has_failed = rng.uniform() < brood_failures
    return np.where(has_failed, LEFT_BY_A_FAILURE * survival, survival)


@equation
def warmed_summer(drawn: Array, warming: Values, years_since_first: int) -> Array:
    """Eq. S5: a summer's degree days, in a river that grows steadily warmer."""
    return drawn + warming * years_since_first
