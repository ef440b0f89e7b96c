"""No report rests on two versions of one file."""

import pytest

from srwc_lib.errors import BuildError
from srwc_lib.report.build import build_report
from srwc_lib.report.running import execute
from srwc_lib.report.running.execute import execute_all
from srwc_lib.report.running.jobs import Job
from srwc_lib.report.running.reuse import Inputs

pytestmark = pytest.mark.slow  # each test starts kernels
MIXED = "changed during the build, so the pages could mix two versions"


def build(paths, change=lambda: None):
    """Run the notebooks one by one, with a change after the first. Gives what they printed."""
    real_run = execute.Kernel.run

    def change_before_the_second(kernel, notebook):
        if notebook.metadata.place[1] == "second":
            change()
        return real_run(kernel, notebook)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(execute, "MAX_KERNELS", 1)
        patch.setattr(execute.Kernel, "run", change_before_the_second)
        return [notebook.cells[0].outputs[0].text.strip() for notebook in execute_all(list(map(Job, paths)), Inputs())]


@pytest.mark.parametrize("first_is_saved", [False, True])
@pytest.mark.parametrize(
    "name, reading", [("rules.yml", "print(open('rules.yml').read()[-3:])"), ("mine.py", "from mine import *")]
)
def test_the_build_stops_and_the_next_one_agrees(write, name, reading, first_is_saved):
    write("print('old')  # old", name)
    paths = [write(f"# %%\n{reading}", f"{stem}.py") for stem in ("first", "second")]
    if first_is_saved:
        build(paths[:1])

    with pytest.raises(BuildError, match=f"{name} {MIXED}"):
        build(paths, lambda: write("print('new')  # new", name))
    assert build(paths) == ["new", "new"]


def test_a_partial_build_also_renews_each_page_that_read_an_older_version(write, tmp_path, monkeypatch):
    reading = "open('../../cap.txt').read()"
    for page, code in {"1_one": reading, "2_two": reading, "3_other": "3"}.items():
        write(f"# %% [markdown]\n# # A page\n\n# %%\nprint({code})", f"notebooks/{page}/a.py")
    for name in ("notebooks/scenario.py", "params/none"):
        write("", name)
    monkeypatch.chdir(tmp_path)
    write("the older cap", "cap.txt")
    build_report(out := tmp_path / "reports")
    write("the newer cap", "cap.txt")
    build_report(out, only=["one"])
    assert all("the newer cap" in (out / name).read_text("utf-8") for name in ("one.html", "two.html"))
    assert (out / "index.html").read_text("utf-8").count("From an earlier build") == 1


def test_a_file_that_only_one_notebook_found_is_not_two_versions(write):
    reading = "# %%\ntry:\n    print(open('fonts.json').read())\nexcept OSError:\n    print('none')"
    paths = [write(reading, f"{stem}.py") for stem in ("first", "second")]
    assert build(paths, lambda: write("made", "fonts.json")) == ["none", "made"]
