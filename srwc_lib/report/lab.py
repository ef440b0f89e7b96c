"""`srwc lab`: JupyterLab in the current project, with no use of the network."""

import json
import os
import sysconfig
import tempfile
from collections.abc import Sequence
from pathlib import Path

from srwc_lib.errors import InputError
from srwc_lib.files.workspace import current_project
from srwc_lib.report import KERNEL, QUICK_START

START = "notebooks/start_here.ipynb"
OFFLINE = (  # no news, updates or catalogue of extensions
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
)


def open_lab(flags: Sequence[str] = ()) -> None:
    project = current_project()
    if project is None:
        raise InputError("this folder is in no project; make one with 'srwc init DIR', and run 'srwc lab' in it")
    from jupyterlab.labapp import LabApp

    with tempfile.TemporaryDirectory(prefix="srwc-lab-") as folder:
        spec = Path(folder, "kernels", "python3", "kernel.json")  # found before any other environment's
        spec.parent.mkdir(parents=True)
        spec.write_text(json.dumps(KERNEL | {"argv": [*KERNEL["argv"], f"--IPKernelApp.exec_lines={QUICK_START}"]}))
        for name, first in [("JUPYTER_PATH", folder), ("PATH", sysconfig.get_path("scripts"))]:
            os.environ[name] = os.pathsep.join(filter(None, [first, os.environ.get(name)]))
        opening = [f"--LabApp.default_url=/lab/tree/{START}"] if (project / START).is_file() else []
        LabApp.launch_instance([f"--ServerApp.root_dir={project}", *OFFLINE, *opening, *flags])
