"""Odd rows and columns, each kind in several forms, beside honest tables that look like them. Values are made up."""

from pathlib import Path

import pytest

CASES = Path(__file__).parent / "field-cases"
BROODS, CDEC, LINKS, FOOTNOTED, UNDATED = (
    (CASES / f"{name}.csv").read_text()
    for name in ("unfinished_broods", "cdec_from_r", "column_of_links", "numbered_footnote", "undated_row")
)
AUGUST, SEASON = ("--start", "08-02", "--end", "08-05"), ("--start", "05-01", "--end", "10-31")


def broods(recruits):
    """The brood table, with other recruits in some years."""
    rows = [line.split(",") for line in BROODS.splitlines()]
    changed = {str(year): fish for year, fish in recruits.items()}
    return "\n".join(f"{year},{spawners},{changed.get(year, fish)}" for year, spawners, fish in rows)


@pytest.mark.parametrize(
    "recruits, years",
    [
        ({}, "2008, 2009"),
        ({2007: 7000, 2008: 300, 2009: 1400}, "2007, 2008, 2009"),
        ({2006: 3000, 2007: 2000}, "2006, 2007, 2008, 2009"),
        ({1997: 400}, "2008, 2009"),
        ({2008: 11000}, "2009"),
    ],
)
def test_small_broods_do_not_hide_one_another(ask, recruits, years):
    table, said = ask("refpoints --fit", broods(recruits))
    assert table is None and f"brood {years}: there are very few" in said


@pytest.mark.parametrize(
    "source",
    [
        broods({2008: 11000, 2009: 6500}),  # a poor brood
        broods({2009: 19000}),  # a failure, and a recovery
        broods({2008: 11000}).replace("2009,7293", "2009,300"),  # few parents
    ],
)
def test_an_honest_poor_brood_passes_in_silence(ask, source):
    assert "few recruits" not in ask("refpoints --fit", source)[1]


def test_the_fit_without_the_unfinished_broods(ask):
    assert ask("refpoints --fit", broods({2008: "", 2009: ""}))[0]["estimate"][0] == pytest.approx(6.25, abs=0.01)


@pytest.mark.parametrize(
    "source",
    [
        CDEC,
        CDEC.replace("flag", "Flag Code").replace(",,", ",NA,"),
        CDEC.replace("flag", "QC").replace(",N,", ",v,").replace(",,", ",e,", 2),
        "\n".join(",".join(line.split(",")[4:7]) for line in CDEC.replace("value,flag", "temp,temp_flag").splitlines()),
    ],
)
def test_cdecs_flags_under_other_headings(ask, source):
    table, said = ask("degree-days", source, *AUGUST)
    assert table["degree_days"].tolist() == [10] and "(excluded)" in said


@pytest.mark.parametrize(
    "source",
    [CDEC.replace("flag", "flow_flag"), CDEC.replace(",,", ",N,"), CDEC.replace(",,", ",Y,", 1)],
)
def test_an_n_that_is_not_cdecs_leaves_the_reading_in(ask, source):
    assert ask("degree-days", source, *AUGUST)[0]["degree_days"][0] == pytest.approx(11.8, abs=0.05)


@pytest.mark.parametrize(
    "heading, before, after",
    [
        ("DataLocation", "https://example.org/archive", "https://example.org/current"),
        ("Counting system", "weir", "sonar"),
        ("Sampling group", "Ames", "Boyd"),
        ("Data origin", "state", "tribe"),
        ("Site", "old weir", "new weir"),
    ],
)
def test_a_named_stock_whose_years_do_not_repeat_is_one_stock(ask, heading, before, after):
    source = LINKS.replace("DataLocation", heading).replace("https://example.org/archive", before)
    table, said = ask("status", source.replace("https://example.org/current", after), "--stock", "Heron")
    assert table.set_index("year")["population_size"][2007] == 3300 and f"'{heading}' differs" in said


def test_sites_that_share_years_are_not_pooled(ask):
    table, said = ask("status", LINKS.replace("2003\t", "2002\t"), "--stock", "Heron")
    assert table is None and "choose one" in said


@pytest.mark.parametrize(
    "note",
    [
        "1Found above the weir only",
        "2 Preliminary",
        "2\xa0Weir\xa0count",
        "(1) Weir washed out in 2013",
        "1. Found above the weir, not below",
        "aFound above the weir only",
    ],
)
@pytest.mark.parametrize("river_first", [False, True])
def test_footnotes_however_they_are_marked(ask, note, river_first):
    header, *rows = FOOTNOTED.splitlines()[:-1]
    lines = [f"River,{header}", *(f"North Fork Heron River,{row}" for row in rows)] if river_first else [header, *rows]
    table, said = ask("status", "\n".join([*lines, note + "," * (lines[0].count(",") - note.count(","))]))
    assert table.set_index("year")["population_size"][2014] == 2845 and "line 6" in said


@pytest.mark.parametrize("row", ["2O15,800,", "1 more count,800,", ",800,", "Dec 2014 - Aug 2016,,"])
def test_a_count_or_a_season_is_never_taken_for_a_footnote(ask, row):
    table, said = ask("status", FOOTNOTED.replace("1Found above the weir only,,", row))
    assert table is None and "line 6" in said and "Correct the cell" in said


@pytest.mark.parametrize("row", ["NA,11.4", ",11.4", "#VALUE!,11.4", "NaT,", "unknown,11.4"])
def test_a_row_without_a_date_is_left_out(ask, row):
    table, said = ask("degree-days", UNDATED.replace("NA,11.4", row), *SEASON)
    assert table["degree_days"].tolist() == [184] and "line 186" in said


def test_a_day_that_lost_its_date_is_missing(ask):
    table, said = ask("degree-days", UNDATED.replace("2018-05-03", ""), *SEASON)
    assert table["missing_days"].tolist() == [1] and "line 4, 186" in said


def test_dates_in_merged_cells_are_refused(ask):
    rows = [f"2021-07-0{day},06:00,12\n,18:00,16" for day in range(1, 6)]
    table, said = ask("degree-days", "\n".join(["date,time,temp", *rows]))
    assert table is None and "line 3" in said and "Correct the cell" in said


def test_another_stations_undated_rows_do_not_matter(ask):
    rows = [f"Up,2021-07-0{day},14\nDown,,16" for day in range(1, 6)]
    table, _ = ask("degree-days", "\n".join(["station,date,temp", *rows]), "--station", "Up")
    assert table["degree_days"].tolist() == [10]
