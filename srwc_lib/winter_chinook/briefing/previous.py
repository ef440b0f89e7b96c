"""The tables of an earlier briefing, from the folder that it wrote."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from srwc_lib.engine.studies import OUTLOOK_YEARS
from srwc_lib.errors import InputError, located
from srwc_lib.files.outputs import from_csv
from srwc_lib.files.text_files import decode, read_bytes
from srwc_lib.winter_chinook.briefing.settings import BASE_CASE, page_name
from srwc_lib.winter_chinook.model.rules import RULES
from srwc_lib.winter_chinook.observations import seasons
from srwc_lib.winter_chinook.readers.record import COLUMNS

TABLES = {
    "summary.csv": ["model", "rule", "metric", "value", "mcse"],
    "caps.csv": ["season", "rule", "cap"],
    "record.csv": ["year", *COLUMNS],
}
NEW_WITH_THE_WEIBULL = "mean_cap_change_within_25"  # a metric of every briefing since the base case took that shape
RUNS = ("escapement_p05", "escapement_p50", "escapement_p95")
MAX_BYTES = 50_000_000


class Previous(NamedTuple):
    """An earlier briefing. Its rules go by the page's names.

    Attributes
    ----------
    in_force : str
        The rule that was in force in it.
    years : range
        The years that it simulated.
    results : pandas.DataFrame
        Its metrics under that rule, with a row for each metric and a column for each model.
    caps, record : pandas.DataFrame
        In the forms of `Briefing.caps` and `Briefing.record`.
    runs : pandas.DataFrame
        By year, the 5th, 50th and 95th percentiles of the run in its base case. Without `seasons.csv` it is empty.
    survival : str
        The shape of survival in its base case: "weibull", or "lognormal" before srwc 0.6.0.
    """

    in_force: str
    years: range
    results: pd.DataFrame
    caps: pd.DataFrame
    record: pd.DataFrame
    runs: pd.DataFrame
    survival: str


def read_previous(folder: Path) -> Previous:
    summary, caps, record, *by_year = tables_used(folder).values()
    try:
        in_force, first_year = summary["rule"].iloc[0], seasons.first_simulated(record)
        results = summary.pivot(index="metric", columns="model", values="value")
        results.at["p_at_risk_within_25", BASE_CASE]  # the headline, without which there is nothing to compare
        by_season = caps.pivot(index="season", columns="rule", values="cap")[caps["rule"].unique()]
        runs = by_year[0].pivot(index="year", columns="metric", values="value") if by_year else pd.DataFrame()
    except (LookupError, ValueError):
        raise InputError(f"{folder}: its tables lack rows, or repeat some; give them unedited") from None
    years = range(first_year, first_year + OUTLOOK_YEARS)
    survival = "weibull" if NEW_WITH_THE_WEIBULL in results.index else "lognormal"
    return Previous(in_force, years, results, by_season, record, runs, survival)


def tables_used(folder: Path) -> dict[str, pd.DataFrame]:
    """Its TABLES and its projected runs, cut down to the rule that was in force, which comes first in its summary."""
    if not all((folder / name).is_file() for name in TABLES):
        raise InputError(f"{folder}: expected a folder that 'srwc briefing' wrote, with {', '.join(TABLES)}")
    tables = {name: _read(folder / name, columns) for name, columns in TABLES.items()}
    summary = tables["summary.csv"]
    in_force = summary["rule"].head(1).tolist()
    tables["summary.csv"] = summary[summary["rule"].isin(in_force)]
    if (folder / "seasons.csv").is_file():
        by_year = _read(folder / "seasons.csv", ["model", "rule", "year", "metric", "value"])
        is_used = (by_year["model"] == BASE_CASE) & by_year["rule"].isin(in_force) & by_year["metric"].isin(RUNS)
        tables["seasons.csv"] = by_year[is_used]
    return tables


def _read(path: Path, columns: list[str]) -> pd.DataFrame:
    with located(path):
        try:
            table = from_csv(decode(read_bytes(path, MAX_BYTES)))[columns]
        except (KeyError, ValueError):
            raise InputError(f"expected the columns {', '.join(columns)}, as 'srwc briefing' wrote them") from None
    if "rule" in table:
        table["rule"] = table["rule"].replace({name: page_name(rule) for name, rule in RULES.items()})
    return table
