"""A rule's function, named in a YAML file as "my_rules.py:after_heat". Naming it runs that file as code."""

import inspect
import runpy
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from srwc_lib.errors import InputError, located, unknown
from srwc_lib.files.text_files import read_bytes

MAX_BYTES = 1_000_000
MODULE = "<your rules>"  # no file gets a name of its own, so two files of one name never stand for each other


def file_and_name(reference: str) -> tuple[str, str]:
    file, _, name = (part.strip() for part in reference.rpartition(":"))
    if not file.lower().endswith(".py") or not name.isidentifier():
        raise InputError(f"got '{reference}'; expected a file and a function in it, as in \"my_rules.py:after_heat\"")
    return file, name


def with_its_function(entry: Any, folder: Path) -> Any:
    """An entry under `rules`, with the function that it names in place of the name. Any other entry stays as it is."""
    if not isinstance(entry, Mapping) or not isinstance(entry.get("function"), str):
        return entry
    with located("function"):
        file, name = file_and_name(entry["function"])
        with located(folder / file):
            return {"name": name, **entry, "function": _function(folder / file, name)}


def _function(path: Path, name: str) -> Callable[..., Any]:
    read_bytes(path, MAX_BYTES)  # for its plain message when there is no such file
    try:
        defined = runpy.run_path(str(path.absolute()), run_name=MODULE)
    except SyntaxError as error:
        raise InputError(f"{_at(error.lineno)}not valid Python: {error.msg}") from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path.absolute())]
        raise InputError(f"{_at(lines[-1] if lines else None)}raised {error!r}") from None
    if not callable(defined.get(name)):
        own = [key for key, value in defined.items() if inspect.isfunction(value) and value.__module__ == MODULE]
        raise unknown("function", name, own) if own else InputError(f"has no function; expected 'def {name}(...):'")
    return defined[name]


def _at(line: int | None) -> str:
    return f"line {line}: " if line else ""
