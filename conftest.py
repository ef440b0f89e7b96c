"""Settings for the tests and for nbval, which compares each notebook's stored text with a fresh run."""

import json
import os
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import nbval.kernel
import pytest
from hypothesis import settings

from srwc_lib.files import requirements
from srwc_lib.report.running import QUICK_START

LONGEST = {"test_installed.py", "test_full_size.py", "test_last_release.py", "test_fit.py", "test_reuse.py"}
LONGEST |= {"test_small_briefing.py", "test_briefings.py", "test_review.py", "test_at_the_meeting.py"}

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

start_once = nbval.kernel.start_new_kernel


def start_with_a_second_try(**options: object) -> tuple:
    """Another worker may take a port between Jupyter's choosing it and the kernel's opening it."""
    with suppress(RuntimeError):
        return start_once(**options)
    return start_once(**options)


nbval.kernel.start_new_kernel = start_with_a_second_try


def pytest_configure(config: pytest.Config) -> None:
    """Every test run simulates afresh, in a store of its own that its workers and kernels share."""
    if hasattr(config, "workerinput"):
        os.environ.pop("PYTHONIOENCODING", None)
    else:
        if getattr(config.option, "numprocesses", None):
            os.environ["PYTHONIOENCODING"] = "utf-8"  # or workers cannot start on Windows, under a path with accents
        store = tempfile.TemporaryDirectory(prefix="srwc-tests-")
        os.environ["SRWC_CACHE"] = store.name
        os.environ["IPYTHONDIR"] = store.name  # kernels skip the user's own profile, and start as the report's do
        (startup := Path(store.name, "profile_default", "startup")).mkdir(parents=True)
        (startup / "quick.py").write_text(QUICK_START)
        config.add_cleanup(store.cleanup)


def pytest_itemcollected(item: pytest.Item) -> None:
    """The notebooks on today's stock each need a fit or scores of cases."""
    is_of_todays_stock = item.path.parent.name in ("6_today", "7_design", "8_evidence")
    if item.path.suffix == ".ipynb" and (is_of_todays_stock or item.path.stem == "at_the_meeting"):
        item.add_marker(pytest.mark.slow)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Skip each notebook that lacks what it needs, and start the longest files first."""
    for item in items:
        if item.path.suffix == ".ipynb" and (wanted := lacks(item.path)):
            item.add_marker(pytest.mark.skip(f"this notebook needs {wanted}"))
    items.sort(key=lambda item: not LONGEST & set(item.path.parts))


@cache
def lacks(notebook: Path) -> str:
    cells = json.loads(notebook.read_bytes())["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return requirements.missing(requirements.declared(code))


def pytest_collectstart(collector: pytest.Collector) -> None:
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html", "application/vnd.vega.v5+json", "stderr")
