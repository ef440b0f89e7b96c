"""The one chart theme, the colour of each rule, and the parts from which charts are made."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.display.chart_checks import NUMBER_FORMAT, bad_format
from srwc_lib.display.vega import use_for_altair
from srwc_lib.engine.results import Results
from srwc_lib.errors import unknown

Chart = Any  # Altair has no one type for single, layered and faceted charts
WIDTH = 620
INK, GREY, PALE = "#22303c", "#7d8790", "#d5dade"
# From the colour-blind-safe sets of Okabe and Ito, and of Tol.
BLUE, ORANGE, GREEN, RED, PINK, SKY, INDIGO, WINE, OLIVE, TEAL = [
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
    "#332288",
    "#882255",
    "#999933",
    "#44aa99",
]
RULE_COLOURS = {"0": GREY, "1": RED, "2": ORANGE, "3": GREEN, "4": SKY, "5": PINK, "SWR": BLUE, "2018": INDIGO}
RULE_COLOURS |= {"A13a": GREEN, "A13b": ORANGE, "CE50": PINK, "CE200": SKY}
SPARE_COLOURS = [WINE, OLIVE, TEAL, INK]
RISK_COLOURS = {"low": "#c6dbef", "moderate": ORANGE, "high": WINE}


@alt.theme.register("srwc", enable=True)
def theme() -> Any:
    text = {"labelFontSize": 12, "titleFontSize": 12, "labelColor": INK, "titleColor": INK}
    return {
        "config": {
            "font": "system-ui, sans-serif",
            "view": {"continuousWidth": WIDTH, "continuousHeight": 260, "stroke": None},
            "axis": text | {"gridColor": "#edf0f2", "domainColor": GREY, "tickColor": GREY, "labelLimit": 280},
            "axisX": {"labelAngle": 0},
            "legend": text | {"orient": "top", "labelLimit": 320, "titleLimit": 500, "symbolOpacity": 1},
            "header": text | {"labelFontWeight": "bold", "labelLimit": 400},
            "title": {"fontSize": 12, "color": INK},
            "mark": {"color": BLUE, "tooltip": True, "aria": False},
            "range": {"category": [BLUE, ORANGE, GREEN, RED, PINK, SKY, INDIGO, WINE, OLIVE, TEAL]},
        }
    }


use_for_altair()
alt.data_transformers.disable_max_rows()


def colour(field: str, colours: Mapping[Any, str], title: str | None = None, **options: Any) -> alt.Color:
    """Colour by a field, with the legend in the order of `colours`."""
    scale = alt.Scale(domain=list(colours), range=list(colours.values()))
    return alt.Color(f"{field}:N", scale=scale, title=title, **options)


def rule_colour(rules: Iterable[str], **options: Any) -> alt.Color:
    """Each published rule keeps one colour in every chart."""
    names = in_order(rules)
    unused = [c for c in dict.fromkeys(RULE_COLOURS.values()) if c not in map(RULE_COLOURS.get, names)]
    spare = cycle(SPARE_COLOURS + unused)
    colours = {rule: RULE_COLOURS.get(rule) or next(spare) for rule in names}
    return colour("rule", colours, "Rule", **options)


def x_axis(field: str, title: str | None, format: str = ",~f", **scale: Any) -> alt.X:
    """A horizontal axis of numbers.

    Parameters
    ----------
    field : str
        The column of the chart's table.
    title : str or None
        The axis's title, with its unit.
    format : str, optional
        How to write its numbers, such as ".1%", or "d" for years.
    **scale
        Settings of Altair's `Scale`, such as `domain=[0, 1]`, `zero=False` or `type="log"`.

    Examples
    --------
    >>> x = charts.x_axis("year", "Year", "d", zero=False)
    """
    return alt.X(f"{field}:Q", title=title, axis=_axis(format, scale), scale=alt.Scale(**scale))


def y_axis(field: str, title: str | None, format: str = ",~f", **scale: Any) -> alt.Y:
    """A vertical axis of numbers.

    Parameters
    ----------
    field : str
        The column of the chart's table.
    title : str or None
        The axis's title, with its unit.
    format : str, optional
        How to write its numbers, such as ".1%", or "d" for years.
    **scale
        Settings of Altair's `Scale`, such as `domain=[0, 1]`, `zero=False` or `type="log"`.

    Examples
    --------
    >>> y = charts.y_axis("risk", "Trials at risk", ".0%")
    """
    return alt.Y(f"{field}:Q", title=title, axis=_axis(format, scale), scale=alt.Scale(**scale))


def _axis(format: str, scale: dict[str, Any]) -> alt.Axis:
    if scale.get("type") == "symlog":
        top = scale.get("domain", [0, 1e9])[1]
        return alt.Axis(format=format, values=[0, *(10**k for k in range(2, 10) if 10**k <= top)])
    return alt.Axis(format=format, tickCount=4 if scale.get("type") == "log" else 6)


def in_order(values: Iterable[Any]) -> list[Any]:
    """The distinct values, in order of first appearance."""
    return list(dict.fromkeys(values))


def lines(data: pd.DataFrame, x: alt.X, y: alt.Y, color: Any = None, **mark: Any) -> Chart:
    """Draw lines whose points show their values when the pointer is near.

    Parameters
    ----------
    data : pandas.DataFrame
        A row for each point, as from `curves`.
    x, y : axis
        From `x_axis` and `y_axis`.
    color : str or altair.Color, optional
        The column that names each line.
    **mark
        Settings of Altair's `mark_line`, such as `strokeWidth=3`.

    Examples
    --------
    >>> caps = charts.curves([0, 4000], {"Mine": [0.05, 0.2], "Constant": [0.2, 0.2]})
    >>> chart = charts.lines(caps, charts.x_axis("x", "Forecast (fish)"), charts.y_axis("y", "Cap"), "series")
    >>> show.figure(chart)
    """
    if isinstance(color, str):
        if color not in data:
            raise unknown("column", color, data.columns)
        color = alt.Color(f"{color}:N", title=None, sort=in_order(data[color]))
    base = alt.Chart(data).encode(x, y, *([color] if color is not None else []))
    return base.mark_line(tooltip=None, **mark) + base.mark_circle(size=120, opacity=0, clip=True)


def curves(x: Sequence[float] | Any, named: Mapping[str, Any]) -> pd.DataFrame:
    """Put several series into the long table that `lines` takes, whose columns are `x`, `y` and `series`.

    Parameters
    ----------
    x : list of float
        The values that all the series share.
    named : dict
        Maps each series's name to its values, one for each of `x`.

    Examples
    --------
    >>> table = charts.curves([0, 4000], {"Mine": [0.05, 0.2], "Constant": [0.2, 0.2]})
    """
    return pd.concat([pd.DataFrame({"x": x, "y": y, "series": name}) for name, y in named.items()])


def point_labels(table: pd.DataFrame, x: alt.X, y: alt.Y, text: str, height: int = 260) -> Chart:
    """Names beside points, leaving out any that would print over a point or a name. Isolated points come first."""
    xy = table[[str(axis.shorthand).partition(":")[0] for axis in (x, y)]].to_numpy(float)
    xy = xy / np.maximum(np.abs(xy).max(axis=0), 1e-300) * [WIDTH, height] * 0.85  # pixels, for axes that start at 0
    across, up = ((xy - xy[:, None]) / [7 * table[text].astype(str).str.len().max() + 10, 12]).transpose(2, 0, 1)
    touching = (np.abs(across) < 1) & (np.abs(up) < 1)
    over_a_point = ((across > 0.1) & (across < 1) & (np.abs(up) < 0.6)).any(axis=1)
    kept: list[int] = []
    for row in touching.sum(axis=1).argsort(kind="stable"):
        if not over_a_point[row] and not touching[row, kept].any():
            kept.append(row)
    names = alt.Chart(table.iloc[kept]).mark_text(align="left", dx=6, color=INK, fontSize=10, tooltip=None)
    return names.encode(x, y, text=f"{text}:N")


def level(y: alt.Y, value: float, text: str = "") -> Chart:
    """A dashed line across a chart, with its name."""
    base = alt.Chart(pd.DataFrame({str(y.shorthand).partition(":")[0]: [value]})).encode(y)
    name = base.mark_text(align="left", dx=4, dy=-7, color=INK, fontSize=11, text=text, tooltip=None)
    return base.mark_rule(color=INK, strokeDash=[4, 3]) + name.encode(x=alt.value(0))


def panels(chart: Any, field: str, order: Iterable[Any], columns: int, height: int = 220) -> alt.FacetChart:
    """Small multiples that together fill the page's width."""
    facet = alt.Facet(f"{field}:N", sort=in_order(order), title=None)
    return chart.properties(width=(WIDTH + 70) // columns - 14, height=height).facet(facet, columns=columns, spacing=14)


def labelled(results: Results, name: str, **only: Any) -> pd.DataFrame:
    """Rows of a table, with one `scenario` column in place of the grid's."""
    table = results.table(name).drop(columns=results.grid)
    lengths = [len(tables[name]) for _, tables in results.cases]
    table = table.assign(scenario=np.repeat(results.scenario_names, lengths))
    for column, values in only.items():
        if isinstance(values, str) and values not in set(table[column]):
            raise unknown(column, values, table[column].unique())
        table = table[table[column].isin([values] if isinstance(values, str) else list(values))]
    return table


def with_interval(table: pd.DataFrame) -> pd.DataFrame:
    """Add the ends of value ± 2 Monte Carlo standard errors."""
    return table.assign(low=table["value"] - 2 * table["mcse"], high=table["value"] + 2 * table["mcse"])


def value_tooltip(format: str, *fields: str) -> list[alt.Tooltip]:
    """The named fields, the value and its error."""
    numbers = [alt.Tooltip("value:Q", format=format), alt.Tooltip("mcse:Q", title="± s.e.", format=format)]
    return [*(alt.Tooltip(f"{field}:N") for field in fields), *numbers]


def rule_bars(table: pd.DataFrame, title: str, format: str) -> alt.FacetChart:
    """One metric by rule, with two standard errors, in a panel for each `scenario`."""
    rules, scenarios = in_order(table["rule"]), in_order(table["scenario"])
    ranges = with_interval(table)
    base = alt.Chart(ranges.assign(low=ranges["low"].clip(lower=0))).encode(
        alt.Y("rule:N", sort=rules, title="Rule"), tooltip=value_tooltip(format, "rule", "scenario")
    )
    if not NUMBER_FORMAT.fullmatch(format):
        raise bad_format(format)
    trimmed = format if "~" in format else format[:-1] + "~" + format[-1]
    bars = base.mark_bar().encode(x_axis("value", title, trimmed), rule_colour(rules, legend=None))
    errors = base.mark_rule(color=INK).encode(x_axis("low", title, trimmed), x2="high:Q")
    chart = panels(bars + errors, "scenario", scenarios, min(len(scenarios), 3), 22 * len(rules))
    every_rule_everywhere = len(table) == len(rules) * len(scenarios)
    return chart if every_rule_everywhere else chart.resolve_scale(y="independent")  # a gap would read as zero
