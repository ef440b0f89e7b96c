"""The `srwc` command. Results go to standard output; progress and messages to standard error."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from srwc_lib import commands
from srwc_lib.errors import InputError
from srwc_lib.versions import __version__
from srwc_lib.winter_chinook import RULES

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"got '{text}'; expected a whole number, 1 or more")
    return int(text)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="srwc", description="Evaluate salmon harvest rules.")
    top.add_argument("--version", action="version", version=__version__)
    choices = top.add_subparsers(required=True, metavar="COMMAND")

    command = choices.add_parser("run", help="run one parameter file")
    command.add_argument("file", type=Path, metavar="FILE.yml")
    command.add_argument("--out", type=Path, metavar="DIR", help="without it, the summary is printed")
    command.add_argument("--trials", type=count, help="in place of the file's")
    command.add_argument("--workers", type=count, help="threads (default: all cores)")
    command.add_argument("--no-cache", dest="cache", action="store_false", help="ignore saved results")
    command.add_argument("--scheduler", metavar="ADDRESS", help="simulate on this Dask cluster")
    command.add_argument("--trajectories", action="store_true", help="also write every year of every trial")
    command.set_defaults(action=commands.run_file)

    command = choices.add_parser("report", help="build the HTML report")
    command.add_argument("file", type=Path, nargs="?", metavar="FILE.yml", help="report on this file alone")
    command.add_argument("--out", type=Path, metavar="DIR", help="default: reports, or FILE-report")
    command.add_argument("--trials", type=count, help="a quick look with this many trials")
    command.add_argument("--scheduler", metavar="ADDRESS", help="simulate on this Dask cluster")
    command.set_defaults(action=commands.report)

    command = choices.add_parser("init", help="copy the notebooks and parameter files, overwriting nothing")
    command.add_argument("folder", type=Path, metavar="DIR")
    command.set_defaults(action=commands.init)

    command = choices.add_parser("data", help="download the public data")
    command.add_argument("--mirror", metavar="URL", help="a server laid out like GitHub's raw files")
    command.set_defaults(action=commands.data)

    command = choices.add_parser("cap", help="print a winter Chinook rule's cap on the age-3 impact rate")
    command.add_argument("rule", metavar="RULE", help=", ".join(RULES))
    command.add_argument("abundance", metavar="ABUNDANCE", help="the forecast for 2018, else the mean of spawners")
    command.set_defaults(action=commands.cap)

    command = choices.add_parser("status", help="apply the risk criteria to a table of escapement")
    command.add_argument("file", type=Path, metavar="FILE", help="year and escapement, or GrandTab")
    command.add_argument("--column", metavar="HEADING", help="the column that holds escapement")
    command.set_defaults(action=commands.status)

    command = choices.add_parser("refpoints", help="Ricker reference points for a table of stocks")
    command.add_argument("file", type=Path, metavar="FILE", help="stock, alpha and beta")
    command.add_argument("--fit", action="store_true", help="FILE holds one stock's spawners and recruits")
    command.set_defaults(action=commands.refpoints)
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


if __name__ == "__main__":
    sys.exit(main())
