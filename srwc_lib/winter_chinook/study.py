"""The winter Chinook model, as the runner sees it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from srwc_lib import distributions, draws, estimates, samplers
from srwc_lib.distributions import check_beta
from srwc_lib.errors import InputError, located
from srwc_lib.fingerprints import watch
from srwc_lib.studies import Base, Case, Study
from srwc_lib.winter_chinook import (
    forecast,
    gauges,
    metrics,
    ocean,
    parameters,
    risk,
    river,
    rules,
    simulation,
    start,
    summaries,
    temperature,
)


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
    unused: dict[str, Any] = {} if case.rule.uses("spawners") else {"window": 1}
    unused |= {} if case.rule.uses("forecast") else {"forecast_method": "median", "fry_estimate_cv": 0.0}
    return replace(case, parameters=case.parameters.model_copy(update=unused))


def resolve(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Replace a file of temperatures by the degree days that it gives."""
    source = values.get("degree_days")
    if not isinstance(source, dict) or "file" not in source:
        return values
    with located("degree_days"):
        gauge = gauges.Gauge.parse(source)
        return values | {
            "degree_days": gauges.degree_days_from_file(**dict(gauge) | {"file": folder / gauge.file}).tolist()
        }


MODEL = forecast, metrics, ocean, parameters, risk, river, rules, simulation, start, summaries, temperature

STUDY = Study(
    bases={
        "winship2012": Base(parameters.WINSHIP_2012, ("0", "1", "2", "3", "4", "5", "SWR"), 20_000, 100),
        "ofarrell2017": Base(parameters.OFARRELL_2017, ("0", "1", "2", "SWR", "2018"), 20_000, 100),
    },
    block_size=5_000,
    simulate=summaries.simulate_block,
    summarise=summaries.summarise,
    fingerprint=watch(distributions, draws, estimates, samplers, *MODEL),
    rule=rules.as_rule,
    check=check,
    simplify=simplify,
    resolve=resolve,
    trace=lambda case, block: vars(summaries.history(case, block)),
)
