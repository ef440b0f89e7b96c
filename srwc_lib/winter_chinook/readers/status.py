"""`srwc status`: the risk criteria, year by year, for an observed series of runs."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, located, notify
from srwc_lib.reading.columns import Column
from srwc_lib.reading.groups import groups, one_group
from srwc_lib.reading.reader import account_for, read_table
from srwc_lib.reading.table import KEEP_IT
from srwc_lib.winter_chinook.model import risk
from srwc_lib.winter_chinook.model.knowledge import geometric_mean
from srwc_lib.winter_chinook.model.parameters import WINSHIP_2012, Parameters
from srwc_lib.winter_chinook.readers.record_checks import IN_FISH, MANY_FISH, nearby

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
        table = one_group(groups(table, table.columns["year"], stock_column, stock))
        years = table.years("year")
        table.refuse_repeats(years)
        fish = table.numbers(name, counts=True, blanks=True, unit="fish")
        table.refuse((fish < 0) | (fish > 1e12), name, "a number of fish, 0 or more", years)
        table.refuse_nines(name, fish, years)
        counted = pd.Series(fish, years).dropna()
        if counted.empty:
            raise InputError(f"the column '{table.headings[name]}' holds no counts that may be used")
        runs, unconfirmed = pd.Series(fish, years), ~table.vouched_for
        is_too_small = (runs % 1 > 0) & ((runs.max() < 2 * MANY_FISH) | (runs < runs.median() / 100))
        table.refuse(is_too_small & unconfirmed, name, f"{IN_FISH}. If it is that, {KEEP_IT}", years)
        expected = f"a run like those of nearby years. If nobody counted, empty the cell. If none returned, {KEEP_IT}"
        table.refuse((runs == 0) & (nearby(runs) >= MANY_FISH) & unconfirmed, name, expected, years)
        account_for(table)
    whole = counted.reindex(range(counted.index.min(), counted.index.max() + 1))
    if gaps := sorted({*whole.index, *years} - {*counted.index}):
        notify(f"{path}: no escapement for {', '.join(map(str, gaps))}; whatever depends on it is left empty")
    return whole.rename("escapement").rename_axis("year")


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
