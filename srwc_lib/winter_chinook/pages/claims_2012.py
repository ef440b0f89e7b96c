"""The numbers in the Results and Discussion of Winship et al. (2012), and the metrics that answer them."""

from itertools import product
from typing import Any

import numpy as np

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display.claims import Claim, with_their_error
from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.results import Results
from srwc_lib.errors import InputError

THEIR_TRIALS = 20_000
WINDOWS, BOTH = (1, 3, 5), (0, 0.5)
MEMO_RULES = ("0", "1", "2", "3", "4", "5", "SWR")
_AUTOCORRELATION = "juvenile_survival_autocorrelation"
_OTHER_ROUTE = "For another kind of experiment, copy the file and give the copy to `srwc report`."


def featured_settings(experiment: Experiment) -> tuple[float, float, int]:
    """The scenarios that the text of the memo's page discusses.

    Parameters
    ----------
    experiment : Experiment
        It must have the memo's rules, and a grid of autocorrelations and windows. Their values are free.

    Returns
    -------
    tuple
        The lowest autocorrelation, the highest, and the window nearest to three years. The memo's are 0, 0.5 and 3.

    Examples
    --------
    >>> low_rho, high_rho, window = featured_settings(load("../../params/winship2012.yml"))
    """
    names = [rule.name for rule in experiment.rules]
    if not set(MEMO_RULES) <= set(names):
        problem = f"rules: got {', '.join(names)}; the memo's page needs {', '.join(MEMO_RULES)}"
        raise InputError(f"winship2012.yml: {problem}. {_OTHER_ROUTE}")
    grid = list(experiment.scenarios[0].labels)
    if set(grid) != {_AUTOCORRELATION, "window"}:
        problem = f"grid: got {', '.join(grid) or 'none'}; the memo's page needs just {_AUTOCORRELATION} and window"
        raise InputError(f"winship2012.yml: {problem}. {_OTHER_ROUTE}")

    autocorrelations = [scenario.labels[_AUTOCORRELATION] for scenario in experiment.scenarios]
    windows = [scenario.labels["window"] for scenario in experiment.scenarios]
    nearest_to_three = min(windows, key=lambda window: abs(window - 3))
    return min(autocorrelations), max(autocorrelations), nearest_to_three


def memo_claims(results: Results) -> list[Claim]:
    """`results` must hold rules 0 to 5. A claim whose scenarios were not all run has no answer."""
    ran = {(labels[_AUTOCORRELATION], labels["window"]) for labels, _ in results.cases}

    def ours(metric: str, rules: list[int], rho: Any = BOTH, window: Any = WINDOWS) -> list[Estimate]:
        """Our estimates under these rules: in every scenario, unless `rho` or `window` picks some out."""
        if not ran.issuperset(product(np.atleast_1d(rho), np.atleast_1d(window))):
            return []
        return results.estimates(metric, rule=rules, juvenile_survival_autocorrelation=rho, window=window)

    def spread(metric: str, rules: list[int]) -> list[Estimate]:
        """In each scenario, the highest of these rules' estimates less the lowest."""
        scenarios = [ours(metric, rules, rho, window) for rho in BOTH for window in WINDOWS]
        return [max(estimates) - min(estimates) for estimates in scenarios] if all(scenarios) else []

    largest_run = results.table("sample")["escapement"].max()

    every_rule = [0, 1, 2, 3, 4, 5]
    population_over_escapement = _ratios(ours("final_population", every_rule), ours("mean_escapement", every_rule))
    population_kept = _ratios(ours("final_population", rules=[1]), ours("final_population", rules=[0]))
    population_lost = _one_minus(population_kept)

    stable_and_large = ours("p_stable_over_500", rules=[0])
    stable_but_small = ours("p_stable_500_or_less", rules=[0])
    declining = [1 - large - small for large, small in zip(stable_and_large, stable_but_small, strict=True)]

    risk_of_rule_1 = ours("p_size_at_risk", rules=[1], rho=0.5, window=3)
    risk_of_rules_3_to_5 = ours("p_size_at_risk", rules=[3, 4, 5], rho=0.5, window=3)
    risk_removed = [1 - risk / baseline for risk, baseline in product(risk_of_rules_3_to_5, risk_of_rule_1)]

    why_rule_3_differs = "Cause unknown."
    for reduced in ours("share_years_reduced", rules=[3], rho=0.5, window=3):
        why_rule_3_differs += (
            f" The memo's figure is nearer the share of years with any reduction ({reduced:.1%} here), "
            "which the same paragraph puts at 7 to 9%."
        )

    claims = [
        Claim("Figs 4-5", "Largest escapement among the plotted trials", "> 50,000", largest_run, kind="check"),
        Claim("Figs 4-5", "Mean escapement, rule 0", "23,000 to 24,000", ours("mean_escapement", rules=[0]), unit=1000),
        Claim("Figs 4-5", "Mean escapement, rule 1", "10,000", ours("mean_escapement", rules=[1]), unit=1000),
        Claim(
            "Figs 4-5", "Mean escapement, rules 2-5", "13,000", ours("mean_escapement", rules=[2, 3, 4, 5]), unit=1000
        ),
        Claim(
            "Figs 4-5",
            "Spread of mean escapement among rules 2-5",
            "< 1,000",
            spread("mean_escapement", rules=[2, 3, 4, 5]),
        ),
        Claim(
            "Figs 6-7",
            "Final population divided by mean escapement",
            "3",
            population_over_escapement,
            kind="check",
        ),
        Claim(
            "Figs 6-7",
            "Trials that end below the mean population",
            "> 50%",
            _below_mean(results),
            kind="check",
        ),
        Claim("Figs 6-7", "Final population lost under rule 1", "> 50%", population_lost),
        Claim(
            "Fig 9",
            "High risk by population size at worst (rule 1, ρ = 0.5)",
            "1%",
            ours("p_size_high", rules=[1], rho=0.5),
        ),
        Claim(
            "Fig 9",
            "Moderate risk by population size at worst (rule 1, ρ = 0.5)",
            "9%",
            ours("p_size_moderate", rules=[1], rho=0.5),
        ),
        Claim(
            "Figs 8-11",
            "Spread of risk by population size among rules 3-5",
            "≤ 1%",
            spread("p_size_at_risk", rules=[3, 4, 5]),
        ),
        Claim("Figs 12-13", "Trials that end in decline, rule 0", "50%", declining, unit=5),
        Claim("Fig 15", "High catastrophe risk", "≤ 2%", ours("p_catastrophe_high", rules=[0, 1, 2, 3, 4, 5])),
        Claim(
            "Figs 14-15", "Moderate catastrophe risk", "≤ 50%", ours("p_catastrophe_moderate", rules=[0, 1, 2, 3, 4, 5])
        ),
        Claim(
            "Fig 16",
            "Years over 10% hatchery fish, rule 0, ρ = 0",
            "0.1",
            ours("hatchery_year_share", rules=[0], rho=0),
        ),
        Claim(
            "Fig 16",
            "Years over 10% hatchery fish, rule 1, ρ = 0",
            "0.4",
            ours("hatchery_year_share", rules=[1], rho=0),
        ),
        Claim(
            "Fig 16",
            "Years over 10% hatchery fish, rules 2-5, ρ = 0",
            "0.3",
            ours("hatchery_year_share", rules=[2, 3, 4, 5], rho=0),
        ),
        Claim(
            "Fig 17",
            "Years over 10% hatchery fish, rule 1, ρ = 0.5",
            "0.5",
            ours("hatchery_year_share", rules=[1], rho=0.5),
        ),
        Claim("Figs 18-21", "Escapement over 20,000, rule 0", "38 to 42%", ours("p_escapement_over_20000", rules=[0])),
        Claim("Figs 18-21", "Escapement over 20,000, rule 1", "13 to 15%", ours("p_escapement_over_20000", rules=[1])),
        Claim(
            "Figs 18-21",
            "Escapement over 20,000, rules 2-5",
            "18 to 21%",
            ours("p_escapement_over_20000", rules=[2, 3, 4, 5]),
        ),
        Claim(
            "Figs 22-23",
            "Years at the full cap, rules 3-5",
            "> 50%",
            ours("share_years_full", rules=[3, 4, 5]),
            kind="check",
            words="the majority",
        ),
        Claim(
            "Fig 26",
            "Reductions in the cap that last one year, T = 1, ρ = 0",
            "> 80%",
            ours("share_runs_1_year", rules=[3, 4, 5], rho=0, window=1),
        ),
        Claim(
            "Fig 26",
            "Reductions in the cap that last five years or less, T = 1, ρ = 0",
            "> 99%",
            _one_minus(ours("share_runs_over_5_years", rules=[3, 4, 5], rho=0, window=1)),
        ),
        Claim(
            "Fig 26",
            "Reductions in the cap that last two years or more, T = 3 or 5, ρ = 0",
            "> 50%",
            _one_minus(ours("share_runs_1_year", rules=[3, 4, 5], rho=0, window=(3, 5))),
        ),
        Claim(
            "Fig 26",
            "Reductions in the cap that last over five years, T = 3 or 5, ρ = 0",
            "9 to 17%",
            ours("share_runs_over_5_years", rules=[3, 4, 5], rho=0, window=(3, 5)),
        ),
        Claim(
            "Fig 27",
            "Reductions in the cap that last over one year, T = 1, ρ = 0.5",
            "38 to 39%",
            _one_minus(ours("share_runs_1_year", rules=[3, 4, 5], rho=0.5, window=1)),
        ),
        Claim(
            "Fig 27",
            "Reductions in the cap that last two years or more, T = 3 or 5, ρ = 0.5",
            "75 to 82%",
            _one_minus(ours("share_runs_1_year", rules=[3, 4, 5], rho=0.5, window=(3, 5))),
        ),
        Claim(
            "Fig 27",
            "Reductions in the cap that last over five years, T = 3 or 5, ρ = 0.5",
            "30 to 38%",
            ours("share_runs_over_5_years", rules=[3, 4, 5], rho=0.5, window=(3, 5)),
        ),
        Claim(
            "Figs 28-29",
            "Realised rates between 0.1 and 0.4, rule 1",
            "> 50%",
            ours("share_realized_10_to_40", rules=[1]),
            kind="check",
            words="the bulk",
        ),
        Claim(
            "Discussion",
            "Moderate risk by population size, rules 3-5, ρ = 0.5",
            "4 to 5%",
            ours("p_size_moderate", rules=[3, 4, 5], rho=0.5, window=3),
        ),
        Claim(
            "Discussion",
            "High risk by population size, rules 3-5, ρ = 0.5",
            "< 1%",
            ours("p_size_high", rules=[3, 4, 5], rho=0.5, window=3),
        ),
        Claim(
            "Discussion",
            "Moderate or high risk by population size, rules 3-5, ρ = 0",
            "< 1%",
            ours("p_size_at_risk", rules=[3, 4, 5], rho=0, window=3),
        ),
        Claim("Discussion", "Risk removed by rules 3-5 against rule 1, ρ = 0.5", "> 50%", risk_removed),
        Claim(
            "Discussion",
            "Moderate or high risk by population size, rule 0, ρ = 0.5",
            "1%",
            ours("p_size_at_risk", rules=[0], rho=0.5, window=3),
        ),
        Claim(
            "Discussion",
            "Years with a reduced cap, rules 3-5, ρ = 0.5",
            "7 to 9%",
            ours("share_years_reduced", rules=[3, 4, 5], rho=0.5, window=3),
        ),
        Claim(
            "Discussion", "Years with rule 3 at 0.1, ρ = 0", "1%", ours("share_years_at_10", rules=[3], rho=0, window=3)
        ),
        Claim(
            "Discussion",
            "Years with rule 3 at 0.1, ρ = 0.5",
            "9%",
            ours("share_years_at_10", rules=[3], rho=0.5, window=3),
            why_rule_3_differs,
        ),
        Claim(
            "Discussion",
            "Years closed by rule 5, ρ = 0",
            "< 1%",
            ours("share_years_closed", rules=[5], rho=0, window=3),
        ),
        Claim(
            "Discussion",
            "Years closed by rule 5, ρ = 0.5",
            "5%",
            ours("share_years_closed", rules=[5], rho=0.5, window=3),
        ),
    ]
    return [with_their_error(claim, results.inputs["trials"], THEIR_TRIALS) for claim in claims]


def _ratios(tops: list[Estimate], bottoms: list[Estimate]) -> list[Estimate]:
    return [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]


def _one_minus(shares: list[Estimate]) -> list[Estimate]:
    return [1 - share for share in shares]


def _below_mean(results: Results) -> list[Estimate]:
    """A lower bound, since it counts only histogram bins that lie wholly below the mean."""
    shares = []
    for (_, tables), mean in zip(results.cases, results.estimates("final_population"), strict=True):
        bins = tables["distributions"].query("quantity == 'final_population'")
        share = bins["share"][bins["high"] <= mean.value].sum()
        shares.append(Estimate.proportion(share, results.inputs["trials"]))
    return shares
