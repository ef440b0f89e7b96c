"""Finding the rule of a family that fishes most within a limit on risk."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.design.comparison import FISHING, RISK, dominated
from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.results import Results
from srwc_lib.engine.runner import run
from srwc_lib.engine.studies import find_study
from srwc_lib.errors import InputError, check_lists, located

MARGIN = 2  # standard errors by which a choice must clear the limit, so that it is likely to be confirmed
SECOND_LOOKS = 5


@dataclass(frozen=True)
class Tuning:
    """The `rule` chosen and its `settings`, or None if no candidate meets the limit.

    `risk` (in the worst scenario) and `fishing` (averaged over scenarios) come from a seed that played no part in the
    choice; without a rule they are those of the safest candidate. `frontier` has every candidate as the search saw it.
    """

    rule: Any
    settings: dict[str, Any] | None
    risk: Estimate
    fishing: Estimate
    risk_limit: float
    frontier: pd.DataFrame

    @property
    def confirmed(self) -> bool:
        return self.rule is not None and self.risk.value <= self.risk_limit

    def __str__(self) -> str:
        found = f"a risk of {self.risk.with_error('.2%')} in its worst scenario, and fishing of {self.fishing:.4g}"
        limit = f"the limit of {self.risk_limit:.1%}"
        if self.rule is None:
            return f"No candidate clearly meets {limit} in every scenario. The safest has {found}."
        verdict = "meets" if self.confirmed else "does NOT meet"
        return f"The best candidate is {self.rule.name}. On a fresh seed it {verdict} {limit}, with {found}."


def tune(
    experiment: Experiment,
    family: Callable[..., Any],
    candidates: Mapping[str, Sequence[Any]],
    risk_limit: float,
    *,
    search_trials: int = 2000,
    risk: str = RISK,
    fishing: str = FISHING,
    **options: Any,
) -> Tuning:
    """Try `family(**settings)` for every combination of `candidates`, in all the experiment's scenarios.

    A quick search maps the frontier, with the experiment's own rules beside it. Full-size runs under the next seed
    then choose, and the seed after that confirms the choice. `options` go to `run`.
    """
    if not 0 <= risk_limit <= 1:
        raise InputError(f"risk_limit: got {risk_limit}; expected a share from 0 to 1")
    check_lists(candidates, "candidates")
    try:
        inspect.signature(family).bind(**candidates)
    except TypeError as error:
        raise InputError(f"candidates: they do not fit the family's arguments: {error}") from None
    combinations = [dict(zip(candidates, values, strict=True)) for values in product(*candidates.values())]
    settings = {_name(number, values): values for number, values in enumerate(combinations, 1)}
    entries = {name: entry for name, values in settings.items() if (entry := family(**values)) is not None}
    rules = {name: _member(experiment, name, entry) for name, entry in entries.items()}
    if not rules:
        raise InputError("candidates: the family gave no rule for any of them")
    search = experiment.replace(
        rules=[*rules.values(), *experiment.rules], trials=min(search_trials, experiment.trials)
    )

    def score(results: Results, name: str) -> tuple[Estimate, Estimate]:
        mine = results.where(rule=name)
        return max(mine.estimates(risk)), sum(mine.estimates(fishing), Estimate.exact(0)) / len(mine.cases)

    def at_full_size(name: str, seeds_on: int) -> tuple[Estimate, Estimate]:
        return score(run(experiment.replace(rules=[rules[name]], seed=experiment.seed + seeds_on), **options), name)

    smallest = search.replace(rules=search.rules[:1], trials=1)
    score(run(smallest, cache=False), smallest.rules[0].name)  # so that a wrong metric fails now
    found = run(search, **options)
    frontier = _frontier({name: score(found, name) for name in found.rules}, settings)

    def clears(name: str) -> bool:
        worst = at_full_size(name, 1)[0]
        return worst.value + MARGIN * worst.mcse <= risk_limit

    mine = frontier[frontier["candidate"]].set_index("rule")
    best = _choose(mine, clears)
    rule, chosen = (rules[best], settings[best]) if best else (None, None)
    return Tuning(rule, chosen, *at_full_size(best or mine["risk"].idxmin(), 2), risk_limit, frontier)


def _choose(candidates: pd.DataFrame, clears: Callable[[str], bool]) -> str | None:
    """Bisect along the frontier. Then try a few that fish more, since the search's noise may have hidden them."""
    ladder = candidates[~candidates["dominated"]].sort_values("fishing").index
    passes, fails, failed = -1, len(ladder), []
    while fails - passes > 1:
        middle = (passes + fails) // 2
        if clears(ladder[middle]):
            passes = middle
        else:
            fails = middle
            failed.append(ladder[middle])
    best = ladder[passes] if passes >= 0 else None
    for _ in range(SECOND_LOOKS):
        untried = candidates.drop(failed)
        untried = untried[untried["fishing"] > candidates["fishing"][best]] if best else untried
        if untried.empty:
            break
        if clears(safest := untried["risk"].idxmin()):
            best = safest
        else:
            failed.append(safest)
    return best


def _name(number: int, settings: dict[str, Any]) -> str:
    name = ", ".join(
        f"{key} = {f'{value:.6g}' if isinstance(value, float) else value}" for key, value in settings.items()
    )
    return name if 0 < len(name) <= 80 else f"candidate {number}"


def _member(experiment: Experiment, name: str, entry: Any) -> Any:
    """The family may give whatever `rules:` takes, and need not name it."""
    parse = find_study(experiment.study).rule
    if parse is None:
        raise InputError("this study has no rules")
    with located(f"{name} (a family can return None to skip a combination)"):
        return parse({**entry, "name": name}) if isinstance(entry, Mapping) else parse(entry).replace(name=name)


def _frontier(scores: dict[str, tuple[Estimate, Estimate]], settings: dict[str, dict[str, Any]]) -> pd.DataFrame:
    rows = [(name, risk.value, risk.mcse, fishing.value, name in settings) for name, (risk, fishing) in scores.items()]
    table = pd.DataFrame(rows, columns=["rule", "risk", "risk_mcse", "fishing", "candidate"])
    mine = table[table["candidate"]]
    beaten = mine["rule"][dominated(mine["risk"].to_numpy(), mine["fishing"].to_numpy())]
    return table.assign(dominated=table["rule"].isin(beaten))
