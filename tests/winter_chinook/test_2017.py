"""Temperature and the forecast. Temperature files here are synthetic."""

from itertools import islice

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from srwc_lib import InputError, define, load, run
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook import OFARRELL_2017, RULES, degree_days_from_file
from srwc_lib.winter_chinook.model import forecast, temperature
from srwc_lib.winter_chinook.model.simulation import simulate
from srwc_lib.winter_chinook.observations import observed

P = OFARRELL_2017


def test_survival_is_logistic_in_degree_days():
    assert temperature.max_survival(100, -0.26, -0.0072) == pytest.approx(1 / (1 + np.exp(0.98)))


def test_constant_degree_days_are_the_2012_model_with_that_survival():
    fixed = P.replace(max_egg_to_fry_survival=temperature.max_survival(50, -0.26, -0.0072))
    one, other = (simulate(p, RULES["SWR"], 20, Stream.start(1, 30)) for p in (fixed, P.replace(degree_days=50)))
    assert (one.escapement == other.escapement).all()


def test_both_kinds_of_egg_survival_at_once_are_refused():
    with pytest.raises(InputError, match="either"):
        P.replace(max_egg_to_fry_survival=0.3, degree_days=5)


def test_droughts_have_their_frequency_and_length():
    droughts = temperature.Droughts(frequency=0.1, length=3, severity=300, normal=0)
    hot = np.array(list(islice(temperature.yearly_degree_days(droughts, Stream.start(1, 20_000)), 30))) == 300
    assert hot.mean(axis=1) == pytest.approx(np.full(30, 0.3), abs=0.015)
    begins = hot[1:-2] & ~hot[:-3]
    assert hot[2:-1][begins].all() and hot[3:][begins].all() and not hot[4:][begins[:-1]].all()


@pytest.mark.parametrize(
    "fry, presmolts, changes",
    [(2e6, 0, {}), (4e5, 150_000, {}), (0, 3000, {}), (1e6, 1e5, {"fry_estimate_cv": 1.5})]
    + [(1e6, 1e5, {"juvenile_survival_cv": 0}), (1e6, 1e5, {"juvenile_survival_cv": 2.5})],
)
def test_the_direct_median_has_the_literal_distribution(fry, presmolts, changes):
    p = P.replace(**changes)
    literal = forecast.literal_forecast(fry, presmolts, p, Stream.start(1, 20_000))
    direct = forecast.median_forecast(fry, presmolts, p, Stream.start(2, 50_000))
    assert stats.ks_2samp(literal, direct).pvalue > 0.001
    assert stats.ks_2samp(literal, direct + 0.1 * direct.std()).pvalue < 0.001


def test_without_uncertainty_the_forecast_is_last_years_brood_carried_forward():
    certain = P.replace(fry_estimate_cv=0, juvenile_survival_cv=0)
    by_hand = (1e6 + 1.9 * 1e5) * 0.0035 * 0.8 * (0.86 * 0.9 + 0.99937 * 0.96) / 2
    assert forecast.median_forecast(1e6, 1e5, certain, Stream.start(1, 1)) == pytest.approx(by_hand)
    counted, perfect = (
        simulate(certain.replace(forecast_method=method), RULES["2018"], 20, Stream.start(1, 200)).forecast[5:]
        for method in ("median", "perfect")
    )
    assert np.corrcoef(counted.ravel(), perfect.ravel())[0, 1] > 0.999


def test_a_noisy_count_adds_its_error_to_the_forecast():
    juveniles = np.array([[1e6], [0]])
    noisy, paper = (
        np.log(forecast.forecast(juveniles, None, P.replace(forecast_method=method), Stream.start(1, 50_000))).var()
        for method in ("noisy_count", "median")
    )
    assert noisy - paper == pytest.approx(np.log(1 + 0.21**2), rel=0.03)


def test_a_forecast_rule_with_no_fish():
    empty = {"initial_females": 0, "broodstock_target": 0}
    results = run(define("winter_chinook", base="ofarrell2017", rules=[2018], trials=3, parameters=empty))
    assert results.estimate("mean_cap").value == 0


@pytest.mark.parametrize("year", observed.CAPS)
def test_published_caps(srwc, year):
    _, out, _ = srwc("cap", observed.rule_in_force(year), f"{observed.CAP_INPUTS[year]:,}")
    assert round(float(out), 3) == observed.CAPS[year]


@pytest.mark.parametrize("arguments", [("SWR", "-5"), ("SWR", "nan"), ("SWR", "many"), ("2019", "5")])
def test_cap_refuses(srwc, arguments):
    assert srwc("cap", *arguments)[:2] == (2, "")


def gauge_file(write, value="57.2", without=(), layout="%Y-%m-%d"):
    days = pd.date_range("2001-01-01", "2002-12-31").difference(pd.to_datetime(list(without)))
    rows = [f"{station},{day:{layout}},{v}" for day in days for station, v in [("UP", 5), ("DOWN", value)]]
    return write("\n".join(["Station,Date,Temperature", *rows]), "river.csv")


@pytest.mark.parametrize("value, layout", [("57.2", "%m/%d/%Y"), ("14", "%d.%m.%Y"), ("14 °C", "%d %b %Y")])
def test_degree_days_from_either_unit(write, value, layout):
    found = degree_days_from_file(gauge_file(write, value, layout=layout), station="down")
    assert found.to_dict() == pytest.approx({2001: 368, 2002: 368})


def test_gaps_are_reported(write, capsys):
    path = gauge_file(write, without=["2002-07-04", "2002-01-05"])
    with pytest.raises(InputError, match="2002 lacks 1 of its 184 days, the first being 2002-07-04"):
        degree_days_from_file(path, station="down")
    assert list(degree_days_from_file(path, station="down", gaps="skip").index) == [2001]
    assert degree_days_from_file(path, station="down", gaps="interpolate")[2002] == pytest.approx(368)
    assert capsys.readouterr().err.count("2002-07-04") == 2


@pytest.mark.parametrize(
    "value, options, message",
    [
        ("57", {}, "choose one"),
        ("57", {"station": "down", "unit": "C"}, "in °C"),
        ("-9999", {"station": "down"}, "-9999"),
    ],
)
def test_bad_temperatures(write, value, options, message):
    with pytest.raises(InputError, match=message):
        degree_days_from_file(gauge_file(write, value), **options)


def test_a_parameter_file_names_temperatures_beside_itself(write):
    gauge_file(write)
    source = "{file: river.csv, station: down, start: 06-01, end: 06-10, years: [2002, 2002]}"
    experiment = load(write(f"study: winter_chinook\nbase: ofarrell2017\nparameters: {{degree_days: {source}}}"))
    assert experiment.scenarios[0].parameters.degree_days == pytest.approx((20,))


def test_the_default_degree_days_follow_from_the_public_file(public_data):
    """The defaults for 2011 on come from Reclamation's copy of the gauge, whose daily means are not rounded."""
    assert observed.degree_days().tolist() == pytest.approx(temperature.RECENT[:9], abs=1)


def test_forecasts_are_near_the_published_ones(public_data):
    found = observed.forecasts().dropna()
    assert len(found) == 5 and found["ours"].tolist() == pytest.approx(found["published"].tolist(), rel=0.2)
