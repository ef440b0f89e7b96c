"""USGS's Water Data API, time zones and orders of dates. Every value is made up."""

import gzip
import zipfile
import zoneinfo
from pathlib import Path

import pandas as pd
import pytest

from srwc_lib import load
from srwc_lib.winter_chinook import degree_days_from_file

CASES = Path(__file__).parent / "field-cases"
DAILY, CONTINUOUS = ((CASES / f"usgs_api_{name}.csv").read_text() for name in ("daily", "utc"))
THREE_DAYS = ("--end", "07-03")


def without_header(text):
    return text.split("\n", 1)[1]


def logged(heading, row, hours_ahead=0, first="2021-07-01"):
    """Hourly readings for three local days, which have 1, 2 and 3 degree days. The days around them are far hotter."""
    times = pd.date_range(pd.Timestamp(first) - pd.Timedelta(days=1), periods=5 * 24, freq="h")
    celsius = [(25, 13, 14, 15, 25)[hour // 24] for hour in range(len(times))]
    written = times + pd.Timedelta(hours=hours_ahead)
    return "\n".join([heading, *(row.format(t=t, c=c) for t, c in zip(written, celsius, strict=True))])


def daily(form, days, heading="date"):
    return "\n".join([f"{heading},temp", *(f"{day:{form}},14" for day in days)])


@pytest.mark.parametrize(
    "source, options, expected",
    [
        (DAILY, [], 7.5),
        (DAILY.replace(",0000", ",").replace(",00010,", ",10,"), [], 7.5),  # as Excel saves it
        (DAILY.replace(",00010,", ",00060,").replace("degC", "ft^3/s") + without_header(DAILY), [], 7.5),
        (DAILY + without_header(CONTINUOUS), [], 7.5),
        (DAILY + DAILY, [], 7.5),
        (DAILY.replace(",Approved,,", ",Provisional,\"['ESTIMATED', 'REVISED']\",", 4), [], 7.5),
        (DAILY + without_header(CONTINUOUS).replace("00000001", "2").replace(",00011,", ",3,"), ["--station", "2"], 6),
        (
            DAILY + without_header(DAILY).replace("series", "deep"),
            ["--station-column=time_series_id", "--station=deep00003"],
            7.5,
        ),
        ("usgs_api_median.csv", ["--column", "value"], 6),
        (CONTINUOUS, [], 6),
        ("logger_row_id.csv", ["--station", "Shallow"], 8.905),
        (logged("time,value", "{t:%Y-%m-%dT%H:%M}Z,{c}", 7), [], 6),
        (logged("datetime,temp", "{t} UTC,{c}", 7), [], 6),
        (logged("datetime_utc,temp", "{t},{c}", 7), [], 6),
        (logged("UTC_Date_&_Time,temp", "{t},{c}", 7), [], 6),
        (logged("Date,Time (GMT),temp", "{t:%Y-%m-%d,%H:%M},{c}", 7), [], 6),
        (logged('"Date Time, GMT+00:00",temp', "{t:%m/%d/%y %I:%M:%S %p},{c}", 7), [], 6),
        (logged("All times are UTC\ndatetime,temp", "{t},{c}", 7), [], 6),
        (logged("dateTime,X_00010_00000,tz_cd", "{t},{c},UTC", 7), [], 6),
        (logged("datetime,temp", "{t}-07:00,{c}"), [], 6),
        (logged("datetime,temp", "{t}-04:00,{c}"), [], 6),
        (logged('"Date Time, GMT-08:00",temp', "{t},{c}"), [], 6),
        (logged("Date.Time..GMT.07.00,temp", "{t},{c}"), [], 6),
        (logged("date_time_gmt_08_00,temp", "{t},{c}"), [], 6),
        (logged("Date.Time..GMT.00.00,temp", "{t},{c}", 7), [], 6),
        (logged("datetime (UTC − 4),temp", "{t},{c}", 3), ["--time-zone", "PDT"], 6),
        (logged("datetime,temp", "{t}Z,{c}"), ["--time-zone", "UTC"], 6),
        (logged("datetime,temp", "{t}Z,{c}", 8), ["--time-zone", "america/anchorage"], 6),
        (logged("datetime,temp", "{t}Z,{c}", 8), ["--time-zone", "UTC-8"], 6),
        (logged("datetime,temp,tz_cd", "{t},{c},EDT", 3), ["--time-zone", "US/Pacific"], 6),
        (logged("datetime_utc,datetime_local,temp", "2020-01-01 00:00,{t},{c}"), ["--date-column=datetime_local"], 6),
        ("time,value\n" + "\n".join(f"2021-07-0{day}T00:00:00Z,{12 + day}" for day in range(1, 5)), [], 6),
        (logged("id,datetime,temp", "r{t:%d%H},{t},{c}"), [], 6),
        (logged("datetime,temp,shade", "{t},{c},partial"), [], 6),
        (logged("site,datetime,temp", "MAX,{t},{c}"), [], 6),
        (logged("statistic,datetime,temp", "Mean,{t},{c}\nMedian,{t},20"), [], 6),
        ("date,temp,QC\n2021-07-01,13,ok\n2021-07-02,30,bad\n2021-07-03,15,ok", [], 6),
    ],
    ids=lambda value: str(value)[:30],
)
def test_three_days(ask, source, options, expected):
    table, err = ask("degree-days", source, *THREE_DAYS, *options)
    assert table is not None, err
    assert table["degree_days"].tolist() == pytest.approx([expected])


@pytest.mark.parametrize(
    "source, options, words",
    [
        ("usgs_api_median.csv", ["--station-column", "none"], "00008 (median); expected mean"),
        ("logger_row_id.csv", [], "the stations Shallow, Deep;"),
        (DAILY + without_header(DAILY).replace("series", "deep"), [], "series00003, deep00003 for the same times"),
        (DAILY + without_header(DAILY).replace("15.5", "19.5"), [], "2021-07-02 repeats line 8"),
        (CONTINUOUS, ["--time-zone", "Pacific"], "expected a time zone such as"),
        ("date,Temp (median)\n2021-07-01,14", [], "--column"),
        ("date,parameter,value\n2021-07-01,Water temp (max),14", [], "expected one water temperature"),
        ("date,temp\n07/01/2021,14\n07/02/2021,14", [], "--date-order"),
        ("date,temp\n07/13/2021,14", ["--date-order", "dmy"], "in the order day/month/year"),
        ('{\n"type": "FeatureCollection"}', [], "f=csv"),
        (
            "id,datetime,temp\n"
            + "\n".join(f"{m % 5},2021-07-01 00:{m:02},14" for m in range(60)).replace("0,2", "5,2"),
            [],
            "--station",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(ask, source, options, words):
    table, err = ask("degree-days", source, *options)
    assert table is None and words in err


def test_an_ordinary_download_raises_no_doubt(ask):
    assert ask("degree-days", DAILY, *THREE_DAYS)[1].count("\n") == 1  # which columns were used


def test_the_zone_is_named(ask):
    assert "Pacific time (America/Los_Angeles). For another zone, give --time-zone" in ask("degree-days", CONTINUOUS)[1]
    assert "its own clock (UTC-04:00)" in ask("degree-days", logged("datetime,temp", "{t}-04:00,{c}"))[1]


def test_a_mean_above_its_maximum_is_a_gap(ask):
    rows = [f"2021-07-0{day},{24 if day == 2 else 14},13,15" for day in range(1, 6)]
    assert ask("degree-days", "\n".join(["date,mean,min,max", *rows]))[0].iloc[0].tolist() == [2021, 10, 1]


def test_zones_need_nothing_from_the_system():
    """Windows has no database of zones, so they must come from the tzdata package."""
    zoneinfo.reset_tzpath([])
    zoneinfo.ZoneInfo.clear_cache()
    try:
        assert degree_days_from_file(CASES / "usgs_api_utc.csv", start="07-01", end="07-03").to_dict() == {2021: 6}
    finally:
        zoneinfo.reset_tzpath()


def test_the_night_on_which_clocks_go_back(write):
    times = pd.date_range("2006-10-28", "2006-10-30 23:00", freq="h", tz="America/Los_Angeles").tz_convert("UTC")
    path = write(daily("%Y-%m-%d %H:%M+00:00", times), "t.csv")
    assert degree_days_from_file(path, start="10-28", end="10-30").to_dict() == {2006: 6}


def test_a_zipped_download_with_its_field_visits(ask, tmp_path):
    with zipfile.ZipFile(tmp_path / "usgs.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("field-measurements.csv", CONTINUOUS)
        archive.writestr("primary-time-series.csv", DAILY)
        archive.writestr("time-series-metadata.csv", "id,unit_of_measure\na,degC")
    assert ask("degree-days", tmp_path / "usgs.zip", *THREE_DAYS)[0]["degree_days"][0] == 7.5
    other = ask("degree-days", tmp_path / "usgs.zip", *THREE_DAYS, "--sheet", "field-measurements.csv")
    assert other[0]["degree_days"][0] == 6


@pytest.mark.parametrize(
    "files, words",
    [
        ({"data/a.csv": DAILY, "readme.txt": "About the data"}, "using the file 'data/a.csv'"),
        ({"a.csv": DAILY, "b.csv": DAILY}, "'a.csv' and 'b.csv' each hold such a table; choose one with --sheet"),
        ({"a.pdf": "%PDF"}, "no CSV file in it"),
        ({"a.csv": " " * 50_000_001}, "unpacks to more than the limit"),
    ],
)
def test_other_archives(ask, tmp_path, files, words):
    with zipfile.ZipFile(tmp_path / "t.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    assert words in ask("degree-days", tmp_path / "t.zip")[1]


def test_gzip(ask, write):
    packed = gzip.compress(DAILY.encode())
    assert ask("degree-days", write(packed, "t.csv.gz"), *THREE_DAYS)[0]["degree_days"][0] == 7.5
    assert "damaged" in ask("degree-days", write(packed[:-20], "t.csv.gz"))[1]


def test_a_logger_that_puts_the_year_first(ask):
    table, err = ask("degree-days", "logger_yy_mm_dd.csv", "--start", "06-20", "--end", "07-10")
    assert table.to_numpy().tolist() == [[2019, 51.8075, 0]] and "year/month/day" in err and "--date-order" in err


@pytest.mark.parametrize("form", ["%y/%m/%d", "%d/%m/%y", "%m/%d/%y", "%d.%m.%Y", "%y%m%d", "%d-%b-%y", "%y-%b-%d"])
@pytest.mark.parametrize("years, last", [([2012], 5), ([2010, 2011, 2012], 12), (range(2001, 2025), 20)])
def test_every_order_of_dates(write, form, years, last):
    days = [pd.Timestamp(year, 7, day) for year in years for day in range(1, last + 1)]
    found = degree_days_from_file(write(daily(form, days), "t.csv"), start="07-01", end="07-05")
    assert found.to_dict() == dict.fromkeys(years, 10)


@pytest.mark.parametrize("heading, options", [("date", {"date_order": "dmy"}), ("Date (dd/mm/yyyy)", {})])
def test_an_order_that_is_stated(write, heading, options):
    path = write(daily("%d/%m/%Y", pd.date_range("2021-07-01", periods=2), heading), "t.csv")
    assert degree_days_from_file(path, start="07-01", end="07-02", **options).to_dict() == {2021: 4}


def test_the_options_serve_in_a_parameter_file(write):
    write(logged("datetime,temp", "{t:%y/%m/%d %H:%M}Z,{c}", 8), "t.csv")
    source = "{file: t.csv, start: 07-01, end: 07-03, time_zone: America/Anchorage, date_order: ymd}"
    experiment = load(write(f"study: winter_chinook\nparameters: {{degree_days: {source}}}"))
    assert experiment.scenarios[0].parameters.degree_days == (6,)
