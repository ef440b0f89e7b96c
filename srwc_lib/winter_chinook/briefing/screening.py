"""Judging a briefing's rules and candidates by its objectives."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from srwc_lib.design import measures
from srwc_lib.design.comparison import dominated
from srwc_lib.design.objectives import MET, MISSED, judge, overall
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.briefing.candidates import as_a_line
from srwc_lib.winter_chinook.briefing.settings import BASE_CASE, AnyRule, page_name
from srwc_lib.winter_chinook.model.rules import Rule

SEARCH_TRIALS, MOST_JUDGED_AGAIN = 1000, 5


class Screening(NamedTuple):
    """What `review.screen` returns.

    Attributes
    ----------
    judged : pandas.DataFrame
        The table of `design.judge`, from the largest run that each rule had.
    rules : pandas.DataFrame
        By rule: whether it `is_candidate`, and its worst `verdict` with the `trials` that gave it. Then come the base
        case's `risk` and `impact_rate` in the search, where all the rules meet the same trials. A candidate also has
        the `line` that adds it to a file.
    short_list : pandas.DataFrame
        The candidates that were judged again on fresh trials. By rule: the `verdict` then, and the base case's paired
        change in `risk` and in `impact_rate` from the rule in force.
    unbeaten : list of str
        The rules that meet every objective, and that no other such rule beats on both risk and fishing.
    """

    judged: pd.DataFrame
    rules: pd.DataFrame
    short_list: pd.DataFrame
    unbeaten: list[str]


def screen(
    run: Callable[..., Results],
    rules: Sequence[AnyRule],
    candidates: Sequence[Rule],
    objectives: Mapping[str, Any],
    risk: str,
    trials: int,
    seed: int,
) -> Screening:
    """`run` takes rules, and any other `trials` or `seed`. The first of `rules` is in force."""
    in_force, search_trials = page_name(rules[0]), min(SEARCH_TRIALS, trials)
    by_name = {rule.name: rule for rule in candidates if rule not in rules}
    at_full_size = run(rules)
    search = run([*rules, *by_name.values()], trials=search_trials) if by_name else at_full_size
    metrics = {"risk": risk, "impact_rate": measures.usual(search.inputs).impact_rate}

    def in_the_base_case(results: Results) -> pd.DataFrame:
        return pd.DataFrame({name: results.by_rule(metric, model=BASE_CASE) for name, metric in metrics.items()})

    def with_verdicts_of(results: Results, names: Sequence[str]) -> pd.DataFrame:
        newer = judge(results, objectives, in_force).set_index(["rule", "objective"]).loc[names]
        return pd.concat([judged.drop(names, level="rule"), newer]).loc[judged.index]

    judged = judge(search, objectives, in_force).set_index(["rule", "objective"])
    judged = with_verdicts_of(at_full_size, at_full_size.rules)
    table = in_the_base_case(search).map(float).rename_axis("rule")
    table = table.assign(is_candidate=table.index.isin(by_name), verdict=overall(judged.reset_index()))

    chosen = _worth_judging_again(table)
    short_list = pd.DataFrame(columns=[*metrics, "verdict"])
    if chosen:
        fresh = run([rules[0], *(by_name[name] for name in chosen)], seed=seed + 1)
        judged = with_verdicts_of(fresh, chosen)
        table["verdict"] = overall(judged.reset_index())
        levels = in_the_base_case(fresh)
        short_list = (levels - levels.loc[in_force]).loc[chosen].assign(verdict=table["verdict"])
    table["line"] = [as_a_line(by_name[name]) if name in by_name else "" for name in table.index]
    table["trials"] = [search_trials if name in by_name and name not in chosen else trials for name in table.index]
    return Screening(judged.reset_index(), table, short_list, _unbeaten(table[table["verdict"] == MET]))


def _unbeaten(rules: pd.DataFrame) -> list[str]:
    """From the safest to the one that fishes most."""
    rules = rules.sort_values("risk", kind="stable")
    return list(rules.index[~dominated(rules["risk"].to_numpy(), rules["impact_rate"].to_numpy())])


def _worth_judging_again(rules: pd.DataFrame) -> list[str]:
    """The best candidates that passed, and then the best that were too close to call."""
    best = _unbeaten(rules[rules["verdict"] == MET]) + _unbeaten(rules[rules["verdict"] != MISSED])
    return [name for name in dict.fromkeys(best) if rules.at[name, "is_candidate"]][:MOST_JUDGED_AGAIN]
