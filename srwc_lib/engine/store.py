"""Finished cases, saved under a key of their inputs and the model's code. Each is an archive of Arrow tables."""

import io
import json
import zipfile
from collections.abc import Callable
from functools import cache

import pandas as pd
import pyarrow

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
                    archive.writestr(name, _stream(table))
            return content.getvalue()

        archive = zipfile.ZipFile(io.BytesIO(saved.remembered("cases", key, packed)))
        return computed or {name: _table(archive.read(name)) for name in archive.namelist()}


def _stream(table: pd.DataFrame) -> bytes:
    """A table of numbers alone, such as the errors, goes in one piece. Its many columns are slow to take one by one."""
    if (table.dtypes == "float64").all():
        columns = pyarrow.table({"all": table.to_numpy().T.ravel()}, metadata={"names": json.dumps(list(table))})
    else:
        columns = pyarrow.table({name: pyarrow.array(values) for name, values in table.items()})
    content, options = io.BytesIO(), pyarrow.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with pyarrow.ipc.new_stream(content, columns.schema, options=options) as writer:
        writer.write(columns)
    return content.getvalue()


def _table(content: bytes) -> pd.DataFrame:
    columns = pyarrow.ipc.open_stream(content).read_all()
    if not columns.schema.metadata:
        return columns.to_pandas(use_threads=False)
    names = json.loads(columns.schema.metadata[b"names"])
    return pd.DataFrame(columns["all"].to_numpy().reshape(len(names), -1).T, columns=names, copy=True)
