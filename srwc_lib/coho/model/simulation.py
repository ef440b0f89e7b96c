"""The year loop, for a block of trials at once."""

from dataclasses import dataclass

import numpy as np

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.distributions import beta_rate
from srwc_lib.chance.draws import Stream
from srwc_lib.coho.model import population, published, strategies
from srwc_lib.coho.model.forecasts import forecast
from srwc_lib.coho.model.parameters import Parameters
from srwc_lib.coho.model.strategies import Strategy
from srwc_lib.engine.sharing import shared

GENERATION, PILOT_TRIALS = 3, 500
MOST_ROUNDS, SETTLED = 12, 0.01  # of the pilot; the second is on the log scale


@dataclass(frozen=True)
class History:
    """What happened, by [year, trial] or [year, sub-aggregate, trial]."""

    parents: Array
    spawners: Array
    harvest: Array
    truth: Array  # the logarithm that is forecast: of marine survival, or of all adults under an escapement goal
    predicted: Array
    long_run_mean: float  # of the truth


def simulate(p: Parameters, strategy: Strategy, years: int, rng: Stream, mean: float, sd: float) -> History:
    """`mean` and `sd` are those of the quantity that the strategy forecasts."""
    mortality = p.mean_mortality + population.mortality_anomalies(p.ar_coefficients, p.marine_sd, years, rng.at("sea"))
    luck = np.exp(population.residuals(published.residual_sd(p), published.correlation(p), years, rng.at("rivers")))
    noise, (alpha, beta), rates = rng.at("forecast").normal(years), published.curve(p), strategy.rates(p)
    truth, predicted, harvest = np.empty((3, *mortality.shape))
    spawners = np.empty((GENERATION + years, *luck.shape[1:]))
    spawners[:GENERATION] = np.array(p.initial_spawners)[:, None]
    for t in range(years):
        parents = spawners[t]
        smolts = population.CURVES[p.recruitment](parents, alpha, beta[:, None]) * luck[t]
        adults = population.adults(smolts, mortality[t])
        total = adults.sum(axis=0)

        truth[t] = -mortality[t] if strategy.escapement_goal is None else np.log(np.maximum(total, 1))
        predicted[t] = forecast(truth[t], p.forecast_skill, mean, sd, noise[t])
        if strategy.escapement_goal is None:
            rate = rates[strategies.parent_status(parents, p), strategies.survival_class(np.exp(predicted[t]), p)]
        else:
            rate = strategies.escapement_rate(np.exp(predicted[t]), strategy.escapement_goal)
        if p.implementation_cv:
            rate = realised_rate(rate, p.implementation_cv, rng.at("implementation", t))
        spawners[GENERATION + t], harvest[t] = population.spawners(adults, rate), rate * total
    return History(spawners[:years], spawners[GENERATION:], harvest, truth, predicted, mean)


def realised_rate(target: Array, cv: float, rng: Stream) -> Array:
    """Beta-distributed about the target. Near 1 no such CV is possible, so it is held to half the most that is."""
    most = np.sqrt((1 - target) / np.maximum(target, 1e-12))
    return beta_rate(target, np.minimum(cv, most / 2), rng)


def forecast_moments(p: Parameters, strategy: Strategy, years: int, seed: int) -> tuple[float, float]:
    """The mean and SD that Eq. 6 needs: exact for log survival, and from pilot runs for log adults."""
    if strategy.escapement_goal is None:
        return -p.mean_mortality, population.stationary_sd(p.ar_coefficients, p.marine_sd)
    return shared((p, strategy, years, seed), lambda: _pilot(p, strategy, years, seed))


def _pilot(p: Parameters, strategy: Strategy, years: int, seed: int) -> tuple[float, float]:
    """A poor forecast changes the stock that it forecasts, so the pilot is repeated until the two agree."""
    rng, moments = Stream.start(seed, PILOT_TRIALS).at("pilot"), np.zeros(2)
    for skill in [1.0] + [p.forecast_skill] * MOST_ROUNDS * (p.forecast_skill < 1):
        truth = simulate(p.model_copy(update={"forecast_skill": skill}), strategy, years, rng, *moments).truth
        before, moments = moments, np.array([truth.mean(), truth.std()])
        if skill < 1 and np.abs(moments - before).max() < SETTLED:
            break
    return float(moments[0]), float(moments[1])
