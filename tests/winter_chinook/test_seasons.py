"""The seasons ahead: the caps that the record already decides, a limit on change, and the measures by year."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from srwc_lib import InputError, define, load, run, trajectories
from srwc_lib.winter_chinook import RULES, FunctionRule, Rule
from srwc_lib.winter_chinook.model import fitted_start

RAMP = {"name": "ramp", "input": "forecast", "points": [[0, 0], [500, 0.1], [3000, 0.2]]}


def begun(fish=300, **start):
    """A made-up start in 2030, with this many fish of each kind."""
    state = dict.fromkeys(fitted_start.STATE, [fish]) | {"last_survival": [0.003], "last_degree_days": [77]}
    state |= dict.fromkeys(["fry", "last_fry"], [1000 * fish]) | dict.fromkeys(fitted_start.NATURAL_RUNS, [fish])
    return {"year": 2030, "state": state, "counts": [900, 800, 1000], "caps": [0.2, 0.15]} | start


def outlook(*rules, start=None, trials=40, **parameters):
    parameters = {"start": start or begun(), "first_scored_year": 1} | parameters
    return define(
        "winter_chinook", base="ofarrell2017", rules=list(rules), parameters=parameters, trials=trials, years=25
    )


def paths(experiment, name):
    return trajectories(experiment).pivot(index="year", columns="trial", values=name)


def test_a_forecast_on_record_sets_the_cap_of_every_trial_and_only_in_its_season():
    caps = paths(outlook(2018, start=begun(next_forecasts=[2600, None, 1500])), "cap")
    assert caps.loc[2030].tolist() == pytest.approx([0.1 + 0.1 * 2100 / 2500] * 40)
    assert caps.loc[2032].tolist() == pytest.approx([0.14] * 40)
    assert caps.loc[2031].nunique() > 1 and caps.loc[2033].nunique() > 1


@pytest.mark.parametrize("rule", [0, 1, "SWR", 2018, RAMP | {"max_change": 0.01}, lambda: 0.3])
def test_a_stated_cap_holds_after_a_gap(rule):
    stated, free = (paths(outlook(rule, start=begun(next_caps=caps)), "cap") for caps in ([None, 0.05, None, 0], []))
    assert set(stated.loc[2031]) == {0.05} and set(stated.loc[2033]) == {0}
    assert stated.loc[2030].equals(free.loc[2030])


def test_a_stated_cap_that_cannot_be_simulated_is_refused():
    with pytest.raises(InputError, match="next_caps"):
        outlook(2018, start=begun(next_caps=[None, 1]))


@given(st.floats(0.001, 0.2), st.sampled_from(["forecast", "spawners", "lower"]), st.floats(0, 0.4))
def test_the_cap_moves_towards_its_curve_by_no_more_than_max_change(limit, signal, last_real_cap):
    rule = RAMP | {"input": signal, "max_change": limit}
    experiment = outlook(rule, start=begun(caps=[last_real_cap]), trials=15)
    years = trajectories(experiment).pivot(index="year", columns="trial")
    caps = np.vstack([np.full(15, last_real_cap), years["cap"]])
    assert np.abs(np.diff(caps, axis=0)).max() <= limit + 1e-12
    if signal == "forecast":
        wanted = RULES["2018"](years["forecast"].to_numpy())
        assert caps[1:] == pytest.approx(caps[:-1] + np.clip(wanted - caps[:-1], -limit, limit))


def test_steps_land_on_the_de_minimis_rate_and_not_a_hair_below_it():
    closing = {"name": "closing", "points": [[0, 0]], "max_change": 0.05}
    assert paths(outlook(closing, trials=1), "cap")[1][:4].tolist() == [0.1, 0.05, 0, 0]


def test_a_rule_without_a_limit_is_stored_as_it_always_was():
    assert list(Rule.parse(RAMP).model_dump()) == ["name", "input", "points", "max_realized"]
    assert Rule.parse(RAMP | {"max_change": 0.03}).model_dump()["max_change"] == 0.03


@pytest.mark.parametrize("limit", [0, -0.03, 3, "3%"])
def test_a_limit_that_is_no_share_is_refused(limit):
    with pytest.raises(InputError, match="max_change"):
        outlook(RAMP | {"max_change": limit})


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_rule_sees_last_summer_and_not_the_coming_one(vectorized):
    rule = FunctionRule(name="heat", function=lambda last_degree_days: last_degree_days / 1000, vectorized=vectorized)
    caps = paths(outlook(rule, degree_days=[5], degree_days_by_year={2030: 300, 2032: 120}), "cap")
    assert caps[1][:5].tolist() == pytest.approx([0.077, 0.3, 0.005, 0.12, 0.005])


def test_a_model_without_temperatures_refuses_a_rule_that_asks_for_them():
    with pytest.raises(InputError, match="asks for last_degree_days, but this model has no temperatures"):
        define("winter_chinook", rules=[lambda last_degree_days: 0.1])


def test_a_rule_sees_no_run_that_nobody_counted_unless_it_needs_one():
    def first_known(estimates):
        return min(estimates[0] / 10_000, 0.3)

    counts = [111, 222, 900, 800, 1000]
    early_gap = outlook(first_known, start=begun(counts=counts, uncounted_years=[2026]))
    late_gap = outlook(first_known, start=begun(counts=counts, uncounted_years=[2029]))
    assert set(paths(early_gap, "cap").stack()) == {0.09} and set(paths(late_gap, "cap").stack()) == {0.0111}


def test_a_function_is_checked_and_run_in_calendar_years():
    rising = outlook(lambda calendar_year: 0.1 + 0.004 * (calendar_year - 2030))
    assert paths(rising, "cap")[1][2040] == pytest.approx(0.14)
    with pytest.raises(InputError, match=r"returned -1 for \(calendar_year=2041\)"):
        outlook(lambda calendar_year: -1 if calendar_year == 2041 else 0.1)


def test_the_number_of_a_year_counts_from_1_with_or_without_a_fitted_start():
    def closed_at_first(year_number):
        return 0 if year_number <= 5 else 0.2

    for experiment in outlook(closed_at_first), define("winter_chinook", rules=[closed_at_first], trials=1):
        assert paths(experiment, "cap")[1].tolist()[:7] == [0, 0, 0, 0, 0, 0.2, 0.2]


@pytest.mark.parametrize(
    "rule, equations",
    [
        (lambda year: 0 if year <= 5 else 0.2, {}),
        (lambda forecast, year=1: 0.1 if year < 2035 else 0.2, {}),
        (2, {"hatchery_presmolts": lambda taken, per_female, year: taken * per_female * (year > 5)}),
    ],
)
def test_a_fitted_start_refuses_year_and_names_its_two_meanings(rule, equations):
    with pytest.raises(InputError, match="asks for year.*calendar_year.*year_number"):
        outlook(rule, equations=equations)


def test_a_paper_has_no_calendar_years():
    with pytest.raises(InputError, match="only a fitted start has. Ask for year_number"):
        define("winter_chinook", rules=[lambda calendar_year: 0.1])


def test_a_rule_that_keeps_something_between_calls_is_refused():
    seen, chance = [0.2], np.random.default_rng(1)

    def remembering(forecast):
        seen.append((seen[-1] + min(0.2, forecast / 15_000)) / 2)
        return seen[-1]

    for rule in remembering, lambda: chance.uniform(0, 0.2):
        with pytest.raises(InputError, match="two caps for the same inputs"):
            outlook(rule)


@pytest.fixture(scope="module")
def dwindling():
    """A stock that is at risk from the start and dies out in many trials: its results, caps and population sizes."""
    poor = {"juvenile_survival_mean": 0.0009, "juvenile_survival_autocorrelation": 0.5, "broodstock_target": 0}
    rule = RAMP | {"points": [[5, 0], [60, 0.1], [400, 0.2]]}
    experiment = outlook(rule, start=begun(100, counts=[3000, 700, 600]), trials=400, **poor)
    runs = pd.concat([pd.DataFrame({trial: [700, 600] for trial in range(1, 401)}), paths(experiment, "escapement")])
    return run(experiment), paths(experiment, "cap"), runs.rolling(3).sum().iloc[2:]


@pytest.mark.parametrize("years", [10, 25])
def test_the_measures_of_a_stock_at_risk_agree_with_its_trajectories(dwindling, years):
    results, caps, sizes = dwindling
    caps, sizes = caps.head(years).to_numpy(), sizes.head(years).to_numpy()
    expected = {
        "share_years_at_risk": (sizes <= 2500).mean(),
        "p_died_out": (sizes.min(axis=0) == 0).mean(),
        "share_years_died_out": (sizes == 0).mean(),
        "share_years_closed": (caps == 0).mean(),
        "share_years_closed_with_fish": (caps[sizes > 0] == 0).mean(),
        "share_years_below_de_minimis_with_fish": (caps[sizes > 0] < 0.1).mean(),
    }
    assert {name: results.estimate(f"{name}_within_{years}").value for name in expected} == pytest.approx(expected)
    if years == 25:
        assert 0.1 < expected["p_died_out"] < 0.9
        assert expected["share_years_closed_with_fish"] < expected["share_years_closed"] - 0.02


def test_each_season_agrees_with_the_trajectories(dwindling):
    results, caps, sizes = dwindling
    found = results.table("by_year").pivot(index="year", columns="metric", values="value")
    happened = {
        "p_size_at_risk": sizes <= 2500,
        "p_size_high": sizes <= 250,
        "p_died_out": sizes == 0,
        "p_closed": caps == 0,
        "p_below_de_minimis": caps < 0.1,
        "p_closed_with_fish": (caps == 0).where(sizes > 0).astype(float),
    }
    for name, each in happened.items():
        assert found[name].tolist() == pytest.approx(each.mean(axis=1).tolist()), name
    for level in (10, 50, 90):
        exact = np.quantile(caps, level / 100, axis=1, method="inverted_cdf")
        assert found[f"cap_p{level}"].to_numpy() == pytest.approx(exact, abs=0.001)
        assert ((found[f"cap_p{level}"] == 0) == (exact == 0)).all()


def test_a_cap_that_all_trials_share_is_exact_and_has_no_error():
    table = run(outlook(2018, start=begun(next_forecasts=[2613]))).table("by_year")
    first = table.query("year == 2030 and metric.str.startswith('cap_')")
    assert first["value"].tolist() == [0.18452] * 3 and first["mcse"].tolist() == [0] * 3


def test_without_real_runs_the_first_two_years_have_no_risk():
    table = run(define("winter_chinook", rules=[2], trials=20)).table("by_year").query("metric == 'p_size_at_risk'")
    assert table["value"].isna().tolist() == [True, True] + [False] * 98


FILE = 'study: winter_chinook\ntrials: 5\nrules:\n  - {{function: "{}"}}\n'


def test_a_function_belongs_to_the_file_that_names_it(write):
    def caps(folder, cap):
        write(f"CAP = {cap}\ndef mine():\n    return CAP\n", f"{folder}/rules.py")
        results = run(load(write(FILE.format("rules.py:mine"), f"{folder}/p.yml")))
        return results.estimate("mean_cap", rule="mine").value

    assert [caps("a", 0.11), caps("b", 0.12), caps("a", 0.13)] == pytest.approx([0.11, 0.12, 0.13])


@pytest.mark.parametrize(
    "reference, code, message",
    [
        ("rules.py", "", "expected a file and a function in it"),
        ("mine", "", "expected a file and a function in it"),
        ("absent.py:mine", "", "absent.py: cannot be read"),
        ("rules.py:mime", "def mine(): return 0", "unknown function 'mime'; did you mean 'mine'"),
        ("rules.py:mine", "mine = 0.1", "has no function"),
        ("rules.py:mine", "\ndef mine()\n  return 0", "rules.py: line 2: not valid Python"),
        ("rules.py:mine", "x = 1\nimport no_such_package", "rules.py: line 2: raised ModuleNotFoundError"),
        ("rules.py:mine", "raise SystemExit(0)", "line 1: raised SystemExit"),
        ("rules.py:mine", "def mine(forcast): return 0", "did you mean 'forecast'"),
    ],
)
def test_a_faulty_file_of_rules_gets_one_message(srwc, write, reference, code, message):
    write(code, "rules.py")
    status, _, said = srwc("run", write(FILE.format(reference)))
    [line] = said.splitlines()
    assert status == 2 and "input.yml: rules: item 1" in line and message in line
