"""Runs inside a report's kernel. It notes each file that a notebook reads, as it is then, and where a cell failed."""

import json
import os
import re
import site
import sys
import sysconfig
import traceback
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, FileFinder, SourceFileLoader
from typing import Any

from IPython import get_ipython
from IPython.display import display

from srwc_lib.errors import InputError
from srwc_lib.files.saved import KINDS
from srwc_lib.files.whole_files import checksum
from srwc_lib.files.workspace import PACKAGE, import_from_project, saved_results_folder

_INSTALLED = {*map(sysconfig.get_path, ("stdlib", "platstdlib", "purelib", "platlib")), *site.getsitepackages()[-1:]}
_INSTALLED |= {os.path.join(sys.base_prefix, "DLLs"), site.getusersitepackages(), "/proc", "/sys", "/dev"}
_NOT_INPUTS = re.compile(  # the versions stand for installed packages, and saved work has keys of its own
    "|".join(re.escape(folder + os.sep) for folder in _INSTALLED)
    + f"|{re.escape(str(saved_results_folder()) + os.sep)}(locks|{'|'.join(KINDS)})."
)
_written: set[str] = set()
_checksums: dict[str, str] = {}  # of each file when it was first read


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
    if event != "open" or isinstance(arguments[0], int):
        return
    path = os.path.abspath(os.fsdecode(arguments[0]))
    if arguments[2] & (os.O_WRONLY | os.O_RDWR):
        _written.add(path)
    else:
        _note_read(path)


def _note_read(path: str) -> None:
    if path not in _checksums and _is_input(path):
        _checksums[path] = ""  # or the next line's own read would be noted too
        _checksums[path] = checksum(path)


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
    is_compiled_code = re.search(r"__pycache__|\.nb[ic]\b", path)  # Python's or Numba's
    return not is_compiled_code and (ours or not _NOT_INPUTS.match(path))


def _trials_used() -> list[int]:
    """The sizes of the experiments that were run, or else the value that the notebook's own `trials` ended with."""
    sizes: set[int] = getattr(sys.modules.get("srwc_lib.engine.runner"), "sizes_run", set())
    own = get_ipython().user_ns.get("trials")
    used = sorted(sizes - {1}) or ([own] if type(own) is int else [])
    sizes.clear()
    return used


def finish() -> None:
    """Print the checksums of the library's files that are in use, and of what was read since the last call."""
    files = [getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())]
    modules = {os.path.abspath(file) for file in files if isinstance(file, str)}
    for path in modules:  # which Python may have taken from compiled copies
        _note_read(path)
    written = [path for path in list(_written) if _is_input(path) and os.path.isfile(path)]
    print(json.dumps({"checksums": _checksums, "written": written, "trials": _trials_used()}))
    for path in _checksums.keys() - modules:
        if not path.startswith(str(PACKAGE) + os.sep):  # the library reads some of its own files only once
            del _checksums[path]
    _written.clear()
