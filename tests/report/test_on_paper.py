"""HTML of many kinds, from a page's blocks to a PDF and a Word file."""

import io
import re
from base64 import b64encode

import numpy as np
import pandas as pd
import pytest
from markupsafe import Markup, escape
from PIL import Image

from srwc_lib.display import converter
from srwc_lib.errors import gathering_notices
from srwc_lib.report.paper import documents
from srwc_lib.report.web.page import Page

docx = pytest.importorskip("docx", reason="the documents extra is not installed")
pypdf = pytest.importorskip("pypdf")

MONTHS = pd.MultiIndex.from_product([["Troll", "Sport", "Tribal"], ["May", "June", "July", "August", "September"]])
ROWS = pd.MultiIndex.from_product([["North", "South"], [2031, 2032]], names=["Area", "Year"])
WIDE = pd.DataFrame(1000003 + np.arange(60).reshape(4, 15) * 10007, ROWS, MONTHS)
TALL = pd.DataFrame({"Fish": 1}, pd.MultiIndex.from_product([["Alder"], [f"day{k}" for k in range(70)]]))
TABLES = [
    WIDE.to_html(),
    pd.DataFrame({"Redds": [143, 58]}).style.hide(axis="index").set_caption("Redd counts").to_html(),
    """<table><caption>OLS Results</caption><tr><th>Model:</th><td>OLS</td><th>R-squared:</th><td>0.9</td></tr>
    <tr><th>Method:</th><td>Least Squares</td></tr></table>
    <table><tr><td></td><th>coef</th></tr><tr><th>const</th><td>-1.5</td></tr></table>""",
    """<table><tr><th rowspan="2">Reach</th><th colspan="2">Carcasses</th></tr><tr><th>Male</th><th>Female</th></tr>
    <tr><td>Upper</td><td colspan="2" rowspan="2">not surveyed</td></tr><tr><td>Lower</td></tr></table>
    <table></table>""",
    TALL.to_html(),
]
EQUATIONS = [
    r"A \cap B \bigcap C \otimes D \odot E \ominus F \bigotimes G \sqcap H ⟦x⟧ \circ \bigcirc \text{ a sect.circle}",
    r"F_{\rm MSY} + {\bf x \it y} + {\cal L} + \mbox{if so} + \left( \rm a \right) b",
    r"R = {a S \over 1 + {S \over K}} + {n \choose k} + \left( 1 \over 2 \right)",
    r"\begin{cases} 1 \over 2 & \rm low \cr 0 & \hbox{high} \end{cases}",
    r"\begin{align} a &= b \label{a} \tag{1} \\ c &= d + e \nonumber \\ f &= g \tag{2} \end{align}",
    r"\begin{align*} a &= 5\% \\ c &= d \end{align*}",
    r"\begin{equation} a = b \label{b} \tag{3} \end{equation}",
    r"\begin{eqnarray} a &=& b \tag{4} \\ c &=& d \notag \end{eqnarray}",
    r"\begin{gather} a = b \tag{5} \\ c = d \tag{6} \end{gather}",
]
MARKUP = """<p>m<sup>3</sup> CO<sub>2</sub> <del>struck</del> <mark>marked</mark> <kbd>Shift</kbd> <b>summary</b>.csv
noted<sup class="footnote-ref"><a href="#fn-1">1</a></sup></p>
<details><summary>Folded</summary><p>Inside</p></details><dl><dt>Redd</dt><dd>A nest</dd></dl><hr>
<center>Middle</center><ul><li><input type="checkbox" checked disabled>Done</li>
<li><input type="checkbox">Open</li></ul>
<h4>Fourth</h4><h5>Fifth</h5><h6>Sixth</h6><pre><span style="color:red">red</span> plain\n  <span>next</span></pre>
<section class="footnotes"><ol><li id="fn-1"><p>The footnote</p></li></ol></section>"""
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="116" height="58">{}</svg>'


def picture(kind, content, attributes=""):
    return f'<img src="data:image/{kind};base64,{b64encode(content).decode()}" {attributes}>'


def photo(orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.linear_gradient("L").resize((1500, 3000)).save(content := io.BytesIO(), "JPEG", exif=exif)
    return content.getvalue()


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    parts = [MARKUP, *(f'<p>So <span class="math">$${escape(tex)}$$</span> holds.</p>' for tex in EQUATIONS)]
    parts += [picture("jpeg", photo(6), 'width="50%"'), picture("jpeg", photo(1), 'height="116"')]
    parts += [picture("svg+xml", SVG.format('<circle r="50"/>').encode()), *TABLES]
    blocks = [{"kind": "prose", "html": Markup(part)} for part in parts]
    faulty = r'<p><span class="math">\(\nosuch{x}\)</span><span class="math">\(⦜\)</span></p>'
    faulty += picture("svg+xml", b"<svg", 'alt="A map"')
    chart = {
        "kind": "chart",
        "spec": '{"signals": [{"name": "a", "update": "("}]}',
        "label": "",
        "caption": Markup("<p>Runs</p>"),
    }
    blocks += [{"kind": "prose", "html": Markup(faulty), "place": "a.py, cell 3"}, chart | {"place": "a.py, cell 4"}]
    stem = tmp_path_factory.mktemp("paper") / "page"
    with gathering_notices() as notices:
        documents.write(Page(blocks), "", stem, documents.FORMATS)
    document = docx.Document(stem.with_suffix(".docx"))
    pdf = " ".join(page.extract_text() for page in pypdf.PdfReader(stem.with_suffix(".pdf")).pages)
    paragraphs = document.element.xpath("//w:p")
    word = " ".join("".join(paragraph.xpath(".//w:t/text() | .//m:t/text()")) for paragraph in paragraphs)
    return {"pdf": pdf, "docx": word, "document": document, "notices": notices}


@pytest.mark.parametrize("ending", documents.FORMATS)
def test_the_words_and_the_numbers_of_equations_are_all_there(written, ending):
    words = "struck marked Shift summary.csv Folded Inside nest Middle ⊠ □ Fourth Sixth plain footnote sect.circle"
    words += r" (1) (2) (3) (4) (5) (6) counts Results Squares Carcasses surveyed day69 \nosuch{x} map Runs"
    assert [word for word in words.split() if word not in written[ending]] == []
    assert all(written[ending].count(str(number)) == 1 for number in WIDE.to_numpy().flat)


def test_only_what_cannot_be_shown_gets_a_mark_and_a_notice(written):
    found = [re.search(r"cell (\d): the (PDF|Word).* this (\w+)", notice).groups() for notice in written["notices"]]
    in_both = [("4", "chart"), ("3", "picture"), ("3", "equation")]
    assert [(cell, kind) for cell, where, kind in found if where == "Word"] == in_both
    assert [(cell, kind) for cell, where, kind in found if where == "PDF"] == [*in_both, ("3", "equation")]
    assert written["docx"].count("cannot be shown") == 3 and written["pdf"].count("[This") == 4


def test_each_part_of_a_wide_table_has_its_labels_and_headings(written):
    tables = [[[cell.text for cell in row.cells] for row in table.rows] for table in written["document"].tables]
    parts = [table for table in tables if table[-1][:2] == ["South", "2032"]]
    assert len(parts) > 1
    assert [pair for part in parts for pair in zip(part[0][2:], part[1][2:], strict=True)] == list(MONTHS)


def test_word_gets_valid_cells_tables_apart_and_its_present_mode(written):
    document = written["document"]
    assert not document.element.xpath("//w:tcBorders[2] | //w:tbl[following-sibling::*[1][self::w:tbl]]")
    assert document.settings.element.xpath("w:compat/*[@w:name='compatibilityMode']/@w:val") == ["15"]


def test_pictures_are_upright_and_of_the_size_asked_for(written):
    document = written["document"]
    sizes = [(round(shape.width.inches, 1), round(shape.height.inches, 1)) for shape in document.inline_shapes]
    assert sizes == [(3.2, 1.6), (0.5, 1), (1, 0.5)]
    photos = [part.image for part in document.part.package.image_parts if part.content_type == "image/jpeg"]
    assert [max(photo.px_width, photo.px_height) for photo in photos] == [2200, 2200]


def test_a_drawing_takes_in_no_other_file(tmp_path):
    Image.new("RGB", (9, 9), "red").save(tmp_path / "red.png")
    linked = SVG.format(f'<image href="{tmp_path / "red.png"}" width="50" height="50"/>')
    assert converter.svg_to_png(linked, 1) == converter.svg_to_png(SVG.format(""), 1)
