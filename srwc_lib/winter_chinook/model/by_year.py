"""The table `by_year`: each simulated year's means and chances and, from a fitted start, its quantiles."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.estimates import Tally
from srwc_lib.engine.studies import Case
from srwc_lib.winter_chinook.model import metrics
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.simulation import History

BINS = 1000
RUN_WIDTH, RUN_LEVELS = 0.01, (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)  # a bin's width is in log10(1 + fish)
CAP_WIDTH, CAP_LEVELS = 0.001, (0.1, 0.5, 0.9)
Series = Iterator[tuple[str, Array, Array]]  # each metric's name, with its value and its error in each year


def totals(past: History, p: Parameters) -> Tally:
    """For each metric and year: the sum over trials, the sum of squares, and the number of trials that count."""
    size, trials = metrics.yearly_size(past.escapement, p), np.full(len(past.cap), past.cap.shape[1])

    def chance(happened: Array, among: Array = trials) -> Array:
        count = happened.sum(axis=1)
        return np.array([count, count, among])

    tally = {
        "yearly mean_escapement": np.array([past.escapement.sum(axis=1), (past.escapement**2).sum(axis=1), trials]),
        "yearly p_size_at_risk": chance(size <= p.moderate_risk_population, np.isfinite(size).sum(axis=1)),
        "yearly p_escapement_over_20000": chance(past.escapement > metrics.RECOVERY),
    }
    if not p.start:
        return tally
    closed, below_de_minimis, has_fish = past.cap == 0, past.cap < metrics.DE_MINIMIS, size > 0
    cap_bins = np.ceil(past.cap / CAP_WIDTH - 1e-6)  # so that a closed season has a bin to itself
    return tally | {
        "yearly p_size_high": chance(size <= p.high_risk_population),
        "yearly p_died_out": chance(~has_fish),
        "yearly p_closed": chance(closed),
        "yearly p_below_de_minimis": chance(below_de_minimis),
        "yearly p_closed_with_fish": chance(closed & has_fish, has_fish.sum(axis=1)),
        "yearly p_below_de_minimis_with_fish": chance(below_de_minimis & has_fish, has_fish.sum(axis=1)),
        "runs in bins": _histograms(np.log10(1 + past.escapement) / RUN_WIDTH),
        "caps in bins": _histograms(cap_bins),
        "sum of caps in bins": _histograms(cap_bins, past.cap),
    }


def _histograms(positions: Array, weights: Array | None = None) -> Array:
    """By [year, bin], from values by [year, trial]."""
    years = len(positions)
    places = np.minimum(positions.astype(np.intp), BINS - 1) + BINS * np.arange(years)[:, np.newaxis]
    return np.bincount(places.ravel(), None if weights is None else weights.ravel(), years * BINS).reshape(years, BINS)


def table(tally: Tally, case: Case) -> pd.DataFrame:
    series = [*_means(tally)]
    if case.parameters.start:
        series += [*_run_quantiles(tally, case.trials), *_cap_quantiles(tally, case.trials)]
    names, values, errors = zip(*series, strict=True)
    years = np.arange(case.years) + case.parameters.first_year
    columns = {"metric": np.repeat(names, case.years), "year": np.tile(years, len(names))}
    return pd.DataFrame(columns | {"value": np.concatenate(values), "mcse": np.concatenate(errors)})


def _means(tally: Tally) -> Series:
    for name in (name for name in tally if name.startswith("yearly ")):
        total, squares, trials = tally[name]
        with np.errstate(divide="ignore", invalid="ignore"):  # with no trials there is no mean, and with one no error
            mean = total / trials
            mcse = np.sqrt(np.maximum(squares / trials - mean**2, 0) / (trials - 1))
        yield name.removeprefix("yearly "), mean, mcse


def _ranks(level: float, trials: int) -> Array:
    """A quantile's level, with one standard error on each side. The quantile's own error is read off at those."""
    return level + np.array([-1, 0, 1]) * np.sqrt(level * (1 - level) / trials)


def _run_quantiles(tally: Tally, trials: int) -> Series:
    below = np.pad(tally["runs in bins"].cumsum(axis=1) / trials, ((0, 0), (1, 0)))
    ranks = np.array([_ranks(level, trials) for level in RUN_LEVELS])
    places = np.array([np.interp(ranks, shares, np.arange(BINS + 1)) for shares in below])  # [year, level, rank]
    runs = 10 ** (places * RUN_WIDTH) - 1
    for level, (low, value, high) in zip(RUN_LEVELS, runs.transpose(1, 2, 0), strict=True):
        yield f"escapement_p{round(100 * level):02}", value, (high - low) / 2


def _cap_quantiles(tally: Tally, trials: int) -> Series:
    """Each is the mean of the caps in its bin. So a cap that all trials share comes back as it is."""
    counts, sums = tally["caps in bins"], tally["sum of caps in bins"]
    up_to, years = counts.cumsum(axis=1), np.arange(len(counts))

    def cap_at(rank: float) -> Array:
        place = np.clip(np.ceil(rank * trials - 1e-9), 1, trials)
        its_bin = (up_to >= place).argmax(axis=1)
        return (sums[years, its_bin] / counts[years, its_bin]).round(10)

    for level in CAP_LEVELS:
        low, value, high = map(cap_at, _ranks(level, trials))
        yield f"cap_p{round(100 * level):02}", value, (high - low) / 2
