"""What was written against a release keeps working. The releases themselves come from this repository's history."""

import ast
import inspect
import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pandas as pd
import pytest

from srwc_lib import read_results
from srwc_lib.moved import MOVED
from srwc_lib.report import pairs
from srwc_lib.winter_chinook.observations.fit import can_fit
from srwc_lib.winter_chinook.observations.synthetic import synthetic_record

ROOT = Path(__file__).parents[1]
RELEASES = ["e425628", "77866db", "9ccb69c", "5de92c8"]
SHIPPED = pairs.notebooks_in(ROOT / "notebooks", "**/*")
LIST_FLAGS = """
import json
from srwc_lib.cli import parser
commands = parser()._subparsers._group_actions[0].choices
print(json.dumps([f"{name} {flag}" for name, command in commands.items() for flag in command._option_string_actions]))
"""


def unpacked(commit, folder):
    """The release's project, with its library set aside in `old/`, where only the tests look."""
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("git and this repository's history are needed")
    archive = subprocess.run(["git", "archive", "--format=zip", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"this copy lacks the history back to {commit}")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    (folder / "old").mkdir()
    (folder / "srwc_lib").rename(folder / "old" / "srwc_lib")
    return folder


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    return unpacked(request.param, tmp_path_factory.mktemp("release"))


def public(body):
    return [node for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name[0] != "_"]


def definitions(release):
    """The full name and the syntax tree of each public function and class."""
    for path in sorted((release / "old").rglob("*.py")):
        module = ".".join(path.relative_to(release / "old").with_suffix("").parts).removesuffix(".__init__")
        for node in [] if "._" in module else public(ast.parse(path.read_bytes()).body):
            yield f"{module}.{node.name}", node


def methods(release):
    for name, node in definitions(release):
        for method in public(node.body) if isinstance(node, ast.ClassDef) else []:
            yield f"{name}.{method.name}", method


def found(name):
    """What a full name means today, or None."""
    try:
        return resolve_name(name)
    except (ImportError, AttributeError):
        return None


def takes_the_same_calls(old, function):
    """Whether `function` takes the old arguments in their old order and by name, and demands no others."""
    positional = [argument.arg for argument in old.posonlyargs + old.args if argument.arg not in ("self", "cls")]
    required = positional[: len(positional) - len(old.defaults)]
    keywords = [argument.arg for argument in old.kwonlyargs]
    required_keywords = [name for name, default in zip(keywords, old.kw_defaults, strict=True) if default is None]
    by_name = positional[len(old.posonlyargs) :] + keywords

    parameters = inspect.signature(function).parameters
    signature = inspect.Signature([parameter for name, parameter in parameters.items() if name != "self"])
    try:
        signature.bind(*required, **dict.fromkeys(required_keywords))
        signature.bind(*old.posonlyargs, **dict.fromkeys(by_name))
        in_order = signature.bind(*positional, **dict.fromkeys(keywords)).arguments
    except TypeError:
        return False
    return all(in_order.get(name, name) == name for name in positional)


@pytest.mark.parametrize(
    "function, same",
    [
        (lambda a, b=1, new=2, *, c=3: None, True),
        (lambda b, a=1, *, c=3: None, False),
        (lambda a, b, *, c=3: None, False),
        (lambda a, renamed=1, *, c=3: None, False),
        (lambda a, b=1: None, False),
        (lambda a, b=1, *, new, c=3: None, False),
    ],
)
def test_the_comparison_of_arguments_tells_a_break_from_an_addition(function, same):
    old = ast.parse("def f(a, b=1, *, c=3): pass").body[0].args
    assert takes_the_same_calls(old, function) == same


@pytest.mark.parametrize("old", [name for name, new in MOVED.items() if ":" not in new])
def test_an_old_name_is_the_very_same_module(old):
    new = import_module(f"srwc_lib.{MOVED[old]}")
    parent, _, name = f"srwc_lib.{old}".rpartition(".")
    assert getattr(import_module(parent), name) is import_module(f"srwc_lib.{old}") is new
    assert new.__name__ == new.__spec__.name == f"srwc_lib.{MOVED[old]}"


@pytest.mark.parametrize("old", [name for name, new in MOVED.items() if ":" in new])
def test_an_old_name_is_the_very_same_object(old):
    module, _, name = f"srwc_lib.{old}".rpartition(".")
    assert getattr(import_module(module), name) is resolve_name(f"srwc_lib.{MOVED[old]}")


def test_every_function_class_and_method_is_still_there(release):
    names = [name for name, _ in [*definitions(release), *methods(release)]]
    assert "srwc_lib.errors.InputError" in names
    assert [name for name in names if found(name) is None] == []


def test_every_function_and_method_takes_its_old_arguments(release):
    functions = [
        (name, node)
        for name, node in [*definitions(release), *methods(release)]
        if isinstance(node, ast.FunctionDef) and callable(found(name))
    ]
    assert functions
    assert [name for name, node in functions if not takes_the_same_calls(node.args, found(name))] == []


def names_used(code):
    """The full name of all that this code imports from the library, or takes from one of its modules."""
    nodes, imported = list(ast.walk(ast.parse(code))), {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("srwc_lib"):
            imported |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            ours = [alias for alias in node.names if alias.name.startswith("srwc_lib")]
            imported |= {alias.asname or alias.name: alias.name for alias in ours}
    modules = {alias: name for alias, name in imported.items() if inspect.ismodule(found(name))}
    used = set(imported.values())
    for node in nodes:
        if isinstance(node, ast.Attribute) and (owner := ast.unparse(node.value)) in modules:
            used.add(f"{modules[owner]}.{node.attr}")
    return used


def test_every_name_that_its_notebooks_use_is_still_there(release):
    used = {name for path in release.glob("notebooks/**/*.py") for name in names_used(path.read_bytes())}
    assert used
    assert sorted(name for name in used if found(name) is None) == []


def old_names(code):
    """Those of its names that have moved, or that lie in a module that has moved or in `_released`."""
    beginnings = tuple(f"srwc_lib.{old}." for old in [*MOVED, "_released"])
    return sorted(name for name in names_used(code) if f"{name}.".startswith(beginnings))


@pytest.mark.parametrize(
    "code, is_old",
    [
        ("from srwc_lib.winter_chinook.pages import today", True),
        ("from srwc_lib.winter_chinook.pages.today import record", True),
        ("from srwc_lib.hindcast import figures; figures.causes", True),
        ("import srwc_lib.hindcast.figures as drawn; drawn.causes", True),
        ("from srwc_lib._released import hindcast", True),
        ("from srwc_lib.hindcast import figures; figures.wide", False),
    ],
)
def test_the_search_for_old_names_finds_each_way_to_use_one(code, is_old):
    assert bool(old_names(code)) == is_old


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_no_shipped_notebook_uses_an_old_name(path):
    assert old_names(path.read_bytes()) == []


def run_python(arguments, library):
    settings = os.environ | {"PYTHONPATH": str(library)}
    return subprocess.check_output([sys.executable, *arguments], cwd=library, env=settings)


def test_every_command_and_flag_is_still_there(release):
    then, now = (set(json.loads(run_python(["-c", LIST_FLAGS], library))) for library in (release / "old", ROOT))
    assert "run --out" in then and then - now == set()


@pytest.mark.slow
def test_results_that_a_release_made_from_its_fit_still_open(tmp_path):
    """Their `inputs.json` holds the whole posterior, which is too much to keep in `released/`."""
    old = unpacked("77866db", tmp_path) / "old"
    fitted = ROOT / "tests" / "released" / "fit-77866db" / "fitted.yml"
    run_python(["-m", "srwc_lib.cli", "run", fitted, "--trials", "20", "--out", tmp_path / "out"], old)
    written = pd.read_csv(tmp_path / "out" / "summary.csv", dtype={"rule": str})
    pd.testing.assert_frame_equal(read_results(tmp_path / "out").summary, written, check_dtype=False)


@pytest.mark.slow
def test_a_project_made_by_the_release_still_builds(release):
    subprocess.run([sys.executable, "-m", "srwc_lib.cli", "report", "--trials", "100"], cwd=release, check=True)
    studies = {folder.name.partition("_")[2] for folder in release.glob("notebooks/[0-9]_*")}
    assert {page.stem for page in release.glob("reports/*.html")} == studies | {"index", "glossary"}


@pytest.mark.slow
@pytest.mark.skipif(not can_fit(), reason="the fit extra is not installed")
def test_the_templates_of_a_release_still_build_a_briefing(tmp_path):
    project = unpacked("5de92c8", tmp_path)
    templates = [project / "notebooks/6_today/01_outlook.py", project / "notebooks/7_design/01_decision.py"]
    for template in templates:
        template.with_suffix(".ipynb").unlink()
        with template.open("a", encoding="utf-8") as text:
            text.write(f"\n# %% [markdown]\n# This is the project's own {template.stem[3:]}.\n")
    synthetic_record(30, last_year=2040)[0].to_csv(project / "counts.csv", index=False)
    settings = {"title": "Old templates", "record": "counts.csv", "rules": [0], "models": ["base"], "trials": 200}
    (project / "small.yml").write_text(json.dumps(settings))

    command = [sys.executable, "-m", "srwc_lib.cli", "briefing", "small.yml", "--out", "out"]
    subprocess.run(command, cwd=project, check=True)

    page = (project / "out" / "index.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("own outlook.", "own decision.", "The run of 2040 was"))
    summary = pd.read_csv(project / "out" / "summary.csv")
    assert summary["rule"].nunique() == 2 and "p_at_risk_within_25" in set(summary["metric"])
