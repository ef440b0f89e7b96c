"""Charts of the coho evaluation, and its strategies in words."""

from itertools import combinations

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.coho.model import published
from srwc_lib.coho.model.parameters import STATUSES, SURVIVALS, Parameters
from srwc_lib.coho.model.strategies import Strategy
from srwc_lib.coho.pages.comparisons import SKILLS
from srwc_lib.coho.pages.figures import CURVE, NAMES, SKILL, STRATEGY_NAMES
from srwc_lib.coho.pages.tables import SUB_AGGREGATES
from srwc_lib.display import charts
from srwc_lib.display.charts import INK, Chart, x_axis, y_axis
from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.results import Results


def _panel_titles(rules: pd.Series) -> pd.Series:
    return rules.replace(STRATEGY_NAMES)


def against_skill(changes: pd.DataFrame, title: str) -> Chart:
    """A point for each parameter set and a line through their mean. An undefined change is said to be so."""
    table = changes.drop(columns="change").assign(recruitment=changes["recruitment"].map(NAMES))
    undefined = table["value"].isna().groupby(table["rule"]).transform("all")
    table["panel"] = _panel_titles(table["rule"]).where(~undefined, table["rule"] + ": undefined")
    table["mean"] = table.groupby(["rule", "recruitment", "forecast_skill"])["value"].transform("mean")
    base = alt.Chart(table).encode(SKILL, y_axis("value", title, "+.1~%"), CURVE)
    chart = base.mark_point(size=25, opacity=0.5) + base.mark_line().encode(y_axis("mean", title, "+.1~%"))
    return charts.panels(chart, "panel", table["panel"], min(4, table["panel"].nunique()))


def bands(changes: pd.DataFrame, title: str) -> Chart:
    """Lines over skill, within two Monte Carlo standard errors."""
    table = charts.with_interval(changes.drop(columns="change").assign(recruitment=changes["recruitment"].map(NAMES)))
    table["panel"] = _panel_titles(table["rule"])
    base = alt.Chart(table).encode(SKILL, CURVE)
    band = base.mark_area(opacity=0.25).encode(y_axis("low", title, "+.1~%"), y2="high:Q")
    line = base.mark_line().encode(y_axis("value", title, "+.1~%"))
    return charts.panels(band + line, "panel", table["panel"], 4)


def boxes(results: Results, metric: str, title: str, format: str) -> Chart:
    """The 5th, 25th, 75th and 95th percentiles between trials, and the mean, by skill."""
    spread = results.table("trials").groupby(["rule", "forecast_skill"], sort=False)[metric]
    table = spread.quantile([0.05, 0.25, 0.75, 0.95]).unstack().set_axis(["p5", "p25", "p75", "p95"], axis=1)
    table = table.assign(mean=spread.mean()).reset_index()
    table["skill"] = table["forecast_skill"].map({r: name for name, r in SKILLS.items()})
    table["panel"] = _panel_titles(table["rule"])
    base = alt.Chart(table).encode(
        alt.X("skill:N", sort=list(SKILLS), title="Forecast skill", axis=alt.Axis(labelFontSize=10))
    )
    chart = base.mark_rule(color=INK).encode(y_axis("p5", title, format), y2="p95:Q")
    chart += base.mark_bar(size=20).encode(
        y_axis("p25", title, format), charts.rule_colour(results.rules, legend=None), y2="p75:Q"
    )
    chart += base.mark_tick(color=INK, size=26, thickness=2).encode(y_axis("mean", title, format))
    if len(results.rules) == 1:
        return chart.properties(width=165)
    return charts.panels(chart, "panel", table["panel"], 4)


def matrix(cells: pd.DataFrame) -> Chart:
    """The share of years in each cell of the harvest matrix."""
    base = alt.Chart(cells).encode(
        alt.X("survival:N", sort=list(SURVIVALS), title="True marine survival"),
        alt.Y("status:N", sort=list(STATUSES), title="Parents' status"),
    )
    shade = alt.Color("share:Q", scale=alt.Scale(range=["#f4f9fd", charts.SKY]), legend=None)
    chart = base.mark_rect().encode(shade) + base.mark_text(color=INK).encode(alt.Text("share:Q", format=".1%"))
    return chart.properties(width=420, height=180)


def record(series: pd.DataFrame) -> Chart:
    """Adults and spawners beside the paper's two goals, above marine survival."""
    year = x_axis("x", "Return year", "d", zero=False, nice=False)
    goals = {"Goal of CE200": 200_000, "Goal of CE50": 50_000}
    fish = charts.curves(
        series.index.to_numpy(),
        {"Adults": series["adults"].to_numpy(), "Spawners": series["spawners"].to_numpy(), **goals},
    )
    top = charts.lines(fish, year, y_axis("y", "Fish", ",.0f"), "series").properties(height=190)
    survival = charts.curves(series.index.to_numpy(), {"Wild": series["survival"].to_numpy()})
    return top & charts.lines(survival, year, y_axis("y", "Marine survival", ".1~%"), stroke=INK).properties(height=130)


def strategies(experiment: Experiment) -> pd.DataFrame:
    """Table 4: what each strategy does, and what it needs to have forecast."""
    rows = [(strategy.name, *_in_words(strategy)) for strategy in experiment.rules]
    return pd.DataFrame(rows, columns=["Strategy", "How it sets the harvest rate", "What is forecast"])


def _in_words(strategy: Strategy) -> tuple[str, str]:
    if strategy.escapement_goal is not None:
        return f"To leave {strategy.escapement_goal:,.0f} spawners", "The number of adults"
    if strategy.matrix:
        return "From a matrix of its own", "Marine survival"
    if strategy.multiplier == 1:
        return "From Table 5", "Marine survival"
    return f"From Table 5, multiplied by {strategy.multiplier:g}", "Marine survival"


def first_of_each_curve(experiment: Experiment) -> dict[str, Parameters]:
    """The parameters of the first scenario that uses each smolt curve, by the curve's name."""
    found: dict[str, Parameters] = {}
    for scenario in experiment.scenarios:
        found.setdefault(NAMES[scenario.parameters.recruitment], scenario.parameters)
    return found


def curves(experiment: Experiment) -> pd.DataFrame:
    """Table 2: each curve's best fit, and the range of all its parameter sets. Beta is in thousands of fish."""
    table = pd.DataFrame(index=pd.Index(["α", *(f"β, {name}" for name in SUB_AGGREGATES)], name="Parameter"))
    for name, first in first_of_each_curve(experiment).items():
        every_set = [s.parameters for s in experiment.scenarios if s.parameters.recruitment == first.recruitment]
        values = np.array([_alpha_and_betas(p) for p in every_set])
        best_fit = _alpha_and_betas(first.replace(parameter_set=0))
        columns = zip(best_fit, values.min(axis=0), values.max(axis=0), strict=True)
        table[name] = [f"{fit:,.1f} ({least:,.1f} to {most:,.1f})" for fit, least, most in columns]
    return table


def _alpha_and_betas(p: Parameters) -> Array:
    alpha, beta = published.curve(p)
    return np.array([alpha, *beta / 1000])


def correlations(experiment: Experiment) -> pd.DataFrame:
    """Table 3: the correlation of each pair of sub-aggregates' residuals, by curve."""
    pairs = list(combinations(range(len(SUB_AGGREGATES)), 2))
    names = [f"{SUB_AGGREGATES[i]} and {SUB_AGGREGATES[j]}" for i, j in pairs]
    table = pd.DataFrame(index=pd.Index(names, name="Pair"))
    for name, p in first_of_each_curve(experiment).items():
        table[name] = [published.correlation(p)[pair] for pair in pairs]
    return table
