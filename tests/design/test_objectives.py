"""Each verdict on an objective, against the results' own numbers."""

import pytest

from srwc_lib import InputError, define, design, read_results

TWIN = {"name": "twin", "points": [[0, 0.2]]}
NEAR = {"name": "near", "points": [[0, 0.177]]}  # whose mean rate is all but the limit
OBJECTIVES = {
    "risk": {"at_most": "in_force"},
    "closures": {"at_most": 0.02},
    "impact_rate": {"at_least": 0.1764},
    "mean_escapement": {"at_least": "in_force"},
}
METRICS = {"risk": "p_size_at_risk", "closures": "share_years_closed", "impact_rate": "mean_realized_impact"}


def models(trials=1000, **parameters):
    each = {"Usual": {}, "Poor": {"juvenile_survival_mean": 0.0028}}
    stated = {"juvenile_survival_autocorrelation": 0.5, "first_scored_year": 1} | parameters
    return {
        name: define("winter_chinook", trials=trials, years=30, parameters=stated | own) for name, own in each.items()
    }


@pytest.fixture(scope="module")
def results():
    return design.run_models(models(), [2, 0, 1, 5, TWIN, NEAR])


def test_each_verdict_is_the_worst_models(results):
    judged = design.judge(results, OBJECTIVES, in_force=2)
    assert list(judged) == ["rule", "objective", "model", "value", "mcse", "limit", "verdict"] and len(judged) == 24
    assert set(judged["verdict"]) == {"met", "missed", "too close"}
    for row in judged.itertuples():
        [(bound, stated)], metric = OBJECTIVES[row.objective].items(), METRICS.get(row.objective, row.objective)
        limits = results.estimates(metric, rule=2) if stated == "in_force" else [stated] * 2
        gaps = [mine - limit for mine, limit in zip(results.estimates(metric, rule=row.rule), limits, strict=True)]
        gaps = dict(zip(["Usual", "Poor"], gaps if bound == "at_most" else [-gap for gap in gaps], strict=True))
        is_missed = any(gap.value > 2 * gap.mcse for gap in gaps.values())
        is_met = all(gap.value <= -2 * gap.mcse for gap in gaps.values())
        assert row.verdict == ("missed" if is_missed else "met" if is_met else "too close")
        assert (abs(row.value - row.limit), row.mcse) == pytest.approx(
            (abs(gaps[row.model].value), gaps[row.model].mcse)
        )


def test_a_rule_passes_only_if_it_meets_them_all(results, tmp_path):
    results.save(tmp_path / "saved")
    found = design.overall(design.judge(read_results(tmp_path / "saved"), OBJECTIVES, in_force=2))
    assert found.drop("near").to_dict() == {"2": "met", "0": "missed", "1": "missed", "5": "missed", "twin": "met"}


def test_where_every_trial_is_at_risk_no_other_rule_meets_the_risk_of_the_rule_in_force():
    doomed = design.run_models(models(50, fry_loss=0.99, broodstock_target=0), [2, 1])
    assert design.judge(doomed, {"risk": {"at_most": "in_force"}}, 2)["verdict"].tolist() == ["met", "too close"]


@pytest.mark.parametrize(
    "objectives, message",
    [
        ({"closure": {"at_most": 0.05}}, "did you mean 'closures'"),
        ({"closures": {"at_most": 5}}, "such as 0.2 for 20%"),
        ({"closures": {"at_most": "5%"}}, "such as 0.2 for 20%"),
        ({"closures": 0.05}, "expected one limit"),
        ({"closures": {"below": 0.05}}, "at_most"),
        ({"risk": {"at_most": "in force"}}, "expected a number, or in_force"),
        ({"risk": {"at_most": float("nan")}}, "risk"),
        ({"risk": {"at_most": "in_force"}}, "name that rule"),
        (["risk"], "expected measures and their limits"),
    ],
)
def test_an_objective_that_could_be_misread_is_refused(results, objectives, message):
    with pytest.raises(InputError, match=message):
        design.judge(results, objectives)


def test_rules_change_places_only_by_more_than_their_errors(results):
    fishing, runs = (results.by_rule(metric, model="Usual") for metric in ("mean_realized_impact", "mean_escapement"))
    assert ("0", "1") in design.reversals(fishing, runs) and design.reversals(runs, runs) == []
    assert not any(set(pair) == {"2", "twin"} for pair in design.reversals(fishing, runs))


def test_a_rule_is_not_beaten_on_a_difference_within_its_error():
    shade_lower = {"name": "lower", "points": [[1000, 0.199], [1001, 0.201]]}
    found = design.run_models(models(100), [2, shade_lower])
    risk, fishing = (found.by_rule(metric, model="Poor") for metric in ("p_size_at_risk", "mean_realized_impact"))
    assert (fishing["lower"] - fishing["2"]).sign == 1 and (risk["lower"] - risk["2"]).sign == 0
    is_a_tie = (risk["lower"] - risk["2"]).mcse == 0
    assert design.trade_off(found.where(model="Poor"))["dominated"].tolist() == [is_a_tie, False]


def test_tuning_keeps_its_limit_under_each_of_several_models():
    def chosen(of_models):
        family = {"cap": [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3]}
        return design.tune(of_models, lambda cap: {"points": [[0, cap]]}, family, 0.1, search_trials=300)

    both = {name: model.replace(rules=[2]) for name, model in models().items()}
    assert chosen(both).settings == chosen(both["Poor"]).settings != chosen(both["Usual"]).settings
