"""A small page as a PDF and a Word file, set beside its HTML."""

import re
import subprocess
import sys
import zipfile
from datetime import date

import pytest

from srwc_lib.report.paper import documents

docx = pytest.importorskip("docx", reason="the documents extra is not installed")
pypdf = pytest.importorskip("pypdf")
html = pytest.importorskip("lxml.html")

NAMES = [
    "#set page(width: 1pt)",
    "$a$ @b _c_ *d* `e`",
    "<b>x</b> <y>",
    "Лосось αβ",
    "= 1 // 2 -- 3 ~",
    'a"] #[\\',
    "1. x",
]
PAGE = r"""# %% [markdown]
# # A \#1 \$page\$ @here
#
# Is it *so*? See [the next page](../2_next/b.ipynb).
#
# ## Methods
#
# $$
# R = \begin{cases} S & o = 1 \\ \tfrac12 \big(S - B\big)^2 & o = 2 \end{cases} \tag{12}
# $$
#
# $$
# \begin{bmatrix} a \\ b \end{bmatrix} = 2{,}500\, x \tag{A.3, A.4}
# $$

# %% tags=["parameters"]
trials = 20_000

# %% tags=["show-code"]
import altair as alt
import pandas as pd
from srwc_lib import define, design, run
from srwc_lib.display import expect, show
from srwc_lib.winter_chinook.model import river

names = NAMES
results = run(define("winter_chinook", parameters={"broodstock_target": 60}, rules=[2], trials=trials, years=32))
show.basis(results)
show.source(river.fry_per_female)
12345 * 6789

# %% tags=["screen-only"]
expect.less(2, 1, "two is below one")

# %%
table = pd.DataFrame({"Rule": names, "Risk": range(len(names))})
show.figure(alt.Chart(table).mark_bar().encode(y="Rule", x="Risk"), "Figure 1", show.literal(names[5]) + " in bars.")
show.table(table, "Table 1", "Each name.")
show.say("\n".join(f"- {show.literal(name)}" for name in names))
show.table(pd.DataFrame({"Row": [f"r{k}" for k in range(90)], "Value": 1}), "Table 2", "A long one.")
wide = {f"Column{k}": [f"{k}00,000.5 ± 1,000.5"] for k in range(1, 15)}
show.table(pd.DataFrame({"Label": ["only"]} | wide), "Table 3", "A wide one.")
show.provenance(results)

# %% tags=["screen-only"]
show.figure(design.explorer(results), "Explorer", "It has menus.")
""".replace("NAMES", repr(NAMES))
NEXT = "# %% [markdown]\n# # Next\n#\n# Back to [the methods](../1_page/a.ipynb#Methods).\n" + "".join(
    f"#\n# ## Part {k}\n#\n# Words.\n" for k in range(8)
)


def build(folder, *flags):
    command = [sys.executable, "-m", "srwc_lib.cli", "report", "--trials", "20", *flags]
    return subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", check=True
    ).stderr


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    files = {"notebooks/scenario.py": "", "notebooks/1_page/a.py": PAGE, "notebooks/2_next/b.py": NEXT, "params/x": ""}
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    build(folder)
    assert not list(folder.glob("reports/*.pdf"))
    build(folder, "--format", "pdf", "--format", "docx")
    return folder / "reports"


def text_of(path):
    if path.suffix == ".pdf":
        return "\n".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    paragraphs = docx.Document(path).element.xpath("//w:p")
    return "\n".join("".join(paragraph.xpath(".//w:t/text()")) for paragraph in paragraphs)


def squeezed(text):
    return "".join(text.split())


each_format = pytest.mark.parametrize("ending", documents.FORMATS)


@each_format
def test_every_paragraph_caption_and_cell_of_the_page_is_there(reports, ending):
    page = html.parse(reports / "page.html")
    parts = page.xpath("//main//*[self::h1 or self::h2 or self::p or self::li or self::td][not(.//p)]")
    texts = [part.text_content() for part in parts if not part.xpath("ancestor::*[@id='explorer']")][:-1]
    assert set(NAMES) <= set(texts) and "A #1 $page$ @here" in texts
    found = squeezed(text_of(reports / f"page.{ending}"))
    assert [text for text in texts if squeezed(text) not in found] == []


@each_format
def test_warnings_and_listings_stay_and_the_rest_of_the_machinery_goes(reports, ending):
    text, today = " ".join(text_of(reports / f"page.{ending}").split()), date.today()
    kept = [
        "Quick look: 20 trials",
        "two is below one",
        "inputs were changed",
        "def fry_per_female",
        "(12)",
        "(A.3, A.4)",
    ]
    kept += ["20 trials with seed 1. Software: srwc", f"{today.year}"]
    assert [words for words in kept if words not in text] == []
    assert not re.search(r"import |Download|Explorer|eggs_per_female|83810205|\\tag|Contents", text)


def test_the_pdf_has_numbered_letter_pages_a_described_figure_and_repeated_headers(reports):
    reader = pypdf.PdfReader(reports / "page.pdf")
    texts = [page.extract_text() for page in reader.pages]
    assert reader.metadata.title == "A #1 $page$ @here" and reader.pages[0].mediabox[2:] == [612, 792]
    assert all(f"Page {number} of {len(texts)}" in text for number, text in enumerate(texts, 1))
    with_rows = [text for text in texts if re.search(r"\br\d+ 1", text)]
    assert len(with_rows) > 1 and all("Row Value" in text for text in with_rows)

    def descriptions(node):
        node = node.get_object()
        if isinstance(node, list):
            return [text for child in node for text in descriptions(child)]
        if not isinstance(node, dict):
            return []
        return (
            [node["/Alt"]] if node.get("/S") == "/Figure" else descriptions(node.get("/K", pypdf.generic.ArrayObject()))
        )

    assert descriptions(reader.root_object["/StructTreeRoot"]) == [f"Figure 1. {NAMES[5]} in bars."]
    [with_figure] = [page for page in reader.pages if "/XObject" in page["/Resources"]]
    assert "Figure 1." in with_figure.extract_text()


def test_the_word_file_has_editable_equations_a_sharp_figure_and_real_tables(reports):
    document = docx.Document(reports / "page.docx")
    assert len(document.element.xpath("//m:oMathPara")) == 2 and len(document.element.xpath("//m:m")) == 2
    [figure], [picture] = document.inline_shapes, document.part.package.image_parts
    assert picture.image.px_width / figure.width.inches >= 300 and figure.width.inches <= 6.5
    assert document.element.xpath("//wp:docPr/@descr") == [f"Figure 1. {NAMES[5]} in bars."]
    assert document.styles["Captioned Figure"].paragraph_format.keep_with_next

    tables = [[[cell.text for cell in row.cells] for row in table.rows] for table in document.tables[2:]]
    assert tables[0] == [["Rule", "Risk"], *([name, str(k)] for k, name in enumerate(NAMES))]
    assert len(document.element.xpath("//w:tblHeader")) == len(tables)
    headings = [table[0] for table in tables[2:]]  # the wide table, in parts
    assert len(headings) > 1 and {part[0] for part in headings} == {"Label"}
    assert [heading for part in headings for heading in part[1:]] == [f"Column{k}" for k in range(1, 15)]
    [footer] = [name for name in zipfile.ZipFile(reports / "page.docx").namelist() if name.startswith("word/footer")]
    assert b'"PAGE"' in zipfile.ZipFile(reports / "page.docx").read(footer)


@each_format
def test_a_long_page_has_contents(reports, ending):
    text = text_of(reports / f"next.{ending}")
    assert "Contents" in text and text.count("Part 7") == 2


def test_the_pages_link_to_one_another_and_the_index_has_the_question_and_a_figure(reports):
    assert '<a href="next.html#notebook-b">the next page</a>' in (reports / "page.html").read_text("utf-8")
    assert '<a href="page.html#methods">the methods</a>' in (reports / "next.html").read_text("utf-8")
    first = html.parse(reports / "index.html").xpath("//section")[0]
    assert first.find_class("question")[0].text == "Is it so?" and len(first.xpath(".//img")) == 1
    assert first.xpath(".//a/@href") == ["page.html", "page.pdf", "page.docx", "page.html#figure-1"]


def test_a_phone_gets_whole_figures_and_a_sign_that_a_table_scrolls(reports, browse):
    page, faults = browse(reports / "page.html")
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_selector("#table-3 .too-wide")
    assert page.locator("#table-2 .too-wide").count() == 0 and faults == []
    assert page.evaluate(
        "[...document.querySelectorAll('.chart svg')].every(s => s.getBoundingClientRect().right <= 390)"
    )


def test_hiding_the_code_keeps_the_readers_place_and_printing_leaves_the_parameters_shut(reports, browse):
    page, _ = browse(reports / "page.html")
    page.evaluate("document.querySelector('#table-2').scrollIntoView()")
    page.get_by_label("Hide all code").check()
    assert abs(page.locator("#table-2").bounding_box()["y"]) < 2
    assert "83810205" not in page.inner_text("main") and page.locator("main pre:visible").count() == 0
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details.inputs").count() == page.locator("details.inputs:not([open])").count() == 1


def test_without_the_extra_a_format_is_refused_before_any_work(srwc, monkeypatch, tmp_path, write):
    monkeypatch.setattr(documents, "is_installed", lambda: False)
    code, _, said = srwc("report", write("study: reference_points"), "--out", tmp_path / "out", "--format", "pdf")
    assert code == 2 and '".[documents]"' in said and not (tmp_path / "out").exists()


def test_a_parameter_file_gets_its_documents_too(srwc, tmp_path, write):
    file = write("study: reference_points\ntitle: My stocks")
    assert srwc("report", file, "--out", tmp_path / "out", "--format", "docx")[0] == 0
    assert text_of(tmp_path / "out" / "index.docx").startswith("My stocks")
