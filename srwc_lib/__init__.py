"""Evaluate salmon harvest rules. `__init__.pyi` lists the names here, which are imported only when they are used."""

import lazy_loader

from srwc_lib import errors, machine, versions

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = versions.__version__

if machine.lacks_cpp_runtime():
    errors.notify(machine.NO_RUNTIME)  # no error, since what simulates nothing still works
