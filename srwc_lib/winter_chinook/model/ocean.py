"""Life at sea: fishing, survival and maturation (Eqs. 1-11 and 20-23 of Winship et al. 2012).

Counts are whole fish in arrays indexed [age, origin, sex, trial], less any leading axes that do not apply.
"""

from typing import Any

import numpy as np

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.distributions import beta_rate, check_beta, log_variance, truncated_beta_rate, varying_shapes
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import equation
from srwc_lib.winter_chinook.model import weibull

NATURAL, HATCHERY = 0, 1
MALE, FEMALE = 0, 1


def pair(first: Values, second: Values) -> Array:
    """Two rates (male and female, say) as the two rows of an array over trials."""
    return np.array(np.broadcast_arrays(np.atleast_1d(first), second))


@equation(at_most="ocean")
def fishery_impacts(ocean: Array, rate: Values, rng: Stream) -> Array:
    """Eq. 1: the fish that the season kills."""
    return rng.binomial(ocean, rate)


@equation(at_most="fish")
def mature(fish: Array, maturation: Values, rng: Stream) -> tuple[Array, Array]:
    """Split survivors into those that stay at sea and those that return to spawn."""
    returning = rng.at("mature").binomial(fish, maturation)
    return fish - returning, returning


@equation(at_most="fish")
def age3_winter(fish: Array, survival: Values, maturation: Values, rng: Stream) -> tuple[Array, Array]:
    """Eq. 2: next year's age-4 fish at sea, and the age-3 spawners."""
    survivors = rng.binomial(fish, survival)
    return mature(survivors, maturation, rng)


@equation(at_most="fish")
def age4_winter(fish: Array, survival: Values, rng: Stream) -> Array:
    """Eq. 3: the age-4 spawners. No fish stays at sea any longer."""
    return rng.binomial(fish, survival)


@equation
def first_ocean_year(
    juveniles: Array, survival: Values, female_share: Values, maturation: Values, rng: Stream
) -> tuple[Array, Array]:
    """Eqs. 4 and 5: next year's age-3 fish at sea, and the age-2 spawners."""
    survivors = rng.binomial(juveniles, survival)
    females = rng.at("sex").binomial(survivors, female_share)
    males = survivors - females
    by_sex = np.stack([males, females], axis=-2)
    return mature(by_sex, maturation, rng)


@equation(at_most=1)
def survival_by_origin(natural: Values, hatchery_ratio: Values) -> Array:
    """The n2 of Eq. 4 and the h n2 of Eq. 5, which cannot exceed 1."""
    hatchery = np.minimum(hatchery_ratio * natural, 1)
    return pair(natural, hatchery)


@equation
def persistence(alpha: Values, beta: Values, autocorrelation: Values) -> Values:
    """Eq. 11: the p that gives juvenile survival this autocorrelation."""
    return (alpha + beta) / (1 + beta / (autocorrelation * alpha))


@equation(at_most=1)
def next_juvenile_survival(last: Values, mean: Values, cv: Values, autocorrelation: Values, rng: Stream) -> Array:
    """Eqs. 6-8: this year's juvenile survival, given last year's."""
    if not np.any(autocorrelation):
        return beta_rate(mean, cv, rng)  # independent years
    varies, alpha, beta = varying_shapes(mean, cv)  # Eqs. 9 and 10; with a CV of 0, survival does not vary
    p = persistence(alpha, beta, np.maximum(autocorrelation, 1e-12))  # Eq. 11 cannot take a 0
    u = rng.at("U").beta(beta, alpha - p)
    w = rng.at("W").beta(p, alpha - p)
    survival = 1 - u * (1 - w * last)
    return np.where(varies, survival, mean)


@equation(at_most=1)
def next_weibull_survival(last: Values, mean: Values, cv: Values, autocorrelation: Values, rng: Stream) -> Array:
    """Eq. F3, ours: juvenile survival in the papers' shape, whose normal score is autocorrelated."""
    last_score = weibull.normal_score(weibull.hazard(last, mean, cv))
    score = autocorrelation * last_score + np.sqrt(1 - autocorrelation**2) * rng.normal()
    return np.minimum(weibull.value_at(score, mean, cv), 1)


@equation(at_most=1)
def next_lognormal_survival(last: Values, mean: Values, cv: Values, autocorrelation: Values, rng: Stream) -> Array:
    """Ours: juvenile survival whose logarithm is autocorrelated and normal, with this mean and CV."""
    variance = log_variance(cv)
    median = np.maximum(mean, 1e-300) * np.exp(-variance / 2)
    shock = np.sqrt(variance * (1 - autocorrelation**2)) * rng.normal()
    return np.minimum(median * (last / median) ** autocorrelation * np.exp(shock), 1)


def survival_process(family: str) -> Any:
    """The equation that gives each year's juvenile survival from the last, under a `juvenile_survival_family`."""
    processes = {"beta": next_juvenile_survival, "weibull": next_weibull_survival, "lognormal": next_lognormal_survival}
    return processes[family]


@equation
def hatchery_advantage(median: Values, cv: Values, rng: Stream) -> Values:
    """Eq. F4, ours: this year's h, lognormal about its median."""
    if not np.any(cv):
        return median
    log_deviation = np.sqrt(log_variance(cv)) * rng.normal()
    return median * np.exp(log_deviation)


@equation(at_most=1)
def survival_after_heat(survival: Values, brood_degree_days: Values, carryover: Values) -> Values:
    """Ours: survival from fry to age 2, for a brood whose eggs met these degree days. It applies to both origins."""
    multiplier = np.exp(carryover * brood_degree_days)
    return np.minimum(survival * multiplier, 1)


@equation(at_most=1)
def realised_impact(cap: Array, cv: Values, ceiling: Values | None, rng: Stream) -> Array:
    """Eqs. 21-23: the impact rate that a season aimed at `cap` really has, south of Point Arena."""
    check_beta(cap, cv, "impact_cv")
    if ceiling is None:
        return beta_rate(cap, cv, rng)
    return truncated_beta_rate(cap, cv, ceiling, rng)


@equation(at_most=1)
def impact_at_age(realised: Values, northern: Values, vulnerability: Values, *, xp: Any = np) -> Values:
    """Eq. 20: the impact rate on one age, north and south together."""
    age3_survival = xp.maximum(1 - (realised + northern), 0)
    return 1 - age3_survival**vulnerability
