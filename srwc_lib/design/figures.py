"""Charts and tables for choosing between rules."""

from collections.abc import Mapping
from itertools import cycle, islice
from textwrap import wrap
from typing import Any

import altair as alt
import pandas as pd

from srwc_lib.design import measures
from srwc_lib.design.comparison import by_scenario, decision_table, scorecard_columns, trade_off
from srwc_lib.design.tuned import Tuning
from srwc_lib.display import charts, show
from srwc_lib.display.charts import GREY, INK, PALE, Chart, x_axis, y_axis
from srwc_lib.display.tables import for_a_spreadsheet
from srwc_lib.engine.results import Results

SHAPES = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "triangle-right", "triangle-left")


def _axes(risk: str, fishing: str) -> tuple[alt.X, alt.Y]:
    """With these titles, which are long enough to need two lines."""
    x = x_axis("fishing", fishing, ",.3~f", zero=False, padding=30).title(wrap(fishing, 45))
    return x, y_axis("risk", risk, ".2~%").title(wrap(risk, 30))


def show_decision_table(
    results: Results, metric: str | None = None, higher_is_worse: bool = True, format: str = ".1%"
) -> None:
    """Show one metric by rule and scenario, with its errors and a mark on each rule's worst scenario.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    metric : str, optional
        A name from the column `metric` of the summary. The default is that of `decision_table`.
    higher_is_worse : bool, optional
        False for a metric such as escapement, of which more is better.
    format : str, optional
        How to write each number.

    Examples
    --------
    >>> design.show_decision_table(results, "mean_escapement", higher_is_worse=False, format=",.0f")
    """
    metric = metric or measures.usual(results.inputs).risk
    title = measures.title(metric, results.inputs)
    values, long = decision_table(results, metric, higher_is_worse), by_scenario(results, metric)
    worst, several = values["worst_scenario"], long["scenario"].nunique() > 1
    long["cell"] = [
        ("▲ " if several and worst[r.rule] == r.scenario else "") + r.estimate.with_error(format)
        for r in long.itertuples()
    ]
    table = long.pivot(index="rule", columns="scenario", values="cell").loc[results.rules, long["scenario"].unique()]
    caption = f"{show.literal(title)}, with one standard error."
    if several:
        caption += " ▲ marks each rule's worst scenario."
    exact = long.pivot(index="rule", columns="scenario", values="estimate").loc[table.index, table.columns]
    exact.columns = [f"{title}, {scenario}" if scenario else title for scenario in exact.columns]
    formats = dict.fromkeys(exact.columns, format)
    exact = exact.assign(**{"Worst scenario": worst} if several else {}).reset_index(names="Rule")
    show.table(table.reset_index(names="Rule"), "Decision table", caption, **for_a_spreadsheet(exact, formats))


def show_scorecard(results: Results, label: str = "Scorecard", caption: str = "") -> None:
    """Show the table of `scorecard`, with its Monte Carlo errors.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    label : str, optional
        The table's name.
    caption : str, optional
        The start of its caption, which goes on to explain the columns.

    Examples
    --------
    >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
    >>> design.show_scorecard(results, "My rules", "With the parameters of the 2012 memo.")
    """
    main = measures.on_offer(results.inputs)
    risk_years, fishing_years = (measures.years_of(metric, results.inputs) for metric in (main.risk, main.impact_rate))
    key = f"""Risk is judged {risk_years}, and fishing {fishing_years}. A trial is at risk when three runs in a row,
        hatchery fish included, put it at moderate or high risk by population size. Years with a cap below 0.1 include
        those that the rule closes. Closures for the sake of other stocks are not simulated."""
    show.metrics(results, scorecard_columns(results), label, f"{caption} {key}")


def trade_off_chart(results: Results, risk: str | None = None, fishing: str | None = None) -> Chart:
    """Draw risk against fishing in each scenario. A rule that another beats on both is hollow.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    risk, fishing : str, optional
        The two metrics. The defaults are those of `trade_off`.

    Examples
    --------
    >>> show.figure(design.trade_off_chart(results), "Trade-off")
    """
    metrics = measures.risk_and_fishing(results.inputs, risk, fishing)
    table = trade_off(results, *metrics)
    base = alt.Chart(table).encode(*_axes(*(measures.title(metric, results.inputs) for metric in metrics)))
    colour = charts.rule_colour(results.rules)
    outline = alt.Stroke("rule:N", scale=colour["scale"], title="Rule")
    tips: list[Any] = [
        "rule:N",
        "dominated:N",
        *(alt.Tooltip(f"{name}:Q", format=".4~g") for name in ("risk", "risk_mcse", "fishing")),
    ]
    shapes = alt.Scale(domain=results.rules, range=list(islice(cycle(SHAPES), len(results.rules))))
    dots = base.mark_point(size=130, opacity=0.9, filled=True, strokeWidth=1.5)
    dots = dots.encode(alt.Shape("rule:N", scale=shapes, title="Rule"), colour, outline, tooltip=tips)
    dots = dots.encode(fillOpacity=alt.condition("datum.dominated", alt.value(0), alt.value(1)))
    chart = charts.panels(dots, "scenario", table["scenario"], min(table["scenario"].nunique(), 2))
    return chart.resolve_scale(y="independent")


def frontier_chart(tuning: Tuning, risk: str | None = None, fishing: str | None = None) -> Chart:
    """Draw a search: its candidates, the line through the best, the limit on risk and the rule chosen.

    Parameters
    ----------
    tuning : Tuning
        What `tune` returned.
    risk, fishing : str, optional
        Titles for the axes, for metrics that the tuning has no words for.

    Examples
    --------
    >>> show.figure(design.frontier_chart(tuned), "The search")
    """
    risk = tuning.risk_in_words.capitalize() or risk or tuning.risk_metric
    fishing = tuning.fishing_in_words.capitalize() or fishing or "Fishing"
    table, axes = tuning.frontier, _axes(risk, fishing)
    limit = tuning.risk_limit
    if tuning.reference is not None:  # as the search saw it, like every point
        limit = table.set_index("rule")["risk"][tuning.reference.name]
    tips: list[Any] = ["rule:N", alt.Tooltip("risk:Q", format=".2%"), alt.Tooltip("fishing:Q", format=".4~g")]

    def layer(rows: pd.DataFrame) -> alt.Chart:
        return alt.Chart(rows).encode(*axes, tooltip=tips)

    others = table[~table["candidate"]]
    chart = layer(table.query("candidate and dominated and within_limits")).mark_circle(color=PALE, opacity=1)
    chart += layer(table.query("candidate and not within_limits")).mark_point(shape="cross", size=70, color=GREY)
    chart += layer(table.query("candidate and not dominated")).mark_line(
        color=GREY, point=alt.OverlayMarkDef(color=GREY, size=15)
    )
    chart += alt.Chart(pd.DataFrame({"risk": [limit]})).mark_rule(color=INK, strokeDash=[4, 3]).encode(axes[1])
    chart += layer(others).mark_circle(size=130, opacity=1).encode(charts.rule_colour(others["rule"]))
    chart += layer(table[table["rule"] == getattr(tuning.rule, "name", None)]).mark_point(
        shape="diamond", size=220, color=INK
    )
    return chart.properties(height=340)


def sensitivity_chart(
    table: pd.DataFrame, title: str = "", format: str = "+.1~%", names: Mapping[str, str] | None = None
) -> Chart:
    """Draw the effect of each parameter, with the one that matters most at the top.

    Parameters
    ----------
    table : pandas.DataFrame
        What `sensitivity` returned.
    title, format : str, optional
        The title and number format of the axis. By default the title names the measure and its years. A format that
        ends in % gives percentage points.
    names : dict, optional
        Maps a parameter's name to the words to show for it.

    Examples
    --------
    >>> show.figure(design.sensitivity_chart(table), "Sensitivity")
    """
    title = title or f"Change in {table.attrs.get('measure', 'risk')}"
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
            x_axis("change", title, format).title(wrap(title, 70)),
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
    return bars.properties(width=430, height=max(9 * len(table), 20 * table["assumption"].nunique()))
