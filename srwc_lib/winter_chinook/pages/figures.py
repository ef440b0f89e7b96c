"""Charts of simulated results, in the forms that Winship et al. (2012) use.

Each takes `Results` whose scenarios become the panels.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.display import charts
from srwc_lib.display.charts import INK, PALE, labelled, panels, rule_colour, x_axis, y_axis
from srwc_lib.engine.results import Results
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


def as_in_memo(results: Results, autocorrelation: float) -> Results:
    """One autocorrelation, with SWR only at the three-year window for which it was proposed."""
    cases = results.where(juvenile_survival_autocorrelation=autocorrelation).cases
    kept = [(labels, tables) for labels, tables in cases if labels["rule"] != "SWR" or labels["window"] == 3]
    return Results(results.inputs, kept)


def _by_scenario(chart: Any, table: pd.DataFrame, results: Results) -> alt.FacetChart:
    columns = max(1, min(table["scenario"].nunique(), 3))
    return _with_autocorrelation(_windows_in_words(panels(chart, "scenario", table["scenario"], columns, 220)), results)


def _with_autocorrelation(chart: Any, results: Results) -> Any:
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
    for rule in map(as_rule, rules):
        corners = [x for x, _ in getattr(rule, "points", ()) if 0 < x < up_to]
        just_before = [x - 1e-6 for x in corners]  # so that a step is drawn upright
        abundance = np.unique([*np.linspace(0, up_to, 61), *just_before, *corners])
        parts.append(pd.DataFrame({"rule": rule.name, "abundance": abundance, "cap": rule(abundance)}))
    table = pd.concat(parts)
    cap = y_axis("cap", "Cap on the age-3 impact rate", ".3~f")
    return charts.lines(table, x_axis("abundance", title, ",.0f"), cap, rule_colour(table["rule"]), strokeWidth=2.5)


def trajectories(results: Results) -> charts.Chart:
    """Escapement in a hundred trials, in the first of them, and on average, for one scenario."""
    sample = results.table("sample").astype({"escapement": int})
    each = sample.groupby(["rule", "trial"], sort=False)["escapement"].agg(list).reset_index()
    yearly = results.table("by_year").query("metric == 'mean_escapement'")
    mean = yearly.groupby("rule", sort=False)["value"].agg(lambda values: [round(v) for v in values])
    table = pd.concat([each, mean.rename("escapement").reset_index().assign(trial=0)])
    escapement = y_axis("escapement", "Escapement (fish)", type="symlog", constant=100, domain=[0, 10**6])

    def panel(rule: str, first_column: bool) -> charts.Chart:
        base = (
            alt.Chart(table.loc[table["rule"] == rule])
            .transform_calculate(year="sequence(1, length(datum.escapement) + 1)")
            .transform_flatten(["escapement", "year"])
            .encode(x_axis("year", "Year").axis(tickCount=2), escapement if first_column else escapement.axis(None))
        )
        crowd = base.transform_filter("datum.trial > 1").mark_line(color=PALE, strokeWidth=0.5, tooltip=None, clip=True)
        first = base.transform_filter("datum.trial == 1").mark_line(color=INK, strokeWidth=1, clip=True)
        average = base.transform_filter("datum.trial == 0").mark_line(strokeWidth=3, clip=True)
        layers = crowd.encode(detail="trial:N") + first + average.encode(rule_colour(results.rules, legend=None))
        return layers.properties(title=f"Rule {rule}", width=160, height=150)

    # Vega-Lite miscompiles these layers inside a facet, so the panels are concatenated.
    by_rule = [panel(rule, first_column=place % 4 == 0) for place, rule in enumerate(results.rules)]
    return _with_autocorrelation(alt.concat(*by_rule, columns=4, spacing=12), results)


def distributions(
    results: Results, quantity: str, mean: str, y: alt.Y, format: str, observed: Mapping[int, float] | None = None
) -> alt.FacetChart:
    """A histogram for each rule, mirrored like a violin, with a line at the mean."""
    rules = results.rules + (["Obs."] if observed else [])
    bins = labelled(results, "distributions", quantity=quantity).drop(columns="quantity")
    widths = 0.44 * bins["share"] / bins.groupby(["scenario", "rule"])["share"].transform("max")
    means = labelled(results, "summary", metric=mean).drop(columns="metric")
    parts = [bins.assign(half=widths).query("half > 0.002"), means.assign(half=0.44)]
    if observed:
        points = pd.DataFrame({"rule": "Obs.", "year": list(observed), "observed": list(observed.values())})
        parts += [points.assign(half=0, scenario=name) for name in means["scenario"].unique()]
    table = pd.concat(parts)
    place = table["rule"].map(rules.index)
    table = table.assign(left=place - table["half"], right=place + table["half"]).drop(columns="half").round(5)
    names = alt.Axis(values=list(range(len(rules))), labelExpr="rules[datum.value]", grid=False, labelFontSize=11)
    x = alt.X("left:Q", title="Rule", axis=names, scale=alt.Scale(domain=[-0.6, len(rules) - 0.4], nice=False))
    base = alt.Chart(table).encode(x)
    tips = [
        "rule:N",
        *(alt.Tooltip(f"{end}:Q", format=format) for end in ("low", "high")),
        alt.Tooltip("share:Q", format=".2%"),
    ]
    layers = [
        base.transform_filter("isValid(datum.share)")
        .mark_rect(clip=True)
        .encode(_field(y, "low"), rule_colour(results.rules, legend=None), x2="right:Q", y2="high:Q", tooltip=tips),
        base.transform_filter("isValid(datum.value)")
        .mark_rule(color=INK, strokeWidth=2)
        .encode(_field(y, "value"), x2="right:Q", tooltip=charts.value_tooltip(format, "rule")),
    ]
    if quantity == "final_population":
        threshold = results.inputs["scenarios"][0]["parameters"]["moderate_risk_population"]
        line = alt.Chart(table).transform_sample(1).transform_calculate(threshold=str(threshold))
        layers.append(line.mark_rule(color=INK, strokeDash=[4, 3]).encode(_field(y, "threshold")))
    if observed:
        dots = base.transform_filter("isValid(datum.observed)").mark_point(color=INK)
        layers.append(dots.encode(_field(y, "observed"), tooltip=["year:O", "observed:Q"]))
    return _by_scenario(alt.layer(*layers), means, results).add_params(alt.param("rules", rules))


def _field(y: alt.Y, field: str) -> alt.Y:
    copy = y.copy()
    copy.shorthand = f"{field}:Q"
    return copy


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
    return _by_scenario(bars, table, results).resolve_scale(x="independent")  # an empty slot would read as zero


def risk_classes(results: Results, criterion: str) -> alt.FacetChart:
    """The shares of trials at high and at moderate risk. The rest are at low risk."""
    parts = {f"p_{criterion}_{level}": (level, charts.RISK_COLOURS[level]) for level in ("high", "moderate")}
    return stacked(results, parts, "Share of trials", "Risk (the remainder is low)")


def decline_classes(results: Results) -> alt.FacetChart:
    """The six combinations of trend and smallest recent run."""
    trends = {"fast_decline": "falling ≥ 10% a year", "slow_decline": "falling < 10%", "stable": "stable or rising"}
    runs = {
        "500_or_less": ("S ≤ 500", [charts.WINE, charts.RED, charts.ORANGE]),
        "over_500": ("S > 500", [charts.INDIGO, charts.SKY, PALE]),
    }
    parts = {
        f"p_{trend}_{run}": (f"{size}, {label}", colour)
        for run, (size, colours) in runs.items()
        for (trend, label), colour in zip(trends.items(), colours, strict=True)
    }
    return stacked(results, parts, "Share of trials", "Smallest of the last six runs (S), and ten-year trend")


def cap_classes(results: Results) -> alt.FacetChart:
    """How often the cap is in each of four ranges."""
    parts = {
        "share_years_closed": ("0", charts.WINE),
        "share_years_below_10": ("above 0, below 0.1", charts.RED),
        "share_years_10_to_20": ("0.1 to below 0.2", charts.ORANGE),
        "share_years_full": ("0.2 or more", PALE),
    }
    return stacked(results, parts, "Share of years", "Cap")


def cap_changes(results: Results) -> alt.FacetChart:
    """How often the cap moves."""
    parts = {
        "share_cap_down": ("down", charts.RED),
        "share_cap_up": ("up", charts.BLUE),
        "share_cap_same": ("none", PALE),
    }
    return stacked(results, parts, "Share of years", "Change in the cap")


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
    return _with_autocorrelation(_windows_in_words(chart), results)


def over_time(results: Results, metric: str) -> alt.FacetChart:
    """A share of trials, year by year."""
    table = labelled(results, "by_year", metric=metric).dropna(subset="value").drop(columns="metric").round(5)
    chart = charts.lines(
        table, x_axis("year", "Year"), y_axis("value", "Share of trials", ".2~%"), rule_colour(results.rules)
    )
    return _by_scenario(chart, table, results)


def histograms(samples: Mapping[str, Any], title: str, format: str, bins: Any = 50) -> alt.LayerChart:
    """The outlines of several samples' histograms."""
    edges = np.histogram_bin_edges(np.concatenate(list(samples.values())), bins)
    shares = {name: np.histogram(values, edges)[0] / len(values) for name, values in samples.items()}
    table = charts.curves((edges[1:] + edges[:-1]) / 2, shares)
    return charts.lines(
        table, x_axis("x", title, format), y_axis("y", "Share of draws", ".1~%"), "series", interpolate="step"
    )


def screened(table: pd.DataFrame, risk: str, fishing: str) -> charts.Chart:
    """Candidates' risk and fishing less those of another rule, coloured by their `signal`."""
    table = table.drop(columns=[f"{risk}_estimate", f"{fishing}_estimate"], errors="ignore")
    x, y = (
        x_axis(fishing, "Change in the mean impact rate", "+.2~f"),
        y_axis(risk, "Change in risk (percentage points)", "+.1~f"),
    )
    dots = alt.Chart(table.assign(**{risk: 100 * table[risk]}).round(4)).mark_circle(size=35, opacity=0.8)
    dots = dots.encode(x, y, alt.Color("signal:N", title="Signal"), tooltip=list(table))
    upright = alt.Chart(pd.DataFrame({fishing: [0]})).mark_rule(color=INK, strokeDash=[4, 3]).encode(x)
    return (dots + upright + charts.level(y, 0)).properties(height=320)
