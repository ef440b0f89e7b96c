"""Tables of escapement, broods and stocks whose rows are not all what they seem. Every value is made up."""

import re
from pathlib import Path

import pytest

from srwc_lib.reading import rows as row_kinds

BROODS = (Path(__file__).parent / "field-cases" / "incomplete_broods.csv").read_text()
UNFLAGGED = re.sub(r",(UseFlag|[01])$", "", BROODS, flags=re.M)
TOTALS_ONLY = re.sub(r"^(\w+,\w+),\w+,\w+,\w+", r"\1", UNFLAGGED, flags=re.M)
COMPLETE = "\n".join(UNFLAGGED.splitlines()[:-2])


def flagged(heading, good, bad):
    header, *rows = TOTALS_ONLY.splitlines()
    return "\n".join([f"{header},{heading}", *(f"{row},{good if row < '2018' else bad}" for row in rows)])


def runs(heading, row, counts=(410, 520, 380, 610)):
    return "\n".join([heading, *(row.format(y=2018 + k, n=n, k=k + 1) for k, n in enumerate(counts))])


@pytest.mark.parametrize(
    "source",
    [
        BROODS,
        UNFLAGGED,
        UNFLAGGED.replace("NA", "0"),
        UNFLAGGED.replace("NA", "-99"),
        UNFLAGGED.replace("353,NA,NA,353", "0,0,0,0"),
        UNFLAGGED.replace("Age3,Age4,Age5", "R1.1,R1.2,R1.3").replace("NA", ""),
        UNFLAGGED.replace("Age3,Age4,Age5", "3,4,5").replace("NA", "-"),
        UNFLAGGED + "2007,3000,NA,NA,3000,3000",  # born before the counts began
        flagged("use", "TRUE", "FALSE"),
        flagged("Complete?", "Y", "N"),
        flagged("brood_complete", "1", "0"),
        flagged("exclude", "", "x"),
        flagged("status", "complete", "incomplete"),
        flagged("notes", "", "age 5 not yet returned"),
        flagged("UseFlag", "1", "0").replace(",353,", ",0,"),
        flagged("% returned", "100%", "60%"),
        flagged("prop_complete", "1", "0.6"),
        TOTALS_ONLY.replace("3500", "3500*").replace(",353", ",353*") + "* Incomplete brood",
    ],
    ids=lambda source: source.splitlines()[0][-24:],
)
def test_broods_that_have_not_all_returned_are_left_out(ask, source):
    table, err = ask("refpoints --fit", source)
    estimates = table.set_index("quantity")["estimate"]
    assert (round(estimates["alpha"], 3), round(estimates["beta"], 7)) == (4.681, 1.939e-4)
    assert "2018, 2019" in err and "not heeded" not in err


def test_an_age_that_seldom_returns_is_not_waited_for(ask):
    rows = ["2001,100,400,100,0,500", "2002,200,300,200,200,700", "2003,400,500,300,0,800", "2004,600,600,100,0,700"]
    assert ask("refpoints --fit", "\n".join(["year,spawners,age3,age4,age5,recruits", *rows]))[1] == ""


def test_a_rare_age_is_not_waited_for(ask):
    header, *rows = COMPLETE.splitlines()
    table, err = ask("refpoints --fit", "\n".join([f"{header},Age6", *(f"{row},{4 * (row < '2016')}" for row in rows)]))
    assert table.equals(ask("refpoints --fit", COMPLETE)[0]) and "left out" not in err


@pytest.mark.parametrize(
    "source, options, size",
    [
        ("stock_called_min.csv", ["--stock", "MIN"], 410),
        ("row_id.csv", [], 3190),
        ("region_na.csv", ["--stock", "Alder"], 1310),
        ("region_na.csv", ["--stock", "Cedar"], 215),
        (runs("region,stock,year,escapement", "N,A,{y},{n}\nS,B,{y},1\n,C,{y},2\nE,D,{y},3"), ["--stock=A"], 1510),
        (runs("river,run,year,escapement", "A,fall,{y},{n}\nA,late,{y},1\nB,,{y},2"), ["--stock=A / fall"], 1510),
        (runs("run,year,escapement", "SUM,{y},{n}\nSPR,{y},1"), ["--stock", "sum"], 1510),
        (runs("stock,year,escapement", "Max,{y},{n}"), [], 1510),
        (runs("stock,year,escapement", "A,{y},1\nTotal,{y},{n}"), ["--stock", "total"], 1510),
        (runs("stock,year,escapement", "A,{y},{n}\nTotal,{y},1"), [], 1510),
        (runs("stock,year,escapement", "A,{y},{n}") + "\nMin,2020,380\nMax,2021,610\nA,Mean,480", [], 1510),
        (runs("id,stock,year,escapement", "a{k},A,{y},{n}\nb{k},B,{y},1"), ["--stock", "A"], 1510),
        (
            runs("id,stock,year,escapement", "{k},A,{y},{n}") + "\n1,B,2001,1\n2,B,2002,1\n3,B,2003,1",
            ["--stock=A"],
            1510,
        ),
        (runs("run_id,year,escapement", "WR-{y},{y},{n}"), [], 1510),
        (runs("Survey name,year,escapement", "Carcass {y},{y},{n}"), [], 1510),
        ('"year" "escapement"\n"1" 2019 520\n"2" 2020 380\n"3" 2021 610', [], 1510),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_last_population_size(ask, source, options, size):
    table, err = ask("status", source, *options)
    assert table is not None, err
    assert table["population_size"].iloc[-1] == size


@pytest.mark.parametrize(
    "rows, stocks",
    [("MIN,5,2e-4\nTotal,9,1", ["ALD", "MIN"]), ("MIN,4,1e-4\nMAX,4,1e-4", ["ALD"]), ("Mean,4,1e-4", ["ALD"])],
)
def test_a_stock_or_a_summary(ask, rows, stocks):
    assert ask("refpoints", f"stock,alpha,beta\nALD,4,1e-4\n{rows}")[0]["stock"].tolist() == stocks


@pytest.mark.parametrize(
    "command, source, words",
    [
        ("status", "stock_called_min.csv", "the stocks ALD, MIN; choose"),
        ("status", runs("year,escapement", "{y},{n}", [0.28, 0.4]), "not a share"),
        ("status", runs("year,Escapement (% of goal)", "{y},{n}"), "a share or scaled"),
        ("status", runs("year,Escapement (%)", "{y},{n}"), "a share or scaled"),
        ("status", runs("year,Escapement (M)", "{y},{n}"), "a share or scaled"),
        ("status", runs("year,escapement,units", "{y},{n},thousands"), "scaled ('thousands')"),
        ("refpoints --fit", TOTALS_ONLY.replace(",353", ",0"), "If it was not counted, leave the cell empty"),
        ("refpoints --fit", flagged("use", "0", "0"), "got 0 broods"),
        ("status", runs("year,escapement", "{y},{n}", [410, 0, 380]), "If nobody counted, empty the cell"),
        ("status", runs("year,escapement", "{y},{n}", [1.2, 3.4]), "millions"),
        ("status", runs("year,escapement", "{y},{n}", [4100, 5.2, 3800]), "got '5.2'"),
        ("refpoints --fit", TOTALS_ONLY, "brood 2019: there are very few recruits"),
        ("refpoints --fit", COMPLETE.replace("2017,", "2190,"), "brood 2190: the fish are still young"),
        ("refpoints --fit", COMPLETE + "\nThe last brood is incomplete.", "brood 2017: line 12 says"),
        ("refpoints --fit", flagged("flag", "", "A"), "'flag' sets it apart"),
        ("refpoints --fit", UNFLAGGED.replace("NA,3500", "NA,5500"), "brood 2018: an age is absent"),
        ("refpoints --fit", "S,R\n1000,4.5\n2000,3.1\n4000,2.2\n6000,1.1", "is one of them a ratio"),
        ("refpoints --fit", "S,R\n1,4500\n2,6200\n4,8800\n6,6600", "thousands or millions"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(ask, command, source, words):
    table, err = ask(command, source)
    assert table is None and words in err


@pytest.mark.parametrize(
    "command, source, words",
    [
        ("refpoints", "stock,alpha,beta\nA,4,25000", "1 divided by it"),
        ("refpoints --fit", COMPLETE.replace("8234", "2834"), "in 2008, the recruits are not the sum of the ages"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_notices(ask, command, source, words):
    table, err = ask(command, source)
    assert table is not None and words in err


def test_a_table_too_long_to_be_yearly_is_not_read_to_its_end(ask, monkeypatch):
    monkeypatch.setattr(row_kinds, "MOST_YEARLY_ROWS", 500)
    assert "has over 500 rows" in ask("status", "year,escapement\n" + "2001,5\n" * 600 + '"never closed')[1]
