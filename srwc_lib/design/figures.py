"""Charts and tables for choosing between rules."""

from collections.abc import Mapping
from itertools import cycle, islice
from typing import Any

import altair as alt
import pandas as pd

from srwc_lib.design.comparison import FISHING, RISK, SCORECARD, by_scenario, decision_table, scorecard, trade_off
from srwc_lib.design.tuning import Tuning
from srwc_lib.display import charts, show
from srwc_lib.display.charts import GREY, INK, PALE, Chart, x_axis, y_axis
from srwc_lib.engine.results import Results
from srwc_lib.files.outputs import to_csv

TITLES = {RISK: "Trials at moderate or high risk", FISHING: "Mean impact rate"}
SHAPES = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "triangle-right", "triangle-left")


def _axes(risk: str, fishing: str) -> tuple[alt.X, alt.Y]:
    return x_axis("fishing", TITLES.get(fishing, fishing), ",.3~f", zero=False, padding=30), y_axis(
        "risk", TITLES.get(risk, risk), ".2~%"
    )


def show_decision_table(
    results: Results, metric: str = RISK, higher_is_worse: bool = True, format: str = ".1%"
) -> None:
    """Display `decision_table` with its errors, and a mark on each rule's worst case."""
    values, long = decision_table(results, metric, higher_is_worse), by_scenario(results, metric)
    worst = values["worst_scenario"]
    long["cell"] = [
        ("▲ " if worst[r.rule] == r.scenario else "") + r.estimate.with_error(format) for r in long.itertuples()
    ]
    table = long.pivot(index="rule", columns="scenario", values="cell").loc[results.rules, long["scenario"].unique()]
    caption = (
        f"{show.literal(TITLES.get(metric, metric))}, with one standard error. ▲ marks each rule's worst scenario."
    )
    show.table(table.reset_index(names="Rule"), "Decision table", caption, csv=to_csv(values.reset_index()))


def show_scorecard(results: Results, label: str = "Scorecard", caption: str = "") -> None:
    """Display `scorecard` with its errors."""
    key = """At risk: the last three runs add up to the threshold of moderate risk or less. Years below 0.1, the de
        minimis rate, include closed ones."""
    show.metrics(results, {m: SCORECARD[m] for m in scorecard(results).columns[2:]}, label, f"{caption} {key}")


def trade_off_chart(results: Results, risk: str = RISK, fishing: str = FISHING) -> Chart:
    """Risk against fishing in each scenario. A dominated rule is grey."""
    table = trade_off(results, risk, fishing)
    base = alt.Chart(table).encode(*_axes(risk, fishing))
    colour = alt.condition("datum.dominated", alt.value(PALE), charts.rule_colour(results.rules))
    tips: list[Any] = [
        "rule:N",
        "dominated:N",
        *(alt.Tooltip(f"{name}:Q", format=".4~g") for name in ("risk", "risk_mcse", "fishing")),
    ]
    shapes = alt.Scale(domain=results.rules, range=list(islice(cycle(SHAPES), len(results.rules))))
    dots = base.mark_point(size=130, opacity=0.9, filled=True, stroke=GREY, strokeWidth=0.5)
    dots = dots.encode(alt.Shape("rule:N", scale=shapes, title="Rule"), color=colour, tooltip=tips)
    chart = charts.panels(dots, "scenario", table["scenario"], min(table["scenario"].nunique(), 2))
    return chart.resolve_scale(y="independent")


def frontier_chart(tuning: Tuning, risk: str = RISK, fishing: str = FISHING) -> Chart:
    """Every candidate, the frontier through the best, the limit, the choice, and the experiment's own rules."""
    table, axes = tuning.frontier, _axes(risk, fishing)
    tips: list[Any] = ["rule:N", alt.Tooltip("risk:Q", format=".2%"), alt.Tooltip("fishing:Q", format=".4~g")]

    def layer(rows: pd.DataFrame) -> alt.Chart:
        return alt.Chart(rows).encode(*axes, tooltip=tips)

    others = table[~table["candidate"]]
    chart = layer(table.query("candidate and dominated and within_limits")).mark_circle(color=PALE, opacity=1)
    chart += layer(table.query("candidate and not within_limits")).mark_point(shape="cross", size=70, color=GREY)
    chart += layer(table.query("candidate and not dominated")).mark_line(
        color=GREY, point=alt.OverlayMarkDef(color=GREY, size=15)
    )
    chart += (
        alt.Chart(pd.DataFrame({"risk": [tuning.risk_limit]})).mark_rule(color=INK, strokeDash=[4, 3]).encode(axes[1])
    )
    chart += layer(others).mark_circle(size=130, opacity=1).encode(charts.rule_colour(others["rule"]))
    chart += layer(table[table["rule"] == getattr(tuning.rule, "name", None)]).mark_point(
        shape="diamond", size=220, color=INK
    )
    return chart.properties(height=340)


def sensitivity_chart(
    table: pd.DataFrame, title: str = "Change in risk", format: str = "+.1~%", names: Mapping[str, str] | None = None
) -> Chart:
    """The result of `sensitivity`, with the parameter that matters most at the top. `names` words the parameters."""
    if format.endswith("%"):  # a difference between shares is in points
        table = table.assign(change=100 * table["change"], mcse=100 * table["mcse"])
        title, format = f"{title} (percentage points)", format[:-1] + "f"
    table = table.assign(parameter=[(names or {}).get(p, p.replace("_", " ").capitalize()) for p in table["parameter"]])
    reach = table["change"].abs().groupby(table["parameter"]).transform("max")
    table = table.assign(reach=reach, assumption=table["parameter"] + " = " + table["setting"])
    table = table.sort_values("reach", ascending=False, kind="stable")
    rules = charts.in_order(table["rule"])
    bars = (
        alt.Chart(table)
        .mark_bar()
        .encode(
            x_axis("change", title, format),
            alt.Y("assumption:N", sort=charts.in_order(table["assumption"]), title=None),
            charts.rule_colour(rules),
            yOffset=alt.YOffset("rule:N", sort=rules),
            tooltip=[
                "rule:N",
                "assumption:N",
                *(alt.Tooltip(f"{name}:Q", format=".4~g") for name in ("value", "change", "mcse")),
            ],
        )
    )
    return bars.properties(width=430, height=9 * len(table))
