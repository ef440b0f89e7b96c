"""A few trials of each case that has replaced equations, so that a faulty one fails before any real work."""

import numpy as np

from srwc_lib.engine.studies import Case, Study
from srwc_lib.equations import noting_calls
from srwc_lib.errors import InputError

RULES_TRIED = 12  # in each scenario; a sweep's other rules meet the same checks as they run
TRIALS = 7  # not the length of any other axis, so that a wrong shape cannot fit by chance


def try_out(study: Study, cases: list[Case]) -> None:
    rules = list(dict.fromkeys(case.rule for case in cases))[:RULES_TRIED]
    tried = [study.shortened(c) for c in cases if c.equations and c.rule in rules]
    for case in tried:
        study.run_block(case, range(TRIALS))
    for case in {case.equations: case for case in tried}.values():
        if not _trials_are_apart(*(study.trace_block(case, range(n)) for n in (TRIALS, 1))):
            raise InputError(
                f"equation {', '.join(dict(case.equations))}: a trial's result depends on the other "
                "trials, or on random numbers that did not come from rng; do not sum or average over the last axis"
            )


def refuse_idle_equations(study: Study, cases: list[Case]) -> None:
    """Results that a replacement never touched would pass for evidence that it does not matter."""
    idle = {name for case in cases for name, _ in case.equations}
    for case in cases:
        if idle & dict(case.equations).keys():
            with noting_calls() as called:
                study.run_block(study.shortened(case), range(TRIALS))
            idle -= called
    if idle:
        raise InputError(
            f"equations: these rules and parameters never use {', '.join(sorted(idle))}, so replacing it would change "
            "nothing; remove it, or add a rule or a parameter that uses it"
        )


def _trials_are_apart(several: dict[str, np.ndarray], one: dict[str, np.ndarray]) -> bool:
    return all(np.allclose(several[name][..., :1], values, equal_nan=True) for name, values in one.items())
