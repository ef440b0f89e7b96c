"""The fit's model in NumPyro, and its sampling by NUTS. Only this module imports the `fit` extra.

The record and the priors come in as arrays and masks. So one compilation serves other priors, the model with heat
carry-over, and a refit to fewer years. A record without jacks has two parameters fewer, and is compiled apart.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from jax.flatten_util import ravel_pytree
from numpyro import diagnostics, handlers
from numpyro.distributions import ImproperUniform, Normal, constraints
from numpyro.infer import NUTS
from numpyro.infer.util import log_density

from srwc_lib.winter_chinook.observations import life_cycle
from srwc_lib.winter_chinook.observations.priors import HEAT, JACKS, WEAK

CHAINS, WARM_UP = 4, 250
INPUTS = ("females", "degree_days", "presmolts", "impact_rate")
Data = dict[str, Any]

# Have JAX compile a chain's whole loop as one routine, which halves the time of a fit. It reads this at its first use.
os.environ.setdefault("XLA_FLAGS", "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=100000000")


def model(data: Data) -> None:
    """Eqs. F1 to F8. Each array has one value for each brood."""
    values = parameters(data)
    inputs = {name: known_or_drawn(name, data) for name in INPUTS}
    log_fry = fry_of_each_brood(values, inputs, data)
    survival = survival_of_each_brood(log_fry, values, inputs, data)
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
    scatter = log_variance(values["recruitment_cv"])
    counted, count_error = data["fry_known"], data["fry_variance"]
    observe("fry_count", log_curve - (scatter + count_error) / 2, scatter + count_error, data["fry"], counted)

    mean_if_counted, variance_if_counted = life_cycle.fry_given_count(log_curve, scatter, data["fry"], count_error)
    mean = jnp.where(counted, mean_if_counted, log_curve - scatter / 2)
    variance = jnp.where(counted, variance_if_counted, scatter)
    return mean + jnp.sqrt(variance) * standard_normal("fry_shock", len(counted))


def survival_of_each_brood(log_fry: Any, values: Data, inputs: Data, data: Data) -> Any:
    """Eq. F3, with any heat carry-over. A brood that has not begun to return gets a placeholder."""
    returned = data["returned"]
    log_survivors = free("log_survivors", len(returned))  # the runs tell of fry times survival, so we sample that
    log_survival = log_survivors - log_fry

    variance = log_variance(values["juvenile_survival_cv"])
    usual = jnp.log(values["juvenile_survival_mean"]) - variance / 2
    anomaly = log_survival - usual - values["heat_carryover"] * inputs["degree_days"]

    rho = values["juvenile_survival_autocorrelation"]
    is_first_brood = jnp.arange(len(returned)) == 0
    shock_variance = jnp.where(is_first_brood, variance, variance * (1 - rho**2))
    observe("survival_process", rho * life_cycle.shifted(anomaly, 1, jnp), shock_variance, anomaly, returned)
    observe("placeholder", data["guess"], 1, log_survivors, ~returned)
    return jnp.exp(log_survival)


def advantage_of_each_release(values: Data, data: Data) -> Any:
    """Eq. F4. Its standard deviation is applied in two equal steps, which suits both a steady and a variable h."""
    step = log_variance(values["hatchery_survival_cv"]) ** 0.25
    shock = numpyro.sample("hatchery_shock", Normal(0, jnp.where(data["returned"], step, 1)).to_event(1))
    log_deviation = jnp.where(data["returned"], step * shock, 0)
    return values["hatchery_survival_ratio"] * jnp.exp(log_deviation)


def observe_runs(natural_survivors: Any, hatchery_survivors: Any, values: Data, inputs: Data, data: Data) -> None:
    """Eqs. F5 to F7: the count of each origin or, where the split is unknown, of the whole run."""
    natural = life_cycle.escapement(natural_survivors, inputs["impact_rate"], data["female_share"], jnp)
    hatchery = life_cycle.escapement(hatchery_survivors, inputs["impact_rate"], data["female_share"], jnp)
    for name, fish in {"natural": natural, "hatchery": hatchery, "total": natural + hatchery}.items():
        error = log_variance(values["count_cv"]) + 1 / (fish + 1)  # a few fish vary by chance as well
        observe(f"{name}_count", jnp.log(fish + 1) - error / 2, error, data[name], data[f"{name}_known"])


def observe_jacks(survivors: Any, values: Data, inputs: Data, data: Data) -> None:
    """Eq. F8: the count of age-2 fish, whose error is large because maturation varies from year to year."""
    fish = values["jack_ratio"] * life_cycle.jacks(survivors, inputs["impact_rate"], data["female_share"], jnp)
    error = log_variance(values["jack_cv"]) + 1 / (fish + 1)
    observe("jack_count", jnp.log(fish + 1) - error / 2, error, data["jacks"], data["jacks_known"])


def observe(name: str, mean: Any, variance: Any, value: Any, known: Any) -> None:
    """A normal error on the log scale, in the years that have a value."""
    log_likelihood = Normal(mean, jnp.sqrt(variance)).log_prob(value)
    numpyro.factor(name, jnp.where(known, log_likelihood, 0).sum())


def log_variance(cv: Any) -> Any:
    return jnp.log1p(cv**2)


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


def sample(data: Data, draws: int, seed: int, chains: int = CHAINS) -> dict[str, np.ndarray]:
    """Each quantity by [chain, draw, ...]."""

    def chain(number: int) -> Data:
        return jax.device_get(compiled(CHAINS * seed + number, data))

    with jax.enable_x64():
        traced = _chain.lower(0, data, draws=draws)  # here, since NumPyro cannot trace on two threads
    [compiled] = _in_threads([traced.compile])
    each = _in_threads([partial(chain, number) for number in range(chains)])
    return {name: np.stack([found[name] for found in each]) for name in each[0]}


def _in_threads(tasks: list[Callable[[], Any]]) -> list[Any]:
    """Each task's result. Ctrl-C ends the wait at once, and leaves the tasks to finish by themselves.

    JAX cannot stop its work, and crashes if Python shuts down around it. Python waits for these threads first.
    """

    def in_double_precision(task: Callable[[], Any]) -> Any:
        with jax.enable_x64():
            return task()

    pool = ThreadPoolExecutor(len(tasks))
    futures = [pool.submit(in_double_precision, task) for task in tasks]
    pool.shutdown(wait=False)
    while not all(future.done() for future in futures):
        wait(futures, timeout=0.2)  # on Windows, Ctrl-C does not interrupt a long wait
    return [future.result() for future in futures]


def pooled(chains: Data, returned: np.ndarray, broods: int, parameters: int) -> Data:
    """The chains' draws together and their convergence, without the broods and parameters that were only padding."""
    scores = chains["scores"][..., :parameters]
    r_hat, ess = convergence(np.concatenate([scores, chains["log_survivors"][..., returned]], axis=-1))
    found = {"r_hat": r_hat, "ess": ess, "returned": returned[:broods], "scores": np.concatenate(scores)}
    found |= {name: np.concatenate(chains[name]) for name in ("diverging", "num_steps")}
    by_brood = (*INPUTS, "curve", "fry", "log_survivors", "survival", "advantage")
    return found | {name: np.concatenate(chains[name])[:, :broods] for name in by_brood}


@partial(jax.jit, static_argnames="draws", compiler_options={"xla_backend_optimization_level": 1})
def _chain(seed: Any, data: Data, draws: int) -> Data:
    """One chain's draws. The sampler sees one flat vector, which is the quickest to compile."""
    warm_up = max(WARM_UP, draws // 2)
    start_key, chain_key = jax.random.split(jax.random.PRNGKey(seed))
    centres, variances = _first_guess(data)
    centre, by_name = ravel_pytree(centres)
    variance, _ = ravel_pytree(variances)
    start = centre + jnp.sqrt(variance) * jax.random.uniform(start_key, centre.shape, minval=-2, maxval=2)

    def potential(position: Any) -> Any:
        return -log_density(model, (data,), {}, by_name(position))[0]

    def step(state: Any, _: None) -> tuple[Any, Data]:
        state = kernel.sample(state, (), {})
        return state, {"position": state.z, "diverging": state.diverging, "num_steps": state.num_steps}

    def quantities(position: Any) -> Data:
        sites = handlers.trace(handlers.substitute(model, by_name(position))).get_trace(data)
        return {name: site["value"] for name, site in sites.items() if not site.get("is_observed")}

    kernel = NUTS(potential_fn=potential, step_size=0.1, inverse_mass_matrix=variance, target_accept_prob=0.9)
    _, steps = jax.lax.scan(step, kernel.init(chain_key, warm_up, start), length=warm_up + draws)
    kept = {name: values[warm_up:] for name, values in steps.items()}
    return jax.vmap(quantities)(kept.pop("position")) | kept


def _first_guess(data: Data) -> tuple[Data, Data]:
    """Roughly the centre and the variance of each unknown. A fair guess makes the warm-up cheaper."""
    broods, scores = jnp.zeros(len(data["returned"])), jnp.zeros(len(data["prior_sd"]))
    centres = dict.fromkeys(["fry_shock", "hatchery_shock", *(f"{name}_score" for name in INPUTS)], broods)
    variances = dict.fromkeys(centres, broods + 1)
    centres |= {"scores": scores, "log_survivors": data["guess"]}
    variances |= {"scores": scores + 0.1, "log_survivors": jnp.where(data["returned"], 0.05, 1)}
    variances["hatchery_shock"] = jnp.where(data["returned"], 0.1, 1)
    return centres, variances


def convergence(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split R-hat and the effective sample size of each column of [chain, draw, column]."""
    with np.errstate(all="ignore"):
        return diagnostics.split_gelman_rubin(scores), diagnostics.effective_sample_size(scores)
