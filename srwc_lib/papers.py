"""`make papers`: record the shipped parameter files, models and notebooks, so that srwc can tell a changed one."""

import json
from typing import Any

from srwc_lib.engine import departures, fingerprints
from srwc_lib.engine.descriptions import INSTALLED
from srwc_lib.engine.experiments import load
from srwc_lib.engine.studies import STUDIES, find_study
from srwc_lib.files import published
from srwc_lib.files.requirements import needs
from srwc_lib.files.whole_files import write_whole
from srwc_lib.files.workspace import shipped_project
from srwc_lib.report.running import pairs, reuse

FILES = ("winship2012", "ofarrell2017", "forecasts2017", "crossed2017", "srwg2024", "ofarrell2015", "rupp2012")
FILES_BEYOND_THE_PAPERS = ("coho_skill",)


def record() -> dict[str, Any]:
    return {"files": parameter_files(), **code(), "notebooks": notebooks()}


def parameter_files() -> dict[str, Any]:
    paths = [shipped_project() / "params" / f"{name}.yml" for name in FILES + FILES_BEYOND_THE_PAPERS]
    return {path.stem: departures.settings(load(path).resolved()) for path in paths}


def code() -> dict[str, Any]:
    """The checksum of each file of the models, and what their own functions, classes and constants hold."""
    files, models = [published.PATH, *departures.FILES_OF_THE_FIT], {}
    for study in STUDIES:
        model = find_study(study).model
        files += model.files
        own = {name: value for name, value in model.values().items() if _is_defined_there(name, value)}
        models[study] = {name: departures.shortened(value) for name, value in own.items()}
    return {"code": fingerprints.checksums(files), "models": models}


def _is_defined_there(place: str, value: str) -> bool:
    name, _, file = place.partition(" in ")
    module = file.removesuffix(".py").replace("/", ".")
    return value != INSTALLED if name.isupper() else value.startswith(f"{module}.")


def notebooks() -> dict[str, str]:
    folder = shipped_project() / "notebooks"
    paths = pairs.notebooks_in(folder, "**/*")
    return {path.relative_to(folder).as_posix(): reuse.code_digest(pairs.read(path)) for path in paths}


def as_text(value: Any, depth: int = 0) -> str:
    """JSON with a line for each setting, so that a change is easy to see in a diff."""
    if not isinstance(value, dict):
        return json.dumps(value)
    lines = [f"{' ' * (depth + 1)}{json.dumps(key)}: {as_text(item, depth + 1)}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{' ' * depth}}}"


if __name__ == "__main__":
    needs("data")
    write_whole(fingerprints.RECORD, (as_text(record()) + "\n").encode())
