"""Bytes to text, for every file that a user gives us."""

import codecs
from pathlib import Path

from srwc_lib.errors import InputError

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
        raise InputError(f"cannot be read: {error.strerror}") from None
    if too_big or len(content) > limit:
        raise InputError(f"is larger than the limit of {limit / 1e6:g} MB")
    return content


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or, failing those, the Western Windows code page."""
    for encoding in _candidates(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("is not text in a known encoding; save it as UTF-8")


def _candidates(content: bytes) -> list[str]:
    marked = [encoding for mark, encoding in MARKS.items() if content.startswith(mark)]
    if marked:
        return marked[:1]
    if b"\0" in content[:200]:
        return ["utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]
