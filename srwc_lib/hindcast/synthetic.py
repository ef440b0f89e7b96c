"""A made-up fishery, so that the hindcast can be shown and tested without the public data. None of it is real."""

from itertools import product

import numpy as np
import pandas as pd

from srwc_lib.chance.distributions import lognormal
from srwc_lib.chance.draws import Stream
from srwc_lib.hindcast.reconstruction import KEYS

YEARS = range(1978, 2013)


def synthetic_tables() -> dict[str, pd.DataFrame]:
    """A shrinking commercial fleet, and a sport season that loses February and March in 1995."""
    strata = pd.DataFrame(
        product(YEARS, range(2, 11), ["NORTH", "SOUTH"], ["commercial", "recreational"]), columns=KEYS
    )
    strata = strata.query("month >= 5 or (sector == 'recreational' and (month == 4 or year < 1995))")
    sport, rng = (strata["sector"] == "recreational").to_numpy(), Stream.start(1, len(strata))
    days = np.where(sport, 6000, 4000 * 0.95 ** (strata["year"] - YEARS[0]))
    rates = lognormal(np.where(sport, 2e-6, 6e-6), 1.0, rng.at("rates"))
    return {
        "effort": strata.assign(effort=np.rint(lognormal(days, 0.5, rng.at("effort")))),
        "contact_rates": strata.assign(contact_rate_per_effort=rates).query("year >= 2000"),
        "regulations": strata.assign(size_limit=np.where(sport, 20, 26), release_mortality=np.where(sport, 0.14, 0.26)),
    }
