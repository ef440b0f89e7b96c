"""Reading and checking the long tables."""

from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.errors import located
from srwc_lib.hindcast.parameters import SECTORS, Rows, Stratum
from srwc_lib.reading.columns import Column
from srwc_lib.reading.reader import account_for, read_table
from srwc_lib.reading.table import Table

KEYS = {"year": ("run year",), "month": (), "area": ("management area", "location"), "sector": ("fishery",)}
VALUES = {
    "effort": ("effort",),
    "contact_rates": ("contact_rate_per_effort",),
    "regulations": ("size_limit", "release_mortality"),
    "season": ("effort", "size_limit", "release_mortality"),
}
LIMITS = {  # the largest value, what is expected, and a unit that may follow the number
    "effort": (1e12, "a number of days, 0 or more", "days"),
    "contact_rate_per_effort": (1e6, "a rate, 0 or more", ""),
    "size_limit": (45, "inches, from 0 to 45", 'in\\.?|inches|"'),
    "release_mortality": (1, "a share from 0 to 1", "%"),
}
SECTOR_NAMES = {name: name for name in SECTORS} | {"troll": SECTORS[0], "sport": SECTORS[1]}


def read_rows(source: str | Path | pd.DataFrame, kind: str, missing: tuple[str, ...] = ()) -> Rows:
    """One of the tables, from a file or a data frame, in a fixed order."""
    columns = {name: Column.of(name, *KEYS.get(name, ())) for name in [*KEYS, *VALUES[kind]]}
    in_memory = isinstance(source, pd.DataFrame)
    table = Table.of(source, columns) if in_memory else read_table(source, columns)
    with located(kind if in_memory else source):
        # Only an estimate can be left out: a stratum with no row of effort would count as closed.
        table = table.whole_rows(missing) if kind == "contact_rates" else table.without(missing)
        sectors = table.converted("sector", lambda text: SECTOR_NAMES.get(text.lower()), " or ".join(SECTORS))
        areas = [area.upper() for area in table.text("area")]
        strata = list(
            map(Stratum, table.years("year").tolist(), table.months("month").tolist(), areas, sectors.tolist())
        )
        table.refuse_repeats([str(stratum) for stratum in strata])
        values = []
        for name in VALUES[kind]:
            largest, expected, unit = LIMITS[name]
            values.append(table.numbers(name, counts=name == "effort", unit=unit, labels=strata))
            table.refuse((values[-1] < 0) | (values[-1] > largest), name, expected, strata)
            table.refuse_nines(name, values[-1], strata)
        account_for(table)
    return tuple(sorted(zip(strata, map(tuple, np.transpose(values).tolist()), strict=True)))


def as_frame(rows: Rows, kind: str) -> pd.DataFrame:
    return pd.DataFrame([(*stratum, *values) for stratum, values in rows], columns=[*KEYS, *VALUES[kind]])
