"""Numbers and lists as they read in a computed sentence."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from srwc_lib.chance.estimates import Estimate


def percent(share: Estimate | float) -> str:
    """A simulated chance is never said to be 0% or 100%."""
    if share <= 0.005:
        return "under 1%"
    return "over 99%" if share >= 0.995 else f"{share:.0%}"


def chance(share: float) -> str:
    """For a table: as `percent`, but what happened in no trial, or in every one, is 0% or 100%."""
    return f"{share:.0%}" if share in (0, 1) else percent(share)


def about(fish: float) -> str:
    """A simulated number of fish, to two significant figures."""
    return f"{float(f'{fish:.2g}'):,.0f}"


def span(low: str, high: str) -> str:
    """As in "2% to 5%", or just one end if both read alike."""
    return low if low == high else f"{low} to {high}"


def percents(shares: Sequence[Estimate]) -> str:
    """The range of some chances, as in "under 1% to 5%"."""
    return span(percent(min(shares)), percent(max(shares)))


def joined(items: Iterable[object]) -> str:
    """As in "a, b and c"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def years(numbers: Iterable[int]) -> str:
    """As in "1996 to 2000, 2010 and 2025"."""
    stretches = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    unbroken = [[year for _, year in stretch] for _, stretch in stretches]
    return joined(span(str(stretch[0]), str(stretch[-1])) for stretch in unbroken)
