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
LAST_SUMMER = "last_degree_days"  # an optional column, which only `heat_carryover` needs
NATURAL_RUNS = ["natural_run_before_last", "last_natural_run"]  # optional too, for the natural-origin risk
Counts = tuple[Annotated[Number, Field(ge=0)], ...]


class FittedStart(Frozen):
    """The stock on 1 March of `year`, and what went before.

    `state` has the columns of STATE, and a row for each row of the posterior. `counts` are the observed runs, and
    `caps` those of the seasons, both ending with the year before. So do `natural_counts`, the natural-origin fish in
    the last two or more of those runs. Without them, each row's own NATURAL_RUNS are used. In `uncounted_years`
    nobody counted the run, and `counts` has the fit's estimate.

    `next_caps` are those already set for `year` and the seasons after it, and they hold under every rule.
    `next_forecasts` are the forecasts on record for those seasons, and every rule sees them in every trial. In both,
    None marks a season that has none.

    The column `last_survival` leaves out any `heat_carryover`. The column LAST_SUMMER has the degree days that the
    state's `fry` met as eggs; without it they are drawn like any other summer's.
    """

    year: Whole = Field(ge=1000, le=3000)
    state: Posterior
    counts: Counts = Field(min_length=2)
    natural_counts: Counts = ()
    caps: tuple[Share, ...] = ()
    next_caps: tuple[Share | None, ...] = ()
    next_forecasts: tuple[Annotated[Number, Field(ge=0)] | None, ...] = ()
    uncounted_years: tuple[Whole, ...] = ()

    @model_validator(mode="after")
    def _whole(self) -> Self:
        columns = dict(self.state)
        if lacking := [name for name in STATE if name not in columns]:
            raise InputError(f"state: has no column '{lacking[0]}'; expected the start.csv that 'srwc fit' writes")
        if len(set(map(len, columns.values()))) > 1 or min(map(min, columns.values())) < 0:
            raise InputError("state: expected columns of equal length, with values of 0 or more")
        return self

    @model_validator(mode="after")
    def _part_of_the_runs(self) -> Self:
        given, most = len(self.natural_counts), len(self.counts)
        if given == 1 or given > most:
            raise InputError(f"natural_counts: got {given} of them; expected at least 2, and no more than the counts")
        for natural, run in zip(reversed(self.natural_counts), reversed(self.counts), strict=False):
            if natural > run:
                raise InputError(f"natural_counts: got {natural:g}; expected at most that year's whole run, {run:g}")
        return self
