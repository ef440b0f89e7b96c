"""Contact rates for each replicate: resampled where there are estimates, and solved for in February and March."""

import numpy as np
from scipy.optimize.elementwise import find_root

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.draws import Stream
from srwc_lib.errors import InputError
from srwc_lib.hindcast.fishery import EARLY_MONTHS, Fishery
from srwc_lib.hindcast.model import project
from srwc_lib.hindcast.parameters import SPORT, Parameters

LOG_CONTACT_RANGE = np.log(1e-9), np.log(1e3)  # contacts per fish in the busiest early stratum


def resample(fishery: Fishery, rng: Stream) -> Array:
    """One year's estimate for each [month, area, sector, replicate]. A borrower gets its lender's draw."""
    rates = np.zeros((*fishery.early.shape, len(rng.trials)))
    for place, kind in fishery.sources.items():
        pool = fishery.pools[kind]
        rates[place] = pool[(rng.at(*kind).uniform() * len(pool)).astype(int)]
    return rates


def with_early_rate(fishery: Fishery, rates: Array, early_rate: Array) -> Array:
    return np.where(fishery.early[..., None], early_rate, rates)


def early_share(fishery: Fishery, rates: Array, p: Parameters) -> Array:
    """The share of the sport harvest taken in February and March, averaged over the calibration years."""
    harvest = project(fishery.calibration, rates, p)[0][:, 0, :, :, SPORT].sum(axis=2)
    return (harvest[: len(EARLY_MONTHS)].sum(axis=0) / np.maximum(harvest.sum(axis=0), 1e-300)).mean(axis=0)


def solve_early_rate(fishery: Fishery, rates: Array, p: Parameters) -> tuple[Array, Array]:
    """The rate that gives `early_sport_share` in each replicate, and whether any does. If none, the nearest."""
    busiest = (fishery.calibration.effort * fishery.early[:, None]).max() or 1

    def excess(log_contacts: Array, replicate: Array) -> Array:
        tried = with_early_rate(fishery, rates[..., replicate.astype(int)], np.exp(log_contacts) / busiest)
        return early_share(fishery, tried, p) - p.early_sport_share

    root = find_root(excess, LOG_CONTACT_RANGE, args=(np.arange(rates.shape[-1]),), tolerances={"fatol": 1e-9})
    nearest = np.where(root.f_bracket[0] > 0, *LOG_CONTACT_RANGE)
    return np.exp(np.where(root.success, root.x, nearest)) / busiest, root.success


def check_early_share(fishery: Fishery, p: Parameters) -> None:
    """Refuse a share that no rate gives when every other stratum has its mean."""
    means = np.zeros((*fishery.early.shape, 1))
    for place, kind in fishery.sources.items():
        means[place] = fishery.pools[kind].mean()
    rate, reached = solve_early_rate(fishery, means, p)
    if not reached.all():
        nearest = early_share(fishery, with_early_rate(fishery, means, rate), p)[0]
        cause = (
            "too little sport harvest after March" if nearest > p.early_sport_share else "too few open in those months"
        )
        raise InputError(
            f"early_sport_share: no February-March rate gives a share of {p.early_sport_share:g}; "
            f"the nearest is {nearest:.2f}, since the calibration years have {cause}"
        )
