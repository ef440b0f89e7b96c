"""What an author adds to a briefing: remarks in Markdown, their pictures, and a logo."""

import re
from base64 import b64encode
from pathlib import Path
from urllib.parse import unquote

from srwc_lib.errors import InputError, located
from srwc_lib.files.text_files import UNREADABLE, decode, read_bytes

MAX_BYTES = 1_000_000
PICTURE = re.compile(r"(!\[[^\]]*\]\()(?!https?:|data:)<?([^)>\"]+?)>?((?: +\"[^\"]*\")?\))")  # ![words](file "title")
DOLLARS = re.compile(r"(?<![\\$])\$(?=\d(?![^$\n]*[^\s$]\$(?!\d)))")  # as in "$2 million", which begins no equation


def read_remarks(path: Path) -> str:
    """The text with its pictures inside it, so that it shows wherever a notebook runs."""
    text = DOLLARS.sub(r"\\$", _text(path))
    return PICTURE.sub(lambda link: link[1] + embedded(path.parent / unquote(link[2])) + link[3], text)


def pictures_in(path: Path) -> list[Path]:
    """Those that the remarks show, as paths from their own folder."""
    return [Path(unquote(link[2])) for link in PICTURE.finditer(_text(path))]


def _text(path: Path) -> str:
    if path.suffix.lower() not in (".md", ".markdown", ".txt"):
        got = str(path.name)[:60]
        raise InputError(f"got '{got}'; expected the name of a Markdown or plain text file, such as remarks.md")
    with located(path):
        text = decode(read_bytes(path, MAX_BYTES))
        if UNREADABLE in text:
            raise InputError("is in an unknown encoding; save it as UTF-8")
        for picture in (Path(unquote(link[2])) for link in PICTURE.finditer(text)):
            if picture.is_absolute() or ".." in picture.parts:
                raise InputError(f"the picture {picture} is outside this file's folder; put a copy beside it")
    return text


def embedded(path: Path) -> str:
    """A picture as an address that holds its own data."""
    from srwc_lib.report._attachments import read_picture  # slow to import

    try:
        kind, content = read_picture(path)
    except (OSError, ValueError):
        raise InputError(f"{path}: is missing, or is no picture; expected a PNG, JPEG or SVG file") from None
    return f"data:{kind};base64,{b64encode(content).decode()}"
