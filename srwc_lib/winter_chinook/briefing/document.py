"""`srwc briefing`: run the template notebooks on one file, and join their pages into one document."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nbformat import NotebookNode, v4

from srwc_lib.display.outputs import literal
from srwc_lib.errors import InputError, check_known, notify
from srwc_lib.files import ledger
from srwc_lib.files.outputs import from_csv, write_sheet
from srwc_lib.files.workspace import current_project, page_folders, shipped_project
from srwc_lib.report.paper import documents
from srwc_lib.report.paper.workbook import write_workbook
from srwc_lib.report.publishing import html_of, notes_named, size_notice, write_documents
from srwc_lib.report.running import pairs
from srwc_lib.report.running.execute import execute_all
from srwc_lib.report.running.jobs import Job, code_of
from srwc_lib.report.running.reuse import Inputs
from srwc_lib.report.web.index import documents_of

PAGES = ("today", "design")
OPTIONAL = ("remarks", "previous", "objectives", "stresses")  # the keys that add a section
WITH_A_WORKBOOK = ("summary.csv", "caps.csv")  # they hold names, which Excel would garble
TABLES = (*WITH_A_WORKBOOK, "seasons.csv", "record.csv", "objectives.csv", "stresses.csv", "replay.csv")
WORKBOOKS = ("tables.xlsx", "summary.xlsx", "caps.xlsx")
IN_FRONT = ("summary", "remarks", "early")  # the tags of the cells that come first, in order


def files_written(out: Path) -> list[str]:
    documents.wanted((), out / "briefing.html", ledger.files_written(out))  # which refuses to lose an earlier one
    if not documents.is_installed():
        notify(f"briefing.pdf and briefing.docx are left out. {documents.NEEDS_EXTRA}")
    return ["index.html", *WORKBOOKS, *TABLES, *(f"briefing.{ending}" for ending in _formats())]


def _formats() -> tuple[str, ...]:
    return documents.FORMATS if documents.is_installed() else ()


def jobs(file: Path, trials: int | None, keys: Collection[str]) -> list[Job]:
    """The templates, each with the briefing's file. One of them should show each of these `keys` of that file."""
    paths = [pairs.edited_half(path) for page in PAGES for path in _templates(page)]
    code = "\n".join(source for path in paths for source in code_of(pairs.read(path)))
    needed = {"briefing_file": "briefing_file"} | {key: f".{key}" for key in keys}
    if unshown := [key for key, in_code in needed.items() if in_code not in code]:
        raise InputError(
            f"this project's notebooks make no use of '{unshown[0]}'. To get those that do, move the "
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
    notice = size_notice(notebooks, templates[0].parameters["trials"])
    with ThreadPoolExecutor(1) as meanwhile:  # the documents mostly wait for other programs
        tables = meanwhile.submit(_write_attached, notebooks, draft)
        faults = write_documents([document], notice, draft / "briefing", _formats())
        tables.result()
    links = documents_of(draft / "briefing")
    (draft / "index.html").write_bytes(html_of([document], notice, inputs, [*WORKBOOKS, *TABLES], documents=links))
    write_workbook(document, draft / "tables.xlsx")
    return faults


def _write_attached(notebooks: list[NotebookNode], draft: Path) -> None:
    for attached in notes_named(notebooks, "attached"):
        check_known("table of a briefing", attached, TABLES)
        for name, text in attached.items():
            (draft / name).write_text(text, encoding="utf-8")
            if name in WITH_A_WORKBOOK:
                write_sheet(from_csv(text), (draft / name).with_suffix(".xlsx"))


def _templates(page: str) -> list[Path]:
    project = current_project()
    if project and page in page_folders(project):
        return pairs.notebooks_in(page_folders(project)[page])
    if project:
        notify(f"using the packaged notebooks for the page '{page}', since this project has none")
    elif page == PAGES[0]:
        notify("using the packaged notebooks. To edit them, make a project with 'srwc init'")
    return pairs.notebooks_in(page_folders(shipped_project())[page])


def _joined(title: str, front: dict[str, str | None], notebooks: list[NotebookNode]) -> NotebookNode:
    """The title, the cells with each tag of IN_FRONT, and then the rest. Those tagged `page-only` are left out."""
    cells = [cell for notebook in notebooks for cell in notebook.cells if "page-only" not in cell.metadata.tags]
    in_order = []
    for tag in IN_FRONT:
        in_order += [cell for cell in cells if tag in cell.metadata.tags]
        cells = [cell for cell in cells if tag not in cell.metadata.tags]
    heading = v4.new_markdown_cell(f"# {literal(title)}", metadata={"tags": []})
    return NotebookNode(cells=[heading, *in_order, *cells], metadata={"front": front})
