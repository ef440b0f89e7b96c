"""A slip in a notebook gets one plain message, and a listing shows the code that runs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import altair as alt
import numpy as np
import pandas as pd
import pytest
import vl_convert

import srwc_lib
from srwc_lib import InputError, define, design, run, trajectories
from srwc_lib.display import charts, expect, show, vega
from srwc_lib.report.running import execute
from srwc_lib.report.running.kernels import Kernel
from srwc_lib.winter_chinook.pages import figures

EXPERIMENT = define("winter_chinook", base="ofarrell2017", rules=[2018, 2], trials=20, years=32)
COUNTS = pd.DataFrame({"year": range(1990, 2025), "fish": 100})
YEAR, FISH = charts.x_axis("year", "Year"), charts.y_axis("fish", "Fish")


@pytest.fixture(scope="module")
def results():
    return run(EXPERIMENT)


@pytest.mark.parametrize(
    "slip, message",
    [
        (lambda r: figures.bars(r, "p_size_at_rsik", "Risk", ".1%"), "did you mean 'p_size_at_risk'"),
        (lambda r: figures.bars(r, "mean_escapment"), "did you mean 'mean_escapement'"),
        (lambda r: r.by_rule("mean_cap")[2081], "unknown rule '2081'"),
        (lambda r: run("mine.yml"), r"expected an experiment, from load\('mine.yml'\)"),
        (lambda r: trajectories(r), "got Results; expected an experiment"),
        (lambda r: design.show_scorecard(EXPERIMENT), r"run\(experiment\)"),
        (lambda r: figures.bars(EXPERIMENT, "mean_cap"), r"run\(experiment\)"),
        (lambda r: show.metrics(EXPERIMENT, {"mean_cap": ("Cap", ".1f")}), r"run\(experiment\)"),
        (lambda r: EXPERIMENT.summary, r"run\(experiment\)"),
        (lambda r: show.figure(COUNTS), "for a table, use show.table"),
        (lambda r: show.table(COUNTS["fish"]), "to_frame"),
        (lambda r: show.figure(charts.lines(COUNTS, charts.x_axis("yaer", ""), FISH)), "did you mean 'year'"),
        (lambda r: show.figure(alt.Chart(COUNTS).mark_bar().encode(x="yaer")), "yaer"),
        (lambda r: charts.lines(COUNTS, YEAR, FISH, "series"), "unknown column 'series'"),
        (lambda r: show.figure(charts.lines(COUNTS, YEAR, charts.y_axis("fish", "", "%.1f"))), "got '%.1f'"),
        (lambda r: show.figure(figures.bars(r, "mean_cap", "Cap", "%.1f")), "got '%.1f'"),
        (lambda r: show.table(COUNTS, formats="%.1f"), "got '%.1f'"),
    ],
)
def test_a_slip_is_named(results, slip, message):
    with pytest.raises(InputError, match=message):
        slip(results)


def test_a_published_rule_is_found_by_its_number(results):
    caps = results.by_rule("mean_cap")
    assert caps[2018] is caps["2018"] and list(caps) == ["2018", "2"]
    with pytest.raises(KeyError):
        caps["mine"]


def test_a_notebook_shows_the_message_and_no_traceback(write):
    path = write("# %%\nfrom srwc_lib import run\nrun('mine.yml')", "a.py")
    notebook, kernel = execute.prepared(execute.Job(path)), Kernel(str(path.parent))
    try:
        kernel.run(notebook)
    finally:
        kernel.close()
    [error] = [output for output in notebook.cells[0].outputs if output.output_type == "error"]
    assert error.traceback == ["InputError: got 'mine.yml'; expected an experiment, from load('mine.yml')"]


@pytest.mark.parametrize(
    "condition",
    [[False, False], (x for x in [False]), float("nan"), COUNTS["fish"].all, COUNTS["fish"] > 0, "no", None],
)
def test_a_guard_takes_only_true_or_false(condition):
    with pytest.raises(InputError, match="expected one True or False"):
        expect.that(condition, "it is so")


def test_a_guard_takes_numpys_own_true_and_false(capsys):
    expect.that(np.True_, "one is so")
    expect.that(np.False_, "the other is so")
    said = capsys.readouterr().err
    assert "the other is so" in said and "one is so" not in said


@pytest.mark.parametrize(
    "labels, is_upright",
    [(range(2015, 2025), False), (range(1990, 2025), True), (["Alder Creek", "Birch River"], False)],
)
def test_a_bar_charts_labels_all_show_and_none_prints_over_another(labels, is_upright):
    chart = alt.Chart(pd.DataFrame({"name": labels, "fish": 1})).mark_bar().encode(x="name:O", y="fish:Q")
    svg = vl_convert.vega_to_svg(vega.render(chart.to_dict())[vega.VEGA])
    drawn = [re.search(rf'translate\(([\d.]+),[^>]*opacity="1">{label}<', svg) for label in labels]
    assert all(("rotate(270)" in label[0]) == is_upright for label in drawn)
    assert min(np.diff([float(label[1]) for label in drawn])) > (12 if is_upright else 6.7 * len(str(labels[0])))


@pytest.mark.parametrize("name", ["constructor", "toString", "__proto__"])
def test_a_rule_may_have_a_name_that_javascript_reserves(name):
    results = run(EXPERIMENT.replace(rules=[2, {"name": name, "points": [[0, 0.1]]}]))
    for chart in (design.explorer(results), figures.bars(results, "mean_cap")):
        assert name in vl_convert.vega_to_svg(vega.compiled(chart.to_dict(validate=False)))


EDIT_WITH_A_KERNEL_OPEN = """
from pathlib import Path
from srwc_lib.winter_chinook.model import river
file = Path(river.__file__)
file.write_text("# a new line\\n" + file.read_text("utf-8").replace("eggs / (1 +", "eggs / (2 +"), "utf-8")
from srwc_lib.display import show
show.source(river.fry_per_female)
"""


def test_a_listing_does_not_pass_an_edit_off_as_the_running_code(tmp_path):
    shutil.copytree(Path(srwc_lib.__file__).parent, tmp_path / "srwc_lib")
    settings = os.environ | {"PYTHONUTF8": "1"}
    shown = subprocess.check_output(
        [sys.executable, "-c", EDIT_WITH_A_KERNEL_OPEN], cwd=tmp_path, env=settings
    ).decode()
    assert "(2 +" not in shown and "Restart the kernel" in shown
