"""Finding one's way on a page, and the explorer's words."""

import re

import altair as alt
import pandas as pd
import pytest
import vl_convert
from nbformat import v4

from srwc_lib import define, design, run
from srwc_lib.display import outputs, show, vega
from srwc_lib.report import build
from srwc_lib.report.web import glossary
from srwc_lib.report.web.page import assemble, page_html

METRICS = {"p_size_at_risk": "Risk", "mean_escapement": "Spawners", "mean_realized_impact": "Impact"}
PHONE = {"width": 390, "height": 800}


def shown(function, *arguments, **keywords):
    cell = v4.new_code_cell()
    with pytest.MonkeyPatch.context() as patch:

        def display(data, metadata, raw):
            cell.outputs.append(v4.new_output("display_data", data, metadata=metadata))

        patch.setattr(outputs, "display", display)
        function(*arguments, **keywords)
    return cell


@pytest.fixture(scope="module")
def results():
    grid = {"forecast_method": ["noisy_count", "perfect"]}
    return run(define("winter_chinook", rules=["2", "0"], grid=grid, trials=20, years=32))


@pytest.fixture(scope="module")
def long_page(tmp_path_factory, results):
    cells = [shown(show.figure, design.explorer(results, METRICS), "Explorer")]
    for k in range(30):
        cells.append(v4.new_markdown_cell(f"## Part {k}\n\n{'Many words. ' * 30}"))
        cells.append(v4.new_code_cell("x = 1\n" * 90, metadata={"tags": ["show-code"]}))
    path = tmp_path_factory.mktemp("page") / "page.html"
    path.write_text(page_html(assemble([v4.new_notebook(cells=cells)]), ""), encoding="utf-8")
    return path


def test_a_reader_keeps_their_place_and_on_a_phone_has_contents_and_full_size_figures(long_page, browse):
    page, faults = browse(long_page)
    page.locator(".mark-symbol.role-mark path").last.hover()
    assert re.search(r"Rule 0 · Risk \(%\): \d.* · Impact: 0", page.inner_text("#vg-tooltip-element"))

    heading, switch = page.locator("#part-12"), page.get_by_label("Hide all code")
    switch.check()
    heading.evaluate("h => scrollBy(0, h.getBoundingClientRect().top - 60)")  # the part before still shows a sliver
    switch.uncheck()
    assert heading.bounding_box()["y"] == pytest.approx(60, abs=2)

    page.set_viewport_size(PHONE)
    heading.evaluate("h => scrollBy(0, h.getBoundingClientRect().top - 60)")
    words = page.locator("label.switch").bounding_box()
    for _ in range(2):  # on the words, which moves the focus to the box
        page.mouse.click(words["x"] + words["width"] - 10, words["y"] + words["height"] / 2)
        assert heading.bounding_box()["y"] == pytest.approx(60, abs=2)
    assert 0 <= page.locator("#contents summary").bounding_box()["y"] < 40
    page.locator("#contents summary").click()
    page.get_by_role("link", name="Part 3", exact=True).click()
    assert 30 < page.locator("#part-3").bounding_box()["y"] < 80 and not page.locator("nav ul").is_visible()

    picture = page.locator(".shrunk svg")
    picture.click()
    assert picture.bounding_box()["width"] == pytest.approx(float(picture.get_attribute("width")), abs=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"] and faults == []


def drawn(chart):
    spec = vega.compiled(chart.to_dict(validate=False))
    menus = [signal["name"] for signal in spec["signals"] if "bind" in signal]
    return re.findall(r">([^<]+)</(?:text|tspan)>", vl_convert.vega_to_svg(spec)), menus


def test_the_explorer_names_its_scenario_in_words_and_opens_on_risk_against_fishing(results):
    texts, menus = drawn(design.explorer(results, METRICS))
    assert {"Scenario: forecast method = noisy count", "Risk (%)", "Impact"} <= set(texts) and "Spawners" not in texts
    assert menus == ["scenario", "up", "across", "show_0", "show_1"]


def test_the_explorer_of_one_case_labels_its_value_truly_and_offers_no_empty_choice(results):
    one = results.where(rule="2", forecast_method="perfect")
    texts, menus = drawn(design.explorer(one, METRICS))
    assert f"{one.estimates('mean_realized_impact')[0].value:.5g}" in texts
    assert "Scenario: forecast method = perfect" in texts and menus == ["up", "across"]


def test_the_explorer_takes_the_colours_of_its_page(results):
    chart = design.explorer(results, METRICS, colours=alt.Scale(domain=["2", "0"], range=["#123456", "#654321"]))
    picture = vl_convert.vega_to_svg(vega.compiled(chart.to_dict(validate=False)))
    assert picture.count('fill="#123456"') == picture.count('fill="#654321"') == 3  # a bar, a dot and the legend


def test_a_scenarios_way_back_is_to_its_table():
    table = shown(show.table, pd.DataFrame({"Page": ["a"]}), "The memo's scenarios", links=["scenarios/a.html"])
    notebook = v4.new_notebook(cells=[table])
    anchor = build._rows_linked([notebook])["scenarios/a.html"]
    html = page_html(assemble([notebook]), "", light=True, ways_on=[(f"../a#1.html#{anchor}", "Study")])
    assert f'<figure class="table" id="{anchor}">' in html and f'href="../a%231.html#{anchor}"' in html


def test_run_is_explained_as_a_noun_only():
    assert "**Run**" in glossary.used_in("The last three runs were small.")
    assert glossary.used_in("Run the notebook. We run it, and it runs.") == ""
