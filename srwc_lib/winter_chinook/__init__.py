"""The management strategy evaluation for Sacramento River winter Chinook."""

from srwc_lib.winter_chinook import study as study  # fingerprints the model before anyone can alter it
from srwc_lib.winter_chinook.function_rules import FunctionRule
from srwc_lib.winter_chinook.gauges import degree_days_from_file
from srwc_lib.winter_chinook.parameters import OFARRELL_2017, WINSHIP_2012, Parameters
from srwc_lib.winter_chinook.rules import RULES, Rule
from srwc_lib.winter_chinook.status import read_escapement, stock_status

__all__ = [
    "OFARRELL_2017",
    "RULES",
    "WINSHIP_2012",
    "FunctionRule",
    "Parameters",
    "Rule",
    "degree_days_from_file",
    "read_escapement",
    "stock_status",
]
