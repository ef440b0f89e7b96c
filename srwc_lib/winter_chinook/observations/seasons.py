"""What a rule would have allowed in real seasons, from what a manager knew before each."""

from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError
from srwc_lib.winter_chinook.model.forecast import forecast_quantiles
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.knowledge import Knowledge, geometric_mean
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.observations.life_cycle import FIXED
from srwc_lib.winter_chinook.observations.record import COUNTED

PAST_SEASONS = 15
OFFICIAL, OURS = "the official forecast", "our forecast by the method of O'Farrell (2017)"
NOT_BEGUN = "none: the function numbers its years from the first simulated season"
MISSING, FAILS = "missing: ", "none: the function gives no valid cap for this past season"


class Cap(NamedTuple):
    cap: float = np.nan
    abundance: float = np.nan
    source: str = ""
    signal: str = ""  # "official", "ours" or "runs", if one number set the cap
    limited: bool = False  # by max_change


def with_a_forecast_or_cap(record: pd.DataFrame) -> list[int]:
    return record.dropna(subset=["forecast", "cap"], how="all")["year"].tolist()


def first_simulated(record: pd.DataFrame) -> int:
    """The year after the last in which any fish were counted."""
    was_counted = np.any([record[name].notna() for name in COUNTED], axis=0)
    return int(record["year"].to_numpy()[was_counted].max()) + 1


def coming_season(record: pd.DataFrame) -> int:
    """The first simulated season, or a later one whose forecast or cap is on record."""
    return int(max([first_simulated(record), *with_a_forecast_or_cap(record)]))


def seasons(record: pd.DataFrame) -> range:
    coming = coming_season(record)
    return range(max(coming - PAST_SEASONS, record["year"].min() + 1), coming + 1)


def forecast(record: pd.DataFrame, season: int) -> tuple[float, str]:
    """A season's forecast and where it came from, or NaN and what is missing."""
    brood, years = season - 2, record["year"].tolist()

    def on_record(column: str, year: int) -> float:
        return record[column].iat[years.index(year)] if year in years else np.nan

    if pd.notna(official := on_record("forecast", season)):
        return official, OFFICIAL
    fry, presmolts = on_record("fry", brood), on_record("presmolts", brood)
    if lacking := [words for words, fish in {"fry": fry, "hatchery release": presmolts}.items() if pd.isna(fish)]:
        return np.nan, f"the {' and the '.join(lacking)} of brood {brood} (or an official forecast for {season})"
    [median] = forecast_quantiles(fry, presmolts, FIXED, [0.5])
    return round(median), OURS


def signals(record: pd.DataFrame) -> pd.DataFrame:
    """What a manager knew before each season, and the cap and the impact rate that the season really had."""
    known, rows = record.set_index("year"), {}
    for season in seasons(record):
        fish, source = forecast(record, season)
        runs = known["escapement"].reindex(range(season - FIXED.window, season)).to_numpy()
        rows[season] = fish, source == OFFICIAL, runs[-1], float(geometric_mean(runs))
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["forecast", "is_official", "last_run", "mean_run"])
    return table.join(known[["cap", "impact_rate"]]).rename_axis("season")


def forecasts_ahead(record: pd.DataFrame) -> dict[int, float]:
    """The forecast of each simulated season that already has one. Counted fry decide the first two."""
    first = first_simulated(record)
    each = {season: forecast(record, season)[0] for season in range(first, max(first + 1, coming_season(record)) + 1)}
    return {season: float(fish) for season, fish in each.items() if pd.notna(fish)}


def real_caps(record: pd.DataFrame, season: int) -> list[float]:
    """The caps of the record's years before a season. A gap keeps the cap before it, or else the papers' 0.2."""
    stated = record.set_index("year")["cap"].reindex(range(record["year"].min(), season))
    return stated.ffill().fillna(FIXED.initial_impact).tolist()


def caps(record: pd.DataFrame, rules: Sequence[Rule | FunctionRule]) -> pd.DataFrame:
    """Each `rule`'s `Cap` in each `season`."""
    shown = seasons(record)
    replayed = range(min(shown.start, first_simulated(record)), shown.stop)
    forecasts = {season: forecast(record, season) for season in replayed}
    by_rule = {rule.name: dict(_replay(rule, record, forecasts)) for rule in rules}
    rows = [(season, name, *by_season[season]) for season in shown for name, by_season in by_rule.items()]
    return pd.DataFrame(rows, columns=["season", "rule", *Cap._fields])


def _replay(
    rule: Rule | FunctionRule, record: pd.DataFrame, forecasts: dict[int, tuple[float, str]]
) -> Iterator[tuple[int, Cap]]:
    """In past seasons a rule remembers its own caps. The simulated ones start again from the real caps."""
    first, known = first_simulated(record), record.set_index("year")
    runs, summers, really_set = (known[name].dropna().to_dict() for name in ("escapement", "degree_days", "cap"))
    earlier_caps = real_caps(record, min(forecasts))
    for season, its_forecast in forecasts.items():
        if season == first:
            earlier_caps = real_caps(record, season)
        try:
            found = _cap(rule, runs, summers.get(season - 1, np.nan), season, first, earlier_caps, *its_forecast)
        except InputError:
            if season >= first:
                raise
            found = Cap(source=FAILS)  # it may have been written for the years ahead
        yield season, found
        if season < first:
            earlier_caps.append(earlier_caps[-1] if np.isnan(found.cap) else found.cap)
        else:
            earlier_caps.append(really_set.get(season, found.cap))


def _cap(
    rule: Rule | FunctionRule,
    runs: dict[int, float],
    last_summer: float,
    season: int,
    first_year: int,
    earlier_caps: list[float],
    fish: float,
    about_forecast: str,
) -> Cap:
    if rule.uses("year_number") and season < first_year:
        return Cap(source=NOT_BEGUN)
    window = rule.window or FIXED.window
    missing = [about_forecast] if rule.uses("forecast") and np.isnan(fish) else []
    if rule.uses("spawners"):
        missing += [f"the run of {year}" for year in range(season - window, season) if year not in runs]
    if rule.uses("last_degree_days") and np.isnan(last_summer):
        missing.append(f"the degree days of {season - 1}")
    if rule.uses("last_cap"):
        remembered = earlier_caps if rule.uses("caps") else earlier_caps[-1:]
        by_year = enumerate(remembered, season - len(remembered))
        missing += [f"the cap of {year}" for year, cap in by_year if np.isnan(cap)]
    if missing:
        return Cap(source=MISSING + " and ".join(missing))

    unbroken_years = sorted(takewhile(runs.__contains__, count(season - 1, -1)))
    estimates = [runs[year] for year in unbroken_years] or [0.0]  # if there are none, this rule does not look at them
    in_one_trial = np.array(estimates)[:, np.newaxis], np.array(earlier_caps)[:, np.newaxis], np.array([fish], float)
    knowledge = Knowledge(season, *in_one_trial, window, FIXED.initial_impact, np.array([last_summer]), first_year)
    cap = rule.decide(knowledge).item()

    seen = []
    if rule.uses("forecast"):
        seen.append(Cap(cap, fish, about_forecast, "official" if about_forecast == OFFICIAL else "ours"))
    if rule.uses("spawners"):
        past_runs = f"the geometric mean of the runs of {season - window} to {season - 1}"
        about_runs = past_runs if window > 1 else f"the run of {season - 1}"
        seen.append(Cap(cap, knowledge.spawners.item(), about_runs, "runs"))
    if isinstance(rule, FunctionRule) and (len(seen) != 1 or rule.uses("estimates")):
        return Cap(cap, source=f"a function of {' and '.join(rule.arguments) or 'nothing'}")
    lowest = min(seen, key=lambda each: each.abundance, default=Cap(cap, source="a constant cap"))
    if rule.uses("last_degree_days"):
        return lowest._replace(source=f"{lowest.source}, and the {last_summer:.0f} degree days of {season - 1}")
    if isinstance(rule, Rule) and not np.isclose(cap, rule(np.nan_to_num(lowest.abundance))):
        held = f", but held within {rule.max_change:g} of the cap before, {earlier_caps[-1]:.3g}"
        return lowest._replace(source=lowest.source + held, limited=True)
    return lowest
