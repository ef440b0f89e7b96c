"""A model that has been changed, in memory or in its files, never gets another model's saved results."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import grimp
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
    assert find_study(study).model.key()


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
    assert find_study("winter_chinook").model.key() is None


@pytest.mark.parametrize("study", STUDIES)
def test_each_module_that_a_model_imports_is_watched(study):
    watched = {module.__name__ for module in find_study(study).model.modules}
    graph = grimp.build_graph("srwc_lib", cache_dir=None)
    imported = {name for module in watched for name in graph.find_modules_directly_imported_by(module)}
    assert [name for name in imported - watched if not name.startswith(("srwc_lib.engine", "srwc_lib.errors"))] == []


@pytest.mark.slow
def test_an_edited_models_work_is_saved_for_one_build_alone(tmp_path):
    """It might import a module of the user's, or read a file."""
    model = shutil.copytree(Path(srwc_lib.__file__).parent, tmp_path / "srwc_lib") / "coho" / "model"
    original = (model / "population.py").read_text(encoding="utf-8")

    def key(added, build=""):
        (model / "population.py").write_text(original + added, encoding="utf-8", newline="\r\n")
        code = "from srwc_lib.coho.study import STUDY; print(STUDY.model.key() or None)"
        settings = os.environ | {"PYTHONPATH": str(tmp_path), "SRWC_BUILD": build}
        return subprocess.check_output(
            [sys.executable, "-B", "-c", code], env=settings, cwd=tmp_path, text=True
        ).strip()

    edit = "\ndef mine():\n    return np.loadtxt('survival.txt')\n"
    released = find_study("coho").model.key()
    assert key("", "one") == released and key(edit) == "None"
    assert len({released, "None", key(edit, "one"), key(edit, "another"), key(edit + "# more", "one")}) == 5
