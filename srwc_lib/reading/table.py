"""A file's columns as text, and their conversion. Every fault names the line, the column and the value."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify
from srwc_lib.files.text_files import UNREADABLE
from srwc_lib.reading import cells
from srwc_lib.reading.cells import EITHER_WAY

SCALED = re.compile(
    r"(?i)thousand|million|[(\[]k[)\]]|[x×*] ?10|10 ?[\^⁻³]"
    r"|1e-?\d|\be0[36]\b|(?<![02-9_])000(?!\d*_|[1-9])|\b(log|ln)\b"
)
SCALED_TITLE = re.compile(r"(?i)(in |\()(thousand|million|1?,?'?000s)")
NOT_A_COUNT = re.compile(r"(?<!\d)(?<!\d )%|(?i:\b(percent|pct|proportion|fraction|share)|\(mill?\.?\))|\(M\)")
EPOCH = date(1970, 1, 1)
ORDERS = {"mdy": "month/day/year", "dmy": "day/month/year", "ymd": "year/month/day"}
_IF_NOT_DATA = "Correct the cell, or delete the row if it is not data"
ORDER_OPTION = "give --date-order mdy, dmy or ymd (date_order: in a parameter file)"


@dataclass(frozen=True)
class Table:
    columns: dict[str, list[str]]
    headings: dict[str, str]
    lines: list[int]
    separator: str
    title: str = ""
    source: str = ""  # the file, if there is one
    others: tuple[tuple[str, list[str]], ...] = ()  # the unread columns, with their headings
    comments: tuple[tuple[int, str], ...] = ()  # among the rows, by line
    choices: tuple[str, ...] = ()  # of sheet and columns, where they were not plain
    notes: tuple[tuple[int, str], ...] = ()  # footnotes, by line

    @classmethod
    def of(cls, frame: pd.DataFrame, names: Iterable[str]) -> "Table":
        """A data frame's columns, so that it gets the same checks as a file."""
        for missing in (name for name in names if name not in frame):
            raise InputError(f"the table has no column '{missing}'")
        columns = {name: [cells.as_text(cell) for cell in frame[name].tolist()] for name in names}
        return cls(columns, {name: name for name in columns}, list(range(1, len(frame) + 1)), ",")

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def only(self, chosen: Array) -> "Table":
        """The rows where `chosen` is true."""
        return self if np.all(chosen) else self.rows(np.flatnonzero(chosen).tolist())

    def rows(self, rows: list[int]) -> "Table":
        """The rows at these positions."""
        columns = {name: [column[row] for row in rows] for name, column in self.columns.items()}
        others = tuple((heading, [column[row] for row in rows]) for heading, column in self.others)
        return replace(self, columns=columns, others=others, lines=[self.lines[row] for row in rows])

    def without(self, codes: Iterable[object], names: Iterable[str] | None = None) -> "Table":
        """With these codes for a missing value emptied, in the named columns or all. -99 also stands for -99.0."""
        if not (marked := {cells.code(str(code)) for code in codes}):
            return self
        cleaned = {}
        for name in self.columns if names is None else names:
            gone = {text for text in set(self.columns[name]) if cells.code(text) in marked}
            cleaned[name] = ["" if text in gone else text for text in self.columns[name]]
        return replace(self, columns=self.columns | cleaned)

    def rows_without(self, codes: Iterable[object]) -> "Table":
        """Without the rows that hold one of these codes, for a table in which no cell may be empty."""
        if (cleaned := self.without(codes)) is self:
            return self
        marked = np.any([np.not_equal(self.columns[name], cleaned.columns[name]) for name in self.columns], axis=0)
        if marked.all():
            raise InputError("every row has a missing value")
        if marked.any():
            notify(f"{self.source}: {marked.sum():,} rows with a missing value are left out")
        return self.only(~marked)

    def announce(self) -> None:
        """Say which sheet and columns were used, unless they were the plain ones."""
        if self.choices:
            notify(f"{self.source}: using {', '.join(self.choices)}")

    def refuse(self, bad: Any, name: str, expected: str, labels: Any = None) -> None:
        """Raise an error for the first row where `bad` is true. `labels` names each row further."""
        for row in np.flatnonzero(bad)[:1]:
            label, text = "" if labels is None else f" ({labels[row]})", self.columns[name][row]
            got = f"got {text[:60]!r}" if text else "is empty"
            hint = f". {_if_missing(text)}" if cells.LIKE_A_CODE.fullmatch(str(cells.code(text))) else ""
            raise InputError(f"line {self.lines[row]}{label}: {name}: {got}; expected {expected}{hint}")

    def refuse_repeats(self, keys: Any, labels: Any = None) -> None:
        keys = pd.Series(keys)
        for row in np.flatnonzero(keys.duplicated())[:1]:
            first = self.lines[int((keys == keys[row]).argmax())]
            raise InputError(
                f"line {self.lines[row]}: {(keys if labels is None else labels)[row]} repeats line {first}"
            )

    def text(self, name: str) -> Array:
        column = self.columns[name]
        self.refuse([not text for text in column], name, "a name")
        self.refuse([UNREADABLE in text for text in column], name, "a known encoding; save the file as UTF-8")
        return np.array([" ".join(unicodedata.normalize("NFC", text).split()) for text in column], dtype=object)

    def converted(self, name: str, convert: Callable[[str], Any], expected: str) -> Array:
        """Each cell through `convert`, which gives None for text that it cannot read."""
        meanings = {text: convert(text) for text in set(self.columns[name])}
        values = [meanings[text] for text in self.columns[name]]
        self.refuse([value is None for value in values], name, expected)
        return np.array(values)

    def years(self, name: str) -> Array:
        """Excel turns the seasons 2000-01 to 2011-12 into dates. They are seasons again if no other date is there."""
        texts = set(self.columns[name])
        dates = {text for text in texts if re.fullmatch(r"\d{4}-\d\d-\d\d", text)}
        seasons = {text for text in dates if text.endswith("-01") and cells.year(text[:7])}
        cause = "Excel turns a season such as 2008-09 into a date, so format the column as text and type it again"
        if seasons and seasons == dates and len(texts) > 1:
            notify(f"{self.source}: {min(seasons)} and its like are read as seasons that Excel turned into dates")
            return self.converted(name, lambda text: cells.year(text[:7] if text in seasons else text), "a year")
        if len(seasons) > 1 and any(text[5:] != min(dates)[5:] for text in dates) and len(seasons) > len(dates) / 2:
            self.refuse([text in seasons for text in self.columns[name]], name, f"a year. {cause}")
        datelike = any(cells.LIKE_A_DATE.fullmatch(text) for text in texts)
        return self.converted(name, cells.year, f"a four-digit year. {cause if datelike else _IF_NOT_DATA}")

    def months(self, name: str) -> Array:
        return self.converted(name, cells.month, "a month's name or number")

    def dates(self, name: str, daily: bool = False, order: str | None = None) -> Array:
        """`order` is "mdy", "dmy" or "ymd". Without it, the dates themselves must settle the order."""
        days = replace(self, columns={name: list(map(cells.without_time, self.columns[name]))})
        readings = cells.dates_by_order(dict.fromkeys(days.columns[name]))
        if order:
            expected = f"a date in the order {ORDERS[order]}"
        else:
            order, expected = days._date_order(name, readings, daily), f"a date such as 2015-07-31. {_IF_NOT_DATA}"
        numbered = {text: (day - EPOCH).days for text, day in readings[order].items() if day}
        return days.converted(name, numbered.get, expected).astype("datetime64[D]")

    def _date_order(self, name: str, readings: dict[str, dict[str, date | None]], daily: bool) -> str:
        """In a `daily` series, 07/01 to 07/05 are five days in a row, not the seventh of five months."""
        possible: dict[str, list[Any]] = {}
        for order, reading in readings.items():
            days = list(reading.values())
            if all(days) and days not in possible.values():
                possible[order] = days
        if len(possible) < 2:
            return max(readings, key=lambda order: sum(map(bool, readings[order].values())))
        heading = re.sub(r"(.)\1+", r"\1", re.sub(r"[\W_]", "", self.headings[name].lower()))  # dd/mm/yyyy gives dmy
        likely = [order for order, days in possible.items() if daily and _run_day_by_day(days)]
        if len(likely) != 1:
            likely = [order for order in possible if order in heading] or [o for o in possible if o != "ymd"]
        if len(likely) > 1:
            unsure = [readings["mdy"][text] != readings["dmy"][text] for text in self.columns[name]]
            self.refuse(
                unsure, name, f"year-month-day, since this could be day first or month first; or {ORDER_OPTION}"
            )
        text, day = next(iter(readings[likely[0]].items()))
        notify(f"{self.source}: dates are read as {ORDERS[likely[0]]}, so {text} is {day}. If not, {ORDER_OPTION}")
        return likely[0]

    def numbers(
        self,
        name: str,
        *,
        counts: bool = False,
        blanks: bool = False,
        unit: str = "",
        labels: Any = None,
        coded: bool = True,
    ) -> Array:
        """A column of finite numbers. `counts` says that 1,234 is likely a whole number, `blanks` allows empty cells
        (as NaN), and `unit` is a pattern that may follow a number. A percentage, if allowed, becomes a fraction.
        Unless the column may be `coded`, a value such as 999 gets no notice: some of many random draws will be 999."""
        if scale := SCALED.search(self.headings[name]) or (counts and SCALED_TITLE.search(self.title)):
            raise InputError(f"{name} seems to be scaled ('{scale.string[:80]}'); expected the plain values")
        if counts and NOT_A_COUNT.search(self.headings[name]):
            raise InputError(f"{name} seems to be a share or scaled ('{self.headings[name][:80]}'); expected fish")
        values = self._plain_numbers(name)
        if values is None:
            stripped = {text: cells.bare(text) for text in set(self.columns[name])}
            texts = {text: re.sub(rf"(?i)(?<=\d)\s*({unit})$", "", bare) for text, bare in stripped.items()}
            texts = {text: bare for text, bare in texts.items() if not blanks or bare.lower() not in cells.BLANKS}
            marks = {text: cells.decimal_marks(bare) for text, bare in texts.items()}
            self.refuse([marks.get(text) == set() for text in self.columns[name]], name, "a number", labels)
            mark = self._decimal_mark(name, texts, marks, counts)
            found = {t: cells.number(bare, mark) / (100 if "%" in t else 1) for t, bare in texts.items()}
            values = np.array([found.get(text, np.nan) for text in self.columns[name]])
        self.refuse(np.isinf(values), name, "a finite number", labels)
        codes = cells.NINES if self.source and coded else []  # negative codes are refused
        for row in np.flatnonzero(np.isin(values, codes))[:1]:
            text = self.columns[name][row]
            notify(f"{self.source}: line {self.lines[row]}: {name} is {text}, and is used. {_if_missing(text)}")
        return values

    def _plain_numbers(self, name: str) -> Array | None:
        """The quick way, for a column that holds nothing unusual and can be read in only one way."""
        column = self.columns[name]
        if re.search(r"[^0-9.eE+-]", "".join(column)):
            return None
        pointed = [text for text in column[:1000] if "." in text]
        if all(map(EITHER_WAY.fullmatch, pointed)) and any("." in text for text in column):
            return None
        try:
            return np.array(column, dtype=float)
        except ValueError:
            return None

    def _decimal_mark(self, name: str, texts: dict[str, str], marks: dict[str, set[str]], counts: bool) -> str:
        """Decide by the column, then by the other columns, then by what the file's separator makes likely."""
        column = self.columns[name]
        certain = [min(marks[text]) for text in column if len(marks.get(text, ())) == 1]
        if certain:
            mixed = [certain[0] not in marks.get(text, ".,") for text in column]
            self.refuse(mixed, name, f"'{certain[0]}' as the decimal mark, like the rows above")
            return certain[0]
        unsure = [bool(EITHER_WAY.fullmatch(texts.get(text, ""))) for text in column]
        if not any(unsure):
            return "."
        seen = {
            mark for text, doubt in zip(column, unsure, strict=True) if doubt for mark in ".," if mark in texts[text]
        }
        others = {
            min(found) for c in self.columns.values() for t in c[:1000] if len(found := cells.decimal_marks(t)) == 1
        }
        likely = {",": ".", ";": ","}.get(self.separator)
        if len(seen) == 1 and len(others) == 1:
            return min(others)
        if counts and seen == {","} and likely != ",":
            return "."
        if counts and seen == {"."} and likely == ",":
            return ","
        if not counts and (seen == {likely} or (seen == {"."} and not likely)):
            return min(seen)
        self.refuse(unsure, name, "no thousands separator, or a fourth decimal, since this could be either")
        raise AssertionError("unreachable")


def listed(items: Iterable[object], most: int = 10) -> str:
    """Years or lines, for a message."""
    texts = list(map(str, items))
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def _run_day_by_day(days: list[date]) -> bool:
    """Whether the dates mostly follow one another within a week, or, in whatever order, leave no day out."""
    numbers = list(dict.fromkeys(day.toordinal() for day in days))
    return len(numbers) > 2 and bool(np.median(np.abs(np.diff(numbers))) <= 7 or np.ptp(numbers) < len(numbers))


def _if_missing(text: str) -> str:
    return f"If that stands for a missing value, give --missing={text} (missing: in a parameter file)"
