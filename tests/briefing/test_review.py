"""The review of a rule, on a made-up record."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
import ruamel.yaml
from markupsafe import Markup
from pypdf import PdfReader

from srwc_lib import InputError, design
from srwc_lib.winter_chinook.briefing import load_briefing, outlooks, review
from srwc_lib.winter_chinook.briefing.copied_inputs import copy_inputs
from srwc_lib.winter_chinook.observations import fit as fitting
from srwc_lib.winter_chinook.observations import what_if_past
from tests.synthetic_record import synthetic_record

RECORD = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006)[0]
COLLAPSING = synthetic_record(30, juvenile_survival_mean=0.0013, juvenile_survival_cv=0.4, initial_females=40_000)[0]
FAMILY = {"signal": ["forecast", "last_run"], "floor": [0, 0.1], "top": 0.2, "ramp": [3000, 9000]}
POOR = {"name": "Poor fry", "parameters": {"fry_loss": 0.7}}
NEVER_CLOSES = {"closures": {"at_most": 0.02}}
needs_extra = pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")


@pytest.fixture
def file(write):
    def with_keys(record=RECORD, **keys):
        write(record.to_csv(index=False), "counts.csv")
        write(
            "def reckless(cap, cv, ceiling, rng):\n    return 1.5 * cap\ndef idle(a, b, c, d):\n    return a", "mine.py"
        )
        return write(json.dumps({"record": "counts.csv", "models": [POOR], "trials": 300} | keys), "b.yml")

    return with_keys


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"objectives": {"riks": {"at_most": 0.1}}}, "did you mean 'risk'"),
        ({"objectives": {"closures": {"at_most": 5}}}, "0.2 for 20%"),
        ({"objectives": {}}, "expected measures"),
        ({"candidates": FAMILY}, "no objectives"),
        ({"objectives": NEVER_CLOSES, "candidates": FAMILY | {"signal": ["runs"]}}, "signal"),
        ({"objectives": NEVER_CLOSES, "candidates": FAMILY | {"top": 0.05}}, "above the top"),
        ({"objectives": NEVER_CLOSES, "candidates": FAMILY | {"top": 0.95}}, "impact_cv"),
        ({"objectives": NEVER_CLOSES, "candidates": FAMILY | {"ramp": [[900, 300]]}}, "smaller number of fish first"),
        ({"objectives": NEVER_CLOSES, "candidates": FAMILY | {"ramp": [[0, n] for n in range(51)]}}, "limit is 200"),
        ({"stresses": ["standrad"]}, "standard"),
        ({"stresses": [{"name": "A", "warming": 4}]}, "warming belongs under parameters"),
        ({"stresses": [{"name": "A", "parameters": {"ocean_survival": 0.7}}]}, "survival_multiplier"),
        ({"stresses": [{"name": "A"}]}, "changes nothing"),
        ({"stresses": [{"name": "A", "survival": "lognormal"}]}, "survival"),
        ({"stresses": [{"name": "A", "parameters": {"brood_failures": 4}}]}, "stresses: A: brood_failures"),
        ({"stresses": [{"name": "A", "equations": {"realised_impact": "mine.py:absent"}}]}, "absent"),
        ({"stresses": [{"name": "A", "equations": {"literal_forecast": "mine.py:idle"}}]}, "never use"),
    ],
)
def test_a_bad_key_is_refused_before_any_fit(file, monkeypatch, keys, message):
    monkeypatch.delattr(outlooks, "fits")
    with pytest.raises(InputError, match=message):
        load_briefing(file(**keys))


@needs_extra
@pytest.mark.slow
def test_the_short_list_is_judged_again_on_fresh_trials_and_its_line_gives_the_same_rule(file):
    keys = {"objectives": NEVER_CLOSES, "candidates": FAMILY | {"max_change": ["none", 0.05]}, "in_force": 1}
    found = review.screen(load_briefing(file(**keys)))
    candidates = found.rules.query("is_candidate")
    assert len(candidates) == 8 and all(candidates.query("verdict == 'met'").index.str.contains("0.1 at"))
    assert set(found.short_list.index) == set(found.unbeaten) - {"Constant 0.25"} != set()

    rules = ruamel.yaml.YAML(typ="safe").load("\n".join(found.rules["line"][found.short_list.index]))
    fresh = load_briefing(file(**keys, rules=rules, seed=2)).run()
    expected = design.judge(fresh, NEVER_CLOSES).set_index("rule").loc[found.short_list.index]
    assert found.judged.set_index("rule").loc[expected.index].equals(expected)
    rate = fresh.by_rule("mean_realized_impact_within_25", model="Base case")
    assert found.short_list["impact_rate"].tolist() == [rate[name] - rate["Constant 0.25"] for name in expected.index]
    assert len(review.screen(load_briefing(file(**keys, rules=rules))).rules) == 9


@needs_extra
@pytest.mark.slow
def test_a_stress_changes_the_base_case_and_is_not_fitted(file, capsys):
    stresses = ["standard", {"name": "Mine", "equations": {"realised_impact": "mine.py:reckless"}}]
    briefing = load_briefing(file(in_force=2, stresses=stresses))
    results = review.stressed(briefing)
    rate = results.pivot("mean_realized_impact_within_25", rows="model").squeeze().map(float)
    assert len(rate) == 11 and rate["Mine"] == pytest.approx(0.3) and "Mine" not in capsys.readouterr().err
    assert rate["The fleet overshoots by a quarter"] == pytest.approx(1.25 * rate["Base case"])
    poorer = briefing.what_if(survival_multiplier=0.7).estimate("mean_escapement")
    assert results.estimate("mean_escapement", model="Ocean survival falls by 30%") == poorer


@needs_extra
@pytest.mark.slow
def test_a_replay_of_the_real_rates_gives_back_the_record(file):
    rates = RECORD.set_index("year")["impact_rate"]

    def as_really_fished(calendar_year):
        return rates.get(calendar_year, 0.2)

    def by_its_number(year_number):
        return 0.1

    replayed = review.replay(load_briefing(file()).with_rules([as_really_fished, by_its_number, 1]))
    runs = replayed.pivot(index="year", columns="rule", values="median")
    counted = RECORD.set_index("year")["escapement"][runs.index].tolist()
    assert runs["As it was"].tolist() == pytest.approx(counted) == runs["as_really_fished"].tolist()
    assert (runs["No fishing"] > runs["Constant 0.25"])[1:].all() and "by_its_number" not in runs


@needs_extra
@pytest.mark.slow
def test_one_closed_season_adds_its_survivors_to_the_next_run_and_their_offspring_later(file):
    fit = load_briefing(file()).fit
    real, rate = what_if_past.as_it_was(fit), RECORD.set_index("year")["impact_rate"][2030]
    closed = what_if_past.replay(fit, lambda k, *known: real(k, *known) * (fit.broods[k] != 2030))
    gain = closed.set_index("year")["median"] / RECORD.set_index("year")["escapement"]
    assert gain.loc[:2030].dropna().tolist() == pytest.approx([1] * 18)
    assert 1 + rate / 2 < gain[2031] < 1 / (1 - rate) ** 2 and 1.01 < gain[2034] < gain[2031]


@needs_extra
@pytest.mark.slow
def test_a_value_outside_the_models_range_is_marked(file):
    odd = RECORD.assign(cap=0.2, impact_rate=RECORD["impact_rate"].where(RECORD["year"] < 2036, 0.2))
    odd.loc[odd["year"] == 2038, "impact_rate"] = 0.02
    odd.loc[odd["year"] == 2039, "fry"] //= 5
    checks = review.latest_checks(load_briefing(file(odd))).set_index(["quantity", "year"])
    assert len(checks) == 10 and checks["is_outside"].sum() <= 3
    assert checks["is_outside"][[("fry", 2039), ("impact_rate", 2038)]].all()


@needs_extra
@pytest.mark.slow
def test_the_runs_that_an_earlier_briefing_projected_are_checked_from_the_copy_too(file, tmp_path):
    earlier = Path(__file__).parents[1] / "released" / "briefing-104c561"
    (tmp_path / "copy").mkdir()
    later = RECORD.assign(year=RECORD["year"] + 2)
    copy_inputs(file(later, previous=str(earlier)), tmp_path / "copy")
    runs = review.latest_checks(load_briefing(tmp_path / "copy" / "b.yml")).query("quantity == 'escapement'")
    projected = pd.read_csv(earlier / "seasons.csv", dtype={"rule": str})
    projected = projected.query(
        "model == 'Base case' and rule == '2018' and metric == 'escapement_p95' and year <= 2042"
    )
    assert runs["p95"].tolist() == pytest.approx(projected["value"].tolist()) and len(runs)
    assert runs["observed"].tolist() == later.set_index("year")["escapement"][runs["year"]].tolist()


@needs_extra
@pytest.mark.slow
@pytest.mark.parametrize(
    "record, objectives, sentences",
    [
        (RECORD, {"cap_change": {"at_most": 0.5}}, ["Of the 6 rules that we judged, 6 met", "add these lines"]),
        (
            RECORD,
            {"impact_rate": {"at_least": 0.5}},
            ["none met all", "“Mean impact rate”, with 6 of", "no short list"],
        ),
        (COLLAPSING, {"risk": {"at_most": "in_force"}}, ["1 met all", "The objective on risk says little here"]),
    ],
    ids=["all pass", "none passes", "already at risk"],
)
def test_the_documents_sentences_are_true(file, srwc, tmp_path, record, objectives, sentences):
    keys = {"objectives": objectives, "candidates": FAMILY, "stresses": "Failed broods", "rules": [0]}
    assert srwc("briefing", file(record, **keys), "--out", out := tmp_path / "out")[0] == 0
    html = (out / "index.html").read_text(encoding="utf-8").partition("<main>")[2].partition("</main>")[0]
    text = Markup(re.sub(r"<(details|script)\b.*?</\1>", " ", html, flags=re.S)).striptags()
    assert [each for each in [*sentences, "keep their order"] if each not in text] == []
    assert not re.search(r"\bnan\b|undefined", text)
    assert "rules that we judged" in PdfReader(out / "briefing.pdf").pages[0].extract_text()

    tables = {
        name: pd.read_csv(out / f"{name}.csv", dtype={"rule": str}) for name in ("objectives", "stresses", "replay")
    }
    assert len(tables["objectives"]) == 6 and set(tables["stresses"]["rule"]) == {"2018", "0"}
    assert list(tables["stresses"]) == ["stress", "rule", "metric", "value", "mcse"]
    assert list(tables["replay"]) == ["rule", "year", "p05", "median", "p95"]
