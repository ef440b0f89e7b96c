"""Headline results for any set of stocks."""

from srwc_lib.display import show
from srwc_lib.engine.results import Results

FORMATS = dict.fromkeys(["s_msy", "s_mp", "y_msy"], ",.0f") | dict.fromkeys(["f_msy", "mean", "median"], ".3f")


def overview(results: Results) -> None:
    stocks = results.table("stocks")[
        [*results.grid, "stock", "alpha", "beta", "s_msy", "s_mp", "y_msy", "f_msy", "note"]
    ]
    show.table(
        stocks, "Stocks", "Spawners and yield at the greatest sustained yield, and the rate that gives it.", FORMATS
    )
    if len(groups := results.table("proxies")):
        show.table(groups, "Proxies", "The mean and median of that rate in each group.", FORMATS)
