"""Version numbers that are recorded beside results."""

import platform
from functools import cache
from importlib.metadata import version

__version__ = "0.1.0"
FORMAT_VERSION = 1  # of everything that srwc stores; docs/results.md describes it


@cache
def versions() -> dict[str, str]:
    """The software on which a result depends."""
    packages = {name: version(name) for name in ("numpy", "scipy", "pandas", "numba")}
    return {"srwc": __version__, "python": platform.python_version(), **packages}
