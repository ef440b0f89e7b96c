"""The year loop: the life cycle, the survey and the rule, for a block of trials at once."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import islice, repeat
from typing import NamedTuple

import numpy as np

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import equation
from srwc_lib.winter_chinook.model import ocean, river, temperature
from srwc_lib.winter_chinook.model.forecast import forecast
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.knowledge import Knowledge
from srwc_lib.winter_chinook.model.ocean import FEMALE, HATCHERY, NATURAL, pair
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.model.start import Stock, fitted_stock, initial_stock, usual_max_survival
from srwc_lib.winter_chinook.model.uncertainty import drawn_values


@dataclass(frozen=True)
class History:
    """What happened. Every array is indexed [year - 1, trial]."""

    escapement: Array
    hatchery_escapement: Array
    estimate: Array
    forecast: Array  # NaN under a rule that does not use it
    juvenile_survival: Array
    cap: Array
    realized_impact: Array
    fish_killed: Array


@equation
def year_at_sea(stock: Stock, realised: Array, n2: Array, p: Parameters, rng: Stream) -> tuple[Array, Array, Array]:
    """The season, then the winter. Returns the fish killed, those still at sea, and next year's spawners."""
    rates = [ocean.impact_at_age(realised, p.northern_impact, v) for v in (1.0, p.age4_vulnerability)]
    killed = ocean.fishery_impacts(stock.at_sea, np.array(rates)[:, None, None], rng.at("impacts"))
    age3, age4 = stock.at_sea - killed

    m2 = pair(p.male_maturation_age2, p.female_maturation_age2)
    m3 = pair(p.male_maturation_age3, p.female_maturation_age3)
    h = ocean.hatchery_advantage(p.hatchery_survival_ratio, p.hatchery_survival_cv, rng.at("hatchery"))
    survival = ocean.survival_by_origin(n2, h)
    sea3, spawn2 = ocean.first_ocean_year(stock.juveniles, survival, p.female_share, m2, rng.at("age 2"))
    sea4, spawn3 = ocean.age3_winter(age3, p.adult_survival, m3, rng.at("age 3"))
    spawn4 = ocean.age4_winter(age4, p.adult_survival, rng.at("age 4"))
    return killed, np.array([sea3, sea4]), np.array([spawn2, spawn3, spawn4])


@equation
def year_in_river(returns: Array, max_survival: Values, p: Parameters, rng: Stream) -> tuple[Array, Array]:
    """The hatchery, the survey and spawning. Returns the estimate of spawners and next year's juveniles."""
    taken = river.broodstock(returns[NATURAL], p.broodstock_target, p.broodstock_max_share)
    in_river = river.river_spawners(returns, taken)
    estimate = river.estimated_spawners(in_river.sum(axis=0), taken, p.spawner_estimate_cv, rng.at("survey"))

    females = in_river[FEMALE]
    per_female = river.fry_per_female(females, p.eggs_per_female, max_survival, p.density_dependence)
    fry = river.natural_fry(females, per_female, p.recruitment_cv, rng.at("recruitment"))
    return estimate, np.array([fry, river.hatchery_presmolts(taken, p.presmolts_per_female)])


def yearly_max_survival(p: Parameters, rng: Stream) -> Iterator[Values]:
    """Each year's θ1: fixed in the 2012 model, and set by that summer's temperature in the 2017 one."""
    if p.degree_days is None:
        return repeat(usual_max_survival(p))
    summers = temperature.yearly_degree_days(p.degree_days, rng)
    return (temperature.max_survival(x, p.temperature_intercept, p.temperature_slope) for x in summers)


def yearly_juvenile_survival(p: Parameters, last: Array | None, years: int, rng: Stream) -> Array:
    """Each year's n2. Unless a fit gives last year's, year 1 takes the mean."""
    step = ocean.next_juvenile_survival if p.juvenile_survival_family == "beta" else ocean.next_lognormal_survival
    moments = p.juvenile_survival_mean, p.juvenile_survival_cv, p.juvenile_survival_autocorrelation
    n2 = np.full((years, len(rng.trials)), p.juvenile_survival_mean)
    for t in range(1 if last is None else 0, years):
        n2[t] = step(n2[t - 1] if t or last is None else last, *moments, rng.at("year", t + 1).at("juvenile survival"))
    return n2


class World(NamedTuple):
    """All of a block's trials that no rule can change, so that the rules of a sweep need draw it only once."""

    p: Parameters  # with each trial's own values
    stock: Stock
    last_juveniles: Array
    juvenile_survival: Array
    max_survival: list[Values]


def world(stated: Parameters, years: int, rng: Stream) -> World:
    p = stated.model_copy(update=drawn_values(stated, rng.at("parameters")))
    if p.start:
        stock, last_juveniles, last_n2 = fitted_stock(p.start, rng.at("parameters"))
    else:
        stock, last_n2 = initial_stock(p, len(rng.trials)), None
        last_juveniles = stock.juveniles
    summers = list(islice(yearly_max_survival(p, rng.at("temperature")), years))
    return World(p, stock, last_juveniles, yearly_juvenile_survival(p, last_n2, years, rng), summers)


def simulate(
    stated: Parameters, rule: Rule | FunctionRule, years: int, rng: Stream, drawn: World | None = None
) -> History:
    """Follow each of the stream's trials for `years` years under one rule."""
    p, stock, last_juveniles, n2, max_survival = drawn or world(stated, years, rng)
    believed = p if p.forecast_method == "perfect" else stated  # a forecaster does not know a trial's own values
    past = History(*np.empty((len(fields(History)), years, len(rng.trials))))
    memory = Memory(stated, years, len(rng.trials))
    for t in range(years):
        now = rng.at("year", t + 1)
        returns = stock.spawners.sum(axis=0)
        past.escapement[t], past.hatchery_escapement[t] = returns.sum(axis=(0, 1)), returns[HATCHERY].sum(axis=0)
        past.estimate[t], juveniles = year_in_river(returns, max_survival[t], p, now)

        needed = rule.uses("forecast")
        past.forecast[t] = forecast(last_juveniles, stock.at_sea[0], believed, now.at("forecast")) if needed else np.nan
        cap = memory.decide(rule, t, past.estimate[t], past.forecast[t])
        realised = ocean.realised_impact(cap, p.impact_cv, rule.max_realized, now.at("implementation"))

        killed, at_sea, spawners = year_at_sea(stock, realised, n2[t], p, now)
        past.cap[t], past.realized_impact[t], past.fish_killed[t] = cap, realised, killed.sum(axis=(0, 1, 2))
        past.juvenile_survival[t] = n2[t]
        last_juveniles, stock = stock.juveniles, Stock(juveniles, at_sea, spawners)
    return past


class Memory:
    """The counts and caps that a manager has on file. A fitted start begins with the real ones."""

    def __init__(self, p: Parameters, years: int, trials: int) -> None:
        self.p, (counts, caps) = p, (p.start.counts, p.start.caps) if p.start else ((), ())
        self.counted, self.capped = len(counts), len(caps)
        self.estimates, self.caps = np.empty((len(counts) + years, trials)), np.empty((len(caps) + years, trials))
        self.estimates[: len(counts)], self.caps[: len(caps)] = np.reshape(counts, (-1, 1)), np.reshape(caps, (-1, 1))

    def decide(self, rule: Rule | FunctionRule, t: int, estimate: Array, forecast: Array) -> Array:
        """The cap of season `t`. This year's `estimate` comes too late for it, unless there is no earlier one."""
        p, seen, set_so_far = self.p, self.counted + t, self.capped + t
        self.estimates[seen] = estimate
        known = self.estimates[:seen] if seen >= p.window else self.estimates[np.arange(seen - p.window, seen).clip(0)]
        knowledge = Knowledge(p.first_year + t, known, self.caps[:set_so_far], forecast, p.window, p.initial_impact)
        self.caps[set_so_far] = rule.decide(knowledge)
        return self.caps[set_so_far]
