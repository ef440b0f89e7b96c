"""Fitting a table to a letter page: the width of each column, and where to break a table that has too many."""

import re
from copy import deepcopy

import numpy as np
from lxml.html import HtmlElement
from lxml.html import builder as tags

TEXT_WIDTH = 6.5  # inches, between the margins
LETTERS_PER_INCH, PADDING = 16.5, 3  # in a table's type; the space around a cell's text, in letters
LINE = TEXT_WIDTH * LETTERS_PER_INCH
LONGEST_WORD, LONGEST_CELL = 34, 160  # letters, beyond which a word or a cell asks for no more room
ESTIMATE = re.compile(r"\S+ ± \S+")


def fit_to_the_page(table: HtmlElement) -> None:
    """A table that is too wide goes on in another below it, which repeats the first column."""
    rows = [row.xpath("th | td") for row in table.xpath(".//tr")]
    if not rows or not rows[0] or any(len(row) != len(rows[0]) for row in rows):
        return  # it has merged cells, so pandoc shares out the width
    least, wanted = np.array([_widths(column) for column in zip(*rows, strict=True)]).T
    parts = [[0]]
    for column in range(1, len(least)):
        if len(parts[-1]) > 1 and least[[*parts[-1], column]].sum() > LINE:
            parts.append([0])
        parts[-1].append(column)
    for number, columns in enumerate(parts):
        if number:
            table.addprevious(tags.DIV(tags.P("The table continues."), {"custom-style": "Table Caption"}))
        table.addprevious(_part(table, columns, _shares(least[columns], wanted[columns])))
    table.drop_tree()


def _widths(cells: tuple[HtmlElement, ...]) -> tuple[float, float]:
    """In letters: what a column needs to break no word, and what it needs to break no line."""
    least = wanted = 1.0
    for cell in cells:
        text = re.sub(r"\\[a-z]+|\\[()]|[{}^]", "", cell.text_content()) if cell.find_class("math") else None
        text = cell.text_content().strip() if text is None else text
        words = [text] if ESTIMATE.fullmatch(text) else re.split(r"[ \n]|(?<=\w-)", text)
        is_wide_type = cell.tag == "th" or bool(cell.xpath(".//strong | .//code"))
        scale = 1.15 if is_wide_type else 1
        least = max(least, scale * min(max(map(len, words)), LONGEST_WORD), min(len(text) / 4, 18))
        wanted = max(wanted, least, scale * min(len(text) / (2 if cell.tag == "th" else 1), LONGEST_CELL))
    return least + PADDING, wanted + PADDING


def _shares(least: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Each column gets what it needs. The room that is left goes to those whose lines would break."""
    spare = LINE - least.sum()
    if spare <= 0 or wanted.sum() <= LINE:
        return wanted / wanted.sum() if spare > 0 else least / least.sum()
    return (least + spare * (wanted - least) / (wanted - least).sum()) / LINE


def _part(table: HtmlElement, columns: list[int], shares: np.ndarray) -> HtmlElement:
    part = deepcopy(table)
    part.tail = None
    for row in part.xpath(".//tr"):
        for column, cell in enumerate(row.xpath("th | td")):
            if column not in columns:
                row.remove(cell)
    part.insert(0, tags.COLGROUP(*(tags.COL(style=f"width: {100 * share:.1f}%") for share in shares)))
    return part
