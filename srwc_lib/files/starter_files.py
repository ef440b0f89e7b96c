"""`srwc init`: a project of one's own, from the notebooks, parameter files and manual that came with srwc."""

import os
from pathlib import Path

from srwc_lib.errors import InputError
from srwc_lib.files.whole_files import write_whole
from srwc_lib.files.workspace import listed, page_folders, page_name, shipped_project

KINDS = (".ipynb", ".py", ".yml")
PAIRING = Path("jupytext.toml")


def copy_starter(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files written and those left alone. A notebook is left alone if either half of its pair is there."""
    source = shipped_project()
    found = [*listed(source, "notebooks/**/*"), *listed(source, "params/**/*")]
    names = [path.relative_to(source) for path in found if path.suffix in KINDS]
    kept = [name for name in names if any(os.path.lexists((folder / name).with_suffix(kind)) for kind in KINDS)]
    kept += [name for name in names if name not in kept and _has_another_version(folder, source, name)]
    unpaired = [PAIRING, *(path.relative_to(source) for path in listed(source, "docs/**/*") if path.is_file())]
    kept += [name for name in unpaired if os.path.lexists(folder / name)]
    wanted = [name for name in names + unpaired if name not in kept]
    try:
        for name in wanted:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot write here: {error.strerror}") from None
    for name in wanted:  # each .py after its .ipynb, since JupyterLab refuses a pair whose .ipynb is newer
        write_whole(folder / name, (source / name).read_bytes())
    return wanted, kept


def _has_another_version(project: Path, source: Path, name: Path) -> bool:
    """Whether the project already has this notebook's page, in a form that the notebook would not fit into."""
    theirs = page_folders(project).get(page_name(name.parent.name))
    if theirs is None:
        return False
    both = [file for file in listed(theirs, "*.py") if (source / name.parent / file.name).exists()]
    changed = any(file.read_bytes() != (source / name.parent / file.name).read_bytes() for file in both)
    return theirs.name != name.parent.name or changed or not both
