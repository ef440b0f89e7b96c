"""The fit's model in NumPyro. Only this module and `chains` import the `fit` extra.

The record and the priors come in as arrays and masks. So one compilation serves other priors, the model with heat
carry-over, and a refit to fewer years. A record without jacks, another shape of survival and a replaced equation
are each compiled apart.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpyro
from numpyro.distributions import ImproperUniform, Normal, constraints

from srwc_lib.chance.distributions import log_variance
from srwc_lib.winter_chinook.model import weibull
from srwc_lib.winter_chinook.observations import life_cycle
from srwc_lib.winter_chinook.observations.priors import HEAT, JACKS, WEAK

INPUTS = ("females", "degree_days", "presmolts", "impact_rate")
Data = dict[str, Any]


def model(data: Data, shape: str) -> None:
    """Eqs. F1 to F8. Each array has one value for each brood, and `shape` is that of survival."""
    values = parameters(data)
    inputs = {name: known_or_drawn(name, data) for name in INPUTS}
    log_fry = fry_of_each_brood(values, inputs, data)
    survival = survival_of_each_brood(log_fry, values, inputs, data, shape)
    advantage = advantage_of_each_release(values, data)

    natural_survivors = jnp.exp(log_fry) * survival
    hatchery_survivors = inputs["presmolts"] * jnp.minimum(advantage * survival, 1)
    observe_runs(natural_survivors, hatchery_survivors, values, inputs, data)
    if "jacks" in data:
        observe_jacks(natural_survivors + hatchery_survivors, values, inputs, data)

    kept = inputs | {"fry": jnp.exp(log_fry), "survival": survival, "advantage": advantage}
    for name, value in kept.items():
        numpyro.deterministic(name, value)


def parameters(data: Data) -> Data:
    """Each parameter, from a standard normal score and its prior."""
    priors = WEAK | JACKS | HEAT if "jacks" in data else WEAK | HEAT
    scaled = data["prior_centre"] + data["prior_sd"] * standard_normal("scores", len(priors))
    return {name: prior.value(scaled[k], jnp) for k, (name, prior) in enumerate(priors.items())}


def fry_of_each_brood(values: Data, inputs: Data, data: Data) -> Any:
    """Eqs. F1 and F2: the logarithm of the true number of fry."""
    curve = life_cycle.expected_fry(inputs["females"], inputs["degree_days"], values, jnp) + 1
    log_curve = jnp.log(numpyro.deterministic("curve", curve))
    scatter = log_variance(values["recruitment_cv"], xp=jnp)
    counted, count_error = data["fry_known"], data["fry_variance"]
    observe("fry_count", log_curve - (scatter + count_error) / 2, scatter + count_error, data["fry"], counted)

    mean_if_counted, variance_if_counted = life_cycle.fry_given_count(log_curve, scatter, data["fry"], count_error)
    mean = jnp.where(counted, mean_if_counted, log_curve - scatter / 2)
    variance = jnp.where(counted, variance_if_counted, scatter)
    return mean + jnp.sqrt(variance) * standard_normal("fry_shock", len(counted))


def survival_of_each_brood(log_fry: Any, values: Data, inputs: Data, data: Data, shape: str) -> Any:
    """Eq. F3, with any heat carry-over. A brood that has not begun to return gets a placeholder."""
    returned = data["returned"]
    log_survivors = free("log_survivors", len(returned))  # the runs tell of fry times survival, so we sample that
    log_survival = log_survivors - log_fry
    mean, cv = values["juvenile_survival_mean"], values["juvenile_survival_cv"]
    without_heat = log_survival - values["heat_carryover"] * inputs["degree_days"]
    score, log_density = SHAPES[shape](jnp.where(returned, without_heat, jnp.log(mean)), mean, cv)

    # The density of each brood's survival by itself, times what the brood before changes in that of its score.
    rho = values["juvenile_survival_autocorrelation"]
    shock_variance = jnp.where(jnp.arange(len(returned)) == 0, 1, 1 - rho**2)
    numpyro.factor("survival_alone", jnp.where(returned, log_density - Normal().log_prob(score), 0).sum())
    observe("survival_process", rho * life_cycle.shifted(score, 1, jnp), shock_variance, score, returned)
    observe("placeholder", data["guess"], 1, log_survivors, ~returned)
    return jnp.exp(log_survival)


def as_weibull(log_survival: Any, mean: Any, cv: Any) -> tuple[Any, Any]:
    """The normal score of a survival, and the log density of its logarithm."""
    hazard = weibull.hazard(jnp.exp(log_survival), mean, cv, jnp)
    shape, scale = weibull.shape_and_scale(mean, cv, jnp)
    # Far beyond any plausible survival the hazard is held level. A chain there needs a slope to lead it back.
    too_far = jnp.maximum(shape * (log_survival - jnp.log(scale)) - jnp.log(weibull.MOST_HAZARD), 0)
    log_density = jnp.log(shape * hazard) - hazard - weibull.MOST_HAZARD * too_far
    return weibull.normal_score(hazard, jnp, jax.scipy.special), log_density


def as_lognormal(log_survival: Any, mean: Any, cv: Any) -> tuple[Any, Any]:
    variance = log_variance(cv, xp=jnp)
    score = (log_survival - jnp.log(mean) + variance / 2) / jnp.sqrt(variance)
    return score, Normal().log_prob(score) - jnp.log(variance) / 2


SHAPES = {"weibull": as_weibull, "lognormal": as_lognormal}


def advantage_of_each_release(values: Data, data: Data) -> Any:
    """Eq. F4. Its standard deviation is applied in two equal steps, which suits both a steady and a variable h."""
    step = log_variance(values["hatchery_survival_cv"], xp=jnp) ** 0.25
    shock = numpyro.sample("hatchery_shock", Normal(0, jnp.where(data["returned"], step, 1)).to_event(1))
    log_deviation = jnp.where(data["returned"], step * shock, 0)
    return values["hatchery_survival_ratio"] * jnp.exp(log_deviation)


def observe_runs(natural_survivors: Any, hatchery_survivors: Any, values: Data, inputs: Data, data: Data) -> None:
    """Eqs. F5 to F7: the count of each origin or, where the split is unknown, of the whole run."""
    natural = life_cycle.escapement(natural_survivors, inputs["impact_rate"], data["female_share"], jnp)
    hatchery = life_cycle.escapement(hatchery_survivors, inputs["impact_rate"], data["female_share"], jnp)
    for name, fish in {"natural": natural, "hatchery": hatchery, "total": natural + hatchery}.items():
        error = log_variance(values["count_cv"], xp=jnp) + 1 / (fish + 1)  # a few fish vary by chance as well
        observe(f"{name}_count", jnp.log(fish + 1) - error / 2, error, data[name], data[f"{name}_known"])


def observe_jacks(survivors: Any, values: Data, inputs: Data, data: Data) -> None:
    """Eq. F8: the count of age-2 fish, whose error is large because maturation varies from year to year."""
    fish = values["jack_ratio"] * life_cycle.jacks(survivors, inputs["impact_rate"], data["female_share"], jnp)
    error = log_variance(values["jack_cv"], xp=jnp) + 1 / (fish + 1)
    observe("jack_count", jnp.log(fish + 1) - error / 2, error, data["jacks"], data["jacks_known"])


def observe(name: str, mean: Any, variance: Any, value: Any, known: Any) -> None:
    """A normal error on the log scale, in the years that have a value."""
    log_likelihood = Normal(mean, jnp.sqrt(variance)).log_prob(value)
    numpyro.factor(name, jnp.where(known, log_likelihood, 0).sum())


def standard_normal(name: str, n: int) -> Any:
    return numpyro.sample(name, Normal().expand([n]).to_event(1))


def free(name: str, n: int) -> Any:
    return numpyro.sample(name, ImproperUniform(constraints.real, (), (n,)))


def known_or_drawn(name: str, data: Data) -> Any:
    """An empty cell is drawn from the other years: a normal score, through a smoothed curve of their quantiles."""
    score = standard_normal(f"{name}_score", len(data[name]))
    steps = jax.nn.sigmoid((score[:, None] - data["knots"]) / 0.2)
    drawn = data[f"{name}_quantiles"][0] + steps @ jnp.diff(data[f"{name}_quantiles"])
    return jnp.where(data[f"{name}_known"], data[name], drawn * data[f"{name}_base"])
