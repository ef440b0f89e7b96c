"""The outlook: the years after a record's last count, simulated from a fit to it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from srwc_lib.engine.experiments import Experiment, Scenario
from srwc_lib.engine.studies import OUTLOOK_YEARS
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.observations import hatchery, seasons
from srwc_lib.winter_chinook.observations.fit_data import female_share_of


def experiment(p: Parameters, rules: Sequence[Any], trials: int, seed: int, title: str) -> Experiment:
    """It is not yet checked."""
    return Experiment(
        "winter_chinook", "ofarrell2017", title, trials, OUTLOOK_YEARS, seed, tuple(rules), (Scenario({}, p),)
    )


def parameters(
    record: pd.DataFrame, ahead: pd.DataFrame, posterior: Any, state: Any, runs: pd.Series, survival: str
) -> dict[str, Any]:
    """What differs from the base `ofarrell2017`. `ahead` has the rows after the last count, and `runs` each year's run.

    The hatchery is the record's recent one, or none. A past season with no cap on record keeps the one before it.
    """
    by_year, first_year = record.set_index("year"), int(record["year"].max()) + 1
    last_gap = max(runs.index[runs.isna()], default=0)
    runs = runs.loc[last_gap + 1 :]
    return {
        "juvenile_survival_family": survival,
        "fitted_with": survival,
        "posterior": posterior,
        "female_share": female_share_of(record),
        "broodstock_origin": "any",
        "broodstock_target": hatchery.broodstock_targets(hatchery.recent_releases(record)) or 0,
        "degree_days": by_year["degree_days"].dropna().tolist() or [0.0],
        "degree_days_by_year": stated_ahead(ahead, "degree_days"),
        "first_scored_year": 1,
        "start": {
            "year": first_year,
            "state": state,
            "counts": runs.tolist(),
            "uncounted_years": [year for year in runs.index.tolist() if pd.isna(by_year.at[year, "escapement"])],
            "caps": seasons.real_caps(record, first_year),
            "next_caps": _in_order(stated_ahead(ahead, "cap"), first_year),
            "next_forecasts": _in_order(seasons.forecasts_ahead(pd.concat([record, ahead])), first_year),
        },
    }


def stated_ahead(ahead: pd.DataFrame, column: str) -> dict[int, float]:
    """The values of a column in the rows after the last count, by year."""
    return ahead.set_index("year")[column].dropna().to_dict() if len(ahead) else {}


def _in_order(by_year: dict[int, float], first_year: int) -> list[float | None]:
    return [by_year.get(year) for year in range(first_year, max(by_year, default=0) + 1)]
