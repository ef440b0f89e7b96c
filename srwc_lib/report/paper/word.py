"""The look of a Word file that pandoc wrote: its page, styles, tables, contents and page numbers."""

import io
from pathlib import Path
from typing import Any

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Length, Pt, RGBColor

SERIF, SANS, FIXED = "Times New Roman", "Arial", "Consolas"
INK = RGBColor(0x22, 0x30, 0x3C)
STYLES = {  # the font, then in points its size and the space before and after a paragraph
    "Normal": (SERIF, 10.5, 0, 0),
    "Body Text": (SERIF, 10.5, 0, 6),
    "First Paragraph": (SERIF, 10.5, 4, 6),
    "Compact": (SERIF, 10.5, 0, 3),
    "Block Text": (SERIF, 10.5, 4, 6),
    "Warning": (SERIF, 10.5, 4, 6),
    "New Page": (SERIF, 1, 0, 0),
    "Title": (SANS, 14, 0, 3),
    "Date": (SERIF, 10.5, 0, 6),
    "Heading 1": (SANS, 13, 12, 3),
    "Heading 2": (SANS, 11, 10, 3),
    "Heading 3": (SANS, 10, 8, 2),
    "Heading 4": (SANS, 9, 8, 2),
    "Heading 5": (SANS, 8, 8, 2),
    "Centered": (SERIF, 10.5, 0, 6),
    "Contents": (SANS, 13, 12, 3),
    "toc 1": (SERIF, 10.5, 3, 0),
    "toc 2": (SERIF, 10.5, 0, 0),
    "Captioned Figure": (SERIF, 10.5, 6, 2),
    "Image Caption": (SERIF, 9, 0, 10),
    "Table Caption": (SERIF, 9, 8, 4),
    "Table Text": (SANS, 8, 1.5, 1),
    "File Name": (SANS, 7, 4, 0),
    "Source Code": (FIXED, 7, 2, 8),
    "Small Print": (SERIF, 9, 0, 6),
    "Equation Number": (SERIF, 10.5, 0, 6),
    "Footer": (SERIF, 9, 0, 0),
}
BOLD = ("Title", "Heading 1", "Heading 2", "Heading 3", "Heading 4", "Heading 5", "Contents")
STAYS_WITH_THE_NEXT = (*BOLD, "Captioned Figure", "Table Caption", "File Name", "toc 1", "toc 2")
SHADED = {"Warning": "FDE3CF", "Source Code": "F6F8F9", "File Name": "F6F8F9"}
SHORT_TABLE = 18  # rows, up to which a table stays on one page
AT_THE_RIGHT = f"""<wp:anchor {nsdecls("wp")} distL="152400" simplePos="0" relativeHeight="1" behindDoc="0" locked="0"
    layoutInCell="1" allowOverlap="0"><wp:simplePos x="0" y="0"/>
    <wp:positionH relativeFrom="margin"><wp:align>right</wp:align></wp:positionH>
    <wp:positionV relativeFrom="margin"><wp:align>top</wp:align></wp:positionV>
    <wp:wrapSquare wrapText="left"/></wp:anchor>"""


def laid_out(source: Path) -> bytes:
    document: Any = Document(str(source))
    _set_styles(document)
    _set_page(document)
    _set_title_block(document)
    _leave_compatibility_mode(document)
    for table in document.tables:
        if table._tbl.xpath("following-sibling::*[self::w:p or self::w:tbl][1][self::w:tbl]"):
            table._tbl.addnext(_element("p"))  # Word would join the two
        if table.rows[0].cells[-1].paragraphs[0].style.name == "Equation Number":
            table.rows[0].cells[-1].vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
        else:
            _rule_table(table, document.styles["Table Text"])
            for following in table._tbl.xpath("following-sibling::*[self::w:p or self::w:tbl][1][self::w:p]"):
                following.get_or_add_pPr().spacing_before = Pt(10)
    for indent in document.part.numbering_part.element.xpath(".//w:ind"):  # pandoc indents a list deeply
        indent.left, indent.hanging = Length(indent.left // 2), Inches(0.2)
    _make_contents_a_field(document)
    document.save(content := io.BytesIO())
    return content.getvalue()


def _element(name: str, content: str = "", **attributes: object) -> Any:
    given = "".join(f' w:{key}="{value}"' for key, value in attributes.items())
    return parse_xml(f"<w:{name} {nsdecls('w')}{given}>{content}</w:{name}>")


def _leave_compatibility_mode(document: Any) -> None:
    mode = '<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>'
    document.settings.element.xpath("w:rsids | m:mathPr | w:themeFontLang")[0].addprevious(_element("compat", mode))


def _set_styles(document: Any) -> None:
    existing = {style.name: style for style in document.styles}
    for name, (font, size, before, after) in STYLES.items():
        style = existing.get(name) or document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.element._remove_rPr()  # pandoc's fonts and colours
        style.font.name, style.font.size, style.font.italic = font, Pt(size), False
        style.font.bold, style.font.color.rgb = name in BOLD, INK if name in BOLD else None
        if name in SHADED:
            style.element._remove_pPr()
            style.element.get_or_add_pPr().append(_element("shd", val="clear", color="auto", fill=SHADED[name]))
        layout = style.paragraph_format
        layout.space_before, layout.space_after = Pt(before), Pt(after)
        layout.keep_with_next, layout.widow_control = name in STAYS_WITH_THE_NEXT, True
        layout.keep_together, layout.page_break_before = name.endswith("Caption"), name == "New Page"
        if name in ("Captioned Figure", "Centered", "Footer", "Title", "Date"):
            layout.alignment = WD_ALIGN_PARAGRAPH.CENTER
        if name == "Equation Number":
            layout.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        if name.startswith("toc "):
            layout.left_indent = Inches(0.25 * (int(name[-1]) - 1))
            layout.tab_stops.add_tab_stop(Inches(6.5), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for margin in existing["Table"].element.xpath(".//w:tblCellMar/*[self::w:left or self::w:right]"):
        margin.set(qn("w:w"), str(Pt(4).twips))
    existing["Verbatim Char"].font.size = None  # code then takes the size of the text around it


def _set_page(document: Any) -> None:
    [section] = document.sections
    section.page_width, section.page_height = Inches(8.5), Inches(11)
    section.left_margin = section.right_margin = Inches(1)
    section.top_margin = section.bottom_margin = Inches(0.6)
    section.header_distance = section.footer_distance = Inches(0.3)
    section.gutter = 0
    footer = section.footer.paragraphs[0]
    footer.style = document.styles["Footer"]
    for words, field in (("Page ", "PAGE"), (" of ", "NUMPAGES")):
        footer.add_run(words)
        footer._p.append(_element("fldSimple", "<w:r><w:t>1</w:t></w:r>", instr=field))


def _rule_table(table: Any, style: Any) -> None:
    """A line under each row, and no row split between pages. pandoc has set the header to repeat."""
    rows, headers = table._tbl.tr_lst, len(table._tbl.xpath("w:tr/w:trPr/w:tblHeader"))
    for number, row in enumerate(rows, 1):
        row.get_or_add_trPr().insert(0, _element("cantSplit"))
        size, colour = (8, "5A6670") if number in (headers, len(rows)) else (4, "DDE2E6")
        for cell in row.tc_lst:  # unlike `row.cells`, it has a merged cell once
            border = f'<w:bottom w:val="single" w:sz="{size}" w:color="{colour}"/>'
            cell.get_or_add_tcPr().append(_element("tcBorders", border))
            for paragraph in cell.p_lst:
                paragraph.style = style.style_id
                if number <= headers or number < len(rows) <= SHORT_TABLE:
                    paragraph.get_or_add_pPr().keepNext_val = True


def _set_title_block(document: Any) -> None:
    """The byline already names the author. A logo floats at the right of the title."""
    title, *others = document.paragraphs[:4]
    for paragraph in (each for each in others if each.style.name in ("Author", "Logo")):
        for picture in paragraph._p.xpath(".//wp:inline"):
            anchor = parse_xml(AT_THE_RIGHT)
            anchor.extend([*picture[:2], anchor[-1], *picture[2:]])  # the wrapping must follow the two extents
            title.add_run()._r.append(drawing := _element("drawing"))
            drawing.append(anchor)
            for name in ("Title", "Date"):
                document.styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.LEFT
        paragraph._p.getparent().remove(paragraph._p)


def _make_contents_a_field(document: Any) -> None:
    """Only Word knows where its pages break. It adds their numbers when the reader lets it update the field."""
    styles = [style.style_id for style in document.styles if style.name.startswith("toc ")]
    entries = [paragraph for paragraph in document.paragraphs if paragraph._p.style in styles]
    if not entries:
        return
    opening = [
        '<w:fldChar w:fldCharType="begin" w:dirty="true"/>',
        '<w:instrText xml:space="preserve">TOC \\o "1-2" \\h \\z</w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    ]
    for place, part in enumerate(opening, 1):  # after the paragraph's properties
        entries[0]._p.insert(place, _element("r", part))
    entries[-1]._p.append(_element("r", '<w:fldChar w:fldCharType="end"/>'))
    entries[-1].paragraph_format.keep_with_next = False
