"""`srwc briefing`: run the template notebooks on one file, and join their pages into one document."""

from collections.abc import Callable, Collection
from pathlib import Path

from nbformat import NotebookNode, v4

from srwc_lib.display.outputs import literal
from srwc_lib.errors import notify
from srwc_lib.files.outputs import staged
from srwc_lib.files.workspace import current_project, page_folders, page_name, shipped_project, shown
from srwc_lib.report import _documents, pairs
from srwc_lib.report._workbook import write_workbook
from srwc_lib.report.build import _html, _notes, _shared, _size_notice, _write_documents
from srwc_lib.report.execute import Job, execute_all
from srwc_lib.report.reuse import Inputs

PAGES = ("today", "design")
ALWAYS_WRITTEN = ("index.html", "tables.xlsx", "summary.csv", "caps.csv", "record.csv")


def build_briefing(
    file: Path, title: str, out: Path, trials: int | None, work_ahead: Callable[[], None], cache: bool = True
) -> Path:
    """Write the briefing into `out`, and return its page. `work_ahead` is called once all is ready to run."""
    parameters = {"briefing_file": str(file.absolute()), "trials": trials}
    jobs = [
        Job(pairs.edited_half(path), parameters, every_need_met=True) for page in PAGES for path in _templates(page)
    ]
    formats = _documents.FORMATS if _documents.is_installed() else ()
    if not formats:
        notify(f"briefing.pdf and briefing.docx are left out. {_documents.NEEDS_EXTRA}")
    expected = [*ALWAYS_WRITTEN, *(f"briefing.{ending}" for ending in formats)]
    with staged(out, expected) as draft, _shared([], None, cache):
        work_ahead()
        inputs = Inputs()
        notebooks = execute_all(jobs, inputs)
        for attached in _notes(notebooks, "attached"):
            for name, text in attached.items():
                (draft / name).write_text(text, encoding="utf-8")
        document = _joined(title, notebooks)
        notice = _size_notice(notebooks, trials)
        (draft / "index.html").write_bytes(_html([document], notice, inputs))
        _write_documents([document], notice, draft / "briefing", formats)
        write_workbook(document, draft / "tables.xlsx")
    notify(f"{out} also has {', '.join(name for name in expected if name != 'index.html')}")
    return out / "index.html"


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


def _joined(title: str, notebooks: list[NotebookNode]) -> NotebookNode:
    """The title, every cell tagged `summary`, and then the rest. Those tagged `page-only` are left out."""
    cells = [cell for notebook in notebooks for cell in notebook.cells if "page-only" not in cell.metadata.tags]
    cells.sort(key=lambda cell: "summary" not in cell.metadata.tags)
    heading = v4.new_markdown_cell(f"# {literal(title)}", metadata={"tags": []})
    return NotebookNode(cells=[heading, *cells], metadata={})
