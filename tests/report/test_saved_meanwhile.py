"""A build says so when its notebooks read two versions of one file."""

import pytest

from srwc_lib.report import execute
from srwc_lib.report.execute import Job, execute_all
from srwc_lib.report.reuse import Inputs

pytestmark = pytest.mark.slow  # each test starts kernels
MIXED = "changed during the build, so the pages mix two versions"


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
def test_a_warning_names_the_file_and_the_next_build_agrees(write, capsys, name, reading, first_is_saved):
    write("print('old')  # old", name)
    paths = [write(f"# %%\n{reading}", f"{stem}.py") for stem in ("first", "second")]
    if first_is_saved:
        build(paths[:1])

    assert build(paths, lambda: write("print('new')  # new", name)) == ["old", "new"]
    warnings = [line for line in capsys.readouterr().err.splitlines() if MIXED in line]
    assert len(warnings) == 1 and name in warnings[0]

    assert build(paths) == ["new", "new"]
    assert MIXED not in capsys.readouterr().err


def test_a_file_that_only_one_notebook_found_is_not_two_versions(write, capsys):
    reading = "# %%\ntry:\n    print(open('fonts.json').read())\nexcept OSError:\n    print('none')"
    paths = [write(reading, f"{stem}.py") for stem in ("first", "second")]
    assert build(paths, lambda: write("made", "fonts.json")) == ["none", "made"]
    assert MIXED not in capsys.readouterr().err
