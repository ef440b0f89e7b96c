"""What every build does, whether of a report, one file's page or a joined document."""

import json
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from nbformat import NotebookNode

from srwc_lib.display.outputs import notes_of
from srwc_lib.errors import notify_once
from srwc_lib.files import saved
from srwc_lib.files.workspace import data_folder, saved_results_folder
from srwc_lib.report.paper.documents import MissingDocuments, write
from srwc_lib.report.running.jobs import USUAL_TRIALS
from srwc_lib.report.running.reuse import Inputs
from srwc_lib.report.web import glossary
from srwc_lib.report.web.attachments import attachments_of
from srwc_lib.report.web.index import ABOUT, quick_look_notice

if TYPE_CHECKING:
    from srwc_lib.report.web.page import Page


def published(out: Path, faults: list[str]) -> Path:
    if faults:
        raise MissingDocuments(faults, out / "index.html")
    return out / "index.html"


@contextmanager
def one_build(cache: bool) -> Iterator[None]:
    """Let every kernel find the same folders, wherever it starts.

    Without `cache`, nothing that was saved is used, and the new work replaces it.
    """
    most, folders = saved.limit(), {"SRWC_CACHE": str(saved_results_folder()), "SRWC_DATA": str(data_folder())}
    with saved.setting(**folders, **{saved.BUILD: uuid4().hex}):
        with nullcontext() if cache else saved.afresh():
            yield
        saved.prune(most)


def notes_named(notebooks: list[NotebookNode], name: str) -> list[Any]:
    outputs = [output for notebook in notebooks for cell in notebook.cells for output in cell.get("outputs", [])]
    return [notes_of(output)[name] for output in outputs if name in notes_of(output)]


def size_notice(notebooks: list[NotebookNode], asked: int | None) -> str:
    """A page's banner. It goes by what the notebooks say of their size, or else by the trials that they really used."""
    if stated := notes_named(notebooks, "quick_look"):
        return quick_look_notice(min(filter(None, stated), default=None))
    used = sorted({size for notebook in notebooks for size in notebook.metadata.get("trials_used", [])})
    if not asked or not used:
        return ""
    sentences = [quick_look_notice(asked)] if asked in used and asked < USUAL_TRIALS else []
    if others := " and ".join(f"{size:,}" for size in used if size != asked):
        sentences.append(
            f"{'Parts of this page' if asked in used else 'This page'} used {others} trials, whatever the build asked "
            "for. A build can set only a variable named trials, in a cell that is tagged parameters."
        )
    return " ".join(sentences)


def _assembled(notebooks: list[NotebookNode], neighbours: Collection[str] = ()) -> "Page":
    from srwc_lib.report.web.page import assemble  # slow to import, and needless if no page changed

    page = assemble(notebooks, neighbours)
    page.add_glossary()
    return page


def html_of(
    notebooks: list[NotebookNode],
    notice: str,
    inputs: Inputs,
    neighbours: Sequence[str] = (),
    ways_on: Sequence[tuple[str, str]] = (),
    light: bool = False,
    documents: Sequence[tuple[str, str]] = (),
) -> bytes:
    def html() -> bytes:
        from srwc_lib.report.web.page import page_html

        return page_html(_assembled(notebooks, neighbours), notice, light, ways_on, documents).encode()

    links = neighbours, ways_on, documents
    key = saved.digest(_content(notebooks), notice, *links, light, glossary.text(), inputs.library)
    page = saved.remembered("pages", key, html)
    for warning in json.loads(ABOUT.findall(page)[0])["not_shown"]:  # from the page itself, which may be a saved one
        notify_once(warning)
    return page


def write_documents(notebooks: list[NotebookNode], notice: str, stem: Path, formats: Collection[str]) -> list[str]:
    return write(_assembled(notebooks), notice, stem, formats) if formats else []


def _content(notebooks: list[NotebookNode]) -> str:
    cells = [cell for notebook in notebooks for cell in notebook.cells]
    parts = [(c.cell_type, c.source, c.metadata.tags, c.get("outputs"), attachments_of(c)) for c in cells]
    return json.dumps([parts, [notebook.metadata.get(key) for notebook in notebooks for key in ("place", "front")]])
