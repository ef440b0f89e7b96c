import io

import pandas as pd
import pytest

from srwc_lib import InputError, define, load

HEAD = "study: winter_chinook\n"


@pytest.mark.parametrize(
    "text, message",
    [
        ("trails: 5", "did you mean 'trials'"),
        ("seed: 1\nseed: 2", "line 3: the key 'seed' is repeated"),
        ("base: winship2021", "did you mean 'winship2012'"),
        ("rules: [SRW]", "did you mean 'SWR'"),
        ("rules: [2, '2']", "'2' is repeated"),
        ("rules: [{name: a, points: [[5, 0.1], [1, 0.2]]}]", "1 comes after 5"),
        ("rules: [{name: a, points: [[0, 20]]}]", "got 20"),
        ("parameters: {brodstock_target: 5}", "did you mean 'broodstock_target'"),
        ("parameters: {adult_survival: 1.2}", "adult_survival: got 1.2"),
        ("parameters: {impact_cv: .nan}", "impact_cv: got nan"),
        ("parameters: {window: true}", "expected a number"),
        ("parameters: {impact_cv: 3}", "needs a CV below"),
        ("parameters: {juvenile_survival_cv: 20}", "needs a CV below"),
        ("grid: {window: [1, 0]}", "window: got 0"),
        ("grid: {window: 3}", "expected a list"),
        ("grid: {degree_days: {frequency: 0.1, length: 3}}", "looks like one value"),
        ("grid: {temperature_slope: [-0.01]}", "no effect without degree_days"),
        ("parameters: {posterior: {impact_cv: 0.3}}", "a list of draws"),
        ("trials: 1e9", "2000000"),
        ("trials: 2000000\nyears: 1000\ngrid: {window: [1, 2]}", "trial-years"),
        ("years: 20", "at least 32"),
        ("rules: [1", "not valid YAML"),
    ],
)
def test_bad_input_gets_one_message_and_no_output(srwc, write, tmp_path, text, message):
    path = write(HEAD + text)
    code, out, err = srwc("run", path, "--out", tmp_path / "out")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err and path.name in err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_ordinary_encodings_and_exponents(write, encoding):
    experiment = load(write(HEAD + "title: Río\r\nparameters: {density_dependence: 3e-8}", encoding=encoding))
    assert (experiment.title, experiment.scenarios[0].parameters.density_dependence) == ("Río", 3e-8)


def test_a_missing_file(srwc, tmp_path):
    code, _, err = srwc("run", tmp_path / "absent.yml")
    assert code == 2 and "absent.yml: cannot be read" in err


def test_a_missing_file_with_a_relative_path_says_where_that_starts(srwc, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, _, err = srwc("run", "../2027/absent.yml")
    assert code == 2 and f"(the path starts from {tmp_path})" in err


def test_every_scenario_runs_every_rule(srwc, write):
    rules = "rules: [swr, {name: =A1, points: [[0, 0.1]]}]\n"
    _, out, _ = srwc("run", write(HEAD + rules + "trials: 5\ngrid: {window: [1, 3], impact_cv: [0, 0.1]}"))
    summary = pd.read_csv(io.StringIO(out))
    assert list(summary) == ["rule", "window", "impact_cv", "metric", "value", "mcse"]
    assert summary.query("metric == 'mean_escapement'")["rule"].tolist() == ["SWR", "'=A1"] * 4


def test_a_setting_that_is_given_twice_is_refused():
    halved = {"fry_per_female": lambda females, eggs, best, density: best * eggs / 2}
    with pytest.raises(InputError, match="equations is given both at the top level and under parameters"):
        define("winter_chinook", rules=[2], equations=halved, parameters={"equations": {}})
