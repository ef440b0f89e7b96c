"""A page as plain HTML for pandoc: no code but the listings, nothing to click, and every figure in a file.

A `div` with a `custom-style` names a paragraph style in Word, and a function of `document.typ` in the PDF.
"""

import io
import json
import re
from base64 import b64decode
from contextlib import suppress
from datetime import date
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

from lxml import html
from lxml.html import HtmlElement
from lxml.html import builder as tags
from markupsafe import Markup
from PIL import Image, ImageOps

from srwc_lib.display import converter
from srwc_lib.display.expect import FAILS
from srwc_lib.errors import notify
from srwc_lib.report.paper.maths import hand_over_equations
from srwc_lib.report.paper.tables import TEXT_WIDTH, fit_to_the_page
from srwc_lib.report.web.markup import TEMPLATES, markdown
from srwc_lib.report.web.page import Page

PIXELS_PER_INCH, TALLEST = 116, 7.4  # at which a chart's labels are 7.5 points; inches, with room for a caption
LOGO = 1.5, 0.5  # inches: its greatest width and height
PNG_SCALE = 3  # dots for each pixel of a chart, which makes over 300 to the inch
MOST_DOTS = 2200  # along a picture's side, which is about 300 to the inch at the largest
LONG = 8  # headings, from which a document has a table of contents
UNDRAWABLE = (OSError, ValueError, RuntimeError, SyntaxError, Image.DecompressionBombError)


def on_paper(page: Page, notice: str, folder: Path, for_word: bool) -> str:
    """The figures are written into `folder`."""
    blocks = _numbered([block for block in page.blocks if _belongs_on_paper(block)])
    for number, block in enumerate(blocks):
        if block["kind"] == "chart":
            blocks[number] = block | _drawn(block, folder / f"chart-{number}", for_word)
    if page.front:
        _mark_after(blocks, {"summary", "remarks"}, "Contents")
        _mark_after(blocks, {"summary"}, "New Page")
    today, changes = date.today(), Markup(markdown(page.changed_inputs))
    head = {"title": page.title, "byline": page.byline(f"{today:%B} {today.day}, {today.year}"), "front": page.front}
    template = TEMPLATES.from_string((Path(__file__).with_name("templates") / "document.html").read_text("utf-8"))
    text = template.render(**head, notice=notice, changes=changes, blocks=blocks)
    root = html.document_fromstring(text)
    for element in root.xpath("//script | //style | //iframe | //object | //embed | //svg"):  # of a notebook's own HTML
        element.drop_tree()
    for element in root.find_class("to-find"):
        element.drop_tree()
    for chart in root.xpath("//*[@data-fault]"):
        _leave_a_mark(chart, "chart", chart.get("data-fault"), for_word)
    for number, image in enumerate(root.xpath("//img[not(@data-drawn)]")):
        try:
            _save_picture(image, folder / f"picture-{number}")
        except UNDRAWABLE:
            _leave_a_mark(image, "picture", image.get("alt") or "it cannot be read", for_word)
    _restate_for_pandoc(root)
    _unlink_other_pages(root)
    _arrange_headings(root)
    _add_contents(root)
    for table in root.xpath("//table[not(ancestor::table)]"):
        fit_to_the_page(table)
    for equation in hand_over_equations(root.find_class("math"), folder, for_word):
        _leave_a_mark(equation, "equation", equation.text_content().strip()[2:-2], for_word)
    for marker in root.xpath("//div[@data-place]"):
        marker.drop_tag()
    return html.tostring(root, encoding="unicode")


def _leave_a_mark(element: HtmlElement, kind: str, detail: str, for_word: bool) -> None:
    place = "".join(element.xpath("preceding::div[@data-place][1]/@data-place")) or "a notebook"
    detail = " ".join(detail.split())
    notify(f"WARNING: {place}: the {'Word file' if for_word else 'PDF'} cannot show this {kind}: {detail}")
    element.clear(keep_tail=True)
    element.tag = "p" if element.tag in ("div", "p") else "span"
    element.append(tags.MARK(f"[This {kind} cannot be shown: {detail}]"))


def _belongs_on_paper(block: dict[str, Any]) -> bool:
    if block.get("guard") == FAILS:
        return True
    return not (block["kind"] == "code" or block.get("is_code") or block.get("screen_only"))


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


def _mark_after(blocks: list[dict[str, Any]], cell_tags: set[str], style: str) -> None:
    """Put a blank paragraph between the last block with one of these tags and the rest, if there are both."""
    end = max((number for number, block in enumerate(blocks, 1) if cell_tags & set(block.get("tags", ()))), default=0)
    if 0 < end < len(blocks):
        blocks.insert(end, {"kind": "mark", "style": style})


@lru_cache(maxsize=64)  # the second format finds a page's charts here
def _svg(spec: str) -> str:
    return converter.vega_to_svg(json.loads(spec))


def _drawn(chart: dict[str, Any], stem: Path, for_word: bool) -> dict[str, Any]:
    try:
        svg, drawing = _svg(chart["spec"]), None
        with suppress(RuntimeError):  # the converter cannot put every font in a PDF, such as one of coloured emoji
            drawing = None if for_word else converter.svg_to_pdf(svg)
        content = drawing or converter.svg_to_png(svg, PNG_SCALE)
    except UNDRAWABLE as error:
        return {"fault": str(error).partition("\n    at ")[0]}  # the rest is Vega's own traceback
    file = stem.with_suffix(".pdf" if drawing else ".png")
    file.write_bytes(content)
    width, height = (float(re.findall(rf' {side}="([\d.]+)"', svg)[0]) for side in ("width", "height"))
    return {
        "file": file.name,
        "width": _width_on_paper(width, height),
        "alt": chart["caption"].striptags() or "A chart",
    }


def _width_on_paper(width: float, height: float, widest: float = TEXT_WIDTH, tallest: float = TALLEST) -> str:
    return f"{min(width / PIXELS_PER_INCH, widest, tallest * width / max(height, 1)):.3f}in"


def _save_picture(image: HtmlElement, stem: Path) -> None:
    """One that the page holds goes into a file, upright. One that lies elsewhere is never fetched."""
    kind, _, encoded = image.get("src", "").partition(";base64,")
    content, scale = b64decode(encoded), 1
    if kind.startswith("data:image/svg"):
        content, scale = converter.svg_to_png(content.decode(), PNG_SCALE), PNG_SCALE
    original = Image.open(io.BytesIO(content))
    picture, is_photo = ImageOps.exif_transpose(original), original.format in ("JPEG", "MPO")
    shape = picture.width / picture.height
    pixels = _asked_for(image, "width") or _asked_for(image, "height") * shape or picture.width / scale
    width = _width_on_paper(pixels, pixels / shape, *(LOGO if "data-logo" in image.attrib else ()))
    picture, file = picture.convert("RGB" if is_photo else "RGBA"), stem.with_suffix(".jpg" if is_photo else ".png")
    picture.thumbnail((MOST_DOTS, MOST_DOTS))
    picture.save(file, quality=85)
    description = image.get("alt") or "A picture"
    image.attrib.clear()
    image.attrib.update({"src": file.name, "alt": description, "width": width})


def _asked_for(image: HtmlElement, side: str) -> float:
    """In pixels, or 0. As in a browser, only a width can be a percentage."""
    given = f"{image.get('style', '')};{side}:{image.get(side, '')};"
    size = re.search(rf"(?<![\w-]){side}:\s*(\d*\.?\d+)(px|%)?\s*;", given)
    percent = TEXT_WIDTH * PIXELS_PER_INCH / 100 if side == "width" else 0
    return float(size[1]) * (percent if size[2] == "%" else 1) if size else 0


def _restate_for_pandoc(root: HtmlElement) -> None:
    """It would give these no look of their own."""
    for box in root.xpath("//input[@type='checkbox']"):
        box.tag, box.text = "span", "⊠ " if "checked" in box.attrib else "□ "
    for element in root.xpath("//center"):
        element.set("custom-style", "Centered")
    for element in root.xpath("//kbd | //summary | //details | //center | //section"):
        element.tag = {"kbd": "code", "summary": "strong"}.get(element.tag, "div")


def _unlink_other_pages(root: HtmlElement) -> None:
    for arrow in root.find_class("footnote-backref"):  # which leads back from a note
        arrow.drop_tree()
    for link in root.xpath("//a"):
        if not link.get("href", "").startswith(("https://", "http://", "mailto:")):
            link.drop_tag()


def _arrange_headings(root: HtmlElement) -> None:
    """The first heading is the title, so the others move up a level."""
    for title in root.xpath("(//h1)[1]"):
        title.drop_tree()
    for heading in root.xpath("//h2 | //h3 | //h4 | //h5 | //h6"):
        heading.tag = f"h{int(heading.tag[1]) - 1}"
    for element in root.xpath("//*[@id]"):
        del element.attrib["id"]


def _add_contents(root: HtmlElement) -> None:
    """A briefing has marked their place. On another page they follow the section "Summary", if there is one."""
    headings = root.xpath("/html/body/h1 | /html/body/h2")
    marks = root.xpath("/html/body/div[@custom-style='Contents']")
    places = marks or root.xpath("/html/body/h1[not(starts-with(., 'Summary'))]")
    if len(headings) >= LONG and places:
        contents = _styled("Contents", tags.P("Contents"))
        for number, heading in enumerate(headings, 1):
            heading.set("id", f"section-{number}")
            entry = tags.A(heading.text_content(), href=f"#section-{number}")
            contents.append(_styled(f"toc {heading.tag[1]}", tags.P(entry)))
        places[0].addprevious(contents)
    for mark in marks:
        mark.drop_tree()


def _styled(style: str, *content: HtmlElement) -> HtmlElement:
    return tags.DIV(*content, {"custom-style": style})
