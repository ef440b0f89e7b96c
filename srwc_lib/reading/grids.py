"""From a file to rows of text, in each way that it might be meant."""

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

from srwc_lib.errors import InputError, located, unknown
from srwc_lib.files.text_files import decode, read_bytes
from srwc_lib.reading.cells import as_text

MAX_BYTES = 50_000_000
MAX_UNZIPPED_BYTES = 250_000_000
MAX_CELLS = 10_000_000
SEPARATORS = ",;\t|"
TEXT_FILES = (".csv", ".tsv", ".txt", ".rdb")
USGS_SERIES = "primary-time-series.csv"  # in a download that also holds field visits, under the same headings
OTHER_FORMATS = {  # by their first bytes
    (b"\xd0\xcf\x11\xe0",): "is an old or password-protected Excel file; save it as plain .xlsx or CSV",
    (b"\x89HDF", b"CDF\x01", b"CDF\x02"): "is a NetCDF file; save the table as CSV",
    (b"X\n\0\0", b"RDX2\n", b"RDX3\n"): "is one of R's own data files; save the table with write.csv",
    (b'{"', b"{\n", b"{\r"): "is JSON, not a table; ask for CSV (from USGS, with f=csv)",
}
TERMINAL_COLOURS = re.compile(r"\x1b\[[\d;]*m")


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
        return _unzipped(content, sheet) if _is_archive(content) else _worksheets(content, sheet)
    if content.startswith(b"\x1f\x8b"):
        content = _gunzipped(content)
    for beginnings, problem in OTHER_FORMATS.items():
        if content.startswith(beginnings):
            raise InputError(problem)
    if sheet:
        raise InputError(f"is not a workbook, so it has no sheet '{sheet}'")
    return _text_grids(content)


def _text_grids(content: bytes, name: str = "") -> list[Grid]:
    text = TERMINAL_COLOURS.sub("", decode(content))
    if not text.strip():
        raise InputError("is empty")
    separators = [separator for separator in SEPARATORS if separator in text]
    if not separators:
        separators = [" " if re.match(r'"[^"\n]*" "', text) else ","]  # R's write.table puts spaces between quotes
    return [Grid(_split(text, separator), separator, name) for separator in separators]


def _is_archive(content: bytes) -> bool:
    """Whether a zip file holds other files. A workbook is a zip file too."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, NotImplementedError):
        raise InputError("is not a readable .xlsx workbook or zip archive; save or download it again") from None
    return not {"[Content_Types].xml", "mimetype"} & set(names)


def _unzipped(content: bytes, named: str | None) -> list[Grid]:
    """The file that is named, or else the text files of an archive. Nothing is written to disk."""
    archive = zipfile.ZipFile(io.BytesIO(content))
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


def _check_unpacked(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"unpacks to more than the limit of {MAX_BYTES / 1e6:g} MB")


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
