"""From blocks of trials to the tables that the charts draw. Only totals outlive a block."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.draws import Stream
from srwc_lib.chance.estimates import Tally, add_up, metric_tables, tally_metrics
from srwc_lib.engine.sharing import shared
from srwc_lib.engine.studies import Case, Tables
from srwc_lib.winter_chinook.model import by_year, metrics
from srwc_lib.winter_chinook.model.simulation import History, simulate, world

SAMPLE = 100  # trials whose escapement is kept whole
LOG_BINS, LOG_WIDTH = 200, 0.05  # of log10(1 + fish)
RATE_BINS = 100
# These change nothing in a `World`.
OF_THE_MANAGER = ("window", "forecast_method", "forecast_bias", "forecaster", "fry_estimate_cv")


def history(case: Case, block: range) -> History:
    p, rng = case.parameters, Stream.start(case.seed, block)
    key = tuple(value for name, value in p if name not in OF_THE_MANAGER), case.years, case.seed, block
    drawn = shared(key, lambda: world(p, case.years, rng))
    own = drawn.p.model_copy(update={name: getattr(p, name) for name in OF_THE_MANAGER})
    return simulate(p, case.rule, case.years, rng, drawn._replace(p=own))


def simulate_block(case: Case, block: range) -> Tally:
    p, past = case.parameters, history(case, block)
    trial, length = metrics.reduced_runs(past, p)
    found = metrics.conservation_metrics(past, p) | metrics.fishery_metrics(past, p)
    found |= metrics.run_metrics(trial, length, len(block))
    found |= metrics.stability_metrics(past, p) | metrics.horizon_metrics(past, p)
    found |= metrics.origin_metrics(past, p, Stream.start(case.seed, block))
    scored = case.years - p.first_scored_year + 1
    rates = past.realized_impact[metrics.scored_seasons(p)]
    tally = tally_metrics(found, block) | by_year.totals(past, p)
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


def summarise(case: Case, blocks: Iterable[Tally]) -> Tables:
    tally = add_up(blocks)
    year, trial = np.indices(tally["sample"].shape).reshape(2, -1)
    sample = {"trial": trial + 1, "year": year + case.parameters.first_year, "escapement": tally["sample"].ravel()}
    return metric_tables(tally, case.trials) | {
        "by_year": by_year.table(tally, case),
        "distributions": _distributions(tally),
        "sample": pd.DataFrame(sample),
    }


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
    columns = {
        "quantity": np.repeat(list(edges), [len(tally[name]) for name in edges]),
        "low": np.concatenate([each[:-1] for each in edges.values()]),
        "high": np.concatenate([each[1:] for each in edges.values()]),
        "share": np.concatenate([tally[name] / max(tally[name].sum(), 1) for name in edges]),
    }
    return pd.DataFrame({name: values[columns["share"] > 0] for name, values in columns.items()})
