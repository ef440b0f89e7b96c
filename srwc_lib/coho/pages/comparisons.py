"""What a worse forecast changes, measured as the paper measures it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.estimates import Estimate
from srwc_lib.engine.results import Results

SKILLS = {"Poor": 0.5, "Fair": 0.75, "Good": 0.9, "Perfect": 1}
IMPROVEMENTS = [(worse, better) for worse in SKILLS for better in SKILLS if SKILLS[worse] < SKILLS[better]]
CRITICAL = "p_critical_north_central"


def changes(results: Results, metric: str, baseline: Results | None = None) -> pd.DataFrame:
    """Each case against the same case with a perfect forecast, as an `Estimate` in the column `change`.

    Frequencies change by their difference and harvests by their ratio, which is undefined for a baseline of zero.
    """
    pairs = results.paired(metric, baseline, forecast_skill=1)
    rows = []
    for (labels, _), (after, before) in zip(results.cases, pairs, strict=True):
        change = after - before if metric.startswith("p_") else after / before - 1
        rows.append(labels | {"change": change, "value": change.value, "mcse": change.mcse})
    return pd.DataFrame(rows)


def average(table: pd.DataFrame, **wanted: object) -> Estimate:
    """The mean change over the rows with these labels."""
    for key, value in wanted.items():
        table = table[table[key] == value]
    return sum(table["change"], Estimate.exact(0)) / len(table)


def change_by_skill(results: Results, metric: str) -> pd.DataFrame:
    """What each imperfect forecast changes, against a perfect one, averaged over curves and parameter sets.

    Parameters
    ----------
    results : Results
        A run at the paper's four skills, or a part of it from `Results.where`.
    metric : str
        A harvest changes by a share of itself, and a frequency (a name that starts with "p_") by a difference.

    Examples
    --------
    >>> change_by_skill(results, "mean_harvest").loc["A13a", "Poor"]
    """
    each_case = changes(results, metric)
    table = pd.DataFrame(index=pd.Index(results.rules, name="Strategy"))
    for skill in ("Good", "Fair", "Poor"):
        table[skill] = [average(each_case, rule=rule, forecast_skill=SKILLS[skill]) for rule in results.rules]
    return table


def mean_by_strategy(results: Results, metric: str, skill: str) -> pd.Series:
    """A metric under each strategy, averaged over curves and parameter sets.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    metric : str
        A name from the column `metric` of `results.summary`.
    skill : {"Perfect", "Good", "Fair", "Poor"}
        The forecast's skill.

    Examples
    --------
    >>> mean_by_strategy(results, "mean_harvest", "Perfect")["CE50"]
    """
    means = {}
    for rule in results.rules:
        each_case = results.estimates(metric, rule=rule, forecast_skill=SKILLS[skill])
        means[rule] = sum(each_case, Estimate.exact(0)) / len(each_case)
    return pd.Series(means).rename_axis("Strategy")


def detectable(differences: pd.Series) -> str:
    """The paper's test: a change is detectable when every parameter set and curve agrees on its sign."""
    if differences.hasnans:
        return "undefined"
    if (differences > 0).all():
        return "rise"
    if (differences < 0).all():
        return "fall"
    return "none"


def detectable_changes(results: Results, metric: str, independent: Results) -> pd.Series:
    """That test for each strategy and imperfect skill, against the perfect forecasts of an `independent` run."""
    each_case = changes(results, metric, independent).set_index(["rule", "forecast_skill"]).sort_index()["value"]
    index = pd.MultiIndex.from_product([results.rules, ["Good", "Fair", "Poor"]], names=["Strategy", "Forecast"])
    return pd.Series([detectable(each_case.loc[[(rule, SKILLS[skill])]]) for rule, skill in index], index)


def chance_higher(new: Array, old: Array) -> Estimate:
    """The chance that a trial of `new` beats an independent one of `old`, with ties as half.

    Trial k of each met the same ocean, so those pairs are left out.
    """
    trials = len(new)
    same_ocean = (new > old) + (new == old) / 2
    old_trials_beaten = _number_below(new, old) - same_ocean
    new_trials_lost_to = trials - _number_below(old, new) - same_ocean
    # Each pair is counted twice, once from either side, so that the error allows for the scatter of both runs.
    twice = Estimate.ratio(old_trials_beaten + new_trials_lost_to, np.full(trials, trials - 1))
    return Estimate(twice.value / 2, twice.errors)


def _number_below(values: Array, others: Array) -> Array:
    """For each value, how many of the others are below it, with ties as half."""
    in_order = np.sort(others)
    below, below_or_level = (np.searchsorted(in_order, values, side) for side in ("left", "right"))
    return (below + below_or_level) / 2


def unpaired_error(new: Array, old: Array, trials: int = 500) -> float:
    """The error of that chance from two independent runs of the paper's size."""
    variance = _number_below(new, old).var() + _number_below(old, new).var()
    return float(np.sqrt(variance / trials) / len(new))


def chances_of_improvement(
    results: Results, metric: str, measure: Callable[[Array, Array], Any] = chance_higher
) -> pd.DataFrame:
    """Tables 7 and 8, for results with one case per rule and skill. Less is better for a frequency."""

    def trials(rule: str, skill: str) -> Array:
        values = results.where(rule=rule, forecast_skill=SKILLS[skill]).table("trials")[metric].to_numpy()
        return -values if metric.startswith("p_") else values

    columns = {}
    for worse, better in IMPROVEMENTS:
        columns[f"{worse} → {better}"] = [measure(trials(rule, better), trials(rule, worse)) for rule in results.rules]
    return pd.DataFrame({"Strategy": results.rules, **columns})
