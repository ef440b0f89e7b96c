"""Finding the broods that have not all returned. Their recruits are too few, which would bias a fitted curve."""

import re
from datetime import date

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, notify
from srwc_lib.reading.disowned import reason_in
from srwc_lib.reading.table import Table, listed
from srwc_lib.reading.values import loose_numbers

_FISH = "(r|rec|recruits?|returns?|ret)"
AGE = re.compile(rf"{_FISH}?(at)?(age|a|x)?\d\d?(yr|yo|years?|yearolds?|s)?{_FISH}?")  # Age3, R1.2, 4-yr
ASK = "If some fish have yet to return, empty the recruits. If not, add a column headed 'use', with 1 in that row"
RARE_AGE = 0.01  # an age that gives less than this share of recruits is not waited for
YOUNGEST_RETURN = 3  # years, before which most of a brood is still at sea
_MOST_UNFINISHED = 4  # broods, as where fish return at ages 2 to 6
_POOR = 0.1  # the quantile of a poor brood. The poorest may be a disaster, which would hide any other


def lacking_an_age(table: Table, recruits: Array) -> Array:
    """The first and last broods of a table by age, where a usual age is absent and the total lacks it too."""
    by_age = {heading: loose_numbers(texts) for heading, texts in table.other(AGE)}
    lacking = np.zeros(len(recruits), bool)
    if len(by_age) < 2:
        return lacking
    ages = pd.DataFrame(by_age).fillna(0).clip(lower=0)  # a negative number is a code for none
    in_order = np.argsort(table.years("year"), kind="stable") if "year" in table else np.arange(len(recruits))
    for _, fish in ages.items():
        seen = np.flatnonzero(fish.to_numpy()[in_order] > 0)
        usual = len(seen) >= len(fish) / 2 and len(seen) > 0.8 * np.ptp(seen)  # in nearly every brood between the ends
        if usual and fish.sum() > RARE_AGE * ages.sum(axis=None):
            lacking[in_order[: seen[0]]] = lacking[in_order[seen[-1] + 1 :]] = True
    total = ages.sum(axis=1).to_numpy()
    adds_up = np.isclose(recruits, total, rtol=0.01, atol=len(by_age) * (total % 1 == 0))
    differs, lacking = ~adds_up & ~np.isnan(recruits), lacking & ~table.vouched_for
    _ask(table, lacking & differs, "an age is absent, though the recruits are not the sum of the ages")
    if differs.any() and adds_up.sum() > differs.sum():
        where = listed(table.labels[differs])
        notify(f"{table.source}: in {where}, the recruits are not the sum of the ages. They are used as they stand")
    return lacking & adds_up


def refuse_suspected(table: Table, broods: pd.DataFrame) -> None:
    """The calendar, a sudden fall, a footnote or an unclear flag may suggest that one of these broods is not over."""
    if len(broods) < 2:
        return
    in_order = broods.sort_values("year") if "year" in broods else broods
    is_last = broods.index == in_order.index[-1]
    for line, note in table.notes:
        if reason_in(note) and re.match("[A-Za-z]{2}", note) and not re.search(r"\d{4}", note):  # it points to no row
            _ask(table, is_last, f"line {line} says {note[:80]!r}")
    for heading, texts in table.other("(brood|data)?flags?"):
        _ask(table, is_last & (texts.count(texts[is_last.argmax()]) < len(texts) / 2), f"'{heading}' sets it apart")
    if "year" in broods and len(broods) >= 5:
        _ask(table, broods["year"].to_numpy() > date.today().year - YOUNGEST_RETURN, "the fish are still young")
        _ask(table, broods["year"].isin(_small_at_the_end(in_order)).to_numpy(), "there are very few recruits")


def _ask(table: Table, suspected: Array, reason: str) -> None:
    if (rows := suspected & ~table.vouched_for).any():
        raise InputError(f"brood {listed(table.labels[rows])}: {reason}. {ASK}")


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
