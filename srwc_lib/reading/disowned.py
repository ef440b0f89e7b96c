"""One rule for every table: a value that its own file disowns is missing. A column `use` with 1 keeps its row."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from srwc_lib.errors import InputError
from srwc_lib.reading import values
from srwc_lib.reading.columns import key
from srwc_lib.reading.table import KEEP_IT, TO_KEEP, YES, Table
from srwc_lib.reading.values import marked

NAMES_THE_ROW = ("year", "month", "date", "time", "stock", "area", "sector")  # every other column holds a value
LOOKS_AHEAD = ("forecast", "cap")  # these stand in a row that is only a forecast
NO = re.compile(r"0(\.0+)?|n|no|f|false", re.I)
_AROUND = (
    "(is|brood(year)?|data|returns?)?({})(flag|data|brood|returns?|yn|(in|for|from)(the)?(fit|model|analysis|sr))?"
)
TO_USE = re.compile(_AROUND.format("used?|usable|included?|keep|valid|completed?|fullyreturned"))  # as a heading's key
TO_OMIT = re.compile(_AROUND.format("excluded?|omit|drop|donotuse|invalid|incomplete|partial|suspect"))
HOW_COMPLETE = re.compile(r"(?i)(%|pct|percent|prop|share|fraction).*(complet|returned)|completeness|complete\W*%")
OF_REMARKS = re.compile(
    "status|flags?|qa|qc|quali\\w*|grade|notes?|comments?|remarks?|caveats?|complete|type|source|method|basis|cd$|^(use|brood|)$"
)
IN_ANY_COLUMN = re.compile(
    r"\b(do not use|don.t use|not for use|not (surveyed|counted|sampled|monitored|operated)|no (survey|count|estimate)"
    r"|(incomplete|partial) (count|survey|brood|cohort|return|recruit)|not (yet|all|fully) (\w+ )?returned"
    r"|out of (the )?water|(logger|sensor|probe) dewatered)",
    re.I,
)
IN_A_REMARK = re.compile(
    r"(?<!not )(?<!no longer )\b(incomplete|not complete|suspect|unreliable|invalid|rejected"
    r"|partial(?= *($|[^\w ]|data|day|estimate|season|year|run|coverage)))\b"
    r"|^(excluded?|omit(ted)?)\b(?= *($|[^\w ]|from))|^(bad|fail(ed)?|no data|dewatered)\b(?=\W*$)",
    re.I,
)
FORECAST = re.compile(r"\b(forecast|projected|projection|predicted|pre-?season)", re.I)
COMPARISON = re.compile(
    r"\b(than|above|below|exceed\w*|beat|short|near|match\w*|vs|versus|compared|was|of|not)\b", re.I
)
CDEC_HEADING = re.compile("(data|value|obs|water|temp(erature)?)*(flags?|qa|qc|qual(ity|ifiers?)?)+(code|cd)?")
MARK = re.compile(r"[*†‡§]+|\d\d?|\b[a-z]\b")  # of a footnote
WHOLE_YEAR, WHOLE_DAY = 0.99, 0.75  # the least share of a count, and of a day's readings


def reason_in(text: str, is_a_remark: bool = True) -> str:
    """The words with which a note disowns a value, or nothing."""
    if found := IN_ANY_COLUMN.search(text) or (is_a_remark and IN_A_REMARK.search(text)):
        return found[0].lower()
    return "forecast" if is_a_remark and FORECAST.search(text) and not COMPARISON.search(text) else ""


def without_disowned(table: Table) -> Table:
    """With those cells emptied. `Table.disowned` keeps each, with its reason."""
    names = [name for name in table.columns if name not in NAMES_THE_ROW]
    columns = {name: list(table.columns[name]) for name in names}
    disowned, vouched_for = {name: [""] * len(table.lines) for name in names}, table.vouched_for
    for concerned, reasons in _objections(table, names):
        for row in np.flatnonzero(np.not_equal(reasons, "") & ~vouched_for):
            for name in concerned:
                cell, stands = columns[name][row], reasons[row] == "forecast" and name in LOOKS_AHEAD
                if cell.casefold() not in values.BLANKS and not stands:
                    disowned[name][row] = f"{re.split('[A-Za-z(]', cell)[0].strip()} ({reasons[row]})".strip()
                    columns[name][row] = ""
    return replace(table, columns=table.columns | columns, disowned=disowned)


def _objections(table: Table, names: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """The columns that each source of objections concerns, and its reason against each row."""
    footnotes = {_mark_of(note): reason_in(note) for _, note in table.notes if reason_in(note)}
    for name, texts in table.columns.items():
        if name in names or name == "year":
            reasons = {text: _reason_in_a_cell(text, footnotes) for text in set(texts)}
            yield [name] if name in names else names, [reasons[text] for text in texts]
    for heading, texts in table.others:
        subject = OF_REMARKS.sub("", key(heading)).removeprefix("data")  # as "flow" is of "flow flag"
        is_a_remark = bool(OF_REMARKS.search(key(heading)))
        own = [name for name in names if is_a_remark and subject and subject in key(table.headings[name])]
        is_about_another = is_a_remark and subject and any(key(h) == subject for h, _ in table.others)
        if own or not is_about_another:
            reasons = {text: reason_in(text, is_a_remark) for text in set(texts)}
            yield own or names, [reasons[text] for text in texts]
            yield own or names, np.where(_flagged(table, heading, texts), "excluded", "").tolist()


def _reason_in_a_cell(text: str, footnotes: dict[str, str]) -> str:
    """As in "no survey", "600 (partial)", or "600*" above a footnote."""
    marks = values.FOOTNOTE.search(text) or values.LETTER_MARK.search(text) or re.match("[*†‡§]+", text)
    cited = MARK.findall(unicodedata.normalize("NFKC", marks[0])) if marks and footnotes else []
    in_words = reason_in(text.rpartition("(")[2].rstrip(")")) if re.search("[A-Za-z]{3}", text) else ""
    return in_words or next((footnotes[mark] for mark in cited if mark in footnotes), "")


def _mark_of(note: str) -> str:
    found = MARK.match(unicodedata.normalize("NFKC", note).lstrip("([# "))
    return found[0] if found else ""


def _flagged(table: Table, heading: str, texts: list[str]) -> np.ndarray:
    """The rows that a column of flags, or of shares, rules out."""
    if HOW_COMPLETE.search(heading):
        shares = values.loose_numbers(texts)
        whole = 100 if np.any(shares > 1) else 1
        return shares < whole * (WHOLE_DAY if "date" in table else WHOLE_YEAR)
    if TO_USE.fullmatch(key(heading)):
        return marked(texts, NO, whole=True)
    if TO_OMIT.fullmatch(key(heading)) and not np.any(values.loose_numbers(texts) > 1):  # which would be fish
        return marked(texts, YES, whole=True)
    if "date" in table and CDEC_HEADING.fullmatch(key(heading)):
        # CDEC gives N or v to the odd bad reading. Where N is usual, or beside Y, it means no or normal.
        is_bad, flags = np.isin(texts, ["N", "v"]), [text for text in texts if text.casefold() not in values.BLANKS]
        if key(heading) == "dataflag" or (set(flags) <= set("ALNeqrv") and is_bad.sum() < len(texts) - len(flags)):
            return is_bad
    return np.zeros(len(texts), bool)


def refuse_loose_notes(table: Table) -> None:
    """A note may disown a year by name, and mark no cell. Only its author can tell which values it means."""
    if table.other(TO_KEEP) or "year" not in table:
        return
    in_use = np.any([np.not_equal(table.columns[name], "") for name in table.disowned], axis=0)
    years = {str(values.year(text)) for text in np.array(table.columns["year"])[in_use]}
    for line, note in table.notes:
        if reason_in(note) and (named := sorted(years.intersection(re.findall(r"\d{4}", note)))):
            raise InputError(
                f"line {line} says {note[:80]!r}. To leave out {named[0]}, empty its cell. To keep it, {KEEP_IT}"
            )
