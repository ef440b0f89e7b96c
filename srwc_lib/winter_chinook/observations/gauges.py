"""Degree days from a file of daily water temperatures."""

import re
import unicodedata
from datetime import date
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import field_validator

from srwc_lib.chance.arrays import Array
from srwc_lib.engine.schema import Frozen, Whole
from srwc_lib.errors import InputError, located, notify, unknown
from srwc_lib.files import cells
from srwc_lib.files.tables import Table, read_table

CRITICAL, WARMEST = 12, 35  # °C: above which eggs begin to die, and above which a reading cannot be river water
HEADINGS = ["temp", "water temperature", "water temp", "mean temperature", "mean temp", "parameter value", "mean"]
COLUMNS = {
    "date": ("datetime", "obs date", "day"),
    "temperature": (*(f"{h}{unit}" for h in ["temperature", *HEADINGS] for unit in ("", " f", " c")), "value"),
    "station": ("location id", "station id", "location", "site", "gauge"),
}


class Gauge(Frozen):
    """A file of daily means, and which part of it to use. `docs/data-files.md` describes each key."""

    file: Path
    station: str | None = None
    unit: Literal["F", "C"] | None = None
    start: str = "05-01"
    end: str = "10-31"
    years: tuple[Whole, Whole] | None = None
    gaps: Literal["refuse", "skip", "interpolate"] = "refuse"

    @field_validator("start", "end")
    @classmethod
    def _month_and_day(cls, text: str) -> str:
        try:
            return f"{date(2001, *map(int, text.split('-'))):%m-%d}"
        except (ValueError, TypeError):
            raise InputError(f"got '{text}'; expected month-day, such as 05-01") from None


def degree_days(celsius: Array) -> float:
    """The covariate X: each day's excess over 12 °C, summed."""
    return float(np.maximum(celsius - CRITICAL, 0).sum())


def degree_days_from_file(file: str | Path, **options: Any) -> pd.Series:
    """Degree days by year. The options are those of `degree_days:` in a parameter file."""
    gauge = Gauge.parse({"file": file, **options})
    if gauge.start > gauge.end:
        raise InputError(f"start: got {gauge.start}; expected a day before end, {gauge.end}")
    table = read_table(gauge.file, COLUMNS, optional=["station"])
    with located(gauge.file):
        daily = _daily_celsius(_one_station(table, gauge.station), gauge)
        first, last = gauge.years or (daily.index.year.min(), daily.index.year.max())
        totals = {year: _season(daily, year, gauge) for year in range(max(first, 1800), min(last, 2200) + 1)}
        found = pd.Series(totals, name="degree_days", dtype=float).rename_axis("year").dropna()
        if found.empty:
            raise InputError("no year has a whole season of temperatures")
        return found


def _one_station(table: Table, station: str | None) -> Table:
    if "station" not in table:
        if station:
            raise InputError(f"has no station column in which to find '{station}'")
        return table

    def key(name: str) -> str:
        return unicodedata.normalize("NFKC", name).casefold().rstrip(".")

    stations = np.array([key(name) for name in table.text("station")])
    if station is None and len(set(stations)) > 1:
        raise InputError(f"holds the stations {', '.join(sorted(set(stations)))}; choose one with 'station'")
    if station and key(station) not in stations:
        raise unknown("station", station, sorted(set(stations)))
    return table.only(stations == key(station)) if station else table


def _daily_celsius(table: Table, gauge: Gauge) -> pd.Series:
    dates = table.dates("date")
    days = pd.DatetimeIndex(dates).strftime("%m-%d")
    in_season = np.asarray((days >= gauge.start) & (days <= gauge.end))
    if not in_season.any():
        raise InputError(f"has no temperatures from {gauge.start} to {gauge.end}")
    table, dates = table.only(in_season), dates[in_season]
    table.refuse_repeats(dates.astype(str))
    values = table.numbers("temperature", blanks=True, unit="°? ?[CF]")
    if np.isnan(values).all():
        raise InputError("the temperature column is empty")
    marked = re.search(r"[ _(°]([CF])\)?$", cells.bare(table.headings["temperature"].upper()))
    unit = gauge.unit or (marked[1] if marked else "F" if np.nanmedian(values) > WARMEST else "C")
    celsius = (values - 32) / 1.8 if unit == "F" else values
    table.refuse((celsius < -1) | (celsius > WARMEST), "temperature", f"river water in °{unit}, or an empty cell")
    return pd.Series(celsius, pd.DatetimeIndex(dates))


def _season(daily: pd.Series, year: int, gauge: Gauge) -> float:
    season = daily.reindex(pd.date_range(f"{year}-{gauge.start}", f"{year}-{gauge.end}"))
    missing = season.index[season.isna()]
    if len(missing):
        gap = f"{year} lacks {len(missing)} of its {len(season)} days, the first being {missing[0]:%Y-%m-%d}"
        if gauge.gaps == "refuse":
            raise InputError(f"{gap}; choose other 'years', or set 'gaps' to skip or interpolate")
        if gauge.gaps == "interpolate":
            season = season.interpolate(limit_area="inside")
        notify(f"{gauge.file}: {gap}; {'the year is left out' if season.hasnans else 'they are interpolated'}")
    return np.nan if season.hasnans else degree_days(season.to_numpy())
