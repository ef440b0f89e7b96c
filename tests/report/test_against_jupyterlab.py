"""Markdown as the page shows it, against JupyterLab's own rendering in a browser. And the notebooks of the field."""

import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from docx import Document
from nbformat import v4
from playwright.sync_api import expect
from pypdf import PdfReader

from srwc_lib.display import converter
from srwc_lib.report.web.markup import markdown
from srwc_lib.report.web.page import assemble

PHRASES = [
    *(
        "plain words",
        "*one* and **two**",
        "snake_case_name",
        "`a_b` and `$x$`",
        "~~old~~",
        "about ~500 fish",
        "#1 rank",
    ),
    *("$a_1 * b_2 * c$", "$P(C|N)$", r"\\$5 and \\$6", "https://example.org/a_b", "www.example.org", "summary.csv"),
    *("<sup>3</sup> &deg;C", "a <!-- hidden --> b", "[a link](https://example.org)", r"\\(x^2\\)", "1 < 2 & 3"),
]
BLOCKS = [
    "{}\n{}",
    "### {}\n\n{}",
    "{}\n---\n{}",
    "- {}\n  - {}\n- last",
    "3. {}\n4. {}",
    "- [x] {}\n- [ ] {}",
    "> {}\n{}",
    "| A | B | C |\n|--|:-:|--:|\n| {} | 1 |\n| {} | 2 | 3 | 4 |",
    "A | B\n--|--\n{} | {}",
    "> | A | B |\n> |--|--|\n> | {} | {} |",
    "- item\n\n  | A | B |\n  |--|--|\n  | {} | {} |",
    "{}\n$$ a \\\\ b $$\n{}",
    "{}\n\n\\begin{{align}} a &= 1 \\\\ b &= 2 \\end{{align}}\n\n{}",
    "```\n$x$ <!-- kept -->\n```\n{}\n\n    indented $y$\n\n{}",
    '<table border="1"><tr><td>$x$</td></tr></table>\n\n{} {}',
]
# Each element's name and text, with any equation as one word. Paragraphs and JupyterLab's own wrappers do not count.
OUTLINE = """root => {
  const outline = (node) => {
    if (node.nodeType == Node.TEXT_NODE) return node.data;
    if (node.nodeType != Node.ELEMENT_NODE || node.matches(".jp-InternalAnchorLink, .to-find")) return "";
    if (node.matches("mjx-container, .math")) return "[maths]";
    const inside = [...node.childNodes].map(outline).join("");
    return node.matches("p, div, span") ? inside : `<${node.localName}>${inside}</>`;
  };
  return outline(root).replace(/\\s+/g, "");
}"""
CHART = "import altair as alt\nalt.Chart(alt.Data(values=[{'a': 1}]), width='container').mark_bar().encode(x='a:Q')"


@pytest.mark.slow
def test_markdown_reads_as_in_jupyterlab_and_a_plain_chart_needs_no_network(run_in_lab, page, write, tmp_path):
    draw = random.Random(1)
    texts = [block.format(*draw.sample(PHRASES, 2)) for block in BLOCKS * 5]
    write("", "project/notebooks/scenario.py")
    (tmp_path / "project" / "params").mkdir()
    notebook = v4.new_notebook(cells=[*map(v4.new_markdown_cell, texts), v4.new_code_cell(CHART)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "project" / "cells.ipynb")

    outside = run_in_lab(tmp_path / "project", "cells.ipynb")
    expect(page.locator(".vega-embed canvas, .vega-embed svg.marks")).to_have_count(1)
    cells = page.locator(".jp-MarkdownCell .jp-RenderedMarkdown")
    expect(cells).to_have_count(len(texts))
    expect(cells.last.locator("mjx-container").first).to_be_attached()
    theirs = [cell.evaluate(OUTLINE) for cell in cells.all()]
    as_ours = f"html => ({OUTLINE})(Object.assign(document.createElement('div'), {{innerHTML: html}}))"
    assert {text: page.evaluate(as_ours, markdown(text)) for text in texts} == dict(zip(texts, theirs, strict=True))
    assert outside == []


@pytest.mark.parametrize(
    "text",
    [
        "Seen <!-- PRIVATE\n\nPRIVATE too --> here",
        "Seen\n\n- a <!-- PRIVATE\n- PRIVATE -->",
        "Seen\n\n| a |\n|--|\n| <!-- PRIVATE | --> |",
        "Seen $x <!-- PRIVATE --> $ <!-- PRIVATE, never closed\n\n# PRIVATE",
        "Seen[^1]\n\n<!--\n\n[^1]: PRIVATE\n\n-->",
        "Seen it`s <!-- PRIVATE -->\n\nand it`s",
    ],
)
def test_no_comment_is_published(text):
    page = assemble([v4.new_notebook(cells=[v4.new_markdown_cell(text)])])
    assert "Seen" in str(page.blocks) and "PRIVATE" not in str(page)


@pytest.mark.parametrize("link, warned", [("counts.xlsx", True), ("../a%20b.pdf", True), ("index.html", False)])
def test_a_link_to_a_file_that_is_not_built_gets_a_notice(link, warned):
    page = assemble([v4.new_notebook(cells=[v4.new_markdown_cell(f"[a]({link}) [b](#b)")])], ["index.html"])
    assert len(page._not_shown) == warned


@pytest.mark.parametrize(
    "font", ["", 'font-family="A Missing Font"', 'style="font: 22px Missing"', 'font-family="serif"']
)
def test_the_words_of_a_drawing_are_drawn_in_any_font(font):
    def drawn(words):
        svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="99" height="40"><text y="30" {font}>{words}</text></svg>'
        return converter.svg_to_png(svg, 1)

    assert drawn("The weir") != drawn("")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("field")
    shutil.copytree(Path(__file__).parent / "field-cases" / "as_in_lab", folder / "notebooks")
    (folder / "notebooks" / "scenario.py").touch()
    (folder / "params").mkdir()
    command = [sys.executable, "-m", "srwc_lib.cli", "report", "--format", "pdf", "--format", "docx"]
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stderr
    assert "WARNING" not in said
    return folder / "reports"


@pytest.mark.slow
def test_the_pages_of_the_field_notebooks(built, browse):
    def main_of(name):
        page, faults = browse(built / f"{name}.html")
        assert faults == []
        return page.locator("main")

    tables = main_of("tables")
    assert tables.locator("table", has_text=re.compile("Heron|capture")).count() == 2
    assert tables.locator("p").first.inner_text().startswith("#1 priority")
    expect(main_of("two_lines").locator("[data-mml-node=mtr]")).to_have_count(2)
    captions = [caption.strip() for caption in main_of("captions").locator("figcaption").all_inner_texts()]
    assert captions == ["Counts. The upper river.", "Counts. The lower river.", "Redds."]
    wide = main_of("full_width")
    assert wide.locator(".chart svg").bounding_box()["width"] > 0.85 * wide.bounding_box()["width"]
    assert "Error" in main_of("expected_error").inner_text() and "trial 19999" in main_of("chatty").inner_text()


@pytest.mark.slow
def test_the_documents_of_the_field_notebooks(built):
    assert len(Document(built / "two_lines.docx").element.xpath("//m:mr | //m:eqArr/m:e")) == 2
    lines = PdfReader(built / "two_lines.pdf").pages[0].extract_text().splitlines()
    assert sum("=" in line for line in lines) == 2
    assert not any(b"PRIVATE" in path.read_bytes() for path in built.glob("captions.html"))
    assert "PRIVATE" not in PdfReader(built / "captions.pdf").pages[0].extract_text()
