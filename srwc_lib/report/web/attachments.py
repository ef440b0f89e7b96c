"""The pictures that a notebook links to. Each becomes an attachment of its cell, so that the page stays one file."""

import re
from collections.abc import Callable
from html import unescape
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

from srwc_lib.errors import InputError, notify_once
from srwc_lib.report.web.markup import markdown
from srwc_lib.report.web.picture_files import read_picture, without_metadata_in
from srwc_lib.report.web.sanitising import sanitised

PICTURE = re.compile(r'<img(?: [\w-]+="[^"]*")*>')  # as it stands in sanitised HTML
ON_THE_WEB = ("https://", "http://", "//")


def attach_linked_pictures(cell: NotebookNode, notebook: Path) -> None:
    """A path starts from the notebook's folder, as it does in JupyterLab."""
    forms = [{"text/markdown": cell.source}] if cell.cell_type == "markdown" else []
    forms += [output.get("data", {}) for output in cell.get("outputs", [])]
    readers: dict[str, Callable[[str], str]] = {"text/markdown": markdown, "text/html": sanitised}
    texts = [(read, form.get(kind, "")) for form in forms for kind, read in readers.items()]
    for picture in PICTURE.findall("".join(read(text) for read, text in texts if re.search(r"(?i)!\[|<img", text))):
        address, place = _attribute(picture, "src"), cell.metadata.get("place", notebook.name)
        name = _name(address)
        if address.lower().startswith(ON_THE_WEB):
            notify_once(f"WARNING: {place}: the picture at {name} is on the web, so the page only links to it")
        elif not address.startswith("data:") and name not in attachments_of(cell):
            try:
                found = read_picture(notebook.parent / name)
            except InputError as error:
                fault = str(error).removeprefix(f"{notebook.parent / name}: ")
                notify_once(f"WARNING: {place}: the picture '{name}' {fault}")
            else:
                cell.metadata.setdefault("pictures", {})[name] = {f"image/{found.kind}": found.encoded}


def addresses_in(text: str) -> list[str]:
    """Where each picture that this Markdown shows is to be found."""
    return [_name(_attribute(picture, "src")) for picture in PICTURE.findall(markdown(text))]


def attachments_of(cell: NotebookNode) -> dict[str, dict[str, str]]:
    """Its pasted pictures, and those that were read for it."""
    return {**(cell.get("attachments") or {}), **cell.metadata.get("pictures", {})}


def with_pictures(html: str, attachments: dict[str, dict[str, str]]) -> str:
    """Each is saved anew, without its metadata. One on the web becomes a link, since a page makes no request."""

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

    return without_metadata_in(PICTURE.sub(embedded, html))


def _attribute(picture: str, name: str) -> str:
    return dict(re.findall(r' ([\w-]+)="([^"]*)"', picture)).get(name, "")


def _name(address: str) -> str:
    return unquote(unescape(address)).removeprefix("attachment:")
