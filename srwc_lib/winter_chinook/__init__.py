"""The management strategy evaluation for Sacramento River winter Chinook."""

from typing import TYPE_CHECKING

from srwc_lib.moved import on_demand

if TYPE_CHECKING:
    from srwc_lib.winter_chinook.model.function_rules import FunctionRule
    from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017, WINSHIP_2012, Parameters
    from srwc_lib.winter_chinook.model.rules import RULES, Rule
    from srwc_lib.winter_chinook.observations.gauges import degree_days_from_file
    from srwc_lib.winter_chinook.observations.status import read_escapement, stock_status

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

__getattr__ = on_demand(
    __name__,
    {
        "winter_chinook.model.function_rules": "FunctionRule",
        "winter_chinook.model.parameters": "OFARRELL_2017 WINSHIP_2012 Parameters",
        "winter_chinook.model.rules": "RULES Rule",
        "winter_chinook.observations.gauges": "degree_days_from_file",
        "winter_chinook.observations.status": "read_escapement stock_status",
    },
)


def __dir__() -> list[str]:
    return __all__
