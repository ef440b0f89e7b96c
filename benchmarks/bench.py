"""`make bench`: the engine beside a baseline. `CONTRIBUTING.md` gives the method and the figures."""

import argparse
import json
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from waits import waits

from srwc_lib import define, run
from srwc_lib.chance.draws import Array, Stream, Values
from srwc_lib.engine.runner import available_cores

AUTOCORRELATED = {"juvenile_survival_autocorrelation": 0.5}
MODELS: dict[str, dict[str, Any]] = {
    "2012": {"study": "winter_chinook", "trials": 20_000, "rules": ["SWR"], "parameters": AUTOCORRELATED},
    "2017": {
        "study": "winter_chinook",
        "base": "ofarrell2017",
        "trials": 20_000,
        "rules": [2018],
        "parameters": AUTOCORRELATED,
    },
    "coho": {"study": "coho", "trials": 500, "grid": {"forecast_skill": [1, 0.9, 0.75, 0.5]}},
    "hindcast": {"study": "hindcast", "trials": 20_000, "inputs": "synthetic"},
}
DRAWS = ("uniform", "normal", "beta", "binomial")


def use_numpy_generator() -> None:
    """What a good analyst would write: one Generator, consumed in order, with no cost for addressing."""
    generator = np.random.default_rng(1)

    def binomial(self: Stream, n: Array, p: Values) -> Array:
        return generator.binomial(n, p, np.broadcast_shapes(np.shape(n), np.shape(p), self.trials.shape))

    Stream.at = lambda self, *address: self
    Stream.uniform = lambda self, *rows: generator.random((*rows, len(self.trials)))
    Stream.normal = lambda self, *rows: generator.standard_normal((*rows, len(self.trials)))
    Stream.beta = lambda self, a, b, *rows: generator.beta(a, b, (*rows, len(self.trials)))
    Stream.binomial = binomial


def clock_the_draws() -> list[float]:
    """From now on, note the processor time of every draw."""
    spent: list[float] = []

    def clocked(draw: Callable[..., Array]) -> Callable[..., Array]:
        def timed(*arguments: Any) -> Array:
            start = time.thread_time()
            values = draw(*arguments)
            spent.append(time.thread_time() - start)
            return values

        return timed

    for name in DRAWS:
        setattr(Stream, name, clocked(getattr(Stream, name)))
    return spent


def measure(model: str, scale: int, baseline: bool) -> dict[str, float]:
    """One model in this process, from its parameters to its finished tables."""
    settings = MODELS[model] | {"trials": MODELS[model]["trials"] * scale}
    if baseline:
        use_numpy_generator()
        settings |= {"parameters": AUTOCORRELATED | {"forecast_method": "literal"}} if model == "2017" else {}
    options = {"workers": 1 if baseline else None, "cache": False}
    run(define(**settings | {"trials": 20, "seed": 0}), **options)  # loads the compiled samplers
    spent, seconds, processor = clock_the_draws(), [], time.process_time()
    while len(seconds) < 5 and sum(seconds) < 15:
        experiment, start = define(**settings, seed=1 + len(seconds)), time.perf_counter()
        results = run(experiment, **options)
        seconds.append(time.perf_counter() - start)
    years = results.summary["year"].nunique() if model == "hindcast" else experiment.years
    return {
        "rate": len(results.cases) * experiment.trials * years / statistics.median(seconds),
        "seconds": statistics.median(seconds),
        "drawing": sum(spent) / (time.process_time() - processor),
        "megabytes": peak_megabytes(),
    }


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def in_a_new_process(model: str, scale: int, baseline: bool) -> dict[str, float]:
    command = [sys.executable, __file__, "--one", json.dumps([model, scale, baseline])]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--full", action="store_true", help="also run the baseline at ten times the size, and the whole report"
    )
    parser.add_argument("--one", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.one:
        print(json.dumps(measure(*json.loads(args.one))))
        return
    print(
        f"{available_cores()} cores, {platform.machine()}, Python {platform.python_version()}. Baseline in brackets.\n"
    )
    print("| Model | Trials | Seconds | Million trial-years a second | Ratio | Peak MB | Time drawing |")
    print("|:--|--:|--:|--:|--:|--:|--:|")
    for model, settings in MODELS.items():
        usual = in_a_new_process(model, 1, True)
        for scale in (1, 10):
            ours = in_a_new_process(model, scale, False)
            base = in_a_new_process(model, scale, True) if scale > 1 and args.full else usual
            formats = [("seconds", 1, ".2f"), ("rate", 1e6, ".2f"), ("megabytes", 1, ".0f"), ("drawing", 1, ".0%")]
            cells = [
                f"{ours[key] / unit:{spec}}" + (f" ({base[key] / unit:{spec}})" if scale == 1 or args.full else "")
                for key, unit, spec in formats
            ]
            cells.insert(2, f"{ours['rate'] / base['rate']:.1f}")
            print(f"| {model} | {settings['trials'] * scale:,} | {' | '.join(cells)} |", flush=True)
    print("\n| Task | Seconds |\n|:--|--:|")
    for task, seconds in waits(args.full):
        print(f"| {task} | {seconds:.3g} |", flush=True)


if __name__ == "__main__":
    main()
