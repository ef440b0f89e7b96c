"""Published numbers set beside ours, and the one rule by which all of them are judged."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from srwc_lib.chance.estimates import Estimate

STANDARD_ERRORS = 3
UNEXPLAINED = "Outside the tolerance; no cause has been identified."
PUBLISHED = re.compile(r"(?P<sign>[<>≤≥]?) ?(?P<low>[+-]?[\d,.]+)(?: to (?P<high>[+-]?[\d,.]+))?(?P<percent>%?)")


@dataclass(frozen=True)
class Claim:
    """One published number.

    `published` is written as in "0.58", "38 to 42%", "< 1%" or "≤ 2%". `answer` is our value, or all the values
    of which the paper's statement is made, or None when an input is missing. `reason` is shown only when the
    claim differs or cannot be checked. `unit` is the rounding of a figure such as "13,000" whose trailing zeros
    are not significant; otherwise the last printed digit gives it.
    """

    where: str
    claim: str
    published: str
    answer: Estimate | float | Sequence[Estimate | float] | None
    reason: str = ""
    unit: float | None = None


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
    row = {"where": claim.where, "claim": claim.claim, "published": claim.published}
    given = claim.answer if isinstance(claim.answer, Sequence) else [claim.answer]
    answers = [a if isinstance(a, Estimate) else Estimate.exact(a) for a in given if a is not None]
    if not answers or any(np.isnan([answer.value, answer.mcse]).any() for answer in answers):
        note = "The run is too small to give a value and its error." if answers else claim.reason
        return row | {"value": np.nan, "mcse": np.nan, "verdict": "not checkable", "note": note}
    low, high = published_range(claim.published, claim.unit)

    def excess(answer: Estimate) -> float:
        return max(low - answer.value, answer.value - high) - STANDARD_ERRORS * answer.mcse

    worst = max(answers, key=excess)
    agrees = excess(worst) <= 1e-12
    notes = [] if agrees else [claim.reason or UNEXPLAINED]
    if len(answers) > 1:
        ends = dict.fromkeys(as_published(end.value, claim.published) for end in (min(answers), max(answers)))
        notes.append(f"Our {len(answers)} values: {' to '.join(ends)}.")
    verdict = "reproduced" if agrees else "differs"
    return row | {"value": worst.value, "mcse": worst.mcse, "verdict": verdict, "note": " ".join(notes)}


def as_published(value: float, published: str) -> str:
    """Our value in the paper's units, with one more digit than it prints."""
    decimals = len(re.search(r"\.?(\d*)%?$", published)[1]) if "." in published else 0  # type: ignore[index]
    if published.endswith("%"):
        return f"{value:.{decimals + 1}%}"
    return f"{value:,.0f}" if "," in published else f"{value:.{decimals + 1}f}"


def claims_table(study: str, claims: Iterable[Claim]) -> pd.DataFrame:
    """The rows of `claims.csv`. Values are fractions where the paper prints percentages."""
    return pd.DataFrame([{"study": study} | judge(claim) for claim in claims])
