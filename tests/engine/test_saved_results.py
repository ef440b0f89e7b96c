"""A saved case is reused only while it is right."""

import errno
import os
import subprocess
import sys
import types
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import srwc_lib
from srwc_lib import define, read_results, run, trajectories
from srwc_lib.engine import runner
from srwc_lib.files import saved
from srwc_lib.winter_chinook.model import ocean

SMALL = {"trials": 20, "years": 32, "rules": [3]}


@pytest.fixture(autouse=True)
def store(monkeypatch, tmp_path):
    monkeypatch.setenv("SRWC_CACHE", str(tmp_path / "store"))
    return tmp_path / "store"


@pytest.fixture
def computed(monkeypatch):
    cases, compute = [], runner._compute
    monkeypatch.setattr(
        runner, "_compute", lambda study, case, *rest: cases.append(case) or compute(study, case, *rest)
    )
    return cases


def small(**settings):
    return run(define("winter_chinook", **SMALL | settings)).summary


def test_nothing_is_computed_twice(computed):
    first = small(rules=[0, 1, 2, 3], grid={"window": [1, 3, 5]})
    assert len(computed) == 3 + 3
    assert small(rules=[0, 1, 2, 3], grid={"window": [1, 3, 5]}, title="New words").equals(first) and len(computed) == 6
    small(parameters={"impact_cv": 0.3})
    assert len(computed) == 7


def test_changed_data_is_a_changed_case(write, computed):
    for value in (14, 14, 15):
        path = write(f"date,temperature\n2001-05-01,{value}", "river.csv")
        small(parameters={"degree_days": {"file": path, "end": "05-01"}})
    assert len(computed) == 2


def test_a_function_swapped_in_a_notebook_bypasses_the_store(monkeypatch):
    before = small()
    with monkeypatch.context() as patch:
        patch.setattr(ocean, "fishery_impacts", lambda fish, rate, rng: 0 * fish)
        assert not small().equals(before)
    assert small().equals(before)


@pytest.mark.parametrize(
    "damage", [lambda b: b[: len(b) // 2], lambda b: b[:99] + bytes([b[99] ^ 1]) + b[100:], lambda b: b""]
)
def test_a_damaged_entry_is_computed_again(store, computed, damage):
    first = small()
    [file] = store.glob("cases/*")
    file.write_bytes(damage(file.read_bytes()))
    assert small().equals(first) and small().equals(first) and len(computed) == 2


def test_a_full_disk_costs_only_the_saving(store, monkeypatch):
    def half(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", half)
        unsaved = small()
    assert not list(store.glob("cases/*"))
    assert small().equals(unsaved)


def test_two_runs_at_once_share_the_work(computed):
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(lambda _: small(rules=[3, 4, 5]), range(2))
    assert one.equals(other) and len(computed) == 3


@pytest.mark.parametrize("part", ["rules", "equations"])
def test_a_case_with_the_users_function_is_never_saved(computed, store, part):
    settings = types.ModuleType("settings")
    own = {
        "rules": [lambda spawners, given=settings: given.CAP],
        "equations": {"impact_at_age": lambda *_, given=settings: given.CAP},
    }
    found = []
    for settings.CAP in (0.1, 0.1, 0.2):
        found.append(small(**{part: own[part]}))
    assert found[0].equals(found[1]) and not found[0].equals(found[2])
    assert len(computed) == 3 and saved.entries() == []


def test_no_cache_replaces_what_was_saved(srwc, write, monkeypatch):
    file, compute = write("study: winter_chinook\nrules: [3]\ntrials: 20\nyears: 32"), runner._compute
    with monkeypatch.context() as patch:  # something that the key cannot see
        patch.setattr(runner, "_compute", lambda study, case, *rest: compute(study, replace(case, seed=9), *rest))
        stale = srwc("run", file)[1]
    assert srwc("run", file)[1] == stale
    fresh = srwc("run", file, "--no-cache")[1]
    assert fresh != stale and srwc("run", file)[1] == fresh


def test_the_least_recently_used_go_first_and_nothing_else_is_touched(store, srwc, monkeypatch, computed):
    run(define("winter_chinook", **SMALL)).save(store / "mine")
    [oldest] = saved.entries()
    small(seed=2)
    os.utime(oldest.path, (0, 0))
    small()  # used again, so now the newest
    monkeypatch.setenv("SRWC_CACHE_MB", f"{2.5 * oldest.size / 1e6:f}")
    small(seed=3)
    assert len(saved.entries()) == 2 and oldest.path.exists()
    assert "cases           2" in srwc("cache")[1] and "cases           0" in srwc("cache", "clear")[1]
    assert read_results(store / "mine").rules == ["3"]


# The real command, but its fourth case never ends, so the kill cannot come too late.
STALLING_RUN = """
import itertools, sys
from srwc_lib.cli import main
from srwc_lib.engine import runner

compute, begun = runner._compute, itertools.count(1)

def stalling(*arguments):
    if next(begun) == 4:
        print("stalled", flush=True)
        sys.stdin.read()
        sys.exit(1)
    return compute(*arguments)

runner._compute = stalling
main(["run", sys.argv[1], "--workers", "1"])
"""


def test_a_killed_run_resumes(store, write, computed):
    path = write("study: winter_chinook\ntrials: 20\nyears: 32\nrules: [3]\ngrid: {window: [1, 2, 3, 4, 5, 6, 7, 8]}")
    command = [sys.executable, "-c", STALLING_RUN, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "stalled\n"
        process.kill()
        process.wait()
    assert len(list(store.glob("cases/*.gz"))) == 3
    resumed = run(srwc_lib.load(path)).summary
    assert len(computed) == 5
    assert resumed.equals(run(srwc_lib.load(path), cache=False).summary)


@pytest.mark.parametrize("study, column, first", [("winter_chinook", "escapement", 30), ("coho", "harvest", 1)])
def test_trajectories_are_the_trials_behind_the_summary(srwc, write, tmp_path, study, column, first):
    path = write(f"study: {study}\ntrials: 7\nyears: 35")
    assert srwc("run", path, "--out", tmp_path / "out", "--trajectories")[0] == 0
    paths = pd.read_parquet(tmp_path / "out" / "trajectories.parquet")
    pd.testing.assert_frame_equal(paths, trajectories(srwc_lib.load(path)))
    means = paths[paths["year"] >= first].groupby("rule", sort=False)[column].mean()
    assert means.tolist() == pytest.approx(
        [e.value for e in read_results(tmp_path / "out").estimates(f"mean_{column}")]
    )
