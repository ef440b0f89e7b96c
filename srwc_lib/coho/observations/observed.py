"""The real aggregate of river coho, from the public data."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from srwc_lib.coho.model.parameters import UNITS
from srwc_lib.coho.observations.estimation import Recruitment, wild_survival
from srwc_lib.files import datasets
from srwc_lib.reading.reader import public_by_year, read_public

FILES = datasets.WILD_COHO, datasets.HATCHERY_COHO


def aggregate() -> pd.DataFrame:
    """Fish and survival rates by return year, 1970 to 2009."""
    wild = public_by_year(datasets.WILD_COHO, "year", "ADULTS", "SPAWNERS")
    hatchery = public_by_year(datasets.HATCHERY_COHO, "year", "SmOC", "SmCR", "AdltSRS", "AdltMSM")
    released = 1e6 * (hatchery["SmOC"] + hatchery["SmCR"])
    survival = 1e3 * hatchery["AdltMSM"].fillna(hatchery["AdltSRS"]) / released.rename(lambda year: year + 1)
    series = {
        "adults": 1e3 * np.exp(wild["ADULTS"]),
        "parents": 1e3 * wild["SPAWNERS"],
        "spawners": 1e3 * wild["SPAWNERS"].rename(lambda year: year - 3),
        "hatchery_survival": survival,
        "survival": wild_survival(survival),
    }
    table = pd.DataFrame(series).loc[1970:2009].rename_axis("year")
    return table.assign(smolts=table["adults"] / table["survival"])


def sub_aggregates() -> pd.DataFrame:
    """Wild spawners by year in the three northern sub-aggregates, lakes included."""
    names = ["brood year", "major population group", "number of spawners", "fracwild"]
    table = read_public(datasets.COHO_POPULATIONS, *names).without([-99])
    wild = pd.Series(table.numbers(names[2], blanks=True) * table.numbers(names[3], blanks=True))
    units = [{"North Coast": UNITS[0], "Mid-Coast": UNITS[1]}.get(group, UNITS[2]) for group in table.text(names[1])]
    return wild.groupby([table.years(names[0]), np.array(units)]).sum().unstack()[list(UNITS[:3])].loc[1990:2009]


def sub_aggregate_residuals(model: str) -> pd.DataFrame:
    """About curves with one α, fitted by least squares to the returns of 1993-2009. All share the aggregate's rates."""
    spawners, whole = sub_aggregates(), aggregate().loc[1993:]
    smolts = spawners.loc[1993:].mul(whole["adults"] / whole["spawners"] / whole["survival"], axis=0)
    data = Recruitment(model, spawners.shift(3).loc[1993:].to_numpy(), smolts.to_numpy())
    first = data.fit()
    best = least_squares(lambda scale: data.residuals(scale * first).ravel(), np.ones(len(first))).x * first
    return pd.DataFrame(data.residuals(best), smolts.index, smolts.columns)


def recruitment(model: str) -> Recruitment:
    """The years that the paper fits, 1990 to 2009, with the aggregate as a single unit."""
    years = aggregate().loc[1990:]
    return Recruitment(model, years[["parents"]].to_numpy(), years[["smolts"]].to_numpy())
