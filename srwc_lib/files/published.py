"""The winter Chinook figures that we copied from reports or assumed, since no public file holds them.

`published_figures.csv` has one to a row, with its source and any caveat that a page should repeat.
"""

from pathlib import Path

import pandas as pd

PATH = Path(__file__).with_name("published_figures.csv")


def table() -> pd.DataFrame:
    return pd.read_csv(PATH, keep_default_na=False)


def by_year(quantity: str, up_to: int = 9999) -> dict[int, float]:
    """One quantity's values. Whole numbers come as integers."""
    rows = table()
    rows = rows[(rows["quantity"] == quantity) & (rows["year"] <= up_to)]
    return {row.year: int(row.value) if row.value.is_integer() else row.value for row in rows.itertuples()}
