"""A column of dates, and the times of day beside them."""

import re

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import notify
from srwc_lib.reading.table import IF_NOT_DATA, Table
from srwc_lib.reading.values import bare

ORDERS = {"mdy": "month/day/year", "dmy": "day/month/year", "ymd": "year/month/day"}
ORDER_OPTION = "give --date-order mdy, dmy or ymd (date_order: in a parameter file)"
PLAIN_FORMATS = ["%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %B %Y", "%B %d %Y"]  # each has just one meaning
FORMATS = {
    "mdy": ["%m %d %Y", "%m %d %y", "%d %b %y"],
    "dmy": ["%d %m %Y", "%d %m %y", "%d %b %y"],
    "ymd": ["%y %m %d", "%y %b %d"],
}
HALF_OF_DAY = r"([AP])\.? ?M\b\.?"
TIME_OF_DAY = re.compile(rf"(?i)[T ]\d\d?(:\d\d| ?{HALF_OF_DAY}).*|(?<=^\d{{8}}) \d{{4}}$")
CLOCK = re.compile(rf"(?i)(?:^|[T ])(\d\d?)(?::(\d\d)(?::[\d.]+)?|(?= ?[AP]\.? ?M\b)) ?(?:{HALF_OF_DAY})?")


def minutes(text: str) -> int | None:
    """The time of day, alone in a cell or after a date."""
    if serial := re.fullmatch(r"\d{5}[.,](\d+)", text):
        return round(1440 * float(f"0.{serial[1]}"))
    if digits := re.fullmatch(r"(?:\d{8} )?(\d\d?)(\d\d)", text):
        return 60 * int(digits[1]) + int(digits[2])
    if not (clock := CLOCK.search(" ".join(text.split()))):
        return None
    hour = int(clock[1]) % 12 + (12 if clock[3] in "Pp" else 0) if clock[3] else int(clock[1])
    return 60 * hour + int(clock[2] or 0)


def dates(table: Table, name: str, daily: bool = False, order: str | None = None) -> Array:
    """`order` is "mdy", "dmy" or "ymd". Without it, the dates themselves must settle the order."""
    rows, texts = pd.factorize(np.array([TIME_OF_DAY.sub("", text) for text in table.columns[name]], object))
    parts = pd.Series([_parts(text) for text in texts], dtype=object)
    serials = pd.to_numeric(parts.where(parts.str.fullmatch(r"\d{5}")))  # a spreadsheet's count of days
    plain = _parsed(parts, PLAIN_FORMATS, pd.to_datetime(serials, unit="D", origin="1899-12-30"))
    readings = {each: _parsed(parts, formats, plain) for each, formats in FORMATS.items()}
    expected = f"a date in the order {ORDERS[order]}" if order else f"a date such as 2015-07-31. {IF_NOT_DATA}"
    days = readings[order or _order(table, name, readings, rows, daily)].to_numpy("datetime64[D]")[rows]
    table.refuse(np.isnat(days), name, expected)
    return days


def _parts(text: str) -> str:
    """A date's three parts, with spaces between them."""
    day = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=^\d{5})[.,]\d+$|(?<=Sep)t\b", "", bare(text))
    day = re.sub(r"^(\d\d|\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", day)
    return re.sub(r"[-/., ]+", " ", day).strip()


def _parsed(parts: pd.Series, formats: list[str], known: pd.Series) -> pd.Series:
    for format in formats:
        found = pd.to_datetime(parts.where(known.isna()), format=format, errors="coerce")
        known = known.astype("datetime64[s]").fillna(found.where(found.dt.year >= 1000).astype("datetime64[s]"))
    return known


def _order(table: Table, name: str, readings: dict[str, pd.Series], rows: Array, daily: bool) -> str:
    """In a `daily` series, 07/01 to 07/05 are five days in a row, not the seventh of five months."""
    possible: dict[str, pd.Series] = {}
    for order, days in readings.items():
        if not days.hasnans and not any(map(days.equals, possible.values())):
            possible[order] = days
    if len(possible) < 2:
        return max(readings, key=lambda order: readings[order].count())
    heading = re.sub(r"(.)\1+", r"\1", re.sub(r"[\W_]", "", table.headings[name].lower()))  # dd/mm/yyyy gives dmy
    likely = [order for order, days in possible.items() if daily and _run_day_by_day(days)]
    if len(likely) != 1:
        likely = [order for order in possible if order in heading] or [order for order in possible if order != "ymd"]
    if len(likely) > 1:
        unsure = (readings["mdy"] != readings["dmy"]).to_numpy()[rows]
        table.refuse(unsure, name, f"year-month-day, since this could be day first or month first; or {ORDER_OPTION}")
    example = f"{table.columns[name][0]} is {possible[likely[0]][0]:%Y-%m-%d}"
    notify(f"{table.source}: dates are read as {ORDERS[likely[0]]}, so {example}. If not, {ORDER_OPTION}")
    return likely[0]


def _run_day_by_day(days: pd.Series) -> bool:
    """Whether the dates mostly follow one another within a week, or, in whatever order, leave no day out."""
    numbers = days.unique().to_numpy("datetime64[D]").astype(int)
    return len(numbers) > 2 and bool(np.median(np.abs(np.diff(numbers))) <= 7 or np.ptp(numbers) < len(numbers))
