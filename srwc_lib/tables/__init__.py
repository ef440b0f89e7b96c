"""The one reader for users' tables: CSV, TSV and xlsx, as people save them. `docs/data-files.md` has the rules."""

from srwc_lib.tables.layout import read_table
from srwc_lib.tables.table import Table

__all__ = ["Table", "read_table"]
