"""Sending one output to a notebook, with the notes that tell the report what it is."""

import re
from typing import Any

from IPython.display import display


def emit(data: dict[str, Any], **notes: Any) -> None:
    """Display `data`, which maps each media type to its content."""
    display(data, metadata={"srwc": notes}, raw=True)


def notes_of(output: Any) -> dict[str, Any]:
    """The notes that `emit` attached to an executed cell's output."""
    return output.get("metadata", {}).get("srwc", {})


def literal(text: object) -> str:
    """Make text from a user safe to put inside Markdown.

    Parameters
    ----------
    text : object
        A rule's name, a title or anything else that must be shown as it was typed.

    Examples
    --------
    >>> show.say(show.literal("a rule named *steep*"))
    """
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", one_line(text))


def one_line(text: object) -> str:
    return " ".join(str(text).split())


def labelled_caption(label: str, caption: str) -> str:
    """The label in bold, then the caption, as Markdown."""
    return f"**{label}.** {one_line(caption)}".strip() if label else one_line(caption)
