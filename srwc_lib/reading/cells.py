"""What the text of a cell means: a number, a year, a month or a date."""

import calendar
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache

BLANKS = {"", "-", "--", "---", "–", "—", ".", "na", "n/a", "#n/a", "nan", "null", "none"}
NINES = [99.9, 999, 999.9, 9999, 99_999, 999_999, 9_999_999, 99_999_999, 8888, 9998, 88_888, 99_998, 888_888, 999_998]
LIKE_A_CODE = re.compile(r"-(1|9+[78]?|8{2,})(\.0|\.9+)|9{2,}\.9+|9{3,}\.0|n[cdrs]|unk(nown)?|missing")
LIKE_A_DATE = re.compile(r"[A-Za-z]{3}-\d\d|\d\d?-[A-Za-z]{3}|\d\d?[/.]\d\d?[/.]\d{2,4}|[34]\d{4}")
FOOTNOTE = re.compile(r"(?<=\S)(\s*[*†‡§⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠ]+|\s+\d{1,2}/|\s*[a-z]/|\s*\[\w{1,2}\]|\s*\([a-z]\))+$")
LETTER_MARK = re.compile(r"(?<=\d) ?[abcdp]$")  # not e, k or m, which could be part of the number
STYLES = {
    mark: re.compile(rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?")
    for mark, other in (".,", ",.")
}
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234
MONTHS = {name.lower(): n for names in (calendar.month_name, calendar.month_abbr) for n, name in enumerate(names) if n}
DATE_FORMATS = ["%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %B %Y", "%B %d %Y"]  # each has just one meaning
FORMATS_BY_ORDER = {
    "mdy": ["%m %d %Y", "%m %d %y", "%d %b %y"],
    "dmy": ["%d %m %Y", "%d %m %y", "%d %b %y"],
    "ymd": ["%y %m %d", "%y %b %d"],
}
TIME_OF_DAY = re.compile(r"[T ]\d{1,2}:\d\d.*|(?<=^\d{8}) \d{4}$")
CLOCK = re.compile(r"(?i)(?:^|[T ])(\d\d?):(\d\d)(?::[\d.]+)? ?([AP]M)?|(?:^|^\d{8} )(\d\d?)(\d\d)$")


def as_text(cell: object) -> str:
    """A typed cell, as text that reads back to the same value."""
    if isinstance(cell, datetime) and cell.time() != time():
        return f"{cell:%Y-%m-%d %H:%M}"
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d}"
    if isinstance(cell, float) and re.fullmatch(r"-?\d+\.\d{3}", repr(cell)):
        return f"{cell:.4f}"  # a true number must not look like thousands
    return "" if cell is None else str(cell).strip()


def without_footnotes(text: str) -> str:
    return FOOTNOTE.sub("", text) if len(text) < 200 else text


def bare(text: str) -> str:
    """A number's text without footnote marks, the brackets of a preliminary value, or unusual characters."""
    text = unicodedata.normalize("NFKC", without_footnotes(text)).replace("−", "-").strip()
    return LETTER_MARK.sub("", text[1:-1].strip() if text[:1] + text[-1:] == "[]" else text)


def decimal_marks(text: str) -> set[str]:
    """The decimal marks with which `text` is a number: both for 7 or 1,234, and neither for a word."""
    return {mark for mark, style in STYLES.items() if style.fullmatch(text)}


def number(text: str, mark: str) -> float:
    return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))


def code(text: str) -> str | float:
    """A cell in the form in which codes for missing values are compared."""
    text = bare(text)
    return number(text, max(marks)) if (marks := decimal_marks(text)) else text.casefold()


def minutes(text: str) -> int | None:
    """The time of day, alone in a cell or after a date."""
    if serial := re.fullmatch(r"\d{5}[.,](\d+)", text):
        return round(1440 * float(f"0.{serial[1]}"))
    found = CLOCK.search(text)
    if not found:
        return None
    hour = int(found[1] or found[4])
    hour = hour % 12 + 12 * (found[3].upper() == "PM") if found[3] else hour
    return 60 * hour + int(found[2] or found[5])


@lru_cache(maxsize=4096)
def year(text: str) -> int | None:
    """A year. A season such as '1969-70' or 'Dec 1969 - Aug 1970' belongs to the year in which it ends."""
    text = bare(re.sub(r"^[*†‡]+|\s*\([A-Za-z. ]+\)$", "", text))
    if plain := re.fullmatch(r"([12])[,. ]?(\d{3})([.,]0+|-\d\d-\d\d( \d\d:\d\d)?)?", text):
        return int(plain[1] + plain[2])
    if spelt_out := re.fullmatch(r"([12])\.(\d{3})0*[eE]\+?0?3", text):
        return int(spelt_out[1] + spelt_out[2])
    season = re.fullmatch(r"(?:[A-Za-z]+\.? )?([12]\d{3}) ?(?:[-–—/]|to) ?(?:[A-Za-z]+\.? )?(\d\d|\d{4})", text)
    return int(season[1]) + 1 if season and str(int(season[1]) + 1).endswith(season[2]) else None


def month(text: str) -> int | None:
    text = bare(text).lower().rstrip(".")
    if numeric := re.fullmatch(r"(0?[1-9]|1[0-2])([.,]0+)?", text):
        return int(numeric[1])
    return 9 if text == "sept" else MONTHS.get(text)


def without_time(text: str) -> str:
    return TIME_OF_DAY.sub("", text)


def dates_by_order(texts: Iterable[str]) -> dict[str, dict[str, date | None]]:
    """The texts as dates, once for each order of month, day and year that could be meant."""
    parts = {text: _date_parts(text) for text in texts}
    certain = {day: _serial(day) or _parsed(day, DATE_FORMATS) for day in set(parts.values())}
    readings = {}
    for order, formats in FORMATS_BY_ORDER.items():
        dates = {day: found or _parsed(day, formats) for day, found in certain.items()}
        readings[order] = {text: dates[day] for text, day in parts.items()}
    return readings


def _date_parts(text: str) -> str:
    """A date's three parts, with spaces between them."""
    day = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=^\d{5})[.,]\d+$|(?<=Sep)t\b", "", without_time(bare(text)))
    day = re.sub(r"^(\d\d|\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", day)
    return re.sub(r"[-/., ]+", " ", day).strip()


def _serial(parts: str) -> date | None:
    """A spreadsheet's count of days."""
    return date(1899, 12, 30) + timedelta(int(parts)) if re.fullmatch(r"\d{5}", parts) else None


def _parsed(parts: str, formats: list[str]) -> date | None:
    if parts.count(" ") != 2:
        return None
    for format in formats:
        try:
            return datetime.strptime(parts, format).date()
        except ValueError:
            continue
    return None
