"""A briefing's candidates: a family of rules, each with a floor, a ramp and a top."""

from itertools import product
from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from srwc_lib.engine.schema import Frozen, Share, Whole, none_from_its_word
from srwc_lib.errors import InputError
from srwc_lib.winter_chinook.model.rules import Rule

MOST_CANDIDATES = 200
SIGNALS: dict[str, tuple[str, dict[str, Any]]] = {  # each in a rule's name, and in its keys
    "forecast": ("Forecast", {"input": "forecast"}),
    "last_run": ("Last run", {"input": "spawners", "window": 1}),
    "three_runs": ("Three runs", {"input": "spawners", "window": 3}),
    "lower": ("Lower signal", {"input": "lower", "window": 1}),
}
Fish = Annotated[Whole, Field(ge=0, le=10**7)]
Change = Annotated[Annotated[Share, Field(gt=0)] | None, BeforeValidator(none_from_its_word)]


class Candidates(Frozen):
    """Every combination is a rule. Its cap is the floor up to the ramp's start, and the top from the ramp's end."""

    signal: list[Literal["forecast", "last_run", "three_runs", "lower"]] = Field(min_length=1)
    floor: list[Share] = Field(min_length=1)
    top: list[Share] = Field(min_length=1)
    ramp: list[tuple[Fish, Fish]] = Field(min_length=1)
    max_change: list[Change] = Field([None], min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _one_value_serves_for_a_list(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        lists = {key: value if isinstance(value, list | tuple) else [value] for key, value in given.items()}
        if lists.get("ramp") and not isinstance(lists["ramp"][0], list | tuple):
            lists["ramp"] = [lists["ramp"]]
        return lists

    @model_validator(mode="after")
    def _make_sense(self) -> Self:
        if (count := prod(len(values) for _, values in self)) > MOST_CANDIDATES:
            raise InputError(f"these make {count:,} rules; the limit is {MOST_CANDIDATES}")
        if max(self.floor) > min(self.top):
            raise InputError(f"the floor {max(self.floor):g} is above the top {min(self.top):g}; expected none to be")
        for start, end in self.ramp:
            if start > end:
                raise InputError(f"ramp: got [{start}, {end}]; expected the smaller number of fish first")
        return self

    @property
    def rules(self) -> list[Rule]:
        combinations = product(self.signal, self.floor, self.top, self.ramp, self.max_change)
        return list(dict.fromkeys(_candidate(*settings) for settings in combinations))


def _candidate(signal: str, floor: float, top: float, ramp: tuple[int, int], max_change: float | None) -> Rule:
    (in_words, keys), (start, end) = SIGNALS[signal], ramp
    name = f"{in_words}: {floor:g} at {start:,} to {top:g} at {end:,}"
    name += f", steps of {max_change:g}" if max_change else ""
    return Rule(name=name, points=((start, floor), (end, top)), max_change=max_change, **keys)


def as_a_line(rule: Rule) -> str:
    """The line that puts a rule in a file's list of `rules`."""
    points = ", ".join(f"[{fish:.10g}, {cap:.10g}]" for fish, cap in rule.points)
    keys = {"input": rule.input, "window": rule.window, "points": f"[{points}]", "max_change": rule.max_change}
    stated = ", ".join(f"{key}: {value}" for key, value in keys.items() if value)
    return f'  - {{name: "{rule.name}", {stated}}}'
