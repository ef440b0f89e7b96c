"""The source of the code that runs, which may no longer be what its file holds."""

import ast
import inspect
import sys
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import decode_source
from pathlib import Path
from types import CodeType
from typing import Any

from srwc_lib._as_imported import TEXTS


def running_source(function: Any) -> str:
    text = TEXTS.get(function.__module__, "")
    node: Any = ast.parse(text)
    for name in function.__qualname__.split("."):
        node = next((part for part in getattr(node, "body", []) if getattr(part, "name", None) == name), None)
    if node is None:  # it is the user's own, or is made inside another function
        return textwrap.dedent(inspect.getsource(function))
    first_line = min(part.lineno for part in [node, *node.decorator_list])
    return textwrap.dedent("\n".join(text.split("\n")[first_line - 1 : node.end_lineno]) + "\n")


def about_an_edit(function: Any) -> str:
    """What to tell the reader if the function's file has changed since it was imported. Otherwise nothing."""
    path = Path(getattr(sys.modules.get(function.__module__), "__file__", None) or "")
    if path.suffix != ".py" or not path.is_file():
        return ""
    text, code = decode_source(path.read_bytes()), getattr(inspect.unwrap(function), "__code__", None)
    if function.__module__ in TEXTS:
        is_edited, listed = text != TEXTS[function.__module__], "This is the earlier code, which still runs"
    else:
        is_edited, listed = (
            code is not None and code not in _compiled(text),
            "This is the file, but the earlier code runs",
        )
    return f"{path.name} was edited. {listed}. Restart the kernel to use the edit." if is_edited else ""


def _compiled(text: str) -> Iterator[CodeType]:
    with suppress(SyntaxError):
        waiting = [compile(text, "", "exec", dont_inherit=True)]
        while waiting:
            yield (code := waiting.pop())
            waiting += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
