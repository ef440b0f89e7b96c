"""The equations of the fit. The model is ours: the papers' own state-space model was not available.

They use only arithmetic and `xp`, which is NumPy or JAX's copy of it, so the sampler and the rest of the library share
them. Broods are on the last axis.
"""

from typing import Any

import numpy as np

from srwc_lib.equations import announcing, equations_of
from srwc_lib.winter_chinook.model import ocean, river, temperature
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017

FIXED = OFARRELL_2017  # its fecundity, maturation, adult survival and fishery constants are not estimated

# The equations that a fit can replace, and those of which it has a form of its own.
REFITTED = ("fry_per_female", "max_survival")
ASSUMED = {"year_at_sea", "year_in_river", "natural_fry", "log_variance", *equations_of(ocean)} - {"realised_impact"}


def expected_fry(females: Any, degree_days: Any, values: dict[str, Any], xp: Any = np) -> Any:
    """Eq. F1: Eqs. 15 and 16 of O'Farrell (2017), by the simulation's own functions."""
    with announcing(degree_days=degree_days):  # for a replaced equation that asks
        best = temperature.max_survival(
            degree_days, values["temperature_intercept"], values["temperature_slope"], xp=xp
        )
        curve: Any = river.fry_per_female  # a replacement may ask for xp, though the original needs none
        return females * curve(females, FIXED.eggs_per_female, best, values["density_dependence"], xp=xp)


def fry_given_count(expected: Any, variance: Any, counted: Any, count_variance: Any) -> tuple[Any, Any]:
    """Eq. F2: the mean and variance of log fry, weighing the curve against the count. All are on the log scale."""
    weight = variance / (variance + count_variance)
    by_curve = expected - variance / 2
    by_count = counted + count_variance / 2
    return by_curve + weight * (by_count - by_curve), (1 - weight) * variance


def life_at_sea(
    survivors: Any, rate_at_3: Any, rate_at_4: Any, female_share: Any = FIXED.female_share, xp: Any = np
) -> dict[str, Any]:
    """Eq. F5: what becomes of a brood's first-year survivors, on average, by stage and sex."""
    p = FIXED
    escapes_fishery_at_3 = 1 - ocean.impact_at_age(rate_at_3, p.northern_impact, 1.0, xp=xp)
    escapes_fishery_at_4 = 1 - ocean.impact_at_age(rate_at_4, p.northern_impact, p.age4_vulnerability, xp=xp)
    sexes = [
        ("male", 1 - female_share, p.male_maturation_age2, p.male_maturation_age3),
        ("female", female_share, p.female_maturation_age2, p.female_maturation_age3),
    ]
    fish = {}
    for sex, share, m2, m3 in sexes:
        fish[f"spawners2_{sex}"] = survivors * share * m2
        fish[f"sea3_{sex}"] = survivors * share * (1 - m2)
        after_winter = fish[f"sea3_{sex}"] * escapes_fishery_at_3 * p.adult_survival
        fish[f"spawners3_{sex}"] = after_winter * m3
        fish[f"sea4_{sex}"] = after_winter * (1 - m3)
        fish[f"spawners4_{sex}"] = fish[f"sea4_{sex}"] * escapes_fishery_at_4 * p.adult_survival
    return fish


def juvenile_female_share(share_of_run: float, impact_rate: float) -> float:
    """The share of females among juveniles that gives this share among spawners, at this impact rate."""
    fish = life_at_sea(1.0, impact_rate, impact_rate, 0.5)
    males, females = (sum(fish[f"spawners{age}_{sex}"] for age in (2, 3, 4)) for sex in ("male", "female"))
    return share_of_run * males / (share_of_run * males + (1 - share_of_run) * females)


def shifted(values: Any, years: int, xp: Any = np) -> Any:
    """Each value moved `years` later, or earlier if that is negative, with zeros coming in."""
    zeros = xp.zeros_like(values[..., : abs(years)])
    return xp.concatenate([zeros, values[..., :-years]] if years > 0 else [values[..., -years:], zeros], axis=-1)


def fates(survivors: Any, impact_rate: Any, female_share: Any, xp: Any = np) -> dict[str, Any]:
    """A brood meets the fishery two and three years after it is spawned."""
    return life_at_sea(survivors, shifted(impact_rate, -2, xp), shifted(impact_rate, -3, xp), female_share, xp)


def jacks(survivors: Any, impact_rate: Any, female_share: Any, xp: Any = np) -> Any:
    """Each year's age-2 spawners, from the brood of two years before."""
    fish = fates(survivors, impact_rate, female_share, xp)
    return shifted(fish["spawners2_male"] + fish["spawners2_female"], 2, xp)


def escapement(survivors: Any, impact_rate: Any, female_share: Any, xp: Any = np) -> Any:
    """Eq. F6: each year's run, from the broods of two, three and four years before."""
    fish = fates(survivors, impact_rate, female_share, xp)
    run = 0
    for age in (2, 3, 4):
        by_brood = fish[f"spawners{age}_male"] + fish[f"spawners{age}_female"]
        run = run + shifted(by_brood, age, xp)  # they return `age` years after they were spawned
    return run
