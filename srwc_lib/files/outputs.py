"""Tables as CSV and as workbooks."""

import csv
import io
import math
import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import pyarrow

WORKBOOK_ROWS = 1_048_576  # the most that Excel holds
FORMULA = re.compile(r"^(?![+-]?[\d.,]+%?$)(?=\s*[=+\-@]|[\t\r])")


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which text that a spreadsheet would take for a formula is marked as text, by an apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_text, table.columns))
    writer.writerows(zip(*(_cells(column) for _, column in table.items()), strict=True))
    return text.getvalue()


def from_csv(text: str) -> pd.DataFrame:
    """A briefing's table as it was before `to_csv`. A column that should hold numbers but does not is a ValueError."""
    table = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
    for name, cells in table.items():
        if name in ("model", "rule", "metric", "source"):
            table[name] = [cell[1:] if _as_text(cell[1:]) == cell else cell for cell in cells]
        else:
            table[name] = cells.replace("", "nan").astype(int if name in ("year", "season") else float)
    return table


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def _cells(column: pd.Series) -> Iterable[object]:
    if column.dtype == "float64":  # Arrow prints the shortest exact digits many times faster than Python
        return pyarrow.array(column).cast("string").to_numpy(zero_copy_only=False)
    return map(_as_text, column.to_numpy(object, na_value=None))


def write_table(table: pd.DataFrame, path: Path) -> None:
    """A CSV file, and beside it a workbook, since Excel garbles the Greek letters of plain UTF-8."""
    path.write_text(to_csv(table), encoding="utf-8")
    write_sheet(table, path.with_suffix(".xlsx"))


def write_sheet(table: pd.DataFrame, path: Path) -> None:
    if len(table) >= WORKBOOK_ROWS:
        return
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet(path.stem)
    sheet.freeze_panes = "A2"

    def cell(value: object) -> object:
        if isinstance(value, float) and math.isinf(value):
            value = str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        text.data_type = "s"  # even if it begins with =
        return text

    for row in [table.columns, *table.to_numpy(object, na_value=None)]:
        sheet.append([cell(value) for value in row])
    book.save(path)
