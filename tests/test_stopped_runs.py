"""However a run is stopped, its drafts do not stay for good."""

import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from srwc_lib.files.staging import staged

# The real `main`, with a command that waits half way through its writing until it is sent a line.
WAITING_RUN = """
import os, signal, sys, threading
from srwc_lib import cli, commands
from srwc_lib.files.staging import staged

def run_file(args):
    with staged(args.out, "results", ["result"]) as draft:
        (draft / "result").write_text("late")
        reading = threading.Thread(target=os.read, args=(0, 9), daemon=True)
        reading.start()
        print("writing", flush=True)
        while reading.is_alive():
            reading.join(0.05)  # one long wait would miss a signal that came just before it

commands.run_file = run_file
if hasattr(signal, "SIGHUP"):
    signal.signal(signal.SIGHUP, getattr(signal, sys.argv[2]))
sys.exit(cli.main(["run", "any.yml", "--out", sys.argv[1]]))
"""
needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send a process these signals")


def started(out, on_hang_up="SIG_DFL"):
    command = [sys.executable, "-c", WAITING_RUN, out, on_hang_up]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert process.stdout.readline() == "writing\n" and drafts(out)
    return process


def drafts(out):
    return list(out.glob(".unfinished*"))


def another_run(out):
    with staged(out, "results", ["result"]) as draft:
        (draft / "result").write_text("early")


@needs_signals
@pytest.mark.parametrize("stop", ["SIGHUP", "SIGTERM"])
def test_a_signal_leaves_the_earlier_output_and_no_draft(tmp_path, stop):
    another_run(tmp_path)
    with started(tmp_path) as process:
        process.send_signal(getattr(signal, stop))
        assert process.wait(60) == 130
    assert drafts(tmp_path) == [] and (tmp_path / "result").read_text() == "early"


@needs_signals
def test_under_nohup_a_hang_up_stops_nothing(tmp_path):
    with started(tmp_path, on_hang_up="SIG_IGN") as process:
        process.send_signal(signal.SIGHUP)
        process.communicate("go on\n")
    assert process.returncode == 0 and (tmp_path / "result").read_text() == "late"


def test_the_next_run_clears_what_a_hard_kill_left(tmp_path, write):
    with started(tmp_path) as process:
        for each in [*psutil.Process(process.pid).children(), psutil.Process(process.pid)]:
            with suppress(psutil.NoSuchProcess):  # on Windows a venv's python.exe only launches the real one
                each.kill()
                each.wait()
    assert drafts(tmp_path)
    write("from a release that took no lock", ".unfinished-0123abcd/new/result")
    mine = write("mine", ".unfinished-thoughts/notes.txt")
    another_run(tmp_path)
    assert drafts(tmp_path) == [mine.parent]


def test_the_draft_of_a_run_still_going_is_left_alone(tmp_path):
    with started(tmp_path) as process:
        another_run(tmp_path)
        process.communicate("go on\n")
    assert process.returncode == 0 and (tmp_path / "result").read_text() == "late" and drafts(tmp_path) == []
