"""Publishing a folder so that nothing is lost: all of its files change, or none."""

import json
import os
import shutil
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from uuid import uuid4

from filelock import FileLock

from srwc_lib.errors import InputError, notify
from srwc_lib.files import ledger
from srwc_lib.files.whole_files import DRAFT, checksum, move, naming_a_full_disk, write_whole

Keep = Callable[[str], bool]


@contextmanager
def staged(folder: Path, kind: str, expected: Collection[str], keep: Keep = lambda name: False) -> Iterator[Path]:
    """A scratch folder whose files replace the earlier ones of this `kind` in `folder`, if the block has no error.

    The `expected` names are checked first, so that a clash is found before any work. An earlier file of this kind that
    is not written again is removed, unless `keep` says otherwise. If it was expected, it is kept under another name.
    """
    ledger.check_room(folder, kind, expected)
    _remove_abandoned(folder)
    scratch = folder / (DRAFT + uuid4().hex[:8])
    with naming_a_full_disk(folder), ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            held.enter_context(_owning(scratch))
            (scratch / "new").mkdir(parents=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot write here: {error.strerror}") from None
        yield scratch / "new"
        with ThreadPoolExecutor(1) as uninterrupted:  # Ctrl-C reaches only the main thread
            uninterrupted.submit(_publish, scratch, folder, kind, expected, keep).result()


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
    for scratch in folder.glob(DRAFT + "[0-9a-f]" * 8):
        with suppress(OSError), _owning(scratch):
            pass


def _publish(scratch: Path, folder: Path, kind: str, expected: Collection[str], keep: Keep) -> None:
    draft = scratch / "new"
    new = {path.relative_to(draft).as_posix(): [checksum(path)] for path in draft.rglob("*") if path.is_file()}

    def write_ledger(entries: ledger.Entries) -> None:
        write_whole(folder / ledger.LEDGER, json.dumps(entries, indent=1).encode())

    with FileLock(folder / ".srwc-lock"):
        ledger.check_room(folder, kind, new)
        old, present = ledger.entries(folder), sorted(ledger.files_written(folder))
        of_others = {name for name in present if ledger.owner(name, old) not in (kind, None)}
        kept = {name: old[name] for name in present if name not in new and (name in of_others or keep(name))}
        leaving = [name for name in present if name not in kept]
        # Both generations count as ours until the last file has moved, in case the power fails half way.
        write_ledger({name: old.get(name, []) + new.get(name, []) for name in old | new})
        try:
            edited = [name for name in leaving if checksum(folder / name) not in old[name] + new.get(name, [])]
            not_made_again = [name for name in leaving if name in expected and name not in new]
            set_aside = {name: _spare_name(folder / name, "earlier") for name in not_made_again}
            set_aside |= {name: _spare_name(folder / name, "edited") for name in edited}
            out = [(folder / name, set_aside.get(name, scratch / "old" / name)) for name in leaving]
            _move_all([*out, *((draft / name, folder / name) for name in new)], scratch)
        except OSError as error:
            write_ledger(old)
            advice = error.strerror
            if isinstance(error, PermissionError):
                advice = "if it is open in Excel, Word or another program, close it and run again"
            raise OSError(f"{error.filename} cannot be replaced: {advice}. Nothing in {folder} was changed") from None
        write_ledger(kept | new)
    for name, path in set_aside.items():
        reason = "had been edited; your version" if name in edited else "could not be made again; the earlier one"
        notify(f"{folder / name} {reason} is now {path.name}")


def _move_all(moves: list[tuple[Path, Path]], scratch: Path) -> None:
    """All of the moves, or none. Windows refuses to move a file that another program holds open."""
    for done, (source, target) in enumerate(moves):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            move(source, target)
        except OSError as error:
            error.filename = target if scratch in source.parents else source
            try:
                for earlier, later in reversed(moves[:done]):
                    move(later, earlier)
            except OSError:
                saved = scratch.rename(scratch.with_name(scratch.name.replace(DRAFT, "earlier-files-")))
                raise InputError(
                    f"{error.filename} cannot be replaced; the earlier files are in {saved / 'old'}"
                ) from None
            raise


def _spare_name(path: Path, word: str) -> Path:
    names = (path.with_stem(f"{path.stem}.{word}-{number}") for number in count(1))
    return next(name for name in names if not name.exists())
