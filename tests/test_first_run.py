"""Faults of the computer that a first run must survive."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from srwc_lib import InputError
from srwc_lib.engine import cluster
from srwc_lib.files import whole_files

SCRIPT = """
from srwc_lib.chance.compiling import compiled

@compiled
def twice(x):
    return 2 * x

print(twice(21))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cache folder is moved by a Linux variable")
@pytest.mark.parametrize("ending, damage", [("nbi", b""), ("nbi", b"garbage"), ("nbc", b"\x80\x05cut")])
def test_compiled_code_is_kept_in_the_users_folder_and_damage_is_mended(write, tmp_path, ending, damage):
    script, environment = write(SCRIPT, "read only/script.py"), os.environ | {"XDG_CACHE_HOME": str(tmp_path / "user")}

    def answer():
        return subprocess.check_output([sys.executable, script], env=environment, text=True).strip()

    assert answer() == "42" and list(script.parent.iterdir()) == [script]
    [saved] = (tmp_path / "user").rglob(f"*.{ending}")
    saved.write_bytes(damage)
    assert answer() == "42" and saved.read_bytes() != damage


def test_a_file_that_a_scanner_holds_for_a_moment_is_still_replaced(srwc, write, tmp_path, monkeypatch):
    refused, replace = set(), Path.replace

    def held_once(source, target):
        if target not in refused:
            refused.add(target)
            raise PermissionError(13, "in use", str(target))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held_once)
    monkeypatch.setattr(whole_files, "PAUSES", (0,))
    assert srwc("run", write("study: reference_points"), "--out", tmp_path / "out")[0] == 0
    assert tmp_path / "out" / "summary.csv" in refused and (tmp_path / "out" / "summary.csv").is_file()


def test_a_worker_with_another_python_is_refused_before_it_unpacks_a_function():
    with pytest.raises(InputError, match="differs in its python"):
        cluster.remote_block(cluster.identity("coho") | {"python": "3.9"}, b"no pickle", range(1))
