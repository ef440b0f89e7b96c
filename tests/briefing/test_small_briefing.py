"""One small briefing with all of an author's keys, built by the command. Its sentences must agree with its tables."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from docx import Document
from markupsafe import Markup
from openpyxl import load_workbook
from PIL import Image
from pypdf import PdfReader

from srwc_lib import load, run
from srwc_lib.cli import main
from srwc_lib.winter_chinook.briefing import command, previous
from srwc_lib.winter_chinook.observations import fit as fitting
from tests.synthetic_record import synthetic_record

pytestmark = pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")
LAST_YEAR = Path(__file__).parents[1] / "released" / "briefing-5de92c8"  # that release wrote it from the first 29 years
RECORD = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006, juvenile_survival_family="lognormal")[0]
FILE = """\
title: Alternatives for a made-up stock
author: A made-up team
date: 2041-02-20
agenda_item: 3.10
logo: logo.png
remarks: remarks.md
previous: ../last year  # which is outside this folder
record: counts.csv
updates: new.csv
columns: {forecast: Our number}
rules:
  - 0
  - {name: "= steep", points: [[0, 0], [50000, 0.3]]}
  - {name: "Steps ≤ 0.01", input: forecast, points: [[0, 0], [9000, 0.2]], max_change: 0.01}
  - {name: Hot summers, function: "mine.py:after_heat"}
models:
  - {name: Poor fry, parameters: {fry_loss: 0.8}}
trials: 200
"""
FUNCTION = '''
def after_heat(last_degree_days):
    """Less fishing after a *hot* summer."""
    return 0.05 if last_degree_days > 200 else 0.15
'''


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Every input is saved anew, with other content, as soon as the build has begun."""
    home = tmp_path_factory.mktemp("small")
    shutil.copytree(LAST_YEAR, home / "last year")
    (folder := home / "this year").mkdir()
    files = {"b.yml": FILE, "mine.py": FUNCTION, "new.csv": "year,Our number\n2041,2600"}
    files |= {"remarks.md": "We **advise** nothing. It costs $2 to $3.", "counts.csv": RECORD.to_csv(index=False)}
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    Image.new("RGB", (60, 40), "navy").save(folder / "logo.png")

    def save_other_inputs_and_work(*given, work=command._work_ahead):
        for name in files:
            (folder / name).write_text("in_force: SWR", encoding="utf-8")
        work(*given)

    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("SRWC_DATA", str(folder / "no data"))
        patch.setattr(command, "_work_ahead", save_other_inputs_and_work)
        assert main(["briefing", "b.yml", "--out", "out"]) == 0
    return folder / "out"


@pytest.fixture(scope="module")
def text(out):
    html = (out / "index.html").read_text(encoding="utf-8").partition("<main>")[2].partition("</main>")[0]
    return Markup(re.sub(r"<(details|script)\b.*?</\1>", " ", html, flags=re.S).replace("</t", " </t")).striptags()


def results(folder):
    return pd.read_csv(folder / "summary.csv", dtype={"rule": str}).set_index(["metric", "rule", "model"])["value"]


def sheet(out, name):
    _, _, headings, *rows = load_workbook(out / "tables.xlsx")[name].values
    return pd.DataFrame(rows, columns=headings).set_index(headings[0])


def stated_percentages(pattern, text):
    """The shares at each PERCENT of a sentence. "Under 1%" counts as 0, and "over 99%" as 1."""
    found = re.search(pattern.replace("PERCENT", r"(under 1|over 99|\d+)%"), text).groups()
    return pytest.approx([int({"under 1": 0, "over 99": 100}.get(each, each)) / 100 for each in found], abs=0.0051)


def test_the_stock_and_the_season_agree_with_the_record_and_the_caps(out, text):
    runs = RECORD["escapement"].tail(3).tolist()
    assert "2038, 2039 and 2040 were {:,.0f}, {:,.0f} and {:,.0f} fish, or {:,.0f}".format(*runs, sum(runs)) in text
    assert "For 2041, the rule in force (2018 rule) allows a cap of 0.184" in text
    assert "the official forecast of 2,600 age-3 fish" in text and "SWR" not in text

    caps = pd.read_csv(out / "caps.csv", dtype={"rule": str}).query("season == 2041").set_index("rule")["cap"]
    assert caps[["2018", "0", "Steps ≤ 0.01"]].tolist() == pytest.approx([0.184, 0, 0.19])
    assert sheet(out, "The rules compared")["Cap for 2041"].tolist() == pytest.approx(caps.tolist())
    seasons = pd.read_csv(out / "seasons.csv", dtype={"rule": str})
    assert list(seasons) == ["model", "rule", "year", "metric", "value", "mcse"]
    first = seasons.query("year == 2041 and metric.str.startswith('cap_')")
    assert first["value"].tolist() == pytest.approx(first["rule"].map(caps).tolist()) and len(first) == 30


def test_the_first_page_warns_that_the_risks_do_not_rest_on_a_far_lower_official_forecast(out, text):
    ours = sheet(out, "Forecast and fit").at[2041, "Our fit's median (fish)"]
    stated = re.search(r"our own estimate of about ([\d,]+) age-3 fish in 2041\. (.*?)\.", text.split("Remarks")[0])
    assert int(stated[1].replace(",", "")) == pytest.approx(ours, rel=0.05) and ours > 2 * 2600
    assert stated[2] == "If the official forecast of 2,600 is right, they may be too low"


def test_a_reader_can_work_out_each_coming_cap(out, text):
    heat = RECORD["degree_days"].iloc[-1]
    assert sheet(out, "What was known").at[2041, "Last summer's heat (degree days)"] == pytest.approx(heat)
    sources = pd.read_csv(out / "caps.csv").set_index(["season", "rule"])["source"]
    assert sources[2041, "Hot summers"] == "a function of last_degree_days"
    assert "A limit on change holds the coming cap near the last one for: Steps ≤ 0.01." in text


def test_the_outlook_agrees_with_the_summary(out, text):
    risk, natural = (results(out)[f"p_{kind}_within_25"] for kind in ("at_risk", "natural_at_risk"))
    assert risk["2018", "Poor fry"] > risk["2018", "Base case"] + 0.02  # or a swap would pass
    headline = r"from 2041 to 2065 is PERCENT in our base case, and PERCENT to PERCENT across our 2 models"
    assert [risk["2018", "Base case"], *risk["2018"]] == stated_percentages(headline, text)
    assert [risk["0", "Base case"]] == stated_percentages("closed, the base case's chance would be PERCENT", text)
    of_natural_fish = r"under the rule in force is PERCENT \(PERCENT to PERCENT across the models\)"
    assert [natural["2018", "Base case"], *natural["2018"]] == stated_percentages(of_natural_fish, text)
    assert "Closing every season would" in text


def test_the_table_and_the_figure_of_the_first_page_agree_with_the_summary(out):
    by_metric, table = results(out).xs("Base case", level="model"), sheet(out, "The rules compared")
    risk = 100 * by_metric["p_at_risk_within_25"]
    assert table["Risk (%)"].tolist() == pytest.approx(risk.tolist())
    assert table["Change (points)"][1:].tolist() == pytest.approx((risk - risk["2018"])[1:].tolist())
    rates = by_metric["mean_realized_impact_within_25"].tolist()
    assert table["Mean impact rate"].tolist() == pytest.approx(rates)
    assert table["Yearly change of the cap"].tolist() == pytest.approx(by_metric["mean_cap_change_within_25"].tolist())
    closed = results(out)["share_years_closed_with_fish_within_25"]["2018"]
    assert table.at["2018 rule", "Closed across the models"].endswith(f"{closed.max():.0%}")
    drawn = [cell for row in load_workbook(out / "tables.xlsx")["Risk against fishing"].values for cell in row]
    assert all(pytest.approx(rate) in drawn for rate in rates)


def test_the_sections_come_in_order_and_the_authors_words_are_in_every_format(out, text):
    headings = re.findall(r"<h2 id[^>]*>(.*?)</h2>", (out / "index.html").read_text(encoding="utf-8"))
    sections = ["Summary", "Remarks", "The next five seasons", "The stock", "What has changed", "Caps by season"]
    assert headings == [*sections, "The rules", "For the reviewer", "Glossary"]
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(out / "briefing.pdf").pages]
    word = "".join(Document(out / "briefing.docx").element.xpath("//w:t/text()"))
    for words in ("A made-up team", "February 20, 2041", "item 3.10", "We advise nothing. It costs $2 to $3."):
        assert words in text and words in word and words in pages[0] + pages[1]
    assert "what the model leaves out" in pages[0] and pages[1].startswith("Remarks")
    assert "Less fishing after a *hot* summer." in text and "in the author's notebook" not in text
    assert "by a limited step a year: Steps ≤ 0.01." in text and "depends on something else: Hot summers." in text


def test_a_briefing_of_the_last_release_stands_beside_this_one(out, text):
    assert "it covered 2040 to 2064, and this one covers 2041 to 2065" in text
    assert "Our model itself has changed." in text
    then = results(LAST_YEAR)["p_natural_at_risk_within_25", "2018", "Base case"]
    assert [then] == stated_percentages(
        "Chance of natural-origin fish being at risk PERCENT", text.split("two head")[1]
    )
    assert sheet(out, "The two sets of caps")["Rule"].tolist() == ["2018 rule", "No fishing", "= steep"]
    changed = sheet(out, "The two records")
    assert set(changed.index) == {2040, 2041} and changed["Was"].isna().all()


def test_a_share_is_a_percentage_in_every_sheet(out):
    assert (sheet(out, "Closures").loc["No fishing"] == 100).all() and "2041 (%)" in sheet(out, "Closures")
    drawn = [cell for row in load_workbook(out / "tables.xlsx")["Risk by model"].values for cell in row]
    assert (
        "Value (%)" in drawn and pytest.approx(100 * results(out)["p_at_risk_within_25", "2018", "Poor fry"]) in drawn
    )


def test_the_workbooks_keep_the_names_that_excel_would_garble(out):
    for name in ("summary", "caps"):
        assert {"2018", "= steep", "Steps ≤ 0.01"} <= set(pd.read_excel(out / f"{name}.xlsx", dtype=str)["rule"])


def test_the_fit_is_written_with_its_versions_and_gives_the_base_case(out):
    assert re.search(r"srwc 0\.\d.*jax \d.*numpyro \d", (out / "fit" / "fitted.yml").read_text(encoding="utf-8"))
    again = run(load(out / "fit" / "fitted.yml", rules=[2018], trials=200)).estimate("mean_escapement")
    assert again.value == pytest.approx(results(out)["mean_escapement", "2018", "Base case"])


@pytest.mark.slow
def test_the_copy_of_the_inputs_builds_the_same_numbers(out, srwc, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(out, tmp_path / "sent to a reviewer"))
    assert srwc("briefing", "inputs/b.yml", "--out", again := tmp_path / "again", "--no-cache")[0] == 0

    def tables(folder):
        kinds = (".csv", ".yml", ".py", ".md")
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*") if path.suffix in kinds}

    assert tables(again) == tables(out) and len(tables(out)) == 19


def test_this_releases_tables_alone_show_that_the_model_has_not_changed(out, tmp_path):
    for name in previous.TABLES:
        (tmp_path / name).write_bytes((out / name).read_bytes())
    assert previous.read_previous(tmp_path).survival == "weibull"
    assert previous.read_previous(LAST_YEAR).survival == "lognormal"
