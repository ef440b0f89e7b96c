"""Searches among many rules."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import pandas as pd

from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.runner import run
from srwc_lib.errors import unknown
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.rules import CEILING, Rule

_MEASURES = {
    "risk": "p_at_risk_within_25",
    "rate": "mean_realized_impact_within_25",
    "closed": "share_years_closed_within_25",
}


def ramps(
    signals: Mapping[str, dict[str, Any]],
    floors: Sequence[float],
    starts_and_ends: Sequence[tuple[float, float]],
    tops: Sequence[float],
) -> pd.DataFrame:
    """A `rule` for every combination. Its cap is `floor` up to `start` fish, and rises to `top` at `end` fish.

    `signals` maps a name to a rule's `input` and `window`. The published rules' ceiling on the realised rate applies,
    unless the top itself reaches it.

    Examples
    --------
    >>> rule_search.ramps({"Last run": {"input": "spawners", "window": 1}}, [0, 0.1], [(1000, 2000)], [0.2, 0.25])
    """
    rows = []
    for number, (signal, floor, (start, end), top) in enumerate(product(signals, floors, starts_and_ends, tops), 1):
        shape = {"points": [[start, floor], [end, top]], "max_realized": CEILING if top < CEILING else None}
        rule = Rule.parse({"name": f"candidate {number}", **signals[signal], **shape})
        rows.append({"signal": signal, "floor": floor, "start": start, "end": end, "top": top, "rule": rule})
    return pd.DataFrame(rows)


def measured(model: Experiment, candidates: pd.DataFrame) -> pd.DataFrame:
    """The table of candidates, with each `rule`'s 25-year `risk`, mean impact `rate` and share of seasons `closed`.

    Examples
    --------
    >>> rule_search.measured(current_stock.outlook([2018], trials=2000), candidates)
    """
    results = run(model.replace(rules=candidates["rule"].tolist()))
    return candidates.assign(**{column: results.estimates(metric) for column, metric in _MEASURES.items()})


SIGNALS = ("forecast", "past runs", "lower of both")


def variation(name: str, signal: str, top: float, top_at: float) -> Rule | FunctionRule:
    """A rule whose cap rises from 0 to 0.1 at 500 fish, as the 2018 rule's does, and then to `top` at `top_at` fish.

    Parameters
    ----------
    name : str
        The rule's name in the results.
    signal : {"forecast", "past runs", "lower of both"}
        The number of fish to which it responds.
    top, top_at : float
        Its highest cap, and the number of fish at which it gets there.

    Examples
    --------
    >>> rule_search.variation("the 2018 rule on past runs", "past runs", top=0.2, top_at=3000)
    """
    if signal not in SIGNALS:
        raise unknown("signal", signal, SIGNALS)
    points = ((0, 0), (500, 0.1), (top_at, top))
    curve = Rule(name=name, input="forecast", points=points, max_realized=CEILING)
    if signal == "forecast":
        return curve
    if signal == "past runs":
        return curve.replace(input="spawners")
    return curve.replace(input="lower")


def search(model: Experiment, top: Sequence[float], top_at: Sequence[float], risk: str, fishing: str) -> pd.DataFrame:
    """Try every `variation` that these settings allow, on each signal.

    Parameters
    ----------
    model : Experiment
        One scenario, with the trials and the seed of the search.
    top, top_at : list
        The values to try.
    risk, fishing : str
        The two metrics.

    Returns
    -------
    pandas.DataFrame
        Each candidate's `signal`, `top` and `top_at`, with its `risk` and `fishing` less those of the 2018 rule.
        `risk_estimate` and `fishing_estimate` are the same differences, with their Monte Carlo errors.

    Examples
    --------
    >>> rule_search.search(base_case, [0.2, 0.25], [2000, 4000], "p_at_risk_within_25", "mean_cap")
    """
    settings = list(product(SIGNALS, top, top_at))
    rules = [variation(f"candidate {number}", *each) for number, each in enumerate(settings, 1)]
    results = run(model.replace(rules=[2018, *rules]))
    candidates = pd.DataFrame(settings, columns=["signal", "top", "top_at"])
    for column, metric in {"risk": risk, "fishing": fishing}.items():
        in_force, *others = results.estimates(metric)
        differences = [other - in_force for other in others]
        candidates[column] = [difference.value for difference in differences]
        candidates[f"{column}_estimate"] = differences
    return candidates
