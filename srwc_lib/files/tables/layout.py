"""Finding the header and the data among titles, units, totals and notes."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice, zip_longest
from pathlib import Path

from srwc_lib.errors import InputError, located, notify
from srwc_lib.files.cells import bare, decimal_marks, without_footnotes
from srwc_lib.files.tables.grids import Grid, grids
from srwc_lib.files.tables.table import Table

Columns = Mapping[str, Sequence[str]]
Rows = Iterator[tuple[int, list[str]]]
HEADER_WITHIN = 100  # rows
UNITS = re.compile(r"|[-–]+|[(\[]\D*[)\]]|\(.*\d.*s\)|%|#|°? ?[CF]|deg ?[CF]|fish|count|number|n|years?|yr|yyyy|days?")
QUALIFIER = re.compile(
    r"[(\[](?!(fish|count|n|days|in|inches|%|(°|deg)? ?[CF]|[\d\W]+)[)\]])", re.I
)  # as in "Temp (max)"
SUMMARY = re.compile(
    r"((grand|overall|\d+[- ](yr|year)) |sub)?(totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?)[.:]?", re.I
)
NOTE = re.compile(r"[#*†‡`¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜ]|(\d{1,2}|[a-z])[/)] |\[\w\] |(foot)?(notes?|sources?)\s*(:|$)", re.I)
SENTENCE = re.compile(
    r"(data|counts|values|estimates|preliminary|prepared|updated|compiled|downloaded) \S|(\S+ ){3,}\S+\.$", re.I
)
SPARE_HEADINGS = ("", "note", "notes", "comment", "comments", "remarks", "source")


def read_table(path: str | Path, columns: Columns, optional: Collection[str] = ()) -> Table:
    """The named columns of a file. `columns` maps each name to the other headings it may have, best first."""
    with located(path):
        candidates = [(grid, _opening(grid)) for grid in grids(Path(path))]
        found = [(grid, top, *match) for grid, top in candidates if (match := _header(top, columns, optional))]
        if not found:
            raise _no_header([row for _, top in candidates for _, row in top], columns, optional)
        if len(found) > 1 and found[0][0].sheet:
            sheets = " and ".join(f"'{grid.sheet}'" for grid, *_ in found)
            raise InputError(f"the sheets {sheets} each hold such a table; keep one")
        grid, top, position, header = found[0]
        table = _body(chain(top[position + 1 :], grid.rows), header, _positions(header, columns), grid)
        return replace(table, title=" ".join(filter(None, (cell for _, row in top[:position] for cell in row))))


def _opening(grid: Grid) -> list[tuple[int, list[str]]]:
    return list(islice(grid.rows, HEADER_WITHIN))


@lru_cache(maxsize=4096)
def _key(heading: str) -> str:
    """A heading without its case, spacing, punctuation, footnote marks and bracketed units."""
    plain = unicodedata.normalize("NFKC", without_footnotes(heading))
    return re.sub(r"\(.*?\)|\[.*?\]|\b\d/|[\W_]", "", plain).casefold()


def _matches(row: list[str], name: str, others: Sequence[str]) -> list[int]:
    keys = [_key(heading[:200]) for heading in row]
    for wanted in (name, *others):
        if places := [place for place, key in enumerate(keys) if key == _key(wanted)]:
            if exact := [place for place in places if row[place] == wanted]:
                return exact
            rivals = [place for place, key in enumerate(keys) if key in map(_key, others) and place not in places]
            return places + rivals if QUALIFIER.search(row[places[0]]) else places
    return []


def _header(
    top: list[tuple[int, list[str]]], columns: Columns, optional: Collection[str]
) -> tuple[int, list[str]] | None:
    """The first row that names every column, alone or (for a header on two rows) with the row above."""
    above: list[str] = []
    for position, (_, row) in enumerate(top):
        pairs = list(zip_longest(above, row, fillvalue=""))
        joined = [f"{upper} {lower}".strip() for upper, lower in pairs]
        for header in (row, joined, [lower or upper for upper, lower in pairs]):
            present = {name for name, others in columns.items() if _matches(header, name, others)}
            if present and present.union(optional) >= set(columns):
                return position, header
        above = row
    return None


def _no_header(rows: list[list[str]], columns: Columns, optional: Collection[str]) -> InputError:
    def lacking(row: list[str]) -> list[str]:
        return [name for name in columns if name not in optional and not _matches(row, name, columns[name])]

    best = min(rows, key=lambda row: (len(lacking(row)), not any(row[1:])), default=[])
    name = (lacking(best) or list(columns))[0]
    accepted = " or ".join(f"'{heading}'" for heading in (name, *columns[name]))
    return InputError(f"no column is headed {accepted}; the headings seem to be {', '.join(best)[:200]!r}")


def _positions(header: list[str], columns: Columns) -> dict[str, int]:
    found = {name: _matches(header, name, others) for name, others in columns.items()}
    for name, places in found.items():
        if len(places) > 1:
            raise InputError(f"columns {places[0] + 1} and {places[1] + 1} could both be '{name}'; rename one")
    return {name: places[0] for name, places in found.items() if places}


def _body(rows: Rows, header: list[str], positions: dict[str, int], grid: Grid) -> Table:
    headings = {name: header[place] for name, place in positions.items()}
    lines: list[int] = []
    kept: list[list[str]] = []
    width = len(header)
    spare = [place for place in positions.values() if place + 1 < width and _key(header[place + 1]) in SPARE_HEADINGS]
    for line, row in rows:
        first = next(filter(None, row), "")
        if not first or row == header or (not first.strip("-=_:") and not "".join(row).strip("-=_:")):
            continue
        row += [""] * (width - len(row))
        if not kept and all(UNITS.fullmatch(row[place]) for place in positions.values()):
            headings = {name: f"{headings[name]} {row[place]}".strip() for name, place in positions.items()}
        elif SUMMARY.fullmatch(first):
            notify(f"line {line} ('{first}') is a summary, and is left out")
        elif (NOTE.match(first) or SENTENCE.match(first)) and not _has_data(row, first, positions):
            continue
        elif not grid.sheet and (any(row[width:]) or (spare and grid.separator == "," and _split_number(row, spare))):
            raise InputError(f"line {line} has more cells than the header; is a '{grid.separator}' inside a value?")
        else:
            lines.append(line)
            kept.append(row)
    if not kept:
        raise InputError("has a header but no rows")
    return Table(
        {name: [row[place] for row in kept] for name, place in positions.items()}, headings, lines, grid.separator
    )


def _has_data(row: list[str], first: str, positions: dict[str, int]) -> bool:
    """Whether what begins like a note goes on like a row: with a number in a column that is read."""
    return any(row[place] != first and decimal_marks(bare(row[place])) for place in positions.values())


def _split_number(row: list[str], places: list[int]) -> bool:
    """Whether an unquoted 8,224 has spilt into a column for notes."""
    return any(re.fullmatch(r"\d{1,3},\d{3}", f"{row[place]},{row[place + 1]}") for place in places)
