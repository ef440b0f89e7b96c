"""Finding the header and the data among titles, units, totals and notes."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice, zip_longest
from pathlib import Path

from srwc_lib.errors import InputError, located, notify
from srwc_lib.files.cells import bare, decimal_marks
from srwc_lib.files.tables.grids import Grid, grids
from srwc_lib.files.tables.headings import Column, Columns, as_columns, key, positions, words
from srwc_lib.files.tables.table import Table

Rows = Iterator[tuple[int, list[str]]]
HEADER_WITHIN = 300  # rows
MOST_OTHERS = 60  # unread columns that are searched for the names of stocks
PART = re.compile(
    r"(air|hatchery|jacks?|grilse|natural|wild|max(imum)?|min(imum)?|catch|harvest)( \w+)?"
)  # above a heading
COMMENT = re.compile(r"#+(\s|$)")
REPEATED_HEADER = "the header again"
RDB_FORMAT = re.compile(r"\d+[sdn]")  # the line under the headings of a USGS file
NOTES_BEGIN = re.compile(r"(foot)?notes?:?", re.I)
UNITS = re.compile(r"|[-–]+|[(\[]\D*[)\]]|\(.*\d.*s\)|%|#|°? ?[CF]|deg ?[CF]|fish|count|number|n|years?|yr|yyyy|days?")
SUMMARY = re.compile(
    r"((grand|overall|\d+[- ](yr|year)) |sub)?(totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?)[.:]?", re.I
)
NOTE = re.compile(r"[#*†‡`¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜ]|(\d{1,2}|[a-z])[/)] |\[\w\] |(foot)?(notes?|sources?)\s*(:|$)", re.I)
SENTENCE = re.compile(
    r"(data|counts|values|estimates|preliminary|prepared|updated|compiled|downloaded|generated) \S|(\S+ ){3,}\S+\.$",
    re.I,
)
SPARE_HEADINGS = ("", "note", "notes", "comment", "comments", "remarks", "source")


def read_table(
    path: str | Path,
    columns: Columns,
    optional: Collection[str] = (),
    *,
    sheet: str | None = None,
    missing: Iterable[object] = (),
) -> Table:
    """The named columns of a file. `columns` maps each name to a `Column`, or to other headings for it, best first.

    A cell that holds one of the `missing` codes is read as empty.
    """
    wanted = as_columns(columns)
    optional = [name for name in optional if not wanted[name].given]
    with located(path):
        candidates = [(grid, list(islice(grid.rows, HEADER_WITHIN))) for grid in grids(Path(path), sheet)]
        found = [(grid, top, *match) for grid, top in candidates if (match := _header(top, wanted, optional))]
        if not found:
            raise _no_header([row for _, top in candidates for _, row in top], wanted, optional)
        if len(found) > 1 and found[0][0].sheet:
            sheets = " and ".join(f"'{grid.sheet}'" for grid, *_ in found)
            raise InputError(f"the sheets {sheets} each hold such a table; choose one with --sheet")
        grid, top, position, header = found[0]
        places = positions(header, wanted)
        table = _body(chain(top[position + 1 :], grid.rows), header, places, grid, str(path))
    unusual = {
        name: header[place]
        for name, place in places.items()
        if not wanted[name].given
        and (
            key(header[place]) != key(name)
            or replace(wanted[name], tiers=wanted[name].tiers[1:2]).candidates(header) not in ([], [place])
        )
    }
    choices = [f"the sheet '{grid.sheet}'"] if grid.sheet and len(candidates) > 1 else []
    choices += [f"'{heading}' as {name}" for name, heading in unusual.items()]
    title = " ".join(filter(None, (cell for _, row in top[:position] for cell in row)))
    return replace(table, title=title, choices=tuple(choices)).without(missing)


def _header(
    top: list[tuple[int, list[str]]], columns: Mapping[str, Column], optional: Collection[str]
) -> tuple[int, list[str]] | None:
    """The first row that names every column, alone or (for a header on two rows) with the row above."""
    above: list[str] = []
    for position, (_, row) in enumerate(top):
        if len(row) == 1 and COMMENT.match(row[0]):
            continue
        pairs = list(zip_longest(above, row, fillvalue=""))
        joined = [f"{upper} {lower}".strip() for upper, lower in pairs]
        chosen = [place for column in columns.values() if not column.given for place in column.candidates(row)[:1]]
        qualified = any(place and PART.fullmatch(words(pairs[place][0])) for place in chosen)
        for header in [joined] if qualified else (row, joined, [lower or upper for upper, lower in pairs]):
            present = {name for name, column in columns.items() if column.matches(header)}
            if present and present.union(optional) >= set(columns):
                return position, header
        above = row
    return None


def _no_header(rows: list[list[str]], columns: Mapping[str, Column], optional: Collection[str]) -> InputError:
    def lacking(row: list[str]) -> list[str]:
        return [name for name, column in columns.items() if name not in optional and not column.matches(row)]

    best = min(rows, key=lambda row: (len(lacking(row)), not any(row[1:])), default=[])
    column = columns[(lacking(best) or list(columns))[0]]
    accepted = " or ".join(f"'{heading}'" for heading in column.examples)
    remedy = f". Name it with {column.option}" if column.option and not column.given else ""
    return InputError(f"no column is headed {accepted}; the headings seem to be {', '.join(best)[:200]!r}{remedy}")


def _body(rows: Rows, header: list[str], places: dict[str, int], grid: Grid, source: str) -> Table:
    headings = {name: header[place] for name, place in places.items()}
    lines: list[int] = []
    kept: list[list[str]] = []
    comments: list[tuple[int, str]] = []
    doubtful: list[str] = []
    width, lead, in_notes = len(header), min(places.values()), False
    spare = [place for place in places.values() if place + 1 < width and key(header[place + 1]) in SPARE_HEADINGS]
    for line, row in rows:
        first, cells = next(filter(None, row), ""), len(row)
        if not first or (not first.strip("-=_:") and not "".join(row).strip("-=_:")):
            continue
        if grid.separator == "\t" and cells == width + 1 and row[0] == str(len(kept) + 1):
            row = row[1:]  # R's row names, which have no heading
        row += [""] * (width - len(row))
        if row[lead] == header[lead] and _without_series(row) == _without_series(header):
            comments.append((line, REPEATED_HEADER))
        elif first[0] == "#" and COMMENT.match(first) and key(header[0]):  # an unnamed or "#" column numbers rows
            comments.append((line, first))
            if cells == width and re.search(r"\b[12]\d{3}\b", first) and _has_data(row, first, places):
                doubtful.append(f"{line} ({first[:40]!r})")
        elif not kept and all(UNITS.fullmatch(row[place]) for place in places.values()):
            headings = {name: f"{headings[name]} {row[place]}".strip() for name, place in places.items()}
        elif all(RDB_FORMAT.fullmatch(cell) for cell in row):
            continue
        elif SUMMARY.fullmatch(first) or ("year" in places and _is_period(row[places["year"]])):
            notify(f"line {line} ('{first}') is a summary, and is left out")
        elif (in_notes or NOTE.match(first) or SENTENCE.match(first)) and not _has_data(row, first, places):
            in_notes = in_notes or bool(NOTES_BEGIN.fullmatch(first))
            if re.match(r"\W*\d{4}\b", first) or not (in_notes or NOTE.match(first)):
                doubtful.append(f"{line} ({first[:40]!r})")
        elif row[lead] == header[lead] != "" and not _has_data(row, first, places):
            raise InputError(f"line {line}: a second table begins, with other headings; keep one table in a file")
        elif not grid.sheet and (any(row[width:]) or (spare and grid.separator == "," and _split_number(row, spare))):
            raise InputError(f"line {line} has more cells than the header; is a '{grid.separator}' inside a value?")
        else:
            lines.append(line)
            kept.append(row)
    if not kept:
        raise InputError("has a header but no rows")
    if doubtful:
        more = " and more" * (len(doubtful) > 10)
        notify(f"{source}: taken for a note, and left out: line {', '.join(doubtful[:10])}{more}")
    others = [
        (heading, [row[k] for row in kept])
        for k, heading in enumerate(header[:MOST_OTHERS])
        if k not in places.values()
    ]
    columns = {name: [row[place] for row in kept] for name, place in places.items()}
    return Table(
        columns, headings, lines, grid.separator, source=source, others=tuple(others), comments=tuple(comments)
    )


def _without_series(headings: list[str]) -> list[str]:
    """USGS begins a heading with a number that differs from site to site."""
    return [re.sub(r"^\d+_(?=\d{5})", "", heading) for heading in headings]


def _is_period(text: str) -> bool:
    """Five years or more, as in PFMC's rows of averages. A shorter span could be a mistyped season."""
    years = re.fullmatch(r"([12]\d{3}) ?[-–] ?([12]\d{3})", text)
    return bool(years and int(years[2]) - int(years[1]) >= 4)


def _has_data(row: list[str], first: str, places: dict[str, int]) -> bool:
    """Whether what begins like a note goes on like a row: with a number in a column that is read."""
    return any(row[place] != first and decimal_marks(bare(row[place])) for place in places.values())


def _split_number(row: list[str], places: list[int]) -> bool:
    """Whether an unquoted 8,224 has spilt into a column for notes."""
    return any(re.fullmatch(r"\d{1,3},\d{3}", f"{row[place]},{row[place + 1]}") for place in places)
