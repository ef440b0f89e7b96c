"""What each `srwc` command does."""

import argparse
import sys
from functools import partial
from pathlib import Path

from srwc_lib.engine import replay
from srwc_lib.engine.cluster import connected
from srwc_lib.engine.experiments import load
from srwc_lib.engine.results import SAVED_NAMES
from srwc_lib.engine.runner import run
from srwc_lib.errors import InputError, located, notify
from srwc_lib.files import cells, datasets
from srwc_lib.files.outputs import staged, to_csv
from srwc_lib.files.starter_files import copy_starter
from srwc_lib.files.workspace import data_folder
from srwc_lib.reference_points import fit_ricker, read_spawner_recruit, read_stocks, reference_points
from srwc_lib.winter_chinook import read_escapement, stock_status
from srwc_lib.winter_chinook.model.rules import as_rule

TRAJECTORIES = "trajectories.parquet"


def run_file(args: argparse.Namespace) -> None:
    experiment = load(args.file, trials=args.trials)
    if args.trajectories and args.out is None:
        raise InputError("--trajectories needs --out")
    frames = replay.by_block(experiment) if args.trajectories else None
    with connected(args.scheduler) as client:
        simulate = partial(run, experiment, workers=args.workers, cache=args.cache, client=client)
        if args.out is None:
            sys.stdout.write(to_csv(simulate().summary))
            return
        with staged(args.out, [*SAVED_NAMES, *([TRAJECTORIES] if frames else [])]) as draft:
            simulate().write(draft)
            if frames:
                replay.write_parquet(frames, draft / TRAJECTORIES)
    print(args.out / "summary.csv")


def report(args: argparse.Namespace) -> None:
    from srwc_lib.report.build import build_own_report, build_report  # the notebook machinery takes a second to import
    from srwc_lib.report.execute import BuildError

    out = args.out or Path(f"{args.file.stem}-report" if args.file else "reports")
    try:
        with connected(args.scheduler) as client:
            build = partial(build_own_report, args.file) if args.file else build_report
            print(build(out, args.trials, client))
    except BuildError as error:
        sys.exit(f"srwc: {error}\nNothing in {out} was changed.")


def init(args: argparse.Namespace) -> None:
    written, kept = copy_starter(args.folder)
    notify(f"wrote {len(written)} files" + (f", and left {len(kept)} that were already there" if kept else ""))
    print(args.folder)


def data(args: argparse.Namespace) -> None:
    from srwc_lib.files.download import GITHUB, download

    download(datasets.FILES, data_folder(), args.mirror or GITHUB)
    print(data_folder())


def cap(args: argparse.Namespace) -> None:
    text = cells.bare(args.abundance)
    if "." not in cells.decimal_marks(text) or not 0 <= cells.number(text, ".") < float("inf"):
        raise InputError(f"abundance: got '{args.abundance}'; expected a number of fish, 0 or more")
    print(f"{as_rule(args.rule)(cells.number(text, '.')):.6g}")


def status(args: argparse.Namespace) -> None:
    sys.stdout.write(to_csv(stock_status(read_escapement(args.file, args.column))))


def refpoints(args: argparse.Namespace) -> None:
    if args.fit:
        broods = read_spawner_recruit(args.file)
        with located(args.file):
            sys.stdout.write(to_csv(fit_ricker(broods)))
    else:
        sys.stdout.write(to_csv(reference_points(read_stocks(args.file))))
