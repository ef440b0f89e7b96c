"""Addressed random numbers. No other module draws any.

A draw depends on the seed, on an address such as ("recruitment", 1987) and on the block of trials. It does not
depend on what was drawn before, so every rule meets the same environment and workers can run in any order.
"""

from dataclasses import dataclass, replace
from hashlib import blake2b
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Values = Array | float  # one value for all trials, or an array whose last axis is the trial


@dataclass(frozen=True)
class Stream:
    """The random numbers at one address. Each draw has the trials as its last axis.

    Asking twice at one address gives the same numbers: use `at` to name each separate draw.
    """

    key: int
    trials: Array

    @classmethod
    def start(cls, seed: int, trials: int | range) -> Self:
        """The root stream for a number of trials, or for one block of them."""
        block = range(trials) if isinstance(trials, int) else trials
        return cls(0, np.arange(block.start, block.stop)).at(seed, block.start)

    def at(self, *address: str | int) -> Self:
        """The stream of a process, a year or any other part of this one."""
        name = "/".join(map(str, (self.key, *address)))
        return replace(self, key=int.from_bytes(blake2b(name.encode(), digest_size=8).digest()))

    def only(self, chosen: Array) -> Self:
        """The same address, for some of the trials."""
        return replace(self, trials=self.trials[chosen])

    def uniform(self, *rows: int) -> Array:
        return np.random.default_rng(self.key).random((*rows, len(self.trials)))

    def normal(self, *rows: int) -> Array:
        return np.random.default_rng(self.key).standard_normal((*rows, len(self.trials)))

    def beta(self, a: Values, b: Values, *rows: int) -> Array:
        return np.random.default_rng(self.key).beta(a, b, (*rows, len(self.trials)))

    def binomial(self, n: Array | int, p: Values) -> Array:
        shape = np.broadcast_shapes(np.shape(n), np.shape(p), self.trials.shape)
        return np.random.default_rng(self.key).binomial(n, p, shape)
