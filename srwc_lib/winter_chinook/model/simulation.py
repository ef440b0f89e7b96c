"""The year loop: the life cycle, the survey and the rule, for a block of trials at once."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from itertools import islice, repeat
from typing import Any, NamedTuple, Self

import numpy as np

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import announce, equation
from srwc_lib.winter_chinook.model import ocean, river, start, stresses, temperature
from srwc_lib.winter_chinook.model.ceiling import ceiling_at
from srwc_lib.winter_chinook.model.forecast import forecast
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.knowledge import Knowledge
from srwc_lib.winter_chinook.model.ocean import FEMALE, HATCHERY, pair
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.model.start import Stock
from srwc_lib.winter_chinook.model.uncertainty import drawn_values

Summer = Array | None  # each trial's degree days; the 2012 model has none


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

    @classmethod
    def empty(cls, years: int, trials: int) -> Self:
        """A history for the year loop to fill in."""
        one_block = np.empty((len(fields(cls)), years, trials))
        return cls(*one_block)


@equation
def year_at_sea(stock: Stock, realised: Array, n2: Array, p: Parameters, rng: Stream) -> tuple[Array, Array, Array]:
    """The season, then the winter. Returns the fish killed, those still at sea, and next year's spawners."""
    # The fishing season (Eqs. 20 and 1). An age's rate applies to both origins and both sexes.
    age3_rate = ocean.impact_at_age(realised, p.northern_impact, 1.0)
    age4_rate = ocean.impact_at_age(realised, p.northern_impact, p.age4_vulnerability)
    rates = np.array([age3_rate, age4_rate])[:, np.newaxis, np.newaxis]
    killed = ocean.fishery_impacts(stock.at_sea, rates, rng.at("impacts"))
    age3, age4 = stock.at_sea - killed

    # The juveniles' first year (Eqs. 4 and 5).
    h = ocean.hatchery_advantage(p.hatchery_survival_ratio, p.hatchery_survival_cv, rng.at("hatchery"))
    survival = ocean.survival_by_origin(n2, h)
    m2 = pair(p.male_maturation_age2, p.female_maturation_age2)
    at_sea3, spawners2 = ocean.first_ocean_year(stock.juveniles, survival, p.female_share, m2, rng.at("age 2"))

    # The older fish's winter (Eqs. 2 and 3).
    m3 = pair(p.male_maturation_age3, p.female_maturation_age3)
    at_sea4, spawners3 = ocean.age3_winter(age3, p.adult_survival, m3, rng.at("age 3"))
    spawners4 = ocean.age4_winter(age4, p.adult_survival, rng.at("age 4"))
    return killed, np.array([at_sea3, at_sea4]), np.array([spawners2, spawners3, spawners4])


@equation
def year_in_river(returns: Array, max_survival: Values, p: Parameters, rng: Stream) -> tuple[Array, Array]:
    """The hatchery, the survey and spawning. Returns the estimate of spawners and next year's juveniles."""
    # The hatchery takes its broodstock (Eqs. 12 and 13), and the survey counts the rest (Eq. 26).
    eligible = river.eligible_broodstock(returns, p.broodstock_origin)  # in the papers, the natural-origin fish
    target = river.yearly_broodstock_target(p.broodstock_target, rng.at("broodstock"))  # in the papers, constant
    taken = river.broodstock(eligible, target, p.broodstock_max_share)
    in_river = river.river_spawners(returns, taken)
    estimate = river.estimated_spawners(in_river.sum(axis=0), taken, p.spawner_estimate_cv, rng.at("survey"))

    # The river produces fry (Eqs. 15 to 18), and the hatchery produces pre-smolts (Eq. 19).
    females = in_river[FEMALE]
    per_female = river.fry_per_female(females, p.eggs_per_female, max_survival, p.density_dependence)
    share_left = river.share_of_fry_left(females, p.fry_loss, p.depensation_females)  # in the papers, all of them
    fry = river.natural_fry(females, per_female * share_left, p.recruitment_cv, rng.at("recruitment"))
    presmolts = river.hatchery_presmolts(taken, p.presmolts_per_female)
    return estimate, np.array([fry, presmolts])


def summer_of(year: int, drawn: Array, degree_days_by_year: Mapping[int, float]) -> Array:
    """Ours: a year's degree days are those stated for it or, if none are, those that each trial drew."""
    if year in degree_days_by_year:
        return np.full_like(drawn, degree_days_by_year[year])
    return drawn


def yearly_summers(p: Parameters, rng: Stream) -> Iterator[Summer]:
    """Each year's degree days."""
    if p.degree_days is None:
        return repeat(None)
    drawn = temperature.yearly_degree_days(p.degree_days, rng)
    warmed = (stresses.warmed_summer(summer, p.warming, t) for t, summer in _each_year(p, drawn))
    return (summer_of(year, summer, dict(p.degree_days_by_year)) for year, summer in enumerate(warmed, p.first_year))


def _announce_year(year_number: int, summer: Values | None, p: Parameters) -> None:
    """Tell any equation of the user's that asks which year it is. From a fitted start, `year` could mean either."""
    if p.start:
        announce(year_number=year_number, calendar_year=p.first_year + year_number - 1, year=None, degree_days=summer)
    else:
        announce(year_number=year_number, calendar_year=None, year=year_number, degree_days=summer)


def _each_year(p: Parameters, summers: Iterable[Values | None]) -> Iterator[tuple[int, Any]]:
    """Count the years from 0, each with its summer."""
    for t, summer in enumerate(summers):
        _announce_year(t + 1, summer, p)
        yield t, summer


def yearly_max_survival(p: Parameters, rng: Stream, summers: Iterable[Summer] = ()) -> Iterator[Values]:
    """Each year's θ1: fixed in the 2012 model, and set by that summer's temperature in the 2017 one."""
    for _, summer in _each_year(p, summers or yearly_summers(p, rng)):
        if summer is None:
            yield start.usual_max_survival(p)
        else:
            yield temperature.max_survival(summer, p.temperature_intercept, p.temperature_slope)


def yearly_juvenile_survival(
    p: Parameters, last: Array | None, years: int, rng: Stream, summers: list[Summer] | None = None
) -> Array:
    """Each year's n2, before any effect of heat. Unless a fit gives last year's, year 1 takes the mean."""
    step = ocean.survival_process(p.juvenile_survival_family)
    moments = p.juvenile_survival_mean, p.juvenile_survival_cv, p.juvenile_survival_autocorrelation
    n2 = np.full((years, len(rng.trials)), p.juvenile_survival_mean)
    for t, _ in _each_year(p, (summers or [None] * years)[:years]):
        previous = n2[t - 1] if t > 0 else last
        if previous is not None:
            n2[t] = step(previous, *moments, rng.at("year", t + 1).at("juvenile survival"))
    return n2


def after_heat_and_stress(n2: Array, summer_before: Summer, summers: list[Summer], p: Parameters, rng: Stream) -> Array:
    """Each year's n2 as the fish meet it. A year's juveniles were eggs in the summer before."""
    survival = n2.copy()
    for t, _ in _each_year(p, summers):
        as_eggs = summers[t - 1] if t > 0 else summer_before
        if as_eggs is not None:
            survival[t] = ocean.survival_after_heat(n2[t], as_eggs, p.heat_carryover)
        luck = rng.at("year", t + 1).at("brood failure")
        survival[t] = stresses.stressed_survival(survival[t], p.survival_multiplier, p.brood_failures, luck)
    return survival


class World(NamedTuple):
    """All of a block's trials that no rule can change, so that the rules of a sweep need draw it only once."""

    p: Parameters  # with each trial's own values
    stock: Stock
    last_juveniles: Array
    juvenile_survival: Array
    max_survival: list[Values]
    summers: list[Summer]


def world(stated: Parameters, years: int, rng: Stream) -> World:
    """Draw each trial's parameters, its fish in year 1, and its good and bad years."""
    _announce_year(0, start.usual_degree_days(stated), stated)  # the first fish come from a usual year
    p = stated.model_copy(update=drawn_values(stated, rng.at("parameters")))
    if p.start:
        stock, last_juveniles, last_n2 = start.fitted_stock(p.start, rng.at("parameters"))
    else:
        stock, last_n2 = start.initial_stock(p, len(rng.trials)), None
        last_juveniles = stock.juveniles

    summer_before = start.summer_before(p, rng.at("parameters"))
    summers = list(islice(yearly_summers(p, rng.at("temperature")), years))
    max_survival = list(yearly_max_survival(p, rng.at("temperature"), summers))
    n2 = yearly_juvenile_survival(p, last_n2, years, rng, summers)
    juvenile_survival = after_heat_and_stress(n2, summer_before, summers, p, rng)
    return World(p, stock, last_juveniles, juvenile_survival, max_survival, summers)


def fishing_season(cap: Array, rule: Rule | FunctionRule, p: Parameters, rng: Stream) -> Array:
    """The impact rate that a season with this cap really has. Without a stress, the fleet aims at the cap itself."""
    aim = stresses.aim_of_the_fleet(cap, p.usable_cap, p.outside_closures, rng.at("other stocks"))
    realised = ocean.realised_impact(aim, p.impact_cv, ceiling_at(aim, rule.max_realized), rng.at("implementation"))
    return stresses.biased_impact(realised, p.impact_bias)


def simulate(
    stated: Parameters, rule: Rule | FunctionRule, years: int, rng: Stream, drawn: World | None = None
) -> History:
    """Follow each of the stream's trials for `years` years under one rule."""
    p, stock, last_juveniles, juvenile_survival, max_survival, summers = drawn or world(stated, years, rng)
    believed = p if p.forecast_method == "perfect" else stated.as_believed()  # no trial's own values
    trials = len(rng.trials)
    history = History.empty(years, trials)
    manager = Memory(stated, years, trials)
    forecasts_on_record = dict(enumerate(stated.start.next_forecasts if stated.start else ()))
    last_summer = start.summer_before(p, rng.at("parameters")) if rule.uses("last_degree_days") else None

    for t, _ in _each_year(p, summers[:years]):
        chance = rng.at("year", t + 1)

        # Adults return to the river, are counted, and spawn.
        returns = stock.spawners.sum(axis=0)  # all ages together
        estimate, juveniles = year_in_river(returns, max_survival[t], p, chance)

        # The manager sets the cap. No rule of the 2012 memo uses a forecast.
        if not rule.uses("forecast"):
            history.forecast[t] = np.nan
        elif forecasts_on_record.get(t) is not None:
            history.forecast[t] = forecasts_on_record[t]
        else:
            age3_at_sea = stock.at_sea[0]
            expected = forecast(last_juveniles, age3_at_sea, believed, chance.at("forecast"))
            history.forecast[t] = stresses.biased_forecast(expected, p.forecast_bias)
        cap = manager.decide(rule, t, estimate, history.forecast[t], last_summer)

        # The fleet aims at the cap. The fish that it leaves face the winter, and some of them mature.
        realised = fishing_season(cap, rule, p, chance)
        killed, at_sea, spawners = year_at_sea(stock, realised, juvenile_survival[t], p, chance)

        # The year goes on record.
        history.escapement[t] = returns.sum(axis=(0, 1))  # both origins and both sexes
        history.hatchery_escapement[t] = returns[HATCHERY].sum(axis=0)
        history.estimate[t] = estimate
        history.juvenile_survival[t] = juvenile_survival[t]
        history.cap[t] = cap
        history.realized_impact[t] = realised
        history.fish_killed[t] = killed.sum(axis=(0, 1, 2))  # all ages, origins and sexes

        # It is 1 March again, and every fish is a year older.
        last_juveniles, last_summer = stock.juveniles, summers[t]
        stock = Stock(juveniles, at_sea, spawners)
    return history


class Memory:
    """The counts and caps that a manager has on file. A fitted start begins with the real ones."""

    def __init__(self, p: Parameters, years: int, trials: int) -> None:
        real_counts = p.start.counts if p.start else ()
        real_caps = p.start.caps if p.start else ()
        self.p = p
        self.counted = len(real_counts)
        self.capped = len(real_caps)
        self.estimates = np.empty((self.counted + years, trials))
        self.caps = np.empty((self.capped + years, trials))
        self.estimates[: self.counted] = np.reshape(real_counts, (-1, 1))
        self.caps[: self.capped] = np.reshape(real_caps, (-1, 1))

    def decide(
        self, rule: Rule | FunctionRule, t: int, estimate: Array, forecast: Array, last_summer: Summer = None
    ) -> Array:
        """The cap of season `t`. This year's `estimate` comes too late for it, unless there is no earlier one."""
        p = self.p
        earlier_counts = self.counted + t
        earlier_caps = self.capped + t
        self.estimates[earlier_counts] = estimate
        window = rule.window or p.window
        if earlier_counts >= window:
            known = self.estimates[self._first_real_count(window) : earlier_counts]
        else:  # the first estimate stands in for the years before it
            years = np.arange(earlier_counts - window, earlier_counts)
            known = self.estimates[np.maximum(years, 0)]
        caps = self.caps[:earlier_caps]
        knowledge = Knowledge(
            p.first_year + t, known, caps, forecast, window, p.initial_impact, last_summer, p.first_year
        )
        already_set = dict(enumerate(p.start.next_caps if p.start else ())).get(t)
        self.caps[earlier_caps] = rule.decide(knowledge) if already_set is None else already_set
        return self.caps[earlier_caps]

    def _first_real_count(self, window: int) -> int:
        """A rule sees the runs since the last uncounted one. Only if those are too few does it see the fit's."""
        if not self.p.start or not self.p.start.uncounted_years:
            return 0
        unbroken = self.p.first_year - 1 - max(self.p.start.uncounted_years)
        return max(self.counted - unbroken, 0) if unbroken >= window else 0
