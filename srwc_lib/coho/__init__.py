"""The forecast-skill evaluation for Oregon coast coho (Rupp, Wainwright and Lawson 2012)."""

from srwc_lib.coho.model.parameters import RUPP_2012, Parameters
from srwc_lib.coho.model.strategies import STRATEGIES, Strategy
from srwc_lib.moved import on_demand

__all__ = ["RUPP_2012", "STRATEGIES", "Parameters", "Strategy"]

__getattr__ = on_demand(__name__)
