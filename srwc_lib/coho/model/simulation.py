"""The year loop, for a block of trials at once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.distributions import beta_rate
from srwc_lib.chance.draws import Stream
from srwc_lib.coho.model import population, published, strategies
from srwc_lib.coho.model.forecasts import forecast
from srwc_lib.coho.model.parameters import Parameters
from srwc_lib.coho.model.strategies import Strategy
from srwc_lib.engine.sharing import shared

GENERATION = 3  # years from spawning to spawning
PILOT_TRIALS = 500
MOST_ROUNDS = 12  # the pilot run is repeated at most this often
SETTLED = 0.01  # and stops once the mean and SD of log adults both move by less than this


@dataclass(frozen=True)
class History:
    """What happened, by [year, trial] or [year, sub-aggregate, trial]."""

    parents: Array
    spawners: Array
    harvest: Array
    truth: Array  # the logarithm that is forecast: of marine survival, or of all adults under an escapement goal
    predicted: Array
    long_run_mean: float  # of the truth


class World(NamedTuple):
    """The luck of each trial, by [year, trial] or [year, sub-aggregate, trial]."""

    mortality: Array
    smolt_multiplier: Array
    noise: Array


def world(p: Parameters, years: int, rng: Stream) -> World:
    """Draw every year's ocean, rivers and forecast noise. None of them depends on the fishery or on the skill."""
    anomalies = population.mortality_anomalies(p.ar_coefficients, p.marine_sd, years, rng.at("sea"))
    residuals = population.residuals(published.residual_sd(p), published.correlation(p), years, rng.at("rivers"))
    noise = rng.at("forecast").normal(years)
    return World(mortality=p.mean_mortality + anomalies, smolt_multiplier=np.exp(residuals), noise=noise)


def shared_world(p: Parameters, years: int, rng: Stream) -> World:
    """`world`, drawn once for all the strategies and skills of a run."""
    at_any_skill = tuple(value for name, value in p if name != "forecast_skill")
    return shared((at_any_skill, years, rng.key, rng.trials.tobytes()), lambda: world(p, years, rng))


def simulate(p: Parameters, strategy: Strategy, years: int, rng: Stream, mean: float, sd: float) -> History:
    """Follow the stock and its fishery year by year. `mean` and `sd` are those of the quantity that is forecast."""
    mortality, smolt_multiplier, noise = shared_world(p, years, rng)  # the same for every strategy and skill

    smolt_curve = population.CURVES[p.recruitment]
    alpha, beta = published.curve(p)
    matrix = strategy.rates(p)

    _, sub_aggregates, trials = smolt_multiplier.shape
    truth = np.empty((years, trials))
    predicted = np.empty((years, trials))
    harvest = np.empty((years, trials))
    spawners = np.empty((GENERATION + years, sub_aggregates, trials))
    spawners[:GENERATION] = np.array(p.initial_spawners)[:, None]  # the three years before the first

    for t in range(years):
        parents = spawners[t]  # they spawned three years ago
        smolts = smolt_curve(parents, alpha, beta[:, None]) * smolt_multiplier[t]
        adults = population.adults(smolts, mortality[t])
        all_adults = adults.sum(axis=0)

        if strategy.escapement_goal is None:  # a matrix needs a forecast of log marine survival
            truth[t] = -mortality[t]
            predicted[t] = forecast(truth[t], p.forecast_skill, mean, sd, noise[t])
            row = strategies.parent_status(parents, p)
            column = strategies.survival_class(np.exp(predicted[t]), p)
            rate = matrix[row, column]
        else:  # an escapement goal needs a forecast of log adults
            truth[t] = np.log(np.maximum(all_adults, 1))
            predicted[t] = forecast(truth[t], p.forecast_skill, mean, sd, noise[t])
            rate = strategies.escapement_rate(np.exp(predicted[t]), strategy.escapement_goal)
        if p.implementation_cv:
            rate = realised_rate(rate, p.implementation_cv, rng.at("implementation", t))

        harvest[t] = rate * all_adults
        spawners[GENERATION + t] = population.spawners(adults, rate)
    return History(spawners[:years], spawners[GENERATION:], harvest, truth, predicted, mean)


def realised_rate(target: Array, cv: float, rng: Stream) -> Array:
    """Beta-distributed about the target. Near 1 no such CV is possible, so it is held to half the most that is."""
    largest_cv = np.sqrt((1 - target) / np.maximum(target, 1e-12))
    takes_all = target > 1 - 1e-7  # rounding would spoil the beta distribution, so the target is met exactly
    return beta_rate(target, np.where(takes_all, 0, np.minimum(cv, largest_cv / 2)), rng)


def forecast_moments(p: Parameters, strategy: Strategy, years: int, seed: int) -> tuple[float, float]:
    """The mean and SD that Eq. 6 needs: exact for log survival, and from pilot runs for log adults."""
    if strategy.escapement_goal is None:
        return -p.mean_mortality, population.stationary_sd(p.ar_coefficients, p.marine_sd)
    return shared((p, strategy, years, seed), lambda: _pilot(p, strategy, years, seed), is_small=True)


def _pilot(p: Parameters, strategy: Strategy, years: int, seed: int) -> tuple[float, float]:
    """A poor forecast changes the stock that it forecasts, so the pilot is repeated until the two agree."""
    rng = Stream.start(seed, PILOT_TRIALS).at("pilot")

    if p.forecast_skill == 1:  # a perfect forecast makes no use of the mean and SD
        log_adults = simulate(p, strategy, years, rng, mean=0.0, sd=0.0).truth
        return float(log_adults.mean()), float(log_adults.std())

    # Every other skill starts from that same pilot, which a run then needs only once.
    perfect = p.model_copy(update={"forecast_skill": 1.0})
    mean, sd = forecast_moments(perfect, strategy, years, seed)
    for _ in range(MOST_ROUNDS):
        log_adults = simulate(p, strategy, years, rng, mean, sd).truth
        earlier_mean, earlier_sd = mean, sd
        mean, sd = float(log_adults.mean()), float(log_adults.std())
        if abs(mean - earlier_mean) < SETTLED and abs(sd - earlier_sd) < SETTLED:
            break
    return mean, sd
