"""Guards: a test beside each sentence that states a direction, a ranking or a size.

A guard has three outcomes. The statement holds; the run contradicts it, which puts a warning on the page and in the
terminal; or the run has too few trials to tell.
"""

import reprlib
from collections.abc import Iterable, Mapping
from html import escape
from itertools import pairwise, product
from math import isnan
from typing import Any

import numpy as np

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display.outputs import emit, one_line
from srwc_lib.errors import InputError, notify

__all__ = ["between", "increasing", "less", "that"]

HOLDS, UNCLEAR, FAILS = "holds", "unclear", "fails"
ERRORS_TO_HOLD, ERRORS_TO_FAIL = 2, 3  # in Monte Carlo standard errors; a false alarm is the worse mistake
Numbers = Any  # an Estimate or a number, or several of them in a list, a dict or a column


def less(smaller: Numbers, larger: Numbers, statement: str) -> None:
    """Check that one result is below another.

    Parameters
    ----------
    smaller, larger : Estimate, float, or several of them
        Every one of `smaller` must be below every one of `larger`. Estimates from the same trials are paired.
    statement : str
        What the text says, as a clause.

    Examples
    --------
    >>> expect.less(risk["3"], risk["2"], "rule 3 has less risk than rule 2")
    """
    _report([_is_below(a, b) for a, b in product(_each(smaller), _each(larger))], statement)


def increasing(values: Numbers, statement: str) -> None:
    """Check a ranking, from the least to the greatest.

    Parameters
    ----------
    values : list of Estimate or float
        Each must be below the next.
    statement : str
        What the text says, as a clause.

    Examples
    --------
    >>> expect.increasing([risk["0"], risk["2"], risk["1"]], "risk rises with the impact rate")
    """
    _report([_is_below(a, b) for a, b in pairwise(_each(values))], statement)


def between(values: Numbers, low: float, high: float, statement: str) -> None:
    """Check a size, such as "about half" or "within one percentage point".

    Parameters
    ----------
    values : Estimate, float, or several of them
        Every one must lie in the range.
    low, high : float
        The ends of the range, which belong to it.
    statement : str
        What the text says, as a clause.

    Examples
    --------
    >>> expect.between(risk["3"] - risk["5"], -0.01, 0.01, "rules 3 and 5 differ by less than a point")
    """
    above_low = [_is_below(low, value, or_equal=True) for value in _each(values)]
    below_high = [_is_below(value, high, or_equal=True) for value in _each(values)]
    _report(above_low + below_high, statement)


def that(condition: object, statement: str) -> None:
    """Check a statement that has no Monte Carlo error, such as one about data or about a formula.

    Parameters
    ----------
    condition : bool
        True if the statement is. For a column of them, say which you mean, with `.all()` or `.any()`.
    statement : str
        What the text says, as a clause.

    Examples
    --------
    >>> expect.that(rates.idxmax() == 1995, "the impact rate peaks in 1995")
    """
    if not isinstance(condition, bool | np.bool_):
        got = "a function; add its brackets" if callable(condition) else one_line(reprlib.repr(condition))
        raise InputError(f"expect.that: expected one True or False, as from all(...) or .all(), but got {got}")
    _report([HOLDS if condition else FAILS], statement)


def _each(numbers: Numbers) -> list[Any]:
    if isinstance(numbers, Mapping):
        numbers = numbers.values()
    if hasattr(numbers, "to_numpy"):
        numbers = numbers.to_numpy().ravel()
    return list(numbers) if isinstance(numbers, Iterable) else [numbers]


def _is_below(smaller: Estimate | float, larger: Estimate | float, or_equal: bool = False) -> str:
    margin = Estimate.exact(0) + larger - smaller
    simulated = [value for value in (smaller, larger) if isinstance(value, Estimate) and len(value.errors) != 2]
    if isnan(margin.value) or isnan(margin.mcse):
        return UNCLEAR if simulated else FAILS
    if margin.value > ERRORS_TO_HOLD * margin.mcse or (or_equal and margin.value == margin.mcse == 0):
        return HOLDS
    # An event that no trial met has no scatter from which to find its error. One group of trials stands in for that.
    unseen = [1 / len(value.errors) for value in simulated if value.value == 0]
    error = max([margin.mcse, *unseen])
    return UNCLEAR if error and margin.value >= -ERRORS_TO_FAIL * error else FAILS


def _report(outcomes: list[str], statement: str) -> None:
    statement = one_line(statement)
    if FAILS in outcomes or not outcomes:
        warning = f"The text says that {statement}. This run contradicts it, so do not rely on that sentence."
        notify(f"WARNING: {warning}")
        style = "background:#fde3cf;color:#22303c;padding:0.5em"
        html = f'<p class="warning mathjax_ignore" style="{style}"><b>⚠ Warning.</b> {escape(warning)}</p>'
        emit({"text/html": html, "text/plain": f"WARNING: {warning}"}, guard=FAILS)
        return
    outcome = UNCLEAR if UNCLEAR in outcomes else HOLDS
    words = f"There are too few trials here to confirm that {statement}." if outcome == UNCLEAR else f"✓ {statement}"
    html = f'<p class="guard mathjax_ignore" style="opacity:0.75"><small>{escape(words)}</small></p>'
    # nbval compares the plain text. It is the same for both outcomes, since a fit can tip one into the other.
    emit({"text/html": html, "text/plain": f"Not contradicted: {statement}."}, guard=outcome)
