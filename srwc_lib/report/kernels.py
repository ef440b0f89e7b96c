"""Kernels of the very interpreter that runs srwc. The one named `python3` may be another environment's."""

import json
import logging
import os
import sys
import time
from typing import Any

from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from nbformat import NotebookNode, v4
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import NotebookExecutionManager

from srwc_lib.errors import notify_once
from srwc_lib.report import KERNEL

RECORDER = "__import__('srwc_lib.report.recorder').report.recorder"
QUIET = logging.Logger("srwc", logging.CRITICAL)
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}  # NumPy's idle threads for linear algebra would slow the other kernels


class OwnSpec(KernelSpecManager):
    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(**KERNEL)


class Notices:
    """Passes on what srwc itself says inside a notebook, such as which fit is running."""

    def write(self, text: str) -> None:
        for line in text.splitlines():
            if line.startswith("srwc: ") and not line.startswith("srwc: WARNING"):  # the build names its notebook
                notify_once(line.removeprefix("srwc: "))

    def flush(self) -> None:
        sys.stderr.flush()


class Kernel:
    def __init__(self, folder: str) -> None:
        self.started, self.used = time.time(), False
        self.manager = KernelManager(
            kernel_spec_manager=OwnSpec(), client_class="jupyter_client.AsyncKernelClient", log=QUIET
        )
        options = [
            "--log-level=CRITICAL",
            "--HistoryManager.enabled=False",
            f"--IPKernelApp.exec_lines={RECORDER}.start()",
        ]
        self.manager.start_kernel(cwd=folder, extra_arguments=options, env=ONE_THREAD | os.environ)

    def run(self, notebook: NotebookNode) -> dict[str, Any] | None:
        """Execute it in place, with papermill. Gives what the recorder saw, or None if a cell failed."""
        first, last = (
            v4.new_code_cell(source, metadata={"tags": [], "papermill": {}})
            for source in ("get_ipython().reset()" if self.used else "pass", f"{RECORDER}.finish()")
        )
        self.used, whole = True, NotebookNode(notebook | {"cells": [first, *notebook.cells, last]})
        progress = NotebookExecutionManager(whole, progress_bar=False, autosave_cell_every=0)
        client = PapermillNotebookClient(
            progress, km=self.manager, log=QUIET, stderr_file=Notices(), startup_timeout=120
        )
        progress.notebook_start()
        try:
            client.execute()
        finally:
            if client.kc:
                client.kc.stop_channels()
        for cell, ran in zip(notebook.cells, progress.nb.cells[1:], strict=False):
            if cell.cell_type == "code":
                cell.outputs = ran.outputs
        printed = "".join(output.text for output in progress.nb.cells[-1].outputs if output.get("name") == "stdout")
        return json.loads(printed.splitlines()[-1]) if printed else None

    def close(self) -> None:
        if self.manager.has_kernel:
            self.manager.shutdown_kernel(now=True)
