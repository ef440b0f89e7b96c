"""The table reader, through `srwc status`. All counts are synthetic."""

import io

import openpyxl
import pandas as pd
import pytest

from srwc_lib import InputError
from srwc_lib.files import datasets
from srwc_lib.files.text_files import decode
from srwc_lib.files.workspace import data_path
from srwc_lib.reading import cells
from srwc_lib.reading.columns import Column
from srwc_lib.reading.dates import dates
from srwc_lib.reading.reader import read_table
from srwc_lib.winter_chinook import read_escapement

RUNS = {2001: 8000, 2002: 125, 2003: 27_000}
FORMS = {
    "semicolons and points": "Year;Escapement\n2001;8.000\n2002;125\n2003;27.000",
    "decimal commas": "year;escapement\n2001;8000,0\n2002;125,0\n2003;27 000,0\n",
    "tabs and commas": "YEAR\tSpawners (fish)\r\n2001\t8,000\r\n2002\t125\r\n2003\t27,000\r\n",
    "quoted": 'sep=,\n"year", "escapement"\n2001, "8,000"\n2002, 125 \n2003, 2.7e4',
    "title and notes": "Runs, by year\n\nyear,escapement a/\n,(fish)\n2003,27000*\n,\n2001,8000 2/\n[2002],125¹\n"
    "Total,35125\n* Preliminary, and rounded, too\nSource: made up",
    "seasons": "Winter spawn period,TOTAL 6/ SAC SYSTEM\nDec 2000 - Aug 2001,8000\n2001-02,125\n2002/2003,27000\n2004,",
    "marks and a footer": "year,escapement (1970-2000)\n2001,8000\n2002 (prelim),125\n*2003,[27000]\n"
    "3-yr average,11708\nData from nowhere",
    "two header rows": "Run,Total\nyear,escapement\n2001,8000\n2002,125\n2003,27000",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_forms_equal_the_clean_file(write, form, encoding):
    assert read_escapement(write(FORMS[form], "runs.csv", encoding)).to_dict() == RUNS


@pytest.mark.parametrize("text", ["\x1b[31mRío Claro\x1b[0m,5", "°C", "Año,±5", "µS,½"])
def test_short_utf_8_text_is_not_taken_for_windows_text(text):
    assert decode(text.encode()) == text


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Runs")
    for row in [["Title"], [], [None, "Year", "Escapement"], *([None, *run] for run in RUNS.items())]:
        sheet.append(row)
    book.save(tmp_path / "runs.xlsx")
    assert read_escapement(tmp_path / "runs.xlsx").to_dict() == RUNS
    book.copy_worksheet(sheet)
    book.save(tmp_path / "runs.xlsx")
    with pytest.raises(InputError, match="each hold such a table"):
        read_escapement(tmp_path / "runs.xlsx")


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "is empty"),
        ("year,escapement", "no rows"),
        ("year,catch\n2001,5", "no column is headed 'escapement'"),
        ("year,Escapement,ESCAPEMENT\n2001,5,6", "could both be"),
        ("year,escapement\n2001,5\n2001,6", "line 3: 2001 repeats line 2"),
        ("year,escapement\n2001,-5", "line 2 (2001): escapement: got '-5'"),
        ("year,escapement\n2001,about 5", "expected a number"),
        ("year,escapement\n2001,5k", "expected a number"),
        ("year,escapement\n2001,1e999", "finite"),
        ("year,escapement\n01,5", "four-digit year"),
        ("year,escapement\n,5", "year: is empty"),
        ("year,escapement\n2001,8,000", "more cells than the header"),
        ("year,escapement\n2001,8.000", "could be either"),
        ("year;escapement\n2001;8,5\n2002;8.5", "decimal mark"),
        ("year,escapement (thousands)\n2001,8.5", "scaled"),
        ("Escapement in thousands\nyear,escapement\n2001,8.5", "scaled"),
        ("year,escapement (hatchery),total\n2001,5,9", "could both be"),
        ("year,escapement\n2001,824.333\n2002,900", "could be either"),
        ("year,escapement,notes\n2001,8,224", "inside a value"),
        ('year,escapement,note\n2001,5,"open\n2002,6,', "never closed"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
    ],
)
def test_faults_are_named(srwc, write, text, message):
    code, out, err = srwc("status", write(text, "runs.csv"))
    assert (code, out) == (2, "") and message in err and "runs.csv" in err


def test_a_large_file_is_refused_unread(srwc, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(cells.MAX_BYTES + 1)
    assert "limit of 50 MB" in srwc("status", tmp_path / "big.csv")[2]


def test_another_code_page_does_not_block_the_numbers(write):
    table = read_table(write("name,n\nЧавыча,5", "t.csv", "cp1251"), {"n": Column.of("n")})
    assert table.numbers("n") == [5]


def test_dates_that_could_be_either_way_round(write):
    with pytest.raises(InputError, match="day first or month first"):
        dates(read_table(write("date\n01/02/2020\n03/02/2020", "t.csv"), {"date": Column.of("date")}), "date")


def test_status_does_not_bridge_a_missing_year(srwc, write):
    _, out, err = srwc("status", write(FORMS["quoted"] + "\n2005,1\n2006,8\n2007,27", "runs.csv"))
    status = pd.read_csv(io.StringIO(out), index_col="year").dropna(subset="geometric_mean")
    assert status[["geometric_mean", "population_size", "size_risk"]].T.to_dict("list") == {
        2003: [3000, 35_125, "low"],
        2007: [6, 36, "high"],
    }
    assert "no escapement for 2004" in err


def test_grandtab_as_published(srwc, public_data):
    status = pd.read_csv(io.StringIO(srwc("status", data_path(datasets.ESCAPEMENT))[1]), index_col="year")
    assert list(status.index) == list(range(1970, 2025)) and status.loc[2002, "escapement"] == 7441
    assert status.loc[2012, "geometric_mean"] == pytest.approx(1520, rel=0.005)
