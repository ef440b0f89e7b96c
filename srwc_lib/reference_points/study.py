"""Reference points as the runner sees them. Nothing is random, so there is one block and no error."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.engine.studies import Base, Case, Study, Tables
from srwc_lib.reference_points import proxies
from srwc_lib.reference_points.files import read_stocks
from srwc_lib.reference_points.memo import SRWG_2024


def resolve(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """`stocks` may name a file."""
    if isinstance(values.get("stocks"), str):
        return values | {"stocks": read_stocks(folder / values["stocks"]).to_dict("records")}
    return values


def summarise(case: Case, blocks: Iterable[None]) -> Tables:
    stocks, groups = proxies.stock_table(case.parameters), proxies.proxies(case.parameters)
    named = groups.rename(columns={"group": "stock", "mean": "f_msy_mean", "median": "f_msy_median"})
    parts = [wide.melt("stock", var_name="metric") for wide in (stocks.drop(columns="note"), named) if len(wide)]
    return {"summary": pd.concat(parts, ignore_index=True).assign(mcse=0.0), "stocks": stocks, "proxies": groups}


STUDY = Study(
    bases={"srwg2024": Base(SRWG_2024)},
    block_size=10**9,
    simulate=lambda case, block: None,
    summarise=summarise,
    overview="srwc_lib.reference_points.overview",
    fingerprint=lambda: None,  # too quick to be worth saving
    resolve=resolve,
)
