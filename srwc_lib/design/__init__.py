"""Designing a rule: comparing, tuning and stress-testing. The default metrics are those of winter Chinook."""

from srwc_lib.design.comparison import decision_table, differences, reversals, scorecard, trade_off, trials_needed
from srwc_lib.design.explorer import explorer
from srwc_lib.design.figures import (
    frontier_chart,
    sensitivity_chart,
    show_decision_table,
    show_scorecard,
    trade_off_chart,
)
from srwc_lib.design.models import run_models
from srwc_lib.design.objectives import judge, overall
from srwc_lib.design.one_at_a_time import sensitivity
from srwc_lib.design.tuned import Tuning
from srwc_lib.design.tuning import tune

__all__ = [
    "Tuning",
    "decision_table",
    "differences",
    "explorer",
    "frontier_chart",
    "judge",
    "overall",
    "reversals",
    "run_models",
    "scorecard",
    "sensitivity",
    "sensitivity_chart",
    "show_decision_table",
    "show_scorecard",
    "trade_off",
    "trade_off_chart",
    "trials_needed",
    "tune",
]
