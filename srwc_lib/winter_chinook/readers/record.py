"""Reading a stock's record."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError, located, notify, unknown
from srwc_lib.reading import Column, Table, read_table
from srwc_lib.reading.counts import check_scale, unread_headings
from srwc_lib.reading.groups import groups, one_group
from srwc_lib.winter_chinook.observations.record import LABELS
from srwc_lib.winter_chinook.readers.record_checks import doubts, refuse_impossible
from srwc_lib.winter_chinook.readers.status import ESCAPEMENT, YEAR

FISH = 1e12, "a number of fish, 0 or more"
COLUMNS = {  # the largest value, and what is expected
    "escapement": FISH,
    "hatchery_origin": FISH,
    "females": FISH,
    "fry": FISH,
    "presmolts": FISH,
    "degree_days": (10_000, "degree days, from 0 to 10,000"),
    "impact_rate": (0.99, "a share such as 0.17, not a percentage"),
    "broodstock": FISH,
    "fry_cv": (3, "a CV such as 0.2, not a percentage"),
    "cap": (1, "a share such as 0.2, not a percentage"),
    "forecast": FISH,
    "jacks": FISH,
}
_OTHER_LABELS = {"cap": "Cap really set", "impact_rate": "Real impact rate"}
OF_THE_HATCHERY = ("hatchery_origin", "presmolts")  # a stock without one may leave these out
OPTIONAL = (*OF_THE_HATCHERY, "broodstock", "fry_cv", "cap", "forecast", "jacks")
ABOUT_A_HATCHERY = re.compile(r"(?i)hatch|smolt|releas|stocked|stocking|planted|clip|(?<![a-z])p?ho[rs](?![a-z])|nfh")
MOST_YEARS = 200
_WHOSE_LIFE_CYCLE = (
    "The fit assumes the life cycle of Sacramento River winter Chinook: returns at ages 2 to 4, that stock's "
    "maturation, and no river fishery. For another stock, use a general model such as salmonMSE"
)
HEADINGS = {"year": replace(YEAR, option="--column year=HEADING")} | {
    name: replace(
        ESCAPEMENT if name == "escapement" else Column.of(name),
        option=f"--column {name}=HEADING",
        labels=(label, label.partition(" (")[0], _OTHER_LABELS.get(name, label)),
    )
    for name, label in LABELS.items()
}


def read_record(
    path: str | Path,
    *,
    columns: Iterable[str] = (),
    stock: str | None = None,
    stock_column: str | None = None,
    sheet: str | None = None,
    missing: Iterable[object] = (),
) -> pd.DataFrame:
    """A checked record, with every year and every column. Each of `columns` names one, as in "fry=JPI"."""
    wanted = dict(HEADINGS)
    for name, _, heading in (given.partition("=") for given in columns):
        if name not in wanted or not heading:
            raise unknown("--column", name, (f"{name}=HEADING" for name in wanted))
        wanted[name] = wanted[name].named(heading)
    table = read_table(path, wanted, OPTIONAL, sheet=sheet, missing=missing, keep=stock)
    return record_in(table, path, stock, stock_column)


def record_in(
    table: Table, path: str | Path, stock: str | None = None, stock_column: str | None = None
) -> pd.DataFrame:
    with located(path):
        record = _from_table(one_group(groups(table, table.columns["year"], stock_column, stock), stock, "stock"))
    table.announce()
    if unused := [f"'{heading}'" for heading in unread_headings(table) if heading and heading != stock_column]:
        notify(f"{path}: these columns are not used: {', '.join(unused)}. {_WHOSE_LIFE_CYCLE}")
    for notice in doubts(record.set_index("year")):
        notify(f"{path}: {notice}")
    return record


def checked(record: pd.DataFrame) -> pd.DataFrame:
    """A data frame, put through the same checks as a file."""
    names = ["year", *(name for name in COLUMNS if name in record or name not in OPTIONAL)]
    return _from_table(Table.of(record, names))


def numbers_by_year(table: Table) -> pd.DataFrame:
    """The table's numbers by year, each within its column's range. A column that it lacks is empty."""
    years = table.years("year")
    table.refuse_repeats(years)
    found = pd.DataFrame(np.nan, years, list(COLUMNS))
    for name, (most, expected) in ((name, limits) for name, limits in COLUMNS.items() if name in table):
        found[name] = table.numbers(
            name, counts=most == FISH[0], blanks=True, unit="%" if most <= 3 else "", labels=years
        )
        table.refuse((found[name] < 0) | (found[name] > most), name, expected, years)
    return found


def _from_table(table: Table) -> pd.DataFrame:
    found = numbers_by_year(table)
    filled = found.dropna(how="all").index
    if filled.empty or filled.max() - filled.min() >= MOST_YEARS:
        raise InputError(f"expected a record of 1 to {MOST_YEARS} years")
    refuse_impossible(table, found)
    check_scale(table, "escapement", found["escapement"].to_numpy(), found.index.to_numpy())
    found = found.reindex(range(filled.min(), filled.max() + 1))
    if "presmolts" not in table:
        _refuse_signs_of_a_hatchery(table, found)
        notify("the record has no presmolts column, so the stock is taken to have no hatchery")
        found[list(OF_THE_HATCHERY)] = 0.0
        found["hatchery_origin"] = found["hatchery_origin"].where(found["escapement"].notna())
    elif "hatchery_origin" not in table:
        notify("the record has no hatchery_origin column, so only whole runs are fitted")
    return found.rename_axis("year").reset_index()


def _refuse_signs_of_a_hatchery(table: Table, found: pd.DataFrame) -> None:
    """A record without releases has no hatchery, unless they stand under another heading or were forgotten."""
    signs = [name for name in ("hatchery_origin", "broodstock") if (found[name] > 0).any()]
    signs += [heading for heading, _ in table.others if ABOUT_A_HATCHERY.search(heading)]
    if signs:
        raise InputError(
            f"no column is headed 'presmolts', but '{signs[0]}' suggests a hatchery; add its releases, or name their "
            "column with --column presmolts=HEADING. Enter 0 for a year with none"
        )
