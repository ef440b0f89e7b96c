"""Daily mean water temperatures, from the forms in which gauges and loggers give them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify
from srwc_lib.files import cells
from srwc_lib.files.tables import Column, Table
from srwc_lib.files.tables.headings import key, words

WARMEST = 35  # °C, above which a reading cannot be river water
LONGEST_GAP, SLOWEST_LOGGER, DAY = 6 * 60, 12 * 60, 24 * 60  # minutes
AGENCY_CODES = ("BRT", "ART", "m", "***", "Eqp", "Ice", "Ssn", "Dis", "Mnt", "Dry", "Rat")  # CDEC's and USGS's blanks

_MEAN, _UNIT, _TEMP = "(daily)?(mean|avg|average)?", "(deg(rees)?)?(c|f|celsius|fahrenheit)?", "temp(erature)?"
_WATER = f"((water|river|stream|h2o|w){_TEMP}|{_TEMP}(water|w)|tw|wt)"
_ELSEWHERE = r"water(?! year)|wtemp|(river|stream|h o) temp|prcp|precip|snow"  # signs that a plain "temp" is the air's
COLUMNS = {
    "date": Column(
        ("date", "datetime.*|timestamp.*", "(obs|sample|observation)date", "mmdd", "day|time"),
        ("date",),
        "--date-column",
    ),
    "temperature": Column(
        (
            rf"{_MEAN}{_WATER}{_MEAN}{_UNIT}|x?\d*0001[01]00003",  # USGS: water in °C or °F, and its daily mean
            r"x?\d*0001[01](00000)?|wtempinst",
            (rf"(ch\d)?{_TEMP}{_UNIT}(lgrsn.*)?", _ELSEWHERE),
            (f"{_MEAN}{_TEMP}{_MEAN}{_UNIT}|t(mean|avg)", _ELSEWHERE),
            (f"parametervalue{_UNIT}", "temp"),
            (f"mean{_UNIT}", "temp"),
            ("value|result", "temp"),
        ),
        ("temperature", "water temperature", "mean", "value"),
        "--column",
        never=r"\b(air|ambient|max(imum)?|min(imum)?)\b",
    ),
    "time": Column(("time(ofday|gmt.*|utc|p[sd]t)?|hour", "datetime.*"), ("time",)),
    "year": Column.of("year"),
    "month": Column.of("month"),
    "unit": Column(("units?",), ("unit",)),
    "measure": Column(
        (
            "sensortype",
            "parameter(name)?|variable|characteristicname",
            "datatype",
            "parameter(id|cd|code)|parmcd|sensor(number|num)",
        ),
        ("parameter",),
    ),
}
OPTIONAL = ("time", "year", "month", "unit", "measure")


def means_of_water(table: Table) -> Table:
    """Without the rows that a column marks as of the air, or as a day's extreme."""
    unwanted = np.zeros(len(table.lines), bool)
    for heading, texts in table.others:
        if re.fullmatch("stat(istic)?(id|cd|code|name)?|medium|datatype|measure(ment)?", key(heading)):
            marks = {text: bool(re.search(r"(?i)\b(air|max|min)|^0*[12]$", text)) for text in set(texts)}
            if (unwanted := unwanted | [marks[text] for text in texts]).all():
                raise InputError(f"'{heading}' holds {', '.join(sorted(marks))}; expected mean temperatures of water")
    return table.only(~unwanted) if unwanted.any() else table


def water_only(table: Table) -> Table:
    """In a long table of several measures, the rows of water temperature."""
    if "measure" not in table:
        if re.search(r"\bair temp", words(table.title)) and "water" not in words(
            table.title + " " + table.headings["temperature"]
        ):
            raise InputError("its title speaks of air temperature; expected water")
        return table
    measures = np.array([" ".join(text.split()) for text in table.columns["measure"]])
    kinds, cdec = sorted(set(measures.tolist())), key(table.headings["measure"]) == "sensortype"
    water = [kind for kind in kinds if re.fullmatch(f"{_MEAN}{_WATER}{_MEAN}{_UNIT}|25|146|0*1[01]", key(kind))]
    if not water and not cdec:  # to CDEC, a plain TEMP is the air's
        water = [kind for kind in kinds if re.fullmatch(_TEMP + _UNIT, key(kind))]
    if len(water) != 1:
        raise InputError(f"'{table.headings['measure']}' holds {', '.join(kinds[:12])}; expected one water temperature")
    if len(kinds) > 1:
        notify(f"{table.source}: using the rows of {water[0]}")
    return table.only(measures == water[0]) if len(kinds) > 1 else table


def with_whole_dates(table: Table) -> Table:
    """SacPAS gives the year and the day apart. In a workbook Excel has made the day a date, of a year that is wrong."""
    if key(table.headings["date"]) == "day" and "year" in table and "month" in table:
        parts = zip(table.years("year"), table.months("month"), table.columns["date"], strict=True)
        return replace(
            table, columns=table.columns | {"date": [f"{y}-{m}-{d}" if d.isdigit() else d for y, m, d in parts]}
        )
    if key(table.headings["date"]) != "mmdd":
        return table
    if "year" not in table:
        raise InputError(f"'{table.headings['date']}' needs a 'year' column beside it")
    dates = [
        f"{y}-{re.sub(r'^[0-9]{4}-', '', day)}"
        for y, day in zip(table.years("year"), table.columns["date"], strict=True)
    ]
    leap_day = np.array([day in ("2-29", "02-29", "2029-02-01", "Feb-29") for day in table.columns["date"]])
    empty = np.array([text.lower() in cells.BLANKS for text in table.columns["temperature"]])
    dates = [f"{date[:4]}-02-29" if leap else date for date, leap in zip(dates, leap_day, strict=True)]
    return replace(table, columns=table.columns | {"date": dates}).only(~(leap_day & empty))


def daily_celsius(table: Table, dates: Array, unit: str | None) -> pd.Series:
    """One station's mean for each day. An incomplete day is NaN."""
    table = table.without(AGENCY_CODES, ["temperature"])
    values = table.numbers("temperature", blanks=True, unit="°? ?[CF]")
    if np.isnan(values).all():
        raise InputError("the temperature column is empty")
    if (events := np.isnan(values) & pd.Series(dates).duplicated(keep=False).to_numpy()).any():  # as a logger notes
        table, dates, values = table.only(~events), dates[~events], values[~events]
    fahrenheit = _in_fahrenheit(table, values, unit)
    celsius = np.where(fahrenheit, (values - 32) / 1.8, values)
    expected = f"river water in °{'F' if fahrenheit.any() else 'C'}, or an empty cell"
    table.refuse((values == 0) & fahrenheit, "temperature", f"{expected}. If 0 marks a gap, give --missing=0")
    table.refuse((celsius < -1) | (celsius > WARMEST), "temperature", expected)
    if len(zeros := np.flatnonzero(celsius == 0)):
        notify(
            f"{table.source}: {len(zeros)} readings are exactly 0 °C, from line {table.lines[zeros[0]]} on, and are "
            f"used. If they mark gaps, give --missing={values[zeros[0]]:g} (missing: in a parameter file)"
        )
    clock = [cells.minutes(text) for text in table.columns["time" if "time" in table else "date"]]
    if "time" in table and key(table.headings["time"]) == "hour":
        clock = [
            60 * int(t) if re.fullmatch(r"\d\d?", t) else m for t, m in zip(table.columns["time"], clock, strict=True)
        ]
    table.refuse_repeats(
        [f"{day} {m // 60:02}:{m % 60:02}" if m else str(day) for day, m in zip(dates, clock, strict=True)]
    )
    readings = pd.DataFrame({"day": dates, "minute": [m or 0 for m in clock], "celsius": celsius})
    years = readings.sort_values(["day", "minute"]).groupby(readings["day"].dt.year)
    return pd.concat([_daily_means(year, table.source) for _, year in years])


def _in_fahrenheit(table: Table, values: Array, unit: str | None) -> Array:
    """By the user's word, else each row's unit, else the heading, else the size of the values."""
    heading = cells.bare(table.headings["temperature"].upper())
    marked = re.search(r"(?:[ _(°.]|DEG)([CF])\)?$|(?:°|\.\.)([CF])\b", heading)
    usgs = re.search(r"_0001([01])(_\d{5})?$", heading)
    stated = (marked[1] or marked[2]) if marked else "CF"[int(usgs[1])] if usgs else None
    likely = stated or (
        "F" if np.median(values[np.nan_to_num(values) != 0] if np.nansum(values) else 0) > WARMEST else "C"
    )
    if unit or "unit" not in table:
        return np.full(len(values), (unit or likely) == "F")
    letters = {"": likely, "c": "C", "celsius": "C", "f": "F", "fahrenheit": "F"}
    return table.converted("unit", lambda text: letters.get(re.sub("^deg(rees)?", "", key(text))), "F or C") == "F"


def _daily_means(readings: pd.DataFrame, source: str) -> pd.Series:
    """One year's. A day of several readings counts if no stretch of over six hours lacks one, midnight joining its
    end to its start. A slower logger is allowed its own interval, up to twelve hours."""
    if not readings["day"].duplicated().any():
        return readings.set_index("day")["celsius"]
    allowed = np.clip(readings.groupby("day")["minute"].diff().median(), LONGEST_GAP, SLOWEST_LOGGER)
    days = readings.dropna().groupby("day")
    longest = days["minute"].agg(lambda times: np.diff(times, append=times.iloc[0] + DAY).max())
    if len(short := longest.index[longest > allowed]):
        notify(
            f"{source}: {len(short)} days, from {short[0]:%Y-%m-%d}, "
            f"lack readings for over {allowed / 60:g} hours, and count as missing"
        )
    return days["celsius"].mean().where(longest <= allowed)
