import json

import numpy as np
import pandas as pd
import pytest

from srwc_lib import Estimate, InputError, define, read_results, run
from srwc_lib.display.claims import Claim, judge
from srwc_lib.engine import runner
from srwc_lib.files.outputs import to_csv
from srwc_lib.files.staging import staged
from srwc_lib.winter_chinook.model import summaries


def small(**settings):
    return define("winter_chinook", **{"trials": 20, "years": 32, "rules": [3]} | settings)


def test_workers_and_other_rules_change_nothing():
    alone = run(small(trials=11_000), workers=1, cache=False)
    together = run(small(trials=11_000, rules=[5, 3]), workers=3, cache=False)
    pd.testing.assert_frame_equal(alone.summary, together.where(rule=3).summary, check_exact=True)


@pytest.mark.parametrize("trials, workers, threads", [(1000, None, 1), (1001, None, 3), (1000, 2, 2)])
def test_a_small_run_takes_one_thread_unless_it_is_given_more(monkeypatch, trials, workers, threads):
    sizes, pool = [], runner.ThreadPoolExecutor.__init__
    monkeypatch.setattr(runner, "available_cores", lambda: 3)
    monkeypatch.setattr(
        runner.ThreadPoolExecutor, "__init__", lambda self, size: sizes.append(size) or pool(self, size)
    )
    run(small(trials=trials), workers=workers, cache=False)
    assert set(sizes) == {threads}


@pytest.mark.parametrize("study", ["winter_chinook", "coho", "hindcast", "reference_points"])
def test_saved_tables_come_back_exactly(study, tmp_path, monkeypatch):
    monkeypatch.setenv("SRWC_CACHE", str(tmp_path))
    size = {} if study == "reference_points" else {"trials": 40}
    experiment = define(study, **size, **({"inputs": "synthetic"} if study == "hindcast" else {}))
    computed, recalled = run(experiment), run(experiment)
    assert list(tmp_path.glob("cases/*.gz"))
    for (_, first), (_, second) in zip(computed.cases, recalled.cases, strict=True):
        for name in first:
            pd.testing.assert_frame_equal(first[name], second[name], check_exact=True)


def test_a_sweep_draws_its_years_once_and_gives_what_each_rule_gives_alone(monkeypatch):
    drawn, world = [], summaries.world
    monkeypatch.setattr(summaries, "world", lambda *given: drawn.append(1) or world(*given))
    settings = {"base": "ofarrell2017", "grid": {"window": [1, 5]}}
    swept = run(small(rules=[2, 3, 2018], **settings), cache=False)
    assert len(drawn) == 1
    for rule in (2, 3, 2018):
        assert swept.where(rule=rule).summary.equals(run(small(rules=[rule], **settings), cache=False).summary)


def test_the_seed_matters():
    assert not run(small(seed=1)).summary.equals(run(small(seed=2)).summary)


def test_saved_results_open_whole(tmp_path):
    results = run(small(grid={"window": [1, 3]}))
    results.save(tmp_path)
    again = read_results(tmp_path)
    for name in results.cases[0][1]:
        pd.testing.assert_frame_equal(again.table(name), results.table(name))
    assert again.inputs["seed"] == 1 and "numpy" in again.inputs["versions"]


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "inputs.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(InputError, match="upgrade"):
        read_results(tmp_path)


def test_a_users_own_file_is_never_overwritten(write, tmp_path):
    mine = write("mine", "summary.csv")
    with pytest.raises(InputError, match="did not write"):
        run(small()).save(tmp_path)
    assert mine.read_text() == "mine"


def test_an_edited_output_is_set_aside(tmp_path):
    run(small()).save(tmp_path)
    (tmp_path / "summary.csv").write_text("my notes")
    run(small()).save(tmp_path)
    assert (tmp_path / "summary.edited-1.csv").read_text() == "my notes"


def test_a_failed_write_changes_nothing(tmp_path):
    with staged(tmp_path, "results", ["a"]) as draft:
        (draft / "a").write_text("good")
    with pytest.raises(KeyboardInterrupt), staged(tmp_path, "results", ["a"]) as draft:
        (draft / "a").write_text("half")
        raise KeyboardInterrupt
    assert (tmp_path / "a").read_text() == "good" and not list(tmp_path.glob(".unfinished*"))


def test_formulas_stay_text_and_numbers_stay_numbers():
    table = pd.DataFrame({"name": ["=1+1", "@x", "-5%", "+A1"], "value": [-1, 2, 3, 4]})
    assert to_csv(table).split() == ["name,value", "'=1+1,-1", "'@x,2", "-5%,3", "'+A1,4"]


def test_differences_have_paired_errors():
    a, noise = np.random.default_rng(1).normal(size=(2, 400))
    difference = Estimate.mean(a + 0.1 * noise) - Estimate.mean(a)
    assert difference.mcse == pytest.approx(0.1 * noise.std(ddof=1) / 20)


@pytest.mark.parametrize(
    "published, answer, verdict",
    [
        ("9%", 0.094, "reproduced"),
        ("9%", 0.096, "differs"),
        ("9%", Estimate.known(0.0979, 0.001), "reproduced"),
        ("9%", Estimate.known(0.0981, 0.001), "differs"),
        ("38 to 42%", [0.376, 0.424], "reproduced"),
        ("38 to 42%", [0.4, 0.43], "differs"),
        ("< 1%", 0.011, "differs"),
        ("0.58", None, "not checkable"),
    ],
)
def test_the_tolerance_rule(published, answer, verdict):
    assert judge(Claim("", "", published, answer))["verdict"] == verdict
