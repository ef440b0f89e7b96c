"""Ctrl-C during a fit, whose work JAX cannot stop."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from srwc_lib.winter_chinook.observations.fit import can_fit

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not can_fit(), reason="the fit extra is not installed"),
    pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send a process this signal"),
]
RECORD = Path(__file__).parent / "records" / "next_cap_only.csv"
BRIEFING = Path(__file__).parents[2] / "params" / "briefing.yml"

# The process sends itself Ctrl-C just after a stage of the real fit has begun, and says if that stage ever ends.
INTERRUPTING = """
import itertools, os, runpy, signal, sys, threading
from jax import stages

signal.signal(signal.SIGINT, signal.default_int_handler)
owner, name = {"compiling": (stages.Lowered, "compile"), "sampling": (stages.Compiled, "__call__")}[sys.argv.pop(1)]
real, first, calls = getattr(owner, name), threading.Lock(), itertools.count(1)
last_call = 1 if name == "compile" else 4 * 17  # four chains, each with a warm-up and sixteen stretches

def stage(*args, **options):
    if first.acquire(blocking=False):
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    result = real(*args, **options)
    if next(calls) == last_call:
        print("the stage ended", flush=True)
    return result

setattr(owner, name, stage)
"""
AS_A_PROGRAM = "runpy.run_module('srwc_lib.cli', run_name='__main__')"
FROM_A_PROGRAM = "from srwc_lib.cli import main; print('main returned', main(), flush=True)"


def interrupted(caller, stage, arguments, folder):
    command = [sys.executable, "-c", INTERRUPTING + caller, stage, *arguments, "--out", folder / "out"]
    environment = os.environ | {"SRWC_CACHE": str(folder / "cache")}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=600)
    assert done.stderr.endswith("srwc: interrupted; earlier output is intact\n")
    assert list(folder.glob("out/*")) == []
    return done


@pytest.mark.parametrize("stage", ["compiling", "sampling"])
def test_the_command_ends_without_waiting_for_the_fit(tmp_path, stage):
    done = interrupted(AS_A_PROGRAM, stage, ["fit", RECORD, "--draws", "4000"], tmp_path)
    assert (done.returncode, done.stdout) == (130, "")


def test_a_briefing_ends_without_waiting_for_its_fit(tmp_path, public_data):
    done = interrupted(AS_A_PROGRAM, "compiling", ["briefing", BRIEFING], tmp_path)
    assert (done.returncode, done.stdout) == (130, "")


def test_a_program_that_calls_main_gets_the_status_and_ends_as_usual(tmp_path):
    done = interrupted(FROM_A_PROGRAM, "compiling", ["fit", RECORD], tmp_path)
    assert (done.returncode, done.stdout) == (0, "main returned 130\nthe stage ended\n")
