"""Rules side by side."""

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.estimates import Estimate
from srwc_lib.engine.results import Results
from srwc_lib.errors import InputError

RISK, FISHING = "p_size_at_risk", "mean_realized_impact"
CLOSED = "share_years_closed"
SCORECARD = {
    RISK: ("At risk", ".1%"),
    "mean_escapement": ("Mean escapement", ",.0f"),
    FISHING: ("Mean impact rate", ".3f"),
    CLOSED: ("Years closed", ".1%"),
    "share_years_below_de_minimis": ("Years below 0.1", ".1%"),
    "mean_cap_change": ("Yearly move of the cap", ".3f"),
}
RESOLVED = 2.8  # standard errors: a difference this large shows at the 5% level in four runs of five


def by_scenario(results: Results, metric: str) -> pd.DataFrame:
    """A row for each case: `rule`, `scenario`, and the metric as an `estimate` and a `value`."""
    found = results.estimates(metric)
    rules = [labels["rule"] for labels, _ in results.cases]
    return pd.DataFrame(
        {"rule": rules, "scenario": results.scenario_names, "estimate": found, "value": [e.value for e in found]}
    )


def scorecard(results: Results) -> pd.DataFrame:
    """For each rule and scenario, what it does for the fish and what it costs the fishery."""
    table, known = by_scenario(results, RISK)[["rule", "scenario"]], set(results.cases[0][1]["summary"]["metric"])
    return table.assign(**{m: [e.value for e in results.estimates(m)] for m in SCORECARD if m in known})


def trials_needed(difference: Estimate, trials: int, size: float | None = None) -> float:
    """The trials that would resolve a difference of `size`, or of the size found, given its error after `trials`."""
    size = difference.value if size is None else size
    return float(np.ceil(trials * (RESOLVED * difference.mcse / size) ** 2)) if size and difference.mcse else np.nan


def differences(results: Results, against: object, metric: str = RISK) -> pd.DataFrame:
    """Each rule less the rule `against`, scenario by scenario, with the paired Monte Carlo error."""
    found = [mine - theirs for mine, theirs in results.paired(metric, rule=against)]
    table = by_scenario(results, metric)[["rule", "scenario"]].assign(
        difference=[d.value for d in found],
        mcse=[d.mcse for d in found],
        trials_needed=[trials_needed(d, results.inputs["trials"]) for d in found],
    )
    return table[table["rule"] != results.rule_name(against)].reset_index(drop=True)


def decision_table(results: Results, metric: str = RISK, higher_is_worse: bool = True) -> pd.DataFrame:
    """Rules by scenarios, with each rule's `worst` value and the `worst_scenario`."""
    long = by_scenario(results, metric)
    if long.duplicated(["rule", "scenario"]).any():
        raise InputError("two scenarios have the same labels")
    table = long.pivot(index="rule", columns="scenario", values="value").loc[results.rules, long["scenario"].unique()]
    badness = table.fillna(-np.inf if higher_is_worse else np.inf) * (1 if higher_is_worse else -1)
    worst = badness.idxmax(axis=1)
    return table.assign(worst=[table.at[rule, name] for rule, name in worst.items()], worst_scenario=worst)


def dominated(risk: Array, fishing: Array) -> Array:
    """Whether another rule is at least as good on both counts, and better on one."""
    no_worse = (risk[:, None] >= risk) & (fishing[:, None] <= fishing)
    return np.asarray((no_worse & ~no_worse.T).any(axis=1))


def trade_off(results: Results, risk: str = RISK, fishing: str = FISHING) -> pd.DataFrame:
    """`risk` and `fishing` for each rule and scenario, and whether the rule is `dominated` there."""
    risks, gains = by_scenario(results, risk), by_scenario(results, fishing)
    table = risks[["rule", "scenario"]].assign(
        risk=risks["value"], fishing=gains["value"], risk_mcse=[e.mcse for e in risks["estimate"]], dominated=False
    )
    for _, rows in table.groupby("scenario"):
        table.loc[rows.index, "dominated"] = dominated(rows["risk"].to_numpy(), rows["fishing"].to_numpy())
    return table
