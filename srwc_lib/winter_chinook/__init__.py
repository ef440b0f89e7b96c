"""The management strategy evaluation for Sacramento River winter Chinook."""

from srwc_lib.winter_chinook.parameters import WINSHIP_2012, Parameters
from srwc_lib.winter_chinook.rules import RULES, Rule

__all__ = ["RULES", "WINSHIP_2012", "Parameters", "Rule"]
