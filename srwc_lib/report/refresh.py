"""`make notebooks`: store each notebook's text outputs in its `.ipynb`, without the bulky charts."""

import os
import sys
from itertools import count
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from srwc_lib.display.show import placeholder
from srwc_lib.files.workspace import listed
from srwc_lib.report.execute import BuildError, Job, execute_all
from srwc_lib.report.reuse import Inputs

KEPT = ("text/plain", "text/markdown")


def with_text_outputs(path: Path, executed: NotebookNode) -> NotebookNode:
    notebook, counts = jupytext.read(path), count(1)
    for number, (cell, ran) in enumerate(zip(notebook.cells, executed.cells, strict=True), 1):
        cell.id = f"cell-{number}"
        if cell.cell_type == "code":
            cell.execution_count = next(counts)
            uses_data = "nbval-ignore-output" in cell.metadata.get("tags", [])  # which must not be committed
            outputs = [output for output in ran.outputs if output.get("name") != "stderr"]
            cell.outputs = _placeholders(outputs) if uses_data else outputs
            for output in (output for output in cell.outputs if "data" in output):
                output.data = {kind: output.data[kind] for kind in KEPT if kind in output.data}
                output.metadata = {}
                if "execution_count" in output:
                    output.execution_count = cell.execution_count
    return notebook


def _placeholders(outputs: list[NotebookNode]) -> list[NotebookNode]:
    notes = [output.get("metadata", {}).get("srwc", {}) for output in outputs]
    lines = [placeholder(note["caption"]) for note in notes if "caption" in note]
    lines = lines or ["Findings from the public data: run this cell to see them."] * bool(outputs)
    return [nbformat.v4.new_output("display_data", {"text/plain": line}) for line in lines]


def scripts_at(place: Path) -> list[Path]:
    """The notebooks in a folder, or the one that either file of a pair names."""
    found = listed(place, "**/*.py") if place.is_dir() else [place.with_suffix(".py")]
    if not found or not found[0].is_file():
        raise BuildError(f"there is no notebook at {place}")
    return found


def main(places: list[str]) -> None:
    paths = [path for place in places or ["notebooks"] for path in scripts_at(Path(place))]
    for path in paths:
        stored = path.with_suffix(".ipynb")
        if stored.exists() and stored.stat().st_mtime > path.stat().st_mtime + 1:
            cells = [[cell.source for cell in jupytext.read(file).cells] for file in (path, stored)]
            if cells[0] != cells[1]:
                raise BuildError(f"{stored} has edits that {path.name} lacks; run 'jupytext --sync {stored}'")
    for path, executed in zip(paths, execute_all([Job(path.absolute()) for path in paths], Inputs()), strict=True):
        draft = path.with_suffix(".unfinished")
        nbformat.write(with_text_outputs(path, executed), draft)
        draft.replace(path.with_suffix(".ipynb"))
        os.utime(path)  # JupyterLab refuses to open a pair whose .ipynb is the newer file


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except BuildError as error:
        sys.exit(str(error))
