"""Dates in the two orders that have the year last."""

from collections.abc import Iterable
from datetime import date

from srwc_lib.files.cells import dates_by_order


def date_readings(texts: Iterable[str]) -> list[dict[str, date | None]]:
    """The texts as dates, month first and then day first."""
    readings = dates_by_order(texts)
    return [readings["mdy"], readings["dmy"]]
