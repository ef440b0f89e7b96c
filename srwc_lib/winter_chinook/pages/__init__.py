"""The figures and claims of the winter Chinook pages."""

from srwc_lib.moved import on_demand

__getattr__ = on_demand(__name__)
