"""Charts with their own controls, which work in JupyterLab and in a page with no network."""

import re
from collections.abc import Mapping
from typing import Any

import altair as alt

from srwc_lib.design import measures
from srwc_lib.design.comparison import scorecard_columns
from srwc_lib.display import charts
from srwc_lib.display.charts import INK, Chart
from srwc_lib.engine.results import Results

SIDES: Any = ("up", "left"), ("across", "bottom")
_FISHING = ("realized_impact", "catch", "harvest", "mean_cap", "closed")  # in a metric's name, the most telling first


def explorer(results: Results, metrics: Mapping[str, str] | None = None, colours: alt.Scale | None = None) -> Chart:
    """Draw a chart with menus for the scenario, two metrics and the rules.

    It opens on a risk against a measure of fishing, if the metrics offer both, and otherwise on the first two.
    From a fitted start it prefers a briefing's two. Each axis names the years that it covers.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    metrics : dict, optional
        Maps each metric on offer to its title. The default is all of them.
    colours : altair.Scale, optional
        The rules' colours, to match those of the other figures on a page.

    Examples
    --------
    >>> show.figure(design.explorer(results, {"p_size_at_risk": "At risk", "mean_cap": "Mean cap"}))
    """
    main, headings = measures.on_offer(results.inputs), scorecard_columns(results)
    metrics = metrics or {name: _title(name, headings) for name in results.summary["metric"].unique()}
    years = [measures.years_of(metric, results.inputs) for metric in metrics]
    shares = [measures.is_a_share(metric) for metric in metrics]
    found = [
        [e * (100 if share else 1) for e in results.estimates(m)] for m, share in zip(metrics, shares, strict=True)
    ]
    names = _scenario_names(results)
    rows = [
        {"rule": labels["rule"], "scenario": name, "values": [e.value for e in mine], "errors": [e.mcse for e in mine]}
        for (labels, _), name, *mine in zip(results.cases, names, *found, strict=True)
    ]
    titles, scenarios = list(metrics.values()), charts.in_order(names)

    kind = "Model" if "model" in results.grid else "Scenario"
    risk = metrics.get(main.risk) or next((title for metric, title in metrics.items() if "risk" in metric), titles[0])
    fishing = [title for word in (main.impact_rate, *_FISHING) for metric, title in metrics.items() if word in metric]
    other = next((title for title in fishing + titles if title != risk), risk)

    def menu(name: str, options: list[str], first: str, label: str) -> alt.Parameter:
        choice = alt.binding_select(options=options, name=label) if len(options) > 1 else alt.Undefined
        return alt.param(name, first, bind=choice)

    controls = [
        menu("scenario", scenarios, scenarios[0], kind),
        menu("up", titles, risk, "Up"),
        menu("across", titles, other, "Across"),
    ]
    for k, label in enumerate(results.rules):
        box = alt.binding_checkbox(name=label) if len(results.rules) > 1 else alt.Undefined
        controls.append(alt.param(f"show_{k}", True, bind=box))
    ticked = ", ".join(f"show_{k}" for k in range(len(results.rules)))
    picked = {
        "y": "values[indexof(titles, up)]",
        "x": "values[indexof(titles, across)]",
        "error": "errors[indexof(titles, up)]",
    }
    error = "' ± ' + format(datum.error, ',.2~r')"
    base = (
        alt.Chart(alt.Data(values=rows))
        .transform_filter(f"datum.scenario == scenario && [{ticked}][indexof(rules, datum.rule)]")
        .transform_calculate(**{name: f"datum.{path}" for name, path in picked.items()})
        .transform_calculate(low="datum.y - 2 * datum.error", high="datum.y + 2 * datum.error")
        .transform_calculate(tip=f"'Rule ' + datum.rule + {_said('up', 'y')} + {error} + {_said('across', 'x')}")
        .encode(tooltip="tip:N")
    )
    axis = alt.Axis(title=None, format=",.5~r", tickCount=5)  # its title cannot follow a menu, but a chart's can
    left, below = (
        alt.Title(
            alt.ExprRef(expr=f"[{name} + units[indexof(titles, {name})], years[indexof(titles, {name})]]"),
            orient=side,
            anchor="middle",
        )
        for name, side in SIDES
    )
    colour = alt.Color("rule:N", scale=colours, title="Rule") if colours else charts.rule_colour(results.rules)
    rule = alt.X("rule:N", sort=results.rules, title="Rule", axis=alt.Axis(labelAngle=-40))
    bars = base.mark_bar().encode(rule, alt.Y("y:Q", axis=axis), colour)
    bars += base.mark_rule(color=INK).encode(rule, alt.Y("low:Q", axis=axis), y2="high:Q")
    dots = base.mark_circle(size=120, opacity=1).encode(
        alt.X("x:Q", axis=axis).scale(zero=False), alt.Y("y:Q", axis=axis).scale(zero=False), colour
    )
    dots = alt.vconcat(dots.properties(title=below, width=280, height=260), title=left)  # a chart has just one title
    units = alt.param("units", [" (%)" if share else "" for share in shares])
    both = bars.properties(title=left, width=280, height=260) | dots
    variables = [
        alt.param("titles", titles),
        units,
        alt.param("years", years),
        alt.param("rules", results.rules),
        *controls,
    ]
    both.params = [variable.param for variable in variables]  # `add_params` would copy the chart many times over
    if any(scenarios):  # in the picture itself, since a saved one has no menus
        both.title = alt.Title(alt.ExprRef(expr=f"'{kind}: ' + scenario"), anchor="middle")
    return both


def _said(menu: str, field: str) -> str:
    """Vega's expression for a part of the tooltip, whose own headings cannot follow a menu."""
    return f"' · ' + {menu} + units[indexof(titles, {menu})] + ': ' + format(datum.{field}, ',.4~r')"


def _scenario_names(results: Results) -> list[str]:
    """A lone scenario differs from no other, so it goes by all of its grid values."""
    whole = [", ".join(f"{key} = {labels[key]}" for key in results.grid) for labels, _ in results.cases]
    names = results.scenario_names if any(results.scenario_names) else whole
    return [_in_words(name.removeprefix("model = ")) for name in names]


def _title(metric: str, headings: Mapping[str, tuple[str, str]]) -> str:
    return headings[metric][0] if metric in headings else _in_words(re.sub("^p_", "chance: ", metric)).capitalize()


def _in_words(name: str) -> str:
    """Spaces for the underscores of a code name, but not for that of a symbol such as F_MSY."""
    return re.sub(r"(?<=[a-z]{2})_", " ", name)
