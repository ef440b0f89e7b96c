"""How a run departs from its paper: in its size, its parameters, its rules or its equations.

`papers.json` records what the report's parameter files and models held when srwc was released. `make papers` writes it.
"""

import ast
import json
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from itertools import compress
from pathlib import Path
from typing import Any

from srwc_lib.engine.fingerprints import CODE, Model, code_only
from srwc_lib.engine.results import Results
from srwc_lib.engine.studies import find_study
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.workspace import PACKAGE, data_path, have_data

RECORD = Path(__file__).with_name("papers.json")
LONGEST = 1500  # characters; a larger value, such as a table of data, is recorded by its checksum alone
LONGEST_CONSTANT = 200
_FIGURES = "files/published_figures.csv"
_OF_THE_FIT = ("fit", "hatchery", "life_cycle", "priors", "public_record", "sampling", "yields")


@dataclass(frozen=True)
class Change:
    """`what` was changed, from the values that it `was` to those that it has `now`. Either list may be empty."""

    what: str
    was: list[Any]
    now: list[Any]

    @property
    def _is_an_edit(self) -> bool:
        """Whether all that is known is that some code changed. It may still be the paper's model."""
        return any(str(value).startswith(CODE) for value in self.was + self.now)


def full_size(results: Results) -> int:
    """The paper's number of trials."""
    return find_study(results.inputs["study"]).bases[results.inputs["base"]].trials


def is_quick_look(results: Results) -> bool:
    return bool(results.inputs["trials"] < full_size(results))


def changes(results: Results) -> list[Change]:
    """What differs from the nearest of the parameter files that came with srwc."""
    ran = settings(results.inputs)
    recorded = [entry for entry in _recorded()["files"].values() if entry["study"] == ran["study"]]
    return min((_differences(entry, ran) for entry in recorded), key=len) + edits(ran["study"])


def changes_from_base(results: Results) -> list[Change]:
    """For a run that need not cover the whole paper: only the values, rules and equations that the paper lacks."""
    ran = settings(results.inputs)
    differences = _differences(_recorded()["files"][results.inputs["base"]], ran)
    is_new = [any(value not in change.was for value in change.now) for change in differences]
    return list(compress(differences, is_new)) + edits(ran["study"])


def edits(study: str) -> list[Change]:
    """What has been changed in the model itself, in its files or in this kernel."""
    released, running = _recorded()["models"][study], model_parts(study)
    changed = [name for name, text in released.items() if running.get(name) != text]
    return [Change(name, [released[name]], [running[name]] if name in running else []) for name in changed]


def _sources() -> dict[str, str]:
    """A checksum of the figures that we copied, and of the code of each file that the life-cycle fit rests on."""
    texts = {_FIGURES: (PACKAGE / _FIGURES).read_text(encoding="utf-8")}
    for name in (f"winter_chinook/observations/{stem}.py" for stem in _OF_THE_FIT):
        texts[name] = code_only(ast.parse((PACKAGE / name).read_bytes()))
    return {name: sha256(text.encode()).hexdigest()[:12] for name, text in texts.items()}


def _edited_files(data: tuple[DataFile, ...], with_the_fit: bool) -> list[str]:
    """Those of these data files that are not as published, and those of our own sources that are not as released."""
    present = [file for file in data if have_data(file)]
    edited = [file.name for file in present if sha256(data_path(file).read_bytes()).hexdigest() != file.sha256]
    ours = [name for name, checksum in _sources().items() if checksum != _recorded()["sources"][name]]
    return edited + [f"srwc_lib/{name}" for name in ours if with_the_fit or name == _FIGURES]


def model_parts(study: str) -> dict[str, str]:
    """Each function, class and constant of a study's model, named with its file."""
    model = find_study(study).fingerprint
    found: dict[str, str] = {}
    if not isinstance(model, Model):
        return {}
    for module in sorted(model.sources, key=lambda module: module.__name__):
        if module.__name__.startswith((f"srwc_lib.{study}.", "srwc_lib.chance.distributions")):
            file = module.__name__.replace(".", "/") + ".py"
            found |= {f"{name} in {file}": _shortened(text) for name, text in model.parts(module).items()}
    return found


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_CONSTANT else CODE + sha256(text.encode()).hexdigest()[:12]


def settings(inputs: dict[str, Any]) -> dict[str, Any]:
    """Each setting of an experiment, with the distinct values that it takes. The seed and the size are left out."""
    found: dict[str, list[Any]] = {"years": [inputs["years"]]}
    for rule in inputs["rules"]:
        found[f"rule {rule['name']}"] = [{key: value for key, value in rule.items() if key != "name"}]
    for scenario in inputs["scenarios"]:
        values = dict(scenario["parameters"])
        values |= {f"equation {name}": code for name, code in values.pop("equations", {}).items()}
        for name, value in values.items():
            if value not in (None, [], {}) and _comparable(value) not in found.setdefault(name, []):
                found[name].append(_comparable(value))
    return {"study": inputs["study"], "settings": json.loads(json.dumps(found))}


def _comparable(value: Any) -> Any:
    """Rounded, because the last digits of a computed input can differ between processors."""
    rounded = json.loads(json.dumps(value), parse_float=lambda text: float(f"{float(text):.8g}"))
    text = json.dumps(rounded)
    return rounded if len(text) <= LONGEST else f"a table with checksum {sha256(text.encode()).hexdigest()[:8]}"


def _differences(recorded: dict[str, Any], ran: dict[str, Any]) -> list[Change]:
    found = []
    for name in recorded["settings"] | ran["settings"]:
        was, now = recorded["settings"].get(name, []), ran["settings"].get(name, [])
        if len(was) != len(now) or any(value not in was for value in now):
            found.append(Change(name, was, now))
    return found


@cache
def _recorded() -> dict[str, Any]:
    return json.loads(RECORD.read_bytes())
