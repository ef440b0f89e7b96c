"""The pictures in a notebook's markdown. Each becomes an attachment of its cell, so that the page stays one file."""

import io
import re
from base64 import b64encode
from html import unescape
from pathlib import Path
from urllib.parse import unquote

import vl_convert
from nbformat import NotebookNode
from PIL import Image

from srwc_lib.errors import notify_once
from srwc_lib.files.workspace import shown
from srwc_lib.report.markup import markdown

PICTURE = re.compile(r'<img src="([^"]*)" alt="([^"]*)"[^>]*>')
ON_THE_WEB = ("https://", "http://")
KEPT_AS_IT_IS = ("PNG", "JPEG", "GIF")


def attach_linked_pictures(cell: NotebookNode, notebook: Path) -> None:
    """A path starts from the notebook's folder, as it does in JupyterLab."""
    for address, _ in PICTURE.findall(markdown(cell.source)) if "![" in cell.source else ():
        name = _name(address)
        if address.startswith((*ON_THE_WEB, "data:")) or name in cell.get("attachments", {}):
            continue
        try:
            kind, content = _read(notebook.parent / name)
        except (OSError, ValueError):
            notify_once(f"WARNING: {shown(notebook)}: the picture '{name}' is missing, or cannot be read")
        else:
            cell.setdefault("attachments", {})[name] = {kind: b64encode(content).decode()}


def with_pictures(html: str, attachments: dict[str, dict[str, str]]) -> str:
    """A picture on the web becomes a link, since a page makes no request."""

    def embedded(picture: re.Match[str]) -> str:
        address, description = picture.groups()
        if address.startswith("data:"):
            return picture[0]
        if address.startswith(ON_THE_WEB):
            return f'<a href="{address}">{description or address}</a>'
        for kind, content in attachments.get(_name(address), {}).items():
            if re.fullmatch(r"image/[\w+.-]+", kind):
                content = re.sub(r"[^\w+/=]", "", "".join(content))
                return f'<img src="data:{kind};base64,{content}" alt="{description}">'
        return f"<mark>[This picture is missing: {description or address}]</mark>"

    return PICTURE.sub(embedded, html)


def _name(address: str) -> str:
    return unquote(unescape(address)).removeprefix("attachment:")


def _read(path: Path) -> tuple[str, bytes]:
    if path.suffix.lower() == ".svg":
        return "image/png", vl_convert.svg_to_png(path.read_text(encoding="utf-8"), 2)
    with Image.open(path) as picture:
        if picture.format in KEPT_AS_IT_IS:
            return f"image/{picture.format.lower()}", path.read_bytes()
        picture.convert("RGBA").save(content := io.BytesIO(), "PNG")
    return "image/png", content.getvalue()
