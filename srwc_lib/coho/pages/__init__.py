"""The figures and claims of the coho page."""

from srwc_lib.moved import on_demand

__getattr__ = on_demand(__name__)
