"""The chart of a Ricker curve."""

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.display import charts
from srwc_lib.display.charts import INK, Chart, x_axis, y_axis
from srwc_lib.reference_points import ricker


def curve(alpha: float, beta: float, up_to: float, broods: pd.DataFrame | None = None) -> Chart:
    """A Ricker curve over the replacement line, with the yield at S_MSY and at S_MP."""
    s = np.linspace(0, up_to, 101)
    axes = x_axis("x", "Spawners (fish)", ",.0f"), y_axis("y", "Recruits (fish)", ",.0f")
    chart = charts.lines(
        charts.curves(s, {"Recruits": ricker.recruits(s, alpha, beta), "Replacement": s}), *axes, "series"
    )
    marked = np.array([ricker.s_msy(alpha, beta), ricker.s_mp(beta)])
    points = pd.DataFrame(
        {"x": marked, "y": ricker.recruits(marked, alpha, beta), "name": ["Most yield", "Most recruits"]}
    )
    gaps = alt.Chart(points).encode(*axes)
    chart += gaps.mark_rule(color=INK, strokeDash=[4, 3]).encode(y2="x:Q")
    names = gaps.encode(text="name:N")
    chart += names.transform_filter("datum.name == 'Most yield'").mark_text(dy=-9, align="right", color=INK)
    chart += names.transform_filter("datum.name == 'Most recruits'").mark_text(dy=-9, align="left", color=INK)
    if broods is not None:
        seen = broods.rename(columns={"spawners": "x", "recruits": "y"})
        chart += alt.Chart(seen).mark_point(color=INK).encode(*axes, tooltip=list(seen))
    return chart
