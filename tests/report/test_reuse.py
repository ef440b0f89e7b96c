"""A page is reused only while nothing that made it has changed."""

import compileall
import gzip
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import pytest

import srwc_lib
from srwc_lib.files import datasets
from srwc_lib.files.workspace import shipped_project
from srwc_lib.report.running import pairs, reuse

pytestmark = pytest.mark.slow
NOTEBOOK = """# %% [markdown]
# # A page
#
# First words.

# %% tags=["parameters"]
trials = 3

# %%
from srwc_lib import load, run
from srwc_lib.display import charts
from srwc_lib.files import datasets, workspace

results = run(load("../../mine.yml", trials=trials))
print("code", 1, "own", open("own.txt").read(), "colour", charts.RULE_COLOURS["0"])
print("data", workspace.data_path(datasets.KLAMATH).read_text(), "trials", trials, "seed", results.inputs["seed"])
print("harvest", results.estimate("mean_harvest").value > 0)
"""
EDITS = [
    ("mine.yml", "seed: 1", "seed: 2", "seed 2"),
    (f"data/{datasets.KLAMATH.name}", "1", "2", "data 2"),
    ("notebooks/1_page/own.txt", "1", "2", "own 2"),
    ("library/srwc_lib/coho/model/population.py", "return smolts *", "return 0 * smolts *", "harvest False"),
    ("library/srwc_lib/display/charts.py", '"#7d8790"', '"grey"', "colour grey"),
]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """Two pages and a copy of the library, with a foreign `python3` kernel on the Jupyter path. Built once."""
    folder = tmp_path_factory.mktemp("project")
    shutil.copytree(Path(srwc_lib.__file__).parent, folder / "library" / "srwc_lib")
    shutil.copytree(shipped_project() / "docs", folder / "library" / "docs")
    files = {
        "notebooks/scenario.py": "",
        "notebooks/1_page/a.py": NOTEBOOK,
        "notebooks/1_page/._a.py": "not Python",
        "notebooks/1_page/own.txt": "1",
        "notebooks/2_other/b.py": "# %% [markdown]\n# # Another\n\n# %%\nprint('other')",
        "params/~$open.yml": "not YAML: [",
        "mine.yml": "study: coho\nrules: [A13a]\nseed: 1",
        f"data/{datasets.KLAMATH.name}": "1",
        "jupyter/kernels/python3/kernel.json": json.dumps({"argv": ["no-such-python"], "display_name": "x"}),
        "helper.py": "VALUE = 1",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    record = json.loads((path := folder / "library/srwc_lib/engine/papers.json").read_bytes())
    for name in ("1_page/a.py", "2_other/b.py"):  # as if they had been released
        record["notebooks"][name] = reuse.code_digest(pairs.read(folder / "notebooks" / name))
    path.write_text(json.dumps(record))
    build(folder)
    return folder


def settings_for(folder):
    paths = {"PYTHONPATH": str(folder / "library"), "JUPYTER_PATH": str(folder / "jupyter")}
    return os.environ | paths | {"SRWC_DATA": str(folder / "data"), "SRWC_CACHE": str(folder / "saved")}


def build(folder, *flags):
    done = subprocess.run(
        [sys.executable, "-m", "srwc_lib.cli", "report", *flags],
        cwd=folder,
        env=settings_for(folder),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stderr.count("running "), (folder / "reports" / "page.html").read_text(encoding="utf-8")


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_prose_and_the_template_show_without_a_kernel(project):
    edit(project / "notebooks/1_page/a.py", "First words", "Second words")
    ran, page = build(project)
    assert ran == 0 and "Second words" in page and "code 1" in page
    edit(project / "library/srwc_lib/report/web/templates/page.html", "Contents</summary>", "Sections</summary>")
    ran, page = build(project)
    assert ran == 0 and "Sections" in page


@pytest.mark.parametrize("file, old, new, shown", EDITS, ids=[edit[0] for edit in EDITS])
def test_an_edit_shows_and_reruns_only_its_notebook(project, file, old, new, shown):
    assert shown not in (project / "reports" / "page.html").read_text(encoding="utf-8")
    edit(project / file, old, new)
    ran, page = build(project)
    assert ran == 1 and shown in page


def test_one_page_at_another_size_leaves_the_rest_and_the_index_says_so(project):
    other = (project / "reports" / "other.html").read_bytes()
    assert "trials 7" in build(project, "--only", "page", "--trials", "7")[1]
    first, second = (project / "reports" / "index.html").read_text(encoding="utf-8").split("<section>")[1:]
    assert "Quick look" in first and "Quick look" not in second and "earlier build" in second
    assert (project / "reports" / "other.html").read_bytes() == other


def test_a_notebook_is_not_reused_once_a_file_that_it_looked_for_is_there(project):
    code = "import numpy\ntry:\n print('found', numpy.loadtxt('../../late.txt'))\nexcept OSError:\n print('none')"
    (project / "notebooks/3_looks").mkdir()
    jupytext.write(jupytext.reads(f"# %%\n{code}", "py:percent"), project / "notebooks/3_looks/alone.ipynb")
    build(project, "--only", "looks")
    assert "<pre>none" in (project / "reports" / "looks.html").read_text(encoding="utf-8")
    (project / "late.txt").write_text("7")
    build(project, "--only", "looks")
    assert "found 7.0" in (project / "reports" / "looks.html").read_text(encoding="utf-8")


def test_a_helper_replaced_at_the_same_size_and_time_is_read_anew(project):
    helper = project / "helper.py"
    (project / "notebooks/5_helped").mkdir()
    (project / "notebooks/5_helped/a.py").write_text("# %%\nimport helper\nprint('helper', helper.VALUE)")
    for value in (31, 32):
        helper.write_text(f"VALUE = {value}")
        os.utime(helper, (1e9, 1e9))
        if value == 31:
            compileall.compile_file(helper, force=True, quiet=1)
        build(project, "--only", "helped")
        assert f"helper {value}" in (project / "reports" / "helped.html").read_text(encoding="utf-8")


def test_an_older_file_moved_in_during_a_build_stops_it_and_shows_in_the_next(project):
    folder = project / "notebooks" / "4_slow"
    folder.mkdir()
    for name, text in {"count.txt": "wrong", "corrected.txt": "right"}.items():
        (project / name).write_text(text)
    os.utime(project / "corrected.txt", (1e9, 1e9))
    waiting = (
        "print('count', open('../../count.txt').read())\nimport sys\nprint('srwc: read', file=sys.stderr, flush=True)\n"
    )
    (folder / "a.py").write_text(f"# %%\n{waiting}\n# %%\nsum(range(10**8))\n")
    command = [sys.executable, "-m", "srwc_lib.cli", "report", "--only", "slow"]
    with subprocess.Popen(command, cwd=project, env=settings_for(project), stderr=subprocess.PIPE, text=True) as first:
        for line in first.stderr:
            if line == "srwc: read\n":
                (project / "corrected.txt").replace(project / "count.txt")
    assert first.returncode == 1 and not (project / "reports" / "slow.html").exists()
    build(project, "--only", "slow")
    assert "count right" in (project / "reports" / "slow.html").read_text(encoding="utf-8")


def test_no_cache_runs_it_anyway_and_replaces_what_was_saved(project):
    for path in (project / "saved" / "notebooks").glob("*.gz"):
        path.write_bytes(gzip.compress(gzip.decompress(path.read_bytes()).replace(b'"other\\n"', b'"stale\\n"')))
    for flags, ran, shown in [([], 0, "stale"), (["--no-cache"], 1, "other"), ([], 0, "other")]:
        assert build(project, "--only", "other", *flags)[0] == ran
        assert f"<pre>{shown}" in (project / "reports" / "other.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("code", ["import os; print(os.environ['HERE'])", "print(__import__('os').getenv('HERE'))"])
def test_edited_code_runs_every_time(project, monkeypatch, code):
    (project / "notebooks/2_other/b.py").write_text(f"# %%\n{code}")
    for value in ("early", "late"):
        monkeypatch.setenv("HERE", value)
        build(project, "--only", "other")
        assert f"<pre>{value}" in (project / "reports" / "other.html").read_text(encoding="utf-8")
