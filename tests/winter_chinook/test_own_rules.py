"""Rules written as functions, and parameters drawn for each trial."""

import numpy as np
import pytest

from srwc_lib import InputError, define, load, run, trajectories
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook import OFARRELL_2017, RULES, FunctionRule
from srwc_lib.winter_chinook.model import uncertainty
from srwc_lib.winter_chinook.model.simulation import simulate


def small(*rules, **settings):
    return define(
        "winter_chinook", **{"base": "ofarrell2017", "trials": 30, "years": 32, "rules": list(rules)} | settings
    )


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    "published, function",
    [
        ("2018", lambda forecast: RULES["2018"](forecast)),
        ("SWR", lambda *, year, spawners, unused=1: RULES["SWR"](spawners)),
        ("SWR", lambda estimates: RULES["SWR"](np.round(np.exp(np.log(estimates[-3:]).mean(axis=0)), 6))),
        ("2", lambda: 0.2),
    ],
)
def test_a_function_equals_the_same_break_points(published, function, vectorized):
    mine = FunctionRule(name="mine", function=function, max_realized=0.35, vectorized=vectorized)
    ours, theirs = run(small(mine, published)).estimates("mean_escapement")
    assert ours.value == theirs.value


def test_a_rule_sees_the_year_and_its_own_earlier_caps():
    def creep(year, caps, last_cap):
        assert len(caps) == year - 1 and (year == 1 or caps[-1] == last_cap)
        return last_cap - 0.005

    assert trajectories(small(creep, trials=2))["cap"][:32].tolist() == pytest.approx(0.2 - 0.005 * np.arange(1, 33))


def test_a_rule_can_be_called_alone():
    rule = FunctionRule(name="x", function=lambda forecast, last_cap: min(forecast / 10_000, last_cap + 0.01))
    assert rule(500) == 0.05 and rule(np.array([500, 9000]), last_cap=0.1) == pytest.approx([0.05, 0.11])


@pytest.mark.parametrize(
    "function, message",
    [
        (lambda forecast: 0.1 if forecast else 1 / forecast, r"raised ZeroDivisionError.*forecast=0.0"),
        (lambda spawners: np.nan if spawners == 100 else 0.1, r"returned nan for \(spawners=100.0\)"),
        (lambda forecast: forecast / 5000, r"returned 2 for \(forecast=10000.0\); expected a rate from 0 to 1"),
        (lambda forecast: None, "returned None"),
        (lambda forecast: "0.1", "expected a number"),
        (lambda forcast: 0.1, "did you mean 'forecast'"),
        (lambda lastcap=0.2: 0.1, "did you mean 'last_cap'"),
        (lambda escapement: 0.1, "unknown argument"),
        (lambda estimates: estimates.fill(0), "read-only"),
        (lambda: 0.99, "needs a CV below"),
    ],
)
def test_a_faulty_function_fails_before_any_work(function, message):
    with pytest.raises(InputError, match=message):
        small(function)


def test_a_fault_that_only_the_run_meets_shows_its_inputs():
    experiment = small(lambda year, forecast: -1 if year == 7 and 1000 < forecast < 10_000 else 0.1)
    with pytest.raises(InputError, match=r"returned -1 for \(year=7, forecast=\d+"):
        run(experiment)


@pytest.mark.parametrize(
    "function, message",
    [
        (lambda forecast: min(forecast.mean() / 1e7, 0.2), "other trials"),
        (lambda forecast: 0.1 if forecast > 5 else 0, "handle arrays"),
    ],
)
def test_a_vectorized_function_must_keep_trials_apart(function, message):
    with pytest.raises(InputError, match=message):
        small(FunctionRule(name="x", function=function, vectorized=True))


def test_a_function_is_never_answered_from_the_store(tmp_path):
    rate = 0.1

    def constant():
        return rate

    run(small(constant)).save(tmp_path)
    rate = 0.15
    assert run(small(constant)).estimate("mean_cap").value == pytest.approx(0.15)
    assert "return rate" in (tmp_path / "inputs.json").read_text()


def test_each_trial_lives_with_its_own_row_of_the_posterior():
    p, rule, rng = OFARRELL_2017, RULES["SWR"], Stream.start(1, 40)
    rows = {name: [0.9 * getattr(p, name), getattr(p, name)] for name in p.variable}
    rows |= {
        "initial_females": [900, 1475],
        "broodstock_target": [20, 50],
        "juvenile_survival_autocorrelation": [0.3, 0.6],
    }
    mixed = simulate(p.replace(posterior=rows), rule, 15, rng).escapement
    first, second = (
        simulate(p.replace(**{k: v[row] for k, v in rows.items()}), rule, 15, rng).escapement for row in (0, 1)
    )
    is_first, is_second = (mixed == first).all(axis=0), (mixed == second).all(axis=0)
    assert (is_first ^ is_second).all() and 10 < is_first.sum() < 30


def test_the_forecaster_does_not_know_a_trials_parameters():
    certain = OFARRELL_2017.replace(fry_estimate_cv=0, juvenile_survival_cv=0)
    lucky = certain.replace(posterior={"adult_survival": [1.0]})
    usual, other = (simulate(p, RULES["2018"], 3, Stream.start(1, 5)) for p in (certain, lucky))
    assert (
        other.forecast[2] == pytest.approx(usual.forecast[2], rel=0.05)
        and other.escapement[2].mean() > 1.1 * usual.escapement[2].mean()
    )


def test_distributions_have_their_stated_moments():
    spreads = {
        "adult_survival": {"distribution": "beta", "cv": 0.1},
        "eggs_per_female": {"distribution": "lognormal", "cv": 0.2},
        "impact_cv": {"distribution": "uniform", "low": 0.1, "high": 0.4},
    }
    drawn = uncertainty.drawn_values(OFARRELL_2017.replace(uncertainty=spreads), Stream.start(1, 100_000))
    moments = [moment for values in drawn.values() for moment in (values.mean(), values.std())]
    assert moments == pytest.approx([0.8, 0.08, 4900, 980, 0.25, 0.3 / 12**0.5], rel=0.01)


def test_a_posterior_file(write):
    write("draw;Adult survival;lp__\n1;0,7;-3\n2;0,9;-4", "draws.csv")
    experiment = load(write("study: winter_chinook\nparameters: {posterior: draws.csv}"))
    assert experiment.scenarios[0].parameters.posterior == (("adult_survival", (0.7, 0.9)),)


@pytest.mark.parametrize(
    "parameters, message",
    [
        (
            {"uncertainty": {"adult_survival": {"distribution": "lognormal", "cv": 0.5}}},
            "adult_survival: got .*from 0 to 1",
        ),
        ({"uncertainty": {"adult_survivl": {"distribution": "beta", "cv": 0.1}}}, "did you mean 'adult_survival'"),
        ({"uncertainty": {"adult_survival": {"distribution": "uniform", "cv": 0.1}}}, "low and high"),
        ({"posterior": {"juvenile_survival_mean": [0.003, 0.9]}}, "needs a CV below"),
        ({"posterior": {"window": [1, 2]}}, "unknown uncertain parameter"),
    ],
)
def test_bad_uncertainty(parameters, message):
    with pytest.raises(InputError, match=message):
        small(2, parameters=parameters)


def test_rounding_does_not_turn_the_full_cap_into_a_cutback():
    results = run(small(lambda estimates: 0.3 - 0.1 + 0 * estimates[-5], grid={"window": np.arange(5, 6)}))
    assert results.estimate("share_years_reduced", window=5).value == 0


def test_the_constructor_gives_the_same_plain_error():
    with pytest.raises(InputError, match="^unknown argument 'abundance'"):
        FunctionRule(name="x", function=lambda abundance: 0.1)
