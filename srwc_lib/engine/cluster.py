"""Running blocks of trials on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from srwc_lib.engine.studies import Case, find_study
from srwc_lib.errors import InputError
from srwc_lib.versions import versions

TIMEOUT = 10  # seconds


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A client of the scheduler at `address`, or None without one."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install srwc with its 'dask' extra") from None
    try:
        client = Client(address, timeout=TIMEOUT, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"--scheduler: no Dask scheduler answers at '{address}'") from None
    with client:
        yield client


def identity(study: str) -> dict[str, str | None]:
    """What must match for another machine's results to be ours."""
    return versions() | {"python": "", "model": find_study(study).fingerprint()}


def remote_block(expected: dict[str, str | None], case: Case, block: range) -> Any:
    """Runs on a worker."""
    if differing := [name for name, value in identity(case.study).items() if value != expected.get(name)]:
        raise InputError(f"a Dask worker differs in its {' and '.join(differing)}; restart all from the same srwc")
    return find_study(case.study).run_block(case, block)
