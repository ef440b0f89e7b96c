"""A briefing's tables, under their author's headings: a record, and cells to lay over it."""

import json
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.errors import InputError, gathering_notices, located, notify, unknown
from srwc_lib.reading import Table, read_table
from srwc_lib.reading.counts import check_scale, unread_headings
from srwc_lib.reading.headings import key, places_of, words
from srwc_lib.reading.layout import SPARE_HEADINGS
from srwc_lib.winter_chinook.readers.record import COLUMNS, HEADINGS, OPTIONAL, checked, numbers_by_year, record_in
from srwc_lib.winter_chinook.readers.record_checks import doubts, far_from_the_past, faults_of

LONGEST_GAP = 5  # years between the record and an update; a longer gap is more likely a mistyped year
NO_CHANGES = pd.DataFrame(columns=["year", "column", "was", "now"])
_Own = dict[str, list[str]]  # the author's headings for each column, and those to "ignore"
_CLUES = {  # in a heading's words, most telling first
    "fry_cv": r"\bcv\b",
    "cap": r"\bcap|allow|limit|ceiling",
    "forecast": "forecast|predict|project",
    "impact_rate": "impact|exploit|harvest rate",
    "degree_days": "degree|heat",
    "broodstock": "brood ?stock",
    "presmolts": "smolt|releas",
    "jacks": "jack|grilse",
    "females": "female",
    "fry": "fry|jpi|juvenile",
    "hatchery_origin": r"hatch|\bho[rs]\b",
    "year": "year|yr|season",
    "escapement": r"escap|spawner|\brun\b|return",
}
_IN_PLACE_OF_FLAGS = {
    r'--column "(\w+)=(.*?)"': r'columns: {\1: "\2"}',
    r"--column (\w+)=HEADING": r"columns: {\1: HEADING}",
    r"--missing=(.*) \(missing: in a parameter file\)": r"missing: [\1] in the briefing's file",
    r"choose one with --(sheet|stock).*": "keep just one of them in the file",
}


@contextmanager
def _without_flags() -> Iterator[None]:
    """The reader's errors and notices advise the flags of other commands, for which a briefing has keys."""

    def reworded(message: str) -> str:
        for flag, advice in _IN_PLACE_OF_FLAGS.items():
            message = re.sub(flag, advice, message)
        return message

    try:
        with gathering_notices() as notices:
            yield
    except InputError as error:
        raise InputError(reworded(str(error))) from None
    for notice in notices:
        notify(reworded(notice))


@_without_flags()
def own_record(path: Path, missing: Iterable[object] = (), columns: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """A checked record. `columns` gives the author's heading, or a list of them, for any column and for "ignore"."""
    own = own_headings(columns)
    table = _read(path, OPTIONAL, missing, own)
    if any(name not in table for name in own.keys() & COLUMNS):
        _refuse_unread_numbers(table, own)
    return record_in(table, path)


@_without_flags()
def updated(
    record: pd.DataFrame, path: Path, missing: Iterable[object] = (), columns: Mapping[str, Any] | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The record with the file's filled cells in it, and the `year`, `column`, `was` and `now` of each change."""
    before, own = record.set_index("year"), own_headings(columns)
    table = _read(path, COLUMNS, missing, own)
    _refuse_unread_numbers(table, own)
    with located(path):
        cells = numbers_by_year(table)
        if not cells.count().any():
            raise InputError(f"no cell is filled; expected a year, and a value under any of {', '.join(COLUMNS)}")
        _refuse_distant_years(table, cells, before)
        if "escapement" in table:
            check_scale(table, "escapement", cells["escapement"].to_numpy(), cells.index.to_numpy())
        after = cells.dropna(how="all").combine_first(before)[list(COLUMNS)]
        _refuse_contradictions(table, cells, after)
        whole = checked(after.rename_axis("year").reset_index())
    table.announce()
    earlier_doubts = doubts(before)
    for notice in doubts(after):
        if notice not in earlier_doubts:
            notify(f"{path}: {notice}")

    changes = pd.DataFrame({"was": before.reindex(cells.index).stack(), "now": cells.stack()})
    changes = changes[changes["now"].notna() & (changes["now"] != changes["was"])]
    changes = changes.rename_axis(["year", "column"]).reset_index().sort_values("year", kind="stable")
    for year, replaced in changes.dropna().groupby("year"):  # which a mistyped year would do too
        values = [f"{row.column} {row.was:,.10g} by {row.now:,.10g}" for row in replaced.itertuples()]
        notify(f"{path}: replaces values that the record has for {year}: {'; '.join(values)}")
    for notice in far_from_the_past(changes, before, after):
        notify(f"{path}: {notice}")
    return whole, changes


def filled_cells(path: Path, missing: Iterable[object] = (), columns: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """The rows and columns of a file of updates that hold a value for the record."""
    cells = numbers_by_year(_read(path, COLUMNS, missing, own_headings(columns)))
    return cells.dropna(how="all").dropna(how="all", axis="columns").rename_axis("year").reset_index()


def own_headings(columns: Any) -> _Own:
    """A briefing's `columns`, checked, with a list of headings under each key."""
    if not isinstance(columns, Mapping | None):
        raise InputError(f"columns: got {columns!r}; expected columns with your headings, as in {{fry: Fry index}}")
    own: _Own = {}
    for name, given in (columns or {}).items():
        if name not in (valid := [*HEADINGS, "ignore"]):
            raise InputError(f"columns: {unknown('key', name, valid)}")
        headings = list(given) if isinstance(given, list | tuple) else [given]
        if not all(isinstance(heading, str) for heading in headings):
            raise InputError(f"columns: {name}: got {given!r}; expected a heading in quotes, or a list of them")
        for other in (other for other in own if places_of(headings, own[other])):
            raise InputError(f"columns: {other} and {name} both have the heading {given!r}; keep one")
        own[name] = headings
    return own


def _read(path: Path, optional: Collection[str], missing: Iterable[object], own: _Own) -> Table:
    taken = tuple(heading for headings in own.values() for heading in headings)
    wanted = {name: replace(column, own=tuple(own.get(name, ())), taken=taken) for name, column in HEADINGS.items()}

    def advise(header: list[str]) -> str:
        found = {name: places[0] for name, column in wanted.items() if (places := column.candidates(header))}
        known = [*found.values(), *places_of(header, taken)]
        strange = [h for place, h in enumerate(header) if place not in known and key(h) not in SPARE_HEADINGS]
        return _how_to_map(strange, found, own) if strange else ""

    table = read_table(path, wanted, optional, missing=missing, advise=advise)
    runs = table.columns.get("escapement", [])
    names_the_run = any(runs) and not re.search(r"\d", "".join(runs))  # as "winter" does
    if names_the_run and table.headings["escapement"].casefold() == "run":
        return _read(path, optional, missing, own | {"escapement": [], "ignore": [*own.get("ignore", []), "run"]})
    return replace(table, others=tuple(other for other in table.others if not places_of([other[0]], taken)))


def _refuse_unread_numbers(table: Table, own: _Own) -> None:
    """Where a column is optional, a misspelt heading would otherwise lose its values without a word."""
    if strange := unread_headings(table):
        raise InputError(f"{table.source}: {_how_to_map(strange, table.columns, own)}")


def _how_to_map(strange: list[str], found: Collection[str], own: _Own) -> str:
    """Advice that ends in a whole `columns` key: what the author has given, and a guess for each strange heading."""
    free, proposed = [name for name in _CLUES if name not in found], dict(own)
    for heading in strange:
        clued = [name for name in _CLUES if re.search(_CLUES[name], words(heading))][:1]
        guesses = [name for name in clued if name in free] or get_close_matches(key(heading), free, 1, 0.75)
        guess = guesses[0] if guesses else "ignore"
        proposed[guess] = [*proposed.get(guess, []), heading]
        free = [name for name in free if name != guess]
    pairs = [f"{name}: {json.dumps(h[0] if len(h) == 1 else h, ensure_ascii=False)}" for name, h in proposed.items()]
    return (
        f"these headings are not understood: {', '.join(map(repr, strange))}. Rename each as one of "
        f"{', '.join(name for name in HEADINGS if name not in found)}, or map it in the briefing's file, where "
        "'ignore' lists columns that are not for the record. These are guesses, so check them before you paste: "
        f"columns: {{{', '.join(pairs)}}}"
    )


def _refuse_distant_years(table: Table, cells: pd.DataFrame, before: pd.DataFrame) -> None:
    years = before.index.union(cells.dropna(how="all").index).to_series()
    stretch = (years.diff() > LONGEST_GAP + 1).cumsum()
    distant = years[stretch != stretch[before.index[0]]]
    expected = f"a year in or next to the record, which covers {before.index.min()} to {before.index.max()}"
    table.refuse(cells.index.isin(distant), "year", expected)


def _refuse_contradictions(table: Table, cells: pd.DataFrame, after: pd.DataFrame) -> None:
    """The cell at fault may be one of the updates, or one of the record's own that no longer fits them."""
    for name, bad, expected in faults_of(after):
        if name in table:
            is_stated = cells[name].notna()
            table.refuse(bad.reindex(cells.index, fill_value=False) & is_stated, name, expected, cells.index)
    for name, bad, expected in faults_of(after):
        for year in after.index[bad]:
            raise InputError(
                f"these updates contradict the record, whose {name} in {year} is {after.at[year, name]:,.10g}; "
                f"expected {expected}. Correct the update, or update that cell too"
            )
