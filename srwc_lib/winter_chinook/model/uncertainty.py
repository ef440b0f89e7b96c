"""Parameters that differ from trial to trial: drawn from distributions, or from the rows of a posterior sample."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, WrapValidator, model_validator

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.distributions import beta_rate, check_beta, lognormal
from srwc_lib.chance.draws import Stream
from srwc_lib.engine.schema import Frozen, Number
from srwc_lib.errors import InputError


class Spread(Frozen):
    """`lognormal` and `beta` take a `cv` about the parameter's own value. `uniform` takes `low` and `high`."""

    parameter: str
    distribution: Literal["lognormal", "beta", "uniform"]
    cv: Number | None = Field(None, ge=0, le=10)
    low: Number | None = None
    high: Number | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = {"low", "high"} if self.distribution == "uniform" else {"cv"}
        if {name for name in ("cv", "low", "high") if getattr(self, name) is not None} != needed:
            raise InputError(
                f"{self.parameter}: {self.distribution} takes just {' and '.join(sorted(needed, reverse=True))}"
            )
        if (self.low or 0) > (self.high or 0):
            raise InputError(f"{self.parameter}: low is above high")
        return self

    def draw(self, mean: float, rng: Stream) -> Array:
        if self.low is not None and self.high is not None:
            return self.low + (self.high - self.low) * rng.uniform()
        if self.distribution == "lognormal":
            return lognormal(mean, self.cv or 0, rng)
        if not 0 <= mean <= 1:
            raise InputError(f"{self.parameter}: is {mean:g}; a beta distribution suits only a share")
        check_beta(mean, self.cv or 0, self.parameter)
        return beta_rate(mean, self.cv or 0, rng)


def _listed(value: Any) -> Any:
    """Files give a mapping from each parameter to its distribution."""
    if not isinstance(value, Mapping):
        return value
    return [{"parameter": name, **spread} if isinstance(spread, Mapping) else spread for name, spread in value.items()]


def _paired(value: Any) -> Any:
    if not hasattr(value, "items"):
        return value
    if any(np.ndim(column) != 1 for _, column in value.items()):
        raise InputError("expected the name of a file, or a list of draws for each parameter")
    return [(name, list(column)) for name, column in value.items()]


class _Checked(tuple[Any, ...]):
    """Columns of draws that have passed. Checking them again for each copy of the parameters would take longer than
    a small simulation."""

    def __hash__(self) -> int:
        """Of each column's first draw alone, for the same reason."""
        return hash(tuple(column[0] for _, column in self))


def _checked_once(value: Any, check: Callable[[Any], Any]) -> Any:
    return value if isinstance(value, _Checked) else _Checked(check(_paired(value)))


Spreads = Annotated[tuple[Spread, ...], BeforeValidator(_listed)]
Posterior = Annotated[
    tuple[tuple[str, Annotated[tuple[Number, ...], Field(min_length=1)]], ...], WrapValidator(_checked_once)
]


def drawn_rows(rows: int, rng: Stream) -> Array:
    """Each trial's row of the posterior, and so of the fitted state."""
    return (rng.at("posterior").uniform() * rows).astype(int)


def drawn_values(p: Any, rng: Stream) -> dict[str, Array]:
    """Each uncertain parameter's value in each trial. A trial takes one whole row of the posterior."""
    values = {
        spread.parameter: spread.draw(getattr(p, spread.parameter), rng.at(spread.parameter))
        for spread in p.uncertainty
    }
    if p.posterior:
        rows = drawn_rows(len(p.posterior[0][1]), rng)
        values |= {name: np.array(column)[rows] for name, column in p.posterior}
    return values
