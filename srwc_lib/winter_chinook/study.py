"""The winter Chinook model, as the runner sees it."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from srwc_lib.chance import distributions, draws
from srwc_lib.chance.distributions import check_beta
from srwc_lib.engine.fingerprints import watch
from srwc_lib.engine.studies import Base, Case, Files, Study, _as_files
from srwc_lib.equations import equations_of
from srwc_lib.errors import InputError, located, notify_once
from srwc_lib.files.tables import read_table
from srwc_lib.winter_chinook.model import (
    fitted_start,
    forecast,
    function_rules,
    knowledge,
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
    uncertainty,
)
from srwc_lib.winter_chinook.observations import gauges
from srwc_lib.winter_chinook.observations.posterior_file import read_posterior

PROBES = (0, 100, 1000, 10_000, 1_000_000)  # abundances at which a function is tried before anything runs
_FINE_PROBES = (0, *np.geomspace(10, 100_000, 41).round())  # and those at which its cap should change with the year
_SUMMERS_PROBED = (0, 100, 400)  # degree days


def check(case: Case) -> None:
    """Refuse what is wrong only in combination."""
    p = case.parameters
    shortest = max(risk.CATASTROPHE_YEARS, p.first_scored_year + 2)
    if case.years < shortest:
        raise InputError(
            f"years: got {case.years}; expected at least {shortest}, since the risk criteria need "
            f"{risk.CATASTROPHE_YEARS} years and averages begin at first_scored_year, {p.first_scored_year}"
        )
    last_year = p.first_year + case.years - 1
    for year, _ in p.degree_days_by_year:
        if not p.first_year <= year <= last_year:
            raise InputError(f"degree_days_by_year: got the year {year}; expected {p.first_year} to {last_year}")
    if case.rule.uses("last_degree_days") and p.degree_days is None:
        raise InputError(
            f"rule {case.rule.name}: asks for last_degree_days, but this model has no temperatures, since its "
            "egg-to-fry survival is fixed; state degree_days, or use base: ofarrell2017"
        )
    highest = _highest_cap(case.rule, p, range(p.first_year, last_year + 1))
    fitted = parameters.OFARRELL_2017
    curves = [(q.temperature_intercept, q.temperature_slope) for q in (p, fitted)]
    if p.degree_days is None and curves[0] != curves[1]:
        raise InputError("temperature_intercept and temperature_slope have no effect without degree_days")
    if p.juvenile_survival_family == "lognormal" and case.rule.uses("forecast"):
        with located("the forecast draws survival from a beta distribution"):
            check_beta(p.juvenile_survival_mean, p.juvenile_survival_cv, "juvenile_survival_cv")
    impact_cv = _highest_impact_cv(p, case.seed, case.trials)
    with located(f"rule {case.rule.name}"):
        check_beta(highest, impact_cv, "impact_cv")
    with located("start: next_caps"):
        check_beta(max(filter(None, p.start.next_caps if p.start else ()), default=0), impact_cv, "impact_cv")
    for notice in p.notices:
        notify_once(notice)


def _highest_cap(rule: rules.Rule | function_rules.FunctionRule, p: parameters.Parameters, years: range) -> float:
    """As far as can be told before the run. A function is tried in the years that the simulation will give it."""
    cap_before = p.start.caps[-1] if p.start and p.start.caps else p.initial_impact
    if isinstance(rule, rules.Rule):
        return max(*(cap for _, cap in rule.points), cap_before - (rule.max_change or 1))
    summers = _SUMMERS_PROBED if rule.uses("last_degree_days") else _SUMMERS_PROBED[:1]

    def caps(abundances: Any, year: int) -> Any:
        return np.array([rule(np.array(abundances), cap_before, year, p.window, summer) for summer in summers])

    highest = max(caps(PROBES, year).max() for year in (years if rule.uses("year") else (years[0], years[-1])))
    with suppress(InputError):  # these many probes may reach further than any trial will
        if rule.uses("year") and len({caps(_FINE_PROBES, year).tobytes() for year in years}) == 1:
            meaning = "the calendar year, as in every briefing" if p.start else "counted from 1"
            notify_once(
                f"rule {rule.name} asks for year, but gave the same caps in every year from {years[0]} to "
                f"{years[-1]}. Here year is {meaning}"
            )
    return float(highest)


@lru_cache(maxsize=32)
def _highest_impact_cv(p: parameters.Parameters, seed: int, trials: int) -> float:
    """The values that the trials will draw are checked on the way, as if each had been stated."""
    if not p.uncertainty and not p.posterior:
        return p.impact_cv
    with located("uncertainty or posterior"):
        values = uncertainty.drawn_values(p, draws.Stream.start(seed, trials).at("parameters"))
        certain = p.replace(uncertainty=(), posterior=(), start=None, juvenile_survival_cv=0)
        for name, drawn in values.items():
            for end in (drawn.min(), drawn.max()):
                certain.replace(**{name: round(end) if isinstance(getattr(p, name), int) else float(end)})
        found = p.model_copy(update=values)
        if p.juvenile_survival_family == "beta":
            check_beta(found.juvenile_survival_mean, found.juvenile_survival_cv, "juvenile_survival_cv")
    return float(np.max(found.impact_cv))


def simplify(case: Case) -> Case:
    """Drop what cannot affect the result, so that equivalent cases are simulated once."""
    unused: dict[str, Any] = {} if case.rule.uses("spawners") else {"window": 1}
    unused |= {} if case.rule.uses("forecast") else {"forecast_method": "median", "fry_estimate_cv": 0.0}
    return replace(case, parameters=case.parameters.model_copy(update=unused))


def resolve(values: dict[str, Any], files: Files | Path | None = None, *, folder: Path | None = None) -> dict[str, Any]:
    """Replace the names of files by the numbers in them."""
    files = _as_files(files or folder)
    if isinstance(values.get("posterior"), str | Path):
        values = values | {"posterior": read_posterior(files.folder / values["posterior"], files.missing)}
    if isinstance(begun := values.get("start"), dict) and isinstance(begun.get("state"), str | Path):
        state = _read_state(files.folder / begun["state"])
        if not begun.get("natural_counts") and not state.keys() >= set(fitted_start.NATURAL_RUNS):
            notify_once(
                "start: its last runs are not split by origin, so p_natural_at_risk rests on a guess. "
                "Fit again, or give natural_counts"
            )
        values = values | {"start": begun | {"state": state}}
    source = values.get("degree_days")
    if not isinstance(source, dict) or "file" not in source:
        return values
    with located("degree_days"):
        gauge = gauges.Gauge.parse(source)
        options: dict[str, Any] = dict(gauge) | {
            "file": files.folder / gauge.file,
            "missing": gauge.missing + files.missing,
        }
        return values | {"degree_days": gauges.degree_days_from_file(**options).tolist()}


def _read_state(path: Path) -> dict[str, list[float]]:
    optional = [fitted_start.LAST_SUMMER, *fitted_start.NATURAL_RUNS]
    names = [*fitted_start.STATE, *optional]
    table = read_table(path, dict.fromkeys(names, ()), optional=optional)
    with located(path):
        return {name: table.numbers(name, coded=False).tolist() for name in names if name in table.columns}


def _is_one_value(key: str, mapping: dict[Any, Any]) -> bool:
    """Whether a mapping under `grid` is a single value of the parameter, and not labels with their values."""
    if key == "degree_days_by_year":
        return all(isinstance(value, int | float) for value in mapping.values())
    return key in ("degree_days", "start") and bool(mapping.keys() & {"file", "frequency", "state"})


BIOLOGY = ocean, river, start, temperature, fitted_start, uncertainty
MANAGEMENT = forecast, function_rules, knowledge, rules
MODEL = *BIOLOGY, *MANAGEMENT, metrics, parameters, risk, simulation, summaries

STUDY = Study(
    bases={
        "winship2012": Base(parameters.WINSHIP_2012, ("0", "1", "2", "3", "4", "5", "SWR"), 20_000, 100),
        "ofarrell2017": Base(parameters.OFARRELL_2017, ("0", "1", "2", "SWR", "2018"), 20_000, 100),
    },
    block_size=10_000,
    simulate=summaries.simulate_block,
    summarise=summaries.summarise,
    overview="srwc_lib.winter_chinook.pages.overview",
    fingerprint=watch(summaries),
    rule=rules.as_rule,
    check=check,
    simplify=simplify,
    resolve=resolve,
    single=_is_one_value,
    equations=equations_of(distributions, *MODEL),
    symbols={"window": "T", "juvenile_survival_autocorrelation": "ρ", "degree_days": "temperature"},
    shortened=lambda case: replace(
        case, years=risk.CATASTROPHE_YEARS, parameters=case.parameters.model_copy(update={"first_scored_year": 1})
    ),
    trace=lambda case, block: vars(summaries.history(case, block)),
)
