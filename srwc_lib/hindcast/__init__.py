"""The hindcast of winter Chinook impact rates (O'Farrell and Satterthwaite 2015)."""

from srwc_lib.hindcast.public import public_tables
from srwc_lib.moved import on_demand

__all__ = ["public_tables"]

__getattr__ = on_demand(__name__)
