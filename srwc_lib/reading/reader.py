"""A table passes through the reader once: its cells, its header, its rows, its columns, and then its values."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError, located, notify
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.workspace import NEEDS_DATA, data_path, have_data
from srwc_lib.reading import values
from srwc_lib.reading.cells import NO_STORED_VALUE, grids
from srwc_lib.reading.columns import Column, key, positions
from srwc_lib.reading.disowned import refuse_loose_notes, without_disowned
from srwc_lib.reading.header import find_header, no_header, refuse_series_side_by_side, top_rows
from srwc_lib.reading.rows import REPEATED_HEADER, Body, label
from srwc_lib.reading.table import KEEP_IT, Table, listed

MOST_OTHERS, LAST_OTHERS = 60, 10  # the first and last columns, which are searched for flags and the names of stocks
PLAINLY_A_NOTE = re.compile(
    rf"[#*†‡`¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜ]|(\d\d?|[a-z])[/)] |\[\w\] |(foot)?(notes?|sources?)\b|{REPEATED_HEADER}", re.I
)
OF_FLAGS = r"(data|qa|qc|qaqc|quality)?(flags?|qualifiers?)|x?\d+cd"  # the last is USGS's
HARMLESS_FLAG = re.compile(  # approved, provisional, estimated or revised, as the agencies write them
    r"(([aper]|approved|provisional|preliminary|estimated?|revised|final|good|ok|pass(ed)?|none|na|0|false)\b\W*)*",
    re.I,
)


def read_table(
    path: str | Path,
    columns: Mapping[str, Column],
    optional: Collection[str] = (),
    *,
    sheet: str | None = None,
    missing: Iterable[object] = (),
    keep: str | None = None,
    advise: Callable[[list[str]], str] | None = None,
) -> Table:
    """The named columns of a user's file. A cell that the file disowns, or that holds a `missing` code, is empty.

    `keep` is a stock or station that the user asked for. If a column is lacking, `advise` turns the headings that
    were found into the error's advice.
    """
    with located(path):
        table = _as_written(Path(path), columns, optional, sheet, keep, advise)
        return without_disowned(replace(table, source=str(path)).without(missing))


def read_public(file: DataFile, *headings: str) -> Table:
    """Some columns of a file of the public data. It is pinned, so it needs none of the checks of a user's."""
    if not have_data(file):
        raise InputError(NEEDS_DATA)
    with located(data_path(file)):
        return _as_written(data_path(file), {heading: Column.of(heading) for heading in headings})


def public_by_year(file: DataFile, year: str, *headings: str, missing: Iterable[object] = ()) -> pd.DataFrame:
    table = read_public(file, year, *headings).without(missing)
    return pd.DataFrame({heading: table.numbers(heading, blanks=True) for heading in headings}, table.years(year))


def _as_written(
    path: Path,
    columns: Mapping[str, Column],
    optional: Collection[str] = (),
    sheet: str | None = None,
    keep: str | None = None,
    advise: Callable[[list[str]], str] | None = None,
) -> Table:
    candidates = [(grid, top_rows(grid)) for grid in grids(path, sheet)]

    optional = [name for name in optional if columns[name].tiers]  # one that the user named must be there
    found = [(grid, top, *match) for grid, top in candidates if (match := find_header(top, columns, optional))]
    if not found:
        raise no_header([row for _, top in candidates for _, row in top], columns, optional, advise)
    if len(sheets := dict.fromkeys(f"'{grid.sheet}'" for grid, *_ in found)) > 1:
        raise InputError(f"{' and '.join(sheets)} each hold such a table; choose one with --sheet, or keep just one")
    grid, top, position, header = found[0]
    refuse_series_side_by_side(top[position - 1][1] if position else [], top[position][1], header, columns)

    body = Body(header, positions(header, columns), grid.separator)
    body.sort(chain(top[position + 1 :], grid.rows), keep)
    if not body.data:
        raise InputError("has a header but no rows")

    chosen = [
        f"'{header[p]}' as {name}" for name, p in body.places.items() if _is_a_guess(name, columns[name], header, p)
    ]
    if grid.sheet and (grid.separator or len(candidates) > 1):
        chosen.insert(0, f"the {'file' if grid.separator else 'sheet'} '{grid.sheet}'")
    title = " ".join(filter(None, (cell for _, row in top[:position] for cell in row)))
    return replace(_table(body, [f"using {', '.join(chosen)}"] if chosen else []), title=title)


def _is_a_guess(name: str, column: Column, header: list[str], place: int) -> bool:
    has_a_rival = any(places != [place] for places, _ in column.matches(header)[1:2])
    return not column.own and (key(header[place]) != key(name) or has_a_rival)


def _table(body: Body, remarks: list[str]) -> Table:
    rows, width = [row for _, row in body.data], len(body.header)
    columns = {name: [row[place] for row in rows] for name, place in body.places.items()}
    for text in chain.from_iterable(map(dict.fromkeys, columns.values())):
        if text.startswith(NO_STORED_VALUE):
            raise InputError(f"has {text}; open the workbook in Excel and save it, or type the value")
    units = [row for _, row in body.units]
    headings = {name: " ".join(row[p] for row in [body.header, *units]).strip() for name, p in body.places.items()}
    unread = [
        k for k in range(width) if k not in body.places.values() and (k < MOST_OTHERS or k >= width - LAST_OTHERS)
    ]
    others = [(body.header[k], [row[k] for row in rows]) for k in unread]
    if any(len(row) > width for row in rows):
        others.append(("", [" ".join(row[width:]).strip() for row in rows]))  # the margin

    like_data = [(line, row) for line, row in body.notes if not PLAINLY_A_NOTE.match(label(row))]
    for kind, left_out in {"summaries": body.summaries, "notes": like_data}.items():
        if left_out:
            remarks.append(f"left out, as {kind}: line {listed(f'{n} ({label(row)[:40]!r})' for n, row in left_out)}")
    notes = tuple((line, " ".join(filter(None, row))) for line, row in body.notes)
    lines = [line for line, _ in body.data]
    return Table(columns, headings, lines, body.separator, others=tuple(others), notes=notes, remarks=tuple(remarks))


def account_for(table: Table, most: int = 1000) -> None:
    """Say what was chosen, and what was left out of these rows. Call it once the rows of one stock have been read."""
    refuse_loose_notes(table)
    labels, said = table.labels, list(table.remarks)
    for name, cells in table.disowned.items():
        if left_out := [f"{cell} in {labels[row]}" for row, cell in enumerate(cells) if cell]:
            said.append(f"{name} is left out, as the file says: {listed(left_out, most)}. To keep a value, {KEEP_IT}")
    in_use = np.any([np.not_equal(table.columns[name], "") for name in table.disowned], axis=0)
    for heading, texts in table.other(OF_FLAGS):
        if (rows := in_use & ~values.marked(texts, HARMLESS_FLAG, whole=True) & ~table.vouched_for).any():
            flags = listed(dict.fromkeys(repr(texts[row][:60]) for row in np.flatnonzero(rows)), 3)
            said.append(f"'{heading}' says {flags}, but the row is used ({listed(labels[rows])})")
    for words in said:
        notify(f"{table.source}: {words}")
