"""Finding the broods that have not all returned. Their recruits are too few, which would bias a fitted curve."""

import re
from datetime import date

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import notify
from srwc_lib.reading import Table
from srwc_lib.reading.counts import unread_numbers
from srwc_lib.reading.flags import DOUBTFUL, vouches_for_rows
from srwc_lib.reading.headings import key
from srwc_lib.reading.table import listed

_FISH = "(r|rec|recruits?|returns?|ret)"
AGE = re.compile(rf"{_FISH}?(at)?(age|a|x)?\d\d?(yr|yo|years?|yearolds?|s)?{_FISH}?")  # Age3, R1.2, 4-yr
RARE_AGE = 0.01  # an age that gives less than this share of recruits is not waited for
YOUNGEST_RETURN = 3  # years, before which most of a brood is still at sea
_MOST_UNFINISHED = 4  # broods, as where fish return at ages 2 to 6
_POOR = 0.1  # the quantile of a poor brood. The very poorest may be a disaster, which would hide any other


def lacking_an_age(table: Table, recruits: Array, labels: Array) -> Array:
    """The first and last broods of a table by age, where a usual age is absent and the total does not make up for it.

    `labels` are the brood years, or failing those the lines.
    """
    by_age = {heading: unread_numbers(texts) for heading, texts in table.others if AGE.fullmatch(key(heading))}
    lacking = np.zeros(len(recruits), bool)
    if len(by_age) < 2:
        return lacking
    ages = pd.DataFrame(by_age).fillna(0).clip(lower=0)  # a negative number is a code for none
    in_order = np.argsort(labels, kind="stable") if "year" in table else np.arange(len(recruits))
    for _, fish in ages.items():
        seen = np.flatnonzero(fish.to_numpy()[in_order] > 0)
        usual = len(seen) >= len(fish) / 2 and len(seen) > 0.8 * np.ptp(seen)  # in nearly every brood between the ends
        if usual and fish.sum() > RARE_AGE * ages.sum(axis=None):
            lacking[in_order[: seen[0]]] = lacking[in_order[seen[-1] + 1 :]] = True
    total = ages.sum(axis=1).to_numpy()
    adds_up = np.isclose(recruits, total, rtol=0.01, atol=len(by_age) * (total % 1 == 0))
    differs = ~adds_up & ~np.isnan(recruits)
    if (doubtful := lacking & differs).any():
        notify(
            f"{table.source}: an age is absent in {listed(labels[doubtful])}, but the recruits are not the sum of the "
            "ages, and are used. If a brood has not all returned, empty its recruits"
        )
    if (wrong := differs & ~lacking).any() and adds_up.sum() > wrong.sum():
        notify(
            f"{table.source}: in {listed(labels[wrong])}, '{table.headings['recruits']}' is not the sum of the ages, "
            "as it is elsewhere. It is used as it stands"
        )
    unfinished = lacking & adds_up
    if unfinished.any() and vouches_for_rows(table):
        notify(
            f"{table.source}: used, as they are marked for use, though an age is absent: {listed(labels[unfinished])}"
        )
        return np.zeros_like(unfinished)
    return unfinished


def tell_of_unfinished(table: Table, broods: pd.DataFrame) -> None:
    """An unclear flag, a footnote, the calendar or a sudden fall may show that a brood that is used is not over."""
    remedy = "If a brood has not all returned, empty its recruits"
    for heading, texts in table.others:
        if re.search("flag|(prop|pct|percent)\\w*(complete|returned)", key(heading)) and len(set(texts)) > 1:
            notify(f"{table.source}: '{heading}' differs between broods, but is not heeded. {remedy}")
    for line, note in table.notes + table.comments:
        if DOUBTFUL.search(note):
            notify(f"{table.source}: line {line} says {note[:80]!r}. {remedy}")
    if "year" not in broods or len(broods) < 5:
        return
    if len(recent := broods["year"][broods["year"] > date.today().year - YOUNGEST_RETURN]):
        notify(f"{table.source}: the fish of {listed(recent)} are still young, but are used. {remedy}")
    if len(small := _small_at_the_end(broods)) and not set(small) <= set(recent):
        said = (
            "brood, {}, has very few recruits, but is"
            if len(small) == 1
            else "broods, {}, have very few recruits, but are"
        )
        notify(f"{table.source}: the last {said.format(listed(small))} used. {remedy}")


def _small_at_the_end(broods: pd.DataFrame) -> pd.Series:
    """The years of the last broods, if in recruits and in recruits per spawner all are below the poor ones before them.

    One must have under half as many recruits. They are judged together, so that none can hide another.
    """
    sizes = broods[["recruits"]].assign(per_spawner=broods["recruits"] / broods["spawners"])
    for count in range(min(_MOST_UNFINISHED, len(broods) // 2), 0, -1):
        last, poor = sizes.iloc[-count:], sizes.iloc[:-count].quantile(_POOR, interpolation="lower")
        if (last < poor).all(axis=None) and last["recruits"].min() < poor["recruits"] / 2:
            return broods["year"].iloc[-count:]
    return broods["year"].iloc[:0]
