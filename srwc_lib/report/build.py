"""`srwc report`: run every scenario and every study's notebooks, then publish the pages together."""

import io
import json
import tempfile
import zipfile
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from srwc_lib.display import converter
from srwc_lib.display.outputs import notes_of
from srwc_lib.engine import result_files
from srwc_lib.engine.experiments import Experiment, load
from srwc_lib.engine.runner import run
from srwc_lib.errors import notify
from srwc_lib.files import ledger, saved
from srwc_lib.files.staging import staged
from srwc_lib.files.text_files import noting_reads
from srwc_lib.files.whole_files import naming_a_full_disk, write_whole
from srwc_lib.files.workspace import current_project, page_folders, saved_results_folder, shipped_project
from srwc_lib.report import contents
from srwc_lib.report.paper import documents
from srwc_lib.report.publishing import html_of, one_build, published, size_notice, write_documents
from srwc_lib.report.running import one_version
from srwc_lib.report.running.execute import execute_all
from srwc_lib.report.running.jobs import Job
from srwc_lib.report.running.reuse import Inputs
from srwc_lib.report.web.executed_copy import write_executed
from srwc_lib.report.web.index import documents_of, quick_look_notice, write_index
from srwc_lib.report.web.markup import SHARED_SCRIPT, slug

SCENARIOS = "the scenarios"  # their pages and their results, as one part of a report


def build_report(
    out: Path,
    trials: int | None = None,
    client: Any = None,
    only: Collection[str] = (),
    cache: bool = True,
    formats: Collection[str] = (),
    cover: Path | None = None,
    before_running: Callable[[list[Job]], None] = lambda jobs: None,
) -> Path:
    """Write the whole report into `out`, or `only` some pages and the index, and return the index.

    Each page is also written in each of the `formats`, "pdf" and "docx", and in those that it had before. If one of
    those fails, the rest is published, and then a `BuildError` names it. `cover` is a template for the index, and
    `before_running` is as for `execute_all`.
    """
    project = current_project() or _packaged_project()
    earlier = ledger.files_written(out)
    folders = {f"{name}.html": folder for name, folder in page_folders(project).items()}
    pages, with_scenarios = contents.pages(project, only, trials), not only
    scenario_pages = sorted(name for name in earlier if name.startswith("scenarios/") and name.endswith(".html"))
    if only:
        others = [name for name in folders if name in earlier and name not in pages]
        if outdated := one_version.outdated(out, others + ([SCENARIOS] if scenario_pages else [])):
            notify(f"also building what may rest on an older version of a file: {', '.join(outdated)}")
            pages = contents.pages(project, [*only, *(name for name in outdated if name != SCENARIOS)], trials)
            with_scenarios = SCENARIOS in outdated
    formats_of = {name: documents.wanted(formats, out / name, earlier) for name in pages}

    def is_kept(name: str) -> bool:
        if name.startswith(("scenarios/", "results/")):
            return not with_scenarios
        return bool(only) and f"{name.rpartition('.')[0]}.html" not in pages

    inputs = Inputs()
    with noting_reads() as read_by_the_build:
        inputs.read_by["the build"] = read_by_the_build
        experiments = contents.experiments(project, trials) if with_scenarios else {}
        scenarios = contents.scenarios(project, experiments, trials)
        if with_scenarios:
            scenario_pages = [f"{name}.html" for name in scenarios]
        titles = {
            name: contents.title_of(folder)
            for name, folder in folders.items()
            if name in pages or (only and name in earlier)
        }
        expected = ["index.html", "glossary.html", "claims.csv", "claims.xlsx", *pages]
        expected += [name.removesuffix("html") + ending for name in pages for ending in formats_of[name]]
        expected += [name + ending for name in scenarios for ending in (".html", ".ipynb")]
        scenario_jobs = [scenario.job for scenario in scenarios.values()]
        previews = saved_results_folder() / "preview"

        with staged(out, ledger.REPORT, expected, is_kept) as draft, one_build(cache):
            if client:
                for experiment in experiments.values():
                    run(experiment, client=client)  # the notebooks then find its cases saved
            writer = _Writer(
                draft, previews, trials, inputs, pages, titles, scenarios, scenario_pages, experiments, formats_of
            )
            execute_all(
                [*(job for jobs in pages.values() for job in jobs), *scenario_jobs], inputs, writer.take, before_running
            )
            writer.write_scenarios()
            write_index(draft, out, list(titles), scenario_pages, cover)
    built = pages | ({SCENARIOS: scenario_jobs} if with_scenarios else {})
    one_version.remember(out, {part: inputs.read_for(jobs) for part, jobs in built.items()})
    return published(out, writer.faults)


def _packaged_project() -> Path:
    advice = "To build your own, make a project with 'srwc init DIR'"
    if Path("notebooks").is_dir():
        advice = "To build the notebooks here, run 'srwc init .', which adds what is missing and replaces nothing"
    notify(f"using the packaged notebooks, since a project needs notebooks/scenario.py and a folder params. {advice}")
    return shipped_project()


@dataclass
class _Writer:
    """Writes each page into the draft as soon as its notebooks are ready, while the others still run."""

    draft: Path
    previews: Path  # outside the report, which changes all at once
    trials: int | None
    inputs: Inputs
    pages: dict[str, list[Job]]
    titles: dict[str, str]  # of every page that the report will have, in order
    scenarios: dict[str, contents.Scenario]
    scenario_pages: list[str]
    experiments: dict[Path, Experiment]
    formats: dict[str, list[str]]  # of each page
    ready: dict[Job, NotebookNode] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)  # of the documents that are missing

    def take(self, job: Job, notebook: NotebookNode, had_to_run: bool) -> None:
        self.ready[job] = notebook
        for position, (name, jobs) in enumerate(self.pages.items()):
            if job in jobs and all(each in self.ready for each in jobs):
                notebooks = [self.ready[each] for each in jobs]
                if position == 0 and had_to_run and len(self.pages) > 1:
                    self._offer_preview(name, notebooks)
                self._write_page(name, notebooks)
        for scenario in self.scenarios.values():
            if scenario.job == job:
                self._write_results_once_ready(scenario.file)

    def _write_page(self, name: str, notebooks: list[NotebookNode]) -> None:
        names, ways_on = list(self.titles), [("index.html", "Index"), ("glossary.html", "Glossary")]
        place = names.index(name)
        ways_on += [(other, f"Previous: {self.titles[other]}") for other in names[:place][-1:]]
        ways_on += [(other, f"Next: {self.titles[other]}") for other in names[place + 1 :][:1]]
        notice = size_notice(notebooks, self.trials)
        self.faults += write_documents(notebooks, notice, (self.draft / name).with_suffix(""), self.formats[name])
        neighbours = [*names, *self.scenario_pages, "index.html", "glossary.html", "claims.csv", "claims.xlsx"]
        html = html_of(notebooks, notice, self.inputs, neighbours, ways_on, documents=documents_of(self.draft / name))
        (self.draft / name).write_bytes(html)

    def write_scenarios(self) -> None:
        """These come last, since each links to the pages that list it."""
        listed_on = {name: _rows_linked([self.ready[job] for job in jobs]) for name, jobs in self.pages.items()}
        for name, scenario in self.scenarios.items():
            tables = {page: links[f"{name}.html"] for page, links in listed_on.items() if f"{name}.html" in links}
            ways_on = [("../index.html", "Index"), ("../glossary.html", "Glossary")]
            ways_on += [(f"../{page}#{table}", f"Study: {self.titles[page]}") for page, table in tables.items()]
            notebook, notice = self.ready[scenario.job], quick_look_notice(scenario.quick_look)
            write_executed(notebook, self.draft / f"{name}.ipynb", f"../params/{scenario.file.name}")
            (self.draft / f"{name}.html").write_bytes(html_of([notebook], notice, self.inputs, [], ways_on, light=True))
        if self.scenarios:
            (self.draft / "scenarios" / SHARED_SCRIPT).write_bytes(converter.javascript_bundle())

    def _write_results_once_ready(self, file: Path) -> None:
        if all(scenario.job in self.ready for scenario in self.scenarios.values() if scenario.file == file):
            _write_results(self.experiments[file], self.draft / "results" / file.stem, self.inputs)

    def _offer_preview(self, name: str, notebooks: list[NotebookNode]) -> None:
        html = html_of(notebooks, size_notice(notebooks, self.trials), self.inputs)
        with suppress(OSError):  # the report does not depend on it
            self.previews.mkdir(parents=True, exist_ok=True)
            write_whole(self.previews / name, html)
            notify(f"a preview of the first page is ready to open: {self.previews / name}")


def build_own_report(
    file: Path,
    out: Path,
    trials: int | None = None,
    client: Any = None,
    cache: bool = True,
    formats: Collection[str] = (),
) -> Path:
    """Write one parameter file's page into `out`, with its results, and return the page.

    If a document in one of the `formats` fails, the rest is published, and then a `BuildError` names it.
    """
    formats = documents.wanted(formats, out / "index.html", ledger.files_written(out))
    inputs = Inputs()
    with noting_reads() as read_by_the_build:
        inputs.read_by["the build"] = read_by_the_build
        experiment = load(file, trials=trials)
    notebook = contents.scenario_notebook(current_project() or shipped_project(), experiment.study)
    expected = ["index.html", "scenario.ipynb", *result_files.SAVED_NAMES, *(f"index.{ending}" for ending in formats)]
    ledger.check_inputs_are_safe(out, ledger.PAGE, expected, read_by_the_build)
    with staged(out, ledger.PAGE, expected) as draft, one_build(cache):
        if client:
            run(experiment, client=client)
        _write_results(experiment, draft, inputs)
        job = Job(notebook, {"parameter_file": str(file.absolute()), "scenario": None, "trials": trials})
        [executed] = execute_all([job], inputs)
        write_executed(executed, draft / "scenario.ipynb", file.name)
        notice = quick_look_notice(contents.quick_look(file, trials))
        faults = write_documents([executed], notice, draft / "index", formats)
        page = draft / "index.html"
        page.write_bytes(html_of([executed], notice, inputs, documents=documents_of(page)))
    return published(out, faults)


def _write_results(experiment: Experiment, folder: Path, inputs: Inputs) -> None:
    def packed() -> bytes:
        content = io.BytesIO()
        with (
            tempfile.TemporaryDirectory() as scratch,
            naming_a_full_disk(Path(scratch).parent),
            zipfile.ZipFile(content, "w") as archive,
        ):
            results = run(experiment)
            result_files.write(Path(scratch), results.inputs, results.cases)
            for path in Path(scratch).rglob("*.*"):
                archive.write(path, path.relative_to(scratch))
        return content.getvalue()

    if any(case.uses_own_code for _, case in experiment.cases()):  # whatever such code depends on cannot be known
        content = packed()
    else:
        content = saved.remembered("tables", saved.digest(json.dumps(experiment.resolved()), inputs.library), packed)
    zipfile.ZipFile(io.BytesIO(content)).extractall(folder)


def _rows_linked(notebooks: list[NotebookNode]) -> dict[str, str]:
    """Each address to which a row links, with the anchor of that row's table."""
    notes = [notes_of(output) for book in notebooks for cell in book.cells for output in cell.get("outputs", [])]
    return {link: slug(note.get("label", "")) for note in notes for link in note.get("links", [])}
