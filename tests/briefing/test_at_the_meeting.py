"""The notebook for the meeting: its answers are a briefing's, and its controls work in JupyterLab with no network."""

import os
import re
import runpy
import subprocess
import sys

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


@pytest.mark.parametrize(
    "floor, tops, answer, choice",
    [
        (0, [0.05, 0.1], "**We found no rule that fishes more than the rule in force", "[3000, 0.1]]"),
        (0.3, [0.3, 0.34], "**Every rule that we tried has, or may have, a greater chance of being at risk", ""),
    ],
    ids=["all fish less", "all are riskier"],
)
def test_the_search_gives_its_answer_first(notebook, project, capsys, floor, tops, answer, choice):
    cells = (project / "notebooks" / "at_the_meeting.py").read_text("utf-8").split("# %%")
    [cell] = [cell.partition("\n")[2] for cell in cells if "design.tune(" in cell]
    candidates = {"floor": [floor], "first": [500], "second": [3000], "top": tops}
    exec(re.sub(r"candidates = .*", f"candidates = {candidates}", cell), dict(notebook))
    printed = capsys.readouterr().out
    assert answer in printed.splitlines()[0]
    assert choice in printed and ("add this line" in printed) == bool(choice)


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


def test_moving_a_slider_in_jupyterlab_changes_the_numbers(project, page, lab_port, tmp_path):
    flags = "--no-browser --allow-root --ip=127.0.0.1 --port=18888 --IdentityProvider.token=t --log-level=ERROR"
    own = {f"JUPYTER{name}_DIR": str(tmp_path / name) for name in ("_CONFIG", "_RUNTIME", "LAB_WORKSPACES")}
    command = [sys.executable, "-m", "srwc_lib.cli", "lab", *flags.split()]
    server, outside = subprocess.Popen(command, cwd=project, env=os.environ | own), []
    try:
        port = lab_port(server, tmp_path / "_RUNTIME")
        local = (f"http://127.0.0.1:{port}", "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(local) or outside.append(request.url))
        page.set_viewport_size({"width": 1280, "height": 9000})  # JupyterLab draws only the cells in view
        page.goto(f"http://127.0.0.1:{port}/lab/tree/notebooks/at_the_meeting.ipynb?token=t")
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()

        panel = page.locator(".widget-vbox")
        expect(panel).to_contain_text("[5000, 0.2]")
        before = panel.locator("table").inner_text()
        top = panel.locator(".widget-slider", has_text="Top")
        track = top.locator(".noUi-base").bounding_box()
        top.locator(".noUi-handle").hover()
        page.mouse.down()
        page.mouse.move(track["x"] + track["width"] * 0.3 / 0.35, track["y"], steps=5)
        page.mouse.up()
        expect(panel).to_contain_text("[5000, 0.3]")
        expect(panel.locator(".vega-embed")).to_have_count(1)

        after, line = panel.locator("table").inner_text(), panel.locator("pre").last.inner_text().splitlines()[-1]
        assert after != before and all(number in after for number in briefed(project, line, "Base case"))
        assert panel.bounding_box()["height"] < 600  # so that it fits a projector's 720 lines

        panel.get_by_role("button", name="Run all the models").click()
        expect(panel.locator("table").first).to_contain_text(briefed(project, line, "Droughts")[1])
        assert outside == []
    finally:
        page.close()
        server.terminate()
        server.wait()
