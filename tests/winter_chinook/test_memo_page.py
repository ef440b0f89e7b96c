"""The page of the 2012 memo, when its parameter file has been changed."""

from pathlib import Path

import pytest

from srwc_lib import load, run
from srwc_lib.errors import InputError
from srwc_lib.winter_chinook.pages import figures
from srwc_lib.winter_chinook.pages.claims_2012 import featured_settings, memo_claims

MEMO = Path(__file__).parents[2] / "params" / "winship2012.yml"


def edited(folder, old, new):
    text = MEMO.read_text(encoding="utf-8")
    assert old in text
    (folder / MEMO.name).write_text(text.replace(old, new), encoding="utf-8")
    return load(folder / MEMO.name, trials=20)


def test_the_text_discusses_the_scenarios_that_the_memo_does():
    assert featured_settings(load(MEMO)) == (0, 0.5, 3)


@pytest.mark.parametrize(
    ("old", "new", "settings"),
    [("[0, 0.5]", "[0.7, 0.1, 0.3]", (0.1, 0.7, 3)), ("[1, 3, 5]", "[1, 4]", (0, 0.5, 4))],
)
def test_the_page_follows_a_changed_grid(tmp_path, old, new, settings):
    assert featured_settings(edited(tmp_path, old, new)) == settings


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("5, SWR]", "5]", "rules: got 0, 1, 2, 3, 4, 5;"),
        ("window: [1, 3, 5]", "impact_cv: [0.1]", "grid: got .*impact_cv;"),
    ],
)
def test_an_experiment_of_another_shape_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        featured_settings(edited(tmp_path, old, new))


def test_another_autocorrelation_is_not_passed_off_as_the_memos(tmp_path):
    results = run(edited(tmp_path, "[0, 0.5]", "[0, 0.7]"))
    answers = {claim.claim: claim.answers for claim in memo_claims(results)}
    assert not answers["Years closed by rule 5, ρ = 0.5"]
    assert len(answers["Years closed by rule 5, ρ = 0"]) == 1

    chart = figures.cap_classes(results.where(juvenile_survival_autocorrelation=0.7))
    assert chart.title.text.endswith("ρ = 0.7")
