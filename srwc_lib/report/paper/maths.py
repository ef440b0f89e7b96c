"""TeX as MathJax reads it, rewritten as the narrower TeX that pandoc reads, and tried before a document needs it."""

import re
from collections.abc import Iterator
from pathlib import Path

import typst
from lxml import html
from lxml.html import HtmlElement
from lxml.html import builder as tags

from srwc_lib.report.paper.pandoc import run_pandoc
from srwc_lib.report.web.jupyter_markdown import NUMBER

NUMBERED_BY_ROW = re.compile(r"\\begin\{(align|gather)(at)?\*?\}.*\\\\", re.S)
OPENING = re.compile(r"\\[bB]igg?l?(?=[(\[]|\\\{)")
CLOSING = re.compile(r"\\[bB]igg?r?(?=[)\]]|\\\})")
CASES = re.compile(r"\\begin\{cases\}.*?\\end\{cases\}", re.S)
UNSEEN = re.compile(r"\\label\s*\{[^}]*\}|\\(nonumber|notag|hfill?|small|large|Large)\b|(?<!\\)%.*")
TOKEN = re.compile(r"\\begin\{.*?\}(?:\{[lcr| \d]+\})?|(?:\\left\b\s*)?(?:\\[a-zA-Z]+|\\.|.)", re.S)
SYNONYMS = {r"\cr": r"\\", r"\hbox": r"\mbox", r"\emph": r"\textit", r"\Bbb": r"\mathbb"}
FONTS = {rf"\{font}": rf"\math{font}" for font in ("rm", "bf", "it", "cal", "sf", "tt", "frak", "scr")}
INFIXES = {r"\over": r"\frac", r"\choose": r"\binom"}
TYPST_NAMES = {  # pandoc writes the names of an older Typst
    r"\bsect\b": "inter",
    r"\.circle\b": ".o",
    r"\b(bracket|brace|paren|shell)\.([lr])\.double": r"\1.\2.stroked",
    r"\bquote\.angle\b": "quote.chevron",
}


def hand_over_equations(elements: list[HtmlElement], folder: Path, for_word: bool) -> list[HtmlElement]:
    """pandoc reads TeX from a script. Returns the elements that cannot be converted, which are left as they were."""
    parts = [_script_and_number(element.text_content().strip(), for_word) for element in elements]
    trial = "".join(html.tostring(tags.P("@@", script), encoding="unicode") for script, _ in parts)
    options = ["--to=typst", "--standalone=false", "--quiet"]
    written = run_pandoc(trial, folder, "The equations", *options).split(r"\@\@")[1:] if parts else []
    failed = []
    for element, (script, number), markup in zip(elements, parts, map(_renamed, written), strict=True):
        if not markup.startswith("$") or not (for_word or _is_typeset(markup)):
            failed.append(element)
            continue
        equation = script if for_word else tags.SPAN({"data-markup": markup})
        if number:  # pandoc drops a `\tag`, so the number goes in a cell beside the equation
            widths = tags.COLGROUP(tags.COL(style="width: 87%"), tags.COL(style="width: 13%"))
            beside = tags.TD(tags.DIV(tags.P(f"({number})"), {"custom-style": "Equation Number"}))
            equation = tags.TABLE(widths, tags.TR(tags.TD(tags.P(equation)), beside), tags.CLASS("equation"))
        element.clear(keep_tail=True)
        element.append(equation)
        if number and element.tag == "span":  # a table may end a paragraph, but not a span
            element.drop_tag()
    return failed


def _script_and_number(text: str, for_word: bool) -> tuple[HtmlElement, str]:
    tex = UNSEEN.sub("", text[2:-2])
    if "{eqnarray" in tex:  # its third column would be set to the right
        tex = re.sub(r"&((?:(?!\\\\)[^&])*)&", r"&\1 ", tex).replace("{eqnarray", "{align")
    if NUMBERED_BY_ROW.search(tex):
        column = "&&" if r"\begin{align" in tex else ""
        tex = NUMBER.sub(column + r"\\qquad\\text{(\1)}", tex)
    kind = "math/tex; mode=display" if text.startswith("$$") else "math/tex"
    return tags.SCRIPT(_plainer(NUMBER.sub("", tex), for_word), type=kind), ", ".join(NUMBER.findall(tex))


def _plainer(tex: str, for_word: bool) -> str:
    """The same equation, without the forms that pandoc converts badly."""
    tex = _modern(SYNONYMS.get(token, token) for token in TOKEN.findall(tex))
    if len(OPENING.findall(tex)) == len(CLOSING.findall(tex)):  # brackets of a fixed size are not paired
        tex = CLOSING.sub(r"\\right", OPENING.sub(r"\\left", tex))
    tex = CASES.sub(lambda cases: cases[0].replace("&", r"& \quad "), tex)  # the columns would run together
    tex = re.sub(r"(?<!\\)\\;", r"\\:", tex)  # this space would vanish
    tex = tex.replace("{,}", r"\text{,}").replace("</", "< /")
    if for_word:  # a small fraction would get a slash, so that ½x read as 1/2x
        tex = re.sub(r"\\bar\b", r"\\overline", tex.replace(r"\tfrac", r"\frac"))
    return tex


def _modern(tokens: Iterator[str]) -> str:
    r"""The rest of a group. Old TeX's `\rm` and `\over` reach to the end of a group or cell, and get that in braces."""
    done = cell = font_end = fraction_end = ""
    for token in tokens:
        if token in FONTS:
            cell, font_end = f"{cell}{font_end}{FONTS[token]}{{", "}"
        elif token in INFIXES:
            cell, font_end, fraction_end = f"{INFIXES[token]}{{{cell}{font_end}}}{{", "", "}"
        elif token in ("&", r"\\"):
            done, cell, font_end, fraction_end = done + cell + font_end + fraction_end + token, "", "", ""
        elif token in ("}", r"\right", r"\end"):
            return done + cell + font_end + fraction_end + token
        else:
            cell += token + (_modern(tokens) if re.match(r"\{|\\left\b|\\begin\b", token) else "")
    return done + cell + font_end + fraction_end


def _renamed(markup: str) -> str:
    for old, new in TYPST_NAMES.items():
        markup = re.sub(rf'{old}(?=[^"]*(?:"[^"]*"[^"]*)*$)', new, markup)  # but not in quoted words
    return markup.strip()


def _is_typeset(markup: str) -> bool:
    try:
        return bool(typst.compile(markup.encode(), ignore_system_fonts=True))
    except typst.TypstError:
        return False
