"""Fitting the life cycle to a record."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.engine.departures import FILES_OF_THE_FIT
from srwc_lib.engine.fingerprints import Model
from srwc_lib.errors import InputError, notify
from srwc_lib.files import saved
from srwc_lib.versions import versions
from srwc_lib.winter_chinook.model import parameters, river
from srwc_lib.winter_chinook.observations import life_cycle, priors
from srwc_lib.winter_chinook.observations.fit_data import prepared
from srwc_lib.winter_chinook.observations.fitted import Fit, NotConverged, intervals, sampler_versions
from srwc_lib.winter_chinook.observations.priors import WEAK, Prior

__all__ = ["Fit", "NotConverged", "fit_life_cycle", "intervals"]
NEEDS_EXTRA = 'The fit needs NumPyro, the extra named fit: in a clone of srwc, run pip install ".[fit]".'
DRAWS = 500
FITTING = saved.digest("compiling the sampler")  # a lock, so that one notebook fits and the others find its fits
_MODEL = Model(life_cycle, parameters, priors, river, other_files=FILES_OF_THE_FIT)


def can_fit() -> bool:
    return bool(sampler_versions())


def fit_life_cycle(
    record: pd.DataFrame,
    priors: Mapping[str, Prior] = WEAK,
    draws: int = DRAWS,
    seed: int = 1,
    name: str = "the record",
    heat_carryover: bool = False,
    chains: int = 4,
) -> Fit:
    """Fit the life cycle to a stock's record, or recall an earlier fit to the same record.

    Parameters
    ----------
    record : pandas.DataFrame
        One row a year, with the columns that `srwc fit` reads. An empty cell is unknown.
    priors : dict, optional
        Maps a parameter's name to its `Prior`. Any that is left out keeps its weak prior.
    draws : int, optional
        The draws in each chain, after its warm-up.
    seed : int, optional
        The seed of the chains.
    name : str, optional
        What the message "fitting ..." calls the record.
    heat_carryover : bool, optional
        Whether to fit the alternative model, in which a hot summer also changes survival after the fry stage.
    chains : int, optional
        From 2 to 4. Fewer are quicker, and less likely to reveal a fit that has not converged.

    Returns
    -------
    Fit
        Its `parameters()` give the outlook, and are refused unless it has `converged`.

    Examples
    --------
    >>> fit = fit_life_cycle(read_record("record.csv"))
    >>> fit.converged
    True
    >>> outlook = define("winter_chinook", base="ofarrell2017", years=25, parameters=fit.parameters())
    """
    record, ahead, priors, data = prepared(record, priors, heat_carryover)
    if draws < 4 or not 0 <= seed < 2**31:
        raise InputError(f"got {draws} draws and the seed {seed}; expected 4 or more, and a seed below 2,147,483,648")
    if chains not in (2, 3, 4):
        raise InputError(f"chains: got {chains}; expected 2, 3 or 4")
    if not can_fit():
        raise InputError(NEEDS_EXTRA)

    def sample() -> bytes:
        from srwc_lib.winter_chinook.observations import sampling

        notify(f"fitting {name}")
        found = sampling.sample(data, draws, seed, chains)
        content = io.BytesIO()
        np.savez(content, **sampling.pooled(found, data["returned"], len(record) + 1, len(priors)))
        return content.getvalue()

    code = _MODEL.key()
    inputs = {key: value.tolist() for key, value in data.items()}
    key = saved.digest(inputs, len(record), list(priors), draws, seed, chains, code, versions(), sampler_versions())
    content = saved.remembered("fits", key, sample) if code else sample()
    return Fit(record, priors, dict(np.load(io.BytesIO(content))), ahead)


def fit_patiently(record: pd.DataFrame, **options: Any) -> Fit:
    """`fit_life_cycle`, again with four times the draws if it has not converged."""
    fit = fit_life_cycle(record, **options)
    return fit if fit.converged else fit_life_cycle(record, draws=4 * DRAWS, **options)


def converged_fit(record: pd.DataFrame, **options: Any) -> Fit:
    """`fit_life_cycle`, run longer if need be. A fit that still has not converged is an error."""
    found = fit_patiently(record, **options)
    if not found.converged:
        raise NotConverged(f"the fit to {options.get('name', 'the record')} has not converged: {found.convergence}")
    return found
