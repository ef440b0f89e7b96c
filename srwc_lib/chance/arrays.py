"""The two types of which equations are made."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Values = Array | float  # one value for all trials, or an array whose last axis is the trial
