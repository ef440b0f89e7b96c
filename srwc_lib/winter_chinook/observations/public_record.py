"""The winter run's record, assembled from the public files and PFMC's published figures."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.errors import InputError, gathering_notices
from srwc_lib.files import datasets, published
from srwc_lib.files.whole_files import checksum
from srwc_lib.files.workspace import NEEDS_DATA, data_path, have_data
from srwc_lib.reading.reader import public_by_year, read_public
from srwc_lib.winter_chinook.readers import gauges
from srwc_lib.winter_chinook.readers.record import COLUMNS, checked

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

POSTSEASON_ABUNDANCE = published.by_year("postseason_abundance")  # we read it as age-3 escapement absent fishing
IMPACT_RATES = published.by_year("impact_rate")
CAPS = published.by_year("cap")
LATER_RUNS = published.by_year("escapement")
ASSUMED_DEGREE_DAYS = published.by_year("degree_days")
CAVEATS = tuple(  # one text on the later runs, and one on the assumed summers
    " ".join(published.table().query(f"quantity == '{name}'")["caveat"]) for name in ("escapement", "degree_days")
)


@lru_cache(maxsize=1)
def _summers(workbook: Path, content: str) -> pd.Series:
    """It takes a second to read, so is read again only when the checksum of its `content` changes."""
    with gathering_notices():  # the years with gaps show as empty cells
        return gauges.degree_days_from_file(workbook, sheet="CCR", gaps="skip")


def surveyed_runs() -> pd.DataFrame:
    """Each year's `escapement`, and the fish of `hatchery_origin` in it, from the one file that gives both."""
    runs = public_by_year(datasets.ORIGINS, "year", "escapment", "hatchery origin", missing=[99999])
    return runs.set_axis(["escapement", "hatchery_origin"], axis="columns")


def _jacks() -> pd.Series:
    """The age-2 fish in each run. The file gives the share of each origin that was older."""
    runs, headings = surveyed_runs(), ["Percent_Age3_or_More_Natrual", "Percent_Age3_Hatchery"]
    older = public_by_year(datasets.ORIGINS, "year", *headings, missing=[99999])
    older_if_natural, older_if_hatchery = (older[heading] for heading in headings)
    natural_jacks = (runs["escapement"] - runs["hatchery_origin"]) * (1 - older_if_natural)
    hatchery_jacks = runs["hatchery_origin"] * (1 - older_if_hatchery)
    return (natural_jacks + hatchery_jacks).round()


def public_record() -> pd.DataFrame:
    """The record to 2025: that of the public files, with the later run, its season and the assumed summers."""
    record = record_to_2024().set_index("year")
    of_the_seasons = {"forecast": published.by_year("forecast"), "cap": CAPS}
    additions = pd.DataFrame({"escapement": LATER_RUNS, "degree_days": ASSUMED_DEGREE_DAYS, **of_the_seasons})
    return checked(record.combine_first(additions).rename_axis("year").reset_index())


def record_to_2024() -> pd.DataFrame:
    """What the public files and PFMC's tables hold, with nothing assumed."""
    if not have_data(*FILES):
        raise InputError(NEEDS_DATA)
    hatcheries = ["Coleman Hatchery", "Livingston Stone NFH"]
    grandtab = public_by_year(datasets.ESCAPEMENT, "winter spawn period", "total in-river", *hatcheries).dropna(
        how="all"
    )
    origins = surveyed_runs()
    runs = origins["escapement"].combine_first(grandtab.sum(axis=1))
    early = public_by_year(
        datasets.EARLY_BROODS, "year", "adult females", "Fry Equivalent Juvenile Production Index Mean"
    )
    early = early.loc[:FIRST_SURVEY].set_axis(["females", "fry"], axis=1)
    ends = ["JPI Lower 90% CI", "JPI Upper 90% CI"]
    counts = public_by_year(datasets.FRY, "BY", "Estimated Females", "Fry Equivalent JPI", *ends).sort_index()
    females, fry, low, high = (counts[name] for name in counts)

    letters = read_public(datasets.RELEASES, "brood year", "value", "component")

    def from_letters(component: str) -> pd.Series:
        rows = letters.only(letters.text("component") == component)
        return pd.Series(rows.numbers("value", blanks=True), rows.years("brood year")).groupby(level=0).last()

    tagged = public_by_year(datasets.TAGGED_RELEASES, "brood year", "individuals released")["individuals released"]
    temperatures = data_path(datasets.LONG_TEMPERATURES)
    summers = _summers(temperatures, checksum(temperatures))  # by which each notebook is seen to read it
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
        "forecast": pd.Series(published.by_year("forecast")),
        "jacks": _jacks(),
    }
    years = np.arange(FIRST_YEAR, runs.index.max() + 1)
    return checked(pd.DataFrame(columns).reindex(years)[list(COLUMNS)].rename_axis("year").reset_index())
