"""A table of draws from a posterior, as Stan, JAGS, R or ArviZ writes it: a column a parameter, and a row a draw."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError, located, notify
from srwc_lib.reading import Column, Table, cells, read_table
from srwc_lib.reading.cmdstan import without_warm_up
from srwc_lib.reading.counts import unread_numbers
from srwc_lib.reading.flags import YES, marked
from srwc_lib.reading.grids import grids
from srwc_lib.reading.headings import key
from srwc_lib.reading.layout import COMMENT, top_rows
from srwc_lib.reading.table import listed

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
FAR_APART = 4  # standard deviations


def read_draws(path: Path, names: Iterable[str], missing: Iterable[object] = ()) -> dict[str, list[float]]:
    """The draws of whichever of the parameters `names` the file has, without warm-up."""
    columns = {name: Column.of(name, f"posterior {name}", f"X posterior {name}") for name in names}  # ArviZ, then via R
    with located(path):
        _check_layout([top_rows(grid) for grid in grids(path)], columns)
    table = read_table(path, columns, optional=columns)
    with located(path):
        table = _without_marked_rows(without_warm_up(table)).rows_without(missing)
        draws = pd.DataFrame({name: table.numbers(name) for name in table.columns})
    notify(f"{path}: drawing {', '.join(draws)} from its {len(draws):,} rows; any other column is ignored")
    for doubt in [*_near_misses(table, columns), *_doubts(table, draws)]:
        notify(f"{path}: {doubt}")
    return {name: draws[name].tolist() for name in draws}


def _check_layout(tops: list[list[tuple[int, list[str]]]], columns: Mapping[str, Column]) -> None:
    """Refuse a summary, draws that run down one column, and a table with no parameter in it."""
    known = {key(heading) for column in columns.values() for heading in column.examples}
    tables = [[row for _, row in top if any(row) and not COMMENT.match(row[0])] for top in tops]
    for rows in tables:
        for position, row in enumerate(rows):
            if known.isdisjoint(map(key, row)):
                continue
            if position and any(map(cells.decimal_marks, row)):  # the parameter labels a row of numbers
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
    for heading in [*headings[:100], "survival_mean"]:
        for name in get_close_matches(heading.casefold(), names, n=1):
            return name
    return names[-1]


def _other(table: Table, pattern: str) -> list[list[str]]:
    """The unread columns whose headings match."""
    return [texts for heading, texts in table.others if re.fullmatch(f"(samplestats)?({pattern})", key(heading))]


def _without_marked_rows(table: Table) -> Table:
    """Without the rows that another column marks as warm-up, or as a summary below the draws."""
    warm_up, summary = np.zeros((2, len(table.lines)), bool)
    for texts in _other(table, "(is|in)?(warmup|burnin|tune|tuning)"):
        warm_up |= marked(texts, YES, whole=True)
    for texts in _other(table, "draw|iter(ation)?"):
        warm_up |= unread_numbers(texts) < 0
    for texts in _other(table, "stepsize"):
        warm_up |= _while_adapting(texts)
    for _, texts in table.others:
        warm_up |= marked(texts, WARM_UP, whole=True)
    for _, texts in table.others[:1]:
        labelled = marked(texts, STATISTIC, whole=True)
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


def _near_misses(table: Table, columns: Mapping[str, Column]) -> list[str]:
    """Headings that may have been meant for a parameter that is not drawn."""
    undrawn = {key(name): name for name in columns if name not in table}
    found = []
    for heading, _ in table.others:
        near = [name for name in undrawn if name in key(heading)] or get_close_matches(key(heading), undrawn, 1, 0.9)
        if near:
            found.append(
                f"'{heading}' is ignored. If it holds {undrawn[near[0]]}, not its logarithm, give it that name"
            )
    return found[:3]


def _doubts(table: Table, draws: pd.DataFrame) -> list[str]:
    """Signs that the rows are not a fair sample of the posterior."""
    found = []
    if len(draws) < FEW_DRAWS:
        found.append(f"each row is used as a draw, and there are only {len(draws)}. A mean or a quantile is no draw")
    if _other(table, "(log)?weights?"):
        found.append("its weights are ignored, so every row is as likely as any other. Resample the draws first")
    for texts in _other(table, "divergent|diverging"):
        if divergent := marked(texts, YES, whole=True).sum():
            found.append(f"{divergent:,} draws are marked as divergent, and are used. The fit may be biased")
    chain_names = (_other(table, "chain") or [[""] * len(draws)])[0]
    chains = [chain for _, chain in draws.groupby(np.array(chain_names)) if len(chain) >= 2 * FEW_DRAWS]
    if not chains:
        return found
    settled = [chain[len(chain) // 2 :] for chain in chains]
    spread = pd.DataFrame([half.std() for half in settled]).mean()
    ends = pd.DataFrame([half.mean() for half in settled])
    starts = pd.DataFrame([chain[: len(chain) // 10].mean() for chain in chains])
    for name in spread.index[spread > 1e-9 * ends.abs().max()]:
        if (starts[name] - ends[name]).abs().max() > FAR_APART * spread[name]:
            return [*found, f"the first draws of {name} lie far from the later ones. If they are warm-up, remove them"]
        if np.ptp(ends[name]) > FAR_APART * spread[name]:
            return [*found, f"the chains disagree about {name}, so the fit may not have converged"]
    return found
