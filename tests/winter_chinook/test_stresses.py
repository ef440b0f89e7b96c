"""Each stress, against arithmetic or an equal change of another parameter."""

import numpy as np
import pytest

from srwc_lib import InputError, define, trajectories
from srwc_lib.winter_chinook.model.parameters import STRESSES

HIGH_CAP = {"name": "high", "points": [[0, 0.3]]}


def paths(rule=2018, trials=200, equations=None, **parameters):
    stated = {"parameters": parameters | {"first_scored_year": 1}, "equations": equations}
    found = trajectories(define("winter_chinook", base="ofarrell2017", rules=[rule], trials=trials, years=14, **stated))
    return found.drop(columns="rule").set_index(["year", "trial"])


def test_a_biased_forecast_is_the_same_as_a_rule_with_other_break_points():
    halved = {"name": "halved", "input": "forecast", "points": [[0, 0], [250, 0.1], [1500, 0.2]]}
    biased, moved = paths(forecast_bias=2), paths(halved)
    assert biased["escapement"].equals(moved["escapement"]) and np.allclose(biased["forecast"], 2 * moved["forecast"])


def test_the_fleets_bias_comes_after_the_ceiling():
    usual, biased = paths(2)["realized_impact"], paths(2, impact_bias=1.25)["realized_impact"]
    assert np.allclose(biased, 1.25 * usual) and usual.max() <= 0.35 < biased.max()


def test_a_cap_that_the_fleet_cannot_use_fishes_as_the_lower_cap_does():
    limited, lower = paths(HIGH_CAP, usable_cap=0.2), paths(2)
    assert limited.drop(columns="cap").equals(lower.drop(columns="cap")) and set(limited["cap"]) == {0.3}
    assert paths(HIGH_CAP, usable_cap="none").equals(paths(HIGH_CAP))


def test_a_closure_for_another_stock_stops_the_fishing_and_leaves_the_cap():
    sometimes, usual = paths(2, 2000, outside_closures=0.25), paths(2, 2000)
    is_open = sometimes["realized_impact"] > 0
    assert is_open.mean() == pytest.approx(0.75, abs=0.01) and set(sometimes["cap"]) == {0.2}
    assert sometimes["realized_impact"][is_open].equals(usual["realized_impact"][is_open])
    assert paths(2, outside_closures=1)["escapement"].equals(paths(0)["escapement"])


def test_lower_survival_holds_whatever_was_drawn_and_the_forecaster_is_not_told():
    drawn = {"posterior": {"juvenile_survival_mean": [0.002, 0.006]}, "juvenile_survival_autocorrelation": 0.5}
    usual, poor = paths(**drawn), paths(survival_multiplier=0.7, **drawn)
    assert np.allclose(poor["juvenile_survival"], 0.7 * usual["juvenile_survival"])
    assert poor["forecast"][2].equals(usual["forecast"][2]) and poor["escapement"].mean() < usual["escapement"].mean()


def test_a_failed_brood_loses_nine_tenths_of_both_origins():
    left = paths(2, 2000, brood_failures=0.04)["juvenile_survival"] / paths(2, 2000)["juvenile_survival"]
    assert set(left.round(9)) == {0.1, 1} and (left < 0.5).mean() == pytest.approx(0.04, abs=0.004)
    assert paths(brood_failures=1).equals(paths(survival_multiplier=0.1))


def test_warming_is_the_same_as_stating_each_summer_and_spares_one_that_is_stated():
    summers = {year: 20 + 4 * (year - 1) for year in range(1, 15)} | {5: 0}
    warmed = paths(degree_days=20, warming=4, degree_days_by_year={5: 0})
    assert warmed.equals(paths(degree_days=20, degree_days_by_year=summers))


@pytest.mark.parametrize("name", STRESSES)
def test_a_value_that_cannot_be_is_refused(name):
    with pytest.raises(InputError, match=name):
        paths(**{name: -0.1})


def test_warming_needs_temperatures():
    with pytest.raises(InputError, match="warming has no effect without degree_days"):
        define("winter_chinook", parameters={"warming": 4})
