"""Roughly how long a notebook takes with nothing saved. Only the build's estimate of the time left depends on this."""

from pathlib import Path

from srwc_lib.files.workspace import page_name

# Seconds on two busy cores, at full size and in a quick look. The first to need a run or a fit pays for it.
SLOW = {
    ("winter_chinook_2012", "01_summary"): (70, 18),
    ("winter_chinook_2012", "02_life_cycle"): (12, 12),
    ("winter_chinook_2012", "04_results"): (60, 8),
    ("winter_chinook_2017", "01_methods"): (95, 12),
    ("winter_chinook_2017", "02_results"): (40, 6),
    ("winter_chinook_2017", "04_assumptions_and_checks"): (20, 4),
    ("hindcast", "03_results"): (16, 10),
    ("coho", "01_summary"): (16, 16),
    ("coho", "05_checks"): (10, 10),
    ("today", "01_outlook"): (12, 8),
    ("design", "01_decision"): (30, 12),
    ("evidence", "01_fit"): (70, 40),
    ("evidence", "03_frontier"): (35, 10),
}
ANY_OTHER, SCENARIO = 4, 1
MOST_WHILE_RUNNING = 0.9  # of a notebook counts as done, until it ends


def usual_seconds(notebook: Path, is_quick_look: bool) -> float:
    if notebook.stem == "scenario":
        return SCENARIO
    full_size, quick_look = SLOW.get((page_name(notebook.parent.name), notebook.stem), (ANY_OTHER, ANY_OTHER))
    return quick_look if is_quick_look else full_size


def done_so_far(usual: float, elapsed: float) -> float:
    """How much of its usual time to credit to a notebook that is still running."""
    return min(elapsed, MOST_WHILE_RUNNING * usual)
