"""`srwc briefing`: run the template notebooks on one file, and join their pages into one document."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nbformat import NotebookNode, v4

from srwc_lib.display.outputs import literal
from srwc_lib.errors import InputError, notify
from srwc_lib.files import ledger
from srwc_lib.files.outputs import _from_csv, _write_workbook
from srwc_lib.files.workspace import current_project, page_folders, page_name, shipped_project, shown
from srwc_lib.report import _documents, pairs
from srwc_lib.report._workbook import write_workbook
from srwc_lib.report.build import _html, _notes, _size_notice, _write_documents
from srwc_lib.report.execute import Job, execute_all
from srwc_lib.report.index import _documents_of
from srwc_lib.report.reuse import Inputs

PAGES = ("today", "design")
WITH_A_WORKBOOK = ("summary.csv", "caps.csv")  # they hold names, which Excel would garble
ALWAYS_WRITTEN = (
    "index.html",
    "tables.xlsx",
    *WITH_A_WORKBOOK,
    "summary.xlsx",
    "caps.xlsx",
    "seasons.csv",
    "record.csv",
)
IN_FRONT = ("summary", "remarks", "early")  # the tags of the cells that come first, in order


def files_written(out: Path) -> list[str]:
    _documents.wanted((), out / "briefing.html", ledger.files_written(out))  # which refuses to lose an earlier one
    if not _documents.is_installed():
        notify(f"briefing.pdf and briefing.docx are left out. {_documents.NEEDS_EXTRA}")
    return [*ALWAYS_WRITTEN, *(f"briefing.{ending}" for ending in _formats())]


def _formats() -> tuple[str, ...]:
    return _documents.FORMATS if _documents.is_installed() else ()


def jobs(file: Path, trials: int | None, keys: Collection[str]) -> list[Job]:
    """The templates, each with the briefing's file. One of them should show each of these `keys` of that file."""
    paths = [pairs.edited_half(path) for page in PAGES for path in _templates(page)]
    code = "\n".join(cell.source for path in paths for cell in pairs.read(path).cells if cell.cell_type == "code")
    if unshown := [key for key in keys if f".{key}" not in code]:
        raise InputError(
            f"this project's notebooks do not show the key '{unshown[0]}'. Remove it, or get those that do: move the "
            "folders of the pages 'today' and 'design' out of notebooks, and run 'srwc init .'"
        )
    return [Job(path, {"briefing_file": str(file.absolute()), "trials": trials}, every_need_met=True) for path in paths]


def write(templates: list[Job], title: str, front: dict[str, str | None], copied: Path, draft: Path) -> list[str]:
    """Run the templates on the inputs in the folder `copied`, and write the document and its tables into `draft`.

    `front` has the `author`, `date`, `agenda_item` and `logo` that stand with the title. Returns the fault of each
    document that is missing.
    """
    inputs = Inputs(copied)
    notebooks = execute_all(templates, inputs)
    document = _joined(title, front, notebooks)
    notice = _size_notice(notebooks, templates[0].parameters["trials"])
    with ThreadPoolExecutor(1) as meanwhile:  # the documents mostly wait for other programs
        tables = meanwhile.submit(_write_attached, notebooks, draft)
        faults = _write_documents([document], notice, draft / "briefing", _formats())
        tables.result()
    documents = _documents_of(draft / "briefing")
    (draft / "index.html").write_bytes(_html([document], notice, inputs, documents=documents))
    write_workbook(document, draft / "tables.xlsx")
    return faults


def _write_attached(notebooks: list[NotebookNode], draft: Path) -> None:
    for attached in _notes(notebooks, "attached"):
        for name, text in attached.items():
            (draft / name).write_text(text, encoding="utf-8")
            if name in WITH_A_WORKBOOK:
                _write_workbook(_from_csv(text), (draft / name).with_suffix(".xlsx"))


def file_of_the_report(only: Collection[str]) -> Path | None:
    """The briefing's file that a build of the report, or of `only` some of its pages, will read."""
    project = current_project() or shipped_project()
    wanted = {page_name(Path(name).name.removesuffix(".html")) for name in only} or PAGES
    file = project / "params" / "briefing.yml"
    is_read = any(page in wanted and _templates_in(project, page) for page in PAGES)
    return file if is_read and file.is_file() else None


def _templates(page: str) -> list[Path]:
    project = current_project()
    if project and (own := _templates_in(project, page)):
        return own
    if project:
        folder = page_folders(project).get(page)
        reason = f"those in {shown(folder)} take no briefing_file" if folder else "this project has none"
        notify(f"using the packaged notebooks for the page '{page}', since {reason}")
    elif page == PAGES[0]:
        notify("using the packaged notebooks. To edit them, make a project with 'srwc init'")
    return _templates_in(shipped_project(), page)


def _templates_in(project: Path, page: str) -> list[Path]:
    """The notebooks of a page, unless none of them takes a briefing's file, as in the first releases."""
    folder = page_folders(project).get(page)
    paths = pairs.notebooks_in(folder) if folder else []
    cells = [cell for path in paths for cell in pairs.read(pairs.edited_half(path)).cells]
    takes_a_file = any(
        "briefing_file" in cell.source for cell in cells if "parameters" in cell.metadata.get("tags", [])
    )
    return paths if takes_a_file else []


def _joined(title: str, front: dict[str, str | None], notebooks: list[NotebookNode]) -> NotebookNode:
    """The title, the cells with each tag of IN_FRONT, and then the rest. Those tagged `page-only` are left out."""
    cells = [cell for notebook in notebooks for cell in notebook.cells if "page-only" not in cell.metadata.tags]
    cells.sort(key=lambda cell: [tag not in cell.metadata.tags for tag in IN_FRONT])
    heading = v4.new_markdown_cell(f"# {literal(title)}", metadata={"tags": []})
    return NotebookNode(cells=[heading, *cells], metadata={"front": front})
