"""Running blocks of trials on a Dask cluster."""

import pickle
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from srwc_lib.engine.descriptions import is_installed, is_ours
from srwc_lib.engine.studies import Case, find_study
from srwc_lib.errors import InputError
from srwc_lib.versions import versions

TIMEOUT = 10  # seconds
_PACKING = threading.Lock()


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


def identity(study: str) -> dict[str, str]:
    """What must match for another machine's results to be ours."""
    python = ".".join(map(str, sys.version_info[:2]))  # a function that one version packs can crash another
    return versions() | {"python": python, "model": find_study(study).model.digest(), "study": study}


def packed(case: Case) -> bytes:
    """A case with the code of the user's own modules in it, since a worker may not have them."""
    import cloudpickle

    with _PACKING:  # cloudpickle has one list of such modules for the whole process
        listed = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
        own = [
            module
            for name, module in list(sys.modules.items())
            if getattr(module, "__name__", None) == name and name not in listed and _is_the_users(module)
        ]
        for module in own:
            cloudpickle.register_pickle_by_value(module)
        try:
            return cloudpickle.dumps(case)
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(f"your function cannot be sent to the Dask workers: {error}") from None
        finally:
            for module in own:
                cloudpickle.unregister_pickle_by_value(module)


def _is_the_users(module: ModuleType) -> bool:
    file = str(vars(module).get("__file__"))
    in_a_package = {"site-packages", "dist-packages"} & set(Path(file).parts)
    return file.endswith(".py") and not (in_a_package or is_ours(module.__name__) or is_installed(module.__name__))


def remote_block(expected: dict[str, str], case: Case | bytes, block: range) -> Any:
    """Runs on a worker."""
    try:
        if differing := [name for name, value in identity(expected["study"]).items() if value != expected.get(name)]:
            raise InputError(f"a Dask worker differs in its {' and '.join(differing)}; restart all from the same srwc")
        whole: Case = pickle.loads(case) if isinstance(case, bytes) else case
        return find_study(whole.study).run_block(whole, block)
    except ModuleNotFoundError as error:
        raise InputError(f"a Dask worker lacks the module '{error.name}'; install it on every worker") from None
