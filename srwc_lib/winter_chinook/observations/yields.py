"""The impact rates that the natural stock can bear, for each draw of a posterior. The hatchery is left out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.distributions import log_variance, lognormal
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook.model import ocean, temperature
from srwc_lib.winter_chinook.observations.life_cycle import FIXED, life_at_sea

RATES = np.linspace(0, 0.95, 381)
YEARS, USUAL_RATE = 900, 0.17  # for the gain from mixed ages, which depends little on the rate


def survivors_per_female(posterior: pd.DataFrame, degree_days: Sequence[float], long_run: bool = True) -> Array:
    """First-year survivors of a female in an empty river: the steady number that would give the same growth.

    Growth compounds, so in the `long_run` that is near the geometric mean of the years. Otherwise it is their mean.
    """
    v = {name: column.to_numpy() for name, column in posterior.items()}
    summers = temperature.max_survival(
        np.array(degree_days)[:, None], v["temperature_intercept"], v["temperature_slope"]
    )
    scatter = log_variance(v["juvenile_survival_cv"]) + log_variance(v["recruitment_cv"])
    typical = np.exp(np.log(summers).mean(axis=0) - scatter / 2) * gain_from_mixed_ages(v, np.asarray(summers))
    return FIXED.eggs_per_female * v["juvenile_survival_mean"] * (typical if long_run else np.mean(summers, axis=0))


def gain_from_mixed_ages(v: dict[str, Array], summers: Array) -> Array:
    """The few females that return at age 4 carry a good brood into a bad year. This is the growth that they add in a
    generation, found by following the females through centuries whose geometric mean would just replace them."""
    rng, n2, years = Stream.start(1, summers.shape[1]).at("mixed ages"), v["juvenile_survival_mean"], []
    mean, cv, rho = (v[f"juvenile_survival_{name}"] for name in ("mean", "cv", "autocorrelation"))
    for year in map(rng.at, range(YEARS)):
        n2 = ocean.next_lognormal_survival(n2, mean, cv, rho, year.at("sea"))
        summer = summers[(year.at("summer").uniform() * len(summers)).astype(int), rng.trials]
        years.append(np.log(lognormal(summer * n2, v["recruitment_cv"], year.at("fry"))))
    fish = life_at_sea(1.0, USUAL_RATE, USUAL_RATE)
    shares = np.array([fish[f"spawners{age}_female"] for age in (4, 3, 2)])
    logs, offspring = np.log(shares / shares.sum())[:, None], list(np.zeros((4, len(n2))))
    for luck in years - np.mean(years, axis=0):
        offspring.append(luck + np.logaddexp.reduce(logs + offspring[-4:-1]))
    return np.exp(np.average([4, 3, 2], weights=shares) * np.mean(offspring[-3:], axis=0) / YEARS)


def bearable_rates(survivors: Array, female_share: float = FIXED.female_share) -> tuple[Array, Array]:
    """Eq. F8: the rate at which a female just replaces herself, and the rate of the greatest steady yield.

    Both are 0 for a stock that cannot replace itself unfished. Neither depends on the strength of density dependence.
    """
    fish, rates = life_at_sea(1.0, RATES, RATES, female_share), RATES + FIXED.northern_impact
    daughters = sum(fish[f"spawners{age}_female"] for age in (2, 3, 4))
    at_3, at_4 = (fish[f"sea{age}_male"] + fish[f"sea{age}_female"] for age in (3, 4))
    killed = at_3 * rates + at_4 * (1 - (1 - rates) ** FIXED.age4_vulnerability)
    replacement = np.interp(-1 / survivors, -daughters, RATES)
    steady_survivors = np.maximum(survivors[:, None] * daughters - 1, 0) / daughters  # in proportion, by Eq. 15
    return replacement, RATES[(steady_survivors * killed).argmax(axis=1)]
