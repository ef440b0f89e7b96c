"""At the papers' own numbers of trials, every guard holds, and the README says what the report says."""

import io
import re
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from srwc_lib.display.outputs import notes_of
from srwc_lib.files.workspace import page_folders
from srwc_lib.report import contents
from srwc_lib.report.running.execute import execute_all

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]
README = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
ESSAYS = [page for page in page_folders(ROOT) if page not in ("today", "design")]  # a template has no guards


@cache
def executed(page):
    return execute_all(contents.pages(ROOT, [page], None)[f"{page}.html"])


def outputs_of(page):
    notebooks = executed(page)
    outputs = [output for notebook in notebooks for cell in notebook.cells for output in cell.get("outputs", [])]
    if not outputs:
        pytest.skip(f"this page needs {notebooks[0].metadata.lacking}")
    return outputs


def text_of(outputs):
    return " ".join(" ".join(output.get("data", {}).get("text/markdown", "") for output in outputs).split())


def claims_of(page):
    tables = [notes["csv"] for notes in map(notes_of, outputs_of(page)) if notes.get("claims")]
    return pd.concat(pd.read_csv(io.StringIO(table)) for table in tables)


def figures(phrase, text):
    """The numbers that stand in the text where the phrase has #."""
    found = re.search(r"(\d+(?:\.\d+)?)".join(map(re.escape, phrase.split("#"))), text)
    assert found, f"nothing reads '{phrase}'"
    return [float(number) for number in found.groups()]


@pytest.mark.parametrize("page", ESSAYS)
def test_the_text_holds(page):
    guards = [output for output in outputs_of(page) if "guard" in notes_of(output)]
    assert guards
    assert [guard.data["text/plain"] for guard in guards if notes_of(guard)["guard"] != "holds"] == []


@pytest.mark.parametrize(
    ("page", "in_the_readme"),
    [
        ("winter_chinook_2012", "We reproduce # of the memo's # results"),
        ("reference_points", "Yes. We reproduce # of # results"),
        ("coho", "some sizes differ. We reproduce # of # results"),
    ],
)
def test_the_readme_counts_the_results_that_we_reproduce(page, in_the_readme):
    claims = claims_of(page)
    verdicts = claims.query("kind == 'result'")["verdict"]
    assert figures(in_the_readme, README) == [(verdicts == "reproduced").sum(), len(verdicts)]
    assert "no verdict" not in set(claims["verdict"])


# Another processor can change a simulation's last digit. It gives a fit other draws altogether.
LAST_DIGIT, ANOTHER_FIT = 0.11, 2


@pytest.mark.parametrize(
    ("page", "in_the_readme", "on_the_page", "tolerance"),
    [
        ("winter_chinook_2012", "rate of 0.2 leaves #% of simulations", "2007 leaves #% of simulations", LAST_DIGIT),
        ("winter_chinook_2012", "spawners are few makes that #%", "spawners are few, makes that #%", LAST_DIGIT),
        ("winter_chinook_2012", "closing the fishery instead makes it #%", "(rule 5) the share is #%", LAST_DIGIT),
        ("evidence", "by 2050 is about #% in our base case", "by 2050 is #% in our base case", ANOTHER_FIT),
        ("evidence", "or #% if hatchery fish are not counted", "are not counted, that chance is #%", ANOTHER_FIT),
        ("evidence", "the first figure runs from #% to #%", "#% to #% across our twelve models", ANOTHER_FIT),
    ],
)
def test_the_readme_quotes_the_report(page, in_the_readme, on_the_page, tolerance):
    reported = figures(on_the_page, text_of(outputs_of(page)))
    assert figures(in_the_readme, README) == pytest.approx(reported, abs=tolerance)


@pytest.mark.parametrize(
    ("in_the_readme", "guard"),
    [
        ("the risk would be about half as high again", "without 2025 the risk is half as high again"),
        ("would remove about nine percentage points", "ending fishing removes about nine points"),
        ("a lognormal would give about eight points less risk", "the lognormal gives about eight points less risk"),
        ("has about the same risk, and more high risk", "the flat cap has more high risk"),
        ("one or two points if the cap stops at 0.2", "with a top of 0.2 the best rule removes one or two points"),
        ("two or three with higher caps", "the higher tops remove two or three"),
        ("Removing three or four takes a cap of 0.35", "with a top of 0.35 the best rule removes three or four"),
        ("closes three or four seasons in ten", "a top of 0.35 closes three or four seasons in ten"),
    ],
)
def test_each_size_that_the_readme_gives_in_words_has_a_guard_that_holds(in_the_readme, guard):
    held = [output.data["text/plain"] for output in outputs_of("evidence") if notes_of(output).get("guard") == "holds"]
    assert in_the_readme in README
    assert any(guard in sentence for sentence in held)
