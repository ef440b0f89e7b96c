"""A digest of a model's code, so that saved results are reused only while the equations stand."""

import ast
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from types import ModuleType


def watch(*modules: ModuleType) -> Callable[[], str | None]:
    """Call when the model is imported. The result gives its digest, or None once that cannot be trusted.

    The digest ignores comments, docstrings and layout. It cannot be trusted when a file has changed since the
    import or something in a module has been swapped, because the running code may then differ from the files.
    """
    paths = [Path(str(module.__file__)) for module in modules]
    sources = [path.read_bytes() for path in paths]
    contents = [_contents(module) for module in modules]
    digest = sha256("".join(map(_code_only, sources)).encode()).hexdigest()

    def fingerprint() -> str | None:
        same_files = all(path.read_bytes() == source for path, source in zip(paths, sources, strict=True))
        same_objects = all(
            vars(module).get(name) is value
            for module, content in zip(modules, contents, strict=True)
            for name, value in content.items()
        )
        return digest if same_files and same_objects else None

    return fingerprint


def _contents(module: ModuleType) -> dict[str, object]:
    return {name: value for name, value in vars(module).items() if not name.startswith("__")}


def _code_only(source: bytes) -> str:
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return ast.dump(tree)
