"""What a search is asked for, checked: the rules of a family, and the limits that they must meet."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from numbers import Real
from typing import Any, SupportsFloat

from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.schema import Frozen
from srwc_lib.engine.studies import find_study
from srwc_lib.errors import InputError, check_lists, located


def members(
    experiment: Experiment, family: Callable[..., Any], candidates: Mapping[str, Sequence[Any]]
) -> tuple[dict[str, dict[str, Any]], dict[str, Any]]:
    """The settings of each combination of the `candidates`, and the rule that the family gives for it, both by name."""
    check_lists(candidates, "candidates")
    try:
        inspect.signature(family).bind(**candidates)
    except TypeError as error:
        raise InputError(f"candidates: they do not fit the family's arguments: {error}") from None
    combinations = [dict(zip(candidates, values, strict=True)) for values in product(*candidates.values())]
    settings = {_name(number, values): values for number, values in enumerate(combinations, 1)}
    entries = {name: family(**values) for name, values in settings.items()}
    rules = {name: _member(experiment, name, entry) for name, entry in entries.items() if entry is not None}
    if not rules:
        raise InputError("candidates: the family gave no rule for any of them")
    return settings, rules


def checked_limits(limits: Mapping[str, float] | None) -> dict[str, float]:
    for metric, limit in (limits or {}).items():
        if isinstance(limit, bool) or not isinstance(limit, Real) or not math.isfinite(limit):
            raise InputError(f"limits: {metric}: got {limit!r}; expected a number")
        if metric.startswith(("p_", "share_")) and not 0 <= float(limit) < 1:
            raise InputError(f"limits: {metric}: got {limit}; expected a share below 1, such as 0.05 for 5%")
    return dict(limits or {})


def _name(number: int, settings: dict[str, Any]) -> str:
    name = ", ".join(
        f"{key} = {f'{value:.6g}' if isinstance(value, float) else value}" for key, value in settings.items()
    )
    return name if 0 < len(name) <= 80 else f"candidate {number}"


def _member(experiment: Experiment, name: str, entry: Any) -> Any:
    """The family may give whatever `rules:` takes, and need not name it."""
    parse = find_study(experiment.study).rule
    if parse is None:
        raise InputError("this study has no rules")
    with located(f"{name} (a family can return None to skip a combination)"):
        return parse({**entry, "name": name}) if isinstance(entry, Mapping) else parse(entry).replace(name=name)


def reference_rule(experiment: Experiment, risk_limit: Any) -> Any:
    """The rule whose risk is the limit, or None if the limit is a share."""
    is_number = isinstance(risk_limit, SupportsFloat) and not isinstance(risk_limit, str)
    if is_number and not isinstance(risk_limit, bool) and 0 <= risk_limit < 1:
        return None
    if is_number and 1 <= risk_limit <= 100:
        name = f"{risk_limit:g}"
        or_a_rule = f', or "{name}" for the rule of that name' if _rule_called(name, experiment) else ""
        raise InputError(
            f"risk_limit: got {risk_limit}; expected a share below 1, such as {risk_limit / 100:g} "
            f"for {risk_limit:g}%{or_a_rule}"
        )
    if callable(risk_limit) or isinstance(risk_limit, Mapping | Frozen):
        with located("risk_limit"):
            return experiment.replace(rules=[risk_limit]).rules[0]
    rule = _rule_called(str(risk_limit).strip(), experiment)
    if rule is None:
        raise InputError(
            f"risk_limit: got {risk_limit!r}; expected a share below 1, such as 0.12 for 12%, or a rule or its name"
        )
    return rule


def _rule_called(name: str, experiment: Experiment) -> Any:
    """The experiment's own rule of this name, or else the published one, or else None."""
    for rule in experiment.rules:
        if rule.name == name:
            return rule
    parse = find_study(experiment.study).rule
    try:
        return parse(name) if parse else None
    except InputError:
        return None
