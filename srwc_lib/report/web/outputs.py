"""A cell's ordinary outputs as blocks of a page. Of an output's several forms, the one that Jupyter prefers is used."""

import re
from base64 import b64encode
from html import escape
from typing import Any

from markupsafe import Markup
from nbconvert.filters import ansi2html
from nbformat import NotebookNode

from srwc_lib.report.web.jupyter_markdown import with_maths
from srwc_lib.report.web.sanitising import not_shown, sanitised, styler_rules

OBJECT = re.compile(r"[\[(]?<.*>[\])]?", re.S)  # as a call of matplotlib leaves at the end of a cell
OVERWRITTEN = re.compile(r"[^\n]*\r(?=[^\n])")  # by a later state of the same line
# JupyterLab's order of preference, among the forms that a page can show.
PREFERRED = ("text/html", "text/markdown", "text/latex", "image/svg+xml", "image/png", "image/jpeg", "image/gif")


def text_block(text: str, is_a_value: bool = False) -> dict[str, Any]:
    """Printed text, in its colours. A bare value on one line, or an object's name, means nothing without its code."""
    html = Markup(ansi2html(OVERWRITTEN.sub("", text)))
    return {"kind": "text", "text": html, "is_code": is_a_value and ("\n" not in text or bool(OBJECT.fullmatch(text)))}


def block_of(output: NotebookNode) -> dict[str, Any] | None:
    """A block of the kind "markdown" or "html" still has its links and pictures to be found."""
    if output.output_type == "stream":
        return text_block(output.text)
    if output.output_type == "error":  # of a cell that is meant to fail. Its traceback would name the author's folders
        return text_block(f"{output.ename}: {output.evalue}")
    data = output.get("data", {})
    for kind in filter(data.__contains__, PREFERRED):
        if kind == "text/markdown":
            return {"kind": "markdown", "text": data[kind]}
        if html := _html(kind, data[kind], output.get("metadata", {}).get(kind, {})):
            return {"kind": "html", "output": html}
    richer = [kind for kind in data if kind != "text/plain" and data[kind]]
    if "text/html" in richer and "<script" not in data["text/html"].lower():
        return None  # such as a style sheet, which has nothing to show
    if richer:
        what = "an output that needs JavaScript" if "text/html" in richer else f"an output of the type {richer[0]}"
        return {"kind": "html", "output": f"<p>{not_shown(what)}</p>"}
    text = data.get("text/plain")
    return text_block(text, output.output_type == "execute_result") if text else None


def _html(kind: str, content: Any, about: dict[str, Any]) -> str:
    """Nothing, if a page cannot show this form."""
    if kind == "text/html":
        html = sanitised(content)
        return styler_rules(content) + html if Markup(html).striptags() or "<img" in html or "<hr" in html else ""
    if kind == "text/latex":
        return sanitised(f"<p>{with_maths(escape(content, quote=False))}</p>")
    encoded = b64encode(content.encode()).decode() if kind == "image/svg+xml" else "".join(content.split())
    description = escape(str(about.get("alt") or "A picture from the notebook"))
    width = f' width="{escape(str(about["width"]))}"' if about.get("width") else ""
    return f'<p><img src="data:{kind};base64,{escape(encoded)}" alt="{description}"{width}></p>'
