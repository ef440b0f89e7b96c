"""Sampling the fit's model by NUTS, in chains that go on until they agree."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from math import ceil
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from arviz_stats.base import array_stats
from jax.flatten_util import ravel_pytree
from numpyro import handlers
from numpyro.infer import NUTS
from numpyro.infer.util import ParamInfo, log_density

from srwc_lib.equations import Replacements, using
from srwc_lib.winter_chinook.observations.fitted import MOST_DIVERGENT, have_mixed
from srwc_lib.winter_chinook.observations.sampling import INPUTS, Data, model

MOST_CHAINS = 4
STEPS = 250  # that are compiled as one routine. The first such stretch is the warm-up
MOST_THINNING = 12  # steps for each draw that is kept
QUICK_TO_COMPILE: dict[str, Any] = {"xla_backend_optimization_level": 1}

# Have JAX compile a chain's whole loop as one routine, which halves the time of a fit. It reads this at its first use.
os.environ.setdefault("XLA_FLAGS", "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=100000000")


def sample(
    data: Data, shape: str, equations: Replacements, version: str, draws: int, seed: int, chains: int, broods: int
) -> Data:
    """The chains' draws together, with their convergence. Until they mix, they run longer and are thinned more.

    JAX reuses what it compiled, and sees no change to a global or to a function that the model calls. So `version`
    must change whenever the model's code or the equations do.
    """
    with jax.enable_x64():  # here, since NumPyro cannot trace on two threads
        nothing_yet = jax.eval_shape(lambda: _begin(0, data, shape, equations)[1])
        first_state = jax.tree.map(lambda each: np.zeros(each.shape, each.dtype), nothing_yet)
        traced = _stretch.lower(0, True, first_state, data, shape=shape, equations=equations, version=version)
    [compiled] = _in_threads([traced.compile])
    states = [first_state] * chains
    stretches: list[list[Data]] = [[] for _ in range(chains)]

    def extend(number: int, steps: int) -> Data:
        while len(stretches[number]) < 1 + ceil(steps / STEPS):
            is_first = not stretches[number]
            states[number], found = compiled(MOST_CHAINS * seed + number, is_first, states[number], data)
            stretches[number].append(jax.device_get(found))
        return jax.tree.map(lambda *parts: np.concatenate(parts)[:steps], *stretches[number][1:])

    def until_mixed() -> Data:
        for thinning in range(1, MOST_THINNING + 1):
            each = _in_threads([partial(extend, number, draws * thinning) for number in range(chains)])
            kept = {name: np.stack([chain[name][::thinning] for chain in each]) for name in each[0]}
            found = _pooled(kept, data, broods)
            if have_mixed(found):
                break
        return found

    found = until_mixed()
    if have_mixed(found) and found["diverging"].mean() > MOST_DIVERGENT:
        for number in range(chains):
            states[number] = _with_half_steps(states[number])
            del stretches[number][1:]  # all but the warm-up
        return until_mixed()
    return found


def _with_half_steps(state: Any) -> Any:
    """Shorter steps can follow a posterior where it bends sharply, which is where draws diverge."""
    step_size = np.asarray(state.adapt_state.step_size) / 2
    return state._replace(adapt_state=state.adapt_state._replace(step_size=step_size))


def program_of(function: Callable[..., Any], *inputs: Any) -> str:
    """All that JAX would compute for a function that takes `xp`, as text."""
    with jax.enable_x64():
        return jax.jit(partial(function, xp=jnp), keep_unused=True).lower(*inputs).as_text()


def _pooled(chains: Data, data: Data, broods: int) -> Data:
    """From values by [chain, draw, ...], without the broods and the parameter that were only padding."""
    scores = chains["scores"][..., data["prior_sd"] > 0]
    judged = np.concatenate([scores, chains["log_survivors"][..., data["returned"]]], axis=-1).transpose(2, 0, 1)
    with np.errstate(all="ignore"):
        found = {
            "r_hat": array_stats.rhat(judged, method="rank"),
            "ess": array_stats.ess(judged, method="bulk"),
            "ess_tail": array_stats.ess(judged, method="tail", prob=(0.05, 0.95)),
        }
    found |= {"chain": np.repeat(np.arange(len(scores)) + 1, scores.shape[1]), "returned": data["returned"][:broods]}
    found |= {"scores": np.concatenate(scores), "diverging": np.concatenate(chains["diverging"])}
    by_brood = (*INPUTS, "curve", "fry", "log_survivors", "survival", "advantage")
    return found | {name: np.concatenate(chains[name])[:, :broods] for name in by_brood}


def _begin(seed: Any, data: Data, shape: str, equations: Replacements) -> tuple[NUTS, Any]:
    """The sampler and its first state. It sees one flat vector, which is the quickest to compile."""
    start_key, chain_key = jax.random.split(jax.random.PRNGKey(seed))
    centres, variances = _first_guess(data)
    centre, by_name = ravel_pytree(centres)
    variance, _ = ravel_pytree(variances)
    start = centre + jnp.sqrt(variance) * jax.random.uniform(start_key, centre.shape, minval=-2, maxval=2)

    def potential(position: Any) -> Any:
        with using(equations):
            return -log_density(model, (data, shape), {}, by_name(position))[0]

    kernel = NUTS(potential_fn=potential, step_size=0.1, inverse_mass_matrix=variance, target_accept_prob=0.9)
    # Its start is given no weight, so the warm-up leaves it at once, and the model's gradient is compiled only once.
    return kernel, kernel.init(chain_key, STEPS, ParamInfo(start, jnp.array(1e10), jnp.zeros_like(start)))


@partial(jax.jit, static_argnames=("shape", "equations", "version"), compiler_options=QUICK_TO_COMPILE)
def _stretch(
    seed: Any, is_first: Any, last_state: Any, data: Data, shape: str, equations: Replacements, version: str
) -> Any:
    """One chain's state after its next STEPS, and the quantities at each of them."""
    kernel, first_state = _begin(seed, data, shape, equations)
    _, by_name = ravel_pytree(_first_guess(data)[0])

    def step(state: Any, _: None) -> tuple[Any, Data]:
        state = kernel.sample(state, (), {})
        return state, quantities(state.z) | {"diverging": state.diverging}

    def quantities(position: Any) -> Data:
        with using(equations):
            sites = handlers.trace(handlers.substitute(model, by_name(position))).get_trace(data, shape)
        return {name: site["value"] for name, site in sites.items() if not site.get("is_observed")}

    state = jax.tree.map(lambda first, last: jnp.where(is_first, first, last), first_state, last_state)
    return jax.lax.scan(step, state, length=STEPS)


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


def _first_guess(data: Data) -> tuple[Data, Data]:
    """Roughly the centre and the variance of each unknown. A fair guess makes the warm-up cheaper."""
    broods, scores = jnp.zeros(len(data["returned"])), jnp.zeros(len(data["prior_sd"]))
    centres = dict.fromkeys(["fry_shock", "hatchery_shock", *(f"{name}_score" for name in INPUTS)], broods)
    variances = dict.fromkeys(centres, broods + 1)
    centres |= {"scores": scores, "log_survivors": data["guess"]}
    variances |= {"scores": scores + 0.1, "log_survivors": jnp.where(data["returned"], 0.05, 1)}
    variances["hatchery_shock"] = jnp.where(data["returned"], 0.1, 1)
    return centres, variances
