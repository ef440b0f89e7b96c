"""A page's tables as one Excel workbook."""

import csv
import io
import re
from pathlib import Path
from typing import Any

from markupsafe import Markup
from nbformat import NotebookNode
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font

from srwc_lib.display.tables import _ERROR_SUFFIX

HEADING_ROW, LONGEST_NAME = 3, 28  # Excel allows a sheet's name 31 letters, and a repeated one gets a number


def write_workbook(notebook: NotebookNode, path: Path) -> None:
    """A sheet for each table: its caption, and then its headings and unrounded numbers in the page's units."""
    from srwc_lib.report.page import assemble  # slow to import

    book, tables = Workbook(), [block for block in assemble([notebook]).blocks if block["kind"] == "table"]
    for table in tables:
        name = re.sub(r"[][:*?/\\']", " ", table["label"])[:LONGEST_NAME].strip() or "Table"
        _fill(book.create_sheet(name), Markup(table["caption"]).striptags(), table["sheet"] or _as_text(table["text"]))
    if tables:
        book.remove(book.worksheets[0])
    book.save(path)


def _as_text(text: str) -> dict[str, Any]:
    """A table that gave only its CSV, such as a list of parameters."""
    columns, *data = csv.reader(io.StringIO(text))
    return {"columns": columns, "data": data, "decimals": {}}


def _fill(sheet: Any, caption: str, table: dict[str, Any]) -> None:
    def put(row: int, column: int, value: Any) -> Any:
        cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value) if isinstance(value, str) else value)
        if isinstance(value, str):
            cell.data_type = "s"  # even if it begins with =
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        return cell

    for column, heading in enumerate(table["columns"], 1):
        values = [row[column - 1] for row in table["data"]]
        top = put(HEADING_ROW, column, heading)
        top.font = Font(bold=True)
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        sheet.column_dimensions[top.column_letter].width = min(max(longest + 2, 18), 60)
        decimals = table["decimals"].get(heading.removesuffix(_ERROR_SUFFIX))
        for row, value in enumerate(values, HEADING_ROW + 1):
            cell = put(row, column, value)
            if decimals is not None:
                cell.number_format = f"#,##0.{'0' * decimals}".rstrip(".")
    put(1, 1, caption)
    sheet.merge_cells(start_row=1, start_column=1, end_row=1, end_column=max(len(table["columns"]), 6))
    sheet.row_dimensions[1].height = 15 * (1 + len(caption) // 90)
    sheet.freeze_panes = sheet.cell(HEADING_ROW + 1, 2)
