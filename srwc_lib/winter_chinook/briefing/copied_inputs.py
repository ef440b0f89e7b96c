"""A briefing's inputs as a reviewer gets them: what was read from each file, written anew, and nothing else."""

import re
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from srwc_lib.engine.experiments import resolved
from srwc_lib.engine.studies import Files
from srwc_lib.files.outputs import to_csv
from srwc_lib.reading import own_functions
from srwc_lib.reading.yaml_files import as_yaml, read_yaml
from srwc_lib.report.web.picture_files import read_picture
from srwc_lib.winter_chinook.briefing import own_words, previous, settings
from srwc_lib.winter_chinook.readers import updates
from srwc_lib.winter_chinook.study import STUDY


@dataclass
class _Copies:
    """The files of the copy, all in one folder, since the names of the author's folders are her own affair."""

    contents: dict[str, bytes] = field(default_factory=dict)

    def add(self, name: str, content: str | bytes) -> str:
        """Gives the name that it took, which is numbered if another file has that one."""
        content, wanted = content.encode() if isinstance(content, str) else content, Path(name)
        taken = {other.casefold() for other, theirs in self.contents.items() if theirs != content}
        names = (f"{wanted.stem}-{number}{wanted.suffix}" if number > 1 else name for number in count(1))
        free = next(each for each in names if each.casefold() not in taken)
        self.contents[free] = content
        return free

    def add_picture(self, path: Path) -> str:
        picture = read_picture(path)
        stem = re.sub(r"[^\w-]+", "-", path.stem)  # so that Markdown can link to it
        return self.add(f"{stem}.{picture.kind.replace('jpeg', 'jpg')}", picture.content)


def copy_inputs(file: Path, folder: Path) -> None:
    """Write into `folder` a briefing that gives the same numbers and words as this one, which has been checked."""
    content, home, copies = read_yaml(file), file.parent, _Copies()
    stated = settings.Settings.parse({"title": file.stem} | content)
    for key in ("missing", "columns"):  # the copied tables have the usual headings, and no codes
        content.pop(key, None)

    for key, name in {"record": stated.record, "updates": stated.updates}.items():
        if name and name != "public":
            table = updates.as_read(home / name, stated.missing, stated.columns).reset_index(names="year")
            content[key] = copies.add(f"{Path(name).stem}.csv", to_csv(table))
    if stated.logo:
        content["logo"] = copies.add_picture(home / stated.logo)
    if stated.remarks:
        remarks = own_words.with_new_addresses(home / stated.remarks, copies.add_picture)
        content["remarks"] = copies.add(Path(stated.remarks).name, remarks)
    if stated.previous:
        content["previous"] = "previous"
        for name, table in previous.tables_used(home / stated.previous).items():
            copies.add(f"previous/{name}", to_csv(table))
    listed = [given if isinstance(given, list) else [given] for given in (stated.models, stated.stresses)]
    models = [model for entries in listed for model in entries if isinstance(model, dict)]
    _copy_functions([content.get("in_force"), *(content.get("rules") or [])], models, home, copies)
    _write_out_gauges(models, Files(home, stated.missing))

    for name, written in (copies.contents | {file.name: as_yaml(content).encode()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(written)


def _copy_functions(rules: list[Any], models: list[dict[str, Any]], home: Path, copies: _Copies) -> None:
    """Each rule or equation that names a function then names it in the copy of its file."""
    places = [(rule, "function") for rule in rules if isinstance(rule, dict) and isinstance(rule.get("function"), str)]
    places += [(model["equations"], name) for model in models for name in model.get("equations", {})]
    by_file: dict[Path, list[tuple[dict[str, Any], str, str]]] = {}
    for holder, key in places:
        path, function = own_functions.file_and_name(holder[key])
        by_file.setdefault(home / path, []).append((holder, key, function))
    for path_read, uses in by_file.items():
        name = copies.add(path_read.name, own_functions.code_needed(path_read, {function for *_, function in uses}))
        for holder, key, function in uses:
            holder[key] = f"{name}:{function}"


def _write_out_gauges(models: list[dict[str, Any]], files: Files) -> None:
    """A model uses only each summer's degree days from a file of temperatures, so those take the file's place."""
    for model in models:
        parameters = model.get("parameters", {})
        if "degree_days" in parameters:
            parameters |= resolved(STUDY, {"degree_days": parameters["degree_days"]}, files)
