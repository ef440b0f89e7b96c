"""The executed notebook that goes beside a scenario's page. It says nothing of the computer that ran it."""

import json
import re
from copy import deepcopy
from pathlib import Path

from nbformat import NotebookNode

from srwc_lib.report.web import picture_files
from srwc_lib.report.web.markup import without_comments


def write_executed(executed: NotebookNode, path: Path, parameter_file: str) -> None:
    """`parameter_file` takes the place of the whole path that the notebook was given."""
    notebook = deepcopy(executed)
    notebook.metadata = {"kernelspec": notebook.metadata.get("kernelspec", {})}
    assignment = f"parameter_file = {json.dumps(parameter_file, ensure_ascii=False)}"
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.get("tags", [])}
        if "injected-parameters" in cell.metadata.tags:
            cell.source = re.sub(r"(?m)^parameter_file = .*", lambda _: assignment, cell.source)
        if cell.cell_type == "markdown":
            cell.source = picture_files.without_metadata_in(without_comments(cell.source))
        if cell.cell_type == "code":  # notices and warnings give whole paths
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for error in (output for output in cell.outputs if output.output_type == "error"):
                error.traceback = [f"{error.ename}: {error.evalue}"]
        shown = [*cell.get("attachments", {}).values(), *(output.get("data", {}) for output in cell.get("outputs", []))]
        for forms in shown:
            for kind in forms.keys() & {"image/png", "image/jpeg", "image/gif"}:
                cleaned = picture_files.without_metadata_in(f"data:{kind};base64,{''.join(forms[kind].split())}")
                forms[kind] = cleaned.partition(",")[2]
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(notebook), encoding="utf-8")
