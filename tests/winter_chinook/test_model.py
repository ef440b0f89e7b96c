"""The operating model against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from srwc_lib import define, run
from srwc_lib.chance.distributions import beta_shapes, lognormal, truncated_beta_rate
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook import RULES, WINSHIP_2012, Rule
from srwc_lib.winter_chinook.model import ocean, river, start
from srwc_lib.winter_chinook.model.simulation import simulate, year_at_sea

P = WINSHIP_2012
MANY = Stream.start(1, 100_000)


@given(st.integers(0, 10**6), st.floats(0, 1), st.integers(0, 1000))
def test_fish_are_conserved_when_none_die_naturally(females, rate, seed):
    stock = start.initial_stock(P.replace(initial_females=females), 4)
    immortal = P.replace(adult_survival=1)
    killed, at_sea, spawners = year_at_sea(stock, np.full(4, rate), np.ones(4), immortal, Stream.start(seed, 4))
    by_origin = [fish.sum(axis=(0, 2)) for fish in (killed, at_sea, spawners)]
    assert (sum(by_origin) == stock.juveniles + stock.at_sea.sum(axis=(0, 2))).all()
    assert (killed + np.array([at_sea[1] + spawners[1], spawners[2]]) == stock.at_sea).all()
    assert all(fish.dtype.kind == "i" and fish.min() >= 0 for fish in (killed, at_sea, spawners))


@given(st.lists(st.integers(0, 400), min_size=4, max_size=4))
def test_broodstock_and_river_spawners_add_up_to_the_return(counts):
    returns = np.reshape(counts, (2, 2, 1))
    taken = river.broodstock(returns[0], 50, 0.2)
    assert taken[0] == min(50, round(0.2 * counts[0]), round(0.2 * counts[1]))
    assert river.river_spawners(returns, taken).sum() + 2 * taken[0] == sum(counts)


def test_broodstock_ages_are_hypergeometric():
    returns = np.broadcast_to([[2], [10], [3]], (3, 100_000))
    ages = river.broodstock_by_age(returns, np.full(100_000, 6), MANY)
    assert (ages.sum(axis=0) == 6).all() and (ages <= returns).all()
    assert ages[1].var() == pytest.approx(stats.hypergeom(15, 10, 6).var(), rel=0.02)


def test_mean_dynamics_follow_the_matrix_model():
    p = P.replace(broodstock_target=0, density_dependence=0, impact_cv=0, northern_impact=0, juvenile_survival_cv=0.3)
    escapement = simulate(p, RULES["2"], 12, Stream.start(1, 20_000)).escapement
    growth = np.linalg.eigvals(start.natural_matrix(p)).real.max()
    expected = escapement[0, 0] * growth ** np.arange(12)
    assert growth > 1.05
    assert escapement.mean(axis=1) == pytest.approx(expected, rel=0.015)


def test_growth_rate_solves_the_euler_lotka_equation():
    growth = np.linalg.eigvals(start.natural_matrix(P)).real.max()
    daughters = 0.301 * 4900 / (1 + 1.38e-8 * 4900 * 1475) * 0.0037 / 2
    age3 = (1 - 0.000628) * 0.8 * 0.8
    spawning = {2: 0.000628, 3: age3 * 0.96, 4: age3 * 0.04 * 0.8**2 * 0.8}
    assert sum(daughters * share / growth**age for age, share in spawning.items()) == pytest.approx(1)


def test_the_start_has_the_stated_females_and_release():
    stock = start.initial_stock(P, 1)
    assert stock.spawners[:, ocean.NATURAL, ocean.FEMALE].sum() == pytest.approx(1475, abs=1)
    assert stock.juveniles[ocean.HATCHERY] == 150_000


@pytest.mark.parametrize("rho", [0, 0.5, 0.9])
def test_juvenile_survival_has_the_stated_moments(rho):
    last = now = MANY.beta(*beta_shapes(0.0037, 0.836))
    for year in range(10):
        last, now = now, ocean.next_juvenile_survival(now, 0.0037, 0.836, rho, MANY.at(year))
    assert now.mean() == pytest.approx(0.0037, rel=0.01)
    assert now.std() / now.mean() == pytest.approx(0.836, rel=0.015)
    assert np.corrcoef(last, now)[0, 1] == pytest.approx(rho, abs=0.015)


def test_lognormal_draws_are_unbiased():
    draws = lognormal(100.0, 0.5, MANY)
    assert (draws.mean(), draws.std()) == pytest.approx((100, 50), rel=0.015)


@pytest.mark.parametrize("ceiling", [0.35, 0.15, 0.005])
def test_the_ceiling_truncates_and_does_not_clip(ceiling):
    rates = truncated_beta_rate(np.full(100_000, 0.2), 0.315, ceiling, MANY)
    beta = stats.beta(*beta_shapes(0.2, 0.315))
    assert rates.max() <= ceiling
    assert stats.kstest(beta.cdf(rates) / beta.cdf(ceiling), "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    "rule, spawners, cap",
    [("3", 100, 0.1), ("3", 937.5, 0.15), ("4", 520.8333, 0.1), ("5", 833, 0), ("5", 1042, 0.2)]
    + [("SWR", 499.9, 0), ("SWR", 500, 0.1), ("SWR", 2250, 0.15), ("SWR", 10**6, 0.2)],
)
def test_published_rules(rule, spawners, cap):
    assert RULES[rule](spawners) == pytest.approx(cap)


def test_a_rule_sees_only_the_earlier_years_in_its_window():
    past = simulate(P, Rule(name="ramp", points=((0, 0), (10**6, 0.5))), 8, Stream.start(1, 3))
    assert past.cap[7] == pytest.approx(stats.gmean(past.estimate[4:7]) / 2e6)
    assert past.cap[1] == pytest.approx(past.estimate[0] / 2e6)


def test_every_rule_meets_the_same_environment():
    one, other = (simulate(P, RULES[name], 10, Stream.start(1, 50)) for name in "05")
    assert (one.juvenile_survival == other.juvenile_survival).all()


def outcome(rule=2, trials=50, **parameters):
    results = run(define("winter_chinook", trials=trials, years=40, rules=[rule], parameters=parameters))
    return results.summary.set_index("metric")


def test_no_fish_stay_extinct():
    found = outcome(initial_females=0, broodstock_target=0)["value"]
    assert (found["mean_escapement"], found["p_size_high"], found["mean_fish_killed"]) == (0, 1, 0)


def test_a_stock_without_females_dies_out():
    assert outcome(female_share=0)["value"]["final_population"] == 0


def test_without_males_the_hatchery_takes_no_broodstock():
    assert outcome(female_share=1)["value"]["hatchery_year_share"] == 0


def test_no_hatchery_and_no_fishing():
    found = outcome(rule=0, broodstock_target=0, northern_impact=0)["value"]
    assert found[["hatchery_year_share", "mean_realized_impact", "mean_fish_killed"]].tolist() == [0, 0, 0]
    assert found["mean_escapement"] > 5000


def test_one_trial_has_values_but_no_error():
    found = outcome(trials=1).loc["mean_escapement"]
    assert found["value"] > 0 and np.isnan(found["mcse"])
