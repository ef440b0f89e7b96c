"""`make papers`: record the report's parameter files and models, so that a page can tell when one has been changed."""

import json
from typing import Any

from srwc_lib.engine import departures
from srwc_lib.engine.experiments import load
from srwc_lib.engine.studies import STUDIES
from srwc_lib.files.outputs import write_whole
from srwc_lib.files.requirements import needs
from srwc_lib.files.workspace import shipped_project

FILES = ("winship2012", "ofarrell2017", "forecasts2017", "crossed2017", "srwg2024", "ofarrell2015", "rupp2012")
FILES_BEYOND_THE_PAPERS = ("coho_skill",)


def record() -> dict[str, Any]:
    files = {}
    for name in FILES + FILES_BEYOND_THE_PAPERS:
        files[name] = departures.settings(load(shipped_project() / "params" / f"{name}.yml").resolved())
    models = {study: departures.model_parts(study) for study in STUDIES}
    return {"files": files, "models": models, "sources": departures._sources()}


def as_text(value: Any, depth: int = 0) -> str:
    """JSON with a line for each setting, so that a change is easy to see in a diff."""
    if not isinstance(value, dict):
        return json.dumps(value)
    lines = [f"{' ' * (depth + 1)}{json.dumps(key)}: {as_text(item, depth + 1)}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{' ' * depth}}}"


if __name__ == "__main__":
    needs("data")
    write_whole(departures.RECORD, (as_text(record()) + "\n").encode())
