"""The briefing's first paragraph gives the evidence for each class of risk that it states."""

from pathlib import Path
from types import SimpleNamespace

import jupytext
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from srwc_lib.display import words
from srwc_lib.winter_chinook import stock_status

CELLS = jupytext.read(Path(__file__).parents[2] / "notebooks" / "6_today" / "01_outlook.py").cells
CODE = "\n".join(cell.source for cell in CELLS if "the_sudden_fall(" in cell.source)


def paragraph(runs):
    """What the template says of these runs, of which the last is that of 2040."""
    status = stock_status(pd.Series(runs, range(2041 - len(runs), 2041))).set_index("year")
    classes = ["size_risk", "decline_risk", "catastrophe_risk"]
    status[classes] = status[classes].astype(object).fillna("")
    said = []
    briefing, show = SimpleNamespace(status=status), SimpleNamespace(say=said.append)
    exec(CODE, {"briefing": briefing, "show": show, "years": [2041], "np": np, "words": words})
    return said[0]


@pytest.mark.parametrize(
    "runs, ending",
    [
        ([5000] * 12, "the total of 15,000, their risk of extinction is low."),
        ([9000, 9000, 9000, 1000, 1000, 1000], "their risk of extinction is low."),  # too few for either criterion
        (
            [50_000 * 0.88**year for year in range(12)],
            "low. Judged by decline, it is high: the runs have shrunk by 12% a year over ten years.",
        ),
        (
            [1000] * 8 + [500, 2000, 2000, 2000],
            "low. Judged by decline, it is moderate: the run of 2037 was only 500 fish.",
        ),
        (
            [5000] * 3 + [2000] * 3 + [9000] * 6,
            "low. Judged by sudden falls, it is moderate: the three-run total fell by 60% from 2031 to 2034.",
        ),
        (
            [90_000] + [5000] * 3 + [2500] * 3 + [9000] * 6,  # the larger fall is too long ago to count
            "low. Judged by sudden falls, it is moderate: the three-run total fell by 50% from 2031 to 2034.",
        ),
        (
            [4000] * 6 + [200] * 3 + [0, 300, 300],
            "Judged by sudden falls, it is high: the three-run total fell by 95% from 2035 to 2038.",
        ),
        ([4000] * 6 + [200] * 3 + [0] * 3, "Our model allows for a few uncounted."),  # no fall could add to that
        (
            [3200 * 0.8**year for year in range(12)],
            "moderate. Judged by decline, it is high: the runs have shrunk by 20% a year over ten years and the "
            "run of 2040 was only 275 fish.",
        ),
    ],
)
def test_each_sign_of_trouble_comes_with_its_size(runs, ending):
    reminder = (
        " The risks below count only a small total, and not a decline or a fall." if "Judged by" in ending else ""
    )
    assert paragraph(runs).endswith(ending + reminder)


@given(st.lists(st.integers(0, 12_000), min_size=12, max_size=14))
def test_the_evidence_is_enough_for_the_class(runs):
    text = paragraph(runs)
    if "sudden falls" in text:
        its_class, fall = text.partition("sudden falls, it is ")[2].split(": the three-run total fell by ")
        percent = int(fall.removeprefix("over ").partition("%")[0])
        assert percent >= 90 if its_class == "high" else 50 <= percent <= 90
    if "Judged by decline" in text:
        assert ("was only" in text) == (min(runs[-6:]) <= 500)
        assert "was only" in text or "have shrunk" in text
