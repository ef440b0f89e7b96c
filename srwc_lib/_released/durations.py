"""Only programs written against earlier releases import this. A build now counts the cells that it has run."""

from pathlib import Path

from srwc_lib.report.execute import Job

MOST_WHILE_RUNNING = 0.9  # of a notebook counts as done, until it ends


def usual_seconds(notebook: Path, is_quick_look: bool = False) -> float:
    return Job(notebook).usual_seconds


def done_so_far(usual: float, elapsed: float) -> float:
    return min(elapsed, MOST_WHILE_RUNNING * usual)
