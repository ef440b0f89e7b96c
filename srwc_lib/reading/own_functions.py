"""A function that a YAML file names, as in "my_rules.py:after_heat". Naming it runs that file as code."""

import ast
import inspect
import runpy
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from srwc_lib.equations import source_of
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
        return {"name": file_and_name(entry["function"])[1], **entry, "function": _named(entry["function"], folder)}


def with_their_functions(equations: Any, folder: Path) -> Any:
    """The same for a mapping under `equations`."""
    if not isinstance(equations, Mapping):
        return equations
    return {name: _named(given, folder) if isinstance(given, str) else given for name, given in equations.items()}


def _named(reference: str, folder: Path) -> Callable[..., Any]:
    file, name = file_and_name(reference)
    with located(folder / file):
        return _function(folder / file, name)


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
    with suppress(AttributeError):  # a compiled function takes no attribute
        defined[name].source_as_loaded = source_of(defined[name])
    return defined[name]


def code_needed(path: Path, wanted: set[str]) -> str:
    """A file's code without its comments, its own docstring, or the functions that those `wanted` do not reach."""
    statements = ast.parse(read_bytes(path, MAX_BYTES)).body
    statements = [
        each for each in statements if not (isinstance(each, ast.Expr) and isinstance(each.value, ast.Constant))
    ]
    needed: list[ast.stmt] = []
    while True:
        named = wanted | {node.id for each in needed for node in ast.walk(each) if isinstance(node, ast.Name)}
        reached = [each for each in statements if not _is_a_plain_function(each) or getattr(each, "name", "") in named]
        if reached == needed:
            return ast.unparse(ast.Module(needed, [])) + "\n"
        needed = reached


def _is_a_plain_function(statement: ast.stmt) -> bool:
    """A decorator might put a function to use without its being named again."""
    return isinstance(statement, ast.FunctionDef) and not statement.decorator_list


def _at(line: int | None) -> str:
    return f"line {line}: " if line else ""
