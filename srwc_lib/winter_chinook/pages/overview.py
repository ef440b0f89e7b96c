"""Results for any winter Chinook experiment. Every finding is drawn from those results."""

from srwc_lib import design
from srwc_lib.design.comparison import CLOSED, FISHING, RISK
from srwc_lib.display import show
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.pages import figures, outlook_figures

MOST_PANELS, MOST_RULES = 12, 30


def findings(results: Results) -> None:
    risk, table = design.decision_table(results), design.trade_off(results)
    fishing, beaten = (
        table.groupby("rule", sort=False)["fishing"].mean(),
        table.groupby("rule", sort=False)["dominated"].all(),
    )
    where = " in its worst scenario" if len(results.cases) > len(results.rules) else ""
    years = results.inputs["years"]
    horizon = max(outlook_figures.horizons(results), default=0) if outlook_figures.from_a_fitted_start(results) else 0

    def line(lead: str, rule: str) -> str:
        outcome = f"{risk['worst'][rule]:.1%} of trials at risk in year {years}{where}"
        if horizon:
            ever = max(results.estimates(f"p_at_risk_within_{horizon}", rule=rule))
            outcome += f" ({'up to ' * bool(where)}{ever:.1%} at some time in the first {horizon} years)"
        closed = max(results.estimates(CLOSED, rule=rule))
        cost = (
            f"a mean impact rate of {fishing[rule]:.3f}, and closures in {'up to ' * bool(where)}{closed:.1%} of years"
        )
        return f"- **{lead}** rule {show.literal(rule)}, with {outcome}, {cost}."

    safest = risk.index[risk["worst"] == risk["worst"].min()]
    lines = [line("Lowest risk:" if len(results.rules) > 1 else "Outcome:", fishing[safest].idxmax())]
    if len(results.rules) > 1:
        lines.append(line("Most fishing:", fishing.idxmax()))
        names = ", ".join(map(show.literal, beaten.index[beaten])) or "none"
        lines.append(f"- **Dominated** everywhere, by a rule with no more risk and no less fishing: {names}.")
    show.say("\n".join(["## Findings", "", *lines]))


def overview(results: Results) -> None:
    findings(results)
    design.show_scorecard(results, "Performance")
    if outlook_figures.from_a_fitted_start(results):
        outlook_figures.show_outlook(results)
    scenarios = len(results.cases) // len(results.rules)
    if scenarios > MOST_PANELS or len(results.rules) > MOST_RULES:
        show.say("There are too many scenarios or rules to chart.")
        return
    show.say("## The rules compared")
    if rules := [Rule.parse(rule) for rule in results.inputs["rules"] if "points" in rule]:
        reach = 1.25 * max(1000, *(rule.points[-1][0] for rule in rules))
        show.figure(
            figures.rule_curves(rules, reach, "Mean of past runs, or forecast (fish)"),
            "Rules",
            "The cap that each sets.",
        )
    show.figure(
        design.trade_off_chart(results), "Trade-off", "Lower and further right is better. Dominated rules are grey."
    )
    if scenarios > 1:
        design.show_decision_table(results)
    if len(results.rules) > 1:
        first = results.rules[0]
        for metric, label, format in [(RISK, "Risk", ".2%"), (FISHING, "Impact rate", ".4f")]:
            formats = {"difference": f"+{format}", "mcse": format, "trials_needed": ",.0f"}
            show.table(
                design.differences(results, first, metric),
                f"{label} compared",
                f"Each rule less rule {show.literal(first)}, on the same trials.",
                formats,
            )
    show.figure(
        design.explorer(
            results, {m: title for m, title in figures.EXPLORED.items() if m in set(results.summary["metric"])}
        ),
        "Explorer",
        "Choose a scenario, two metrics and the rules.",
    )
