import numpy as np
import pytest

from srwc_lib import define, run
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook import RULES, WINSHIP_2012
from srwc_lib.winter_chinook.model import metrics, risk
from srwc_lib.winter_chinook.model.simulation import simulate


def test_size_thresholds_belong_to_the_worse_class():
    assert risk.size_risk(np.array([250, 251, 2500, 2501]), 2500, 250).tolist() == [2, 1, 1, 0]


@pytest.mark.parametrize(
    "last, growth, expected",
    [(5000, 1.05, risk.LOW), (5000, 0.95, risk.MODERATE), (5000, 0.85, risk.HIGH)]
    + [(400, 1.05, risk.MODERATE), (400, 0.95, risk.HIGH), (0, 1, risk.UNDEFINED)],
)
def test_decline(last, growth, expected):
    assert risk.decline_risk(last * growth ** np.arange(-11.0, 1)) == expected


@pytest.mark.parametrize("after, expected", [(501, risk.LOW), (500, risk.MODERATE), (100, risk.HIGH)])
def test_catastrophe(after, expected):
    assert risk.catastrophe_risk(np.array([1000] * 9 + [after] * 3)) == expected


def test_cutbacks_are_counted_in_runs():
    p = WINSHIP_2012.replace(first_scored_year=2)
    past = simulate(p, RULES["2"], 9, Stream.start(1, 2))
    past.cap[:, 1] = [0.1, 0.1, 0.2, 0.15, 0, 0.1, 0.2, 0.1, 0.1]
    assert [part.tolist() for part in metrics.reduced_runs(past, p)] == [[1, 1, 1], [1, 3, 1]]
    found = metrics.fishery_metrics(past, p)
    assert found["share_years_reduced"] == pytest.approx([0, 5 / 7])
    assert found["share_cap_up"] == pytest.approx([0, 3 / 6])


def test_the_stated_error_matches_the_scatter_between_seeds():
    runs = [run(define("winter_chinook", trials=200, years=40, seed=seed, rules=[2])) for seed in range(40)]
    found = [results.estimate("mean_escapement") for results in runs]
    scatter = np.std([estimate.value for estimate in found], ddof=1)
    assert np.mean([estimate.mcse for estimate in found]) == pytest.approx(scatter, rel=0.3)


def test_mean_escapement_is_near_the_memos():
    results = run(define("winter_chinook", trials=2000, rules=[0, 1, 2]))
    found = [estimate.value for estimate in results.estimates("mean_escapement")]
    assert found == pytest.approx([23_500, 10_000, 13_000], abs=800)
