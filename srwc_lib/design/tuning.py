"""Finding the rule of a family that fishes most within a limit on risk."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from numbers import Real
from typing import Any, SupportsFloat

import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.design import measures
from srwc_lib.design.comparison import dominated
from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.results import Results
from srwc_lib.engine.runner import run
from srwc_lib.engine.schema import Frozen
from srwc_lib.engine.studies import find_study
from srwc_lib.errors import InputError, check_lists, located

MARGIN = 2  # standard errors by which a choice must clear the limit, so that it is likely to be confirmed
SECOND_LOOKS = 5
ALL_BUT_CERTAIN = 0.95  # a chance of being at risk above which it cannot tell rules apart


@dataclass(frozen=True)
class Tuning:
    """The `rule` chosen and its `settings`, or None if no candidate meets the limit.

    `risk` (in the worst scenario) and `fishing` (averaged over scenarios) come from a seed that played no part in the
    choice; without a rule they are those of the safest candidate. `frontier` has every candidate as the search saw it.
    `others` has the worst scenario's value of each metric in `limits`, and of years closed. `edges` names the settings
    at which the choice is the least or the most tried, and `rivals` the experiment's own rules that do as well.
    `too_close` names the candidates that fish more, but lie too near a limit for this many `trials` to decide.

    `risk_metric` is the measure of risk, and `risk_in_words` and `fishing_in_words` say what each measure counts, in
    which years. If the limit was a rule, that is the `reference`, and `risk_limit` is its risk in its worst scenario.
    `excess_risk` is then the risk less the reference's, on the same trials, where that is greatest.
    """

    rule: Any
    settings: dict[str, Any] | None
    risk: Estimate
    fishing: Estimate
    risk_limit: float
    frontier: pd.DataFrame
    limits: Mapping[str, float] = field(default_factory=dict)
    others: Mapping[str, Estimate] = field(default_factory=dict)
    edges: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()
    scenarios: int = 1
    too_close: tuple[str, ...] = ()
    trials: int = 0
    risk_metric: str = measures.OF_THE_MEMO.risk
    risk_in_words: str = ""
    fishing_in_words: str = ""
    reference: Any = None
    excess_risk: Estimate | None = None

    @property
    def confirmed(self) -> bool:
        within = all(self.others[metric].value <= limit for metric, limit in self.limits.items())
        excess = self.risk.value - self.risk_limit if self.excess_risk is None else self.excess_risk.value
        return self.rule is not None and excess <= 0 and within

    def _as_risk(self, share: str) -> str:
        return f"{share} of {self.risk_in_words}" if self.risk_in_words else f"{share} on {self.risk_metric}"

    def _limits_in_words(self) -> str:
        if self.reference is None:
            on_risk = self._as_risk(f"{self.risk_limit:.1%}")
        else:
            on_risk = f"no more {self.risk_in_words or self.risk_metric} than under rule {self.reference.name}"
        on_others = [f", and of {limit:g} on {metric}" for metric, limit in self.limits.items()]
        return f"the limit of {on_risk}{''.join(on_others)}"

    def __str__(self) -> str:
        several = self.scenarios > 1
        in_the_worst, in_every = (" in its worst scenario", " in every scenario") if several else ("", "")
        up_to = "up to " if several else ""
        found = f"{self._as_risk(self.risk.with_error('.2%'))}{in_the_worst}, and fishing of {self.fishing:.4g}"
        found += f" (the {self.fishing_in_words})" if self.fishing_in_words else ""
        limit = self._limits_in_words()
        if self.rule is None:
            said = [f"No candidate clearly meets {limit}{in_every}. The safest has {found}."]
        else:
            verdict = "meets" if self.confirmed else "does NOT meet"
            said = [f"The best candidate is {self.rule.name}. On a fresh seed it {verdict} {limit}. It has {found}."]
        if self.excess_risk is not None:
            measure = f"share of {self.risk_in_words}" if self.risk_in_words else self.risk_metric
            points = (100 * self.excess_risk).with_error("+.2f")
            where = ", in the scenario where it compares worst" if several else ""
            said.append(
                f"On the same trials, its {measure} differs from that of rule {self.reference.name} "
                f"by {points} percentage points{where}."
            )
        for metric, worst in self.others.items():
            closes = f"It closes the fishery in {up_to}{worst:.1%} of years."
            said.append(closes if metric.startswith("share_years_closed") else f"Its {metric} is {up_to}{worst:.4g}.")
        if self.too_close:
            more = " and fish more" if self.rule else ""
            said.append(
                f"These candidates may meet the limits{more}, but are too close to call with {self.trials:,} "
                f"trials: {'; '.join(self.too_close)}. To decide, tune again with more trials, such as "
                f"{10 * self.trials:,}."
            )
        if self.edges:
            said.append(
                f"It lies at the edge of the search in {' and '.join(self.edges)}, so a better one may lie beyond."
            )
        if self.rivals:
            names = " or ".join(self.rivals)
            how = "within the limits, with no less fishing" if self.rule else "within the limits"
            said.append(f"The experiment's own rule {names} would do as well: {how}.")
        return " ".join(said)


def tune(
    experiment: Experiment,
    family: Callable[..., Any],
    candidates: Mapping[str, Sequence[Any]],
    risk_limit: Any,
    *,
    limits: Mapping[str, float] | None = None,
    search_trials: int = 2000,
    risk: str | None = None,
    fishing: str | None = None,
    **options: Any,
) -> Tuning:
    """Find the rule of a family that fishes most within a limit on risk.

    A quick search tries every candidate. Full-size runs under the next seed then choose among the best, and the seed
    after that confirms the choice.

    Parameters
    ----------
    experiment : Experiment
        The scenarios in which the limits must hold. Its own rules are run too, for comparison.
    family : function
        Takes the settings, and returns a rule, or None to skip that combination.
    candidates : dict
        Maps each setting to a list of values. Every combination is tried.
    risk_limit : float or rule
        The most risk allowed, as a share below 1. Or a rule, which means no more risk than that rule has on the
        same trials, in each scenario. Give whatever `rules` takes, or the name of one of the experiment's rules.
        Write the rules 0 to 5 in quotes, since 5 could also mean 5%.
    limits : dict, optional
        Upper limits on other metrics.
    search_trials : int, optional
        The size of the quick search.
    risk, fishing : str, optional
        The two metrics. The defaults are the share of trials at risk and the mean impact rate. From a fitted start they
        are a briefing's, over 25 years. Otherwise risk is that of the last year alone.
    **options
        Passed to `run`.

    Returns
    -------
    Tuning
        The rule chosen, and its results. Print it for an account in words.

    Examples
    --------
    >>> def constant(cap):
    ...     return {"points": [[0, cap]]}
    >>> print(design.tune(define("winter_chinook"), constant, {"cap": [0.1, 0.2, 0.3]}, risk_limit=0.01))
    >>> print(design.tune(define("winter_chinook"), constant, {"cap": [0.1, 0.2, 0.3]}, risk_limit="SWR"))
    """
    reference, inputs, risk_was_named = _reference(experiment, risk_limit), experiment.resolved(), bool(risk)
    risk, fishing = measures.risk_and_fishing(inputs, risk, fishing)
    limits = dict(limits or {})
    for metric, limit in limits.items():
        if isinstance(limit, bool) or not isinstance(limit, Real) or not math.isfinite(limit):
            raise InputError(f"limits: {metric}: got {limit!r}; expected a number")
        if metric.startswith(("p_", "share_")) and not 0 <= float(limit) < 1:
            raise InputError(f"limits: {metric}: got {limit}; expected a share below 1, such as 0.05 for 5%")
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
    compared = list(experiment.rules)
    if reference is not None and reference not in compared:
        compared.append(reference)
    search = experiment.replace(rules=[*rules.values(), *compared], trials=min(search_trials, experiment.trials))

    def worst(results: Results, metric: str) -> Estimate:
        return max(results.estimates(metric))

    def mean_fishing(results: Results) -> Estimate:
        return sum(results.estimates(fishing), Estimate.exact(0)) / len(results.cases)

    @cache
    def allowed(seed: int, trials: int) -> list[Estimate]:
        """The most risk in each scenario. A reference rule meets the same trials, so that differences are paired."""
        if reference is None:
            return [Estimate.exact(risk_limit)] * len(experiment.scenarios)
        return run(experiment.replace(rules=[reference], seed=seed, trials=trials), **options).estimates(risk)

    def excesses(results: Results) -> list[Estimate]:
        most = allowed(results.inputs["seed"], results.inputs["trials"])
        return [mine - limit for mine, limit in zip(results.estimates(risk), most, strict=True)]

    def within_other_limits(results: Results, margin: float) -> bool:
        estimates = [(e, limit) for metric, limit in limits.items() for e in results.estimates(metric)]
        return all(e.value + margin * e.mcse <= limit for e, limit in estimates)

    def within(results: Results, margin: float) -> bool:
        safe_enough = all(excess.value + margin * excess.mcse <= 0 for excess in excesses(results))
        return safe_enough and within_other_limits(results, margin)

    def at_full_size(rule: Any, seeds_on: int) -> Results:
        return run(experiment.replace(rules=[rule], seed=experiment.seed + seeds_on), **options)

    smallest = run(search.replace(rules=search.rules[:1], trials=1), cache=False)
    for metric in (risk, fishing, *limits):
        smallest.estimates(metric)  # so that a wrong metric fails now
    if reference is not None and "within" in risk and not risk_was_named:
        _refuse_a_certain_risk(min(allowed(search.seed, search.trials)), reference)
    found = run(search, **options)
    seen = {name: found.where(rule=name) for name in found.rules}
    rows = [
        (
            name,
            (r := worst(mine, risk)).value,
            r.mcse,
            mean_fishing(mine).value,
            name in settings,
            within_other_limits(mine, -MARGIN),
        )
        for name, mine in seen.items()
    ]
    table = pd.DataFrame(rows, columns=["rule", "risk", "risk_mcse", "fishing", "candidate", "within_limits"])
    if reference is not None:
        table["excess_risk"] = [max(excesses(mine)).value for mine in seen.values()]
    ranked_by = "risk" if reference is None else "excess_risk"
    frontier = _frontier(table, ranked_by)
    frontier = frontier.assign(**{f"worst_{m}": [worst(mine, m).value for mine in seen.values()] for m in limits})

    mine = frontier[frontier["candidate"]].set_index("rule")
    latest = dict(seen)  # the largest run of each candidate

    def clears(name: str) -> bool:
        latest[name] = at_full_size(rules[name], 1)
        return within(latest[name], MARGIN)

    best = _choose(mine[mine["within_limits"]], clears, ranked_by)
    if reference is not None:
        best = _or_a_twin(best, mine, mean_fishing(seen[reference.name]).value, clears)
    fishing_more = mine.index[mine["fishing"] > mine["fishing"][best]] if best else mine.index
    too_close = [name for name in fishing_more if within(latest[name], -MARGIN)]
    final = at_full_size(rules[best or mine[ranked_by].idxmin()], 2)
    least = mean_fishing(final) if best else Estimate.exact(-math.inf)

    def does_as_well(rule: Any) -> bool:
        glimpse = mean_fishing(seen[rule.name])
        if not within(seen[rule.name], -2 * MARGIN) or glimpse.value + 2 * MARGIN * glimpse.mcse < least.value:
            return False
        theirs = at_full_size(rule, 2)
        return within(theirs, 0) and (mean_fishing(theirs) - least).sign >= 0

    closed = measures.on_offer(inputs).closed
    limits_closures = any(metric.startswith("share_years_closed") for metric in limits)
    shown = [*limits, *([closed] if closed in set(final.summary["metric"]) and not limits_closures else [])]
    return Tuning(
        rules[best] if best else None,
        settings[best] if best else None,
        worst(final, risk),
        mean_fishing(final),
        risk_limit if reference is None else max(allowed(experiment.seed + 2, experiment.trials)).value,
        frontier,
        limits,
        {metric: worst(final, metric) for metric in shown},
        _edges(settings[best], candidates) if best else (),
        tuple(rule.name for rule in experiment.rules if does_as_well(rule)),
        len(experiment.scenarios),
        tuple(too_close),
        experiment.trials,
        risk_metric=risk,
        risk_in_words=measures.in_words(risk, inputs),
        fishing_in_words=measures.in_words(fishing, inputs),
        reference=reference,
        excess_risk=None if reference is None else max(excesses(final)),
    )


def _reference(experiment: Experiment, risk_limit: Any) -> Any:
    """The rule whose risk is the limit, or None if the limit is a share."""
    is_number = isinstance(risk_limit, SupportsFloat) and not isinstance(risk_limit, str)
    if is_number and not isinstance(risk_limit, bool) and 0 <= risk_limit < 1:
        return None
    if is_number and 1 <= risk_limit <= 100:
        name = f"{risk_limit:g}"
        or_a_rule = f', or "{name}" for the rule of that name' if _rule_called(name, experiment) else ""
        raise InputError(
            f"risk_limit: got {risk_limit}; expected a share below 1, such as {risk_limit / 100:g} "
            f"for {risk_limit:g}%{or_a_rule}"
        )
    if callable(risk_limit) or isinstance(risk_limit, Mapping | Frozen):
        with located("risk_limit"):
            return experiment.replace(rules=[risk_limit]).rules[0]
    rule = _rule_called(str(risk_limit).strip(), experiment)
    if rule is None:
        raise InputError(
            f"risk_limit: got {risk_limit!r}; expected a share below 1, such as 0.12 for 12%, or a rule or its name"
        )
    return rule


def _refuse_a_certain_risk(risk: Estimate, reference: Any) -> None:
    """Any rule would then pass for being as safe as the reference, and the one that fishes most would be chosen."""
    if risk.value > ALL_BUT_CERTAIN:
        raise InputError(
            f"risk_limit: under rule {reference.name} the stock is at risk in {risk.value:.0%} of trials, so that "
            'chance cannot tell rules apart. A briefing then uses risk="share_years_at_risk_within_25"; give that'
        )


def _rule_called(name: str, experiment: Experiment) -> Any:
    """The experiment's own rule of this name, or else the published one, or else None."""
    for rule in experiment.rules:
        if rule.name == name:
            return rule
    parse = find_study(experiment.study).rule
    try:
        return parse(name) if parse else None
    except InputError:
        return None


def _edges(chosen: dict[str, Any], candidates: Mapping[str, Sequence[Any]]) -> tuple[str, ...]:
    ranges = {name: values for name, values in candidates.items() if all(isinstance(v, Real) for v in values)}
    return tuple(
        name for name, values in ranges.items() if len(set(values)) > 1 and chosen[name] in (min(values), max(values))
    )


def _choose(candidates: pd.DataFrame, clears: Callable[[str], bool], ranked_by: str) -> str | None:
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
        if clears(safest := untried[ranked_by].idxmin()):
            best = safest
        else:
            failed.append(safest)
    return best


def _or_a_twin(best: str | None, candidates: pd.DataFrame, fishing: float, clears: Callable[[str], bool]) -> str | None:
    """A twin of the reference rule passes where its neighbours are too close to call, so bisection can miss it."""
    if best and candidates["fishing"][best] >= fishing:
        return best
    twins = candidates[(candidates["excess_risk"] == 0) & (candidates["fishing"] == fishing)]
    return next(filter(clears, twins.index), best)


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


def _frontier(table: pd.DataFrame, ranked_by: str) -> pd.DataFrame:
    """A candidate that breaks a limit counts as dominated, and dominates no other."""
    mine = table[table["candidate"] & table["within_limits"]]
    unbeaten = mine["rule"][~dominated(mine[ranked_by].to_numpy(), mine["fishing"].to_numpy())]
    table.insert(5, "dominated", table["candidate"] & ~table["rule"].isin(unbeaten))
    return table
