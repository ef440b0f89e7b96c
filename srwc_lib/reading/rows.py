"""Step 3, the rows: telling the data from units, totals and notes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from srwc_lib.errors import InputError
from srwc_lib.reading import values
from srwc_lib.reading.columns import key
from srwc_lib.reading.header import COMMENT

Row = tuple[int, list[str]]  # with its line number
MOST_YEARLY_ROWS = 500_000  # in a table by year or by stock; more would only take long to refuse
REPEATED_HEADER = "the header again"
SPARE_HEADINGS = ("", "note", "notes", "comment", "comments", "remarks", "source")
UNITS = re.compile(  # the last is the line under the headings of a USGS file
    r"|[-–]+|[(\[]\D*[)\]]|\(.*\d.*s\)|%|#|°? ?[CF]|deg ?[CF]|fish|count|number|n|years?|yr|yyyy|days?|\d+[sdn]"
)
SUMMARY = re.compile(
    r"((grand|overall|\d+[- ](yr|year)) |sub)?(totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?)[.:]?", re.I
)
LIKE_A_STOCK = re.compile("min|max|sum", re.I)  # MIN may be the Minam River, and SUM a summer run
WORD = re.compile(r"[^\W\d]{3,}")


@dataclass
class Body:
    """The rows below a header, by their kind. `places` gives the column of each name that is read."""

    header: list[str]
    places: dict[str, int]
    separator: str
    data: list[Row] = field(default_factory=list)
    units: list[Row] = field(default_factory=list)
    summaries: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)

    def sort(self, rows: Iterable[Row], keep: str | None) -> None:
        """`keep` is a stock or station that the user asked for, whose rows are data even if it is called Total."""
        is_yearly = "date" not in self.places and self.places.keys() & {"year", "stock", "spawners"}
        for line, row in rows:
            if not "".join(row).strip("-=_:"):
                continue
            if self.separator in ("\t", " ") and len(row) == len(self.header) + 1 and row[0] == str(len(self.data) + 1):
                del row[0]  # R's row names, which have no heading
            row += [""] * (len(self.header) - len(row))
            self._kind(line, row).append((line, row))
            if is_yearly and len(self.data) > MOST_YEARLY_ROWS:
                raise InputError(f"has over {MOST_YEARLY_ROWS:,} rows; expected at most one a year for each stock")
        if named := self._named_like_summaries(keep):
            self.data = sorted(self.data + list(named.items()))
            self.summaries = [(line, row) for line, row in self.summaries if line not in named]

    def _kind(self, line: int, row: list[str]) -> list[Row]:
        first, read, lead = label(row), [row[place] for place in self.places.values()], min(self.places.values())
        if row[lead] == self.header[lead] != "":
            if _without_series(row) != _without_series(self.header):
                raise InputError(f"line {line}: a second table begins, with other headings; keep one table in a file")
            row[:] = [REPEATED_HEADER]
            return self.notes
        if COMMENT.match(first) and key(self.header[0]):  # an unnamed or "#" column numbers the rows
            return self.notes
        if UNITS.fullmatch(first) and all(map(UNITS.fullmatch, read)) and (not self.data or all(read)):
            return self.units
        when = row[self.places["year"]] if "year" in self.places else ""
        if SUMMARY.fullmatch(first) or _is_many_years(when):
            return self.summaries
        is_prose = _is_words(first) and (not first.isalpha() or row.count("") == len(row) - 1)
        if is_prose and not any(cell != first and _begins_a_number(cell) for cell in read):
            return self.notes
        if self.data and re.fullmatch(r"[^\W\d]{3}\D*", when) and when.casefold() not in values.BLANKS:
            return self.summaries  # such as "Lower goal"
        if self.separator and self._has_spilt(row):
            raise InputError(f"line {line} has more cells than the header; is a '{self.separator}' inside a value?")
        return self.data

    def _has_spilt(self, row: list[str]) -> bool:
        """Whether a separator in a value, as in an unquoted 8,224, has moved the cells. A note may be in the margin."""
        margin = label(row[len(self.header) :])
        if margin and not WORD.search(margin):
            return True
        places = [place for place in self.places.values() if place + 1 < len(self.header) and self.separator == ","]
        if margin:
            return any(re.fullmatch(r"\d{1,3},\d+", f"{row[place]},{row[place + 1]}") for place in places)
        before_notes = [place for place in places if key(self.header[place + 1]) in SPARE_HEADINGS]
        return any(re.fullmatch(r"\d{1,3},\d{3}", f"{row[place]},{row[place + 1]}") for place in before_notes)

    def _named_like_summaries(self, keep: str | None) -> dict[int, list[str]]:
        """The rows of a stock or station whose name only looks like that of a summary, as MIN does."""
        by_label: dict[str, list[Row]] = {}
        for line, row in self.summaries:
            by_label.setdefault(label(row), []).append((line, row))
        named: dict[int, list[str]] = {}
        for name, rows in by_label.items():
            if "date" in self.places:
                rows = [(line, row) for line, row in rows if re.search(r"\d", row[self.places["date"]])]
                is_a_name = len(rows) > 1
            elif "year" in self.places:
                rows = [(line, row) for line, row in rows if values.year(row[self.places["year"]])]
                is_a_name = bool(LIKE_A_STOCK.fullmatch(name)) and len(rows) > 1
            else:  # a true MIN comes with a MAX or a MEAN
                in_company = any(other.isupper() and other != name and "TOTAL" not in other for other in by_label)
                is_a_code = bool(LIKE_A_STOCK.fullmatch(name)) and name.isupper() and not in_company
                is_a_name = is_a_code and ("stock" in self.places or len(rows) > 3)
            if is_a_name or name.casefold() == (keep or "").casefold():
                named.update(rows)
        return named


def label(row: list[str]) -> str:
    return next(filter(None, row), "")


def _without_series(headings: list[str]) -> list[str]:
    """USGS begins a heading with a number that differs from site to site."""
    return [re.sub(r"^\d+_(?=\d{5})", "", heading) for heading in headings]


@lru_cache(maxsize=4096)
def _is_many_years(text: str) -> bool:
    """A word such as Total, or five years or more, as in PFMC's averages. A shorter span could be a mistyped season."""
    years = re.fullmatch(r"([12]\d{3}) ?[-–] ?([12]\d{3})", text)
    return bool(SUMMARY.fullmatch(text)) or bool(years and int(years[2]) - int(years[1]) >= 4)


def _is_words(text: str) -> bool:
    """Other than a year with a remark, or the months of a date or a season."""
    return any(not values.month(word) for word in WORD.findall(text[:200])) and not values.year(text)


def _begins_a_number(text: str) -> bool:
    return bool(re.match(r"[-+−\[*.]*\d", text))
