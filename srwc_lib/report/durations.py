"""Roughly how long a notebook takes with nothing saved. Only the build's estimate of the time left depends on this."""

from pathlib import Path

from srwc_lib.report import pairs

MOST_WHILE_RUNNING = 0.9  # of a notebook counts as done, until it ends


def usual_seconds(notebook: Path, is_quick_look: bool = False) -> float:
    """A second for each cell of code. The estimate corrects that pace as the build goes on."""
    return sum(cell.cell_type == "code" for cell in pairs.read(notebook).cells)


def done_so_far(usual: float, elapsed: float) -> float:
    """How much of its usual time to credit to a notebook that is still running."""
    return min(elapsed, MOST_WHILE_RUNNING * usual)
