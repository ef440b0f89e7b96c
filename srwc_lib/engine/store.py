"""Finished cases, saved under a key of their inputs and the model's code. Each is an archive of Parquet tables."""

import io
import json
import zipfile
from collections.abc import Callable
from functools import cache

import pandas as pd
import pyarrow
from pyarrow.parquet import ParquetFile, write_table

from srwc_lib.engine.studies import Case, Tables
from srwc_lib.files import saved
from srwc_lib.versions import versions


class Store:
    """The saved results of one model, as its code stands now."""

    def __init__(self, fingerprint: str) -> None:
        self.fingerprint = fingerprint
        self.grew = False
        # A posterior takes longer to write out than a small case takes to run, and every rule has the same one.
        self._digest_of = cache(lambda parameters: saved.digest(parameters.model_dump_json()))

    def obtain(self, case: Case, compute: Callable[[], Tables]) -> Tables:
        """The saved tables of `case`, computed and saved first if need be."""
        if case.uses_own_code:  # whatever such code depends on cannot be known
            return compute()
        rule = case.rule and case.rule.model_dump(mode="json")
        inputs = vars(case) | {"parameters": self._digest_of(case.parameters), "rule": rule}
        key = saved.digest(json.dumps(inputs), self.fingerprint, versions())
        computed: Tables = {}

        def packed() -> bytes:
            computed.update(compute())
            self.grew = True
            with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
                for name, table in computed.items():
                    archive.writestr(name, _parquet(table))
            return content.getvalue()

        archive = zipfile.ZipFile(io.BytesIO(saved.remembered("cases", key, packed)))
        return computed or {name: _table(archive.read(name)) for name in archive.namelist()}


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
