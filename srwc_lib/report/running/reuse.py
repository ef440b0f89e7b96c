"""When an executed notebook may be used again: its code is as released, and all that it read is as it was.

The recorder sees whatever Python itself opens, but not the clock, the environment or a compiled library's reads. The
shipped notebooks depend on none of those. Any other code might, so it runs every time, and finds its cases saved.
"""

import json
import os
import sys
from collections.abc import Collection, Hashable, Iterable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from srwc_lib.engine.fingerprints import recorded
from srwc_lib.files import datasets, saved
from srwc_lib.files.text_files import Versions
from srwc_lib.files.whole_files import checksum
from srwc_lib.files.workspace import PACKAGE, data_folder, have_data


def code_digest(notebook: NotebookNode) -> str:
    return saved.digest(ascii([cell.source.strip() for cell in notebook.cells if cell.cell_type == "code"]))


def is_as_released(notebook: NotebookNode) -> bool:
    return code_digest(notebook) in recorded()["notebooks"].values()


def ran_only_our_code(seen: dict[str, Any]) -> bool:
    """Whether the recorder saw no module or file of rules of the user's, and no file written."""
    code = [Path(path) for path in seen["checksums"] if path.lower().endswith(".py")]
    return all(path.is_relative_to(PACKAGE) for path in code) and not seen["written"]


class Inputs:
    """The state of the world at the start of one build.

    A build may read its inputs from a folder of `copies`. Its name is new each time, so its content stands for it.
    """

    def __init__(self, copies: Path | None = None) -> None:
        self._copies = copies
        folders = filter(os.path.isdir, sys.path)
        installed = sorted(name for folder in folders for name in os.listdir(folder) if name.endswith("-info"))
        self.software = saved.digest(sys.version, installed)
        self.data = saved.digest(str(data_folder()), [file.name for file in datasets.FILES if have_data(file)])
        self.checksum = cache(checksum)
        self.read_by: dict[Hashable, Versions] = {}  # each job of the build, and the build itself

    @cached_property
    def library(self) -> str:
        """Every file of the library, templates included, and the software under it."""
        names = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.*"))
        ours = [name for name in names if not {"__pycache__", "starter"} & set(name.parts)]
        return saved.digest(self.software, [self.checksum(str(PACKAGE / name)) for name in ours])

    def key(self, path: Path, code: list[str]) -> str:
        if self._copies:
            files = sorted(self._copies.rglob("*"))
            content = saved.digest([(file.relative_to(self._copies), self.checksum(str(file))) for file in files])
            code = [source.replace(self._copies.name, content) for source in code]
        return saved.digest(str(path.absolute()), code, self.software, self.data)

    def recall(self, key: str) -> dict[str, Any]:
        """The `outputs` of each code cell, the `inputs` that they read and their `trials`, if all that still holds."""
        record = json.loads(saved.recall("notebooks", key) or "null")
        unchanged = record and all(self.checksum(path) == value for path, value in record["inputs"].items())
        return record if unchanged else {}

    def keep(self, key: str, outputs: list[Any], seen: dict[str, Any]) -> None:
        read = seen["checksums"].items()
        others = {path: value for path, value in read if not self._copies or self._copies.name not in path}
        record = {"inputs": others, "outputs": outputs, "trials": seen["trials"]}
        saved.keep("notebooks", key, json.dumps(record).encode())

    def note_reads(self, job: Hashable, checksums: dict[str, str], written: Collection[str] = ()) -> None:
        """A file that was not there is no input, nor is one that the notebook itself wrote."""
        self.read_by[job] = {(path, value) for path, value in checksums.items() if value and path not in written}

    def read_for(self, jobs: Iterable[Hashable]) -> Versions:
        return {version for job in jobs for version in self.read_by.get(job, ())}
