"""The text of each of the library's files as it was when Python imported it, which is the code that runs."""

from contextlib import suppress
from importlib.util import decode_source
from pathlib import Path
from typing import Any

TEXTS: dict[str, str] = {}  # by the module's name


class Copier:
    """An import finder that finds nothing. It only reads each module just before Python does."""

    def find_spec(self, name: str, folders: Any = None, *_: Any) -> None:
        if name.startswith("srwc_lib.") and folders:
            with suppress(OSError):  # a folder, or no module at all
                TEXTS[name] = decode_source(Path(folders[0], f"{name.rpartition('.')[2]}.py").read_bytes())
