"""A notebook as a build runs it: with its parameters, and without the parts that it must leave out."""

import re
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, v4
from papermill.parameterize import parameterize_notebook

from srwc_lib.errors import notify
from srwc_lib.files import requirements
from srwc_lib.reading.keys_needed import lacks_its_key
from srwc_lib.report.running import pairs, reuse

USUAL_TRIALS = 20_000  # the full size of a page that does not state its own


@dataclass(frozen=True)
class Job:
    """A notebook's `.py` or `.ipynb` file, and values for its parameters cell."""

    path: Path
    parameters: dict[str, Any] = field(default_factory=dict, hash=False)
    every_need_met: bool = False  # the caller has checked what this run needs, so the notebook's `needs` is skipped

    @property
    def is_quick_look(self) -> bool:
        return (self.parameters.get("trials") or USUAL_TRIALS) < USUAL_TRIALS

    def __str__(self) -> str:
        given = ", ".join(f"{key}={value}" for key, value in self.parameters.items() if value is not None)
        return (f"{self.path} ({given})" if given else str(self.path)).replace(str(Path.cwd() / "_")[:-1], "")


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def code_of(notebook: NotebookNode) -> list[str]:
    return [cell.source for cell in code_cells(notebook)]


def lacking(notebook: NotebookNode) -> str:
    """What the notebook says that it needs and is not here, with the command that adds it."""
    return requirements.missing(requirements.declared(code_of(notebook)))


def prepared(job: Job) -> NotebookNode:
    notebook = pairs.read(job.path)
    notebook.metadata.pop("jupytext", None)  # an executed copy is not half of a pair
    notebook.metadata.pop(pairs.STAMP, None)
    notebook.metadata.is_as_released = reuse.is_as_released(notebook)
    notebook.metadata.place = [job.path.parent.name, job.path.stem]
    notebook.nbformat_minor = v4.nbformat_minor
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    if lacks_its_key("\n".join(code_of(notebook)), job.parameters, job.path.parent):
        notebook.cells = []
    if job.every_need_met:
        for cell in code_cells(notebook):
            cell.source = requirements.DECLARATION.sub("", cell.source)
    if wanted := lacking(notebook):
        notify(f"left out {Job(job.path)}, which needs {wanted}")
        notebook.metadata.lacking = wanted
        notebook.cells = _left_out(notebook, wanted)
    if job.is_quick_look:
        notebook.cells = _for_a_quick_look(notebook.cells)
    notebook.metadata.papermill = {"parameters": {}}
    for number, cell in enumerate(notebook.cells, 1):
        cell.metadata.setdefault("tags", [])
        cell.metadata.papermill = {}
        cell.metadata.place = f"{job.path.parent.name}/{job.path.name}, cell {number}"
    code = "\n".join(code_of(notebook))
    given = {
        name: value for name, value in job.parameters.items() if name != "trials" or re.search(r"\btrials\b", code)
    }
    if any("parameters" in cell.metadata.tags for cell in notebook.cells) and given:
        notebook = parameterize_notebook(notebook, given)
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
    return notebook


def _left_out(notebook: NotebookNode, wanted: str) -> list[NotebookNode]:
    """The notebook's heading and a notice. A page's title keeps the introduction that goes with it."""
    opening = next((cell.source for cell in notebook.cells if cell.cell_type == "markdown"), "")
    if not opening.startswith("# "):
        opening = opening.partition("\n")[0] if opening.startswith("#") else ""
    return [v4.new_markdown_cell(opening), v4.new_markdown_cell(f"> **This part is left out.** It needs {wanted}.")]


def _for_a_quick_look(cells: list[NotebookNode]) -> list[NotebookNode]:
    """A notice takes the place of each stretch of cells tagged `full-size-only`. The other cells keep their numbers."""
    notice = (
        "> **A quick look leaves out this slow calculation and its results.** The text beside it describes the full "
        "report, and has not been checked in this build. To get them, build the report without `--trials` or `TRIALS`."
    )
    kept: list[NotebookNode] = []
    for is_slow, stretch in groupby(cells, lambda cell: "full-size-only" in cell.metadata.get("tags", [])):
        if is_slow:
            kept += [v4.new_markdown_cell("" if position else notice) for position, _ in enumerate(stretch)]
        else:
            kept += stretch
    return kept
