"""A page warns where a run contradicts it, names what was changed, and judges its paper only when it can."""

import io
from hashlib import sha256
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from srwc_lib import Estimate, define, load, run
from srwc_lib.coho.model import population
from srwc_lib.display import expect, outputs, show, words
from srwc_lib.display.verdicts import why_no_verdict
from srwc_lib.engine.departures import Change, changes_from_base
from srwc_lib.engine.results import Results
from srwc_lib.files.datasets import DataFile
from srwc_lib.papers import FILES
from srwc_lib.winter_chinook import RULES
from srwc_lib.winter_chinook.pages.claims_2012 import memo_claims

PARAMS = Path(__file__).parents[2] / "params"


@pytest.fixture
def shown(monkeypatch):
    """Each output's content, together with its notes."""
    found = []
    monkeypatch.setattr(outputs, "display", lambda data, metadata, raw: found.append(data | metadata["srwc"]))
    return found


def noisy(value):
    return Estimate.mean(value + np.tile([-1.0, 1.0], 50))  # with a standard error of 0.1


@pytest.mark.parametrize("value, outcome", [(0.5, "holds"), (0.95, "unclear"), (1.1, "unclear"), (1.5, "fails")])
def test_a_guard_tells_noise_from_a_contradiction(shown, capsys, value, outcome):
    expect.less(noisy(value), 1, "it is below one")
    assert shown[0]["guard"] == outcome
    assert ("too few trials" in shown[0]["text/html"]) == (outcome == "unclear")
    assert ("Warning" in shown[0]["text/html"]) == ("WARNING" in capsys.readouterr().err) == (outcome == "fails")


def test_each_kind_of_guard_can_fail(shown):
    expect.increasing([1, 3, 2], "it rises")
    expect.between([0.5, 1.5], 0, 1, "all are within")
    expect.that(False, "it is so")
    expect.less([], 1, "nothing was compared")
    assert [output["guard"] for output in shown] == ["fails"] * 4


def test_a_tables_csv_keeps_the_errors(shown):
    show.table(pd.DataFrame({"risk": [noisy(0.123456)]}), "Risk", formats=".1f")
    table = pd.read_csv(io.StringIO(shown[0]["csv"]))
    assert table.iloc[0].tolist() == pytest.approx([0.123456, noisy(0).mcse])


def not_run(experiment):
    return Results(experiment.resolved(), [])


@pytest.mark.parametrize("name", [name for name in FILES if name != "ofarrell2015"])
def test_the_papers_own_size_is_no_quick_look(name):
    assert why_no_verdict(not_run(load(PARAMS / f"{name}.yml", trials=20_000))) == ""


def test_a_quick_look_gives_no_verdict_even_in_the_csv(shown):
    results = run(load(PARAMS / "winship2012.yml", trials=20))
    show.verdict(memo_claims(results), results)
    show.claims("memo", memo_claims(results), "Claims", results)
    claims = pd.read_csv(io.StringIO(shown[-1]["csv"]))
    assert "no verdict" in shown[0]["verdict"] and set(claims["verdict"]) == {"no verdict"}
    assert claims["note"].str.contains("quick look").all()


def test_a_changed_value_is_named_with_the_old_and_the_new(shown):
    experiment = load(PARAMS / "winship2012.yml", parameters={"impact_cv": 0.123})
    show.basis(experiment)
    [change] = shown[0]["changes"]
    assert change.replace("\\", "") == "**impact_cv** was 0.315 and is now 0.123"
    assert "impact_cv" in why_no_verdict(not_run(experiment))


def test_a_model_changed_in_the_kernel_gives_no_verdict(monkeypatch):
    monkeypatch.setitem(population.CURVES, "beverton_holt", population.ricker)
    assert "CURVES" in why_no_verdict(not_run(load(PARAMS / "rupp2012.yml")))


def test_a_users_own_page_names_only_what_the_paper_lacks():
    results = not_run(define("winter_chinook", rules=[3], parameters={"window": 5, "impact_cv": 0.1}))
    assert changes_from_base(results) == [Change("impact_cv", [0.315], [0.1])]


def test_an_estimate_is_a_number():
    small, large = noisy(1.26), noisy(3)
    assert small < large and 2 > small >= 1 and max(small, large) is large
    assert (float(small), round(small, 1), int(large)) == pytest.approx((1.26, 1.3, 3))
    assert ((-small).value, (-small).mcse, abs(-small).value) == pytest.approx((-1.26, small.mcse, 1.26))
    assert (large**2).mcse == pytest.approx(6 * large.mcse)


def test_a_tables_csv_has_the_pages_headings_and_units(shown):
    show.table(pd.DataFrame({"at_risk": [noisy(0.123)], "fish": [1500]}), "Risk", formats={"at_risk": ".1%"})
    assert pd.read_csv(io.StringIO(shown[0]["csv"])).iloc[0].to_dict() == pytest.approx(
        {"At risk (%)": 12.3, "Fish": 1500, "At risk (%) (Monte Carlo standard error)": 100 * noisy(0).mcse}
    )


@pytest.mark.parametrize("format", [".0%", words.chance, words.percent, lambda share: f"{share:.1%}"])
def test_a_share_is_a_percentage_in_the_csv_whatever_formats_it(shown, format):
    show.table(pd.DataFrame({"Closed": [0.45, 0]}), formats=format)
    assert pd.read_csv(io.StringIO(shown[0]["csv"]))["Closed (%)"].tolist() == [45, 0]


def test_an_edited_rule_is_named_and_is_not_said_to_differ_from_the_paper(shown, monkeypatch):
    show.edits(fit=True)
    assert shown == []
    monkeypatch.setitem(RULES, "2018", RULES["2018"].replace(points=[[0, 0], [500, 0.1], [3000, 0.23]]))
    show.edits(fit=True)
    [edit] = shown[0]["edits"]
    assert edit.startswith("**RULES in ") and edit.endswith("was edited")
    reason = why_no_verdict(not_run(load(PARAMS / "winship2012.yml")))
    assert "was edited" in reason and "differs" not in reason


def test_an_edited_data_file_is_named(shown, monkeypatch, write, tmp_path):
    file = DataFile("counts.csv", "Made up", "", sha256(b"1").hexdigest())
    monkeypatch.setenv("SRWC_DATA", str(tmp_path))
    for content in ("1", "2"):
        write(content, file.name)
        show.edits(file)
    assert [output["edits"] for output in shown] == [["**counts\\.csv** was edited"]]
