"""River temperature in the model (Eq. 16 of O'Farrell 2017), and the ways to say how it varies."""

from collections.abc import Iterator
from itertools import count
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.draws import Stream
from srwc_lib.engine.schema import Frozen, Number, Whole
from srwc_lib.equations import equation
from srwc_lib.errors import InputError

# Our own calculation from CDEC's daily means above Clear Creek, 1 May to 31 October, for 2010 to 2021.
RECENT = (3.0, 2.0, 1.0, 61.0, 340.0, 313.0, 14.0, 1.0, 13.0, 3.0, 40.0, 366.0)
RECENT_YEARS = range(2010, 2022)
ORDINARY, HOT = tuple(x for x in RECENT if x < 100), tuple(x for x in RECENT if x >= 100)


def _as_list(value: Any) -> Any:
    return (value,) if isinstance(value, int | float | str) else value


DegreeDays = Annotated[
    tuple[Annotated[Number, Field(ge=0, le=10_000)], ...], BeforeValidator(_as_list), Field(min_length=1)
]


class Droughts(Frozen):
    """Droughts of `length` years that begin `frequency` times a year on average, at random.

    Each year's degree days are drawn from `severity` in a drought and from `normal` otherwise.
    """

    frequency: Number = Field(ge=0, le=1)
    length: Whole = Field(ge=1, le=100)
    severity: DegreeDays = HOT
    normal: DegreeDays = ORDINARY

    @model_validator(mode="after")
    def _room(self) -> Self:
        if self.share > 1:
            raise InputError(f"frequency: got {self.frequency:g}; expected at most 1/length, {1 / self.length:.3g}")
        return self

    @property
    def share(self) -> float:
        """The long-run share of years in drought."""
        return self.frequency * self.length


@equation(at_most=1)
def max_survival(degree_days: Values, intercept: Values, slope: Values, *, xp: Any = np) -> Values:
    """Eq. 16: egg-to-fry survival without density dependence."""
    logit = intercept + slope * degree_days
    return 1 / (1 + xp.exp(-logit))


def mean_max_survival(climate: tuple[float, ...] | Droughts, intercept: Values, slope: Values) -> Values:
    """Eq. 16 averaged over the years."""
    if isinstance(climate, Droughts):
        hot, normal = (mean_max_survival(years, intercept, slope) for years in (climate.severity, climate.normal))
        return climate.share * hot + (1 - climate.share) * normal
    return sum(max_survival(x, intercept, slope) for x in climate) / len(climate)


def resampled(years: tuple[float, ...], rng: Stream) -> Array:
    """One of the listed years for each trial."""
    return np.array(years)[(rng.uniform() * len(years)).astype(int)]


@equation
def drought_years(droughts: Droughts, rng: Stream) -> Iterator[Array]:
    """Year after year, which trials are in drought. Year 1 is as likely to be dry as any other."""
    # A drought can begin only after an ordinary year, or after the last year of another drought.
    share_of_years_open = 1 - droughts.share + droughts.frequency
    chance_of_onset = droughts.frequency / share_of_years_open

    years_left = _drought_years_left_at_start(droughts, rng)
    for year in count(2):
        yield years_left > 0
        continues = years_left > 1
        begins = rng.at(year).uniform() < chance_of_onset
        length_of_new_drought = np.where(begins, droughts.length, 0)
        years_left = np.where(continues, years_left - 1, length_of_new_drought)


def _drought_years_left_at_start(droughts: Droughts, rng: Stream) -> Array:
    """A trial may start partway through a drought. Each of 1 to `length` years is left with chance `frequency`."""
    draw = rng.uniform()
    if droughts.frequency == 0:
        return np.zeros_like(draw)
    in_drought = draw < droughts.share
    years_left = 1 + draw // droughts.frequency
    return np.where(in_drought, years_left, 0)


def yearly_degree_days(climate: tuple[float, ...] | Droughts, rng: Stream) -> Iterator[Array]:
    """Year after year, each trial's degree days."""
    if not isinstance(climate, Droughts):
        return (resampled(climate, rng.at(year)) for year in count(1))
    return (
        np.where(dry, resampled(climate.severity, rng.at(year)), resampled(climate.normal, rng.at(year)))
        for year, dry in enumerate(drought_years(climate, rng.at("droughts")), 1)
    )
