"""srwc as a user gets it: installed from a wheel into a clean environment, with its pages opened in Chromium."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import expect

from srwc_lib.files.workspace import data_folder
from srwc_lib.report.running import pairs
from tests.synthetic_record import synthetic_record

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parent.parent
PAGES = [folder.name.lstrip("0123456789_") for folder in sorted(ROOT.glob("notebooks/[0-9]*_*/"))]
FIGURES = {
    "winter_chinook_2012": [*range(1, 30), "a-3"],
    "winter_chinook_2017": [1, 2],
    "hindcast": [1],
    "coho": range(2, 9),
}


UV = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Run command lines, with no shell, taking their programs from the clean environment."""
    if not UV:
        pytest.skip("uv is needed to build the clean environment")
    place = tmp_path_factory.mktemp("installed")
    programs = place / "env" / ("Scripts" if os.name == "nt" else "bin")
    settings = os.environ | {"VIRTUAL_ENV": str(place / "env"), "SRWC_DATA": str(data_folder())}

    def start(line, folder=place, **more):
        program, *arguments = shlex.split(line)
        found = UV if program == "uv" else shutil.which(program, path=programs)
        return subprocess.Popen(
            [found, *arguments], cwd=folder, env=settings | more, stdout=subprocess.PIPE, encoding="utf-8"
        )

    def command(line, folder=place, **more):
        printed = (process := start(line, folder, **more)).communicate()[0]
        assert process.returncode == 0
        return printed

    command(f"uv build -q --wheel -o . '{ROOT}'")
    command(f"uv venv -q --python '{sys.executable}' env")
    command(f"uv pip install -q --compile-bytecode -c '{ROOT}/requirements.txt' '{next(place.glob('*.whl'))}[fit]'")
    command.start = start
    return command


@pytest.fixture(scope="module")
def report(shell, tmp_path_factory):
    folder = tmp_path_factory.mktemp("anywhere")
    shell("srwc report --trials 500", folder)
    return folder / "reports"


def test_the_index_links_every_page_and_marks_a_quick_look(report):
    index = (report / "index.html").read_text(encoding="utf-8")
    assert re.findall(r'href="(\w+)\.html"', index) == [*PAGES, "glossary"]
    assert index.count("<img") == len(PAGES) or "left out" in index
    assert PAGES[0] == "winter_chinook_2012" and "Quick look" in index
    assert "contradicts" not in index and "were changed" not in index


def test_each_scenario_has_a_page_that_its_study_links_to(report, browse):
    memo = (report / "winter_chinook_2012.html").read_text(encoding="utf-8")
    links = re.findall(r'href="(scenarios/winship2012-[^"]+)"', memo)
    assert len(links) == 6 and (report / links[0]).stat().st_size < 500_000
    page, faults = browse(report / links[0])
    assert page.locator(".chart:has(svg .role-mark > *)").count() == page.locator(".chart").count() > 0
    assert [fault for fault in faults if not fault.endswith("scenarios/charts.js")] == []


def test_a_quick_look_gives_no_verdict_on_the_memo(report):
    claims = pd.read_csv(report / "claims.csv")
    assert {"study", "claim", "published", "value", "mcse", "verdict", "note"} <= set(claims)
    results = claims.query("study == 'winter_chinook_2012' and kind == 'result'")
    assert len(results) >= 35 and set(results["verdict"]) == {"no verdict"}
    assert claims.query("verdict != 'reproduced'")["note"].notna().all()


@pytest.mark.parametrize("name", PAGES)
def test_each_page_draws_offline(report, browse, name):
    page, faults = browse(report / f"{name}.html")
    page.wait_for_function("[...document.querySelectorAll('.math')].every(e => e.querySelector('svg'))")
    assert page.locator(".chart:has(svg .role-mark > *)").count() == page.locator(".chart").count() > 0
    assert page.locator("[data-mjx-error]").count() == 0
    assert "$$" not in page.inner_text("main")
    assert [n for n in FIGURES.get(name, []) if page.locator(f"#figure-{n} .chart").count() != 1] == []
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    edges = page.evaluate("[...document.querySelectorAll('.chart svg')].map(svg => svg.getBoundingClientRect().right)")
    assert max(edges) <= 390
    assert faults == []


def test_every_link_leads_somewhere_and_every_page_can_be_reached_and_left(report, chromium):
    page, seen, waiting = chromium.new_context(java_script_enabled=False).new_page(), {}, [report / "index.html"]
    while waiting:
        if (path := waiting.pop()) in seen:
            continue
        page.goto(path.as_uri())
        addresses = page.locator("a[href]:not([download])").evaluate_all("links => links.map(link => link.href)")
        local = [urlsplit(address) for address in addresses if address.startswith("file:")]
        links = {(Path(url2pathname(link.path)), unquote(link.fragment)) for link in local}
        seen[path] = links, page.locator("[id]").evaluate_all("all => all.map(each => each.id)"), page.title()
        waiting += [target for target, _ in links if target.suffix == ".html"]
    assert set(seen) == set(report.rglob("*.html"))
    assert len({title for *_, title in seen.values()}) == len(seen)
    for path, (links, *_) in seen.items():
        assert [(to, place) for to, place in links if not to.is_file() or (place and place not in seen[to][1])] == []
        assert path.name == "index.html" or (report / "index.html", "") in links
    for name, following in pairwise(PAGES):
        assert (report / f"{following}.html", "") in seen[report / f"{name}.html"][0]
    table_of_scenarios = report / "winter_chinook_2012.html", "the-memo-s-scenarios"
    assert table_of_scenarios in seen[report / "scenarios" / "winship2012-1.html"][0]


def test_a_quick_look_says_that_it_leaves_out_the_retrospective(report):
    evidence = (report / "evidence.html").read_text(encoding="utf-8")
    if "This part is left out" in evidence:
        pytest.skip("this page needs the public data")
    assert "A quick look leaves out" in evidence and 'id="scores"' not in evidence and 'id="other-fits"' in evidence


def test_the_shipped_briefing_builds_outside_any_project(shell, browse, public_data, tmp_path):
    shutil.copy(ROOT / "params" / "briefing.yml", tmp_path)
    shell("srwc briefing briefing.yml --trials 500 --out out", tmp_path)
    page, faults = browse(tmp_path / "out" / "index.html")
    assert page.locator(".chart:has(svg .role-mark > *)").count() == page.locator(".chart").count() > 0
    assert "from 2026 to 2050" in page.inner_text("main") and "Quick look" in page.inner_text("body") and faults == []
    assert not list(tmp_path.glob("out/briefing.*"))  # this environment lacks the documents extra
    caps = pd.read_csv(tmp_path / "out" / "caps.csv").query("rule == '2018'").set_index("season")["cap"]
    assert caps.loc[2018:2022].round(3).tolist() == [0.144, 0.157, 0.2, 0.2, 0.2]  # as PFMC (2022) published them


def test_a_fit_to_a_record_of_ones_own_makes_a_report(shell, browse, tmp_path):
    synthetic_record(30)[0].to_csv(tmp_path / "record.csv", index=False)
    shell("srwc fit record.csv --out fit", tmp_path)
    shell("srwc report fit/fitted.yml --trials 200 --out out", tmp_path)
    page, faults = browse(tmp_path / "out" / "index.html")
    assert page.locator(".chart:has(svg .role-mark > *)").count() == page.locator(".chart").count() > 0
    assert "It starts from a fitted stock" in page.inner_text("main") and faults == []


NAMES = ["<img src=x onerror=alert(1)>", "</script>$a$ *b* {{c}} [d](e)", "=1+1"]


@pytest.mark.parametrize(
    "study, rule, grid",
    [("winter_chinook", {"points": [[0, 0.1]]}, "window"), ("coho", {"escapement_goal": 9000}, "parameter_set")],
)
def test_a_users_report_is_about_their_results_and_keeps_their_text(shell, browse, tmp_path, study, rule, grid):
    rules = [rule | {"name": name} for name in NAMES]
    settings = {
        "study": study,
        "title": NAMES[1],
        "trials": 40,
        "rules": rules,
        "grid": {grid: {NAMES[0]: 1, "other": 2}},
    }
    (tmp_path / "mine.yml").write_text(json.dumps(settings))
    shell("srwc report mine.yml --out out", tmp_path)
    page, faults = browse(tmp_path / "out" / "index.html")
    text = page.inner_text("main")
    assert page.inner_text("h1") == page.title() == NAMES[1] and all(name in text for name in NAMES)
    assert page.locator("main img, .math").count() == 0 and faults == []
    assert "b" not in page.locator("main em").all_inner_texts()
    assert not re.search(r"memo|SWR|A13|[Rr]ule [0-5]\b", text)
    assert "'=1+1" in (tmp_path / "out" / "summary.csv").read_text("utf-8")


def test_the_tutorial(shell, tmp_path):
    """Each block is saved under the name that the text gives it, or else run."""
    printed, text = "", (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    for name, language, block in re.findall(r"(?:as `([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", text, re.S):
        if name:
            (tmp_path / "salmon" / name).write_text(block, encoding="utf-8")
        elif language == "sh":
            for line in (line for line in block.splitlines() if not line.startswith("cd ")):
                printed += shell(line, tmp_path / "salmon" if (tmp_path / "salmon").exists() else tmp_path)
    assert "full_at = 4000, top = 0.3. On a fresh seed it meets" in printed and "too close to call" not in printed
    assert "equations = Ricker" in printed
    assert "gentle" in (tmp_path / "salmon" / "mine-report" / "index.html").read_text(encoding="utf-8")


def test_init_from_a_git_install_overwrites_nothing(shell, write, tmp_path):
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("this needs git, and a copy that is a git repository")
    shell(f"uv pip install -q --no-deps --target site 'git+{ROOT.as_uri()}'", tmp_path)
    mine = [write("mine", f"new/{name}") for name in ("params/example.yml", "notebooks/scenario.py")]
    shell("python -m srwc_lib.cli init new", tmp_path, PYTHONPATH="site")
    assert [path.read_text() for path in mine] == ["mine", "mine"] and not (
        tmp_path / "new/notebooks/scenario.ipynb"
    ).exists()
    assert (tmp_path / "new/notebooks/1_winter_chinook_2012/01_summary.ipynb").exists()
    assert (tmp_path / "new/docs/tutorial.md").exists() and (tmp_path / "new/docs/report.png").exists()


def test_from_init_to_a_curve_of_ones_own_in_jupyterlab(shell, page, lab_port, tmp_path):
    shell("srwc init mine", tmp_path)
    stored = tmp_path / "mine/notebooks/start_here.ipynb"
    stored.write_bytes(stored.read_bytes().replace(b"# Start here", b"# Edited elsewhere"))
    flags = "--no-browser --allow-root --ip=127.0.0.1 --port=19888 --IdentityProvider.token=t --log-level=ERROR"
    own = {f"JUPYTER{name}_DIR": str(tmp_path / name) for name in ("_CONFIG", "_RUNTIME", "LAB_WORKSPACES")}
    server, outside = shell.start(f"srwc lab {flags}", tmp_path / "mine", **own), []
    try:
        port = lab_port(server, tmp_path / "_RUNTIME")
        page.on(
            "request",
            lambda r: r.url.startswith((f"http://127.0.0.1:{port}", "data:", "blob:")) or outside.append(r.url),
        )
        page.set_viewport_size({"width": 1200, "height": 6000})  # JupyterLab draws only the cells in view
        page.goto(f"http://127.0.0.1:{port}/?token=t")
        expect(page.locator(".jp-OutputArea img")).to_have_count(2)
        expect(page.locator(".jp-OutputArea").get_by_text("def fry_per_female")).to_be_visible()
        expect(page.get_by_role("heading", name="Edited elsewhere")).to_be_visible()
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        expect(page.locator(".jp-OutputArea .vega-embed")).to_have_count(2)
        expect(page.locator(".jp-OutputArea table")).to_have_count(2)
        assert outside == []

        new = {"type": "notebook", "content": nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 + 1")])}
        assert page.request.put(f"http://127.0.0.1:{port}/api/contents/notebooks/new.ipynb?token=t", data=new).ok
        script = stored.with_name("new.py")
        assert pairs.read(stored.with_name("new.ipynb")).metadata[pairs.STAMP] == pairs.digest(pairs.read(script))
    finally:
        page.close()
        server.terminate()
        server.communicate()
