"""From the stocks' own rates to a proxy for a stock that has none."""

from collections.abc import Iterable

import pandas as pd

from srwc_lib.reference_points import ricker
from srwc_lib.reference_points.parameters import Group, Parameters


def stock_table(p: Parameters) -> pd.DataFrame:
    return ricker.ratios(ricker.reference_points(pd.DataFrame([dict(stock) for stock in p.stocks])))


def group_rates(rates: pd.Series, groups: Iterable[Group]) -> dict[str, pd.Series]:
    """The estimates that count in each group, given each stock's F_MSY."""
    found: dict[str, pd.Series] = {}
    for group in groups:
        own_rates = {name: rates[name] for name in group.stocks}
        means = {f"Mean of {name}": found[name].mean() for name in group.means_of}
        found[group.name] = pd.Series(own_rates | means)
    return found


def preferred_rates(rates: pd.Series, groups: Iterable[Group]) -> pd.Series:
    """The estimates whose mean is the proxy: those of the first group, or every stock's if there are no groups."""
    by_group = list(group_rates(rates, groups).values())
    return by_group[0] if by_group else rates


def proxies(p: Parameters) -> pd.DataFrame:
    """Each group's proxy, by mean and by median."""
    groups = group_rates(stock_table(p).set_index("stock")["f_msy"], p.groups)
    rows = [(name, len(rates), rates.mean(), rates.median()) for name, rates in groups.items()]
    return pd.DataFrame(rows, columns=["group", "estimates", "mean", "median"])
