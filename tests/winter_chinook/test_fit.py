"""The life-cycle fit and the outlook from it. Every record here is synthetic, but for the public one."""

import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from srwc_lib import InputError, define, load, run, trajectories
from srwc_lib.chance.draws import Stream
from srwc_lib.winter_chinook import OFARRELL_2017, RULES
from srwc_lib.winter_chinook.model import fitted_start, forecast, ocean, river, simulation, temperature
from srwc_lib.winter_chinook.model.start import Stock
from srwc_lib.winter_chinook.observations import fit as fitting
from srwc_lib.winter_chinook.observations import life_cycle, public_record, retrospective, yields
from srwc_lib.winter_chinook.observations.priors import SIMULATED, Prior
from srwc_lib.winter_chinook.pages import current_stock
from srwc_lib.winter_chinook.readers.record import checked
from tests.synthetic_record import synthetic_record

P = OFARRELL_2017
RECORDS = Path(__file__).with_name("records")
TRUTH = dict(zip(SIMULATED, (0.5, -0.012, 1e-7, 0.3, 0.007, 0.5, 0.2, 4.0, 0.6), strict=True))
RECORD, COHORTS = synthetic_record(30, **TRUTH)
needs_extra = pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")


def test_the_fits_curve_is_the_simulations():
    best = temperature.max_survival(80, 0.5, -0.012)
    assert life_cycle.expected_fry(900, 80, TRUTH) == pytest.approx(900 * river.fry_per_female(900, 4900, best, 1e-7))


def test_the_fits_runs_are_the_simulations_expected_ones():
    rates, rng = np.array([0.1, 0.15, 0.3, 0.05, 0.2]), Stream.start(1, 1)
    nothing, runs = np.zeros((2, 1), int), [0, 0]
    stock = Stock(np.array([[10**12], [0]]), np.zeros((2, 2, 2, 1), int), None)
    for year in (1, 2, 3):  # the brood of year 0 goes to sea in year 1
        _, at_sea, spawners = simulation.year_at_sea(stock, rates[[year]], np.array([0.01]), P, rng.at(year))
        stock, runs = Stock(nothing, at_sea, spawners), [*runs, spawners.sum()]
    assert life_cycle.escapement(np.array([1e10, 0, 0, 0, 0]), rates, 0.5) == pytest.approx(runs, rel=1e-3)


def test_lognormal_survival_and_the_hatcherys_advantage_have_their_stated_moments():
    p = P.replace(juvenile_survival_family="lognormal", juvenile_survival_cv=1.2, juvenile_survival_autocorrelation=0.6)
    before, last = simulation.yearly_juvenile_survival(p, None, 20, Stream.start(1, 200_000))[-2:]
    moments = last.mean(), last.std() / last.mean(), np.corrcoef(np.log(before), np.log(last))[0, 1]
    assert moments == pytest.approx((0.0035, 1.2, 0.6), rel=0.02)
    h = ocean.hatchery_advantage(2.5, 0.8, Stream.start(1, 200_000))
    assert (np.median(h), h.std() / h.mean()) == pytest.approx((2.5, 0.8), rel=0.02)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    from srwc_lib.cli import main

    folder = tmp_path_factory.mktemp("fit")
    RECORD.to_csv(folder / "mine.csv", index=False)
    assert main(["fit", str(folder / "mine.csv"), "--out", str(folder)]) == 0
    return folder


@needs_extra
def test_a_fit_recovers_parameters_far_from_the_papers(folder):
    draws = pd.read_csv(folder / "posterior.csv")
    assert list(draws) == ["chain", "draw", *SIMULATED, "weibull_shape"] and draws.iloc[-1, :2].tolist() == [4, 500]
    low, high = draws[SIMULATED].quantile([0.01, 0.99]).to_numpy()
    assert ((low < list(TRUTH.values())) & (list(TRUTH.values()) < high)).all()
    assert draws["temperature_slope"].quantile(0.99) < P.temperature_slope
    cohorts = pd.read_csv(folder / "cohorts.csv", index_col="year")
    assert (cohorts["median"] / COHORTS - 1).abs().median() < 0.15 and cohorts.index.max() == 2026


@needs_extra
def test_the_projection_begins_with_the_fitted_fish(folder):
    experiment = load(folder / "fitted.yml", trials=2000, rules=["SWR"])
    first, state = trajectories(experiment).query("year == 2025"), pd.read_csv(folder / "start.csv")
    assert set(first["escapement"]) <= set(state[fitted_start.SPAWNERS].sum(axis=1))
    assert first["cap"].tolist() == pytest.approx(
        [RULES["SWR"](np.exp(np.log(RECORD["escapement"][-3:]).mean()))] * 2000
    )
    at_sea = (
        state.filter(regex="sea3.*_male").sum(axis=1) * 0.9 + state.filter(regex="sea3.*_female").sum(axis=1) * 0.96
    )
    fitted = pd.read_csv(folder / "cohorts.csv", index_col="year")["median"][2025]
    assert 0.8 * at_sea.median() == pytest.approx(fitted, rel=0.002)


@needs_extra
def test_a_draw_of_999_fish_is_not_taken_for_a_missing_value(folder, tmp_path, capsys):
    copy = shutil.copytree(folder, tmp_path / "fit")
    pd.read_csv(copy / "start.csv").assign(sea3_hatchery_male=999).to_csv(copy / "start.csv", index=False)
    load(copy / "fitted.yml")
    assert "999" not in capsys.readouterr().err.replace(str(copy), "")


@needs_extra
def test_the_file_and_the_fit_describe_the_same_outlook(folder):
    fit = fitting.fit_life_cycle(RECORD)
    from_file = run(load(folder / "fitted.yml", trials=300, rules=[2018]))
    assert from_file.summary["value"].tolist() == pytest.approx(
        run(current_stock.outlook([2018], 300, fitted=fit)).summary["value"].tolist()
    )


@pytest.mark.slow
@needs_extra
@pytest.mark.parametrize("name", ["no_hatchery", "no_hatchery_columns"])
def test_a_stock_without_a_hatchery_is_projected_without_one(srwc, tmp_path, name):
    record = pd.read_csv(RECORDS / f"{name}.csv")
    padded(record).to_csv(tmp_path / "record.csv", index=False)
    code, _, err = srwc("fit", tmp_path / "record.csv", "--out", tmp_path / "out")
    assert code == 0 and "the outlook has no hatchery" in err
    assert trajectories(load(tmp_path / "out" / "fitted.yml", trials=50, rules=[2]))["hatchery_escapement"].max() == 0


def padded(record):
    """With a summer on record long before, which gives it the length of RECORD and so saves compiling again."""
    return pd.concat([pd.DataFrame({"year": [record["year"].max() - 29], "degree_days": [20.0]}), record])


@needs_extra
def test_rows_that_hold_only_inputs_do_not_delay_the_outlook(folder, srwc, write, tmp_path):
    ahead = pd.DataFrame([{"year": 2025, "cap": 0.15, "degree_days": 250, "presmolts": 90_000}])
    record = write(pd.concat([RECORD, ahead]).to_csv(index=False), "r.csv")
    code, _, err = srwc("fit", record, "--out", tmp_path / "out")
    assert code == 0 and "starts in 2025" in err and "does NOT use the presmolts stated for 2025" in err
    assert (tmp_path / "out" / "start.csv").read_bytes() == (folder / "start.csv").read_bytes()
    experiment = load(tmp_path / "out" / "fitted.yml", trials=50)
    p = experiment.scenarios[0].parameters
    assert p.start.year == 2025 and dict(p.degree_days_by_year) == {2025: 250}
    caps = trajectories(experiment.replace(rules=[0, 1])).groupby("year")["cap"].agg(set)
    assert (caps[2025], caps[2026]) == ({0.15}, {0, 0.25})


@needs_extra
@pytest.mark.slow
def test_the_fit_finds_heat_carryover_where_there_is_some_and_not_elsewhere(srwc, write, tmp_path):
    hot = synthetic_record(30, **TRUTH, heat_carryover=-0.006)[0]
    code, _, _ = srwc("fit", write(hot.to_csv(index=False), "r.csv"), "--heat-carryover", "--out", tmp_path / "out")
    low, high = pd.read_csv(tmp_path / "out" / "posterior.csv")["heat_carryover"].quantile([0.01, 0.99])
    assert code == 0 and low < -0.006 < high < 0
    low, high = fitting.fit_life_cycle(RECORD, heat_carryover=True).posterior["heat_carryover"].quantile([0.01, 0.99])
    assert -0.006 < low < 0 < high

    # The simulation applies the last summer's heat itself, so the start carries that summer but not its effect.
    fit = fitting.fit_life_cycle(hot, heat_carryover=True)
    heat = np.exp(fit.posterior["heat_carryover"] * hot["degree_days"].iloc[-2])
    assert (fit.state["last_survival"] * heat).to_numpy() == pytest.approx(fit.rates[0][:, -2])
    assert set(fit.state["last_degree_days"]) == {hot["degree_days"].iloc[-1]}


@needs_extra
@pytest.mark.slow
def test_a_fit_with_jacks_recovers_known_values():
    record, cohorts = synthetic_record(30, jack_cv=0.5, **TRUTH)
    fit = fitting.fit_life_cycle(record.assign(jacks=(0.6 * record["jacks"]).round().clip(lower=1)))
    truth = pd.Series(TRUTH | {"jack_cv": 0.5, "jack_ratio": 0.6})
    low, high = fit.values[truth.index].quantile([0.01, 0.99]).to_numpy()
    assert fit.converged and ((low < truth) & (truth < high)).all() and list(fit.posterior) == SIMULATED
    assert fit.values["jack_ratio"].quantile(0.99) < 1  # the prior's median
    assert (fit.cohorts.set_index("year")["median"] / cohorts - 1).abs().median() < 0.15


@needs_extra
@pytest.mark.slow
def test_the_last_runs_jacks_move_and_narrow_the_next_run():
    record = synthetic_record(30, jack_cv=0.3, **TRUTH)[0]

    def next_run(jacks):
        fit = fitting.fit_life_cycle(record.assign(jacks=record["jacks"].mask(record["year"] == 2024, jacks)))
        return np.log(fit.state.filter(like="spawners3").sum(axis=1))

    usual = record["jacks"].median()
    few, unknown, many = next_run(round(usual / 3)), next_run(np.nan), next_run(round(2 * usual))
    assert few.median() < unknown.median() < many.median() and max(few.std(), many.std()) < 0.8 * unknown.std()


def test_an_empty_column_of_jacks_gives_the_sampler_what_it_had_before():
    *_, priors, data = fitting.prepared(RECORD.assign(jacks=np.nan, forecast=3000))
    assert list(priors) == [*SIMULATED, "count_cv"] and not any("jack" in name or "forecast" in name for name in data)


@needs_extra
@pytest.mark.slow
def test_a_refit_is_blind_to_later_years():
    later = RECORD["year"] >= 2015
    other = RECORD.assign(escapement=RECORD["escapement"].mask(later, 2 * RECORD["escapement"]))
    other = other.assign(degree_days=RECORD["degree_days"].mask(later, 500))
    assert retrospective.refit(RECORD, 2015).cohorts.equals(retrospective.refit(other, 2015).cohorts)


@needs_extra
def test_a_record_edited_in_the_output_folder_stays_as_it_is(folder, srwc):
    mine = (folder / "record.csv").read_text() + "\n"
    (folder / "record.csv").write_text(mine)
    assert srwc("fit", folder / "record.csv", "--out", folder)[0] == 0
    assert (folder / "record.csv").read_text() == mine and not list(folder.glob("*.edited-*"))


@needs_extra
def test_a_fit_that_has_not_converged_fails_and_keeps_the_earlier_one(folder, srwc, monkeypatch):
    before = (folder / "posterior.csv").read_bytes()
    monkeypatch.setattr("srwc_lib.winter_chinook.observations.fitted.FEWEST_EFFECTIVE", 10**6)
    code, out, _ = srwc("fit", folder / "mine.csv", "--out", folder, "--draws", 500)
    assert "NOT CONVERGED" in code and out == "" and (folder / "posterior.csv").read_bytes() == before


@pytest.mark.slow
@needs_extra
def test_what_the_record_cannot_inform_is_named(srwc, write, tmp_path):
    record = RECORD.assign(degree_days=np.nan, hatchery_origin=np.nan, presmolts=0)
    _, _, err = srwc("fit", write(record.to_csv(index=False), "r.csv"), "--out", tmp_path / "out")
    [line] = [line for line in err.splitlines() if "to inform" in line]
    assert "temperature_slope" in line and "hatchery_survival_ratio" in line and "recruitment_cv" not in line


@pytest.mark.parametrize(
    "column, value, message",
    [
        ("hatchery_origin", 10**7, "line 5 (1998): hatchery_origin"),
        ("females", 10**7, "line 5 (1998): females"),
        ("impact_rate", 17.2, "not a percentage"),
        ("fry", -99, "--missing"),
        ("year", 1995, "line 5: 1995 repeats line 2"),
    ],
)
def test_an_impossible_record_is_refused_by_row(srwc, write, tmp_path, column, value, message):
    record = RECORD.copy()
    record.loc[3, column] = value
    code, _, err = srwc("fit", write(record.to_csv(index=False), "r.csv"), "--out", tmp_path / "out")
    assert code == 2 and message in err and not (tmp_path / "out").exists()


def test_a_record_too_short_and_a_missing_extra(monkeypatch):
    with pytest.raises(InputError, match="too few to inform juvenile_survival_mean"):
        fitting.fit_life_cycle(RECORD[:5])
    monkeypatch.setattr(fitting, "can_fit", lambda: False)
    with pytest.raises(InputError, match=r"\[fit\]"):
        fitting.fit_life_cycle(RECORD)


def test_a_prior_that_would_be_misread_is_refused():
    with pytest.raises(InputError, match="did you mean 'recruitment_cv'"):
        fitting.fit_life_cycle(RECORD, {"recruitment": Prior("log", 0.2, 0.5)})
    with pytest.raises(InputError, match="expected 'log'"):
        fitting.fit_life_cycle(RECORD, {"recruitment_cv": Prior("plain", 0.2, 0.05)})


def outlook(rules, counts=(900, 400), natural_counts=(), **parameters):
    state = dict.fromkeys(fitted_start.STATE, [300, 30]) | dict.fromkeys(["fry", "last_fry"], [1e6, 1e5])
    start = {"year": 2030, "state": state | {"last_survival": [0.004, 0.001]}, "counts": counts, "caps": [0.2, 0.07]}
    start["natural_counts"] = natural_counts
    parameters |= {"start": start, "first_scored_year": 1}
    return define("winter_chinook", base="ofarrell2017", rules=rules, trials=400, years=25, parameters=parameters)


def test_horizon_metrics_and_the_fan_against_the_trials_themselves():
    experiment = outlook([5])
    results, paths = run(experiment), trajectories(experiment)
    runs, caps = (paths.pivot(index="year", columns="trial", values=name) for name in ("escapement", "cap"))
    counted = pd.DataFrame({trial: {2028: 900, 2029: 400} for trial in runs})
    sizes = pd.concat([counted, runs]).rolling(3).sum()
    for years in (10, 25):
        expected = [
            (sizes.loc[: 2029 + years].min() <= 2500).mean(),
            runs[:years].min().mean(),
            (caps[:years] == 0).mean(axis=None),
        ]
        found = [
            results.estimate(f"{m}_within_{years}").value for m in ("p_at_risk", "lowest_run", "share_years_closed")
        ]
        assert found == pytest.approx(expected)
    fan = results.table("by_year").query("metric == 'escapement_p75' and year == 2040")["value"].item()
    assert fan == pytest.approx(runs.loc[2040].quantile(0.75), rel=0.03)


def test_the_natural_origin_risk_begins_with_each_rows_own_runs():
    state = dict.fromkeys(fitted_start.STATE, [300, 300]) | {"last_survival": [0.004] * 2, "fry": [1e7] * 2}
    state |= {"natural_run_before_last": [100, 5000], "last_natural_run": [100, 5000], "sea3_natural_male": [1e4] * 2}
    start = {"year": 2030, "state": state, "counts": [6000, 6000]}
    steady = {"start": start, "first_scored_year": 1, "degree_days": 0, "female_share": 0.7, "juvenile_survival_cv": 0}
    experiment = define("winter_chinook", base="ofarrell2017", rules=[0], trials=400, years=12, parameters=steady)
    assert run(experiment).estimate("p_natural_at_risk_within_10").value == pytest.approx(0.5, abs=0.08)


def test_a_rule_remembers_the_real_counts_and_caps():
    def rule(calendar_year, estimates, last_cap):
        return last_cap + estimates[-1] / 1e5 if calendar_year == 2030 and estimates[-1] < 1000 else 0.1

    assert trajectories(outlook([rule]))["cap"][0] == pytest.approx(0.074)


def test_a_trials_fish_and_parameters_come_from_the_same_row():
    experiment = outlook([0], posterior={"juvenile_survival_mean": [0.01, 0.001]}, juvenile_survival_cv=0)
    first = trajectories(experiment).query("year == 2030")
    assert set(zip(first["escapement"], first["juvenile_survival"], strict=True)) == {(3600, 0.01), (360, 0.001)}
    with pytest.raises(InputError, match="same fit"):
        outlook([0], posterior={"juvenile_survival_mean": [0.01]})


def test_the_forecast_command_is_the_literal_forecast_without_its_noise(srwc):
    _, out, err = srwc("forecast", "--fry", "734,432", "--presmolts", "217270")
    [row] = pd.read_csv(io.StringIO(out)).itertuples()
    draws = forecast.forecast_draws(734_432, 217_270, P, Stream.start(1, 5000))
    assert (row.forecast, row.p10, row.p90) == pytest.approx(np.quantile(draws, [0.5, 0.1, 0.9]), rel=0.01)
    assert row.cap == pytest.approx(RULES["2018"](row.forecast)) and "not the official" in err


@pytest.mark.parametrize("shape, cv, slack", [("weibull", 0, 0.01), ("weibull", 0.9, 0.04), ("lognormal", 1.3, 0.04)])
def test_at_the_replacement_rate_the_simulated_stock_holds_level(shape, cv, slack):
    values = {"juvenile_survival_mean": 0.005, "juvenile_survival_cv": cv, "recruitment_cv": 0}
    p = P.replace(**values, degree_days=10, juvenile_survival_family=shape, impact_cv=0, broodstock_target=0)
    p = p.replace(density_dependence=0, initial_females=10**6)
    posterior = pd.DataFrame([{name: getattr(p, name) for name in SIMULATED}] * 50)
    posterior.attrs["survival"] = shape
    rates, _ = yields.bearable_rates(yields.survivors_per_female(posterior, [10]))
    rule = RULES["1"].replace(points=[[0, rates.mean()]])
    logs = np.log(simulation.simulate(p, rule, 30, Stream.start(1, 2000)).escapement + 1).mean(axis=1)
    assert abs(logs[-3:].mean() - logs[9:12].mean()) / 6 < slack  # a generation's growth


def test_the_rate_of_greatest_yield_is_near_its_closed_form():
    """With one age at return, Beverton-Holt yield peaks where 1 - F is the square root of 1 - F at replacement."""
    replacement, best = yields.bearable_rates(np.array([5.0, 10.0, 2.0]))
    assert best == pytest.approx(1 - np.sqrt(1 - replacement), abs=0.02) and best[2] == replacement[2] == 0


@pytest.mark.parametrize("share", [0.4, 0.6])
def test_the_projection_keeps_the_records_share_of_females(share):
    record = checked(
        synthetic_record(40, female_share=share, juvenile_survival_mean=0.006, juvenile_survival_cv=0.4)[0]
    )
    assert fitting.Fit(record, {}, {}).female_share == pytest.approx(share, abs=0.02)


def test_a_february_knows_nothing_later():
    known = retrospective.known_in_february(RECORD, 2015).set_index("year")
    assert known.apply(pd.Series.last_valid_index)[["escapement", "fry", "impact_rate"]].tolist() == [2014, 2013, 2013]


def test_the_public_record(public_data, capsys):
    record = public_record.record_to_2024().set_index("year")
    assert "--missing" not in capsys.readouterr().err  # 9,998 fish really spawned in the river in 2021
    assert record.loc[2020, ["escapement", "hatchery_origin"]].tolist() == [6392, 2909]
    assert record.loc[2010:2021, "degree_days"].tolist() == pytest.approx(temperature.RECENT, abs=1)
    assert record.loc[2011, "jacks"] == round(745 * (1 - 0.912) + 82 * (1 - 0.294)) and record["jacks"].count() == 22
    assert record.loc[2000:2001, "fry"].isna().all() and record["presmolts"].notna().all()


def test_the_record_to_2025_adds_one_run_and_two_summers(public_data):
    now, earlier = (make().set_index("year") for make in (public_record.public_record, public_record.record_to_2024))
    added = now.mask(earlier.reindex(now.index).notna()).stack().dropna().to_dict()
    summers = {(2023, "degree_days"): 6.5, (2024, "degree_days"): 6.5}
    assert added == summers | {(2025, "escapement"): 15_183, (2025, "forecast"): 4507, (2025, "cap"): 0.2}
    assert now.loc[:2024].where(earlier.notna()).equals(earlier)


# The page's numbers. Each tolerance allows for other draws of the posterior, and for 10,000 trials.
@pytest.mark.slow
@needs_extra
def test_the_headline_and_the_levers(public_data):
    def risks(rule=2018, **changes):
        results = run(current_stock.outlook([rule], 10_000, **changes))
        return [results.estimate(f"p_{who}at_risk_within_{n}").value for who in ("", "natural_") for n in (10, 25)]

    parameters = current_stock.fit().parameters()
    assert parameters["start"]["year"] == 2026 and parameters["broodstock_origin"] == "any"
    assert parameters["broodstock_target"] == [213, 133, 46, 72, 75, 85, 104, 179, 247, 254, 172]
    assert risks() == pytest.approx([0.11, 0.31, 0.28, 0.51], abs=0.03)
    cool = [summer for summer in parameters["degree_days"] if summer < 100]
    levers = [risks(0), risks(degree_days=cool), risks(**current_stock.PAPERS_HATCHERY), risks(broodstock_target=0)]
    assert [each[1] for each in levers] == pytest.approx([0.21, 0.23, 0.41, 0.6], abs=0.03)
    assert current_stock.heat_carryover_fit().posterior["heat_carryover"].median() == pytest.approx(-0.0068, abs=0.001)


@pytest.mark.slow
@needs_extra
def test_chains_that_diverge_run_again_with_shorter_steps(monkeypatch):
    from srwc_lib.winter_chinook.observations import chains

    def diverging_until_shortened(*arguments):
        found = pooled(*arguments)
        return found if ratios else found | {"diverging": np.ones_like(found["diverging"])}

    def noted(state):
        shortened = with_half_steps(state)
        ratios.append(shortened.adapt_state.step_size / float(state.adapt_state.step_size))
        return shortened

    pooled, with_half_steps, ratios = chains._pooled, chains._with_half_steps, []
    monkeypatch.setattr(chains, "_pooled", diverging_until_shortened)
    monkeypatch.setattr(chains, "_with_half_steps", noted)
    assert fitting.fit_life_cycle(RECORD, seed=77).converged
    assert ratios == [0.5] * 4
