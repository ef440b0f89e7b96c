"""Version numbers that are recorded beside results."""

import time
from functools import cache

__version__ = "0.6.0"
FORMAT_VERSION = 1  # of everything that srwc stores; docs/results.md describes it
IMPORTED = time.time()  # a source file edited since then may differ from the code that is running


@cache
def versions() -> dict[str, str]:
    """The software on which a result depends."""
    import platform
    from importlib.metadata import version  # slow to import

    packages = {name: version(name) for name in ("numpy", "scipy", "pandas", "numba")}
    return {"srwc": __version__, "python": platform.python_version(), **packages}
