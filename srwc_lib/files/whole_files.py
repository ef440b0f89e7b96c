"""Writing one file so that it is whole or absent, and telling whether it has changed."""

import errno
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from uuid import uuid4

DRAFT = ".unfinished-"  # begins the name of whatever is still being written
PAUSES = (0.1, 0.2, 0.4, 0.8, 1.5)  # seconds


def write_whole(path: Path, content: bytes) -> None:
    """Replace one file in a single step, so that an interrupt leaves the old one as it was."""
    draft = path.with_name(DRAFT + uuid4().hex)  # not tempfile's, whose files only their owner may open
    try:
        with naming_a_full_disk(path.parent):
            draft.write_bytes(content)
        move(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def move(source: Path, target: Path) -> None:
    """On Windows a virus scanner or OneDrive may hold either file for a moment."""
    for pause in PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


@contextmanager
def naming_a_full_disk(folder: Path) -> Iterator[None]:
    """The system's own message for a write that fails does not say where it was."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise OSError(f"{folder.absolute()}: the disk is full; make room there, and run again") from None


def checksum(path: str | Path) -> str:
    """Of a file's content. It is empty if there is no such file, or it cannot be read."""
    try:
        return sha256(Path(path).read_bytes()).hexdigest() if Path(path).is_file() else ""
    except OSError:
        return ""
