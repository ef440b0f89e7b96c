"""What a rule would have allowed in real seasons, from what a manager knew before each."""

from collections.abc import Sequence
from itertools import count, takewhile

import numpy as np
import pandas as pd

from srwc_lib.winter_chinook.model.forecast import forecast_quantiles
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.knowledge import Knowledge
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.observations.life_cycle import FIXED

PAST_SEASONS = 15
OFFICIAL, OURS = "the official forecast", "our forecast by the method of O'Farrell (2017)"


def with_a_forecast_or_cap(record: pd.DataFrame) -> list[int]:
    return record.dropna(subset=["forecast", "cap"], how="all")["year"].tolist()


def coming_season(record: pd.DataFrame) -> int:
    """The season after the last run, or a later one whose forecast or cap is on record."""
    last_run = record.set_index("year")["escapement"].last_valid_index()
    return int(max([last_run + 1, *with_a_forecast_or_cap(record)]))


def seasons(record: pd.DataFrame) -> range:
    coming = coming_season(record)
    return range(max(coming - PAST_SEASONS, record["year"].min() + 1), coming + 1)


def forecast(record: pd.DataFrame, season: int) -> tuple[float, str]:
    """A season's forecast and where it came from, or NaN and what is missing."""
    brood = season - 2
    known = record.set_index("year").reindex([brood, season])
    if pd.notna(known.at[season, "forecast"]):
        return known.at[season, "forecast"], OFFICIAL
    fry, presmolts = known.loc[brood, ["fry", "presmolts"]]
    if lacking := [words for words, fish in {"fry": fry, "hatchery release": presmolts}.items() if pd.isna(fish)]:
        return np.nan, f"the {' and the '.join(lacking)} of brood {brood} (or an official forecast for {season})"
    [median] = forecast_quantiles(fry, presmolts, FIXED, [0.5])
    return round(median), OURS


def caps(record: pd.DataFrame, rules: Sequence[Rule | FunctionRule]) -> pd.DataFrame:
    """Each rule's `cap` in each `season`, with the `abundance` that set it and its `source`."""
    forecasts = {season: forecast(record, season) for season in seasons(record)}
    known = record.set_index("year")
    rows = [
        (season, rule.name, *_cap(rule, known, season, *forecasts[season])) for season in forecasts for rule in rules
    ]
    return pd.DataFrame(rows, columns=["season", "rule", "cap", "abundance", "source"])


def _cap(
    rule: Rule | FunctionRule, record: pd.DataFrame, season: int, fish: float, about_forecast: str
) -> tuple[float, float, str]:
    if isinstance(rule, Rule) and not rule.uses("spawners") and not rule.uses("forecast"):
        return float(rule(0)), np.nan, "a constant cap"
    window, runs = rule.window or FIXED.window, record["escapement"].dropna()
    missing = [about_forecast] if rule.uses("forecast") and np.isnan(fish) else []
    if rule.uses("spawners"):
        missing += [f"the run of {year}" for year in range(season - window, season) if year not in runs]
    if missing:
        return np.nan, np.nan, f"missing: {' and '.join(missing)}"

    unbroken_years = sorted(takewhile(runs.__contains__, count(season - 1, -1)))
    real_caps = record["cap"].fillna(record["impact_rate"]).reindex(range(record.index.min(), season))
    real_caps = real_caps.fillna(FIXED.initial_impact)  # as at the start of an outlook
    estimates, earlier_caps = runs[unbroken_years].to_numpy()[:, np.newaxis], real_caps.to_numpy()[:, np.newaxis]
    knowledge = Knowledge(season, estimates, earlier_caps, np.array([fish], float), window, FIXED.initial_impact)

    signals = {about_forecast: fish} if rule.uses("forecast") else {}
    if rule.uses("spawners"):
        past_runs = f"the geometric mean of the runs of {season - window} to {season - 1}"
        signals[past_runs if window > 1 else f"the run of {season - 1}"] = knowledge.spawners.item()
    cap = rule.decide(knowledge).item()
    if isinstance(rule, FunctionRule) and (len(signals) != 1 or "estimates" in rule.arguments):
        return cap, np.nan, f"a function of {' and '.join(rule.arguments) or 'nothing'}"
    lowest = min(signals, key=signals.__getitem__)
    return cap, signals[lowest], lowest
