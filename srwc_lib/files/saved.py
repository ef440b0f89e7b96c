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

from srwc_lib.errors import InputError
from srwc_lib.files.whole_files import DRAFT, write_whole
from srwc_lib.files.workspace import saved_results_folder

DEFAULT_MB = 1000
KINDS = ("cases", "notebooks", "pages", "tables", "fits")  # each a folder of files
OF_TEXT = ("notebooks", "pages")  # the others would hardly shrink
KEY = "[0-9a-f]" * 32  # as a pattern for names of files
BUILD = "SRWC_BUILD"  # in the environment of a build and its kernels: a name that no other build has
DAY = 24 * 3600


class Entry(NamedTuple):
    used: float
    size: int
    kind: str
    path: Path


def digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()[:32]


def recall(kind: str, key: str) -> bytes | None:
    path = saved_results_folder() / kind / f"{key}.gz"
    try:
        content = gzip.decompress(path.read_bytes())  # whose checksum catches damage
    except (OSError, EOFError, zlib.error):
        return None
    with suppress(OSError):
        os.utime(path)  # which marks it as used
    return content or None


def keep(kind: str, key: str, content: bytes) -> None:
    """Save it if possible. A full disk costs only the saving."""
    path = saved_results_folder() / kind / f"{key}.gz"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, gzip.compress(content, 1 if kind in OF_TEXT else 0))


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
def afresh() -> Iterator[None]:
    """Inside this block, saved work goes to an empty folder. What is done there then replaces its earlier copy."""
    usual = saved_results_folder()
    with tempfile.TemporaryDirectory(prefix="srwc-", ignore_cleanup_errors=True) as empty, setting(SRWC_CACHE=empty):
        try:
            yield
        finally:
            for entry in entries():
                earlier = usual / entry.path.relative_to(empty)
                if earlier.exists():
                    with suppress(OSError):  # a copy that is cut short fails its checksum
                        shutil.copyfile(entry.path, earlier)


@contextmanager
def setting(**variables: str) -> Iterator[None]:
    """Inside this block, the environment has these values."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(before)


def entries() -> list[Entry]:
    """What srwc saved, least recently used first. Nothing else in the folder is ever counted or removed."""
    found = []
    for kind in KINDS:
        for path in saved_results_folder().glob(f"{kind}/{KEY}.gz"):
            with suppress(OSError):  # another run may be removing it
                status = path.stat()
                found.append(Entry(status.st_mtime, status.st_size, kind, path))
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
            with suppress(OSError):
                entry.path.unlink()
        excess -= entry.size
    for path in [*folder.glob(f"locks/{KEY}"), *folder.glob(f"*/{DRAFT}{KEY}")]:
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - DAY:
                path.unlink()
