"""`make recovery`: many synthetic records, from parameters far from the papers'. Too slow for `make test`."""

import numpy as np
import pandas as pd

from srwc_lib.winter_chinook.observations.fit import fit_life_cycle
from srwc_lib.winter_chinook.observations.priors import SIMULATED, WEAK
from tests.synthetic_record import synthetic_record

TRUTHS = [
    dict(zip(SIMULATED, values, strict=True))
    for values in [
        (0.5, -0.012, 1e-7, 0.3, 0.007, 0.5, 0.2, 4.0, 0.6),
        (-1.2, -0.003, 1e-8, 0.1, 0.0045, 1.2, 0.6, 1.0, 0.15),
        (0.0, -0.005, 6e-8, 0.5, 0.003, 0.8, 0.05, 6.0, 1.0),
    ]
]


def test_intervals_cover_the_truth_and_cohorts_are_close():
    rows = []
    for seed in range(1, 25):
        truth = TRUTHS[seed % len(TRUTHS)]
        record, cohorts = synthetic_record(45, seed=seed, **truth)
        fit = fit_life_cycle(record)
        low, high = fit.posterior.quantile([0.05, 0.95]).to_numpy()
        covered = (low <= list(truth.values())) & (list(truth.values()) <= high)
        cohorts = cohorts[cohorts >= 100]  # some of these stocks die out, and an error of a few fish is then no guide
        error = (fit.cohorts.set_index("year")["median"] / cohorts - 1).dropna()[:-1].abs()
        slope = fit.posterior["temperature_slope"]
        extras = {
            "converged": fit.converged,
            "cohort_error": error.median(),
            "cohorts_within_15_percent": (error < 0.15).mean(),
            "slope_cv": slope.std() / -truth["temperature_slope"],
            "slope_sd_over_prior_sd": slope.std() / WEAK["temperature_slope"].sd,
            "slope_is_negative": slope.quantile(0.99) < 0,
        }
        rows.append(dict(zip(SIMULATED, covered, strict=True)) | extras)
    found = pd.DataFrame(rows).astype(float)
    print(found.agg(["mean", "min", "max"]).T.round(4))
    assert found["converged"].mean() > 0.9 and found["cohort_error"].max() < 0.15
    # The slope's error follows the recruitment CV, not the slope's own size, so sharpness is judged against the prior.
    assert found["slope_is_negative"].all() and found["slope_sd_over_prior_sd"].max() < 0.2
    assert np.mean(found[SIMULATED].to_numpy()) > 0.8 and found[SIMULATED].mean().min() > 0.6
