"""The real stock: its counts and temperatures, and the life cycle fitted to them."""

from srwc_lib.moved import on_demand

__getattr__ = on_demand(__name__)
