"""The message for a cell that failed: each line of the user's on the way to the error, with its file and number."""

import re
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from srwc_lib.display.outputs import notes_of
from srwc_lib.files.workspace import shown

MOST_LINES = 4


def failure(path: Path, notebook: NotebookNode) -> str:
    """Empty if no cell failed."""
    cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", [])]
    for number, cell in enumerate(cells, 1):
        outputs = cell.get("outputs", [])
        error = next((output for output in outputs if output.output_type == "error"), None)
        if error and "raises-exception" not in cell.metadata.get("tags", []):
            frames = [frame for output in outputs for frame in notes_of(output).get("frames", [])]
            lines = [f"  {_place(frame, path, cells[:number])}: {frame['text']}" for frame in frames[-MOST_LINES:]]
            message = re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}")
            return "\n".join([f"cell {number} failed", *lines, message])
    return ""


def _place(frame: dict[str, Any], path: Path, cells: list[NotebookNode]) -> str:
    """A frame with no file is in one of `cells`, and is numbered from that cell's first line of code."""
    if frame["file"]:
        return f"{shown(Path(frame['file']))}, line {frame['line']}"
    for number, cell in reversed(list(enumerate(cells, 1))):
        lines = cell.source.splitlines()
        leading_blanks = len(lines) - len(cell.source.lstrip().splitlines())
        line = frame["line"] + leading_blanks
        if cell.cell_type == "code" and line <= len(lines) and lines[line - 1].strip() == frame["text"]:
            start = _first_line(path, cells[:number])
            return f"{shown(path)}, line {start + line}" if start else f"{shown(path)}, cell {number}, line {line}"
    return shown(path)


def _first_line(path: Path, cells: list[NotebookNode]) -> int:
    """How many lines of a `.py` file come before the last of these cells, or 0 if that cannot be told."""
    if path.suffix != ".py":
        return 0
    text, start, end = path.read_text(encoding="utf-8-sig"), -1, 0
    for cell in (cell for cell in cells if cell.cell_type == "code"):
        start = text.find(f"\n{cell.source}", end)
        end = start + len(cell.source) if start >= 0 else end
    return text.count("\n", 0, start + 1) if start >= 0 else 0
