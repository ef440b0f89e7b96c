"""The winter run's record, assembled from the public files and PFMC's published figures."""

import io
from contextlib import redirect_stderr
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError
from srwc_lib.files import datasets, pfmc
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.tables import read_table
from srwc_lib.files.workspace import NEEDS_DATA, data_path, have_data
from srwc_lib.winter_chinook.observations import gauges, observed
from srwc_lib.winter_chinook.observations.record import COLUMNS, checked

FILES = (
    datasets.ESCAPEMENT,
    datasets.ORIGINS,
    datasets.FRY,
    datasets.RELEASES,
    datasets.TAGGED_RELEASES,
    datasets.EARLY_BROODS,
    datasets.LONG_TEMPERATURES,
)
# Fry were first counted in 1996. Until 2001 the runs are ladder counts, which are often below the carcass survey's
# females alone, so they are left unknown.
FIRST_YEAR, FIRST_SURVEY = 1996, 2001
LAST_INTERVAL = 2021  # the file's later intervals are those of another estimate

# PFMC (2024), Table II-2, from a secondary copy that lacks its footnotes. We read "postseason abundance" as age-3
# escapement absent fishing. The ocean fishery off California was closed in 2023 and 2024.
SECONDARY = "PFMC (2024), from a secondary copy without its footnotes"
POSTSEASON_ABUNDANCE = dict(enumerate([8508, 9092, 5976, 18090, 18907, 2619, 2954, 4152, 1439, 696, 3263], 2001))
POSTSEASON_ABUNDANCE |= dict(enumerate([5960, 3067, 3718, 867, 508, 2117, 8139, 6935, 10854, 6346, 3071], 2012))
IMPACT_RATES = pfmc.POSTSEASON_RATES | {2013: 0.188, 2014: 0.158}
IMPACT_RATES |= dict(enumerate([0.107, 0.176, 0.139, 0.1, 0.126, 0.188, 0.262, 0, 0], 2016))
CAPS = observed.CAPS | {2023: 0.2, 2024: 0.123}  # 2023's is the 2018 rule's, at the official forecast of 4,540
# NOAA Stock SMART is our only source, with no split by origin or sex. Its series includes Battle Creek, which the
# earlier runs leave out, and so stood 0.4 to 16% above them in 2019 to 2024.
LATER_RUNS = {2025: 15_183}
# An assumption. NOAA estimates that heat killed no eggs in these summers (in Reclamation's 2026 OMR report). The six
# earlier summers with no such deaths had 0 to 13 degree days, and we take the middle of that range.
ASSUMED_DEGREE_DAYS = {2023: 6.5, 2024: 6.5}
CAVEATS = (
    "The 2025 run is from NOAA Stock SMART alone. It is a total, and unlike the earlier runs it includes Battle Creek.",
    "The summers of 2023 and 2024 are assumed to have been cool, since NOAA estimates that heat killed no eggs.",
)
THIAMINE_BROODS = range(2020, 2026)


def _by_year(file: DataFile, year: str, *names: str, **options: object) -> pd.DataFrame:
    table = read_table(data_path(file), dict.fromkeys((year, *names), ()), **options)  # type: ignore[arg-type]
    table = replace(table, source="")  # no notice of possible codes: in these pinned files, 9998 is a count
    return pd.DataFrame({name: table.numbers(name, blanks=True) for name in names}, table.years(year))


@lru_cache(maxsize=1)
def _summers(workbook: Path, modified: int) -> pd.Series:
    """It takes a second to read, so is read again only when it has been `modified`."""
    with redirect_stderr(io.StringIO()):  # the years with gaps show as empty cells
        return gauges.degree_days_from_file(workbook, sheet="CCR", gaps="skip")


def surveyed_runs() -> pd.DataFrame:
    """Each year's `escapement`, and the fish of `hatchery_origin` in it, from the one file that gives both."""
    if not have_data(datasets.ORIGINS):
        raise InputError(NEEDS_DATA)
    runs = _by_year(datasets.ORIGINS, "year", "escapment", "hatchery origin", missing=[99999])
    return runs.set_axis(["escapement", "hatchery_origin"], axis="columns")


def public_record() -> pd.DataFrame:
    """The record to 2025: that of the public files, with the later run and the assumed summers."""
    record = record_to_2024().set_index("year")
    additions = pd.DataFrame({"escapement": LATER_RUNS, "degree_days": ASSUMED_DEGREE_DAYS})
    return checked(record.combine_first(additions).rename_axis("year").reset_index())


def record_to_2024() -> pd.DataFrame:
    """What the public files and PFMC's tables hold, with nothing assumed."""
    if not have_data(*FILES):
        raise InputError(NEEDS_DATA)
    hatcheries = ["Coleman Hatchery", "Livingston Stone NFH"]
    grandtab = _by_year(datasets.ESCAPEMENT, "winter spawn period", "total in-river", *hatcheries).dropna(how="all")
    origins = surveyed_runs()
    runs = origins["escapement"].combine_first(grandtab.sum(axis=1))
    early = _by_year(datasets.EARLY_BROODS, "year", "adult females", "Fry Equivalent Juvenile Production Index Mean")
    early = early.loc[:FIRST_SURVEY].set_axis(["females", "fry"], axis=1)
    ends = ["JPI Lower 90% CI", "JPI Upper 90% CI"]
    counts = _by_year(datasets.FRY, "BY", "Estimated Females", "Fry Equivalent JPI", *ends).sort_index()
    females, fry, low, high = (counts[name] for name in counts)

    letters = read_table(data_path(datasets.RELEASES), dict.fromkeys(["brood year", "value", "component"], ()))

    def from_letters(component: str) -> pd.Series:
        rows = letters.only(letters.text("component") == component)
        return pd.Series(rows.numbers("value", blanks=True), rows.years("brood year")).groupby(level=0).last()

    tagged = _by_year(datasets.TAGGED_RELEASES, "brood year", "individuals released")["individuals released"]
    temperatures = data_path(datasets.LONG_TEMPERATURES)
    summers = _summers(temperatures, temperatures.stat().st_mtime_ns)
    late = slice(fry.index.max() + 1, None)
    columns = {
        "escapement": runs.loc[FIRST_SURVEY:],
        "hatchery_origin": origins["hatchery_origin"],
        "females": pd.concat([early["females"], females, from_letters("AFE minus pre-spawn mortality").loc[late]]),
        "fry": pd.concat([early["fry"], fry, from_letters("Fry equivalents of juvenile production at RBDD").loc[late]]),
        "presmolts": from_letters("LSNFH Hatchery release").combine_first(tagged),
        "degree_days": summers.round(1),
        "impact_rate": pd.Series(IMPACT_RATES),
        "broodstock": grandtab["Livingston Stone NFH"].loc[FIRST_SURVEY:],
        "fry_cv": ((high - low) / (2 * 1.645 * fry)).loc[:LAST_INTERVAL].round(4),
        "cap": pd.Series(CAPS),
    }
    years = np.arange(FIRST_YEAR, runs.index.max() + 1)
    return checked(pd.DataFrame(columns).reindex(years)[list(COLUMNS)].rename_axis("year").reset_index())
