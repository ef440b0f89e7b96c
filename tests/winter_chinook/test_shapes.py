"""The shape of survival, and fits under other assumptions. Every record here is synthetic."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from srwc_lib import InputError, load, run
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook import OFARRELL_2017
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.briefing.copied_inputs import copy_inputs
from srwc_lib.winter_chinook.model import river, simulation, weibull
from srwc_lib.winter_chinook.observations import fit as fitting
from tests.synthetic_record import synthetic_record

RECORD = synthetic_record(30, juvenile_survival_mean=0.006)[0]
OLD_FIT = Path(__file__).parents[1] / "released" / "fit-104c561" / "fitted.yml"
CURVES = """
import math

def ricker(females, eggs, max_survival, density_dependence, xp):
    return max_survival * eggs * xp.exp(-density_dependence * eggs * females)

def not_for_jax(females, eggs, max_survival, density_dependence):
    import numpy
    return max_survival * eggs * numpy.exp(-2 * density_dependence * eggs * females)
"""
needs_extra = pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")


@given(st.floats(1e-4, 0.05), st.floats(0.05, 4), st.floats(-6, 6))
def test_the_weibull_is_scipys_and_a_score_comes_back(mean, cv, score):
    shape, scale = weibull.shape_and_scale(mean, cv)
    theirs, value = stats.weibull_min(shape, scale=scale), weibull.value_at(score, mean, cv)
    assert (theirs.mean(), theirs.std() / mean) == pytest.approx((mean, cv), rel=1e-3)
    assert theirs.cdf(value) == pytest.approx(stats.norm.cdf(score), rel=1e-6)
    assert weibull.normal_score(weibull.hazard(value, mean, cv)) == pytest.approx(score, abs=1e-6)


def test_the_simulated_survival_has_its_stated_moments():
    stated = {"juvenile_survival_cv": 0.95, "juvenile_survival_autocorrelation": 0.6}
    p = OFARRELL_2017.replace(juvenile_survival_family="weibull", **stated)
    before, last = simulation.yearly_juvenile_survival(p, None, 20, Stream.start(1, 100_000))[-2:]
    scores = stats.norm.ppf(stats.rankdata([before, last], axis=1) / 100_001)
    assert (last.mean(), last.std() / last.mean(), np.corrcoef(scores)[0, 1]) == pytest.approx(
        (0.0035, 0.95, 0.6), rel=0.02
    )


@needs_extra
@pytest.mark.parametrize("shape", ["weibull", "lognormal"])
def test_the_fit_gives_the_simulations_draws_a_standard_normal_score(shape):
    import jax

    from srwc_lib.winter_chinook.observations.sampling import SHAPES

    p = OFARRELL_2017.replace(juvenile_survival_family=shape, juvenile_survival_cv=1.1)
    drawn = simulation.yearly_juvenile_survival(p, None, 2, Stream.start(1, 20_000))[-1]
    with jax.enable_x64():
        scores, _ = SHAPES[shape](np.log(drawn), 0.0035, 1.1)
    assert stats.kstest(np.asarray(scores), "norm").statistic < 0.01


@pytest.mark.parametrize("shape", ["beta", "weibull"])
def test_a_stored_fit_stays_lognormal_and_is_refused_under_another_shape(shape):
    assert load(OLD_FIT).scenarios[0].parameters.juvenile_survival_family == "lognormal"
    with pytest.raises(InputError, match="expected lognormal, with which the posterior was fitted"):
        load(OLD_FIT, parameters={"juvenile_survival_family": shape})


@needs_extra
@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_no_chain_is_trapped_by_a_start_far_above_a_collapsed_stocks_survival(seed):
    stated = {"juvenile_survival_mean": 0.0013, "juvenile_survival_cv": 0.4, "initial_females": 40_000}
    assert fitting.fit_life_cycle(synthetic_record(30, **stated)[0][:-1], seed=seed).converged


@pytest.fixture
def briefing_with(write):
    write(RECORD.to_csv(index=False), "counts.csv"), write(CURVES, "mine.py")
    return lambda models: load_briefing(write(f"record: counts.csv\ntrials: 300\nmodels: {models}"))


@pytest.mark.parametrize(
    "keys, message",
    [
        ("parameters: {juvenile_survival_family: beta}", "with which the posterior was fitted"),
        ("survival: gamma", "survival"),
        ("priors: {count: {median: 0.3, sd: 0.1}}", "count_cv"),
        ("priors: {count_cv: {median: -1, sd: 0.1}}", "median"),
        ("priors: {count_cv: 0.3}", "count_cv"),
        ("equations: {fry_per_female: 'mine.py:absent'}", "absent"),
        ("equations: {age3_winter: 'mine.py:ricker'}", "the fit has its own form of age3_winter"),
    ],
)
def test_a_model_that_cannot_be_fitted_is_refused_before_any_fit(briefing_with, keys, message):
    with pytest.raises(InputError, match=message):
        briefing_with(f"[{{name: Mine, {keys}}}]")


@needs_extra
@pytest.mark.slow
def test_a_model_of_each_kind_is_fitted_anew_and_simulated_as_fitted(briefing_with, capsys, tmp_path):
    briefing = briefing_with("""
        - {name: Long tail, survival: lognormal}
        - {name: Ricker, equations: {fry_per_female: "mine.py:ricker"}}
        - {name: Loose counts, priors: {count_cv: {median: 0.35, sd: 0.15}}}""")
    used = {name: each.scenarios[0].parameters for name, each in briefing.experiments.items()}
    assert "fitting the model 'Ricker'" in capsys.readouterr().err and len({p.posterior for p in used.values()}) == 4
    assert [p.juvenile_survival_family for p in used.values()] == ["weibull", "lognormal", "weibull", "weibull"]
    assert [len(p.equations) for p in used.values()] == [0, 0, 1, 0]

    (tmp_path / "copy").mkdir()
    copy_inputs(briefing.file, tmp_path / "copy")
    assert load_briefing(tmp_path / "copy" / briefing.file.name).run().summary.equals(briefing.run().summary)


@needs_extra
@pytest.mark.slow
def test_the_command_fits_an_equation_and_its_file_runs_it(briefing_with, srwc, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, _, err = srwc("fit", "counts.csv", "--equation", "fry_per_female=mine.py:not_for_jax", "--out", "fit")
    assert code == 2 and "JAX" in err and "xp" in err and not Path("fit/fitted.yml").exists()

    assert srwc("fit", "counts.csv", "--equation", "fry_per_female=mine.py:ricker", "--out", "fit")[0] == 0
    Path("mine.py").unlink()
    [scenario] = run(load("fit/fitted.yml", trials=20)).inputs["scenarios"]
    assert "xp.exp" in scenario["parameters"]["equations"]["fry_per_female"]
    checks = pd.read_csv("fit/diagnostics.csv")
    assert checks["r_hat"].max() < 1.01 and checks[["ess", "ess_tail"]].min(axis=None) >= 400


@needs_extra
@pytest.mark.slow
@pytest.mark.parametrize("changed", ["a value that an equation reads", "a function of the model"])
def test_a_second_fit_in_one_notebook_follows_what_has_changed(changed, monkeypatch):
    """With fewer eggs a female, the same counts of fry need a higher survival of the eggs."""
    share = {"of_eggs": 1.0}

    def with_fewer_eggs(females, eggs, max_survival, density_dependence, xp):
        return share["of_eggs"] * max_survival * eggs / (1 + density_dependence * eggs * females)

    def intercept(seed):
        equations = {"fry_per_female": with_fewer_eggs} if "equation" in changed else None
        fit = fitting.fit_life_cycle(RECORD, equations=equations, chains=2, draws=100, seed=seed)
        return fit.values["temperature_intercept"].median()

    before, share["of_eggs"] = intercept(seed=1), 0.6
    with monkeypatch.context() as notebook:
        if "model" in changed:
            notebook.setattr(river, "fry_per_female", with_fewer_eggs)
        assert intercept(seed=1) > before + 0.5
    if "model" in changed:
        assert intercept(seed=2) == pytest.approx(before, abs=0.2)


@needs_extra
@pytest.mark.parametrize("name", ["observe_jacks", "as_weibull", "SHAPES", "log_variance"])
def test_a_saved_fit_is_not_used_once_a_notebook_has_patched_the_likelihood(name, monkeypatch):
    from srwc_lib.winter_chinook.observations import chains, sampling

    def sample(data, shape, equations, version, *settings):
        versions.append(version)
        return {"scores": np.zeros((1, 1))}

    def fit_twice():
        for _ in range(2):
            fitting.fit_life_cycle(RECORD, seed=sum(map(ord, name)))

    versions = []
    monkeypatch.setattr(chains, "sample", sample)
    fit_twice()
    assert len(versions) == 1
    monkeypatch.setattr(sampling, name, {"weibull": sample} if name == "SHAPES" else sample)
    fit_twice()
    assert len(set(versions)) == 3  # so neither the saved draws nor JAX's compilation can serve
