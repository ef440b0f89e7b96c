"""Step 1, the cells: from a file to rows of text, in each way that it might be meant."""

import csv
import gzip
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from srwc_lib.errors import InputError, located, unknown
from srwc_lib.files.text_files import decode, read_bytes
from srwc_lib.reading.values import as_text

MAX_BYTES = 50_000_000
MAX_UNZIPPED_BYTES = 250_000_000
MAX_CELLS = 10_000_000
SEPARATORS = ",;\t|"
NO_STORED_VALUE = "a formula with no stored value, in cell "  # stands in that cell, in case it is needed
UNREADABLE_WORKBOOK = (
    "is not a readable .xlsx workbook. In Excel, save it as 'Excel Workbook' (not 'Strict Open XML'), or as CSV"
)
TEXT_FILES = (".csv", ".tsv", ".txt", ".rdb")
USGS_SERIES = "primary-time-series.csv"  # in a download that also holds field visits, under the same headings
OTHER_FORMATS = {  # by their first bytes
    (b"\xd0\xcf\x11\xe0",): "is an old or password-protected Excel file; save it as plain .xlsx or CSV",
    (b"\x89HDF", b"CDF\x01", b"CDF\x02"): "is a NetCDF file; save the table as CSV",
    (b"X\n\0\0", b"RDX2\n", b"RDX3\n"): "is one of R's own data files; save the table with write.csv",
    (b'{"', b"{\n", b"{\r"): "is JSON, not a table; ask for CSV (from USGS, with f=csv)",
}
CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\0\x1a]")  # a terminal's colours, and marks for the end of a file


@dataclass(frozen=True)
class Grid:
    """A worksheet, or a text file split at one separator. Each row comes with its line number.

    `sheet` is the name of the worksheet, or of the file within a zip archive.
    """

    rows: Iterator[tuple[int, list[str]]]
    separator: str = ""
    sheet: str = ""


def grids(path: Path, sheet: str | None = None) -> list[Grid]:
    content = read_bytes(path, MAX_BYTES)
    if content.startswith(b"PK\x03\x04"):
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
        except (zipfile.BadZipFile, NotImplementedError):
            raise InputError("is not a readable .xlsx workbook or zip archive; save or download it again") from None
        is_a_workbook = {"[Content_Types].xml", "mimetype"} & set(archive.namelist())
        _check_unpacked(sum(part.file_size for part in archive.infolist()) if is_a_workbook else 0, MAX_UNZIPPED_BYTES)
        return _worksheets(content, sheet) if is_a_workbook else _unzipped(archive, sheet)
    if content.startswith(b"\x1f\x8b"):
        content = _gunzipped(content)
    for beginnings, problem in OTHER_FORMATS.items():
        if content.startswith(beginnings):
            raise InputError(problem)
    if sheet:
        raise InputError(f"is not a workbook, so it has no sheet '{sheet}'")
    return _text_grids(content)


def _text_grids(content: bytes, name: str = "") -> list[Grid]:
    text = CONTROLS.sub("", decode(content))
    if not text.strip():
        raise InputError("is empty")
    separators = [separator for separator in SEPARATORS if separator in text]
    if not separators:
        separators = [" " if re.match(r'"[^"\n]*" "', text) else ","]  # R's write.table puts spaces between quotes
    return [Grid(_split(text, separator), separator, name) for separator in separators]


def _unzipped(archive: zipfile.ZipFile, named: str | None) -> list[Grid]:
    """The file that is named, or else the text files of an archive. Nothing is written to disk."""
    files = [
        file
        for file in archive.infolist()
        if file.filename.lower().endswith(TEXT_FILES) and file.file_size and not file.filename.startswith("__MACOSX")
    ]
    if not files:
        raise InputError("is a zip archive with no CSV file in it; unzip it, and give the table itself")
    chosen = [file for file in files if (named or USGS_SERIES) in (file.filename, Path(file.filename).name)]
    if named and not chosen:
        raise unknown("file", named, [file.filename for file in files])
    files = chosen or files
    _check_unpacked(sum(file.file_size for file in files))
    found = []
    for file in files:
        with located(file.filename):
            try:
                found += _text_grids(archive.read(file), file.filename)
            except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
                raise InputError("is damaged, or needs a password; unzip it, and give the table itself") from None
    return found


def _gunzipped(content: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
    except (zlib.error, EOFError, OSError):
        raise InputError("is a damaged gzip file; save or download it again") from None
    _check_unpacked(len(unpacked))
    return unpacked


def _check_unpacked(size: int, most: int = MAX_BYTES) -> None:
    if size > most:
        raise InputError(f"unpacks to more than the limit of {most / 1e6:g} MB")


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
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not read
            sheets = _sheets(content, named, stored_values=False)
            if any(cell.data_type == "f" for rows in sheets.values() for row in rows for cell in row):
                stored = _sheets(content, named, stored_values=True)
            else:
                stored = sheets
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a damaged file
        raise InputError(UNREADABLE_WORKBOOK) from None
    return [Grid(enumerate(map(_texts, sheets[title], stored[title]), 1), sheet=title) for title in sheets]


def _sheets(content: bytes, named: str | None, stored_values: bool) -> dict[str, list[Any]]:
    import openpyxl  # slow to import, and seldom needed

    sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=stored_values).worksheets
    if not sheets:
        raise InputError(UNREADABLE_WORKBOOK)
    chosen = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    if named:
        chosen = [sheet for sheet in sheets if sheet.title.strip().casefold() == named.strip().casefold()]
        if not chosen:
            raise unknown("sheet", named, [sheet.title for sheet in sheets])
    found: dict[str, list[Any]] = {sheet.title: [] for sheet in chosen}
    cells = 0
    for sheet in chosen:
        sheet.reset_dimensions()  # some programs record the wrong ones
        for row in sheet.rows:
            if (cells := cells + len(row) + 1) > MAX_CELLS:
                raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")
            found[sheet.title].append(row)
    return found


def _texts(as_typed: Any, as_stored: Any) -> list[str]:
    """One row. A formula with "" in it may truly have given an empty cell."""
    texts = []
    for typed, stored in zip(as_typed, as_stored, strict=True):
        is_lost = typed.data_type == "f" and stored.value is None and '""' not in str(typed.value)
        texts.append(NO_STORED_VALUE + typed.coordinate if is_lost else as_text(stored.value))
    return texts
