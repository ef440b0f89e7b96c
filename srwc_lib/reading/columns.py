"""Step 4, the columns: choosing each by what its heading means, or by the heading that the user gave."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress

from srwc_lib.errors import InputError
from srwc_lib.reading.values import without_footnotes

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
    A heading whose words hold `never` means something else, and `labels` serve only if no tier matches.

    `option` is how a user names the column. Her `own` headings come first, and those `taken` are never this column.
    """

    tiers: tuple[str | tuple[str, str], ...]
    examples: tuple[str, ...]
    option: str = ""
    never: str = ""
    labels: tuple[str, ...] = ()
    own: tuple[str, ...] = ()
    taken: tuple[str, ...] = ()

    @classmethod
    def of(cls, *headings: str, option: str = "") -> "Column":
        return cls(tuple(re.escape(key(heading)) for heading in headings), headings, option)

    def named(self, heading: str | None) -> "Column":
        """This column, or one that must have the heading that the user gave."""
        return Column((), (heading,), self.option, own=(heading,), taken=self.taken) if heading else self

    def matches(self, row: list[str]) -> list[tuple[list[int], str]]:
        """For each tier that matches, its places in `row` and what would put it in doubt."""
        taken = places_of(row, self.taken)
        if own := [place for place in places_of(row, self.own) if place not in taken]:
            return [(own, "")]
        row = ["" if place in taken else heading for place, heading in enumerate(row)]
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
        """A heading with a qualifier in brackets has every other that matches for a rival."""
        found = self.matches(row)
        places = found[0][0] if found else []
        if exact := [place for place in places if row[place] in self.examples]:
            return exact if len({key(row[place]) for place in places}) == 1 else places
        if places and QUALIFIER.search(row[places[0]]):
            return list(dict.fromkeys(place for others, _ in found for place in others))
        return places

    @property
    def remedy(self) -> str:
        return f"choose with {self.option}" if self.option else "rename one"


def places_of(row: Sequence[str], headings: Sequence[str]) -> list[int]:
    """Where the headings that a user typed are. She may leave out a footnote mark, or a unit in brackets."""
    found = []
    for typed in headings:
        whole = [place for place, heading in enumerate(row) if _as_typed(heading) == _as_typed(typed)]
        can_be_shortened = key(typed) and not re.search(r"[(\[]", typed)
        found += whole or [
            place for place, heading in enumerate(row) if can_be_shortened and key(heading) == key(typed)
        ]
    return list(dict.fromkeys(found))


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
