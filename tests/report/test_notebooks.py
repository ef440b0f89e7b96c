"""The shipped notebooks, as stored: whole, in step with the library, and written for a reader."""

import json
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import nbformat
import pytest

from srwc_lib import papers
from srwc_lib.display import show
from srwc_lib.display.outputs import notes_of
from srwc_lib.engine.fingerprints import recorded
from srwc_lib.report.running import pairs

ROOT = Path(__file__).parents[2]
STORED = [path.with_suffix(".ipynb") for path in pairs.notebooks_in(ROOT / "notebooks", "**/*")]
each_notebook = pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}/{path.stem}")
REFRESH = "run 'make notebooks'"


def cells(path, kind):
    return [cell for cell in nbformat.from_dict(json.loads(path.read_bytes())).cells if cell.cell_type == kind]


def sources(path, kind):
    return ["".join(cell.source) for cell in cells(path, kind)]


def outputs(path):
    return [output for cell in cells(path, "code") for output in cell.outputs]


@each_notebook
def test_each_pair_is_in_step_and_executed(path):
    stored = pairs.read(path)
    assert pairs.digest(pairs.read(path.with_suffix(".py"))) == pairs.digest(stored), REFRESH
    assert stored.metadata.get(pairs.STAMP) == pairs.digest(stored), REFRESH
    assert all(cell.execution_count for cell in cells(path, "code")), "nbval would compare nothing"


@each_notebook
def test_each_stored_listing_is_the_librarys_present_code(path):
    for output in outputs(path):
        if names := notes_of(output).get("listing"):
            functions = [find(*name.split(":")) for name in names]
            assert show.listing(functions) in "".join(output.data["text/markdown"]), REFRESH


def find(module, name):
    found = import_module(module)
    for part in name.split("."):
        found = getattr(found, part)
    return getattr(found, "fget", found)


@each_notebook
def test_nothing_is_left_out_or_contradicted(path):
    assert not re.search(r"run this cell|<source of", path.read_text(encoding="utf-8"))
    assert not re.search(r"has_data|have_data|provided\(", "".join(sources(path, "code")))
    for notes, output in ((notes_of(output), output) for output in outputs(path)):
        assert notes.get("guard") != "fails" and not notes.get("changes"), output.data
        assert "chart" not in notes or output.data["image/png"]


@each_notebook
def test_no_wrapped_sentence_turns_into_a_numbered_list(path):
    assert re.findall(r"(?m)^ *\d{2,}[.)](?: .*)?$", "\n".join(sources(path, "markdown"))) == []


@each_notebook
def test_each_figure_and_table_has_a_caption(path):
    shown = ["".join(output.get("data", {}).get("text/markdown", "")) for output in outputs(path)]
    text = "\n".join(sources(path, "markdown") + shown)
    labels = [notes_of(output)["label"] for output in outputs(path) if "label" in notes_of(output)]
    assert [label for label in labels if f"**{label}.** " not in text] == []


@each_notebook
def test_nbval_ignores_only_numbers_that_rest_on_a_fit(path):
    for cell in cells(path, "code"):
        if "nbval-ignore-output" in cell.metadata.get("tags", []) or "NBVAL_" in "".join(cell.source):
            assert re.search(r'needs\(.*"fit"', "".join(sources(path, "code")))
            assert not any(notes_of(output).get("guard") for output in cell.outputs), "this guard could not fail"


@each_notebook
def test_a_folded_cell_holds_only_guards_and_is_tagged(path):
    for cell in cells(path, "code"):
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert is_folded == ("guards" in cell.metadata.get("tags", []))
        assert not is_folded or (cell.outputs and all("guard" in notes_of(output) for output in cell.outputs))


def test_the_record_of_the_code_and_the_notebooks_is_current():
    assert (papers.code() | {"notebooks": papers.notebooks()}).items() <= recorded().items(), "make papers"


@each_notebook
def test_a_notebook_that_needs_the_data_names_edits_to_it(path):
    code = "\n".join(sources(path, "code"))
    assert not re.search(r'(?m)^needs\("data"', code) or re.search(r"show\.edits\(\S|show_basis\(", code)


@pytest.mark.parametrize("path", [path for path in STORED if "briefing_file" in "".join(sources(path, "code"))])
def test_a_template_types_no_year_and_no_rule(path):
    prose = "\n".join(sources(path, "markdown")).partition("### References")[0]
    assert re.findall(r"(?<!\()\b(?:19|20)\d\d\b|SWR|No fishing|Illustration", prose) == []


def test_the_record_of_the_parameter_files_is_current(public_data):
    assert recorded()["files"] == papers.parameter_files(), "make papers"


@pytest.mark.slow
def test_nbval_notices_a_changed_number_and_a_guard_that_fails(tmp_path):
    def cell(code, kind, text):
        stored = nbformat.v4.new_output("display_data", {kind: text})
        source = f"from srwc_lib.display import expect, show; {code}"
        return nbformat.v4.new_code_cell(source, execution_count=1, outputs=[stored])

    numbers = [cell(f"show.say('{n} fish')", "text/markdown", "0.5 fish") for n in (0.5, 0.6)]
    guards = [cell(f"expect.less({n}, 2, 'it is')", "text/plain", "Not contradicted: it is.") for n in (1, 3)]
    nbformat.write(nbformat.v4.new_notebook(cells=numbers + guards), tmp_path / "drifted.ipynb")
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    done = subprocess.run([sys.executable, "-m", "pytest", "drifted.ipynb"], cwd=tmp_path, capture_output=True)
    assert b"2 failed, 2 passed" in done.stdout
