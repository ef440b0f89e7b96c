"""One ceiling on a season's rate for every rule that states none."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from srwc_lib import InputError, define, load, read_results, run, trajectories
from srwc_lib.chance.distributions import beta_shapes, truncated_beta_rate
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook import RULES, FunctionRule, Rule


def experiment(*rules, trials=200):
    return define("winter_chinook", base="ofarrell2017", rules=list(rules), trials=trials, years=40)


def rates(cap, **options):
    return trajectories(experiment({"name": "flat", "points": [[0, cap]], **options}, trials=1000))["realized_impact"]


@pytest.mark.parametrize("name", ["2", "3", "4", "5", "SWR", "2018"])
def test_a_published_rule_that_is_retyped_differs_from_itself_in_nothing(name):
    published = RULES[name]
    retyped = {"name": "retyped", "input": published.input, "points": published.points}
    as_a_function = {"forecast": lambda forecast: published(forecast), "spawners": lambda spawners: published(spawners)}
    function = FunctionRule(name="function", function=as_a_function[published.input], vectorized=True)
    results = run(experiment(name, retyped, function))
    assert len({each.value for each in results.estimates("mean_escapement")}) == 1


@pytest.mark.parametrize("cap, ceiling", [(0.1, 0.35), (0.2, 0.35), (0.25, 0.4375), (0.34, 0.595), (0.35, 0.6125)])
def test_the_rates_follow_a_beta_that_is_cut_at_the_rising_ceiling(cap, ceiling):
    found, beta = rates(cap), stats.beta(*beta_shapes(cap, 0.37))
    assert found.max() <= ceiling
    assert stats.kstest(beta.cdf(found) / beta.cdf(ceiling), "uniform").pvalue > 0.001


def test_each_trial_is_cut_at_its_own_ceiling():
    ceilings = np.tile([0.05, 0.5], 5000)
    found = truncated_beta_rate(np.full(10_000, 0.2), 0.37, ceilings, Stream.start(1, 10_000))
    assert (found <= ceilings).all() and found[1::2].max() > 0.4


def test_a_stated_ceiling_holds_and_none_removes_it(write):
    assert 0.34 < rates(0.3, max_realized=0.35).max() <= 0.35
    assert rates(0.3, max_realized="none").max() > 0.6
    for typed in ("none", "None", "null"):
        file = write(f"study: winter_chinook\nrules: [{{name: a, points: [[0, 0.3]], max_realized: {typed}}}]")
        assert load(file).rules[0].max_realized is None


@pytest.mark.parametrize(
    "rule",
    [
        {"points": [[0, 0], [3000, 0.35]], "max_realized": 0.35},
        {"points": [[0, 0.2]], "max_realized": 0.1},
        {"function": lambda forecast: min(0.4, forecast / 1e4), "max_realized": 0.35},
        {"function": lambda forecast: 0.4 if 2000 < forecast < 5000 else 0.1, "max_realized": 0.35},
    ],
)
def test_a_cap_at_or_above_a_stated_ceiling_is_refused(rule):
    with pytest.raises(InputError, match="max_realized: the ceiling of .* is not above the cap"):
        run(experiment({"name": "mine", **rule}))


@pytest.mark.parametrize("typed, message", [("off", "or none for no ceiling"), ("35%", "such as 0.2 for 20%")])
def test_a_ceiling_that_is_no_rate_is_refused(typed, message):
    with pytest.raises(InputError, match=f"^max_realized: got {typed}.*{message}"):
        Rule(name="mine", points=[(0, 0.2)], max_realized=typed)


def test_a_stored_result_keeps_the_ceiling_that_it_ran_with(tmp_path):
    options = [{}, {"max_realized": "none"}, {"max_realized": 0.5}]
    mine = experiment(*({"name": f"r{n}", "points": [[0, 0.3]], **each} for n, each in enumerate(options)), trials=5)
    run(mine).save(tmp_path)
    assert tuple(map(Rule.parse, read_results(tmp_path).inputs["rules"])) == mine.rules

    before_the_rising_one = {"name": "old", "input": "spawners", "points": [[0, 0.3]], "max_realized": None}
    assert Rule.parse(before_the_rising_one).max_realized is None
    for stored in read_results(Path(__file__).parents[1] / "released" / "format-1").inputs["rules"]:
        assert Rule.parse(stored).max_realized == stored["max_realized"]
