"""Running an experiment: each distinct case once, its blocks of trials spread over the workers."""

import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

from tqdm import tqdm

from srwc_lib.engine import cluster
from srwc_lib.engine.experiments import Experiment, check_is_an_experiment
from srwc_lib.engine.results import Results
from srwc_lib.engine.sharing import Shared
from srwc_lib.engine.store import Store
from srwc_lib.engine.studies import Case, Study, Tables, find_study
from srwc_lib.errors import InputError, notify
from srwc_lib.files import saved

QUIET_SECONDS = 15  # between two reports of progress in a log or a notebook
CLUSTER_CASES = 32  # in flight at least, so that workers which join later find something to do
FEW_TRIALS = 1000  # arrays this short are soon done, so a second thread would mostly wait for Python's lock
sizes_run: set[int] = set()  # so that a page's banner can give the trials that its notebooks really used


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run(experiment: Experiment, *, workers: int | None = None, cache: bool = True, client: Any = None) -> Results:
    """Simulate every rule in every scenario.

    Parameters
    ----------
    experiment : Experiment
        From `load` or `define`.
    workers : int, optional
        The number of threads. By default there is one for each core, or one in all for up to 1,000 trials. It never
        changes a result.
    cache : bool, optional
        Whether to save finished cases, and reuse them until their inputs or the model's code change.
    client : distributed.Client, optional
        A Dask client. Its cluster then does the simulating, to the same result.

    Returns
    -------
    Results

    Examples
    --------
    >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
    >>> results.by_rule("p_size_at_risk")
    """
    check_is_an_experiment(experiment)
    if workers is not None and workers < 1:
        raise InputError(f"workers: got {workers}; expected 1 or more")
    workers = workers or _usual_workers(experiment, client)
    study = find_study(experiment.study)
    sizes_run.add(experiment.trials)
    most = saved.limit()
    fingerprint = study.model.key() if cache else None
    store = Store(fingerprint) if fingerprint else None
    distinct: dict[Case, int] = {}
    places = [(labels, distinct.setdefault(study.simplify(case), len(distinct))) for labels, case in experiment.cases()]

    # The threads of `cases` mostly wait for `blocks`; they keep it supplied when a case has few blocks.
    simulate = (
        partial(Shared().call, study.run_block)
        if client is None
        else partial(cluster.remote_block, cluster.identity(experiment.study))
    )
    if client is not None and not client.nthreads():
        notify("the Dask cluster has no workers, so this waits for one to join. Press Ctrl-C to stop")
    pool = ThreadPoolExecutor(workers) if client is None else client.get_executor(pure=False)
    with _closing(ThreadPoolExecutor(workers)) as cases, _closing(pool) as blocks:

        def obtain(case: Case) -> Tables:
            compute = partial(_compute, study, case, simulate, blocks, client is not None)
            return store.obtain(case, compute) if store else compute()

        pause = 1 if sys.stderr and sys.stderr.isatty() else QUIET_SECONDS
        finished = cases.map(obtain, distinct)
        tables = list(
            tqdm(finished, "Simulating", len(distinct), leave=False, unit="run", delay=pause, mininterval=pause)
        )
    if store and store.grew:
        saved.prune(most)
    return Results(experiment.resolved(), [(labels, tables[place]) for labels, place in places])


def _usual_workers(experiment: Experiment, client: Any) -> int:
    if client is not None:
        return max(CLUSTER_CASES, sum(client.nthreads().values()))
    return 1 if experiment.trials <= FEW_TRIALS else available_cores()


def _compute(study: Study, case: Case, simulate: Callable[..., Any], executor: Executor, is_remote: bool) -> Tables:
    sent = cluster.packed(case) if is_remote and case.uses_own_code else case
    return study.summarise(case, executor.map(partial(simulate, sent), study.blocks(case)))


@contextmanager
def _closing(pool: Executor) -> Iterator[Executor]:
    """On an error or an interrupt, drop the pool's queue instead of working through it."""
    try:
        yield pool
    finally:
        if isinstance(pool, ThreadPoolExecutor):
            pool.shutdown(cancel_futures=True)
        else:
            pool.shutdown(wait=False)
