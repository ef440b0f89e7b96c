"""A briefing's figures. They name their rules and units themselves, so that each can go into a slide."""

import json
import textwrap
from collections.abc import Mapping
from itertools import product
from string import ascii_uppercase
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.chance.arrays import Array
from srwc_lib.display.charts import BLUE, GREY, INK, RED, Chart, x_axis, y_axis
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.briefing import Briefing
from srwc_lib.winter_chinook.briefing._rules import has_a_curve
from srwc_lib.winter_chinook.briefing.settings import BASE_CASE, AnyRule, page_name
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.observations.life_cycle import FIXED

_MEASURES = {
    "risk": "p_at_risk_within_25",
    "rate": "mean_realized_impact_within_25",
    "low": "share_years_below_de_minimis_within_25",
}
_CONSTANT_CAPS = (0, 0.05, 0.1, 0.15, 0.2, 0.25)
_WIDTH, _HEIGHT = 310, 170  # of a panel, in pixels
_NO_CURVE = pd.DataFrame({"fish": [], "cap": []})
_OWN_COLOUR = alt.Color("colour:N", scale=None)


def _period(results: Results) -> str:
    first_year = results.inputs["scenarios"][0]["parameters"]["start"]["year"]
    return f"{first_year} to {first_year + results.inputs['years'] - 1}"


def _names(briefing: Briefing) -> list[str]:
    return [f"{briefing.in_force} (in force)", *map(page_name, briefing.rules[1:])]


def _colours(count: int) -> list[str]:
    """The rule in force comes first, and is the only one of its colour."""
    return [RED] + [BLUE] * (count - 1)


def trade_off(briefing: Briefing, results: Results) -> Chart:
    """Each rule's risk in the base case against two measures of fishing, with the constant caps behind them."""

    def measures(cases: Results) -> pd.DataFrame:
        return pd.DataFrame({name: map(float, cases.estimates(metric)) for name, metric in _MEASURES.items()})

    names = _names(briefing)
    rules = measures(results.where(model=BASE_CASE))
    rules = rules.assign(name=names, label=list(ascii_uppercase[: len(names)]), colour=_colours(len(names)))
    caps = measures(briefing.constant_caps(_CONSTANT_CAPS))
    caps = caps.assign(label=[f"{cap:g}" for cap in _CONSTANT_CAPS], colour=GREY)
    caps["name"] = "Constant cap of " + caps["label"]
    points = pd.concat([rules, caps], ignore_index=True)

    margin = max(0.12 * np.ptp(points["risk"]), 0.01)
    risks = [max(points["risk"].min() - margin, -0.005), min(points["risk"].max() + margin, 1.005)]
    y = y_axis("risk", "Chance of being at risk", ".1~%", domain=risks, nice=False, zero=False)
    tips: list[Any] = ["name:N", *(alt.Tooltip(f"{name}:Q", format=".3f") for name in _MEASURES)]

    def panel(field: str, title: str, format: str, ends: list[float], y: alt.Y) -> Chart:
        x = x_axis(field, title, format, domain=ends, nice=False, zero=False)
        across = (points[field] - ends[0]) / np.ptp(ends) * _WIDTH
        down = (risks[1] - points["risk"]) / np.ptp(risks) * _HEIGHT
        places = _label_places(np.column_stack([across, down]), points["label"].tolist())
        labels = points.assign(x=places[:, 0], y=places[:, 1], x2=across, y2=down)
        if field == "low":  # the constant caps crowd together here, and the left panel names them
            labels["label"] = labels["label"].where(labels["colour"] != GREY, "")
        at = alt.X("x:Q", scale=None), alt.Y("y:Q", scale=None)
        # A constant cap is below 0.1 in every season or in none, so nothing joins those two groups.
        groups = caps.assign(order=_CONSTANT_CAPS, group=caps["low"].round() if field == "low" else 0)
        line = alt.Chart(groups).encode(x, y, tooltip=tips)
        is_far = np.hypot(labels["x"] - across, labels["y"] - down) > 24
        far = labels[is_far & (labels["colour"] != GREY)]  # a line beside a number would read as a minus sign
        ends_short = far.assign(x=0.7 * far["x"] + 0.3 * far["x2"], y=0.7 * far["y"] + 0.3 * far["y2"])
        return alt.layer(
            line.mark_line(color=GREY).encode(order="order:Q", detail="group:N"),
            line.mark_circle(color=GREY, size=25, opacity=1),
            alt.Chart(ends_short).mark_rule(strokeWidth=0.6, tooltip=None).encode(*at, _OWN_COLOUR, x2="x2", y2="y2"),
            alt.Chart(rules[::-1])
            .mark_circle(size=75, opacity=1, stroke="white")
            .encode(x, y, _OWN_COLOUR, tooltip=tips),
            alt.Chart(labels)
            .mark_text(fontSize=12, fontWeight=600, tooltip=None)
            .encode(*at, _OWN_COLOUR, text="label"),
        ).properties(width=_WIDTH, height=_HEIGHT)

    top_rate = max(points["rate"].max(), 0.05)
    left = panel("rate", "Mean impact rate (share of age-3 fish killed)", ".2~f", [-0.07 * top_rate, 1.1 * top_rate], y)
    right = panel("low", "Seasons with a cap below 0.1", ".0%", [-0.14, 1.14], y.copy().title(None))
    key = pd.concat([rules, pd.DataFrame([{"label": "—", "name": "Constant caps, as labelled", "colour": GREY}])])
    words = f"Risk to winter Chinook in {_period(results)} against fishing, in the base case"
    title = alt.Title(words, anchor="start", fontSize=13)
    return alt.vconcat(alt.hconcat(left, right, spacing=14), _key(key), spacing=4).properties(title=title)


def _label_places(points: Array, labels: list[str]) -> Array:
    """In pixels: for each point in turn, the nearest place for its label that covers no point and no other label."""
    directions = [
        np.array([np.cos(angle), np.sin(angle)]) for angle in np.radians([45, 225, 0, 180, 90, 270, 135, 315])
    ]
    taken = [(point, np.array([5.0, 5.0])) for point in points]  # the centre and the half-size of each box
    for point, label in zip(points, labels, strict=True):
        half = np.array([3.6 * len(label) + 2, 6.5])
        for reach, direction in product(range(10, 200, 12), directions):
            place = point + direction * (half + reach)
            is_inside = (place >= half).all() and (place <= [_WIDTH, _HEIGHT] - half).all()
            if is_inside and not any((np.abs(place - centre) < half + size).all() for centre, size in taken):
                break
        taken.append((place, half))
    return np.array([centre for centre, _ in taken[len(points) :]])


def _key(entries: pd.DataFrame) -> Chart:
    """Each `label` in its `colour` beside its `name`, in two columns if the names are short enough."""
    columns = 2 if entries["name"].str.len().max() <= 46 else 1
    rows = -(-len(entries) // columns)
    column, row = np.divmod(np.arange(len(entries)), rows)
    base = alt.Chart(entries.assign(x=column * (_WIDTH + 30), y=15 * row + 6))
    base = base.encode(alt.X("x:Q", scale=None), alt.Y("y:Q", scale=None))
    labels = base.mark_text(align="left", fontSize=12, fontWeight=600, tooltip=None).encode(_OWN_COLOUR, text="label")
    names = base.mark_text(align="left", fontSize=12, dx=20, color=INK, tooltip=None).encode(text="name")
    return (labels + names).properties(width=2 * _WIDTH, height=15 * rows)


def _signal(rule: AnyRule) -> str:
    """What sets a rule's cap, in words."""
    if not isinstance(rule, Rule):
        return f"A function of {' and '.join(rule.arguments) or 'nothing'}"
    window = rule.window or FIXED.window
    runs = "the last run" if window == 1 else f"the geometric mean of the last {window} runs"
    used = [words for name, words in {"forecast": "the forecast", "spawners": runs}.items() if rule.uses(name)]
    return f"The lower of {' and '.join(used)}" if len(used) > 1 else "".join(used).capitalize() or "Nothing"


def _curve(rule: AnyRule, up_to: float = 1e6) -> pd.DataFrame:
    """A rule's `cap` against `fish`. A function is given that number as every signal."""
    corners = np.array([fish for fish, _ in getattr(rule, "points", ()) if 0 < fish < up_to])
    between = [0, up_to] if isinstance(rule, Rule) else up_to * np.linspace(0, 1, 201) ** 2
    fish = np.unique([*between, *corners - 1e-6, *corners])  # so that a step is drawn upright
    return pd.DataFrame({"fish": fish, "cap": rule(fish)})


def curves(briefing: Briefing) -> Chart:
    """Each rule's cap against the number of fish that sets it, on one scale."""
    up_to = 1.25 * max(4000, *(fish for rule in briefing.rules for fish, _ in getattr(rule, "points", [(0, 0)])))
    tables = [_curve(rule, up_to) if has_a_curve(rule) else _NO_CURVE for rule in briefing.rules]
    top = 1.1 * max(0.2, *(table["cap"].max() for table in tables if len(table)))
    y = y_axis("cap", "Cap on the impact rate", ".2~f", domain=[0, top], nice=False)
    panels = []
    for rule, name, table, colour in zip(briefing.rules, _names(briefing), tables, _colours(len(tables)), strict=True):
        signal = _signal(rule) if rule.uses("spawners") or rule.uses("forecast") else "Any measure of the stock"
        words = f"{signal} (fish)" if len(table) else "No curve: more than the number of fish sets its cap"
        x = x_axis("fish", None, nice=False).axis(format=",~f", tickCount=3, title=textwrap.wrap(words, 28))
        line = alt.Chart(table, title=alt.Title(textwrap.wrap(name, 28))).mark_line(color=colour, strokeWidth=2.5)
        panels.append(line.encode(x, y).properties(width=170, height=120))
    return alt.concat(*panels, columns=3)


def by_model(briefing: Briefing, results: Results) -> Chart:
    """The risk under the rule in force in each model, counting all fish and natural-origin fish alone."""
    counting = {"All fish": "p_at_risk_within_25", "Natural-origin fish only": "p_natural_at_risk_within_25"}
    cases = results.where(rule=briefing.in_force)
    names = [labels["model"] for labels, _ in cases.cases]
    table = pd.concat(
        pd.DataFrame({"row": range(len(names)), "name": names, "counting": fish}).assign(
            risk=list(map(float, cases.estimates(metric)))
        )
        for fish, metric in counting.items()
    )
    x = x_axis("risk", f"Chance of being at risk, {_period(results)}", ".0%", domain=[0, 1])
    y, height = _named_rows(names, 44)
    dots = alt.Chart(table).mark_point(filled=True, opacity=1, size=80, color=INK)
    shape = alt.Shape("counting:N", title="Counting", scale=alt.Scale(range=["circle", "triangle-up"]))
    dots = dots.encode(x, y, shape, tooltip=["name:N", "counting:N", alt.Tooltip("risk:Q", format=".1%")])
    return dots.properties(width=400, height=height)


def changes(briefing: Briefing, results: Results, metrics: Mapping[str, str]) -> Chart:
    """Each rule's change from the rule in force, with a point for each model. `metrics` maps each to its title."""
    rows = []
    for metric, title in metrics.items():
        in_points = 100 * briefing.against_in_force(results, metric).map(float)
        for row, (rule, change) in enumerate(in_points.iterrows()):
            for model, points in change.items():
                kind = BASE_CASE if model == BASE_CASE else "Each other model"
                rows.append((title, row, rule, model, kind, points, RED if rule == briefing.in_force else BLUE))
    table = pd.DataFrame(rows, columns=["measure", "row", "rule", "model", "kind", "change", "colour"])
    ends = [min(table["change"].min(), -1), max(table["change"].max(), 1)]
    x = x_axis("change", None, domain=ends, padding=8, nice=False)
    x = x.axis(format="+~f", tickCount=4, title=["Change from the rule in force", "(percentage points)"])
    y, height = _named_rows(_names(briefing), 26)
    kinds = alt.Scale(domain=list(dict.fromkeys(table["kind"])), range=["diamond", "circle"])
    is_base_case = alt.datum.kind == BASE_CASE
    panels: list[Chart] = []
    for title, part in table.groupby("measure", sort=False):
        dots = alt.Chart(part[::-1]).mark_point(filled=True, color=INK)
        dots = dots.encode(
            x,
            y.copy().axis(labels=False, ticks=False, grid=True, domain=False) if panels else y,
            _OWN_COLOUR,
            alt.Shape("kind:N", scale=kinds, title=None),
            size=alt.condition(is_base_case, alt.value(150), alt.value(35)),
            opacity=alt.condition(is_base_case, alt.value(1), alt.value(0.4)),
            tooltip=["rule:N", "model:N", alt.Tooltip("change:Q", format="+.1f")],
        )
        zero = alt.Chart(pd.DataFrame({"change": [0]})).mark_rule(color=GREY, tooltip=None).encode(x)
        panels.append((zero + dots).properties(title=str(title), width=500 // len(metrics), height=height))
    return alt.hconcat(*panels, spacing=16)


def _named_rows(names: list[str], width: int) -> tuple[alt.Y, int]:
    """An axis on the field `row` that shows whole names, in lines of this many letters, and the height it needs."""
    lines = [textwrap.wrap(name, width) for name in names]
    label = f"{json.dumps(lines)}[datum.value]"
    offset = alt.ExprRef(expr=f"-7 * (length({label}) - 1)")
    axis = alt.Axis(labelExpr=label, labelOffset=offset, labelLineHeight=14, grid=True, ticks=False, labelPadding=6)
    return alt.Y("row:O", title=None, axis=axis), len(names) * (10 + 14 * max(map(len, lines)))
