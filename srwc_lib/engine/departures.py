"""How a run departs from its paper: in its size, its parameters, its rules or its equations."""

import json
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from srwc_lib.engine.descriptions import FOREIGN
from srwc_lib.engine.fingerprints import checksums, recorded
from srwc_lib.engine.results import Results
from srwc_lib.engine.studies import find_study
from srwc_lib.files import published
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.whole_files import checksum
from srwc_lib.files.workspace import PACKAGE, data_path, have_data

LONGEST = 1500  # characters; a larger value, such as a table of data, is recorded by its checksum alone
LONGEST_CONSTANT = 200
FILES_OF_THE_FIT = sorted(PACKAGE.glob("winter_chinook/observations/*.py"))


@dataclass(frozen=True)
class Change:
    """`what` was changed, from the values that it `was` to those that it has `now`. Either list may be empty."""

    what: str
    was: list[Any]
    now: list[Any]

    @property
    def is_an_edit(self) -> bool:
        """Whether all that is known is that some code changed. It may still be the paper's model."""
        return not self.was and not self.now


def full_size(results: Results) -> int:
    """The paper's number of trials."""
    return find_study(results.inputs["study"]).bases[results.inputs["base"]].trials


def is_quick_look(results: Results) -> bool:
    return bool(results.inputs["trials"] < full_size(results))


def changes(results: Results) -> list[Change]:
    """What differs from the nearest of the parameter files that came with srwc."""
    ran = settings(results.inputs)
    shipped = [entry for entry in recorded()["files"].values() if entry["study"] == ran["study"]]
    return min((_differences(entry, ran) for entry in shipped), key=len) + edits(ran["study"])


def changes_from_base(results: Results) -> list[Change]:
    """For a run that need not cover the whole paper: only the values, rules and equations that the paper lacks."""
    ran = settings(results.inputs)
    differences = _differences(recorded()["files"][results.inputs["base"]], ran)
    new = [change for change in differences if any(value not in change.was for value in change.now)]
    return new + edits(ran["study"])


def edits(study: str) -> list[Change]:
    """What has been changed in the model itself, in its files or in this kernel."""
    model, released = find_study(study).model, recorded()["models"][study]
    found = [Change(file, [], []) for file in _not_as_released(model.as_imported)]
    for name, now in model.values().items():
        if FOREIGN in now or (name in released and released[name] != shortened(now)):
            is_a_constant = name.split()[0].isupper() and name in released and shortened(now) == now
            found.append(Change(name, [released[name]], [now]) if is_a_constant else Change(name, [], []))
    return found


def shortened(value: str) -> str:
    return (
        value if len(value) <= LONGEST_CONSTANT else f"a value with checksum {sha256(value.encode()).hexdigest()[:8]}"
    )


def _not_as_released(present: dict[str, str]) -> list[str]:
    return [file for file in present if present[file] != recorded()["code"].get(file)]


def edited_files(data: tuple[DataFile, ...], with_the_fit: bool) -> list[str]:
    """Those of these data files that are not as published, and those of our own that are not as released."""
    edited = [file.name for file in data if have_data(file) and checksum(data_path(file)) != file.sha256]
    return edited + _not_as_released(checksums([published.PATH, *(FILES_OF_THE_FIT if with_the_fit else ())]))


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


def _differences(shipped: dict[str, Any], ran: dict[str, Any]) -> list[Change]:
    found = []
    for name in shipped["settings"] | ran["settings"]:
        was, now = shipped["settings"].get(name, []), ran["settings"].get(name, [])
        if len(was) != len(now) or any(value not in was for value in now):
            found.append(Change(name, was, now))
    return found
