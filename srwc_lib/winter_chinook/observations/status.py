"""`srwc status`: the risk criteria, year by year, for an observed series of runs."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, located, notify
from srwc_lib.files.tables import read_table
from srwc_lib.winter_chinook.model import risk
from srwc_lib.winter_chinook.model.knowledge import geometric_mean
from srwc_lib.winter_chinook.model.parameters import WINSHIP_2012, Parameters

YEAR = ("run year", "return year", "spawn year", "winter spawn period", "spawn period", "yr", "season", "period")
ESCAPEMENT = ("total sac system", "total escapement", "spawners", "total spawners", "run size", "total", "count")


def read_escapement(path: str | Path, column: str | None = None) -> pd.Series:
    """Escapement by year, from a plain table or from GrandTab. A year without a count is NaN, and is reported."""
    name = column or "escapement"
    table = read_table(path, {"year": YEAR, name: () if column else ESCAPEMENT})
    with located(path):
        years, fish = table.years("year"), table.numbers(name, counts=True, blanks=True, unit="fish")
        table.refuse((fish < 0) | (fish > 1e12), name, "a number of fish, 0 or more", years)
        table.refuse_repeats(years)
        counted = pd.Series(fish, years).dropna()
        if counted.empty:
            raise InputError(f"the column '{table.headings[name]}' holds no counts")
    whole = counted.reindex(range(counted.index.min(), counted.index.max() + 1))
    if missing := sorted({*whole.index, *years} - {*counted.index}):
        notify(f"{path}: no escapement for {', '.join(map(str, missing))}; whatever depends on it is left empty")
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
