"""From a briefing's record and models to the fits and the parameters that answer them."""

from collections.abc import Mapping, Sequence
from typing import cast

import pandas as pd

from srwc_lib.engine.experiments import resolved
from srwc_lib.engine.studies import Files
from srwc_lib.errors import InputError, located, notify_once
from srwc_lib.files import saved
from srwc_lib.winter_chinook.briefing import settings
from srwc_lib.winter_chinook.briefing.settings import EARLIER_FIT, Model
from srwc_lib.winter_chinook.model import fitted_start, temperature
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017, Parameters
from srwc_lib.winter_chinook.observations import outlook, seasons
from srwc_lib.winter_chinook.observations.fit import FITTING, Fit, converged_fit
from srwc_lib.winter_chinook.observations.fit_data import prepared
from srwc_lib.winter_chinook.observations.life_cycle import REFITTED
from srwc_lib.winter_chinook.observations.priors import HEAT, SIMULATED, WEAK
from srwc_lib.winter_chinook.observations.retrospective import without_last_run
from srwc_lib.winter_chinook.study import STUDY


def fits(record: pd.DataFrame, models: Sequence[Model]) -> dict[str, Fit]:
    """By name. One process makes them all, since compiling the sampler takes longer than a fit."""
    needed = {model.fit_name: model for model in models}
    found = {}
    with saved.only_one(FITTING):
        for name in sorted(needed, key=lambda name: not needed[name].equations):  # so that JAX refuses one early
            model = needed[name]
            curve = {equation: given for equation, given in model.equations.items() if equation in REFITTED}
            choices = {"priors": model.priors, "heat_carryover": model.heat_carryover, "survival": model.survival}
            with located(f"models: {model.name}"):
                found[name] = converged_fit(record, name=name, equations=curve, **choices)
        found[EARLIER_FIT] = converged_fit(without_last_run(record), name=EARLIER_FIT)
    return found


def uninformed(model: Model, fitted: Mapping[str, Fit]) -> str:
    """What this model rests on that the record cannot tell us, or nothing. Its results would be those of a prior."""
    fit, stated = fitted[model.fit_name], model.parameters.keys() | model.priors.keys()
    if model.heat_carryover and "heat_carryover" in fit.uninformed and "heat_carryover" not in stated:
        return "heat_carryover"
    has_other_summers = model.summers != "all" or stated & {"degree_days", "degree_days_by_year", "warming"}
    if not has_other_summers or "temperature_slope" in stated:
        return ""
    if "temperature_slope" in fit.uninformed:
        return "temperature_slope"
    had_a_hot_summer = fit.record["degree_days"].max() > max(temperature.ORDINARY)
    return "droughts" if model.summers == "droughts" and not had_a_hot_summer else ""


def varied(p: Parameters, model: settings.Stress, files: Files) -> Parameters:
    """A summer that is on record stays, unless the model states that very year."""
    recent = cast(tuple[float, ...], p.degree_days)[-settings.RECENT_SUMMERS :]
    summers = {"recent": recent, "droughts": settings.DROUGHTS}
    climate = {"degree_days": summers[model.summers]} if isinstance(model, Model) and model.summers != "all" else {}
    stated = resolved(STUDY, model.parameters | ({"equations": model.equations} if model.equations else {}), files)
    if stated.keys() & climate.keys():
        raise InputError("degree_days and summers both set the climate; keep one")
    changed = p.replace(**climate, **stated)
    if "degree_days_by_year" not in stated:
        return changed
    return changed.replace(degree_days_by_year=dict(p.degree_days_by_year) | dict(changed.degree_days_by_year))


def check_what_rules_ask_for(counted: pd.DataFrame, rules: Sequence[settings.AnyRule]) -> None:
    last_season = counted.index[-1]
    for rule in rules:
        if rule.uses("last_degree_days") and not counted["degree_days"].count():
            raise InputError(f"rule {rule.name}: asks for last_degree_days, but the record has no degree_days")
        if rule.uses("last_cap") and pd.isna(counted.at[last_season, "cap"]):
            last_cap = seasons.real_caps(counted.reset_index(), last_season + 1)[-1]
            notify_once(f"the record has no cap for {last_season}, so rule {rule.name} starts from {last_cap:g}")


def stand_ins(record: pd.DataFrame, stated: settings.Settings, files: Files) -> dict[str, Parameters]:
    """Each model with made-up values in place of its fit. A record that cannot be fitted is refused."""
    with located(f"record: {stated.record}"):
        counted, ahead, *_ = prepared(record)
    with located(f"record: {stated.record}: the briefing also fits it without its last run, but then"):
        prepared(without_last_run(record))
    state = dict.fromkeys(fitted_start.STATE, [1000]) | {"last_survival": [0.003]}
    runs, stand_in_fits, found = pd.Series(1000.0, counted["year"]), {}, {}
    for model in settings.models(stated.models):
        with located(f"models: {model.name}"):
            if model.fit_name not in stand_in_fits:
                priors = prepared(record, model.priors, model.heat_carryover)[2] if model.priors else WEAK | HEAT
                posterior = {
                    name: [priors[name].median] for name in [*SIMULATED, *(HEAT if model.heat_carryover else ())]
                }
                p = outlook.parameters(counted, ahead, posterior, state, runs, model.survival)
                stand_in_fits[model.fit_name] = OFARRELL_2017.replace(**p)
            found[model.name] = varied(stand_in_fits[model.fit_name], model, files)
    return found
