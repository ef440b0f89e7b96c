"""Users' tables of stocks, and of spawners and recruits."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError, check_known, located, notify
from srwc_lib.files import datasets
from srwc_lib.reading.columns import Column, key
from srwc_lib.reading.groups import groups, one_group, same
from srwc_lib.reading.reader import account_for, public_by_year, read_table
from srwc_lib.reading.table import KEEP_IT, Table, listed
from srwc_lib.reference_points.broods import lacking_an_age, refuse_suspected

FEWEST_AT_PEAK = 100  # spawners; a curve that peaks sooner is probably not in fish
FEWEST_PER_SPAWNER, MOST_PER_SPAWNER = 0.1, 100  # beyond these, the two columns are probably in different units
STOCKS = {
    "stock": Column.of("stock", "stock name", "name", "population", "river", option="--stock-column"),
    "alpha": Column.of("alpha", "α", "a", option="--alpha-column"),
    "beta": Column.of("beta", "β", "b", option="--beta-column"),
}
BROOD_YEAR = "brood(year|yr)?|by"
RETURNS = "(total|adult)?returns?"
BROODS = {
    "year": Column(
        (BROOD_YEAR, "year|yr", "(return|run|calendar|analysis)(year|yr)"), ("brood year", "year"), "--year-column"
    ),
    "spawners": Column(
        ("spawners", "(total|net)?(spawning|spawner)?esc(apement)?|totalspawners|spawn(er)?|parents?|s", "ssb|stock"),
        ("spawners", "escapement", "S"),
        "--spawners-column",
    ),
    "recruits": Column(
        (
            "recruits",
            "(total|adult)?(recruits?|recruitment)|r|brood(year)?returns?",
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
    columns = {name: column.named(named[name]) for name, column in STOCKS.items()}
    table = read_table(path, columns, sheet=sheet, keep=stock)
    with located(path):
        table = table.whole_rows(missing)
        if stock:
            check_known("stock", [same(stock)], dict.fromkeys(map(same, table.columns["stock"])))
            table = table.only(np.array([same(name) == same(stock) for name in table.columns["stock"]]))
        names = table.text("stock")
        table.refuse_repeats([name.casefold() for name in names], names)
        alpha, beta = (table.numbers(name, labels=names) for name in ("alpha", "beta"))
        expected = "recruits per spawner, not their logarithm, from 0 to 1,000,000"
        table.refuse((alpha < 0) | (alpha > 1e6), "alpha", expected, names)
        table.refuse(beta < 1e-100, "beta", "a number above 0", names)
        table.refuse_nines("alpha", alpha, names)
        table.refuse_nines("beta", beta, names)
        account_for(table)
    stocks = pd.DataFrame({"stock": names, "alpha": alpha, "beta": beta})
    notice_scales(stocks, path)
    return stocks


def notice_scales(stocks: pd.DataFrame, source: object) -> None:
    """Values that suit a logarithm, or thousands of fish, better than the scale on which they are read."""
    if stocks["beta"].max() > 1 / FEWEST_AT_PEAK:
        row = stocks.loc[stocks["beta"].idxmax()]
        notify(
            f"{source}: a beta of {row.beta:g} ({row.stock}) can hardly be per fish, since recruits would peak at "
            f"{1 / row.beta:.3g} spawners. If it is per thousand fish, divide it by 1,000; if it is the number "
            "of spawners at the peak, give 1 divided by it"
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
    """The broods of each stock in a file, or of the one named. Incomplete and flagged broods are left out."""
    named = {"year": year_column, "spawners": spawners_column, "recruits": recruits_column}
    columns = {name: column.named(named[name]) for name, column in BROODS.items()}
    table = read_table(path, columns, ["year"], sheet=sheet, missing=missing, keep=stock)
    with located(path):
        if not recruits_column:
            _check_by_brood(table)
        found = groups(table, table.columns.get("year"), stock_column, stock)
        if stock:
            found = {stock: one_group(found)}
        return {name: _broods(part, name if len(found) > 1 else "") for name, part in found.items()}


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
    with_catch = key(recruits) == "r" and table.other(".*(catch|harvest).*")
    if key(year) not in ("", "year", "yr") or (year and with_catch):
        notify(f"{table.source}: rows are by '{year}', but '{recruits}' must be the offspring of that row's spawners")


def _broods(table: Table, stock: str) -> pd.DataFrame:
    """One stock's usable broods, in order. `stock` is for the notices."""
    table = replace(table, source=f"{table.source}: {stock}") if stock else table
    broods = pd.DataFrame({name: table.numbers(name, counts=True, blanks=True) for name in ("spawners", "recruits")})
    empty = broods.isna().any(axis=1).to_numpy()
    unfinished = lacking_an_age(table, broods["recruits"].to_numpy()) & ~empty
    used = ~empty & ~unfinished
    for name, fish in broods.items():
        expected = "a number above 0, since the fit takes its logarithm. If it was not counted, leave the cell empty"
        table.refuse((fish < 0) | ((fish == 0) & ~unfinished), str(name), expected)
        table.refuse_nines(str(name), fish.to_numpy())
        is_too_small = used & (fish % 1 > 0) & (fish < fish.median() / 100) & ~table.vouched_for
        table.refuse(is_too_small, str(name), f"fish, as in the other rows. If it is that, {KEEP_IT}")
    _check_same_unit(table, broods[used])
    if "year" in table:
        broods.insert(0, "year", table.years("year"))
        table.refuse_repeats(broods["year"])
    refuse_suspected(table.only(used), broods[used].reset_index(drop=True))
    account_for(table)
    for reason, rows in {"they lack spawners or recruits": empty, "not all their ages are counted": unfinished}.items():
        if rows.any():
            notify(f"{table.source}: left out, as {reason}: {listed(table.labels[rows], most=40)}")
    return broods[used].sort_values(list(broods), ignore_index=True)


def _check_same_unit(table: Table, broods: pd.DataFrame) -> None:
    """Spawners and recruits must both be in fish, or at least in the same unit."""
    per_spawner = (broods["recruits"] / broods["spawners"]).median()
    if per_spawner < FEWEST_PER_SPAWNER or per_spawner > MOST_PER_SPAWNER:
        raise InputError(
            f"a usual brood has {per_spawner:.3g} recruits per spawner. Both columns must count adult "
            "fish; is one of them a ratio, a share, thousands or millions?"
        )
    if broods["spawners"].max() < FEWEST_AT_PEAK and (broods % 1).any(axis=None):
        notify(
            f"{table.source}: the counts are small and not whole; results are in their unit, and logarithms will not do"
        )


def fall_run_exploitation() -> pd.Series:
    """Sacramento fall Chinook's yearly exploitation rate, at sea and in the river, from the public data."""
    return public_by_year(datasets.SACRAMENTO_INDEX, "Year", "ExploitR")["ExploitR"].rename(None) / 100
