"""Markdown as JupyterLab reads it: the maths is set aside, the rest is GitHub's Markdown, and the maths goes back.

Footnotes are our own addition.
"""

import re
from functools import partial
from html import escape, unescape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.gfm import gfm_plugin

from srwc_lib.report.web.sanitising import not_shown

CODE = r"^[ >]*(?P<fence>```+|~~~+).*?(?:^[ >]*(?P=fence)|\Z)|(?P<ticks>`+)(?:(?!\n\s*\n)[^`])+(?P=ticks)"
COMMENT = re.compile(rf"{CODE}|\\.|(?P<comment><!--.*?(-->|\Z))", re.S | re.M)
TEX = r"(?:\\.|(?!\n\s*\n)[^\\])+?"  # which cannot cross a blank line
IN_ANY_TEXT = (
    rf"\$\$(?P<display>{TEX})\$\$|\$(?P<inline>{TEX})\$|(?P<reference>\\(?:eq)?ref\{{[^}}]*\}})"
    rf"|(?P<environment>\\begin\{{(?P<name>\w+\*?)\}}{TEX}\\end\{{(?P=name)\}})"
)
MATHS = re.compile(rf"{IN_ANY_TEXT}|\\\[(?P<bracketed>.+?)\\\]|\\\((?P<parenthesised>.+?)\\\)|\\\$", re.S)
# In Markdown a backslash before a bracket must be doubled, and a doubled one before a dollar sign makes that plain.
MATHS_IN_MARKDOWN = re.compile(
    rf"{CODE}|{IN_ANY_TEXT}|\\\\\[(?P<bracketed>{TEX})\\\\\]|\\\\\((?P<parenthesised>{TEX})\\\\\)"
    r"|(?P<text>@@\d+@@|\\\\\$)|\\.",
    re.S | re.M,
)
PLACEHOLDER = re.compile(r"@@(\d+)@@")
NO_PLACE_FOR_MATHS = re.compile(r"(<pre\b.*?</pre>|<code\b.*?</code>|<[^>]*>)", re.S | re.I)
INNERMOST_GROUP = re.compile(r"\\begin\{(\w+\*?)\}(?:(?!\\begin).)*?\\end\{\1\}|(?<!\\begin)(?<!\\end)\{[^{}]*\}", re.S)
NUMBER = re.compile(r"\\tag\*?\s*\{([^}]*)\}")


def without_html_comments(text: str) -> str:
    """Wherever one opens, and to the end of the text if it never closes. In code it is no comment."""
    return COMMENT.sub(lambda found: "" if found["comment"] else found[0], text)


def with_maths(html: str) -> str:
    """Text that is no Markdown, with each equation in it marked for typesetting."""
    return MATHS.sub(lambda found: _marked(found) if found.lastgroup else "$", html)


def _marked(found: re.Match[str]) -> str:
    """Only what is marked is typeset, so that a dollar sign in a name or a table stays one."""
    kind = str(found.lastgroup)
    tex = escape(_in_lines(unescape(found[kind])), quote=False)
    if kind in ("inline", "parenthesised", "reference"):
        return f'<span class="math">\\({tex}\\)</span>'
    numbers = [number.strip() for tag in NUMBER.findall(tex) for number in tag.split(",")]
    to_find = "".join(f'<span class="to-find">Equation {number}</span>' for number in numbers)
    return f'</p>{to_find}<div class="math">$${tex}$$</div><p>'  # it interrupts its paragraph


def _in_lines(tex: str) -> str:
    r"""JupyterLab breaks the line at a bare `\\`. Our typesetters would run the two lines into one."""
    outside, count = tex, 1
    while count:
        outside, count = INNERMOST_GROUP.subn("", outside)
    if r"\\" not in outside:
        return tex
    tags = "".join(found[0] for found in NUMBER.finditer(tex))
    return rf"\begin{{gathered}}{NUMBER.sub('', tex)}\end{{gathered}}{tags}"


def _fence(renderer: Any, tokens: Any, place: int, *rest: Any) -> str:
    mark = f"<p>{not_shown('a Mermaid diagram')}</p>" if tokens[place].info.strip() == "mermaid" else ""
    return mark + type(renderer).fence(renderer, tokens, place, *rest)


def _footnote_number(renderer: Any, tokens: Any, place: int, options: Any, env: dict[str, Any]) -> str:
    return str(env["earlier_footnotes"] + tokens[place].meta["id"] + 1)


def _footnotes_open(renderer: Any, tokens: Any, place: int, options: Any, env: dict[str, Any]) -> str:
    return f'<section class="footnotes"><ol start="{env["earlier_footnotes"] + 1}">'


PARSER = MarkdownIt("commonmark").use(gfm_plugin)
PARSER.options["alerts"] = False
PARSER.validateLink = lambda url: True  # type: ignore[method-assign]  # the sanitiser decides
for name, rule in {
    "fence": _fence,
    "footnote_anchor_name": _footnote_number,
    "footnote_caption": _footnote_number,
    "footnote_block_open": _footnotes_open,
    "s_open": lambda *_: "<del>",
    "s_close": lambda *_: "</del>",
}.items():
    PARSER.add_render_rule(name, rule)


def to_html(text: str, earlier_footnotes: int = 0) -> str:
    """It is not yet safe to show."""
    set_aside: list[re.Match[str]] = []

    def masked(found: re.Match[str]) -> str:
        if found.lastgroup in (None, "fence", "ticks"):
            return found[0]
        set_aside.append(found)
        return f"@@{len(set_aside) - 1}@@"

    def restored(placeholder: re.Match[str], as_typed: bool) -> str:
        if int(placeholder[1]) >= len(set_aside):
            return placeholder[0]
        found = set_aside[int(placeholder[1])]
        if as_typed:
            return escape(found[0])
        return found[0].removeprefix("\\\\") if found["text"] else _marked(found)

    without_maths = MATHS_IN_MARKDOWN.sub(masked, without_html_comments(text))
    parts = NO_PLACE_FOR_MATHS.split(PARSER.render(without_maths, {"earlier_footnotes": earlier_footnotes}))
    return "".join(
        PLACEHOLDER.sub(partial(restored, as_typed=place % 2 == 1), part) for place, part in enumerate(parts)
    )
