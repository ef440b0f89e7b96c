"""A digest of a model's code, so that saved results are reused only while the equations stand."""

import ast
import inspect
import time
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from srwc_lib.versions import IMPORTED


def watch(*modules: ModuleType) -> Callable[[], str | None]:
    """Call when the model is imported. The result gives its digest, or None once that cannot be trusted.

    The digest ignores comments, docstrings and layout. It cannot be trusted when a file has changed since the
    import or something in a module has been swapped, because the running code may then differ from the files.
    """
    paths = [Path(str(module.__file__)) for module in modules]
    sources = [path.read_bytes() for path in paths]
    trees = [ast.parse(source) for source in sources]
    contents = [_contents(module) for module in modules]
    edited_late = any(IMPORTED < path.stat().st_mtime <= time.time() for path in paths)
    swapped_early = any(map(_swapped, modules, trees))
    constants = [(name, value) for found in contents for name, value in found.items() if _is_constant(value)]
    digest = sha256(("".join(map(code_only, trees)) + repr(constants)).encode()).hexdigest()

    def fingerprint() -> str | None:
        same_files = all(path.read_bytes() == source for path, source in zip(paths, sources, strict=True))
        same_objects = all(
            now.get(name) is value
            for now, content in zip(map(_contents, modules), contents, strict=True)
            for name, value in content.items()
        )
        return digest if same_files and same_objects and not (edited_late or swapped_early) else None

    return fingerprint


def _contents(module: ModuleType) -> dict[str, object]:
    """A module's own names, and the methods of its classes."""
    found = {name: value for name, value in vars(module).items() if not name.startswith("__")}
    classes = [value for value in found.values() if isinstance(value, type) and value.__module__ == module.__name__]
    return found | {f"{c.__name__}.{name}": m for c in classes for name, m in vars(c).items() if inspect.isfunction(m)}


def _is_constant(value: object) -> bool:
    return all(map(_is_constant, value)) if isinstance(value, tuple) else isinstance(value, int | float | str)


def _swapped(module: ModuleType, tree: ast.Module) -> bool:
    """Whether something was put in place of a module's own before the watch began."""
    found = _contents(module)
    defined = [node.name for node in tree.body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    return any(getattr(value, "__module__", "") == "__main__" for value in found.values()) or any(
        [getattr(found.get(name), key, "") for key in ("__module__", "__name__")] != [module.__name__, name]
        for name in defined
    )


def code_only(node: Any) -> str:
    """A syntax tree without its docstrings, in the same words under every version of Python.

    `ast.dump` will not do: later versions add empty fields, or leave them out, and pad f-strings with empty text.
    """
    if isinstance(node, list):
        return f"[{','.join(map(code_only, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
        fields["body"] = node.body[1:]
    if isinstance(node, ast.JoinedStr):
        fields["values"] = [part for part in node.values if getattr(part, "value", None) != ""]
    filled = (f"{name}={code_only(value)}" for name, value in sorted(fields.items()) if value not in (None, []))
    return f"{type(node).__name__}({','.join(filled)})"
