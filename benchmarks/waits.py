"""What a person waits for: a small command, a sweep of rules, a fit, a briefing, a move at the meeting, a report."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from srwc_lib.files.datasets import FILES
from srwc_lib.files.workspace import have_data

SRWC = [sys.executable, "-m", "srwc_lib.cli"]
SWEEP = """
study: winter_chinook
base: ofarrell2017
parameters: {juvenile_survival_autocorrelation: 0.5}
trials: 2000
rules:
""" + "".join(f"  - {{name: r{k}, input: forecast, points: [[0, 0], [{1000 + 100 * k}, 0.2]]}}\n" for k in range(50))
RECORD = """
from synthetic_record import synthetic_record
synthetic_record(45)[0].to_csv("record.csv", index=False)
"""
MEETING = """
import contextlib, io, os, runpy, statistics, time
os.chdir("notebooks")
with contextlib.redirect_stdout(io.StringIO()):
    cells = runpy.run_path("at_the_meeting.py")
    tasks = [
        lambda settings: cells["move"]("Base case", **settings),
        lambda settings: cells["under_every_model"]("Base case", **settings),
        lambda settings: cells["briefing"].with_rules([cells["rule_from"](**settings)]).run(),
    ]
    times = [[] for _ in tasks]
    for step in range(7):
        for task, its_times in zip(tasks, times):
            start = time.perf_counter()
            task(cells["example"] | {"break_points": (600, 4000 + 100 * step)})
            its_times.append(time.perf_counter() - start)
print(*map(statistics.median, times))
"""
SCREENING = """
import time
from srwc_lib.winter_chinook.briefing import load_briefing, review
briefing = load_briefing("params/briefing.yml")
briefing.run()
start = time.perf_counter()
review.screen(briefing, cache=False)
print(time.perf_counter() - start)
"""
MOVES = [
    "At the meeting, a move on one model",
    "The same, on twelve",
    "`briefing.with_rules([rule]).run()`, with the file's five rules saved",
]


def waits(full: bool) -> Iterator[tuple[str, float]]:
    """Each task and its seconds, from the command line, in a new project with nothing saved."""
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch)
        settings = os.environ | {"SRWC_CACHE": str(project / ".srwc")}
        settings["SRWC_DATA"] = str(Path(os.environ.get("SRWC_DATA", "data")).absolute())

        def seconds(*command: str, repeats: int = 1) -> float:
            times = []
            for _ in range(repeats):
                start = time.perf_counter()
                subprocess.run(command, cwd=project, env=settings, check=True, capture_output=True)
                times.append(time.perf_counter() - start)
            return sorted(times)[repeats // 2]

        seconds(*SRWC, "init", ".")
        shutil.copy(Path(__file__).parents[1] / "tests" / "synthetic_record.py", project)
        seconds(sys.executable, "-c", RECORD)
        (project / "sweep.yml").write_text(SWEEP)
        yield "`srwc --help`", seconds(*SRWC, "--help", repeats=5)
        yield "`srwc cap 2018 1924`", seconds(*SRWC, "cap", "2018", "1924", repeats=5)
        yield "Importing pandas, for scale", seconds(sys.executable, "-c", "import pandas", repeats=5)
        yield "A sweep of 50 rules at 2,000 trials", seconds(*SRWC, "run", "sweep.yml")
        yield "`srwc fit` on 45 synthetic years", seconds(*SRWC, "fit", "record.csv", "--out", "fit")
        if have_data(*FILES):
            briefing, file = [*SRWC, "briefing", "params/briefing.yml"], project / "params" / "briefing.yml"
            settings |= nothing_saved(project / "briefing")
            yield "The shipped briefing, cold", seconds(*briefing)
            shipped = file.read_text(encoding="utf-8")
            file.write_text(shipped.replace("\nrules:\n", "\nrules:\n  - SWR\n"), encoding="utf-8")
            yield "The same, with one rule added", seconds(*briefing)
            file.write_text(shipped, encoding="utf-8")
            screening = subprocess.check_output([sys.executable, "-c", SCREENING], cwd=project, env=settings)
            yield "Screening its 32 candidates under twelve models, with the short list", float(screening)
            medians = subprocess.check_output([sys.executable, "-c", MEETING], cwd=project, env=settings)
            yield from zip(MOVES, map(float, medians.split()), strict=True)
        report = [*SRWC, "report", "--trials", "500"]
        settings |= nothing_saved(project / "quick")
        yield "The report at 500 trials, cold", seconds(*report)
        if full:
            report = [*SRWC, "report"]
            no_data = nothing_saved(project / "without data") | {"SRWC_DATA": str(project / "no data")}
            yield "The whole report, cold, without the public data", cold_report(project, settings | no_data)[1]
            settings |= nothing_saved(project / "with data")
            to_the_memo, to_the_end = cold_report(project, settings)
            yield "The whole report, cold, with the public data", to_the_end
            yield "Of that, until the memo's page can be opened", to_the_memo
        yield "The report, nothing changed", seconds(*report)
        memo = [*report, "--only", "winter_chinook_2012", "--format", "pdf", "--format", "docx", "--out", "memo"]
        yield "The memo's PDF and Word files, with nothing to run", seconds(*memo)
        notebook = project / "notebooks" / "1_winter_chinook_2012" / "01_summary.py"
        notebook.write_bytes(notebook.read_bytes() + b"\n# %% [markdown]\n# One more sentence.\n")
        yield "The report, one sentence edited", seconds(*report)


def nothing_saved(folder: Path) -> dict[str, str]:
    """The settings for a build that finds no saved work, and must compile the samplers too."""
    return {"SRWC_CACHE": str(folder), "NUMBA_CACHE_DIR": str(folder / "__pycache__")}


def cold_report(project: Path, settings: dict[str, str]) -> tuple[float, float]:
    """The seconds until the preview is offered, and until the report is whole."""
    start, to_the_preview = time.perf_counter(), float("nan")
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen([*SRWC, "report"], cwd=project, env=settings, **options) as build:
        for line in build.stderr:
            if b"a preview" in line:
                to_the_preview = time.perf_counter() - start
    if build.returncode:
        raise subprocess.CalledProcessError(build.returncode, build.args)
    return to_the_preview, time.perf_counter() - start
