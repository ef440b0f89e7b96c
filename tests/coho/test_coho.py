import numpy as np
import pandas as pd
import pytest

from srwc_lib import InputError, define, run, trajectories
from srwc_lib.chance.draws import Stream
from srwc_lib.coho import RUPP_2012, STRATEGIES
from srwc_lib.coho.model import forecasts, population, published, simulation, strategies
from srwc_lib.coho.model.simulation import forecast_moments, realised_rate, simulate
from srwc_lib.coho.observations import estimation, observed
from srwc_lib.coho.pages import comparisons

P = RUPP_2012


def history(p, rule, trials=2000, years=60):
    return simulate(
        p, STRATEGIES[rule], years, Stream.start(1, trials), *forecast_moments(p, STRATEGIES[rule], years, 1)
    )


def test_mortality_has_the_moments_of_an_ar2_process():
    first, second = population.mortality_anomalies((0.315, 0.475), 0.495, 2, Stream.start(1, 50_000))
    sd = 0.495 * np.sqrt((1 - 0.475) / ((1 + 0.475) * ((1 - 0.475) ** 2 - 0.315**2)))
    assert population.stationary_sd((0.315, 0.475), 0.495) == pytest.approx(sd)
    assert (first.std(), np.corrcoef(first, second)[0, 1]) == pytest.approx((sd, 0.315 / (1 - 0.475)), abs=0.01)


@pytest.mark.parametrize("curve", population.CURVES.values())
def test_alpha_and_beta_mean_the_same_in_every_curve(curve):
    assert (curve(1e-6, 60, 9e4) / 1e-6, curve(9e4, 60, 9e4)) == pytest.approx((60, 9e4))


def test_residuals_have_the_stated_covariance():
    sd = np.array([0.2, 0.4, 0.6, 0.8])
    drawn = population.residuals(tuple(sd), published.correlation(P), 1, Stream.start(1, 100_000))[0]
    assert drawn.std(axis=1) == pytest.approx(sd, rel=0.01)
    assert np.corrcoef(drawn)[[1, 2, 3], [0, 1, 0]] == pytest.approx([0.56, 0.44, -0.26], abs=0.01)


@pytest.mark.parametrize("skill", [0, 0.5, 0.9, 1])
@pytest.mark.parametrize("rule, slack", [("A13a", 0.02), ("CE200", 0.05)])
def test_forecasts_have_the_intended_correlation_mean_and_variance(skill, rule, slack):
    past = history(P.replace(forecast_skill=skill), rule)
    assert np.corrcoef(past.truth.ravel(), past.predicted.ravel())[0, 1] == pytest.approx(skill, abs=slack)
    moments = past.truth.mean(), past.truth.std()  # of the stock as this forecast leaves it
    assert (past.predicted.mean(), past.predicted.std()) == pytest.approx(moments, abs=slack)


def test_skill_scores_by_hand():
    truth, predicted = np.log([1, 4.0]), np.log([2, 8.0])
    assert forecasts.bias(predicted, truth) == pytest.approx(1)
    assert forecasts.nash_sutcliffe(predicted, truth, 0) == pytest.approx(0.5)


def test_a_perfect_forecast_leaves_the_goal_or_everything():
    past = history(P, "CE200", 50)
    left = past.spawners.sum(axis=1)
    assert left == pytest.approx(np.minimum(left + past.harvest, 200_000))


def test_without_chance_the_stock_settles_at_its_closed_form():
    past = history(P.replace(marine_sd=0, residual_sd=0, harvest_matrix=[[0.3] * 4] * 5), "A13a", 1)
    alpha, beta = published.curve(P)
    kept = np.exp(-2.625) * 0.7
    assert past.spawners[-1, :, 0] == pytest.approx((alpha * kept - 1) * beta / (alpha - 1), rel=1e-6)


@pytest.mark.parametrize(
    "unit, fish, row",
    [(0, 16_276, 0), (0, 16_275, 1), (1, 27_500, 2), (2, 9500, 3), (1, 4652, 4), (3, 648, 4), (3, 649, 3)],
)
def test_the_weakest_sub_aggregate_sets_the_status(unit, fish, row):
    parents = np.array(P.full_seeding)[:, None]
    parents[unit] = fish
    assert strategies.parent_status(parents, P) == row


def test_implementation_error_keeps_the_mean_rate():
    flat = P.replace(harvest_matrix=[[0.2] * 4] * 5, implementation_cv=0.3)
    past = history(flat, "A13a")
    rates = past.harvest / (past.harvest + past.spawners.sum(axis=1))
    assert (rates.mean(), rates.std()) == pytest.approx((0.2, 0.06), rel=0.01)


def test_implementation_error_copes_with_any_target_rate():
    """A wild forecast under an escapement goal gives a target that is within rounding of 1."""
    near_zero = np.logspace(-17, -1, 500)
    target = np.r_[0, near_zero, 1 - near_zero, 1]
    rate = realised_rate(target, 0.3, Stream.start(1, len(target)))
    assert ((rate >= 0) & (rate <= 1)).all()
    assert rate[target > 1 - 1e-8] == pytest.approx(1)


def test_percentiles_of_harvest_and_their_errors():
    runs = [run(define("coho", trials=100, seed=seed, rules=["A13a"]), cache=False) for seed in range(30)]
    found = [results.estimate("pooled_harvest_p90") for results in runs]
    assert np.mean([e.value for e in found]) == pytest.approx(np.quantile(history(P, "A13a").harvest, 0.9), rel=0.04)
    assert np.mean([e.mcse for e in found]) == pytest.approx(np.std([e.value for e in found]), rel=0.35)


def test_a_harvest_percentile_is_the_mean_of_each_trials_own():
    experiment = define("coho", trials=30, rules=["CE50"], parameters={"forecast_skill": 0.9})
    own = trajectories(experiment).groupby("trial")["harvest"].quantile(0.1)
    found = run(experiment).estimate("harvest_p10")
    assert (found.value, found.mcse) == pytest.approx((own.mean(), own.sem()))


@pytest.mark.parametrize("model", published.RESIDUAL_SDS)
def test_the_default_inputs_follow_from_the_public_counts(public_data, model):
    assert observed.sub_aggregate_residuals(model).std().round(2).tolist() == list(published.RESIDUAL_SDS[model][:3])
    assert observed.sub_aggregates().mean().round().tolist() == list(P.initial_spawners[:3])


def test_a_zero_baseline_is_undefined():
    results = run(define("coho", trials=50, rules=["CE200"], grid={"forecast_skill": [1, 0.5]}))
    table = comparisons.changes(results, "pooled_harvest_p10")
    assert f"{table['change'][1]:.0%}" == comparisons.detectable(table["value"]) == "undefined"


def test_the_chance_of_improvement_counts_every_independent_pair():
    new, old = np.random.default_rng(1).integers(0, 6, (2, 40))
    pairs = (new[:, None] > old) + (new[:, None] == old) / 2
    assert comparisons.chance_higher(new, old).value == pytest.approx(pairs[~np.eye(40, dtype=bool)].mean())


def test_own_matrix_and_goal():
    rules = ["ce50", {"name": "goal", "escapement_goal": 50_000}, {"name": "closed", "matrix": [[0] * 4] * 5}]
    published_goal, own_goal, closed = run(define("coho", trials=10, rules=rules)).estimates("mean_harvest")
    assert published_goal.value == own_goal.value > closed.value == 0


def test_no_fish():
    results = run(define("coho", trials=3, parameters={"initial_spawners": [0] * 4, "forecast_skill": 0.5}))
    assert [e.value for e in results.estimates("p_critical_north_central")] == [1] * 4


@pytest.mark.parametrize(
    "name, value, message",
    [
        ("residual_correlation", (1.5 * np.eye(4) - 0.5).tolist(), "not positive definite"),
        ("residual_correlation", np.eye(3).tolist(), "4 rows of 4"),
        ("ar_coefficients", [0.6, 0.4], "stationary"),
        ("forecast_skill", 1.1, "got 1.1"),
        ("harvest_matrix", [[1.2] * 4] * 5, "got 1.2"),
        ("harvest_matrix", [[0.6] * 4] * 5, "rule A13b"),
        ("harvest_matrix", [[0.1] * 5] * 4, "5 rows of 4"),
        ("residual_sd", [0.5, 0.5], "4 items"),
        ("seeding_classes", [19, 50, 75], "got 19"),
        ("recruitment", "riker", "did you mean 'ricker'"),
    ],
)
def test_bad_input_is_refused_by_name(name, value, message):
    with pytest.raises(InputError, match=message) as refused:
        define("coho", parameters={name: value})
    assert name in str(refused.value)


def test_the_ar_fit_recovers_a_synthetic_series():
    series = 2.6 + population.mortality_anomalies((0.3, 0.5), 0.5, 3000, Stream.start(1, 1))[:, 0]
    fits = estimation.fit_mortality(series, range(3))
    assert fits["delta_aic"].idxmin() == 2 and (*fits["phi"][2], fits["sd"][2]) == pytest.approx(
        (0.3, 0.5, 0.5), abs=0.05
    )


@pytest.mark.parametrize("model", ["ricker", "beverton_holt"])
def test_the_joint_fit_recovers_four_synthetic_units(model):
    p, rng = P.replace(recruitment=model), Stream.start(1, 4)
    alpha, beta = published.curve(p)
    parents = np.array(p.full_seeding) * np.exp(-4 * rng.uniform(600))
    noise = population.residuals((0.3,) * 4, published.correlation(p), 600, Stream.start(2, 1))[..., 0]
    data = estimation.Recruitment(model, parents, population.CURVES[model](parents, alpha, beta) * np.exp(noise))
    best = data.fit()
    assert np.r_[estimation.alpha_and_beta(model, best[0], best[1:])] == pytest.approx([alpha, *beta], rel=0.15)
    assert [data.likelihood_ratio(theta, best) for theta in data.alternatives(best)] == pytest.approx(
        [1.61] * 9, abs=0.05
    )


def test_appendix_a_by_hand():
    assert estimation.wild_survival(pd.Series({1992: 0.01, 1993: 0.01})).tolist() == pytest.approx(
        [0.0241, 0.0241 * 2.63]
    )


def test_the_real_series_gives_the_papers_ocean(public_data):
    fit = estimation.fit_mortality(-np.log(observed.aggregate()["survival"])).query("delta_aic == 0").iloc[0]
    assert (*fit["phi"], fit["sd"]) == pytest.approx((0.315, 0.475, 0.495), abs=0.02)


def test_strategies_and_skills_share_one_world_and_give_what_each_gives_alone(monkeypatch):
    drawn, world = [], simulation.world
    monkeypatch.setattr(simulation, "world", lambda *given: drawn.append(1) or world(*given))
    grid = {"recruitment": ["ricker", "beverton_holt"], "forecast_skill": [1, 0.5]}
    together = run(define("coho", trials=30, grid=grid), cache=False)
    assert len(drawn) == 4  # for each curve, the main run's and the pilot's
    for labels, tables in together.cases:
        values = {key: labels[key] for key in grid}
        alone = run(define("coho", trials=30, rules=[labels["rule"]], parameters=values), cache=False)
        assert tables["summary"].equals(alone.cases[0][1]["summary"])
