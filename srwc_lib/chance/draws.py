"""Addressed random numbers. No other module draws any.

A draw depends on the seed, on an address such as ("recruitment", 1987) and on the trial. It does not
depend on what was drawn before, so every rule meets the same environment and workers can run in any order.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b
from typing import Self

import numpy as np

from srwc_lib.chance import samplers
from srwc_lib.chance.arrays import Array, Values

Shape = tuple[int, ...]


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
        return cls(0, np.arange(block.start, block.stop)).at(seed)

    def at(self, *address: str | int) -> Self:
        """The stream of a process, a year or any other part of this one."""
        name = "/".join(map(str, (self.key, *address)))
        return type(self)(int.from_bytes(blake2b(name.encode(), digest_size=8).digest(), signed=True), self.trials)

    def only(self, chosen: Array) -> Self:
        """The same address, for some of the trials."""
        return type(self)(self.key, self.trials[chosen])

    def uniform(self, *rows: int) -> Array:
        return self._filled(samplers.uniform, (*rows, len(self.trials)))

    def normal(self, *rows: int) -> Array:
        return self._filled(samplers.normal, (*rows, len(self.trials)))

    def beta(self, a: Values, b: Values, *rows: int) -> Array:
        shape = (*rows, len(self.trials))
        return self._filled(samplers.beta, shape, *_by_row(a, shape), *_by_row(b, shape))

    def binomial(self, n: Array | int, p: Values) -> Array:
        shape = _broadcast(np.shape(n), np.shape(p), self.trials.shape)
        sizes = np.require(np.asarray(n) if np.shape(n) == shape else np.broadcast_to(n, shape), None, ("C", "W"))
        rows = sizes.astype(np.int64, casting="safe", copy=False).reshape(-1, shape[-1])
        return self._filled(samplers.binomial, shape, rows, *_by_row(p, shape), kind=np.int64)

    def _filled(self, sampler: Callable[..., None], shape: Shape, *arguments: Array, kind: type = float) -> Array:
        if shape[-1] != len(self.trials):
            raise ValueError(f"got values for {shape[-1]} trials; this stream has {len(self.trials)}")
        out: Array = np.empty(shape, kind)
        sampler(self.key, self.trials, *arguments, out.reshape(math.prod(shape[:-1]), shape[-1]))
        return out


_broadcast = lru_cache(maxsize=256)(np.broadcast_shapes)


def _by_row(values: Values, shape: Shape) -> tuple[Array, Array]:
    """`values` as a table, and which of its rows serves each row of a draw."""
    table = np.require(np.atleast_1d(values), float, ("C", "W"))  # one kind of array, so that numba compiles once
    return table.reshape(-1, table.shape[-1]), _rows(table.shape, shape)


@lru_cache(maxsize=256)
def _rows(given: Shape, shape: Shape) -> Array:
    if _broadcast(given, shape) != shape:
        raise ValueError(f"values of shape {given} do not fit a draw of shape {shape}")
    return np.broadcast_to(np.arange(math.prod(given[:-1])).reshape(given[:-1]), shape[:-1]).flatten()
