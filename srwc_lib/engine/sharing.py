"""Work that several cases of one run have in common, done once. Nothing is kept from one run to the next."""

import threading
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any, TypeVar

from srwc_lib.errors import holding

T = TypeVar("T")
MOST = 4  # large results held at once. Cases come scenario by scenario, and 20,000 trials are two blocks

_current: ContextVar["Shared | None"] = ContextVar("shared", default=None)


class Shared:
    def __init__(self) -> None:
        self.large = lru_cache(MOST)(lambda key: _Slot())  # each gives the slot for a key
        self.small = cache(lambda key: _Slot())
        self.lock = threading.Lock()

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function, within which `shared` draws on this run's work."""
        with holding(_current, self):
            return function(*arguments)


@dataclass
class _Slot:
    """The first thread to come computes the result, while any other waits."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    result: Any = None


def shared(key: Hashable, compute: Callable[[], T], is_small: bool = False) -> T:
    """`compute()`, or its earlier result under this key. The result must not be changed.

    A small result is held until the run ends, and so does not push a large one out.
    """
    if (run := _current.get()) is None:
        return compute()
    with run.lock:
        slot = run.small(key) if is_small else run.large(key)
    with slot.lock:
        if slot.result is None:
            slot.result = compute()
    return slot.result
