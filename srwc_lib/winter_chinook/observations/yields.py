"""The impact rates that the natural stock can bear, for each draw of a posterior. The hatchery is left out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.distributions import log_variance, lognormal
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook.model import ocean, temperature, weibull
from srwc_lib.winter_chinook.observations.life_cycle import FIXED, life_at_sea

RATES = np.linspace(0, 0.95, 381)
YEARS, USUAL_RATE = 900, 0.17  # for the gain from mixed ages, which depends little on the rate


def survivors_per_female(posterior: pd.DataFrame, degree_days: Sequence[float]) -> Array:
    """A female's offspring that survive their first year at sea, when the stock is too small for density dependence.

    Growth compounds, so this is near the geometric mean of the years.
    """
    draws = {name: column.to_numpy() for name, column in posterior.items()}
    summers = np.array(degree_days)[:, np.newaxis]
    intercept, slope = draws["temperature_intercept"], draws["temperature_slope"]
    egg_survival = np.asarray(temperature.max_survival(summers, intercept, slope))  # [summer, draw]
    if "heat_carryover" in draws:
        egg_survival = egg_survival * np.exp(draws["heat_carryover"] * summers)

    if_every_egg_survived = FIXED.eggs_per_female * draws["juvenile_survival_mean"]
    family = posterior.attrs.get("survival", "weibull")
    at_sea = _geometric_over_mean(draws["juvenile_survival_cv"], family)
    as_fry = _geometric_over_mean(draws["recruitment_cv"], "lognormal")
    geometric_mean = np.exp(np.log(egg_survival).mean(axis=0)) * as_fry * at_sea
    return if_every_egg_survived * geometric_mean * gain_from_mixed_ages(draws, egg_survival, family)


def _geometric_over_mean(cv: Array, family: str) -> Array:
    if family == "lognormal":
        return np.exp(-log_variance(cv) / 2)
    shape, scale = weibull.shape_and_scale(1, cv)
    return scale * np.exp(-np.euler_gamma / shape)


def gain_from_mixed_ages(v: dict[str, Array], summers: Array, family: str) -> Array:
    """The growth in a generation that comes from spreading a brood's return over good and bad years.

    We follow the females through centuries in which, if all returned at one age, they would just replace themselves.
    """
    log_survival = _yearly_log_survival(v, summers, family)
    log_anomalies = log_survival - log_survival.mean(axis=0)

    ages = [4, 3, 2]
    fish = life_at_sea(1.0, USUAL_RATE, USUAL_RATE)
    females_at_age = np.array([fish[f"spawners{age}_female"] for age in ages])
    log_share_at_age = np.log(females_at_age / females_at_age.sum())[:, np.newaxis]

    # Over centuries the numbers grow too large to hold, so we keep their logarithms.
    log_broods = list(np.zeros((max(ages), summers.shape[1])))
    for log_anomaly in log_anomalies:
        log_earlier_broods = [log_broods[-age] for age in ages]
        log_females = np.logaddexp.reduce(log_share_at_age + log_earlier_broods)  # the sum over the three ages
        log_broods.append(log_anomaly + log_females)

    log_growth = np.mean(log_broods[-3:], axis=0)
    generation_time = np.average(ages, weights=females_at_age)
    return np.exp(generation_time * log_growth / YEARS)


def _yearly_log_survival(draws: dict[str, Array], egg_survival: Array, family: str) -> Array:
    """From egg to age 2, by [year, draw], with summers drawn at random."""
    rng = Stream.start(1, egg_survival.shape[1]).at("mixed ages")
    mean, cv, rho = (draws[f"juvenile_survival_{name}"] for name in ("mean", "cv", "autocorrelation"))
    n2, years = mean, []
    for year in map(rng.at, range(YEARS)):
        n2 = ocean.survival_process(family)(n2, mean, cv, rho, year.at("sea"))
        summer = (year.at("summer").uniform() * len(egg_survival)).astype(int)
        survival = lognormal(egg_survival[summer, rng.trials] * n2, draws["recruitment_cv"], year.at("fry"))
        years.append(np.log(survival))
    return np.array(years)


def bearable_rates(survivors: Array, female_share: float = FIXED.female_share) -> tuple[Array, Array]:
    """Eq. F13: the rate at which a female just replaces herself, and the rate of the greatest steady yield.

    Both are 0 for a stock that cannot replace itself unfished. Neither depends on the strength of density dependence.
    """
    # What becomes of one survivor of the first year at sea, at each of the impact rates that we try.
    fish = life_at_sea(1.0, RATES, RATES, female_share)
    daughters = fish["spawners2_female"] + fish["spawners3_female"] + fish["spawners4_female"]
    age3_rate = ocean.impact_at_age(RATES, FIXED.northern_impact, 1.0)
    age4_rate = ocean.impact_at_age(RATES, FIXED.northern_impact, FIXED.age4_vulnerability)
    killed_at_3 = (fish["sea3_male"] + fish["sea3_female"]) * age3_rate
    killed_at_4 = (fish["sea4_male"] + fish["sea4_female"]) * age4_rate

    # Find where survivors times daughters is 1. The minus signs give `interp` the rising series that it needs.
    replacement_rate = np.interp(-1 / survivors, -daughters, RATES)

    # On the Beverton-Holt curve, the stock settles at a size in proportion to its surplus of daughters.
    surplus = np.maximum(survivors[:, np.newaxis] * daughters - 1, 0)
    steady_yield = surplus / daughters * (killed_at_3 + killed_at_4)
    return replacement_rate, RATES[steady_yield.argmax(axis=1)]
