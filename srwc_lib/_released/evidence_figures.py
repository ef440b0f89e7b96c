"""How far the outlook can be trusted: its swings, what moves it, and what any rule could gain."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import charts
from srwc_lib.display.charts import BLUE, GREEN, GREY, INK, ORANGE, Chart, x_axis, y_axis


def swings(simulated: pd.DataFrame, counted: pd.Series) -> Chart:
    """The size of runs, and the gap between a period's largest and smallest. `simulated` is by [year, trial]."""
    colours = {"Simulated": BLUE, "Counted": INK}
    levels = np.linspace(0.005, 0.995, 100)
    sizes = pd.concat(
        [
            pd.DataFrame({"runs": "Simulated", "fish": np.quantile(simulated, levels), "share": levels}),
            pd.DataFrame({"runs": "Counted", "fish": counted, "share": counted.rank() / len(counted)}),
        ]
    )
    colour = charts.colour("runs", colours)
    fish = x_axis("fish", "Run (fish)", type="log").axis(format=",.0f", values=[10**k for k in range(7)])
    left = alt.Chart(sizes.assign(fish=sizes["fish"].clip(lower=1).round())).mark_line(interpolate="step-after")
    left = left.encode(fish, y_axis("share", "Share of runs this size or smaller", ".0%"), colour)

    ratios = simulated.max() / simulated.min().clip(lower=1)
    gaps = pd.DataFrame({"runs": "Simulated", "ratio": np.quantile(ratios, levels).round(1), "share": levels})
    ratio = x_axis("ratio", f"Largest run ÷ smallest, in {len(simulated)} years", type="log")
    ratio = ratio.axis(format=",.0f", values=[10**k for k in range(7)])
    right = alt.Chart(gaps).mark_line().encode(ratio, y_axis("share", "Share of trials at or below", ".0%"), colour)
    real = pd.DataFrame({"runs": ["Counted"], "ratio": [counted.max() / counted.min()]})
    right += alt.Chart(real).mark_rule(strokeWidth=2).encode(ratio, colour)
    return alt.hconcat(*(panel.properties(width=290, height=210) for panel in (left, right)))


def ranking(changes: Mapping[str, Mapping[str, Estimate]]) -> Chart:
    """Changes in risk from the largest to the smallest. `changes` holds them by their kind and their name."""
    table = pd.DataFrame(
        {"kind": kind, "name": name, "change": round(100 * change.value, 1)}
        for kind, named in changes.items()
        for name, change in named.items()
    )
    order = table.sort_values("change", key=abs, ascending=False)["name"].tolist()
    x = x_axis("change", "Change in the 25-year risk (percentage points)", "+~f", padding=35, nice=False)
    base = alt.Chart(table).encode(x, alt.Y("name:N", sort=order, title=None, axis=alt.Axis(labelLimit=340)))
    colours = dict(zip(changes, [BLUE, ORANGE, GREEN, GREY], strict=False))
    chart = base.mark_bar().encode(charts.colour("kind", colours, legend=alt.Legend(columns=2)))
    sides: list[Any] = [("datum.change >= 0", "left", 4), ("datum.change < 0", "right", -4)]
    for side, align, dx in sides:
        numbers = base.transform_filter(side).mark_text(align=align, dx=dx, color=INK, tooltip=None)
        chart += numbers.encode(text=alt.Text("change:Q", format="+.0f"))
    return chart.properties(width=380, height=19 * len(table))


def frontier(candidates: Mapping[str, pd.DataFrame], in_force: pd.Series, within: float) -> Chart:
    """Risk against the impact rate, and against closures for rules `within` this of the rate in force."""
    measures = ["risk", "rate", "closed"]
    marked = alt.Chart(in_force[measures].map(float).to_frame().T)
    every_risk = [float(risk) for table in candidates.values() for risk in table["risk"]]
    y = y_axis("risk", "Chance of being at risk", ".0%", domain=[min(every_risk) - 0.01, max(every_risk) + 0.01])
    rate = x_axis("rate", "Mean impact rate", ".2~f", domain=[0, 0.35])
    closed = x_axis("closed", "Seasons closed", ".0%", domain=[0, 0.6], padding=10)
    rows = []
    for title, found in candidates.items():
        table = found.drop(columns="rule").assign(**{name: found[name].map(float).round(4) for name in measures})
        tops = dict(zip(sorted(set(table["top"])), [BLUE, ORANGE, GREEN], strict=False))
        tips = ["signal:N", *(f"{name}:Q" for name in ("floor", "start", "end", "top", *measures))]
        similar = table[(table["rate"] - float(in_force["rate"])).abs() <= within]
        panels = []
        for x, shown, words in [(rate, table, "every rule"), (closed, similar, "about the same impact rate")]:
            dots = alt.Chart(shown).mark_circle(size=35, opacity=0.75, clip=True)
            dots = dots.encode(x, y, charts.colour("top", tops, "Highest cap"), tooltip=tips)
            mark = marked.mark_point(shape="diamond", filled=True, size=150, color=INK, opacity=1).encode(x, y)
            align: Any = "right" if x is rate else "left"
            dx = -6 if x is rate else 6
            name = marked.mark_text(text="2018 rule", align=align, dx=dx, dy=-12, color=INK, fontWeight="bold")
            panels.append(
                (dots + mark + name.encode(x, y)).properties(title=f"{title}: {words}", width=300, height=200)
            )
        rows.append(alt.hconcat(*panels))
    return alt.vconcat(*rows)
