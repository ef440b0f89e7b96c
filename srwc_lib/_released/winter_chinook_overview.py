"""Results for any winter Chinook experiment. Every finding is drawn from those results."""

from srwc_lib import design
from srwc_lib._released import outlook_figures, own_outlook
from srwc_lib.display import show, words
from srwc_lib.display.outputs import one_line
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.pages import figures

MOST_PANELS, MOST_RULES = 12, 30
ABOUT_THE_RULES = {
    "0": "Rule 0 allows no fishing south of Point Arena.",
    "1": "Rule 1 always sets a cap of 0.25.",
    "2": "Rule 2 always sets a cap of 0.2.",
    "3": "Rule 3 lowers the cap from 0.2 to 0.1 when spawners are few.",
    "4": "Rule 4 lowers the cap gradually from 0.2 to 0 when spawners are few.",
    "5": "Rule 5 lowers the cap steeply from 0.2 to 0 when spawners are few.",
    "SWR": """SWR, from the Southwest Region of the National Marine Fisheries Service, sets the cap from past runs. It
        was in force from 2012 to 2017.""",
    "2018": """The 2018 rule, which is in force, sets the cap from a forecast. We simulate the forecast method of 2017,
        and the official forecast has since changed.""",
}

RISK, FISHING, CLOSED = "p_size_at_risk", "mean_realized_impact", "share_years_closed"


def overview(results: Results) -> None:
    findings(results)
    terms(results)
    if outlook_figures.from_a_fitted_start(results):
        own_outlook.show_outlook(results)
    years = results.inputs["years"]
    show.say("## The rules compared")
    design.show_scorecard(results, "Performance", f"What each rule does. Risk is judged in year {years} alone.")
    if _scenarios(results) > MOST_PANELS or len(results.rules) > MOST_RULES:
        show.say("There are too many scenarios or rules to chart.")
        return
    _show_rules(results)
    caption = f"""The share of trials at risk in year {years}, against the mean impact rate. Lower is better for the
        fish, and further right for the fishery. A hollow mark means that another rule has no more risk and no less
        fishing."""
    show.figure(design.trade_off_chart(results), "Trade-off", caption)
    if _scenarios(results) > 1:
        design.show_decision_table(results)
    if len(results.rules) > 1:
        _show_differences(results)
    explored = {metric: title for metric, title in figures.EXPLORED.items() if own_outlook.has(results, metric)}
    caption = "Any two results side by side. Choose a scenario, the two metrics and the rules."
    show.figure(design.explorer(results, explored), "Explorer", caption)


def findings(results: Results) -> None:
    """The outlook, if the run has a fitted start. Then the safest rule, and the one with the most fishing."""
    show.say("## Findings")
    horizons = outlook_figures.horizons(results) if outlook_figures.from_a_fitted_start(results) else []
    if horizons:
        own_outlook.show_headline(results)
    judged_by = f"p_at_risk_within_{max(horizons)}" if horizons else RISK
    risks = {rule: max(results.estimates(judged_by, rule=rule)) for rule in results.rules}
    safest = min(risks, key=lambda rule: risks[rule].value)
    if len(results.rules) == 1:
        show.say(_outcome(results, safest, horizons))
        return
    as_safe = [rule for rule in risks if rule != safest and (risks[rule] - risks[safest]).sign == 0]
    if len(as_safe) == len(risks) - 1:
        lines = ["- **Risk.** These trials show no difference in risk between the rules."]
    else:
        tie = f" These trials cannot tell its risk from that of {_rules_named(as_safe)}." if as_safe else ""
        lines = [f"- **Lowest risk.** {_outcome(results, safest, horizons)}{tie}"]
    trade_off = design.trade_off(results)
    fishing = trade_off.groupby("rule", sort=False)["fishing"].mean()
    lines.append(f"- **Most fishing.** {_outcome(results, fishing.idxmax(), horizons)}")
    beaten = trade_off.groupby("rule", sort=False)["dominated"].all()
    if beaten.any():
        where = "In every scenario, another" if _scenarios(results) > 1 else "Another"
        lines.append(
            f"- **Matched or beaten.** {where} rule has no more risk in year {results.inputs['years']}, and no less "
            f"fishing, than {_rules_named(beaten.index[beaten].tolist())}. The margin may be too small to matter, or "
            "within the Monte Carlo error."
        )
    show.say("\n".join(lines))


def _rules_named(rules: list[str]) -> str:
    return f"{'rules' if len(rules) > 1 else 'rule'} {words.joined(map(show.literal, rules))}"


def _outcome(results: Results, rule: str, horizons: list[int]) -> str:
    """One rule's risk and fishing, in two sentences."""
    up_to = "up to " if _scenarios(results) > 1 else ""

    def worst(metric: str) -> str:
        return f"{up_to}{max(results.estimates(metric, rule=rule)):.1%}"

    risk = f"{worst(RISK)} of trials are at risk in year {results.inputs['years']}"
    if horizons:
        horizon = max(horizons)
        risk += f", and {worst(f'p_at_risk_within_{horizon}')} at some time in the first {horizon} years"
    rates = [estimate.value for estimate in results.estimates(FISHING, rule=rule)]
    mean_rate = sum(rates) / len(rates)
    depending = ", depending on the scenario" if up_to else ""
    fishing = f"The impact rate averages {mean_rate:.3f}, and the rule closes the fishery in {worst(CLOSED)} of years"
    return f"Under rule {show.literal(rule)}, {risk}{depending}. {fishing}."


def terms(results: Results) -> None:
    """What a reader must know to take the findings rightly."""
    threshold = own_outlook.stated(results, "moderate_risk_population")
    at_most = "no more than the scenario's threshold" if threshold is None else f"{threshold:,.0f} fish or fewer"
    show.say(f"""
        A *trial* is one simulated future. It is *at risk* when three runs in a row add up to {at_most}, hatchery
        fish included. That is a moderate or high class of extinction risk by population size, and does not mean that
        the stock has died out.

        The *impact rate* is the share of age-3 fish that fishing kills south of Point Arena, and a rule sets a yearly
        *cap* on it. Only the closures that a rule itself orders are counted here. The real fishery also closed for the
        fall run's sake in 2008, 2009, 2023 and 2024.
    """)
    published = [rule["name"] for rule in results.inputs["rules"] if own_outlook.is_published(rule)]
    if published:
        show.say(one_line(" ".join(ABOUT_THE_RULES[name] for name in published)))


def _show_rules(results: Results) -> None:
    if rules := [Rule.parse(rule) for rule in results.inputs["rules"] if "points" in rule]:
        reach = 1.25 * max(1000, *(rule.points[-1][0] for rule in rules))
        chart = figures.rule_curves(rules, reach, "Mean of past runs, or forecast (fish)")
        caption = "The cap on the impact rate that each rule sets, against the abundance it sees."
        if limited := [rule.name for rule in rules if rule.max_change]:
            caption += f" Under {_rules_named(limited)} the cap only moves towards its curve, by a limited step a year."
        show.figure(chart, "Rules", caption)


def _show_differences(results: Results) -> None:
    first, years = results.rules[0], results.inputs["years"]
    compared = [
        (RISK, "Risk compared", f"share of trials at risk in year {years}", ".2%"),
        (FISHING, "Impact rate compared", "mean impact rate", ".4f"),
    ]
    for metric, label, measure, format in compared:
        caption = f"""Each rule's {measure}, less that of rule {show.literal(first)} in the same trials. The last column
            is the number of trials needed to tell a difference of that size from Monte Carlo error."""
        formats = {"difference": f"+{format}", "mcse": format, "trials_needed": ",.0f"}
        show.table(design.differences(results, first, metric), label, caption, formats)


def _scenarios(results: Results) -> int:
    return len(results.cases) // len(results.rules)
