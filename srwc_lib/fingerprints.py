"""A digest of a model's code, so that saved results are reused only while the equations stand."""

import ast
import inspect
import time
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from types import ModuleType

IMPORTED = time.time()


def watch(*modules: ModuleType) -> Callable[[], str | None]:
    """Call when the model is imported. The result gives its digest, or None once that cannot be trusted.

    The digest ignores comments, docstrings and layout. It cannot be trusted when a file has changed since the
    import or something in a module has been swapped, because the running code may then differ from the files.
    """
    paths = [Path(str(module.__file__)) for module in modules]
    sources = [path.read_bytes() for path in paths]
    contents = [_contents(module) for module in modules]
    edited_late = any(IMPORTED < path.stat().st_mtime <= time.time() for path in paths)
    swapped_early = any(
        getattr(value, "__module__", "") == "__main__" for found in contents for value in found.values()
    )
    digest = sha256("".join(map(_code_only, sources)).encode()).hexdigest()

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


def _code_only(source: bytes) -> str:
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return ast.dump(tree)
