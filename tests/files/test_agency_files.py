"""Files in the forms that agencies give them. Every value here and in `field-cases/` is made up."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from srwc_lib import InputError, load
from srwc_lib.winter_chinook import degree_days_from_file

CASES = Path(__file__).parent / "field-cases"


def days(heading, row):
    return heading + "\n" + "\n".join(row.format(d=day) for day in range(1, 6))


@pytest.mark.parametrize(
    "source, options, expected",
    [
        ("air_and_water.csv", [], 5),
        ("cdec_daily.csv", [], 8),
        (days("date,Temp,H2O_Temp", "07/0{d}/2021,28,14"), [], 10),
        (days("Year,Month,Day,Water Temp", "2021,7,{d},14"), [], 10),
        (days("date,statistic,value", "2021-07-0{d},Maximum,20\n2021-07-0{d},Mean,14"), [], 10),
        (days("datetime,temp", "2021-07-0{d} 06:00:00,14\n2021-07-0{d} 06:00:12,\n2021-07-0{d} 18:00:00,14"), [], 10),
        (days("date,temp,QAQC", "2021-07-0{d},14,A").replace("A\n", "P\n", 2), [], 10),
        ("zero_for_missing_c.csv", ["--missing=0"], 15),
        *(
            (name, [], 10)
            for name in ["usgs_daily.rdb", "sacpas_long.csv", "temp_other_name.csv", "subdaily.csv", "station_na.csv"]
        ),
        (days("Date,Air.Temp,Water.Temp.C", "2021-07-0{d},30,14"), [], 10),
        (days("Date,Temp (air),Temp (water)", "2021-07-0{d},30,14"), [], 10),
        (days("datetime,1_00010_00001,1_00010_00003,1_00010_00002", "2021-07-0{d},20,14,9"), [], 10),
        (days("date,parameter,value", "2021-07-0{d},airtemp,30\n2021-07-0{d},wtemp,14"), [], 10),
        (days("date,place,temp", "2021-07-0{d},Up,13\n2021-07-0{d},Down,14"), ["--station", "down"], 10),
        (days("when,probe", "2021-07-0{d},14"), ["--date-column", "when", "--column", "probe"], 10),
        (days("date,temp,units", "2021-07-0{d},33,DEG F"), [], 0),
        (
            days("Date Time,Temp", "07/0{d}/2021 06:00 AM,13\n07/0{d}/2021 06:00 PM,15") + "\n07/13/2021 06:00 AM,1",
            [],
            10,
        ),
    ],
)
def test_degree_days(ask, source, options, expected):
    assert ask("degree-days", source, *options)[0]["degree_days"].tolist() == pytest.approx([expected])


def test_an_hourly_day_that_lacks_its_night_is_missing(ask):
    rows = [
        f"ZZZ,H,25,TEMP W,2021070{day} {hour:02}00,2021070{day} {hour:02}00,{68 if 8 <= hour < 16 else 51.8}, ,DEG F"
        for day in range(1, 6)
        for hour in (range(8, 16) if day == 3 else range(24))
    ]
    table, err = ask("degree-days", "\n".join([(CASES / "cdec_daily.csv").read_text().splitlines()[0], *rows]))
    assert table.to_numpy().tolist() == [[2021, 10, 1]] and "count as missing" in err


@pytest.mark.parametrize(
    "source, options, year, size",
    [
        ("run_size_vs_spawning.csv", [], 2021, 2100),
        ("total_is_catch_plus_escapement.csv", ["--column", "natural escapement"], 2021, 2100),
        ("sacpas_grandtab.csv", [], 2021, 2100),
        (",Hatchery,Total\nYear,Escapement,Spawners\n2001,1,10\n2002,1,20\n2003,1,30", [], 2003, 60),
        ("Year,Annual,Data Type\n1991-1995,9,a\n2001,1,a\n2002,2,b\n2003,3,b", [], 2003, 6),
        ("river,year,escapement\nMill,2001,9\nDeer,2001,1\n,2002,2\n,2003,3", ["--stock", "Deer"], 2003, 6),
        ("brood_year_status.csv", [], 2019, 4800),
        ("sentinel_minus99.csv", ["--missing=-99"], 2021, 2100),
        ("two_stocks_disjoint_years.csv", ["--stock", "alder"], 2004, 1200),
        ("seasons_as_dates.xlsx", [], 2011, 3008 + 3009 + 3010),
        ("hidden_sheet.xlsx", ["--sheet", "old"], 2004, 333),
        ("year,escapement,method\n2001,1,dam\n2002,2,dam\n2003,3,carcass\n2004,4,carcass", [], 2004, 9),
        ("year,escapement,x\n2001,1,a\n2002,2,a\n2003,3,b\n2004,4,b", ["--stock-column", "none"], 2004, 9),
    ],
)
def test_status(ask, source, options, year, size):
    assert ask("status", source, *options)[0].set_index("year")["population_size"][year] == size


@pytest.mark.parametrize(
    "source, expected",
    [
        ("brood_year_status.csv", {"": 961.56}),
        ("recruits_R_vs_total.csv", {"": 961.56}),
        ("BY,S,R,Total Return\n2001,100,500,1\n2002,200,700,2\n2003,400,800,3\n2004,600,700,4", {"": 239.9}),
        ("two_stocks.csv", {"Alder": 239.9, "Birch": 13_205.9}),
        ("two_stocks_disjoint_years.csv", {"Alder": 239.9, "Birch": 13_205.9}),
    ],
)
def test_each_stock_is_fitted_alone(ask, source, expected):
    rows = ask("refpoints --fit", source)[0].query("quantity == 's_msy'")
    assert dict(zip(rows.get("stock", [""]), rows["estimate"], strict=True)) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    "command, source, words",
    [
        ("status", "two_stocks_disjoint_years.csv", ["Alder, Birch", "--stock"]),
        ("status", "year,escapement,whatever\n2001,1,A\n2002,2,A\n2003,3,B\n2004,4,B", ["A, B", "--stock"]),
        ("status", "year,escapement,pop_id\n2001,1,7\n2002,2,7\n2003,3,9\n2004,4,9", ["7, 9"]),
        ("status", "river,run,year,spawners\nA,fall,2001,1\nA,spring,2002,2\nB,fall,2003,3", ["A / fall, A / spring"]),
        ("status", "total_is_catch_plus_escapement.csv", ["Natural Escapement", "Total", "--column"]),
        ("status", "Year,Catch,Run Size\n2001,1,2", ["Catch", "Run Size"]),
        ("status", "hidden_sheet.xlsx", ["In-river fish"]),
        ("status", "Year,Survey Stream,Escapement\n2001,Mill,1\n2002,Deer,2", ["Mill, Deer"]),
        ("status", "Year,NWR_POPID,Spawners\n2001,7,1\n2002,7,2\n2003,9,3\n2004,9,3", ["7, 9"]),
        ("refpoints --fit", "BY,S,Comm,Rec,Total Return\n2001,1,2,3,6", ["Rec", "Total Return"]),
        ("degree-days", days(",Air\nDate,Temp", "2021-07-0{d},28"), ["no column"]),
        ("degree-days", days("DATE,PRCP,TAVG", "2021-07-0{d},0,84"), ["PRCP"]),
        ("degree-days", days("time,statistic_id,value", "2021-07-0{d},00001,16"), ["expected mean"]),
        ("status", "sentinel_minus99.csv", ["--missing=-99"]),
        ("status", "sentinel_99999.csv", ["--missing=99999"]),
        ("status", "season,escapement\nSep-08,1\n2012-13,2", ["Excel"]),
        ("refpoints --fit", "Year,Escapement,Total Return\n2001,1,2", ["calendar year", "--recruits-column"]),
        ("degree-days", days("date,air temp", "2021-07-0{d},30"), ["air temp", "--column"]),
        ("degree-days", days("date,sensor_type,value", "2021-07-0{d},TEMP,80"), ["expected one water"]),
        ("degree-days", days("datetime,1_00010_00003,2_00010_00003", "2021-07-0{d},14,15"), ["could both be"]),
        ("degree-days", days("date,site_no,temp", "2021-07-0{d},11,14\n2020-07-0{d},12,14"), ["11, 12", "--station"]),
    ],
)
def test_refusals_name_the_cause(ask, command, source, words):
    table, err = ask(command, source)
    assert table is None and [word for word in words if word not in err] == []


@pytest.mark.parametrize(
    "command, source, words",
    [
        ("status", "year,escapement,x\n2001,1,a\n2002,2,b\n2003,3,a\n2004,4,b", "read as one series"),
        ("status", "run_size_vs_spawning.csv", "'Spawning Escapement' as escapement"),
        ("refpoints", "log_alpha.csv", "can hardly be per fish"),
        ("refpoints", "stock,alpha,beta\nA,1.4,1e-5\nB,1.9,1e-5", "logarithm"),
        ("refpoints", "stock,alpha,beta\nA,4,1e-5\nData Creek,,", "line 3 ('Data Creek')"),
        ("degree-days", "zero_for_missing_c.csv", "zeros in a warm river"),
    ],
)
def test_notices(ask, command, source, words):
    table, err = ask(command, source)
    assert table is not None and words in err


def test_plain_names_pass_in_silence(ask):
    assert ask("status", "Year,Escapement\n2001,5\nNotes:\n* made up")[1] == ""


@pytest.mark.parametrize(
    "name, draws", [("stan_warmup", (0.0035, 0.0036, 0.0038, 0.0039)), ("stan_mass_matrix", (0.79, 0.8, 0.81, 0.8))]
)
@pytest.mark.parametrize("chains", [1, 2])
def test_only_stans_draws_are_draws(write, name, draws, chains):
    write((CASES / f"{name}.csv").read_text() * chains, f"{name}.csv")
    experiment = load(write((CASES / f"{name}.yml").read_text()))
    assert experiment.scenarios[0].parameters.posterior[0][1] == draws * chains


@pytest.mark.parametrize("top, inner", [("missing: 0", ""), ("", ", missing: [0]")])
def test_missing_in_a_parameter_file(write, top, inner):
    source = f"{{file: '{CASES / 'zero_for_missing_c.csv'}', start: 07-01, end: 07-05, gaps: interpolate{inner}}}"
    experiment = load(write(f"study: winter_chinook\n{top}\nparameters: {{degree_days: {source}}}"))
    assert experiment.scenarios[0].parameters.degree_days == (15,)


def test_sacpas_days_that_excel_made_dates_of_the_wrong_year(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["year", "mm-dd", "value"])
    for day in ["2022-07-01", "2022-07-02", "2029-02-01"]:
        book.active.append([2015, pd.Timestamp(day), None if "2029" in day else 14])
    book.save(tmp_path / "t.xlsx")
    assert degree_days_from_file(tmp_path / "t.xlsx", start="07-01", end="07-02").to_dict() == {2015: 4}


@pytest.mark.parametrize("path", [r"C:\Users\me\t.csv", r"data\temps.csv", r"data\new.csv", r"data\draws.csv"])
def test_a_windows_path_in_double_quotes(write, path):
    with pytest.raises(InputError, match="backslash"):
        load(write(f'study: winter_chinook\nparameters: {{posterior: "{path}"}}'))
