"""`tune` names its measure of risk, and takes a rule as its limit."""

import json
from pathlib import Path

import pytest

from srwc_lib import InputError, define, design, load, run

FITTED = Path(__file__).parents[1] / "released" / "fit-77866db" / "fitted.yml"
RHO = "juvenile_survival_autocorrelation"


def constant(rate):
    return {"points": [[0, rate]], "max_realized": 0.35}


def risky(**settings):
    return define("winter_chinook", **{"rules": [0], "trials": 300, "years": 40, "parameters": {RHO: 0.8}} | settings)


def chart_of(tuned):
    return json.dumps(design.frontier_chart(tuned).to_dict())


def test_the_limit_and_the_risk_each_name_the_measure():
    for limit in (0, 0.9):
        tuned = design.tune(risky(), constant, {"rate": [0.2]}, limit)
        assert (tuned.rule is None) == (limit == 0) and tuned.reference is None
        assert str(tuned).count("% of trials at risk in year 40 alone") == 2 and "briefing" not in str(tuned)
    assert "Trials at risk in year 40 alone" in chart_of(tuned)
    other = design.tune(risky(), constant, {"rate": [0.2]}, 0.9, risk="p_decline_high")
    assert str(other).count("% on p_decline_high") == 2 and "p_decline_high" in chart_of(other)


def test_from_a_fitted_start_it_gives_calendar_years_and_points_to_the_briefings_measure():
    experiment = load(FITTED, trials=50, rules=[0])
    usual = str(design.tune(experiment, constant, {"rate": [0.2]}, 1))
    assert usual.count("at risk in 2049 alone") == 2 and 'risk="p_at_risk_within_25"' in usual
    asked = design.tune(experiment, constant, {"rate": [0.2]}, 1, risk="p_at_risk_within_25")
    assert str(asked).count("at risk at some time from 2025 to 2049") == 2 and "briefing" not in str(asked)
    assert "Trials at risk at some time from 2025 to 2049" in chart_of(asked)


def test_a_twin_of_the_reference_passes_among_neighbours_too_close_to_call():
    experiment = risky(parameters={}, grid={RHO: [0.5, 0.8]})
    rates = [0.05, *(0.19 + k / 2000 for k in range(20)), 0.2, 0.3]
    tuned = design.tune(experiment, constant, {"rate": rates}, "2")
    assert tuned.settings == {"rate": 0.2} and tuned.confirmed
    assert (tuned.excess_risk.value, tuned.excess_risk.mcse) == (0, 0)
    assert "no more trials at risk in year 40 alone than under rule 2" in str(tuned)


def test_the_excess_is_paired_and_is_that_of_the_scenario_where_it_is_greatest():
    mine = {"name": "mine", **constant(0.25)}
    experiment = risky(parameters={}, grid={RHO: [0.5, 0.8]}, rules=[mine])
    tuned = design.tune(experiment, constant, {"rate": [0.05, 0.33]}, "mine")
    results = run(experiment.replace(rules=[tuned.rule, mine], seed=experiment.seed + 2))
    differences = design.differences(results, "mine")
    greatest = differences.loc[differences["difference"].idxmax()]
    assert tuned.settings == {"rate": 0.05} and tuned.confirmed
    assert (tuned.excess_risk.value, tuned.excess_risk.mcse) == pytest.approx(tuple(greatest[["difference", "mcse"]]))
    assert tuned.risk_limit == max(results.estimates("p_size_at_risk", rule="mine")).value


@pytest.mark.parametrize(
    ("limit", "name"), [(2018, "2018"), ("0", "0"), ("swr", "SWR"), ({"name": "x", **constant(0.1)}, "x")]
)
def test_the_ways_to_give_a_rule(limit, name):
    tuned = design.tune(risky(trials=20), constant, {"rate": [0.1]}, limit)
    assert tuned.reference.name == name and chart_of(tuned)


def test_a_rules_number_that_could_be_a_percentage_gets_a_notice(capsys):
    assert design.tune(risky(trials=20), constant, {"rate": [0.1]}, 5).reference.name == "5"
    assert "For 5%, give 0.05" in capsys.readouterr().err


@pytest.mark.parametrize("limit", [12, "12%", "0.12", -0.1, float("nan"), None, [0.1]])
def test_a_limit_that_is_neither_a_share_nor_a_rule(limit):
    with pytest.raises(InputError, match=r"^risk_limit: got .*; expected a share from 0 to 1, such as 0.12 for 12%"):
        design.tune(risky(), constant, {"rate": [0.1]}, limit)
