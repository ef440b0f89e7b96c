"""Evaluate salmon harvest rules. The names below, and those in each study's `__all__`, are the public interface."""

import sys
from typing import TYPE_CHECKING

from srwc_lib._as_imported import Copier
from srwc_lib.errors import InputError, notify
from srwc_lib.machine import NO_RUNTIME, lacks_cpp_runtime
from srwc_lib.moved import OldModules, on_demand
from srwc_lib.versions import __version__

if TYPE_CHECKING:
    from srwc_lib.chance.estimates import Estimate
    from srwc_lib.engine.experiments import define, load
    from srwc_lib.engine.replay import trajectories
    from srwc_lib.engine.results import Results, read_results
    from srwc_lib.engine.runner import run
    from srwc_lib.files.requirements import needs

__all__ = [
    "Estimate",
    "InputError",
    "Results",
    "__version__",
    "define",
    "load",
    "needs",
    "read_results",
    "run",
    "trajectories",
]

# These take a second to import, which a command that needs none of them should not wait for.
__getattr__ = on_demand(
    __name__,
    {
        "chance.estimates": "Estimate",
        "engine.experiments": "define load",
        "engine.replay": "trajectories",
        "engine.results": "Results read_results",
        "engine.runner": "run",
        "files.requirements": "needs",
    },
)
sys.meta_path[:0] = [OldModules(), Copier()]

if lacks_cpp_runtime():
    notify(NO_RUNTIME)  # no error, since what simulates nothing still works


def __dir__() -> list[str]:
    return __all__
