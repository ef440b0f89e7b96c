"""Charts of the hindcast, and a mark for those whose inputs are synthetic."""

import altair as alt
import pandas as pd

from srwc_lib.display import charts
from srwc_lib.display.charts import INK, Chart, x_axis, y_axis
from srwc_lib.engine.results import Results

COLOURS = {"commercial": charts.WINE, "recreational": charts.TEAL}
SECTOR_NAMES = {"commercial": "Commercial", "recreational": "Sport"}
YEAR = x_axis("year", "Year", "d", zero=False, nice=False)


def is_synthetic(results: Results) -> bool:
    return any(scenario["parameters"]["inputs"]["synthetic"] for scenario in results.inputs["scenarios"])


def marked(chart: Chart, results: Results) -> Chart:
    warning = alt.Title("SYNTHETIC FISHERY: not real data", color=charts.RED, anchor="start")
    return chart.properties(title=warning) if is_synthetic(results) else chart


def wide(results: Results) -> pd.DataFrame:
    """The summary with a column for each metric."""
    return results.summary.pivot(
        index=[*results.grid, "year", "sector"], columns="metric", values="value"
    ).reset_index()


def sport_share(table: pd.DataFrame) -> pd.Series:
    """The sport sector's median rate over the sum of both sectors' medians, by year. NaN in a closed year."""
    medians = table.pivot(index="year", columns="sector", values="impact_rate_median")
    return medians["recreational"] / (medians["recreational"] + medians["commercial"])


def impact_rates(table: pd.DataFrame, by_sector: bool = False, points: dict[str, pd.Series] | None = None) -> Chart:
    """Medians with their 68% intervals, and any direct estimates as points."""
    table = table[(table["sector"] != "total") == by_sector].dropna(axis=1, how="all")
    table = table.assign(sector=table["sector"].replace(SECTOR_NAMES))
    colours = {SECTOR_NAMES[sector]: colour for sector, colour in COLOURS.items()}
    colour = [charts.colour("sector", colours)] if by_sector else []
    title = "Age-3 impact rate"
    band = (
        alt.Chart(table)
        .mark_area(opacity=0.2)
        .encode(YEAR, y_axis("impact_rate_p16", title, ".3~f"), *colour, y2="impact_rate_p84:Q")
    )
    chart = band + charts.lines(table, YEAR, y_axis("impact_rate_median", title, ".3~f"), *colour)
    if points:
        direct = pd.concat(points, names=["source", "year"]).rename("rate").reset_index()
        dots = alt.Chart(direct).mark_point(color=INK, size=50)
        chart += dots.encode(
            YEAR,
            y_axis("rate", title, ".3~f"),
            alt.Shape("source:N", title=None, scale=alt.Scale(range=["cross", "circle"])),
        )
    return chart
