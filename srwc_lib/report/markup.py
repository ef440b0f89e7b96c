"""Markdown and templates, as every page of the report uses them."""

import re

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from srwc_lib.report._sanitising import sanitised


def markdown(text: str) -> str:
    """Safe HTML, which reads as the text does in JupyterLab."""
    from srwc_lib.report._jupyter_markdown import to_html  # slow to import

    return sanitised(to_html(text)) if text else ""


def slug(text: str) -> str:
    return re.sub(r"\W+", "-", text.lower()).strip("-")


TEMPLATES = Environment(loader=PackageLoader("srwc_lib.report"), autoescape=True, trim_blocks=True)
TEMPLATES.filters["markdown"] = lambda text: Markup(markdown(text))
