"""Helpers for computed prose, and for cells that branch on the public data."""

import textwrap

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display.outputs import one_line
from srwc_lib.display.show import say
from srwc_lib.errors import notify
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.workspace import NEEDS_DATA, have_data


def points(difference: Estimate, digits: int = 1) -> str:
    """A difference between two shares as text, in percentage points and with its standard error.

    Parameters
    ----------
    difference : Estimate
        One share less another.
    digits : int, optional
        The number of decimals.

    Examples
    --------
    >>> show.points(risk["3"] - risk["2"])
    """
    return (100 * difference).with_error(f"+.{digits}f")


def provided(condition: object, sentence: str) -> str:
    """The sentence if the condition is true, and otherwise nothing. For prose in markdown, use `expect`.

    Parameters
    ----------
    condition : bool
        Whether this run bears the sentence out.
    sentence : str
        A sentence that states a direction or a size.

    Examples
    --------
    >>> show.say(show.provided(risk["3"] < risk["2"], "Rule 3 is the safer."))
    """
    if not condition:
        notify(f"left out, since this run does not bear it out: {textwrap.shorten(sentence, 90)}")
    return one_line(sentence) if condition else ""


def has_data(*files: DataFile) -> bool:
    """Whether these public files are at hand. If not, say how to get them. For a whole notebook, use `needs`.

    Parameters
    ----------
    *files : DataFile
        From `srwc_lib.files.datasets`.

    Examples
    --------
    >>> show.has_data(datasets.ESCAPEMENT)
    """
    if not have_data(*files):
        say(f"> **Not shown.** {NEEDS_DATA}")
    return have_data(*files)
