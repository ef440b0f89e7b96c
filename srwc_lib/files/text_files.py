"""Bytes to text, for every file that a user gives us."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from hashlib import sha256
from pathlib import Path

from srwc_lib.errors import InputError

Versions = set[tuple[str, str]]  # each file's path, with the checksum of what was read
_noted: ContextVar[Versions | None] = ContextVar("files read", default=None)
UNREADABLE = "\ufffd"
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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


@contextmanager
def noting_reads() -> Iterator[Versions]:
    """Gives the files that `read_bytes` reads inside this block."""
    noted: Versions = set()
    token = _noted.set(noted)
    try:
        yield noted
    finally:
        _noted.reset(token)


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or the Western Windows code page.

    Bytes of any other code page become UNREADABLE, so that they matter only where the text is used.
    """
    text = content.decode(_encoding(content), errors="replace")
    if text.count("\0") > len(text) / 100 + 1:
        raise InputError("is not text in a known encoding; save it as UTF-8")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\0", UNREADABLE).replace("\r\n", "\n").replace("\r", "\n")


def _encoding(content: bytes) -> str:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[:200:2].count(0), content[1:200:2].count(0)
    if even + odd > len(content[:200]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if content.isascii():
        return "utf-8"
    # Western words have few accents in a row. Other scripts, read as Western, are little else.
    some_utf8 = not content.decode("utf-8", errors="ignore").isascii()
    foreign = re.search(rb"[\x80-\xff]{3}|([\x81-\x9f].){2}", content)
    return "utf-8" if some_utf8 or foreign else "cp1252"
