"""The fit's model in NumPyro, and its sampling by NUTS. Only this module imports the `fit` extra.

The record comes in as arrays and masks, so a refit to fewer years of it needs no new compilation.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro import diagnostics
from numpyro.distributions import ImproperUniform, Normal, constraints
from numpyro.infer import MCMC, NUTS, init_to_value

from srwc_lib.winter_chinook.observations import life_cycle
from srwc_lib.winter_chinook.observations.priors import WEAK

CHAINS = 4
Data = dict[str, Any]


def model(data: Data) -> None:
    """Eqs. F1 to F7. Survival is sampled only for the broods that have begun to return; the rest get a placeholder."""
    n, returned = len(data["fry"]), data["returned"]
    scores = numpyro.sample("scores", Normal().expand([len(WEAK)]).to_event(1))
    scaled = data["prior_centre"] + data["prior_sd"] * scores
    v = {name: prior.value(scaled[k], jnp) for k, (name, prior) in enumerate(WEAK.items())}
    variance = {name: jnp.log1p(value**2) for name, value in v.items() if name.endswith("_cv")}
    females, degree_days, presmolts, impact_rate = (
        known_or_drawn(name, data) for name in ("females", "degree_days", "presmolts", "impact_rate")
    )

    curve = jnp.log(life_cycle.expected_fry(females, degree_days, v, jnp) + 1)
    both = variance["recruitment_cv"] + data["fry_variance"]
    observe("fry_count", curve - both / 2, both, data["fry"], data["fry_known"])
    centre, left = life_cycle.fry_given_count(curve, variance["recruitment_cv"], data["fry"], data["fry_variance"])
    centre = jnp.where(data["fry_known"], centre, curve - variance["recruitment_cv"] / 2)
    left = jnp.where(data["fry_known"], left, variance["recruitment_cv"])
    log_fry = centre + jnp.sqrt(left) * numpyro.sample("fry_shock", Normal().expand([n]).to_event(1))

    # The runs tell of fry times survival, so that product is what is sampled.
    log_survivors = free("log_survivors", n)
    rho, spread = v["juvenile_survival_autocorrelation"], variance["juvenile_survival_cv"]
    anomaly = log_survivors - log_fry - (jnp.log(v["juvenile_survival_mean"]) - spread / 2)
    shock_variance = spread * (1 - rho**2 * (jnp.arange(n) > 0))
    observe("survival_process", rho * life_cycle.shifted(anomaly, 1, jnp), shock_variance, anomaly, returned)
    observe("placeholder", data["guess"], 1, log_survivors, ~returned)

    # Half way between sampling log h and sampling its shock, which suits both a steady h and a variable one.
    root = variance["hatchery_survival_cv"] ** 0.25
    half = numpyro.sample("hatchery_shock", Normal(0, jnp.where(returned, root, 1)).to_event(1))
    h = v["hatchery_survival_ratio"] * jnp.exp(root * half * returned)
    survival = jnp.exp(log_survivors - log_fry)

    natural = life_cycle.escapement(jnp.exp(log_survivors), impact_rate, data["female_share"], jnp)
    hatchery = life_cycle.escapement(presmolts * jnp.minimum(h * survival, 1), impact_rate, data["female_share"], jnp)
    for name, fish in {"natural": natural, "hatchery": hatchery, "total": natural + hatchery}.items():
        error = variance["count_cv"] + 1 / (fish + 1)  # a few fish vary by chance as well
        observe(f"{name}_count", jnp.log(fish + 1) - error / 2, error, data[name], data[f"{name}_known"])

    states = {"fry": jnp.exp(log_fry), "survival": survival, "advantage": h, "curve": jnp.exp(curve)}
    for name, value in (states | {"presmolts": presmolts, "impact_rate": impact_rate}).items():
        numpyro.deterministic(name, value)


def observe(name: str, mean: Any, variance: Any, value: Any, known: Any) -> None:
    """Eq. F7: a normal error on the log scale, in the years that have a value."""
    numpyro.factor(name, jnp.where(known, Normal(mean, jnp.sqrt(variance)).log_prob(value), 0).sum())


def free(name: str, n: int) -> Any:
    return numpyro.sample(name, ImproperUniform(constraints.real, (), (n,)))


def known_or_drawn(name: str, data: Data) -> Any:
    """An empty cell is drawn from the other years: a normal score, through a smoothed curve of their quantiles."""
    score = numpyro.sample(f"{name}_score", Normal().expand([len(data[name])]).to_event(1))
    steps = jax.nn.sigmoid((score[:, None] - data["knots"]) / 0.2)
    drawn = data[f"{name}_quantiles"][0] + steps @ jnp.diff(data[f"{name}_quantiles"])
    return jnp.where(data[f"{name}_known"], data[name], drawn * data[f"{name}_base"])


def sample(data: Data, draws: int, seed: int) -> dict[str, np.ndarray]:
    """Each quantity by [chain, draw, ...]."""

    def chain(number: int) -> Data:
        with jax.enable_x64():
            return jax.device_get(compiled(CHAINS * seed + number, data))

    with jax.enable_x64():
        compiled = _chain.lower(0, data, draws=draws).compile()  # here, since NumPyro cannot trace on two threads
    with ThreadPoolExecutor(CHAINS) as pool:
        chains = list(pool.map(chain, range(CHAINS)))
    return {name: np.stack([found[name] for found in chains]) for name in chains[0]}


@partial(jax.jit, static_argnames="draws")
def _chain(seed: Any, data: Data, draws: int) -> Data:
    first, second = jax.random.split(jax.random.PRNGKey(seed))
    scores = jax.random.uniform(first, (len(WEAK),), minval=-0.5, maxval=0.5)
    start = {"log_survivors": data["guess"], "scores": scores}
    kernel = NUTS(model, target_accept_prob=0.9, init_strategy=init_to_value(values=start))
    sampler = MCMC(kernel, num_warmup=draws, num_samples=draws, progress_bar=False)
    sampler.run(second, data, extra_fields=("diverging", "num_steps"))
    return sampler.get_samples() | sampler.get_extra_fields()


def convergence(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split R-hat and the effective sample size of each column of [chain, draw, column]."""
    with np.errstate(all="ignore"):
        return diagnostics.split_gelman_rubin(scores), diagnostics.effective_sample_size(scores)
