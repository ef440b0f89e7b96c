"""The keys of a briefing's file, and the rules and models that they name."""

import datetime
from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import Any, Literal, Self, TypeVar

from pydantic import Field, model_validator

from srwc_lib.engine.results import Results
from srwc_lib.engine.schema import Codes, Frozen, Name, Rules, Whole
from srwc_lib.errors import InputError, located, unknown
from srwc_lib.reading.own_functions import with_its_function
from srwc_lib.winter_chinook.briefing.candidates import Candidates
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.rules import RULES, Rule, as_rule
from srwc_lib.winter_chinook.observations.life_cycle import ASSUMED, REFITTED

AnyRule = Rule | FunctionRule
BASE_CASE = "Base case"
BASE_FIT, HEAT_FIT, EARLIER_FIT = "the record", "the record, with heat carry-over", "the record without its last run"
MOST_RULES, MOST_CASES, MOST_TRIALS = 20, 400, 200_000
RECENT_SUMMERS = 15
DROUGHTS = {"frequency": 1 / 8, "length": 3}
PAGE_NAMES = {"0": "No fishing", "1": "Constant 0.25", "2": "Constant 0.2", "SWR": "SWR rule", "2018": "2018 rule"}
# These come from the fit, or say what "at risk" means on every page.
FIXED_BY_THE_BRIEFING = (
    "start",
    "posterior",
    "fitted_with",
    "first_scored_year",
    "moderate_risk_population",
    "high_risk_population",
)


class Settings(Frozen):
    """The keys of a briefing's file. `docs/briefing.md` explains each."""

    title: str = Field(min_length=1, max_length=200)
    author: str | None = Field(None, max_length=300)
    date: datetime.date | str | None = None
    agenda_item: str | None = Field(None, max_length=80)
    logo: str | None = None
    remarks: str | None = None
    previous: str | None = None
    record: str = "public"
    updates: str | None = None
    columns: Any = None
    missing: Codes = ()
    in_force: Any = "2018"
    rules: Rules | None = None
    models: Any = "standard"
    objectives: Any = None
    candidates: Candidates | None = None
    stresses: Any = None
    trials: Whole = Field(10_000, ge=1, le=MOST_TRIALS)
    seed: Whole = Field(1, ge=0, lt=2**63)

    @model_validator(mode="after")
    def _candidates_can_be_judged(self) -> Self:
        if self.candidates and not self.objectives:
            raise InputError("candidates: there are no objectives by which to judge them; add the key objectives")
        return self

    @property
    def date_in_words(self) -> str:
        """A date given as text stays as it was typed. Without one, it is today's."""
        day = self.date or datetime.date.today()
        return day if isinstance(day, str) else f"{day:%B} {day.day}, {day.year}"


class Stress(Frozen):
    """A change to the base case from now on. It is never fitted."""

    name: Name
    parameters: dict[str, Any] = {}
    equations: dict[str, Any] = {}

    @model_validator(mode="before")
    @classmethod
    def _parameters_are_in_their_place(cls, given: Any) -> Any:
        keys = given.keys() if isinstance(given, dict) else set()
        if misplaced := sorted(keys & (Parameters.model_fields.keys() - cls.model_fields.keys())):
            raise InputError(f"{misplaced[0]} belongs under parameters, as in parameters: {{{misplaced[0]}: ...}}")
        return given


class Model(Stress):
    """Another account of the stock. It is fitted anew if it changes what the fit assumed."""

    heat_carryover: bool = False
    survival: Literal["weibull", "lognormal"] = "weibull"
    priors: dict[str, Any] = {}
    summers: Literal["all", "recent", "droughts"] = "all"

    @property
    def fit_name(self) -> str:
        """Models that leave the fit's assumptions alone share the base case's fit, or that with heat carry-over."""
        if self.survival != "weibull" or self.priors or self.equations.keys() & REFITTED:
            return f"the model '{self.name}'"
        return HEAT_FIT if self.heat_carryover else BASE_FIT

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        if assumed := sorted(self.equations.keys() & ASSUMED):
            raise InputError(
                f"equations: the fit has its own form of {assumed[0]}, and cannot be made with yours. It can be with "
                f"{' or '.join(REFITTED)}"
            )
        return self


def _standard_models() -> dict[str, Model]:
    heat = {"": False, "heat carry-over": True}
    thiamine = {"": {}, "thiamine": {"fry_loss": 1 / 3}}
    climate: dict[str, Any] = {"": "all", "recent summers": "recent", "droughts": "droughts"}
    models = {}
    for answers in product(heat, thiamine, climate):
        name = ", ".join(filter(None, answers)).capitalize() or BASE_CASE
        fit, loss, summers = heat[answers[0]], thiamine[answers[1]], climate[answers[2]]
        models[name] = Model(name=name, heat_carryover=fit, summers=summers, parameters=loss)
    return models


STANDARD = _standard_models()


STANDARD_STRESSES = [
    Stress(name="Forecasts twice as high", parameters={"forecast_bias": 2}),
    Stress(name="Forecasts half as high", parameters={"forecast_bias": 0.5}),
    Stress(name="The fleet overshoots by a quarter", parameters={"impact_bias": 1.25}),
    Stress(name="The fleet cannot use a cap above 0.2", parameters={"usable_cap": 0.2}),
    Stress(name="Closures for other stocks", parameters={"outside_closures": 4 / 17}),
    Stress(name="Ocean survival falls by 30%", parameters={"survival_multiplier": 0.7}),
    Stress(name="Failed broods", parameters={"brood_failures": 0.04}),
    Stress(name="A warming river", parameters={"warming": 4}),
    Stress(name="Poor counts of spawners", parameters={"spawner_estimate_cv": 0.5}),
]
Kind = TypeVar("Kind", bound=Stress)


def models(entries: Any) -> tuple[Model, ...]:
    """The base case, and then the others in the order given."""
    with located("models"):
        return _listed(entries, Model, {"standard": list(STANDARD.values()), "base": []}, STANDARD[BASE_CASE])


def stresses(entries: Any) -> tuple[Stress, ...]:
    """In the order given."""
    with located("stresses"):
        _, *listed = _listed(entries or [], Stress, {"standard": STANDARD_STRESSES}, Stress(name=BASE_CASE))
        for stress in listed:
            if not stress.parameters and not stress.equations:
                raise InputError(f"{stress.name}: changes nothing; give it parameters or equations")
    return tuple(listed)


def _listed(entries: Any, kind: type[Kind], groups: dict[str, list[Kind]], first: Kind) -> tuple[Kind, ...]:
    """An entry describes one, or names a group or one of the standard ones."""
    by_name = groups | {each.name.casefold(): [each] for each in groups["standard"]}
    found = {first.name.casefold(): first}
    for number, entry in enumerate(entries if isinstance(entries, list) else [entries], 1):
        with located(f"item {number}"):
            if not isinstance(entry, dict) and str(entry).casefold() not in by_name:
                error = unknown(kind.__name__.lower(), entry, groups)
                raise InputError(f"{error} (write your own as {{name: Mine, parameters: {{fry_loss: 0.2}}}})")
            for each in [kind.parse(entry)] if isinstance(entry, dict) else by_name[str(entry).casefold()]:
                if found.setdefault(each.name.casefold(), each) != each:
                    raise InputError(f"the name '{each.name}' is repeated; each {kind.__name__.lower()} needs its own")
                if fixed := sorted(each.parameters.keys() & FIXED_BY_THE_BRIEFING):
                    raise InputError(f"parameters: {fixed[0]} is the same for all of a briefing's models; remove it")
                if "equations" in each.parameters:
                    raise InputError("parameters: equations is a key of its own; put it beside parameters")
    return tuple(found.values())


def rules(in_force: Any, entries: Iterable[Any], folder: Path) -> tuple[AnyRule, ...]:
    """The rule in force, and then the others. It may be one of them, given by its name."""
    listed: list[AnyRule] = []
    for number, entry in enumerate(entries, 1):
        with located(f"rules: item {number}"):
            listed.append(as_rule(with_its_function(entry, folder)))
            _refuse_a_repeated_name(listed)
    with located("in_force"):
        first = next((rule for rule in listed if rule.name == str(in_force)), None)
        first = first or as_rule(with_its_function(in_force, folder))
        others = [rule for rule in listed if rule != first]
        _refuse_a_repeated_name([*others, first])
    return first, *others


def _refuse_a_repeated_name(listed: Sequence[AnyRule]) -> None:
    """Names that differ only in their capitals would be taken for one another, by a reader and by `Results`."""
    *earlier, last = ({rule.name.casefold(), page_name(rule).casefold()} for rule in listed)
    if any(names & last for names in earlier):
        raise InputError(f"the name '{page_name(listed[-1])}' is repeated; each rule needs its own")


def page_name(rule: AnyRule) -> str:
    """A published rule's number means nothing to a reader."""
    return PAGE_NAMES.get(rule.name, f"Rule {rule.name}") if rule.name in RULES else rule.name


def check_size(rule_count: int, model_count: int, kind: str = "models") -> None:
    if rule_count > MOST_RULES:
        raise InputError(f"rules: got {rule_count}, with the one in force; the limit is {MOST_RULES}")
    if rule_count * model_count > MOST_CASES:
        raise InputError(
            f"{rule_count} rules under {model_count} {kind} make {rule_count * model_count} cases; "
            f"the limit is {MOST_CASES}"
        )


def with_page_names(results: Results, listed: Iterable[AnyRule]) -> Results:
    names = {rule.name: page_name(rule) for rule in listed}
    cases = [(labels | {"rule": names[labels["rule"]]}, tables) for labels, tables in results.cases]
    return Results(results.inputs, cases)
