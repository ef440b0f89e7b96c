"""Charts of simulated winter Chinook, and the cases that they show."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from srwc_lib.display import charts
from srwc_lib.display.charts import INK, PALE, labelled, rule_colour, x_axis, y_axis
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.pages.figures import by_scenario, stacked, with_autocorrelation


def as_in_memo(results: Results, autocorrelation: float) -> Results:
    """One autocorrelation, with SWR only at the three-year window for which it was proposed."""
    cases = results.where(juvenile_survival_autocorrelation=autocorrelation).cases
    kept = [(labels, tables) for labels, tables in cases if labels["rule"] != "SWR" or labels["window"] == 3]
    return Results(results.inputs, kept)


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


def cap_changes(results: Results) -> alt.FacetChart:
    """How often the cap moves."""
    parts = {
        "share_cap_down": ("down", charts.RED),
        "share_cap_up": ("up", charts.BLUE),
        "share_cap_same": ("none", PALE),
    }
    return stacked(results, parts, "Share of years", "Change in the cap")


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
    return with_autocorrelation(alt.concat(*by_rule, columns=4, spacing=12), results)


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
    return by_scenario(alt.layer(*layers), means, results).add_params(alt.param("rules", rules))


def _field(y: alt.Y, field: str) -> alt.Y:
    copy = y.copy()
    copy.shorthand = f"{field}:Q"
    return copy


def over_time(results: Results, metric: str) -> alt.FacetChart:
    """A share of trials, year by year."""
    table = labelled(results, "by_year", metric=metric).dropna(subset="value").drop(columns="metric").round(5)
    chart = charts.lines(
        table, x_axis("year", "Year"), y_axis("value", "Share of trials", ".2~%"), rule_colour(results.rules)
    )
    return by_scenario(chart, table, results)
