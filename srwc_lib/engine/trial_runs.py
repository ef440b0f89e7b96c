"""A few trials of each case that has replaced equations, so that a faulty one fails before any real work."""

import numpy as np

from srwc_lib.engine.studies import Case, Study
from srwc_lib.equations import noting_calls
from srwc_lib.errors import InputError, notify_once

RULES_TRIED = 12  # in each scenario; a sweep's other rules meet the same checks as they run
TRIALS = 7  # not the length of any other axis, so that a wrong shape cannot fit by chance


def try_out(study: Study, cases: list[Case]) -> None:
    rules = list(dict.fromkeys(case.rule for case in cases))[:RULES_TRIED]
    tried = [study.shortened(c) for c in cases if c.equations and c.rule in rules]
    with noting_calls() as called:
        for case in tried:
            study.run_block(case, range(TRIALS))
    for case in {case.equations: case for case in tried}.values():
        if not _trials_are_apart(*(study.trace_block(case, range(n)) for n in (TRIALS, 1))):
            raise InputError(
                f"equation {', '.join(dict(case.equations))}: a trial's result depends on the other "
                "trials, or on random numbers that did not come from rng; do not sum or average over the last axis"
            )
    if idle := {name for case in tried for name, _ in case.equations} - called:
        notify_once(f"equations: these rules and parameters never use {', '.join(sorted(idle))}, so it changes nothing")


def _trials_are_apart(several: dict[str, np.ndarray], one: dict[str, np.ndarray]) -> bool:
    return all(np.allclose(several[name][..., :1], values, equal_nan=True) for name, values in one.items())
