"""The report's index, its glossary and its table of claims, gathered from the pages themselves."""

import io
import json
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.files.outputs import write_table
from srwc_lib.report.web import glossary
from srwc_lib.report.web.markup import TEMPLATES

ABOUT = re.compile(rb'<script type="application/json" id="about">(.*?)</script>', re.S)
NUMBERS = ("value", "mcse", "difference", "standard_errors")
_DOCUMENTS = {".pdf": "PDF", ".docx": "Word"}


def quick_look_notice(trials: int | None) -> str:
    if trials is None:
        return ""
    return f"Quick look: {trials:,} trials in place of the full size. Do not quote these results."


def write_index(
    draft: Path, out: Path, names: list[str], scenarios: Collection[str] = (), cover: Path | None = None
) -> None:
    """List each page that is in `draft`, or that an earlier build left in `out`, then the unlinked `scenarios`.

    `cover` is a template that extends `index.html`, and says what the report is about.
    """
    entries: list[dict[str, Any]] = []
    tables = []
    for name in names:
        path = next((folder / name for folder in (draft, out) if (folder / name).is_file()), None)
        if path is None:
            continue
        found = ABOUT.search(path.read_bytes())
        about = json.loads(found[1]) if found else {"title": path.stem, "lead": "Its claims are not in claims.csv."}
        about["documents"] = documents_of(path)
        entries.append(about | {"file": name, "earlier": path.parent == out})
        tables += [_claims(csv) for csv in about.get("claims", [])]
    write_table(pd.concat(tables) if tables else pd.DataFrame(), draft / "claims.csv")

    linked = {link for entry in entries for link in entry.get("links", [])}
    notices = {entry.get("notice", "") for entry in entries}
    template = TEMPLATES.from_string(cover.read_text("utf-8")) if cover else TEMPLATES.get_template("index.html")
    index = template.render(
        pages=entries,
        notice=notices.pop() if len(notices) == 1 else "",
        other_scenarios=[name for name in scenarios if name not in linked],
    )
    (draft / "index.html").write_text(index, encoding="utf-8")
    back = [("index.html", "Index")]
    terms = TEMPLATES.get_template("glossary.html").render(title="Glossary", text=glossary.text(), ways_on=back)
    (draft / "glossary.html").write_text(terms, encoding="utf-8")


def documents_of(page: Path) -> list[tuple[str, str]]:
    """The name and kind of each document that is there under the page's name."""
    files = [(page.with_suffix(ending), kind) for ending, kind in _DOCUMENTS.items()]
    return [(file.name, kind) for file, kind in files if file.is_file()]


def _claims(csv: str) -> pd.DataFrame:
    table = pd.read_csv(io.StringIO(csv), dtype=str, keep_default_na=False)
    return table.assign(**{name: table[name].replace("", "nan").astype(float) for name in NUMBERS})
