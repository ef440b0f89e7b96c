"""What nbval does not see for itself."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest

from srwc_lib.report.execute import BuildError
from srwc_lib.report.refresh import scripts_at

ROOT = Path(__file__).parents[2]
PAIRS = {
    path.with_suffix("")
    for path in (ROOT / "notebooks").rglob("*")
    if path.suffix in (".py", ".ipynb") and ".ipynb_checkpoints" not in path.parts
}


@pytest.mark.parametrize("stem", sorted(PAIRS), ids=lambda stem: f"{stem.parent.name}/{stem.name}")
def test_each_pair_is_in_step_executed_and_light(stem):
    script, stored = (jupytext.read(stem.with_suffix(suffix)).cells for suffix in (".py", ".ipynb"))
    assert [(c.cell_type, c.source, c.metadata.get("tags")) for c in script] == [
        (c.cell_type, c.source, c.metadata.get("tags")) for c in stored
    ], "run 'make notebooks'"
    assert all(cell.execution_count for cell in stored if cell.cell_type == "code"), "nbval would compare nothing"
    assert stem.with_suffix(".ipynb").stat().st_size < 200_000, "run 'make notebooks' to strip the charts"


def test_a_refresh_takes_a_folder_or_one_notebook_and_refuses_nothing_at_all(tmp_path):
    with pytest.raises(BuildError, match="no notebook"):
        scripts_at(tmp_path)
    script = tmp_path / "one.py"
    script.write_text("# %%\n")
    assert scripts_at(tmp_path) == scripts_at(script) == scripts_at(tmp_path / "one.ipynb") == [script]
    with pytest.raises(BuildError, match="two.py"):
        scripts_at(tmp_path / "two.py")


def test_nbval_notices_a_changed_number(tmp_path):
    shown = nbformat.v4.new_output("display_data", {"text/markdown": "0.5 fish"})
    cells = [
        nbformat.v4.new_code_cell(
            f"from srwc_lib import show; show.say('{n} fish')", execution_count=1, outputs=[shown]
        )
        for n in (0.5, 0.6)
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "drifted.ipynb")
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    done = subprocess.run([sys.executable, "-m", "pytest", "drifted.ipynb"], cwd=tmp_path, capture_output=True)
    assert b"1 failed, 1 passed" in done.stdout


@pytest.mark.parametrize("stem", sorted(PAIRS), ids=lambda stem: f"{stem.parent.name}/{stem.name}")
def test_a_cell_has_one_figure_or_table_and_mere_wording_is_folded(stem):
    for cell in (cell for cell in nbformat.read(stem.with_suffix(".ipynb"), 4).cells if cell.cell_type == "code"):
        displays = re.findall(
            r"(?m)^ *(?:show\.|today\.|design\.show_|)(figure|table|metrics|claims|scorecard)\(", cell.source
        )
        folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert len(displays) <= 1, cell.source
        assert not (folded and re.search(r"show\.source|\brun\(", cell.source)), cell.source
        assert folded or not cell.source.startswith(("show.say", "caption =")), cell.source
        if displays == ["figure"] and cell.outputs:
            assert "run this cell to" in str(cell.outputs), cell.source
