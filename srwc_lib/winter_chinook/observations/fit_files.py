"""`srwc fit`: from a record to a folder that `srwc run` and `srwc report` take as it is."""

import textwrap
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.display import words
from srwc_lib.engine.studies import OUTLOOK_YEARS
from srwc_lib.errors import InputError, located, notify
from srwc_lib.files import saved
from srwc_lib.files.ledger import FAILED_FIT, FIT, FIT_FILES, check_inputs_are_safe
from srwc_lib.files.outputs import to_csv
from srwc_lib.files.staging import staged
from srwc_lib.files.text_files import noting_reads
from srwc_lib.reading import own_functions
from srwc_lib.versions import FORMAT_VERSION
from srwc_lib.winter_chinook.observations import fit as fitting
from srwc_lib.winter_chinook.observations import hatchery
from srwc_lib.winter_chinook.observations.fit import NotConverged
from srwc_lib.winter_chinook.observations.life_cycle import FIXED
from srwc_lib.winter_chinook.observations.public_record import CAVEATS, public_record
from srwc_lib.winter_chinook.readers.record import read_record


def fit_to_folder(file: Path | None, out: Path, choices: dict[str, Any], **options: Any) -> Path:
    """Gives the path of `fitted.yml`. The `choices` are those of `fit_life_cycle`, but each equation is named by its
    file, as in "mine.py:ricker". The `options` are those of `read_record`."""
    if options and file is None:
        raise InputError(f"--{next(iter(options)).replace('_', '-').rstrip('s')} is for a RECORD of your own")
    named = choices.get("equations", {})
    with noting_reads() as read:
        record = read_record(file, **options) if file else public_record()
        with located("--equation"):
            choices = choices | {"equations": own_functions.with_their_functions(named, Path())}
    code, in_the_fit = {}, {}  # each equation's code goes with the fit, in a file of its own
    for equation, (path, function) in zip(named, map(own_functions.file_and_name, named.values()), strict=True):
        code[f"{equation}.py"] = own_functions.code_needed(Path(path), {function})
        in_the_fit[equation] = f"{equation}.py:{function}"
    caveats = () if file else CAVEATS
    if not fitting.can_fit():
        raise InputError(fitting.NEEDS_EXTRA)
    own_record = file is not None and file.resolve() == (out / "record.csv").resolve()  # which must stay as it is
    names = [*(FIT_FILES[:-1] if own_record else FIT_FILES), *code]
    if not own_record:
        check_inputs_are_safe(out, FIT, names, read)
    converged = True
    with staged(out, FIT, names, keep=lambda name: not converged or name == "record.csv") as draft:
        with located(file) if file else nullcontext():
            fit = fitting.fit_life_cycle(record, name=str(file or "the public record"), **choices)
        if converged := fit.converged:
            write_fit(fit, None if own_record else record, caveats, in_the_fit, draft)
            for name, text in code.items():
                (draft / name).write_text(text, encoding="utf-8")
        else:
            (draft / FAILED_FIT).write_text(to_csv(fit.diagnostics), encoding="utf-8")
    saved.prune()
    for notice in [*caveats, *_gaps(fit), *_rows_ahead(fit), *_hatchery(fit)]:
        notify(notice)
    if not converged:
        raise NotConverged(
            f"THE FIT HAS NOT CONVERGED, so no posterior was written, and any in {out} is an earlier fit's. "
            f"{fit.convergence}; see {out / FAILED_FIT}. Check the record, or try another --seed"
        )
    notify(f"the fit converged: {fit.convergence}")
    return out / "fitted.yml"


def write_fit(
    fit: fitting.Fit, record: pd.DataFrame | None, caveats: Iterable[str], named: dict[str, str], folder: Path
) -> None:
    """Write the files of FIT_FILES into a draft. Without a `record`, the last is left out.

    `named` has the file and the function of each replaced equation.
    """
    texts = [*map(to_csv, [fit.draws, fit.cohorts.round(1), fit.diagnostics, fit.state])]
    texts += [_parameter_file(fit, caveats, named)] + ([] if record is None else [to_csv(record)])
    folder.mkdir(exist_ok=True)
    for name, text in zip(FIT_FILES, texts, strict=False):
        (folder / name).write_text(text, encoding="utf-8")


def _gaps(fit: fitting.Fit) -> Iterator[str]:
    record = fit.record.set_index("year")
    for name in ("females", "degree_days", "presmolts", "impact_rate"):
        if not record[name].count():
            yield f"{name} is empty, so it is taken as {'half the run' if name == 'females' else '0'}"
        elif record[name].hasnans:
            years = record.index[record[name].isna()]
            yield f"{name} is unknown for {words.years(years)}, so is drawn from the other years"
    if record["escapement"].tail(1).hasnans:
        yield f"escapement is unknown for {record.index.max()}, so the outlook starts from that year's fitted run"
    if fit.uninformed:
        yield f"the record is too short or too empty to inform {', '.join(fit.uninformed)}: the prior mostly decides"


def _rows_ahead(fit: fitting.Fit) -> Iterator[str]:
    if fit.ahead.empty:
        return
    last = fit.record["year"].max()
    yield f"no fish are counted after {last}, so the outlook starts in {last + 1}"
    used = ("degree_days", "cap", "forecast")
    for name in fit.ahead.columns.drop("year"):
        if (years := fit.stated_ahead(name)) and name in used:
            yield f"the outlook uses the {name} stated for {words.years(years)}, under every rule"
        elif years:
            yield f"the outlook does NOT use the {name} stated for {words.years(years)}"


def _hatchery(fit: fitting.Fit) -> Iterator[str]:
    releases = hatchery.recent_releases(fit.record)
    if releases.empty:
        yield "the record ends with no releases, so the outlook has no hatchery"
        return
    yield (
        f"the outlook's hatchery aims at the releases of {releases.index.min()} to {releases.index.max()} "
        f"({releases.min():,.0f} to {releases.max():,.0f} pre-smolts), with broodstock of either origin"
    )
    usual_limit = FIXED.broodstock_max_share * fit.counts["run"].median() / 2 * FIXED.presmolts_per_female
    if releases.median() > usual_limit:
        yield (
            f"a fifth of the usual run is broodstock for only {usual_limit:,.0f} pre-smolts, so the outlook will "
            "release fewer than the record did. State your own broodstock_max_share or presmolts_per_female"
        )


def _parameter_file(fit: fitting.Fit, caveats: Iterable[str], named: dict[str, str]) -> str:
    p, releases = fit.parameters(), hatchery.recent_releases(fit.record)
    start = p["start"]

    def numbers(values: list[float | None]) -> str:
        texts = ["null" if value is None else f"{value:.10g}" for value in values]
        return "\n      ".join(textwrap.wrap(f"[{', '.join(texts)}]", 90))

    notes = "".join(f"# {caveat}\n" for caveat in [*caveats, *_gaps(fit), *_rows_ahead(fit)])
    model = ", with heat carry-over" if "heat_carryover" in fit.priors else ""
    targets = "0  # no hatchery, since the record ends with no releases"
    if len(releases):
        source = f"the releases of {releases.index.min()} to {releases.index.max()}, at 3,000 pre-smolts a female"
        targets = f" # females, drawn anew each year: {source}\n      {numbers(p['broodstock_target'])}"
    optional = {
        "uncounted_years": "their counts above are the fit's estimates",
        "next_caps": f"from {start['year']}; already set, so under every rule",
        "next_forecasts": f"from {start['year']}; official, or else ours from the counted fry and the release",
    }
    more = "".join(f"    {key}: {numbers(start[key])}  # {about}\n" for key, about in optional.items() if start[key])
    summers = f"  degree_days_by_year: {p['degree_days_by_year']}\n" if p["degree_days_by_year"] else ""
    equations = f"  equations: {named}  # which the fit used too\n" if named else ""

    return f"""\
# Written by `srwc fit` (format {FORMAT_VERSION}). The model is srwc's own, not that of the papers or of any agency.
# Each trial takes one row of the posterior, and the fish in the same row of start.csv.
# A value that you add under parameters holds in every trial, in place of the posterior's.
# The forecast is made with the base's published values. To change those, add forecaster under parameters.
# Fitted with {", ".join(f"{name} {number}" for name, number in fit.versions.items())}.
{notes}study: winter_chinook
base: ofarrell2017
title: The outlook from {start["year"]}, fitted to the record up to {start["year"] - 1}{model}
trials: 20000
years: {OUTLOOK_YEARS}
rules: [0, 1, 2, SWR, 2018]
parameters:
  juvenile_survival_family: {fit.survival}
  posterior: posterior.csv
  female_share: {p["female_share"]}  # of juveniles, to give the record's share among spawners
  first_scored_year: 1
  broodstock_origin: {p["broodstock_origin"]}
  broodstock_target: {targets}
  degree_days:  # the record's summers, resampled
      {numbers(p["degree_days"])}
{summers}{equations}  start:
    year: {start["year"]}
    state: start.csv
    counts:
      {numbers(start["counts"])}
    caps:
      {numbers(start["caps"])}
{more}"""
