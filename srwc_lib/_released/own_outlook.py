"""The outlook from a fit, in words. A briefing and the page of a `fitted.yml` both take theirs from here.

The first scenario of the results is the one that is described. In a briefing, that is the base case.
"""

from typing import Any

import pandas as pd

from srwc_lib._released import outlook_figures
from srwc_lib.display import show, words
from srwc_lib.display.outputs import one_line
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.model.fitted_start import NATURAL_RUNS
from srwc_lib.winter_chinook.model.rules import RULES
from srwc_lib.winter_chinook.observations import public_record
from srwc_lib.winter_chinook.observations.status import stock_status


def has(results: Results, metric: str) -> bool:
    """Results that an earlier release saved lack the newer metrics."""
    return metric in set(results.cases[0][1]["summary"]["metric"])


def stated(results: Results, name: str) -> Any:
    """A parameter's value, or None if the scenarios differ in it."""
    first, *others = (scenario["parameters"].get(name) for scenario in results.inputs["scenarios"])
    return first if all(other == first for other in others) else None


def is_published(rule: dict[str, Any]) -> bool:
    """A user's own rule may have the name of a published one."""
    return rule["name"] in RULES and rule == RULES[rule["name"]].model_dump(mode="json")


def show_headline(results: Results, in_force: str | None = None) -> None:
    """The risk under the rule in force, in the first scenario and across them all."""
    rule, subject = _main_rule(results, in_force)
    first_year, horizons = _parameters(results)["start"]["year"], outlook_figures.horizons(results)
    first, kind = ("the base case", "models") if "model" in results.grid else ("the first scenario", "scenarios")

    def chance(metric: str) -> str:
        each = results.estimates(f"{metric}_within_{horizons[-1]}", rule=rule)
        if len(each) > 1:
            return f"{words.percent(each[0])} in {first}, and {words.percents(each)} across the {len(each)} {kind}"
        sooner = {years: results.estimate(f"{metric}_within_{years}", rule=rule) for years in horizons[:-1]}
        asides = [f" ({words.percent(share)} by {first_year + years - 1})" for years, share in sooner.items()]
        return words.percent(each[0]) + "".join(asides)

    text = f"""Under {subject}, the chance that the stock is at risk by population size at some time from {first_year}
        to {first_year + horizons[-1] - 1} is {chance("p_at_risk")}."""
    if _is_split_by_origin(_parameters(results)):
        text += f" Counting only fish of natural origin, it is {chance('p_natural_at_risk')}."
    show.conclusion(text)


def show_criteria(results: Results) -> None:
    """The stock's class of risk in the year of its last counted run, by each criterion that counted runs can decide."""
    p = _parameters(results)
    counts = _counts(p).drop(p["start"].get("uncounted_years", []), errors="ignore")
    status = stock_status(counts).iloc[-1].dropna() if len(counts) else {}
    criteria = {"size_risk": "population size", "decline_risk": "decline", "catastrophe_risk": "catastrophe"}
    text = """Population size is one of four criteria of extinction risk (Lindley et al. 2007). The others are decline,
        catastrophe and the influence of hatcheries."""
    if classes := [f"{status[name]} by {criterion}" for name, criterion in criteria.items() if name in status]:
        text += f" In {counts.index[-1]} the risk was {words.joined(classes)}."
    text += """ A halving of population size in three years counts as moderate risk by catastrophe. Winship et al.
        (2012) chose that threshold, not Lindley et al., and ordinary swings of the stock meet it."""
    show.say(one_line(text))


def show_runs_to_come(results: Results, in_force: str | None = None) -> None:
    rule, subject = _main_rule(results, in_force)
    case = Results(results.inputs, results.where(rule=rule).cases[:1])
    caption = f"""Past runs of winter Chinook (black; fitted where the record has no count) and simulated ones under
        {subject}{_scope(results)}, on a logarithmic scale. The blue line is the median of the simulated futures, and
        the bands hold 50% and 90% of them."""
    show.figure(outlook_figures.fan(case, _counts(_parameters(results))), "Runs to come", caption)


def show_assumptions(results: Results) -> None:
    points = "\n".join(f"- {one_line(point)}" for point in _assumptions(_parameters(results)))
    show.say(f"Keep in mind what the outlook rests on{_scope(results)}.\n\n{points}")


def show_outlook(results: Results) -> None:
    """The section of a parameter file's page."""
    show.say("## The outlook")
    show_criteria(results)
    show_runs_to_come(results)
    show.metrics(results, _columns(results), "Outlook by rule", _ABOUT_THE_COLUMNS)
    show_assumptions(results)
    if caveats := _public_caveats(_parameters(results)):
        show.say(" ".join(caveats))


_ABOUT_THE_COLUMNS = """The chance of reaching moderate or high risk by population size at any time in the years named.
    All fish count, unless the heading says otherwise. The hatchery's share and the impact rate are means."""


def _columns(results: Results) -> dict[str, tuple[str, str]]:
    horizons = outlook_figures.horizons(results)
    columns = {f"p_at_risk_within_{n}": (f"At risk within {n} years", ".1%") for n in horizons}
    if _is_split_by_origin(_parameters(results)):
        columns |= {f"p_natural_at_risk_within_{n}": (f"Natural origin only, {n} years", ".1%") for n in horizons}
    columns |= {f"p_high_risk_within_{n}": (f"High risk within {n} years", ".1%") for n in horizons[-1:]}
    columns |= {"mean_hatchery_share": ("Hatchery share of the run", ".0%")}
    columns |= {"mean_realized_impact": ("Impact rate", ".3f")}
    return {metric: column for metric, column in columns.items() if has(results, metric)}


def _assumptions(p: dict[str, Any]) -> list[str]:
    last_year = p["start"]["year"] - 1
    points = [
        """**The model is our own,** and is no agency's assessment. The chances allow for luck and for what the
        record leaves uncertain, but not for the model being wrong.""",
        f"**No fish are counted after {last_year}.** Later years are simulated, whatever really happened.",
        _hatchery(p),
    ]
    if not p.get("fry_loss") and not p.get("equations"):
        points.append("**There is no lasting loss of fry** to a lack of thiamine (vitamin B1), and no warming trend.")
    on_record = {
        "next_caps": "**The cap is already set for {},** and holds under every rule.",
        "next_forecasts": "**The forecast is already known for {},** and every trial uses it.",
    }
    for key, sentence in on_record.items():
        stated = enumerate(p["start"].get(key, ()), last_year + 1)
        if seasons := [season for season, value in stated if value is not None]:
            points.append(sentence.format(words.years(seasons)))
    if not _is_split_by_origin(p):
        points.append("""**The natural-origin risk is left out,** since the file does not split its last runs by origin.
            Run `srwc fit` again to add it.""")
    return points


def _public_caveats(p: dict[str, Any]) -> list[str]:
    """A `fitted.yml` does not say which record it came from, so the public one is known by its values."""
    if any(_counts(p).get(year) != run for year, run in public_record.LATER_RUNS.items()):
        return []
    late_run, cool_summers = public_record.CAVEATS
    summers = p["degree_days"] if isinstance(p["degree_days"], list) else []
    return [late_run, cool_summers] if {*public_record.ASSUMED_DEGREE_DAYS.values()} <= {*summers} else [late_run]


def _hatchery(p: dict[str, Any]) -> str:
    targets = p["broodstock_target"] if isinstance(p["broodstock_target"], list) else [p["broodstock_target"]]
    least, most = (target * p["presmolts_per_female"] for target in (min(targets), max(targets)))
    drawn = {name for name, _ in p["posterior"]} | {spread["parameter"] for spread in p["uncertainty"]}
    no_genetics = "Its fish count towards population size, and the model has no genetic cost of a hatchery."
    if p.get("equations") or drawn & {"broodstock_target", "presmolts_per_female"}:
        return f"**The hatchery** follows the parameters and equations at the end of this page. {no_genetics}"
    if most == 0:
        return "**There is no hatchery** in the years ahead."
    release = f"{least:,.0f} to {most:,.0f}" if least < most else f"{most:,.0f}"
    parents = "fish of either origin"
    if p.get("broodstock_origin") != "any":
        parents = "natural-origin fish only, as in the papers (the real one has taken both origins since 2014)"
    return f"""**The hatchery aims to release {release} pre-smolts a year.** It spawns {parents}, and releases fewer
        when they are scarce. {no_genetics}"""


def _is_split_by_origin(p: dict[str, Any]) -> bool:
    """Whether the start gives its last natural-origin runs. Without them, the natural-origin risk is a poor guess."""
    return bool(p["start"].get("natural_counts")) or NATURAL_RUNS[0] in dict(p["start"]["state"])


def _main_rule(results: Results, in_force: str | None) -> tuple[str, str]:
    """The rule that the page leads with, and the words for it."""
    if in_force:
        return in_force, f"the rule in force ({show.literal(in_force)})"
    if "2018" in results.rules:
        return "2018", "the 2018 rule"
    return results.rules[0], f"rule {show.literal(results.rules[0])}"


def _scope(results: Results) -> str:
    if len(results.cases) == len(results.rules):
        return ""
    return " in the base case" if "model" in results.grid else " in the first scenario"


def _parameters(results: Results) -> dict[str, Any]:
    return dict(results.inputs["scenarios"][0]["parameters"])


def _counts(p: dict[str, Any]) -> pd.Series:
    counts, first_year = p["start"]["counts"], p["start"]["year"]
    return pd.Series(counts, range(first_year - len(counts), first_year))
