"""What a notebook may need besides srwc itself: the public data, and the packages that fit the life cycle."""

import re
from collections.abc import Iterable
from importlib.util import find_spec

from srwc_lib.errors import InputError, unknown
from srwc_lib.files import datasets
from srwc_lib.files.workspace import have_data

HOW_TO_ADD = {
    "data": "the public data (run `make data`, or `srwc data` if you have no make)",
    "fit": 'the packages for the fit (in the folder that srwc came in, run `pip install ".[fit]"`)',
}
DECLARATION = re.compile(r"^needs\(([^)]*)\)", re.MULTILINE)


class Missing(InputError):
    """A notebook cannot run yet."""


def needs(*wanted: str) -> None:
    """Declare what a notebook needs. Call it at the start of a line, before the notebook's work.

    If something is missing, the report leaves the whole notebook out and says how to add it. In JupyterLab the cell
    stops with the same advice.

    Parameters
    ----------
    *wanted : {"data", "fit"}
        The public data, or the packages that fit the life cycle.

    Examples
    --------
    >>> needs("data", "fit")
    """
    if lacking := missing(wanted):
        raise Missing(f"This notebook needs {lacking}.")


def declared(code: Iterable[str]) -> list[str]:
    """What the calls to `needs` in these cells ask for."""
    calls = [call for source in code for call in DECLARATION.findall(source)]
    return [name for call in calls for name in re.findall(r"""["'](\w+)["']""", call)]


def missing(wanted: Iterable[str]) -> str:
    """Those of `wanted` that are not here, each with the command that adds it. Empty if all are here."""
    present = {"data": have_data(*datasets.FILES), "fit": all(map(find_spec, ("jax", "numpyro", "arviz_stats")))}
    lacking = []
    for name in dict.fromkeys(wanted):
        if name not in present:
            raise unknown("need", name, present)
        if not present[name]:
            lacking.append(HOW_TO_ADD[name])
    return " and ".join(lacking)
