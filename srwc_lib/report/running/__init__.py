"""Running notebooks, for a build or in JupyterLab."""

import sys
import warnings
from typing import Any

from srwc_lib.report import UNWANTED

# A kernel's imports make many lasting objects. Looking for garbage among them less often saves a seventh of that time.
NEW_OBJECTS = 50_000
QUICK_START = f"__import__('sys').modules['{UNWANTED}'] = None; __import__('gc').set_threshold({NEW_OBJECTS})"

# On Windows, pyzmq announces that it has added a thread to talk to the kernels. That works, and needs no action.
warnings.filterwarnings("ignore", "Proactor event loop does not implement add_reader", RuntimeWarning)

KERNEL: dict[str, Any] = {
    "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
    "display_name": "Python 3",
    "language": "python",
}
