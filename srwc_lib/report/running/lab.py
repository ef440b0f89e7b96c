"""`srwc lab`: JupyterLab in the current project, with no use of the network."""

import json
import os
import sysconfig
import tempfile
from collections.abc import Sequence
from pathlib import Path

from srwc_lib.errors import InputError, notify
from srwc_lib.files.workspace import current_project
from srwc_lib.report.running import KERNEL, QUICK_START, pairs

START = "notebooks/start_here.ipynb"
IMPORT_FROM_PROJECT = "__import__('srwc_lib.files.workspace').files.workspace.import_from_project()"
OFFLINE_CHARTS = "__import__('srwc_lib.display.vega').display.vega.use_for_altair()"
PAIRING = (
    "--ContentsManager.pre_save_hook=srwc_lib.report.running.pairs.stamp_on_save",
    "--JupytextConfiguration.formats=ipynb,py:percent",  # for a project that has no jupytext.toml
)
OFFLINE = (  # no news, updates or catalogue of extensions
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
)


def open_lab(flags: Sequence[str] = ()) -> None:
    project = current_project()
    if project is None:
        raise InputError("this folder is in no project; make one with 'srwc init DIR', and run 'srwc lab' in it")
    for path in pairs.notebooks_in(project / "notebooks", "**/*"):
        try:
            pairs.bring_in_step(path)  # or JupyterLab would show the .py, and lose an edit made to the .ipynb alone
        except InputError as error:
            copy = pairs.copy_aside(path.with_suffix(".ipynb"))
            notify(f"WARNING: {error}. JupyterLab shows the .py, so a copy of the .ipynb is in {copy}")
    from ipykernel.kernelspec import get_kernel_dict
    from jupyterlab.labapp import LabApp

    with tempfile.TemporaryDirectory(prefix="srwc-lab-") as folder:
        spec = Path(folder, "kernels", "python3", "kernel.json")  # found before any other environment's
        spec.parent.mkdir(parents=True)
        first_lines = [
            f"--IPKernelApp.exec_lines={line}" for line in (QUICK_START, IMPORT_FROM_PROJECT, OFFLINE_CHARTS)
        ]
        spec.write_text(json.dumps(get_kernel_dict() | KERNEL | {"argv": [*KERNEL["argv"], *first_lines]}))
        for name, first in [("JUPYTER_PATH", folder), ("PATH", sysconfig.get_path("scripts"))]:
            os.environ[name] = os.pathsep.join(filter(None, [first, os.environ.get(name)]))
        opening = [f"--LabApp.default_url=/lab/tree/{START}"] if (project / START).is_file() else []
        LabApp.launch_instance([f"--ServerApp.root_dir={project}", *OFFLINE, *PAIRING, *opening, *flags])
