"""Where a season's signals are on record, each rule's simulated cap is the one in the briefing's table."""

import json

import numpy as np
import pytest

from srwc_lib import load, run
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.observations import fit as fitting
from tests.synthetic_record import synthetic_record

pytestmark = pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")
RECORD = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006)[0]
LAST_RUN, LAST_SUMMER = RECORD["escapement"].iloc[-1], RECORD["degree_days"].iloc[-1]
FUNCTIONS = """
def after_heat(forecast, last_degree_days):
    return min(0.2, forecast / 20_000) / (1 + last_degree_days / 1000)

def long_memory(estimates, caps):
    return min(0.3, estimates.mean() / 1e6 + caps.mean() / 2)

def phased_in(calendar_year):
    return 0.1 + 0.004 * (calendar_year - 2041)
"""
RULES = [
    {"name": "steps", "input": "forecast", "points": [[0, 0], [500, 0.1], [3000, 0.2]], "max_change": 0.03},
    {"name": "last run", "window": 1, "points": [[0, 0], [500_000, 0.3]]},
    *({"function": f"mine.py:{name}"} for name in ("after_heat", "long_memory", "phased_in")),
]


@pytest.fixture
def caps(write):
    def in_the_table_and_the_trials(updates):
        write(RECORD.to_csv(index=False), "record.csv")
        write(FUNCTIONS, "mine.py")
        write(updates, "new.csv")
        settings = {"record": "record.csv", "updates": "new.csv", "rules": RULES, "models": ["Thiamine"], "trials": 50}
        briefing = load_briefing(write(json.dumps(settings)))
        table = briefing.cap_details["cap"]
        seasons = briefing.seasons(briefing.run()).query("metric in ['cap_p10', 'cap_p90']")
        return table, seasons.groupby(["year", "rule"])["value"].agg(["min", "max"])

    return in_the_table_and_the_trials


@pytest.mark.parametrize("forecast, by_the_2018_rule, in_steps", [(2600, 0.184, 0.15), (1500, 0.14, 0.14)])
def test_the_first_season_against_hand_arithmetic(caps, forecast, by_the_2018_rule, in_steps):
    table, simulated = caps(f"year,forecast,cap\n2040,,0.12\n2041,{forecast},")
    expected = {
        "2018 rule": by_the_2018_rule,
        "steps": in_steps,
        "last run": 0.3 * LAST_RUN / 500_000,
        "after_heat": forecast / 20_000 / (1 + LAST_SUMMER / 1000),
        "long_memory": RECORD["escapement"].mean() / 1e6 + np.mean([0.2] * 29 + [0.12]) / 2,
        "phased_in": 0.1,
    }
    for found in table[2041], simulated.loc[2041, "min"], simulated.loc[2041, "max"]:
        assert found.to_dict() == pytest.approx(expected)


def test_a_cap_that_rests_on_a_forecast_and_on_heat_names_both(write):
    write(RECORD.to_csv(index=False), "record.csv")
    write(FUNCTIONS, "mine.py")
    write("year,forecast\n2041,1500", "new.csv")
    briefing = load_briefing(write(json.dumps({"record": "record.csv", "updates": "new.csv", "rules": RULES})))
    source = briefing.cap_details.at[(2041, "after_heat"), "source"]
    assert source == f"the official forecast, and the {LAST_SUMMER:.0f} degree days of 2040"


@pytest.mark.slow
@pytest.mark.parametrize(
    "updates, known_in_2042",
    [
        ("year,forecast\n2042,900", {"2018 rule", "steps", "phased_in"}),
        ("year,forecast,degree_days\n2041,,250\n2042,900,", {"2018 rule", "steps", "phased_in", "after_heat"}),
        ("year,forecast,cap\n2041,,0\n2042,4000,", {"2018 rule", "steps", "phased_in"}),
    ],
)
def test_a_later_season_agrees_wherever_the_table_has_a_cap(caps, updates, known_in_2042):
    table, simulated = caps(updates)
    known = table[2042].dropna()
    assert set(known.index) == known_in_2042
    for end in simulated:
        assert simulated.loc[2042, end][known.index].tolist() == pytest.approx(known.tolist())


def test_a_cap_after_a_gap_holds_under_every_rule(caps):
    _, simulated = caps("year,forecast,cap\n2041,3500,\n2042,400,0")
    assert simulated.loc[2042, "max"].max() == 0 < simulated.loc[2041, "min"].min()


def test_the_file_of_a_fit_keeps_the_seasons_ahead(srwc, write, tmp_path):
    ahead = RECORD.set_index("year").reindex(range(2011, 2044)).assign(forecast={2041: 1500}, cap={2043: 0.05})
    assert srwc("fit", write(ahead.to_csv(), "record.csv"), "--out", tmp_path / "fit")[0] == 0
    seasons = run(load(tmp_path / "fit" / "fitted.yml", rules=[2018], trials=20)).table("by_year")
    lowest, highest = (seasons[seasons["metric"] == name].set_index("year")["value"] for name in ("cap_p10", "cap_p90"))
    assert lowest[[2041, 2043]].tolist() == highest[[2041, 2043]].tolist() == [0.14, 0.05]
