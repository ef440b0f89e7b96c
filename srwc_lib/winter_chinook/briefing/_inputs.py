"""One version of a briefing's inputs: a copy of its file and of all that the file names."""

import json
from collections.abc import Iterator
from os.path import normpath
from pathlib import Path

from ruamel.yaml import YAML, ScalarToken

from srwc_lib.files import _own_functions
from srwc_lib.files.text_files import decode
from srwc_lib.winter_chinook.briefing import _own_words, _previous, settings
from srwc_lib.winter_chinook.briefing._loading import read_settings


def copy_inputs(file: Path, folder: Path) -> dict[Path, Path]:
    """Copy them into `folder`. Gives each copy's place within it, with the file that it came from.

    A file keeps its path from the briefing's own folder. One from elsewhere gets a place inside, and the copy of the
    briefing's file names that place.
    """
    text = file.read_bytes()
    (folder / file.name).write_bytes(text)
    sources, renamed = {Path(file.name): file}, {}
    for number, (key, name, after, parts) in enumerate(_named(folder / file.name, file.parent), 1):
        place = Path(normpath(name))
        if place.anchor or ".." in place.parts:
            place = Path(f"elsewhere-{number}", key if key == "previous" else place.name)
            renamed[name + after] = place.as_posix() + after
        for part in parts:
            sources[Path(normpath(place / part))] = Path(normpath(file.parent / name / part))
    for place, source in list(sources.items())[1:]:
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        (folder / place).write_bytes(source.read_bytes())
    if renamed:
        (folder / file.name).write_text(_with_other_names(decode(text), renamed), encoding="utf-8")
    return sources


def _named(copy: Path, home: Path) -> Iterator[tuple[str, str, str, list[Path]]]:
    """Each key that names a path: the path, any text after it, and the files to copy, as paths from there."""
    stated, itself = read_settings(copy), [Path()]
    for key in ("record", "updates", "logo"):
        if (name := getattr(stated, key)) and (key, name) != ("record", "public"):
            yield key, name, "", itself
    if stated.remarks:
        pictures = _own_words.pictures_in(home / stated.remarks)
        yield "remarks", stated.remarks, "", itself + [".." / picture for picture in pictures]
    if stated.previous:
        yield "previous", stated.previous, "", [Path(name) for name in _previous.TABLES]
    for rule in [stated.in_force, *(stated.rules or [])]:
        if isinstance(rule, dict) and isinstance(reference := rule.get("function"), str):
            name, _ = _own_functions.file_and_name(reference)
            yield "function", name, reference.strip().removeprefix(name), itself
    for model in settings.models(stated.models):
        if isinstance(gauge := model.parameters.get("degree_days"), dict) and "file" in gauge:
            yield "degree_days", str(gauge["file"]), "", itself


def _with_other_names(text: str, renamed: dict[str, str]) -> str:
    """The same YAML, comments and all, but for these values."""
    values = [token for token in YAML(typ="safe", pure=True).scan(text) if isinstance(token, ScalarToken)]
    for token in reversed(values):
        if name := renamed.get(token.value.replace("\xa0", " ").strip()):
            text = text[: token.start_mark.index] + json.dumps(name, ensure_ascii=False) + text[token.end_mark.index :]
    return text
