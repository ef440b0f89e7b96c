"""Telling apart the stocks or stations that share a table. A column that is known or named divides them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, groupby

import numpy as np

from srwc_lib.errors import InputError, notify, unknown
from srwc_lib.reading import values
from srwc_lib.reading.columns import key, places_of, words
from srwc_lib.reading.table import Table, listed

FISH = "stock|stk|population|pop|run|race|species|origin|river|stream|creek|trib|tributary|esu|dps|mpg|cu|life history"
FISH += "|(conservation|management|stock|evolutionarily significant) unit"
PLACES = "station|site|location|loc|gauge|gage|logger|watershed|water ?body|basin|huc|rkm|system|area|region|group"
ENDING = "( ?(name|id|no|number|code|timing|type))?"
KNOWN = re.compile(rf"(?P<before>\w+ )?({FISH}|{PLACES}){ENDING}|name|id")  # as a heading's words
OF_THE_FISH = re.compile(f"({FISH}){ENDING}")
OF_ONE_SERIES = re.compile(  # a heading that describes the rows of one stock
    r"\b(notes?|comments?|remarks?|method(ology|s)?|source|reference|citation|flags?|quality|qualifiers?|cd|status|use"
    r"|units?|duration|month|day|date|time|tz|year|wy|season|period|era|survey|agency|observer|prelim\w*|final|approval"
    r"|(data|count|estimate) ?type|grade|qa|qc|qaqc|regime|phase|goal|(in)?complete\w*|statistic|parameter|modified"
    r"|updated|edited|created|geometry)\b"
)
VERDICTS = re.compile(
    "y(es)?|no?|true|false|final|preliminary|provisional|approved|good|fair|poor|(in)?complete|partial"
)
NO_COLUMN = "none"
Keys = Sequence[object] | None  # each row's year or moment


def groups(table: Table, keys: Keys, column: str | None, name: str | None, kind: str = "stock") -> dict[str, Table]:
    """The table's rows by `kind`, which is "stock" or "station". With nothing to divide it, it is one group, named "".

    `column` is a heading that the user gave, and `name` the group that she asked for.
    """
    if column and column.casefold() == NO_COLUMN:
        return {"": table}
    dividing = _named(table, column) if column else _known(table, keys, name)
    labels = [""] * len(table.lines)
    for heading, texts in sorted(dividing, key=lambda item: ("" in item[1], -len(set(item[1])))):
        labels = _divided(table, labels, heading, texts)
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        rows.setdefault(label, []).append(row)
    if name and (dividing or column):
        rows = {label: rows[label] for label in _matching(list(rows), name, kind)}
    found = {label: table.rows(own) for label, own in rows.items()}
    for label, own in rows.items() if not column else ():
        _refuse_what_may_divide(found[label], keys and [keys[row] for row in own], bool(dividing), kind)
    if name and not dividing:
        raise InputError(f"has no {kind} column in which to find '{name}'")
    return found


def one_group(found: dict[str, Table], kind: str = "stock") -> Table:
    if len(found) > 1:
        raise InputError(
            f"holds the {kind}s {listed(found, 40)}; choose one with --{kind}, or keep just one in the file "
            f"(if they are one, --{kind}-column {NO_COLUMN})"
        )
    return next(iter(found.values()))


def _matching(labels: list[str], name: str, kind: str) -> list[str]:
    whole = [label for label in labels if same(label) == same(name)]
    chosen = whole or [label for label in labels if same(name) in map(same, re.split(" / |^USGS-", label))]
    if not chosen:
        raise unknown(kind, name, labels)
    return chosen


def _named(table: Table, column: str) -> list[tuple[str, list[str]]]:
    headings = [heading for heading, _ in table.others]
    if not (places := places_of(headings, [column])):
        raise unknown("column", column, headings)
    return [(headings[place], _names(table.others[place][1])) for place in places]


def _known(table: Table, keys: Keys, name: str | None) -> list[tuple[str, list[str]]]:
    """The column that holds a `name` is known too. If its years do not repeat, a change of site does not divide it."""
    known = [(heading, _names(texts)) for heading, texts in table.others if _is_known(heading, texts, keys)]
    holders = [(h, _names(texts)) for h, texts in known + list(table.others) if name and same(name) in _distinct(texts)]
    if not holders:
        return known
    own = [keys[row] for row, text in enumerate(holders[0][1]) if same(text) == same(str(name))] if keys else []
    is_one_series = own and len(set(own)) == len(own)
    others = [(h, texts) for h, texts in known if not is_one_series or OF_THE_FISH.fullmatch(words(h))]
    return [holders[0], *(other for other in others if other != holders[0])]


def _is_known(heading: str, texts: list[str], keys: Keys) -> bool:
    """Not if it counts fish, as "Run" or "Clear Creek" may, or gives each row a code of its own."""
    if not (found := KNOWN.fullmatch(words(heading))) or not (names := _distinct(texts)):
        return False
    are_few = len(names) <= max(len(texts) / 2, 1)
    if any(values.decimal_marks(values.bare(name)) for name in names):
        counts_fish = "0" in names or (found["before"] and not found[0].endswith(("id", "no", "number", "code")))
        return are_few and not counts_fish
    if found[0] == "id":
        return len(names) ** 2 <= len(texts)
    return are_few or len(names) < 3 or len({re.sub(r"\d+", "", name) for name in names}) > 1 or not keys


def _divided(table: Table, labels: list[str], heading: str, names: list[str]) -> list[str]:
    """Labels such as "Mill / spring", if this column divides some group. Its empty cells alone divide none."""
    within: dict[str, set[str]] = {label: set() for label in labels}
    for label, name in set(zip(labels, names, strict=True)):
        within[label] |= {name} - {""}
    if all(len(each) < 2 for each in within.values()):
        return labels if any(labels) else [max(names)] * len(names)
    if len(within) == 1:
        alone = Table({heading: names}, {}, table.lines, "")
        alone.refuse(np.equal(names, ""), heading, "a name, as in the other rows")
        return names
    if_empty = {label: min(each) if len(each) == 1 else f"no {heading}" for label, each in within.items()}
    return [f"{label} / {name or if_empty[label]}" for label, name in zip(labels, names, strict=True)]


def _refuse_what_may_divide(table: Table, keys: Keys, is_named: bool, kind: str) -> None:
    """Another column may, if it holds a few names that share years, or that follow one another in blocks."""
    is_one_series = keys is not None and len(set(keys)) == len(keys)
    if_one = f"If they are all one {kind}, give --{kind}-column {NO_COLUMN}, or delete"
    for heading, texts in table.others:
        may_be_merged = heading and not is_one_series  # and not just notes in a margin
        names, are_filled = _distinct(texts), sum(map(bool, _names(texts) if may_be_merged else texts)) > len(texts) / 2
        if not 1 < len(names) <= len(texts) / 2 or not are_filled or all(map(VERDICTS.fullmatch, names)):
            continue
        are_numbers = not np.isnan(values.loose_numbers(list(names))).all()
        if OF_ONE_SERIES.search(words(heading)) or (are_numbers and not all(name.isdigit() for name in names)):
            continue
        in_order = [text for _, text in sorted(zip(keys or range(len(texts)), texts, strict=True))]
        in_blocks = any(len(list(groupby(filter(None, each)))) == len(names) for each in (texts, in_order))
        if keys is None:
            may_divide = in_blocks or not are_numbers
        elif is_one_series:
            may_divide = in_blocks and not is_named and (not are_numbers or key(heading).endswith(("id", "code")))
        else:
            may_divide = len(set(zip(keys, texts, strict=True))) == len(texts)
        if may_divide:
            raise InputError(
                f"'{heading}' may name {kind}s ({listed(dict.fromkeys(filter(None, texts)))}). If it does, give "
                f"--{kind}-column '{heading}'. {if_one} that column"
            )
        if is_one_series and (in_blocks or not are_numbers):
            notify(f"{table.source}: '{heading}' differs between rows, but they are read as one series")
    between = [line for line, _ in table.notes if table.lines[0] < line < table.lines[-1]]
    if between and keys is None and not is_named:
        raise InputError(f"line {between[0]} may begin another {kind}. Name each in a column. {if_one} that line")


@lru_cache(maxsize=4096)
def same(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _distinct(texts: list[str]) -> set[str]:
    return {same(text) for text in set(texts)} - values.BLANKS


def _names(texts: list[str]) -> list[str]:
    """Each as it is first spelt. Merged cells give a name once, at the head of its block."""
    spellings = {same(text): " ".join(text.split()) for text in reversed(dict.fromkeys(texts))}
    names = ["" if same(text) in values.BLANKS else spellings[same(text)] for text in texts]
    are_merged = names[0] and sum(map(bool, texts)) == len(_distinct(texts))
    return list(accumulate(names, values.or_before)) if are_merged else names
