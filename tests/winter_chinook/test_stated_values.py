"""A value that a user states holds in the simulation, or is refused. The forecaster's beliefs have their own key."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from srwc_lib import InputError, define, design, load, run, trajectories
from srwc_lib.winter_chinook.model import fitted_start

FIT = Path(__file__).parents[1] / "released" / "fit-77866db"
STATE = dict.fromkeys(fitted_start.STATE, [300]) | {"last_survival": [0.004]}
START = {"year": 2030, "state": STATE, "counts": [900, 400], "caps": [0.2]}
UNIFORM = {"impact_cv": {"distribution": "uniform", "low": 0.2, "high": 0.3}}


@pytest.fixture
def fitted(tmp_path):
    """The stored fit, with a line added to its parameters, or with some other changes."""
    folder = shutil.copytree(FIT, tmp_path / "fit")

    def experiment(line="", **changes):
        text = (FIT / "fitted.yml").read_text().replace("\nparameters:\n", f"\nparameters:\n  {line}\n")
        (folder / "fitted.yml").write_text(text)
        return load(folder / "fitted.yml", **{"trials": 200, "rules": [2018]} | changes)

    return experiment


def test_a_stated_survival_is_the_stocks_however_it_is_stated(fitted):
    in_the_file = fitted("juvenile_survival_mean: 0.001")
    assert trajectories(in_the_file).query("year > 2030")["juvenile_survival"].mean() == pytest.approx(0.001, rel=0.1)
    risk = run(in_the_file).estimate("p_at_risk_within_25").value
    assert risk > run(fitted()).estimate("p_at_risk_within_25").value + 0.5

    others = [fitted(grid={"juvenile_survival_mean": [0.001]}), fitted(parameters={"juvenile_survival_mean": 0.001})]
    assert [run(other).estimate("p_at_risk_within_25").value for other in others] == [risk, risk]
    assert design.sensitivity(fitted(), {"juvenile_survival_mean": [0.001]})["value"].item() == risk


@pytest.mark.parametrize(
    "name, value", [("hatchery_survival_ratio", 9), ("recruitment_cv", 0), ("temperature_slope", 0)]
)
def test_any_drawn_parameter_takes_its_stated_value_in_every_trial(fitted, name, value):
    posterior = dict(fitted(f"{name}: {value}").scenarios[0].parameters.posterior)
    assert set(posterior[name]) == {value} and len(set(posterior["density_dependence"])) > 100


def test_the_forecaster_is_told_only_through_its_own_key(fitted):
    def first_forecasts(line):
        return trajectories(fitted(line)).query("year == 2025")["forecast"].to_numpy()

    usual = first_forecasts("")
    assert np.array_equal(first_forecasts("juvenile_survival_mean: 0.001"), usual)
    assert first_forecasts("forecaster: {adult_survival: 0.4}") == pytest.approx(usual / 2)


def test_the_forecasters_beliefs_leave_the_stock_alone(fitted):
    grid = {"forecaster": {"usual": {}, "gloomy": {"juvenile_survival_mean": 0.001}}}
    results = run(fitted(grid=grid, rules=[2, 2018]))
    usual, gloomy = results.estimates("mean_escapement", rule=2)
    assert usual.value == gloomy.value
    usual, gloomy = results.estimates("mean_cap", rule=2018)
    assert gloomy.value < usual.value


@pytest.mark.parametrize(
    "parameters, message",
    [
        ({"uncertainty": UNIFORM, "impact_cv": 0.1}, "stated, and also drawn"),
        ({"posterior": {"adult_survival": [0.8]}, "adult_survival": 8}, "adult_survival: got 8"),
        ({"start": START, "initial_females": 100}, "initial_females has no effect"),
        ({"start": START, "initial_impact": 0.1}, "initial_impact has no effect"),
        ({"forecaster": {"juvenile_survival_men": 0.001}}, "did you mean 'juvenile_survival_mean'"),
        ({"forecaster": {"adult_survival": 80}}, "forecaster: adult_survival: got 80"),
        ({"forecaster": 0.001}, "expected parameters and values"),
        ({"forecaster": {"adult_survival": 0.5}, "forecast_method": "perfect"}, "no effect on a perfect forecast"),
        ({"equations": {"hatchery_presmolts": lambda taken, per_female, degree_days=0: 1}}, "has a default"),
    ],
)
def test_a_value_that_could_not_hold_is_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        define("winter_chinook", base="ofarrell2017", parameters=parameters)


def test_parameters_given_to_load_join_those_of_the_file(fitted):
    p = fitted(parameters={"broodstock_target": 0}).scenarios[0].parameters
    assert p.broodstock_target == 0 and p.start.year == 2025 and p.posterior
