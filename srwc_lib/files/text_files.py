"""Bytes to text, for every file that a user gives us."""

import io
import os
from contextlib import AbstractContextManager
from contextvars import ContextVar
from hashlib import sha256
from pathlib import Path

import charset_normalizer

from srwc_lib.errors import InputError, holding

Versions = set[tuple[str, str]]  # each file's path, with the checksum of what was read
ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
_noted: ContextVar[Versions | None] = ContextVar("files read", default=None)


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's content, refused if there is more than `limit`."""
    try:
        with path.open("rb") as file:
            content = b"" if (too_big := path.stat().st_size > limit) else file.read(limit + 1)
    except OSError as error:
        start = "" if path.is_absolute() else f" (the path starts from {Path.cwd()})"
        raise InputError(f"cannot be read: {error.strerror}{start}") from None
    if too_big or len(content) > limit:
        raise InputError(f"is larger than the limit of {limit / 1e6:g} MB")
    if (noted := _noted.get()) is not None:
        noted.add((os.path.abspath(path), sha256(content).hexdigest()))
    return content


def noting_reads() -> AbstractContextManager[Versions]:
    """Gives the files that `read_bytes` reads inside this block."""
    return holding(_noted, set())


def decode(content: bytes) -> str:
    """The text, with plain line ends."""
    matches = charset_normalizer.from_bytes(content, cp_isolation=ENCODINGS, threshold=5)  # however odd it looks
    match = max(matches, key=lambda each: each.encoding == "utf_8", default=None)  # which no text is by chance
    if match is None:
        raise InputError("is not text in a known encoding; save it as UTF-8")
    return io.StringIO(str(match).lstrip("\ufeff"), newline=None).read()
