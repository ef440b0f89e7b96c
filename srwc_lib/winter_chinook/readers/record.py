"""Reading a stock's record."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError, check_known, located, notify
from srwc_lib.reading import values
from srwc_lib.reading.columns import Column, key
from srwc_lib.reading.disowned import HOW_COMPLETE, TO_OMIT, TO_USE
from srwc_lib.reading.groups import groups, one_group
from srwc_lib.reading.reader import account_for, read_table
from srwc_lib.reading.rows import SPARE_HEADINGS
from srwc_lib.reading.table import Table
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
HEADINGS = {"year": YEAR} | {
    name: replace(
        ESCAPEMENT if name == "escapement" else Column.of(name),
        labels=(label, label.partition(" (")[0], _OTHER_LABELS.get(name, label)),
    )
    for name, label in LABELS.items()
}
QUANTITY = re.compile(r"(?i)\W*(?:(?:about|approx|ca?)\W+)?([\d.,'’ ]*\d) ?(?:%|°?[a-z]+\.?)? ?(?:[(±].*)?")
Own = dict[str, list[str]]  # the author's headings for each column, and those to "ignore"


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
    named = dict(given.partition("=")[::2] for given in columns)
    wanted = under_own_headings(own_headings(named, "--column"), "--column {name}=HEADING")
    wanted = {name: column.named(named.get(name)) for name, column in wanted.items()}
    return record_in(read_table(path, wanted, OPTIONAL, sheet=sheet, missing=missing, keep=stock), stock, stock_column)


def own_headings(columns: Any, place: str = "columns") -> Own:
    """What `--column` or a briefing's `columns` gave, checked, with a list of headings under each key."""
    if not isinstance(columns, Mapping | None):
        raise InputError(f"{place}: got {columns!r}; expected columns with your headings, as in {{fry: Fry index}}")
    with located(place):
        check_known("key", columns or {}, [*HEADINGS, "ignore"])
    own: Own = {}
    for name, given in (columns or {}).items():
        headings = list(given) if isinstance(given, list | tuple) else [given]
        if not all(isinstance(heading, str) for heading in headings) or (given == "" and name != "ignore"):
            raise InputError(f"{place}: {name}: got {given!r}; expected a heading in quotes, or a list of them")
        if rivals := [other for other in own if set(map(str.casefold, headings)) & set(map(str.casefold, own[other]))]:
            raise InputError(f"{place}: {rivals[0]} and {name} both have the heading {given!r}; keep one")
        own[name] = headings
    return own


def under_own_headings(own: Own, option: str) -> dict[str, Column]:
    """The record's columns. `option` is how the author names one."""
    columns = {}
    for name, column in HEADINGS.items():
        taken = tuple(heading for other in own if other != name for heading in own[other])
        columns[name] = replace(column, option=option.format(name=name), own=tuple(own.get(name, ())), taken=taken)
    return columns


def record_in(table: Table, stock: str | None = None, stock_column: str | None = None) -> pd.DataFrame:
    with located(table.source):
        table = one_group(groups(table, table.columns["year"], stock_column, stock))
        record = _from_table(table)
        account_for(table)
    if unused := [f"'{heading}'" for heading in unread_headings(table) if heading and heading != stock_column]:
        notify(f"{table.source}: these columns are not used: {', '.join(unused)}. {_WHOSE_LIFE_CYCLE}")
    for notice in doubts(record.set_index("year")):
        notify(f"{table.source}: {notice}")
    return record


def unread_headings(table: Table) -> list[str]:
    """Those of the unread columns that hold numbers, even as 5%, 1.9M or ~3,500 (draft) unless they are for notes."""
    found = []
    for heading, texts in table.others:
        quantities = [match[1] for text in texts if (match := QUANTITY.fullmatch(values.bare(text)[:80]))]
        is_for_notes = heading and key(heading) in SPARE_HEADINGS
        is_a_flag = TO_USE.fullmatch(key(heading)) or TO_OMIT.fullmatch(key(heading)) or HOW_COMPLETE.search(heading)
        if not is_a_flag and not np.isnan(values.loose_numbers(texts if is_for_notes else texts + quantities)).all():
            found.append(heading)
    return found


def checked(record: pd.DataFrame) -> pd.DataFrame:
    """A data frame, put through the same checks as a file."""
    names = ["year", *(name for name in COLUMNS if name in record or name not in OPTIONAL)]
    return _from_table(Table.of(record, names))


def numbers_by_year(table: Table, earlier: pd.DataFrame | None = None) -> pd.DataFrame:
    """The table's numbers, each within its column's range and like any `earlier`. A column that it lacks is empty."""
    years = table.years("year")
    table.refuse_repeats(years)
    found = pd.DataFrame(np.nan, years, list(COLUMNS))
    for name in (name for name in COLUMNS if name in table):
        most, expected = COLUMNS[name]
        numbers = table.numbers(name, counts=most == FISH[0], blanks=True, unit="%" if most <= 3 else "", labels=years)
        table.refuse((numbers < 0) | (numbers > most), name, expected, years)
        table.refuse_nines(name, numbers, years, () if earlier is None else earlier[name])
        found[name] = numbers
    return found


def _from_table(table: Table) -> pd.DataFrame:
    found = numbers_by_year(table)
    filled = found.dropna(how="all").index
    if filled.empty or filled.max() - filled.min() >= MOST_YEARS:
        raise InputError(f"expected a record of 1 to {MOST_YEARS} years")
    refuse_impossible(table, found)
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
            "column with --column presmolts=HEADING (in a briefing, under columns). Enter 0 for a year with none"
        )
