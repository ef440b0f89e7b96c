"""Settings for the tests and for nbval, which compares each notebook's stored text with a fresh run."""

import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from srwc_lib.report import QUICK_START

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_configure(config: pytest.Config) -> None:
    """Every test run simulates afresh, in a store of its own that its workers and kernels share."""
    if not hasattr(config, "workerinput"):
        store = tempfile.TemporaryDirectory(prefix="srwc-tests-")
        os.environ["SRWC_CACHE"] = store.name
        os.environ["IPYTHONDIR"] = store.name  # kernels skip the user's own profile, and start as the report's do
        (startup := Path(store.name, "profile_default", "startup")).mkdir(parents=True)
        (startup / "quick.py").write_text(QUICK_START)
        config.add_cleanup(store.cleanup)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Start the longest files first."""
    items.sort(key=lambda item: item.path.name not in ("test_installed.py", "test_released_code.py"))


def pytest_collectstart(collector: pytest.Collector) -> None:
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html", "application/vnd.vega.v5+json", "stderr")
