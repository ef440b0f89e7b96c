"""Daily mean water temperatures, from the forms in which gauges and loggers give them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify
from srwc_lib.reading import Column, Table, cells
from srwc_lib.reading.counts import unread_numbers
from srwc_lib.reading.flags import marked, not_for_use, tell_of_doubts
from srwc_lib.reading.headings import key, words
from srwc_lib.reading.table import listed
from srwc_lib.winter_chinook.readers import clocks

WARMEST = 35  # °C, above which a reading cannot be river water
_MOST_IMPOSSIBLE = 0.05  # of the readings. A gauge has a few spikes, but more point to the wrong column or unit
LONGEST_GAP, SLOWEST_LOGGER, DAY = 6 * 60, 12 * 60, 24 * 60  # minutes
AGENCY_CODES = ("BRT", "ART", "m", "***", "Eqp", "Ice", "Ssn", "Dis", "Mnt", "Dry", "Rat")  # CDEC's and USGS's blanks

_MEAN, _UNIT, _TEMP = "(daily)?(mean|avg|average)?", "(deg(rees)?)?(c|f|celsius|fahrenheit)?", "temp(erature)?"
_WATER = f"((water|river|stream|h2o|w){_TEMP}|{_TEMP}(water|w)|tw|wt)"
_ELSEWHERE = r"water(?! year)|wtemp|(river|stream|h o) temp|prcp|precip|snow"  # signs that a plain "temp" is the air's
_EXTREME = f"(min|max)(imum)?({_WATER}|{_TEMP})?{_UNIT}"
_NOT_A_MEAN = r"\b(air|ambient|max(imum)?|min(imum)?|median|range|sd|s?dadm|mwmt|mwat)\b"
COLUMNS = {
    "date": Column(
        (
            "date",
            "datetime.*|timestamp.*",
            "(obs|sample|observation)date",
            "mmdd",
            "day|time",
            "(utc|local)?(date|time)+(utc|local)?",
        ),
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
        never=_NOT_A_MEAN,
    ),
    "time": Column(("time(ofday|gmt.*|utc|p[sd]t)?|hour", "datetime.*"), ("time",)),
    "year": Column.of("year"),
    "month": Column.of("month"),
    "unit": Column(("units?", "unitofmeasure|uom"), ("unit",)),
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
USGS_STATISTICS = {1: "maximum", 2: "minimum", 3: "mean", 6: "sum", 8: "median", 11: "instantaneous"}
OTHER_STATISTIC = re.compile(r"(?i)\b(air|max|min|median|range|sum\b|sd\b|std|7dadm|statistic \d)")
_A_MEAN = re.compile(r"mean|avg|average|^ave$", re.I)
_A_READING = re.compile(rf"{_A_MEAN.pattern}|^inst|raw|observed|value|^$", re.I)  # or an empty cell


def columns_to_read(date_column: str | None, temperature_column: str | None) -> dict[str, Column]:
    """`COLUMNS`, with the headings that the user named."""
    named = {"date": date_column, "temperature": temperature_column}
    columns = {name: column.named(named.get(name)) for name, column in COLUMNS.items()}
    if date_column and key(date_column).startswith("datetime"):  # which has its own times
        columns["time"] = columns["date"]
    return columns


def means_of_water(table: Table, or_medians: bool = False) -> Table:
    """Without the rows that a column marks as of the air, or as a day's extreme or median.

    With `or_medians`, a table that has medians but no means gives its medians.
    """
    for heading in [heading for heading, _ in table.others]:
        if not re.fullmatch("stat(istic)?(id|cd|code|name)?|medium|datatype|measure(ment)?", key(heading)):
            continue
        texts = dict(table.others)[heading]
        meanings = {text: _statistic(text, key(heading).startswith("stat")) for text in set(texts)}
        kinds = [meanings[text] for text in texts]
        wanted, medians = ~marked(kinds, OTHER_STATISTIC), marked(kinds, re.compile("(?i)median"))
        if key(heading).startswith("stat"):
            wanted &= marked(kinds, _A_READING)
            if (means := wanted & marked(kinds, _A_MEAN)).any() and (wanted & ~means).any():
                notify(f"{table.source}: using the daily means, and not the instantaneous readings")
                wanted = means
        if not wanted.any() and medians.any() and or_medians:
            notify(f"{table.source}: it has no daily means, so its medians are used")
            wanted = medians
        if not wanted.any():
            held = ", ".join(text if text == kind else f"{text} ({kind})" for text, kind in sorted(meanings.items()))
            remedy = f". To use the medians, give --column {table.headings['temperature']}" if medians.any() else ""
            if not marked(kinds, OTHER_STATISTIC).any():
                remedy = ". If that is what the rows hold, delete that column"
            raise InputError(f"'{heading}' holds {held}; expected mean temperatures of water{remedy}")
        table = table.only(wanted)
    return table


def _statistic(text: str, coded: bool) -> str:
    """A statistic's name. Excel and R drop the zeros from USGS's codes, so that 00003 becomes 3."""
    if not re.fullmatch(r"\d{1,5}(\.0)?" if coded else "0*[12]", text):
        return text
    return USGS_STATISTICS.get(int(float(text)), f"statistic {text}")


def check_one_sensor(table: Table) -> None:
    """A USGS site can have several sensors at once, at different depths or banks."""
    moments = table.columns["date"], table.columns.get("time", table.columns["date"])
    for heading, series in table.others:
        if key(heading) != "timeseriesid" or len(set(series)) == 1:
            continue
        if len(set(zip(*moments, series, strict=True))) > len(set(zip(*moments, strict=True))):
            raise InputError(
                f"this site has the series {listed(dict.fromkeys(series))} for the same times; "
                f"choose one with --station-column {heading} --station SERIES"
            )


def water_only(table: Table) -> Table:
    """In a long table of several measures, the rows of water temperature."""
    if "measure" not in table:
        if re.search(r"\bair temp", words(table.title)) and "water" not in words(
            table.title + " " + table.headings["temperature"]
        ):
            raise InputError("its title speaks of air temperature; expected water")
        return table
    tidy = {text: " ".join(text.split()) for text in set(table.columns["measure"])}
    measures = np.array([tidy[text] for text in table.columns["measure"]])
    kinds, cdec = sorted(set(tidy.values())), key(table.headings["measure"]) == "sensortype"
    water = [kind for kind in kinds if re.fullmatch(f"{_MEAN}{_WATER}{_MEAN}{_UNIT}|25|146|0*1[01]", key(kind))]
    if not water and not cdec:  # to CDEC, a plain TEMP is the air's
        water = [kind for kind in kinds if re.fullmatch(_TEMP + _UNIT, key(kind))]
    water = [kind for kind in water if not re.search(_NOT_A_MEAN, words(kind))]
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


def daily_celsius(table: Table, dates: Array, unit: str | None, minutes: Array | None = None) -> pd.Series:
    """One station's mean for each day. An incomplete day is NaN. `minutes` are the local times of day."""
    minutes = clocks.minutes_of_day(table) if minutes is None else minutes
    table = _without_flagged(table.without(AGENCY_CODES, ["temperature"]), dates)
    values = table.numbers("temperature", blanks=True, unit="°? ?[CF]")
    if np.isnan(values).all():
        raise InputError("the temperature column is empty")
    fahrenheit = _in_fahrenheit(table, values, unit)
    values = _without_impossible(table, values, fahrenheit)
    if (events := np.isnan(values) & pd.Series(dates).duplicated(keep=False).to_numpy()).any():  # as a logger notes
        table, dates, minutes, values = table.only(~events), dates[~events], minutes[~events], values[~events]
        fahrenheit = fahrenheit[~events]
    celsius = _celsius(values, fahrenheit)
    if len(zeros := np.flatnonzero(celsius == 0)):
        notify(
            f"{table.source}: {len(zeros)} readings are exactly 0 °C, from line {table.lines[zeros[0]]} on, and are "
            f"used. If they mark gaps, give --missing={values[zeros[0]]:g} (missing: in a parameter file)"
        )
    tell_of_doubts(table, ~np.isnan(values), dates)
    _tell_of_contradictions(table, dates, values)
    readings = _without_repeats(table, pd.DataFrame({"day": dates, "minute": minutes, "celsius": celsius}))
    years = readings.sort_values(["day", "minute"]).groupby(readings["day"].dt.year)
    return pd.concat([_daily_means(year, table.source) for _, year in years])


def _celsius(values: Array, fahrenheit: Array) -> Array:
    return np.where(fahrenheit, (values - 32) / 1.8, values)


def _without_impossible(table: Table, values: Array, fahrenheit: Array) -> Array:
    """With the few readings emptied that cannot be of river water. If there are many, the table is refused."""
    celsius = _celsius(values, fahrenheit)
    impossible = (celsius < -1) | (celsius > WARMEST)
    expected = f"river water in °{'F' if fahrenheit.any() else 'C'}"
    if impossible.sum() > _MOST_IMPOSSIBLE * np.isfinite(values).sum():
        expected += ", or an empty cell"
        table.refuse((values == 0) & fahrenheit, "temperature", f"{expected}. If 0 marks a gap, give --missing=0")
        table.refuse(impossible, "temperature", expected)
    if impossible.any():
        notify(
            f"{table.source}: left out, as impossible for {expected}: {impossible.sum():,} readings, such as "
            f"{values[impossible][0]:g} (line {listed(np.array(table.lines)[impossible])})"
        )
    return np.where(impossible, np.nan, values)


def _without_flagged(table: Table, dates: Array) -> Table:
    """With the temperatures emptied that the table marks as not for use."""
    flagged, headings = not_for_use(table)
    if flagged.all():
        raise InputError(f"{headings} rules out every reading. To use them all the same, delete that column")
    if not flagged.any():
        return table
    notify(f"{table.source}: left out, as {headings} rules them out: readings of {listed(np.unique(dates[flagged]))}")
    emptied = ["" if out else text for text, out in zip(table.columns["temperature"], flagged, strict=True)]
    return replace(table, columns=table.columns | {"temperature": emptied})


def _tell_of_contradictions(table: Table, dates: Array, values: Array) -> None:
    """A day's mean must lie between its minimum and its maximum. Half a degree is allowed for rounding."""
    extremes = {key(heading)[:3]: texts for heading, texts in table.others if re.fullmatch(_EXTREME, key(heading))}
    if len(extremes) < 2:
        return
    outside = (values < unread_numbers(extremes["min"]) - 0.5) | (values > unread_numbers(extremes["max"]) + 0.5)
    if outside.any() and outside.mean() < 0.5:  # or else they are the air's, or in another unit
        notify(
            f"{table.source}: on {listed(dates[outside])}, the temperature is outside the day's minimum and maximum. "
            "It is used as it stands"
        )


def _without_repeats(table: Table, readings: pd.DataFrame) -> pd.DataFrame:
    """Downloads that overlap repeat a reading, which counts once. Two values for one time are refused."""
    clocks_go_back = clocks.in_repeated_hour(readings["day"].to_numpy(), readings["minute"].to_numpy())
    copies = readings.duplicated().to_numpy() & ~clocks_go_back
    once = ~copies & ~clocks_go_back
    moments = pd.DatetimeIndex(readings["day"] + pd.to_timedelta(readings["minute"], "min"))[once]
    same_time = readings[once].duplicated(["day", "minute"], keep=False).to_numpy()
    if same_time.any():
        clashing = table.only(once).only(same_time)
        clashing.refuse_repeats(moments[same_time].strftime("%Y-%m-%d %H:%M").str.removesuffix(" 00:00").tolist())
    if copies.any():
        lines = listed(np.array(table.lines)[copies])
        notify(f"{table.source}: left out, as copies of earlier readings: line {lines}")
    return readings[~copies]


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
