"""Which notebook makes a scenario's page, and what the shipped ones say."""

import re
from pathlib import Path

import pytest

from srwc_lib import load, run
from srwc_lib.display import outputs, show
from srwc_lib.report import contents
from srwc_lib.report.running import pairs

ROOT = Path(__file__).parents[2]
WINTER, ANY_STUDY = "scenario_winter_chinook", "scenario"


@pytest.fixture
def shown(monkeypatch):
    found = []
    monkeypatch.setattr(outputs, "display", lambda data, metadata, raw: found.append(data))
    return found


def code(name):
    return [cell.source for cell in pairs.read(ROOT / "notebooks" / f"{name}.py").cells if cell.cell_type == "code"]


def run_cells(name, file, scenario=None):
    names = {"parameter_file": str(ROOT / file), "scenario": scenario, "trials": 20}
    for source in code(name)[1:]:
        exec(source, names)


def said(shown):
    texts = [output.get("text/markdown") or output["text/plain"] for output in shown]
    shown.clear()
    return " ".join(" ".join(texts).replace("\\", "").split())


@pytest.mark.parametrize("own", [None, f"{WINTER}.py", f"{WINTER}.ipynb"])
def test_a_studys_own_notebook_is_used_where_the_project_has_one(own, write, tmp_path):
    write("", "notebooks/scenario.py")
    if own:
        write((ROOT / "notebooks" / own).read_text(encoding="utf-8"), f"notebooks/{own}")
    write("study: winter_chinook", "params/winter.yml")
    write("study: coho", "params/coho.yml")
    found = contents.scenarios(tmp_path, contents.experiments(tmp_path, 20), 20)
    assert found["scenarios/winter"].job.path.name == (own or "scenario.py")
    assert found["scenarios/coho"].job.path.name == "scenario.py"


@pytest.mark.parametrize(
    "file, metric, years",
    [
        ("params/example.yml", "p_size_at_risk", "in year 100 alone"),
        ("tests/released/fit-77866db/fitted.yml", "p_at_risk_within_25", "at some time from 2025 to 2049"),
    ],
)
def test_the_findings_give_the_usual_risk_with_its_years(file, metric, years, shown):
    results = run(load(ROOT / file, trials=20))
    run_cells(WINTER, file)
    rule, share = re.search(
        rf"fishing.\*\* Under rule (.*?), (?:up to )?(\S+) of trials are at risk {years}", said(shown)
    ).groups()
    assert share == f"{max(results.estimates(metric, rule=rule)):.1%}"


@pytest.mark.parametrize(
    "name, file, scenario, expected",
    [
        (WINTER, "forecasts2017", None, "forecast method = noisy count"),
        (WINTER, "example", 1, "Rule | Difference | Standard error"),
        (ANY_STUDY, "forecasts2017", 1, "Mean impact rate"),
        (ANY_STUDY, "coho_skill", 1, "recruitment Beverton–Holt"),
        (ANY_STUDY, "srwg2024", None, "Spawners at MSY"),
    ],
)
def test_a_page_has_words_for_code_names(name, file, scenario, expected, shown):
    run_cells(name, f"params/{file}.yml", scenario)
    page = said(shown)
    assert expected in page
    assert not any(word in page for word in ("noisy_count", "beverton_holt", "p_size_at_risk"))


def test_the_list_of_scenarios_has_words_for_code_names(shown):
    show.scenarios(ROOT / "params" / "forecasts2017.yml")
    assert "forecast method noisy count" in said(shown)


def test_no_rule_is_called_the_safest_when_all_tie(write, shown):
    run_cells(WINTER, write("study: winter_chinook\nrules: [0, 2]\nyears: 32"))
    page = said(shown)
    assert "no difference in risk" in page and "Lowest risk" not in page
