"""Markdown and templates, as every page of the report uses them."""

import re

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from srwc_lib.report.web.jupyter_markdown import to_html, without_html_comments
from srwc_lib.report.web.sanitising import sanitised

SHARED_SCRIPT = "charts.js"  # the chart library, which the pages of the scenarios share
DEFINITION = re.compile(r"^ {0,3}(?P<label>\[[^\]\n]+\]):.*\n?", re.M)  # of a link or a footnote


def without_comments(text: str) -> str:
    """Markdown without its HTML comments, or the definitions that nothing cites, such as `[//]: # (a note)`."""
    text = without_html_comments(text)
    citing = DEFINITION.sub("", text).casefold()

    def unless_hidden(definition: re.Match[str]) -> str:
        is_shown = definition["label"].casefold() in citing or markdown(definition[0]).strip()
        return definition[0] if is_shown else ""

    return DEFINITION.sub(unless_hidden, text)


def markdown(text: str, earlier_footnotes: int = 0) -> str:
    """Safe HTML, which reads as the text does in JupyterLab."""
    return sanitised(to_html(text, earlier_footnotes)) if text else ""


def slug(text: str) -> str:
    return re.sub(r"\W+", "-", text.lower()).strip("-")


TEMPLATES = Environment(loader=PackageLoader("srwc_lib.report.web"), autoescape=True, trim_blocks=True)
TEMPLATES.filters["markdown"] = lambda text: Markup(markdown(text))
