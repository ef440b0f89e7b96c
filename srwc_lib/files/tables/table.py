"""A file's columns as text, and their conversion. Every fault names the line, the column and the value."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError
from srwc_lib.files import cells
from srwc_lib.files.text_files import UNREADABLE

SCALED = re.compile(r"(?i)thousand|million|[(\[]k[)\]]|[x×*] ?10|10 ?[\^⁻³]|1e-?\d|(?<![02-9])000|\b(log|ln)\b")
SCALED_TITLE = re.compile(r"(?i)(in |\()(thousand|million|1?,?'?000s)")
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234


@dataclass(frozen=True)
class Table:
    columns: dict[str, list[str]]
    headings: dict[str, str]
    lines: list[int]
    separator: str
    title: str = ""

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
        rows = np.flatnonzero(chosen)
        columns = {name: [column[row] for row in rows] for name, column in self.columns.items()}
        return replace(self, columns=columns, lines=[self.lines[row] for row in rows])

    def refuse(self, bad: Any, name: str, expected: str, labels: Any = None) -> None:
        """Raise an error for the first row where `bad` is true. `labels` names each row further."""
        for row in np.flatnonzero(bad)[:1]:
            label, text = "" if labels is None else f" ({labels[row]})", self.columns[name][row]
            got = f"got {text[:60]!r}" if text else "is empty"
            raise InputError(f"line {self.lines[row]}{label}: {name}: {got}; expected {expected}")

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
        return self.converted(name, cells.year, "a four-digit year")

    def months(self, name: str) -> Array:
        return self.converted(name, cells.month, "a month's name or number")

    def dates(self, name: str) -> Array:
        readings = cells.date_readings(set(self.columns[name]))
        if readings[0] != readings[1] and all(all(reading.values()) for reading in readings):
            unsure = [readings[0][text] != readings[1][text] for text in self.columns[name]]
            self.refuse(unsure, name, "year-month-day, since this could be day first or month first")
        best = max(readings, key=lambda reading: sum(map(bool, reading.values())))
        return self.converted(name, best.get, "a date such as 2015-07-31").astype("datetime64[D]")

    def numbers(
        self, name: str, *, counts: bool = False, blanks: bool = False, unit: str = "", labels: Any = None
    ) -> Array:
        """A column of finite numbers. `counts` says that 1,234 is likely a whole number, `blanks` allows empty cells
        (as NaN), and `unit` is a pattern that may follow a number. A percentage, if allowed, becomes a fraction."""
        if scale := SCALED.search(self.headings[name]) or (counts and SCALED_TITLE.search(self.title)):
            raise InputError(f"{name} seems to be scaled ('{scale.string[:80]}'); expected the plain values")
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
