"""What each `srwc` command does. Each imports what it needs, so that none waits for another's libraries."""

import argparse
import os
import sys
import webbrowser
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from srwc_lib.errors import BuildError, InputError, located, notify


def _given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def _print(table: Any) -> None:
    from srwc_lib.files.outputs import to_csv

    sys.stdout.write(to_csv(table))


def _fish(name: str, given: str) -> float:
    from srwc_lib.reading import values

    text = values.bare(given)
    if "." not in values.decimal_marks(text) or not 0 <= values.number(text, ".") < float("inf"):
        raise InputError(f"{name}: got '{given}'; expected a number of fish, 0 or more")
    if "." in text and values.EITHER_WAY.fullmatch(text):
        raise InputError(
            f"{name}: got {given}, which could be {float(text):g} or {text.replace('.', '')}; "
            "expected no thousands separator, or a fourth decimal"
        )
    return values.number(text, ".")


def run_file(args: argparse.Namespace) -> None:
    from srwc_lib.engine import cluster, experiments, replay, result_files, runner
    from srwc_lib.files import ledger, saved
    from srwc_lib.files.staging import staged
    from srwc_lib.files.text_files import noting_reads

    with noting_reads() as read:
        experiment = experiments.load(args.file, trials=args.trials)
    if args.trajectories and args.out is None:
        raise InputError("--trajectories needs --out")
    frames = replay.by_block(experiment) if args.trajectories else None
    if not frames and args.out and result_files.TRAJECTORIES in ledger.files_written(args.out):
        with located(f"{args.out}: holds trajectories, which must be made again"):
            frames = replay.by_block(experiment)
    expected = [*result_files.SAVED_NAMES, *([result_files.TRAJECTORIES] if frames else [])]
    with cluster.connected(args.scheduler) as client, nullcontext() if args.cache else saved.afresh():
        simulate = partial(runner.run, experiment, workers=args.workers, client=client)
        if args.out is None:
            return _print(simulate().summary)
        ledger.check_inputs_are_safe(args.out, ledger.RESULTS, expected, read)
        with staged(args.out, ledger.RESULTS, expected) as draft:
            results = simulate()
            result_files.write(draft, results.inputs, results.cases)
            if frames:
                replay.write_parquet(frames, draft / result_files.TRAJECTORIES)
    print(args.out / "summary.csv")


def report(args: argparse.Namespace) -> None:
    from srwc_lib.engine.cluster import connected
    from srwc_lib.files.workspace import PACKAGE, current_project, shown
    from srwc_lib.report.build import build_own_report, build_report

    if args.file and args.only:
        raise InputError("--only chooses among the whole report's pages, so it takes no FILE")
    reports = shown((current_project() or Path.cwd()) / "reports")
    out = args.out or Path(f"{args.file.stem}-report" if args.file else reports)
    options = {"cache": args.cache, "formats": list(dict.fromkeys(args.format))}
    try:
        with connected(args.scheduler) as client:
            if args.file:
                index = build_own_report(args.file, out, args.trials, client, **options)
            else:
                options |= {"cover": PACKAGE / "cover.html", "before_running": _check_the_reports_briefing}
                index = build_report(out, args.trials, client, args.only, **options)
    except BuildError as error:
        _stop(error, out, args.open)
    _offer(index, args.open)


def _check_the_reports_briefing(jobs: list[Any]) -> None:
    """Its pages come late in the report, so a fault in its file would otherwise be found after minutes of work."""
    from srwc_lib.files.workspace import page_name

    for job in jobs:
        file = job.path.parents[2] / "params" / "briefing.yml"
        if page_name(job.path.parent.name) in ("today", "design") and file.is_file():
            from srwc_lib.winter_chinook.briefing import load_briefing

            load_briefing(file, job.parameters["trials"])
            return


def briefing(args: argparse.Namespace) -> None:
    from srwc_lib.engine.cluster import connected
    from srwc_lib.winter_chinook.briefing.command import build_briefing
    from srwc_lib.winter_chinook.observations.fit import NotConverged

    out = args.out or Path(f"{args.file.stem}-report")
    try:
        with connected(args.scheduler) as client:
            index = build_briefing(args.file, out, args.trials, client, args.cache)
    except (BuildError, NotConverged) as error:
        _stop(error, out, args.open)
    _offer(index, args.open)


def _stop(error: Exception, out: Path, open_it: bool) -> NoReturn:
    from srwc_lib.report.paper.documents import MissingDocuments

    if isinstance(error, MissingDocuments):
        _offer(error.page, open_it)
        sys.exit(f"srwc: {error}")
    sys.exit(f"srwc: {error}\nNothing in {out} was changed.")


def _offer(page: Path, open_it: bool) -> None:
    print(page)
    if open_it and not webbrowser.open(page.absolute().as_uri()):
        notify(f"no web browser was found; open {page} yourself")


def lab(args: argparse.Namespace) -> None:
    from srwc_lib.report.running.lab import open_lab

    open_lab(args.flags)


def init(args: argparse.Namespace) -> None:
    from srwc_lib.files.starter_files import copy_starter

    written, kept = copy_starter(args.folder)
    notify(f"wrote {len(written)} files" + (f", and left {len(kept)} that were already there" if kept else ""))
    print(args.folder)


def data(args: argparse.Namespace) -> None:
    from srwc_lib.files import datasets, download, workspace

    server = args.mirror or os.environ.get("SRWC_MIRROR") or download.GITHUB
    download.download(datasets.FILES, workspace.data_folder(), server)
    print(workspace.data_folder())


def cache(args: argparse.Namespace) -> None:
    from srwc_lib.files import saved, workspace

    most = saved.limit()
    if args.verb == "clear":
        saved.prune(0)
    found = saved.entries()
    print(
        f"{workspace.saved_results_folder()}: {sum(e.size for e in found) / 1e6:,.1f} MB of at most {most / 1e6:,g} MB"
    )
    for kind in saved.KINDS:
        sizes = [entry.size for entry in found if entry.kind == kind]
        print(f"{kind:<10}{len(sizes):>7,}{sum(sizes) / 1e6:>9,.1f} MB")


def cap(args: argparse.Namespace) -> None:
    from srwc_lib.winter_chinook.model.rules import as_rule

    print(f"{as_rule(args.rule)(_fish('abundance', args.abundance)):.6g}")


def forecast(args: argparse.Namespace) -> None:
    from srwc_lib.winter_chinook.model import forecast, parameters, rules

    fry, presmolts = _fish("--fry", args.fry), _fish("--presmolts", args.presmolts)
    median, low, high = forecast.forecast_quantiles(fry, presmolts, parameters.OFARRELL_2017, [0.5, 0.1, 0.9])
    notify(
        "this is the method of O'Farrell (2017) with its published values, not the official forecast. "
        "p10 to p90 allows for juvenile survival and the count of fry alone, so real cohorts can miss it more often"
    )
    print(f"forecast,p10,p90,cap\n{median:.0f},{low:.0f},{high:.0f},{rules.RULES['2018'](round(median)):.6g}")


def fit(args: argparse.Namespace) -> None:
    from srwc_lib.winter_chinook.observations.fit_files import NotConverged, fit_to_folder

    options = _given(args, "sheet", "missing", "stock", "stock_column", "columns")
    equations, priors = (
        dict(each.partition("=")[::2] for each in given or ()) for given in (args.equation, args.prior)
    )
    choices = _given(args, "draws", "seed", "heat_carryover", "survival") | {"equations": equations}
    choices["priors"] = {
        name: dict(zip(("median", "sd"), text.split(",", 1), strict=False)) for name, text in priors.items()
    }
    try:
        print(fit_to_folder(args.record, args.out, choices, **options))
    except NotConverged as error:
        sys.exit(f"srwc: {error}")


def status(args: argparse.Namespace) -> None:
    from srwc_lib.winter_chinook.readers.status import read_escapement, stock_status

    options = _given(args, "column", "year_column", "stock", "stock_column", "sheet", "missing")
    _print(stock_status(read_escapement(args.file, **options)))


def degree_days(args: argparse.Namespace) -> None:
    from srwc_lib.winter_chinook.readers.gauges import Gauge, seasons

    _print(seasons(**_given(args, *Gauge.model_fields)).round(4).reset_index())


def refpoints(args: argparse.Namespace) -> None:
    from srwc_lib.reference_points import files, fit, ricker

    of_curves, of_broods = (
        _given(args, "alpha_column", "beta_column"),
        _given(args, "year_column", "spawners_column", "recruits_column"),
    )
    if misplaced := list(of_curves if args.fit else of_broods):
        raise InputError(f"--{misplaced[0].replace('_', '-')} {'does not go with' if args.fit else 'needs'} --fit")
    options = _given(args, "stock", "stock_column", "sheet", "missing") | of_curves | of_broods
    if not args.fit:
        return _print(ricker.reference_points(files.read_stocks(args.file, **options)))
    broods = files.broods_by_stock(args.file, **options)
    with located(args.file):
        _print(fit.fit_each(broods))
