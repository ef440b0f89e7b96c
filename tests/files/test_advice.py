"""Files that could be misread in silence, and refusals whose advice must work as it is printed."""

import re
import shlex
from pathlib import Path

import pytest

from srwc_lib import InputError
from srwc_lib.reading import rows as row_kinds
from srwc_lib.winter_chinook.readers.record import read_record
from srwc_lib.winter_chinook.readers.status import read_escapement

CASES = Path(__file__).parent / "field-cases"
FLAGGED, SPIKES, STATISTICS = ((CASES / f"{name}.csv").read_text() for name in ("flag_n", "spikes", "statistic_rows"))
TEN_DAYS, JUNE = ("--end", "07-10"), ("--start", "06-01", "--end", "06-04")


def july(heading, *rows):
    return "\n".join([heading, *(f"2021-07-0{day},{row}" for day in range(1, 6) for row in rows)])


@pytest.mark.parametrize(
    "source, options, expected, notice",
    [
        ("flag_n.csv", TEN_DAYS, [10, 2], "(excluded)"),
        (FLAGGED.replace(",N,", ",v,"), TEN_DAYS, [10, 2], "(excluded)"),
        (FLAGGED.replace(",N,", ",Z,"), TEN_DAYS, [34, 0], "'DATA_FLAG' says 'Z', but the row is used"),
        ("usgs_from_r.csv", ("--end", "07-03"), [6, 0], "USGS gives continuous data in UTC"),
        ("spikes.csv", JUNE, [8, 0], "impossible for river water in °F: 3 readings"),
        ("statistic_rows.csv", ("--end", "07-06"), [18, 0], ""),
        (STATISTICS.replace("avg", "Mean daily").replace("max", "mean max"), ("--end", "07-06"), [18, 0], ""),
        (STATISTICS.replace("diff", "p90"), ("--end", "07-06"), [18, 0], ""),
    ],
)
def test_degree_days(ask, source, options, expected, notice):
    table, said = ask("degree-days", source, *options)
    assert table.iloc[0, 1:].tolist() == pytest.approx(expected) and notice in said


def test_a_harmless_flag_gets_no_notice(ask):
    assert "DATA_FLAG" not in ask("degree-days", FLAGGED.replace(",N,", ",r,"), *TEN_DAYS)[1]


def test_many_impossible_readings_mean_the_wrong_unit(ask):
    table, said = ask("degree-days", SPIKES, *JUNE, "--unit", "C")
    assert table is None and "expected river water in °C" in said


def test_no_other_statistic_passes_for_the_mean(ask):
    table, said = ask("degree-days", "\n".join(line for line in STATISTICS.splitlines() if "avg" not in line))
    assert table is None and "holds diff, max, min" in said


@pytest.mark.parametrize(
    "source, options, year, size, notice",
    [
        ("contact_column.csv", ("--stock", "Alder Creek"), 2017, 2220, ""),
        ("goal_rows.csv", (), 2018, 2760, "left out, as summaries: line 6 ('Lower Goal'), 7"),
        ("ANALYSIS_YR,Net.Escapement\n2001,10\n2002,20\n2003,30", (), 2003, 60, ""),
    ],
)
def test_status(ask, source, options, year, size, notice):
    table, said = ask("status", source, *options)
    assert table.set_index("year").at[year, "population_size"] == size and notice in said


def test_a_named_stocks_runs_are_still_not_pooled(ask):
    rows = "river,run,year,escapement\nMill,spring,2001,1\nMill,spring,2002,2\nMill,fall,2003,3\nMill,fall,2004,4"
    table, said = ask("status", rows, "--stock", "Mill")
    assert table is None and "spring" in said and "fall" in said


def test_plain_headings_of_a_brood_table(ask):
    table, _ = ask("refpoints --fit", "plain_headings.csv")
    assert table.iloc[:2, 1].tolist() == pytest.approx([4.67378, 0.000224062], rel=1e-5)


def test_another_stocks_record_is_told_what_the_fit_assumes(capsys):
    read_record(CASES / "another_stock.csv")
    said = capsys.readouterr().err
    assert "not used: 'age2', 'age3', 'age4', 'age5', 'terminal_rate', 'terminal_catch'" in said
    assert "life cycle of Sacramento River winter Chinook" in said


@pytest.mark.parametrize(
    "source, last_runs",
    [
        ("rivers_across.csv", {"Alder R.": 550, "Birch R.": 10050, "Cedar R.": 2550}),
        ("same_heading.csv", {"Alder River": 455, "Birch River": 4000}),
        (",Alder,,Birch,\nYear,CV,Esc,CV,Esc\n2001,0.1,5,0.2,7", {"Alder": 5, "Birch": 7}),
    ],
)
def test_each_river_that_stands_beside_another_is_offered_and_can_be_had(ask, source, last_runs):
    table, said = ask("status", source)
    assert table is None and f"holds {', '.join(last_runs)} side by side" in said
    offered = [shlex.split(advice) for advice in re.findall(r'--column "[^"]+"', said)]
    assert [ask("status", source, *flags)[0]["escapement"].iloc[-1] for flags in offered] == list(last_runs.values())


@pytest.mark.parametrize(
    "command, source, printed, values",
    [
        ("status", "two_stocks_disjoint_years.csv", "--stock-column none", ""),
        ("status", "stock,year,escapement\nA,2001,1\nB,2001,2", "--stock", "B"),
        ("status", "year,fish\n2001,5", "--column", "fish"),
        ("status", "when,escapement\n2001,5", "--year-column", "when"),
        ("status", "year,total,catch\n2001,5,1", "--column", "total"),
        ("status", "year,escapement\n2001,5\n2002,-99", "--missing=-99", ""),
        ("degree-days", july("date,station,temperature", "a,13", "b,14"), "--station", "b"),
        ("degree-days", july("date,statistic,value", "median,13"), "--column value", ""),
        ("degree-days", july("date,temp (upper),temp (lower)", "13,14"), "--column", "'temp (lower)'"),
        (
            "refpoints --fit",
            "year,S,returns\n1991,10,40\n1992,20,60\n1993,30,70\n1994,40,70",
            "--recruits-column",
            "returns",
        ),
    ],
)
def test_a_refusals_advice_works(ask, command, source, printed, values):
    table, said = ask(command, source)
    assert table is None and printed in said
    assert ask(command, source, *shlex.split(f"{printed} {values}"))[0] is not None


def test_two_columns_of_one_heading_are_not_told_to_choose_by_it(ask):
    assert ask("status", "year,esc,esc\n2001,5,6")[1].endswith("rename one\n")


@pytest.mark.parametrize("ending", ["", "\n", "\n\nNote: made up\n"])
def test_the_limit_on_rows_is_itself_allowed(write, monkeypatch, ending):
    monkeypatch.setattr(row_kinds, "MOST_YEARLY_ROWS", 3)
    three = "year,escapement\n2001,1\n2002,2\n2003,3"
    assert len(read_escapement(write(three + ending, "a.csv"))) == 3
    with pytest.raises(InputError, match="over 3 rows"):
        read_escapement(write(f"{three}\n2004,4{ending}", "a.csv"))
