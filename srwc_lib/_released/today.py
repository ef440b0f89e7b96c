"""For notebooks from earlier releases: the record to 2024, and an outlook with the papers' hatchery.

New notebooks use `current_stock`.
"""

from typing import Any

import pandas as pd

from srwc_lib._released.synthetic_record import synthetic_record
from srwc_lib.display import show
from srwc_lib.engine.experiments import Experiment, define
from srwc_lib.files.workspace import NEEDS_DATA, have_data
from srwc_lib.winter_chinook.observations import public_record
from srwc_lib.winter_chinook.observations.fit import NEEDS_EXTRA, Fit, can_fit, fit_patiently
from srwc_lib.winter_chinook.observations.record import checked

SYNTHETIC = "SYNTHETIC RECORD: not the real stock"


def is_real() -> bool:
    return have_data(*public_record.FILES)


def record() -> pd.DataFrame:
    """The public record to 2024 as those notebooks knew it, with no jacks. Without the data, a made-up record."""
    return public_record.record_to_2024().assign(jacks=float("nan")) if is_real() else checked(synthetic_record()[0])


def actual_cohorts() -> pd.Series:
    """What the fit's cohorts are judged by, and never fitted to."""
    return pd.Series(public_record.POSTSEASON_ABUNDANCE) if is_real() else synthetic_record()[1]


def with_later_runs(known: pd.DataFrame) -> pd.DataFrame:
    """The record, and the runs for which we have only a total."""
    later = pd.Series(public_record.LATER_RUNS, name="escapement").rename_axis("year").reset_index()
    return pd.concat([known, later[later["year"] > known["year"].max()]], ignore_index=True)


def fitted(known: pd.DataFrame, **options: Any) -> Fit | None:
    """The fit, run longer if it has not converged. None without the `fit` extra, and an error if it never converges."""
    if not can_fit():
        return None
    fit = fit_patiently(known, **options)
    if not fit.converged:
        raise RuntimeError(f"the fit has not converged: {fit.convergence}")
    return fit


def warn(fit: Fit | None) -> None:
    """Say what this page lacks."""
    if not is_real():
        show.say(f"> **{SYNTHETIC}.** This shows the method, and says nothing about winter Chinook. {NEEDS_DATA}")
    if fit is None:
        show.say(f"> **No fit, so no outlook.** {show.literal(NEEDS_EXTRA)}")


def figure(chart: Any, label: str, caption: str) -> None:
    """`show.figure`, marked if the record is synthetic."""
    mark = {"text": SYNTHETIC, "color": "#d55e00", "anchor": "start"}
    show.figure(chart if is_real() else chart.properties(title=mark), label, caption)


def label(name: str) -> str:
    """A table's label, marked if the record is synthetic."""
    return name if is_real() else f"{name} (synthetic record)"


def fixed_release(presmolts: float) -> dict[str, Any]:
    """Changes to `outlook` under which the hatchery releases this many, however few natural-origin fish return."""
    return {"equations": {"hatchery_presmolts": lambda taken, per_female: presmolts}}


def outlook(
    fit: Fit, rules: list[Any], trials: int | None, seed: int = 1, title: str = "The outlook", **changes: Any
) -> Experiment:
    """The years after a fit's record, with the papers' hatchery and any changes to the parameters."""
    parameters = {
        name: value for name, value in fit.parameters().items() if not name.startswith("broodstock")
    } | changes
    return define(
        "winter_chinook",
        base="ofarrell2017",
        title=title,
        years=25,
        rules=rules,
        trials=trials,
        seed=seed,
        parameters=parameters,
    )
