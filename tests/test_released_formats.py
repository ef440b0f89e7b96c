"""What a release stored opens in every later one. Add a folder to `released/` for each format; never change one."""

from pathlib import Path

import pandas as pd
import pytest

from srwc_lib import load, read_results
from srwc_lib.versions import FORMAT_VERSION


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_results_and_their_parameter_file_still_open(version):
    folder = Path(__file__).parent / "released" / f"format-{version}"
    results, written = read_results(folder), pd.read_csv(folder / "summary.csv")
    pd.testing.assert_frame_equal(results.summary, written, check_dtype=False)
    assert {path.stem for path in folder.glob("tables/*")} == set(results.cases[0][1])
    stored, today = results.inputs["scenarios"][0]["parameters"], load(folder.with_suffix(".yml")).resolved()
    assert stored.items() <= today["scenarios"][0]["parameters"].items()
