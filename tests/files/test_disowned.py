"""A value that its own file disowns is never used, by any command. Every value is made up."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from srwc_lib import InputError, load
from srwc_lib.hindcast.inputs import read_rows
from srwc_lib.reading.draws import read_draws
from srwc_lib.reference_points import read_spawner_recruit, read_stocks
from srwc_lib.winter_chinook import degree_days_from_file, read_escapement
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.briefing.copied_inputs import copy_inputs
from srwc_lib.winter_chinook.readers.record import read_record
from srwc_lib.winter_chinook.readers.updates import updated

CASES, BRIEFINGS = Path(__file__).parent / "field-cases", Path(__file__).parents[1] / "briefing" / "field-cases"
RECORD = pd.read_csv(Path(__file__).parents[1] / "released" / "fit-104c561" / "record.csv")
AUGUST = ("--start", "08-01", "--end", "08-08")


def runs(last="9000", note="", heading="note", below="", year="2023"):
    return f"year,escapement,{heading}\n2020,700,\n2021,600,\n2022,500,\n{year},{last},{note}\n{below}"


@pytest.mark.parametrize("name, year", [("do_not_use", 2022), ("preseason", 2024), ("no_survey", 2022)])
def test_the_field_cases_of_escapement(name, year, capsys):
    written = pd.read_csv(CASES / f"{name}.csv", index_col="year")["escapement"]
    assert read_escapement(CASES / f"{name}.csv").dropna().to_dict() == written.drop(year).to_dict()
    assert f"{written[year]} (" in capsys.readouterr().err


@pytest.mark.parametrize(
    "text",
    [
        *(runs(note=note) for note in ("Partial", "SUSPECT - weir down", "projected", "excluded", "not surveyed")),
        runs(note="Forecast", heading="Data Type"),
        runs(note="incomplete", heading=""),
        runs(note=",partial count"),
        runs(note="do not use", heading="Crew"),
        runs(note="60", heading="Percent complete"),
        runs(year="2023 (forecast)"),
        runs("9000 (partial)"),
        runs("no survey"),
        runs("9000 a/", below="a/ Incomplete: the river rose"),
        runs(year="2023*", below="* Preseason forecast"),
        runs("9000²", below="¹ Revised\n² Partial count"),
    ],
)
def test_other_ways_to_disown_a_count(write, text):
    assert read_escapement(write(text, "a.csv")).to_dict() == {2020: 700, 2021: 600, 2022: 500}


@pytest.mark.parametrize(
    "text",
    [
        *(runs(note=note) for note in ("preliminary", "well above the forecast", "partial fishery closure")),
        *(runs(note=note) for note in ("no longer suspect", "excludes Mill Creek", "thousands of fish died")),
        runs(note="partial", heading="Shade"),
        runs(note="70,suspect", heading="flow,flow flag"),
        runs(note="partial,1", heading="note,use"),
        runs("9000*", below="* Preliminary\n** Partial count"),
        runs(heading="flow", below="Note: flow is in thousands").replace("700,", "700,3"),
    ],
)
def test_a_count_that_is_not_disowned_is_used(write, text):
    assert read_escapement(write(text, "a.csv"))[2023] == 9000


@pytest.mark.parametrize(
    "source, words",
    [
        ("nines.csv", "got '99999'; expected a value like the others. If it is real, add a column headed 'use'"),
        (runs("9999"), "--missing=9999"),
        (runs('"999,999"'), "got '999,999'"),
        ("year,escapement\n2020,999\n2021,61000\n2022,52000", "got '999'"),
        ("thousands_below.csv", "scaled"),
        (runs(note="x 1000"), "scaled"),
        (runs(heading="Counts in 000s"), "scaled"),
        (runs(below="# Units: thousands"), "scaled"),
        (runs(below="Note: the count of 2022 is incomplete"), "To leave out 2022, empty its cell"),
    ],
)
def test_what_could_mean_two_things_is_refused(ask, source, words):
    table, said = ask("status", source)
    assert table is None and words in said


@pytest.mark.parametrize(
    "text, fish", [(runs("999"), 999), (runs("99999", "1", "use"), 99999), (runs("0", "1", "use"), 0)]
)
def test_a_real_count_that_looks_like_a_code_can_be_kept(write, text, fish):
    assert read_escapement(write(text, "a.csv"))[2023] == fish


@pytest.mark.parametrize("name, alphas", [("part_returned.csv", [5.31]), ("two_units.csv", [7.66, 2.82])])
def test_the_field_cases_of_broods(ask, name, alphas):
    table, _ = ask("refpoints --fit", name)
    assert table.query("quantity == 'alpha'")["estimate"].tolist() == pytest.approx(alphas, abs=0.005)


@pytest.mark.parametrize("heading, is_known", [("Life history type", True), ("CU_NAME", True), ("Lineage", False)])
def test_stocks_are_never_pooled(ask, heading, is_known):
    text = (CASES / "two_units.csv").read_text().replace("Conservation Unit", heading)
    table, said = ask("refpoints --fit", text)
    if not is_known:
        assert table is None and f"--stock-column '{heading}'" in said
        table, _ = ask("refpoints --fit", text, "--stock-column", heading)
    assert table["stock"].nunique() == 2


@pytest.mark.parametrize("between", ["Marten Lake\n", "# Marten\n", "S,R\n"])
def test_stocks_in_blocks_are_not_pooled_either(ask, between):
    block = "100,500\n200,700\n400,800\n600,700\n"
    table, said = ask("refpoints --fit", f"S,R\n{block}{between}{block}")
    assert table is None and "line 6 may begin another stock" in said


def july(heading, row):
    return "\n".join([heading, *(row.format(d=day) for day in range(1, 6))])


@pytest.mark.parametrize(
    "source, options, expected",
    [
        ("zero_degrees.csv", AUGUST, [16, 2]),
        ("suspect.csv", AUGUST, [16, 2]),
        ("margin_notes.csv", ("--end", "07-03"), [7.5, 0]),
        ("bystander.csv", ("--start", "08-01", "--end", "08-04"), [10, 0]),
        ("unheaded_dates.csv", ("--start", "08-01", "--end", "08-04"), [7, 0]),
        (july("date,temp (F)", "2021-07-0{d},57.2").replace("03,57.2", "03,32"), (), [10, 1]),
        (july("date,temp (F)", "2021-07-0{d},57.2").replace("03,57.2", "03,0"), (), [10, 1]),
        (july("date,temp", "2021-07-0{d},0.5").replace("03,0.5", "03,0"), (), [0, 0]),  # a river that freezes
        (july("date,temp", "2021-07-0{d},14").replace("02,14", "02,14,new battery"), (), [10, 0]),
        (july("date,flow,units,temp", "2021-07-0{d},90,cfs,14"), (), [10, 0]),
        (july("date,temp,sky", "2021-07-0{d},14,sun").replace("2,14,sun", "2,14,rain"), (), [10, 0]),
        (july("Unnamed: 0,temp", "2021-07-0{d},14"), (), [10, 0]),
        (july("Date and time,temp", "2021-07-0{d} 6:00 a.m.,13\n2021-07-0{d} 6:00 p.m.,15"), (), [10, 0]),
        (july("date,time,temp", "2021-07-0{d},12 A.M.,13\n2021-07-0{d},12 P.M.,15"), (), [10, 0]),
    ],
)
def test_degree_days(ask, source, options, expected):
    table, said = ask("degree-days", source, *options)
    assert table is not None and table.iloc[0, 1:].tolist() == pytest.approx(expected), said


def test_a_code_among_temperatures_gets_only_the_true_notice(ask):
    table, said = ask("degree-days", "two_notices.csv", "--end", "07-01")
    assert table["degree_days"][0] == pytest.approx(2) and "impossible" in said and "is used" not in said


@pytest.mark.parametrize("title", ["2027 season – “Option A”", "Río Sacramento… ±5 °C", "Œuvre ‘één’ — 1€"])
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16"])
def test_text_as_windows_saves_it(write, title, encoding):
    assert load(write(f"study: winter_chinook\r\ntitle: {title}\r\n", encoding=encoding)).title == title


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_formula_with_no_stored_value_is_refused_only_where_it_is_read(write):
    with pytest.raises(InputError, match="no stored value, in cell B2"):
        updated(RECORD, BRIEFINGS / "formula" / "updates.xlsx")
    with pytest.raises(InputError, match="no stored value, in cell A3"):
        read_escapement(write(workbook(["year", "escapement"], [2001, 5], ["=A2+1", 6]), "a.xlsx"))
    assert read_escapement(write(workbook(["year", "escapement", "twice"], [2001, 5, "=2*B2"]), "a.xlsx"))[2001] == 5


def test_a_strict_workbook_is_told_how_to_save_itself(tmp_path):
    usual = zipfile.ZipFile(io.BytesIO(workbook(["year", "escapement"], [2001, 5])))
    with zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as strict:
        for name in usual.namelist():
            content = usual.read(name).replace(
                b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
            )
            strict.writestr(
                name,
                content.replace(
                    b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"
                ),
            )
    with pytest.raises(InputError, match="not 'Strict Open XML'"):
        read_escapement(tmp_path / "strict.xlsx")


def test_a_briefing_lists_a_disowned_update_and_so_does_its_copy(public_data, tmp_path):
    copy_inputs(file := BRIEFINGS / "disowned_update" / "briefing.yml", tmp_path)
    for briefing in map(load_briefing, [file, tmp_path / file.name]):
        assert briefing.updates.empty and briefing.years[0] == 2026
        assert any(
            "escapement is left out" in said and "600 (partial count) in 2026" in said for said in briefing.notices
        )


def test_a_forecast_stands_in_its_own_column(write):
    path = write("year,escapement,forecast,cap,note\n2041,5000,4500,0.2,preseason forecast", "a.csv")
    assert updated(RECORD, path)[1].set_index("column")["now"].to_dict() == {"forecast": 4500, "cap": 0.2}


def test_a_kept_run_of_nines_is_kept_in_the_copy(write, tmp_path):
    write(RECORD.to_csv(index=False), "record.csv")
    write("year,forecast,use\n2041,999999,1", "new.csv")
    copy_inputs(write("record: record.csv\nupdates: new.csv\nmodels: base", "b.yml"), tmp_path / "copy")
    assert load_briefing(tmp_path / "copy" / "b.yml").updates["now"].tolist() == [999999]


# For each reader: a sound table, the column of its values, and what to compare.
BROODS = pd.read_csv(CASES / "part_returned.csv").iloc[:-1, :3]
DAYS = pd.DataFrame({"date": pd.date_range("2021-07-01", periods=9), "temperature": 14.5})
STRATA = pd.DataFrame({"year": range(2001, 2010), "month": 6, "area": "A", "sector": "sport"})
READERS = {
    "status": (RECORD[["year", "escapement"]], "escapement", read_escapement),
    "fit": (RECORD, "fry", read_record),
    "updates": (RECORD[["year", "fry"]], "fry", lambda path: updated(RECORD, path)[0]),
    "broods": (BROODS, "recruits", read_spawner_recruit),
    "stocks": (pd.DataFrame({"stock": list("ABCDEFGHI"), "alpha": 4, "beta": 1e-4}), "alpha", read_stocks),
    "gauge": (
        DAYS,
        "temperature",
        lambda path: degree_days_from_file(path, start="07-01", end="07-09", gaps="interpolate"),
    ),
    "hindcast": (
        STRATA.assign(contact_rate_per_effort=1e-5),
        "contact_rate_per_effort",
        lambda path: read_rows(path, "contact_rates"),
    ),
    "draws": (
        pd.DataFrame({"adult_survival": [0.7, 0.8, 0.9] * 3}),
        "adult_survival",
        lambda path: read_draws(path, ["adult_survival"]),
    ),
}
OBJECTIONS = [("use", 0), ("Exclude?", "yes"), ("notes", "Do not use"), ("flag", "suspect"), ("status", "incomplete")]


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=10, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    row=st.integers(1, 7),
    objection=st.sampled_from(OBJECTIONS),
    value=st.sampled_from([0, 99999]) | st.floats(-1e9, 1e9),
)
def test_a_disowned_value_never_changes_a_result(tmp_path, reader, row, objection, value):
    table, column, read = READERS[reader]
    marked = table.astype({column: float}).assign(**{objection[0]: pd.Series({row: objection[1]}, dtype=object)})
    results = []
    for each in (table.at[row, column], value):
        marked.loc[row, column] = each
        marked.to_csv(tmp_path / "table.csv", index=False)
        results.append(pd.DataFrame(read(tmp_path / "table.csv")))
    assert len(results[0]) and results[0].equals(results[1])
