"""Control rules: from what a manager knows to the cap on the age-3 impact rate."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.engine.schema import Frozen, Name, Number, Share, Whole
from srwc_lib.errors import InputError, unknown
from srwc_lib.winter_chinook.model.ceiling import CEILING, RISING, Ceiling
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.knowledge import Knowledge


class Rule(Frozen):
    """A rule given by break points: linear between them, flat beyond them, and a step where an x is repeated.

    Parameters
    ----------
    name : str
        Its label in tables and figures.
    input : {"spawners", "forecast", "lower"}, optional
        The geometric mean of the last `window` estimates of spawners, the forecast, or the lower of the two.
    points : list of (fish, cap)
        In order of abundance. A cap is an age-3 impact rate from 0 to 1, such as 0.2 for 20%.
    max_realized : float or "none", optional
        The ceiling on the realised rate. By default it is 0.35 up to a cap of 0.2, and 1.75 times the cap above that.
    window : int, optional
        The years in the mean of spawners. By default, the parameter of that name.
    max_change : float, optional
        The most that the cap moves towards the curve in one season: 0.05 lets 0.2 fall to 0.15.

    Examples
    --------
    >>> gentle = Rule(name="gentle", input="forecast", points=[(0, 0), (4000, 0.2)], max_change=0.05)
    >>> results = run(define("winter_chinook", base="ofarrell2017", rules=[gentle], trials=200))
    """

    name: Name
    input: Literal["spawners", "forecast", "lower"] = "spawners"
    points: tuple[tuple[Annotated[Number, Field(ge=0)], Share], ...] = Field(min_length=1, max_length=1000)
    max_realized: Ceiling = RISING
    window: Annotated[Whole, Field(ge=1, le=50)] | None = None
    max_change: Annotated[Share, Field(gt=0)] | None = None

    @model_serializer(mode="wrap")
    def _without_unstated_options(self, as_data: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """So that a rule is stored just as earlier releases stored it."""
        return {key: value for key, value in as_data(self).items() if value or key not in ("window", "max_change")}

    @model_validator(mode="after")
    def _window_has_an_effect(self) -> Self:
        if self.window and self.input == "forecast":
            raise InputError("window: a rule on the forecast sees no past runs; remove it, or change the input")
        return self

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        abundances = [x for x, _ in self.points]
        for before, after in pairwise(abundances):
            if after < before:
                raise InputError(f"points: {after:g} comes after {before:g}; expected abundance to rise")
            if abundances.count(after) > 2:
                raise InputError(f"points: {after:g} appears more than twice; a step needs just two points")
        return self

    def __call__(self, abundance: Values) -> Any:
        """Eq. 24: the cap at this abundance. On a step, the later point applies."""
        abundances, caps = zip(*self.points, strict=True)
        return np.interp(abundance, abundances, caps)

    def uses(self, information: str) -> bool:
        """Whether "spawners", "forecast" or "last_cap" can change the cap."""
        if information == "last_cap":
            return self.max_change is not None
        if information not in ("spawners", "forecast"):
            return False
        return self.input in (information, "lower") and len({cap for _, cap in self.points}) > 1

    def decide(self, known: Knowledge) -> Array:
        wanted = self(self._abundance(known))
        if self.max_change is None:
            return wanted
        lowest, highest = known.last_cap - self.max_change, known.last_cap + self.max_change
        return np.clip(wanted, lowest, highest).round(12)  # so that 0.15 - 0.05 is not below 0.1

    def _abundance(self, known: Knowledge) -> Array:
        if not self.uses("forecast"):
            return known.spawners
        return np.minimum(known.forecast, known.spawners) if self.input == "lower" else known.forecast


# A population of 2,500 is three years of LOW spawners; a 20% impact rate brings HIGH spawners down to LOW.
LOW, HIGH = 2500 / 3, 2500 / 3 / 0.8

RULES = {
    rule.name: rule
    for rule in [
        Rule(name="0", points=((0, 0),), max_realized=None),
        Rule(name="1", points=((0, 0.25),), max_realized=None),
        Rule(name="2", points=((0, 0.2),), max_realized=CEILING),
        Rule(name="3", points=((LOW, 0.1), (HIGH, 0.2)), max_realized=CEILING),
        Rule(name="4", points=((0, 0), (HIGH, 0.2)), max_realized=CEILING),
        Rule(name="5", points=((LOW, 0), (HIGH, 0.2)), max_realized=CEILING),
        Rule(name="SWR", points=((500, 0), (500, 0.1), (4000, 0.2)), max_realized=CEILING),
        Rule(name="2018", input="forecast", points=((0, 0), (500, 0.1), (3000, 0.2)), max_realized=CEILING),
    ]
}


def as_rule(entry: Any) -> Rule | FunctionRule:
    """The rule that an entry under `rules:` names, describes or computes."""
    if callable(entry) and not isinstance(entry, Rule | FunctionRule):
        entry = {"name": getattr(entry, "__name__", "function"), "function": entry}
    if isinstance(entry, Mapping):
        entry = (FunctionRule if "function" in entry else Rule).parse(entry)
    if isinstance(entry, Rule | FunctionRule):
        if RULES.get(entry.name, entry) != entry:
            raise InputError(f"name: '{entry.name}' belongs to a published rule; choose another")
        return entry
    name = str(entry).strip().upper()
    if name not in RULES:
        raise unknown("rule", entry, RULES)
    return RULES[name]
