"""Running notebooks with papermill, or taking their outputs from an earlier run."""

import multiprocessing
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict
from tqdm import tqdm

from srwc_lib.display.expect import FAILS
from srwc_lib.display.outputs import notes_of
from srwc_lib.engine.runner import QUIET_SECONDS, available_cores
from srwc_lib.errors import BuildError, notify
from srwc_lib.files.workspace import shown
from srwc_lib.report.running import one_version, reuse
from srwc_lib.report.running.failures import failure
from srwc_lib.report.running.jobs import Job, code_cells, code_of, prepared
from srwc_lib.report.running.kernels import Kernel, NoStart
from srwc_lib.report.web.attachments import attach_linked_pictures

MAX_KERNELS = 4  # each holds a few hundred megabytes


Finished = Callable[[Job, NotebookNode, bool], None]


def execute_all(
    jobs: list[Job],
    earlier: reuse.Inputs | None = None,
    on_finished: Finished = lambda *finished: None,
    before_running: Callable[[list[Job]], None] = lambda jobs: None,
) -> list[NotebookNode]:
    """The executed notebooks, in the order of `jobs`. The first failure stops the rest.

    With `earlier`, a notebook whose code and inputs are unchanged takes its outputs from the last time.
    `on_finished` hears of each notebook as soon as it is ready, and whether it had to run. `before_running`
    hears of those that must run, and may refuse them.
    """
    inputs, notebooks = earlier or reuse.Inputs(), [prepared(job) for job in jobs]
    ready: list[tuple[Job, NotebookNode]] = []
    waiting: list[tuple[Job, NotebookNode]] = []
    for job, notebook in zip(jobs, notebooks, strict=True):
        record = (
            inputs.recall(inputs.key(job.path, code_of(notebook)))
            if earlier and notebook.metadata.is_as_released
            else {}
        )
        outputs, notebook.metadata.trials_used = record.get("outputs"), record.get("trials", [])
        inputs.note_reads(job, record.get("inputs", {}))
        must_run = outputs is None and code_of(notebook)
        (waiting if must_run else ready).append((job, notebook))
        for number, cell in enumerate(code_cells(notebook)):
            cell.execution_count, cell.outputs = number + 1, from_dict(outputs[number]) if outputs else []
        for warning in warnings(notebook):  # from an earlier run, so no kernel will say it
            notify(f"{job}: {warning}")
    before_running([job for job, _ in waiting])
    to_run = sum(bool(code_of(notebook)) for notebook in notebooks)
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
    """The shipped notebooks of one folder take turns in a kernel. Any other might edit the model, and gets its own."""

    def __init__(self, inputs: reuse.Inputs, waiting: list[tuple[Job, NotebookNode]]) -> None:
        self.inputs, self.waiting, self.stopped = inputs, waiting, False
        self.all_cells = sum(len(code_of(notebook)) for _, notebook in waiting)
        self.started = self.last_said = time.monotonic()
        self.finished_cells = self.cells_done = self.begun = 0
        self.busy: dict[Kernel, Job] = {}
        self.idle: list[Kernel] = []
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
                for kernel in [*self.busy, *self.idle]:
                    kernel.close()

    def _wait_for(self, finished: Any) -> tuple[Job, NotebookNode]:
        """In short waits, since on Windows Ctrl-C does not interrupt a long one."""
        while True:
            with suppress(multiprocessing.TimeoutError):
                return finished.next(0.5)
            with self.lock:
                if self.busy and time.monotonic() - self.last_said >= QUIET_SECONDS:
                    self._say(f"still at {' and '.join(job.path.name for job in self.busy.values())}")

    def _say(self, doing: str) -> None:
        counted = self.finished_cells + sum(kernel.cells_done() for kernel in self.busy)
        self.cells_done = max(self.cells_done, counted)  # a notebook that is being saved is in neither count
        self.last_said = time.monotonic()
        has_a_pace = self.cells_done >= self.all_cells / 5
        words = "{percentage:.0f}% done" + (", about {remaining} left" if has_a_pace else "")
        progress = tqdm.format_meter(self.cells_done, self.all_cells, self.last_said - self.started, bar_format=words)
        notify(f"{doing} ({progress})")

    def _kernel_in(self, folder: Path, may_share: bool) -> Kernel:
        if self.idle:
            kernel = self.idle.pop()
            if may_share and kernel.folder == str(folder):
                return kernel
            kernel.close()
        return Kernel(str(folder))

    def _one(self, job: Job, notebook: NotebookNode) -> tuple[Job, NotebookNode]:
        with self.lock:
            if self.stopped:
                return job, notebook
            self.begun += 1
            self._say(f"running {self.begun} of {len(self.waiting)}: {job}")
            kernel = self._kernel_in(job.path.parent, may_share=notebook.metadata.is_as_released)
            self.busy[kernel] = job
        try:
            seen = kernel.run(notebook)
        except NoStart as error:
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
        can_be_reused = notebook.metadata.is_as_released and reuse.ran_only_our_code(seen)
        if can_be_reused:
            outputs = [cell.outputs for cell in code_cells(notebook)]
            self.inputs.keep(self.inputs.key(job.path, code_of(notebook)), outputs, seen)
        with self.lock:
            del self.busy[kernel]
            self.inputs.note_reads(job, seen["checksums"], seen["written"])
            self.finished_cells += len(code_of(notebook))
            if can_be_reused:
                self.idle.append(kernel)
            else:
                kernel.close()
        return job, notebook


def warnings(notebook: NotebookNode) -> list[str]:
    """What the guards that failed have to say."""
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    return [output.data["text/plain"] for output in outputs if notes_of(output).get("guard") == FAILS]
