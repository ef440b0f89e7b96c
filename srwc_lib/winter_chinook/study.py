"""The winter Chinook model, as the runner sees it."""

from dataclasses import replace

from srwc_lib import distributions, draws, estimates
from srwc_lib.distributions import check_beta
from srwc_lib.errors import InputError, located
from srwc_lib.fingerprints import watch
from srwc_lib.studies import Base, Case, Study
from srwc_lib.winter_chinook import metrics, ocean, parameters, risk, river, rules, simulation, start, summaries


def check(case: Case) -> None:
    """Refuse what is wrong only in combination."""
    p = case.parameters
    shortest = max(risk.CATASTROPHE_YEARS, p.first_scored_year + 2)
    if case.years < shortest:
        raise InputError(
            f"years: got {case.years}; expected at least {shortest}, since the risk criteria need "
            f"{risk.CATASTROPHE_YEARS} years and averages begin at first_scored_year, {p.first_scored_year}"
        )
    with located(f"rule {case.rule.name}"):
        check_beta(max(cap for _, cap in case.rule.points), p.impact_cv, "impact_cv")


def simplify(case: Case) -> Case:
    """Drop what cannot affect the result, so that equivalent cases are simulated once."""
    unused = {"window": 1} if case.rule.is_constant else {}
    return replace(case, parameters=case.parameters.model_copy(update=unused))


MODEL = metrics, ocean, parameters, risk, river, rules, simulation, start, summaries

STUDY = Study(
    bases={"winship2012": Base(parameters.WINSHIP_2012, ("0", "1", "2", "3", "4", "5", "SWR"), 20_000, 100)},
    block_size=5_000,
    simulate=summaries.simulate_block,
    summarise=summaries.summarise,
    fingerprint=watch(distributions, draws, estimates, *MODEL),
    rule=rules.as_rule,
    check=check,
    simplify=simplify,
)
