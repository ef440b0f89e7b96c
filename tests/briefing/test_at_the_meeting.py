"""The notebook for the meeting: its answers are a briefing's, and its controls work in JupyterLab with no network."""

import re
import runpy

import pytest
from playwright.sync_api import expect

from srwc_lib import InputError
from srwc_lib.cli import main
from srwc_lib.files.requirements import missing
from srwc_lib.winter_chinook.briefing import load_briefing

pytestmark = [pytest.mark.slow, pytest.mark.skipif(bool(missing(["data", "fit"])), reason="needs the data and the fit")]
FILE = "models: [Droughts]\nseed: 7\nrules:\n  - 0\n"
FILE += "  - {name: From the floor, points: [[0, 0.1]]}\n"  # as if from an earlier meeting
RISK = "p_at_risk_within_25"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("meeting")
    assert main(["init", str(folder)]) == 0
    (folder / "params" / "briefing.yml").write_text(FILE)
    return folder


def briefed(project, line, model):
    """The rule's risk, its change from the rule in force, and its cap, in a briefing whose file has this line."""
    (project / "with the rule.yml").write_text(f"{FILE}  {line.strip()}\n")
    briefing = load_briefing(project / "with the rule.yml", 2000)
    results, name = briefing.run(), briefing.names[-1]
    change = 100 * briefing.against_in_force(results, RISK).loc[name, model]
    risk, cap = results.estimate(RISK, rule=name, model=model), briefing.caps.loc[briefing.coming_season, name]
    return f"{risk:.1%}", change.with_error("+z.1f").replace(" ", ""), f"{cap:.3f}"


@pytest.fixture(scope="module")
def notebook(project):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(project / "notebooks")
        yield runpy.run_path("at_the_meeting.py")


@pytest.mark.parametrize(
    "settings",
    [
        {"signal": "The last run", "floor": 0, "break_points": (1000, 9000), "top": 0.35},
        {"signal": "The last three runs", "floor": 0.05, "break_points": (4000, 4000), "top": 0.1, "max_change": 0.02},
        {"signal": "The forecast", "floor": 0.07, "break_points": (0, 8000), "top": 0.2, "falls_to_zero": True},
    ],
)
def test_a_move_gives_the_numbers_of_a_briefing_with_its_line_of_yaml(notebook, project, capsys, settings):
    notebook["move"]("Droughts", **settings)
    printed = capsys.readouterr().out
    risk, change, cap = briefed(project, printed.splitlines()[-1], "Droughts")
    assert f"This rule | {cap} | {risk} |" in printed and re.search(rf"error \| \S+ \| {re.escape(change)} \|", printed)


@pytest.mark.parametrize("top, warned", [(0.05, True), (0.1, False), (0.2, False)])
def test_a_rule_that_falls_as_the_fish_increase_gets_a_warning(notebook, capsys, top, warned):
    notebook["move"]("Base case", signal="The forecast", floor=0.1, break_points=(500, 3000), top=top)
    assert ("The top is below the floor" in capsys.readouterr().out) == warned


def answer_to(notebook, project, capsys, name, typed):
    """What a question from the floor shows, with this text in place of its number."""
    cells = (project / "notebooks" / "at_the_meeting.py").read_text("utf-8").split("# %%")
    [cell] = [cell.partition("\n")[2] for cell in cells if re.search(f"(?m)^{name} = ", cell)]
    exec(re.sub(f"(?m)^{name} = .*", f"{name} = {typed}", cell), dict(notebook))
    return " ".join(capsys.readouterr().out.replace("\\n", " ").split())


@pytest.mark.parametrize(
    "name, typed, words",
    [
        ("forecast", "1", "Cap at a forecast of 1 |"),
        ("forecast", "1_000_000", "Cap at a forecast of 1,000,000"),
        ("low_cap", "0", "Cap below 0 |"),
        ("low_cap", "1", "100%"),
        ("years_ahead", "1", "Clear of risk in 2026"),
        ("years_ahead", "25", "Clear of risk in 2050"),
        ("risk_limit", "0.095", "under 9.5%"),
        ("risk_limit", "0.001", "No hatchery that we tried clearly holds the risk under 0.1%"),
        ("risk_limit", "0.999", "under 99.9% is 0 pre-smolts"),
        ("highest_top", "0.01", "Its mean impact rate is 0.010"),
        ("highest_top", "0.35", "to 0.35 at 3,000 | 0.2"),
        ("as_hot_as", "1999", "the 0 degree days of 1999"),
        ("as_hot_as", "2024", "degree days of 2024"),
    ],
)
def test_each_question_is_answered_at_the_ends_of_its_range(notebook, project, capsys, name, typed, words):
    assert words in answer_to(notebook, project, capsys, name, typed)


def test_no_rule_of_the_family_has_a_cap_above_the_highest_top(notebook, project, capsys):
    said = answer_to(notebook, project, capsys, "highest_top", "0.08")
    assert max(map(float, re.findall(r"([\d.]+) at \d", said))) == 0.08


@pytest.mark.parametrize(
    "name, typed",
    [
        *(("forecast", typed) for typed in ("0", "2,500", "'many'")),
        *(("years_ahead", typed) for typed in ("0", "30", "2.5")),
        *[("low_cap", "10"), ("risk_limit", "10"), ("risk_limit", "0"), ("highest_top", "0"), ("highest_top", "25")],
        *[("as_hot_as", "2025"), ("as_hot_as", "1900")],
    ],
)
def test_a_number_beyond_its_range_gets_one_sentence(notebook, project, capsys, name, typed):
    said = answer_to(notebook, project, capsys, name, typed)
    assert f"`{name}` takes" in said and "|" not in said


def test_a_supposition_is_the_same_as_an_update(notebook, project):
    season = notebook["season"]
    (project / "new.csv").write_text(f"year,forecast,degree_days\n{season},1500,366")
    (project / "updated.yml").write_text(f"{FILE}updates: new.csv\n")
    updated = load_briefing(project / "updated.yml", 2000)
    supposed = notebook["briefing"].supposing(season, forecast=1500, degree_days=366)
    assert supposed.caps.equals(updated.caps) and supposed.run().summary.equals(updated.run().summary)
    assert not supposed.run().summary.equals(notebook["results"].summary)


@pytest.mark.parametrize("years_on, values", [(0, {"escapement": 9000}), (-1, {"forecast": 900}), (0, {"cap": 20})])
def test_a_supposition_that_needs_a_new_fit_or_cannot_be_is_refused(notebook, years_on, values):
    with pytest.raises(InputError, match="expected"):
        notebook["briefing"].supposing(notebook["season"] + years_on, **values)


def test_the_controls_show_what_is_simulated_in_jupyterlab(project, page, run_in_lab):
    outside = run_in_lab(project, "notebooks/at_the_meeting.ipynb")
    panel = page.locator(".widget-vbox")
    expect(panel).to_contain_text("[5000, 0.2]")
    before = panel.locator("table").inner_text()
    top = panel.locator(".widget-slider", has_text="Top")
    track = top.locator(".noUi-base").bounding_box()
    top.locator(".noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=5)
    page.mouse.up()
    expect(panel).to_contain_text("[5000, 0.35]")
    expect(panel.get_by_placeholder("Top")).to_have_value("0.35")

    for label, typed, in_the_box, in_the_panel in [
        ("Floor", "0.123", "0.123", "[500, 0.123]"),
        ("Top", "15%", "0.15", "[5000, 0.15]"),
        ("Second break point", "10,050", "10050", "[10050, 0.15]"),
        ("First break point", "1234", "1234", "[1234, 0.123]"),
        ("Limit on change", "0.035", "0.035", "max_change: 0.035"),
        ("Top", "15", "0.15", "Top takes a number from 0 to 0.35, so it is still 0.15."),
    ]:
        box = panel.get_by_placeholder(label)
        box.fill(typed)
        box.press("Enter")
        expect(panel).to_contain_text(in_the_panel)
        expect(box).to_have_value(in_the_box)
    expect(panel.locator(".vega-embed")).to_have_count(1)

    after, line = panel.locator("table").inner_text(), panel.locator("pre").last.inner_text().splitlines()[-1]
    assert line.endswith("points: [[0, 0], [1234, 0.123], [10050, 0.15]], max_change: 0.035}")
    assert after != before and all(number in after for number in briefed(project, line, "Base case"))
    assert panel.bounding_box()["height"] < 650  # so that it fits a projector's 720 lines

    panel.get_by_role("button", name="Run all the models").click()
    expect(panel.locator("table").first).to_contain_text(briefed(project, line, "Droughts")[1])
    assert outside == []
