"""Numbers and lists as they read in a computed sentence."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from srwc_lib.chance.estimates import Estimate


def percent(share: Estimate | float) -> str:
    """A simulated chance is never said to be 0% or 100%."""
    if share <= 0.005:
        return "under 1%"
    return "over 99%" if share >= 0.995 else f"{share:.0%}"


def span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def percents(shares: Sequence[Estimate]) -> str:
    return span(percent(min(shares)), percent(max(shares)))


def listed(items: Iterable[object]) -> str:
    """As in "a, b and c"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def years(numbers: Iterable[int]) -> str:
    """As in "1996 to 2000, 2010 and 2025"."""
    stretches = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    unbroken = [[year for _, year in stretch] for _, stretch in stretches]
    return listed(span(str(stretch[0]), str(stretch[-1])) for stretch in unbroken)
