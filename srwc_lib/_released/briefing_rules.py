"""What a briefing computes about its rules: their definitions, their caps, and each against the rule in force."""

import inspect
from itertools import pairwise

import pandas as pd

from srwc_lib._released.briefing_figures import _curve, _signal
from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import show
from srwc_lib.display import words as _words
from srwc_lib.display.outputs import emit, one_line
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.briefing import Briefing
from srwc_lib.winter_chinook.briefing._rules import has_a_curve
from srwc_lib.winter_chinook.briefing.settings import AnyRule, page_name
from srwc_lib.winter_chinook.model.knowledge import geometric_mean
from srwc_lib.winter_chinook.model.metrics import FULL_CAP
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.observations import _seasons
from srwc_lib.winter_chinook.observations.life_cycle import FIXED

_RISK, _RATE = "p_at_risk_within_25", "mean_realized_impact_within_25"
_CLOSED = "share_years_closed_within_25"
_UNUSABLE = f"The fleet may be unable to use its caps above {FULL_CAP}."


def show_coming_season(briefing: Briefing) -> None:
    """The cap that the rule in force allows in the coming season, and what it rests on."""
    season = _seasons.coming_season(briefing.record)
    cap, fish, source = _coming(briefing).loc[briefing.in_force, ["cap", "abundance", "source"]]
    rule = f"the rule in force ({show.literal(briefing.in_force)})"
    if pd.isna(cap):
        headline = f"The cap for {season} under {rule} cannot be worked out yet."
        details = [f"The record lacks {source.removeprefix('missing: ')}."]
    else:
        is_ours = briefing.rules[0].uses("forecast") and _seasons.forecast(briefing.record, season)[1] == _seasons.OURS
        verb = "would allow, on our own forecast," if is_ours else "allows"
        headline = f"For {season}, {rule} {verb} a cap of {_cap(cap)}."
        details = [f"It rests on {fish:,.0f} fish, which is {source}."] if pd.notna(fish) else []
    fish, source = _seasons.forecast(briefing.record, season)
    if source == _seasons.OURS and any(rule.uses("forecast") for rule in briefing.rules):
        details.append(f"""The record has no official forecast for {season}, which can be very different, so do not set
            the cap from ours.""")
    if pd.notna(real := briefing.record.set_index("year")["cap"].get(season)):
        details.append(
            f"The cap really set for {season} is {_cap(real)}, and the simulations keep it under every rule."
        )
    text = f"**{headline}** {one_line(' '.join(details))}".strip()
    emit({"text/markdown": text}, conclusion=headline)


def show_each_rule(briefing: Briefing, results: Results) -> None:
    """A few sentences on each rule. They give sizes and directions, and no verdict."""
    season, coming = _seasons.coming_season(briefing.record), _coming(briefing)
    lines = []
    for rule in briefing.rules:
        name, cap = page_name(rule), coming.at[page_name(rule), "cap"]
        is_in_force = name == briefing.in_force
        rate, closed = results.estimates(_RATE, rule=name)[0], results.estimates(_CLOSED, rule=name)
        sentences = [f"**{show.literal(name)}**{' (in force)' if is_in_force else ''}."]
        if not is_in_force:
            sentences.append(_change_in_risk(briefing.against_in_force(results, _RISK).loc[name].tolist()))
            sentences += _other_risks_raised(briefing, results, name)
        sentences.append(f"Its mean impact rate is {rate:.3f}, and it {_closures(closed)}.")
        if not is_in_force:
            sentences.append(f"Its cap for {season} {'is not yet known' if pd.isna(cap) else f'would be {_cap(cap)}'}.")
        if _exceeds_the_full_cap(rule):
            sentences.append(_UNUSABLE)
        lines.append(f"- {one_line(' '.join(sentences))}")
    others = briefing.against_in_force(results, _RISK).iloc[1:, 0].tolist()
    which = "other rule" if len(others) == 1 else f"{len(others)} other rules"
    finding = others and f"Under the {which}, the base case's risk is {_range_of(others, ' percentage points')}."
    emit({"text/markdown": "\n".join(lines)}, adds_to_conclusion=finding or "")


def _exceeds_the_full_cap(rule: AnyRule) -> bool:
    return (isinstance(rule, Rule) or has_a_curve(rule)) and _curve(rule)["cap"].max() > FULL_CAP


def _change_in_risk(changes: list[Estimate]) -> str:
    points = 100 * changes[0]
    if points.sign == 0 or abs(points) < 0.05:
        text = "It changes the risk by too little for these trials to show"
    else:
        text = f"It {'raises' if points > 0 else 'lowers'} the risk by {abs(points):.1f} points"
    return f"{text}." if len(changes) == 1 else f"{text} ({_range_of(changes)} across the models)."


def _range_of(changes: list[Estimate], unit: str = "") -> str:
    """Changes in points, with their direction in words."""
    low, high = (round(100 * end.value, 1) for end in (min(changes), max(changes)))
    if low < 0 < high:
        return f"{-low:.1f}{unit} lower to {high:.1f} higher"
    least, most = sorted([abs(low), abs(high)])
    return _words.span(f"{least:.1f}", f"{most:.1f}") + unit + (" lower" if low < 0 else " higher")


def _other_risks_raised(briefing: Briefing, results: Results, name: str) -> list[str]:
    """A rule that lowers one risk may raise another, and the summary must not hide that."""
    others = {"high risk": "p_high_risk_within_25", "natural-origin risk": "p_natural_at_risk_within_25"}
    raised = []
    for words, metric in others.items():
        changes = 100 * briefing.against_in_force(results, metric).loc[name]
        if max(changes).sign > 0 and max(changes) >= 0.05:
            raised.append(f"{words} by {max(changes):.1f} points")
    where = "At worst it" if len(briefing.models) > 1 else "It"
    return [f"{where} raises {_words.joined(raised)}."] if raised else []


def _closures(shares: list[Estimate]) -> str:
    if max(shares) == 0:
        return "closes no season"
    if min(shares) == 1:
        return "closes every season"
    base_case, most = _words.percent(shares[0]), _words.percent(max(shares))
    return f"closes {base_case} of seasons" + ("" if most == base_case else f" ({most} at worst)")


def _cap(cap: float) -> str:
    return f"{round(cap, 3):g}" if cap >= 0.0005 or cap == 0 else "under 0.001"


def _coming(briefing: Briefing) -> pd.DataFrame:
    caps = briefing.cap_details.reset_index()
    return caps[caps["season"] == caps["season"].max()].set_index("rule")


def show_caps(briefing: Briefing) -> None:
    """Each rule's cap in each season, beside the real one. A sentence names each input that is missing."""
    caps, record = briefing.cap_details.reset_index(), briefing.record.set_index("year")
    by_rule = caps.pivot(index="season", columns="rule", values="cap")
    table = {"Cap really set": record["cap"].reindex(by_rule.index)}
    table |= {f"{page_name(rule)} (cap)": by_rule[page_name(rule)] for rule in briefing.rules}
    show.table(pd.DataFrame(table).rename_axis("Season"), "Caps by season", formats=".3f")
    lines = []
    for (season, source), rows in caps[caps["cap"].isna()].groupby(["season", "source"]):
        names = [page_name(rule) for rule in briefing.rules if page_name(rule) in set(rows["rule"])]
        why = source.replace(_seasons.MISSING, "the record lacks ").removeprefix("none: ")
        lines.append(f"- For {season} {why}. This affects: {show.literal('; '.join(names))}.")
    if lines:
        show.say("\n".join(lines))


def signals(briefing: Briefing) -> pd.DataFrame:
    """What a manager knew before each season, and the impact rate that the season really had."""
    record, rows = briefing.record.set_index("year"), {}
    for season in _seasons.seasons(briefing.record):
        fish, source = _seasons.forecast(briefing.record, season)
        runs = record["escapement"].reindex(range(season - FIXED.window, season))
        rows[season] = {
            "Forecast (fish)": fish,
            "Whose forecast": {_seasons.OFFICIAL: "Official", _seasons.OURS: "Ours"}.get(source),
            "Last run (fish)": runs[season - 1],
            "Geometric mean of three runs (fish)": float(geometric_mean(runs.to_numpy())),
            "Real impact rate": record["impact_rate"].get(season),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Season")


def definitions(briefing: Briefing) -> pd.DataFrame:
    """Each rule in words, made from the rule itself."""
    rows = {
        page_name(rule): {
            "Set from": _signal(rule),
            "Its cap": _shape(rule) + (f". {_UNUSABLE}" if _exceeds_the_full_cap(rule) else ""),
            "Highest rate that a season can have": rule.max_realized,
        }
        for rule in briefing.rules
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Rule")


def _shape(rule: AnyRule) -> str:
    if not isinstance(rule, Rule):
        name = getattr(rule.function, "__name__", rule.name)
        return one_line(inspect.getdoc(rule.function) or f"What the function {name} returns").removesuffix(".")
    if rule.max_change:
        return f"{_shape(rule.replace(max_change=None))}, but moving by at most {rule.max_change:g} a season"
    (first_fish, first_cap), *_ = rule.points
    if len({cap for _, cap in rule.points}) == 1:
        return f"Always {first_cap:g}"
    reach = "below" if rule.points[1][0] == first_fish else "up to"
    parts = [f"{first_cap:g} {reach} {first_fish:,.0f} fish" if first_fish else f"{first_cap:g} at no fish"]
    for (fish_before, cap_before), (fish, cap) in pairwise(rule.points):
        if fish == fish_before:
            parts.append(f"stepping to {cap:g} at {fish:,.0f}")
        elif cap == cap_before:
            parts.append(f"level up to {fish:,.0f}")
        else:
            parts.append(f"{'rising' if cap > cap_before else 'falling'} to {cap:g} at {fish:,.0f}")
    assumed = ". The real rule set no cap above 5,000 fish, where we keep the last one" if rule.name == "SWR" else ""
    return f"{', '.join(parts)}, and level beyond{assumed}"


def show_comparison(briefing: Briefing, results: Results, metric: str, label: str) -> None:
    """One metric under each rule in the base case, and its change from the rule in force across the models."""
    is_share = metric.startswith(("p_", "share_"))
    scale, unit, format = (100, " (percentage points)", "+z.1f") if is_share else (1, "", "+z.3f")
    levels, changes = results.pivot(metric, "rule", "model"), scale * briefing.against_in_force(results, metric)
    changes = changes.drop(briefing.in_force)
    columns = {f"Change in the base case{unit}": changes.iloc[:, 0]} if len(changes) else {}
    if len(changes) and len(changes.columns) > 1:
        columns[f"Lowest change in any model{unit}"] = changes.apply(min, axis="columns")
        columns[f"Highest change in any model{unit}"] = changes.apply(max, axis="columns")
    level = f"{label} in the base case"
    table = pd.DataFrame({level: levels.iloc[:, 0]}).assign(**columns).rename_axis("Rule")
    show.table(table, label, formats=dict.fromkeys(columns, format) | {level: ".1%" if is_share else ".3f"})


def attach_tables(briefing: Briefing, results: Results) -> None:
    """Hand the briefing's CSV files to `srwc briefing`, which writes them beside its page."""
    briefing.attach_tables(results)
