"""Publishing as on Windows, where a file that Excel holds open cannot be moved, replaced or deleted."""

import os
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from srwc_lib.files import whole_files
from srwc_lib.files.outputs import write_table
from srwc_lib.files.workspace import listed

SMALL = "study: winter_chinook\ntrials: 5\nyears: 32\nrules: [3]\nseed: "


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("held", ["summary.csv", "summary.xlsx", "inputs.json", "tables/sample.parquet"])
def test_a_file_held_open_changes_nothing(srwc, write, tmp_path, monkeypatch, held):
    out = tmp_path / "out"
    srwc("run", write(SMALL + "1"), "--out", out)
    (out / "tables" / "errors.parquet").write_text("edited")
    before, replace = contents(out), os.replace

    def refusing(source, target):
        if out / held in (Path(source), Path(target)):
            raise PermissionError(13, "The file is being used by another process", str(source))
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(whole_files, "PAUSES", (0,))
    code, _, err = srwc("run", write(SMALL + "2"), "--out", out)
    assert code == 1 and str(out / held) in err and "close it" in err
    assert contents(out) == before


def test_no_draft_is_made_in_an_owner_only_folder(srwc, write, tmp_path, monkeypatch):
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: modes.append(mode) or mkdir(path, mode))
    assert srwc("run", write(SMALL + "77"), "--out", tmp_path / "out")[0] == 0 and set(modes) == {0o777}


def test_the_workbook_keeps_numbers_and_text_apart(tmp_path):
    write_table(pd.DataFrame({"rule": ["=1+1", "2018", "ρ"], "value": [0.5, None, 3]}), tmp_path / "t.csv")
    rows = list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.iter_rows(min_row=2))
    assert [(a.value, a.data_type, b.value) for a, b in rows] == [
        ("=1+1", "s", 0.5),
        ("2018", "s", None),
        ("ρ", "s", 3),
    ]


def test_a_users_own_workbook_never_stands_for_new_results(srwc, write, tmp_path):
    mine = write("mine", "out/summary.xlsx")
    code, _, err = srwc("run", write(SMALL + "1"), "--out", mine.parent)
    assert code == 2 and contents(mine.parent) == {mine: b"mine"} and "srwc did not write this" in err


def test_litter_is_not_listed(write, tmp_path):
    for name in ["a.yml", "._a.yml", "~$a.yml", ".ipynb_checkpoints/a.yml"]:
        write("", name)
    assert listed(tmp_path, "**/*.yml") == [tmp_path / "a.yml"]
