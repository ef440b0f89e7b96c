"""One rule in place of a list, and caps in percent: each gets a plain message before any fit."""

import pytest

from srwc_lib import InputError, define, design, load
from srwc_lib.winter_chinook import FunctionRule, Rule
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.observations import fit as fitting
from srwc_lib.winter_chinook.pages import figures
from tests.synthetic_record import synthetic_record

RECORD = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006)[0].to_csv(index=False)
FLAT = {"name": "flat", "points": [[0, 0.1]]}
A_LIST = "expected a list, in square brackets even if it has only one item$"
A_SHARE = "expected a number from 0 to 1, such as 0.2 for 20%$"


def example(spawners):
    return 0.1


@pytest.fixture
def briefing(write, monkeypatch):
    monkeypatch.setattr(fitting, "fit_life_cycle", lambda *given, **named: pytest.fail("a fit was begun"))
    write(RECORD, "record.csv")
    return load_briefing(write("record: record.csv"))


@pytest.mark.parametrize(
    "one, shown",
    [
        (example, "example"),
        ("SWR", "'SWR'"),
        ("23", "'23'"),
        (2018, "2018"),
        (FLAT, "{'name': 'flat'.*"),
        (Rule(**FLAT), "'flat'"),
        (FunctionRule(name="own", function=example), "'own'"),
    ],
)
def test_one_rule_in_place_of_a_list(briefing, one, shown):
    experiment = define("winter_chinook", trials=10)
    for call in (
        lambda: briefing.with_rules(one),
        lambda: define("winter_chinook", rules=one),
        lambda: experiment.replace(rules=one),
        lambda: design.run_models({"base": experiment}, one),
    ):
        with pytest.raises(InputError, match=f"^rules: got {shown}; {A_LIST}"):
            call()
    with pytest.raises(InputError, match=f"^got {shown}; {A_LIST}"):
        figures.rule_curves(one)


def test_one_rule_in_a_file_and_one_cap(briefing, write):
    for call in (
        lambda: load(write("study: winter_chinook\nrules: SWR")),
        lambda: load_briefing(write("record: record.csv\nrules: 2018")),
        lambda: briefing.constant_caps(0.1),
    ):
        with pytest.raises(InputError, match=A_LIST):
            call()


def test_any_collection_of_rules_will_do(briefing):
    for rules in (("SWR",), {"SWR"}, iter(["SWR"]), {"SWR": "its label"}):
        assert "SWR rule" in briefing.with_rules(rules).names


@pytest.mark.parametrize("cap", [20, 12.5, "20%", "20 %"])
def test_a_cap_in_percent(briefing, cap):
    for place, call in [
        ("points: item 1: item 2", lambda: Rule(name="mine", points=[(0, cap)])),
        ("max_realized", lambda: Rule(**FLAT, max_realized=cap)),
        ("max_change", lambda: define("winter_chinook", rules=[FLAT | {"max_change": cap}])),
        ("max_realized", lambda: FunctionRule(name="mine", function=example, max_realized=cap)),
        ("initial_impact", lambda: define("winter_chinook", parameters={"initial_impact": cap})),
        ("cap", lambda: briefing.what_if(cap=cap)),
        ("cap", lambda: briefing.constant_caps([0.1, cap])),
    ]:
        with pytest.raises(InputError, match=f"{place}: got {cap}; {A_SHARE}"):
            call()
    with pytest.raises(InputError, match="returned .* such as 0.2 for 20%$"):
        define("winter_chinook", rules=[lambda spawners: cap])
