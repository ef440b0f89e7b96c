"""Finding the header and the data among titles, units, totals and notes."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, chain, islice, zip_longest
from pathlib import Path

from srwc_lib.errors import InputError, located, notify
from srwc_lib.reading.cells import BLANKS, bare, decimal_marks, year
from srwc_lib.reading.grids import Grid, grids
from srwc_lib.reading.groups import or_above
from srwc_lib.reading.headings import Column, Columns, as_columns, key, positions, words
from srwc_lib.reading.table import Table, listed

Rows = Iterator[tuple[int, list[str]]]
Row = tuple[int, Sequence[str]]  # with its line number
HEADER_WITHIN, HEADER_WITHIN_CELLS = 300, 50_000  # rows, and filled cells
MOST_OTHERS, LAST_OTHERS = 60, 10  # the first and last columns, which are searched for flags and the names of stocks
MOST_YEARLY_ROWS = 500_000  # in a table by year or by stock; more would only take long to refuse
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
_PROSE = re.compile(
    r"\(?\d{1,2}[.):]? ?[^\W\d]{2,}(,? [^\W\d]|\.?$)|(\S+ )+?([^\W\d]+,? ){2}[^\W\d]"
)  # numbered, or long
LIKE_A_STOCK = re.compile("min|max|sum", re.I)  # MIN may be the Minam River, and SUM a summer run
NOT_PLAIN_DATA = re.compile(  # a first cell that calls for a closer look at its row
    rf"[-=_:]*$|({SUMMARY.pattern}|{RDB_FORMAT.pattern})$|{NOTE.pattern}|{SENTENCE.pattern}", re.I
)
SPARE_HEADINGS = ("", "note", "notes", "comment", "comments", "remarks", "source")


def read_table(
    path: str | Path,
    columns: Columns,
    optional: Collection[str] = (),
    *,
    sheet: str | None = None,
    missing: Iterable[object] = (),
    keep: str | None = None,
    advise: Callable[[list[str]], str] | None = None,
) -> Table:
    """The named columns of a file. `columns` maps each name to a `Column`, or to other headings for it, best first.

    A cell that holds one of the `missing` codes is read as empty. `keep` is a stock or station that the user asked
    for, whose rows are kept even if it is called Total. If a column is lacking, `advise` turns the headings that were
    found into the error's advice.
    """
    wanted = as_columns(columns)
    optional = [name for name in optional if not wanted[name].given]
    with located(path):
        candidates = [(grid, top_rows(grid)) for grid in grids(Path(path), sheet)]
        found = [(grid, top, *match) for grid, top in candidates if (match := _header(top, wanted, optional))]
        if not found:
            raise _no_header([row for _, top in candidates for _, row in top], wanted, optional, advise)
        if len(sheets := dict.fromkeys(f"'{grid.sheet}'" for grid, *_ in found)) > 1:
            raise InputError(f"{' and '.join(sheets)} each hold such a table; choose one with --sheet")
        grid, top, position, header = found[0]
        _refuse_series_side_by_side(top[position - 1][1] if position else [], top[position][1], header, wanted)
        places = positions(header, wanted)
        table = _body(chain(top[position + 1 :], grid.rows), header, places, grid, str(path), keep)
    unusual = {
        name: header[place]
        for name, place in places.items()
        if not wanted[name].given
        and header[place] not in wanted[name].own
        and (
            key(header[place]) != key(name)
            or replace(wanted[name], tiers=wanted[name].tiers[1:2]).candidates(header) not in ([], [place])
        )
    }
    choices = []
    if grid.sheet and grid.separator:
        choices.append(f"the file '{grid.sheet}'")
    elif grid.sheet and len(candidates) > 1:
        choices.append(f"the sheet '{grid.sheet}'")
    choices += [f"'{heading}' as {name}" for name, heading in unusual.items()]
    title = " ".join(filter(None, (cell for _, row in top[:position] for cell in row)))
    return replace(table, title=title, choices=tuple(choices)).without(missing)


def top_rows(grid: Grid) -> list[tuple[int, list[str]]]:
    """Takes from a grid the rows among which its header may be."""
    top, filled = [], 0
    for line, row in islice(grid.rows, HEADER_WITHIN):
        top.append((line, row))
        filled += len(row) - row.count("")
        if filled > HEADER_WITHIN_CELLS:
            break
    return top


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
        either = [lower or upper for upper, lower in pairs]
        spanned = [f"{upper} {lower}".strip() for upper, lower in zip(_spanning(above, row), row, strict=True)]
        for header in [joined] if qualified else (row, joined, either, spanned):
            present = {name for name, column in columns.items() if column.matches(header)}
            if present and present.union(optional) >= set(columns):
                return position, header
        above = row
    return None


def _spanning(above: list[str], row: list[str]) -> list[str]:
    """The label over each cell of `row`. A merged cell gives its label once, at the left."""
    return list(accumulate((above + [""] * len(row))[: len(row)], or_above))


def _refuse_series_side_by_side(
    above: list[str], row: list[str], header: list[str], columns: Mapping[str, Column]
) -> None:
    """Rivers or stations may each have a block of columns under their name. The first must not pass for them all."""
    labels = _spanning(above, row)
    for name, column in columns.items():
        chosen = [place for place in column.candidates(header) if place < len(row) and header[place] == row[place]]
        if not chosen or (column.given and len(chosen) == 1) or not labels[chosen[0]] or name in ("year", "date"):
            continue
        heading = key(row[chosen[0]])
        alike = [p for p, cell in enumerate(row) if p in chosen or (len(heading) > 2 and heading in key(cell))]
        series = {labels[place]: f"{labels[place]} {row[place]}" for place in reversed(alike) if labels[place]}
        if len(series) > 1:
            flag, _, form = column.option.partition(" ")
            ways = [f'{flag} "{(form or "HEADING").replace("HEADING", whole)}"' for whole in reversed(series.values())]
            remedy = f"choose one with {' or '.join(ways)}" if flag else "keep one of them in the file"
            raise InputError(f"holds {', '.join(reversed(series))} side by side; {remedy}")


def _no_header(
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
    remedy = f". Name it with {column.option}" if column.option and not column.given else ""
    return InputError(f"no column is headed {accepted}; the headings seem to be {', '.join(best)[:200]!r}{remedy}")


def _body(rows: Rows, header: list[str], places: dict[str, int], grid: Grid, source: str, keep: str | None) -> Table:
    headings = {name: header[place] for name, place in places.items()}
    kept: list[Row] = []
    summaries: list[Row] = []
    comments: list[tuple[int, str]] = []
    notes: list[tuple[int, str]] = []
    doubtful: list[str] = []
    width, lead, in_notes = len(header), min(places.values()), False
    spare = [place for place in places.values() if place + 1 < width and key(header[place + 1]) in SPARE_HEADINGS]
    spare = spare if grid.separator == "," else []
    yearly = "date" not in places and not places.keys().isdisjoint(["year", "stock", "spawners"])
    for line, row in rows:
        if yearly and len(kept) > MOST_YEARLY_ROWS:
            break
        cells = len(row)
        if kept and cells == width and not in_notes and row[lead] != header[lead] and not NOT_PLAIN_DATA.match(row[0]):
            when = row[places["year"]] if "year" in places else ""
            in_words = _is_many_years(when) or _is_a_label(when) or _is_prose(row, row[0], places)
            if not in_words and not (spare and _split_number(row, spare)):
                kept.append((line, tuple(row)))  # the quick way, which nearly every row takes
                continue
        first = next(filter(None, row), "")
        if not first or (not first.strip("-=_:") and not "".join(row).strip("-=_:")):
            continue
        if grid.separator in ("\t", " ") and cells == width + 1 and row[0] == str(len(kept) + 1):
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
        elif SUMMARY.fullmatch(first) or ("year" in places and _is_many_years(row[places["year"]])):
            summaries.append((line, row))
        elif _is_prose(row, first, places) or (
            (in_notes or NOTE.match(first) or SENTENCE.match(first)) and not _has_data(row, first, places)
        ):
            in_notes = in_notes or bool(NOTES_BEGIN.fullmatch(first))
            notes.append((line, " ".join(filter(None, row))))
            if re.match(r"\W*\d{4}\b", first) or not (in_notes or NOTE.match(first)):
                doubtful.append(f"{line} ({first[:40]!r})")
        elif row[lead] == header[lead] != "" and not _has_data(row, first, places):
            raise InputError(f"line {line}: a second table begins, with other headings; keep one table in a file")
        elif kept and "year" in places and _is_a_label(row[places["year"]]):
            summaries.append((line, row))
        elif grid.separator and (any(row[width:]) or _split_number(row, spare)):
            raise InputError(f"line {line} has more cells than the header; is a '{grid.separator}' inside a value?")
        else:
            kept.append((line, tuple(row)))
    if yearly and len(kept) > MOST_YEARLY_ROWS:
        raise InputError(f"has over {MOST_YEARLY_ROWS:,} rows; expected at most one a year for each stock")
    if named := _named_like_summaries(summaries, places, keep, source):
        kept = sorted(kept + named)
    _tell_of_summaries(summaries, named, source)
    if not kept:
        raise InputError("has a header but no rows")
    if doubtful:
        notify(f"{source}: taken for a note, and left out: line {listed(doubtful)}")
    unread = [k for k in range(width) if k not in places.values() and (k < MOST_OTHERS or k >= width - LAST_OTHERS)]
    return Table(
        {name: [row[place] for _, row in kept] for name, place in places.items()},
        headings,
        [line for line, _ in kept],
        grid.separator,
        source=source,
        others=tuple((header[k], [row[k] for _, row in kept]) for k in unread),
        comments=tuple(comments),
        notes=tuple(notes),
    )


def _named_like_summaries(summaries: list[Row], places: dict[str, int], keep: str | None, source: str) -> list[Row]:
    """The rows of a stock or station whose name only looks like that of a summary, as MIN does."""
    by_label: dict[str, list[Row]] = {}
    for line, row in summaries:
        by_label.setdefault(_label(row), []).append((line, row))
    named = []
    for label, rows in by_label.items():
        asked_for = label.casefold() == (keep or "").casefold()
        could_be_a_name = asked_for or bool(LIKE_A_STOCK.fullmatch(label))
        if "date" in places:
            rows = [(line, row) for line, row in rows if re.search(r"\d", row[places["date"]])]
            is_name = asked_for or len(rows) > 1
        elif "year" in places:
            rows = [(line, row) for line, row in rows if year(row[places["year"]])]
            is_name = asked_for or (could_be_a_name and len(rows) > 1)
        else:  # a true MIN comes with a MAX or a MEAN
            in_company = any(other.isupper() and other != label and "TOTAL" not in other for other in by_label)
            like_a_code = could_be_a_name and label.isupper() and not in_company
            is_name = asked_for or (like_a_code and ("stock" in places or len(rows) > 3))
            if is_name and not asked_for:
                notify(f"{source}: line {rows[0][0]} ('{label}') is read as a stock, not as a summary")
        named += rows if is_name else []
    return named


def _tell_of_summaries(summaries: list[Row], named: list[Row], source: str) -> None:
    used = {line for line, _ in named}
    left_out = [f"{line} ('{_label(row)}')" for line, row in summaries if line not in used]
    if len(left_out) == 1:
        notify(f"{source}: line {left_out[0]} is a summary, and is left out")
    elif left_out:
        notify(f"{source}: lines {listed(left_out)} are summaries, and are left out")


def _label(row: Sequence[str]) -> str:
    return next(filter(None, row))


def _without_series(headings: list[str]) -> list[str]:
    """USGS begins a heading with a number that differs from site to site."""
    return [re.sub(r"^\d+_(?=\d{5})", "", heading) for heading in headings]


@lru_cache(maxsize=4096)
def _is_many_years(text: str) -> bool:
    """A word such as Total, or five years or more, as in PFMC's averages. A shorter span could be a mistyped season."""
    years = re.fullmatch(r"([12]\d{3}) ?[-–] ?([12]\d{3})", text)
    return bool(SUMMARY.fullmatch(text)) or bool(years and int(years[2]) - int(years[1]) >= 4)


@lru_cache(maxsize=4096)
def _is_a_label(text: str) -> bool:
    """Words in place of a year, such as "Lower goal"."""
    return bool(re.fullmatch(r"[^\W\d]{3}\D*", text)) and text.casefold() not in BLANKS


def _is_prose(row: list[str], first: str, places: dict[str, int]) -> bool:
    """Whether a row is a footnote, however it is marked: words, with no digit in another column that is read."""
    if not _PROSE.match(first[:200].replace("\xa0", " ")) or year(first):
        return False
    return not any(row[place] != first and re.search(r"\d", row[place]) for place in places.values())


def _has_data(row: list[str], first: str, places: dict[str, int]) -> bool:
    """Whether what begins like a note goes on like a row: with a number in a column that is read."""
    return any(row[place] != first and decimal_marks(bare(row[place])) for place in places.values())


def _split_number(row: list[str], places: list[int]) -> bool:
    """Whether an unquoted 8,224 has spilt into a column for notes."""
    return any(re.fullmatch(r"\d{1,3},\d{3}", f"{row[place]},{row[place + 1]}") for place in places)
