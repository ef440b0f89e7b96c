"""Work that several cases of one run have in common, done once. Nothing is kept from one run to the next."""

import threading
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
MOST = 4  # large results held at once. Cases come scenario by scenario, and 20,000 trials are two blocks

_current: ContextVar["Shared | None"] = ContextVar("shared", default=None)


class Shared:
    def __init__(self) -> None:
        self.large: dict[Hashable, tuple[threading.Lock, list[Any]]] = {}
        self.small: dict[Hashable, tuple[threading.Lock, list[Any]]] = {}
        self.lock = threading.Lock()

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function, within which `shared` draws on this run's work."""
        token = _current.set(self)
        try:
            return function(*arguments)
        finally:
            _current.reset(token)


def shared(key: Hashable, compute: Callable[[], T], is_small: bool = False) -> T:
    """`compute()`, or its earlier result under this key. The result must not be changed.

    A small result is held until the run ends, and so does not push a large one out.
    """
    if (run := _current.get()) is None:
        return compute()
    with run.lock:
        held = run.small if is_small else run.large
        lock, result = held[key] = held.pop(key, (threading.Lock(), []))
        if len(run.large) > MOST:
            del run.large[next(iter(run.large))]
    with lock:
        if not result:
            result.append(compute())
    return result[0]
