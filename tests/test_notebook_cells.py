"""Tables and claims that a notebook works out in its own cells."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml

from srwc_lib import run
from srwc_lib.coho.observations import observed
from srwc_lib.display.claims import claims_table

ROOT = Path(__file__).parents[1]


@pytest.fixture
def params(tmp_path):
    """A copy of the parameter files, which the notebooks run here will read."""
    return shutil.copytree(ROOT / "params", tmp_path / "params")


@pytest.fixture
def variables_of(params, monkeypatch):
    """Run a shipped notebook, and give its variables by name."""
    folder = params.parent / "notebooks" / "study"
    folder.mkdir(parents=True)
    monkeypatch.chdir(folder)
    return lambda notebook: runpy.run_path(str(ROOT / "notebooks" / notebook))


def test_the_coho_tables_follow_the_parameter_file(params, variables_of):
    file = params / "rupp2012.yml"
    settings = yaml.safe_load(file.read_bytes())
    settings["parameters"] = {"alpha": 80, "residual_correlation": np.eye(4).tolist()}
    file.write_text(yaml.safe_dump(settings, sort_keys=False))

    page = variables_of("5_coho/02_methods.py")
    assert set(page["table_2"].loc["α"]) == {"80.0 (80.0 to 80.0)"}
    assert not page["table_3"].to_numpy().any()


@pytest.mark.slow
def test_the_coho_running_mean_uses_the_real_record_and_earlier_years_only(public_data, variables_of):
    page = variables_of("5_coho/06_other_readings.py")
    coast = observed.aggregate().loc[1990:]
    record = np.log(observed.sub_aggregates().sum(axis=1) * coast["adults"] / coast["spawners"]).to_numpy()

    forecast, truths = page["RunningForecast"](), np.array([[14.0, 9.0], [8.0, 12.0], [13.0, 13.0]])  # [year, trial]
    for year, truth in enumerate(truths):
        known = np.vstack([np.column_stack([record, record]), truths[:year]])
        expected = 0.6 * truth + 0.4 * known.mean(axis=0) + 0.8 * known.std(axis=0, ddof=1)
        assert forecast(truth, 0.6, mean=0, sd=0, noise=np.ones(2)) == pytest.approx(expected, abs=1e-3)


@pytest.mark.slow
def test_other_seeds_move_the_coho_counts_as_the_page_says(variables_of):
    page = variables_of("5_coho/06_other_readings.py")
    on_page = page["counts"].loc["Default model", "Agree"]
    for seed in (2, 3, 4, 5):
        experiment = page["experiment"].replace(seed=seed)
        results = run(experiment)
        judged = page["judge_readings"](experiment, results, page["with_running_mean"](experiment, results))
        agreeing = {reading: (rows["verdict"] == "reproduced").sum() for reading, rows in judged.items()}
        by_default = agreeing.pop("Default model")
        assert on_page - 3 <= by_default <= on_page
        assert min(agreeing.values()) > by_default


def test_table_1_of_the_reference_points_is_reproduced_within_rounding(variables_of):
    page = variables_of("3_reference_points/03_appendices.py")
    verdicts = claims_table("", page["table_claims"])["verdict"]
    assert verdicts.tolist() == ["reproduced"] * 5 * len(page["stocks"])


@pytest.mark.slow
def test_the_hindcasts_correlation_near_zero_does_not_agree_with_the_paper(public_data, variables_of):
    page = variables_of("4_hindcast/03_results.py")
    rows = claims_table("hindcast", page["comparisons"]).set_index("published")
    with_tags = rows.loc["generally captured the variation"]
    assert abs(with_tags["value"]) < 0.2 and with_tags["difference"] < -0.5
    assert set(rows["verdict"]) == {"compared"}


@pytest.mark.slow
def test_only_the_natural_origin_runs_to_2018_were_at_risk(public_data, variables_of):
    page = variables_of("2_winter_chinook_2017/03_real_stock.py")
    assert page["natural"][page["natural"] <= 2500].to_dict() == {2018: 1695}
    assert page["all_fish"].min() > 2500
