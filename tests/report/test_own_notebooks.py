"""Notebooks as users write them, whose slips must not pass in silence."""

import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
from PIL import Image

from srwc_lib import errors
from srwc_lib.report.running import pairs, refresh

CASES = Path(__file__).parent / "field-cases"


@pytest.fixture
def project(tmp_path, monkeypatch):
    shutil.copytree(CASES, tmp_path / "notebooks")
    (tmp_path / "notebooks" / "scenario.py").touch()
    (tmp_path / "params").mkdir()
    monkeypatch.chdir(tmp_path)
    errors._notify_first_time.cache_clear()
    return tmp_path


def test_a_mistyped_magic_fails_the_build_and_names_its_cell(project, srwc):
    code, _, _ = srwc("report", "--only", "magic")
    assert "01_page.py, cell 2 failed" in code and "%tiemit" in code


def test_pasted_and_linked_pictures_are_in_the_page(project, srwc, browse):
    folder = project / "notebooks" / "2_pasted"
    Image.new("RGB", (7, 5)).save(folder / "a map.jpg")
    pictures = "![Linked](a%20map.jpg) ![Lost](none.png) ![Far](https://example.org/a.png)"
    (folder / "02_more.py").write_text(f"# %% [markdown]\n# {pictures}\n")
    code, _, said = srwc("report", "--only", "pasted", "--format", "docx", "--format", "pdf")
    assert code == 0 and "the picture 'none.png' is missing" in said
    page, faults = browse(project / "reports" / "pasted.html")
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [1, 7] and faults == []
    assert "This picture is missing: Lost" in page.inner_text("main")

    Image.new("RGB", (9, 5)).save(folder / "a map.jpg")
    srwc("report", "--only", "pasted")
    assert browse(project / "reports" / "pasted.html")[0].evaluate("document.images[1].naturalWidth") == 9


@pytest.mark.slow
@pytest.mark.parametrize(
    "code, banner",
    [
        (None, "This page used 20,000 trials"),
        ('# %% tags=["parameters"]\ntrials = 5\n\n# %%\nprint(trials)', "Quick look: 100 trials in place"),
        (
            '# %% tags=["parameters"]\ntrials = 5\n\n# %%\nfrom srwc_lib import define, run\n'
            'run(define("winter_chinook", rules=[2], trials=30, years=32))',
            "This page used 30 trials",
        ),
    ],
)
def test_the_banner_gives_the_trials_that_were_used(project, srwc, code, banner):
    if code:
        (project / "notebooks" / "3_untagged" / "01_page.py").write_text(code)
    assert srwc("report", "--only", "untagged", "--trials", "100")[0] == 0
    page = (project / "reports" / "untagged.html").read_text(encoding="utf-8")
    assert f'<p class="notice">{banner}' in page and ("Quick look: 100" in page) == banner.startswith("Quick")


@pytest.mark.slow
@pytest.mark.parametrize("parameters", ["replicates = 5000", "n_trials = 5", "pass"])
def test_a_notebook_without_trials_is_no_quick_look(project, srwc, parameters):
    (project / "notebooks" / "3_untagged" / "01_page.py").write_text(f'# %% tags=["parameters"]\n{parameters}\n')
    assert srwc("report", "--only", "untagged", "--trials", "250")[0] == 0
    assert "250 trials" not in (project / "reports" / "untagged.html").read_text(encoding="utf-8")


def test_a_saved_page_gives_its_notices_again(project, srwc):
    (project / "notebooks" / "3_untagged" / "01_page.py").write_text("# %% [markdown]\n# <video></video>\n")
    for _ in range(2):
        errors._notify_first_time.cache_clear()
        assert "01_page.py, cell 1: the page cannot show" in srwc("report", "--only", "untagged")[2]


def test_storing_outputs_keeps_each_cells_own_pasted_picture(project):
    stored = project / "notebooks" / "2_pasted" / "01_page.ipynb"
    notebook, script = nbformat.read(stored, 4), stored.with_suffix(".py")
    other = {"weir.png": {"image/png": "AAAA"}}  # under the same name
    notebook.cells.append(nbformat.v4.new_markdown_cell("From upstream: ![](attachment:weir.png)", attachments=other))
    expected = [cell.get("attachments") for cell in notebook.cells]
    jupytext.write(notebook, script, fmt="py:percent")
    pairs.write_stored(notebook, stored)
    for edit in ("Map", "A new map"):
        script.write_text(script.read_text().replace("Map", edit))
        refresh.main([str(script)])
        assert [cell.get("attachments") for cell in nbformat.read(stored, 4).cells] == expected


def test_half_of_a_deleted_notebook_is_named(project, srwc):
    script = project / "notebooks" / "2_pasted" / "02_deleted.py"
    shutil.copy(Path(__file__).parents[2] / "notebooks" / "scenario.py", script)
    script.write_text(script.read_text(encoding="utf-8").partition("# %%")[0] + "# %% [markdown]\n# Words\n")
    assert "02_deleted.ipynb is gone, but 02_deleted.py is still built" in srwc("report", "--only", "pasted")[2]


def test_a_folder_that_is_no_project_is_told_whose_notebooks_are_built(project, srwc):
    (project / "notebooks" / "scenario.py").unlink()
    said = srwc("report", "--only", "magic")[2]
    assert "using the packaged notebooks" in said and "srwc init ." in said


def test_importing_the_report_leaves_garbage_collection_alone():
    check = "import gc; before = gc.get_threshold(); import srwc_lib.report.build; assert gc.get_threshold() == before"
    subprocess.run([sys.executable, "-c", check], check=True)
