"""A briefing's file and tables: what is refused before any fit, the updates, and the caps. The records are made up."""

import json
from pathlib import Path

import numpy as np
import pytest

from srwc_lib import InputError, load
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.briefing.settings import models as read_models
from srwc_lib.winter_chinook.observations import fit as fitting
from tests.synthetic_record import synthetic_record

RECORD = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006)[0]
RUNS = RECORD.set_index("year")["escapement"]
RAMP = {"points": [[0, 0], [100_000, 0.5]]}


@pytest.fixture(autouse=True)
def no_fit(monkeypatch):
    monkeypatch.setattr(fitting, "fit_life_cycle", lambda *given, **named: pytest.fail("a fit was begun"))


@pytest.fixture
def file(write):
    def briefing_file(updates=None, table=RECORD, **settings):
        write(table.to_csv(index=False), "record.csv")
        settings = (
            {"record": "record.csv"} | settings | ({"updates": write(updates, "new.csv").name} if updates else {})
        )
        return write(json.dumps(settings), "briefing.yml")

    return briefing_file


def many_models(count):
    return [{"name": f"m{k}"} for k in range(count)]


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"rule": [0]}, "did you mean 'rules'"),
        ({"models": ["standrad"]}, "models: item 1: unknown model 'standrad'; did you mean 'standard'"),
        ({"models": [{"name": "m", "parameters": {"fry_los": 0.3}}]}, "models: m: unknown key 'fry_los'"),
        ({"models": [{"name": "m", "parameters": {"recruitment_cv": -1}}]}, "models: m: recruitment_cv: got -1"),
        ({"models": [{"name": "m", "parameters": {"degree_days_by_year": {2030: 300}}}]}, "expected 2041 to 2065"),
        ({"models": [{"name": "m", "summers": "recent", "parameters": {"degree_days": 3}}]}, "both set the climate"),
        ({"models": [{"name": "m", "parameters": {"high_risk_population": 9}}]}, "the same for all"),
        ({"models": [{"name": "base case", "summers": "recent"}]}, "'base case' is repeated"),
        ({"rules": [RAMP | {"name": "a"}, RAMP | {"name": "A"}]}, "rules: item 2: the name 'A' is repeated"),
        ({"rules": [0, RAMP | {"name": "No fishing"}]}, "'No fishing' is repeated"),
        ({"rules": [RAMP | {"name": "2018 rule"}]}, "in_force: the name '2018 rule' is repeated"),
        ({"rules": [{"name": "all", "points": [[0, 0.99]]}]}, "rule all"),
        ({"in_force": "mine"}, "in_force: unknown rule 'mine'"),
        ({"rules": [RAMP | {"name": f"r{k}"} for k in range(20)]}, "the limit is 20"),
        ({"rules": [0, 1, 2], "models": many_models(100)}, "404 cases; the limit is 400"),
        ({"trials": 10**7}, "200000"),
        ({"study": "coho"}, "srwc report"),
        ({"record": "absent.csv"}, "absent.csv"),
        ({"table": RECORD.tail(7)}, "without its last run"),
        ({"updates": "year,females\n2040,9999999"}, "new.csv: line 2 (2040): females: got '9999999'"),
        ({"updates": "year,escapement\n2039,101"}, "contradict the record, whose hatchery_origin in 2039"),
        ({"updates": "year,escapement,presmolt\n2041,5000,900000"}, 'columns: {presmolts: "presmolt"}'),
        ({"updates": "year,escapement\n2041,5.2"}, "line 2 (2041): escapement"),
        ({"updates": "year,escapement\n2401,5000"}, "line 2: year: got '2401'"),
        ({"updates": "year,escapement\n2041,5000\n2041,6000"}, "repeats line 2"),
        ({"updates": "year,escapement\n2041,"}, "no cell is filled"),
        ({"updates": "year,cap\n2041,1"}, "line 2 (2041): cap: got '1'"),
        ({"updates": "year,cap\n2041,0.2\n2043,90%"}, "line 3 (2043): cap: got '90%'"),
    ],
)
def test_bad_input_gets_one_message_before_any_fit(srwc, file, tmp_path, settings, message):
    code, _, err = srwc("briefing", file(**settings), "--out", tmp_path / "out")
    [line] = err.splitlines()
    assert code == 2 and "briefing.yml" in line and message in line and not (tmp_path / "out").exists()


def test_the_other_commands_point_to_the_briefing(file):
    with pytest.raises(InputError, match="srwc briefing"):
        load(file())


def test_a_briefing_does_not_replace_the_record_that_it_reads(srwc, file, tmp_path):
    code, _, err = srwc("briefing", file(), "--out", tmp_path)
    assert code == 2 and ("would replace" in err or not fitting.can_fit())


def test_updates_replace_and_extend_and_an_empty_cell_changes_nothing(file):
    updates = (
        f"Year,Escapement,forecast,note\n2042,,2100,soon\n2041,6000,,\n2040,{RUNS[2040] + 7},,\n2039,{RUNS[2039]},,"
    )
    briefing = load_briefing(file(updates))
    record = briefing.record.set_index("year")
    assert record.loc[2039:2041, "escapement"].tolist() == [RUNS[2039], RUNS[2040] + 7, 6000]
    assert record.loc[:2040, "fry"].tolist() == RECORD["fry"].tolist()
    changes = briefing.updates.fillna(-1).to_numpy().tolist()
    assert changes == [
        [2040, "escapement", RUNS[2040], RUNS[2040] + 7],
        [2041, "escapement", -1, 6000],
        [2042, "forecast", -1, 2100],
    ]


def test_a_replaced_cell_loses_its_caveat(public_data, file):
    def caveats(**settings):
        return " ".join(load_briefing(file(record="public", **settings)).copied_figures["caveat"])

    assert "Battle Creek" in caveats() and "summer of 2023" in caveats()
    now = caveats(updates="year,escapement,degree_days\n2025,14000,\n2023,,9")
    assert "Battle Creek" not in now and "summer of 2023" not in now and "summer of 2024" in now


def test_the_standard_models_cross_three_questions():
    models = read_models("standard")
    answers = {(model.heat_carryover, model.parameters.get("fry_loss", 0), model.summers) for model in models}
    assert models[0].name == "Base case" and len(answers) == len(models) == 12
    assert [model.name for model in read_models(["droughts"])] == ["Base case", "Droughts"]


def test_the_rule_in_force_may_be_one_of_the_files_own(file):
    briefing = load_briefing(file(rules=[0, RAMP | {"name": "Mine"}], in_force="Mine"))
    assert briefing.in_force == "Mine" and [rule.name for rule in briefing.rules] == ["Mine", "0"]


def test_caps_against_hand_arithmetic(file, srwc):
    def steady(last_cap, estimates):
        return last_cap / 2 + estimates[-1] / 1e7

    rules = [2, RAMP | {"name": "three"}, RAMP | {"name": "last", "window": 1}]
    rules += [RAMP | {"name": "lower", "input": "lower", "window": 1}, RAMP | {"name": "ahead", "input": "forecast"}]
    briefing = load_briefing(file("year,forecast,cap\n2041,1750,\n2040,90000,0.3", rules=rules)).with_rules([steady])
    caps = briefing.cap_details[["cap", "abundance", "source"]]
    assert caps.index.unique("season").tolist() == list(range(2026, 2042))
    mean = (RUNS[2038] * RUNS[2039] * RUNS[2040]) ** (1 / 3)
    assert caps.loc[2041, "cap"].to_dict() == pytest.approx(
        {
            "2018 rule": 0.15,
            "Constant 0.2": 0.2,
            "three": mean / 200_000,
            "last": RUNS[2040] / 200_000,
            "lower": min(1750, RUNS[2040]) / 200_000,
            "ahead": 1750 / 200_000,
            "steady": 0.15 + RUNS[2040] / 1e7,
        }
    )
    assert caps.loc[(2040, "lower")].tolist() == pytest.approx([RUNS[2039] / 200_000, RUNS[2039], "the run of 2039"])

    fry, presmolts = RECORD.set_index("year").loc[2033, ["fry", "presmolts"]]
    printed = srwc("forecast", "--fry", f"{fry:.0f}", "--presmolts", f"{presmolts:.0f}")[1]
    assert caps.loc[(2035, "ahead"), "abundance"] == int(printed.splitlines()[1].split(",")[0])


def test_a_rule_that_remembers_is_replayed_on_its_own_caps_and_then_from_the_last_real_one(file):
    table = RECORD.assign(cap=np.nan, impact_rate=0.283)
    steps = {"name": "steps", "points": [[0, 0.05]], "max_change": 0.02}
    updates = "year,cap,forecast\n2025,0.15,\n2030,0.3,\n2039,0.12,\n2041,,900\n2042,0,\n2043,,900"
    caps = (
        load_briefing(file(updates, table, rules=[steps]))
        .cap_details.reset_index()
        .query("rule == 'steps'")
        .set_index("season")
    )
    assert caps["cap"].loc[:2040].tolist() == pytest.approx([0.13, 0.11, 0.09, 0.07] + [0.05] * 9)
    assert caps["cap"].loc[2041:].tolist() == pytest.approx([0.1, 0.08, 0.02])
    assert caps.at[2041, "source"] == "a constant cap, but held within 0.02 of the cap before, 0.12"


def test_a_function_for_the_years_ahead_need_not_work_in_the_past(file, write):
    write("def rising(calendar_year):\n    return 0.1 + 0.01 * (calendar_year - 2040.5)", "mine.py")
    caps = (
        load_briefing(file(rules=[{"function": "mine.py:rising"}])).cap_details.reset_index().query("rule == 'rising'")
    )
    assert caps["cap"].isna().tolist() == [True] * 5 + [False] * 11 and caps["cap"].iloc[-1] == pytest.approx(0.105)


def test_a_missing_input_is_named_with_its_year(file):
    table = RECORD.astype(float).set_index("year")
    table.loc[2039, "fry"] = table.loc[2035, ["escapement", "hatchery_origin"]] = np.nan
    caps = load_briefing(
        file(table=table.reset_index().astype({"year": int}), rules=["SWR", 0])
    ).cap_details.reset_index()
    empty = caps[caps["cap"].isna()].set_index(["season", "rule"])["source"].to_dict()
    assert empty.pop((2041, "2018 rule")).startswith("missing: the fry of brood 2039")
    assert empty == {(season, "SWR rule"): "missing: the run of 2035" for season in (2036, 2037, 2038)}


def test_a_rule_that_numbers_its_years_begins_in_the_first_simulated_season(file, write):
    write("def closed_at_first(year_number):\n    return 0 if year_number <= 5 else 0.2", "mine.py")
    caps = load_briefing(file(rules=[{"function": "mine.py:closed_at_first"}])).caps["closed_at_first"]
    assert caps.loc[:2040].isna().all() and caps[2041] == 0


def test_the_field_case_of_ceilings(public_data):
    briefing = load_briefing(Path(__file__).with_name("field-cases") / "ceiling" / "briefing.yml")
    assert briefing.definitions["max_realized"].tolist() == [0.35, "rising", "rising", 0.35]


@pytest.mark.parametrize(
    "title, updates, notice",
    [
        ("Fine # a comment", "year,escapement\n2016,4350", "for 2016: escapement 1,547 by 4,350"),
        ("'Item #3'", "year,forecast\n2027,2200", "taken to be 2027, though 2026 has no run, forecast or cap"),
    ],
)
def test_a_likely_slip_gets_a_notice(public_data, write, capsys, title, updates, notice):
    write(updates, "new.csv")
    load_briefing(write(f"title: {title}\nupdates: new.csv\nmodels: base"))
    said = capsys.readouterr().err
    assert notice in said


def test_a_class_of_risk_comes_only_from_counted_runs(file):
    uncounted = load_briefing(file("year,fry,cap\n2041,2000000,0.05"))
    assert uncounted.status.index[-1] == 2040 and uncounted.coming_season == uncounted.years[0] == 2042
    after_a_gap = load_briefing(file("year,escapement\n2042,9000")).status
    assert after_a_gap.loc[2040:, "size_risk"].to_dict() == {2040: "low", 2042: ""}


def test_a_rule_on_heat_needs_a_record_with_temperatures(file):
    briefing = load_briefing(file(table=RECORD.assign(degree_days=np.nan)))
    with pytest.raises(InputError, match="asks for last_degree_days, but the record has no degree_days"):
        briefing.with_rules([lambda last_degree_days: 0.1])
