"""Users' tables of stocks, and of spawners and recruits."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError, located, notify
from srwc_lib.files import datasets
from srwc_lib.files.tables import Column, Table, read_table
from srwc_lib.files.tables.groups import groups, one_group
from srwc_lib.files.tables.headings import key
from srwc_lib.files.workspace import data_path

FEWEST_AT_PEAK = 100  # spawners; a curve that peaks sooner is probably not in fish
STOCKS = {
    "stock": Column.of("stock", "stock name", "name", "population", "river", option="--stock-column"),
    "alpha": Column.of("alpha", "α", "a", option="--alpha-column"),
    "beta": Column.of("beta", "β", "b", option="--beta-column"),
}
BROOD_YEAR = "brood(year|yr)?|by"
RETURNS = "(total|adult)?returns?"
BROODS = {
    "year": Column((BROOD_YEAR, "year|yr", "(return|run|calendar)(year|yr)"), ("brood year", "year"), "--year-column"),
    "spawners": Column(
        ("spawners", "(total)?(spawning|spawner)?esc(apement)?|totalspawners|spawner|parents?|s", "ssb|stock"),
        ("spawners", "escapement", "S"),
        "--spawners-column",
    ),
    "recruits": Column(
        (
            "recruits",
            "(total|adult)?(recruits|recruitment)|r|brood(year)?returns?",
            ("rec", "comm|sport|troll|return"),
            RETURNS,
        ),
        ("recruits", "R"),
        "--recruits-column",
        never=r"\bper\b",
    ),
}


def read_stocks(
    path: str | Path,
    *,
    stock: str | None = None,
    stock_column: str | None = None,
    alpha_column: str | None = None,
    beta_column: str | None = None,
    sheet: str | None = None,
    missing: Iterable[object] = (),
) -> pd.DataFrame:
    """The columns `stock`, `alpha` and `beta`. A stock with a value marked as `missing` is left out."""
    named = {"stock": stock_column, "alpha": alpha_column, "beta": beta_column}
    table = read_table(path, {name: column.named(named[name]) for name, column in STOCKS.items()}, sheet=sheet)
    with located(path):
        table = table.rows_without(missing)
        if stock:
            names = table.text("stock")
            table = one_group({name: table.only(names == name) for name in dict.fromkeys(names)}, stock, "stock")
        names = table.text("stock")
        table.refuse_repeats([name.casefold() for name in names], names)
        alpha, beta = (table.numbers(name, labels=names) for name in ("alpha", "beta"))
        expected = "recruits per spawner, not their logarithm, from 0 to 1,000,000"
        table.refuse((alpha < 0) | (alpha > 1e6), "alpha", expected, names)
        table.refuse(beta < 1e-100, "beta", "a number above 0", names)
    table.announce()
    stocks = pd.DataFrame({"stock": names, "alpha": alpha, "beta": beta})
    notice_scales(stocks, path)
    return stocks


def notice_scales(stocks: pd.DataFrame, source: object) -> None:
    """Values that suit a logarithm, or thousands of fish, better than the scale on which they are read."""
    for row in stocks[stocks["beta"] > 1 / FEWEST_AT_PEAK].head(1).itertuples():
        notify(
            f"{source}: a beta of {row.beta:g} ({row.stock}) can hardly be per fish, since recruits would peak at "
            f"{1 / row.beta:.3g} spawners. If it is per thousand fish, divide it by 1,000"
        )
    if stocks["alpha"].max() <= np.e:
        notify(f"{source}: no alpha is above {np.e:.2f}. It must be recruits per spawner, not the logarithm of that")


def read_spawner_recruit(path: str | Path, **options: Any) -> pd.DataFrame:
    """One stock's `spawners` and `recruits`, and `year` if there is one. The options are those of `broods_by_stock`."""
    found = broods_by_stock(path, **options)
    if len(found) > 1:
        raise InputError(f"{path}: holds the stocks {', '.join(found)}; choose one with --stock")
    return next(iter(found.values()))


def broods_by_stock(
    path: str | Path,
    *,
    stock: str | None = None,
    stock_column: str | None = None,
    year_column: str | None = None,
    spawners_column: str | None = None,
    recruits_column: str | None = None,
    sheet: str | None = None,
    missing: Iterable[object] = (),
) -> dict[str, pd.DataFrame]:
    """The broods of each stock in a file, or of the one named. Incomplete broods are left out."""
    named = {"year": year_column, "spawners": spawners_column, "recruits": recruits_column}
    columns = {name: column.named(named[name]) for name, column in BROODS.items()}
    table = read_table(path, columns, ["year"], sheet=sheet, missing=missing)
    with located(path):
        if not recruits_column:
            _check_by_brood(table)
        found = groups(table, table.columns.get("year"), stock_column)
        found = {stock: one_group(found, stock, "stock")} if stock else found
        broods = {name: _broods(part) for name, part in found.items()}
    table.announce()
    return broods


def _check_by_brood(table: Table) -> None:
    """Recruits belong in the row of their parents. The return of a calendar year comes from several broods."""
    year, recruits = table.headings.get("year", ""), table.headings["recruits"]
    if re.fullmatch(BROOD_YEAR, key(year)):
        return
    if re.fullmatch(RETURNS, key(recruits)):
        raise InputError(
            f"with no brood year, '{recruits}' may be each calendar year's return, not the recruits of that row's "
            "spawners; if it is by brood, name it with --recruits-column"
        )
    with_catch = key(recruits) == "r" and any(re.search("catch|harvest", key(heading)) for heading, _ in table.others)
    if key(year) not in ("", "year", "yr") or (year and with_catch):
        notify(f"{table.source}: rows are by '{year}', but '{recruits}' must be the offspring of that row's spawners")


def _broods(table: Table) -> pd.DataFrame:
    broods = pd.DataFrame({name: table.numbers(name, counts=True, blanks=True) for name in ("spawners", "recruits")})
    for name in broods:
        table.refuse(broods[name] <= 0, name, "a number above 0, since the fit takes its logarithm")
    if broods["spawners"].max() < FEWEST_AT_PEAK and (broods % 1).any(axis=None):
        notify(
            f"{table.source}: the counts are small and not whole; results are in their unit, and logarithms will not do"
        )
    if "year" in table:
        broods.insert(0, "year", table.years("year"))
        table.refuse_repeats(broods["year"])
    if lines := np.array(table.lines)[broods.isna().any(axis=1)].tolist():
        notify(f"{table.source}: lines {', '.join(map(str, lines))} lack spawners or recruits, and are left out")
    return broods.dropna().sort_values(list(broods), ignore_index=True)


def fall_run_exploitation() -> pd.Series:
    """Sacramento fall Chinook's yearly exploitation rate, at sea and in the river, from the public data."""
    table = read_table(data_path(datasets.SACRAMENTO_INDEX), {"Year": (), "ExploitR": ()})
    return pd.Series(table.numbers("ExploitR") / 100, table.years("Year"))
