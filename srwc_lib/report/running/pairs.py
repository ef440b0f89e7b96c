"""A notebook is a pair of files, a `.py` and an `.ipynb`. This finds the half that was edited.

Whenever srwc or its JupyterLab writes a pair, it stamps the `.ipynb` with a digest of the cells. A half that no longer
matches the stamp has been edited. The stamp travels with the file, so the files' times do not matter.
"""

import json
import os
import re
import shutil
from copy import deepcopy
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import jupytext
import nbformat
from jupytext.combine import combine_inputs_with_outputs
from nbformat import NotebookNode

from srwc_lib.errors import InputError, notify, notify_once
from srwc_lib.files import saved
from srwc_lib.files.whole_files import write_whole
from srwc_lib.files.workspace import listed, shown

STAMP = "srwc_in_step"
CELL_OR_HEADER = re.compile(rb"^# ?%%|^# +jupytext:", re.MULTILINE)


class Choice(NamedTuple):
    path: Path  # the half to use
    in_step: bool = True


def notebooks_in(folder: Path, pattern: str = "*") -> list[Path]:
    """One file for each notebook, in order: its `.py` if it has one. A `.py` with no cells is a module."""
    found = {path.with_suffix(""): path for path in listed(folder, f"{pattern}.ipynb")}
    for path in listed(folder, f"{pattern}.py"):
        if path.with_suffix("") in found or CELL_OR_HEADER.search(path.read_bytes()):
            found[path.with_suffix("")] = path
    return sorted(found.values())


def edited_half(path: Path) -> Path:
    """The file to build from. If that leaves the other half behind, say so."""
    choice = _choose(path)
    if choice.path.suffix == ".py" and not _other(choice.path).exists() and _was_paired(choice.path):
        notify_once(
            f"{shown(_other(choice.path))} is gone, but {choice.path.name} is still built. To remove that notebook, "
            "delete this file too. To get its other half back, open it in JupyterLab as a notebook and save it"
        )
    if not choice.in_step:
        notify_once(f"using {shown(choice.path)}, which was edited; {_other(choice.path).name} differs from it")
    return choice.path


def bring_in_step(path: Path) -> None:
    """Copy the cells of the edited half into the other. Outputs are kept where their cells are unchanged."""
    choice = _choose(path)
    if choice.in_step:
        return
    script, stored, notebook = path.with_suffix(".py"), path.with_suffix(".ipynb"), read(choice.path)
    if choice.path == script:
        pasted = [cell.get("attachments") for cell in notebook.cells]
        notebook = combine_inputs_with_outputs(notebook, read(stored))
        for cell, pictures in zip(notebook.cells, pasted, strict=True):
            cell.update({"attachments": pictures} if pictures else {})
    else:
        write_whole(script, jupytext.writes(notebook, _format_of(script)).encode())
    write_stored(notebook, stored)
    notify(f"updated {shown(_other(choice.path))} from {choice.path.name}")


def write_stored(notebook: NotebookNode, path: Path) -> None:
    """Write the `.ipynb` half, whose cells are those of the `.py`."""
    notebook.metadata[STAMP] = digest(notebook)
    write_whole(path, (nbformat.writes(notebook) + "\n").encode())
    if path.with_suffix(".py").exists():
        os.utime(path.with_suffix(".py"))  # JupyterLab refuses to open a pair whose .ipynb is the newer file


def stamp_on_save(model: dict[str, Any], **_: Any) -> None:
    """JupyterLab calls this as it saves. Jupytext then writes the same cells to the `.py`."""
    if model["type"] == "notebook":
        model["content"]["metadata"][STAMP] = digest(model["content"])


def read(path: Path) -> NotebookNode:
    try:
        notebook = deepcopy(_parsed(path.read_text(encoding="utf-8-sig"), path.suffix))
    except Exception as error:  # the readers raise many kinds
        raise InputError(f"{shown(path)}: this cannot be read as a notebook ({error})") from None
    pasted_into = [cell for cell in notebook.cells if cell.cell_type == "markdown" and "attachment:" in cell.source]
    if pasted_into and path.suffix == ".py" and _other(path).is_file():
        _restore_pictures(pasted_into, read(_other(path)))
    return notebook


@lru_cache(maxsize=256)
def _parsed(text: str, ending: str) -> NotebookNode:
    """A build asks for each notebook several times. Jupytext is slow to read a script, so its cells are saved."""
    if ending != ".py":
        return jupytext.reads(text, ending)
    key = saved.digest(text, jupytext.__version__)
    cells = saved.remembered("notebooks", key, lambda: json.dumps(jupytext.reads(text, ending)).encode())
    return nbformat.from_dict(json.loads(cells))


def _restore_pictures(cells: list[NotebookNode], stored: NotebookNode) -> None:
    """Only the `.ipynb` can hold a pasted picture. If several share a name, a cell's is in the cell most like it."""
    holders = [cell for cell in stored.cells if cell.get("attachments")]
    for cell in cells:
        names = unquote(cell.source)
        having = [held for held in holders if any(f"attachment:{name}" in names for name in held.attachments)]
        having.sort(key=lambda held: SequenceMatcher(None, held.source, cell.source).ratio(), reverse=True)
        for held in having:
            for name, picture in held.attachments.items():
                if f"attachment:{name}" in names:
                    cell.setdefault("attachments", {}).setdefault(name, picture)
        if having:
            holders.remove(having[0])
            holders.append(having[0])  # so that cells of the same text take their pictures in turn


def digest(notebook: Any) -> str:
    """Of each cell's kind, text and tags. Outputs do not count, nor does space that a `.py` cannot hold."""
    cells = []
    for cell in notebook["cells"]:
        lines = [line.rstrip() for line in "".join(cell["source"]).strip().splitlines()]
        if lines:
            cells.append((cell["cell_type"], lines, list(cell["metadata"].get("tags", []))))
    return saved.digest(ascii(cells))


def _choose(path: Path) -> Choice:
    script, stored = path.with_suffix(".py"), path.with_suffix(".ipynb")
    if not (script.exists() and stored.exists()):
        return Choice(script if script.exists() else stored)
    notebook = read(stored)
    of_script, of_stored, stamp = digest(read(script)), digest(notebook), notebook.metadata.get(STAMP)

    # Another editor may save both halves and leave the stamp behind, so remember where they last agreed.
    memory = saved.digest("pair", str(stored.absolute()), stamp)
    last_agreed = (saved.recall("notebooks", memory) or b"").decode() or stamp
    if of_script == of_stored:
        if last_agreed != of_script:
            saved.keep("notebooks", memory, of_script.encode())
        return Choice(script)
    for agreed in (last_agreed, stamp):
        if agreed in (of_script, of_stored):
            return Choice(script if agreed == of_stored else stored, in_step=False)
    fault = "have both been edited, and they differ" if last_agreed else "differ, and nothing shows which was edited"
    raise InputError(
        f"{shown(script)} and {shown(stored)} {fault}. Put the edits that you want into one of them, "
        "move the other out of the folder, and run again"
    )


def _was_paired(script: Path) -> bool:
    """Jupytext gives its own files a header."""
    return script.is_file() and bool(re.search(rb"^# +jupytext:", script.read_bytes(), re.MULTILINE))


def _other(half: Path) -> Path:
    return half.with_suffix(".py" if half.suffix == ".ipynb" else ".ipynb")


def _format_of(script: Path) -> str:
    return "py:percent" if re.search(rb"^# ?%%", script.read_bytes(), re.MULTILINE) else "py:light"


def copy_aside(path: Path) -> Path:
    """A copy in Jupyter's own folder for earlier versions."""
    folder = path.parent / ".ipynb_checkpoints"
    folder.mkdir(exist_ok=True)
    names = (folder / f"{path.stem}.earlier-{number}{path.suffix}" for number in count(1))
    return Path(shutil.copy(path, next(name for name in names if not name.exists())))
