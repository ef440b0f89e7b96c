"""The folder in which a user keeps results. `docs/results.md` describes its files."""

import io
import json
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.engine.studies import Tables
from srwc_lib.errors import InputError, located
from srwc_lib.files.outputs import write_table
from srwc_lib.versions import FORMAT_VERSION, versions

SAVED_NAMES = ("summary.csv", "summary.xlsx", "inputs.json")
TRAJECTORIES = "trajectories.parquet"
Labels = dict[str, Any]
Cases = list[tuple[Labels, Tables]]


def joined(cases: Cases, name: str) -> pd.DataFrame:
    """One table of every case, with each case's labels in front of its rows."""
    parts = [tables[name] for _, tables in cases]
    labels = pd.DataFrame([labels for labels, _ in cases])
    labels = labels.loc[labels.index.repeat([len(part) for part in parts])].reset_index(drop=True)
    return pd.concat([labels, pd.concat(parts, ignore_index=True)], axis=1)


def write(folder: Path, inputs: dict[str, Any], cases: Cases) -> None:
    """Into a folder that is empty or does not exist yet."""
    (folder / "tables").mkdir(parents=True)
    names = list(cases[0][1])
    for name in names:
        case = np.repeat(np.arange(len(cases)) + 1, [len(tables[name]) for _, tables in cases])
        joined(cases, name).assign(case=case).to_parquet(folder / "tables" / f"{name}.parquet", index=False)
    record = {"format_version": FORMAT_VERSION, "versions": versions(), **inputs}
    record |= {"tables": names, "cases": [labels for labels, _ in cases]}
    (folder / "inputs.json").write_text(json.dumps(record, indent=1), encoding="utf-8")
    write_table(joined(cases, "summary"), folder / "summary.csv")


def read(folder: Path) -> tuple[dict[str, Any], Cases]:
    with located(folder):
        try:
            record = json.loads((folder / "inputs.json").read_bytes())
            if record["format_version"] > FORMAT_VERSION:
                raise InputError(f"was saved in format {record['format_version']}; upgrade srwc to open it")
            contents = {name: (folder / "tables" / f"{name}.parquet").read_bytes() for name in record.pop("tables")}
            whole = {name: pd.read_parquet(io.BytesIO(content)) for name, content in contents.items()}
        except InputError:
            raise
        except (OSError, ValueError, KeyError) as error:
            raise InputError(f"does not hold complete srwc results ({error})") from None

    cases: Cases = [(labels, {}) for labels in record.pop("cases")]
    for name, table in whole.items():
        ends = table["case"].searchsorted(range(len(cases) + 1), side="right")
        own = table.drop(columns=["case", *cases[0][0]])
        for (_, tables), (start, end) in zip(cases, pairwise(ends), strict=True):
            tables[name] = own.iloc[start:end].reset_index(drop=True)
    return record, cases
