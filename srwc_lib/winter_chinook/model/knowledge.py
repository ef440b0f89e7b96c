"""What a manager knows before a season. It is all that a rule may see."""

from dataclasses import dataclass

import numpy as np

from srwc_lib.chance.arrays import Array
from srwc_lib.equations import equation


@equation
def geometric_mean(estimates: Array) -> Array:
    """Eq. 25, over the first axis. Rounding keeps three counts of 500 from averaging 499.99..."""
    with np.errstate(divide="ignore"):  # an estimate of zero makes the mean zero
        mean_log = np.log(estimates).mean(axis=0)
        return np.round(np.exp(mean_log), 6)


@dataclass(frozen=True)
class Knowledge:
    """The last axis of each array is the trial."""

    year: int
    estimates: Array  # of spawners in each earlier year; year 1's stands in for any that the window lacks
    caps: Array  # of each earlier season
    forecast: Array
    window: int
    first_cap: float  # in force before year 1
    last_degree_days: Array | None = None  # of the summer before the season, if the model has temperatures
    first_year: int = 1  # of the simulation. Under a fitted start, this and `year` are calendar years

    @property
    def calendar_year(self) -> int:
        return self.year

    @property
    def year_number(self) -> int:
        return self.year - self.first_year + 1

    @property
    def spawners(self) -> Array:
        """The geometric mean of the last `window` estimates."""
        return geometric_mean(self.estimates[-self.window :])

    @property
    def last_cap(self) -> Array:
        return self.caps[-1] if len(self.caps) else np.full(len(self.forecast), self.first_cap)
