"""The one reader for users' tables: CSV, TSV and xlsx, as people save them. `docs/data-files.md` has the rules."""

from srwc_lib.files.tables.headings import Column
from srwc_lib.files.tables.layout import read_table
from srwc_lib.files.tables.table import Table
from srwc_lib.moved import on_demand

__all__ = ["Column", "Table", "read_table"]

__getattr__ = on_demand(__name__)
