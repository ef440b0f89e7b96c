"""Running notebooks with papermill."""

import gzip
import logging
import re
import tempfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.engines import papermill_engines
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook
from tqdm import tqdm

from srwc_lib.engine.runner import available_cores
from srwc_lib.files.workspace import PACKAGE, saved_results_folder
from srwc_lib.report import QUICK_START
from srwc_lib.versions import versions

MAX_KERNELS = 4  # each holds a few hundred megabytes


class BuildError(RuntimeError):
    """A notebook failed. The message names it and the cell."""


@dataclass(frozen=True)
class Job:
    """A notebook's `.py` file, and values for its parameters cell.

    With `depends_on`, which stands for all that it reads besides the library, an earlier execution may be reused.
    """

    path: Path
    parameters: dict[str, Any] = field(default_factory=dict)
    depends_on: str | None = None

    def __str__(self) -> str:
        given = ", ".join(f"{key}={value}" for key, value in self.parameters.items() if value is not None)
        return f"{self.path} ({given})" if given else str(self.path)


def execute_all(jobs: list[Job]) -> list[NotebookNode]:
    """The executed notebooks, in the order of `jobs`. The first failure stops the rest."""
    running: set[int] = set()

    def attempt(number: int) -> tuple[int, NotebookNode]:
        running.add(number)
        notebook = _execute_or_reuse(jobs[number])
        running.remove(number)
        return number, notebook

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    # This pool's threads are daemons, so a failure or Ctrl-C need not wait for the other notebooks.
    with ThreadPool(min(available_cores(), MAX_KERNELS)) as pool:
        # The last pages are the slowest. Started first, they overlap the rest instead of finishing alone.
        finished = pool.imap_unordered(attempt, reversed(range(len(jobs))))
        try:
            done = dict(tqdm(finished, "Notebooks", len(jobs), unit="notebook"))
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"while running {' and '.join(str(jobs[n]) for n in sorted(running))}") from None
    return [done[number] for number in range(len(jobs))]


def _execute_or_reuse(job: Job) -> NotebookNode:
    if job.depends_on is None:
        return execute(job)
    library = [path.read_bytes() for path in sorted(PACKAGE.rglob("*.py"))]
    key = sha256(repr((job, job.path.read_bytes(), library, versions())).encode()).hexdigest()[:32]
    kept = saved_results_folder() / "notebooks" / f"{key}.ipynb.gz"
    with suppress(OSError, EOFError, ValueError, zlib.error):  # gzip's checksum catches damage
        return nbformat.reads(gzip.decompress(kept.read_bytes()).decode(), 4)
    notebook = execute(job)
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(gzip.compress(nbformat.writes(notebook).encode()))
    return notebook


def execute(job: Job) -> NotebookNode:
    notebook = _prepared(job)
    try:
        notebook = papermill_engines.execute_notebook_with_engine(
            None,
            notebook,
            kernel_name="python3",
            progress_bar=False,
            autosave_cell_every=0,
            resources={"metadata": {"path": str(job.path.parent)}},
            extra_arguments=[
                "--log-level=CRITICAL",
                "--HistoryManager.enabled=False",
                f"--IPKernelApp.exec_lines={QUICK_START}",
            ],
        )
    except DeadKernelError:
        raise BuildError(f"{job}: its kernel died, perhaps for lack of memory") from None
    own_cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", [])]
    for number, cell in enumerate(own_cells, 1):
        for error in (output for output in cell.get("outputs", []) if output.output_type == "error"):
            message = re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}")
            raise BuildError(f"{job}, cell {number} failed\n    {cell.source.splitlines()[0]}\n{message}")
    return notebook


def _prepared(job: Job) -> NotebookNode:
    with tempfile.TemporaryDirectory() as scratch:  # papermill reads only .ipynb
        nbformat.write(jupytext.read(job.path), Path(scratch) / "notebook.ipynb")
        notebook = load_notebook_node(str(Path(scratch) / "notebook.ipynb"))
    notebook.metadata.pop("jupytext", None)  # an executed copy is not half of a pair
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    if any("parameters" in cell.metadata.tags for cell in notebook.cells) and job.parameters:
        return parameterize_notebook(notebook, job.parameters)
    return notebook
