"""Reference points as the runner sees them. Nothing is random, so there is one block and no error."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import pandas as pd

from srwc_lib.engine.fingerprints import Model
from srwc_lib.engine.studies import Base, Case, Files, Study, Tables
from srwc_lib.errors import InputError
from srwc_lib.reference_points import fall_rule, parameters, proxies, ricker
from srwc_lib.reference_points.files import STOCKS, notice_scales, read_stocks
from srwc_lib.reference_points.memo import SRWG_2024
from srwc_lib.reference_points.parameters import Stock


def resolve(values: dict[str, Any], files: Files) -> dict[str, Any]:
    """`stocks` may name a file."""
    if isinstance(values.get("stocks"), str):
        return values | {
            "stocks": read_stocks(files.folder / values["stocks"], missing=files.missing).to_dict("records")
        }
    if isinstance(values.get("stocks"), list):
        with suppress(InputError):  # which is reported in its place
            notice_scales(
                pd.DataFrame([dict(Stock.parse(stock)) for stock in values["stocks"]], columns=list(STOCKS)), "stocks"
            )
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
    model=Model(parameters, proxies, ricker, fall_rule),
    resolve=resolve,
)
