"""Daily mean water temperatures, from the forms in which gauges and loggers give them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify
from srwc_lib.reading.columns import Column, key, words
from srwc_lib.reading.table import Table, listed
from srwc_lib.reading.values import BLANKS, bare, loose_numbers, marked
from srwc_lib.winter_chinook.readers import clocks

WARMEST = 35  # °C, above which a reading cannot be river water
FAR_FROM_FREEZING = 4  # °C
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
            "date(and)?time.*|timestamp.*",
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
    "time": Column(("time(ofday|gmt.*|utc|p[sd]t)?|hour", "date(and)?time.*"), ("time",)),
    "year": Column.of("year"),
    "month": Column.of("month"),
}
OPTIONAL = ("time", "year", "month")
MEASURES = (
    "sensortype",
    "parameter(name)?|variable|characteristicname",
    "datatype",
    "parameter(id|cd|code)|parmcd|sensor(number|num)",
)
UNITS = {"c": "C", "celsius": "C", "f": "F", "fahrenheit": "F"}
USGS_STATISTICS = {1: "maximum", 2: "minimum", 3: "mean", 6: "sum", 8: "median", 11: "instantaneous"}
OTHER_STATISTIC = re.compile(r"(?i)\b(air|max|min|median|range|sum\b|sd\b|std|7dadm|statistic \d)")
_A_MEAN = re.compile(r"mean|avg|average|^ave$", re.I)
_A_READING = re.compile(rf"{_A_MEAN.pattern}|^inst|raw|observed|value|^$", re.I)  # or an empty cell


def columns_to_read(date_column: str | None, temperature_column: str | None) -> dict[str, Column]:
    """`COLUMNS`, with the headings that the user named."""
    named = {"date": date_column, "temperature": temperature_column}
    columns = {name: column.named(named.get(name)) for name, column in COLUMNS.items()}
    if date_column and re.match("date(and)?time", key(date_column)):  # which has its own times
        columns["time"] = columns["date"]
    return columns


def means_of_water(table: Table, or_medians: bool = False) -> Table:
    """Without the rows that a column marks as of the air, or as a day's extreme or median.

    With `or_medians`, a table that has medians but no means gives its medians.
    """
    for heading, _ in table.other("stat(istic)?(id|cd|code|name)?|medium|datatype|measure(ment)?"):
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
    for heading, series in table.other("timeseriesid"):
        if len(set(zip(*moments, series, strict=True))) > len(set(zip(*moments, strict=True))):
            raise InputError(
                f"this site has the series {listed(dict.fromkeys(series))} for the same times; "
                f"choose one with --station-column {heading} --station SERIES"
            )


def water_only(table: Table) -> Table:
    """In a long table of several measures, the rows of water temperature."""
    own_heading = words(table.headings["temperature"])
    measures = [column for pattern in MEASURES for column in table.other(pattern)]
    if "temp" in own_heading:  # which says what the values are, unless the rows themselves say otherwise
        measures = [(heading, texts) for heading, texts in measures if marked(texts, re.compile("(?i)temp|air")).any()]
    if not measures:
        if re.search(r"\bair temp", words(table.title)) and "water" not in f"{words(table.title)} {own_heading}":
            raise InputError("its title speaks of air temperature; expected water")
        return table
    heading, texts = measures[0]
    kinds = sorted({" ".join(text.split()) for text in set(texts)})
    water = [kind for kind in kinds if re.fullmatch(f"{_MEAN}{_WATER}{_MEAN}{_UNIT}|water|25|146|0*1[01]", key(kind))]
    if not water and key(heading) != "sensortype":  # to CDEC, a plain TEMP is the air's
        water = [kind for kind in kinds if re.fullmatch(_TEMP + _UNIT, key(kind))]
    water = [kind for kind in water if not re.search(_NOT_A_MEAN, words(kind))]
    if len(water) != 1:
        raise InputError(f"'{heading}' holds {', '.join(kinds[:12])}; expected one water temperature")
    if len(kinds) > 1:
        notify(f"{table.source}: using the rows of {water[0]}")
    return table.only(np.array([" ".join(text.split()) == water[0] for text in texts]))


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
    empty = np.array([text.lower() in BLANKS for text in table.columns["temperature"]])
    dates = [f"{date[:4]}-02-29" if leap else date for date, leap in zip(dates, leap_day, strict=True)]
    return replace(table, columns=table.columns | {"date": dates}).only(~(leap_day & empty))


def daily_celsius(table: Table, dates: Array, minutes: Array, unit: str | None) -> pd.Series:
    """One station's mean for each day. An incomplete day is NaN. `minutes` are the local times of day."""
    table = table.without(AGENCY_CODES, ["temperature"])
    numbers = table.numbers("temperature", blanks=True, unit="°? ?[CF]")
    if np.isnan(numbers).all():
        raise InputError("the temperature column is empty, or the file marks every reading as not for use")
    fahrenheit = _in_fahrenheit(table, numbers, unit)
    readings = pd.DataFrame({"day": dates, "minute": minutes})
    readings["celsius"] = np.where(fahrenheit, (numbers - 32) / 1.8, numbers)

    is_a_gap = _false_zeros(readings, (numbers == 0) & fahrenheit) & ~table.vouched_for
    is_impossible = ~is_a_gap & ((readings["celsius"] < -1) | (readings["celsius"] > WARMEST)).to_numpy()
    river_water = f"river water in °{'F' if fahrenheit.any() else 'C'}"
    if is_impossible.sum() > _MOST_IMPOSSIBLE * np.isfinite(numbers).sum():
        table.refuse(is_impossible, "temperature", f"{river_water}, or an empty cell")
    is_outside = _beyond_the_extremes(table, numbers) & ~is_a_gap & ~is_impossible
    left_out = {
        "as zeros in a warm river": is_a_gap,
        f"as impossible for {river_water}": is_impossible,
        "as outside the day's own minimum and maximum": is_outside,
    }
    for reason, rows in left_out.items():
        if rows.any():
            lines = listed(np.array(table.lines)[rows])
            notify(f"{table.source}: left out, {reason}: {rows.sum():,} readings (line {lines})")
            readings.loc[rows, "celsius"] = np.nan

    is_an_event = (readings["celsius"].isna() & readings["day"].duplicated(keep=False)).to_numpy()  # as a logger notes
    readings = _without_repeats(table.only(~is_an_event), readings[~is_an_event])
    if not readings["celsius"].count():
        raise InputError("no reading of the temperature can be used")
    years = readings.sort_values(["day", "minute"]).groupby(readings["day"].dt.year)
    return pd.concat([_daily_means(year, table.source) for _, year in years])


def _false_zeros(readings: pd.DataFrame, zero_fahrenheit: Array) -> Array:
    """A logger writes 0 for a gap. A river that truly freezes is cold in the readings before and after."""
    celsius = readings.sort_values(["day", "minute"])["celsius"]
    others = celsius.where(celsius != 0)
    is_cold = pd.concat([others.ffill(), others.bfill()], axis=1).max(axis=1) <= FAR_FROM_FREEZING
    return ((celsius == 0) & ~is_cold).sort_index().to_numpy() | zero_fahrenheit


def _beyond_the_extremes(table: Table, numbers: Array) -> Array:
    """Half a degree is allowed for rounding. If most days are beyond them, they are the air's, or in another unit."""
    extremes = {key(heading)[:3]: loose_numbers(texts) for heading, texts in table.other(_EXTREME)}
    outside = (numbers < extremes.get("min", np.nan) - 0.5) | (numbers > extremes.get("max", np.nan) + 0.5)
    return outside & (len(extremes) == 2 and outside.mean() < 0.5) & ~table.vouched_for


def _in_fahrenheit(table: Table, numbers: Array, unit: str | None) -> Array:
    """By the user's word, else each row's unit, else the heading, else the size of the values."""
    heading = bare(table.headings["temperature"].upper())
    letter = re.search(r"(?:[ _(°.]|DEG)([CF])\)?$|(?:°|\.\.)([CF])\b", heading)
    usgs = re.search(r"_0001([01])(_\d{5})?$", heading)
    stated = (letter[1] or letter[2]) if letter else "CF"[int(usgs[1])] if usgs else None
    usual = np.median(numbers[np.nan_to_num(numbers) != 0]) if np.nansum(numbers) else 0
    likely = unit or stated or ("F" if usual > WARMEST else "C")
    for _, texts in table.other("units?|unitofmeasure|uom") if not unit else ():
        letters = {text: UNITS.get(re.sub("^deg(rees)?", "", key(text))) for text in set(texts)}
        if any(letters.values()):  # or else it is another column's unit
            return np.array([(letters[text] or likely) == "F" for text in texts])
    return np.full(len(numbers), likely == "F")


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
