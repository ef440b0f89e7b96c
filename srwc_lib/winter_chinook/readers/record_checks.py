"""Values that read as numbers, but are not what their column should hold.

What cannot be true is refused. What is only unlikely gets a notice that says how it was taken. `found` holds the
table's numbers, with the years as its index.
"""

import numpy as np
import pandas as pd

from srwc_lib.reading.table import Table
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017
from srwc_lib.winter_chinook.observations.record import COUNTED

COUNTS = ("escapement", "hatchery_origin", "females", "fry", "presmolts", "broodstock", "forecast", "jacks")
IN_FISH = "a number of fish, not a share, a percentage, thousands or millions"
NOT_COUNTED = "Leave the cell empty if there was no count, or enter 1 if there were truly none"
MANY_FISH = 100  # beside runs of this size, a count of 0 is no chance event
SMALL_RELEASE, LARGE_RELEASE = 1000, 50_000
FEWEST_FRY, MOST_FRY = 5, 20_000  # for each female; the winter run's worst brood left 117
MOST_RETURNING, FEWEST_RETURNING = 0.2, 0.0002  # of a release; about 0.003 is usual for the winter run
_FAR = 3  # times beyond the least or the most on record
_PART_OF = {"hatchery_origin": "escapement", "females": "escapement", "jacks": "escapement", "fry": "females"}


def refuse_impossible(table: Table, found: pd.DataFrame) -> None:
    """Raise an error for the first value that the stock cannot have had."""
    for name, bad, expected in faults_of(found):
        if name in table:
            table.refuse(bad, name, expected, found.index)


Faults = list[tuple[str, pd.Series, str]]  # a column, its bad rows, and what was expected there


def faults_of(found: pd.DataFrame) -> Faults:
    return _other_units(found) + _false_zeros(found) + _contradictions(found) + _caps_beyond_the_model(found)


def _caps_beyond_the_model(found: pd.DataFrame) -> Faults:
    """A simulated season's impact rate scatters about its cap, and a cap near 1 leaves no room for that."""
    is_simulated = found.index > found[COUNTED].dropna(how="all").index.max()
    highest = 1 / (1 + OFARRELL_2017.impact_cv**2)
    expected = f"a share such as 0.2. A coming season's cap must be below {np.floor(100 * highest) / 100}"
    return [("cap", (found["cap"] >= highest) & is_simulated, expected)]


def _other_units(found: pd.DataFrame) -> Faults:
    faults = []
    for name in COUNTS:
        fish = found[name]
        part_of_a_fish = (fish > 0) & (fish < 1)
        should_be_large = name in ("escapement", "fry") or found["escapement"].median() > 1000
        small_decimals = (fish % 1 > 0) & (fish.max() < 50) & should_be_large
        unlike_the_rest = (fish % 1 > 0) & (fish < fish.median() / 100)
        faults.append((name, part_of_a_fish | small_decimals | unlike_the_rest, IN_FISH))
    releases = found["presmolts"].where(found["presmolts"] > 0)
    faults.append(("presmolts", releases.notna() & (releases.median() < SMALL_RELEASE), IN_FISH))
    return faults


def _false_zeros(found: pd.DataFrame) -> Faults:
    zero, run, release = found == 0, found["escapement"], _earlier(found["presmolts"], 3)
    large_stock = nearby(run) >= MANY_FISH
    large_run = run.fillna(nearby(run)) >= MANY_FISH
    return [
        ("escapement", zero["escapement"] & large_stock, f"a run like those of nearby years. {NOT_COUNTED}"),
        ("females", zero["females"] & large_run, f"some females in so large a run. {NOT_COUNTED}"),
        ("jacks", zero["jacks"] & (run >= 10 * MANY_FISH), f"some jacks in so large a run. {NOT_COUNTED}"),
        ("forecast", zero["forecast"] & large_stock, "a forecast above 0. Leave the cell empty if there was none"),
        ("fry", zero["fry"] & (_females(found) >= MANY_FISH / 2), f"some fry from so many females. {NOT_COUNTED}"),
        (
            "hatchery_origin",
            zero["hatchery_origin"] & large_run & (release >= LARGE_RELEASE),
            f"some fish from the release of three years before. {NOT_COUNTED}",
        ),
        (
            "fry_cv",
            zero["fry_cv"] & found["fry"].notna(),
            "a CV above 0. Leave the cell empty if it is unknown, or enter 0.01 for a complete count",
        ),
        (
            "cap",
            zero["cap"] & (found["impact_rate"] > 0.05),
            "a cap that allows that season's impact_rate. Leave the cell empty if there was no cap",
        ),
    ]


def _contradictions(found: pd.DataFrame) -> Faults:
    run, females, hatchery_fish = found["escapement"], _females(found), found["hatchery_origin"]
    within_the_run = "no more fish than that year's escapement"
    many_hatchery_fish = (hatchery_fish > 20) & (hatchery_fish > 0.05 * run)
    female_share = found["females"] / run.where(run >= MANY_FISH)
    return [
        ("hatchery_origin", hatchery_fish > run, within_the_run),
        ("females", found["females"] > run, within_the_run),
        ("jacks", found["jacks"] > run, within_the_run),
        ("broodstock", found["broodstock"] > run, within_the_run),
        (
            "broodstock",
            found["broodstock"] + found["females"] > run,
            f"{within_the_run}, less its females in the river",
        ),
        ("females", (female_share < 0.1) & (female_share.median() < 0.1), f"about half of the run, as {IN_FISH}"),
        ("fry", found["fry"] > MOST_FRY * females, "no more than that year's females could lay"),
        ("fry", (found["fry"] > 1) & (found["fry"] < FEWEST_FRY * females), f"far more fry than females, as {IN_FISH}"),
        (
            "hatchery_origin",
            many_hatchery_fish & (hatchery_fish > MOST_RETURNING * _releases_returning(found)),
            "far fewer fish than the presmolts of two to four years before. Give presmolts as a number of fish, and "
            "leave it empty, not 0, where the release is unknown. Take another hatchery's strays out of the run",
        ),
    ]


def doubts(found: pd.DataFrame) -> list[str]:
    """A notice for each value that may be true, but is often a mistake."""
    zero, run, release = found == 0, found["escapement"], found["presmolts"]
    hatchery_fish, degree_days = found["hatchery_origin"], found["degree_days"]
    hatchery_began = (release.sort_index() > 0).cummax().reindex(found.index)
    hatchery_at_work = hatchery_began | (found["broodstock"] > 0) | (_earlier(hatchery_fish, -3) > 0)
    zeros = {
        "escapement": (True, "a year in which no fish returned"),
        "females": (run != 0, "a run with no females"),
        "jacks": (run != 0, "a run with no age-2 fish"),
        "fry": (_females(found) != 0, "a brood that left no fry"),
        "hatchery_origin": (_earlier(release, 3).fillna(release.median()) > 0, "a run with no hatchery fish"),
        "presmolts": (hatchery_at_work, "a year with no release"),
        "broodstock": (release > 0, "a year with no broodstock, although there was a release"),
        "degree_days": (True, "a summer in which the river never passed 12 °C"),
        "impact_rate": (found["cap"] != 0, "a season with no fishing"),
        "cap": (found["impact_rate"] != 0, "a closed season"),
    }
    notices = [
        f"{name} is 0 in {_years(zero[name] & unusual)}, and is taken as {meaning}. If 0 means unknown, empty the cell"
        for name, (unusual, meaning) in zeros.items()
        if (zero[name] & unusual).any()
    ]

    returning = (hatchery_fish / _earlier(release.where(release > 0), 3)).median()
    like_percentages = hatchery_fish.max() <= 100 and (returning < FEWEST_RETURNING or (hatchery_fish % 1 > 0).any())
    jacks_like_percentages = found["jacks"].max() <= 100 and (found["jacks"] / run).median() < 0.01
    like_temperatures = any(degree_days.dropna().between(*ends).all() for ends in [(8, 20), (46, 68)])
    unlikely = [
        ("escapement", run.notna() & (run.median() < 50), "is very small", "fish, not thousands"),
        ("escapement", (run > 1) & (run < nearby(run) / 100), "is far below nearby years", "fish, not thousands"),
        ("hatchery_origin", (hatchery_fish > 0) & like_percentages, "is at most 100", "fish, not a percentage"),
        ("females", (found["females"] > 0.9 * run) & (run >= MANY_FISH), "is nearly the whole run", "females alone"),
        ("females", (found["females"] < 0.05 * run) & (run >= MANY_FISH), "is under 5% of the run", "a number of fish"),
        ("jacks", (found["jacks"] > 0) & jacks_like_percentages, "is at most 100", "fish, not a percentage"),
        (
            "fry",
            found["fry"] > OFARRELL_2017.eggs_per_female * _females(found),
            "exceeds the eggs laid",
            "that brood's fry",
        ),
        ("presmolts", (release > 0) & (release < SMALL_RELEASE), "is very small", "fish, not thousands"),
        ("presmolts", release > MOST_FRY * found["broodstock"].replace(0, np.nan), "exceeds its parents' eggs", "fish"),
        ("degree_days", degree_days.notna() & like_temperatures, "is like a temperature", "degree days above 12 °C"),
        ("impact_rate", found["impact_rate"] > 0.7, "is very high", "the share killed, not the share that survived"),
        ("impact_rate", found["impact_rate"] > 0.05 + 3 * found["cap"], "is far above the cap", "that season's rate"),
    ]
    notices += [
        f"{name} {oddity} in {_years(rows)}. It is taken as {meaning}"
        for name, rows, oddity, meaning in unlikely
        if rows.any()
    ]
    return notices


def far_from_the_past(changed: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame) -> list[str]:
    """A notice for each changed value that is unlike any before it. `doubts` speaks of zeros.

    Part of a run is judged by its share, and fry by their number per female, so a collapse gets one notice a year.
    """
    notices = []
    for year, name, value in changed[["year", "column", "now"]].to_numpy():
        past, judged, measure, kind = before[name], value, "", ""
        if name == "forecast":
            past, kind = pd.concat([past, before["escapement"]]), "runs and forecasts, " if past.any() else "runs, "
        if (whole := _PART_OF.get(name)) and after.at[year, whole] > 0 and (past * before[whole] > 0).any():
            past, judged = past / before[whole].replace(0, np.nan), value / after.at[year, whole]
            measure = f", or {_rounded(judged)} times that year's {whole}"
        least, most = past[past > 0].min(), past.max()
        if 0 < judged < least / _FAR or judged > most * _FAR > 0:
            notices.append(
                f"{name} is {value:,.10g} in {year}{measure}, far outside the record's {kind}{_rounded(least)} "
                f"to {_rounded(most)}. It is used as given, so check its digits and its unit"
            )
    return notices


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def _years(rows: pd.Series) -> str:
    years = sorted(rows.index[rows])
    return ", ".join(map(str, years[:8])) + " and later years" * (len(years) > 8)


def _earlier(values: pd.Series, years: int) -> pd.Series:
    """For each row, the value of so many years before. The rows may be in any order, and have gaps."""
    return values.reindex(values.index - years).set_axis(values.index)


def nearby(values: pd.Series) -> pd.Series:
    """For each row, the median of the values above 0 within three years of it."""
    around = pd.concat([_earlier(values, years) for years in (-3, -2, -1, 1, 2, 3)], axis=1)
    return around.where(around > 0).median(axis=1)


def _females(found: pd.DataFrame) -> pd.Series:
    return found["females"].fillna(found["escapement"] / 2)


def _releases_returning(found: pd.DataFrame) -> pd.Series:
    """The releases from which each run's hatchery fish could have come. Unknown if the main one, at age 3, is."""
    at_2, at_3, at_4 = (_earlier(found["presmolts"], age) for age in (2, 3, 4))
    return at_2.fillna(0) + at_3 + at_4.fillna(0)
