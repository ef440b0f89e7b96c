"""A made-up record with known parameters, for testing the fit."""

from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.chance.distributions import lognormal
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook.model import forecast, ocean, river, simulation, start, temperature
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017

BURN_IN = 8


def synthetic_record(
    years: int = 29, last_year: int = 2024, seed: int = 1, jack_cv: float | None = None, **truth: Any
) -> tuple[pd.DataFrame, pd.Series]:
    """One trial of the simulation, counted with error. Also gives its true cohorts, by the year of fishing.

    With `jack_cv` the record has a column of jacks, counted with that error.
    """
    usual = {"juvenile_survival_autocorrelation": 0.3, "hatchery_survival_cv": 0.4, "initial_females": 2500}
    p = OFARRELL_2017.replace(**usual | {"juvenile_survival_family": "weibull"} | truth)
    root = Stream.start(seed, 1).at("synthetic")
    stock, n2 = start.initial_stock(p, 1), simulation.yearly_juvenile_survival(p, None, BURN_IN + years, root)
    rows, cohorts, last_summer = [], {}, np.zeros(1)
    for t, year in enumerate(range(last_year - years - BURN_IN + 1, last_year + 1)):
        rng, returns = root.at(year), stock.spawners.sum(axis=0)
        summer, rate = (
            temperature.resampled(temperature.RECENT, rng.at("summer")),
            0.05 + 0.25 * rng.at("rate").uniform(),
        )
        best = temperature.max_survival(summer, p.temperature_intercept, p.temperature_slope)
        target = river.yearly_broodstock_target(p.broodstock_target, rng.at("broodstock"))
        eligible = river.eligible_broodstock(returns, p.broodstock_origin)
        taken = river.broodstock(eligible, target, p.broodstock_max_share)
        fry, presmolts = juveniles = simulation.year_in_river(returns, best, p, rng)[1]
        counted = river.whole(lognormal(returns.sum(axis=1), p.spawner_estimate_cv, rng.at("survey by origin"), 2))
        females = np.minimum(river.river_spawners(returns, taken)[ocean.FEMALE], counted.sum())
        fry = river.whole(lognormal(fry, p.fry_estimate_cv, rng.at("trap")))
        row = {"escapement": counted.sum(axis=0), "hatchery_origin": counted[ocean.HATCHERY], "females": females}
        row |= {"fry": fry, "presmolts": presmolts, "degree_days": summer, "impact_rate": rate.round(4)}
        row["broodstock"] = np.minimum(2 * taken, counted.sum())
        if jack_cv is not None:
            jacks = river.whole(lognormal(stock.spawners[0].sum(axis=(0, 1)), jack_cv, rng.at("jacks")))
            row["jacks"] = np.clip(jacks, 1, counted.sum())
        rows.append({"year": year} | {name: value.item() for name, value in row.items()})
        cohorts[year] = forecast.perfect_forecast(stock.at_sea[0], p).item()
        survival = np.asarray(ocean.survival_after_heat(n2[t], last_summer, p.heat_carryover))
        stock = start.Stock(juveniles, *simulation.year_at_sea(stock, rate, survival, p, rng)[1:])
        last_summer = summer
    return pd.DataFrame(rows[BURN_IN:]), pd.Series(cohorts).iloc[BURN_IN:]
