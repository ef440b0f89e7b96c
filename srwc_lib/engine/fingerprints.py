"""A digest of a model, so that saved work is reused only while the model stands.

It covers the model's files, and what each name in them holds at this moment, since a notebook can give a name another
value without touching any file. `papers.json` records both as they were released. `make papers` writes it.
"""

import json
import os
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from srwc_lib import equations
from srwc_lib.chance import arrays, compiling, distributions, draws, estimates, samplers
from srwc_lib.engine.descriptions import FOREIGN, describe_value
from srwc_lib.files import saved
from srwc_lib.files.workspace import PACKAGE, saved_since_import

RECORD = Path(__file__).with_name("papers.json")
OF_EVERY_MODEL = arrays, compiling, distributions, draws, equations, estimates, samplers


class Model:
    """The modules in which a model is written, and `other_files` of it that are too slow to import."""

    def __init__(self, *modules: ModuleType, other_files: Iterable[Path] = ()) -> None:
        self.modules = modules + OF_EVERY_MODEL
        self.files = [Path(str(module.__file__)) for module in self.modules] + list(other_files)
        self.as_imported = checksums(self.files)
        self._engine = checksums(Path(__file__).parent.glob("*.py"))

    def values(self) -> dict[str, str]:
        return {
            f"{name} in {module.__name__.replace('.', '/')}.py": describe_value(value)
            for module in self.modules
            for name, value in list(vars(module).items())
            if not name.startswith("__")
        }

    def digest(self) -> str:
        """The same on every computer that has this model."""
        return saved.digest(self.as_imported, self._engine, self.values())

    def key(self) -> str | None:
        """What to save this model's work under, or None if it must be done again each time."""
        values = self.values()
        files_stand = checksums(self.files) == self.as_imported and not any(map(saved_since_import, self.files))
        if not files_stand or FOREIGN in str(values):
            return None
        key = saved.digest(self.as_imported, self._engine, values)
        if self.as_imported.items() <= recorded()["code"].items():
            return key
        build = os.environ.get(saved.BUILD)  # edited code might read anything, so only one build's notebooks share it
        return build and saved.digest(key, build)


def checksums(files: Iterable[Path]) -> dict[str, str]:
    """Of some of the library's files, by name. Windows's line ends make no difference."""
    texts = {file.relative_to(PACKAGE.parent).as_posix(): file.read_bytes().replace(b"\r\n", b"\n") for file in files}
    return {name: sha256(texts[name]).hexdigest()[:12] for name in sorted(texts)}


@cache
def recorded() -> dict[str, Any]:
    return json.loads(RECORD.read_bytes())
