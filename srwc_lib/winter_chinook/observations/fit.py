"""Fitting the life cycle to a record."""

import io
import sys
from collections.abc import Mapping
from typing import Any
from uuid import uuid4

import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.engine.departures import FILES_OF_THE_FIT
from srwc_lib.engine.fingerprints import Model
from srwc_lib.equations import Replacements, equations_of, replacements, using
from srwc_lib.errors import InputError, check_known, located, notify
from srwc_lib.files import saved
from srwc_lib.versions import versions
from srwc_lib.winter_chinook.model import ocean, parameters, river, temperature, weibull
from srwc_lib.winter_chinook.observations import life_cycle, priors
from srwc_lib.winter_chinook.observations.fit_data import prepared
from srwc_lib.winter_chinook.observations.fitted import Fit, NotConverged, intervals, sampler_versions
from srwc_lib.winter_chinook.observations.priors import SHAPE_COLUMNS, WEAK, Prior

__all__ = ["Fit", "NotConverged", "fit_life_cycle", "intervals"]
NEEDS_EXTRA = 'The fit needs NumPyro, the extra named fit: in a clone of srwc, run pip install ".[fit]".'
DRAWS = 500
FITTING = saved.digest("compiling the sampler")  # a lock, so that one notebook fits and the others find its fits
_MODEL = Model(life_cycle, ocean, parameters, priors, river, temperature, weibull, other_files=FILES_OF_THE_FIT)


def can_fit() -> bool:
    return bool(sampler_versions())


def fit_life_cycle(
    record: pd.DataFrame,
    priors: Mapping[str, Any] = WEAK,
    draws: int = DRAWS,
    seed: int = 1,
    name: str = "the record",
    heat_carryover: bool = False,
    chains: int = 4,
    survival: str = "weibull",
    equations: Mapping[str, Any] | None = None,
) -> Fit:
    """Fit the life cycle to a stock's record, or recall an earlier fit to the same record.

    Parameters
    ----------
    record : pandas.DataFrame
        One row a year, with the columns that `srwc fit` reads. An empty cell is unknown.
    priors : dict, optional
        Maps a parameter's name to its `Prior`, or to a `median` and an `sd`. Any that is left out keeps its weak prior.
    draws : int, optional
        The draws to keep from each chain. Until the chains agree, they run longer and are thinned to this many.
    seed : int, optional
        The seed of the chains.
    name : str, optional
        What the message "fitting ..." calls the record.
    heat_carryover : bool, optional
        Whether to fit the alternative model, in which a hot summer also changes survival after the fry stage.
    chains : int, optional
        From 2 to 4. Fewer are quicker, and less likely to reveal a fit that has not converged.
    survival : {"weibull", "lognormal"}, optional
        The shape of survival from fry to age 2. The Weibull is all but the papers' beta.
    equations : dict, optional
        A function in place of `fry_per_female` or `max_survival`. It may ask for `xp`, which is NumPy or JAX's copy.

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
    check_known("shape of survival", [survival], SHAPE_COLUMNS)
    with located("equations"):
        check_known("equation to fit", equations or {}, life_cycle.REFITTED)
        replaced = replacements(equations, equations_of(river, temperature))
    if not can_fit():
        raise InputError(NEEDS_EXTRA)

    def sample() -> bytes:
        from srwc_lib.winter_chinook.observations.chains import sample

        notify(f"fitting {name}")
        content = io.BytesIO()
        np.savez(content, **sample(data, survival, replaced, version, draws, seed, chains, len(record) + 1))
        return content.getvalue()

    code, curve = _code_of_the_fit(), _curve_under(replaced, priors, data)
    version = saved.digest(code or uuid4(), curve)  # a patched model has no key, and is like no other
    inputs = {key: value.tolist() for key, value in data.items()}
    settings = len(record), list(priors), draws, seed, chains, survival
    key = saved.digest(inputs, settings, version, versions(), sampler_versions())
    content = saved.remembered("fits", key, sample) if code else sample()
    return Fit(record, priors, dict(np.load(io.BytesIO(content))), ahead, survival, replaced)


def _code_of_the_fit() -> str | None:
    """None if a notebook has patched it. `sampling` is slow to import, and cannot have been patched until it is."""
    sampling = sys.modules.get(f"{__package__}.sampling")
    return None if sampling and not Model(sampling).key() else _MODEL.key()


def _curve_under(equations: Replacements, priors: Mapping[str, Prior], data: dict[str, Array]) -> str:
    """Replaced equations are known by the program that JAX makes of them, which holds every value that they read."""
    if not equations:
        return ""
    from srwc_lib.winter_chinook.observations.chains import program_of

    inputs = data["females"], data["degree_days"], {name: float(prior.median) for name, prior in priors.items()}
    with using(equations):
        life_cycle.expected_fry(*inputs)  # with NumPy, under which an equation's values are checked
        return program_of(life_cycle.expected_fry, *inputs)


def converged_fit(record: pd.DataFrame, **options: Any) -> Fit:
    """`fit_life_cycle`, but a fit that has not converged is an error."""
    found = fit_life_cycle(record, **options)
    if not found.converged:
        raise NotConverged(f"the fit to {options.get('name', 'the record')} has not converged: {found.convergence}")
    return found
