"""Text in place of a chart. Stored notebooks hold a picture of each."""

import re


def placeholder(caption: str) -> str:
    """A line that stands for a chart."""
    opening = re.split(r"(?<=[^*]\.) (?=[A-Z])", caption, maxsplit=1)[0].replace("**", "").rstrip(".")
    return f"[{opening}: run this cell to draw it]"
