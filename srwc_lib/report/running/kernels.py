"""Kernels of the very interpreter that runs srwc. The one named `python3` may be another environment's."""

import json
import logging
import os
import re
import sys
import threading
from contextlib import suppress
from typing import Any

import zmq
from jupyter_client import AsyncKernelClient, KernelManager
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from nbformat import NotebookNode, v4
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import NotebookExecutionManager

from srwc_lib.display import vega
from srwc_lib.errors import notify, notify_once
from srwc_lib.report.running import KERNEL, QUICK_START

RECORDER = "__import__('srwc_lib.report.running.recorder').report.running.recorder"
ALTAIRS_CALL = re.compile(r'vegaEmbed.*?\}\)\((?=\{")', re.S)
QUIET = logging.Logger("srwc", logging.CRITICAL)
# A kernel of the build needs neither a debugger nor Numba's link to test coverage, which are both slow to import.
# It imports next to nothing before ipykernel does, since a file beside the notebook could stand in for a module.
# One that cannot open its ports must leave at once, because ipykernel's own tidying up can then hang.
LAUNCH = f"""{QUICK_START}
import os, runpy, sys
sys.modules.update(debugpy=None, coverage=None)
try:
    runpy.run_module('ipykernel_launcher', run_name='__main__')
except __import__('zmq').ZMQError as error:
    print('srwc: a kernel could not open its port:', error, file=sys.stderr, flush=True)
    os._exit(1)
"""
_TRIES = 3  # Jupyter chooses a kernel's ports a second before they are opened, so another program may take one first
ENVIRONMENT = {
    vega.BUILD_COMPILES: "1",
    "OPENBLAS_NUM_THREADS": "1",  # NumPy's idle threads for linear algebra would slow the other kernels
}
# Freezing what is there spares the reset a search of every imported module for garbage.
FORGET_LAST_RUN = "__import__('gc').freeze(); get_ipython().reset()"


class OwnSpec(KernelSpecManager):
    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(**KERNEL | {"argv": [sys.executable, "-c", LAUNCH, "-f", "{connection_file}"]})


class LosslessClient(AsyncKernelClient):
    """ZeroMQ would drop messages once a thousand were waiting, and among them the news that a cell has ended."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.context.setsockopt(zmq.RCVHWM, 0)


class Notices:
    """Passes on what srwc itself says inside a notebook, such as which fit is running."""

    def write(self, text: str) -> None:
        for line in text.splitlines():
            # The build gives each warning itself, with its notebook's name.
            if line.startswith("srwc: ") and not line.startswith("srwc: WARNING"):
                notify_once(line.removeprefix("srwc: "))

    def flush(self) -> None:
        sys.stderr.flush()


class NoStart(RuntimeError):
    """The kernel never answered, so no cell has run."""


class Kernel:
    def __init__(self, folder: str) -> None:
        self.used = False
        self.folder, self._closed, self._lock = folder, False, threading.Lock()
        self._running: list[NotebookNode] = []  # papermill's copy of the cells, which it marks as it goes
        self._start()

    def _start(self) -> None:
        self.manager = KernelManager(kernel_spec_manager=OwnSpec(), client_factory=LosslessClient, log=QUIET)
        options = [
            "--log-level=CRITICAL",
            "--HistoryManager.enabled=False",
            f"--IPKernelApp.exec_lines={RECORDER}.start()",
        ]
        self.manager.start_kernel(cwd=self.folder, extra_arguments=options, env=ENVIRONMENT | os.environ)

    def run(self, notebook: NotebookNode) -> dict[str, Any] | None:
        """Execute it in place, with papermill. Gives what the recorder saw, or None if a cell failed."""
        first, last = (
            v4.new_code_cell(source, metadata={"tags": [], "papermill": {}})
            for source in (FORGET_LAST_RUN if self.used else "pass", f"{RECORDER}.finish()")
        )
        self.used, whole = True, NotebookNode(notebook | {"cells": [first, *notebook.cells, last]})
        progress = NotebookExecutionManager(whole, progress_bar=False, autosave_cell_every=0)
        progress.notebook_start()
        self._running = progress.nb.cells[1:-1]
        try:
            self._execute(progress, _TRIES)
        finally:
            self._running = []
        for cell, ran in zip(notebook.cells, progress.nb.cells[1:], strict=False):
            if cell.cell_type == "code":
                cell.outputs = [_with_chart_compiled(output) for output in ran.outputs]
                if ran.metadata.papermill.get("exception"):
                    _note_as_an_error(cell)
        printed = _printed(progress.nb.cells[-1], "stdout")
        return json.loads(printed.splitlines()[-1]) if printed else None

    def _execute(self, progress: NotebookExecutionManager, tries: int) -> None:
        """A kernel that fails before the first cell gives way to a new one, on other ports."""
        client = PapermillNotebookClient(
            progress, km=self.manager, log=QUIET, stderr_file=Notices(), startup_timeout=120, iopub_timeout=300
        )
        try:
            client.execute()
            return
        except RuntimeError as error:
            with self._lock:
                if client.code_cells_executed or self._closed:
                    raise
                if tries == 1:
                    raise NoStart(f"its kernel did not start in {_TRIES} tries ({error})") from None
                notify("starting another kernel, since one did not answer")
                self._start()
        finally:
            if client.kc:
                client.kc.stop_channels()
        self._execute(progress, tries - 1)

    def cells_done(self) -> int:
        code = [cell for cell in self._running if cell.cell_type == "code"]
        return sum(cell.metadata.papermill.get("status") == "completed" for cell in code)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self.manager.has_kernel:
                self.manager.shutdown_kernel(now=True)


def _printed(cell: NotebookNode, stream: str) -> str:
    return "".join(output.text for output in cell.outputs if output.get("name") == stream).strip()


def _note_as_an_error(cell: NotebookNode) -> None:
    """IPython only prints some failures, such as a mistyped magic, although the notebook stops there."""
    if all(output.output_type != "error" for output in cell.outputs):
        name, _, message = _printed(cell, "stderr").rpartition("\n")[2].partition(": ")
        cell.outputs.append(v4.new_output("error", ename=name or "Error", evalue=message, traceback=[]))


def _plain_altair(data: dict[str, Any]) -> dict[str, Any] | None:
    """The chart in an output of one of Altair's own renderers. Its usual one would fetch scripts to draw it."""
    if found := ALTAIRS_CALL.search(data.get("text/html", "")):
        with suppress(ValueError):
            return json.JSONDecoder().raw_decode(found.string, found.end())[0]
    return next((data[kind] for kind in data if kind.startswith("application/vnd.vegalite.")), None)


def _with_chart_compiled(output: NotebookNode) -> NotebookNode:
    """A chart that cannot be compiled becomes an error of its cell, as it does in JupyterLab."""
    if plain := _plain_altair(output.get("data", {})):
        output.data = {vega.UNCOMPILED: json.dumps(plain), "text/plain": "Chart"}
    if vega.UNCOMPILED in output.get("data", {}):
        try:
            output.data[vega.VEGA] = vega.compiled(json.loads(output.data.pop(vega.UNCOMPILED)))
        except (ValueError, OSError) as error:
            reason = str(error).partition("\n    at ")[0]  # the rest is the compiler's own traceback
            message = f"{output.data['text/plain']} cannot be drawn. {reason}"
            return v4.new_output("error", ename=type(error).__name__, evalue=message, traceback=[])
    return output
