"""Set up the environment and run a task, on any system: `python tasks.py report`, or `py tasks.py test` on Windows.

Flags after the task go to its last command, as in `report --trials 500`. The Makefile calls this file.
"""

import argparse
import os
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
UV = "uv==0.13.15"
NEWEST_PYTHON = (3, 15)  # for which every package in requirements.txt comes ready built
SRWC = ["-m", "srwc_lib.cli"]
PYTEST = ["-m", "pytest", "-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"]
TASKS = {
    "setup": [],
    "report": [[*SRWC, "report", "--out", "reports"]],
    "lab": [[*SRWC, "lab"]],
    "data": [[*SRWC, "data"]],
    "test": [
        ["-m", "ruff", "check", "."],
        ["-m", "ruff", "format", "--check", "."],
        ["-m", "mypy"],
        ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"],
        [*PYTEST, "-m", "not slow"],
    ],
    "test-slow": [[*PYTEST, "-m", "slow"]],
    "recovery": [["-m", "pytest", "-s", "tests/winter_chinook/wide_recovery.py"]],
    "bench": [["benchmarks/bench.py"]],
    "notebooks": [["-m", "srwc_lib.report.running.refresh"]],  # stores their outputs, which nbval compares
    "papers": [["-m", "srwc_lib.papers"]],
    "pins": [
        [
            "-m",
            "uv",
            "pip",
            "compile",
            "--quiet",
            "--universal",
            "--no-header",
            "--no-annotate",
            "--all-extras",
            "--python-version",
            "3.11",
            "pyproject.toml",
            "-o",
            "requirements.txt",
        ]
    ],
}


def call(*command: object) -> None:
    code = subprocess.call([str(part) for part in command], cwd=ROOT)
    if code:
        sys.exit(code)


def interpreter(environment: Path) -> Path:
    places = [environment / "Scripts" / "python.exe", environment / "python.exe"]  # a venv's, and conda's
    return next((p for p in places if p.exists()), places[0]) if os.name == "nt" else environment / "bin" / "python"


def obstacle(build: str, processor: str, version: tuple) -> str:
    """Why the pinned packages cannot be installed for such a Python, and what to do. Empty if they can."""
    newest = "{}.{}".format(*NEWEST_PYTHON)
    if build in ("win-arm64", "win32"):
        kind = "Python for Windows on ARM" if build == "win-arm64" else "32-bit Python"
        return (
            f"Some of srwc's packages, such as pyarrow, are not built for {kind}.\n"
            f'Install Python {newest} with the "Windows installer (64-bit)" from python.org, which Windows 11 on ARM '
            f"can run too.\nThen use: py -V:{newest} tasks.py report"
        )
    if build.startswith("macosx") and processor == "x86_64":
        return (
            "The pinned Numba and JAX are not built for Intel Macs. With Python 3.11 to 3.13, this installs an older "
            "Numba,\nand gives everything but the fit of the life cycle:\n"
            "    python3 -m venv .venv\n"
            "    .venv/bin/pip install --only-binary :all: -e .\n"
            "    python3 tasks.py report --no-setup\n"
            "If this Mac has Apple silicon, install a Python that is built for it instead."
        )
    if version > NEWEST_PYTHON:
        return f"The pinned packages are not built for this Python. Run tasks.py with one from 3.11 to {newest}."
    return ""


def set_up(environment: Path) -> None:
    ready, lists = environment / ".ready", [ROOT / "requirements.txt", ROOT / "pyproject.toml"]
    if ready.exists() and all(path.stat().st_mtime <= ready.stat().st_mtime for path in lists):
        return
    reason = obstacle(sysconfig.get_platform(), platform.machine(), sys.version_info[:2])
    if reason:
        sys.exit(f"{reason}\nSee docs/installing.md.")
    print(f"Setting up {environment}", file=sys.stderr)
    for pointer in environment.glob("Lib/site-packages/_*srwc.pth"):
        pointer.unlink()  # an earlier release's, which under an accented path can stop Python from starting
    if Path(sys.prefix).resolve() != environment.resolve():  # Windows cannot replace the Python that is running
        call(sys.executable, "-m", "venv", environment)
    python = interpreter(environment)
    call(python, "-m", "pip", "install", "--quiet", UV)
    install = ["-m", "uv", "pip", "install", "--quiet", "--python", python, "--compile-bytecode"]
    call(python, *install, "-r", "requirements.txt", "-e", ".")
    call(python, "-m", "compileall", "-q", "srwc_lib")  # uv leaves out a package that stays in its own folder
    ready.touch()


def fetch_data(environment: Path) -> None:
    """Download whatever public data is not here yet. The report goes on without any that cannot be had."""
    if subprocess.call([interpreter(environment), *SRWC, "data"], cwd=ROOT, stdout=subprocess.DEVNULL):
        print("Going on without it. The report will name the parts that it leaves out.", file=sys.stderr)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("srwc needs Python 3.11 or later")
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("--venv", default=".venv", help="the environment (default: .venv)")
    parser.add_argument("--no-setup", action="store_true", help="it already has the packages, as conda's does")
    parser.add_argument("--offline", action="store_true", help="for report: do not download the public data")
    args, flags = parser.parse_known_args()
    environment, commands = ROOT / args.venv, TASKS[args.task]
    if not args.no_setup:
        set_up(environment)
    if not interpreter(environment).exists():
        sys.exit(f"{environment} holds no Python. Name another with --venv, or delete it and run without --no-setup.")
    if args.task == "report" and not args.offline and not os.environ.get("SRWC_DATA"):
        fetch_data(environment)
    for command in commands:
        call(interpreter(environment), *command, *(flags if command is commands[-1] else []))


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
