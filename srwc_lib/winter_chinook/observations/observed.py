"""The real stock: PFMC's published figures, and the public series behind them."""

import numpy as np
import pandas as pd

from srwc_lib.chance.draws import Stream
from srwc_lib.files import datasets, published
from srwc_lib.files.workspace import data_path
from srwc_lib.reading.reader import public_by_year, read_public
from srwc_lib.winter_chinook.model.forecast import median_forecast
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017
from srwc_lib.winter_chinook.model.rules import RULES
from srwc_lib.winter_chinook.readers import gauges, status

# The seasons that PFMC (2022) covers.
GEOMETRIC_MEANS = published.by_year("geometric_mean", up_to=2022)
FORECASTS = published.by_year("forecast", up_to=2022)
CAP_INPUTS = GEOMETRIC_MEANS | FORECASTS | published.by_year("geometric_mean_as_first_used")
CAPS = published.by_year("cap", up_to=2022)


def rule_in_force(year: int) -> str:
    return "SWR" if year < 2018 else "2018"


def recomputed_caps() -> pd.DataFrame:
    """Each year's cap from PFMC's own input, beside the published cap."""
    rows = [(y, rule_in_force(y), x, RULES[rule_in_force(y)](x), CAPS[y]) for y, x in CAP_INPUTS.items()]
    return pd.DataFrame(rows, columns=["year", "rule", "input", "ours", "published"])


def escapement() -> pd.Series:
    return status.read_escapement(data_path(datasets.ESCAPEMENT), "total sac system", year_column="winter spawn period")


def broods() -> pd.DataFrame:
    """Fry, females, egg-to-fry survival and hatchery releases, by brood year."""
    headings = {"Fry Equivalent JPI": "fry", "Estimated Females": "females", "ETF Survival Rate": "survival"}
    found = public_by_year(datasets.FRY, "BY", *headings).rename(columns=headings).sort_index()
    table = read_public(datasets.RELEASES, "brood year", "value", "component")
    table = table.only(table.text("component") == "LSNFH Hatchery release")
    releases = pd.Series(table.numbers("value"), table.years("brood year"))
    return found.assign(survival=found["survival"] / 100, presmolts=releases).rename_axis("brood")


def forecasts(repeats: int = 20_000) -> pd.DataFrame:
    """Our forecast for each fishing year from the brood of two years before: its mean and SD over many repeats."""
    rows = []
    for brood, fish in broods().dropna(subset="presmolts").iterrows():
        medians = median_forecast(fish["fry"], fish["presmolts"], OFARRELL_2017, Stream.start(1, repeats).at(brood))
        rows.append((brood + 2, medians.mean(), medians.std(), FORECASTS.get(brood + 2, np.nan)))
    return pd.DataFrame(rows, columns=["year", "ours", "sd", "published"])


def degree_days() -> pd.Series:
    """Above Clear Creek, for the years that the public file covers in full."""
    return gauges.degree_days_from_file(data_path(datasets.TEMPERATURES), station="ccr", gaps="skip")
