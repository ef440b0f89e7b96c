"""Finding the rule of a family that fishes most within a limit on risk."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from numbers import Real
from typing import Any

import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.design import measures
from srwc_lib.design.comparison import dominated
from srwc_lib.design.families import checked_limits, members, reference_rule
from srwc_lib.design.models import together
from srwc_lib.design.tuned import Tuning
from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.results import Results
from srwc_lib.engine.runner import run
from srwc_lib.errors import InputError

MARGIN = 2  # standard errors by which a choice must clear the limit, so that it is likely to be confirmed
SECOND_LOOKS = 5


def tune(
    experiment: Experiment | Mapping[str, Experiment],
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
    experiment : Experiment or dict
        The scenarios in which the limits must hold, or several models as for `run_models`. Its own rules, or those of
        the first model, are run too for comparison.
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
    experiment = together(models) if isinstance(models := experiment, Mapping) else models
    reference, inputs, risk_was_named = reference_rule(experiment, risk_limit), experiment.resolved(), bool(risk)
    risk, fishing = measures.risk_and_fishing(inputs, risk, fishing)
    limits = checked_limits(limits)
    settings, rules = members(experiment, family, candidates)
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

    closed = measures.on_offer(inputs).closures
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


def _refuse_a_certain_risk(risk: Estimate, reference: Any) -> None:
    """Any rule would then pass for being as safe as the reference, and the one that fishes most would be chosen."""
    if risk.value > measures.ALL_BUT_CERTAIN:
        raise InputError(
            f"risk_limit: under rule {reference.name} the stock is at risk in {risk.value:.0%} of trials, so that "
            'chance cannot tell rules apart. A briefing then uses risk="share_years_at_risk_within_25"; give that'
        )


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


def _frontier(table: pd.DataFrame, ranked_by: str) -> pd.DataFrame:
    """A candidate that breaks a limit counts as dominated, and dominates no other."""
    mine = table[table["candidate"] & table["within_limits"]]
    unbeaten = mine["rule"][~dominated(mine[ranked_by].to_numpy(), mine["fishing"].to_numpy())]
    table.insert(5, "dominated", table["candidate"] & ~table["rule"].isin(unbeaten))
    return table
