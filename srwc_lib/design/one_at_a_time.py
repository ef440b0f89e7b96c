"""Which assumptions move a result most, and whether any changes the order of the rules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from srwc_lib.design import measures
from srwc_lib.design.comparison import reversals
from srwc_lib.engine.experiments import Experiment, Scenario, resolved
from srwc_lib.engine.runner import run
from srwc_lib.engine.studies import Files, find_study
from srwc_lib.errors import InputError, check_lists, located


def sensitivity(
    experiment: Experiment, alternatives: Mapping[str, Sequence[Any]], metric: str | None = None, **options: Any
) -> pd.DataFrame:
    """Change one parameter at a time, and see how far each rule's result moves.

    Parameters
    ----------
    experiment : Experiment
        It must have one scenario.
    alternatives : dict
        Maps each parameter to a list of other values. One that a posterior draws takes that value in every trial.
    metric : str, optional
        A name from the column `metric` of the summary. The default is the share of trials at risk: from a fitted
        start at some time in 25 years, as in a briefing, and otherwise in the last year.
    **options
        Passed to `run`.

    Returns
    -------
    pandas.DataFrame
        Each row has a `rule`'s `value` at that `setting`, and its paired `change` and `mcse`. `reversals` names the
        rules that it was below and is now above, each time by two paired standard errors.

    Examples
    --------
    >>> design.sensitivity(define("winter_chinook", rules=[2, 3]), {"adult_survival": [0.7, 0.9]})
    """
    if len(experiment.scenarios) != 1:
        raise InputError(f"got {len(experiment.scenarios)} scenarios; expected one, as from experiment.only(1)")
    check_lists(alternatives, "alternatives")
    inputs = experiment.resolved()
    metric = metric or measures.usual(inputs).risk
    base, study = experiment.scenarios[0].parameters, find_study(experiment.study)
    changes = [(name, value) for name, values in alternatives.items() for value in values]
    with located("alternatives"):
        varied = [base, *(base.replace(**resolved(study, {name: value}, Files())) for name, value in changes)]
    scenarios = tuple(Scenario({"alternative": number}, p) for number, p in enumerate(varied))
    results = run(replace(experiment, scenarios=scenarios).checked_in_full(), **options)
    usual, *others = (
        dict(zip(results.rules, results.estimates(metric, alternative=k), strict=True)) for k in range(len(varied))
    )
    rows = []
    for (name, value), found in zip(changes, others, strict=True):
        swapped = reversals(usual, found)
        for rule, estimate in found.items():
            change, overtaken = estimate - usual[rule], ", ".join(b for a, b in swapped if a == rule)
            rows.append((name, str(value), rule, estimate.value, change.value, change.mcse, overtaken))
    table = pd.DataFrame(rows, columns=["parameter", "setting", "rule", "value", "change", "mcse", "reversals"])
    table.attrs["measure"] = measures.in_words(metric, inputs) or metric  # for the axis of `sensitivity_chart`
    return table
