"""A briefing's tables, under their author's headings: a record, and cells to lay over it."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError, located, notify
from srwc_lib.reading import values
from srwc_lib.reading.columns import key, places_of, words
from srwc_lib.reading.reader import account_for, read_table
from srwc_lib.reading.rows import SPARE_HEADINGS
from srwc_lib.reading.table import NINES, Table
from srwc_lib.winter_chinook.readers.record import (
    COLUMNS,
    HEADINGS,
    OPTIONAL,
    Own,
    checked,
    numbers_by_year,
    own_headings,
    record_in,
    under_own_headings,
    unread_headings,
)
from srwc_lib.winter_chinook.readers.record_checks import doubts, far_from_the_past, faults_of

LONGEST_GAP = 5  # years between the record and an update; a longer gap is more likely a mistyped year
NO_CHANGES = pd.DataFrame(columns=["year", "column", "was", "now"])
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


def own_record(path: Path, missing: Iterable[object] = (), columns: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """A checked record. `columns` gives the author's heading, or a list of them, for any column and for "ignore"."""
    own = own_headings(columns)
    table = _read(path, OPTIONAL, missing, own)
    if any(name not in table for name in own.keys() & COLUMNS):
        _refuse_unread_numbers(table, own)
    return record_in(table)


def updated(
    record: pd.DataFrame, path: Path, missing: Iterable[object] = (), columns: Mapping[str, Any] | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The record with the file's filled cells in it, and the `year`, `column`, `was` and `now` of each change."""
    before, own = record.set_index("year"), own_headings(columns)
    table = _read(path, COLUMNS, missing, own)
    _refuse_unread_numbers(table, own)
    with located(path):
        cells = numbers_by_year(table, before)
        if not cells.count().any() and not any(map(any, table.disowned.values())):
            raise InputError(f"no cell is filled; expected a year, and a value under any of {', '.join(COLUMNS)}")
        _refuse_distant_years(table, cells, before)
        after = cells.dropna(how="all").combine_first(before)[list(COLUMNS)]
        _refuse_contradictions(table, cells, after)
        whole = checked(after.rename_axis("year").reset_index())
        account_for(table)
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


def as_read(path: Path, missing: Iterable[object], columns: Mapping[str, Any] | None) -> pd.DataFrame:
    """The cells of a checked file that a briefing read, as text that reads back to the same values and notices."""
    table = _read(path, COLUMNS, missing, own_headings(columns))
    numbers = numbers_by_year(replace(table, source=""))
    texts = numbers.map(lambda number: "" if pd.isna(number) else values.as_text(float(number)).removesuffix(".0"))
    for name, cells in table.disowned.items():
        texts[name] += cells
    if (table.vouched_for & texts.map(NINES.fullmatch).any(axis="columns")).any():
        texts["use"] = np.where(table.vouched_for, "1", "")
    return texts.loc[texts.any(axis="columns"), [name for name in texts if name in table or name == "use"]]


def _read(path: Path, optional: Collection[str], missing: Iterable[object], own: Own) -> Table:
    taken = tuple(heading for headings in own.values() for heading in headings)
    wanted = under_own_headings(own, "columns: {{{name}: HEADING}}")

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


def _refuse_unread_numbers(table: Table, own: Own) -> None:
    """Where a column is optional, a misspelt heading would otherwise lose its values without a word."""
    if strange := unread_headings(table):
        raise InputError(f"{table.source}: {_how_to_map(strange, table.columns, own)}")


def _how_to_map(strange: list[str], found: Collection[str], own: Own) -> str:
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
        if bad.any():
            year = bad.idxmax()
            raise InputError(
                f"these updates contradict the record, whose {name} in {year} is {after.at[year, name]:,.10g}; "
                f"expected {expected}. Correct the update, or update that cell too"
            )
