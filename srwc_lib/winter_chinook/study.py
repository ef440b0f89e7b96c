"""The winter Chinook model, as the runner sees it."""

from dataclasses import replace
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from srwc_lib.chance import distributions, draws
from srwc_lib.chance.distributions import check_beta
from srwc_lib.engine.fingerprints import Model
from srwc_lib.engine.studies import Base, Case, Files, Study
from srwc_lib.equations import IF_LACKING, equations_of
from srwc_lib.errors import InputError, located
from srwc_lib.reading.columns import Column
from srwc_lib.reading.draws import read_draws
from srwc_lib.reading.reader import read_table
from srwc_lib.winter_chinook.model import (
    by_year,
    ceiling,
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
    stresses,
    summaries,
    temperature,
    uncertainty,
    weibull,
)
from srwc_lib.winter_chinook.observations.priors import SHAPE_COLUMNS, SIMULATED
from srwc_lib.winter_chinook.readers import gauges

PROBES = (0, 100, 1000, 10_000, 1_000_000)  # abundances at which a function is tried before anything runs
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
    wrong_year = "year" if p.start else "calendar_year"
    if case.rule.uses(wrong_year):
        raise InputError(f"rule {case.rule.name}: asks for {wrong_year}, which {IF_LACKING[wrong_year]}")
    _check_temperatures(p)
    if p.juvenile_survival_family != "beta" and case.rule.uses("forecast"):
        with located("the forecast draws survival from a beta distribution"):
            believed = p.as_believed()
            check_beta(believed.juvenile_survival_mean, believed.juvenile_survival_cv, "juvenile_survival_cv")
    highest = _highest_cap(case.rule, p, range(p.first_year, last_year + 1))
    highest_already_set = max(filter(None, p.start.next_caps if p.start else ()), default=0)
    impact_cv = _highest_impact_cv(p, case.seed, case.trials)
    with located(f"rule {case.rule.name}"):
        check_beta(highest, impact_cv, "impact_cv")
        ceiling.ceiling_at(highest, case.rule.max_realized)
    with located("start: next_caps"):
        check_beta(highest_already_set, impact_cv, "impact_cv")
        with located(f"rule {case.rule.name}"):
            ceiling.ceiling_at(highest_already_set, case.rule.max_realized)


def _check_temperatures(p: parameters.Parameters) -> None:
    curve, published = parameters.HEAT_CURVE, parameters.OFARRELL_2017
    uncertain = {spread.parameter for spread in p.uncertainty}
    has_own_curve = any(name in uncertain or getattr(p, name) != getattr(published, name) for name in curve)
    if p.degree_days is None and has_own_curve:
        raise InputError("temperature_intercept and temperature_slope have no effect without degree_days")


def _highest_cap(rule: rules.Rule | function_rules.FunctionRule, p: parameters.Parameters, years: range) -> float:
    """As far as can be told before the run. A function is tried in the years that the simulation will give it."""
    cap_before = p.start.caps[-1] if p.start and p.start.caps else p.initial_impact
    if isinstance(rule, rules.Rule):
        return max(*(cap for _, cap in rule.points), cap_before - (rule.max_change or 1))
    summers = _SUMMERS_PROBED if rule.uses("last_degree_days") else _SUMMERS_PROBED[:1]
    years_probed = years if any(map(rule.uses, function_rules.OF_TIME)) else (years[0], years[-1])
    inputs = list(product(years_probed, summers))

    def caps(fish: Any) -> Any:
        return np.array([rule(np.array(fish), cap_before, year, p.window, heat, years[0]) for year, heat in inputs])

    found = caps(PROBES)
    if not np.allclose(found, caps(PROBES[::-1])[:, ::-1]):
        raise InputError(
            f"rule {rule.name}: gave two caps for the same inputs. Trials run in no fixed order, so a rule can keep "
            "nothing between calls, and can draw no random numbers. For earlier seasons, ask for caps or estimates"
        )
    return float(found.max())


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
    if not case.rule.uses("forecast"):
        unused |= {"forecast_method": "median", "forecast_bias": 1.0, "forecaster": (), "fry_estimate_cv": 0.0}
    return replace(case, parameters=case.parameters.model_copy(update=unused))


def resolve(values: dict[str, Any], files: Files) -> dict[str, Any]:
    """Replace the names of files by the numbers in them."""
    if isinstance(values.get("posterior"), str | Path):
        values = values | _read_posterior(files.folder / values["posterior"], files.missing, values.get("fitted_with"))
    elif shape := getattr(values.get("posterior"), "attrs", {}).get("survival"):  # as `Fit.posterior` has
        values = values | {"fitted_with": shape}
    if isinstance(begun := values.get("start"), dict) and isinstance(begun.get("state"), str | Path):
        state = _read_state(files.folder / begun["state"])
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


def _read_posterior(path: Path, missing: tuple[str, ...], stated_shape: str | None) -> dict[str, Any]:
    """A column of our own fit's file tells its shape of survival. Before there was a choice, that was lognormal."""
    names = [name for name in parameters.Parameters.model_fields if name not in parameters.CERTAIN]
    found = read_draws(path, names, missing, also=SHAPE_COLUMNS.values())
    marked = [shape for shape, column in SHAPE_COLUMNS.items() if found.pop(column, None)]
    usual = "lognormal" if found.keys() >= set(SIMULATED) else None
    return {"posterior": found, "fitted_with": marked[0] if marked else stated_shape or usual}


def _read_state(path: Path) -> dict[str, list[float]]:
    optional = [fitted_start.LAST_SUMMER, *fitted_start.NATURAL_RUNS]
    names = [*fitted_start.STATE, *optional]
    table = read_table(path, {name: Column.of(name) for name in names}, optional=optional)
    with located(path):
        return {name: table.numbers(name).tolist() for name in names if name in table.columns}


def _is_one_value(key: str, mapping: dict[Any, Any]) -> bool:
    """Whether a mapping under `grid` is a single value of the parameter, and not labels with their values."""
    if key in ("degree_days_by_year", "forecaster"):
        return all(isinstance(value, int | float) for value in mapping.values())
    return key in ("degree_days", "start") and bool(mapping.keys() & {"file", "frequency", "state"})


BIOLOGY = ocean, river, start, temperature, fitted_start, stresses, uncertainty, weibull
MANAGEMENT = ceiling, forecast, function_rules, knowledge, rules
MODEL = *BIOLOGY, *MANAGEMENT, metrics, parameters, risk, simulation, summaries

STUDY = Study(
    bases={
        "winship2012": Base(parameters.WINSHIP_2012, ("0", "1", "2", "3", "4", "5", "SWR"), 20_000, 100),
        "ofarrell2017": Base(parameters.OFARRELL_2017, ("0", "1", "2", "SWR", "2018"), 20_000, 100),
    },
    block_size=10_000,
    simulate=summaries.simulate_block,
    summarise=summaries.summarise,
    model=Model(*MODEL, by_year),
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
