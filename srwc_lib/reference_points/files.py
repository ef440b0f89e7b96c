"""Users' tables of stocks, and of spawners and recruits."""

from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.errors import located, notify
from srwc_lib.files.tables import read_table

STOCKS = {"stock": ("stock name", "name", "population", "river"), "alpha": ("α", "a"), "beta": ("β", "b")}
BROODS = {"year": ("brood year", "brood", "by"), "spawners": ("escapement", "s"), "recruits": ("recruitment", "r")}


def read_stocks(path: str | Path) -> pd.DataFrame:
    """The columns `stock`, `alpha` and `beta`."""
    table = read_table(path, STOCKS)
    with located(path):
        names = table.text("stock")
        table.refuse_repeats([name.casefold() for name in names], names)
        alpha, beta = (table.numbers(name, labels=names) for name in ("alpha", "beta"))
        table.refuse((alpha < 0) | (alpha > 1e6), "alpha", "recruits per spawner, from 0 to 1,000,000", names)
        table.refuse(beta < 1e-100, "beta", "a number above 0", names)
    return pd.DataFrame({"stock": names, "alpha": alpha, "beta": beta})


def read_spawner_recruit(path: str | Path) -> pd.DataFrame:
    """The columns `spawners` and `recruits`, and `year` if there is one. Incomplete broods are left out."""
    table = read_table(path, BROODS, optional=["year"])
    with located(path):
        broods = pd.DataFrame(
            {name: table.numbers(name, counts=True, blanks=True) for name in ("spawners", "recruits")}
        )
        for name in broods:
            table.refuse(broods[name] <= 0, name, "a number above 0, since the fit takes its logarithm")
        if "year" in table:
            broods.insert(0, "year", table.years("year"))
            table.refuse_repeats(broods["year"])
    if lines := np.array(table.lines)[broods.isna().any(axis=1)].tolist():
        notify(f"{path}: lines {', '.join(map(str, lines))} lack spawners or recruits, and are left out")
    return broods.dropna().sort_values(list(broods), ignore_index=True)
