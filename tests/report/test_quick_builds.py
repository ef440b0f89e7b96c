"""What makes a build quicker must not change what it shows, unless it says so."""

import re
import time
from pathlib import Path

import pytest

from srwc_lib.display import vega
from srwc_lib.errors import BuildError
from srwc_lib.files import datasets
from srwc_lib.report.running import execute, reuse
from srwc_lib.report.running.execute import execute_all
from srwc_lib.report.running.jobs import Job

pytestmark = pytest.mark.slow  # each test starts kernels

WITH_A_SLOW_PART = """# %% tags=["parameters"]
trials = 10

# %% tags=["full-size-only"]
print("slow work")

# %% [markdown] tags=["full-size-only"]
# Its caption.

# %%
print("quick work")
"""
CHARTS = """# %%
import altair as alt
from srwc_lib.display import show

chart = alt.Chart(alt.InlineData([{"fish": 1}])).mark_point().encode(x="fish:Q")
show.figure(chart, "Figure 1")
chart
"""


def executed(job):
    return execute_all([job])[0]


def text_of(notebook):
    return [
        cell.source if cell.cell_type == "markdown" else [out.text for out in cell.outputs] for cell in notebook.cells
    ]


def test_a_quick_look_leaves_out_a_slow_part_and_says_so_once(write):
    path = write(WITH_A_SLOW_PART, "a.py")
    quick, full, as_large = map(text_of, execute_all([Job(path, {"trials": n}) for n in (500, None, 20_000)]))
    assert full[2:] == as_large[2:] == [["slow work\n"], "Its caption.", ["quick work\n"]]
    assert "quick look leaves out" in quick[2] and quick[3:] == ["", ["quick work\n"]]


def test_a_notebook_that_asks_to_start_early_follows_the_first_page(write, monkeypatch, capsys):
    monkeypatch.setattr(execute, "MAX_KERNELS", 1)
    tags = {"1_one/a.py": "", "1_one/b.py": "", "2_two/c.py": "", "2_two/d.py": ' tags=["start-early"]'}
    jobs = [Job(write(f"# %%{tag}\nprint('{name}')", name)) for name, tag in tags.items()]
    notebooks = execute_all(jobs)
    assert re.findall(r"running .*(\w)\.py", capsys.readouterr().err) == ["a", "b", "d", "c"]
    assert [text_of(notebook) for notebook in notebooks] == [[[f"{name}\n"]] for name in tags]


def test_the_build_compiles_each_chart_as_jupyterlab_would(write):
    path, in_this_process = write(CHARTS, "a.py"), {}
    exec(CHARTS, in_this_process)
    expected = vega.render(in_this_process["chart"].to_dict())[vega.VEGA]
    outputs = executed(Job(path)).cells[0].outputs
    assert [set(output.data) for output in outputs] == [{vega.VEGA, "text/plain"}] * 2
    assert [output.data[vega.VEGA]["marks"] for output in outputs] == [expected["marks"]] * 2


def test_a_chart_that_cannot_be_compiled_fails_its_cell_and_is_named(write):
    faulty = CHARTS + '\n# %%\nshow.figure(chart.transform_filter("datum.fish >"), "Figure 2")\n'
    with pytest.raises(BuildError, match=r"cell 2 failed\s+ValueError: Figure 2 cannot be drawn") as refusal:
        executed(Job(write(faulty, "a.py")))
    assert "https://" not in str(refusal.value)


def test_the_share_done_grows_while_a_notebook_runs_and_stops_short_of_the_whole(write, monkeypatch):
    """Each cell waits to hear its own share, so that a busy computer cannot skip one."""
    shares = []

    def hear(line):
        shares.append(int(re.search(r"(\d+)% done", line)[1]))
        write("", f"heard-{shares[-1]}")

    monkeypatch.setattr(execute, "QUIET_SECONDS", 0)
    monkeypatch.setattr(execute, "notify", hear)
    waiting = "# %%\nfor _ in range(600):\n    os.path.exists('heard-{}') or time.sleep(0.1)\n"
    executed(Job(write("# %%\nimport os, time\n" + "".join(map(waiting.format, (25, 50, 75))), "a.py")))
    assert shares[0] == 0 and {25, 50, 75} <= set(shares) <= {0, 25, 50, 75}


def test_the_share_done_does_not_fall_while_a_finished_notebook_is_checked(write, monkeypatch):
    shares = []

    def hear(line):
        shares.append(int(re.search(r"(\d+)% done", line)[1]))
        write("", f"heard-{shares[-1]}")

    def find_no_failure_slowly(*_):
        time.sleep(2)  # the share is worked out twice a second

    monkeypatch.setattr(execute, "QUIET_SECONDS", 0)
    monkeypatch.setattr(execute, "notify", hear)
    monkeypatch.setattr(execute, "failure", find_no_failure_slowly)
    waiting = "# %%\nfor _ in range(600):\n    os.path.exists('heard-50') or time.sleep(0.1)\n"
    executed(Job(write("# %%\nimport os, time\n" + waiting, "a.py")))
    assert 50 in shares and shares == sorted(shares)


def test_only_shipped_notebooks_of_one_folder_share_a_kernel_and_they_share_no_names(write, monkeypatch):
    monkeypatch.setattr(execute, "MAX_KERNELS", 1)
    monkeypatch.setattr(reuse, "is_as_released", lambda notebook: "edited" not in notebook.cells[0].source)
    code = "# %%\nimport os\nprint(os.getpid(), 'seen' in globals())\nseen = '{}'"
    names = ["1_one/a", "1_one/b", "1_one/c_edited", "1_one/d", "2_two/e"]
    notebooks = execute_all([Job(write(code.format(name), f"{name}.py")) for name in names])
    kernels, saw_a_name = zip(*(text_of(notebook)[0][0].split() for notebook in notebooks), strict=True)
    assert kernels[0] == kernels[1] and len(set(kernels)) == 4 and set(saw_a_name) == {"False"}


def test_each_notebook_in_a_kernel_is_known_to_read_what_that_kernel_read_once(write, monkeypatch, public_data):
    monkeypatch.setattr(execute, "MAX_KERNELS", 1)
    monkeypatch.setattr(reuse, "is_as_released", lambda notebook: True)
    code = "# %%\nfrom srwc_lib.winter_chinook.observations import public_record\npublic_record.record_to_2024()"
    code += "\nfrom srwc_lib.engine import fingerprints\nfingerprints.recorded();"
    jobs, inputs = [Job(write(code, f"1_one/{name}.py")) for name in "ab"], reuse.Inputs()
    execute_all(jobs, inputs)
    read_by_the_second = {Path(path).name for path, _ in inputs.read_by[jobs[1]]}
    assert {Path(datasets.LONG_TEMPERATURES.name).name, "papers.json", "published_figures.csv"} <= read_by_the_second
