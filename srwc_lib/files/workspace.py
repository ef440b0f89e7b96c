"""Where the notebooks, the parameter files, the saved results and the public data are."""

import os
import re
import sys
import time
from pathlib import Path

from platformdirs import user_cache_path

from srwc_lib.errors import InputError
from srwc_lib.files.datasets import DataFile
from srwc_lib.versions import IMPORTED

PACKAGE = Path(__file__).parents[1]
NEEDS_DATA = "Needs the public data: run 'make data' or 'srwc data', or name its folder in SRWC_DATA."


def current_project() -> Path | None:
    """The nearest folder, from here upwards, that holds srwc's notebooks and parameter files."""
    here = Path.cwd()
    return next((folder for folder in [here, *here.parents] if _is_project(folder)), None)


def _is_project(folder: Path) -> bool:
    return (folder / "notebooks" / "scenario.py").is_file() and (folder / "params").is_dir()


def shipped_project() -> Path:
    """The notebooks and parameter files that came with this copy of srwc."""
    return PACKAGE / "starter" if (PACKAGE / "starter").is_dir() else PACKAGE.parent


def listed(folder: Path, pattern: str) -> list[Path]:
    """The matching files in order, without what macOS, Office and Jupyter leave beside them."""
    found = sorted(folder.glob(pattern))
    return [path for path in found if not any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)]


def shown(path: Path) -> str:
    """A path as a message gives it: from the current folder, if it is within that."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def import_from_project() -> None:
    """Let a kernel import modules from the project's root and from `notebooks`, as it can from its own folder."""
    if project := current_project():
        sys.path.extend([str(project / "notebooks"), str(project)])


def page_name(folder: str) -> str:
    """`notebooks/5_coho` makes the page `coho`."""
    return folder.lstrip("0123456789_")


def page_folders(project: Path) -> dict[str, Path]:
    """The numbered folders of notebooks in order, by the name of the page that each makes."""
    found: dict[str, Path] = {}
    folders = [folder for folder in listed(project, "notebooks/[0-9]*_*") if folder.is_dir()]
    for folder in sorted(folders, key=lambda folder: int(re.split(r"\D", folder.name)[0])):
        name = page_name(folder.name)
        if name in found or name in ("index", "glossary"):
            raise InputError(f"{folder}: the report already has a page named {name}.html; rename this folder")
        found[name] = folder
    return found


def saved_results_folder() -> Path:
    """SRWC_CACHE if set, else `.srwc` in the project, else the user's cache folder."""
    if named := os.environ.get("SRWC_CACHE"):
        return Path(named).absolute()
    project = current_project()
    return project / ".srwc" if project else user_cache_path("srwc") / "results"


def data_folder() -> Path:
    """SRWC_DATA if set, else `data` in the project, else the user's cache folder."""
    project = current_project()
    if named := os.environ.get("SRWC_DATA"):
        path = Path(named).expanduser()
        return project / path if project and not path.exists() else path.absolute()  # a kernel starts further down
    return project / "data" if project else user_cache_path("srwc") / "data"


def data_path(file: DataFile) -> Path:
    return data_folder() / file.name


def have_data(*files: DataFile) -> bool:
    return all(data_path(file).is_file() for file in files)


def saved_since_import(path: Path) -> bool:
    """Whether a file was saved after srwc was imported, so that the code that runs may be an older one."""
    return IMPORTED < path.stat().st_mtime <= time.time()
