"""`srwc status`: the risk criteria, year by year, for an observed series of runs."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, located, notify
from srwc_lib.reading import Column, Table, read_table
from srwc_lib.reading.counts import check_scale, unread_numbers
from srwc_lib.reading.flags import not_for_use, tell_of_doubts
from srwc_lib.reading.groups import groups, one_group
from srwc_lib.reading.headings import key
from srwc_lib.reading.table import listed
from srwc_lib.winter_chinook.model import risk
from srwc_lib.winter_chinook.model.knowledge import geometric_mean
from srwc_lib.winter_chinook.model.parameters import WINSHIP_2012, Parameters

YEAR = Column(
    (
        "year",
        "(run|return|spawn|spawning|escapement|calendar|analysis)(year|yr)|endyear.*",
        "(winter)?spawnperiod",
        "yr|years|brood(year|yr)?|by",  # a brood is named for the year in which its parents spawned
        "season",
        "period",
    ),
    ("year", "return year", "brood year", "season"),
    "--year-column",
)
ESCAPEMENT = Column(
    (
        "escapement",
        "totalsacsystem",
        "(total|annual|estimated|net)?((spawning|spawner)?esc(ape?ment)?|spawners|spawner(abundance|count))"
        "(estimate|total)?|numberofspawners|spawn|s",
        ("populationestimate|annual", "escap|spawn"),
        ("(natural|wild|adult|inriver)+(spawning|origin)?(spawners|escapement)", "escap|spawn|total|hatchery"),
        ("runsize|total|count", "escap|spawn|harvest|catch|landing|exploit"),  # these may include the catch
    ),
    ("escapement", "spawners", "total"),
    "--column",
)
WHOLE_RUN = re.compile("(total)?runsize|totalrun")  # headings of what cannot be less than the escapement
PART_OF_RUN = re.compile("(females?|males?|hatcheryorigin|naturalorigin)(spawners|escapement)?")
OTHER_SCALES = "thousands, millions, percentages or logarithms"


def read_escapement(
    path: str | Path,
    column: str | None = None,
    *,
    year_column: str | None = None,
    stock: str | None = None,
    stock_column: str | None = None,
    sheet: str | None = None,
    missing: Iterable[object] = (),
) -> pd.Series:
    """One stock's escapement by year, from a plain table or GrandTab. A year without a count is NaN, and reported."""
    name = "escapement"
    columns = {"year": YEAR.named(year_column), name: ESCAPEMENT.named(column)}
    table = read_table(path, columns, sheet=sheet, missing=missing, keep=stock)
    with located(path):
        table = one_group(groups(table, table.columns["year"], stock_column, stock), stock, "stock")
        years = table.years("year")
        table.refuse_repeats(years)
        fish = table.numbers(name, counts=True, blanks=True, unit="fish")
        table.refuse((fish < 0) | (fish > 1e12), name, "a number of fish, 0 or more", years)
        counted = pd.Series(fish, years).dropna()
        if counted.empty:
            raise InputError(f"the column '{table.headings[name]}' holds no counts")
        if counted.max() <= 1:
            table.refuse(fish % 1 > 0, name, "a number of fish, not a share or millions", years)
        check_scale(table, name, fish, years)
    table.announce()
    if not column and key(table.headings[name]) in ("runsize", "total"):
        notify(f"{path}: the criteria are for spawners, so '{table.headings[name]}' must not include any catch")
    if counted.max() < 200 and (counted % 1).any():
        notify(f"{path}: the counts are small and not whole; they must be in fish, not {OTHER_SCALES}")
    _tell_of_doubtful_years(table, years, fish)
    whole = counted.reindex(range(counted.index.min(), counted.index.max() + 1))
    if gaps := sorted({*whole.index, *years} - {*counted.index}):
        notify(f"{path}: no escapement for {', '.join(map(str, gaps))}; whatever depends on it is left empty")
    return whole.rename("escapement").rename_axis("year")


def _tell_of_doubtful_years(table: Table, years: Array, fish: Array) -> None:
    """Counts that are used, though they are 0, are flagged, or do not agree with another column."""
    if (fish == 0).any():
        notify(
            f"{table.source}: escapement is 0 in {listed(years[fish == 0])}, which is read as no fish at all. "
            "If nobody counted, leave the cell empty, or give --missing=0"
        )
    counted = fish > 0
    flagged, headings = not_for_use(table)
    if (flagged & counted).any():
        notify(
            f"{table.source}: {headings} flags {listed(years[flagged & counted])}, but the escapement is used. "
            "To leave a value out, empty its cell"
        )
    tell_of_doubts(table, counted & ~flagged, years)
    if PART_OF_RUN.fullmatch(key(table.headings["escapement"])):  # as the user asked
        return
    for heading, texts in table.others:
        for pattern, relation, compare in (WHOLE_RUN, "more", np.greater), (PART_OF_RUN, "less", np.less):
            if (
                pattern.fullmatch(key(heading))
                and (wrong := compare(fish.round(), unread_numbers(texts).round())).any()
            ):
                notify(
                    f"{table.source}: in {listed(years[wrong])}, '{table.headings['escapement']}' is {relation} than "
                    f"'{heading}', which should not be. It is used as it stands"
                )


def stock_status(escapement: pd.Series, p: Parameters = WINSHIP_2012) -> pd.DataFrame:
    """Each year judged on the runs up to and including it. Its geometric mean is what sets the next year's SWR cap."""
    runs = escapement.reindex(range(escapement.index.min(), escapement.index.max() + 1)).astype(float)

    def trailing(years: int, measure: Callable[[Array], Array]) -> pd.Series:
        return runs.rolling(years).apply(measure, raw=True)

    def size_risk(recent: Array) -> Array:
        return risk.size_risk(recent.sum(), p.moderate_risk_population, p.high_risk_population)

    classes = dict(enumerate(risk.CLASSES))
    table = {
        "escapement": runs,
        "geometric_mean": trailing(p.window, geometric_mean),
        "population_size": trailing(risk.GENERATION, np.sum),
        "size_risk": trailing(risk.GENERATION, size_risk).map(classes),
        "decline_risk": trailing(risk.TREND_YEARS, risk.decline_risk).map(classes),
        "catastrophe_risk": trailing(risk.CATASTROPHE_YEARS, risk.catastrophe_risk).map(classes),
    }
    return pd.DataFrame(table).rename_axis("year").reset_index().convert_dtypes()
