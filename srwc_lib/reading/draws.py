"""A table of draws from a posterior, as Stan, JAGS, R or ArviZ writes it: a column a parameter, and a row a draw."""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, located, notify
from srwc_lib.reading import values
from srwc_lib.reading.cells import grids
from srwc_lib.reading.cmdstan import without_warm_up
from srwc_lib.reading.columns import Column, key
from srwc_lib.reading.header import COMMENT, top_rows
from srwc_lib.reading.reader import read_table
from srwc_lib.reading.rows import REPEATED_HEADER
from srwc_lib.reading.table import YES, Table, listed
from srwc_lib.reading.values import loose_numbers, marked

LAYOUT = "a column for each parameter and a row for each draw"
NOT_DRAWS = f"is a summary of a posterior, not draws from it; expected {LAYOUT}"
STATISTIC = re.compile(  # as the label of a row, or the heading of a column
    r"(mean|average|median|mode|min(imum)?|max(imum)?|count|estimate"
    r"|s\.?[de]|std?[ ._]?(dev|err(or)?)?|standard \w+|var(iance)?|mad|cv"
    r"|mcse\w*|(naive|time-series) se|se_mean|r[_.]?hat|n[_.]?eff|ess_\w+"
    r"|(1st|3rd) qu|[\d.]+ ?%|[qp][\d.]+|(lower|upper|[lu]c[il]|hdi|hpd|eti)[\w .%]*)\.?( *:.*)?",
    re.I,
)
SUMMARY_HEADINGS = re.compile("quantiles?|percentiles?|probs|stat(istic)?|summary|width|interval")
WARM_UP = re.compile(r"warm[-_ ]?up\w*|burn[-_ ]?in|tun(e|ing)|adapt(ation)?|prior", re.I)
FEW_DRAWS = 10
FAR_APART = 4  # standard deviations, between a chain's first draws and its later ones
MOST_R_HAT, MOST_DIVERGENT = 1.1, 0.005


def read_draws(
    path: Path, names: Iterable[str], missing: Iterable[object] = (), also: Collection[str] = ()
) -> dict[str, list[float]]:
    """The draws of whichever of the parameters `names` the file has. They must be a fair sample of the posterior.

    The columns `also` are returned too, though they are no parameters.
    """
    # The other headings are ArviZ's, and what R makes of those.
    columns = {name: Column.of(name, f"posterior {name}", f"X posterior {name}") for name in [*names, *also]}
    with located(path):
        _check_layout([top_rows(grid) for grid in grids(path)], columns)
    table = read_table(path, columns, optional=columns)
    with located(path):
        _refuse_near_misses(table, columns)
        table = _without_marked_rows(without_warm_up(table)).whole_rows(missing)
        draws = pd.DataFrame({name: table.numbers(name) for name in table.columns})
        _refuse_weights_and_divergences(table)
        _refuse_unsettled_chains(table, draws)
    drawn = ", ".join(draws.columns.difference(list(also), sort=False))
    notify(f"{path}: drawing {drawn} from its {len(draws):,} rows; any other column is ignored")
    return {name: draws[name].tolist() for name in draws}


def _check_layout(tops: list[list[tuple[int, list[str]]]], columns: Mapping[str, Column]) -> None:
    """Refuse a summary, draws that run down one column, and a table with no parameter in it."""
    known = {key(heading) for column in columns.values() for heading in column.examples}
    tables = [[row for _, row in top if any(row) and not COMMENT.match(row[0])] for top in tops]
    for rows in tables:
        for position, row in enumerate(rows):
            if known.isdisjoint(map(key, row)):
                continue
            if position and any(map(values.decimal_marks, row)):  # the parameter labels a row of numbers
                if any(STATISTIC.fullmatch(cell) for above in rows[:position] for cell in above):
                    raise InputError(NOT_DRAWS)
                raise InputError(f"names its parameters down a column; expected {LAYOUT}, as R's pivot_wider gives")
            if _is_summary(row, rows[position + 1 :]):
                raise InputError(NOT_DRAWS)
            return
    headings = max((row for rows in tables for row in rows[:3]), key=len, default=[])
    if sum(bool(STATISTIC.fullmatch(heading)) for heading in headings) > 1:
        raise InputError(NOT_DRAWS)
    raise InputError(
        f"no heading names a parameter; the headings seem to be {', '.join(headings)[:200]!r}. "
        f"Give each column its parameter's name, such as {_likeliest(headings, list(columns))}"
    )


def _is_summary(header: list[str], rows: list[list[str]]) -> bool:
    """Whether most rows are labelled as different statistics, or a column is headed as if they were."""
    labels = [cell for row in rows for cell in row[:3] + row[3:][-1:] if STATISTIC.fullmatch(cell)]
    differ = len(set(labels)) > 1 or len(rows) == 1
    by_heading = len(rows) < 2 * FEW_DRAWS and any(SUMMARY_HEADINGS.fullmatch(key(heading)) for heading in header)
    return (differ and len(labels) > len(rows) / 2) or by_heading


def _likeliest(headings: list[str], names: list[str]) -> str:
    near = [name for heading in headings[:100] for name in get_close_matches(heading.casefold(), names, n=1)]
    return [*near, *get_close_matches("survival_mean", names), *names][0]


def _other(table: Table, pattern: str) -> list[list[str]]:
    return [texts for _, texts in table.other(f"(samplestats)?({pattern})")]


def _without_marked_rows(table: Table) -> Table:
    """Without the rows that another column marks as warm-up, or as a summary below the draws."""
    warm_up, summary = np.zeros((2, len(table.lines)), bool)
    for texts in _other(table, "(is|in)?(warmup|burnin|tune|tuning)"):
        warm_up |= marked(texts, YES, whole=True)
    for texts in _other(table, "draw|iter(ation)?"):
        warm_up |= loose_numbers(texts) < 0
    for texts in _other(table, "stepsize"):
        warm_up |= _while_adapting(texts)
    for _, texts in table.others:
        warm_up |= marked(texts, WARM_UP, whole=True)
    if table.others:
        labelled = marked(table.others[0][1], STATISTIC, whole=True)
        summary |= labelled & (labelled.mean() <= 0.5)
    if (warm_up | summary).all():
        raise InputError("holds only warm-up or prior draws, and no draws from the posterior")
    if warm_up.any():
        notify(f"{table.source}: {warm_up.sum():,} rows of warm-up or prior draws are left out")
    if summary.any():
        notify(f"{table.source}: summaries are left out: line {listed(np.array(table.lines)[summary])}")
    return table.only(~warm_up & ~summary)


def _while_adapting(step_sizes: list[str]) -> Array:
    """Stan changes its step size at every draw of the warm-up, and then holds it for the rest of the chain."""
    sizes = pd.Series(step_sizes)
    repeats = sizes.map(sizes.value_counts()).to_numpy()
    ever_held = repeats.max() >= max(3, len(repeats) / 20)
    return ever_held & (repeats <= max(1, repeats.max() / 20))


def _refuse_near_misses(table: Table, columns: Mapping[str, Column]) -> None:
    """A heading may have been meant for a parameter, which would otherwise keep its one value."""
    undrawn = {key(name): name for name in columns if name not in table}
    for heading, _ in table.others:
        if near := get_close_matches(re.sub("^(logit|log|ln)", "", key(heading)), undrawn, 1, 0.93):
            raise InputError(
                f"'{heading}' is no parameter. If it holds {undrawn[near[0]]}, on its own scale, give it that name. "
                "If not, delete that column"
            )


def _refuse_weights_and_divergences(table: Table) -> None:
    for texts in _other(table, "(log|importance|sample|sampling|posterior|norm(alized)?)*(weights?|wt|w)|lw"):
        if len(set(texts)) > 1:
            raise InputError("its draws have unequal weights; resample them, and save them without the weights")
    for texts in _other(table, "divergent|diverging"):
        if (divergent := marked(texts, YES, whole=True)).mean() > MOST_DIVERGENT:
            raise InputError(f"{divergent.sum():,} of its {len(texts):,} draws diverged, which can bias a fit")


def _refuse_unsettled_chains(table: Table, draws: pd.DataFrame) -> None:
    """A column names the chains, or else each has its own header. Ranks keep a long tail from hiding a difference."""
    headers = [line for line, note in table.notes if note == REPEATED_HEADER]
    named = _other(table, "chain(id|no|number)?")
    chain_names: Array = np.array(named[0]) if named else np.searchsorted(headers, table.lines)
    for name, column in draws.items():
        chains = [chain for _, chain in column.groupby(chain_names) if len(chain) >= 2 * FEW_DRAWS]
        if not chains or column.nunique() == 1 or column.is_monotonic_increasing or column.is_monotonic_decreasing:
            continue  # sorted draws no longer show the order in which they came
        for chain in chains:
            settled = chain.iloc[len(chain) // 2 :]
            starts = np.array([chain.iloc[: max(3, len(chain) // part)].median() for part in (10, 100)])
            if np.abs(starts - settled.median()).max() > FAR_APART * settled.std() > 0:
                raise InputError(f"the first draws of {name} lie far from the later ones; remove the warm-up")
        ranks = pd.concat(chains).rank().groupby(chain_names[pd.concat(chains).index])
        by_chance = FEW_DRAWS / ranks.size().min()  # short chains differ this much even if they agree
        if 1 + ranks.mean().var() / ranks.var().mean() > MOST_R_HAT**2 + by_chance:
            raise InputError(f"its chains disagree about {name}, so the fit has not converged; run it for longer")
