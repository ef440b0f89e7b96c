"""Choosing a column by what its heading means."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress

from srwc_lib.errors import InputError
from srwc_lib.reading.cells import without_footnotes

QUALIFIER = re.compile(r"[(\[](?!(fish|count|n|days|in|inches|%|(°|deg)? ?[CF]|[\d\W]+)[)\]])", re.I)  # "Temp (upper)"
ARVIZ = re.compile(r"\('(\w+)', '([^']+)'.*\)")  # ('posterior', 'adult_survival')


@lru_cache(maxsize=65_536)
def key(heading: str) -> str:
    """A heading without its case, spacing, punctuation, footnote marks and bracketed units."""
    plain = unicodedata.normalize("NFKC", without_footnotes(heading[:200]))
    if pair := ARVIZ.fullmatch(plain):
        plain = f"{pair[1]} {pair[2]}"
    return re.sub(r"\(.*?\)|\[.*?\]|\b\d/|[\W_]", "", plain).casefold()


@lru_cache(maxsize=65_536)
def words(heading: str) -> str:
    """A heading as lower-case words, brackets included."""
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]))).casefold()


def _as_typed(heading: str) -> str:
    """A whole heading, but for its case and what separates its words."""
    return re.sub(r"[\s_.–-]", "", unicodedata.normalize("NFKC", heading)).casefold()


@dataclass(frozen=True)
class Column:
    """The headings that a column may have.

    Each of `tiers` is a pattern for a heading's `key`, best first. The first that matches decides, and must match
    just once. A tier may be a pair: its second pattern, found in another heading's words, puts the choice in doubt.
    A heading whose words hold `never` means something else. `option` is how a user names the column.
    Whole headings in `own` come before every tier, and those in `taken` are never this column. `labels` serve only
    if no tier matches.
    """

    tiers: tuple[str | tuple[str, str], ...]
    examples: tuple[str, ...]
    option: str = ""
    never: str = ""
    given: bool = False
    own: tuple[str, ...] = ()
    taken: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()

    @classmethod
    def of(cls, *headings: str, option: str = "") -> "Column":
        return cls(tuple(re.escape(key(heading)) for heading in headings), headings, option)

    def named(self, heading: str | None) -> "Column":
        """This column, or the one that the user named in its place."""
        return replace(Column.of(heading, option=self.option), given=True) if heading else self

    def matches(self, row: list[str]) -> list[tuple[list[int], str]]:
        """For each tier that matches, its places in `row` and what would put it in doubt."""
        if own := places_of(row, self.own):
            return [(own, "")]
        taken = places_of(row, self.taken)
        row = ["" if place in taken else heading for place, heading in enumerate(row)] if taken else row
        keys = list(map(key, row))
        found = []
        for tier in self.tiers:
            pattern, doubt = (tier, "") if isinstance(tier, str) else tier
            places = compress(range(len(row)), map(re.compile(pattern).fullmatch, keys))
            found.append(([p for p in places if not (self.never and re.search(self.never, words(row[p])))], doubt))
        if self.labels and not any(places for places, _ in found):
            labels = set(map(words, self.labels))
            found = [([p for p, heading in enumerate(row) if words(without_footnotes(heading)) in labels], "")]
        return [(places, doubt) for places, doubt in found if places]

    def candidates(self, row: list[str]) -> list[int]:
        found = self.matches(row)
        places = found[0][0] if found else []
        for same in (str, str.casefold) if self.given else (str,):
            if exact := [place for place in places if same(row[place]) in map(same, self.examples)]:
                return exact if len(exact) == len(places) or len({key(row[p]) for p in places}) == 1 else places
        if places and QUALIFIER.search(row[places[0]]):
            return list(dict.fromkeys(place for others, _ in found for place in others))
        return places

    @property
    def remedy(self) -> str:
        return f"choose with {self.option}" if self.option else "rename one"


def places_of(row: list[str], headings: Sequence[str]) -> list[int]:
    wanted = set(map(_as_typed, headings))
    return [place for place, heading in enumerate(row) if _as_typed(heading) in wanted] if wanted else []


Columns = Mapping[str, Sequence[str] | Column]


def as_columns(columns: Columns) -> dict[str, Column]:
    return {name: c if isinstance(c, Column) else Column.of(name, *c) for name, c in columns.items()}


def positions(header: list[str], columns: Mapping[str, Column]) -> dict[str, int]:
    """Where each column is. Two that could be meant are refused by name."""
    found = {name: places for name, column in columns.items() if (places := column.candidates(header))}
    taken = {places[0] for places in found.values()}
    taken.update(place for name in found for place in places_of(header, columns[name].taken))
    for name, places in found.items():
        column, first = columns[name], header[places[0]]
        if len(places) > 1:
            both = f"'{first}' and '{header[places[1]]}' (columns {places[0] + 1} and {places[1] + 1})"
            remedy = "rename one" if first == header[places[1]] else column.remedy
            raise InputError(f"{both} could both be '{name}'; {remedy}")
        doubt = column.matches(header)[0][1]
        if rivals := [
            h for place, h in enumerate(header) if doubt and place not in taken and re.search(doubt, words(h))
        ]:
            beside = " and ".join(f"'{heading}'" for heading in rivals[:6])
            raise InputError(f"beside {beside}, '{first}' may not be the {name}; {column.remedy}")
    return {name: places[0] for name, places in found.items()}
