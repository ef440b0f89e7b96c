"""The page on reference points, run on a parameter file that a user has changed."""

import runpy
from pathlib import Path

import pytest
import yaml

from srwc_lib.reference_points import memo
from srwc_lib.reference_points.parameters import Stock

NOTEBOOKS = Path(__file__).parents[2] / "notebooks" / "3_reference_points"
MEMO = memo.SRWG_2024.model_dump(mode="json")
ROGUE_CHANGED = [MEMO["stocks"][0] | {"alpha": 4.7}, *MEMO["stocks"][1:]]
OWN_STOCKS = [{"stock": "Mill", "alpha": 4.7, "beta": 1e-4}, {"stock": "Deer", "alpha": 0.8, "beta": 2e-4}]


@pytest.mark.parametrize(
    "settings, proxy",
    [
        ({"parameters": MEMO | {"stocks": ROGUE_CHANGED}}, "0.61"),
        ({"parameters": {"stocks": OWN_STOCKS}}, "0.30"),
        ({"parameters": {"stocks": OWN_STOCKS[1:]}}, "0.00"),
        ({"parameters": {"groups": [{"name": "One river", "stocks": ["Elk"]}]}}, "0.31"),
    ],
    ids=["one value", "own stocks without groups", "no surplus", "own group"],
)
def test_the_page_follows_the_change_and_gives_no_verdict(settings, proxy, write, tmp_path, monkeypatch):
    write(yaml.safe_dump({"study": "reference_points", "base": "srwg2024"} | settings), "params/srwg2024.yml")
    folder = tmp_path / "notebooks" / NOTEBOOKS.name
    folder.mkdir(parents=True)
    monkeypatch.chdir(folder)
    outputs = []
    monkeypatch.setattr("srwc_lib.display.outputs.display", lambda data, **_: outputs.append(data))

    runpy.run_path(str(NOTEBOOKS / "01_proxy.py"))
    runpy.run_path(str(NOTEBOOKS / "03_appendices.py"))

    text = " ".join(output.get("text/plain") or output["text/markdown"] for output in outputs)
    assert f"at an exploitation rate above {proxy}," in text
    assert "inputs were changed" in text
    assert "no verdict" in text
    assert "reproduce" not in text


def test_a_source_is_credited_only_for_its_own_values():
    assert memo.source_of(Stock(stock="Rogue", alpha=3.93, beta=1.56e-5)).startswith("Confer and Falcy")
    assert memo.source_of(Stock(stock="Rogue", alpha=5, beta=1.56e-5)) == "Changed from α = 3.93, β = 1.56e-05"
    assert memo.source_of(Stock(stock="Mill", alpha=5, beta=1e-4)) == "Not in the memo"
