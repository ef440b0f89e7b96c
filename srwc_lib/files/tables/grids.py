"""From a file to rows of text, in each way that it might be meant."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from srwc_lib.errors import InputError, unknown
from srwc_lib.files.cells import as_text
from srwc_lib.files.text_files import decode, read_bytes

MAX_BYTES = 50_000_000
MAX_UNZIPPED_BYTES = 250_000_000
MAX_CELLS = 10_000_000
SEPARATORS = ",;\t|"
TERMINAL_COLOURS = re.compile(r"\x1b\[[\d;]*m")


@dataclass(frozen=True)
class Grid:
    """A worksheet, or a text file split at one separator. Each row comes with its line number."""

    rows: Iterator[tuple[int, list[str]]]
    separator: str = ""
    sheet: str = ""


def grids(path: Path, sheet: str | None = None) -> list[Grid]:
    content = read_bytes(path, MAX_BYTES)
    if content.startswith(b"PK\x03\x04"):
        return _worksheets(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or password-protected Excel file; save it as plain .xlsx or CSV")
    if sheet:
        raise InputError(f"is not a workbook, so it has no sheet '{sheet}'")
    text = TERMINAL_COLOURS.sub("", decode(content))
    if not text.strip():
        raise InputError("is empty")
    separators = [separator for separator in SEPARATORS if separator in text] or [","]
    return [Grid(_split(text, separator), separator) for separator in separators]


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    sentinel = "\0"  # stands alone on the last line, unless a quotation mark is never closed
    reader = csv.reader(io.StringIO(f"{text}\n{sentinel}"), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if row and row[-1].endswith(sentinel):
                if row != [sentinel]:
                    raise InputError(f"line {line}: a quotation mark is never closed")
                return
            yield line, list(map(str.strip, row))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a cell is too long; is a quotation mark never closed?") from None


def _worksheets(content: bytes, named: str | None) -> list[Grid]:
    """The sheet that is named, or else the visible ones."""
    import openpyxl  # slow to import, and seldom needed

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_UNZIPPED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNZIPPED_BYTES / 1e6:g} MB")
        found, cells = [], 0
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not read
            sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
            wanted = (named or "").strip().casefold()
            chosen = [
                s for s in sheets if (s.title.strip().casefold() == wanted if named else s.sheet_state == "visible")
            ]
            if named and not chosen:
                raise unknown("sheet", named, [sheet.title for sheet in sheets])
            for sheet in chosen:
                sheet.reset_dimensions()  # some programs record the wrong ones
                rows = []
                for row in sheet.values:
                    if (cells := cells + len(row) + 1) > MAX_CELLS:
                        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")
                    rows.append([as_text(cell) for cell in row])
                found.append(Grid(enumerate(rows, 1), sheet=sheet.title))
        return found
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a damaged file
        raise InputError("is not a readable .xlsx workbook; save it again as .xlsx or CSV") from None
