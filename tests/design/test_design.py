import re
from pathlib import Path

import numpy as np
import pytest

from srwc_lib import Estimate, InputError, define, design, run, trajectories
from srwc_lib.design.comparison import dominated
from srwc_lib.display import show

SMALL = {"trials": 300, "years": 40}


def test_paired_differences_against_the_trials_themselves():
    experiment = define("winter_chinook", rules=[2, 5], **SMALL)
    means = trajectories(experiment).query("year >= 30").groupby(["rule", "trial"])["escapement"].mean()
    gaps, [row] = means["5"] - means["2"], design.differences(run(experiment), 2, "mean_escapement").itertuples()
    assert (row.difference, row.mcse) == pytest.approx((gaps.mean(), gaps.sem()))
    assert row.mcse < means["2"].sem() / 5


def test_trials_needed():
    assert design.trials_needed(Estimate.known(0.01, 0.01), 1000) == pytest.approx(7840, abs=1)
    assert design.trials_needed(Estimate.known(0.01, 0.01), 1000, size=0.02) == pytest.approx(1960, abs=1)


def test_the_decision_table_marks_the_worst_case():
    results = run(define("winter_chinook", rules=[1, 2], grid={"adult_survival": [0.8, 0.4, 0.7]}, **SMALL))
    table = design.decision_table(results, "mean_escapement", higher_is_worse=False)
    assert set(table["worst_scenario"]) == {"adult_survival = 0.4"}
    assert table["worst"]["2"] == results.estimate("mean_escapement", rule=2, adult_survival=0.4).value


def test_dominance_needs_a_strict_gain():
    assert dominated(np.array([1, 2, 2, 1, 3]), np.array([1, 1, 2, 1, 2])).tolist() == [False, True, False, False, True]


def equilibrium(rate, n2):
    """Yearly spawners with no chance and no hatchery, from the replacement of one female."""

    def returning(m2, m3):
        return n2 / 2 * (m2 + (1 - m2) * (1 - rate) * 0.8 * (m3 + (1 - m3) * (1 - rate) ** 2 * 0.8))

    daughters, sons = returning(0.000628, 0.96), returning(0.139, 0.903)
    return (0.301 * 4900 * daughters - 1) / (1.38e-10 * 4900) * (1 + sons / daughters)


def steady_stock(threshold):
    certain = dict.fromkeys(
        ["recruitment_cv", "juvenile_survival_cv", "impact_cv", "northern_impact", "broodstock_target"], 0
    )
    large = {"density_dependence": 1.38e-10, "initial_females": 10**6, "moderate_risk_population": threshold}
    return define(
        "winter_chinook",
        rules=[0],
        trials=50,
        parameters=certain | large,
        grid={"juvenile_survival_mean": [0.005, 0.004]},
    )


def constant(rate):
    return {"points": [[0, rate]]}


def test_tuning_finds_the_known_optimum_of_the_worse_scenario():
    experiment = steady_stock(3 * equilibrium(0.17, 0.004))  # at risk exactly when the rate is above 0.17
    tuned = design.tune(experiment, constant, {"rate": [k / 50 for k in range(16)]}, risk_limit=0.05, search_trials=10)
    assert tuned.settings == {"rate": 0.16} and tuned.confirmed and "in its worst scenario" in str(tuned)


def test_tuning_says_when_nothing_meets_the_limit():
    tuned = design.tune(steady_stock(1e9), constant, {"rate": [0, 0.1]}, risk_limit=0.05)
    assert tuned.rule is None and not tuned.confirmed and "No candidate" in str(tuned)


def test_the_figures_reported_come_from_a_fresh_seed():
    experiment = define(
        "winter_chinook", rules=[0], seed=5, parameters={"juvenile_survival_autocorrelation": 0.8}, **SMALL
    )
    tuned = design.tune(experiment, constant, {"rate": [0.1, 0.2]}, risk_limit=0.9)
    by_seed = [
        run(experiment.replace(rules=[tuned.rule], seed=s)).estimate("mean_realized_impact").value for s in (5, 6, 7)
    ]
    assert tuned.fishing.value == by_seed[2] and len(set(by_seed)) == 3


def test_sensitivity_finds_what_matters_and_a_reversal():
    rules = [{"name": "flat", "points": [[0, 0.1]]}, {"name": "step", "points": [[3000, 0], [3000, 0.2]]}]
    alternatives = {"juvenile_survival_mean": [0.001], "high_risk_population": [100]}
    table = design.sensitivity(define("winter_chinook", rules=rules, **SMALL), alternatives, "mean_cap")
    assert table["reversals"].tolist() == ["step", "", "", ""]
    assert table["change"][1] < -0.1 and table["change"][2:].tolist() == [0, 0]


def test_a_family_may_skip_combinations_but_not_misname_settings():
    experiment = define("winter_chinook", rules=[0], trials=20, years=32)
    tuned = design.tune(
        experiment, lambda rate: constant(rate) if rate < 0.3 else None, {"rate": [0.1, 2]}, risk_limit=0.99
    )
    assert tuned.settings == {"rate": 0.1}
    with pytest.raises(InputError, match="do not fit"):
        design.tune(experiment, constant, {"rates": [0.1]}, risk_limit=0.99)


def test_a_limit_on_closures_changes_the_choice_and_the_result_admits_its_weak_points():
    def step(closed_below, top):
        return {"points": [[closed_below, 0], [closed_below, top]]}

    experiment, candidates = (
        define("winter_chinook", rules=[0, 2], **SMALL),
        {"closed_below": [0, 1500], "top": [0.1, 0.15]},
    )
    family = lambda closed_below, top: step(closed_below, 2 * top if closed_below else top)  # noqa: E731
    free, held = (
        design.tune(experiment, family, candidates, 0.5, limits=x) for x in (None, {"share_years_closed": 0.02})
    )
    assert free.settings["closed_below"] == 1500 and "closes the fishery in" in str(free) and free.rivals == ()
    assert held.settings == {"closed_below": 0, "top": 0.15} and held.confirmed
    assert "scenario" not in str(held) and "up to" not in str(held)  # there is only one
    assert held.rivals == ("2",) and "top" in held.edges and "edge" in str(held)
    assert design.tune(experiment, family, candidates, 0.5, limits={"mean_cap": 0.01}).rule is None
    with pytest.raises(InputError, match="did you mean 'share_years_closed'"):
        design.tune(experiment, family, candidates, 0.5, limits={"share_year_closed": 0.02})


def test_the_scorecard_against_the_trials_themselves():
    experiment = define("winter_chinook", rules=[5], parameters={"juvenile_survival_mean": 0.002}, **SMALL)
    caps = trajectories(experiment).query("30 <= year < 40").pivot(index="year", columns="trial", values="cap")
    [row] = design.scorecard(run(experiment)).itertuples()
    assert row.share_years_below_de_minimis == pytest.approx((caps < 0.1).mean(axis=None)) != row.share_years_closed
    assert row.mean_cap_change == pytest.approx(caps.diff().abs().mean(axis=None))


def flat(name, cap):
    return {"name": name, "points": [[0, cap]]}


def test_each_rule_and_model_is_the_run_that_it_would_be_alone():
    models = {"memo": define("winter_chinook", **SMALL), "2017": define("winter_chinook", base="ofarrell2017", **SMALL)}
    results = design.run_models(models, [2, flat("low", 0.1)])
    assert (
        results.where(model="2017")
        .summary["value"]
        .equals(run(models["2017"].replace(rules=[2, flat("low", 0.1)])).summary["value"])
    )
    assert [scenario["model"] for scenario in results.inputs["scenarios"]] == list(models)
    show.provenance(results)
    with pytest.raises(InputError, match="other: seed: got 2; expected 1"):
        design.run_models(models | {"other": models["memo"].replace(seed=2)}, [2])


@pytest.mark.slow
def test_tuning_names_the_candidates_that_were_too_close_to_call(tmp_path, monkeypatch, write):
    """The tutorial's code, from a notebook's folder and with its file's own few trials."""
    text = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
    write(re.findall(r"```yaml\n(.*?)```", text, re.S)[0], "mine.yml")
    write("", "params/none")
    monkeypatch.chdir(write("", "notebooks/scenario.py").parent)
    printed = []
    exec(re.findall(r"```python\n(.*?)```", text, re.S)[-1].replace(", trials=20_000", ""), {"print": printed.append})
    [tuned] = printed
    assert tuned.settings == {"full_at": 8000, "top": 0.3} and "full_at = 4000, top = 0.3" in tuned.too_close
    assert "full_at = 2000, top = 0.3" not in tuned.too_close  # which clearly fails
    assert "too close to call with 2,000 trials" in str(tuned) and "such as 20,000" in str(tuned)
