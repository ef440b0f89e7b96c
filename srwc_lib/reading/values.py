"""Step 5, the values: what the text of a cell means as a number, a year or a month."""

import calendar
import re
import unicodedata
from datetime import date, datetime, time
from functools import lru_cache

import numpy as np

from srwc_lib.chance.arrays import Array

BLANKS = {"", "-", "--", "---", "–", "—", ".", "na", "n/a", "#n/a", "nan", "null", "none"}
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


def loose_numbers(texts: list[str]) -> Array:
    """Of a column that is not used itself. Whatever is not plainly a number is NaN."""
    meanings = {text: code(text.rstrip("% ")) for text in set(texts)}
    return np.array([np.nan if isinstance(meanings[text], str) else meanings[text] for text in texts], float)


def marked(texts: list[str], pattern: re.Pattern[str], whole: bool = False) -> Array:
    """Which cells hold the pattern, or are wholly made of it."""
    found = set(filter(pattern.fullmatch if whole else pattern.search, set(texts)))
    return np.array([text in found for text in texts], bool)


def or_before(before: str, text: str) -> str:
    """For filling in merged cells, whose text stands only in the first."""
    return text or before
