"""A briefing's tables under their author's headings, and values unlike the record's. The record is made up."""

import pandas as pd
import pytest

from srwc_lib import InputError
from srwc_lib.reading.yaml_files import read_yaml
from srwc_lib.winter_chinook.readers.record import COLUMNS, LABELS, checked, read_record
from srwc_lib.winter_chinook.readers.updates import own_record, updated

USUAL = dict(zip(COLUMNS, [6000, 1500, 3000, 2e6, 4e5, 40, 0.15, 150, 0.2, 0.2, 4000, 300], strict=True))
RECORD = checked(pd.DataFrame({"year": range(2010, 2026)} | USUAL))
AGENCY = (
    "Year,Total escapement,Hatchery-origin spawners,Jacks (age-2),In-river females,Fry-equivalent JPI,LSNFH release,"
    "Degree days >12C,Age-3 impact rate,Max allowable impact rate,Age-3 forecast,Notes\n"
    "2026,6100,2400,350,3000,1900000,380000,45,17.0%,20.0%,7800,preliminary"
)


@pytest.fixture
def changes(write):
    def new_values(text, **options):
        return updated(RECORD, write(text, "new.csv"), **options)[1].set_index("column")["now"].to_dict()

    return new_values


@pytest.fixture
def pasted(write):
    return lambda error: read_yaml(write(str(error.value).rpartition("paste: ")[2]))["columns"]


@pytest.mark.parametrize("spell", [str, str.upper, lambda label: label.partition(" (")[0]])
def test_the_briefings_labels_are_understood(write, changes, spell):
    table = RECORD.rename(columns={name: spell(label) for name, label in LABELS.items()} | {"year": "Season"})
    path = write(table.to_csv(index=False), "record.csv")
    assert read_record(path).equals(RECORD) and own_record(path).equals(RECORD)
    assert changes(table.tail(1).assign(Season=2026).to_csv(index=False)) == USUAL


@pytest.mark.parametrize(
    "text, columns, values",
    [
        (
            "Season,Cap really set,Real impact rate,Forecast (fish)\n2026,0.2,0.1,900",
            None,
            {"cap": 0.2, "impact_rate": 0.1, "forecast": 900},
        ),
        ("year,Run,forecast\n2026,winter,900", None, {"forecast": 900}),
        ("year,Run,Escapement (adults)\n2026,winter,900", None, {"escapement": 900}),
        ("year,cap,notes,Revised\n2026,0.2,2027 draft,2027-01-15", None, {"cap": 0.2}),
        ("When,jpi\n2026,1900000", {"year": "When", "fry": ["Index", "JPI"], "jacks": "Grilse"}, {"fry": 1.9e6}),
        ("year,fry_equivalent JPI\n2026,1900000", {"fry": "Fry-equivalent JPI"}, {"fry": 1.9e6}),
        ("year,fry\n2026,1900000", {"fry": "JPI"}, {"fry": 1.9e6}),
        ("year,Spawners\n2026,3100", {"females": "Spawners"}, {"females": 3100}),
        ("year,Total,Flow,cap\n2026,7,5000,0.2", {"ignore": ["Total", "Flow"]}, {"cap": 0.2}),
        (
            "year,Escapement (hatchery),Escapement (all)\n2026,1400,5000",
            {"hatchery_origin": "Escapement (hatchery)"},
            {"hatchery_origin": 1400, "escapement": 5000},
        ),
    ],
)
def test_each_value_reaches_its_column(changes, text, columns, values):
    assert changes(text, columns=columns) == values


@pytest.mark.parametrize("year", ["Year", "Year of return"])
def test_one_message_has_every_heading_and_a_key_that_works(changes, pasted, year):
    text = AGENCY.replace("Year", year)
    with pytest.raises(InputError, match="'In-river females', .*'Age-3 forecast'.*'ignore'.*guesses") as error:
        changes(text, columns={"fry": "JPI"})
    assert pasted(error)["fry"] == ["JPI", "Fry-equivalent JPI"]
    assert changes(text, columns=pasted(error)) == {
        **{"escapement": 6100, "hatchery_origin": 2400, "jacks": 350, "females": 3000, "fry": 1.9e6},
        **{"presmolts": 380_000, "degree_days": 45, "impact_rate": 0.17, "cap": 0.2, "forecast": 7800},
    }


@pytest.mark.parametrize(
    "heading, cell, guess",
    [
        ("caps", "5%", "cap"),
        ("impcat rate", "17.5 %", "impact_rate"),
        ("JPI", "1.9M", "fry"),
        ("Adult returns", "~6100", "escapement"),
        ("Run (hatchery)", "1400 (draft)", "hatchery_origin"),
        ("jaks", "about 350 fish", "jacks"),
        ("Flow: Keswick #2", "5000 cfs", "ignore"),
        ("", "5%", "ignore"),
    ],
)
def test_numbers_under_a_strange_heading_are_never_dropped(changes, pasted, heading, cell, guess):
    with pytest.raises(InputError, match="not understood") as error:
        changes(f"year,{heading},forecast\n2026,{cell},3500")
    assert pasted(error) == {guess: heading}


@pytest.mark.parametrize("name, heading", [("fry", "Fry-equivalent JPI"), ("jacks", "Grilse"), ("year", "Yr counted")])
def test_a_record_takes_the_same_mapping_and_loses_no_mapped_column(write, pasted, name, heading):
    path = write(RECORD.rename(columns={name: heading}).to_csv(index=False), "record.csv")
    with pytest.raises(InputError, match=f"not understood: '{heading}'") as error:
        own_record(path, columns={name: "Something else"})
    assert own_record(path, columns=pasted(error)).equals(RECORD)


@pytest.mark.parametrize(
    "columns, message",
    [
        ({"frys": "JPI"}, "unknown key 'frys'; did you mean 'fry'"),
        ({"JPI": "fry"}, "unknown key 'JPI'; expected year, escapement"),
        (["fry=JPI"], "expected columns with your headings"),
        ({"fry": None}, "fry: got None; expected a heading"),
        ({"fry": "JPI", "jacks": "jpi"}, "fry and jacks both have"),
    ],
)
def test_a_bad_mapping_gets_one_error(changes, columns, message):
    with pytest.raises(InputError, match=f"^columns: .*{message}"):
        changes("year,cap\n2026,0.2", columns=columns)


@pytest.mark.parametrize(
    "text, advice",
    [
        ("year,forecast\n2026,-99", "missing: [-99]"),
        ("year,forecast\n2026,9999", "missing: [9999]"),
        ("cap\n0.2", "columns: {year: HEADING}"),
        ("year,Fry (a),Fry (b)\n2026,1,2", "columns: {fry: HEADING}"),
        (",Alder,Birch\nyear,Esc,Esc\n2026,900,800", 'columns: {escapement: "Birch Esc"}'),
    ],
)
def test_advice_names_the_briefings_keys(changes, capsys, text, advice):
    try:
        changes(text)
        said = capsys.readouterr().err
    except InputError as error:
        said = str(error)
    assert advice in said


@pytest.mark.parametrize(
    "headings, cells, noticed",
    [
        ("escapement,hatchery_origin", "15183,59", ["hatchery_origin is 59"]),
        ("forecast", "5200000", ["forecast is 5,200,000"]),
        ("presmolts", "38000", ["presmolts is 38,000"]),
        ("cap", "0.2%", ["cap is 0.002"]),
        ("degree_days", "2100", ["degree_days is 2,100"]),
        ("escapement,hatchery_origin,females,jacks,fry", "400,110,190,25,120000", ["escapement is 400"]),
        ("escapement,forecast,cap", "9000,2000,0", []),
    ],
)
def test_a_value_far_outside_the_past_is_used_with_a_notice(changes, capsys, headings, cells, noticed):
    assert len(changes(f"year,{headings}\n2026,{cells}")) == len(cells.split(","))
    said = [line for line in capsys.readouterr().err.splitlines() if "far outside" in line]
    assert [line.partition("new.csv: ")[2].partition(" in 2026")[0] for line in said] == noticed


def test_a_forecast_is_said_to_be_compared_with_runs(changes, capsys):
    changes("year,forecast\n2026,5200000")
    assert "far outside the record's runs" in capsys.readouterr().err
