"""Finished cases, saved under a key of their inputs and the model's code.

An entry is a folder of Parquet tables and an `entry.json` with their checksums. It appears by one rename, so it
is whole or absent; one that fails its checksums is computed again.
"""

import io
import json
import shutil
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

import pandas as pd
import pyarrow
from pyarrow.parquet import ParquetFile, write_table

from srwc_lib.engine.studies import Case, Tables
from srwc_lib.errors import notify
from srwc_lib.files.saved import mark_used, only_one
from srwc_lib.versions import FORMAT_VERSION, versions


def describe(case: Case, parameters_digest: str | None = None) -> dict[str, Any]:
    """A case as plain data. A digest of its parameters, if one is given, stands in for them."""
    rule = case.rule and case.rule.model_dump(mode="json")
    return vars(case) | {"parameters": parameters_digest or case.parameters.model_dump(mode="json"), "rule": rule}


def _digest(data: object) -> str:
    return sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


class Store:
    """The saved results of one model, as its code stands now."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self.folder = folder
        self.header = {"format_version": FORMAT_VERSION, "model": fingerprint, "versions": versions()}
        self.warned = self.grew = False
        # A posterior takes longer to write out than a small case takes to run, and every rule has the same one.
        self.parameters_digest = cache(lambda parameters: sha256(parameters.model_dump_json().encode()).hexdigest())

    def obtain(self, case: Case, compute: Callable[[], Tables]) -> Tables:
        """The saved tables of `case`, computed and saved first if need be."""
        if case._uses_own_code:  # whatever such code depends on cannot be known
            return compute()
        inputs = _digest(describe(case, self.parameters_digest(case.parameters)))
        identity = self.header | {"case": inputs}
        entry = self.folder / _digest(identity)[:32]
        if tables := _read(entry, identity):
            return tables
        with only_one(entry.name):
            if tables := _read(entry, identity):
                return tables
            tables = compute()
            try:
                _write(entry, identity, tables)
                self.grew = True
            except OSError as error:
                self._warn(error)
            return tables

    def _warn(self, error: OSError) -> None:
        if not self.warned:
            notify(f"results are not being saved in {self.folder}: {error.strerror}")
        self.warned = True


def _read(entry: Path, identity: dict[str, Any]) -> Tables | None:
    try:
        record = json.loads((entry / "entry.json").read_bytes())
        contents = {name: (entry / f"{name}.parquet").read_bytes() for name in record["tables"]}
    except (OSError, ValueError, KeyError, TypeError):
        return None
    if record != _record(identity, contents):
        return None
    mark_used(entry)
    return {name: _table(content) for name, content in contents.items()}


def _table(content: bytes) -> pd.DataFrame:
    """Several times faster than `pandas.read_parquet` on tables this small."""
    columns = ParquetFile(pyarrow.BufferReader(content)).read(use_threads=False)
    return columns.to_pandas(use_threads=False, ignore_metadata=True)


def _parquet(table: pd.DataFrame) -> bytes:
    """Three times faster than `DataFrame.to_parquet`, whose indexes and threads repay only a large table."""
    content = io.BytesIO()
    if (table.dtypes == "float64").all():  # such as the errors, whose many columns are slow to take one by one
        columns = pyarrow.table(dict(zip(table.columns, table.to_numpy().T, strict=True)))
    else:
        columns = pyarrow.table({name: pyarrow.array(values) for name, values in table.items()})
    write_table(columns, content, use_dictionary=False, write_statistics=False)
    return content.getvalue()


def _record(identity: dict[str, Any], contents: dict[str, bytes]) -> dict[str, Any]:
    checksums = {name: sha256(content).hexdigest() for name, content in contents.items()}
    return identity | {"tables": checksums, "table_count": len(contents)}


def _write(entry: Path, identity: dict[str, Any], tables: Tables) -> None:
    contents = {name: _parquet(table) for name, table in tables.items()}
    draft = entry.with_name(f"unfinished-{uuid4().hex}")  # not tempfile's, whose files only their owner may open
    draft.mkdir(parents=True)
    try:
        for name, content in contents.items():
            (draft / f"{name}.parquet").write_bytes(content)
        (draft / "entry.json").write_text(json.dumps(_record(identity, contents), indent=1), encoding="utf-8")
        shutil.rmtree(entry, ignore_errors=True)
        draft.rename(entry)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
