"""Markdown and templates, as every page of the report uses them."""

import re

import mistune
from jinja2 import Environment, PackageLoader
from markupsafe import Markup

_renderer = mistune.HTMLRenderer(escape=True, allow_harmful_protocols=("attachment:",))  # that of a pasted picture
_markdown = mistune.create_markdown(renderer=_renderer, plugins=["math", "table"])


def markdown(text: str) -> str:
    return str(_markdown(text))


def slug(text: str) -> str:
    return re.sub(r"\W+", "-", text.lower()).strip("-")


TEMPLATES = Environment(loader=PackageLoader("srwc_lib.report"), autoescape=True, trim_blocks=True)
TEMPLATES.filters["markdown"] = lambda text: Markup(markdown(text))
