"""An SVG drawing cut down to what it shows, and the size at which it is drawn."""

import re
from xml.etree import ElementTree

SVG, XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
STANDARD = (f"{{{SVG}}}", f"{{{XLINK}}}", "{http://www.w3.org/XML/1998/namespace}")
PIXELS_IN = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "em": 16, "ex": 8}
FONT = re.compile(r"\bfont(-family)?\s*:[^;}!]*")
USUAL_SIZE = 300.0, 150.0  # a browser's, for a drawing that states none

ElementTree.register_namespace("", SVG)
ElementTree.register_namespace("xlink", XLINK)


def plain_svg(svg: str | bytes) -> str:
    """Without its comments, its editor's notes, and its references to files or the web, which would be fetched."""
    return ElementTree.tostring(_plain(svg), encoding="unicode")


def sized_svg(svg: str | bytes) -> tuple[str, float]:
    """`plain_svg` with its size stated in pixels, and the longer of its sides."""
    root = _plain(svg)
    box = [float(number) for number in root.get("viewBox", "").replace(",", " ").split()]
    fallback = box[2:] if len(box) == 4 else USUAL_SIZE
    sides = [_pixels(root.get(side, "")) or usual for side, usual in zip(("width", "height"), fallback, strict=True)]
    _fall_back_on_a_font(root)
    root.attrib.update(width=str(sides[0]), height=str(sides[1]))
    return ElementTree.tostring(root, encoding="unicode"), max(sides)


def _fall_back_on_a_font(root: ElementTree.Element) -> None:
    """The converter draws no words in a font that it lacks, such as its own default."""
    root.attrib.setdefault("font-family", "sans-serif")
    for element in root.iter():
        if "font-family" in element.attrib:
            element.attrib["font-family"] += ", sans-serif"
        if "style" in element.attrib:
            element.attrib["style"] = FONT.sub(r"\g<0>, sans-serif", element.attrib["style"])
        if element.tag.endswith("style"):
            element.text = FONT.sub(r"\g<0>, sans-serif", element.text or "")


def _pixels(length: str) -> float:
    """0 for a percentage, or for no length at all."""
    found = re.fullmatch(r"\s*\+?([\d.]+(?:[eE][+-]?\d+)?)([a-z]*)\s*", length)
    return float(found[1]) * PIXELS_IN.get(found[2], 0) if found else 0


def _plain(svg: str | bytes) -> ElementTree.Element:
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element[:] = [child for child in element if not _is_a_note(child.tag)]
        for name, value in element.items():
            leads_elsewhere = name.endswith("href") and not value.startswith(("#", "data:"))
            if leads_elsewhere or _is_a_note(name):
                del element.attrib[name]
    return root


def _is_a_note(name: str) -> bool:
    return name.endswith("metadata") or (name.startswith("{") and not name.startswith(STANDARD))
