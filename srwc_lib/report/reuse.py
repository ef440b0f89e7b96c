"""When an executed notebook may be used again: its code, and all that it read, are as they were.

The recorder sees whatever Python itself opens. It cannot see a compiled library's reads, the clock or the
environment, nor a look for a file that is not there. So a notebook whose code could reach one of those, or that
catches errors, is run every time. So is each notebook in a folder that has gained or lost a file.
"""

import ast
import json
import os
import sys
from collections.abc import Collection, Hashable, Iterable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from srwc_lib.files import datasets, saved
from srwc_lib.files.text_files import Versions
from srwc_lib.files.workspace import PACKAGE, current_project, data_folder, have_data, listed

PLAIN_MODULES = {"srwc_lib", "altair", "numpy", "pandas", "scipy", "IPython", "calendar", "collections", "csv"}
PLAIN_MODULES |= {"dataclasses", "functools", "itertools", "json", "math", "operator", "pathlib", "re", "statistics"}
PLAIN_MODULES |= {"sys", "textwrap", "typing", "__future__"}
UNSEEN = {"exists", "stat", "lstat", "glob", "rglob", "iterdir", "walk", "listed", "resolve"}
UNSEEN |= {"read_parquet", "read_feather", "read_orc", "read_hdf", "read_sql", "read_sql_query", "read_sql_table"}
UNSEEN |= {"read_clipboard", "read_spss", "read_xml", "read_html", "mmread"}
UNSEEN |= {"now", "today", "utcnow", "random", "rvs", "sample", "environ", "getenv", "os", "modules", "argv"}
UNSEEN |= {name for name in dir(Path) if name.startswith("is_")} | {"samefile", "readlink", "DataSource", "DataFile"}
UNSEEN_CALLS = {"eval", "exec", "__import__", "get_ipython", "input", "getattr"}


class Inputs:
    """The state of the world at the start of one build.

    A build may read its inputs from a folder of `copies`. Its name is new each time, so its content stands for it.
    """

    def __init__(self, copies: Path | None = None) -> None:
        self._copies = copies
        installed = sorted(
            name
            for folder in sys.path
            if os.path.isdir(folder)
            for name in os.listdir(folder)
            if name.endswith("-info")
        )
        present = [file.name for file in datasets.FILES if have_data(file)]
        self.software = saved.digest(sys.version, installed)
        self.data = saved.digest(str(data_folder()), present)
        project = current_project() or Path.cwd()
        self.modules = [path.name for pattern in ("*.py", "notebooks/*.py") for path in listed(project, pattern)]
        self.checksum = cache(checksum)
        self.read_by: dict[Hashable, Versions] = {}  # each job of the build, and the build itself

    @cached_property
    def library(self) -> str:
        """Every file of the library, templates included, and the software under it."""
        files = sorted(
            path
            for path in PACKAGE.rglob("*.*")
            if not {"__pycache__", "starter"} & set(path.relative_to(PACKAGE).parts)
        )
        return saved.digest(self.software, [self.checksum(str(path)) for path in files])

    def key(self, path: Path, code: list[str]) -> str:
        beside = [file.name for file in listed(path.parent, "*") if file.suffix != ".ipynb" and file.is_file()]
        if self._copies:
            files = [file for file in sorted(self._copies.rglob("*")) if file.is_file()]
            content = saved.digest([(file.relative_to(self._copies), self.checksum(str(file))) for file in files])
            code = [source.replace(self._copies.name, content) for source in code]
        return saved.digest(str(path.absolute()), code, self.software, self.data, beside, self.modules)

    def recall(self, key: str) -> list[Any] | None:
        """The outputs of each code cell, if they still hold."""
        return self._record(key).get("outputs")

    def _record(self, key: str) -> dict[str, Any]:
        record = json.loads(saved.recall("notebooks", key) or "null")
        unchanged = record and all(self.checksum(path) == value for path, value in record["inputs"].items())
        return record if unchanged else {}

    def note_reads(self, job: Hashable, checksums: dict[str, str | None], written: Collection[str] = ()) -> None:
        """A file that was not there is no input, nor is one that the notebook itself wrote."""
        self.read_by[job] = {(path, value) for path, value in checksums.items() if value and path not in written}

    def read_for(self, jobs: Iterable[Hashable]) -> Versions:
        return {version for job in jobs for version in self.read_by.get(job, ())}

    def keep(self, key: str, outputs: list[Any], seen: dict[str, Any], started: float = 0) -> None:
        """Each file counts as it was when the kernel read it, so `started` no longer matters."""
        if "checksums" in seen:
            read = seen["checksums"].items()
            others = {path: value for path, value in read if not self._copies or self._copies.name not in path}
            record = {"inputs": others, "outputs": outputs, "trials": seen["trials"]}
            saved.keep("notebooks", key, json.dumps(record).encode())


def checksum(path: str) -> str | None:
    return saved._checksum(path)


def own_modules(seen: dict[str, Any]) -> dict[str, str]:
    """The modules that are the user's."""
    return {name: path for name, path in seen["modules"].items() if name.partition(".")[0] != "srwc_lib"}


def is_known(code: list[str], seen: dict[str, Any]) -> bool:
    """Whether `seen` is sure to be all that this code depended on, and it changed nothing."""
    own = own_modules(seen)
    read = [Path(path) for path in seen["read"] if path.lower().endswith(".py")]  # such as a file of rules
    files = {*map(Path, own.values()), *(path for path in read if not path.is_relative_to(PACKAGE))}
    try:
        trees = [ast.parse(source) for source in [*map(str.encode, code), *map(Path.read_bytes, files)]]
    except (SyntaxError, ValueError, OSError):  # a magic command, or a compiled module
        return False
    allowed = PLAIN_MODULES | {name.partition(".")[0] for name in own}
    return not seen["effects"] and all(_is_plain(node, allowed) for tree in trees for node in ast.walk(tree))


def _is_plain(node: ast.AST, modules: set[str]) -> bool:
    if isinstance(node, ast.Import | ast.ImportFrom):
        parent = [node.module] if isinstance(node, ast.ImportFrom) and node.module else []
        paths = [".".join([*parent, alias.name]).split(".") for alias in node.names]
        relative = isinstance(node, ast.ImportFrom) and node.level > 0
        return all((relative or path[0] in modules) and not UNSEEN & set(path) - {"today"} for path in paths)
    if isinstance(node, ast.ExceptHandler):
        return False
    if isinstance(node, ast.Attribute):
        return node.attr not in UNSEEN
    if isinstance(node, ast.Constant):
        return node.value not in ("now", "today")
    return not (isinstance(node, ast.Name) and node.id in UNSEEN_CALLS)
