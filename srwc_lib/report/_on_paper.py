"""A page as plain HTML for pandoc: no code but the listings, nothing to click, and every figure in a file.

A `div` with a `custom-style` names a paragraph style in Word, and a function of `document.typ` in the PDF.
"""

import io
import json
import re
from base64 import b64decode
from datetime import date
from functools import lru_cache
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import vl_convert
from lxml import html
from lxml.html import HtmlElement
from lxml.html import builder as tags
from markupsafe import Markup
from PIL import Image

from srwc_lib.display.expect import FAILS
from srwc_lib.report._paper_tables import TEXT_WIDTH, fit_to_the_page
from srwc_lib.report.execute import BuildError
from srwc_lib.report.markup import TEMPLATES, markdown
from srwc_lib.report.page import Page

PIXELS_PER_INCH, TALLEST = 116, 7.4  # at which a chart's labels are 7.5 points; inches, with room for a caption
WORD_SCALE = 3  # dots for each pixel of a chart, which makes over 300 to the inch
LONG = 8  # headings, from which a document has a table of contents
NUMBER = re.compile(r"\\tag\*?\{([^}]*)\}")
OPENING = re.compile(r"\\[bB]igg?l?(?=[(\[]|\\\{)")
CLOSING = re.compile(r"\\[bB]igg?r?(?=[)\]]|\\\})")
CASES = re.compile(r"\\begin\{cases\}.*?\\end\{cases\}", re.S)


def on_paper(page: Page, notice: str, folder: Path, for_word: bool) -> str:
    """The figures are written into `folder`."""
    blocks = _numbered([block for block in page.blocks if _belongs_on_paper(block)])
    for number, block in enumerate(blocks):
        if block["kind"] == "chart":
            blocks[number] = block | _drawn(block, folder / f"chart-{number}", for_word)
    today, changes = date.today(), Markup(markdown(page._changed_inputs))
    text = TEMPLATES.get_template("document.html").render(
        title=page.title, date=f"{today:%B} {today.day}, {today.year}", notice=notice, changes=changes, blocks=blocks
    )
    root = html.document_fromstring(text)
    for element in root.xpath("//script | //style | //iframe | //object | //embed | //svg"):  # of a notebook's own HTML
        element.drop_tree()
    _save_pictures(root, folder)
    _unlink_other_pages(root)
    _arrange_headings(root)
    _add_contents(root)
    _mark_summary(root)
    for table in root.xpath("//table[not(ancestor::table)]"):
        fit_to_the_page(table)
    for element in root.find_class("math"):
        _hand_over_equation(element, for_word)
    return html.tostring(root, encoding="unicode")


def _belongs_on_paper(block: dict[str, Any]) -> bool:
    if block.get("guard") == FAILS:
        return True
    has_menus = block["kind"] == "chart" and any(
        "bind" in each for each in json.loads(block["spec"]).get("signals", [])
    )
    return not (block["kind"] == "code" or block.get("is_code") or block.get("screen_only") or has_menus)


def _numbered(blocks: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A meeting cites figures and tables by number. A page that follows a paper's numbers gets no others."""
    if any(re.match(r"(Figure|Table) \S*\d", block.get("label", "")) for block in blocks):
        return blocks
    counts, numbered = {"chart": count(1), "table": count(1)}, []
    for block in blocks:
        if block["kind"] in counts and block["caption"]:
            number = f"{'Figure' if block['kind'] == 'chart' else 'Table'} {next(counts[block['kind']])}."
            block = block | {
                "caption": Markup(str(block["caption"]).replace("<p>", f"<p><strong>{number}</strong> ", 1))
            }
        numbered.append(block)
    return numbered


@lru_cache(maxsize=64)  # the second format finds a page's charts here
def _svg(spec: str) -> str:
    return vl_convert.vega_to_svg(json.loads(spec), allowed_base_urls=[])


def _drawn(chart: dict[str, Any], stem: Path, for_word: bool) -> dict[str, Any]:
    try:
        svg, file = _svg(chart["spec"]), stem.with_suffix(".png" if for_word else ".pdf")
    except ValueError as error:
        reason = str(error).partition("\n    at ")[0]  # the rest is Vega's own traceback
        raise BuildError(f"{chart['label'] or 'a chart'} cannot be drawn for a document. {reason}") from None
    file.write_bytes(vl_convert.svg_to_png(svg, WORD_SCALE) if for_word else vl_convert.svg_to_pdf(svg))
    width, height = (float(re.findall(rf' {side}="([\d.]+)"', svg)[0]) for side in ("width", "height"))
    return {
        "file": file.name,
        "width": _width_on_paper(width, height),
        "alt": chart["caption"].striptags() or "A chart",
    }


def _width_on_paper(width: float, height: float) -> str:
    return f"{min(width / PIXELS_PER_INCH, TEXT_WIDTH, TALLEST * width / max(height, 1)):.2f}in"


def _save_pictures(root: HtmlElement, folder: Path) -> None:
    """Those that the page holds go into files. One that lies elsewhere is never fetched, and leaves its description."""
    for number, image in enumerate(root.xpath("//img[not(@data-drawn)]")):
        description = image.get("alt") or "A picture"
        try:
            picture = Image.open(io.BytesIO(b64decode(image.get("src", "").partition(";base64,")[2])))
        except (OSError, ValueError):
            image.tag, image.text = "span", f"[{description}]"
            continue
        picture.convert("RGBA").save(folder / f"picture-{number}.png")
        image.attrib.clear()
        image.attrib.update({"src": f"picture-{number}.png", "alt": description})
        image.set("width", _width_on_paper(*picture.size))


def _unlink_other_pages(root: HtmlElement) -> None:
    for link in root.xpath("//a"):
        if not link.get("href", "").startswith(("https://", "http://", "mailto:")):
            link.drop_tag()


def _arrange_headings(root: HtmlElement) -> None:
    """The first heading is the title, so the others move up a level."""
    for title in root.xpath("(//h1)[1]"):
        title.drop_tree()
    for heading in root.xpath("//h2 | //h3 | //h4 | //h5"):
        heading.tag = f"h{int(heading.tag[1]) - 1}"
    for element in root.xpath("//*[@id]"):
        del element.attrib["id"]


def _add_contents(root: HtmlElement) -> None:
    """They follow the summary, if there is one."""
    headings = root.xpath("/html/body/h1 | /html/body/h2")
    sections = [
        heading for heading in headings if heading.tag == "h1" and not heading.text_content().startswith("Summary")
    ]
    if len(headings) < LONG or not sections:
        return
    contents = _styled("Contents", tags.P("Contents"))
    for number, heading in enumerate(headings, 1):
        heading.set("id", f"section-{number}")
        entry = tags.A(heading.text_content(), href=f"#section-{number}")
        contents.append(_styled(f"toc {heading.tag[1]}", tags.P(entry)))
    sections[0].addprevious(contents)


def _mark_summary(root: HtmlElement) -> None:
    """A briefing's summary is set in smaller type, to keep it on the first page with its figure."""
    for heading in root.xpath("/html/body/h1[1][.='Summary']"):
        parts = takewhile(
            lambda part: part.tag != "h1" and part.get("custom-style") != "Contents", heading.itersiblings()
        )
        heading.addnext(_styled("Summary", *list(parts)))


def _hand_over_equation(element: HtmlElement, for_word: bool) -> None:
    """pandoc reads TeX from a script. It drops a `\\tag`, so the number goes in a cell beside the equation."""
    is_display, tex = element.text_content().strip().startswith("$$"), element.text_content().strip()[2:-2]
    numbers, tex = NUMBER.findall(tex), _plainer(NUMBER.sub("", tex), for_word)
    script = tags.SCRIPT(tex, type="math/tex; mode=display" if is_display else "math/tex")
    element.text = ""
    if not numbers:
        element.append(script)
        return
    widths = tags.COLGROUP(tags.COL(style="width: 87%"), tags.COL(style="width: 13%"))
    number = tags.TD(_styled("Equation Number", tags.P(f"({', '.join(numbers)})")))
    element.append(tags.TABLE(widths, tags.TR(tags.TD(tags.P(script)), number), tags.CLASS("equation")))


def _plainer(tex: str, for_word: bool) -> str:
    """The same equation, without the forms that pandoc converts badly."""
    if len(OPENING.findall(tex)) == len(CLOSING.findall(tex)):  # brackets of a fixed size are not paired
        tex = CLOSING.sub(r"\\right", OPENING.sub(r"\\left", tex))
    tex = CASES.sub(lambda cases: cases[0].replace("&", r"& \quad "), tex)  # the columns would run together
    tex = re.sub(r"(?<!\\)\\;", r"\\:", tex)  # this space would vanish
    tex = tex.replace("{,}", r"\text{,}").replace("</", "< /")
    if for_word:  # a small fraction would get a slash, so that ½x read as 1/2x
        tex = re.sub(r"\\bar\b", r"\\overline", tex.replace(r"\tfrac", r"\frac"))
    return tex


def _styled(style: str, *content: HtmlElement) -> HtmlElement:
    return tags.DIV(*content, {"custom-style": style})
