"""From the long tables to arrays, and from each stratum to the estimates that stand for it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify_once
from srwc_lib.hindcast.model import Seasons, legal_share
from srwc_lib.hindcast.parameters import MONTHS, SECTORS, SPORT, Parameters, model_year

EARLY_MONTHS = (2, 3)
BORROWED = {(4, "commercial"): 5, (10, "recreational"): 9}  # the month that stands in where there is no estimate
PAPER_CALIBRATION, MAX_STRATA = (1978, 1983), 200_000
Kind = tuple[int, str, str]  # month, area, sector


@dataclass(frozen=True)
class Fishery:
    years: list[int]
    areas: list[str]
    seasons: Seasons
    pools: dict[Kind, Array]  # the yearly estimates of contact rate per unit effort
    sources: dict[tuple[int, int, int], Kind]  # for each [month, area, sector] that is fished, the pool to draw on
    early: Array  # by [month, area, sector]: where the February-March rate must be solved for
    calibration: Seasons  # the years in which it is


def arrange(p: Parameters) -> Fishery:
    """The fishery that the tables describe. A stratum with effort must have a regulation and a contact rate."""
    proposed = {model_year(stratum) for stratum, _ in p.season}
    effort = {s: days for s, (days,) in p.inputs.effort if model_year(s) not in proposed}
    effort |= {s: values[0] for s, values in p.season}
    regulations = dict(p.inputs.regulations) | {s: values[1:] for s, values in p.season}
    pools = defaultdict(list)
    for stratum, (rate,) in p.inputs.contact_rates:
        pools[stratum.month, stratum.area, stratum.sector].append(rate)

    years = sorted({model_year(s) for s, days in effort.items() if days or model_year(s) == s.year})
    areas = sorted({s.area for s in effort})
    if not 0 < 24 * len(years) * len(areas) <= MAX_STRATA:
        raise InputError(f"effort: got {len(years)} years and {len(areas)} areas; expected 1 to {MAX_STRATA:,} strata")
    _check_areas_without_effort(p, areas)
    _check_the_proposed_fleets(p)
    seasons = Seasons(*np.zeros((3, 12, len(years), len(areas), len(SECTORS))))
    early, sources = np.zeros((12, len(areas), len(SECTORS)), bool), {}
    for s in (s for s, days in effort.items() if days > 0):
        if s not in regulations:
            raise InputError(f"regulations: {s} has effort but no regulation")
        month, area, sector = MONTHS.index(s.month), areas.index(s.area), SECTORS.index(s.sector)
        limit, release = regulations[s]
        legal = legal_share(limit, p.mean_length[month], p.sd_length[month], p.legal_floor)
        for values, value in zip(seasons, (effort[s], legal, release), strict=True):
            values[month, years.index(model_year(s)), area, sector] = value
        kinds = [(m, s.area, s.sector) for m in (s.month, BORROWED.get((s.month, s.sector), s.month))]
        if known := [kind for kind in kinds if kind in pools]:
            sources[month, area, sector] = known[0]
        elif s.month in EARLY_MONTHS and sector == SPORT:
            early[month, area, sector] = True
        else:
            raise InputError(f"contact_rates: {s} has effort, but no year gives a rate for that month, area and sector")
    chosen = _calibration_years(years, seasons, p) if early.any() else []
    calibration = Seasons(*(values[:, chosen] for values in seasons))
    return Fishery(years, areas, seasons, {k: np.array(v) for k, v in pools.items()}, sources, early, calibration)


def _check_areas_without_effort(p: Parameters, areas: list[str]) -> None:
    """Their rates go unused. But an area whose rates never share a month with another's may be that one, mistyped."""
    rated = defaultdict(set)
    for s, _ in p.inputs.contact_rates:
        rated[s.area].add((s.year, s.month, s.sector))
    for unused in sorted(rated.keys() - set(areas)):
        if alike := [area for area in areas if area in rated and rated[area].isdisjoint(rated[unused])]:
            raise InputError(
                f"contact_rates: no effort is in {unused}, whose rates may be meant for {' or '.join(alike)}; "
                "correct its name, or remove its rows"
            )
        notify_once(f"contact_rates: no effort is in {unused}, so those rates are not used")


def _check_the_proposed_fleets(p: Parameters) -> None:
    last = max((s.year for s, (days,) in p.inputs.effort if days), default=0)
    fleets = {f"{s.area} {s.sector}" for s, (days,) in p.inputs.effort if days and s.year == last}
    if p.season and (absent := sorted(fleets - {f"{s.area} {s.sector}" for s, _ in p.season})):
        raise InputError(
            f"season: it has no rows for {', '.join(absent)}, which fished in {last}. "
            "Add their effort, or a row with an effort of 0 for each that is closed"
        )


def _calibration_years(years: list[int], seasons: Seasons, p: Parameters) -> list[int]:
    """The positions of the years, among those with a sport fishery, over which the February-March share holds."""
    first, last = p.calibration_years or PAPER_CALIBRATION
    proposed = {model_year(stratum) for stratum, _ in p.season}
    past = [year for year in years if year not in proposed]
    if past and not p.calibration_years and not any(first <= year <= last for year in years):
        raise InputError(
            f"calibration_years: the paper solves the February-March sport rate over {first}-{last}, which your effort "
            f"lacks. State the years in which early_sport_share holds, such as [{past[0]}, {past[:6][-1]}]"
        )
    if any(first <= year <= last for year in proposed):
        raise InputError(f"season: give it a year outside {first}-{last}, over which the February-March rate is solved")
    chosen = [k for k, year in enumerate(years) if first <= year <= last and seasons.effort[:, k, :, SPORT].any()]
    if not chosen:
        raise InputError(f"early_sport_share: February-March needs a rate, but {first}-{last} has no sport effort")
    return chosen
