"""The local day and time of each reading. A day's mean must run from the river's own midnight."""

import re
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify
from srwc_lib.reading.columns import key
from srwc_lib.reading.dates import HALF_OF_DAY
from srwc_lib.reading.dates import minutes as time_of_day
from srwc_lib.reading.table import Table

PACIFIC = "America/Los_Angeles"
ANOTHER_ZONE = "For another zone, give --time-zone (time_zone: in a parameter file)"
HOURS_FROM_UTC = {"UTC": 0, "GMT": 0, "Z": 0, "AKST": -9, "AKDT": -8, "PST": -8, "PDT": -7}
HOURS_FROM_UTC |= {"MST": -7, "MDT": -6, "CST": -6, "CDT": -5, "EST": -5, "EDT": -4}
ZONE = re.compile(rf"({'|'.join(HOURS_FROM_UTC)})?(?:([-+])([01]?\d):?([0-5]\d)?)?")
AFTER_THE_TIME = re.compile(rf"(?i)\d:\d\d(?::[\d.]+)?(?: ?{HALF_OF_DAY})? ?(?P<zone>.*)")
HOURS_AFTER = r"(?:[ ._+−–-]*\d[\d:._]*)?"  # R turns GMT-07:00 into GMT.07.00, which must not be taken for GMT
IN_A_HEADING = re.compile(rf"(?<![A-Z])(?:UTC|GMT|(?:AK|[PMCE])[SD]T)(?![A-Z]){HOURS_AFTER}")
IN_A_TITLE = re.compile(rf"TIME(?: ?ZONE|S|STAMPS)?\W+(?:ARE |IS |IN )*((?:UTC|GMT){HOURS_AFTER})")
PACIFIC_OFFSETS = (-8 * 60, -7 * 60)


def zone_named(name: str) -> tzinfo:
    """A zone such as America/Anchorage, or a fixed one such as PST or UTC-8."""
    offset = _offset(name)
    if not np.isnan(offset):
        return timezone(timedelta(minutes=offset))
    for known in available_timezones():
        if known.casefold() == name.casefold():
            return ZoneInfo(known)
    raise InputError(f"got '{name}'; expected a time zone such as {PACIFIC}, America/Anchorage, UTC or UTC-8")


def minutes_of_day(table: Table) -> Array:
    """Each row's time as it is written, in minutes after midnight. A row with no time has 0."""
    name = _clock_column(table)
    in_hours = key(table.headings[name]) == "hour"
    minutes = {
        text: 60 * int(text) if in_hours and re.fullmatch(r"\d\d?", text) else time_of_day(text) or 0
        for text in set(table.columns[name])
    }
    return np.array([minutes[text] for text in table.columns[name]])


def local_times(table: Table, dates: Array, zone: str | None) -> tuple[Array, Array]:
    """Each row's day and minute in `zone`. With no zone named, UTC becomes Pacific time and any other clock is kept."""
    minutes = minutes_of_day(table)
    if len(np.unique(dates)) == len(dates) or not minutes.any():  # daily values, though stamped 00:00 UTC
        return dates, minutes
    offsets = _offsets(table)
    if np.isnan(offsets).all() and table.other("monitoringlocationid"):
        notify(
            f"{table.source}: its times name no zone, but USGS gives continuous data in UTC, so they are read as UTC. "
            "If you have made them local, give --time-zone UTC to leave them as they are"
        )
        offsets = np.zeros(len(offsets))
    to_move = ~np.isnan(offsets) if zone else offsets == 0
    if not to_move.any():
        if zone:
            notify(f"{table.source}: its times name no zone, so they are taken to be in {zone} already")
        elif len(elsewhere := offsets[~np.isnan(offsets) & ~np.isin(offsets, PACIFIC_OFFSETS)]):
            own_zone = timezone(timedelta(minutes=float(elsewhere[0])))
            notify(f"{table.source}: days run from midnight on its own clock ({own_zone}). {ANOTHER_ZONE}")
        return dates, minutes
    utc = dates[to_move] + (minutes - offsets)[to_move].astype("timedelta64[m]")
    local = pd.DatetimeIndex(utc, tz="UTC").tz_convert(zone_named(zone or PACIFIC)).tz_localize(None)
    dates, minutes = dates.copy(), minutes.copy()
    dates[to_move], minutes[to_move] = local.normalize(), 60 * local.hour + local.minute
    if zone:
        notify(f"{table.source}: days run from midnight in {zone}")
    else:
        notify(f"{table.source}: its times are UTC; days run from midnight Pacific time ({PACIFIC}). {ANOTHER_ZONE}")
    return dates, minutes


def in_repeated_hour(dates: Array, minutes: Array) -> Array:
    """Which readings fall in the small hours of the autumn Sunday on which clocks go back."""
    days = pd.DatetimeIndex(dates)
    in_the_week = ((days.month == 10) & (days.day >= 25)) | ((days.month == 11) & (days.day <= 7))
    return in_the_week & (days.day_of_week == 6) & (minutes >= 60) & (minutes < 180)


def _clock_column(table: Table) -> str:
    """The date's own column if it holds times of day, since a second column could be in another zone."""
    own_times = {time_of_day(text) for text in table.columns["date"][:200]} - {None, 0}
    return "time" if "time" in table and len(own_times) < 2 else "date"


def _offsets(table: Table) -> Array:
    """Minutes ahead of UTC, or NaN: from the time itself, else a column of zones, the heading or the title."""
    name = _clock_column(table)
    endings = (AFTER_THE_TIME.search(text) for text in table.columns[name])
    offsets = np.array([_offset(ending["zone"] if ending else "") for ending in endings])
    for _, texts in table.other("tz(cd)?|timezone(code)?|utcoffset"):
        offsets = np.where(np.isnan(offsets), list(map(_offset, texts)), offsets)
    headings = re.sub("(?<=TIME)(?=UTC|GMT)", " ", f"{table.headings[name]} {table.headings['date']}".upper())
    stated = IN_A_HEADING.findall(headings) + IN_A_TITLE.findall(table.title.upper())
    return np.where(np.isnan(offsets), _offset(stated[0]), offsets) if stated else offsets


@lru_cache(maxsize=256)
def _offset(text: str) -> float:
    """The minutes ahead of UTC that Z, PDT, -07:00 or GMT-7 stands for. Anything else is NaN."""
    plain = re.sub("[−–]", "-", text.upper().replace(" ", "").replace("ETC/UTC", "UTC"))
    found = ZONE.fullmatch(re.sub(r"(?<=[A-Z])[._]*0[0._:]*$", "", plain))  # GMT.00.00 needs no sign
    if not found:
        return np.nan
    name, sign, hours, minutes = found.groups()
    if not sign:
        return 60 * HOURS_FROM_UTC[name] if name else np.nan
    return (60 * int(hours) + int(minutes or 0)) * (-1 if sign == "-" else 1)
