"""The whole report, built small and opened in Chromium."""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parent.parent
PAGES = [folder.name.lstrip("0123456789_") for folder in sorted(ROOT.glob("notebooks/[0-9]*_*/"))]
FIGURES = {
    "winter_chinook_2012": [*range(1, 30), "a-3"],
    "winter_chinook_2017": [1, 2],
    "hindcast": range(1, 6),
    "coho": range(2, 9),
}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    out = tmp_path_factory.mktemp("report")
    command = [Path(sys.executable).with_name("srwc"), "report", "--trials", "500", "--out", out]
    subprocess.run(command, cwd=ROOT, check=True)
    return out


def test_the_index_links_every_page_and_marks_a_quick_look(report):
    index = (report / "index.html").read_text(encoding="utf-8")
    assert re.findall(r'href="(\w+)\.html"', index) == PAGES
    assert "Quick look" in index
    assert len(list(report.glob("scenarios/winship2012-*.ipynb"))) == 6


def test_every_claim_has_a_verdict_and_every_other_verdict_a_note(report):
    claims = pd.read_csv(report / "claims.csv")
    assert {"study", "claim", "published", "value", "mcse", "verdict", "note"} <= set(claims)
    assert (claims["study"] == "winter_chinook_2012").sum() >= 35
    assert set(claims["verdict"]) <= {"reproduced", "differs", "not checkable"}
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
    assert faults == []
