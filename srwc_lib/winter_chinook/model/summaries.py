"""From blocks of trials to the tables that the charts draw. Only totals outlive a block."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.draws import Stream
from srwc_lib.chance.estimates import Tally, add_up, metric_tables, tally_metrics
from srwc_lib.engine.studies import Case, Tables
from srwc_lib.winter_chinook.model import metrics, risk
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.simulation import History, simulate

SAMPLE = 100  # trials whose escapement is kept whole
LOG_BINS, LOG_WIDTH = 200, 0.05  # of log10(1 + fish)
RATE_BINS = 100


def history(case: Case, block: range) -> History:
    return simulate(case.parameters, case.rule, case.years, Stream.start(case.seed, block))


def simulate_block(case: Case, block: range) -> Tally:
    p, past = case.parameters, history(case, block)
    trial, length = metrics.reduced_runs(past, p)
    found = metrics.conservation_metrics(past, p) | metrics.fishery_metrics(past, p)
    found |= metrics.run_metrics(trial, length, len(block))
    scored = case.years - p.first_scored_year + 1
    rates = past.realized_impact[metrics.scored_seasons(p)]
    tally = tally_metrics(found, block) | _yearly_totals(past, p)
    tally |= {
        "final_population": _count(np.log10(1 + np.asarray(found["final_population"])) / LOG_WIDTH, LOG_BINS),
        "escapement": _count(np.log10(1 + past.escapement[metrics.scored_years(p)]) / LOG_WIDTH, LOG_BINS),
        "hatchery_year_share": _count(np.rint(np.asarray(found["hatchery_year_share"]) * scored), scored + 1),
        "run_length": _count(length, scored),
        "realized_impact": _count(rates * RATE_BINS, RATE_BINS),
    }
    if block.start == 0:
        tally["sample"] = past.escapement[:, :SAMPLE].copy()
    return tally


def _count(positions: Array, bins: int) -> Array:
    return np.bincount(np.minimum(positions.astype(np.intp).ravel(), bins - 1), minlength=bins)


def _yearly_totals(past: History, p: Parameters) -> Tally:
    """Sums and sums of squares over trials. Population size does not exist before year 3."""
    at_risk = np.r_[np.nan, np.nan, (risk.population_size(past.escapement) <= p.moderate_risk_population).sum(axis=1)]
    large = (past.escapement > metrics.RECOVERY).sum(axis=1)
    return {
        "yearly mean_escapement": np.array([past.escapement.sum(axis=1), (past.escapement**2).sum(axis=1)]),
        "yearly p_size_at_risk": np.array([at_risk, at_risk]),
        "yearly p_escapement_over_20000": np.array([large, large]),
    }


def summarise(case: Case, blocks: Iterable[Tally]) -> Tables:
    tally = add_up(blocks)
    year, trial = np.indices(tally["sample"].shape).reshape(2, -1) + 1
    return metric_tables(tally, case.trials) | {
        "by_year": _by_year(tally, case),
        "distributions": _distributions(tally),
        "sample": pd.DataFrame({"trial": trial, "year": year, "escapement": tally["sample"].ravel()}),
    }


def _by_year(tally: Tally, case: Case) -> pd.DataFrame:
    parts = []
    for name in (name for name in tally if name.startswith("yearly ")):
        mean, mean_square = tally[name] / case.trials
        mcse = np.sqrt(np.maximum(mean_square - mean**2, 0) / (case.trials - 1 or np.nan))
        years = np.arange(1, case.years + 1)
        parts.append(pd.DataFrame({"metric": name.split()[1], "year": years, "value": mean, "mcse": mcse}))
    return pd.concat(parts, ignore_index=True)


def _distributions(tally: Tally) -> pd.DataFrame:
    """Histograms, as the share that falls in each occupied bin from `low` up to `high`."""
    log_edges = 10 ** (np.arange(LOG_BINS + 1) * LOG_WIDTH) - 1
    scored = len(tally["run_length"])
    edges = {
        "final_population": log_edges,
        "escapement": log_edges,
        "hatchery_year_share": (np.arange(scored + 2) - 0.5) / scored,
        "run_length": np.arange(scored + 1) - 0.5,
        "realized_impact": np.arange(RATE_BINS + 1) / RATE_BINS,
    }
    parts = [
        pd.DataFrame({"quantity": name, "low": e[:-1], "high": e[1:], "share": tally[name] / max(tally[name].sum(), 1)})
        for name, e in edges.items()
    ]
    return pd.concat([part[part["share"] > 0] for part in parts], ignore_index=True)
