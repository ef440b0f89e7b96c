"""Charts and tables for choosing between rules."""

from collections.abc import Mapping
from itertools import cycle, islice
from typing import Any

import altair as alt
import pandas as pd

from srwc_lib.design.comparison import FISHING, RISK, SCORECARD, by_scenario, decision_table, scorecard, trade_off
from srwc_lib.design.decisions import Decision, _reaches
from srwc_lib.design.tuning import Tuning
from srwc_lib.display import charts, show
from srwc_lib.display.charts import GREY, INK, PALE, Chart, x_axis, y_axis
from srwc_lib.display.tables import _for_a_spreadsheet
from srwc_lib.engine.results import Results

TITLES = {RISK: "Trials at moderate or high risk", FISHING: "Mean impact rate"}
SHAPES = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "triangle-right", "triangle-left")


def _axes(risk: str, fishing: str) -> tuple[alt.X, alt.Y]:
    return x_axis("fishing", TITLES.get(fishing, fishing), ",.3~f", zero=False, padding=30), y_axis(
        "risk", TITLES.get(risk, risk), ".2~%"
    )


def show_decision_table(
    results: Results, metric: str = RISK, higher_is_worse: bool = True, format: str = ".1%"
) -> None:
    """Show one metric by rule and scenario, with its errors and a mark on each rule's worst scenario.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    metric : str, optional
        A name from the column `metric` of the summary. The default is the share of trials at risk.
    higher_is_worse : bool, optional
        False for a metric such as escapement, of which more is better.
    format : str, optional
        How to write each number.

    Examples
    --------
    >>> design.show_decision_table(results, "mean_escapement", higher_is_worse=False, format=",.0f")
    """
    values, long = decision_table(results, metric, higher_is_worse), by_scenario(results, metric)
    worst, several = values["worst_scenario"], long["scenario"].nunique() > 1
    long["cell"] = [
        ("▲ " if several and worst[r.rule] == r.scenario else "") + r.estimate.with_error(format)
        for r in long.itertuples()
    ]
    table = long.pivot(index="rule", columns="scenario", values="cell").loc[results.rules, long["scenario"].unique()]
    caption = f"{show.literal(TITLES.get(metric, metric))}, with one standard error."
    if several:
        caption += " ▲ marks each rule's worst scenario."
    exact = long.pivot(index="rule", columns="scenario", values="estimate").loc[table.index, table.columns]
    title = TITLES.get(metric, metric)
    exact.columns = [f"{title}, {scenario}" if scenario else title for scenario in exact.columns]
    formats = dict.fromkeys(exact.columns, format)
    exact = exact.assign(**{"Worst scenario": worst} if several else {}).reset_index(names="Rule")
    show.table(table.reset_index(names="Rule"), "Decision table", caption, **_for_a_spreadsheet(exact, formats))


def show_decision(decision: Decision, label: str = "Decision table", names: Mapping[str, str] | None = None) -> None:
    """Show each rule's change in risk and in fishing under each model, with a mark on each change that matters.

    Risk is in percentage points. ✓ marks a gain and ✗ a loss. The table's CSV has the Monte Carlo errors.

    Parameters
    ----------
    decision : Decision
        What `judge` returned.
    label : str, optional
        As for `show.table`.
    names : dict, optional
        Maps a rule's name to the words to show for it.

    Examples
    --------
    >>> design.show_decision(design.judge(results, 2018, 0.02, 0.01), names={"0": "No fishing"})
    """

    def marked(text: str, gain: float, matters: float) -> str:
        if not _reaches(abs(gain), matters):
            return text
        return f"{text}\N{NO-BREAK SPACE}{'✓' if gain > 0 else '✗'}"

    rows = []
    for rule in decision.risk.index:
        risks, gains = decision.risk.loc[rule].map(float), decision.fishing.loc[rule].map(float)
        risk = [marked(f"{100 * change:+z.1f}", -change, decision.risk_matters) for change in risks]
        fishing = [marked(f"{change:+z.3f}", change, decision.fishing_matters) for change in gains]
        if rule == decision.against:
            risk = fishing = ["0"] * len(risk)
        rows += [[(names or {}).get(rule, rule), "risk", *risk], ["", "fishing", *fishing]]
    cells = pd.DataFrame(rows, columns=["Rule", "Change in", *decision.risk.columns])
    changes = {"Change in risk (percentage points)": 100 * decision.risk, "Change in fishing": decision.fishing}
    exact = pd.DataFrame({heading: change.rename(index=names or {}).stack() for heading, change in changes.items()})
    show.table(cells, label, **_for_a_spreadsheet(exact.rename_axis(["Rule", "Model"]).reset_index(), {}))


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
    key = """A trial is at risk if its last three runs, hatchery fish included, put it at moderate or high risk by
        population size. Years with a cap below 0.1 include those that the rule closes. Closures for the sake of other
        stocks are not simulated."""
    show.metrics(results, {m: SCORECARD[m] for m in scorecard(results).columns[2:]}, label, f"{caption} {key}")


def trade_off_chart(results: Results, risk: str = RISK, fishing: str = FISHING) -> Chart:
    """Draw risk against fishing in each scenario. A rule that another beats on both is hollow.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    risk, fishing : str, optional
        The two metrics. The defaults are the share of trials at risk and the mean impact rate.

    Examples
    --------
    >>> show.figure(design.trade_off_chart(results), "Trade-off")
    """
    table = trade_off(results, risk, fishing)
    base = alt.Chart(table).encode(*_axes(risk, fishing))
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


def frontier_chart(tuning: Tuning, risk: str = RISK, fishing: str = FISHING) -> Chart:
    """Draw a search: its candidates, the line through the best, the limit on risk and the rule chosen.

    Parameters
    ----------
    tuning : Tuning
        What `tune` returned.
    risk, fishing : str, optional
        The metrics that were given to `tune`, for the titles of the axes. The tuning knows its own measure of risk.

    Examples
    --------
    >>> show.figure(design.frontier_chart(tuned), "The search")
    """
    if risk in (RISK, tuning.risk_metric):
        risk = tuning.risk_in_words.capitalize() or tuning.risk_metric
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
    table: pd.DataFrame, title: str = "Change in risk", format: str = "+.1~%", names: Mapping[str, str] | None = None
) -> Chart:
    """Draw the effect of each parameter, with the one that matters most at the top.

    Parameters
    ----------
    table : pandas.DataFrame
        What `sensitivity` returned.
    title, format : str, optional
        The title and number format of the axis. A format that ends in % gives percentage points.
    names : dict, optional
        Maps a parameter's name to the words to show for it.

    Examples
    --------
    >>> show.figure(design.sensitivity_chart(table), "Sensitivity")
    """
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
    return bars.properties(width=430, height=max(9 * len(table), 20 * table["assumption"].nunique()))
