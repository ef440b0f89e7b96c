"""Jupyter's dialect of Markdown, as nbconvert reads it, with footnotes added."""

import re
from html import escape, unescape
from typing import Any

from mistune import HTMLRenderer, import_plugin
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from srwc_lib.report.web.sanitising import not_shown

PLUGINS = ("strikethrough", "table", "url", "task_lists", "footnotes")
MATHS = re.compile(
    r"\$\$(?P<display>.+?)\$\$|\\\[(?P<bracketed>.+?)\\\]|(?P<environment>\\begin\{(?P<name>\w+\*?)\}.*?\\end\{(?P=name)\})"
    r"|(?<!\\)\$(?P<inline>.+?)(?<!\\)\$|\\\((?P<parenthesised>.+?)\\\)",
    re.S,
)
TEXT_BETWEEN_TAGS = re.compile(r"<(pre|code)\b.*?</\1>|(?<=>)(?P<text>[^<]+)", re.S | re.I)


def _inline(tex: str) -> str:
    return f'<span class="math">\\({escape(tex, quote=False)}\\)</span>'


def _display(tex: str) -> str:
    """It interrupts its paragraph."""
    return f'</p><div class="math">$${escape(tex, quote=False)}$$</div><p>'


def with_maths(html: str) -> str:
    """Text that is no Markdown, with each equation in it marked for typesetting."""

    def marked(found: re.Match[str]) -> str:
        tex = unescape(found[str(found.lastgroup)])
        return _inline(tex) if found.lastgroup in ("inline", "parenthesised") else _display(tex)

    return MATHS.sub(marked, html)


class _Renderer(IPythonRenderer):
    """Only what is marked as maths is typeset, so that a dollar sign in a name or a table stays one."""

    def inline_math(self, body: str) -> str:
        return _inline(body)

    def block_math(self, body: str) -> str:
        return _display(body)

    def latex_environment(self, name: str, body: str) -> str:
        return _display(f"\\begin{{{name}}}{body}\\end{{{name}}}")

    def block_html(self, html: str) -> str:
        return TEXT_BETWEEN_TAGS.sub(lambda found: with_maths(found[0]) if found["text"] else found[0], html) + "\n"

    def block_code(self, code: str, info: str | None = None) -> str:
        mark = f"<p>{not_shown('a Mermaid diagram')}</p>" if info == "mermaid" else ""
        return mark + HTMLRenderer.block_code(self, code, info)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return HTMLRenderer.image(self, text, url, title)  # the page finds its attachment


def to_html(text: str) -> str:
    """It is not yet safe to show."""
    plugins: Any = map(import_plugin, PLUGINS)
    return MarkdownWithMath(_Renderer(escape=False, exclude_anchor_links=True), plugins=plugins).render(text)
