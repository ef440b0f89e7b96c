"""Several rules under several models, on the same random numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from srwc_lib.engine.experiments import Experiment, Scenario
from srwc_lib.engine.results import Results
from srwc_lib.engine.runner import run
from srwc_lib.engine.schema import several
from srwc_lib.errors import InputError, located


def run_models(models: Mapping[str, Experiment], rules: Sequence[Any], **options: Any) -> Results:
    """Run every rule under every model, on the same random numbers.

    Use it where models differ in several parameters at once, which a `grid` cannot say.

    Parameters
    ----------
    models : dict
        Maps each model's name to an experiment with one scenario. All must have the same trials, years and seed.
        Their own rules are not run.
    rules : list
        Whatever `rules` takes in `define`: names, break points or functions.
    **options
        Passed to `run`.

    Returns
    -------
    Results
        Its cases have the labels `rule` and `model`.

    Examples
    --------
    >>> models = {"2012": define("winter_chinook"), "2017": define("winter_chinook", base="ofarrell2017")}
    >>> design.run_models(models, [2, "SWR"]).pivot("p_size_at_risk", "rule", "model")
    """
    with located("rules"):
        rules = list(several(rules))
    results = run(together(models).replace(rules=rules), **options)
    for recorded in results.inputs["scenarios"]:  # there, a label names a parameter, and `model` is not one
        recorded |= {"labels": {}, "model": recorded["labels"]["model"]}
    return results


def together(models: Mapping[str, Experiment]) -> Experiment:
    """One experiment with a scenario for each model, and the first model's rules."""
    if not models:
        raise InputError("models: expected at least one")
    first = next(iter(models.values()))
    for name, model in models.items():
        if not isinstance(model, Experiment) or len(model.scenarios) != 1:
            raise InputError(f"models: {name}: expected an experiment with one scenario, as from define or only(1)")
        for setting in ("study", "trials", "years", "seed"):
            mine, wanted = getattr(model, setting), getattr(first, setting)
            if mine != wanted:
                raise InputError(f"models: {name}: {setting}: got {mine}; expected {wanted}, as in the first model")
    scenarios = tuple(Scenario({"model": name}, model.scenarios[0].parameters) for name, model in models.items())
    return replace(first, scenarios=scenarios)
