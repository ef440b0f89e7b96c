"""`srwc report`: run every scenario and every study's notebooks, then publish the pages together."""

import io
import json
import os
import shutil
import tempfile
import zipfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from srwc_lib.engine.experiments import Experiment, load
from srwc_lib.engine.results import SAVED_NAMES
from srwc_lib.engine.runner import run
from srwc_lib.errors import InputError, unknown
from srwc_lib.files import saved
from srwc_lib.files.outputs import staged
from srwc_lib.files.workspace import current_project, data_folder, listed, saved_results_folder, shipped_project
from srwc_lib.report.execute import Job, execute_all
from srwc_lib.report.index import quick_look_notice, write_index
from srwc_lib.report.reuse import Inputs

__all__ = ["build_own_report", "build_report", "quick_look_notice"]
MAX_SCENARIO_NOTEBOOKS = 12  # a larger grid runs in one notebook


def build_report(
    out: Path, trials: int | None = None, client: Any = None, only: Collection[str] = (), cache: bool = True
) -> Path:
    """Write the whole report into `out`, or `only` some pages and the index, and return the index."""
    project = current_project() or shipped_project()
    folders = {f.name.lstrip("0123456789_"): f for f in listed(project, "notebooks/[0-9]*_*") if f.is_dir()}
    chosen = [_page_name(name, folders) for name in only] or list(folders)
    pages = {
        f"{name}.html": [Job(path, {"trials": trials}) for path in listed(folders[name], "*.py")] for name in chosen
    }
    files = [] if only else [path for path in listed(project, "params/*") if path.suffix in (".yml", ".yaml")]
    experiments = {path: load(path, trials=trials) for path in files}
    if len({path.stem.casefold() for path in files}) < len(files):
        raise InputError(f"{project / 'params'}: two files differ only in their ending or their case; rename one")
    scenarios = {
        name: job for path, found in experiments.items() for name, job in _scenario_jobs(project, path, found, trials)
    }
    expected = ["index.html", "claims.csv", *pages, *scenarios]
    with staged(out, expected, keep=lambda name: bool(only)) as draft, _shared(experiments.values(), client, cache):
        inputs = Inputs()
        # The first page and the last are the slowest. Started early, they overlap the rest instead of finishing alone.
        names = list(pages)
        jobs = [job for name in names[:1] + names[:0:-1] for job in pages[name]] + list(scenarios.values())
        executed = dict(zip(map(id, jobs), execute_all(jobs, inputs), strict=True))
        for name, job in scenarios.items():
            _write_notebook(executed[id(job)], draft / name)
        for path, experiment in experiments.items():
            _write_results(experiment, draft / "results" / path.stem, inputs)
        for name, page in pages.items():
            (draft / name).write_bytes(_page([executed[id(job)] for job in page], trials, inputs))
        write_index(draft, out, [f"{name}.html" for name in folders])
    return out / "index.html"


def build_own_report(file: Path, out: Path, trials: int | None = None, client: Any = None, cache: bool = True) -> Path:
    """Write one parameter file's page into `out`, with its results, and return the page."""
    experiment = load(file, trials=trials)
    notebook = (current_project() or shipped_project()) / "notebooks" / "scenario.py"
    with staged(out, ["index.html", "scenario.ipynb", *SAVED_NAMES]) as draft, _shared([experiment], client, cache):
        inputs = Inputs()
        _write_results(experiment, draft, inputs)
        job = Job(notebook, {"parameter_file": str(file.absolute()), "scenario": None, "trials": trials})
        [executed] = execute_all([job], inputs)
        _write_notebook(executed, draft / "scenario.ipynb")
        (draft / "index.html").write_bytes(_page([executed], trials, inputs))
    return out / "index.html"


def _page_name(given: str, folders: dict[str, Path]) -> str:
    name = Path(given).name.removesuffix(".html").lstrip("0123456789_")
    if name not in folders:
        raise unknown("page", given, folders)
    return name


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


def _scenario_jobs(project: Path, path: Path, experiment: Experiment, trials: int | None) -> Iterator[tuple[str, Job]]:
    count = len(experiment.scenarios)
    for number in range(1, count + 1) if 1 < count <= MAX_SCENARIO_NOTEBOOKS else [None]:
        parameters = {"parameter_file": str(path), "scenario": number, "trials": trials}
        name = f"scenarios/{path.stem}{f'-{number}' if number else ''}.ipynb"
        yield name, Job(project / "notebooks" / "scenario.py", parameters)


def _write_notebook(notebook: NotebookNode, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(notebook), encoding="utf-8")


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


def _page(notebooks: list[NotebookNode], trials: int | None, inputs: Inputs) -> bytes:
    def html() -> bytes:
        from srwc_lib.report.page import assemble, page_html  # slow to import, and needless if no page changed

        return page_html(assemble(notebooks), quick_look_notice(trials)).encode()

    cells = [(c.cell_type, c.source, c.metadata.tags, c.get("outputs")) for n in notebooks for c in n.cells]
    return saved.remembered("pages", saved.digest(json.dumps(cells), trials, inputs.library), html)
