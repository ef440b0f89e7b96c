"""No report rests on two versions of a file, whether it changes during a build or between two partial ones."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from srwc_lib.files import saved
from srwc_lib.files.text_files import Versions
from srwc_lib.files.whole_files import checksum
from srwc_lib.files.workspace import PACKAGE


def changed_since_read(read: Iterable[tuple[str, str]]) -> list[str]:
    """The files that are there, and no longer hold what was read from them."""
    return sorted({path for path, as_read in read if checksum(path) not in (as_read, "")})


def remember(out: Path, read_by_part: Mapping[str, Versions]) -> None:
    """Note the user's files from which each of these parts of a report was built. A page names any edited code."""
    noted = _recalled(out)
    for part, read in read_by_part.items():
        noted[part] = [(path, as_read) for path, as_read in sorted(read) if not Path(path).is_relative_to(PACKAGE)]
    saved.keep("pages", _key(out), json.dumps(noted).encode())


def outdated(out: Path, parts: Iterable[str]) -> list[str]:
    """Those of these parts of a report whose files have changed since they were built, or may have."""
    noted = _recalled(out)
    return [part for part in parts if part not in noted or changed_since_read(noted[part])]


def _recalled(out: Path) -> dict[str, list[tuple[str, str]]]:
    return json.loads(saved.recall("pages", _key(out)) or "{}")


def _key(out: Path) -> str:
    """The note holds the user's paths, so it is kept with the saved work and not in the report."""
    return saved.digest("files read for", str(out.resolve()))
