"""From the public files to the model's three tables. Every departure from the paper's inputs is made here."""

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError
from srwc_lib.files import datasets
from srwc_lib.files.datasets import DataFile
from srwc_lib.hindcast.fishery import EARLY_MONTHS
from srwc_lib.hindcast.parameters import OFARRELL_2015
from srwc_lib.hindcast.reconstruction import KEYS, reconstruct
from srwc_lib.reading.dates import dates
from srwc_lib.reading.reader import read_public

EFFORT = {"commercial": datasets.TROLL_EFFORT, "recreational": datasets.SPORT_EFFORT}
RETURNS = datasets.TAGS_SPAWNING, datasets.TAGS_HATCHERY, datasets.TAGS_RIVER_CATCH
FILES = (
    *EFFORT.values(),
    *RETURNS,
    datasets.TAG_RECOVERIES,
    datasets.PORTS,
    datasets.SIZE_LIMITS,
    datasets.RELEASE_MORTALITY,
    datasets.SACRAMENTO_INDEX,
)
YEARS, TAG_YEARS = range(1980, 2013), range(2002, 2013)
AREAS = {"MO": "loc.01", "SF": "loc.02"}
FISHERIES = {"10": "commercial", "40": "recreational"}  # RMIS codes
SEASONS = {"spring": (4, 5), "summer": (6, 7), "fall": (8, 9, 10), "winter": (11, 12, 13, 14, 15)}


def _by_stratum(file: DataFile, column: str) -> pd.Series:
    table = read_public(file, "run_year", "Month", "Location", "fishery", column)
    keys = [
        table.years("run_year"),
        table.months("Month"),
        table.text("Location"),
        table.converted("fishery", FISHERIES.get, "10 or 40"),
    ]
    values = pd.Series(table.numbers(column, blanks=True), pd.MultiIndex.from_arrays(keys, names=KEYS))
    return values.replace(0, np.nan).groupby(KEYS).mean()  # 0 stands for unknown


def regulations() -> pd.DataFrame:
    """A row for each open stratum. An unknown value takes that of the nearest earlier, else later, month."""
    columns = {
        "size_limit": _by_stratum(datasets.SIZE_LIMITS, "limit"),
        "release_mortality": _by_stratum(datasets.RELEASE_MORTALITY, "Release.mort.rate"),
    }
    season = ["year", "area", "sector"]
    table = pd.DataFrame(columns).sort_index().groupby(season).ffill().groupby(season).bfill().dropna().reset_index()
    table = pd.concat(
        [table[table["year"] == 1981].assign(year=1980), table], ignore_index=True
    )  # the files begin in 1981
    table.loc[(table["sector"] == "recreational") & (table["year"] <= 1983), "size_limit"] = 22  # as the paper has it
    return table


def monthly_effort(rules: pd.DataFrame, tilt: float) -> pd.DataFrame:
    """Each season's effort shared among its open months, each of which gets `tilt` times the one before."""
    is_open, rows = set(rules[KEYS].itertuples(index=False, name=None)), []
    for sector, file in EFFORT.items():
        table = read_public(file, "", *AREAS.values())
        for area, column in AREAS.items():
            for period, days in zip(table.text(""), table.numbers(column, blanks=True), strict=True):
                year, _, season = period.split(".")
                months = [(int(year) + (m > 12), (m - 1) % 12 + 1, area, sector) for m in SEASONS[season]]
                if not any(month[0] in YEARS for month in months):
                    continue
                if months[0][0] < YEARS[0]:  # the winter before the first year is open as the next one is
                    opened = [m for m in months if (m[0] + 1, *m[1:]) in is_open]
                else:
                    opened = [m for m in months if m in is_open]
                if days and not opened:
                    raise InputError(f"{file.name}: {period} has effort in {area}, but no month of it was open")
                weights = tilt ** np.arange(len(opened))
                rows += [(*m, days * w / weights.sum()) for m, w in zip(opened, weights, strict=True)]
                rows += [] if opened else [(*months[0], 0.0)]
    effort = pd.DataFrame(rows, columns=[*KEYS, "effort"])
    return effort[effort["year"].isin(YEARS)].sort_values(KEYS, ignore_index=True)


def ocean_tags(rules: pd.DataFrame) -> pd.DataFrame:
    """One row for each tag recovered at sea. Where no regulation is known, only the harvest itself counts."""
    ports = read_public(datasets.PORTS, "agency", "sampling_site", "area.1").columns
    rows = zip(ports["agency"], ports["sampling_site"], ports["area.1"], strict=True)
    areas = {site: area for agency, site, area in rows if agency in ("CDFW", "")}
    table = read_public(
        datasets.TAG_RECOVERIES,
        "fishery",
        "run_year",
        "brood_year",
        "recovery_date",
        "sampling_site",
        "estimated_number",
    )
    table = table.only(np.isin(table.text("fishery"), list(FISHERIES)))
    tags = {
        "year": table.years("run_year"),
        "month": pd.DatetimeIndex(dates(table, "recovery_date")).month,
        "area": [areas.get(site, "north") for site in table.text("sampling_site")],
        "sector": [FISHERIES[code] for code in table.text("fishery")],
        "age": table.years("run_year") - table.years("brood_year") + 1,
        "harvest": table.numbers("estimated_number"),
    }
    return pd.DataFrame(tags).merge(rules, "left", KEYS).fillna({"size_limit": 0, "release_mortality": 0})


def tagged_returns() -> pd.DataFrame:
    """Tagged fish that came home, by the year in which they were age 3 at sea. A brood absent from a file adds none."""
    headings = [(["Age3Sp"], ["Age4Sp", "Age5Sp"]), (["Age3Hat"], ["Age4Hat"]), (["InRiver3"], ["InRiver4"])]
    parts = []
    for file, (age3, age4) in zip(RETURNS, headings, strict=True):
        table = read_public(file, "brood_year", *age3, *age4)
        fish = {"age3": sum(map(table.numbers, age3)), "age4": sum(map(table.numbers, age4))}
        parts.append(pd.DataFrame(fish, table.years("brood_year") + 2))
    return pd.concat(parts).groupby(level=0).sum().loc[list(TAG_YEARS)]


def reconstruction() -> tuple[pd.DataFrame, pd.Series]:
    rules = regulations()
    return _from_tags(rules, monthly_effort(rules, 1))


def _from_tags(rules: pd.DataFrame, effort: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    return reconstruct(ocean_tags(rules), tagged_returns(), effort, OFARRELL_2015)


def public_tables(tilt: float = 1) -> dict[str, pd.DataFrame]:
    """`effort`, `contact_rates` and `regulations` for 1980 to 2012, from the public data."""
    rules = regulations()
    effort = monthly_effort(rules, tilt)
    rates = _from_tags(rules, effort)[0]
    monterey_sport = (rates["area"] == "MO") & (rates["sector"] == "recreational")
    # Like the paper, drop strata that were barely open in the tagged years; our split overstates their effort.
    unreliable = rates["month"].isin(EARLY_MONTHS) | (monterey_sport & (rates["month"] == 10))
    november = rates[monterey_sport & (rates["month"] == 9)].assign(month=11)  # open only until 1992
    return {
        "effort": effort,
        "contact_rates": pd.concat([rates[~unreliable], november], ignore_index=True),
        "regulations": rules[rules["area"].isin(list(AREAS))],
    }


def fall_run_harvest_rates() -> pd.Series:
    table = read_public(datasets.SACRAMENTO_INDEX, "Year", "PostSI", "OceanHarvest")
    return pd.Series(table.numbers("OceanHarvest") / table.numbers("PostSI"), table.years("Year"))
