"""What goes into a project's report: a page for each numbered folder, and one for each scenario of `params`."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from srwc_lib.engine.experiments import OF_EITHER, Experiment, is_a_briefing, load, read_settings, scenario_pages
from srwc_lib.errors import InputError, located, notify, unknown
from srwc_lib.files import requirements
from srwc_lib.files.workspace import listed, page_folders, page_name, shown
from srwc_lib.reading.yaml_files import read_yaml
from srwc_lib.report.running import pairs
from srwc_lib.report.running.jobs import Job
from srwc_lib.report.web.markup import markdown, without_comments


class Scenario(NamedTuple):
    file: Path
    job: Job
    quick_look: int | None  # its number of trials, if that is fewer than its file asks for


def pages(project: Path, only: Collection[str], trials: int | None) -> dict[str, list[Job]]:
    """Each page's file name, with its notebooks in order."""
    folders = page_folders(project)
    _name_folders_left_out(project / "notebooks", folders.values())
    chosen = [page_name(Path(name).name.removesuffix(".html")) for name in only] or list(folders)
    for given, name in zip(only, chosen, strict=False):
        if name not in folders:
            raise unknown("page", given, folders)
    found = {}
    for name in chosen:
        if notebooks := pairs.notebooks_in(folders[name]):
            found[f"{name}.html"] = [Job(pairs.edited_half(path), {"trials": trials}) for path in notebooks]
        else:
            notify(f"{shown(folders[name])} holds no notebook, so it makes no page")
    return found


def _name_folders_left_out(root: Path, with_pages: Collection[Path]) -> None:
    holding = {path.parent for path in pairs.notebooks_in(root, "**/*")}
    for folder in sorted(holding - {root, *with_pages}):
        number = re.split(r"\D", folder.name)[0] or len(with_pages) + 1
        name = "_".join(re.findall(r"[^\W_]+", folder.name.lstrip("0123456789"))) or "mine"
        notify(
            f"{shown(folder)} holds notebooks but makes no page. A page's folder is directly in notebooks, "
            f"and is named with a number, an underscore and a name, such as {number}_{name}"
        )


def title_of(folder: Path) -> str:
    """A page's first heading, or else its name."""
    cells = [cell for path in pairs.notebooks_in(folder)[:1] for cell in pairs.read(pairs.edited_half(path)).cells]
    prose = [without_comments(cell.source) for cell in cells if cell.cell_type == "markdown"]
    heading = re.search(r"^# +(.+)", "\n".join(prose), re.M)
    return Markup(markdown(heading[1])).striptags() if heading else page_name(folder.name)


def experiments(project: Path, trials: int | None) -> dict[Path, Experiment]:
    """The parameter files, but for briefings, those that say `report: false`, and those that need what is not here."""
    files = [path for path in listed(project, "params/*") if path.suffix in (".yml", ".yaml")]
    if len({path.stem.casefold() for path in files}) < len(files):
        raise InputError(f"{project / 'params'}: two files differ only in their ending or their case; rename one")
    found = {}
    for path in files:
        with located(path):
            content = read_yaml(path, "title: Next season") if path.stem == "briefing" else read_yaml(path)
        if is_a_briefing(content):
            if content.keys() <= OF_EITHER and path.stem != "briefing":
                notify(f"left out params/{path.name}, which names no study and so is taken for a briefing's file")
            continue
        settings = read_settings(path)
        if settings.report and (lacking := requirements.missing(settings.needs)):
            notify(f"left out params/{path.name}, which needs {lacking}")
        elif settings.report:
            found[path] = load(path, trials=trials)
    return found


def scenarios(project: Path, loaded: dict[Path, Experiment], trials: int | None) -> dict[str, Scenario]:
    """Each scenario's place in the report, without its ending."""
    found = {}
    for path, experiment in loaded.items():
        notebook, fewer = scenario_notebook(project, read_settings(path).study), quick_look(path, trials)
        for name, number in scenario_pages(path.stem, experiment).items():
            if f"scenarios/{name}" in found:
                raise InputError(f"{path}: another parameter file also makes the page {name}.html; rename one")
            parameters = {"parameter_file": str(path), "scenario": number, "trials": trials}
            found[f"scenarios/{name}"] = Scenario(path, Job(notebook, parameters), fewer)
    return found


def scenario_notebook(project: Path, study: str = "") -> Path:
    """The study's own notebook if the project has either half of it, and otherwise the one for any study."""
    halves = [project / "notebooks" / f"scenario_{study}{ending}" for ending in (".py", ".ipynb")]
    return pairs.edited_half(next(filter(Path.is_file, halves), project / "notebooks" / "scenario.py"))


def quick_look(file: Path, trials: int | None) -> int | None:
    """`trials`, if that is fewer than the file asks for."""
    return trials if trials and trials < read_settings(file).full_size else None
