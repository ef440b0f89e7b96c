"""The hindcast of winter Chinook impact rates (O'Farrell and Satterthwaite 2015)."""

from srwc_lib.hindcast.public import public_tables

__all__ = ["public_tables"]
