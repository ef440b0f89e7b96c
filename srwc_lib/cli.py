"""The `srwc` command. Results go to standard output; progress and messages to standard error."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from srwc_lib import datasets
from srwc_lib.errors import InputError
from srwc_lib.experiments import load
from srwc_lib.outputs import staged, to_csv
from srwc_lib.results import SAVED_NAMES
from srwc_lib.runner import run
from srwc_lib.tables import cells
from srwc_lib.versions import __version__
from srwc_lib.winter_chinook import RULES, read_escapement, stock_status
from srwc_lib.winter_chinook.rules import as_rule
from srwc_lib.workspace import data_folder

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


def run_file(args: argparse.Namespace) -> None:
    experiment = load(args.file, trials=args.trials)
    if args.out is None:
        sys.stdout.write(to_csv(run(experiment, workers=args.workers, cache=args.cache).summary))
        return
    with staged(args.out, SAVED_NAMES) as draft:
        run(experiment, workers=args.workers, cache=args.cache).write(draft)
    print(args.out / "summary.csv")


def report(args: argparse.Namespace) -> None:
    from srwc_lib.report.build import build_report  # the notebook machinery takes a second to import
    from srwc_lib.report.execute import BuildError

    try:
        print(build_report(args.out, args.trials))
    except BuildError as error:
        sys.exit(f"srwc: {error}\nNothing in {args.out} was changed.")


def data(args: argparse.Namespace) -> None:
    from srwc_lib.download import GITHUB, download

    download(datasets.FILES, data_folder(), args.mirror or GITHUB)
    print(data_folder())


def cap(args: argparse.Namespace) -> None:
    text = cells.bare(args.abundance)
    if "." not in cells.decimal_marks(text) or not 0 <= cells.number(text, ".") < float("inf"):
        raise InputError(f"abundance: got '{args.abundance}'; expected a number of fish, 0 or more")
    print(f"{as_rule(args.rule)(cells.number(text, '.')):.6g}")


def status(args: argparse.Namespace) -> None:
    sys.stdout.write(to_csv(stock_status(read_escapement(args.file, args.column))))


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"got '{text}'; expected a whole number, 1 or more")
    return int(text)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="srwc", description="Evaluate salmon harvest rules.")
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("run", help="run one parameter file")
    command.add_argument("file", type=Path, metavar="FILE.yml")
    command.add_argument("--out", type=Path, metavar="DIR", help="without it, the summary is printed")
    command.add_argument("--trials", type=count, help="in place of the file's")
    command.add_argument("--workers", type=count, help="threads (default: all cores)")
    command.add_argument("--no-cache", dest="cache", action="store_false", help="ignore saved results")
    command.set_defaults(action=run_file)

    command = commands.add_parser("report", help="build the HTML report")
    command.add_argument("--out", type=Path, default=Path("reports"), metavar="DIR", help="default: reports")
    command.add_argument("--trials", type=count, help="a quick look with this many trials")
    command.set_defaults(action=report)

    command = commands.add_parser("data", help="download the public data")
    command.add_argument("--mirror", metavar="URL", help="a server laid out like GitHub's raw files")
    command.set_defaults(action=data)

    command = commands.add_parser("cap", help="print a winter Chinook rule's cap on the age-3 impact rate")
    command.add_argument("rule", metavar="RULE", help=", ".join(RULES))
    command.add_argument("abundance", metavar="ABUNDANCE", help="the forecast for 2018, else the mean of spawners")
    command.set_defaults(action=cap)

    command = commands.add_parser("status", help="apply the risk criteria to a table of escapement")
    command.add_argument("file", type=Path, metavar="FILE", help="year and escapement, or GrandTab")
    command.add_argument("--column", metavar="HEADING", help="the column that holds escapement")
    command.set_defaults(action=status)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # CSV is UTF-8 whatever the locale
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up as for Ctrl-C
    try:
        args.action(args)
    except InputError as error:
        print(f"srwc: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        print(f"srwc: {error}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt as interrupt:
        print(f"\nsrwc: interrupted {interrupt}".rstrip() + "; earlier output is intact", file=sys.stderr)
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0
