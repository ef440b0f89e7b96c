"""The year loop: the life cycle, the survey and the rule, for a block of trials at once."""

from dataclasses import dataclass, fields

import numpy as np

from srwc_lib.draws import Array, Stream
from srwc_lib.winter_chinook import ocean, river
from srwc_lib.winter_chinook.ocean import FEMALE, HATCHERY, NATURAL, pair
from srwc_lib.winter_chinook.parameters import Parameters
from srwc_lib.winter_chinook.rules import Rule, geometric_mean
from srwc_lib.winter_chinook.start import Stock, initial_stock


@dataclass(frozen=True)
class History:
    """What happened. Every array is indexed [year - 1, trial]."""

    escapement: Array
    hatchery_escapement: Array
    estimate: Array
    juvenile_survival: Array
    cap: Array
    realized_impact: Array
    fish_killed: Array


def year_at_sea(stock: Stock, realised: Array, n2: Array, p: Parameters, rng: Stream) -> tuple[Array, Array, Array]:
    """The season, then the winter. Returns the fish killed, those still at sea, and next year's spawners."""
    rates = [ocean.impact_at_age(realised, p.northern_impact, v) for v in (1.0, p.age4_vulnerability)]
    killed = ocean.fishery_impacts(stock.at_sea, np.array(rates)[:, None, None], rng.at("impacts"))
    age3, age4 = stock.at_sea - killed

    m2 = pair(p.male_maturation_age2, p.female_maturation_age2)
    m3 = pair(p.male_maturation_age3, p.female_maturation_age3)
    survival = ocean.survival_by_origin(n2, p.hatchery_survival_ratio)
    sea3, spawn2 = ocean.first_ocean_year(stock.juveniles, survival, p.female_share, m2, rng.at("age 2"))
    sea4, spawn3 = ocean.age3_winter(age3, p.adult_survival, m3, rng.at("age 3"))
    spawn4 = ocean.age4_winter(age4, p.adult_survival, rng.at("age 4"))
    return killed, np.array([sea3, sea4]), np.array([spawn2, spawn3, spawn4])


def year_in_river(returns: Array, p: Parameters, rng: Stream) -> tuple[Array, Array]:
    """The hatchery, the survey and spawning. Returns the estimate of spawners and next year's juveniles."""
    taken = river.broodstock(returns[NATURAL], p.broodstock_target, p.broodstock_max_share)
    in_river = river.river_spawners(returns, taken)
    estimate = river.estimated_spawners(in_river.sum(axis=0), taken, p.spawner_estimate_cv, rng.at("survey"))

    females = in_river[FEMALE]
    per_female = river.fry_per_female(females, p.eggs_per_female, p.max_egg_to_fry_survival, p.density_dependence)
    fry = river.natural_fry(females, per_female, p.recruitment_cv, rng.at("recruitment"))
    return estimate, np.array([fry, river.hatchery_presmolts(taken, p.presmolts_per_female)])


def simulate(p: Parameters, rule: Rule, years: int, rng: Stream) -> History:
    """Follow each of the stream's trials for `years` years under one rule."""
    trials = len(rng.trials)
    past = History(*(np.empty((years, trials)) for _ in fields(History)))
    stock = initial_stock(p, trials)
    n2 = np.full(trials, p.juvenile_survival_mean)
    for t in range(years):
        now = rng.at("year", t + 1)
        returns = stock.spawners.sum(axis=0)
        past.estimate[t], juveniles = year_in_river(returns, p, now)

        earlier_years = np.maximum(np.arange(t - p.window, t), 0)  # year 1 stands in for the years before it
        cap = rule(geometric_mean(past.estimate[earlier_years]))
        realised = ocean.realised_impact(cap, p.impact_cv, rule.max_realized, now.at("implementation"))

        if t > 0:
            climate = p.juvenile_survival_mean, p.juvenile_survival_cv, p.juvenile_survival_autocorrelation
            n2 = ocean.next_juvenile_survival(n2, *climate, now.at("juvenile survival"))
        killed, at_sea, spawners = year_at_sea(stock, realised, n2, p, now)
        stock = Stock(juveniles, at_sea, spawners)

        past.escapement[t], past.hatchery_escapement[t] = returns.sum(axis=(0, 1)), returns[HATCHERY].sum(axis=0)
        past.cap[t], past.realized_impact[t], past.fish_killed[t] = cap, realised, killed.sum(axis=(0, 1, 2))
        past.juvenile_survival[t] = n2
    return past
