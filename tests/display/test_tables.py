"""What `show.table` makes of an index and of numbers without a format, on the page and in a workbook."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from nbformat import v4
from openpyxl import load_workbook

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import outputs, show
from srwc_lib.display.claims import Claim, claims_table
from srwc_lib.report.paper.workbook import write_workbook

FISH = pd.DataFrame({"Fish": [5, 7]})
RUNS = pd.DataFrame({"Year": [2030, 2031, 2032], "Fish": [1, 5, 7]})


@pytest.fixture
def output_of(monkeypatch):
    def output(*arguments, **options):
        found = []
        monkeypatch.setattr(outputs, "display", lambda data, metadata, raw: found.append((data, metadata)))
        show.table(*arguments, **options)
        return v4.new_output("display_data", found[-1][0], metadata=found[-1][1])

    return output


@pytest.mark.parametrize(
    ("table", "last_row"),
    [
        (FISH, "7"),
        (FISH.set_axis(["Alder", "Birch"]), "Birch | 7"),
        (FISH.set_axis([3, 4]), "4 | 7"),
        (FISH.set_axis([0.1, 0.25]), "0.25 | 7"),
        (FISH.assign(Note="weir").set_axis([2031, 2032]), "2032 | 7 | weir"),
        (FISH.set_axis(pd.to_datetime(["2020-01-01", "2020-02-01"])), "2020-02-01 | 7"),
        (FISH.set_axis(pd.MultiIndex.from_product([["Alder"], [2031, 2032]])), "Alder | 2032 | 7"),
        (pd.concat({"Troll": FISH}, axis=1).set_axis(["Alder", "Birch"]), "Birch | 7"),
        (RUNS.query("Fish > 1"), "2032 | 7"),
        (FISH.assign(Creek=["Birch", "Alder"]).sort_values("Creek"), "5 | Birch"),
        (pd.DataFrame({"year": [None, 2033], "spawners": [None, 23816]}), "2033 | 23,816"),
        (
            pd.DataFrame({"a": [9420], "b": [-1234567.8], "c": [0.123456], "d": [True]}),
            "9,420 | -1,234,568 | 0.1235 | True",
        ),
        (pd.DataFrame({"a": pd.array([None, 23816], "Int64"), "b": [Estimate.exact(23816)] * 2}), "23,816 | 23,816"),
        (pd.DataFrame({"Rule": ["mine", 2018], "Fish": [950, 2018]}), "2018 | 2,018"),
    ],
)
def test_labels_stay_and_counts_are_whole(output_of, table, last_row):
    assert output_of(table).data["text/plain"].splitlines()[-1] == last_row


def test_one_format_for_every_number_spares_every_label(output_of):
    table = FISH.set_axis(pd.MultiIndex.from_product([["Alder"], [3, 4]]))
    assert output_of(table, formats=".1f").data["text/plain"].endswith("Alder | 4 | 7.0")


def test_a_workbook_shows_each_kind_of_value_as_what_it_is(output_of, tmp_path):
    kinds = {
        "Year": [2031, 2032],
        "Day": pd.to_datetime(["2020-01-01", None]),
        "Month": pd.PeriodIndex(["2020-01", None], freq="M"),
        "Wait": pd.to_timedelta(["36h", None]),
        "Open": pd.array([True, None], "boolean"),
        "Class": pd.Categorical(["low", None]),
        "Count": pd.array([3, None], "Int64"),
        "Fish": [Estimate(1500, np.array([0.2, -0.2] * 5))] * 2,
    }
    output = output_of(pd.DataFrame(kinds), "Kinds", formats={"Year": ".0f", "Fish": ",.0f"})
    write_workbook(v4.new_notebook(cells=[v4.new_code_cell(outputs=[output])]), tmp_path / "t.xlsx")
    *_, full, blank = load_workbook(tmp_path / "t.xlsx")["Kinds"].rows
    assert [cell.value for cell in full[1:7]] == [datetime(2020, 1, 1), "2020-01", "1 days 12:00:00", True, "low", 3]
    assert [cell.value for cell in blank[1:7]] == [None] * 6 and 0.1 <= full[-1].value < 1
    assert [full[k].number_format for k in (0, 7, 8)] == ["0", "#,##0", "#,##0.00"]


def test_the_claims_end_with_their_units():
    table = claims_table("", [Claim("", "", "38%", 0.38), Claim("", "", "1,500", None)])
    assert table.columns[-1] == "units" and list(table["units"]) == ["fraction (0.01 is 1%)", "as published"]
