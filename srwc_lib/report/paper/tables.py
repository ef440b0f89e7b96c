"""Fitting a table to a letter page: the width of each column, and where to break a table that has too many."""

import re
from collections.abc import Sequence
from copy import deepcopy
from itertools import count, product, takewhile

import numpy as np
from lxml.html import HtmlElement
from lxml.html import builder as tags

from srwc_lib.display.tables import NUMBER

TEXT_WIDTH = 6.5  # inches, between the margins
LETTERS_PER_INCH, PADDING = 16.5, 2  # in a table's type; the space around a cell's text, in letters
LINE = TEXT_WIDTH * LETTERS_PER_INCH
LONGEST_WORD, LONGEST_CELL = 34, 160  # letters, beyond which a word or a cell asks for no more room
ESTIMATE = re.compile(r"\S+ ± \S+")
Grid = list[list[HtmlElement]]  # by row and column. A merged cell is in each place that it covers


def fit_to_the_page(table: HtmlElement) -> None:
    """A table that is too wide goes on in another below it, which repeats the labels of the rows."""
    for caption in table.findall("caption"):
        table.addprevious(tags.DIV(caption, {"custom-style": "Table Caption"}))
        caption.tag = "p"
    if not (rows := _grid(table)):
        return table.drop_tree()
    top = len(table.xpath("thead/tr")) or len(list(takewhile(_are_headings, rows[:-1])))
    labels = len(list(takewhile(_are_headings, list(zip(*rows[top:], strict=True))[:-1])))
    labels = min(max(labels, _span(table, "data-labels")), len(rows[0]))
    for cells in zip(*rows, strict=True):
        if all(re.fullmatch(f"({NUMBER}|NaN)?", cell.text_content().strip()) for cell in cells[top:]):
            for cell in (cell for cell in cells if not {"style", "align"} & set(cell.attrib)):
                cell.set("align", "right" if _span(cell, "colspan") == 1 else "center")
    bare, least, wanted = np.array([_widths(column) for column in zip(*rows, strict=True)]).T
    if bare.sum() <= LINE < least.sum():  # it is better cramped than in parts
        least = bare
    parts = [list(range(labels))]
    for column in range(labels, len(least)):
        if len(parts[-1]) > labels and least[[*parts[-1], column]].sum() > LINE:
            parts.append(list(range(labels)))
        parts[-1].append(column)
    for number, columns in enumerate(parts):
        if number:
            table.addprevious(tags.DIV(tags.P("The table continues."), {"custom-style": "Table Caption"}))
        shares, part = _shares(least[columns], wanted[columns]), [[row[k] for k in columns] for row in rows]
        widths = tags.COLGROUP(*(tags.COL(style=f"width: {100 * share:.1f}%") for share in shares))
        table.addprevious(tags.TABLE(widths, tags.THEAD(*_rows(part[:top])), tags.TBODY(*_rows(part[top:]))))
    table.drop_tree()


def _span(element: HtmlElement, name: str) -> int:
    given = element.get(name, "").strip()
    return min(max(int(given), 1), 1000) if given.isdecimal() else 1


def _grid(table: HtmlElement) -> Grid:
    """Short rows are filled with blank cells."""
    rows = table.xpath("thead/tr") + table.xpath("tr | tbody/tr") + table.xpath("tfoot/tr")
    cells: dict[tuple[int, int], HtmlElement] = {}
    for y, row in enumerate(rows):
        for cell in row.xpath("th | td"):
            x = next(x for x in count() if (y, x) not in cells)
            for place in product(range(y, y + _span(cell, "rowspan")), range(x, x + _span(cell, "colspan"))):
                cells[place] = cell
    width = max((x + 1 for _, x in cells), default=0)
    return [[cells.get((y, x), tags.TD()) for x in range(width)] for y in range(len(rows)) if width]


def _are_headings(cells: Sequence[HtmlElement]) -> bool:
    return {cell.tag for cell in cells if cell.tag == "th" or cell.text_content().strip()} == {"th"}


def _widths(cells: tuple[HtmlElement, ...]) -> tuple[float, float, float]:
    """In letters: what a column needs to break no word, to be easy to read, and to break no line."""
    bare = least = wanted = 1.0
    for cell in cells:
        text = re.sub(r"\\[a-z]+|\\[()]|[{}^]", "", cell.text_content()) if cell.find_class("math") else None
        text = cell.text_content().strip() if text is None else text
        is_wide_type = cell.tag == "th" or bool(cell.xpath(".//strong | .//code"))
        scale = 1.15 if is_wide_type else 1
        longest_word, length = max(map(_length, re.split(r"[ \n]|(?<=\w-)", text))), _length(text)
        length /= _span(cell, "colspan")
        lines = 1.5 if cell.getprevious() is None else 4  # the first column names the rows
        bare = max(bare, scale * min(longest_word, LONGEST_WORD), min(length / (2 * lines), 12))
        least = max(least, bare, scale * length if ESTIMATE.fullmatch(text) else min(length / lines, 18))
        wanted = max(wanted, least, scale * min(length / (2 if cell.tag == "th" else 1), LONGEST_CELL))
    return bare + PADDING, least + PADDING, wanted + PADDING


def _length(text: str) -> float:
    """In letters of the usual width."""
    return sum(0.6 if letter in " .,:()-fijlrt" else 1.7 if letter in "%mwMW" else 1.03 for letter in text)


def _shares(least: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Each column gets what it needs. The room that is left goes to those whose lines would break."""
    spare = LINE - least.sum()
    if spare <= 0 or wanted.sum() <= LINE:
        return wanted / wanted.sum() if spare > 0 else least / least.sum()
    return (least + spare * (wanted - least) / (wanted - least).sum()) / LINE


def _rows(grid: Grid) -> list[HtmlElement]:
    """Each cell spans what is left of it in this grid. Headings become bold, since pandoc misplaces those of rows."""
    rows = [tags.TR() for _ in grid]
    for y, row in enumerate(grid):
        for cell in (cell for cell in dict.fromkeys(row) if not y or cell not in grid[y - 1]):
            copy, height = deepcopy(cell), sum(cell in below for below in grid[y : y + _span(cell, "rowspan")])
            copy.tag, copy.tail = "strong" if cell.tag == "th" else "span", None
            spans = {"colspan": str(row.count(cell)), "rowspan": str(height)}
            spans |= {"typst:breakable": "true"} if height > 1 else {}  # it may be taller than a page
            rows[y].append(tags.TD(copy, dict(cell.attrib) | spans))
            copy.attrib.clear()
            if cell.tag == "td" or not cell.text_content().strip():
                copy.drop_tag()
    return rows
