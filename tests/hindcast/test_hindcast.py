"""The hindcast against hand calculations. Every fishery here is synthetic, unless a test asks for the public data."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from srwc_lib import InputError, define, run
from srwc_lib.chance.draws import Stream
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.hindcast import as_run, bootstrap, figures, model, periods, public, reconstruction, validation
from srwc_lib.hindcast.fishery import arrange
from srwc_lib.hindcast.parameters import MONTHS, OFARRELL_2015, SECTORS
from srwc_lib.hindcast.synthetic import synthetic_tables

KEYS = reconstruction.KEYS


def tables(effort, rates, limit=20):
    effort = pd.DataFrame(effort, columns=[*KEYS, "effort"])
    return {
        "effort": effort,
        "contact_rates": pd.DataFrame(rates, columns=[*KEYS, "contact_rate_per_effort"]),
        "regulations": effort[KEYS].drop_duplicates().assign(size_limit=limit, release_mortality=0.14),
    }


def totals(inputs, trials=20, **parameters):
    results = run(define("hindcast", inputs=inputs, trials=trials, parameters=parameters))
    return figures.wide(results).query("sector == 'total'").set_index("year")


def test_one_month_by_hand(srwc, write):
    write('Year,Month,Area,Sector,Effort,Size limit,Release mortality\n1990,June,Bay,Sport,"10,000",24,14%', "e.csv")
    write("year;month;area;sector;contact_rate_per_effort\n2005;6;bay;recreational;0,00002", "c.csv")
    path = write("study: hindcast\ntrials: 10\ninputs: {effort: e.csv, contact_rates: c.csv, regulations: e.csv}")
    summary = pd.read_csv(io.StringIO(srwc("run", path)[1]))
    assert list(summary) == ["year", "sector", "metric", "value", "mcse"]
    legal = norm.sf(24, 24.02, 1.97)
    by_hand = 0.982**4 * 0.2 * (legal + (1 - legal) * 0.14 + 0.05)
    assert summary.query("metric == 'impact_rate_median'")["value"].tolist() == pytest.approx([0, by_hand, by_hand])


def test_contact_rates_are_recovered_from_a_simulated_cohort():
    rng, p = np.random.default_rng(1), OFARRELL_2015
    effort, true = rng.uniform(100, 900, (12, 1, 2, 2)), rng.uniform(1e-6, 2e-5, (12, 2, 2, 1))
    legal = model.legal_share(24, np.array(p.mean_length), np.array(p.sd_length), 0.035)[:, None, None, None]
    dead = 5000 * model.project(model.Seasons(effort, legal + 0 * effort, 0.2 + 0 * effort), true, p)[0]
    alive = 5000
    for month in dead:
        alive = (alive - month.sum()) * 0.982
    strata = pd.DataFrame([(2000 + (m == 1), m, a, s) for m in MONTHS for a in "AB" for s in SECTORS], columns=KEYS)
    tags = strata.assign(age=3, harvest=dead[:, 0].ravel(), size_limit=24, release_mortality=0.2)
    returns = pd.DataFrame({"age3": 0.9 * alive, "age4": 0.1 * alive * 0.982**12}, [2000])
    rates, impact = reconstruction.reconstruct(tags, returns, strata.assign(effort=effort.ravel()), p)
    assert rates["contact_rate_per_effort"].to_numpy() == pytest.approx(true.ravel())
    assert impact[2000] == pytest.approx(dead.sum() / 5000)


def test_the_early_share_is_met_in_every_replicate():
    p = define("hindcast", inputs="synthetic").scenarios[0].parameters
    fishery = arrange(p)
    rates = bootstrap.resample(fishery, Stream.start(1, 50))
    early, reached = bootstrap.solve_early_rate(fishery, rates, p)
    dead = model.project(fishery.seasons, bootstrap.with_early_rate(fishery, rates, early), p)[0]
    harvest = dead[:, 0, :6, :, 1].sum(axis=2)
    assert (harvest[:2].sum(axis=0) / harvest.sum(axis=0)).mean(axis=0) == pytest.approx(np.full(50, 0.33))
    assert reached.all() and len(set(early)) == 50


@pytest.mark.parametrize("month, lender, sector", [(4, 5, "commercial"), (10, 9, "recreational")])
def test_a_stratum_borrows_only_when_it_has_no_estimate(month, lender, sector):
    effort, lent = [(1990, month, "A", sector, 100)], [(2005, lender, "A", sector, 1e-4)]
    borrowed, own = (
        totals(tables(effort, rates))["impact_rate_median"][1990]
        for rates in (lent, [*lent, (2005, month, "A", sector, 3e-4)])
    )
    assert own == pytest.approx(3 * borrowed) and borrowed > 0


def test_deaths_are_capped_and_the_cap_is_reported():
    rates = [(year, 6, "A", "commercial", rate) for year, rate in [(2001, 1), (2002, 0), (2003, 0), (2004, 0)]]
    found = totals(tables([(1990, 6, "A", "commercial", 100)], rates), 4000, cap=0.2).loc[1990]
    assert found["impact_rate_p84"] == pytest.approx(0.982**4) and found["impact_rate_median"] == 0
    assert found["share_capped"] == found["p_exceeds_cap"] == pytest.approx(0.25, abs=0.02)


def test_a_proposed_season_runs_like_the_same_season_in_the_past():
    inputs = tables([(1990, 6, "A", "commercial", 100)], [(2001, 6, "A", "commercial", 1e-3)])
    season = inputs["effort"].merge(inputs["regulations"]).assign(year=2030)
    found = totals(inputs, season=season)["impact_rate_mean"]
    assert found[2030] == found[1990] > 0


def test_january_belongs_to_the_year_before():
    inputs = tables([(1991, 1, "A", "commercial", 100)], [(2001, 1, "A", "commercial", 1e-3)])
    assert totals(inputs)["impact_rate_mean"].to_dict() == pytest.approx({1990: 0.982**11 * 0.105}, rel=0.001)


JUNE = (1980, 6, "A", "recreational")


@pytest.mark.parametrize(
    "effort, message",
    [
        ([(1980, 7, "A", "commercial", 5)], "1980, month 7, A, commercial has effort, but no year gives a rate"),
        ([(*JUNE, -5)], r"\(1980, month 6, A, recreational\): effort: got '-5'"),
        ([(*JUNE, np.nan)], "effort: got 'nan'"),
        ([(*JUNE, 5), (*JUNE, 6)], "1980, month 6, A, recreational repeats"),
        ([(1980, 13, "A", "commercial", 5)], "month: got '13'"),
        ([(1980, 2, "A", "recreational", 5)], "too little sport harvest after March"),
        ([(*JUNE, 5), (1990, 2, "A", "recreational", 5)], "too few open"),
    ],
)
def test_bad_input_is_named(effort, message):
    with pytest.raises(InputError, match=message):
        define("hindcast", inputs=tables(effort, [(*JUNE, 1e-5)]))


def test_effort_without_a_regulation():
    inputs = tables([(*JUNE, 5)], [(*JUNE, 1e-5)])
    with pytest.raises(InputError, match="1980, month 6, A, recreational has effort but no regulation"):
        define("hindcast", inputs=inputs | {"regulations": inputs["regulations"].assign(year=1981)})


def test_the_synthetic_fishery_is_marked_and_never_stands_in_for_the_public_one(monkeypatch, tmp_path):
    monkeypatch.setenv("SRWC_DATA", str(tmp_path))
    results = run(define("hindcast", inputs="synthetic", trials=20))
    assert "SYNTHETIC" in figures.marked(figures.impact_rates(figures.wide(results)), results).to_json()
    for named in ("public", "public_or_synthetic"):
        with pytest.raises(InputError, match="make data"):
            define("hindcast", inputs=named)


def test_the_reconstruction_is_near_pfmcs(public_data):
    gaps = (public.reconstruction()[1] - pd.Series(POSTSEASON_RATES)).dropna()
    assert len(gaps) == 10 and gaps.abs().max() < 0.035


def test_splitting_seasons_loses_no_effort(public_data):
    yearly = public.public_tables(tilt=2)["effort"].query("sector == 'commercial'").groupby("year")["effort"].sum()
    assert yearly[2010] == pytest.approx(245 + 244)


def test_a_proposal_cannot_rewrite_the_calibration_years():
    inputs = tables([(*JUNE, 5), (1980, 2, "A", "recreational", 5)], [(*JUNE, 1e-5)])
    with pytest.raises(InputError, match="season: give it a year outside 1978-1983"):
        totals(inputs, season=inputs["effort"].merge(inputs["regulations"]).assign(year=1981))


def test_a_proposed_season_must_say_which_fleets_are_closed():
    inputs = tables([(*JUNE, 5), (1980, 6, "B", "recreational", 5)], [(1980, 6, a, "recreational", 0.01) for a in "AB"])
    season = inputs["effort"].merge(inputs["regulations"]).assign(year=1990)
    with pytest.raises(InputError, match="no rows for B recreational, which fished in 1980"):
        totals(inputs, season=season[:1])
    totals(inputs, season=season.assign(effort=[5, 0]))


def test_rates_for_an_area_without_effort_are_refused_if_they_could_be_anothers(capsys):
    totals(tables([(*JUNE, 5)], [(*JUNE, 0.01), (1980, 6, "Bay", "recreational", 0.01)]))
    assert "no effort is in BAY" in capsys.readouterr().err
    with pytest.raises(InputError, match="no effort is in AA, whose rates may be meant for A"):
        totals(tables([(*JUNE, 5)], [(*JUNE, 0.01), (1981, 6, "AA", "recreational", 0.02)]))


def test_rates_that_kill_every_fish_are_refused():
    with pytest.raises(InputError, match="in 1980 most replicates kill every fish"):
        totals(tables([(*JUNE, 5)], [(*JUNE, 9)]))


def test_effort_without_the_papers_years_must_state_its_own():
    march, june = (1990, 3, "A", "recreational"), (1990, 6, "A", "recreational")
    with pytest.raises(InputError, match=r"calibration_years: .* such as \[1990, 1990\]"):
        totals(tables([(*march, 5), (*june, 5)], [(*june, 0.01)]))


def test_a_year_left_out_lends_none_of_its_own_rates():
    tables = synthetic_tables()
    rates = tables["contact_rates"]
    wild = tables | {
        "contact_rates": rates.assign(
            contact_rate_per_effort=rates["contact_rate_per_effort"].mask(rates["year"] == 2005, 1e-4)
        )
    }
    usual, changed = (
        validation.leave_each_year_out(t, pd.Series({2005: 0.2, 2006: 0.2}), 200)["high"] for t in (tables, wild)
    )
    assert usual[0] == changed[0] and usual[1] < changed[1]


def test_a_period_leaves_out_its_closed_years():
    effort = [(year, 6, "A", "commercial", days) for year, days in [(1990, 100), (1991, 0), (1992, 300), (1993, 900)]]
    results = run(define("hindcast", inputs=tables(effort, [(2001, 6, "A", "commercial", 1e-3)]), trials=20))
    means = periods.period_means(results, {"early": (1990, 1992)}).loc["early"]
    assert means["Both sectors"].value == pytest.approx(2 * periods.yearly(results)[1990].value)
    assert means["Both sectors"].value > 0 and means["Sport share"].value == 0


def test_a_year_left_out_keeps_the_constants_and_the_early_rate():
    inputs = synthetic_tables()
    parameters = {"natural_mortality": 0.1, "calibration_years": (1986, 1988)}
    left_out = validation.leave_each_year_out(inputs, pd.Series({1990: 0.2}), 20, parameters=parameters)
    assert left_out["median"][0] == pytest.approx(totals(inputs, **parameters)["impact_rate_median"][1990])


def test_the_constants_are_read_and_changes_named_without_the_data(monkeypatch, tmp_path, write):
    monkeypatch.setenv("SRWC_DATA", str(tmp_path))
    named = []
    monkeypatch.setattr(as_run, "emit", lambda data, changes: named.extend(changes))
    file = "study: hindcast\ninputs: public\n"
    as_run.show_changes(as_run.read_constants(write(file)))
    assert named == []

    constants = as_run.read_constants(write(file + "parameters: {legal_floor: 0.1}\ngrid: {cap: [0.2, 0.3]}"))
    as_run.show_changes(constants)
    assert (constants.legal_floor, constants.cap) == (0.1, 0.2)
    assert len(named) == 2 and "was 0.035 and is now 0.1" in named[0].replace("\\", "")


def test_a_second_run_in_one_notebook_follows_a_patched_model_and_then_the_papers_again(monkeypatch):
    def june():
        inputs = tables([(1990, 6, "A", "commercial", 100)], [(2005, 6, "A", "commercial", 1e-3)], limit=30)
        return totals(inputs)["impact_rate_median"][1990]

    before = june()
    with monkeypatch.context() as notebook:
        notebook.setattr("srwc_lib.hindcast.fishery.legal_share", lambda *sizes: 1.0)
        assert june() == pytest.approx(0.982**4 * 0.1 * 1.05) != before
    assert june() == before
