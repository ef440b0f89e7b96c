"""One notebook with every kind of Markdown and output. Its page, its PDF and its Word file must each show them."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from docx import Document
from markupsafe import Markup
from nbformat import v4
from pypdf import PdfReader

from srwc_lib.display.show import literal
from srwc_lib.report.web.markup import markdown
from srwc_lib.report.web.page import assemble

WORDS = [
    *("14 °C", "new gauge is upstream", "https://example.org/gauges", "summary.csv", "A box, which holds"),
    *("Count the redds", "A quotation.", "Upper", "143", "fit <- lm(recruits ~ spawners)"),
    *("It went upstream.", "There are three ages.", "is the best rate."),
    *("The stock needs", "A computed sentence.", "An HTML sentence.", "Closed in <May>", "Reading 100%", "Trapped"),
    *("Alder Creek", "$5 to $6", "<b>free</b>", "Made-up redd counts", "Dewatered"),
    *("OLS Regression Results", "R-squared", "Durbin-Watson", "A raw cell."),
    *("[Not shown: the HTML element iframe]", "[Not shown: an output of the type application/javascript]"),
]
NEVER = ["private reminder", "<sup>", "&deg;", "a script ran", "alert(1)", "\\begin", "\\over", "\\rm", "[31m", "[^"]
NEVER += ["Reading 10%", "Line2D", "IPython.core", "alt.Chart"]
EQUATIONS, PICTURES = 6, 6  # besides the chart


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The report's folder, and what the build said."""
    folder = tmp_path_factory.mktemp("project")
    shutil.copytree(Path(__file__).parent / "field-cases" / "4_everything", folder / "notebooks" / "1_all")
    (folder / "notebooks" / "scenario.py").touch()
    (folder / "params").mkdir()
    command = [sys.executable, "-m", "srwc_lib.cli", "report", "--format", "pdf", "--format", "docx"]
    return folder / "reports", subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stderr


ONE_DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="


def check(text):
    squeezed = "".join(text.split())
    assert [words for words in WORDS if "".join(words.split()) not in squeezed] == []
    assert [words for words in NEVER if "".join(words.split()) in squeezed] == []


def test_the_page(built, browse):
    page, faults = browse(built[0] / "all.html")
    page.wait_for_function(f"document.querySelectorAll('.math mjx-container').length == {EQUATIONS}")
    page.add_style_tag(content="mjx-assistive-mml, .is-code {display: none !important}")
    check(page.inner_text("main"))
    assert faults == [] and page.title() == "Every kind of cell" and page.locator("[data-mjx-error]").count() == 0
    assert page.inner_text("main sup >> nth=0") == "3" and page.inner_text("main del") == "old"
    assert "Trap catch by year" in page.locator(".chart svg").text_content()

    sizes = page.evaluate("[...document.querySelectorAll('main img')].map(image => [image.width, image.height])")
    assert len(sizes) == PICTURES and all(width > height > 0 for width, height in sizes) and sizes[1][0] == 30
    targets = page.evaluate("[...document.querySelectorAll('main a[href^=\"#\"]')].map(link => link.hash)")
    assert len(targets) == 5 and all(page.locator(target).count() == 1 for target in targets)
    assert page.locator(".footnote-ref").all_inner_texts() == ["1", "2"]

    def style(words, name):
        return page.get_by_text(words, exact=True).last.evaluate(f"element => getComputedStyle(element).{name}")

    assert style("upstream", "color") == "rgb(255, 0, 0)" and style("6", "backgroundColor") == "rgb(255, 255, 0)"
    assert style("Closed", "color") != style("A quotation.", "color")


def test_the_pdf(built):
    pages = PdfReader(built[0] / "all.pdf").pages
    text = " ".join(page.extract_text() for page in pages)
    check(text)
    assert "∩" in text and "Trap catch by year" in text and "MSY" in text


def test_the_word_file(built):
    document = Document(built[0] / "all.docx")
    check(" ".join(document.element.xpath("//w:t/text()")))
    assert len(document.element.xpath("//m:oMath")) >= EQUATIONS and len(document.inline_shapes) == PICTURES + 1
    assert all(shape.width > shape.height for shape in list(document.inline_shapes)[:2])
    assert document.element.xpath("//w:r[w:rPr/w:vertAlign/@w:val='superscript']/w:t/text()")[0] == "3"


def test_what_cannot_be_shown_gets_a_notice_with_its_cell(built):
    assert [line for line in built[1].splitlines() if "WARNING" in line] == [
        "srwc: WARNING: 1_all/01_page.py, cell 2: the page cannot show the HTML element iframe",
        "srwc: WARNING: 1_all/01_page.py, cell 9: the page cannot show an output of the type application/javascript",
    ]


def shown(*cells):
    page = assemble([v4.new_notebook(cells=list(cells))])
    return "".join(block.get("html", "") + block.get("output", "") for block in page.blocks)


@pytest.mark.parametrize(
    "html",
    [
        '<img src="https://example.org/a.png">',
        "<IMG SRC=//example.org/a.png>",
        '<img src="a.png" srcset="https://example.org/a.png 2x">',
        '<p style="background: url(https://example.org/a.png)">x</p>',
        '<p style="background: u\\72l(https://example.org/a.png)">x</p>',
        '<table background="https://example.org/a.png"><tr><td>x</td></tr></table>',
        '<link rel="stylesheet" href="https://example.org/a.css">x',
        "<style>\n#T_1 td {background: url(https://example.org/a.png)}\n@import 'https://example.org/a';</style>x",
        '<video src="https://example.org/a.mp4"></video>',
        '<input type="image" src="https://example.org/a.png">x',
        '<svg><image href="https://example.org/a.png"/></svg>',
        '<a href="javascript:alert(1)" onmouseover="alert(1)">x</a>',
    ],
)
def test_an_authors_html_makes_no_request_and_runs_nothing(html):
    output = v4.new_output("display_data", {"text/html": html})
    for page in shown(v4.new_markdown_cell(html)), shown(v4.new_code_cell(outputs=[output])):
        without_links = page.replace('<a href="https://example.org/a.png">https://example.org/a.png</a>', "")
        without_links = without_links.replace('<a href="//example.org/a.png">//example.org/a.png</a>', "")
        assert page.strip() and "example.org" not in without_links and "alert" not in page


@pytest.mark.parametrize("name", ["<b>x</b> &amp;", "$a$ ~~b~~", r"\(a\) \begin{a}b\end{a}", "[^1] http://a.org <!--"])
def test_a_name_stays_text(name):
    html = markdown(literal(name))
    assert html.count("<") == 2 and Markup(html).striptags() == name


@pytest.mark.parametrize(
    "data, expected",
    [
        ({"text/html": "<b>rich</b>", "text/markdown": "plainer"}, "<b>rich</b>"),
        ({"text/html": "<div></div><script>draw()</script>", "image/png": ONE_DOT}, "data:image/png"),
        ({"text/html": "<div></div><script>draw()</script>", "text/plain": "Map"}, "needs JavaScript"),
        ({"application/vnd.jupyter.widget-view+json": {"model_id": "1"}, "text/plain": "Slider()"}, "Not shown"),
    ],
)
def test_the_richest_form_that_a_page_can_show_is_chosen(data, expected):
    assert expected in shown(v4.new_code_cell(outputs=[v4.new_output("display_data", data)]))


@pytest.mark.parametrize("second, in_part", [([], True), (["**b** changed"], True), (["**a** changed"], False)])
def test_a_notice_of_changed_inputs_names_the_parts_that_use_them(second, in_part):
    def notebook(heading, changes):
        said = v4.new_output(
            "display_data", {"text/plain": ""}, metadata={"srwc": {"quick_look": 0, "changes": changes}}
        )
        return v4.new_notebook(cells=[v4.new_markdown_cell(f"## {heading}"), v4.new_code_cell(outputs=[said])])

    notice = assemble([notebook("Summary", ["**a** changed"]), notebook("Results", second)]).changed_inputs
    assert ("**a** changed, in “Summary”" in notice) == ("`params/`" in notice) == in_part
    assert ("The tables and figures use the changes" in notice) != in_part and ("Results" in notice) == (
        "b**" in notice
    )
