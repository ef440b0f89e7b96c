"""The one error that bad input raises, and notices about input that could still be used."""

import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Input that cannot be used. The message says where it is, what it is and what was expected."""

    def _render_traceback_(self) -> list[str]:
        """A notebook shows this in place of a traceback through the library."""
        return [f"{type(self).__name__}: {self}"]


class BuildError(RuntimeError):
    """A build cannot finish, as when a notebook fails. The message names the cause."""


def unknown(kind: str, name: object, valid: Iterable[object]) -> InputError:
    """The error for a name that is not among `valid`, with the nearest one that is."""
    names = {str(option).casefold(): str(option) for option in valid}
    nearest = get_close_matches(str(name).casefold(), names, n=1)
    hint = f"did you mean '{names[nearest[0]]}'?" if nearest else f"expected {', '.join(names.values())}"
    return InputError(f"unknown {kind} '{name}'; {hint}")


def check_known(kind: str, names: Iterable[object], valid: Collection[object]) -> None:
    for name in names:
        if name not in valid:
            raise unknown(kind, name, valid)


def check_lists(values: Mapping[str, Any], place: str) -> None:
    for name, listed in values.items():
        if isinstance(listed, str) or not hasattr(listed, "__len__") or not len(listed):
            raise InputError(f"{place}: {name}: got {listed!r}; expected a list of values")


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` (a file, a key, a row) in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextmanager
def holding(variable: ContextVar[Any], value: T) -> Iterator[T]:
    """Inside this block, on this thread, the variable has this value."""
    token = variable.set(value)
    try:
        yield value
    finally:
        variable.reset(token)


_gathered: ContextVar[list[str] | None] = ContextVar("notices", default=None)


def notify(message: str) -> None:
    if (gathered := _gathered.get()) is None:
        print(f"srwc: {message}", file=sys.stderr)
    elif message not in gathered:
        gathered.append(message)


_notify_first_time = lru_cache(maxsize=256)(notify)


def notify_once(message: str) -> None:
    """For checks that run for every rule and scenario."""
    if _gathered.get() is None:
        _notify_first_time(message)
    else:
        notify(message)


def gathering_notices() -> AbstractContextManager[list[str]]:
    """Inside this block, notices go into a list, once each, and are not printed."""
    return holding(_gathered, [])
