"""The review of a briefing's rules: by its objectives, under its stresses, and against the record."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from srwc_lib.design.measures import Measures
from srwc_lib.design.models import run_models
from srwc_lib.design.objectives import metric_of, parsed
from srwc_lib.engine.results import Results
from srwc_lib.engine.runner import run
from srwc_lib.errors import InputError, located
from srwc_lib.winter_chinook.briefing import outlooks, screening, settings
from srwc_lib.winter_chinook.briefing.briefing import Briefing
from srwc_lib.winter_chinook.briefing.candidates import Candidates
from srwc_lib.winter_chinook.briefing.settings import BASE_CASE, Model, Stress, page_name
from srwc_lib.winter_chinook.model.parameters import STRESSES, Parameters
from srwc_lib.winter_chinook.model.rules import RULES
from srwc_lib.winter_chinook.observations import checks, what_if_past

AS_IT_WAS = "As it was"


def screen(briefing: Briefing, objectives: Any = None, candidates: Any = None, **options: Any) -> screening.Screening:
    """Judge a briefing's rules and candidates by its objectives, under every model.

    The candidates are searched with few trials. The best are then judged again, at full size and on fresh trials.

    Parameters
    ----------
    briefing : Briefing
    objectives, candidates : dict, optional
        In place of the file's.
    **options
        Passed to `run`.

    Examples
    --------
    >>> review.screen(briefing, objectives={"closures": {"at_most": 0.05}}).unbeaten
    """
    objectives, family = objectives or briefing.settings.objectives, candidates or briefing.settings.candidates
    with located("objectives"):
        parsed(objectives)
    with located("candidates"):
        rules = _candidates(briefing, Candidates.parse(family)) if family else []

    def under_every_model(rules: Any, **changes: Any) -> Results:
        models = {name: replace(model, **changes) for name, model in briefing.experiments.items()}
        return settings.with_page_names(run_models(models, rules, **options), rules)

    sizes = briefing.trials, briefing.settings.seed
    return screening.screen(under_every_model, briefing.rules, rules, objectives, briefing.main_risk, *sizes)


def _candidates(briefing: Briefing, family: Candidates) -> list[Any]:
    """One that has been copied into the file's rules stays there, and must be the same rule."""
    listed = {rule.name.casefold(): rule for rule in briefing.rules}
    for rule in family.rules:
        if listed.get(rule.name.casefold(), rule) != rule:
            raise InputError(f"'{rule.name}' is also the name of a different rule under rules; rename that one")
    return family.rules


def stresses(briefing: Briefing) -> list[Stress]:
    """The file's stresses, without any that needs an effect of heat of which the record says too little.

    Examples
    --------
    >>> [stress.name for stress in review.stresses(briefing)]
    """
    fits, listed = {settings.BASE_FIT: briefing.fit}, settings.stresses(briefing.settings.stresses)
    return [each for each in listed if not outlooks.uninformed(Model(name="-", parameters=each.parameters), fits)]


def stressed(briefing: Briefing, each: list[Any] | None = None, **options: Any) -> Results:
    """Run a briefing's rules in the base case, and then under each stress. The label `model` names the stress.

    Parameters
    ----------
    briefing : Briefing
    each : list, optional
        Stresses in place of the file's, in the same form.
    **options
        Passed to `run`.

    Examples
    --------
    >>> review.stressed(briefing, [{"name": "Poor ocean", "parameters": {"survival_multiplier": 0.7}}])
    """
    [base_case] = briefing.experiments[BASE_CASE].scenarios
    listed = [Stress(name=BASE_CASE), *(stresses(briefing) if each is None else settings.stresses(each))]
    models = {}
    for stress in listed:
        with located(f"stresses: {stress.name}"):
            briefing.try_out(p := outlooks.varied(base_case.parameters, stress, briefing.files))
        models[stress.name] = briefing.outlook(p)
    return settings.with_page_names(run_models(models, briefing.rules, **options), briefing.rules)


def replay(briefing: Briefing) -> pd.DataFrame:
    """The record's own runs as they were, with no fishing, and had each rule applied.

    Returns
    -------
    pandas.DataFrame
        The `p05`, `median` and `p95` of the run, by `rule` and `year`. A function that numbers its years from the
        first simulated one, or that gives no cap for a past season, has no rows.

    Examples
    --------
    >>> review.replay(briefing).pivot(index="year", columns="rule", values="median")
    """
    fit = briefing.fit
    found = {AS_IT_WAS: what_if_past.replay(fit, what_if_past.as_it_was(fit))}
    for rule in [RULES["0"], *briefing.rules]:
        if not rule.uses("year_number"):
            with suppress(InputError):
                found[page_name(rule)] = what_if_past.replay(fit, what_if_past.under(rule, fit))
    return pd.concat(found, names=["rule"]).reset_index("rule")[["rule", "year", "p05", "median", "p95"]]


def latest_checks(briefing: Briefing) -> pd.DataFrame:
    """The last five broods' fry, the last five impact rates, and any run that the previous briefing projected.

    Returns
    -------
    pandas.DataFrame
        Each `quantity` and `year`, with the value `observed`, the model's `p05`, `median` and `p95`, and whether the
        value `is_outside` that range.

    Examples
    --------
    >>> review.latest_checks(briefing).query("is_outside")
    """
    projected = checks.runs(briefing.record, briefing.previous.runs) if briefing.previous else []
    return checks.table([*checks.fry(briefing.fit), *checks.impact_rates(briefing.record), *projected])


def check(briefing: Briefing) -> None:
    """Try the review's keys on the base case's stand-in, so that a fault is found before any fit."""
    stated, p = briefing.settings, briefing.stand_ins[BASE_CASE]
    if stated.objectives is not None:
        with located("objectives"):
            for objective in parsed(stated.objectives):
                if objective.name not in Measures._fields:  # only a run can tell which other metrics there are
                    metric_of(objective.name, run(replace(briefing.outlook(p), trials=1), cache=False))
    if stated.candidates:
        with located("candidates"):
            highest = max(_candidates(briefing, stated.candidates), key=lambda rule: rule.points[-1][1])
            for model in briefing.stand_ins.values():
                replace(briefing.outlook(model), rules=(highest,)).checked()
    listed = settings.stresses(stated.stresses)
    settings.check_size(len(briefing.rules), len(listed), "stresses")
    for stress in listed:
        with located(f"stresses: {stress.name}"):
            if strange := sorted(stress.parameters.keys() - Parameters.model_fields.keys()):
                raise InputError(f"unknown parameter '{strange[0]}'; the usual ones are {', '.join(STRESSES)}")
            briefing.try_out(outlooks.varied(p, stress, briefing.files))
