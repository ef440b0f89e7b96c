"""Every year of every trial, on request. A run keeps only summaries, but addressed draws let it be replayed."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
from pyarrow.parquet import ParquetWriter

from srwc_lib.engine.experiments import Experiment, check_is_an_experiment
from srwc_lib.engine.studies import find_study
from srwc_lib.errors import InputError

MAX_ROWS = 20_000_000  # in memory


def by_block(experiment: Experiment) -> Iterator[pd.DataFrame]:
    study = find_study(experiment.study)
    if study.trace is None:
        raise InputError(f"the {experiment.study} study has no trajectories")

    def frames() -> Iterator[pd.DataFrame]:
        for labels, case in experiment.cases():
            for block in study.blocks(case):
                trial, year = np.indices((len(block), case.years)).reshape(2, -1) + 1
                values = {name: series.T.ravel() for name, series in study.trace_block(case, block).items()}
                yield pd.DataFrame(
                    labels
                    | {"trial": trial + block.start, "year": year + getattr(case.parameters, "first_year", 1) - 1}
                    | values
                )

    return frames()


def trajectories(experiment: Experiment) -> pd.DataFrame:
    """Every year of every trial. These are the very trials that `run` summarises.

    Parameters
    ----------
    experiment : Experiment
        From `load` or `define`. The table is held in memory, so ask for few trials.

    Returns
    -------
    pandas.DataFrame
        A row for each rule, scenario, trial and year, with a column for each quantity that the model follows.

    Examples
    --------
    >>> years = trajectories(define("winter_chinook", rules=["3"], trials=20))
    >>> years.pivot(index="year", columns="trial", values="escapement")
    """
    check_is_an_experiment(experiment)
    if (rows := len(experiment.cases()) * experiment.trials * experiment.years) > MAX_ROWS:
        raise InputError(
            f"{rows:,} rows exceed the limit of {MAX_ROWS:,}; use 'srwc run --trajectories', which writes to disk"
        )
    return pd.concat(by_block(experiment), ignore_index=True)


def write_parquet(frames: Iterator[pd.DataFrame], path: Path) -> None:
    first = pyarrow.Table.from_pandas(next(frames), preserve_index=False)
    with ParquetWriter(path, first.schema) as writer:
        writer.write_table(first)
        for frame in frames:
            writer.write_table(pyarrow.Table.from_pandas(frame, first.schema, preserve_index=False))
