"""A summer's heat, from a gauge's daily mean temperatures."""

import numpy as np

from srwc_lib.chance.arrays import Array

CRITICAL = 12  # °C, above which eggs begin to die


def degree_days(celsius: Array) -> float:
    """The covariate X: each day's excess over 12 °C, summed."""
    return float(np.maximum(celsius - CRITICAL, 0).sum())
