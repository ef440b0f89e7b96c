"""Ricker reference points and the F_MSY proxy (Sacramento River Fall Chinook Work Group 2024)."""

from srwc_lib.reference_points.fall_rule import fall_run_rate
from srwc_lib.reference_points.files import read_spawner_recruit, read_stocks
from srwc_lib.reference_points.fit import fit_ricker
from srwc_lib.reference_points.ricker import f_msy, reference_points

__all__ = ["f_msy", "fall_run_rate", "fit_ricker", "read_spawner_recruit", "read_stocks", "reference_points"]
