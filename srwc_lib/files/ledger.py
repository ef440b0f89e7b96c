"""What srwc wrote in a folder, and which command wrote it. No command may replace another's files, or a user's."""

import json
import os
from collections.abc import Collection, Iterable
from pathlib import Path

from srwc_lib.errors import InputError
from srwc_lib.files.text_files import Versions

LEDGER = ".srwc-files.json"
Entries = dict[str, list[str]]  # each file's name, with the checksums of the versions that srwc wrote

FIT, BRIEFING, REPORT, PAGE, RESULTS = "a fit", "a briefing", "a report", "a parameter file's page", "results"
# The first of these files that a folder has tells what it holds. A fit's files can stand beside any but a briefing's.
TELLING_FILES = {"caps.csv": BRIEFING, "claims.csv": REPORT, "scenario.ipynb": PAGE, "inputs.json": RESULTS}
FIT_FILES = ("posterior.csv", "cohorts.csv", "diagnostics.csv", "start.csv", "fitted.yml", "record.csv")
FAILED_FIT = "not-converged.csv"
EQUATIONS_OF_A_FIT = ("fry_per_female.py", "max_survival.py")


def entries(folder: Path) -> Entries:
    try:
        listed = dict(json.loads((folder / LEDGER).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    return {name: sums for name, sums in listed.items() if folder.resolve() in (folder / name).resolve().parents}


def files_written(folder: Path) -> set[str]:
    """Those that srwc wrote in this folder, and that are still there."""
    return {name for name in entries(folder) if (folder / name).is_file()}


def owner(name: str, names: Collection[str]) -> str | None:
    """What one file is part of, among the `names` that srwc wrote in its folder."""
    held = next((kind for telling, kind in TELLING_FILES.items() if telling in names), None)
    is_a_briefings_record = name == "record.csv" and held == BRIEFING
    if name in (*FIT_FILES, *EQUATIONS_OF_A_FIT, FAILED_FIT) and not is_a_briefings_record:
        return FIT
    return held


def check_room(folder: Path, kind: str, names: Iterable[str]) -> None:
    """Refuse a folder in which writing this `kind` of output, under these `names`, would cost another file."""
    ours, names = entries(folder), list(names)
    for name in sorted(files_written(folder)):
        other = owner(name, ours)
        can_share = FIT in (kind, other) and name not in names
        if other not in (kind, None) and not can_share:
            raise InputError(f"{folder}: holds {other}, which writing {kind} there would spoil; choose another folder")
    for name in names:
        if name not in ours and os.path.lexists(folder / name):
            raise InputError(f"{folder / name}: srwc did not write this; move it or choose another folder")


def check_inputs_are_safe(folder: Path, kind: str, names: Iterable[str], read: Versions) -> None:
    """Refuse to replace or remove a file that the command has `read`."""
    ours = entries(folder)
    earlier = [name for name in ours if owner(name, ours) in (kind, None)]
    replaced = {(folder / name).resolve() for name in [*names, *earlier]}
    for path, _ in sorted(read):
        if Path(path).resolve() in replaced:
            raise InputError(f"this reads {path}, which it would replace; copy that elsewhere, or give another --out")
