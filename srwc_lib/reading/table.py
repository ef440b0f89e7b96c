"""A file's columns as text, and their conversion. Every fault names the line, the column and the value."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify
from srwc_lib.reading import values
from srwc_lib.reading.columns import key
from srwc_lib.reading.values import EITHER_WAY

SCALED = re.compile(
    r"(?i)thousand|million|[(\[]k[)\]]|[x×*] ?10|10 ?[\^⁻³]"
    r"|1e-?\d|\be0[36]\b|(?<![02-9_])000(?!\d*_|[1-9])|\b(log|ln)\b"
)
SCALED_NOTE = re.compile(  # but not "thousands of fish died"
    r"(?i)(\bin |\(|units?\W+)(thousand|million|1?,?'?000'?s)|[x×] ?1,?000\b|^(thousand|million)s?( of fish| fish)?\W*$"
)
NINES = re.compile(r"9{3,}(\.9+)?|99\.9+|9{3,}8|8{4,}")  # codes for a missing value, or real numbers
TO_KEEP = re.compile("(is)?(used?|usable|included?|keep)(flag|yn|(in|for)(the)?(fit|model|analysis|sr))?")
YES = re.compile(r"1(\.0+)?|y|yes|t|true|x", re.I)
KEEP_IT = "add a column headed 'use', with 1 in that row"
NOT_A_COUNT = re.compile(r"(?<!\d)(?<!\d )%|(?i:\b(percent|pct|proportion|fraction|share)|\(mill?\.?\))|\(M\)")
IF_NOT_DATA = "Correct the cell, or delete the row if it is not data"


@dataclass(frozen=True)
class Table:
    columns: dict[str, list[str]]
    headings: dict[str, str]
    lines: list[int]
    separator: str
    source: str = ""  # a user's file, if that is where it came from
    title: str = ""
    others: tuple[tuple[str, list[str]], ...] = ()  # the unread columns, with their headings
    notes: tuple[tuple[int, str], ...] = ()  # among and below the rows, by line
    remarks: tuple[str, ...] = ()  # for a notice: the sheet and the columns that were chosen, and the rows left out
    disowned: dict[str, list[str]] = field(default_factory=dict)  # each cell that was emptied, as in "600 (partial)"

    @classmethod
    def of(cls, frame: pd.DataFrame, names: Collection[str]) -> "Table":
        """A data frame's columns, so that it gets the same checks as a file."""
        if lacking := [name for name in names if name not in frame]:
            raise InputError(f"the table has no column '{lacking[0]}'")
        columns = {name: [values.as_text(cell) for cell in frame[name].tolist()] for name in names}
        return cls(columns, {name: name for name in columns}, list(range(1, len(frame) + 1)), ",")

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def only(self, chosen: Array) -> "Table":
        """The rows where `chosen` is true."""
        return self if np.all(chosen) else self.rows(np.flatnonzero(chosen).tolist())

    def rows(self, rows: list[int]) -> "Table":
        """The rows at these positions."""

        def of(column: list[Any]) -> list[Any]:
            return [column[row] for row in rows]

        columns = {name: of(column) for name, column in self.columns.items()}
        disowned = {name: of(column) for name, column in self.disowned.items()}
        others = tuple((heading, of(column)) for heading, column in self.others)
        return replace(self, columns=columns, disowned=disowned, others=others, lines=of(self.lines))

    def other(self, pattern: str | re.Pattern[str]) -> list[tuple[str, list[str]]]:
        """The unread columns whose headings, as a `key`, match a pattern."""
        return [(heading, texts) for heading, texts in self.others if re.fullmatch(pattern, key(heading))]

    @property
    def vouched_for(self) -> Array:
        """The rows that a column such as `use` says to keep, whatever else speaks against them."""
        marks = [values.marked(texts, YES, whole=True) for _, texts in self.other(TO_KEEP)]
        return np.any([np.zeros(len(self.lines), bool), *marks], axis=0)

    @property
    def labels(self) -> Array:
        """What a message calls each row."""
        when = self.columns.get("date") or self.columns.get("year") or self.columns.get("stock")
        return np.array(when or [f"line {line}" for line in self.lines], object)

    def without(self, codes: Iterable[object], names: Iterable[str] | None = None) -> "Table":
        """With these codes for a missing value emptied, in the named columns or all. -99 also stands for -99.0."""
        if not (marked := {values.code(str(code)) for code in codes}):
            return self
        cleaned = {}
        for name in self.columns if names is None else names:
            gone = {text for text in set(self.columns[name]) if values.code(text) in marked}
            cleaned[name] = ["" if text in gone else text for text in self.columns[name]]
        return replace(self, columns=self.columns | cleaned)

    def whole_rows(self, codes: Iterable[object]) -> "Table":
        """For a table in which no cell may be empty: without the rows that are disowned, or hold one of these codes."""
        cleaned = self.without(codes)
        has_a_code = np.any([np.not_equal(self.columns[name], cleaned.columns[name]) for name in self.columns], axis=0)
        lost = np.any([has_a_code, *(np.not_equal(cells, "") for cells in self.disowned.values())], axis=0)
        if lost.all():
            raise InputError("every row has a missing value, or is marked as not for use")
        if lost.any():
            notify(f"{self.source}: left out, as missing or not for use: line {listed(np.array(self.lines)[lost])}")
        return self.only(~lost)

    def refuse(self, bad: Any, name: str, expected: str, labels: Any = None) -> None:
        """Raise an error for the first row where `bad` is true. `labels` names each row further."""
        if not np.any(bad):
            return
        row = int(np.argmax(bad))
        label = "" if labels is None else f" ({labels[row]})"
        text = self.columns[name][row] or (self.disowned[name][row] if name in self.disowned else "")
        got = f"got {text[:60]!r}" if text else "is empty"
        if values.LIKE_A_CODE.fullmatch(str(values.code(text))) or NINES.fullmatch(text):
            expected += f". If it stands for a missing value, give --missing={text} (in YAML, missing: [{text}])"
        raise InputError(f"line {self.lines[row]}{label}: {name}: {got}; expected {expected}")

    def refuse_repeats(self, keys: Any, labels: Any = None) -> None:
        keys = pd.Series(keys)
        if keys.duplicated().any():
            row = int(keys.duplicated().argmax())
            first, label = int((keys == keys[row]).argmax()), (keys if labels is None else labels)[row]
            raise InputError(f"line {self.lines[row]}: {label} repeats line {self.lines[first]}")

    def text(self, name: str) -> Array:
        column = self.columns[name]
        self.refuse([not text for text in column], name, "a name")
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
        seasons = {text for text in dates if text.endswith("-01") and values.year(text[:7])}
        cause = "Excel turns a season such as 2008-09 into a date, so format the column as text and type it again"
        if seasons and seasons == dates and len(texts) > 1:
            notify(f"{self.source}: {min(seasons)} and its like are read as seasons that Excel turned into dates")
            return self.converted(name, lambda text: values.year(text[:7] if text in seasons else text), "a year")
        if len(seasons) > 1 and any(text[5:] != min(dates)[5:] for text in dates) and len(seasons) > len(dates) / 2:
            self.refuse([text in seasons for text in self.columns[name]], name, f"a year. {cause}")
        datelike = any(values.LIKE_A_DATE.fullmatch(text) for text in texts)
        return self.converted(name, values.year, f"a four-digit year. {cause if datelike else IF_NOT_DATA}")

    def months(self, name: str) -> Array:
        return self.converted(name, values.month, "a month's name or number")

    def numbers(
        self, name: str, *, counts: bool = False, blanks: bool = False, unit: str = "", labels: Any = None
    ) -> Array:
        """A column of finite numbers. `counts` says that 1,234 is likely a whole number, `blanks` allows empty cells
        (as NaN), and `unit` is a pattern that may follow a number. A percentage, if allowed, becomes a fraction."""
        self._refuse_another_scale(name, counts)
        found = self._plain_numbers(name)
        if found is None:
            stripped = {text: values.bare(text) for text in set(self.columns[name])}
            texts = {text: re.sub(rf"(?i)(?<=\d)\s*({unit})$", "", bare) for text, bare in stripped.items()}
            texts = {text: bare for text, bare in texts.items() if not blanks or bare.lower() not in values.BLANKS}
            marks = {text: values.decimal_marks(bare) for text, bare in texts.items()}
            self.refuse([marks.get(text) == set() for text in self.columns[name]], name, "a number", labels)
            mark = self._decimal_mark(name, texts, marks, counts)
            meanings = {text: values.number(bare, mark) / (100 if "%" in text else 1) for text, bare in texts.items()}
            found = np.array([meanings.get(text, np.nan) for text in self.columns[name]])
        self.refuse(np.isinf(found), name, "a finite number", labels)
        return found

    def refuse_nines(self, name: str, found: Array, labels: Any = None, earlier: Iterable[float] = ()) -> None:
        """A run of nines is a count among its like. It is refused beyond twice or half of all the other values."""
        every_value = np.array([*found, *earlier])
        is_nines = values.marked([f"{value:.12g}" for value in every_value], NINES, whole=True)
        others = every_value[~is_nines & (every_value > 0)]
        is_far = (found > 2 * others.max(initial=0)) | (found < others.min(initial=np.inf) / 2)
        expected = f"a value like the others. If it is real, {KEEP_IT}"
        self.refuse(is_nines[: len(found)] & is_far & ~self.vouched_for & bool(self.source), name, expected, labels)

    def _refuse_another_scale(self, name: str, counts: bool) -> None:
        """A note on thousands holds wherever it stands, unless it is about another column."""
        heading = self.headings[name]
        if SCALED.search(heading) or (counts and NOT_A_COUNT.search(heading)):
            raise InputError(f"{name} seems to be a share or scaled ('{heading[:80]}'); expected the plain values")
        if not counts or not self.source:
            return
        notes = [self.title, *(note for _, note in self.notes), *(h for h, texts in self.others if not any(texts))]
        notes += [text for _, texts in self.others for text in set(texts)]
        other_subjects = [key(h) for h, texts in self.others if len(key(h)) > 3 and re.search(r"\d", texts[0])]
        for note in filter(SCALED_NOTE.search, notes):
            if key(heading) in key(note) or not any(subject in key(note) for subject in other_subjects):
                raise InputError(f"{name} seems to be scaled ('{note[:80]}'); expected single fish, and no such note")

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
            min(found) for c in self.columns.values() for t in c[:1000] if len(found := values.decimal_marks(t)) == 1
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
