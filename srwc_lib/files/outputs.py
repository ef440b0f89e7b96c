"""Writing files so that nothing is lost: all or none of them, and never over a user's own."""

import csv
import io
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from hashlib import sha256
from itertools import count
from pathlib import Path

import pandas as pd
import pyarrow
from filelock import FileLock

from srwc_lib.errors import InputError, notify

LEDGER = ".srwc-files.json"  # what srwc wrote in a folder: each name with the checksums that are ours
FORMULA = re.compile(r"^(?![+-]?[\d.,]+%?$)(?=\s*[=+\-@]|[\t\r])")


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which text that a spreadsheet would take for a formula is marked as text, by an apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_text, table.columns))
    writer.writerows(zip(*(_cells(column) for _, column in table.items()), strict=True))
    return text.getvalue()


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def _cells(column: pd.Series) -> Iterable[object]:
    if column.dtype == "float64":  # Arrow prints the shortest exact digits many times faster than Python
        return pyarrow.array(column).cast("string").to_numpy(zero_copy_only=False)
    return map(_as_text, column.to_numpy(object, na_value=None))


@contextmanager
def staged(folder: Path, expected: Iterable[str]) -> Iterator[Path]:
    """A scratch folder whose files replace srwc's earlier ones in `folder`, if the block ends without error.

    The `expected` names are checked first, so that a clash with a user's file is found before any work.
    """
    _refuse_foreign(folder, expected)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(dir=folder, prefix=".unfinished-", ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot write here: {error.strerror}") from None
    with scratch as draft:
        yield Path(draft)
        with ThreadPoolExecutor(1) as uninterrupted:  # Ctrl-C reaches only the main thread
            uninterrupted.submit(_publish, Path(draft), folder).result()


def _ledger(folder: Path) -> dict[str, list[str]]:
    try:
        entries = dict(json.loads((folder / LEDGER).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    return {name: sums for name, sums in entries.items() if folder.resolve() in (folder / name).resolve().parents}


def _refuse_foreign(folder: Path, names: Iterable[str]) -> None:
    ours = _ledger(folder)
    for name in names:
        if name not in ours and os.path.lexists(folder / name):
            raise InputError(f"{folder / name}: srwc did not write this; move it or choose another folder")


def _checksum(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()


def _publish(draft: Path, folder: Path) -> None:
    new = {path.relative_to(draft).as_posix(): [_checksum(path)] for path in draft.rglob("*") if path.is_file()}

    def write_ledger(entries: dict[str, list[str]]) -> None:
        (draft / LEDGER).write_text(json.dumps(entries, indent=1), encoding="utf-8")
        (draft / LEDGER).replace(folder / LEDGER)

    with FileLock(folder / ".srwc-lock"):
        _refuse_foreign(folder, new)
        old = _ledger(folder)
        for name in new:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        # Both generations count as ours until the last file has moved, in case the power fails half way.
        write_ledger({name: old.get(name, []) + new.get(name, []) for name in old | new})
        for name, checksums in old.items():
            if (folder / name).is_file() and _checksum(folder / name) not in checksums:
                _set_aside(folder / name)
        for name in new:
            (draft / name).replace(folder / name)
        for name in old.keys() - new.keys():
            (folder / name).unlink(missing_ok=True)
        write_ledger(new)


def _set_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    notify(f"{path} had been edited; your version is now {kept.name}")
