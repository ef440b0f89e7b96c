"""Charts with their own controls, which work in JupyterLab and in a page with no network."""

from collections.abc import Mapping
from typing import Any

import altair as alt

from srwc_lib.display import charts
from srwc_lib.display.charts import INK, Chart
from srwc_lib.engine.results import Results

SIDES: Any = ("up", "left"), ("across", "bottom")


def explorer(results: Results, metrics: Mapping[str, str] | None = None) -> Chart:
    """Draw a chart with menus for the scenario, two metrics and the rules.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    metrics : dict, optional
        Maps each metric on offer to its title. The default is all of them.

    Examples
    --------
    >>> show.figure(design.explorer(results, {"p_size_at_risk": "At risk", "mean_cap": "Mean cap"}))
    """
    metrics = metrics or {name: name for name in results.summary["metric"].unique()}
    shares = [metric.startswith(("p_", "share_")) or metric.endswith("_share") for metric in metrics]
    found = [
        [e * (100 if share else 1) for e in results.estimates(m)] for m, share in zip(metrics, shares, strict=True)
    ]
    named = zip(results.cases, results.scenario_names, strict=True)
    names = [labels.get("model") or name or "The only one" for (labels, _), name in named]
    rows = [
        {"rule": labels["rule"], "scenario": name, "values": [e.value for e in mine], "errors": [e.mcse for e in mine]}
        for (labels, _), name, *mine in zip(results.cases, names, *found, strict=True)
    ]
    titles, scenarios = list(metrics.values()), charts.in_order(names)

    def menu(name: str, options: list[str], first: int, label: str) -> alt.Parameter:
        return alt.param(name, options[first], bind=alt.binding_select(options=options, name=label))

    controls = [
        menu("scenario", scenarios, 0, "Model" if "model" in results.grid else "Scenario"),
        menu("up", titles, 0, "Up"),
        menu("across", titles, 1 % len(titles), "Across"),
    ]
    controls += [
        alt.param(f"show_{k}", True, bind=alt.binding_checkbox(name=rule)) for k, rule in enumerate(results.rules)
    ]
    ticked = ", ".join(f"show_{k}" for k in range(len(results.rules)))
    picked = {
        "y": "values[indexof(titles, up)]",
        "x": "values[indexof(titles, across)]",
        "error": "errors[indexof(titles, up)]",
    }
    base = (
        alt.Chart(alt.Data(values=rows))
        .transform_filter(f"datum.scenario == scenario && [{ticked}][indexof(rules, datum.rule)]")
        .transform_calculate(**{name: f"datum.{path}" for name, path in picked.items()})
        .transform_calculate(low="datum.y - 2 * datum.error", high="datum.y + 2 * datum.error")
        .encode(tooltip=["rule:N", *(alt.Tooltip(f"{name}:Q", format=",.4~r") for name in picked)])
    )
    axis = alt.Axis(title=None, format=",~r", tickCount=5)  # its title cannot follow a menu, but a chart's can
    left, below = (
        alt.Title(alt.ExprRef(expr=f"{name} + units[indexof(titles, {name})]"), orient=side, anchor="middle")
        for name, side in SIDES
    )
    colour, rule = (
        charts.rule_colour(results.rules),
        alt.X("rule:N", sort=results.rules, title="Rule", axis=alt.Axis(labelAngle=-40)),
    )
    bars = base.mark_bar().encode(rule, alt.Y("y:Q", axis=axis), colour)
    bars += base.mark_rule(color=INK).encode(rule, alt.Y("low:Q", axis=axis), y2="high:Q")
    dots = base.mark_circle(size=120, opacity=1).encode(
        alt.X("x:Q", axis=axis).scale(zero=False), alt.Y("y:Q", axis=axis).scale(zero=False), colour
    )
    dots = alt.vconcat(dots.properties(title=below, width=280, height=260), title=left)  # a chart has just one title
    units = alt.param("units", [" (%)" if share else "" for share in shares])
    both = bars.properties(title=left, width=280, height=260) | dots
    variables = [alt.param("titles", titles), units, alt.param("rules", results.rules), *controls]
    both.params = [variable.param for variable in variables]  # `add_params` would copy the chart many times over
    return both
