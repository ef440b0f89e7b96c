"""The forecast of age-3 escapement absent fishing (Eq. 24 of O'Farrell 2017, and the text after it)."""

from functools import lru_cache

import numpy as np
from scipy import ndimage, special

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.distributions import beta_rate, log_variance, lognormal, varying_shapes
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import announcing, equation
from srwc_lib.winter_chinook.model.ocean import FEMALE, MALE
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.river import whole
from srwc_lib.winter_chinook.model.start import usual_degree_days

DRAWS = 200
SHARES, LEVELS = 64, 512  # intervals in the table of quantiles
LATTICE, STRIDE = 75_025, 46_368  # consecutive Fibonacci numbers, whose lattice covers a square evenly


@equation(at_most=1)
def age3_return_share(p: Parameters) -> Values:
    """The share of first-year survivors that would spawn at age 3 if nobody fished."""
    males = (1 - p.female_share) * (1 - p.male_maturation_age2) * p.male_maturation_age3
    females = p.female_share * (1 - p.female_maturation_age2) * p.female_maturation_age3
    return p.adult_survival * (males + females)


@equation
def forecast_draws(fry: Values, presmolts: Values, p: Parameters, rng: Stream) -> Array:
    """Eq. 24 and the text after it: 200 possible returns for each trial."""
    counted = whole(lognormal(fry, p.fry_estimate_cv, rng.at("fry"), DRAWS))
    survival = beta_rate(p.juvenile_survival_mean, p.juvenile_survival_cv, rng.at("survival"), DRAWS)
    return (counted + p.hatchery_survival_ratio * presmolts) * survival * age3_return_share(p)


@equation
def literal_forecast(fry: Values, presmolts: Values, p: Parameters, rng: Stream) -> Array:
    """The forecast as the supplement describes it: the median of the 200."""
    return np.median(forecast_draws(fry, presmolts, p, rng), axis=0)


@equation
def median_forecast(fry: Values, presmolts: Values, p: Parameters, rng: Stream) -> Array:
    """The same median, found by drawing only the middle two of the 200 possible returns."""
    # Where the 100th and the 101st of 200 sorted draws fall in their distribution, from 0 to 1.
    level_100th = rng.at("100th").beta(DRAWS / 2, DRAWS / 2 + 1)
    level_101st = 1 - (1 - level_100th) * rng.at("101st").uniform() ** (2 / DRAWS)

    hatchery = p.hatchery_survival_ratio * presmolts  # the number of fry that the pre-smolts are worth
    juveniles = fry + hatchery
    hatchery_share = hatchery / np.maximum(juveniles, 1e-300)  # 0 if there are no juveniles

    survival_100th = _survival_at(level_100th, hatchery_share, p)
    survival_101st = _survival_at(level_101st, hatchery_share, p)
    median_survivors = juveniles * (survival_100th + survival_101st) / 2
    return median_survivors * age3_return_share(p)


def _survival_at(level: Array, hatchery_share: Values, p: Parameters) -> Array:
    """Survivors per juvenile at this level of their distribution, read from the table of quantiles."""
    row = np.broadcast_to(hatchery_share, level.shape) * SHARES
    column = level * LEVELS
    return ndimage.map_coordinates(quantiles(p), [row, column], order=1)


def forecast_quantiles(fry: float, presmolts: float, p: Parameters, levels: list[float]) -> Array:
    """Quantiles of the possible returns, as from endless draws in place of 200. The median is the forecast."""
    hatchery = p.hatchery_survival_ratio * presmolts
    survival = _survival_at(np.array(levels), hatchery / max(fry + hatchery, 1e-300), p)
    return (fry + hatchery) * survival * age3_return_share(p)


def quantiles(p: Parameters) -> Array:
    """Quantiles of one draw's survivors per juvenile, by the hatchery's share of the juveniles."""
    with announcing(degree_days=usual_degree_days(p)):  # one table serves all the trials
        varies, alpha, beta = varying_shapes(p.juvenile_survival_mean, p.juvenile_survival_cv)
        fry_variance = log_variance(p.fry_estimate_cv)
    shapes = (float(alpha), float(beta)) if varies else None
    return _quantiles(p.juvenile_survival_mean, shapes, float(fry_variance))


@lru_cache(maxsize=64)  # it calls no equation, since an experiment might have replaced that
def _quantiles(mean: float, shapes: tuple[float, float] | None, fry_variance: float) -> Array:
    first = (np.arange(LATTICE) + 0.5) / LATTICE
    second = (np.arange(LATTICE) * STRIDE % LATTICE + 0.5) / LATTICE
    knots = np.linspace(0, 1, 8193)
    survival = np.interp(first, knots, special.betaincinv(*shapes, knots)) if shapes else mean
    error = np.exp(np.sqrt(fry_variance) * special.ndtri(second) - fry_variance / 2)
    levels = np.linspace(0, 1, LEVELS + 1)
    shares = np.linspace(0, 1, SHARES + 1)
    return np.array([np.interp(levels, first, np.sort(((1 - s) * error + s) * survival)) for s in shares])


@equation
def perfect_forecast(age3: Array, p: Parameters) -> Array:
    """The expected return, without fishing, of the age-3 fish that really are at sea."""
    fish = age3.sum(axis=0)
    return p.adult_survival * (fish[MALE] * p.male_maturation_age3 + fish[FEMALE] * p.female_maturation_age3)


@equation
def forecast(juveniles: Array, age3: Array, p: Parameters, rng: Stream) -> Array:
    """This season's forecast, from last year's juveniles, by the chosen `forecast_method`."""
    fry, presmolts = juveniles
    if p.forecast_method == "perfect":
        return perfect_forecast(age3, p)
    if p.forecast_method == "noisy_count":
        fry = whole(lognormal(fry, p.fry_estimate_cv, rng.at("count")))
    if p.forecast_method == "literal":
        return literal_forecast(fry, presmolts, p, rng)
    return median_forecast(fry, presmolts, p, rng)
