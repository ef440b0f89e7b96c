"""Monte Carlo estimates and their errors, accumulated block by block.

Trials are dealt in turn into BATCHES groups, and errors come from the scatter between the groups. Years within
a trial are therefore never treated as independent, and memory does not grow with the number of trials. Trial k
falls in the same group under every rule, so arithmetic on two estimates gives their *paired* error.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array

BATCHES = 500
Tally = dict[str, Array]  # totals that add up across blocks
Metric = Array | tuple[Array, Array]  # a value per trial, or a numerator and a denominator per trial


@dataclass(frozen=True, eq=False)
class Estimate:
    """A simulated result that behaves as a number, and also knows its Monte Carlo error.

    Arithmetic gives another estimate, whose error follows by the delta method. Comparisons, `float` and `round` use
    the value alone; `sign` says whether a difference is clear of its error.

    Parameters
    ----------
    value : float
        The result.
    errors : numpy.ndarray
        Each batch of trials' contribution to its error.

    Examples
    --------
    >>> gain = results.estimate("mean_escapement", rule=3) - results.estimate("mean_escapement", rule=2)
    >>> round(gain), gain.mcse, gain > 100
    """

    value: float
    errors: Array

    @classmethod
    def exact(cls, value: float) -> "Estimate":
        """A value that involves no simulation."""
        return cls(float(value), np.zeros(2))

    @classmethod
    def ratio(cls, top: Array, bottom: Array) -> "Estimate":
        """The ratio of two totals, each given by independent batch. Undefined (NaN) for a bottom of 0."""
        total = bottom.sum() or np.nan
        value = top.sum() / total
        return cls(float(value), (top - value * bottom) / total)

    @classmethod
    def mean(cls, values: Array) -> "Estimate":
        """The mean of independent values."""
        return cls.ratio(values, np.ones(len(values)))

    @classmethod
    def known(cls, value: float, mcse: float) -> "Estimate":
        """A value whose error was found some other way, and so cannot be paired."""
        return cls(float(value), np.array([mcse, -mcse]) / 2)

    @classmethod
    def proportion(cls, share: float, trials: int) -> "Estimate":
        return cls.known(share, np.sqrt(share * (1 - share) / trials))

    @classmethod
    def quantile(cls, values: Array, level: float) -> "Estimate":
        """A quantile of independent values. Its error is that of its rank, read off the neighbouring values."""
        step = np.sqrt(level * (1 - level) / len(values))
        levels = np.clip([level - 2 * step, level, level + 2 * step], 0, 1)
        low, value, high = map(float, np.quantile(values, levels, method="inverted_cdf"))
        return cls.known(value, (high - low) / 4 if len(values) > 1 else np.nan)

    @property
    def mcse(self) -> float:
        """The Monte Carlo standard error; NaN after a single trial."""
        count = len(self.errors)
        return float(np.sqrt((self.errors**2).sum() * count / (count - 1))) if count > 1 else np.nan

    def _combined(self, value: float, slope: float, other: "Estimate", other_slope: float) -> "Estimate":
        if not other.errors.any():
            return Estimate(value, slope * self.errors)
        mine = slope * self.errors if self.errors.any() else 0
        return Estimate(value, mine + other_slope * other.errors)

    def __add__(self, other: "Estimate | float") -> "Estimate":
        other = _estimate(other)
        return self._combined(self.value + other.value, 1, other, 1)

    def __sub__(self, other: "Estimate | float") -> "Estimate":
        return self + _estimate(other) * -1

    def __rsub__(self, other: float) -> "Estimate":
        return _estimate(other) - self

    def __mul__(self, other: "Estimate | float") -> "Estimate":
        other = _estimate(other)
        return self._combined(self.value * other.value, other.value, other, self.value)

    def __truediv__(self, other: "Estimate | float") -> "Estimate":
        other = _estimate(other)
        bottom = other.value or np.nan
        return self._combined(self.value / bottom, 1 / bottom, other, -self.value / bottom**2)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rtruediv__(self, other: float) -> "Estimate":
        return _estimate(other) / self

    def __pow__(self, power: float) -> "Estimate":
        return self._through(np.power(self.value, power), power * np.power(self.value, power - 1.0))

    def __neg__(self) -> "Estimate":
        return self * -1

    def __pos__(self) -> "Estimate":
        return self

    def __abs__(self) -> "Estimate":
        return -self if self.value < 0 else self

    def _through(self, value: float, slope: float) -> "Estimate":
        """The result of a function that has this value and this slope here."""
        return Estimate(float(value), slope * self.errors)

    def log(self) -> "Estimate":
        """`np.log` calls this. The next two serve `np.exp` and `np.sqrt`."""
        return self._through(np.log(self.value), 1 / (self.value or np.nan))

    def exp(self) -> "Estimate":
        return self._through(np.exp(self.value), np.exp(self.value))

    def sqrt(self) -> "Estimate":
        return self**0.5

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return int(self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __round__(self, digits: int | None = None) -> float:
        return round(self.value, digits)

    def __hash__(self) -> int:
        return hash(self.value)

    def __eq__(self, other: Any) -> Any:
        return self.value == _value(other)

    def __lt__(self, other: Any) -> Any:
        return self.value < _value(other)

    def __le__(self, other: Any) -> Any:
        return self.value <= _value(other)

    def __gt__(self, other: Any) -> Any:
        return self.value > _value(other)

    def __ge__(self, other: Any) -> Any:
        return self.value >= _value(other)

    @property
    def sign(self) -> int:
        """1 or -1 where the value is two standard errors clear of zero, and otherwise 0."""
        return int(np.sign(self.value)) if abs(self.value) > 2 * self.mcse else 0

    def __format__(self, spec: str) -> str:
        return "undefined" if np.isnan(self.value) else format(self.value, spec)

    def with_error(self, spec: str) -> str:
        """The value ± one standard error, both in the format `spec`."""
        error = "" if np.isnan([self.value, self.mcse]).any() else f" ± {self.mcse:{spec.lstrip('+')}}"
        return f"{self:{spec}}{error}"

    def __repr__(self) -> str:
        return self.with_error(".4g")


def _value(number: Any) -> Any:
    return number.value if isinstance(number, Estimate) else number


def _estimate(value: Estimate | float) -> Estimate:
    return value if isinstance(value, Estimate) else Estimate.exact(value)


def tally_metrics(metrics: Mapping[str, Metric], block: range) -> Tally:
    """Each metric's numerator and denominator, summed by batch."""
    batch = np.arange(block.start, block.stop) % BATCHES
    trials = np.bincount(batch, minlength=BATCHES)

    def totals(metric: Metric) -> list[Array]:
        if isinstance(metric, tuple):
            return [np.bincount(batch, part, BATCHES) for part in metric]
        return [np.bincount(batch, metric, BATCHES), trials]

    return {f"metric {name}": np.array(totals(metric)) for name, metric in metrics.items()}


def add_up(tallies: Iterable[Tally]) -> Tally:
    """The sum of the blocks' tallies, taken in order so that rounding never depends on the workers."""
    total: dict[str, Any] = {}
    for tally in tallies:
        for name, values in tally.items():
            total[name] = total.get(name, 0) + values
    return total


def metric_tables(tally: Tally, trials: int, others: Mapping[str, Estimate] | None = None) -> dict[str, pd.DataFrame]:
    """The `summary` of the tallied metrics and any `others`, and the `errors` by batch that paired comparisons need."""
    found = {
        name.removeprefix("metric "): Estimate.ratio(*totals[:, :trials])
        for name, totals in tally.items()
        if name.startswith("metric ")
    } | dict(others or {})
    rows = [(name, estimate.value, estimate.mcse) for name, estimate in found.items()]
    return {
        "summary": pd.DataFrame(rows, columns=["metric", "value", "mcse"]),
        "errors": pd.DataFrame(np.array([estimate.errors for estimate in found.values()]).T, columns=list(found)),
    }
