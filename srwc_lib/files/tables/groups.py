"""Telling apart the stocks, rivers, runs or stations that share a table, so that they are never pooled."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, groupby

import numpy as np

from srwc_lib.errors import InputError, notify, unknown
from srwc_lib.files import cells
from srwc_lib.files.tables.headings import key, words
from srwc_lib.files.tables.table import Table
from srwc_lib.files.text_files import UNREADABLE

NAMES = re.compile(  # a heading's last words
    r"(\w+ )?(stock|stk|river|stream|creek|trib|tributary|watershed|water ?body|basin|huc|rkm|system|pop"
    r"|population|esu|cu|run|race|species|origin|station|site|location|loc|gauge|gage|logger|area|region|group)"
    r"( ?(name|id|no|number|code|timing|type))?|name|id"
)
PLACES = re.compile(r"\b(creek|river|fork|lake|cr|ck)\b")
ANNOTATIONS = re.compile(  # a heading that describes the rows of one stock
    r"\b(notes?|comments?|remarks?|method(ology|s)?|source|reference|citation|flags?|quality|qualifiers?|cd|status|use|units?"
    r"|duration|month|day|date|time|tz|year|wy|season|period|era|survey|agency|observer|prelim\w*|final|type|approval|grade"
    r"|qa|qc|qaqc|regime|phase|goal|complete|statistic)\b"
)
VERDICTS = {
    "yes",
    "no",
    "y",
    "n",
    "true",
    "false",
    "final",
    "preliminary",
    "provisional",
    "approved",
    "good",
    "fair",
    "poor",
}
NO_COLUMN = "none"


def groups(table: Table, keys: Sequence[object] | None, column: str | None = None) -> dict[str, Table]:
    """The table's rows by stock or station. `keys` are the years or dates, and `column` a heading that the user gave.

    Without one, a column divides the table if its heading says so, or if it holds a few names that either share keys
    or follow one another in blocks. A doubtful one gets a notice. A table with no such column is one group, named "".
    """
    if column and column.casefold() != NO_COLUMN:
        found = [(heading, texts) for heading, texts in table.others if key(heading) == key(column)]
        if not found:
            raise unknown("column", column, [heading for heading, _ in table.others])
    else:
        judged = [] if column else [(h, texts, _holds_names(h, texts, keys)) for h, texts in table.others]
        found = [(heading, texts) for heading, texts, verdict in judged if verdict]
        doubts = [f"'{heading}' differs between rows" for heading, _, verdict in judged if verdict is None]
        doubts += [
            f"line {line} divides the rows" for line, _ in table.comments if table.lines[0] < line < table.lines[-1]
        ]
        if doubts and not found and not column:
            notify(f"{table.source}: {doubts[0]}, but they are read as one series. Are they one stock or station?")
    labels = [""] * len(table.lines)
    for heading, texts in sorted(found, key=lambda item: (-len(set(item[1])), _is_numeric(item[1]))):
        names = _names(table, heading, texts)
        joined = [f"{label} / {name}" if label else name for label, name in zip(labels, names, strict=True)]
        if len(set(joined)) > len(set(labels)):
            labels = joined
    if found and not labels[0]:
        return {" / ".join(_names(table, *item)[0] for item in found).strip(" /"): table}
    each = np.array(labels)
    return {label: table.only(each == label) for label in dict.fromkeys(labels)}


def one_group(found: dict[str, Table], name: str | None, kind: str) -> Table:
    """The group that is named, or the only one. `kind` is "stock" or "station", which is also the option."""
    if name is None:
        if len(found) > 1:
            listed = ", ".join(list(found)[:40]) + " and more" * (len(found) > 40)
            raise InputError(
                f"holds the {kind}s {listed}; choose one with --{kind} (if they are one, --{kind}-column {NO_COLUMN})"
            )
        return next(iter(found.values()))
    if list(found) == [""]:
        raise InputError(f"has no {kind} column in which to find '{name}'")
    whole = [label for label in found if _same(label) == _same(name)]
    chosen = whole or [label for label in found if _same(name) in map(_same, label.split(" / "))]
    if not chosen:
        raise unknown(kind, name, found)
    return one_group({label: found[label] for label in chosen}, None, kind)


@lru_cache(maxsize=4096)
def _same(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _or_above(above: str, text: str) -> str:
    return text or above


def _distinct(texts: list[str]) -> set[str]:
    return {_same(text) for text in set(texts)} - cells.BLANKS


def _is_numeric(texts: list[str]) -> bool:
    return any(cells.decimal_marks(cells.bare(text).rstrip("%")) for text in _distinct(texts[:2000]))


def _holds_names(heading: str, texts: list[str], keys: Sequence[object] | None) -> bool | None:
    """None if it may, but more likely does not."""
    distinct, numeric = _distinct(texts), _is_numeric(texts)
    few = len(distinct) <= max(len(texts) / 2, 1)
    if named := NAMES.fullmatch(words(heading)):
        counts_fish = not few or "0" in distinct or (named[1] and not named[3])  # as under "Run" or "Clear Creek"
        return bool(distinct) and not (numeric and counts_fish)
    if len(distinct) < 2 or distinct <= VERDICTS:
        return False
    if all(PLACES.search(name) and len(name.split()) <= 4 for name in distinct):
        return True
    if not few or ANNOTATIONS.search(words(heading)):
        return False
    if keys is not None and len(set(keys)) < len(set(zip(keys, texts, strict=True))) == len(texts):
        return True
    in_order = texts if keys is None else [text for _, text in sorted(zip(keys, texts, strict=True))]
    in_blocks = len(distinct) in (len(list(groupby(filter(None, map(_same, order))))) for order in (texts, in_order))
    if numeric and not re.search(r"\b(id|code|no)\b", words(heading)):
        return None if in_blocks and all(name.isdigit() and int(name) for name in distinct) else False
    return in_blocks or None


def _names(table: Table, heading: str, texts: list[str]) -> list[str]:
    """Each row's name, in its first spelling. A row without one belongs to the only name, if there is just one."""
    spellings = {_same(text): " ".join(text.split()) for text in reversed(texts) if _same(text) not in cells.BLANKS}
    if len(spellings) < 2:
        return [next(iter(spellings.values()), "")] * len(texts)
    if _same(texts[0]) in spellings and sum(map(bool, texts)) == len(
        spellings
    ):  # merged cells: each name heads its block
        texts = list(accumulate(texts, _or_above))
    named = Table({heading: texts}, {}, table.lines, table.separator)
    named.refuse([_same(text) not in spellings for text in texts], heading, "a name, as in the other rows")
    named.refuse([UNREADABLE in text for text in texts], heading, "a known encoding; save the file as UTF-8")
    return [spellings[_same(text)] for text in texts]
