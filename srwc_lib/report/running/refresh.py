"""`make notebooks`: run each notebook and store its outputs in its `.ipynb`, with a picture for each chart."""

import sys
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from srwc_lib.display.outputs import notes_of
from srwc_lib.display.vega import VEGA
from srwc_lib.errors import BuildError, InputError, notify
from srwc_lib.report.running import pairs
from srwc_lib.report.running.execute import execute_all
from srwc_lib.report.running.jobs import Job, lacking
from srwc_lib.report.running.reuse import Inputs
from srwc_lib.report.web import pictures

KEPT_TYPES = ("text/plain", "text/markdown", "text/html", "image/png")
KEPT_NOTES = ("label", "listing", "guard", "conclusion", "changes", "edits")
Pictures = dict[str, tuple[str, int]]


def with_text_outputs(path: Path, executed: NotebookNode) -> NotebookNode:
    """The notebook at `path`, with the outputs of its `executed` copy in the form in which they are stored."""
    notebook, counts, earlier = pairs.read(path), count(1), _stored_pictures(path.with_suffix(".ipynb"))
    for number, (cell, ran) in enumerate(zip(notebook.cells, executed.cells, strict=True), 1):
        cell.id = f"cell-{number}"
        if cell.cell_type == "code":
            cell.execution_count = next(counts)
            cell.outputs = [output for output in ran.outputs if output.get("name") != "stderr"]
            for output in cell.outputs:
                if "data" in output:
                    _lighten(output, earlier)
                if "execution_count" in output:
                    output.execution_count = cell.execution_count
    return notebook


def _lighten(output: NotebookNode, earlier: Pictures) -> None:
    notes = {name: value for name, value in notes_of(output).items() if name in KEPT_NOTES and value}
    metadata: dict[str, Any] = {}
    if VEGA in output.data:
        key = notes["chart"] = pictures.chart_key(output.data[VEGA])
        output.data["image/png"], width = earlier.get(key) or pictures.picture(output.data[VEGA])
        metadata["image/png"] = {"width": width}
    if "application/vnd.jupyter.widget-view+json" in output.data:
        output.data = {"text/plain": "The controls appear here when the notebook is run."}
    output.data = {kind: output.data[kind] for kind in KEPT_TYPES if kind in output.data}
    output.metadata = metadata | ({"srwc": notes} if notes else {})


def _stored_pictures(path: Path) -> Pictures:
    cells = nbformat.read(path, 4).cells if path.is_file() else []
    charts = [output for cell in cells for output in cell.get("outputs", []) if "chart" in notes_of(output)]
    return {notes_of(chart)["chart"]: (chart.data["image/png"], chart.metadata["image/png"].width) for chart in charts}


def scripts_at(place: Path) -> list[Path]:
    """The notebooks in a folder, or the one that either file of a pair names."""
    if place.is_dir():
        found = pairs.notebooks_in(place, "**/*")
    else:
        found = [half for half in (place.with_suffix(".py"), place.with_suffix(".ipynb")) if half.is_file()][:1]
    if not found:
        raise BuildError(f"there is no notebook at {place}")
    return found


def main(places: Sequence[str] = ()) -> None:
    paths = [path for place in places or ["notebooks"] for path in scripts_at(Path(place))]
    for path in list(paths):
        pairs.bring_in_step(path)
        if wanted := lacking(pairs.read(path)):
            notify(f"{path} keeps its stored outputs, since it needs {wanted}")
            paths.remove(path)
    as_begun = [_halves(path) for path in paths]
    executed = execute_all([Job(path.absolute()) for path in paths], Inputs())
    for path, before, ran in zip(paths, as_begun, executed, strict=True):
        if not ran.cells:
            notify(f"{path} keeps its stored outputs, since its file lacks the key that it is about")
        elif _halves(path) == before:
            pairs.write_stored(with_text_outputs(path, ran), path.with_suffix(".ipynb"))
        else:
            notify(f"{path} was saved while it ran, so its outputs were not stored; run this again")


def _halves(path: Path) -> list[bytes]:
    return [half.read_bytes() for half in (path.with_suffix(".py"), path.with_suffix(".ipynb")) if half.is_file()]


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (BuildError, InputError) as error:
        sys.exit(str(error))
