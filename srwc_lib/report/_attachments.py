"""The pictures that a notebook links to. Each becomes an attachment of its cell, so that the page stays one file."""

import io
import re
from base64 import b64encode
from html import unescape
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode
from PIL import Image

from srwc_lib.display import _converter
from srwc_lib.errors import notify_once
from srwc_lib.report._sanitising import sanitised
from srwc_lib.report.markup import markdown

PICTURE = re.compile(r'<img(?: [\w-]+="[^"]*")*>')  # as it stands in sanitised HTML
ON_THE_WEB = ("https://", "http://", "//")
KEPT_AS_IT_IS = ("PNG", "JPEG", "GIF")


def attach_linked_pictures(cell: NotebookNode, notebook: Path) -> None:
    """A path starts from the notebook's folder, as it does in JupyterLab."""
    forms = [{"text/markdown": cell.source}] if cell.cell_type == "markdown" else []
    forms += [output.get("data", {}) for output in cell.get("outputs", [])]
    readers = {"text/markdown": markdown, "text/html": sanitised}
    texts = [(read, form.get(kind, "")) for form in forms for kind, read in readers.items()]
    for picture in PICTURE.findall("".join(read(text) for read, text in texts if re.search(r"(?i)!\[|<img", text))):
        address, place = _attribute(picture, "src"), cell.metadata.get("place", notebook.name)
        name = _name(address)
        if address.lower().startswith(ON_THE_WEB):
            notify_once(f"WARNING: {place}: the picture at {name} is on the web, so the page only links to it")
        elif not address.startswith("data:") and name not in attachments_of(cell):
            try:
                kind, content = read_picture(notebook.parent / name)
            except (OSError, ValueError):
                notify_once(f"WARNING: {place}: the picture '{name}' is missing, or cannot be read")
            else:
                cell.metadata.setdefault("pictures", {})[name] = {kind: b64encode(content).decode()}


def attachments_of(cell: NotebookNode) -> dict[str, dict[str, str]]:
    """Its pasted pictures, and those that were read for it."""
    return {**(cell.get("attachments") or {}), **cell.metadata.get("pictures", {})}


def with_pictures(html: str, attachments: dict[str, dict[str, str]]) -> str:
    """A picture on the web becomes a link, since a page makes no request."""

    def embedded(picture: re.Match[str]) -> str:
        address, description = _attribute(picture[0], "src"), _attribute(picture[0], "alt")
        if address.startswith("data:"):
            return picture[0]
        if address.lower().startswith(ON_THE_WEB):
            return f'<a href="{address}">{description or address}</a>'
        for kind, content in attachments.get(_name(address), {}).items():
            if re.fullmatch(r"image/[\w+.-]+", kind):
                content = re.sub(r"[^\w+/=]", "", "".join(content))
                return picture[0].replace(f' src="{address}"', f' src="data:{kind};base64,{content}"')
        return f"<mark>[This picture is missing: {description or address}]</mark>"

    return PICTURE.sub(embedded, html)


def _attribute(picture: str, name: str) -> str:
    return dict(re.findall(r' ([\w-]+)="([^"]*)"', picture)).get(name, "")


def _name(address: str) -> str:
    return unquote(unescape(address)).removeprefix("attachment:")


def read_picture(path: Path) -> tuple[str, bytes]:
    if path.suffix.lower() == ".svg":
        return "image/png", _converter.svg_to_png(path.read_text(encoding="utf-8"), 2)
    with Image.open(path) as picture:
        if picture.format in KEPT_AS_IT_IS:
            return f"image/{picture.format.lower()}", path.read_bytes()
        picture.convert("RGBA").save(content := io.BytesIO(), "PNG")
    return "image/png", content.getvalue()
