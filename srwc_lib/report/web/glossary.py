"""The manual's glossary, for the report: whole on a page of its own, and in part at the foot of each page."""

import re

from srwc_lib.files.workspace import shipped_project

ENTRY = re.compile(r"^\| \*\*.*$", re.MULTILINE)
TABLE_HEAD = "| Term | Meaning |\n|:--|:--|"
ONLY_AFTER = re.compile(r"<!-- only after: (.*?) -->")  # in an entry whose term has an everyday meaning too


def text() -> str:
    path = shipped_project() / "docs" / "glossary.md"
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def used_in(prose: str) -> str:
    """A Markdown table of the entries whose terms appear in `prose`, or nothing if none does."""
    rows = [row for row in ENTRY.findall(text()) if _appears(row, prose)]
    return "\n".join([TABLE_HEAD, *rows]) if rows else ""


def _appears(row: str, prose: str) -> bool:
    only_after = ONLY_AFTER.search(row)
    before = rf"(?:{only_after[1].replace(', ', '|')})[\s-]" if only_after else ""
    for term in re.findall(r"\*\*(.*?)\*\*", row.split("|")[1]):
        if re.search(rf"\b{before}{re.escape(term)}s?\b", prose, 0 if term.isupper() else re.IGNORECASE):
            return True
    return False
