"""Writing files so that nothing is lost: all or none of them, and never over a user's own."""

import csv
import errno
import io
import json
import math
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from uuid import uuid4

import pandas as pd
import pyarrow
from filelock import FileLock

from srwc_lib.errors import InputError, notify

LEDGER = ".srwc-files.json"  # what srwc wrote in a folder: each name with the checksums that are ours
WORKBOOK_ROWS = 1_048_576  # the most that Excel holds
FORMULA = re.compile(r"^(?![+-]?[\d.,]+%?$)(?=\s*[=+\-@]|[\t\r])")


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which text that a spreadsheet would take for a formula is marked as text, by an apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_text, table.columns))
    writer.writerows(zip(*(_cells(column) for _, column in table.items()), strict=True))
    return text.getvalue()


def _from_csv(text: str) -> pd.DataFrame:
    """A briefing's table as it was before `to_csv`. A column that should hold numbers but does not is a ValueError."""
    table = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
    for name, cells in table.items():
        if name in ("model", "rule", "metric", "source"):
            table[name] = [cell[1:] if _as_text(cell[1:]) == cell else cell for cell in cells]
        else:
            table[name] = cells.replace("", "nan").astype(int if name in ("year", "season") else float)
    return table


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def _cells(column: pd.Series) -> Iterable[object]:
    if column.dtype == "float64":  # Arrow prints the shortest exact digits many times faster than Python
        return pyarrow.array(column).cast("string").to_numpy(zero_copy_only=False)
    return map(_as_text, column.to_numpy(object, na_value=None))


def write_table(table: pd.DataFrame, path: Path) -> None:
    """A CSV file, and beside it a workbook, since Excel garbles the Greek letters of plain UTF-8."""
    path.write_text(to_csv(table), encoding="utf-8")
    _write_workbook(table, path.with_suffix(".xlsx"))


def _write_workbook(table: pd.DataFrame, path: Path) -> None:
    if len(table) >= WORKBOOK_ROWS:
        return
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet(path.stem)
    sheet.freeze_panes = "A2"

    def cell(value: object) -> object:
        if isinstance(value, float) and math.isinf(value):
            value = str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        text.data_type = "s"  # even if it begins with =
        return text

    for row in [table.columns, *table.to_numpy(object, na_value=None)]:
        sheet.append([cell(value) for value in row])
    book.save(path)


def write_whole(path: Path, content: bytes) -> None:
    """Replace one file in a single step, so that an interrupt leaves the old one as it was."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.unfinished")
    try:
        with _naming_a_full_disk(path.parent):
            draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _naming_a_full_disk(folder: Path) -> Iterator[None]:
    """The system's own message for a write that fails does not say where it was."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise OSError(f"{folder.absolute()}: the disk is full; make room there, and run again") from None


@contextmanager
def staged(folder: Path, expected: Iterable[str], keep: Callable[[str], bool] = lambda name: False) -> Iterator[Path]:
    """A scratch folder whose files replace srwc's earlier ones in `folder`, if the block ends without error.

    The `expected` names are checked first, so that a clash with a user's file is found before any work. An earlier
    file that is not written again is removed, unless `keep` says otherwise.
    """
    _refuse_foreign(folder, expected)
    _remove_abandoned(folder)
    scratch = folder / f".unfinished-{uuid4().hex[:8]}"  # not tempfile's, whose files only their owner may open
    with _naming_a_full_disk(folder), ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            held.enter_context(_owning(scratch))
            (scratch / "new").mkdir(parents=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot write here: {error.strerror}") from None
        yield scratch / "new"
        with ThreadPoolExecutor(1) as uninterrupted:  # Ctrl-C reaches only the main thread
            uninterrupted.submit(_publish, scratch, folder, keep).result()


@contextmanager
def _owning(scratch: Path) -> Iterator[None]:
    """Hold a scratch folder's lock, then remove both. Raises an OSError if another run holds it.

    The system frees the lock however a run ends, so a free one marks a folder that nobody will come back for.
    """
    lock = FileLock(scratch.with_suffix(".lock"))  # outside the folder, which Windows could not otherwise remove
    lock.acquire(blocking=False)
    try:
        yield
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        lock.release()
        with suppress(OSError):
            os.unlink(lock.lock_file)


def _remove_abandoned(folder: Path) -> None:
    """Clear away the scratch folders of runs that were killed, and leave those of runs still going."""
    for scratch in folder.glob(".unfinished-" + "[0-9a-f]" * 8):
        with suppress(OSError), _owning(scratch):
            pass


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


def _publish(scratch: Path, folder: Path, keep: Callable[[str], bool]) -> None:
    draft = scratch / "new"
    new = {path.relative_to(draft).as_posix(): [_checksum(path)] for path in draft.rglob("*") if path.is_file()}

    def write_ledger(entries: dict[str, list[str]]) -> None:
        (scratch / LEDGER).write_text(json.dumps(entries, indent=1), encoding="utf-8")
        (scratch / LEDGER).replace(folder / LEDGER)

    with FileLock(folder / ".srwc-lock"):
        old = _ledger(folder)
        for name in [
            name for name in new if name.endswith(".xlsx") and name not in old and os.path.lexists(folder / name)
        ]:
            notify(f"{folder / name} is your own, so it is left as it is and may not match the CSV beside it")
            del new[name]
        _refuse_foreign(folder, new)
        kept = {name: sums for name, sums in old.items() if name not in new and keep(name)}
        leaving = [name for name in old if name not in kept and (folder / name).is_file()]
        # Both generations count as ours until the last file has moved, in case the power fails half way.
        write_ledger({name: old.get(name, []) + new.get(name, []) for name in old | new})
        try:
            changed = [name for name in leaving if _checksum(folder / name) not in old[name] + new.get(name, [])]
            edited = {name: _spare_name(folder / name) for name in changed}
            out = [(folder / name, edited.get(name, scratch / "old" / name)) for name in leaving]
            _move_all([*out, *((draft / name, folder / name) for name in new)], scratch)
        except OSError as error:
            write_ledger(old)
            advice = (
                "if it is open in Excel, Word or another program, close it and run again"
                if isinstance(error, PermissionError)
                else error.strerror
            )
            raise OSError(f"{error.filename} cannot be replaced: {advice}. Nothing in {folder} was changed") from None
        write_ledger(kept | new)
    for name, path in edited.items():
        notify(f"{folder / name} had been edited; your version is now {path.name}")


def _move_all(moves: list[tuple[Path, Path]], scratch: Path) -> None:
    """All of the moves, or none. Windows refuses to move a file that another program holds open."""
    for done, (source, target) in enumerate(moves):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
        except OSError as error:
            error.filename = target if scratch in source.parents else source
            try:
                for earlier, later in reversed(moves[:done]):
                    later.replace(earlier)
            except OSError:
                saved = scratch.rename(scratch.with_name(scratch.name.replace(".unfinished", "earlier-files")))
                raise InputError(
                    f"{error.filename} cannot be replaced; the earlier files are in {saved / 'old'}"
                ) from None
            raise


def _spare_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    return next(name for name in names if not name.exists())
