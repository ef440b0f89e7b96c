"""How well the hindcast does where tags can judge it."""

from typing import Any

import pandas as pd

from srwc_lib.engine.experiments import define
from srwc_lib.engine.runner import run
from srwc_lib.hindcast.fishery import EARLY_MONTHS, PAPER_CALIBRATION
from srwc_lib.hindcast.parameters import model_year

Tables = dict[str, pd.DataFrame]
KIND = ["month", "area", "sector"]


def without_year(tables: Tables, year: int, calibration_years: tuple[int, int] | None = None) -> Tables:
    """The tables for one year's hindcast, without its own contact rates. A stratum that has no others gets 0."""
    effort, rates = tables["effort"], tables["contact_rates"]
    own = model_year(rates) == year
    only_source = own.groupby([rates[name] for name in KIND]).transform("all")
    rates = rates.assign(contact_rate_per_effort=rates["contact_rate_per_effort"].mask(only_source, 0))

    needed = model_year(effort) == year
    fished_early = effort["month"].isin(EARLY_MONTHS) & (effort["effort"] > 0)
    if (needed & fished_early).any():  # the February-March rate must then be solved for, over its own years
        needed |= model_year(effort).between(*(calibration_years or PAPER_CALIBRATION))
    return tables | {"effort": effort[needed], "contact_rates": rates[~own | only_source]}


def leave_each_year_out(tables: Tables, from_tags: pd.Series, trials: int | None, **settings: Any) -> pd.DataFrame:
    """For each fished year of `from_tags`: the hindcast's `median`, its 68% interval, and the rate from `tags`.

    `settings` are further keywords for `define`, such as `parameters` and `seed`.
    """
    fished = tables["effort"].groupby("year")["effort"].sum()
    years = [year for year in from_tags.dropna().index if fished.get(year, 0) > 0]
    calibration_years = settings.get("parameters", {}).get("calibration_years")
    grid = {"inputs": {year: without_year(tables, year, calibration_years) for year in years}}
    summary = run(define("hindcast", trials=trials, grid=grid, **settings)).summary
    own = summary[(summary["sector"] == "total") & (summary["inputs"] == summary["year"].astype(str))]
    names = {"impact_rate_median": "median", "impact_rate_p16": "low", "impact_rate_p84": "high"}
    table = own.pivot(index="year", columns="metric", values="value")[list(names)].rename(columns=names)
    return table.assign(tags=from_tags).rename_axis(columns=None).reset_index()
