"""What a reader can do on a built page, and what the build says about it."""

import subprocess
import sys

import jupytext
import pytest

from srwc_lib.report.running import refresh
from srwc_lib.report.web import pictures

FIRST = """# %% [markdown]
# # First page

# %%
import altair as alt
import pandas as pd
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.model import river

show.source(river.fry_per_female)
show.figure(alt.Chart(pd.DataFrame({"fish": [1, 2]})).mark_point().encode(x="fish"), "Figure 1")
expect.less(2, 1, "two is below one")

# %% [markdown]
# **Figure 1.** Two points.
"""
SECOND = """# %% [markdown]
# # Second page

# %%
from srwc_lib import needs

needs("data")
1 / 0
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The report's folder, and what the build printed."""
    folder = tmp_path_factory.mktemp("project")
    files = {"notebooks/scenario.py": "", "notebooks/1_first/a.py": FIRST, "notebooks/2_second/b.py": SECOND}
    for name, text in (files | {"notebooks/1_first/helpers.py": "1 / 0", "params/notes.txt": ""}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SRWC_DATA", str(folder / "no data"))
        patch.setenv("SRWC_CACHE", str(folder / "saved"))
        command = [sys.executable, "-m", "srwc_lib.cli", "report"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    return folder / "reports", done.stderr


def test_a_notebook_that_lacks_the_data_is_skipped_and_the_command_is_named(built):
    reports, printed = built
    assert all("make data" in text for text in (printed, (reports / "index.html").read_text("utf-8")))


def test_a_failed_guard_warns_in_the_terminal_on_the_page_and_in_the_index(built):
    reports, printed = built
    assert "a.py: WARNING: The text says that two is below one" in printed
    assert "The text says that two is below one" in (reports / "first.html").read_text("utf-8")
    assert "contradicts the page" in (reports / "index.html").read_text("utf-8")


def test_the_first_page_is_offered_outside_the_report(built):
    reports, printed = built
    preview = reports.parent / "saved" / "preview" / "first.html"
    assert "preview" in printed and "% done" in printed and "Two points" in preview.read_text("utf-8")


def test_one_switch_hides_the_code_and_a_figure_can_be_saved(built, browse):
    page, faults = browse(built[0] / "first.html")
    assert page.locator(".source").is_visible() and page.locator("details.code").is_visible()
    page.get_by_label("Hide all code").check()
    assert not page.locator(".source").is_visible() and not page.locator("details.code").is_visible()
    for kind, start in [("PNG", b"\x89PNG"), ("SVG", b"<svg")]:
        with page.expect_download() as saving:
            page.get_by_role("button", name=kind).click()
        assert saving.value.suggested_filename == f"figure-1.{kind.lower()}"
        assert saving.value.path().read_bytes().startswith(start)
    assert faults == []


@pytest.mark.slow
def test_a_picture_is_drawn_again_only_when_its_chart_has_changed(tmp_path, monkeypatch):
    script, drawn, draw = tmp_path / "a.py", [], pictures.picture
    monkeypatch.setattr(pictures, "picture", lambda chart: drawn.append(chart) or draw(chart))
    for text, count in [(FIRST, 1), (FIRST.replace("Two points", "A pair"), 1), (FIRST.replace("1, 2]", "1, 3]"), 2)]:
        script.write_text(text)
        refresh.main([str(script)])
        assert len(drawn) == count
    assert "image/png" in jupytext.read(script.with_suffix(".ipynb")).cells[1].outputs[1].data
