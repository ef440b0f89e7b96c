"""What was written against a release keeps working. The release itself comes from this repository's history."""

import ast
import io
import subprocess
import sys
import tarfile
from importlib import import_module
from pathlib import Path

import pytest

from srwc_lib.moved import MOVED

RELEASE = "e425628"


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.run(["git", "archive", RELEASE], cwd=Path(__file__).parents[1], capture_output=True)
    if archive.returncode:
        pytest.skip(f"this copy lacks the history back to {RELEASE}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    (folder / "srwc_lib").rename(folder / "old_library")
    return folder


@pytest.mark.parametrize("old", [name for name, new in MOVED.items() if ":" not in new])
def test_an_old_name_is_the_very_same_module(old):
    new = import_module(f"srwc_lib.{MOVED[old]}")
    parent, _, name = f"srwc_lib.{old}".rpartition(".")
    assert getattr(import_module(parent), name) is import_module(f"srwc_lib.{old}") is new
    assert new.__name__ == new.__spec__.name == f"srwc_lib.{MOVED[old]}"


def test_every_function_and_class_of_the_release_is_still_there(release):
    lost = []
    for path in (release / "old_library").rglob("*.py"):
        parts = path.relative_to(release / "old_library").with_suffix("").parts
        module = import_module(".".join(["srwc_lib", *parts]).removesuffix(".__init__"))
        names = [n.name for n in ast.parse(path.read_bytes()).body if isinstance(n, ast.FunctionDef | ast.ClassDef)]
        lost += [f"{module.__name__}.{name}" for name in names if name[0] != "_" and not hasattr(module, name)]
    assert lost == []


def test_a_project_made_by_the_release_still_builds(release):
    subprocess.run([sys.executable, "-m", "srwc_lib.cli", "report", "--trials", "100"], cwd=release, check=True)
    assert len(list(release.glob("reports/*.html"))) == 7
