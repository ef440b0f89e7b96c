"""The rows of the coho page's tables."""

import pandas as pd

from srwc_lib.moved import on_demand

SUB_AGGREGATES = pd.Index(["Northern", "North-Central", "South-Central", "Southern"], name="Sub-aggregate")
__getattr__ = on_demand(__name__)
