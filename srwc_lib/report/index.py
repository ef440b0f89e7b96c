"""The report's index and its table of claims, gathered from the pages themselves."""

import io
import json
import re
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader

from srwc_lib.files.outputs import write_table

TEMPLATES = Environment(loader=PackageLoader("srwc_lib.report"), autoescape=True, trim_blocks=True)
ABOUT = re.compile(rb'<script type="application/json" id="about">(.*?)</script>', re.S)
NUMBERS = ("value", "mcse", "difference", "standard_errors")


def quick_look_notice(trials: int | None) -> str:
    if trials is None:
        return ""
    return f"Quick look: {trials:,} trials in place of the full size. Do not quote these results."


def write_index(draft: Path, out: Path, names: list[str]) -> None:
    """List each page that is in `draft`, or that an earlier build left in `out`."""
    entries, tables = [], []
    for name in names:
        path = next((folder / name for folder in (draft, out) if (folder / name).is_file()), None)
        if path is None:
            continue
        found = ABOUT.search(path.read_bytes())
        about = json.loads(found[1]) if found else {"title": path.stem, "lead": "Its claims are not in claims.csv."}
        claims = [_claims(csv) for csv in about.get("claims", [])]
        counts = _counts(pd.concat(claims)) if claims else {}
        entries.append(about | counts | {"file": name, "earlier": path.parent == out})
        tables += claims
    write_table(pd.concat(tables) if tables else pd.DataFrame(), draft / "claims.csv")
    notices = {entry.get("notice", "") for entry in entries}
    index = TEMPLATES.get_template("index.html").render(
        title="Salmon harvest rules", pages=entries, notice=notices.pop() if len(notices) == 1 else ""
    )
    (draft / "index.html").write_text(index, encoding="utf-8")


def _claims(csv: str) -> pd.DataFrame:
    table = pd.read_csv(io.StringIO(csv), dtype=str, keep_default_na=False)
    return table.assign(**{name: table[name].replace("", "nan").astype(float) for name in NUMBERS})


def _counts(claims: pd.DataFrame) -> dict[str, Any]:
    kinds = {kind: claims.loc[claims["kind"] == kind, "verdict"] for kind in ("result", "check", "comparison")}
    return {
        "results": kinds["result"].value_counts().to_dict(),
        "checks": kinds["check"].value_counts().to_dict(),
        "comparisons": int((kinds["comparison"] == "compared").sum()),
    }
