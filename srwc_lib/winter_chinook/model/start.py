"""The stock in year 1, from the matrix model of Appendix A of Winship et al. (2012)."""

from typing import NamedTuple, cast

import numpy as np

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.chance.draws import Stream
from srwc_lib.equations import equation
from srwc_lib.winter_chinook.model import fitted_start, ocean, river, temperature
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.uncertainty import drawn_rows

# The 11 states of Eqs. A.8 and A.9, and their positions by [age][sex].
STATES = ["juveniles"] + [
    f"{sex} {stage}"
    for sex in ("male", "female")
    for stage in ("at sea, 3", "at sea, 4", "spawners, 2", "spawners, 3", "spawners, 4")
]
_JUVENILES = 0
AT_SEA = np.array([[1, 6], [2, 7]])
SPAWNING = np.array([[3, 8], [4, 9], [5, 10]])
FEMALE_SPAWNERS = SPAWNING[:, ocean.FEMALE]


class Stock(NamedTuple):
    """Every fish alive on 1 March."""

    juveniles: Array  # [origin, trial]: fry and pre-smolts
    at_sea: Array  # [age 3 or 4, origin, sex, trial]
    spawners: Array  # [age 2, 3 or 4, origin, sex, trial]


def matrix(entries: dict[tuple[int, int], Values]) -> Array:
    """An 11 x 11 matrix from its (to, from) entries; a stack of them if the entries vary by trial."""
    filled = np.zeros((*np.broadcast_shapes(*map(np.shape, entries.values())), len(STATES), len(STATES)))
    for (row, column), value in entries.items():
        filled[..., row, column] = value
    return filled


@equation
def ageing_matrix(p: Parameters, juvenile_survival: Values) -> Array:
    """X of Eqs. A.3 and A.4: natural survival and maturation."""
    sexes = [
        (ocean.MALE, 1 - p.female_share, p.male_maturation_age2, p.male_maturation_age3),
        (ocean.FEMALE, p.female_share, p.female_maturation_age2, p.female_maturation_age3),
    ]
    entries = {}  # indexed [to, from]
    for sex, share, m2, m3 in sexes:
        at_sea3, at_sea4 = AT_SEA[:, sex]
        spawners2, spawners3, spawners4 = SPAWNING[:, sex]
        entries[at_sea3, _JUVENILES] = share * juvenile_survival * (1 - m2)
        entries[spawners2, _JUVENILES] = share * juvenile_survival * m2
        entries[at_sea4, at_sea3] = p.adult_survival * (1 - m3)
        entries[spawners3, at_sea3] = p.adult_survival * m3
        entries[spawners4, at_sea4] = p.adult_survival
    return matrix(entries)


@equation
def fishing_matrix(p: Parameters) -> Array:
    """Y: the share of each state that survives the fishery."""
    entries: dict[tuple[int, int], Values] = {(state, state): 1.0 for state in range(len(STATES))}
    for sex in (ocean.MALE, ocean.FEMALE):
        at_sea3, at_sea4 = AT_SEA[:, sex]
        entries[at_sea3, at_sea3] = 1 - ocean.impact_at_age(p.initial_impact, 0, 1.0)
        entries[at_sea4, at_sea4] = 1 - ocean.impact_at_age(p.initial_impact, 0, p.age4_vulnerability)
    return matrix(entries)


def usual_max_survival(p: Parameters) -> Values:
    """The θ1 of an average year."""
    if p.degree_days is None:
        return cast(Values, p.max_egg_to_fry_survival)
    return temperature.mean_max_survival(p.degree_days, p.temperature_intercept, p.temperature_slope)


def usual_degree_days(p: Parameters) -> float | None:
    """The degree days of an average year, if the model has any."""
    climate = p.degree_days
    if isinstance(climate, temperature.Droughts):
        return float(climate.share * np.mean(climate.severity) + (1 - climate.share) * np.mean(climate.normal))
    return None if climate is None else float(np.mean(climate))


def usual_broodstock_target(p: Parameters) -> Values:
    """The hatchery's target in an average year."""
    if isinstance(p.broodstock_target, tuple):
        return float(np.mean(p.broodstock_target))
    return p.broodstock_target


@equation
def natural_matrix(p: Parameters) -> Array:
    """Eq. A.1: (X + Z) Y, where Z gives each female spawner the fry of Eq. 16."""
    fry = river.fry_per_female(p.initial_females, p.eggs_per_female, usual_max_survival(p), p.density_dependence)
    share_left = river.share_of_fry_left(p.initial_females, p.fry_loss, p.depensation_females)  # in the papers, 1
    births = matrix({(_JUVENILES, state): fry * share_left for state in FEMALE_SPAWNERS})
    return (ageing_matrix(p, p.juvenile_survival_mean) + births) @ fishing_matrix(p)


@equation
def hatchery_matrix(p: Parameters) -> Array:
    """Eq. A.2: (X + Z) Y, where Z repeats last year's release."""
    by_origin = ocean.survival_by_origin(p.juvenile_survival_mean, p.hatchery_survival_ratio)
    survival = by_origin[ocean.HATCHERY].squeeze()
    release = matrix({(_JUVENILES, _JUVENILES): 1.0})
    return (ageing_matrix(p, survival) + release) @ fishing_matrix(p)


@equation
def stable_structure(transition: Array) -> Array:
    """The dominant eigenvector, as shares of all fish."""
    values, vectors = np.linalg.eig(transition)
    largest = values.real.argmax(axis=-1)  # one for each trial, if the trials have their own matrices
    its_column = np.take_along_axis(vectors, largest[..., np.newaxis, np.newaxis], axis=-1)
    vector = np.abs(its_column[..., 0])
    return vector / vector.sum(axis=-1, keepdims=True)


def fitted_stock(start: fitted_start.FittedStart, rng: Stream) -> tuple[Stock, Array, Array]:
    """Each trial's own fish from a fit, with the juveniles of the year before and the survival that those met."""
    state = dict(start.state)
    rows = drawn_rows(len(state["fry"]), rng)

    def fish(names: list[str], *shape: int) -> Array:
        return river.whole(np.array([state[name] for name in names])[:, rows]).reshape(*shape, -1)

    stock = Stock(
        juveniles=fish(fitted_start.JUVENILES, 2),
        at_sea=fish(fitted_start.AT_SEA, 2, 2, 2),
        spawners=fish(fitted_start.SPAWNERS, 3, 2, 2),
    )
    return stock, fish(fitted_start.LAST_JUVENILES, 2), np.array(state["last_survival"])[rows]


def summer_before(p: Parameters, rng: Stream) -> Array | None:
    """The degree days that year 1's juveniles met as eggs: those of the fit if it gives them, or else a draw."""
    if p.degree_days is None:
        return None
    state = dict(p.start.state) if p.start else {}
    if fitted := state.get(fitted_start.LAST_SUMMER):
        return np.array(fitted)[drawn_rows(len(fitted), rng)]
    return next(temperature.yearly_degree_days(p.degree_days, rng.at("summer before")))


def initial_stock(p: Parameters, trials: int) -> Stock:
    """Each origin at its stable structure, scaled to the initial females or to the hatchery's release."""
    natural = stable_structure(natural_matrix(p))
    hatchery = stable_structure(hatchery_matrix(p))

    # A stock that cannot replace its females has no such structure: it starts with those females alone.
    viable = natural[..., FEMALE_SPAWNERS].sum(axis=-1, keepdims=True) > 1e-12
    only_age3_females = np.eye(len(STATES))[FEMALE_SPAWNERS[1]]
    natural = np.where(viable, natural, only_age3_females)

    release = river.hatchery_presmolts(usual_broodstock_target(p), p.presmolts_per_female)
    natural_total = p.initial_females / natural[..., FEMALE_SPAWNERS].sum(axis=-1)
    hatchery_total = release / hatchery[..., _JUVENILES]

    def in_each_trial(shares: Array, total: Array) -> Array:
        return np.broadcast_to(shares * total[..., np.newaxis], (trials, len(STATES))).T

    origins = [in_each_trial(natural, natural_total), in_each_trial(hatchery, hatchery_total)]
    fish = river.whole(np.stack(origins, axis=1))  # [state, origin, trial]
    return Stock(fish[_JUVENILES], fish[AT_SEA].swapaxes(1, 2).copy(), fish[SPAWNING].swapaxes(1, 2).copy())
