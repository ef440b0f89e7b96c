"""Performance metrics, tallied block by block."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.draws import Stream
from srwc_lib.chance.estimates import BATCHES, Estimate, Metric, Tally, add_up, metric_tables, tally_metrics
from srwc_lib.coho.model import forecasts, strategies
from srwc_lib.coho.model.parameters import STATUSES, SURVIVALS, UNITS, Parameters
from srwc_lib.coho.model.simulation import History, forecast_moments, simulate
from srwc_lib.engine.studies import Case, Tables

KEPT = ("mean_harvest", "p_critical_north_central", "forecast_correlation", "nash_sutcliffe", "forecast_bias")
PERCENTILES = (10, 90)
SAMPLE = 1000  # trials whose own values of those metrics are kept
BINS, WIDTH = 400, 0.025  # of log10(1 + harvest), after one bin for a harvest of zero


def trial_metrics(past: History, p: Parameters) -> dict[str, Metric]:
    critical = strategies.is_critical(past.spawners, p).mean(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):  # skill is undefined where nothing varies
        return {
            "mean_harvest": past.harvest.mean(axis=0),
            **{f"harvest_p{n}": np.percentile(past.harvest, n, axis=0) for n in PERCENTILES},
            "mean_spawners": past.spawners.sum(axis=1).mean(axis=0),
            "share_years_closed": (past.harvest == 0).mean(axis=0),
            **{f"p_critical_{unit}": share for unit, share in zip(UNITS, critical, strict=True)},
            "forecast_correlation": forecasts.correlation(past.predicted, past.truth),
            "nash_sutcliffe": forecasts.nash_sutcliffe(past.predicted, past.truth, past.long_run_mean),
            "forecast_bias": forecasts.bias(past.predicted, past.truth),
        }


def matrix_use(past: History, p: Parameters) -> tuple[dict[str, Metric], Array]:
    """How often High status meets High survival, and what is then forecast; and the years in each true cell."""
    status = strategies.parent_status(past.parents, p)
    true, forecast = (strategies.survival_class(np.exp(logs), p) for logs in (past.truth, past.predicted))
    best = (status == STATUSES.index("High")) & (true == SURVIVALS.index("High"))
    found: dict[str, Metric] = {"share_years_high_high": best.mean(axis=0)}
    for column, name in enumerate(SURVIVALS):
        found[f"high_high_forecast_{name.lower().replace(' ', '_')}"] = (
            (best & (forecast == column)).sum(axis=0),
            best.sum(axis=0),
        )
    return found, np.bincount((status * len(SURVIVALS) + true).ravel(), minlength=len(STATUSES) * len(SURVIVALS))


def history(case: Case, block: range) -> History:
    """Each curve and parameter set has its own random numbers, so that the paper's twenty cases are independent."""
    p = case.parameters
    rng = Stream.start(case.seed, block).at(p.recruitment, p.parameter_set)
    return simulate(p, case.rule, case.years, rng, *forecast_moments(p, case.rule, case.years, case.seed))


def trace(case: Case, block: range) -> dict[str, Array]:
    past = history(case, block)
    spawners = {f"spawners_{unit}": past.spawners[:, k] for k, unit in enumerate(UNITS)}
    return {"harvest": past.harvest, **spawners, "truth": np.exp(past.truth), "forecast": np.exp(past.predicted)}


def simulate_block(case: Case, block: range) -> Tally:
    p, past = case.parameters, history(case, block)
    found, tally = trial_metrics(past, p), {}
    if block.start == 0:
        tally["sample"] = np.array([found[name][:SAMPLE] for name in KEPT])
    if case.rule.escapement_goal is None:
        used, tally["cells"] = matrix_use(past, p)
        found |= used
    bins = np.minimum(np.ceil(np.log10(1 + past.harvest) / WIDTH), BINS).astype(np.intp)
    places = np.arange(block.start, block.stop) % BATCHES * (BINS + 1) + bins
    tally["harvest"] = np.bincount(places.ravel(), minlength=BATCHES * (BINS + 1)).reshape(BATCHES, -1)
    return tally | tally_metrics(found, block)


def harvest_percentile(counts: Array, level: float) -> Estimate:
    """A percentile over all years of all trials. Each batch's error is its excess of years below, over the density."""
    below = counts.cumsum(axis=1)
    shares, edges = below.sum(axis=0) / counts.sum(), np.arange(BINS + 1)
    low, place, high = np.interp([level - 0.01, level, level + 0.01], shares, edges)
    at_most = below[:, int(place)] + (place % 1) * counts[:, min(int(place) + 1, BINS)]
    slope = (10 ** (high * WIDTH) - 10 ** (low * WIDTH)) / 0.02
    return Estimate(float(10 ** (place * WIDTH) - 1), -slope * Estimate.ratio(at_most, below[:, -1]).errors)


def summarise(case: Case, blocks: Iterable[Tally]) -> Tables:
    tally = add_up(blocks)
    percentiles = {
        f"pooled_harvest_p{n}": harvest_percentile(tally["harvest"][: case.trials], n / 100) for n in PERCENTILES
    }
    cells = pd.DataFrame(product(STATUSES, SURVIVALS), columns=["status", "survival"])
    return metric_tables(tally, case.trials, percentiles) | {
        "trials": pd.DataFrame(dict(zip(KEPT, tally["sample"], strict=True))),
        "cells": cells.assign(share=tally.get("cells", np.nan) / (case.trials * case.years)),
    }
