"""From a parameter file to checked cases, and from those to saved tables."""

from srwc_lib.moved import on_demand

__getattr__ = on_demand(__name__)
