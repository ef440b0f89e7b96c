"""From a briefing's record and models to the fits and the experiments that answer them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from srwc_lib.engine.experiments import Experiment, Scenario
from srwc_lib.engine.studies import Files
from srwc_lib.errors import InputError, _gathering_notices, located, notify_once
from srwc_lib.files import saved
from srwc_lib.winter_chinook.briefing import settings
from srwc_lib.winter_chinook.briefing.settings import Model
from srwc_lib.winter_chinook.model import fitted_start, temperature
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017, Parameters
from srwc_lib.winter_chinook.observations import _seasons
from srwc_lib.winter_chinook.observations.fit import Fit, _prepared
from srwc_lib.winter_chinook.observations.fit_files import FITTING, converged_fit
from srwc_lib.winter_chinook.observations.priors import HEAT, SIMULATED, WEAK
from srwc_lib.winter_chinook.observations.retrospective import without_last_run
from srwc_lib.winter_chinook.study import STUDY

if TYPE_CHECKING:
    from srwc_lib.winter_chinook.briefing._briefing import Briefing

BASE, YEARS = "ofarrell2017", 25


def fits(record: pd.DataFrame, models: Sequence[Model]) -> dict[str, Fit]:
    """One process makes them all, since compiling the sampler takes longer than a fit."""
    with saved.only_one(FITTING):
        found = {
            "base": converged_fit(record, name="the record"),
            "earlier": converged_fit(without_last_run(record), name="the record without its last run"),
        }
        if any(model.heat_carryover for model in models):
            found["heat"] = converged_fit(record, name="the record, with heat carry-over", heat_carryover=True)
    return found


def uninformed(model: Model, fitted: Mapping[str, Fit]) -> str:
    """What this model rests on that the record cannot tell us, or nothing. Its results would be those of a prior."""
    fit, stated = fitted["heat" if model.heat_carryover else "base"], model.parameters.keys()
    if model.heat_carryover and "heat_carryover" in fit.uninformed and "heat_carryover" not in stated:
        return "heat_carryover"
    has_other_summers = model.summers != "all" or stated & {"degree_days", "degree_days_by_year"}
    if not has_other_summers or "temperature_slope" in stated:
        return ""
    if "temperature_slope" in fit.uninformed:
        return "temperature_slope"
    had_a_hot_summer = fit.record["degree_days"].max() > max(temperature.ORDINARY)
    return "droughts" if model.summers == "droughts" and not had_a_hot_summer else ""


def outlook(briefing: "Briefing", p: Parameters, years: int = YEARS) -> Experiment:
    """The rule in force, under these parameters. It is checked when it is run with some rules."""
    size = briefing.trials, years, briefing.settings.seed
    return Experiment("winter_chinook", BASE, briefing.settings.title, *size, briefing.rules[:1], (Scenario({}, p),))


def from_a_fit(stated: dict[str, Any]) -> Parameters:
    return OFARRELL_2017.replace(**stated)


def of_models(briefing: "Briefing", fitted: Mapping[str, Fit]) -> dict[str, Parameters]:
    by_heat = {key == "heat": from_a_fit(fit.parameters()) for key, fit in fitted.items() if key != "earlier"}
    return {model.name: varied(briefing, by_heat[model.heat_carryover], model) for model in briefing.models}


def varied(briefing: "Briefing", p: Parameters, model: Model) -> Parameters:
    recent = cast(tuple[float, ...], p.degree_days)[-settings.RECENT_SUMMERS :]
    summers = {"recent": recent, "droughts": settings.DROUGHTS}
    climate = {"degree_days": summers[model.summers]} if model.summers in summers else {}
    stated = STUDY.resolved(model.parameters, Files(briefing.file.parent, briefing.settings.missing))
    for name in stated.keys() & climate.keys():
        raise InputError(f"{name} and summers both set the climate; keep one")
    return p.replace(**climate, **stated)


def stand_ins(briefing: "Briefing") -> dict[str, Parameters]:
    """Each model with made-up values in place of its fit. A record that cannot be fitted is refused."""
    models = settings.models(briefing.settings.models)
    settings.check_size(len(briefing.rules), len(models))
    with located(f"record: {briefing.settings.record}"):
        counted, ahead, *_ = _prepared(briefing.record)
    with located(f"record: {briefing.settings.record}: the briefing also fits it without its last run, but then"):
        _prepared(without_last_run(briefing.record))
    by_heat = {heat: from_a_fit(_stand_in(Fit(counted, {}, {}, ahead), heat)) for heat in (False, True)}
    found = {}
    for model in models:
        with located(f"models: {model.name}"):
            found[model.name] = varied(briefing, by_heat[model.heat_carryover], model)
    return found


def checked(briefing: "Briefing", rules: Sequence[settings.AnyRule]) -> "Briefing":
    """Try these of its rules under every model's stand-in, so that a fault is found before any work."""
    settings.check_size(len(briefing.rules), len(briefing._stand_ins))
    with _gathering_notices() as notices:
        _check_what_rules_ask_for(briefing.record.set_index("year").loc[: briefing.years[0] - 1], rules)
        for name, p in briefing._stand_ins.items():
            with located("rules" if name == settings.BASE_CASE else f"models: {name}"):
                replace(outlook(briefing, p), rules=tuple(rules)).checked()
        _seasons.caps(briefing.record, rules)
    for notice in notices:
        notify_once(notice)
    return replace(briefing, notices=tuple(dict.fromkeys([*briefing.notices, *notices])))


def _check_what_rules_ask_for(counted: pd.DataFrame, rules: Sequence[settings.AnyRule]) -> None:
    last_season = counted.index[-1]
    for rule in rules:
        if rule.uses("last_degree_days") and not counted["degree_days"].count():
            raise InputError(f"rule {rule.name}: asks for last_degree_days, but the record has no degree_days")
        if rule.uses("last_cap") and pd.isna(counted.at[last_season, "cap"]):
            last_cap = _seasons.real_caps(counted.reset_index(), last_season + 1)[-1]
            notify_once(f"the record has no cap for {last_season}, so rule {rule.name} starts from {last_cap:g}")


def _stand_in(unsampled: Fit, heat_carryover: bool) -> dict[str, Any]:
    """Parameters in the form that a fit gives, with made-up values."""
    posterior = {name: [(WEAK | HEAT)[name].median] for name in [*SIMULATED, *(HEAT if heat_carryover else ())]}
    state = dict.fromkeys(fitted_start.STATE, [1000]) | {"last_survival": [0.003]}
    year = int(unsampled.record["year"].max()) + 1
    start = {"year": year, "state": state, "counts": [1000, 1000], "caps": _seasons.real_caps(unsampled.record, year)}
    return {
        "juvenile_survival_family": "lognormal",
        "posterior": posterior,
        "broodstock_target": [50, 100],
        "degree_days_by_year": unsampled.stated_ahead("degree_days"),
        "first_scored_year": 1,
        "start": start,
    }
