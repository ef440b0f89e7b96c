"""What the scenario notebooks share: a grid's keys and values in words."""

from collections.abc import Mapping
from typing import Any

from srwc_lib.display import verdicts
from srwc_lib.display.tables import brief, key_in_words
from srwc_lib.engine.departures import Change
from srwc_lib.engine.results import Results
from srwc_lib.engine.studies import find_study

_CHOICES = {"noisy_count": "noisy count", "beverton_holt": "Beverton–Holt", "ricker": "Ricker"}
_CHOICES |= {"s_mp": "spawners at maximum production", "max_realized": "ceiling", "max_change": "limit on change"}


def _in_words(value: Any) -> Any:
    if isinstance(value, dict):
        return {_in_words(key): _in_words(item) for key, item in value.items()}
    return _CHOICES.get(value, value) if isinstance(value, str) else value


def change_in_words(change: Change) -> str:
    """What a value was and is now."""
    was, now = ([_in_words(value) for value in values] for values in (change.was, change.now))
    what = change.what.replace("_", " ") if change.what.isidentifier() else change.what  # a rule keeps its own name
    return verdicts.change_in_words(Change(what, was, now))


def settings_in_words(labels: Mapping[str, Any]) -> list[str]:
    """Each of a scenario's grid values with its key, as in "forecast method noisy count"."""
    return [f"{key_in_words(key).lower()} {brief(_in_words(value))}" for key, value in labels.items()]


def labelled_in_words(results: Results) -> Results:
    """The same results, for tables and charts that name their scenarios. A key that has a symbol keeps it."""
    symbols = find_study(results.inputs["study"]).symbols
    keys = {key: key if key in symbols else key.replace("_", " ") for key in results.grid}
    cases = []
    for labels, tables in results.cases:
        rule = {"rule": labels["rule"]} if "rule" in labels else {}
        cases.append((rule | {new: _in_words(labels[key]) for key, new in keys.items()}, tables))
    return Results(results.inputs, cases)
