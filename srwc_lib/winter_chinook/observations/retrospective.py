"""Refitting to what was known in past Februaries, and scoring the forecasts that would have followed."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import ndtr

from srwc_lib.chance.distributions import log_variance
from srwc_lib.winter_chinook.model.forecast import forecast_quantiles
from srwc_lib.winter_chinook.model.knowledge import geometric_mean
from srwc_lib.winter_chinook.observations import observed, seasons
from srwc_lib.winter_chinook.observations.fit import Fit, fit_life_cycle
from srwc_lib.winter_chinook.observations.life_cycle import FIXED

OURS, PFMC, METHOD, MEAN = "This model, refitted", "PFMC's forecast", "The 2017 method", "Mean of three runs"


def known_in_february(record: pd.DataFrame, year: int) -> pd.DataFrame:
    """Last year's run is counted, but its fry are still passing, and its impact rate awaits the cohort's return."""
    known, years = record.copy(), record["year"]
    known.loc[years >= year, record.columns.drop("year")] = np.nan
    known.loc[years == year - 1, record.columns.intersection(["fry", "fry_cv", "impact_rate"])] = np.nan
    return known


def without_last_run(record: pd.DataFrame) -> pd.DataFrame:
    """The record with nothing from the year of its last run, or from any later year."""
    known = record[record["year"] < seasons.first_simulated(record)].copy()
    last_run = record.dropna(subset="escapement")["year"].max()
    known.loc[known["year"] >= last_run, record.columns.drop("year")] = np.nan
    return known


def refit(record: pd.DataFrame, year: int) -> Fit:
    """Two chains are enough, since a forecast's own interval dwarfs the sampler's error."""
    return fit_life_cycle(known_in_february(record, year), chains=2, name=f"the record as of February {year}")


def chance_of_next_count(fit: Fit, count: float) -> float:
    """The chance that the run after the fit's record is counted at this many fish or more."""
    run = fit.state.filter(like="spawners").sum(axis=1)
    error = log_variance(fit.values["count_cv"].to_numpy()) + 1 / (run + 1)  # Eq. F7
    expected = np.log(run + 1) - error / 2
    return float(ndtr((expected - np.log(count + 1)) / np.sqrt(error)).mean())


def past_forecasts(record: pd.DataFrame, years: Iterable[int]) -> pd.DataFrame:
    """Each method's `median` for each year of fishing, and its 90% interval where it has one."""
    by_year, rows = record.set_index("year"), []
    for year in years:
        fit, (fry, presmolts) = refit(record, year), by_year.loc[year - 2, ["fry", "presmolts"]]
        found = {
            OURS: fit.cohorts.set_index("year").loc[year] if fit.converged else [],
            PFMC: [observed.FORECASTS[year]] if year in observed.FORECASTS else [],
            METHOD: forecast_quantiles(fry, presmolts, FIXED, [0.5, 0.05, 0.95]) if fry + presmolts >= 0 else [],
            MEAN: [geometric_mean(by_year.loc[year - 3 : year - 1, "escapement"].to_numpy())],
        }
        rows += [(method, year, *values, np.nan, np.nan)[:5] for method, values in found.items() if len(values)]
    return pd.DataFrame(rows, columns=["method", "year", "median", "p05", "p95"])


def scores(forecasts: pd.DataFrame, actual: pd.Series) -> pd.DataFrame:
    """By method: the `years` scored, the root mean square log `error`, the typical `ratio`, and the years `covered`."""
    truth = forecasts["year"].map(actual)
    inside = truth.between(forecasts["p05"], forecasts["p95"]).where(forecasts["p05"].notna())
    each = forecasts.assign(miss=np.log(forecasts["median"] / truth), inside=inside.astype(float)).dropna(subset="miss")
    return each.groupby("method", sort=False).agg(
        years=("miss", "size"),
        error=("miss", lambda miss: np.sqrt((miss**2).mean())),
        ratio=("miss", lambda miss: np.exp(miss.mean())),
        covered=("inside", lambda hits: hits.sum(min_count=1)),
    )
