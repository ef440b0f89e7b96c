"""Degree days from a file of water temperatures."""

import re
from datetime import date
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import field_validator

from srwc_lib.engine.schema import Codes, Frozen, Whole
from srwc_lib.errors import InputError, located, notify
from srwc_lib.reading.dates import dates as read_dates
from srwc_lib.reading.groups import groups, one_group
from srwc_lib.reading.reader import account_for, read_table
from srwc_lib.reading.table import Table, listed
from srwc_lib.reading.values import marked
from srwc_lib.winter_chinook.observations.gauges import degree_days
from srwc_lib.winter_chinook.readers import clocks, readings

_MOST_UNDATED = 0.05  # of the rows. More suggest merged cells, in which one date stands for several readings


class Gauge(Frozen):
    """A file of temperatures, and which part of it to use. `docs/data-files.md` describes each key."""

    file: Path
    station: str | None = None
    unit: Literal["F", "C"] | None = None
    start: str = "05-01"
    end: str = "10-31"
    years: tuple[Whole, Whole] | None = None
    gaps: Literal["refuse", "skip", "interpolate"] = "refuse"
    sheet: str | None = None
    column: str | None = None
    date_column: str | None = None
    station_column: str | None = None
    missing: Codes = ()
    date_order: Literal["mdy", "dmy", "ymd"] | None = None
    time_zone: str | None = None

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        if name:
            clocks.zone_named(name)
        return name

    @field_validator("start", "end")
    @classmethod
    def _month_and_day(cls, text: str) -> str:
        try:
            return f"{date(2001, *map(int, text.split('-'))):%m-%d}"
        except (ValueError, TypeError):
            raise InputError(f"got '{text}'; expected month-day, such as 05-01") from None


def degree_days_from_file(file: str | Path, **options: Any) -> pd.Series:
    """Degree days by year. The options are those of `degree_days:` in a parameter file."""
    found = seasons(file, **options)["degree_days"].dropna()
    if found.empty:
        raise InputError(f"{file}: no year has a whole season of temperatures")
    return found


def seasons(file: str | Path, **options: Any) -> pd.DataFrame:
    """Each year's `degree_days`, which are NaN for a year that is skipped, and its `missing_days`."""
    gauge = Gauge.parse({"file": file, **options})
    if gauge.start > gauge.end:
        raise InputError(f"start: got {gauge.start}; expected a day before end, {gauge.end}")
    daily = _daily(gauge)
    first, last = gauge.years or (daily.index.year.min(), daily.index.year.max())
    with located(gauge.file):
        rows = [(year, *_season(daily, year, gauge)) for year in range(max(first, 1800), min(last, 2200) + 1)]
    return pd.DataFrame(rows, columns=["year", "degree_days", "missing_days"]).set_index("year")


def _daily(gauge: Gauge) -> pd.Series:
    columns = readings.columns_to_read(gauge.date_column, gauge.column)
    table = read_table(gauge.file, columns, readings.OPTIONAL, sheet=gauge.sheet, keep=gauge.station)
    table = table.without(gauge.missing, ["temperature"])
    with located(gauge.file):
        table = readings.means_of_water(readings.water_only(_with_dates(table)), or_medians=bool(gauge.column))
        table = readings.with_whole_dates(table)
        times = table.columns.get("time", table.columns["date"])
        moments = list(zip(table.columns["date"], times, strict=True))
        table = one_group(groups(table, moments, gauge.station_column, gauge.station, "station"), "station")
        readings.check_one_sensor(table)
        dates = read_dates(table, "date", daily=True, order=gauge.date_order)
        dates, minutes = clocks.local_times(table, dates, gauge.time_zone)
        days = pd.DatetimeIndex(dates)
        month_day = np.asarray(100 * days.month + days.day)
        in_season = (month_day >= int(gauge.start.replace("-", ""))) & (month_day <= int(gauge.end.replace("-", "")))
        if not in_season.any():
            raise InputError(f"has no temperatures from {gauge.start} to {gauge.end}")
        table = table.only(in_season)
        daily = readings.daily_celsius(table, dates[in_season], minutes[in_season], gauge.unit)
        account_for(table, most=10)
    return daily


def _with_dates(table: Table) -> Table:
    """Without the odd row that has no digit in its date. The day that it was meant for counts as missing."""
    undated = ~marked(table.columns["date"], re.compile(r"\d"))
    lost = undated & marked(table.columns["temperature"], re.compile(r"\d"))
    if not undated.any() or undated.all() or lost.sum() > max(1, _MOST_UNDATED * len(lost)):
        return table  # any in the chosen station's rows are refused with the other bad dates
    notify(f"{table.source}: left out, for lack of a date: line {listed(np.array(table.lines)[undated])}")
    return table.only(~undated)


def _season(daily: pd.Series, year: int, gauge: Gauge) -> tuple[float, int]:
    season = daily.reindex(pd.date_range(f"{year}-{gauge.start}", f"{year}-{gauge.end}"))
    missing = season.index[season.isna()]
    if len(missing):
        gap = f"{year} lacks {len(missing)} of its {len(season)} days, the first being {missing[0]:%Y-%m-%d}"
        if gauge.gaps == "refuse":
            raise InputError(f"{gap}; choose other 'years', or set 'gaps' to skip or interpolate")
        if gauge.gaps == "interpolate":
            season = season.interpolate(limit_area="inside")
        notify(f"{gauge.file}: {gap}; {'the year is left out' if season.hasnans else 'they are interpolated'}")
    return np.nan if season.hasnans else degree_days(season.to_numpy()), len(missing)
