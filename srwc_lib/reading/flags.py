"""What a table's flags and notes say against using a row."""

import re

import numpy as np

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import notify
from srwc_lib.reading.cells import BLANKS
from srwc_lib.reading.headings import key
from srwc_lib.reading.table import Table, listed

YES = re.compile(r"1(\.0+)?|y|yes|t|true|x", re.I)
NO = re.compile(r"0(\.0+)?|n|no|f|false", re.I)
_AROUND = (
    "(is|brood(year)?|data|returns?)?({})(flag|data|brood|returns?|yn|(in|for|from)(the)?(fit|model|analysis|sr))?"
)
TO_USE = re.compile(_AROUND.format("used?|usable|included?|keep|valid|completed?|fullyreturned"))  # as a heading's key
TO_OMIT = re.compile(_AROUND.format("excluded?|omit|drop|donotuse|invalid|incomplete|partial"))
OF_QUALITY = re.compile("status|flag|qa|qc|quali|grade|note|comment|remark|complete|^use$|^brood$")
BAD_QUALITY = re.compile(r"(incomplete|partial|not complete|excluded?|omit|rejected|invalid|bad|fail(ed)?)\.?", re.I)
NOT_FOR_USE = re.compile(  # in any column
    r"do not use|not for use"
    r"|(incomplete|partial) (brood|cohort|return|recruit)|(brood|cohort|returns?|recruits) (is |are )?incomplete"
    r"|not (yet|all|fully) (\w+ )?returned|out of (the )?water|dewatered",
    re.I,
)
_BAD_AT_CDEC = re.compile("N|v", re.I)  # an error in the data, or out of the valid range
_OF_THE_READING = re.compile("(data|value|obs|water|temp(erature)?)*(flags?|qa|qc|qual(ity|ifiers?)?)+(code|cd)?")
_OF_FLAGS = re.compile(r"(data|qa|qc|qaqc|quality)?(flags?|qualifiers?)|x?\d+cd")  # the last is USGS's
_HARMLESS_FLAG = re.compile(  # approved, provisional, estimated or revised, as the agencies write them
    r"(([aper]|approved|provisional|preliminary|estimated?|revised|final|good|ok|pass(ed)?|none|na|0|false)\b\W*)*",
    re.I,
)
DOUBTFUL = re.compile(
    r"\b(incomplete|partial|suspect|unreliable|forecast|projected|preseason|no (survey|count|data|estimate)"
    r"|not (surveyed|counted|sampled|monitored|operated))\b",
    re.I,
)


def marked(texts: list[str], pattern: re.Pattern[str], whole: bool = False) -> Array:
    """Which cells hold the pattern, or are wholly made of it."""
    found = set(filter(pattern.fullmatch if whole else pattern.search, set(texts)))
    return np.array([text in found for text in texts], bool) if found else np.zeros(len(texts), bool)


def not_for_use(table: Table) -> tuple[Array, str]:
    """The rows that the table itself rules out, and the headings of the columns that do so."""
    ruled_out, headings = np.zeros(len(table.lines), bool), []
    for heading, texts in table.others:
        if TO_USE.fullmatch(key(heading)):
            rows = marked(texts, NO, whole=True)
        elif TO_OMIT.fullmatch(key(heading)):
            counts_fish = any(text.isdecimal() and text.strip("01") for text in texts)
            rows = marked(texts, YES, whole=True) & (not counts_fish)
        elif key(heading) == "dataflag" or ("date" in table and _flags_as_cdec_does(heading, texts)):
            rows = marked(texts, _BAD_AT_CDEC, whole=True)
        else:
            rows = np.zeros(len(texts), bool)
        if OF_QUALITY.search(key(heading)):
            rows |= marked(texts, BAD_QUALITY, whole=True)
        rows |= marked(texts, NOT_FOR_USE)
        if rows.any():
            ruled_out |= rows
            headings.append(f"'{heading}'")
    return ruled_out, " and ".join(headings)


def _flags_as_cdec_does(heading: str, texts: list[str]) -> bool:
    """CDEC gives one of its letters to the odd reading. Where N is usual, or beside Y, it means no or normal."""
    if not _OF_THE_READING.fullmatch(key(heading)):
        return False
    flags = [text for text in texts if text.casefold() not in BLANKS]
    return set(flags) <= set("ALNeqrv") and marked(flags, _BAD_AT_CDEC).sum() < len(texts) - len(flags)


def vouches_for_rows(table: Table) -> bool:
    """Whether a column says which rows to use."""
    return any(
        TO_USE.fullmatch(key(heading)) and marked(texts, YES, whole=True).all() for heading, texts in table.others
    )


def tell_of_doubts(table: Table, used: Array, labels: Array) -> None:
    """Name the rows that are `used` in spite of a note, or of a flag that we do not know. `labels` are their dates."""
    for heading, texts in table.others:
        rows = marked(texts, DOUBTFUL)
        if _OF_FLAGS.fullmatch(key(heading)):
            rows |= ~marked(texts, _HARMLESS_FLAG, whole=True)
        if (rows := rows & used).any():
            said = listed(dict.fromkeys(repr(texts[row][:60]) for row in np.flatnonzero(rows)), most=3)
            notify(
                f"{table.source}: '{heading}' says {said}, but the row is used "
                f"({listed(dict.fromkeys(labels[rows]))}). To leave a value out, empty its cell"
            )
