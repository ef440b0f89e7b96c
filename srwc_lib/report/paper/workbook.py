"""A page's tables, and the values of its figures, as one Excel workbook."""

import csv
import io
import json
import math
import re
from contextlib import suppress
from datetime import datetime
from itertools import zip_longest
from pathlib import Path
from typing import Any

from markupsafe import Markup
from nbformat import NotebookNode
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font

from srwc_lib.display.chart_checks import parts
from srwc_lib.display.tables import ERROR_SUFFIX, are_years

HEADING_ROW, LONGEST_NAME = 3, 28  # Excel allows a sheet's name 31 letters, and a repeated one gets a number
DATE = re.compile(r"(19|2\d)\d\d-\d\d-\d\d([T ]\d\d:\d\d:\d\d)?")  # Excel has none before 1900


def write_workbook(notebook: NotebookNode, path: Path) -> None:
    """A sheet for each table, and then for each figure: its caption, and its headings and unrounded numbers."""
    from srwc_lib.report.web.page import assemble  # slow to import

    book, blocks = Workbook(), assemble([notebook]).blocks
    for block in blocks:
        if block["kind"] == "table":
            _add_sheet(book, block, [block["sheet"] or _as_text(block["text"])], "Table")
    for block in blocks:
        if block["kind"] == "chart" and not block["screen_only"] and (tables := _datasets(block["spec"])):
            _add_sheet(book, block, tables, "Figure")
    if len(book.worksheets) > 1:
        book.remove(book.worksheets[0])
    book.save(path)


def _datasets(spec: str) -> list[dict[str, Any]]:
    """Each distinct table that a chart was given, without what Vega derives from it."""
    tables: list[dict[str, Any]] = []
    chart = json.loads(spec.replace(r"\u200b", ""))  # `vega.compiled` adds that blank to names
    shares = _drawn_as_percentages(chart)
    for source in chart.get("data", []):
        rows = [row for row in source.get("values", []) if isinstance(row, dict)]
        columns = list(dict.fromkeys(name for row in rows for name in row if not name.startswith("_")))
        data = [line for row in rows for line in _flattened([row.get(name) for name in columns])]
        data = [[_in_units(cell, name in shares) for name, cell in zip(columns, line, strict=True)] for line in data]
        columns = [f"{name} (%)" if name in shares else name for name in columns]
        if columns and (table := {"columns": columns, "data": data, "decimals": {}}) not in tables:
            tables.append(table)
    return tables


def _drawn_as_percentages(chart: dict[str, Any]) -> set[str]:
    """The columns that a chart draws against an axis of percentages."""
    every_part = list(parts(chart))
    scales = [axis.get("scale") for axis in every_part if "orient" in axis and str(axis.get("format")).endswith("%")]
    return {str(part["field"]) for part in every_part if "field" in part and part.get("scale") in scales}


def _in_units(cell: Any, is_a_share: bool) -> Any:
    return round(100 * cell, 10) if is_a_share and isinstance(cell, int | float) else cell


def _flattened(row: list[Any]) -> list[list[Any]]:
    """A chart may hold a whole series in one row, as lists. Each of its points gets a row."""
    length = max((len(cell) for cell in row if isinstance(cell, list)), default=1)
    lines = zip_longest(*(cell if isinstance(cell, list) else [cell] * length for cell in row))
    return [[str(cell) if isinstance(cell, list | dict) else cell for cell in line] for line in lines]


def _as_text(text: str) -> dict[str, Any]:
    """A table that gave only its CSV, such as a list of parameters."""
    columns, *data = csv.reader(io.StringIO(text))
    return {"columns": columns, "data": data, "decimals": {}}


def _add_sheet(book: Workbook, block: dict[str, Any], tables: list[dict[str, Any]], usual_name: str) -> None:
    """The tables go one below another."""
    name = re.sub(r"[][:*?/\\'\x00-\x1f]", " ", block["label"]).encode("utf-16-le")  # Excel counts an emoji as two
    sheet = book.create_sheet(name[: 2 * LONGEST_NAME].decode("utf-16-le", "ignore").strip() or usual_name)
    caption, first_row = Markup(block["caption"]).striptags(), HEADING_ROW
    for table in tables:
        _fill(sheet, table, first_row)
        first_row += len(table["data"]) + 2
    _put(sheet, 1, 1, caption)
    sheet.merge_cells(start_row=1, start_column=1, end_row=1, end_column=max(sheet.max_column, 6))
    sheet.row_dimensions[1].height = 15 * (1 + len(caption) // 90)
    sheet.freeze_panes = sheet.cell(HEADING_ROW + 1, 2) if len(tables) == 1 else None


def _fill(sheet: Any, table: dict[str, Any], first_row: int) -> None:
    for column, heading in enumerate(table["columns"], 1):
        values = [row[column - 1] for row in table["data"]]
        top = _put(sheet, first_row, column, heading)
        top.font = Font(bold=True)
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        size = sheet.column_dimensions[top.column_letter]
        size.width = min(max(longest + 2, 18, size.width), 60)
        decimals = table["decimals"].get(heading.removesuffix(ERROR_SUFFIX))
        separator = "" if are_years(values) else "#,##"
        for row, value in enumerate(values, first_row + 1):
            cell, digits = _put(sheet, row, column, value), decimals
            if digits is not None and heading.endswith(ERROR_SUFFIX) and value:
                digits = max(digits, min(1 - math.floor(math.log10(value)), 10))  # two significant digits
            if digits is not None:
                cell.number_format = f"{separator}0.{'0' * digits}".rstrip(".")


def _put(sheet: Any, row: int, column: int, value: Any) -> Any:
    if isinstance(value, str) and DATE.fullmatch(value):
        with suppress(ValueError):
            moment = datetime.fromisoformat(value)
            value = moment if any(moment.timetuple()[3:6]) else moment.date()
    cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"  # even if it begins with =
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    return cell
