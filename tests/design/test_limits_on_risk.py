"""`tune` names its measure of risk, and takes a rule as its limit."""

import json
from pathlib import Path

import numpy as np
import pytest

from srwc_lib import InputError, define, design, run

FITTED = Path(__file__).parents[1] / "released" / "fit-77866db" / "fitted.yml"
RHO = "juvenile_survival_autocorrelation"


def constant(rate):
    return {"points": [[0, rate]]}


def risky(**settings):
    return define("winter_chinook", **{"rules": [0], "trials": 300, "years": 40, "parameters": {RHO: 0.8}} | settings)


def chart_of(tuned):
    return json.dumps(design.frontier_chart(tuned).to_dict()).replace('", "', " ")  # a title may have two lines


def test_the_limit_and_the_risk_each_name_the_measure():
    for limit in (0, 0.9):
        tuned = design.tune(risky(), constant, {"rate": [0.2]}, limit)
        assert (tuned.rule is None) == (limit == 0) and tuned.reference is None
        assert str(tuned).count("% of trials at risk in year 40 alone") == 2 and "briefing" not in str(tuned)
    assert "Trials at risk in year 40 alone" in chart_of(tuned)
    other = design.tune(risky(), constant, {"rate": [0.2]}, 0.9, risk="p_decline_high")
    assert str(other).count("% on p_decline_high") == 2 and "p_decline_high" in chart_of(other)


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


@pytest.mark.parametrize("limit", [5, 1, 1.0, 2, 12, 2.5, np.int64(3)])
def test_a_number_that_could_be_a_percentage_is_refused(limit):
    with pytest.raises(InputError, match=f"expected a share below 1, such as {limit / 100:g} for {limit:g}%"):
        design.tune(risky(), constant, {"rate": [0.1]}, limit)


def test_a_rule_goes_by_its_name_in_quotes_and_another_limit_must_be_below_1_too():
    assert design.tune(risky(trials=20), constant, {"rate": [0.1]}, "5").reference.name == "5"
    with pytest.raises(InputError, match="share_years_closed: got 1; expected a share below 1"):
        design.tune(risky(), constant, {"rate": [0.1]}, 0.1, limits={"share_years_closed": 1})


@pytest.mark.parametrize("limit", ["12%", "0.12", -0.1, float("nan"), None, [0.1]])
def test_a_limit_that_is_neither_a_share_nor_a_rule(limit):
    with pytest.raises(InputError, match=r"^risk_limit: got .*; expected a share below 1, such as 0.12 for 12%"):
        design.tune(risky(), constant, {"rate": [0.1]}, limit)
