"""Reading a stock's record: what is refused, what gets a notice, and which hatchery follows. Nothing is fitted."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from srwc_lib import InputError
from srwc_lib.winter_chinook.observations import hatchery
from srwc_lib.winter_chinook.readers.record import checked, read_record

RECORDS = Path(__file__).with_name("records")
ORDINARY = pd.read_csv(RECORDS / "next_cap_only.csv")[:-1].assign(broodstock=120, fry_cv=0.2).set_index("year")


def changed(column, value):
    """The ordinary record with another value in 2016, or with a function applied to the whole column."""
    record = ORDINARY.astype(float)
    if callable(value):
        record[column] = value(record[column])
    else:
        record.loc[2016, column] = value
    return record


@pytest.fixture
def read(write, capsys):
    def record_and_notices(record):
        return read_record(write(record.to_csv(), "record.csv")), capsys.readouterr().err

    return record_and_notices


def test_an_ordinary_record_gets_no_notice_in_either_order(read):
    (forwards, notices), (backwards, more) = read(ORDINARY), read(ORDINARY[::-1])
    assert notices == more == "" and forwards.equals(backwards)


@pytest.mark.parametrize(
    "name, words",
    [("zero_run", ["(2016): escapement", "empty"]), ("hatchery_share", ["hatchery_origin", "not a share"])],
)
def test_the_command_refuses_before_any_work(srwc, tmp_path, name, words):
    code, _, err = srwc("fit", RECORDS / f"{name}.csv", "--out", tmp_path / "out")
    assert code == 2 and all(word in err for word in words) and not (tmp_path / "out").exists()


@pytest.mark.parametrize("column", ["escapement", "hatchery_origin", "females", "fry", "fry_cv", "cap"])
def test_a_zero_that_cannot_be_a_count_is_refused(read, column):
    with pytest.raises(InputError, match=rf"\(2016\): {column}: .*Leave the cell empty"):
        read(changed(column, 0))
    assert read(changed(column, np.nan))[1] == ""


@pytest.mark.parametrize("column", ["broodstock", "degree_days", "impact_rate"])
def test_a_zero_that_may_be_true_gets_a_notice(read, column):
    assert f"{column} is 0 in 2016" in read(changed(column, 0))[1]


def test_a_release_of_zero(read):
    record = changed("presmolts", 0)
    with pytest.raises(InputError, match=r"\(2020\): hatchery_origin: .*not 0, where the release is unknown"):
        read(record.assign(presmolts=record["presmolts"].where(~record.index.isin([2017, 2018]), 0)))
    assert "presmolts is 0 in 2016" in read(record)[1]


def test_a_tiny_stock_may_have_a_run_of_zero(read):
    record = ORDINARY.assign(escapement=60, females=30, fry=20_000, hatchery_origin=0, presmolts=0, broodstock=0)
    record.loc[2016, ["escapement", "females", "fry"]] = 0
    assert "escapement is 0 in 2016" in read(record)[1]


@pytest.mark.parametrize("unit", [1e3, 1e6])
@pytest.mark.parametrize("column", ["escapement", "hatchery_origin", "females", "fry", "presmolts", "broodstock"])
def test_thousands_and_millions_are_refused_in_a_column_or_one_cell(read, column, unit):
    for value in (lambda fish: (fish / unit).round(6) + 0.0001, ORDINARY.loc[2016, column] / unit + 0.0001):
        with pytest.raises(InputError, match=f"{column}: .*thousands or millions"):
            read(changed(column, value))


@pytest.mark.parametrize("column", ["females", "fry", "presmolts"])
def test_whole_thousands_are_refused_too(read, column):
    with pytest.raises(InputError, match=f"{column}: .*thousands or millions"):
        read(changed(column, lambda fish: (fish / 1000).round()))


@pytest.mark.parametrize("column", ["hatchery_origin", "females", "broodstock"])
def test_a_share_of_the_run_is_refused(read, column):
    with pytest.raises(InputError, match=f"{column}: .*not a share"):
        read(changed(column, lambda fish: (fish / ORDINARY["escapement"]).round(2)))
    with pytest.raises(InputError, match="seems to be a share"):
        read(ORDINARY.rename(columns={column: f"{column} (%)"}))


def test_a_percentage_of_the_run(read):
    def percentage(fish):
        return (100 * fish / ORDINARY["escapement"]).round()

    with pytest.raises(InputError, match="females: .*a percentage"):
        read(changed("females", percentage))
    assert "not a percentage" in read(changed("hatchery_origin", percentage))[1]


@pytest.mark.parametrize(
    "column, value, message",
    [("broodstock", 7000, "less its females"), ("fry", 2e8, "could lay"), ("hatchery_origin", 13_000, "escapement")],
)
def test_values_that_contradict_each_other_are_refused(column, value, message):
    with pytest.raises(InputError, match=rf"\(2016\): {column}: .*{message}"):
        checked(changed(column, value).reset_index())


@pytest.mark.parametrize(
    "column, value, message",
    [
        ("females", 11_800, "nearly the whole run in 2016"),
        ("fry", 5e7, "exceeds the eggs laid in 2016"),
        ("presmolts", 207, "very small in 2016"),
        ("impact_rate", 0.82, "not the share that survived"),
        ("cap", 0.02, "far above the cap in 2016"),
        ("degree_days", lambda days: 12 + days / 100, "like a temperature"),
    ],
)
def test_an_unlikely_value_gets_a_notice(read, column, value, message):
    assert message in read(changed(column, value))[1]


def test_a_record_without_hatchery_columns_has_no_hatchery(capsys):
    record = read_record(RECORDS / "no_hatchery_columns.csv")
    assert "no hatchery" in capsys.readouterr().err
    assert record.equals(read_record(RECORDS / "no_hatchery.csv"))


@pytest.mark.parametrize("sign", ["hatchery_origin", "broodstock", "Smolts released"])
def test_releases_that_are_only_mislaid_do_not_mean_no_hatchery(read, sign):
    record = ORDINARY.drop(columns=["hatchery_origin", "presmolts", "broodstock"]).assign(**{sign: 100})
    with pytest.raises(InputError, match=f"'{sign}' suggests a hatchery"):
        read(record)


@pytest.mark.parametrize(
    "releases, targets",
    [
        ([0] * 20, []),
        ([150_000] * 17 + [0] * 3, []),
        ([0] * 18 + [30_000, 1000], [10, 1]),
        ([900_000] * 8 + [60_000] * 10 + [0, np.nan], [20] * 10 + [0]),
        ([90_000] * 5 + [np.nan] * 15, [30] * 3),
    ],
    ids=["never", "closed", "new", "shrunk", "long unknown"],
)
def test_the_outlook_takes_the_recent_hatchery(releases, targets):
    record = pd.DataFrame({"year": range(2001, 2021), "presmolts": releases})
    assert hatchery.broodstock_targets(hatchery.recent_releases(record)) == targets
