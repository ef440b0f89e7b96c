"""The winter run as it is now: the fits to the public record, and the outlook that follows from them.

A fit is saved work. The first notebook to ask for one makes it, and any other waits and then shares it.
"""

from collections.abc import Sequence
from typing import Any

from srwc_lib.engine.experiments import Experiment, resolved
from srwc_lib.engine.studies import Files
from srwc_lib.files import saved
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017
from srwc_lib.winter_chinook.observations import priors
from srwc_lib.winter_chinook.observations.fit import FITTING, Fit, converged_fit
from srwc_lib.winter_chinook.observations.outlook import experiment
from srwc_lib.winter_chinook.observations.public_record import public_record
from srwc_lib.winter_chinook.study import STUDY

FULL_SIZE = 20_000
PAPERS_HATCHERY = {"broodstock_origin": "natural", "broodstock_target": 50}


def fit() -> Fit:
    """The base case: the life cycle fitted to the public record, as by `srwc fit`."""
    return _both_fits()[0]


def heat_carryover_fit() -> Fit:
    """The alternative model, in which a hot summer also changes a brood's survival after the fry stage."""
    return _both_fits()[1]


def lognormal_fit() -> Fit:
    """The base case with a lognormal survival from fry to age 2."""
    return converged_fit(public_record(), name="the public record, with lognormal survival", survival="lognormal")


def other_fits() -> dict[str, Fit]:
    """The base case with other priors, and with Battle Creek's largest share taken out of the 2025 run."""
    record = public_record()
    smaller_run = record["escapement"].mask(record["year"] == 2025, (record["escapement"] / 1.16).round())
    choices: dict[str, Any] = {
        "Priors near the 2017 paper's values": (record, priors.NEAR_2017),
        "Counting error near 35%": (record, priors.LOOSE_COUNTS),
        "2025 run without Battle Creek": (record.assign(escapement=smaller_run), priors.WEAK),
    }
    return {name: converged_fit(each, priors=chosen, name=f"'{name}'") for name, (each, chosen) in choices.items()}


def _both_fits() -> tuple[Fit, Fit]:
    """One notebook makes both, since compiling the sampler takes longer than a fit."""
    record = public_record()
    with saved.only_one(FITTING):
        base = converged_fit(record, name="the public record")
        heat = converged_fit(record, name="the public record, with heat carry-over", heat_carryover=True)
    return base, heat


def outlook(
    rules: Sequence[Any],
    trials: int | None = None,
    *,
    fitted: Fit | None = None,
    seed: int = 1,
    title: str = "The outlook",
    **changes: Any,
) -> Experiment:
    """The next 25 years, as in the `fitted.yml` that `srwc fit` writes.

    Parameters
    ----------
    rules : list
        The rules to follow, in any of the forms that `define` takes.
    trials : int, optional
        By default, 20,000.
    fitted : Fit, optional
        The fit to start from. By default, the base case.
    seed : int, optional
        The seed of the trials.
    title : str, optional
        The experiment's name.
    **changes
        Parameters that differ from the fit's.

    Examples
    --------
    >>> base_case = run(current_stock.outlook([0, 2018], trials=2000))
    >>> small_hatchery = run(current_stock.outlook([2018], trials=2000, **current_stock.PAPERS_HATCHERY))
    >>> with_heat = run(current_stock.outlook([2018], trials=2000, fitted=current_stock.heat_carryover_fit()))
    """
    p = OFARRELL_2017.replace(**(fitted or fit()).parameters() | resolved(STUDY, changes, Files()))
    return experiment(p, (), FULL_SIZE, seed, title).replace(rules=rules, trials=trials, seed=seed).checked_in_full()
