"""The one reader for users' tables: CSV, TSV and xlsx, as people save them. `docs/data-files.md` has the rules."""

from srwc_lib.reading.headings import Column
from srwc_lib.reading.layout import read_table
from srwc_lib.reading.table import Table

__all__ = ["Column", "Table", "read_table"]
