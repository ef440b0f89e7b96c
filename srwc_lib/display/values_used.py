"""Each parameter's value in words, as the trials used it. A scenario is given as plain data, from `model_dump`."""

import json
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np

from srwc_lib.engine.studies import FORECASTER_USES

Values = dict[str, Any]


def brief(value: Any) -> str:
    """A parameter's value in a line of text."""
    if isinstance(value, int | float):
        return f"{value:,.8g}"
    if isinstance(value, list) and all(isinstance(item, int | float) for item in value):
        return textwrap.shorten(", ".join(f"{item:g}" for item in value), 120)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return textwrap.shorten(text[:1000], 120)  # a whole fitted start would take long to shorten


def may_forecast(rules: Iterable[Values]) -> bool:
    """Whether any of these rules can see a forecast. A function is given by its source."""
    return any(rule.get("input") in ("forecast", "lower") or "forecast" in rule.get("function", "") for rule in rules)


def in_words(stated: Values, with_forecasts: bool = True) -> dict[str, str]:
    """Every parameter that has a value. One that is drawn is described by its draws."""
    given = {name: value for name, value in stated.items() if value not in (None, [], {})}
    words = {name: _rows(value) if name == "posterior" else brief(value) for name, value in given.items()}
    uses_stated_values = with_forecasts and stated.get("forecast_method") != "perfect"
    for name, draws in draws_of(stated).items():
        words[name] = _column(draws) if isinstance(draws, list) else _spread(draws, stated[name])
        if uses_stated_values and name in FORECASTER_USES:
            words[name] += f"; any forecast assumes {brief(stated.get('forecaster', {}).get(name, stated[name]))}"
    if start := stated.get("start"):
        words["initial_females"] = "not used, since the fitted start gives the first fish"
        if start.get("caps"):
            words["initial_impact"] = "not used, since the fitted start gives the earlier caps"
    return words


def draws_of(stated: Values) -> Values:
    """Each parameter that is drawn, with its column of the posterior or its distribution."""
    spreads = {spread["parameter"]: spread for spread in stated.get("uncertainty", ())}
    return spreads | dict(stated.get("posterior", ()))


def _rows(posterior: list[tuple[str, list[float]]]) -> str:
    _, first_column = posterior[0]
    return f"each trial takes one of {len(first_column):,} rows"


def _column(draws: list[float]) -> str:
    if min(draws) == max(draws):
        return f"{brief(draws[0])} in every trial"
    median, low, high = (brief(float(f"{value:.3g}")) for value in np.quantile(draws, [0.5, 0.05, 0.95]))
    return f"drawn for each trial: median {median}, 90% interval {low} to {high}"


def _spread(spread: Values, mean: float) -> str:
    if spread["distribution"] == "uniform":
        return f"drawn for each trial: uniform from {brief(spread['low'])} to {brief(spread['high'])}"
    return f"drawn for each trial: {spread['distribution']} with mean {brief(mean)} and CV {brief(spread['cv'])}"


def differences(stated: Values, first: Values, with_forecasts: bool) -> list[str]:
    """A line for each parameter that a scenario uses otherwise than the first, even where their words are the same."""
    my_words, first_words = in_words(stated, with_forecasts), in_words(first, with_forecasts)
    mine, theirs = stated | draws_of(stated), first | draws_of(first)
    lines = []
    for name in stated:
        if name in ("posterior", "uncertainty"):  # the parameters that they draw have lines of their own
            continue
        if name == "start" and mine[name] and theirs[name]:
            parts = [part for part, value in mine[name].items() if value != theirs[name].get(part)]
            lines += [f"start: {part}: {brief(mine[name][part])}" for part in parts]
        elif my_words.get(name) != first_words.get(name):
            lines.append(f"{name}: {my_words.get(name, 'none')}")
        elif mine[name] != theirs[name]:
            lines.append(f"{name}: {my_words.get(name, 'none')} (the difference does not show in this summary)")
    return lines
