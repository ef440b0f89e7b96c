"""A digest of a model, so that saved results are reused only while the model stands.

The digest covers the model's code, found by following its imports, and every value that its modules hold at this
moment. Where either cannot be known there is no digest, and the work is done again.
"""

import ast
import time
from functools import cache, cached_property
from hashlib import sha256
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

from srwc_lib.engine.descriptions import FOREIGN, INSTALLED, describe_value, is_installed, is_ours
from srwc_lib.versions import IMPORTED

CODE = "code "  # begins the text of a function or class
DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef)
READERS = ("open", "read_", "load", "genfromtxt", "fromfile", "environ", "getenv")  # how such names begin


class Model:
    """Some modules of the library and all that they import. Call it to get their digest, or None."""

    def __init__(self, *roots: ModuleType) -> None:
        self.sources: dict[ModuleType, bytes] = {}
        self.trees: dict[ModuleType, ast.Module] = {}
        self.knowable = True
        for module in roots:
            self._follow(module)

    def __call__(self) -> str | None:
        files_stand = all(_file(module).read_bytes() == source for module, source in self.sources.items())
        values = repr(sorted(self.values().items()))
        if not self.knowable or not files_stand or FOREIGN in values:
            return None
        return sha256((self._code + values).encode()).hexdigest()

    def values(self) -> dict[str, str]:
        """What each name in each module holds now. A notebook can change that without touching any file."""
        return {
            f"{module.__name__}:{name}": describe_value(value)
            for module in self.sources
            for name, value in list(vars(module).items())
            if not name.startswith("__")
        }

    def parts(self, module: ModuleType) -> dict[str, str]:
        """The functions, classes and constants that one module defines, each as text that changes when it does."""
        found = {}
        for node in self.trees[module].body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                running = describe_value(getattr(module, node.name, None))
                found[node.name] = CODE + sha256((_statement(node) + running).encode()).hexdigest()[:12]
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                names = [name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name)]
                for name in names:
                    found |= _named_values(name, getattr(module, name, None))
        return {name: text for name, text in found.items() if text != INSTALLED and not name.startswith("__")}

    @cached_property
    def _code(self) -> str:
        statements = {}
        for module, tree in self.trees.items():
            without_docstring = tree.body[1:] if ast.get_docstring(tree) else tree.body
            statements[module.__name__] = [_statement(node) for node in without_docstring]
        return repr(sorted(statements.items()))

    def _follow(self, module: ModuleType) -> None:
        if module in self.sources:
            return
        self.sources[module] = _file(module).read_bytes()
        self.trees[module] = ast.parse(self.sources[module])
        if IMPORTED < _file(module).stat().st_mtime <= time.time():  # the code that runs may be the older one
            self.knowable = False
        for node in ast.walk(self.trees[module]):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    self._follow_import(alias.name)
            elif isinstance(node, ast.ImportFrom):
                parent = resolve_name("." * node.level + (node.module or ""), module.__package__)
                for alias in node.names:
                    self._follow_import(parent, alias.name)
            elif _may_read_outside(node):
                self.knowable = False

    def _follow_import(self, name: str, part: str = "") -> None:
        if not is_ours(name):
            self.knowable = self.knowable and is_installed(name)
            return
        imported = import_module(name)
        if part and hasattr(imported, "__path__"):  # a folder, from which a module may be wanted
            __import__(name, fromlist=[part])
        found = getattr(imported, part, None)
        self._follow(found if isinstance(found, ModuleType) and is_ours(found.__name__) else imported)


def watch(*modules: ModuleType) -> Model:
    """Call when the model is imported, with the modules at which its work starts."""
    return Model(*modules)


def _named_values(name: str, value: Any) -> dict[str, str]:
    """Published rules are told apart, so that a page can name the one that was edited."""
    if isinstance(value, dict) and value and all(hasattr(rule, "points") for rule in value.values()):
        described = {f"rule {key}": describe_value(rule) for key, rule in value.items()}
        return {what: CODE + sha256(text.encode()).hexdigest()[:12] for what, text in described.items()}
    return {name: describe_value(value)}


def _file(module: ModuleType) -> Path:
    return Path(str(module.__file__))


def _may_read_outside(node: ast.AST) -> bool:
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        return node.func.id.startswith(READERS)
    return isinstance(node, ast.Attribute) and node.attr.startswith(READERS)


@cache
def _statement(node: ast.stmt) -> str:
    """A tree never changes, and a notebook asks for the same text many times."""
    return code_only(node)


def code_only(node: Any) -> str:
    """A syntax tree without its docstrings, in the same words under every version of Python.

    `ast.dump` will not do: later versions add empty fields, or leave them out, and pad f-strings with empty text.
    """
    if isinstance(node, list):
        return f"[{','.join(map(code_only, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = {name: getattr(node, name, None) for name in sorted(node._fields)}
    if isinstance(node, DOCUMENTED) and ast.get_docstring(node):
        fields["body"] = node.body[1:]
    if isinstance(node, ast.JoinedStr):
        fields["values"] = [part for part in node.values if getattr(part, "value", None) != ""]
    filled = [f"{name}={code_only(value)}" for name, value in fields.items() if value is not None and value != []]
    return f"{type(node).__name__}({','.join(filled)})"
