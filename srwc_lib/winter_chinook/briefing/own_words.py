"""An author's remarks, in Markdown, with their pictures."""

import re
from collections.abc import Callable
from html import unescape
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from srwc_lib.errors import InputError, located
from srwc_lib.files.text_files import decode, read_bytes

MAX_BYTES = 1_000_000
ADDRESS = re.compile(  # in ![words](file "title"), in <img src="file">, and in [label]: file
    r"""(?P<before>!\[(?:[^\[\]]|\[[^\]]*\])*\]\( *)"""
    r"""(?P<inline><[^>\n]*>|(?:[^()"\n]|\([^()\n]*\))+?)(?= *(?:"[^"]*"|'[^']*')? *\))"""
    r"""|(?P<tag><img\b[^>]*?\ssrc *= *)(?P<source>"[^"]*"|'[^']*'|[^\s>]+)"""
    r"""|(?P<label>^ {0,3}\[[^\]\n]+\]: *)(?P<defined><[^>\n]*>|\S+)""",
    re.I | re.M,
)
DOLLARS = re.compile(r"(?<![\\$])\$(?=\d(?![^$\n]*[^\s$]\$(?!\d)))")  # as in "$2 million", which begins no equation


def read_remarks(path: Path) -> str:
    """The text with its pictures inside it, so that it shows wherever a notebook runs."""
    from srwc_lib.report.web.picture_files import read_picture  # slow to import

    return DOLLARS.sub(r"\\$", with_new_addresses(path, lambda picture: read_picture(picture).address))


def with_new_addresses(path: Path, address_of: Callable[[Path], str]) -> str:
    """The remarks without their comments, and with the address that `address_of` gives for each picture's file."""
    from srwc_lib.report.web.attachments import ON_THE_WEB, addresses_in  # slow to import
    from srwc_lib.report.web.markup import without_comments
    from srwc_lib.report.web.picture_files import without_metadata_in

    text = without_metadata_in(without_comments(_text(path)))
    shown, given = addresses_in(text), []

    def readdressed(found: re.Match[str]) -> str:
        before, typed = filter(None, found.groups())
        name = unquote(unescape(typed.strip("<>\"'")))
        is_a_picture = name in shown or (found["inline"] and " " in name)  # Markdown itself allows no space there
        if not is_a_picture or name.lower().startswith((*ON_THE_WEB, "data:")):
            return found[0]
        given.append(address_of(_beside(path, name)))
        return f'{before}"{given[-1]}"' if found["tag"] else before + given[-1]

    text = ADDRESS.sub(readdressed, text)
    for name in addresses_in(text):
        if name not in given and not name.lower().startswith((*ON_THE_WEB, "data:")):
            raise InputError(
                f"{path}: a picture cannot be found; put it beside this file, and write ![words](name.png)"
            )
    return text


def _text(path: Path) -> str:
    if path.suffix.lower() not in (".md", ".markdown", ".txt"):
        got = str(path.name)[:60]
        raise InputError(f"got '{got}'; expected the name of a Markdown or plain text file, such as remarks.md")
    with located(path):
        return decode(read_bytes(path, MAX_BYTES))


def _beside(remarks: Path, name: str) -> Path:
    """Remarks may come from someone else, so they must not put any other file of this computer into the document."""
    picture = remarks.parent / name.replace("\\", "/")
    is_a_whole_path = PureWindowsPath(name).anchor or name.lower().startswith("file:")
    if is_a_whole_path or not picture.resolve().is_relative_to(remarks.parent.resolve()):
        raise InputError(f"{remarks}: the picture {name} is outside this file's folder; put a copy beside it")
    return picture
