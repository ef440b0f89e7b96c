"""Signs that a column of counts is not in fish."""

import re

import numpy as np

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify
from srwc_lib.reading import cells
from srwc_lib.reading.flags import marked
from srwc_lib.reading.headings import key
from srwc_lib.reading.layout import SPARE_HEADINGS
from srwc_lib.reading.table import SCALED_TITLE, Table, listed

SCALED_UNIT = re.compile(r"thousand|million|000|percent|proportion|%|^[km]$", re.I)
_QUANTITY = re.compile(r"(?i)\W*(?:(?:about|approx|ca?)\W+)?([\d.,'’ ]*\d) ?(?:%|°?[a-z]+\.?)? ?(?:[(±].*)?")


def check_scale(table: Table, name: str, fish: Array, labels: Array) -> None:
    """Heed a column of units or a footnote, and notice the odd row that is on another scale than the rest."""
    for heading, texts in table.others:
        if re.fullmatch("units?(ofmeasure)?|scale", key(heading)) and (rows := marked(texts, SCALED_UNIT)).any():
            row = rows.argmax()
            raise InputError(f"line {table.lines[row]}: '{heading}' is '{texts[row]}'; expected {name} in single fish")
    for line, note in table.notes + table.comments:
        if SCALED_TITLE.search(note):
            notify(f"{table.source}: line {line} says {note[:80]!r}, but {name} is read as single fish")
    if np.isnan(fish).all():
        return
    usual = np.nanmedian(fish)
    if (odd := (fish % 1 > 0) & (fish < usual / 100)).any():
        notify(
            f"{table.source}: {name} is {fish[odd][0]:g} in {listed(labels[odd])}, where {usual:,.0f} is usual. "
            "It is read as fish, so it must not be a share, thousands or millions"
        )


def unread_headings(table: Table) -> list[str]:
    """Those of the unread columns that hold numbers, even as 5%, 1.9M or ~3,500 (draft) unless they are for notes."""
    found = []
    for heading, texts in table.others:
        quantities = [match[1] for text in texts if (match := _QUANTITY.fullmatch(cells.bare(text)[:80]))]
        is_for_notes = heading and key(heading) in SPARE_HEADINGS
        if not np.isnan(unread_numbers(texts if is_for_notes else texts + quantities)).all():
            found.append(heading)
    return found


def unread_numbers(texts: list[str]) -> Array:
    """A column that serves only as a cross-check. Whatever is not plainly a number is NaN."""
    bare = {text: cells.bare(text) for text in set(texts)}
    marks = {text: cells.decimal_marks(plain) for text, plain in bare.items()}
    found = {text: cells.number(bare[text], max(marks[text])) for text in bare if marks[text]}
    return np.array([found.get(text, np.nan) for text in texts])
