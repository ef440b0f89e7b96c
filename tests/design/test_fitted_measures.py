"""From a fitted start, every helper means by "risk" and "fishing" what a briefing does, and names the years."""

import json
from pathlib import Path

import pytest

from srwc_lib import InputError, design, load, run
from srwc_lib.display import converter

FITTED = Path(__file__).parents[1] / "released" / "fit-77866db" / "fitted.yml"
RISK, RATE = "p_at_risk_within_25", "mean_realized_impact_within_25"
YEARS = "at some time from 2025 to 2049"


def lean(survival=0.002, **settings):
    """The stored fit, with a survival so low that the two measures of risk are far apart."""
    settings = {"trials": 400, "rules": [0, 2018]} | settings
    return load(FITTED, parameters={"juvenile_survival_mean": survival}, **settings)


def constant(rate):
    return {"points": [[0, rate]]}


def words_of(chart):
    return " ".join(json.dumps(chart.to_dict()).split('", "'))


@pytest.fixture(scope="module")
def results():
    return run(lean())


def test_the_tables_hold_the_briefings_measures(results):
    risk, rate = ([each.value for each in results.estimates(metric)] for metric in (RISK, RATE))
    assert risk[1] > results.estimate("p_size_at_risk", rule=2018).value  # or the last year would pass too
    assert design.scorecard(results)[[RISK, RATE]].T.to_numpy().tolist() == [risk, rate]
    assert "p_size_at_risk" not in design.scorecard(results)
    assert design.trade_off(results)[["risk", "fishing"]].T.to_numpy().tolist() == [risk, rate]
    assert design.decision_table(results)["worst"].tolist() == risk
    assert design.differences(results, 0)["difference"].item() == pytest.approx(risk[1] - risk[0])
    assert design.judge(results, {"risk": {"at_most": 0.5}})["value"].tolist() == risk
    assert design.sensitivity(lean(), {"window": [3]})["value"].tolist() == risk


def test_a_tuned_rule_meets_its_limit_on_the_briefings_risk():
    rates = [0, 0.1, 0.2, 0.3]
    each = run(lean(rules=[constant(rate) | {"name": str(rate)} for rate in rates[1:]]))
    limit = (each.estimate(RISK, rule="0.1").value + each.estimate(RISK, rule="0.2").value) / 2
    assert each.estimate("p_size_at_risk", rule="0.2").value < limit - 0.05
    tuned = design.tune(lean(), constant, {"rate": rates}, limit)
    assert tuned.risk_metric == RISK and tuned.settings["rate"] <= 0.1
    assert str(tuned).count(YEARS) == 2 and "mean impact rate from 2025 to 2049" in str(tuned)
    assert YEARS in words_of(design.frontier_chart(tuned))


def test_every_caption_and_axis_names_its_years(results, capsys):
    design.show_scorecard(results)
    design.show_decision_table(results)
    assert capsys.readouterr().out.count(YEARS) >= 2
    assert YEARS in words_of(design.trade_off_chart(results))
    assert YEARS in words_of(design.sensitivity_chart(design.sensitivity(lean(), {"window": [3]})))


def test_the_explorer_opens_on_the_briefings_measures(results):
    drawn = converter.vega_to_svg(converter.vegalite_to_vega(design.explorer(results).to_dict()))
    assert f">{YEARS}<" in drawn and ">Mean impact rate<" in drawn and ">from 2025 to 2049<" in drawn
    assert "alone<" not in drawn


def test_an_outlook_too_short_for_the_briefings_measure_must_name_another():
    short = run(lean(years=15))
    with pytest.raises(InputError, match="years: got 15.*p_at_risk_within_10"):
        design.differences(short, 0)
    assert "p_at_risk_within_10" in design.scorecard(short)


def test_a_risk_that_is_certain_under_the_reference_rule_cannot_choose_a_rule():
    with pytest.raises(InputError, match="cannot tell rules apart.*share_years_at_risk_within_25"):
        design.tune(lean(0.0002), constant, {"rate": [0.1, 0.3]}, "2018")


def test_a_tuning_names_the_years_of_a_limit_on_closures():
    limits = {"share_years_closed_within_10": 0.5}
    tuned = design.tune(lean(), constant, {"rate": [0.1]}, 0.99, limits=limits)
    assert "It closes the fishery in 0.0% of the first 10 years." in str(tuned)
