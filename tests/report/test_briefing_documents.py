"""A hand-made briefing in each format: its title block, its first page, odd names, and the values of its figures."""

import io
from base64 import b64encode
from datetime import date

import altair as alt
import pandas as pd
import pytest
from nbformat import v4
from openpyxl import load_workbook
from PIL import Image

from srwc_lib.display import outputs, show
from srwc_lib.report.paper import documents
from srwc_lib.report.paper.workbook import write_workbook
from srwc_lib.report.web.page import assemble, page_html
from srwc_lib.winter_chinook.briefing.document import _joined

docx = pytest.importorskip("docx", reason="the documents extra is not installed")
pypdf = pytest.importorskip("pypdf")
html = pytest.importorskip("lxml.html")

TITLE, AUTHOR = "+ Addendum to item C.3", '= A. "Lee" <b>&amp; #team \\ $x$'
BYLINE = f"{AUTHOR} · February 20, 2027 · Agenda item C.3.a"
NAMES = ["+ 0.05 on the cap", "- 0.05", "= status quo", "Preferred ✅ (≤ 0.15)"]
NAMES += ["2. Second", "/ term: x", "🐟 first", "== a; b", "(c) .d --- e...", "-5 -? // f"]
SENTENCE = "The last three counted runs add up to 9,000 fish, and so the stock is at low risk of extinction today. "
each_format = pytest.mark.parametrize("ending", documents.FORMATS)


def prose(text, *tags):
    return v4.new_markdown_cell(text, metadata={"tags": list(tags)})


def shown(function, *arguments, tags=()):
    """A code cell with what the call displays."""
    cell = v4.new_code_cell(metadata={"tags": list(tags)})

    def display(data, metadata, raw):
        cell.outputs.append(v4.new_output("display_data", data, metadata=metadata))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(outputs, "display", display)
        function(*arguments)
    return cell


def bars(names):
    table = pd.DataFrame({"Rule": names, "Risk": range(len(names))})
    return alt.Chart(table).mark_bar().encode(y="Rule", x="Risk")


def logo(width, height):
    Image.new("RGB", (width, height), "teal").save(content := io.BytesIO(), "PNG")
    return f"data:image/png;base64,{b64encode(content.getvalue()).decode()}"


def briefing(cells, **front):
    front = dict.fromkeys(["author", "date", "agenda_item", "logo"]) | front
    return _joined(TITLE, front, [v4.new_notebook(cells=cells)])


def first_page():
    rules = pd.DataFrame({"Rule": ["2018 rule (in force)", "Cap 0.16", "Small steps", "Hot summers", "No fishing"]})
    headings = ["Cap in 2027", "Risk", "Change in risk (points)", "Range across models", "Natural-origin risk"]
    headings += ["Mean impact rate", "Seasons closed", "Seasons with a cap below 0.1"]
    values = ["0.200", "12.3% ± 0.3%", "-10.25 ± 0.15", "-12.5 to -10.2", "42.3% ± 0.5%", "0.152 ± 0.001"]
    rules[headings] = [*values, "10.2% ± 0.1%", "22.3% ± 0.2%"]
    chart = bars(list(rules["Rule"])).properties(width=520, height=260)
    return [
        prose("## In short\n\n" + f"{SENTENCE * 4}\n\n" * 4, "summary"),
        shown(show.table, rules, "Rules", SENTENCE, tags=["summary"]),
        shown(show.figure, chart, "Risk", SENTENCE, tags=["summary"]),
        prose(f"{SENTENCE}It is our own model.", "summary"),
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("briefing")
    cells = [*first_page(), prose("## From the chair\n\nWe advise care.", "remarks"), prose("Opening words.")]
    for name in map(show.literal, NAMES):
        cells.append(prose(f"## {name}\n\n{name}\n\n- {name}"))
    cells.append(prose("See **this**.Then *that*(too), [a link](https://example.org).And `code`; **end**;"))
    cells.append(shown(show.table, pd.DataFrame({"+ Rule": NAMES}), "", show.literal(NAMES[0])))
    cells.append(prose("The chart follows."))
    cells.append(shown(show.figure, bars(NAMES), "", show.literal(NAMES[3])))
    front = {"author": AUTHOR, "date": "February 20, 2027", "agenda_item": "C.3.a", "logo": logo(300, 400)}
    page = assemble([briefing(cells, **front)])
    documents.write(page, "", folder / "briefing", documents.FORMATS)
    (folder / "index.html").write_text(page_html(page, "", light=True), encoding="utf-8")
    return folder


def pages_of(path):
    """The text of each page, without its spaces. A Word file is divided only where it asks for a new page."""
    if path.suffix == ".pdf":
        return [squeezed(page.extract_text()) for page in pypdf.PdfReader(path).pages]
    document, pages = docx.Document(path), [""]
    breaks = {s.style_id for s in document.styles if s.element.xpath("w:pPr/w:pageBreakBefore[not(@w:val)]")}
    for paragraph in document.element.xpath("//w:p"):
        pages += [""] * (paragraph.style in breaks)
        pages[-1] += squeezed("".join(paragraph.xpath(".//w:t/text()")))
    return pages


def squeezed(text):
    """pypdf cannot read an emoji from a PDF."""
    return "".join(letter for letter in text if letter.isprintable() and letter not in " ✅🐟")


@each_format
def test_the_first_page_holds_the_title_block_and_the_whole_summary_and_no_more(folder, ending):
    first, second, *_ = pages_of(folder / f"briefing.{ending}")
    assert first.startswith(squeezed(f"{TITLE} {BYLINE} In short")) and "Itisourownmodel." in first
    assert "continues" not in first and "Fromthechair" not in first
    assert second.startswith("FromthechairWeadvisecare.Contents") and "Openingwords" in second


def test_the_summary_has_the_type_of_the_body(folder):
    sizes = {}
    for page in pypdf.PdfReader(folder / "briefing.pdf").pages[:2]:
        page.extract_text(visitor_text=lambda text, _, __, ___, size: sizes.setdefault(text.strip()[:8], size))
    assert sizes["The last"] == sizes["We advis"] == 10.5
    paragraphs = docx.Document(folder / "briefing.docx").paragraphs
    assert {each.style.font.size.pt for each in paragraphs if each.text.startswith("The last")} == {10.5}


def test_the_author_and_the_logo_are_in_every_format(folder):
    pdf, word = pypdf.PdfReader(folder / "briefing.pdf"), docx.Document(folder / "briefing.docx")
    assert (pdf.metadata.title, pdf.metadata.author) == (TITLE, AUTHOR)
    assert (word.core_properties.title, word.core_properties.author) == (TITLE, AUTHOR)
    assert [picture.image.size for picture in pdf.pages[0].images] == [(300, 400)]
    [height] = word.paragraphs[0]._p.xpath(".//wp:anchor/wp:extent/@cy")
    assert docx.shared.Length(int(height)).inches == pytest.approx(0.5, abs=0.01)
    [front] = html.parse(folder / "index.html").xpath("//header")
    assert [part.text for part in front.xpath(".//h1 | .//p")] == [TITLE, BYLINE]
    assert front.xpath("img/@src") == [logo(300, 400)]


@each_format
def test_names_are_as_typed_in_the_contents_headings_text_lists_tables_and_captions(folder, ending):
    text, figure = "".join(pages_of(folder / f"briefing.{ending}")[1:]).split("Thechartfollows.")
    assert squeezed(f"Figure 2. {NAMES[3]}") in figure
    assert [text.count(squeezed(name)) for name in NAMES] == [6, 5, 5, 5, 5, 5, 5, 5, 5, 5]
    assert squeezed("See this.Then that(too), a link.And code; end;") in text and "+Rule" in text


def test_word_and_the_web_page_keep_the_emoji_too(folder):
    assert set(NAMES) <= {paragraph.text for paragraph in docx.Document(folder / "briefing.docx").paragraphs}
    assert set(NAMES) <= set(html.parse(folder / "index.html").xpath("//h2/text()"))


@each_format
def test_a_bare_briefing_has_todays_date_and_its_contents_straight_after_the_first_page(tmp_path, ending):
    cells = [prose("## First\n\nShort.", "summary"), shown(lambda: None, tags=["remarks"])]
    page = assemble([briefing([*cells, *(prose(f"## Part {k}") for k in range(8))])])
    documents.write(page, "", tmp_path / "bare", [ending])
    (first, second), today = pages_of(tmp_path / f"bare.{ending}"), date.today()
    assert first.startswith(squeezed(f"{TITLE} {today:%B} {today.day}, {today.year} First Short."))
    assert second.startswith("Contents")


def test_the_workbook_has_each_distinct_dataset_of_each_figure(tmp_path):
    series = pd.DataFrame({"name": ["constructor"], "year": [[1, 2]], "run": [[30, None]], "_order": [0]})
    line = alt.Chart(series).transform_flatten(["year", "run"]).mark_line().encode(x="year:Q", y="run:Q")
    again = alt.Chart(alt.NamedData("again")).mark_point()
    layers = alt.layer(bars(["=1+1"]), line, again, alt.Chart().mark_rule().encode(x=alt.datum(1)))
    layers.datasets = {"again": [{"Rule": "=1+1", "Risk": 0}]}
    cells = [
        shown(show.figure, layers, "Risk", "In layers."),
        shown(show.table, pd.DataFrame({"Value": [7]}), "Risk"),
        shown(show.figure, bars(["a"]), "Screen", tags=["screen-only"]),
        shown(show.figure, bars(["a"]), "a/" + "🐟" * 20),
        shown(show.figure, bars(["a"])),
    ]
    write_workbook(briefing(cells), tmp_path / "tables.xlsx")
    book = load_workbook(tmp_path / "tables.xlsx")
    assert book.sheetnames == ["Risk", "Risk1", "a " + "🐟" * 13, "Figure"] and book["Risk"]["A4"].value == 7
    rows = [[cell for cell in row if cell is not None] for row in book["Risk1"].values]
    assert rows[:5] == [["Risk. In layers."], [], ["Rule", "Risk"], ["=1+1", 0], []]
    assert rows[5:] == [["name", "year", "run"], ["constructor", 1, 30], ["constructor", 2]]
    assert book["Risk1"]["A4"].data_type == "s"
