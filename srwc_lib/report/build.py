"""`srwc report`: run every scenario and every study's notebooks, then publish the pages together."""

import io
import json
import os
import shutil
import tempfile
import zipfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from srwc_lib.engine.experiments import Experiment, load
from srwc_lib.engine.results import SAVED_NAMES
from srwc_lib.engine.runner import run
from srwc_lib.errors import notify
from srwc_lib.files import saved
from srwc_lib.files.outputs import staged, write_whole
from srwc_lib.files.workspace import current_project, data_folder, saved_results_folder, shipped_project
from srwc_lib.report import contents, glossary
from srwc_lib.report.execute import USUAL_TRIALS, Job, execute_all
from srwc_lib.report.index import quick_look_notice, write_index
from srwc_lib.report.reuse import Inputs

__all__ = ["build_own_report", "build_report", "quick_look_notice"]


def build_report(
    out: Path, trials: int | None = None, client: Any = None, only: Collection[str] = (), cache: bool = True
) -> Path:
    """Write the whole report into `out`, or `only` some pages and the index, and return the index."""
    project = current_project() or shipped_project()
    pages = contents.pages(project, only, trials)
    experiments = {} if only else contents.experiments(project, trials)
    scenarios = contents.scenarios(project, experiments, trials)
    scenario_pages = [f"{name}.html" for name in scenarios]
    if only:
        scenario_pages = [f"scenarios/{path.name}" for path in sorted(out.glob("scenarios/*.html"))]
    expected = ["index.html", "glossary.html", "claims.csv", *pages]
    expected += [name + ending for name in scenarios for ending in (".html", ".ipynb")]

    previews = saved_results_folder() / "preview"

    with staged(out, expected, keep=lambda name: bool(only)) as draft, _shared(experiments.values(), client, cache):
        inputs = Inputs()
        writer = _Writer(draft, previews, trials, inputs, pages, scenarios, scenario_pages, experiments)
        jobs = [job for page in pages.values() for job in page] + [scenario.job for scenario in scenarios.values()]
        execute_all(jobs, inputs, writer.take)
        if scenarios:
            _write_shared_script(draft / "scenarios", inputs)
        write_index(draft, out, [f"{name}.html" for name in contents.page_folders(project)], scenario_pages)
    return out / "index.html"


@dataclass
class _Writer:
    """Writes each page into the draft as soon as its notebooks are ready, while the others still run."""

    draft: Path
    previews: Path  # outside the report, which changes all at once
    trials: int | None
    inputs: Inputs
    pages: dict[str, list[Job]]
    scenarios: dict[str, contents.Scenario]
    scenario_pages: list[str]
    experiments: dict[Path, Experiment]
    ready: dict[Job, NotebookNode] = field(default_factory=dict)

    def take(self, job: Job, notebook: NotebookNode, had_to_run: bool) -> None:
        self.ready[job] = notebook
        for position, (name, jobs) in enumerate(self.pages.items()):
            if job in jobs and all(each in self.ready for each in jobs):
                notebooks = [self.ready[each] for each in jobs]
                if position == 0 and had_to_run and len(self.pages) > 1:
                    self._offer_preview(name, notebooks)
                (self.draft / name).write_bytes(_study_page(notebooks, self.trials, self.scenario_pages, self.inputs))
        for name, scenario in self.scenarios.items():
            if scenario.job == job:
                _write_scenario(notebook, self.draft / name, scenario.quick_look, self.inputs)
                self._write_results_once_ready(scenario.file)

    def _write_results_once_ready(self, file: Path) -> None:
        if all(scenario.job in self.ready for scenario in self.scenarios.values() if scenario.file == file):
            _write_results(self.experiments[file], self.draft / "results" / file.stem, self.inputs)

    def _offer_preview(self, name: str, notebooks: list[NotebookNode]) -> None:
        html = _study_page(notebooks, self.trials, [], self.inputs)
        with suppress(OSError):  # the report does not depend on it
            self.previews.mkdir(parents=True, exist_ok=True)
            write_whole(self.previews / name, html)
            notify(f"a preview of the first page is ready to open: {self.previews / name}")


def build_own_report(file: Path, out: Path, trials: int | None = None, client: Any = None, cache: bool = True) -> Path:
    """Write one parameter file's page into `out`, with its results, and return the page."""
    experiment = load(file, trials=trials)
    notebook = contents.scenario_notebook(current_project() or shipped_project())
    with staged(out, ["index.html", "scenario.ipynb", *SAVED_NAMES]) as draft, _shared([experiment], client, cache):
        inputs = Inputs()
        _write_results(experiment, draft, inputs)
        job = Job(notebook, {"parameter_file": str(file.absolute()), "scenario": None, "trials": trials})
        [executed] = execute_all([job], inputs)
        _write_notebook(executed, draft / "scenario.ipynb")
        page = _scenario_page(executed, contents.quick_look(file, trials), inputs, light=False)
        (draft / "index.html").write_bytes(page)
    return out / "index.html"


@contextmanager
def _shared(experiments: Iterable[Experiment], client: Any, cache: bool) -> Iterator[None]:
    """Let every kernel find the same folders, wherever it starts, and the results of a cluster if there is one.

    Without `cache`, saved work goes to an empty folder that lasts for this build.
    """
    most, before = saved.limit(), dict(os.environ)
    folder = saved_results_folder() if cache else Path(tempfile.mkdtemp(prefix="srwc-"))
    os.environ.update(SRWC_CACHE=str(folder), SRWC_DATA=str(data_folder()))
    try:
        for experiment in experiments if client else ():
            run(experiment, client=client)
        yield
        saved.prune(most)
    finally:
        if not cache:
            shutil.rmtree(folder, ignore_errors=True)
        for name in ("SRWC_CACHE", "SRWC_DATA"):
            os.environ.update({name: before[name]}) if name in before else os.environ.pop(name)


def _write_notebook(notebook: NotebookNode, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(notebook), encoding="utf-8")


def _write_scenario(notebook: NotebookNode, stem: Path, quick_look: int | None, inputs: Inputs) -> None:
    _write_notebook(notebook, stem.with_name(f"{stem.name}.ipynb"))
    stem.with_name(f"{stem.name}.html").write_bytes(_scenario_page(notebook, quick_look, inputs, light=True))


def _write_shared_script(folder: Path, inputs: Inputs) -> None:
    def script() -> bytes:
        from srwc_lib.report.page import chart_script

        return chart_script().encode()

    (folder / contents.SHARED_SCRIPT).write_bytes(saved.remembered("pages", saved.digest(inputs.software), script))


def _write_results(experiment: Experiment, folder: Path, inputs: Inputs) -> None:
    def packed() -> bytes:
        content = io.BytesIO()
        with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(content, "w") as archive:
            run(experiment).write(Path(scratch))
            for path in Path(scratch).rglob("*.*"):
                archive.write(path, path.relative_to(scratch))
        return content.getvalue()

    key = saved.digest(json.dumps(experiment.resolved()), inputs.library)
    zipfile.ZipFile(io.BytesIO(saved.remembered("tables", key, packed))).extractall(folder)


def _study_page(notebooks: list[NotebookNode], trials: int | None, scenarios: list[str], inputs: Inputs) -> bytes:
    def html() -> bytes:
        from srwc_lib.report.page import assemble, page_html  # slow to import, and needless if no page changed

        page = assemble(notebooks, scenarios)
        page.add_glossary()
        if page.quick_looks or page.lacking:
            quick_look = min(filter(None, page.quick_looks), default=None)
        else:
            quick_look = trials if trials and trials < USUAL_TRIALS else None
        return page_html(page, quick_look_notice(quick_look)).encode()

    key = saved.digest(_content(notebooks), trials, scenarios, glossary.text(), inputs.library)
    return saved.remembered("pages", key, html)


def _scenario_page(notebook: NotebookNode, quick_look: int | None, inputs: Inputs, light: bool) -> bytes:
    def html() -> bytes:
        from srwc_lib.report.page import assemble, page_html

        return page_html(assemble([notebook]), quick_look_notice(quick_look), light).encode()

    return saved.remembered("pages", saved.digest(_content([notebook]), quick_look, light, inputs.library), html)


def _content(notebooks: list[NotebookNode]) -> str:
    cells = [cell for notebook in notebooks for cell in notebook.cells]
    return json.dumps([(cell.cell_type, cell.source, cell.metadata.tags, cell.get("outputs")) for cell in cells])
