"""The rows of the coho page's tables."""

import pandas as pd

SUB_AGGREGATES = pd.Index(["Northern", "North-Central", "South-Central", "Southern"], name="Sub-aggregate")
