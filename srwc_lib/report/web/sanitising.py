"""An author's HTML, cut down to what JupyterLab allows in Markdown, less whatever would make a request."""

import re
from html import escape, unescape

import nh3

TAGS = (nh3.ALLOWED_TAGS - {"area", "map", "nav"}) | {"address", "big", "font", "input", "section", "tfoot"}
ATTRIBUTES = {
    "*": {"align", "class", "dir", "id", "lang", "style", "title"},
    "a": {"href", "name"},
    "details": {"open"},
    "font": {"color", "face", "size"},
    "img": {"alt", "height", "src", "width"},
    "input": {"checked"},
    "ol": {"start", "type"},
    "table": {"bgcolor", "border", "cellpadding", "cellspacing", "width"},
    "tr": {"bgcolor", "valign"},
    **{cell: {"bgcolor", "colspan", "rowspan", "valign", "width"} for cell in ("td", "th")},
}
STYLES = re.compile(
    r"color|background(-color)?|(border|font|margin|padding|text)(-[a-z-]+)?|(m..-)?(width|height)|float|clear|display"
    r"|caption-side|line-height|opacity|vertical-align|white-space"
)
COULD_FETCH = re.compile(r"url|image|src|[\\@<]", re.I)
PAGES_OWN_CLASSES = {"chart", "code", "download", "is-code", "notice", "scroll", "source", "switch", "view"}
EMBEDDED = re.compile(r"<!--.*?-->|<(iframe|video|audio|object|embed|canvas|svg)\b(?:.*?</\1\s*>|[^>]*>)", re.S | re.I)
STYLER_RULE = re.compile(r"^(#T_[^{}<@]*)\{([^{}]*)\}", re.M)  # a pandas Styler's rules reach only its own table
NOT_SHOWN = re.compile(r'<mark class="not-shown">\[Not shown: (.*?)\]</mark>')


def not_shown(what: str) -> str:
    """The mark that stands for something which a page cannot show. The build gives a notice of each."""
    return f'<mark class="not-shown">[Not shown: {escape(what)}]</mark>'


def marks_in(html: str) -> list[str]:
    return [unescape(what) for what in NOT_SHOWN.findall(html)]


def _safe_style(declarations: str) -> str:
    each = [declaration.strip() for declaration in declarations.split(";") if not COULD_FETCH.search(declaration)]
    return "; ".join(one for one in each if STYLES.fullmatch(one.partition(":")[0].strip().lower()))


def _safe_value(tag: str, attribute: str, value: str) -> str | None:
    if attribute == "style":
        return _safe_style(value) or None
    if attribute == "class":
        return " ".join(name for name in value.split() if name not in PAGES_OWN_CLASSES) or None
    return None if attribute == "href" and re.sub(r"[\0- ]", "", value).lower().startswith("data:") else value


_CLEANER = nh3.Cleaner(
    tags=TAGS,
    attributes=ATTRIBUTES,
    attribute_filter=_safe_value,
    set_tag_attribute_values={"input": {"type": "checkbox", "disabled": ""}},
    url_schemes={"attachment", "data", "file", "ftp", "http", "https", "mailto", "tel"},
    link_rel=None,
)


def sanitised(html: str) -> str:
    """Its pictures still have their addresses, which `with_pictures` replaces."""
    html = EMBEDDED.sub(lambda found: not_shown(f"the HTML element {found[1].lower()}") if found[1] else "", html)
    return re.sub(r"<p>\s*</p>", "", _CLEANER.clean(html))


def styler_rules(html: str) -> str:
    """The colours and type that a pandas Styler gave its table."""
    sheets = "\n".join(re.findall(r"<style[^>]*>(.*?)</style>", html, re.S))
    rules = [f"{selector}{{{_safe_style(declarations)}}}" for selector, declarations in STYLER_RULE.findall(sheets)]
    return f"<style>{''.join(rules)}</style>" if rules else ""
