"""`srwc report`: run every scenario and every study's notebooks, then publish the pages together."""

import io
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd

from srwc_lib.engine.experiments import Experiment, load
from srwc_lib.engine.results import SAVED_NAMES
from srwc_lib.engine.runner import run
from srwc_lib.files.outputs import staged, to_csv
from srwc_lib.files.workspace import current_project, data_folder, saved_results_folder, shipped_project
from srwc_lib.report.execute import Job, execute_all
from srwc_lib.report.page import TEMPLATES, Page, assemble, page_html

MAX_SCENARIO_NOTEBOOKS = 12  # a larger grid runs in one notebook, since each takes seconds to start


def build_report(out: Path, trials: int | None = None, client: Any = None) -> Path:
    """Write the whole report into `out`, and return its index."""
    project = current_project() or shipped_project()
    files = sorted(path for path in (project / "params").iterdir() if path.suffix in (".yml", ".yaml"))
    experiments = {path: load(path, trials=trials) for path in files}
    scenarios = {
        name: job
        for path, found in experiments.items()
        for name, job in _scenario_jobs(project, path, found, trials).items()
    }
    pages = {
        f"{folder.name.lstrip('0123456789_')}.html": [Job(p, {"trials": trials}) for p in sorted(folder.glob("*.py"))]
        for folder in sorted((project / "notebooks").glob("[0-9]*_*/"))
    }
    with staged(out, ["index.html", "claims.csv", *pages, *scenarios]) as draft:
        _prepare(experiments.values(), client)
        executed = iter(execute_all([*scenarios.values(), *(job for jobs in pages.values() for job in jobs)]))
        (draft / "scenarios").mkdir()
        for name in scenarios:
            nbformat.write(next(executed), draft / name)
        for path, experiment in experiments.items():
            run(experiment).write(draft / "results" / path.stem)
        _write_pages(draft, {name: assemble([next(executed) for _ in jobs]) for name, jobs in pages.items()}, trials)
    return out / "index.html"


def build_own_report(file: Path, out: Path, trials: int | None = None, client: Any = None) -> Path:
    """Write one parameter file's page into `out`, with its results, and return the page."""
    experiment = load(file, trials=trials)
    notebook = (current_project() or shipped_project()) / "notebooks" / "scenario.py"
    with staged(out, ["index.html", "scenario.ipynb", *SAVED_NAMES]) as draft:
        _prepare([experiment], client)
        run(experiment).write(draft)
        [executed] = execute_all(
            [Job(notebook, {"parameter_file": str(file.absolute()), "scenario": None, "trials": trials})]
        )
        nbformat.write(executed, draft / "scenario.ipynb")
        (draft / "index.html").write_text(page_html(assemble([executed]), quick_look_notice(trials)), encoding="utf-8")
    return out / "index.html"


def _prepare(experiments: Iterable[Experiment], client: Any) -> None:
    """Let every kernel find the same folders, wherever it starts, and the results of a cluster if there is one."""
    os.environ.update(SRWC_CACHE=str(saved_results_folder()), SRWC_DATA=str(data_folder()))
    for experiment in experiments if client else ():
        run(experiment, client=client)


def _scenario_jobs(project: Path, path: Path, experiment: Experiment, trials: int | None) -> dict[str, Job]:
    count, inputs = len(experiment.scenarios), json.dumps(experiment.resolved())
    numbers = range(1, count + 1) if 1 < count <= MAX_SCENARIO_NOTEBOOKS else [None]
    return {
        f"scenarios/{path.stem}{f'-{number}' if number else ''}.ipynb": Job(
            project / "notebooks" / "scenario.py",
            {"parameter_file": str(path), "scenario": number, "trials": trials},
            inputs,
        )
        for number in numbers
    }


def quick_look_notice(trials: int | None) -> str:
    if trials is None:
        return ""
    return f"Quick look: {trials:,} trials in place of the full size. Do not quote these results."


def _write_pages(draft: Path, pages: dict[str, Page], trials: int | None) -> None:
    notice, entries, tables = quick_look_notice(trials), [], []
    for name, page in pages.items():
        (draft / name).write_text(page_html(page, notice), encoding="utf-8")
        found = [pd.read_csv(io.StringIO(csv), dtype=str, keep_default_na=False) for csv in page.claims]
        verdicts = pd.concat(found)["verdict"].value_counts().to_dict() if found else {}
        entries.append({"file": name, "title": page.title, "lead": page.lead, "verdicts": verdicts})
        tables += found
    (draft / "claims.csv").write_text(to_csv(pd.concat(tables)) if tables else "", encoding="utf-8")
    index = TEMPLATES.get_template("index.html").render(title="Salmon harvest rules", pages=entries, notice=notice)
    (draft / "index.html").write_text(index, encoding="utf-8")
