"""Step 2, the header: the row that names the columns, below any titles."""

import re
from collections.abc import Callable, Collection, Mapping
from itertools import accumulate, islice, zip_longest

from srwc_lib.errors import InputError
from srwc_lib.reading.cells import Grid
from srwc_lib.reading.columns import Column, key, words
from srwc_lib.reading.values import or_before

Top = list[tuple[int, list[str]]]  # rows, each with its line number
HEADER_WITHIN, HEADER_WITHIN_CELLS = 300, 50_000  # rows, and filled cells
COMMENT = re.compile(r"#+(\s|$)")
ABOVE_A_PART = re.compile(r"(air|hatchery|jacks?|grilse|natural|wild|max(imum)?|min(imum)?|catch|harvest)( \w+)?")
NO_HEADING = ("", "Unnamed: 0", "X", "...1")  # of the index, as pandas and R write it
INDEXES = {"date": re.compile(r"\d+[-/]\d+[-/]\d.*"), "year": re.compile(r"(19|20)\d\d")}


def top_rows(grid: Grid) -> Top:
    """Takes from a grid the rows among which its header may be."""
    top, filled = [], 0
    for line, row in islice(grid.rows, HEADER_WITHIN):
        top.append((line, row))
        filled += len(row) - row.count("")
        if filled > HEADER_WITHIN_CELLS:
            break
    return top


def find_header(top: Top, columns: Mapping[str, Column], optional: Collection[str]) -> tuple[int, list[str]] | None:
    """The position of the first row that names every column, alone or with the row above, and its headings."""
    above: list[str] = []
    for position, (_, row) in enumerate(top):
        if len(row) == 1 and COMMENT.match(row[0]):
            continue
        pairs = list(zip_longest(above, row, fillvalue=""))
        joined = [f"{upper} {lower}".strip() for upper, lower in pairs]
        either = [lower or upper for upper, lower in pairs]
        spanned = [f"{upper} {lower}".strip() for upper, lower in zip(_spanning(above, row), row, strict=True)]
        chosen = [place for column in columns.values() if not column.own for place in column.candidates(row)[:1]]
        is_only_a_part = any(place and ABOVE_A_PART.fullmatch(words(pairs[place][0])) for place in chosen)
        forms = [joined] if is_only_a_part else [row, joined, either, spanned]
        for header in forms + _with_its_index_named(row, top[position + 1 : position + 2]):
            present = {name for name, column in columns.items() if column.matches(header)}
            if present and present.union(optional) >= set(columns):
                return position, header
        above = row
    return None


def _with_its_index_named(row: list[str], below: Top) -> list[list[str]]:
    if len(row) < 2 or row[0] not in NO_HEADING:
        return []
    first_cells = [cells[0] for _, cells in below if cells]
    return [[name, *row[1:]] for name, form in INDEXES.items() if any(map(form.fullmatch, first_cells))]


def _spanning(above: list[str], row: list[str]) -> list[str]:
    """The label over each cell of `row`. A merged cell gives its label once, at the left."""
    return list(accumulate((above + [""] * len(row))[: len(row)], or_before))


def refuse_series_side_by_side(
    above: list[str], row: list[str], header: list[str], columns: Mapping[str, Column]
) -> None:
    """Rivers or stations may each have a block of columns under their name. The first must not pass for them all."""
    labels = _spanning(above, row)
    for name, column in columns.items():
        chosen = [place for place in column.candidates(header) if place < len(row) and header[place] == row[place]]
        if not chosen or (column.own and len(chosen) == 1) or not labels[chosen[0]] or name in ("year", "date"):
            continue
        heading = key(row[chosen[0]])
        alike = [p for p, cell in enumerate(row) if p in chosen or (len(heading) > 2 and heading in key(cell))]
        series = {labels[place]: f"{labels[place]} {row[place]}" for place in reversed(alike) if labels[place]}
        if len(series) > 1:
            option = column.option if "HEADING" in column.option else f"{column.option} HEADING"
            ways = [option.replace("HEADING", f'"{whole}"') for whole in reversed(series.values())]
            remedy = f"choose one with {' or '.join(ways)}" if column.option else "keep one of them in the file"
            raise InputError(f"holds {', '.join(reversed(series))} side by side; {remedy}")


def no_header(
    rows: list[list[str]],
    columns: Mapping[str, Column],
    optional: Collection[str],
    advise: Callable[[list[str]], str] | None,
) -> InputError:
    def lacking(row: list[str]) -> list[str]:
        return [name for name, column in columns.items() if name not in optional and not column.matches(row)]

    best = min(rows, key=lambda row: (len(lacking(row)), not any(row[1:])), default=[])
    column = columns[(lacking(best) or list(columns))[0]]
    accepted = " or ".join(f"'{heading}'" for heading in column.examples)
    if advise and (advice := advise(best)):
        return InputError(f"no column is headed {accepted}; {advice}")
    remedy = f". Name it with {column.option}" if column.option and column.tiers else ""
    return InputError(f"no column is headed {accepted}; the headings seem to be {', '.join(best)[:200]!r}{remedy}")
