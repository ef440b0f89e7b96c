"""Running notebooks with papermill, or taking their outputs from an earlier run."""

import multiprocessing
import re
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict, v4
from papermill.parameterize import parameterize_notebook

from srwc_lib.display.expect import FAILS
from srwc_lib.display.outputs import notes_of
from srwc_lib.engine.runner import available_cores
from srwc_lib.errors import notify
from srwc_lib.files import requirements
from srwc_lib.files.workspace import shown
from srwc_lib.moved import on_demand
from srwc_lib.progress import Progress
from srwc_lib.report import one_version, pairs, reuse
from srwc_lib.report._attachments import attach_linked_pictures
from srwc_lib.report.failures import failure
from srwc_lib.report.kernels import Kernel, _NoStart

MAX_KERNELS = 4  # each holds a few hundred megabytes
USUAL_TRIALS = 20_000  # the full size of a page that does not state its own
__getattr__ = on_demand(__name__)


class BuildError(RuntimeError):
    """A build cannot finish, as when a notebook fails. The message names the cause."""


@dataclass(frozen=True)
class Job:
    """A notebook's `.py` or `.ipynb` file, and values for its parameters cell."""

    path: Path
    parameters: dict[str, Any] = field(default_factory=dict, hash=False)
    every_need_met: bool = False  # the caller has checked what this run needs, so the notebook's `needs` is skipped

    @property
    def is_quick_look(self) -> bool:
        return (self.parameters.get("trials") or USUAL_TRIALS) < USUAL_TRIALS

    @property
    def usual_seconds(self) -> float:
        """Roughly: a second for each cell of code."""
        return sum(cell.cell_type == "code" for cell in pairs.read(self.path).cells)

    def __str__(self) -> str:
        given = ", ".join(f"{key}={value}" for key, value in self.parameters.items() if value is not None)
        return (f"{self.path} ({given})" if given else str(self.path)).replace(str(Path.cwd() / "_")[:-1], "")


Finished = Callable[[Job, NotebookNode, bool], None]


def execute_all(
    jobs: list[Job], earlier: reuse.Inputs | None = None, on_finished: Finished = lambda *finished: None
) -> list[NotebookNode]:
    """The executed notebooks, in the order of `jobs`. The first failure stops the rest.

    With `earlier`, a notebook whose code and inputs are unchanged takes its outputs from the last time.
    `on_finished` hears of each notebook as soon as it is ready, and whether it had to run.
    """
    inputs, notebooks = earlier or reuse.Inputs(), [_prepared(job) for job in jobs]
    ready: list[tuple[Job, NotebookNode]] = []
    waiting: list[tuple[Job, NotebookNode]] = []
    for job, notebook in zip(jobs, notebooks, strict=True):
        record = inputs._record(inputs.key(job.path, _code(notebook))) if earlier else {}
        outputs, notebook.metadata.trials_used = record.get("outputs"), record.get("trials", [])
        inputs.note_reads(job, record.get("inputs", {}))
        (waiting if outputs is None and _code(notebook) else ready).append((job, notebook))
        for number, cell in enumerate(_code_cells(notebook)):
            cell.execution_count, cell.outputs = number + 1, from_dict(outputs[number]) if outputs else []
        for warning in warnings(notebook):  # from an earlier run, so no kernel will say it
            notify(f"{job}: {warning}")
    to_run = sum(bool(_code(notebook)) for notebook in notebooks)
    if len(waiting) < to_run:
        notify(f"{to_run - len(waiting)} of {to_run} notebooks are unchanged")

    def finish(job: Job, notebook: NotebookNode, had_to_run: bool) -> None:
        for cell in notebook.cells:
            attach_linked_pictures(cell, job.path)
        on_finished(job, notebook, had_to_run)

    for job, notebook in ready:
        finish(job, notebook, False)
    if waiting:
        waiting.sort(key=lambda pair: _turn(jobs[0].path.parent, *pair))
        _Workers(inputs, waiting).run(finish)
    if changed := one_version.changed_since_read(inputs.read_for(inputs.read_by)):
        raise BuildError(
            f"{', '.join(shown(Path(path)) for path in changed)} changed during the build, so the pages could mix two "
            "versions. Build again, which redoes only what read the older one."
        )
    return notebooks


def _turn(first_folder: Path, job: Job, notebook: NotebookNode) -> int:
    """The first page is the preview, so it runs first. Then come the notebooks that ask to, and then the rest."""
    if job.path.parent == first_folder:
        return 1
    return 2 if any("start-early" in cell.metadata.tags for cell in notebook.cells) else 3


class _Workers:
    """Each notebook gets a fresh kernel. Runs of one notebook under other parameters may share theirs."""

    def __init__(self, inputs: reuse.Inputs, waiting: list[tuple[Job, NotebookNode]]) -> None:
        self.inputs, self.waiting, self.stopped = inputs, waiting, False
        self.progress = Progress(sum(len(_code(notebook)) for _, notebook in waiting))
        self.finished_cells = self.begun = 0
        self.busy: dict[Kernel, Job] = {}
        self.idle: list[tuple[Path, Kernel]] = []
        self.lock = threading.Lock()

    def run(self, on_finished: Finished) -> None:
        try:
            # This pool's threads are daemons, so a failure or Ctrl-C need not wait for the other notebooks.
            with ThreadPool(min(available_cores(), MAX_KERNELS)) as pool:
                finished = pool.imap_unordered(lambda pair: self._one(*pair), self.waiting)
                for _ in self.waiting:
                    on_finished(*self._wait_for(finished), True)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"while running {' and '.join(map(str, self.busy.values()))}") from None
        finally:
            with self.lock:
                self.stopped = True
                for kernel in [*self.busy, *(kernel for _, kernel in self.idle)]:
                    kernel.close()

    def _wait_for(self, finished: Any) -> tuple[Job, NotebookNode]:
        """In short waits, since on Windows Ctrl-C does not interrupt a long one."""
        while True:
            with suppress(multiprocessing.TimeoutError):
                return finished.next(0.5)
            with self.lock:
                self._update_progress()
                self.progress.say_if_quiet(f"still at {' and '.join(job.path.name for job in self.busy.values())}")

    def _update_progress(self) -> None:
        cells_done = self.finished_cells + sum(kernel._cells_done() for kernel in self.busy)
        self.progress.done = max(self.progress.done, cells_done)  # a notebook that is being saved is in neither count

    def _one(self, job: Job, notebook: NotebookNode) -> tuple[Job, NotebookNode]:
        with self.lock:
            if self.stopped:
                return job, notebook
            self.begun += 1
            self._update_progress()
            self.progress.say(f"running {self.begun} of {len(self.waiting)}: {job}")
            path, kernel = self.idle.pop() if self.idle else (None, None)
            if kernel and path != job.path:
                kernel.close()
            kernel = kernel if kernel and path == job.path else Kernel(str(job.path.parent))
            self.busy[kernel] = job
        try:
            seen = kernel.run(notebook)
        except _NoStart as error:
            raise BuildError(f"{job}: {error}") from None
        except RuntimeError as error:
            reason = "its kernel stopped answering; the computer may be short of memory, or too busy"
            raise BuildError(f"{job}: {reason} ({error})") from None
        if failed := failure(job.path, notebook):
            raise BuildError(f"{job}, {failed}")
        if seen is None:
            raise BuildError(f"{job} stopped before its last cell, and gave no reason")
        notebook.metadata.trials_used = seen["trials"]
        for warning in warnings(notebook):
            notify(f"{job}: {warning}")
        if known := reuse.is_known(_code(notebook), seen):
            outputs = [cell.outputs for cell in _code_cells(notebook)]
            self.inputs.keep(self.inputs.key(job.path, _code(notebook)), outputs, seen)
        with self.lock:
            del self.busy[kernel]
            self.inputs.note_reads(job, seen["checksums"], seen["effects"])
            self.finished_cells += len(_code(notebook))
            if known and not reuse.own_modules(seen):
                self.idle.append((job.path, kernel))
            else:
                kernel.close()
        return job, notebook


def lacking(notebook: NotebookNode) -> str:
    """What the notebook says that it needs and is not here, with the command that adds it."""
    return requirements.missing(requirements.declared(_code(notebook)))


def warnings(notebook: NotebookNode) -> list[str]:
    """What the guards that failed have to say."""
    outputs = [output for cell in _code_cells(notebook) for output in cell.outputs]
    return [output.data["text/plain"] for output in outputs if notes_of(output).get("guard") == FAILS]


def _code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _code(notebook: NotebookNode) -> list[str]:
    return [cell.source for cell in _code_cells(notebook)]


def _prepared(job: Job) -> NotebookNode:
    notebook = pairs.read(job.path)
    notebook.metadata.pop("jupytext", None)  # an executed copy is not half of a pair
    notebook.metadata.pop(pairs.STAMP, None)
    notebook.metadata.place = [job.path.parent.name, job.path.stem]
    notebook.nbformat_minor = v4.nbformat_minor
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    for cell in _code_cells(notebook) if job.every_need_met else ():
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
    code = "\n".join(_code(notebook))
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
