"""The `srwc` command. Results go to standard output; progress and messages to standard error."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from srwc_lib import commands, machine
from srwc_lib.errors import InputError
from srwc_lib.versions import __version__

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"got '{text}'; expected a whole number, 1 or more")
    return int(text)


def table_options(command: argparse.ArgumentParser, group: str, *columns: str) -> None:
    """The options of every command that reads a table. `group` is what a table may hold several of."""
    command.add_argument("--sheet", metavar="NAME", help="the worksheet to read, or the file in a zip archive")
    command.add_argument("--missing", action="append", metavar="CODE", help="a code for no value, as in --missing=-99")
    command.add_argument(f"--{group}", metavar="NAME", help="the one to use, of several")
    command.add_argument(f"--{group}-column", metavar="HEADING", help=f"the column that names the {group}, or 'none'")
    for name in columns:
        command.add_argument(f"--{name}-column", metavar="HEADING", help=f"the column that holds the {name}")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="srwc", description="Evaluate salmon harvest rules.")
    top.add_argument("--version", action="version", version=__version__)
    choices = top.add_subparsers(required=True, metavar="COMMAND")

    command = choices.add_parser("run", help="run one parameter file")
    command.add_argument("file", type=Path, metavar="FILE.yml")
    command.add_argument("--out", type=Path, metavar="DIR", help="without it, the summary is printed")
    command.add_argument("--trials", type=count, help="in place of the file's")
    command.add_argument("--workers", type=count, help="threads (default: all cores, or one for up to 1,000 trials)")
    command.add_argument("--no-cache", dest="cache", action="store_false", help="redo and replace any saved work")
    command.add_argument("--scheduler", metavar="ADDRESS", help="simulate on this Dask cluster")
    command.add_argument("--trajectories", action="store_true", help="also write every year of every trial")
    command.set_defaults(action=commands.run_file)

    command = choices.add_parser("report", help="build the report")
    command.add_argument("file", type=Path, nargs="?", metavar="FILE.yml", help="report on this file alone")
    command.add_argument("--out", type=Path, metavar="DIR", help="default: the project's reports, or FILE-report")
    command.add_argument("--trials", type=count, help="a quick look with this many trials")
    command.add_argument("--scheduler", metavar="ADDRESS", help="simulate on this Dask cluster")
    command.add_argument(
        "--only", action="append", default=[], metavar="PAGE", help="build this page, and leave the rest"
    )
    command.add_argument(
        "--format", action="append", default=[], type=str.lower, choices=["pdf", "docx"], help="also write this file"
    )
    command.add_argument("--no-cache", dest="cache", action="store_false", help="redo and replace any saved work")
    command.add_argument("--open", action="store_true", help="then open it in your web browser")
    command.set_defaults(action=commands.report)

    command = choices.add_parser("briefing", help="fit a record, try some rules on it, and write a briefing")
    command.add_argument("file", type=Path, metavar="FILE.yml", help="in the form of params/briefing.yml")
    command.add_argument("--out", type=Path, metavar="DIR", help="default: FILE-report")
    command.add_argument("--trials", type=count, help="in place of the file's; fewer make a quick look")
    command.add_argument("--scheduler", metavar="ADDRESS", help="simulate on this Dask cluster")
    command.add_argument("--no-cache", dest="cache", action="store_false", help="redo and replace any saved work")
    command.add_argument("--open", action="store_true", help="then open it in your web browser")
    command.set_defaults(action=commands.briefing)

    command = choices.add_parser("lab", help="open this project in JupyterLab", epilog="Other flags go to JupyterLab.")
    command.set_defaults(action=commands.lab)

    command = choices.add_parser("fit", help="fit the winter Chinook life cycle to a record")
    command.add_argument("record", type=Path, nargs="?", metavar="RECORD", help="default: the public record")
    command.add_argument("--out", type=Path, metavar="DIR", required=True)
    command.add_argument("--draws", type=count, help="to keep from each of four chains (default: 500)")
    command.add_argument("--seed", type=count)
    command.add_argument("--heat-carryover", action="store_true", help="let heat affect survival after the fry stage")
    command.add_argument(
        "--survival", metavar="SHAPE", help="weibull, which is the papers' and the default, or lognormal"
    )
    command.add_argument("--equation", action="append", metavar="NAME=FUNCTION", help="as in fry_per_female=mine.py:f")
    command.add_argument("--prior", action="append", metavar="NAME=MEDIAN,SD", help="as in count_cv=0.35,0.15")
    command.add_argument("--column", dest="columns", action="append", metavar="NAME=HEADING", help="as in fry=JPI")
    table_options(command, "stock")
    command.set_defaults(action=commands.fit)

    command = choices.add_parser("forecast", help="forecast age-3 escapement absent fishing, and the 2018 rule's cap")
    command.add_argument("--fry", required=True, metavar="N", help="fry equivalents of the brood of two years before")
    command.add_argument("--presmolts", required=True, metavar="N", help="the hatchery's release of that brood")
    command.set_defaults(action=commands.forecast)

    command = choices.add_parser("init", help="copy the notebooks, parameter files and manual, overwriting nothing")
    command.add_argument("folder", type=Path, metavar="DIR")
    command.set_defaults(action=commands.init)

    command = choices.add_parser("data", help="download the public data")
    command.add_argument(
        "--mirror", metavar="URL", help="a server laid out like GitHub's raw files (default: SRWC_MIRROR)"
    )
    command.set_defaults(action=commands.data)

    command = choices.add_parser("cap", help="print a winter Chinook rule's cap on the age-3 impact rate")
    command.add_argument("rule", metavar="RULE", help="0 to 5, SWR or 2018")
    command.add_argument("abundance", metavar="ABUNDANCE", help="the forecast for 2018, else the mean of spawners")
    command.set_defaults(action=commands.cap)

    command = choices.add_parser("status", help="apply the risk criteria to a table of escapement")
    command.add_argument("file", type=Path, metavar="FILE", help="year and escapement, or GrandTab")
    command.add_argument("--column", metavar="HEADING", help="the column that holds escapement")
    table_options(command, "stock", "year")
    command.set_defaults(action=commands.status)

    command = choices.add_parser("degree-days", help="each year's degree days above 12 C, from water temperatures")
    command.add_argument("file", type=Path, metavar="FILE", help="daily means, or a logger's readings")
    command.add_argument("--unit", type=str.upper, choices=["F", "C"])
    command.add_argument("--start", metavar="MM-DD", help="default: 05-01")
    command.add_argument("--end", metavar="MM-DD", help="default: 10-31")
    command.add_argument("--years", nargs=2, type=count, metavar=("FIRST", "LAST"))
    command.add_argument("--gaps", choices=["refuse", "skip", "interpolate"], default="skip", help="default: skip")
    command.add_argument("--column", metavar="HEADING", help="the column that holds the temperature")
    command.add_argument("--date-order", type=str.lower, choices=["mdy", "dmy", "ymd"], help="of month, day and year")
    command.add_argument("--time-zone", metavar="ZONE", help="where days begin (default for UTC: America/Los_Angeles)")
    table_options(command, "station", "date")
    command.set_defaults(action=commands.degree_days)

    command = choices.add_parser("refpoints", help="Ricker reference points for a table of stocks")
    command.add_argument("file", type=Path, metavar="FILE", help="stock, alpha and beta")
    command.add_argument("--fit", action="store_true", help="FILE holds spawners and recruits")
    table_options(command, "stock", "alpha", "beta", "year", "spawners", "recruits")
    command.set_defaults(action=commands.refpoints)

    command = choices.add_parser("cache", help="show or clear the saved results")
    command.add_argument("verb", nargs="?", choices=["show", "clear"], default="show")
    command.set_defaults(action=commands.cache)
    return top


@contextmanager
def _stopping_tidily() -> Iterator[None]:
    """Treat a request to end, a closed terminal and Windows's Ctrl-Break as Ctrl-C, which leaves no drafts behind."""
    stops = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    heeded = [stop for stop in stops if signal.getsignal(stop) != signal.SIG_IGN]  # nohup asks us to carry on
    previous = {stop: signal.signal(stop, signal.default_int_handler) for stop in heeded}
    try:
        yield
    finally:
        for stop, handler in previous.items():
            signal.signal(stop, handler)


def main(argv: Sequence[str] | None = None) -> int:
    args, flags = parser().parse_known_args(argv)
    if flags and args.action is not commands.lab:
        parser().error(f"unrecognized arguments: {' '.join(flags)}")
    args.flags = flags
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # CSV is UTF-8 whatever the locale
    try:
        if args.action in (commands.report, commands.briefing):
            machine.check_room_for_charts()
        with _stopping_tidily():
            args.action(args)
    except InputError as error:
        print(f"srwc: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        print(f"srwc: {error}", file=sys.stderr)
        return FAILED
    except ImportError:
        if not machine.lacks_cpp_runtime():
            raise
        print("srwc: stopped, because this command needs the Visual C++ runtime; see above", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt as interrupt:
        print(f"\nsrwc: interrupted {interrupt}".rstrip() + "; earlier output is intact", file=sys.stderr)
        return INTERRUPTED
    return 0


def _as_a_program() -> int:
    """`main`, in a process of its own, which after Ctrl-C need not wait for work that JAX cannot stop."""
    status = main()
    if status == INTERRUPTED and "jax" in sys.modules:
        for stream in (sys.stderr, sys.stdout):
            with suppress(OSError):  # the terminal may have closed
                stream.flush()
        os._exit(status)  # `main` has already removed its drafts
    return status


if __name__ == "__main__":
    sys.exit(_as_a_program())
