"""Charts of simulated results, in the forms that Winship et al. (2012) use.

Each takes `Results` whose scenarios become the panels.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.display import charts
from srwc_lib.display.charts import PALE, labelled, panels, rule_colour, x_axis, y_axis
from srwc_lib.engine.results import Results
from srwc_lib.engine.schema import several
from srwc_lib.winter_chinook.model.rules import as_rule

HEADLINES = {
    "mean_escapement": ("Mean escapement", ",.0f"),
    "p_size_moderate": ("Moderate risk", ".2%"),
    "p_size_high": ("High risk", ".2%"),
    "share_years_reduced": ("Years with cap below 0.2", ".1%"),
    "mean_realized_impact": ("Mean impact rate", ".4f"),
    "mean_fish_killed": ("Fish killed a year", ",.0f"),
}

EXPLORED = {"p_size_at_risk": "Moderate or high risk", "mean_realized_impact": "Mean impact rate"}
EXPLORED |= {metric: title for metric, (title, _) in HEADLINES.items()}
EXPLORED |= {"share_years_closed": "Years closed", "share_cap_same": "Years with no change in the cap"}
EXPLORED |= {"share_years_below_de_minimis": "Years below 0.1", "mean_cap_change": "Yearly move of the cap"}
EXPLORED |= {
    "hatchery_year_share": "Years over 10% hatchery fish",
    "p_escapement_over_20000": "Trials ending over 20,000",
}


def by_scenario(chart: Any, table: pd.DataFrame, results: Results) -> alt.FacetChart:
    """A panel of the chart for each scenario in `table`, three to a row."""
    columns = max(1, min(table["scenario"].nunique(), 3))
    return with_autocorrelation(_windows_in_words(panels(chart, "scenario", table["scenario"], columns, 220)), results)


def with_autocorrelation(chart: Any, results: Results) -> Any:
    """Name the autocorrelation that ran, if the panels share one value of a grid and so do not name it themselves."""
    values = {labels.get("juvenile_survival_autocorrelation") for labels, _ in results.cases}
    if len(values) > 1 or None in values:
        return chart
    text = f"Autocorrelation of juvenile survival: ρ = {values.pop()}"
    return chart.properties(title=alt.Title(text, anchor="start", fontSize=12, fontWeight="normal"))


def _windows_in_words(chart: alt.FacetChart) -> alt.FacetChart:
    """Retitle a panel called "T = 3" as "3-year window (T = 3)"."""
    chart.facet["header"] = alt.Header(labelExpr="replace(datum.value, /^T = ([0-9]+)$/, '$1-year window (T = $1)')")
    return chart


def rule_curves(
    rules: Iterable[Any], up_to: float = 5000, title: str = "Mean estimated spawners (fish)"
) -> alt.LayerChart:
    """Caps against abundance, for anything that `rules:` takes."""
    parts = []
    for rule in map(as_rule, several(rules)):
        corners = [x for x, _ in getattr(rule, "points", ()) if 0 < x < up_to]
        just_before = [x - 1e-6 for x in corners]  # so that a step is drawn upright
        abundance = np.unique([*np.linspace(0, up_to, 61), *just_before, *corners])
        parts.append(pd.DataFrame({"rule": rule.name, "abundance": abundance, "cap": rule(abundance)}))
    table = pd.concat(parts)
    cap = y_axis("cap", "Cap on the age-3 impact rate", ".3~f")
    return charts.lines(table, x_axis("abundance", title, ",.0f"), cap, rule_colour(table["rule"]), strokeWidth=2.5)


def stacked(results: Results, parts: Mapping[str, tuple[str, str]], title: str, legend: str) -> alt.FacetChart:
    """Shares that add up, stacked from the bottom. `parts` maps a metric to its label and colour."""
    table = labelled(results, "summary", metric=parts)
    labels = {metric: label for metric, (label, _) in parts.items()}
    table = table.assign(part=table["metric"].map(labels), order=table["metric"].map(list(parts).index))
    bars = (
        alt.Chart(table)
        .mark_bar()
        .encode(
            alt.X("rule:N", sort=results.rules, title="Rule", axis=alt.Axis(labelFontSize=11)),
            y_axis("value", title, ".1~%", nice=False),
            charts.colour("part", dict(parts.values()), legend, legend=alt.Legend(columns=3 if len(parts) > 4 else 4)),
            order="order:Q",
            tooltip=charts.value_tooltip(".2%", "rule", "part"),
        )
    )
    return by_scenario(bars, table, results).resolve_scale(x="independent")  # an empty slot would read as zero


def cap_classes(results: Results) -> alt.FacetChart:
    """How often the cap is in each of four ranges."""
    parts = {
        "share_years_closed": ("0", charts.WINE),
        "share_years_below_10": ("above 0, below 0.1", charts.RED),
        "share_years_10_to_20": ("0.1 to below 0.2", charts.ORANGE),
        "share_years_full": ("0.2 or more", PALE),
    }
    return stacked(results, parts, "Share of years", "Cap")


def bars(results: Results, metric: str, title: str = "", format: str = "") -> alt.FacetChart:
    """Draw one metric as a bar for each rule, in a panel for each scenario.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    metric : str
        A name from the column `metric` of the summary.
    title, format : str, optional
        The axis's title, and how to write its numbers, such as ".1%" or ",.0f".

    Examples
    --------
    >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
    >>> show.figure(figures.bars(results, "p_size_at_risk", "Trials at risk", ".1%"))
    """
    table = labelled(results, "summary", metric=metric)
    usual_title, usual_format = HEADLINES.get(metric, (metric, ",.3r"))
    chart = charts.rule_bars(table, title or usual_title, format or usual_format)
    return with_autocorrelation(_windows_in_words(chart), results)


def histograms(samples: Mapping[str, Any], title: str, format: str, bins: Any = 50) -> alt.LayerChart:
    """The outlines of several samples' histograms."""
    edges = np.histogram_bin_edges(np.concatenate(list(samples.values())), bins)
    shares = {name: np.histogram(values, edges)[0] / len(values) for name, values in samples.items()}
    table = charts.curves((edges[1:] + edges[:-1]) / 2, shares)
    return charts.lines(
        table, x_axis("x", title, format), y_axis("y", "Share of draws", ".1~%"), "series", interpolate="step"
    )
