"""Published numbers set beside ours, and the one rule by which all of them are judged."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from srwc_lib.chance.estimates import Estimate

STANDARD_ERRORS = 3
UNEXPLAINED = "Cause unknown."
PUBLISHED = re.compile(r"(?P<sign>[<>≤≥]?) ?(?P<low>[+-]?[\d,.]+)(?: to (?P<high>[+-]?[\d,.]+))?(?P<percent>%?)")


@dataclass(frozen=True)
class Claim:
    """One published number.

    `published` is written as in "0.58", "38 to 42%", "< 1%" or "≤ 2%". `answer` is our value, or all the values
    of which the paper's statement is made, or None when an input is missing. `reason` is shown only when the
    claim differs or cannot be checked. `unit` is the rounding of a figure such as "13,000" whose trailing zeros
    are not significant; otherwise the last printed digit gives it.

    `kind` is "result" for the paper's model on its own inputs, "check" for a look-up, an identity or a bound that could
    hardly fail, and "comparison" for ours from other data. `slack` is how far the rounding of printed inputs can move
    the figure, and `their_error` the paper's own Monte Carlo error, for all answers or for each. Where the paper has
    no number, `words` are what it says, and `published` is our reading of them.
    """

    where: str
    claim: str
    published: str
    answer: Estimate | float | Sequence[Estimate | float] | None
    reason: str = ""
    unit: float | None = None
    kind: Literal["result", "check", "comparison"] = "result"
    slack: float = 0
    their_error: float | Sequence[float] = 0
    words: str = ""

    @property
    def answers(self) -> list[Estimate]:
        given = self.answer if isinstance(self.answer, Sequence) else [self.answer]
        return [a if isinstance(a, Estimate) else Estimate.exact(a) for a in given if a is not None]


def with_their_error(claim: Claim, ours: int, theirs: int, like: Claim | None = None) -> Claim:
    """The paper's error is taken as that of our answers, or of those of a claim `like` its own, at its trials."""
    return replace(claim, their_error=[answer.mcse * (ours / theirs) ** 0.5 for answer in (like or claim).answers])


def published_range(published: str, unit: float | None = None) -> tuple[float, float]:
    """The values that would have been printed as `published`. A strict bound is not a rounded figure."""
    parts = PUBLISHED.fullmatch(published)
    if not parts:
        raise ValueError(f"cannot read the published figure {published!r}")
    scale = 0.01 if parts["percent"] else 1

    def end(text: str, direction: int) -> float:
        rounding = 0 if parts["sign"] in ("<", ">") else unit or 10.0 ** -len(text.partition(".")[2])
        return scale * (float(text.replace(",", "")) + direction * rounding / 2)

    low = -np.inf if parts["sign"] in ("<", "≤") else end(parts["low"], -1)
    high = np.inf if parts["sign"] in (">", "≥") else end(parts["high"] or parts["low"], 1)
    return low, high


def judge(claim: Claim) -> dict[str, object]:
    """A claim's row. Of several answers the least favourable is reported, and all must agree."""
    row: dict[str, object] = {"where": claim.where, "claim": claim.claim, "published": claim.words or claim.published}
    row |= {"value": np.nan, "mcse": np.nan, "verdict": "not checkable", "note": claim.reason, "kind": claim.kind}
    row |= {"tested_as": claim.published, "difference": np.nan, "standard_errors": np.nan}
    row["units"] = "fraction (0.01 is 1%)" if claim.published.endswith("%") else "as published"
    answers = claim.answers
    if not answers:
        return row
    errors = np.hypot([answer.mcse for answer in answers], claim.their_error)
    if np.isnan([*errors, *(answer.value for answer in answers)]).any():
        return row | {"note": "The run is too small to give a value and its error."}
    low, high = published_range(claim.published, claim.unit)

    gaps = [max(low - answer.value, answer.value - high) for answer in answers]
    excess = gaps - (claim.slack + STANDARD_ERRORS * errors)
    shown = np.argmax(excess if excess.max() > 1e-12 else gaps)
    worst, error = answers[shown], errors[shown]
    difference = worst.value - np.clip(worst.value, *published_range(claim.published, 1e-300))
    verdict = "compared" if claim.kind == "comparison" else "reproduced" if excess.max() <= 1e-12 else "differs"
    notes = {"reproduced": [], "differs": [claim.reason or UNEXPLAINED], "compared": [claim.reason]}[verdict]
    if verdict == "reproduced" and gaps[shown] > claim.slack + STANDARD_ERRORS * worst.mcse:
        notes.append("It agrees only once the paper's own Monte Carlo error is counted.")
    if len(answers) > 1:
        least, greatest = (as_published(end.value, claim.published) for end in (min(answers), max(answers)))
        spread = f"are all {least}" if least == greatest else f"run from {least} to {greatest}"
        notes.append(f"Our {len(answers)} values {spread}.")
    row |= {"value": worst.value, "mcse": worst.mcse, "verdict": verdict, "note": " ".join(notes)}
    return row | {
        "difference": difference,
        "standard_errors": difference / error if error and not claim.words else np.nan,
    }


def as_published(value: float, published: str) -> str:
    """Our value in the paper's units, with one more digit than it prints."""
    decimals = len(re.search(r"\.?(\d*)%?$", published)[1]) if "." in published else 0  # type: ignore[index]
    if published.endswith("%"):
        return f"{value:.{decimals + 1}%}"
    is_count = "," in published or (not decimals and float(value).is_integer())
    return f"{value:,.0f}" if is_count else f"{value:.{decimals + 1}f}"


def claims_table(study: str, claims: Iterable[Claim]) -> pd.DataFrame:
    """The rows of `claims.csv`. Values are fractions where the paper prints percentages."""
    return pd.DataFrame([{"study": study} | judge(claim) for claim in claims])
