"""The forecast-skill evaluation for Oregon coast coho (Rupp, Wainwright and Lawson 2012)."""

from srwc_lib.coho.model.parameters import RUPP_2012, Parameters
from srwc_lib.coho.model.strategies import STRATEGIES, Strategy

__all__ = ["RUPP_2012", "STRATEGIES", "Parameters", "Strategy"]
