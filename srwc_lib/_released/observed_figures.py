"""Charts of the real stock."""

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.display import charts
from srwc_lib.display.charts import INK, PALE, Chart, x_axis, y_axis
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.model import river, temperature
from srwc_lib.winter_chinook.model.parameters import Parameters


def escapement_quantiles(results: Results, levels: list[float]) -> list[float]:
    """Quantiles of yearly escapement in one simulated case, read from its histogram."""
    bins = results.table("distributions").query("quantity == 'escapement'")
    return np.interp(levels, bins["share"].cumsum(), bins["high"]).tolist()


def record(status: pd.DataFrame, low: float, high: float) -> Chart:
    """Observed runs over the simulated range, and below them the risk class of each year."""
    years = {"domain": [int(status["year"].min()) - 1, int(status["year"].max()) + 1], "nice": False}
    fish = y_axis("escapement", "Escapement (fish)", type="log", domain=[100, 100_000])
    band = alt.Chart(pd.DataFrame({"escapement": [low], "high": [high]})).mark_rect(color=PALE, opacity=0.6)
    runs = status[["year", "escapement"]].astype(float)
    top = band.encode(fish, y2="high:Q") + charts.lines(runs, x_axis("year", None, "d", **years), fish, stroke=INK)
    classes = status.melt("year", ["size_risk", "decline_risk", "catastrophe_risk"], "criterion", "risk").dropna()
    classes["criterion"] = classes["criterion"].str.removesuffix("_risk").str.capitalize()
    strip = (
        alt.Chart(classes)
        .mark_square(size=110, opacity=1)
        .encode(
            x_axis("year", "Year", "d", **years),
            alt.Y("criterion:N", sort=None, title=None),
            charts.colour("risk", charts.RISK_COLOURS, "Risk", legend=alt.Legend(orient="bottom")),
        )
    )
    return top & strip


def beside_published(table: pd.DataFrame, y: alt.Y) -> Chart:
    """Columns `ours` and `published`, by `year`."""
    table = table.set_index("year").reindex(range(table["year"].min(), table["year"].max() + 1)).reset_index()
    long = table.melt("year", ["ours", "published"], "source", "value")  # a missing year breaks the line
    long["source"] = long["source"].map({"ours": "2017 method", "published": "Official forecast"})
    base = alt.Chart(long).encode(
        x_axis("year", "Fishing year", "d", zero=False, nice=False, padding=15),
        y,
        charts.colour("source", {"2017 method": charts.BLUE, "Official forecast": charts.RED}),
    )
    ours = base.transform_filter("datum.source == '2017 method'").mark_line(point=True)
    return ours + base.transform_filter("datum.source != '2017 method'").mark_point(size=140)


def survival_and_temperature(broods: pd.DataFrame, p: Parameters) -> Chart:
    """Observed egg-to-fry survival, with the model's for few females and for many."""
    x = np.linspace(0, 400, 81)
    best = temperature.max_survival(x, p.temperature_intercept, p.temperature_slope)
    model = {}
    for females in (0, 5000):
        fry = river.fry_per_female(females, p.eggs_per_female, best, p.density_dependence)
        name = f"Model, {females:,} females" if females else "Model, without density dependence"
        model[name] = fry / p.eggs_per_female
    axes = x_axis("x", "Degree days above 12 °C"), y_axis("y", "Egg-to-fry survival", ".0%")
    seen = broods.reset_index().rename(columns={"degree_days": "x", "survival": "y"})
    points = alt.Chart(seen).encode(*axes, tooltip=["brood:O", alt.Tooltip("y:Q", title="survival"), "females:Q"])
    labels = charts.point_labels(seen, *axes, "brood")
    return charts.lines(charts.curves(x, model), *axes, "series") + points.mark_circle(color=INK, size=50) + labels
