"""Replacing an equation in one experiment."""

import ast
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from srwc_lib import InputError, define, design, read_results, run, trajectories
from srwc_lib.engine.studies import find_study
from srwc_lib.winter_chinook.model import river

SMALL = {"trials": 40, "years": 32, "rules": [3]}


def small(**settings):
    return define("winter_chinook", **SMALL | settings)


def scaled(factor):
    def curve(females, eggs, max_survival, density_dependence):
        return factor * river.fry_per_female(females, eggs, max_survival, density_dependence)

    return {"fry_per_female": curve}


def escapement(experiment, **options):
    return run(experiment, **options).estimate("mean_escapement").value


def test_a_scaled_curve_is_a_scaled_parameter_from_the_first_year():
    mine, theirs = small(equations=scaled(0.75)), small(parameters={"max_egg_to_fry_survival": 0.75 * 0.301})
    assert trajectories(mine).equals(trajectories(theirs))
    assert trajectories(mine)["escapement"][0] != trajectories(small())["escapement"][0]


@pytest.mark.parametrize("study", ["winter_chinook", "coho"])
def test_every_equation_can_stand_in_for_itself_and_is_used(study):
    known, called = find_study(study).equations, set()

    def spy(name):
        return lambda *values: called.add(name) or known[name](*values)

    if study == "coho":
        settings = {"years": 8, "grid": {"recruitment": ["ricker", "beverton_holt", "hockey_stick"]}}
        settings |= {"parameters": {"forecast_skill": 0.5}, "rules": ["A13a", "CE50"]}
    else:
        settings = {"years": 12, "rules": [3, 2018], "grid": {"forecast_method": ["median", "literal", "perfect"]}}
        climate = {"degree_days": {"frequency": 0.1, "length": 2}, "first_scored_year": 1}
        settings |= {"base": "ofarrell2017", "parameters": climate | {"juvenile_survival_autocorrelation": 0.5}}
    not_of_the_papers = {"broodstock_by_age", "next_lognormal_survival", "next_weibull_survival"}
    spies = {name: spy(name) for name in known.keys() - not_of_the_papers}
    usual, spied = (run(define(study, trials=3, equations=mine, **settings)) for mine in ({}, spies))
    assert spied.summary.equals(usual.summary)
    assert called == set(spies)


@pytest.mark.parametrize("study, folders", [("winter_chinook", "*_winter_chinook_*"), ("coho", "*_coho")])
def test_each_equation_that_a_notebook_shows_can_be_replaced(study, folders):
    shown = {
        argument.attr
        for path in (Path(__file__).parents[2] / "notebooks").glob(f"{folders}/*.py")
        for call in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "show.source"
        for argument in call.args
        if ast.unparse(argument.value) not in ("estimation", "gauges", "Rule")  # fits to data; rules have their own key
    }
    assert len(shown) > 10 and shown - {"simulate", "world"} <= set(find_study(study).equations)


def test_a_grid_of_equations_is_paired_and_recorded(tmp_path):
    run(small(grid={"equations": {"paper": {}, "mine": scaled(0.99)}})).save(tmp_path)
    results = read_results(tmp_path)
    paper, mine = results.estimates("mean_escapement")
    assert paper.value == escapement(small()) and (paper - mine).mcse < paper.mcse / 3
    assert "factor * river" in results.inputs["scenarios"][1]["parameters"]["equations"]["fry_per_female"]


def test_experiments_on_threads_keep_their_own_equations():
    experiments = [small(equations=scaled(k)) for k in (0.7, 0.8, 0.9)] + [small()]
    alone = [escapement(e, cache=False) for e in experiments]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(escapement, experiments)) == alone == sorted(set(alone))


@pytest.mark.parametrize(
    "study, name, metric", [("winter_chinook", "fry_per_female", "mean_escapement"), ("coho", "adults", "mean_harvest")]
)
def test_a_changed_closure_is_not_answered_from_an_earlier_run(study, name, metric):
    factor, original = 1.0, find_study(study).equations[name]
    settings = {"trials": 20, "years": 32, "rules": ["CE50" if study == "coho" else 3]}
    settings |= {"equations": {name: lambda *values: factor * original(*values)}}
    settings |= {"parameters": {"forecast_skill": 0.5} if study == "coho" else {}}
    first = run(define(study, **settings)).estimate(metric).value
    factor = 0.7
    fresh = settings | {"equations": {name: lambda *values: 0.7 * original(*values)}}
    assert (
        run(define(study, **settings)).estimate(metric).value
        == run(define(study, **fresh)).estimate(metric).value
        < first
    )


def test_tuning_and_sensitivity_carry_it_along():
    mine, theirs = small(equations=scaled(0.5)), small(parameters={"max_egg_to_fry_survival": 0.5 * 0.301})
    assert design.sensitivity(mine, {"impact_cv": [0.1]}).equals(design.sensitivity(theirs, {"impact_cv": [0.1]}))
    one, other = (design.tune(e, lambda rate: {"points": [[0, rate]]}, {"rate": [0.1]}, 0.99) for e in (mine, theirs))
    assert one.risk.value == other.risk.value > run(small()).estimate("p_size_at_risk").value


@pytest.mark.parametrize(
    "equations, message",
    [
        ({"recruitment": min}, "unknown equation 'recruitment'.*fry_per_female"),
        ({"fry_per_femal": min}, "did you mean 'fry_per_female'.*natural_fry"),
        ({"fry_per_female": "ricker"}, "expected a file and a function in it"),
        (
            {"fry_per_female": lambda females: 1},
            r"fry_per_female: your function takes \(females\); expected \(females, eggs",
        ),
        ({"fry_per_female": lambda eggs, females, a, b: 1}, "your function takes"),
        ({"fry_per_female": lambda *_: np.ones(3)}, r"fry_per_female: returned the shape \(3,\) for \(females=1475"),
        ({"fry_per_female": lambda *_: np.nan}, r"fry_per_female: returned nan for \(females=1475, eggs=4900"),
        ({"fry_per_female": lambda *_: None}, "returned None"),
        ({"fry_per_female": lambda females, *_: 1400 - females}, "returned -75 for .*0 or more"),
        ({"fry_per_female": lambda females, *_: 900 if females > 5 else 0}, "raised ValueError.*np.where"),
        ({"fry_per_female": lambda females, *_: 2e6 / females.mean()}, "depends on the other trials"),
        ({"fishery_impacts": lambda ocean, rate, rng: ocean + 1}, "fishery_impacts: .*no more than is possible"),
        ({"fishery_impacts": lambda ocean, rate, rng: ocean.fill(0)}, "read-only"),
        ({"mature": lambda fish, maturation, rng: fish}, "expected 2 arrays"),
    ],
)
def test_faults_come_before_any_work(equations, message):
    with pytest.raises(InputError, match=message):
        small(equations=equations)


def test_an_equation_that_these_cases_never_use_is_refused():
    with pytest.raises(InputError, match="never use perfect_forecast"):
        small(equations={"perfect_forecast": lambda age3, p: 0})
