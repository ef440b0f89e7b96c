"""Boxes and arrows, drawn as charts so that they go wherever a chart goes. Coordinates are pixels."""

import math
from collections.abc import Sequence

import altair as alt
import pandas as pd

from srwc_lib.display.charts import GREY, INK, WIDTH, Chart

FRESH, MARINE, SHADE = "#f7e3a1", "#bfdcf0", "#eceeef"


def diagram(
    boxes: Sequence[tuple[float, float, float, float, str, str, str]],
    arrows: Sequence[tuple[float, float, float, float]],
    labels: Sequence[tuple[float, float, str]],
    height: int,
) -> Chart:
    """Boxes are (left, top, width, height, fill, text, tooltip), arrows (x, y, to x, to y), labels (x, y, text)."""
    box = pd.DataFrame(boxes, columns=["x", "y", "w", "h", "fill", "text", "about"])
    box = box.assign(x2=box.x + box.w, y2=box.y + box.h)
    arrow = pd.DataFrame(arrows, columns=["x2", "y2", "x", "y"])
    arrow["angle"] = [math.degrees(math.atan2(x2 - x, y - y2)) for x, y, x2, y2 in arrows]
    centred = [(x + w / 2, y + h / 2 - 7 * text.count("\n"), text) for x, y, w, h, _, text, _ in boxes]
    words = pd.DataFrame([*centred, *labels], columns=["x", "y", "text"])
    at = alt.X("x:Q", scale=None), alt.Y("y:Q", scale=None)
    return alt.layer(
        alt.Chart(box)
        .mark_rect(cornerRadius=4)
        .encode(*at, alt.Color("fill:N", scale=None), x2="x2:Q", y2="y2:Q", tooltip="about:N"),
        alt.Chart(arrow).mark_rule(color=GREY, strokeWidth=1.5, tooltip=None).encode(*at, x2="x2:Q", y2="y2:Q"),
        alt.Chart(arrow)
        .mark_point(shape="triangle", filled=True, color=GREY, opacity=1, size=70, tooltip=None)
        .encode(*at, alt.Angle("angle:Q", scale=None)),
        alt.Chart(words).mark_text(color=INK, fontSize=12, lineBreak="\n", tooltip=None).encode(*at, text="text:N"),
    ).properties(width=WIDTH + 60, height=height)
