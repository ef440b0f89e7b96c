"""Draws from a posterior, as Stan, JAGS, R and ArviZ write them. Every value is made up."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from srwc_lib import InputError, load
from srwc_lib.reading.draws import read_draws

CASES = Path(__file__).parent / "field-cases"
CLEAN = pd.read_csv(CASES / "draws_clean.csv")
SURVIVAL, RATIO = CLEAN
WITH_WARM_UP = pd.concat([3 * CLEAN[:10], CLEAN], ignore_index=True)
WIDE = WITH_WARM_UP.join(pd.DataFrame(np.ones((30, 80))).add_prefix("state"))


def read_posterior(path, missing):
    return read_draws(path, [SURVIVAL, RATIO], missing)


def marked(heading, warm_up, draw, table=WITH_WARM_UP):
    return table.assign(**{heading: [warm_up] * 10 + [draw] * 20}).to_csv(index=False)


@pytest.mark.parametrize("name", ["draws_arviz", "draws_warmup_column"])
def test_field_cases_give_the_clean_draws(name):
    found, clean = (load(CASES / f"{file}.yml").scenarios[0].parameters for file in (name, "draws_clean"))
    assert found == clean and len(found.posterior) == 2


@pytest.mark.parametrize(
    "text",
    [
        marked("is_warmup", "TRUE", "FALSE"),
        marked("tune", True, False),
        marked("phase", "burn-in", "sampling"),
        marked("group", "prior", "posterior"),
        marked(".warmup", 1, 0, WIDE),
        WITH_WARM_UP.assign(iteration=range(-10, 20)).to_csv(index=False),
        WITH_WARM_UP.assign(stepsize__=[*range(1, 11), *[0.4] * 20]).to_csv(index=False),
        CLEAN.assign(stepsize__=range(20)).to_csv(index=False),
        CLEAN.rename(columns=lambda name: ("posterior", name)).assign(**{f"('prior', '{RATIO}')": 9}).to_csv(),
        CLEAN.rename(columns=lambda name: f"X..posterior....{name}..").to_csv(),
        CLEAN.assign(river="Upper Sacramento").to_csv(),
        CLEAN.to_csv() + "mean,0.0035,2\nsd,0.0002,0.1\n97.5%,0.004,2.3",
        f'"{SURVIVAL}" "{RATIO}"\n' + CLEAN.set_axis(range(1, 21)).to_csv(sep=" ", header=False),
    ],
    ids=lambda text: text.splitlines()[0][-24:],
)
def test_only_the_draws_are_used(write, text):
    assert read_posterior(write(text, "draws.csv"), ()) == CLEAN.to_dict("list")


@pytest.mark.parametrize(
    "text, words",
    [
        ((CASES / "draws_summary.csv").read_text(), "is a summary"),
        (CLEAN.describe().to_csv(), "is a summary"),
        (CLEAN.describe().T.to_csv(), "is a summary"),
        (CLEAN.quantile([0.05, 0.5, 0.95]).rename_axis("quantile").to_csv(), "is a summary"),
        (f",mean,sd,hdi_3%,hdi_97%,r_hat\n{SURVIVAL},0.0035,0.0002,0.003,0.004,1", "is a summary"),
        ("variable,mean,median,sd,q5,q95\nphi,1,1,1,1,1", "is a summary"),
        (f'"",{SURVIVAL}\n"",Min.   :0.003\n"",1st Qu.:0.0033\n"",Median :0.0035', "is a summary"),
        (f"{SURVIVAL},.lower,.upper,.width,.point\n0.0035,0.003,0.004,0.95,median", "is a summary"),
        (CLEAN.melt(var_name="Parameter").to_csv(), "names its parameters down a column"),
        ("chain,draw,phi,hatchery_ratio\n0,0,1,2", f"no heading names a parameter.*such as {RATIO}"),
        (CLEAN.assign(warmup=1).to_csv(), "only warm-up"),
        (b"\x89HDF\r\n\x1a\n\0\0\0", "NetCDF"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_refusals(write, capsys, text, words):
    with pytest.raises(InputError, match=words):
        read_posterior(write(text, "draws.csv"), ())
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    "table, words",
    [
        (WITH_WARM_UP, "remove the warm-up"),
        (pd.concat([3 * CLEAN[:4], *[CLEAN] * 20]), "remove the warm-up"),
        (pd.concat([CLEAN.assign(chain=1), (2 * CLEAN).assign(chain=2)]), "chains disagree"),
        (
            pd.concat([CLEAN.assign(**{".chain": k}) * (1.15 if k == 3 else 1) for k in (1, 2, 3)] * 9),
            "chains disagree",
        ),
        (CLEAN.assign(divergent__=[1, 1] + [0] * 18), "2 of its 20 draws diverged"),
        (CLEAN.assign(log_weight=range(20)), "unequal weights"),
        (CLEAN.assign(**{".w": range(20)}), "unequal weights"),
        (pd.read_csv(CASES / "weighted.csv"), "unequal weights"),
        (CLEAN.rename(columns={RATIO: f"log_{RATIO}"}), f"'log_{RATIO}' is no parameter"),
        (CLEAN.rename(columns={RATIO: "hatchery_survial_ratio"}), f"If it holds {RATIO}"),
    ],
)
def test_draws_that_are_no_fair_sample_are_refused(write, table, words):
    with pytest.raises(InputError, match=words):
        read_posterior(write(table.to_csv(index=False), "draws.csv"), ())


@pytest.mark.parametrize("table", [CLEAN.assign(weight=0.05), CLEAN.sort_values(SURVIVAL), CLEAN.assign(fry_raw=7)])
def test_equal_weights_an_order_and_a_bystander_do_no_harm(write, table):
    assert len(read_posterior(write(table.to_csv(index=False), "draws.csv"), ())[RATIO]) == 20


def test_sound_draws_raise_no_doubt(write, capsys):
    rng = np.random.default_rng(1)
    table = pd.DataFrame({SURVIVAL: rng.lognormal(-6, 0.5, 4000), RATIO: 1.9, "chain": np.arange(4000) // 1000})
    read_posterior(write(table.to_csv(), "draws.csv"), ())
    assert capsys.readouterr().err.count("\n") == 1  # what is drawn
