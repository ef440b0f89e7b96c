"""Numba's compiler, with its saved code in the user's own folder."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache
from platformdirs import user_cache_path


class _Cache(FunctionCache):
    """A damaged file costs only a new compilation."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # unpickling can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def compiled(function: Callable[..., Any]) -> Any:
    """Numba would save its code beside the source. On Windows it can retry for ever if that folder is read-only."""
    dispatcher: Any = numba.njit(function, nogil=True, error_model="numpy", fastmath={"contract"})
    config: Any = numba.config
    usual = config.CACHE_DIR
    config.CACHE_DIR = usual or str(user_cache_path("srwc") / "compiled")
    with suppress(RuntimeError):  # no folder can be written
        dispatcher._cache = _Cache(function)
    config.CACHE_DIR = usual
    return dispatcher
