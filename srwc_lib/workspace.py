"""Where the notebooks, the parameter files and the saved results are."""

import os
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).parent


def current_project() -> Path | None:
    """The nearest folder, from here upwards, that holds srwc's notebooks and parameter files."""
    here = Path.cwd()
    return next((folder for folder in [here, *here.parents] if _is_project(folder)), None)


def _is_project(folder: Path) -> bool:
    return (folder / "notebooks" / "scenario.py").is_file() and (folder / "params").is_dir()


def shipped_project() -> Path:
    """The notebooks and parameter files that came with this copy of srwc."""
    return PACKAGE / "starter" if (PACKAGE / "starter").is_dir() else PACKAGE.parent


def saved_results_folder() -> Path:
    """SRWC_CACHE if set, else `.srwc` in the project, else the user's cache folder."""
    if named := os.environ.get("SRWC_CACHE"):
        return Path(named).absolute()
    project = current_project()
    return project / ".srwc" if project else user_cache_path("srwc") / "results"
