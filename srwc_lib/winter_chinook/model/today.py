"""A start from the fish that a fit says are alive, in place of the papers' stable age structure."""

from itertools import product
from typing import Annotated, Self

from pydantic import Field, model_validator

from srwc_lib.engine.schema import Frozen, Number, Share, Whole
from srwc_lib.errors import InputError
from srwc_lib.winter_chinook.model.uncertainty import Posterior

_KINDS = list(product(("natural", "hatchery"), ("male", "female")))
JUVENILES, LAST_JUVENILES = ["fry", "presmolts"], ["last_fry", "last_presmolts"]
AT_SEA = [f"sea{age}_{origin}_{sex}" for age in (3, 4) for origin, sex in _KINDS]
SPAWNERS = [f"spawners{age}_{origin}_{sex}" for age in (2, 3, 4) for origin, sex in _KINDS]
STATE = [*JUVENILES, *AT_SEA, *SPAWNERS, *LAST_JUVENILES, "last_survival"]


class Today(Frozen):
    """The stock on 1 March of `year`, and what went before.

    `state` has the columns of STATE, and a row for each row of the posterior. `counts` are the observed runs, and
    `caps` those of the seasons, both ending with the year before.
    """

    year: Whole = Field(ge=1000, le=3000)
    state: Posterior
    counts: tuple[Annotated[Number, Field(ge=0)], ...] = Field(min_length=2)
    caps: tuple[Share, ...] = ()

    @model_validator(mode="after")
    def _whole(self) -> Self:
        columns = dict(self.state)
        for name in (name for name in STATE if name not in columns):
            raise InputError(f"state: has no column '{name}'; expected the start.csv that 'srwc fit' writes")
        if len(set(map(len, columns.values()))) > 1 or min(map(min, columns.values())) < 0:
            raise InputError("state: expected columns of equal length, with values of 0 or more")
        return self
