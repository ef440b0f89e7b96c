"""What a release stored opens in every later one. Add a folder to `released/` for each format; never change one."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from srwc_lib import load, read_results, run
from srwc_lib.files.staging import staged
from srwc_lib.versions import FORMAT_VERSION
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.briefing.previous import read_previous
from srwc_lib.winter_chinook.readers.record import read_record

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_results_and_their_parameter_file_still_open(version):
    folder = RELEASED / f"format-{version}"
    results, written = read_results(folder), pd.read_csv(folder / "summary.csv")
    pd.testing.assert_frame_equal(results.summary, written, check_dtype=False)
    assert {path.stem for path in folder.glob("tables/*")} == set(results.cases[0][1])
    stored, today = results.inputs["scenarios"][0]["parameters"], load(folder.with_suffix(".yml")).resolved()
    assert stored.items() <= today["scenarios"][0]["parameters"].items()


def test_a_released_fit_gives_the_results_that_it_gave_then():
    """77866db's `srwc fit --draws 250` wrote the folder from a made-up record, and its `srwc run` the summary."""
    then = pd.read_csv(RELEASED / "fit-77866db-summary.csv", dtype={"rule": str}, index_col=["rule", "metric"])
    now = run(load(RELEASED / "fit-77866db" / "fitted.yml", trials=200)).summary.set_index(["rule", "metric"])
    pd.testing.assert_frame_equal(now.loc[then.index, then.columns], then, check_dtype=False, rtol=1e-9)


def test_the_record_of_a_released_fit_reads_as_it_was_written():
    path = RELEASED / "fit-77866db" / "record.csv"
    written = pd.read_csv(path)
    pd.testing.assert_frame_equal(read_record(path)[written.columns], written, check_dtype=False)


def test_a_new_fit_may_replace_a_released_one(tmp_path):
    folder = shutil.copytree(RELEASED / "fit-77866db", tmp_path / "fit")
    with staged(folder, "a fit", ["posterior.csv"]) as draft:
        (draft / "posterior.csv").write_text("new")
    assert [path.read_text() for path in folder.glob("*.csv")] == ["new"]


def test_the_results_of_0_5_0_open_and_its_fit_gives_them_again():
    """104c561's `srwc fit` wrote the one folder from a made-up record, and its `srwc run --trials 200` the other."""
    then = read_results(RELEASED / "results-104c561")
    written = pd.read_csv(RELEASED / "results-104c561" / "summary.csv", dtype={"rule": str})
    pd.testing.assert_frame_equal(then.summary, written, check_dtype=False)
    now = run(load(RELEASED / "fit-104c561" / "fitted.yml", trials=200))
    for table, keys in {"summary": ["rule", "metric"], "by_year": ["rule", "metric", "year"]}.items():
        earlier = then.table(table).set_index(keys)
        pd.testing.assert_frame_equal(now.table(table).set_index(keys).loc[earlier.index], earlier, rtol=1e-9)


def test_a_briefing_of_0_5_0_serves_as_the_previous_one_and_its_inputs_still_load():
    """Its pages and documents are left out of the folder, for their size."""
    folder = RELEASED / "briefing-104c561"
    briefing, previous = load_briefing(folder / "inputs" / "briefing.yml"), read_previous(folder)
    pd.testing.assert_frame_equal(briefing.record, previous.record, check_dtype=False)
    assert briefing.caps.to_numpy() == pytest.approx(previous.caps.to_numpy(), nan_ok=True)
