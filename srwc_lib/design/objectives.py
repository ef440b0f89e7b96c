"""Objectives: the limits that a rule must meet under every model."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.design import measures
from srwc_lib.engine.results import Results
from srwc_lib.engine.schema import Frozen, Number, Share
from srwc_lib.errors import InputError, check_known, located, unknown

MET, TOO_CLOSE, MISSED = VERDICTS = "met", "too close", "missed"  # from the best to the worst
IN_FORCE, BOUNDS = "in_force", ("at_most", "at_least")
COLUMNS = ["rule", "objective", "model", "value", "mcse", "limit", "verdict"]


class Objective(NamedTuple):
    name: str
    bound: str  # "at_most" or "at_least"
    limit: float | None  # None stands for the same measure under the rule in force


class _Limit(Frozen):
    number: Number = 0
    share: Share = 0


def parsed(objectives: Any) -> list[Objective]:
    if not isinstance(objectives, Mapping) or not objectives:
        raise InputError(f"got {objectives!r}; expected measures and their limits, as in closures: {{at_most: 0.05}}")
    found = []
    for name, stated in objectives.items():
        with located(name):
            if not isinstance(stated, Mapping) or len(stated) != 1:
                raise InputError(f"got {stated!r}; expected one limit, as in {{at_most: 0.05}} or {{at_least: 0.1}}")
            check_known("key", stated, BOUNDS)
            [(bound, limit)] = stated.items()
            found.append(Objective(str(name), bound, None if limit == IN_FORCE else _number(str(name), limit)))
    return found


def _number(name: str, limit: Any) -> float:
    if isinstance(limit, str) and limit[:1].isalpha():
        raise InputError(f"got {limit}; expected a number, or {IN_FORCE}")
    is_a_rate = name.startswith(("mean_cap", "mean_realized_impact"))
    kind = "share" if name in measures.Measures._fields or measures.is_a_share(name) or is_a_rate else "number"
    try:
        return float(getattr(_Limit.parse({kind: limit}), kind))
    except InputError as error:
        raise InputError(str(error).removeprefix(f"{kind}: ")) from None


def metric_of(name: str, results: Results) -> str:
    """An objective's name is one of the main measures, or else a metric of these results."""
    if name in measures.Measures._fields:
        return str(getattr(measures.usual(results.inputs), name))
    metrics = results.cases[0][1]["summary"]["metric"].tolist()
    if name not in metrics:
        raise InputError(f"{unknown('objective', name, measures.Measures._fields)} (or any metric of the summary)")
    return name


def judge(results: Results, objectives: Mapping[str, Mapping[str, Any]], in_force: Any = None) -> pd.DataFrame:
    """Judge each rule by each objective, which must hold under every model or scenario of the results.

    A limit is *met* or *missed* by more than two Monte Carlo errors, and is otherwise *too close*. A rule that equals
    the limit in every trial meets it, unless the limit is a chance that is all but certain.

    Parameters
    ----------
    results : Results
        From `run`, `run_models` or `read_results`.
    objectives : dict
        Maps a measure to its limit, `at_most` or `at_least`. A measure is "risk", "high_risk", "natural_risk",
        "closures", "low_caps", "cap_change", "impact_rate" or the name of any metric. A limit is a number, or
        "in_force" for the same measure under the rule in force, in the same model and trials.
    in_force : str, int or rule, optional
        The rule in force, if a limit names it.

    Returns
    -------
    pandas.DataFrame
        For each `rule` and `objective`: the least favourable `model`, the rule's `value` and the `limit` there, the
        `mcse` of their difference, and the `verdict`.

    Examples
    --------
    >>> design.judge(results, {"risk": {"at_most": "in_force"}, "closures": {"at_most": 0.05}}, in_force=2018)
    """
    with located("objectives"):
        wanted = {objective: metric_of(objective.name, results) for objective in parsed(objectives)}
    if in_force is None and any(objective.limit is None for objective in wanted):
        raise InputError("in_force: an objective's limit is the rule in force, so name that rule")
    reference = results.rule_name(in_force)
    named = zip(results.cases, results.scenario_names, strict=True)
    cases = [(labels["rule"], labels.get("model", scenario)) for (labels, _), scenario in named]

    by_rule: dict[str, dict[str, list[tuple[Any, ...]]]] = {rule: {} for rule in results.rules}
    for objective, metric in wanted.items():
        if objective.limit is None:
            pairs = results.paired(metric, rule=in_force)
        else:
            pairs = [(value, Estimate.exact(objective.limit)) for value in results.estimates(metric)]
        for (rule, model), (value, limit) in zip(cases, pairs, strict=True):
            excess = value - limit if objective.bound == "at_most" else limit - value
            is_certain = metric.startswith("p_") and objective.bound == "at_most" and limit > measures.ALL_BUT_CERTAIN
            is_its_own_limit = objective.limit is None and rule == reference
            verdict = MET if is_its_own_limit else _verdict(excess, is_certain)
            row = rule, objective.name, model, value.value, excess.mcse, limit.value, verdict
            by_rule[rule].setdefault(objective.name, []).append((VERDICTS.index(verdict), excess.value, row))
    worst = [max(models, key=lambda each: each[:2]) for found in by_rule.values() for models in found.values()]
    return pd.DataFrame([row for *_, row in worst], columns=COLUMNS)


def _verdict(excess: Estimate, is_certain: bool) -> str:
    """Where the limit is a chance that is all but certain, even the worst of rules would equal it."""
    if excess.value == excess.mcse == 0:
        return TOO_CLOSE if is_certain else MET
    return {-1: MET, 0: TOO_CLOSE, 1: MISSED}[excess.sign]


def overall(judged: pd.DataFrame) -> pd.Series:
    """Each rule's worst verdict.

    Parameters
    ----------
    judged : pandas.DataFrame
        What `judge` returned.

    Examples
    --------
    >>> design.overall(design.judge(results, {"closures": {"at_most": 0.05}}))
    """
    return judged.groupby("rule", sort=False)["verdict"].agg(lambda verdicts: max(verdicts, key=VERDICTS.index))
