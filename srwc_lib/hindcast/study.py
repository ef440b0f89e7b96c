"""The hindcast, as the runner sees it."""

from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.engine.fingerprints import Model
from srwc_lib.engine.studies import Base, Case, Files, Study
from srwc_lib.errors import InputError, check_known
from srwc_lib.hindcast import bootstrap, fishery, model, parameters, public, summaries
from srwc_lib.hindcast.inputs import read_rows
from srwc_lib.hindcast.synthetic import synthetic_tables

TABLES = ("effort", "contact_rates", "regulations")
WANTED = f"expected files for {', '.join(TABLES)}; or public, or synthetic"


def resolve(values: dict[str, Any], files: Files) -> dict[str, Any]:
    """Replace the names of tables by their rows."""
    found = dict(values)
    if "inputs" in values:
        found["inputs"] = _inputs(values["inputs"], files)
    if "season" in values:
        found["season"] = _rows(values["season"], "season", files)
    return found


def _inputs(named: Any, files: Files) -> dict[str, Any]:
    if named == "public_or_synthetic":  # as stored parameter files have it
        named = "public"
    synthetic = named == "synthetic"
    sources = synthetic_tables() if synthetic else dict.fromkeys(TABLES, named) if named == "public" else named
    if not isinstance(sources, dict):
        raise InputError(f"inputs: got {named!r}; {WANTED}")
    check_known("input", sources, TABLES)
    if wanted := [kind for kind, source in sources.items() if isinstance(source, str) and source == "public"]:
        converted = public.public_tables()
        sources = sources | {kind: converted[kind] for kind in wanted}
    return {"synthetic": synthetic} | {kind: _rows(sources.get(kind), kind, files) for kind in TABLES}


def _rows(source: Any, kind: str, files: Files) -> parameters.Rows:
    if isinstance(source, pd.DataFrame):
        return read_rows(source, kind)
    if not isinstance(source, str | Path):
        raise InputError(f"{kind}: expected the name of a file")
    return read_rows(files.folder / source, kind, files.missing)


def check(case: Case) -> None:
    if not case.parameters.inputs.effort:
        raise InputError(f"inputs: {WANTED}")
    arranged = fishery.arrange(case.parameters)
    if arranged.early.any():
        bootstrap.check_early_share(arranged, case.parameters)


STUDY = Study(
    bases={"ofarrell2015": Base(parameters.OFARRELL_2015, trials=20_000)},
    block_size=1000,
    simulate=summaries.simulate_block,
    summarise=summaries.summarise,
    model=Model(bootstrap, fishery, model, parameters, summaries),
    check=check,
    resolve=resolve,
    single=lambda key, mapping: key == "inputs" and bool(mapping.keys() & set(TABLES)),
)
