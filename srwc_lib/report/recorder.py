"""Runs inside a report's kernel. It notes each file that a notebook reads, as it is then, and where a cell failed."""

import json
import os
import re
import site
import sys
import sysconfig
import threading
import traceback
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, FileFinder, SourceFileLoader
from typing import Any

from IPython import get_ipython
from IPython.display import display

from srwc_lib.errors import InputError
from srwc_lib.files.saved import KINDS, _checksum
from srwc_lib.files.workspace import PACKAGE, import_from_project, saved_results_folder

_INSTALLED = {*map(sysconfig.get_path, ("stdlib", "platstdlib", "purelib", "platlib")), *site.getsitepackages()[-1:]}
_INSTALLED |= {os.path.join(sys.base_prefix, "DLLs"), site.getusersitepackages(), "/proc", "/sys", "/dev"}
_NOT_INPUTS = re.compile(  # the versions stand for installed packages, and saved work has keys of its own
    "|".join(re.escape(folder + os.sep) for folder in _INSTALLED)
    + f"|{re.escape(str(saved_results_folder()) + os.sep)}(unfinished-|(locks|{'|'.join(KINDS)}).)?[0-9a-f]{{32}}"
)
_read: set[str] = set()
_written: set[str] = set()
_outside: list[str] = []
_checksums: dict[str, str | None] = {}  # of each file when it was first read
_busy = threading.local()


class _FromSource(SourceFileLoader):
    """Python trusts a compiled copy whose source has the same size and time, so the user's modules never get one."""

    def path_stats(self, path: str) -> Any:
        raise OSError


def _find_own_modules(folder: str) -> FileFinder:
    path = os.path.join(os.path.abspath(folder), "")
    if not os.path.isdir(path) or not _is_input(path) or path.startswith(os.path.join(PACKAGE, "")):
        raise ImportError  # so that Python's own finder takes it
    return FileFinder(folder, (ExtensionFileLoader, EXTENSION_SUFFIXES), (_FromSource, [".py"]))


def start() -> None:
    import_from_project()
    sys.path_hooks.insert(0, _find_own_modules)
    sys.path_importer_cache.clear()
    sys.addaudithook(_note)
    if shell := get_ipython():
        shell.events.register("post_run_cell", _note_failure)


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and not isinstance(arguments[0], int):
        writes = arguments[2] & (os.O_WRONLY | os.O_RDWR)
        path = os.path.abspath(os.fsdecode(arguments[0]))
        if writes:
            _written.add(path)
        elif _is_input(path) and not getattr(_busy, "reading", False):
            _read.add(path)
            _note_checksum(path)
    elif event == "socket.connect" and sys._getframe(1).f_code.co_name.endswith("socketpair"):
        return  # on Windows, asyncio connects a pair of sockets to each other
    elif event in ("urllib.Request", "socket.connect", "sqlite3.connect"):
        _outside.append(event)


def _note_checksum(path: str) -> None:
    if path not in _checksums:
        _busy.reading = True  # or this read would be noted too
        try:
            _checksums[path] = _checksum(path)
        finally:
            _busy.reading = False


def _note_failure(result: Any) -> None:
    """Send the lines that led to an error: the user's own, and the library's last unless it refused bad input."""
    error = result.error_before_exec or result.error_in_exec
    if error is None:
        return
    frames = [(frame.filename, frame.lineno, frame.line) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        frames.append((error.filename, error.lineno, error.text))
    frames = [frame for frame in frames if _is_input(frame[0]) and not frame[0].startswith("<frozen")]
    found = []
    for position, (file, line, text) in enumerate(frames, 1):
        is_cause = position == len(frames) and not isinstance(error, InputError)
        if text and (is_cause or not file.startswith(str(PACKAGE) + os.sep)):
            found.append({"file": file if os.path.isfile(file) else None, "line": line, "text": text.strip()})
    display({"text/plain": ""}, metadata={"srwc": {"frames": found}}, raw=True)


def _is_input(path: str) -> bool:
    ours = path.startswith(str(PACKAGE) + os.sep)
    return "__pycache__" not in path and (ours or not _NOT_INPUTS.match(path))


def _trials_used() -> list[int]:
    """The sizes of the experiments that were run, or else the value that the notebook's own `trials` ended with."""
    sizes: set[int] = getattr(sys.modules.get("srwc_lib.engine.runner"), "_sizes_run", set())
    own = get_ipython().user_ns.get("trials")
    used = sorted(sizes - {1}) or ([own] if type(own) is int else [])
    sizes.clear()
    return used


def finish() -> None:
    """Print what was read since the last call, and the source files of the modules that are loaded."""
    files = {
        name: vars(module).get("__file__") for name, module in list(sys.modules.items()) if hasattr(module, "__dict__")
    }
    modules = {
        name: os.path.abspath(f) for name, f in files.items() if isinstance(f, str) and _is_input(os.path.abspath(f))
    }
    left_behind = [path for path in list(_written) if _is_input(path) and os.path.isfile(path)]
    record: dict[str, Any] = {
        "read": sorted(_read),
        "modules": modules,
        "effects": left_behind + _outside,
    }
    inputs = [*record["read"], *modules.values()]
    for path in inputs:  # a few modules were loaded before `start`
        _note_checksum(path)
    record |= {"checksums": {path: _checksums[path] for path in inputs}, "trials": _trials_used()}
    for path in _checksums.keys() - set(modules.values()):  # the next run in this kernel reads these anew
        del _checksums[path]
    for noted in (_read, _written, _outside):
        noted.clear()
    print(json.dumps(record))
