"""Rules side by side."""

from collections.abc import Mapping
from itertools import permutations

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.estimates import Estimate
from srwc_lib.design import measures
from srwc_lib.engine.results import Results
from srwc_lib.errors import InputError

RESOLVED = 2.8  # standard errors: a difference this large shows at the 5% level in four runs of five


def by_scenario(results: Results, metric: str) -> pd.DataFrame:
    """A row for each case: `rule`, `scenario`, and the metric as an `estimate` and a `value`."""
    found = results.estimates(metric)
    rules = [labels["rule"] for labels, _ in results.cases]
    return pd.DataFrame(
        {"rule": rules, "scenario": results.scenario_names, "estimate": found, "value": [e.value for e in found]}
    )


def scorecard(results: Results) -> pd.DataFrame:
    """Tabulate what each winter Chinook rule does for the fish, and what it costs the fishery.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.

    Returns
    -------
    pandas.DataFrame
        A row for each `rule` and `scenario`, and a column for each of the main metrics. From a fitted start, those
        of risk and fishing are a briefing's.

    Examples
    --------
    >>> design.scorecard(run(define("winter_chinook", rules=[2, 3])))
    """
    table = by_scenario(results, measures.on_offer(results.inputs).risk)[["rule", "scenario"]]
    return table.assign(**{m: [e.value for e in results.estimates(m)] for m in scorecard_columns(results)})


def scorecard_columns(results: Results) -> dict[str, tuple[str, str]]:
    """The heading and the format of each of the main metrics that these results have."""
    main, known = measures.on_offer(results.inputs), set(results.cases[0][1]["summary"]["metric"])
    columns = {
        main.risk: ("At risk", ".1%"),
        main.high_risk: ("At high risk", ".1%"),
        "mean_escapement": ("Mean escapement (fish)", ",.0f"),
        main.impact_rate: ("Mean impact rate", ".3f"),
        main.closures: ("Years closed by the rule", ".1%"),
        main.low_caps: ("Years below 0.1", ".1%"),
        main.cap_change: ("Yearly move of the cap", ".3f"),
    }
    return {metric: column for metric, column in columns.items() if metric in known}


def trials_needed(difference: Estimate, trials: int, size: float | None = None) -> float:
    """Find the trials needed to detect a difference, with 80% power at the 5% level.

    Parameters
    ----------
    difference : Estimate
        One result less another, from the same run.
    trials : int
        The size of that run.
    size : float, optional
        The difference to be shown. The default is the one that was found.

    Returns
    -------
    float
        The number of trials, or NaN if the difference or its error is 0.

    Examples
    --------
    >>> design.trials_needed(risk["3"] - risk["2"], trials=2000, size=0.001)
    """
    size = difference.value if size is None else size
    return float(np.ceil(trials * (RESOLVED * difference.mcse / size) ** 2)) if size and difference.mcse else np.nan


def differences(results: Results, against: object, metric: str | None = None) -> pd.DataFrame:
    """Subtract one rule's result from each other rule's, on the same trials.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    against : str, int or rule
        The rule to subtract.
    metric : str, optional
        A name from the column `metric` of the summary. The default is the share of trials at risk: from a fitted
        start at some time in 25 years, as in a briefing, and otherwise in the last year.

    Returns
    -------
    pandas.DataFrame
        The `difference` for each `rule` and `scenario`, with its paired `mcse` and the `trials_needed` to show it.

    Examples
    --------
    >>> design.differences(results, against=2018, metric="mean_escapement")
    """
    metric = metric or measures.usual(results.inputs).risk
    found = [mine - theirs for mine, theirs in results.paired(metric, rule=against)]
    table = by_scenario(results, metric)[["rule", "scenario"]].assign(
        difference=[d.value for d in found],
        mcse=[d.mcse for d in found],
        trials_needed=[trials_needed(d, results.inputs["trials"]) for d in found],
    )
    return table[table["rule"] != results.rule_name(against)].reset_index(drop=True)


def decision_table(results: Results, metric: str | None = None, higher_is_worse: bool = True) -> pd.DataFrame:
    """Tabulate one metric by rule and scenario, with each rule's worst case.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    metric : str, optional
        A name from the column `metric` of the summary. The default is the share of trials at risk: from a fitted
        start at some time in 25 years, as in a briefing, and otherwise in the last year.
    higher_is_worse : bool, optional
        False for a metric such as escapement, of which more is better.

    Returns
    -------
    pandas.DataFrame
        A row for each rule and a column for each scenario, then the `worst` value and the `worst_scenario`.

    Examples
    --------
    >>> design.decision_table(results, "mean_escapement", higher_is_worse=False)
    """
    long = by_scenario(results, metric or measures.usual(results.inputs).risk)
    if long.duplicated(["rule", "scenario"]).any():
        raise InputError("two scenarios have the same labels")
    table = long.pivot(index="rule", columns="scenario", values="value").loc[results.rules, long["scenario"].unique()]
    badness = table.fillna(-np.inf if higher_is_worse else np.inf) * (1 if higher_is_worse else -1)
    worst = badness.idxmax(axis=1)
    return table.assign(worst=[table.at[rule, name] for rule, name in worst.items()], worst_scenario=worst)


def reversals(before: Mapping[str, Estimate], after: Mapping[str, Estimate]) -> list[tuple[str, str]]:
    """Find the pairs of rules that change places.

    Parameters
    ----------
    before, after : dict
        Each maps a rule to its result, as from `Results.by_rule`.

    Returns
    -------
    list of (str, str)
        The first rule of a pair was below the second and is now above it, each time by two paired standard errors.

    Examples
    --------
    >>> design.reversals(results.by_rule("p_size_at_risk", window=1), results.by_rule("p_size_at_risk", window=3))
    """
    pairs = permutations(before.keys(), 2)
    return [(a, b) for a, b in pairs if (before[a] - before[b]).sign < 0 < (after[a] - after[b]).sign]


def dominated(risk: Array, fishing: Array) -> Array:
    """Whether another rule is at least as good on both counts, and better on one."""
    no_worse = (risk[:, None] >= risk) & (fishing[:, None] <= fishing)
    return np.asarray((no_worse & ~no_worse.T).any(axis=1))


def trade_off(results: Results, risk: str | None = None, fishing: str | None = None) -> pd.DataFrame:
    """Set risk beside fishing, and find the rules that another beats on both.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    risk, fishing : str, optional
        The two metrics. The defaults are the share of trials at risk and the mean impact rate, which from a fitted
        start are a briefing's.

    Returns
    -------
    pandas.DataFrame
        A row for each `rule` and `scenario`. A rule is `dominated` if another there has less `risk` and more
        `fishing`, each by over two paired standard errors. An exact tie on one of the two counts as well.

    Examples
    --------
    >>> design.trade_off(results).query("not dominated")
    """
    risk, fishing = measures.risk_and_fishing(results.inputs, risk, fishing)
    risks, gains = by_scenario(results, risk), by_scenario(results, fishing)
    table = risks[["rule", "scenario"]].assign(
        risk=risks["value"], fishing=gains["value"], risk_mcse=[e.mcse for e in risks["estimate"]], dominated=False
    )
    for _, rows in table.groupby("scenario"):
        merits = [(-risks["estimate"][row], gains["estimate"][row]) for row in rows.index]
        table.loc[rows.index, "dominated"] = [any(_beats(theirs, mine) for theirs in merits) for mine in merits]
    return table


def _beats(one: tuple[Estimate, Estimate], other: tuple[Estimate, Estimate]) -> bool:
    gains = [mine - theirs for mine, theirs in zip(one, other, strict=True)]
    differing = [gain for gain in gains if gain.value or gain.mcse]
    return bool(differing) and all(gain.sign > 0 for gain in differing)
