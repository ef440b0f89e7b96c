"""The folder of saved work: cases, executed notebooks, pages and fits. It is kept under a size."""

import gzip
import os
import re
import shutil
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from srwc_lib.errors import InputError
from srwc_lib.files.workspace import saved_results_folder

DEFAULT_MB = 1000
KINDS = ("notebooks", "pages", "tables", "fits")  # each a folder of files; a case is a folder of its own
NAME = re.compile(r"[0-9a-f]{32}(\.ipynb)?(\.gz)?")
DAY = 24 * 3600


class Entry(NamedTuple):
    used: float
    size: int
    kind: str
    path: Path


def digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()[:32]


def _checksum(path: str) -> str | None:
    """Of a file's content. None if there is no such file, or it cannot be read."""
    try:
        return sha256(Path(path).read_bytes()).hexdigest() if os.path.isfile(path) else None
    except OSError:
        return None


def recall(kind: str, key: str) -> bytes | None:
    path = saved_results_folder() / kind / f"{key}.gz"
    try:
        content = gzip.decompress(path.read_bytes())  # whose checksum catches damage
    except (OSError, EOFError, zlib.error):
        return None
    mark_used(path)
    return content or None


def keep(kind: str, key: str, content: bytes) -> None:
    """Save it if possible. A full disk costs only the saving."""
    path = saved_results_folder() / kind / f"{key}.gz"
    draft = saved_results_folder() / f"unfinished-{uuid4().hex}"
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(gzip.compress(content, 1))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def remembered(kind: str, key: str, compute: Callable[[], bytes]) -> bytes:
    """What was saved under this key, computed and saved first if need be."""
    if content := recall(kind, key):
        return content
    with only_one(key):
        if not (content := recall(kind, key)):
            keep(kind, key, content := compute())
    return content


@contextmanager
def only_one(key: str) -> Iterator[None]:
    """Wait for any other run that is computing the same thing. This only spares work; results are safe without it."""
    from filelock import FileLock  # slow to import

    with ExitStack() as held:
        with suppress(OSError):
            held.enter_context(FileLock(saved_results_folder() / "locks" / key))
        yield


@contextmanager
def _afresh() -> Iterator[None]:
    """Inside this block, saved work goes to an empty folder. What is done there then replaces its earlier copy."""
    usual, named = saved_results_folder(), os.environ.get("SRWC_CACHE")
    with tempfile.TemporaryDirectory(prefix="srwc-", ignore_cleanup_errors=True) as empty:
        os.environ["SRWC_CACHE"] = empty
        try:
            yield
        finally:
            for entry in entries():
                if (earlier := usual / entry.path.relative_to(empty)).exists():
                    _remove(earlier)
                    with suppress(OSError):  # a copy that is cut short fails its checksum
                        shutil.move(entry.path, earlier)
            os.environ.update(SRWC_CACHE=named) if named else os.environ.pop("SRWC_CACHE")


def mark_used(path: Path) -> None:
    with suppress(OSError):
        os.utime(path)


def entries() -> list[Entry]:
    """What srwc saved, least recently used first. Nothing else in the folder is ever counted or removed."""
    folder, found = saved_results_folder(), []
    for kind in ("cases", *KINDS):
        for item in _scan(folder if kind == "cases" else folder / kind):
            if NAME.fullmatch(item.name) and item.is_dir() == (kind == "cases"):
                files = list(_scan(Path(item.path))) if kind == "cases" else [item]
                with suppress(OSError):  # another run may be removing it
                    if kind != "cases" or all(f.name == "entry.json" or f.name.endswith(".parquet") for f in files):
                        found.append(
                            Entry(item.stat().st_mtime, sum(f.stat().st_size for f in files), kind, Path(item))
                        )
    return sorted(found)


def limit() -> int:
    """In bytes."""
    text = os.environ.get("SRWC_CACHE_MB") or str(DEFAULT_MB)
    if not re.fullmatch(r"\d+(\.\d+)?", text):
        raise InputError(f"SRWC_CACHE_MB: got '{text}'; expected a number of megabytes")
    return round(float(text) * 1e6)


def prune(most: int | None = None) -> None:
    """Drop the least recently used until the rest fit, and whatever a killed run left behind."""
    found, folder = entries(), saved_results_folder()
    excess = sum(entry.size for entry in found) - (limit() if most is None else most)
    for entry in found:
        if excess > 0:
            _remove(entry.path)
        excess -= entry.size
    locks = [item for item in _scan(folder / "locks") if NAME.fullmatch(item.name)]
    for item in [*locks, *(item for item in _scan(folder) if re.fullmatch(r"unfinished-[0-9a-f]{32}", item.name))]:
        with suppress(OSError):
            if item.stat().st_mtime < time.time() - DAY:
                _remove(Path(item))


def _scan(folder: Path) -> Iterator[os.DirEntry[str]]:
    with suppress(OSError), os.scandir(folder) as items:
        yield from items


def _remove(path: Path) -> None:
    with suppress(OSError):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
