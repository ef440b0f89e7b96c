"""The coho page's tables and smaller experiments follow the parameter file."""

from pathlib import Path

import numpy as np
import pytest

from srwc_lib import define, load, run
from srwc_lib.coho.pages import claims, comparisons, side_runs
from srwc_lib.display.claims import Claim

FILE = Path(__file__).parents[2] / "params" / "rupp2012.yml"
FOUR_SKILLS = {"parameter_set": [0, 1], "forecast_skill": [1, 0.9, 0.75, 0.5]}


def test_the_smaller_experiments_keep_a_changed_parameter():
    experiment = load(FILE, parameters={"marine_sd": 0.3})
    independent = side_runs.perfect_with_new_seed(experiment)
    long_run = side_runs.thirty_thousand_years(experiment)
    varied = side_runs.with_assumptions(experiment, {"same": {}, "calm": {"residual_sd": 0.1}})

    assert {s.parameters.marine_sd for each in (independent, long_run, varied) for s in each.scenarios} == {0.3}
    assert independent.seed != experiment.seed
    assert [s.parameters.forecast_skill for s in independent.scenarios] == [1] * 20
    assert long_run.trials * long_run.years == 30_000
    assert {(s.labels["assumption"], s.parameters.residual_sd) for s in varied.scenarios} == {
        ("same", None),
        ("calm", (0.1,) * 4),
    }


def test_changes_are_averaged_over_parameter_sets():
    results = run(define("coho", trials=10, rules=["A13a"], grid=FOUR_SKILLS))
    poor, perfect = (np.array(results.estimates("mean_harvest", forecast_skill=r), float) for r in (0.5, 1))

    change = comparisons.change_by_skill(results, "mean_harvest").loc["A13a", "Poor"]
    assert change.value == pytest.approx((poor / perfect).mean() - 1)
    assert comparisons.mean_by_strategy(results, "mean_harvest", "Poor")["A13a"].value == pytest.approx(poor.mean())


def test_a_quick_look_does_not_say_how_many_claims_differ():
    rows = [Claim("Fig 3", "agrees", "10%", 0.1), Claim("Fig 3", "differs", "10%", 0.5)]
    quick, full = (run(define("coho", trials=trials, rules=["A13a"])) for trials in (10, 500))
    assert np.isnan(claims.share_that_differs(rows, quick).value)
    assert claims.share_that_differs(rows, full).value == 0.5
