"""The manual's glossary, for the report: whole on a page of its own, and in part at the foot of each page."""

import re

from srwc_lib.files.workspace import shipped_project

ENTRY = re.compile(r"^\| \*\*.*$", re.MULTILINE)
TABLE_HEAD = "| Term | Meaning |\n|:--|:--|"
# "Run" is a verb too, so it counts only after a word that makes it a noun.
_PATTERNS = {"Run": r"(?:the|a|each|three|past|last|lowest|mean|median|winter|fall|\d{4})[\s-]run"}


def text() -> str:
    path = shipped_project() / "docs" / "glossary.md"
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def used_in(prose: str) -> str:
    """A Markdown table of the entries whose terms appear in `prose`, or nothing if none does."""
    rows = [row for row in ENTRY.findall(text()) if any(_appears(term, prose) for term in _terms(row))]
    return "\n".join([TABLE_HEAD, *rows]) if rows else ""


def _terms(row: str) -> list[str]:
    return re.findall(r"\*\*(.*?)\*\*", row.split("|")[1])


def _appears(term: str, prose: str) -> bool:
    pattern = _PATTERNS.get(term, re.escape(term))
    return bool(re.search(rf"\b{pattern}s?\b", prose, 0 if term.isupper() else re.IGNORECASE))
