"""A user's cells, laid over a record."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError, located, notify, unknown
from srwc_lib.files.tables import Table, read_table
from srwc_lib.files.tables.counts import check_scale, unread_numbers
from srwc_lib.winter_chinook.observations.record import _HEADINGS, COLUMNS, _cells, checked
from srwc_lib.winter_chinook.observations.record_checks import _faults, doubts

LONGEST_GAP = 5  # years between the record and an update; a longer gap is more likely a mistyped year
NO_CHANGES = pd.DataFrame(columns=["year", "column", "was", "now"])


def updated(record: pd.DataFrame, path: Path, missing: Iterable[object] = ()) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The record with the file's filled cells in it, and the `year`, `column`, `was` and `now` of each change."""
    before = record.set_index("year")
    table = read_table(path, _HEADINGS, list(COLUMNS), missing=missing)
    with located(path):
        _refuse_unread_numbers(table)
        cells = _cells(table)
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
    return whole, changes


def _refuse_unread_numbers(table: Table) -> None:
    """Every column is optional here, so a misspelt heading would otherwise lose its values without a word."""
    for heading, texts in table.others:
        if not np.isnan(unread_numbers(texts)).all():
            raise unknown("column of numbers", heading, COLUMNS)


def _refuse_distant_years(table: Table, cells: pd.DataFrame, before: pd.DataFrame) -> None:
    years = before.index.union(cells.dropna(how="all").index).to_series()
    stretch = (years.diff() > LONGEST_GAP + 1).cumsum()
    distant = years[stretch != stretch[before.index[0]]]
    expected = f"a year in or next to the record, which covers {before.index.min()} to {before.index.max()}"
    table.refuse(cells.index.isin(distant), "year", expected)


def _refuse_contradictions(table: Table, cells: pd.DataFrame, after: pd.DataFrame) -> None:
    """The cell at fault may be one of the updates, or one of the record's own that no longer fits them."""
    for name, bad, expected in _faults(after):
        if name in table:
            is_stated = cells[name].notna()
            table.refuse(bad.reindex(cells.index, fill_value=False) & is_stated, name, expected, cells.index)
    for name, bad, expected in _faults(after):
        for year in after.index[bad]:
            raise InputError(
                f"these updates contradict the record, whose {name} in {year} is {after.at[year, name]:,.10g}; "
                f"expected {expected}. Correct the update, or update that cell too"
            )
