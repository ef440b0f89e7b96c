"""The model's options beyond the papers: the hatchery, heat, fixed summers, and the metrics by origin."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from srwc_lib import InputError, define, design, read_results, run, trajectories
from srwc_lib.chance.draws import Stream
from srwc_lib.engine.studies import find_study
from srwc_lib.winter_chinook import OFARRELL_2017
from srwc_lib.winter_chinook.model import fitted_start, river, simulation

STATE = dict.fromkeys(fitted_start.STATE, [300, 30]) | dict.fromkeys(["fry", "last_fry"], [1e6, 1e5])
START = {"year": 2030, "state": STATE | {"last_survival": [0.004, 0.001]}, "counts": [900, 400], "caps": [0.2, 0.07]}
EQUATIONS = find_study("winter_chinook").equations


def experiment(trials=50, rules=(3,), grid=None, **parameters):
    parameters |= {"first_scored_year": 1}
    settings = {"rules": list(rules), "trials": trials, "years": 25, "grid": grid}
    return define("winter_chinook", base="ofarrell2017", parameters=parameters, **settings)


def by_year(paths, name):
    return paths.pivot(index="year", columns="trial", values=name)


def world(years=6, trials=200, **parameters):
    return simulation.world(OFARRELL_2017.replace(**parameters), years, Stream.start(1, trials))


def releases(returns, trials=1, year=1, **parameters):
    """Pre-smolts from a run given as [[natural males, females], [hatchery males, females]]."""
    fish = np.repeat(np.array(returns)[..., np.newaxis], trials, axis=-1)
    p, rng = OFARRELL_2017.replace(**parameters), Stream.start(1, trials).at("year", year)
    return simulation.year_in_river(fish, 0.3, p, rng)[1][1]


@pytest.mark.parametrize("origin, pairs", [("natural", 10), ("any", 70)])
def test_the_limit_of_a_fifth_counts_the_eligible_fish(origin, pairs):
    assert releases([[50, 100], [400, 250]], broodstock_origin=origin, broodstock_target=500) == 3000 * pairs


def test_each_trial_draws_its_target_anew_each_year_and_the_release_needs_parents():
    first, second = (releases([[500, 500], [0, 0]], 20_000, year, broodstock_target=[20, 60, 300]) for year in (1, 2))
    sizes, counts = np.unique(first, return_counts=True)
    assert sizes.tolist() == [60_000, 180_000, 300_000]  # a fifth of 500 is less than 300
    assert counts / 20_000 == pytest.approx(1 / 3, abs=0.015)
    assert (first == second).mean() == pytest.approx(1 / 3, abs=0.015)


def test_options_that_say_nothing_new_change_nothing():
    plain = trajectories(experiment(degree_days=40))
    for same in [{"broodstock_target": [50]}, {"degree_days_by_year": {3: 40}}, {"heat_carryover": 0}]:
        assert trajectories(experiment(degree_days=40, **same)).equals(plain)


def test_heat_lowers_the_survival_of_the_brood_that_met_it():
    plain, heated = world(), world(heat_carryover=-0.005)
    expected = plain.juvenile_survival[1:] * np.exp(-0.005 * np.array(plain.summers[:-1]))
    assert heated.juvenile_survival[1:] == pytest.approx(expected)


def test_heat_does_not_enter_the_autocorrelation():
    linked = {"juvenile_survival_autocorrelation": 0.8, "degree_days": 0, "degree_days_by_year": {2: 200}}
    ratio = world(heat_carryover=-0.005, **linked).juvenile_survival / world(**linked).juvenile_survival
    assert ratio[:, 0] == pytest.approx([1, 1, np.exp(-1), 1, 1, 1])


def test_a_constant_summer_scales_the_returns_of_both_origins():
    steady = {"start": START, "degree_days": 100, "juvenile_survival_cv": 0}
    heated = trajectories(experiment(heat_carryover=np.log(0.5) / 100, **steady))
    halved = trajectories(experiment(juvenile_survival_mean=0.0035 / 2, **steady))
    pd.testing.assert_frame_equal(heated, halved)


def test_a_fitted_start_may_give_its_last_summer(write, tmp_path):
    state = pd.DataFrame(START["state"] | {"last_degree_days": [0, 200]})
    write(state.to_csv(index=False), "start.csv")
    start = START | {"state": str(tmp_path / "start.csv")}
    first = trajectories(experiment(start=start, heat_carryover=-0.005, juvenile_survival_cv=0)).query("year == 2030")
    survival = first.groupby("escapement")["juvenile_survival"].unique().map(np.ndarray.item)
    assert survival.to_dict() == pytest.approx({3600: 0.0035, 360: 0.0035 * np.exp(-1)})


@pytest.mark.parametrize("start, year", [(None, 2), (START, 2031)])
@pytest.mark.parametrize("climate", [[0, 50], {"frequency": 0.1, "length": 3}])
def test_a_fixed_summer_leaves_the_others_as_they_were_drawn(start, year, climate):
    drawn = np.array(world(start=start, degree_days=climate).summers)
    fixed = world(start=start, degree_days=climate, degree_days_by_year={year: 333})
    drawn[1] = 333
    assert np.array_equal(fixed.summers, drawn)
    assert fixed.max_survival[1] == pytest.approx(1 / (1 + np.exp(0.26 + 0.0072 * 333)))


def test_the_options_survive_a_parameter_file_and_saved_results(srwc, write, tmp_path):
    text = "study: winter_chinook\nbase: ofarrell2017\ntrials: 20\nyears: 32\nrules: [2]\n"
    text += "parameters: {broodstock_target: [20, 90], broodstock_origin: any, heat_carryover: -0.005}\n"
    text += "grid: {degree_days_by_year: {usual: {}, drought: {28: 340, 29: 340}}}"
    assert srwc("run", write(text), "--out", tmp_path / "out")[0] == 0
    results = read_results(tmp_path / "out")
    usual, drought = results.estimates("mean_escapement")
    stored = results.inputs["scenarios"][1]["parameters"]
    assert drought.value < usual.value / 2 and stored["degree_days_by_year"] == {"28": 340, "29": 340}
    assert dict(OFARRELL_2017.replace(degree_days_by_year=stored["degree_days_by_year"]).degree_days_by_year)[28] == 340


@pytest.mark.parametrize(
    "parameters, message",
    [
        ({"broodstock_origin": "both"}, "expected natural, any"),
        ({"broodstock_target": []}, "broodstock_target.*at least 1"),
        ({"broodstock_target": [50, -1]}, "broodstock_target.*item 2: got -1"),
        ({"broodstock_target": 2.5}, "broodstock_target.*got 2.5"),
        ({"broodstock_target": [5, 9], "posterior": {"broodstock_target": [3]}}, "drawn twice"),
        ({"heat_carryover": 3}, "heat_carryover: got 3"),
        ({"heat_carryover": -0.005, "max_egg_to_fry_survival": 0.3}, "no effect without degree_days"),
        ({"posterior": {"heat_carryover": [-0.005]}, "max_egg_to_fry_survival": 0.3}, "no effect without degree_days"),
        ({"degree_days_by_year": {1: 9}, "max_egg_to_fry_survival": 0.3}, "no effect without degree_days"),
        ({"degree_days_by_year": [300, 300]}, "expected years and their degree days"),
        ({"degree_days_by_year": {1: -5}}, "degree_days_by_year.*got -5"),
        ({"degree_days_by_year": {1: 5, "1": 6}}, "year 1 is repeated"),
        ({"degree_days_by_year": {2030: 300}}, "got the year 2030; expected 1 to 25"),
        ({"degree_days_by_year": {1: 300}, "start": START}, "got the year 1; expected 2030 to 2054"),
        ({"start": START | {"natural_counts": [100, 500]}}, "natural_counts: got 500"),
        ({"start": START | {"natural_counts": [100]}}, "at least 2"),
        ({"equations": {"hatchery_presmolts": lambda taken, year: 1}}, "your function takes"),
        ({"equations": {"hatchery_presmolts": lambda taken, per_female, yr: 1}}, "degree_days or xp if"),
        (
            {"equations": {"hatchery_presmolts": lambda *_, degree_days: 1}, "max_egg_to_fry_survival": 0.3},
            "asks for degree_days.*state degree_days",
        ),
    ],
)
def test_bad_options_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        experiment(**parameters)


def test_the_hatchery_doubles_its_release_in_a_hot_summer():
    def doubled_when_hot(taken, per_female, degree_days):
        usual = river.hatchery_presmolts(taken, per_female)
        return np.where(degree_days > 100, 2 * usual, usual)

    mine = {"equations": {"hatchery_presmolts": doubled_when_hot}}
    always = trajectories(experiment(degree_days=300, **mine))
    assert always.equals(trajectories(experiment(degree_days=300, presmolts_per_female=6000)))
    once = {"degree_days": 0, "degree_days_by_year": {5: 300}}
    gain = (
        trajectories(experiment(**once, **mine))["hatchery_escapement"]
        - ((usual := trajectories(experiment(**once)))["hatchery_escapement"])
    )
    assert usual["year"][gain != 0].min() == 7  # the brood's first returns, at age 2


@pytest.mark.parametrize("name", ["hatchery_advantage", "next_juvenile_survival", "impact_at_age"])
def test_an_equation_gets_the_calendar_year_and_each_trials_summer(name):
    seen = {}

    def spy(*values, calendar_year, year_number, degree_days):
        assert calendar_year - year_number == 2029
        seen[int(calendar_year)] = degree_days
        return EQUATIONS[name](*values)

    trajectories(experiment(start=START, equations={name: spy}))
    assert list(seen) == list(range(2030, 2055))
    assert np.array_equal(list(seen.values()), world(25, 50, start=START).summers)


@pytest.mark.parametrize("name", sorted(EQUATIONS.keys() - {"broodstock_by_age"}))  # which only a notebook calls
def test_every_equation_may_follow_the_year_and_the_summer(name):
    def like(usual, zero):
        if isinstance(usual, tuple):
            return tuple(like(part, zero) for part in usual)
        return usual if name == "drought_years" else usual + zero

    def with_both(*values, year, degree_days):
        return like(EQUATIONS[name](*values), 0 * year * degree_days)

    def with_year(*values, year):
        return like(EQUATIONS[name](*values), 0 * year)

    def summary(**equations):
        climate = {"degree_days": {"frequency": 0.1, "length": 2}, "juvenile_survival_autocorrelation": 0.5}
        shapes = {"next_lognormal_survival": "lognormal", "next_weibull_survival": "weibull"}
        climate |= {"juvenile_survival_family": shapes.get(name, "beta")}
        methods = {"forecast_method": ["perfect"] if name == "perfect_forecast" else ["median", "literal"]}
        settings = {"rules": [3 if name == "geometric_mean" else 2018], "grid": methods, "years": 12, "trials": 5}
        parameters = climate | {"first_scored_year": 1, "equations": equations}
        return run(define("winter_chinook", base="ofarrell2017", parameters=parameters, **settings)).summary

    mine = with_year if name in ("max_survival", "beta_shapes") else with_both
    assert summary(**{name: mine}).equals(summary())


def test_a_start_that_does_not_split_its_runs_by_origin_gives_no_natural_origin_outlook():
    metrics = set(run(experiment(start=START)).summary["metric"])
    assert "p_at_risk_within_25" in metrics and "p_natural_at_risk_within_25" not in metrics


def test_the_metrics_by_origin_against_the_trials_themselves():
    before = [2000, 100]
    start = START | {"counts": [3000, 2000], "natural_counts": before}
    mine = experiment(400, start=start, broodstock_origin="any", juvenile_survival_mean=0.005)
    results, paths = run(mine), trajectories(mine)
    runs, hatchery = by_year(paths, "escapement"), by_year(paths, "hatchery_escapement")
    counted = pd.DataFrame({trial: dict(zip([2028, 2029], before, strict=True)) for trial in runs})
    at_risk = pd.concat([counted, runs - hatchery]).rolling(3).sum() <= 2500
    expected = {
        "p_natural_size_at_risk": at_risk.loc[2054].mean(),
        "p_natural_at_risk_within_10": at_risk.loc[:2039].any().mean(),
        "p_natural_at_risk_within_25": at_risk.any().mean(),
        "mean_hatchery_share": (hatchery / runs).mean(axis=None),
    }
    assert all(0 < value < 1 for value in expected.values())
    assert {name: results.estimate(name).value for name in expected} == pytest.approx(expected)


RELEASED = json.loads(Path(__file__).with_name("results_of_77866db.json").read_bytes())


@pytest.mark.parametrize("name", RELEASED)
def test_results_without_the_options_are_those_of_the_last_release(name):
    """The totals of whole fish that commit 77866db gave. One draw out of place would change them."""
    paths = trajectories(define("winter_chinook", **RELEASED[name]["settings"]))
    totals = RELEASED[name]["totals"]
    assert paths[list(totals)].sum().to_dict() == totals


@pytest.mark.parametrize("females, left", [(1000, 0.75), (400, 0.75), (100, 0.75 / 4)])
def test_a_loss_of_fry_and_depensation_scale_the_curve(females, left):
    def fry(**changes):
        p = OFARRELL_2017.replace(recruitment_cv=0, broodstock_target=0, **changes)
        return simulation.year_in_river(np.array([[[500], [females]], [[0], [0]]]), 0.3, p, Stream.start(1, 1))[1][0]

    assert fry(fry_loss=0.25, depensation_females=400) == pytest.approx(left * fry(), abs=1)


@pytest.mark.filterwarnings("error")
def test_without_depensation_any_number_of_females_keeps_its_fry_with_no_warning():
    assert river.share_of_fry_left(np.array([0, 1, 1e12]), 0, 0).tolist() == [1, 1, 1]


def test_the_loss_of_fry_is_the_equation_that_it_replaced():
    def two_thirds(females, eggs, max_survival, density_dependence):
        return 2 / 3 * river.fry_per_female(females, eggs, max_survival, density_dependence)

    replaced = trajectories(experiment(equations={"fry_per_female": two_thirds}))
    assert trajectories(experiment(fry_loss=1 / 3))["escapement"].tolist() == replaced["escapement"].tolist()


def test_a_rule_has_its_own_window_and_can_follow_the_lower_signal():
    ramp = {"points": [[0, 0], [20_000, 0.4]]}
    rules = [ramp | {"name": "last", "window": 1}, ramp | {"name": "lower", "input": "lower", "window": 2}]
    paths = trajectories(experiment(rules=rules, window=5))
    last, lower = (paths[paths["rule"] == name] for name in ("last", "lower"))
    expected = np.minimum(by_year(last, "estimate").shift() / 50_000, 0.4)
    assert by_year(last, "cap")[1:].to_numpy() == pytest.approx(expected[1:].to_numpy())
    two_runs = np.sqrt(by_year(lower, "estimate").shift(1) * by_year(lower, "estimate").shift(2))
    expected = np.minimum(np.minimum(two_runs, by_year(lower, "forecast")) / 50_000, 0.4)
    assert by_year(lower, "cap")[2:].to_numpy() == pytest.approx(expected[2:].to_numpy())
    with pytest.raises(InputError, match="window: a rule on the forecast"):
        experiment(rules=[ramp | {"name": "x", "input": "forecast", "window": 2}])


def test_a_rule_without_a_window_is_stored_as_before():
    assert list(experiment().resolved()["rules"][0]) == ["name", "input", "points", "max_realized"]


def test_sensitivity_fixes_a_parameter_that_the_posterior_draws():
    def fitted(survival):
        return experiment(200, start=START, posterior={"juvenile_survival_mean": survival})

    metric = "mean_escapement"
    [row] = design.sensitivity(fitted([0.01, 0.001]), {"juvenile_survival_mean": [0.02]}, metric).itertuples()
    assert row.value == run(fitted([0.02, 0.02])).estimate(metric).value and row.change > 0
    with pytest.raises(InputError, match="juvenile_survival_mean: got 2"):
        design.sensitivity(fitted([0.01, 0.001]), {"juvenile_survival_mean": [2]}, metric)
