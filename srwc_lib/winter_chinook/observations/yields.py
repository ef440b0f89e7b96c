"""The impact rates that the natural stock can bear, for each draw of a posterior. The hatchery is left out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.distributions import log_variance
from srwc_lib.winter_chinook.model import temperature
from srwc_lib.winter_chinook.observations.life_cycle import FIXED, life_at_sea

RATES = np.linspace(0, 0.95, 381)


def survivors_per_female(posterior: pd.DataFrame, degree_days: Sequence[float], typical: bool = True) -> Array:
    """First-year survivors of a female in an empty river. Growth compounds, so the long run follows the `typical`
    year, the geometric mean. The arithmetic mean is that of a stock whose every year is average."""
    v = {name: column.to_numpy() for name, column in posterior.items()}
    summers = temperature.max_survival(
        np.array(degree_days)[:, None], v["temperature_intercept"], v["temperature_slope"]
    )
    scatter = log_variance(v["juvenile_survival_cv"]) + log_variance(v["recruitment_cv"])
    eggs = np.exp(np.log(summers).mean(axis=0) - scatter / 2) if typical else np.mean(summers, axis=0)
    return FIXED.eggs_per_female * eggs * v["juvenile_survival_mean"]


def bearable_rates(survivors: Array) -> tuple[Array, Array]:
    """Eq. F8: the rate at which a female just replaces herself, and the rate of the greatest steady yield.

    Both are 0 for a stock that cannot replace itself unfished. Neither depends on the strength of density dependence.
    """
    fish, rates = life_at_sea(1.0, RATES, RATES), RATES + FIXED.northern_impact
    daughters = sum(fish[f"spawners{age}_female"] for age in (2, 3, 4))
    at_3, at_4 = (fish[f"sea{age}_male"] + fish[f"sea{age}_female"] for age in (3, 4))
    killed = at_3 * rates + at_4 * (1 - (1 - rates) ** FIXED.age4_vulnerability)
    replacement = np.interp(-1 / survivors, -daughters, RATES)
    steady_survivors = np.maximum(survivors[:, None] * daughters - 1, 0) / daughters  # in proportion, by Eq. 15
    return replacement, RATES[(steady_survivors * killed).argmax(axis=1)]
