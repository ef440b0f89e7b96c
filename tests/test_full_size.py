"""At the papers' own numbers of trials, every guard holds and the papers' results are reproduced."""

import io
from pathlib import Path

import pandas as pd
import pytest

from srwc_lib.display.outputs import notes_of
from srwc_lib.report import contents
from srwc_lib.report.execute import execute_all

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]
LEAST_REPRODUCED = {"winter_chinook_2012": 34, "reference_points": 10, "coho": 68}  # the README states these
TEMPLATES = ("today", "design")  # they state no result, so they need no guard


@pytest.mark.parametrize("page", contents.page_folders(ROOT))
def test_the_text_and_the_claims_hold(page):
    notebooks = execute_all(contents.pages(ROOT, [page], None)[f"{page}.html"])
    outputs = [output for notebook in notebooks for cell in notebook.cells for output in cell.get("outputs", [])]
    if not outputs:
        pytest.skip(f"this page needs {notebooks[0].metadata.lacking}")
    guards = [output for output in outputs if "guard" in notes_of(output)]
    assert guards or page in TEMPLATES
    assert [guard.data["text/plain"] for guard in guards if notes_of(guard)["guard"] != "holds"] == []

    if page in LEAST_REPRODUCED:
        tables = [notes["csv"] for notes in map(notes_of, outputs) if notes.get("claims")]
        claims = pd.concat(pd.read_csv(io.StringIO(table)) for table in tables)
        verdicts = claims.query("kind == 'result'")["verdict"]
        assert (verdicts == "reproduced").sum() >= LEAST_REPRODUCED[page]
        assert "no verdict" not in set(claims["verdict"])
