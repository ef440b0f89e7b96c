"""`srwc fit`: from a record to a folder that `srwc run` and `srwc report` take as it is."""

import textwrap
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from srwc_lib.errors import InputError, located, notify
from srwc_lib.files import saved
from srwc_lib.files.outputs import staged, to_csv
from srwc_lib.versions import FORMAT_VERSION
from srwc_lib.winter_chinook.observations import fit as fitting
from srwc_lib.winter_chinook.observations.public_record import public_record
from srwc_lib.winter_chinook.observations.record import read_record

FAILED = "not-converged.csv"


class NotConverged(RuntimeError):
    """The chains disagree, so their draws are not a posterior."""


def fit_to_folder(file: Path | None, out: Path, draws: int | None = None, seed: int = 1, **options: Any) -> Path:
    """Gives the path of `fitted.yml`. The `options` are those of `read_record`."""
    if options and file is None:
        raise InputError(f"--{next(iter(options)).replace('_', '-').rstrip('s')} is for a RECORD of your own")
    record = read_record(file, **options) if file else public_record()
    if not fitting.can_fit():
        raise InputError(fitting.NEEDS_EXTRA)
    own_record = file is not None and file.resolve() == (out / "record.csv").resolve()  # which must stay as it is
    names = ["posterior.csv", "cohorts.csv", "diagnostics.csv", "start.csv", "fitted.yml"] + ["record.csv"] * (
        not own_record
    )
    converged = True
    with staged(out, names, keep=lambda name: not converged or name != FAILED) as draft:
        with located(file) if file else nullcontext():
            sample: Any = partial(fitting.fit_life_cycle, draws=draws) if draws else fitting.fit_patiently
            fit = sample(record, seed=seed, name=str(file or "the public record"))
        if converged := fit.converged:
            tables = [fit.posterior, fit.cohorts.round(1), fit.diagnostics, fit.state]
            texts = [*map(to_csv, tables), _parameter_file(fit), to_csv(record)]
            for name, text in zip(names, texts, strict=False):
                (draft / name).write_text(text, encoding="utf-8")
        else:
            (draft / FAILED).write_text(to_csv(fit.diagnostics), encoding="utf-8")
    saved.prune()
    _tell_of_gaps(fit)
    if not converged:
        raise NotConverged(
            f"THE FIT HAS NOT CONVERGED, so no posterior was written, and any in {out} is an earlier fit's. "
            f"{fit.convergence}; see {out / FAILED}. Check the record, or try --draws {len(fit.values)}"
        )
    notify(f"the fit converged: {fit.convergence}")
    return out / "fitted.yml"


def _tell_of_gaps(fit: fitting.Fit) -> None:
    record = fit.record.set_index("year")
    for name in ("females", "degree_days", "presmolts", "impact_rate"):
        if not record[name].count():
            notify(f"{name} is empty, so it is taken as {'half the run' if name == 'females' else '0'}")
        elif record[name].hasnans:
            years = ", ".join(map(str, record.index[record[name].isna()]))
            notify(f"{name} is unknown for {years}, so is drawn from the other years")
    if fit.uninformed:
        notify(f"the record is too short or too empty to inform {', '.join(fit.uninformed)}: the prior mostly decides")


def _parameter_file(fit: fitting.Fit) -> str:
    p = fit.parameters()
    start = p["start"]

    def numbers(values: list[float]) -> str:
        return "\n      ".join(textwrap.wrap(f"[{', '.join(f'{value:.10g}' for value in values)}]", 90))

    return f"""\
# Written by `srwc fit` (format {FORMAT_VERSION}). The model is srwc's own, not that of the papers or of any agency.
# Each trial takes one row of the posterior, and the fish in the same row of start.csv.
# The forecast that the 2018 rule sees is made with the base's published values, not the fitted ones.
study: winter_chinook
base: ofarrell2017
title: The outlook from {start["year"]}, fitted to the record up to {start["year"] - 1}
trials: 20000
years: 25
rules: [0, 1, 2, SWR, 2018]
parameters:
  juvenile_survival_family: lognormal
  posterior: posterior.csv
  female_share: {p["female_share"]}  # of juveniles, to give the record's share among spawners
  first_scored_year: 1
  degree_days:  # the record's summers, resampled
      {numbers(p["degree_days"])}
  start:
    year: {start["year"]}
    state: start.csv
    counts:
      {numbers(start["counts"])}
    caps:
      {numbers(start["caps"])}
"""
