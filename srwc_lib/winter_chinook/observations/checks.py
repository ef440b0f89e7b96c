"""The record's latest values, each beside the range that the model gives it."""

from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.chance.distributions import lognormal
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook.model import ocean
from srwc_lib.winter_chinook.model.ceiling import rising_ceiling
from srwc_lib.winter_chinook.observations.fitted import Fit
from srwc_lib.winter_chinook.observations.life_cycle import FIXED

LATEST, DRAWS, LEVELS = 5, 10_000, [0.05, 0.5, 0.95]
Row = tuple[Any, ...]  # a quantity, a year, its value, and the model's three LEVELS


def fry(fit: Fit) -> list[Row]:
    """The counts of fry that a brood's females and summer would give, with the curve's scatter and counting error."""
    rng, rows = Stream.start(1, len(fit.values)).at("checks"), []
    for brood in fit.record.dropna(subset="fry").tail(LATEST).itertuples():
        on_the_curve = fit.sampled["curve"][:, np.searchsorted(fit.broods, brood.year)]
        true_fry = lognormal(on_the_curve, fit.values["recruitment_cv"].to_numpy(), rng.at("fry"))
        counts = lognormal(true_fry, FIXED.fry_estimate_cv if pd.isna(brood.fry_cv) else brood.fry_cv, rng.at("count"))
        rows.append(("fry", brood.year, brood.fry, *np.quantile(counts, LEVELS)))
    return rows


def impact_rates(record: pd.DataFrame) -> list[Row]:
    """The rates that the simulated fleet would have under each real cap."""
    rng, rows = Stream.start(1, DRAWS).at("checks"), []
    for season in record.dropna(subset=["cap", "impact_rate"]).tail(LATEST).itertuples():
        cap = np.full(DRAWS, season.cap)
        rates = ocean.realised_impact(cap, FIXED.impact_cv, rising_ceiling(cap), rng)
        rows.append(("impact_rate", season.year, season.impact_rate, *np.quantile(rates, LEVELS)))
    return rows


def runs(record: pd.DataFrame, projected: pd.DataFrame) -> list[Row]:
    """`projected` has an earlier briefing's three LEVELS of each year's run."""
    counted = record.set_index("year")["escapement"].dropna()
    return [("escapement", year, counted[year], *levels) for year, *levels in projected.itertuples() if year in counted]


def table(rows: list[Row]) -> pd.DataFrame:
    found = pd.DataFrame(rows, columns=["quantity", "year", "observed", "p05", "median", "p95"])
    return found.assign(is_outside=~found["observed"].between(found["p05"], found["p95"]))
