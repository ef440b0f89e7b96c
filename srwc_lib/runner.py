"""Running an experiment: each distinct case once, its blocks of trials spread over the workers."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from tqdm import tqdm

from srwc_lib.errors import InputError
from srwc_lib.experiments import Experiment
from srwc_lib.results import Results
from srwc_lib.store import Store
from srwc_lib.studies import Case, Study, Tables, find_study
from srwc_lib.workspace import saved_results_folder


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run(experiment: Experiment, *, workers: int | None = None, cache: bool = True) -> Results:
    """Simulate every rule in every scenario.

    `workers` is the number of threads (all cores by default) and never changes a result. With `cache`, finished
    cases are saved, and reused until their inputs or the model's code change.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers: got {workers}; expected 1 or more")
    workers = workers or available_cores()
    study = find_study(experiment.study)
    fingerprint = study.fingerprint() if cache else None
    store = Store(saved_results_folder(), fingerprint) if fingerprint else None
    labelled = [(labels, study.simplify(case)) for labels, case in experiment.cases()]
    distinct = list(dict.fromkeys(case for _, case in labelled))

    # The threads of `cases` mostly wait for `blocks`; they keep it supplied when a case has few blocks.
    with _threads(workers) as cases, _threads(workers) as blocks:

        def obtain(case: Case) -> Tables:
            compute = partial(_compute, study, case, blocks)
            return store.obtain(case, compute) if store else compute()

        finished = tqdm(cases.map(obtain, distinct), "Simulating", len(distinct), False, unit="run", delay=1)
        tables = dict(zip(distinct, finished, strict=True))
    return Results(experiment.resolved(), [(labels, tables[case]) for labels, case in labelled])


def _compute(study: Study, case: Case, executor: Executor) -> Tables:
    starts = range(0, case.trials, study.block_size)
    blocks = [range(start, min(start + study.block_size, case.trials)) for start in starts]
    return study.summarise(case, executor.map(partial(study.simulate, case), blocks))


@contextmanager
def _threads(count: int) -> Iterator[Executor]:
    """A pool that drops its queue on an error or an interrupt instead of working through it."""
    pool = ThreadPoolExecutor(count)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
