"""What an analyst changes between two steps of one notebook must neither be ignored nor be half followed.

Every record here is synthetic.
"""

import json

import numpy as np
import pandas as pd
import pytest

from srwc_lib import InputError, define, design, load, run
from srwc_lib.winter_chinook.briefing import load_briefing, review
from srwc_lib.winter_chinook.observations import fit as fitting
from srwc_lib.winter_chinook.observations import retrospective
from srwc_lib.winter_chinook.observations.fit_data import prepared
from srwc_lib.winter_chinook.readers.record import checked
from tests.synthetic_record import synthetic_record

RECORD = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006)[0]
CURVE = "def curve(females, eggs, best, density):\n    return {} * best * eggs / (1 + density * eggs * females)\n"
needs_extra = pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")


@pytest.fixture
def briefing_with(write):
    write(RECORD.to_csv(index=False), "counts.csv")
    usual = {"record": "counts.csv", "models": "base", "trials": 200}
    return lambda **keys: load_briefing(write(json.dumps(usual | keys), "b.yml"))


@needs_extra
@pytest.mark.parametrize(
    "curve",
    [
        lambda value: lambda females, eggs, best, density: value * best * eggs,
        lambda value: lambda females, eggs, best, density, xp: best * eggs / (1 + xp.maximum(females - 1e7 * value, 0)),
        lambda value: lambda females, eggs, best, density, xp: xp.interp(females, *np.indices((2, 900))[1] * value),
        lambda value: lambda females, eggs, best, density, degree_days: (females if value == 1 else degree_days) * best,
    ],
)
def test_curves_that_differ_anywhere_are_told_apart_even_with_no_females_on_record(curve):
    _, _, priors, data = prepared(RECORD.assign(females=np.nan))
    first, again, other = (
        fitting._curve_under((("fry_per_female", curve(value)),), priors, data) for value in (1.0, 1.0, 1 + 1e-9)
    )
    assert first == again != other


@pytest.mark.parametrize("ahead", [{2042: 5200}, {2041: 900, 2046: 900}])
def test_a_forecast_ahead_changes_nothing_that_a_sampler_sees(ahead):
    record = pd.concat([RECORD, pd.DataFrame({"year": list(ahead), "forecast": list(ahead.values())})])
    for as_fitted in (lambda whole: whole, retrospective.without_last_run):
        np.testing.assert_equal(prepared(as_fitted(checked(record)))[3], prepared(as_fitted(checked(RECORD)))[3])


def test_the_caps_follow_a_value_that_a_rules_function_reads(briefing_with):
    stated = {"top": 0.2}
    briefing = briefing_with().with_rules([{"name": "Mine", "function": lambda: stated["top"]}])
    assert briefing.caps.loc[2041, "Mine"] == 0.2
    stated["top"] = 0.05
    assert briefing.caps.loc[2041, "Mine"] == 0.05


def test_results_record_the_code_that_ran_and_not_a_later_edit(write):
    write("def mine():\n    return 0.2\n" + CURVE.format(0.9), "mine.py")
    keys = "rules: [{function: 'mine.py:mine'}]\nequations: {fry_per_female: 'mine.py:curve'}"
    experiment = load(write(f"study: winter_chinook\ntrials: 5\n{keys}"))
    write("def mine():\n    return 0.05\n" + CURVE.format(0.55), "mine.py")
    recorded = json.dumps(run(experiment).inputs)
    assert "return 0.2" in recorded and "return 0.9 *" in recorded and "0.55 *" not in recorded


def test_a_sensitivity_refuses_an_equation_that_nothing_uses():
    idle = {"equations": [{"perfect_forecast": lambda age3, p: age3.sum(axis=(0, 1))}]}
    with pytest.raises(InputError, match="never use perfect_forecast"):
        design.sensitivity(define("winter_chinook", rules=[2], trials=5), idle)


@needs_extra
@pytest.mark.slow
def test_a_what_if_or_a_stress_is_followed_whole_or_refused(briefing_with):
    briefing, hot = briefing_with().supposing(2041, degree_days=400), {"degree_days_by_year": {2042: 300}}
    for results in (briefing.what_if(**hot), review.stressed(briefing, [{"name": "Hot", "parameters": hot}])):
        assert results.inputs["scenarios"][-1]["parameters"]["degree_days_by_year"] == {"2041": 400, "2042": 300}

    idle = {"fishing_matrix": lambda p: 1 / 0}
    with pytest.raises(InputError, match="never use fishing_matrix"):
        briefing.what_if(equations=idle)
    with pytest.raises(InputError, match="stresses: Idle: .*never use fishing_matrix"):
        review.stressed(briefing, [{"name": "Idle", "equations": idle}])
    with pytest.raises(InputError, match="temperature_slope has no effect"):
        briefing_with().what_if(max_egg_to_fry_survival=0.3, temperature_slope=-0.05)


@needs_extra
@pytest.mark.slow
def test_a_posterior_meets_only_the_equation_with_which_it_was_fitted(briefing_with, write, srwc, tmp_path):
    write(CURVE.format(0.9), "mine.py")
    briefing = briefing_with(models=[{"name": "Mine", "equations": {"fry_per_female": "mine.py:curve"}}])
    before = briefing.run().summary
    write(CURVE.format(0.5), "mine.py")
    [(_, used)] = briefing.supposing(2050, forecast=9000).experiments["Mine"].scenarios[0].parameters.equations
    assert used(0, 1, 1, 0) == 0.9 and briefing.run().summary.equals(before)

    stated = {"share": 0.9}

    def curve(females, eggs, best, density):
        return stated["share"] * best * eggs / (1 + density * eggs * females)

    fit = fitting.fit_life_cycle(briefing.record, equations={"fry_per_female": curve})
    assert fit.parameters()["equations"] == {"fry_per_female": curve}
    stated["share"] = 0.5
    with pytest.raises(InputError, match="no longer the one that was fitted"):
        fit.parameters()

    wrapped = "import functools\nfewer = functools.wraps(curve)(lambda *values: 0.9 * curve(*values))\n"
    named = f"fry_per_female={write(CURVE.format(1) + wrapped, 'wrapped.py')}:fewer"
    assert srwc("fit", tmp_path / "counts.csv", "--equation", named, "--out", tmp_path / "fit")[0] == 0
    [(_, used)] = load(tmp_path / "fit" / "fitted.yml").scenarios[0].parameters.equations
    assert used(0, 1, 1, 0) == 0.9
