"""A model that has been changed, in memory or in its files, never gets another model's saved results."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import srwc_lib
from srwc_lib import define, run
from srwc_lib.coho.model import population, published
from srwc_lib.engine.studies import STUDIES, find_study
from srwc_lib.winter_chinook.model import rules


def harvest():
    return run(define("coho", trials=20, rules=["A13a"])).estimate("mean_harvest").value


@pytest.mark.parametrize("study", STUDIES)
def test_the_shipped_models_can_be_saved(study):
    assert find_study(study).fingerprint()


@pytest.mark.parametrize(
    "mapping, key, value",
    [
        (population.CURVES, "beverton_holt", population.ricker),
        (population.CURVES, "beverton_holt", lambda *arguments: population.beverton_holt(*arguments) / 2),
        (published.RESIDUAL_SDS, "beverton_holt", (0.1, 0.1, 0.1, 0.1)),
    ],
)
def test_a_table_changed_in_place_neither_reads_nor_spoils_saved_results(monkeypatch, tmp_path, mapping, key, value):
    monkeypatch.setenv("SRWC_CACHE", str(tmp_path))
    with monkeypatch.context() as patch:
        patch.setitem(mapping, key, value)
        changed = harvest()
    assert harvest() != changed
    monkeypatch.setitem(mapping, key, value)
    assert harvest() == changed


def test_a_swapped_method_is_seen(monkeypatch):
    monkeypatch.setattr(type(rules.RULES["3"]), "__call__", lambda self, abundance: 0.1)
    assert find_study("winter_chinook").fingerprint() is None


@pytest.mark.slow
def test_the_key_follows_imports_and_gives_up_where_it_cannot(tmp_path):
    model = shutil.copytree(Path(srwc_lib.__file__).parent, tmp_path / "srwc_lib") / "coho" / "model"
    original = (model / "population.py").read_text(encoding="utf-8")

    def key(statement, added=""):
        (model / "population.py").write_text(f"{original}\n\ndef mine():\n    {statement}\n", encoding="utf-8")
        (model / "added.py").write_text(added)
        code = "from srwc_lib.coho.study import STUDY; print(STUDY.fingerprint())"
        settings = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-B", "-c", code], env=settings, cwd=tmp_path).strip()

    first, second = (key("from . import added", f"def share():\n    return {share}") for share in (1, 2))
    assert len({first, second, b"None"}) == 3
    (tmp_path / "helpers.py").touch()
    assert key("import helpers") == key("return np.loadtxt('survival.txt')") == b"None"
