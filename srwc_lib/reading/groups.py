"""Telling apart the stocks, rivers, runs or stations that share a table, so that they are never pooled."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, groupby, pairwise

from srwc_lib.errors import InputError, notify, unknown
from srwc_lib.files.text_files import UNREADABLE
from srwc_lib.reading import cells
from srwc_lib.reading.headings import key, words
from srwc_lib.reading.table import Table

NAMES = re.compile(  # a heading's last words
    r"(\w+ )?(stock|stk|river|stream|creek|trib|tributary|watershed|water ?body|basin|huc|rkm|system|pop"
    r"|population|esu|cu|run|race|species|origin|station|site|location|loc|gauge|gage|logger|area|region|group)"
    r"( ?(name|id|no|number|code|timing|type))?|name|id"
)
_FISH_OR_RIVER = re.compile(
    "(stock|population|run|race|species|origin|river|stream|creek|tributary)(name|timing|type)?"
)
PLACES = re.compile(r"\b(creek|river|fork|lake|cr|ck)\b")
ANNOTATIONS = re.compile(  # a heading that describes the rows of one stock
    r"\b(notes?|comments?|remarks?|method(ology|s)?|source|reference|citation|flags?|quality|qualifiers?|cd|status|use|units?"
    r"|duration|month|day|date|time|tz|year|wy|season|period|era|survey|agency|observer|prelim\w*|final|type|approval|grade"
    r"|qa|qc|qaqc|regime|phase|goal|(in)?complete\w*|statistic|modified|updated|edited|created|geometry)\b"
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
    "complete",
    "incomplete",
    "partial",
}
IDENTIFIER = re.compile(r"(\w+ )*\w*(id|no|number|code)")
NO_COLUMN = "none"


def groups(
    table: Table, keys: Sequence[object] | None, column: str | None = None, name: str | None = None
) -> dict[str, Table]:
    """The table's rows by stock or station. `keys` are the years or dates, and `column` a heading that the user gave.

    Without one, a column divides the table if its heading says so, or if it holds a few names that either share keys
    or follow one another in blocks. A doubtful one gets a notice. A table with no such column is one group, named "".
    If the user asked for a `name`, the column that holds it comes before any such guess.
    """
    if column and column.casefold() != NO_COLUMN:
        found = [(heading, texts) for heading, texts in table.others if key(heading) == key(column)]
        if not found:
            raise unknown("column", column, [heading for heading, _ in table.others])
    else:
        judged = [] if column else [(h, texts, _holds_names(h, texts, keys)) for h, texts in table.others]
        found = [(heading, texts) for heading, texts, verdict in judged if verdict]
        found = _holding(name, table, found, keys) if name and not column else found
        doubts = [f"'{heading}' differs between rows" for heading, _, verdict in judged if verdict is None]
        doubts += [
            f"line {line} divides the rows" for line, _ in table.comments if table.lines[0] < line < table.lines[-1]
        ]
        if doubts and not found and not column:
            notify(f"{table.source}: {doubts[0]}, but they are read as one series. Are they one stock or station?")
    if not found:
        return {"": table}
    filled = [(heading, _filled_down(texts)) for heading, texts in found]
    dividing = [(heading, texts) for heading, texts in filled if len(_distinct(texts)) > 1]
    if not dividing:
        return {" / ".join(name for _, texts in found for name in _spellings(texts).values()): table}
    dividing.sort(key=lambda item: (_has_blanks(item[1]), -len(set(item[1])), _is_numeric(item[1])))
    labels = _names(table, *dividing[0])
    for heading, texts in dividing[1:]:
        labels = _subdivided(labels, heading, texts)
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        rows.setdefault(label, []).append(row)
    return {label: table.rows(own) for label, own in rows.items()}


def _holding(
    name: str, table: Table, guessed: list[tuple[str, list[str]]], keys: Sequence[object] | None
) -> list[tuple[str, list[str]]]:
    """The column with this name in it, and any other that tells apart series under that name.

    A name whose years do not repeat is one series, unless a column plainly says that the run or the river changes.
    """
    holder = next((item for item in [*guessed, *table.others] if _same(name) in _distinct(item[1])), None)
    if holder is None:
        return guessed
    own = [row for row, text in enumerate(_filled_down(holder[1])) if _same(text) == _same(name)]
    repeats = keys is not None and len({keys[row] for row in own}) < len(own)
    found = [holder]
    for heading, texts in (item for item in guessed if item != holder):
        if repeats or _FISH_OR_RIVER.fullmatch(key(heading)) or (keys is None and _speaks_of_stocks(heading)):
            found.append((heading, texts))
        elif _speaks_of_stocks(heading) and len(_distinct([texts[row] for row in own])) > 1:
            notify(f"{table.source}: '{heading}' differs between the rows of {name}, but they are read as one series")
    return found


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
    chosen = whole or [label for label in found if _same(name) in map(_same, re.split(" / |^USGS-", label))]
    if not chosen:
        raise unknown(kind, name, found)
    return one_group({label: found[label] for label in chosen}, None, kind)


@lru_cache(maxsize=4096)
def _same(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def or_above(above: str, text: str) -> str:
    return text or above


def _distinct(texts: list[str]) -> set[str]:
    return {_same(text) for text in set(texts)} - cells.BLANKS


def _is_numeric(texts: list[str]) -> bool:
    return any(cells.decimal_marks(cells.bare(text).rstrip("%")) for text in _distinct(texts[:2000]))


def _numbers_the_rows(heading: str, texts: list[str], keys: Sequence[object] | None) -> bool:
    """Whether a column identifies rows, as 1, 2, 3 or rec-101 do. A stock's name lasts for more than one year."""
    sample = zip(texts[:2000], range(len(texts)) if keys is None else keys, strict=False)
    filled = [(text, when) for text, when in sample if text]
    names = {text for text, _ in filled}
    if len({when for _, when in filled}) < 3:
        return False
    if len(names) == len(set(filled)):  # each belongs to one year or moment
        only_digits_differ = len({re.sub(r"\d+", "", name) for name in names}) == 1
        return only_digits_differ or bool(IDENTIFIER.fullmatch(words(heading)))
    if _speaks_of_stocks(heading) or len(names) ** 2 < len(filled):
        return False
    counts_up = [
        a.isdecimal() and b.isdecimal() and float(b) == float(a) + 1 and before != after
        for (a, before), (b, after) in pairwise(filled)
    ]
    return sum(counts_up) > 0.6 * len(counts_up)  # and begins again with each stock


def _speaks_of_stocks(heading: str) -> bool:
    return bool(NAMES.fullmatch(words(heading))) and words(heading) != "id"


def _holds_names(heading: str, texts: list[str], keys: Sequence[object] | None) -> bool | None:
    """None if it may, but more likely does not."""
    if _numbers_the_rows(heading, texts, keys):
        return None if _speaks_of_stocks(heading) and not _is_numeric(texts) else False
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


def _has_blanks(texts: list[str]) -> bool:
    return any(_same(text) in cells.BLANKS for text in set(texts))


def _spellings(texts: list[str]) -> dict[str, str]:
    """Each name as it is first spelt."""
    distinct = reversed(dict.fromkeys(texts))
    return {_same(text): " ".join(text.split()) for text in distinct if _same(text) not in cells.BLANKS}


def _filled_down(texts: list[str]) -> list[str]:
    """Merged cells give each name once, at the head of its block."""
    merged = _same(texts[0]) not in cells.BLANKS and sum(map(bool, texts)) == len(_distinct(texts))
    return list(accumulate(texts, or_above)) if merged else texts


def _names(table: Table, heading: str, texts: list[str]) -> list[str]:
    """Each row's name, which it must have."""
    spellings = _spellings(texts)
    named = Table({heading: texts}, {}, table.lines, table.separator)
    named.refuse([_same(text) not in spellings for text in texts], heading, "a name, as in the other rows")
    named.refuse([UNREADABLE in text for text in texts], heading, "a known encoding; save the file as UTF-8")
    return [spellings[_same(text)] for text in texts]


def _subdivided(labels: list[str], heading: str, texts: list[str]) -> list[str]:
    """Labels such as "Mill / spring", if a second column divides some group. Its empty cells alone divide none."""
    spellings = _spellings(texts)
    within: dict[str, set[str]] = {label: set() for label in labels}
    for label, text in set(zip(labels, texts, strict=True)):
        if _same(text) in spellings:
            within[label].add(spellings[_same(text)])
    if all(len(names) < 2 for names in within.values()):
        return labels
    if_empty = {label: min(names) if len(names) == 1 else f"no {heading}" for label, names in within.items()}
    return [
        f"{label} / {spellings.get(_same(text), if_empty[label])}" for label, text in zip(labels, texts, strict=True)
    ]
