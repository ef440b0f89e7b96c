"""The record's own years again, under other fishing. Each brood keeps the luck that the fit gives it."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.equations import using
from srwc_lib.winter_chinook.model.forecast import forecast_quantiles
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.knowledge import Knowledge
from srwc_lib.winter_chinook.model.ocean import HATCHERY, NATURAL
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.observations import life_cycle, seasons
from srwc_lib.winter_chinook.observations.fitted import Fit, intervals
from srwc_lib.winter_chinook.observations.life_cycle import FIXED

WHOLE = 4  # the first place in `Fit.broods` whose run has all of its broods
# From a season's place in `Fit.broods`, the runs before it and the fry of each brood, to its impact rate.
Fishing = Callable[[int, Array, Array], Array]


def first_season(fit: Fit) -> int:
    """The year of the first counted run, unless the record has too little before it."""
    return max(int(fit.record.dropna(subset="escapement")["year"].min()), int(fit.broods[WHOLE - 1]))


def replay(fit: Fit, fishing: Fishing) -> pd.DataFrame:
    """Each year's run. It is the counted run, times the share by which the other fishing changes the fitted one."""
    real, values = fit.sampled, {name: column.to_numpy() for name, column in fit.values.items()}
    counted = fit.record.set_index("year")["escapement"].reindex(fit.broods).to_numpy()
    fitted_runs = fit.runs.sum(axis=0)
    real_runs = np.where(np.isnan(counted), fitted_runs, counted)

    # These are by [draw, brood]. They start as they were, and the loop replaces them one year at a time.
    runs, fry, rates, survivors = real_runs.copy(), real["fry"].copy(), real["impact_rate"].copy(), fit.survivors
    real_females = _females(survivors, rates, fit)
    first = int(np.searchsorted(fit.broods, first_season(fit)))
    for k in range(first, len(fit.broods)):
        run = life_cycle.escapement(survivors[NATURAL] + survivors[HATCHERY], rates, fit.female_share)[:, k]
        runs[:, k] *= _ratio(run, fitted_runs[:, k])

        females = real["females"][:, k] * _ratio(_females(survivors, rates, fit)[:, k], real_females[:, k])
        with using(fit.equations):
            on_the_curve = life_cycle.expected_fry(females, real["degree_days"][:, k], values)
            as_it_was = life_cycle.expected_fry(real["females"][:, k], real["degree_days"][:, k], values)
        fry[:, k] *= _ratio(on_the_curve, as_it_was)
        survivors[NATURAL, :, k] *= _ratio(on_the_curve, as_it_was)

        rates[:, k] = fishing(k, runs[:, :k], fry)
    return intervals(runs[:, first:], fit.broods[first:])


def _females(survivors: Array, rates: Array, fit: Fit) -> Array:
    fish = life_cycle.fates(survivors.sum(axis=0), rates, fit.female_share)
    return np.sum([life_cycle.shifted(fish[f"spawners{age}_female"], age) for age in (2, 3, 4)], axis=0)


def _ratio(now: Array, before: Array) -> Array:
    return np.divide(now, before, out=np.ones_like(now), where=before > 0)


def as_it_was(fit: Fit) -> Fishing:
    return lambda k, runs, fry: fit.sampled["impact_rate"][:, k]


def under(rule: Rule | FunctionRule, fit: Fit) -> Fishing:
    """The fleet takes exactly the cap. A forecast is the real one, changed in step with its brood's juveniles."""
    real, window = fit.sampled, rule.window or FIXED.window
    first_counted = int(np.searchsorted(fit.broods, fit.record.dropna(subset="escapement")["year"].min()))
    caps = [np.full(len(fit.values), cap) for cap in seasons.real_caps(fit.record, first_season(fit))]

    def fishing(k: int, runs: Array, fry: Array) -> Array:
        season, brood = int(fit.broods[k]), k - 2
        forecast, _ = seasons.forecast(fit.record, season)
        if np.isnan(forecast):
            juveniles = np.median(real["fry"][:, brood]), np.median(real["presmolts"][:, brood])
            [forecast] = forecast_quantiles(*juveniles, FIXED, [0.5])
        hatchery = FIXED.hatchery_survival_ratio * real["presmolts"][:, brood]
        forecasts = forecast * _ratio(fry[:, brood] + hatchery, real["fry"][:, brood] + hatchery)

        known = runs[:, min(first_counted, WHOLE) :].T
        known = np.pad(known, ((max(window - len(known), 0), 0), (0, 0)), mode="edge")
        last_summer = real["degree_days"][:, k - 1]
        knowledge = Knowledge(season, known, np.array(caps), forecasts, window, FIXED.initial_impact, last_summer)
        caps.append(np.broadcast_to(rule.decide(knowledge), forecasts.shape))
        return caps[-1]

    return fishing
