"""From blocks of replicates to tables. Only the yearly impact rates are kept whole, for their percentiles."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.draws import Stream
from srwc_lib.chance.estimates import Estimate
from srwc_lib.engine.sharing import shared
from srwc_lib.engine.studies import Case, Tables
from srwc_lib.errors import InputError
from srwc_lib.hindcast import bootstrap, model
from srwc_lib.hindcast.fishery import Fishery, arrange
from srwc_lib.hindcast.model import CAUSES
from srwc_lib.hindcast.parameters import MONTHS, SECTORS

LEVELS = {"impact_rate_median": 0.5, "impact_rate_p16": 0.16, "impact_rate_p84": 0.84}
GROUPS = 10  # of replicates, whose scatter gives the error of a statistic that spans years
AT_ONCE = 400_000  # strata times replicates


def simulate_block(case: Case, block: range) -> dict[str, Array]:
    p = case.parameters
    fishery = shared(p, lambda: arrange(p))
    rates = bootstrap.resample(fishery, Stream.start(case.seed, block))
    parts = min(len(block), 1 + fishery.seasons.effort.size * len(block) // AT_ONCE)
    early, reached = np.full(len(block), np.nan), np.ones(len(block), bool)
    if fishery.early.any():
        early, reached = bootstrap.solve_early_rate(fishery, rates, p)
        rates = bootstrap.with_early_rate(fishery, rates, early)
    impacts, capped, moments = [], [], np.zeros(1)
    for part in np.array_split(rates, parts, axis=-1):
        dead, ran_out = model.project(fishery.seasons, part, p)
        impacts.append(model.impact_rates(dead))
        capped.append(ran_out.sum(axis=-1))
        moments = moments + np.array([dead.sum(axis=-1), np.einsum("...i,...i", dead, dead)])
    return {
        "impacts": np.concatenate(impacts, axis=-1),
        "early": early,
        "reached": reached,
        "capped": np.sum(capped, axis=0),
        "moments": moments,
    }


def summarise(case: Case, blocks: Iterable[dict[str, Array]]) -> Tables:
    fishery, n = arrange(case.parameters), case.trials
    impacts, early = np.empty((len(fishery.years), len(SECTORS), n)), np.empty(n)
    capped, moments, done, reached = np.zeros(len(fishery.years)), np.zeros(1), 0, 0
    for block in blocks:
        here = slice(done, done + len(block["early"]))
        impacts[..., here], early[here], done = block["impacts"], block["early"], here.stop
        capped, moments, reached = (
            capped + block["capped"],
            moments + block["moments"],
            reached + block["reached"].sum(),
        )
    if capped.max() > n / 2:
        raise InputError(
            f"in {fishery.years[capped.argmax()]} most replicates kill every fish; "
            "expected contact rates for a single day of effort, and effort in days"
        )
    rows, groups = [], []
    for year, by_sector, ran_out in zip(fishery.years, impacts, capped, strict=True):
        total = np.minimum(by_sector.sum(axis=0), 1)
        for sector, rates in zip((*SECTORS, "total"), (*by_sector, total), strict=True):
            found = {name: Estimate.quantile(rates, level) for name, level in LEVELS.items()}
            found["impact_rate_mean"] = Estimate.mean(rates)
            if sector == "total":
                found["share_capped"] = Estimate.proportion(ran_out / n, n)
                if case.parameters.cap is not None:
                    found["p_exceeds_cap"] = Estimate.mean(rates > case.parameters.cap)
            rows += [(year, sector, name, e.value, e.mcse) for name, e in found.items()]
            groups += [
                (g, year, sector, *np.quantile(rates[g::GROUPS], list(LEVELS.values()))) for g in range(min(GROUPS, n))
            ]
    solved = {
        "median": Estimate.quantile(early, 0.5),
        "mean": Estimate.mean(early),
        "share_unreached": Estimate.proportion(1 - reached / n, n),
    }
    return {
        "summary": pd.DataFrame(rows, columns=["year", "sector", "metric", "value", "mcse"]),
        "groups": pd.DataFrame(groups, columns=["group", "year", "sector", *LEVELS]),
        "early_rate": pd.DataFrame(
            [(k, e.value, e.mcse) for k, e in solved.items()], columns=["metric", "value", "mcse"]
        ),
        "strata": _strata(fishery, moments / n, n),
    }


def _strata(fishery: Fishery, moments: Array, n: int) -> pd.DataFrame:
    """The mean share of the cohort killed in each fished stratum, by cause."""
    mean, square = moments.reshape(2, -1)
    places = product(MONTHS, CAUSES, fishery.years, fishery.areas, SECTORS)
    table = pd.DataFrame(places, columns=["month", "cause", "year", "area", "sector"])
    table = table.assign(value=mean, mcse=np.sqrt(np.maximum(square - mean**2, 0) / (n - 1 or np.nan)))
    return table[np.broadcast_to(fishery.seasons.effort[:, None] > 0, moments.shape[1:]).ravel()].reset_index(drop=True)
