"""The `srwc` command. Results go to standard output; progress and messages to standard error."""

import argparse
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from srwc_lib.errors import InputError
from srwc_lib.experiments import load
from srwc_lib.outputs import staged, to_csv
from srwc_lib.results import SAVED_NAMES
from srwc_lib.runner import run
from srwc_lib.versions import __version__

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
    return top


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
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
