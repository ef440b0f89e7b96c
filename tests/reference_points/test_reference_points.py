import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from srwc_lib import InputError, define, load, run
from srwc_lib.display.claims import claims_table
from srwc_lib.files import datasets
from srwc_lib.files.workspace import data_path
from srwc_lib.reference_points import claims, f_msy, fall_run_rate, fit_ricker, memo, read_spawner_recruit, ricker


@given(st.floats(1.05, 200), st.floats(1e-7, 1e-2))
def test_the_rate_at_the_numerical_optimum_is_the_ratio(alpha, beta):
    def best(gain):
        return minimize_scalar(lambda s: -gain(s), bounds=(0, 3 / beta), options={"xatol": 1e-9 / beta}).x

    s_msy = best(lambda s: ricker.recruits(s, alpha, beta) - s)
    s_mp = best(lambda s: ricker.recruits(s, alpha, beta))
    assert 1 - s_msy / ricker.recruits(s_msy, alpha, beta) == pytest.approx(s_msy / s_mp, rel=1e-5)
    assert (ricker.s_msy(alpha, beta), f_msy(alpha)) == pytest.approx((s_msy, s_msy / s_mp), rel=1e-5)


def test_table_1_and_the_proxies_within_the_rounding_of_their_inputs():
    results = run(define("reference_points"))
    for ours in results.table("stocks").itertuples():
        printed = memo.PUBLISHED[ours.stock]
        for name in ("f_msy", "r_ratio", "y_ratio"):
            assert round(getattr(ours, name), 2) == getattr(printed, name)
    assert "differs" not in set(claims_table("", claims.text_claims(results))["verdict"])


def test_uncertainty_lowers_the_mean_rate():
    assert ricker.mean_f_msy(4, 0.5) < ricker.mean_f_msy(4, 0) == pytest.approx(f_msy(4))


def test_the_fall_rule_at_its_corners():
    corners = {0: 0, 45_750: 0.1, 91_500: 0.1, 106_750: 0.25, 122_000 / 0.75: 0.25, 244_000: 0.5, 10**6: 0.522}
    assert fall_run_rate(np.array(list(corners)), 0.58) == pytest.approx(list(corners.values()))


def test_refpoints_prints_every_stock(srwc, write):
    path = write("Stock, alpha, beta  \nRogue, 3.93, 0.0000156  \n=cmd(), 0.8, 4.31E-05  \nNA, 1, 1e-4\n", "s.csv")
    found = pd.read_csv(io.StringIO(srwc("refpoints", path)[1]), keep_default_na=False)
    assert " ".join(found) == "stock alpha beta s_msy s_mp r_msy r_mp y_msy y_mp f_msy note"
    assert found["stock"].tolist() == ["Rogue", "'=cmd()", "NA"] and round(found["s_msy"][0]) == 35_655
    assert found[["f_msy", "y_mp", "note"]][1:].to_numpy().tolist() == [[0, 0, "no surplus"]] * 2


@pytest.mark.parametrize("row", ["B,4,", "B,4", "B,4,0", "B,4,-1e-5", "B,-4,1e-5", "a,4,1e-5"])
def test_a_bad_row_is_named(srwc, write, row):
    code, out, err = srwc("refpoints", write(f"stock,alpha,beta\nA,5,1e-5\n{row}", "s.csv"))
    assert (code, out) == (2, "") and "line 3" in err


def test_own_stocks_and_groups(write):
    write("stock;alpha;beta\nA;2,5;0,001\nB;4;0,001\nC;9;0,001", "s.csv")
    groups = "[{name: pair, stocks: [A, B]}, {name: all, stocks: [C], means_of: [pair]}]"
    results = run(load(write(f"study: reference_points\nparameters: {{stocks: s.csv, groups: {groups}}}")))
    assert results.table("proxies")["mean"][1] == pytest.approx(f_msy(9) / 2 + (f_msy(2.5) + f_msy(4)) / 4)
    with pytest.raises(InputError, match="did you mean 'Rogue'"):
        define("reference_points", parameters={"groups": [{"name": "x", "stocks": ["Rouge"]}]})


def test_intervals_cover_the_truth_of_synthetic_stocks():
    rng, covered = np.random.default_rng(1), []
    for seed in range(200):
        spawners = rng.uniform(2000, 60_000, 30)
        recruits = ricker.recruits(spawners, 5, 4e-5) * rng.lognormal(0, 0.5, 30)
        fit = fit_ricker(pd.DataFrame({"spawners": spawners, "recruits": recruits}), 400, seed).set_index("quantity")
        covered.append(fit["low"]["s_msy"] < ricker.s_msy(5, 4e-5) < fit["high"]["s_msy"])
    assert 0.89 < np.mean(covered) < 0.99


@pytest.mark.parametrize(
    "rows, message", [("1,2\n2,8\n3,30\n4,99", "do not fall"), ("1,2\n2,3", "got 2 broods"), ("1,2\n2,0", "line 3")]
)
def test_a_fit_that_cannot_be_made(srwc, write, rows, message):
    assert message in srwc("refpoints", "--fit", write("spawners,recruits\n" + rows, "sr.csv"))[2]


def test_the_klamath_fit(public_data):
    fit = fit_ricker(read_spawner_recruit(data_path(datasets.KLAMATH))).set_index("quantity")["estimate"]
    assert (fit["alpha"], fit["beta"]) == pytest.approx((8.53, 2.52e-5), rel=0.003)
