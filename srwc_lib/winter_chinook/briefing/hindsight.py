"""The outlook as it would have been without the record's last run."""

from typing import NamedTuple

import pandas as pd

from srwc_lib.chance.estimates import Estimate, Metric, tally_metrics
from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.replay import by_block
from srwc_lib.winter_chinook.model.metrics import HORIZONS, size_metrics, yearly_size


class Hindsight(NamedTuple):
    """What `Briefing.without_last_run` returns.

    Attributes
    ----------
    year : int
        The year of the run that was left out.
    expected_runs : pandas.Series
        What each trial of that fit counted in that year.
    chances : dict
        Maps the metrics `p_at_risk`, `p_high_risk`, `share_years_at_risk` and `p_died_out`, each ending in
        `_within_10` or `_within_25`, to their estimates. They cover the same calendar years as the briefing's own.
    """

    year: int
    expected_runs: pd.Series
    chances: dict[str, Estimate]


def look_back(experiment: Experiment, left_out: int, years: range) -> Hindsight:
    p = experiment.scenarios[0].parameters
    paths = pd.concat(block[["year", "trial", "escapement", "estimate"]] for block in by_block(experiment))
    paths = paths.pivot(index="year", columns="trial")
    sizes = yearly_size(paths["escapement"].to_numpy(), p)[-len(years) :]
    metrics: dict[str, Metric] = {}
    for horizon in HORIZONS:
        by_trial = size_metrics(sizes[:horizon], p)
        metrics |= {f"{name}_within_{horizon}": values for name, values in by_trial.items()}
    by_batch = tally_metrics(metrics, range(experiment.trials))  # so that they can be set against any other result
    chances = {name: Estimate.ratio(*by_batch[f"metric {name}"][:, : experiment.trials]) for name in metrics}
    return Hindsight(int(left_out), paths["estimate"].loc[left_out], chances)
