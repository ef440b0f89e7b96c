"""Each sampler against scipy's exact distribution. All seeds are fixed."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from srwc_lib.chance import samplers
from srwc_lib.chance.draws import Stream

DRAWS, LEVEL = 1_000_000, 1e-4
MANY = Stream.start(1, DRAWS)
SWITCH = samplers.SMALL_MEAN


def fit(draws, exact):
    """The P value of a chi-square test on about a hundred equal bins, with finer ones in the tails."""
    tails = [2e-5, 1e-4, 1e-3]
    edges = np.unique(exact.ppf(np.r_[tails, np.linspace(0.01, 0.99, 99), 1 - np.array(tails)]))
    edges = edges[(exact.sf(edges) > 5 / len(draws)) & (np.abs(edges) > 1e-300) & (exact.cdf(edges) < 1) | (edges == 0)]
    expected = np.diff(np.r_[0, exact.cdf(edges), 1]) * len(draws)
    observed = np.bincount(np.searchsorted(edges, draws), minlength=len(expected))
    return stats.chisquare(observed[expected > 0], expected[expected > 0]).pvalue


BINOMIALS = [(1, 0.3), (2, 0.5), (7, 0.9), (40, 0.5), (1000, 0.2), (10**6, 0.0037), (10**9, 0.5), (10**9, 0.9)]
BINOMIALS += [(10**9, 1e-12), (10**9, 1e-9), (10**9, 1 - 1e-9), (10**9, 1e-7), (10**9, 1 - 1e-7), (10, 1e-4)]
BINOMIALS += [(500, 0.5 + side * 1e-9) for side in (-1, 1)] + [(int(2 * SWITCH) + k, 0.5) for k in (-1, 0, 1)]
BINOMIALS += [(n, SWITCH / n * (1 + side * 1e-6)) for n in (100, 5000, 10**9) for side in (-1, 1)]


@pytest.mark.parametrize("n, p", BINOMIALS)
def test_binomial(n, p):
    assert fit(MANY.at(n, str(p)).binomial(n, p), stats.binom(n, p)) > LEVEL


def test_binomials_of_every_kind_side_by_side():
    kinds = MANY.trials * 7 % len(BINOMIALS)
    n, p = (np.array(column)[kinds] for column in zip(*BINOMIALS, strict=True))
    draws = MANY.binomial(n, p)
    for kind, (size, chance) in enumerate(BINOMIALS):
        assert (draws[kinds == kind] == MANY.only(kinds == kind).binomial(size, chance)).all()


@pytest.mark.parametrize("n", [0, 1, 50, 10**9])
def test_certain_outcomes(n):
    assert (MANY.binomial(n, np.array([[0], [1e-300], [1.0]])) == [[0], [0], [n]]).all()
    assert not MANY.binomial(0, 0.5).any()


@pytest.mark.parametrize(
    "a, b", [(1, 1), (0.999, 1.001), (0.7, 0.7), (384, 0.7), (0.02, 3), (8, 32), (100, 101), (1e9, 3e9)]
)
def test_beta(a, b):
    assert fit(MANY.at(str(a)).beta(a, b), stats.beta(a, b)) > LEVEL


def test_beta_with_shapes_so_small_that_its_gammas_underflow():
    assert MANY.beta(1e-9, 3e-9).mean() == pytest.approx(0.25, abs=0.002)


def test_normal_and_uniform():
    assert fit(MANY.normal(4).ravel(), stats.norm) > LEVEL and fit(MANY.uniform(4).ravel(), stats.uniform) > LEVEL


WRONG = {
    "a rounded normal": (lambda: np.rint(200 + 160**0.5 * MANY.normal()), stats.binom(1000, 0.2)),
    "a Poisson": (lambda: MANY.binomial(10**9, 1e-8), stats.binom(500, 0.02)),
    "one fish too many": (lambda: MANY.binomial(1001, 0.2), stats.binom(1000, 0.2)),
    "a shape 1% off": (lambda: MANY.beta(8.08, 32), stats.beta(8, 32)),
    "twelve uniforms": (lambda: MANY.uniform(12).sum(axis=0) - 6, stats.norm),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_slightly_wrong_sampler_fails(name):
    draw, exact = WRONG[name]
    assert fit(draw(), exact) < LEVEL


def test_log_and_exp_are_good_to_double_precision():
    both = numba.njit(lambda x: (samplers._log(x), samplers._exp(-x)))
    points = np.r_[np.geomspace(1e-300, 700, 2000), np.linspace(0.5, 2, 2000)]
    found = np.array([both(x) for x in points])
    np.testing.assert_allclose(found, np.transpose([np.log(points), np.exp(-points)]), rtol=1e-15)


@pytest.mark.parametrize(
    "draw",
    [
        Stream.uniform,
        Stream.normal,
        lambda rng, rows: rng.beta(0.7, 9, rows),
        lambda rng, rows: rng.binomial([[9], [900]], 0.2),
    ],
)
def test_neighbouring_seeds_years_rows_and_trials_are_uncorrelated(draw):
    series = np.vstack([draw(Stream.start(seed, 200_003).at("year", year), 2) for seed in (1, 2, 3) for year in (1, 2)])
    shifted = np.vstack([series[:, lag : lag + 200_000] for lag in range(3)])
    for values in (shifted, (shifted - shifted.mean(axis=1, keepdims=True)) ** 2):
        correlations = np.corrcoef(values)[np.triu_indices(len(values), 1)]
        assert np.abs(correlations).max() < 4.8 / 200_000**0.5


@given(st.integers(0, 2000), st.integers(1, 1200), st.integers(0, 10**6), st.floats(0, 1))
def test_a_trials_draw_does_not_depend_on_its_block(first, count, n, p):
    whole, block = Stream.start(5, first + count), Stream.start(5, range(first, first + count))
    assert (whole.binomial(n, p)[first:] == block.binomial(n, p)).all() and block.binomial(n, p).max() <= n
    assert (whole.beta(p + 0.01, 2)[first:] == block.beta(p + 0.01, 2)).all()


@pytest.mark.parametrize("n, p", [(-1, 0.5), (2**51, 0.5), (5, 1.1), (5, -0.1), (5, np.nan), (np.arange(3), 0.5)])
def test_impossible_arguments_raise(n, p):
    with pytest.raises(ValueError):
        Stream.start(1, 2).binomial(n, p)
