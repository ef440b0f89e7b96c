"""Whole briefings, built by the command from made-up records."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from docx import Document
from markupsafe import Markup
from openpyxl import load_workbook
from pypdf import PdfReader

from srwc_lib.cli import main
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.observations import fit as fitting
from tests.synthetic_record import synthetic_record

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")]
ROOT = Path(__file__).parents[2]
HEALTHY = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006)[0]
COLLAPSING = synthetic_record(
    30, last_year=1987, juvenile_survival_mean=0.0013, juvenile_survival_cv=0.4, initial_females=40_000
)[0]
PUBLISHED = r"2018|SWR|Constant 0|[Rr]ule [0-5]\b|Illustration"
ODD_NAMES = ["=1+1", "<img src=x onerror=alert(1)>", "#1 $a$ @b _c_ *d* [e](f)", "Лосось 鮭", "constructor", "007"]
LONG_NAMES = [f"Alternative {k}: a long name of the kind that an advisory subpanel might give it" for k in (7, 8, 9)]


def build(folder, record, *flags, **settings):
    record.to_csv(folder / "counts.csv", index=False)
    (folder / "b.yml").write_text(json.dumps({"record": "counts.csv", "trials": 400} | settings))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("SRWC_DATA", str(folder / "no data"))  # a record of one's own needs none
        assert main(["briefing", "b.yml", "--out", "out", *flags]) == 0
    return folder / "out"


def prose(out):
    """What a reader sees, without the code."""
    html = (out / "index.html").read_text(encoding="utf-8").partition("<main>")[2].partition("</main>")[0]
    return Markup(re.sub(r"<(details|script)\b.*?</\1>", " ", html, flags=re.S)).striptags()


@pytest.fixture(scope="module")
def nine(tmp_path_factory):
    names = ODD_NAMES + LONG_NAMES
    tops = [0.1, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.25, 0.3]  # the first two tie
    rules = [
        {"name": name, "window": 1, "points": [[0, 0], [50_000, top]]} for name, top in zip(names, tops, strict=True)
    ]
    models = ["Droughts", {"name": "<b>No hatchery</b>", "parameters": {"broodstock_target": 0}}]
    settings = {"title": "# A *made-up* <i>stock</i> $5", "rules": rules, "in_force": names[0], "models": models}
    return build(tmp_path_factory.mktemp("nine"), HEALTHY, **settings)


def test_the_dates_follow_the_record(nine):
    text = prose(nine)
    assert all(words in text for words in ("from 2041 to 2065", "For 2041,", "The run of 2040 was"))
    assert {int(year) for year in re.findall(r"\b20[4-9]\d\b", text)} <= {*range(2040, 2046), 2065}
    assert "If the official forecast" not in text and "Last summer's heat" not in text
    assert "includes Battle Creek" not in text and "The ages of the 2040 run are unknown" in text


def test_the_first_page_has_every_rule_and_a_tie_is_no_change(nine):
    assert all(name in prose(nine).partition("The next five seasons")[0] for name in ODD_NAMES + LONG_NAMES)
    _, _, headings, _, tied, *_ = load_workbook(nine / "tables.xlsx")["The rules compared"].values
    assert dict(zip(headings, tied, strict=True))["Change (points)"] == 0
    assert f"These rules can allow a cap above 0.2: {LONG_NAMES[1]}; {LONG_NAMES[2]}." in prose(nine)


def test_no_sentence_names_a_rule_that_is_not_in_the_file_or_gives_a_verdict(nine):
    assert re.findall(rf"(?:{PUBLISHED})(?! to| and|,| ?\d)", prose(nine)) == []
    assert not re.search(r"clearly better|too close to call|\bbest\b|recommend", prose(nine).partition("Glossary")[0])


def test_the_files_agree_with_hand_arithmetic_and_with_one_another(nine):
    caps = pd.read_csv(nine / "caps.csv", dtype={"rule": str}).set_index(["season", "rule"])
    last_run = HEALTHY["escapement"].iloc[-1]
    assert caps.loc[(2041, "007"), ["cap", "abundance"]].tolist() == pytest.approx([0.18 * last_run / 50_000, last_run])
    assert pd.read_csv(nine / "record.csv")["escapement"].tolist() == HEALTHY["escapement"].tolist()

    summary = pd.read_csv(nine / "summary.csv", dtype={"rule": str})
    assert list(summary) == ["model", "rule", "metric", "value", "mcse"] and set(summary["rule"]) == set(
        caps.index.levels[1]
    )
    rate = summary.query("model == 'Base case' and metric == 'p_natural_at_risk_within_25'")["value"].tolist()
    caption, _, headings, *rows = load_workbook(nine / "tables.xlsx")["Natural-origin risk"].rows
    assert caption[0].value.startswith("Natural-origin risk. The chance")
    assert [row[0].value for row in rows] == ODD_NAMES + LONG_NAMES and {row[0].data_type for row in rows} == {"s"}
    assert headings[1].value.endswith("(%)") and headings[2].value.endswith("(percentage points)")
    assert [row[1].value for row in rows] == pytest.approx([100 * share for share in rate])
    assert rows[-1][2].value == pytest.approx(100 * (rate[-1] - rate[0]))


def test_names_stay_text_and_every_figure_is_drawn(nine, browse):
    page, faults = browse(nine / "index.html")
    assert page.inner_text("h1") == "# A *made-up* <i>stock</i> $5" and faults == []
    assert page.locator("main img, main .math, main i").count() == 0
    assert page.locator(".chart:has(svg .role-mark > *)").count() == page.locator(".chart").count() == 7
    assert all(name in page.locator("#risk-against-fishing svg").text_content() for name in ODD_NAMES + LONG_NAMES)


def test_the_documents_keep_every_name_and_leave_out_the_code(nine):
    pdf = "".join(page.extract_text() for page in PdfReader(nine / "briefing.pdf").pages)
    word = "".join(Document(nine / "briefing.docx").element.xpath("//w:t/text()"))
    assert all(name in word for name in [*ODD_NAMES, *LONG_NAMES, "# A *made-up* <i>stock</i> $5"])
    assert all(name.removesuffix(" 鮭") in " ".join(pdf.split()) for name in ODD_NAMES)  # which needs a font here
    assert not re.search(r"show\.|Explorer|Download", pdf + word)
    assert "Figure 1. Risk against fishing." in word and "Table 1. The rules compared." in word
    assert len(Document(nine / "briefing.docx").inline_shapes) == 6


def test_a_collapsing_stock_under_one_rule_and_one_model(tmp_path):
    assert COLLAPSING["escapement"].tail(3).sum() < 2500 < COLLAPSING["escapement"].head(3).sum()
    text = prose(build(tmp_path, COLLAPSING, in_force="SWR", models="base"))
    first_page = text.partition("The next five seasons")[0]
    assert "Summary The stock is already at risk. The runs of 1985, 1986 and 1987" in first_page
    assert "their risk of extinction is high" in first_page and "of the years from 1988 to 2012" in first_page
    assert re.search(r"clear of risk, with a three-run total above 2,500, is .* in 1992, .* in 1997", first_page)
    assert "Dying out" in first_page
    assert "Only the base case was run" in text and "across" not in first_page and "ordinary swings of" not in text
    assert re.findall(PUBLISHED.replace("|SWR", ""), text) == [] and not re.search(r"\bnan\b|undefined", text)


def test_a_stock_that_has_died_out(tmp_path):
    record = COLLAPSING.astype(float).set_index("year")
    counts = ["escapement", "hatchery_origin", "females", "fry", "presmolts", "broodstock"]
    record.loc[1982:1984, counts] = 20, 0, 8, 900, 0, 0
    record.loc[1985:, counts] = 0
    text = prose(build(tmp_path, record.reset_index().astype({"year": int}), rules=[0], models="base"))
    assert "Summary No fish have returned for three years." in text and "jacks (age-2" not in text
    assert "no trend, since a run had no fish" in text and not re.search(r"\bnan\b", text)


@pytest.mark.parametrize(
    "summers, reason",
    [(None, "temperature_slope"), (40.0, "temperature_slope"), (HEALTHY["degree_days"] / 7, "")],
    ids=["none", "all alike", "none hot"],
)
def test_a_model_that_the_record_cannot_inform_is_left_out(write, summers, reason):
    write(HEALTHY.assign(degree_days=summers).to_csv(index=False), "counts.csv")
    briefing = load_briefing(write("record: counts.csv\nmodels: [Droughts, Thiamine]\ntrials: 20"))
    assert list(briefing.left_out) == ["Droughts"] and reason in briefing.left_out["Droughts"]
    assert [labels["model"] for labels, _ in briefing.run().cases] == ["Base case", "Thiamine"]


def test_a_function_added_in_the_projects_notebook_is_everywhere(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == 0
    notebook = tmp_path / "notebooks" / "7_design" / "01_decision.py"
    notebook.write_text(notebook.read_text("utf-8").replace("own_rules = []", "own_rules = [example]"), "utf-8")
    shutil.rmtree(tmp_path / "notebooks" / "6_today")
    out = build(tmp_path, HEALTHY, "--trials", "100", models="base")
    said = capsys.readouterr().err
    assert "packaged notebooks for the page 'today'" in said and "page 'design'" not in said
    assert "Small steps" in prose(out).partition("The next five seasons")[0]
    assert all("Small steps" in set(pd.read_csv(out / name)["rule"]) for name in ("summary.csv", "caps.csv"))
    assert "Small steps" in [cell.value for cell in load_workbook(out / "tables.xlsx")["Definitions"]["A"]]
    assert "builds again from that file will not get them: Small steps." in prose(out)
    assert "Quick look: 100 trials" in (out / "index.html").read_text(encoding="utf-8")


def test_a_fit_that_does_not_converge_leaves_the_last_briefing_whole(nine, srwc, monkeypatch):
    before = {path: path.read_bytes() for path in nine.rglob("*.*")}
    monkeypatch.setattr("srwc_lib.winter_chinook.observations.fitted.FEWEST_EFFECTIVE", 10**6)
    code, out, _ = srwc("briefing", nine.parent / "b.yml", "--out", nine)
    assert "has not converged" in code and out == ""
    assert {path: path.read_bytes() for path in nine.rglob("*.*")} == before
