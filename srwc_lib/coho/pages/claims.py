"""The numbers in the Results, the Discussion and Tables 7 and 8 of Rupp et al. (2012)."""

import re

import numpy as np

from srwc_lib.chance.estimates import BATCHES, Estimate
from srwc_lib.coho.model.parameters import UNITS
from srwc_lib.coho.pages.comparisons import (
    CRITICAL,
    SKILLS,
    average,
    chances_of_improvement,
    changes,
    detectable_changes,
    unpaired_error,
)
from srwc_lib.display.claims import Claim, judge, with_their_error
from srwc_lib.engine.departures import is_quick_look
from srwc_lib.engine.results import Results

UNPRINTED = "Cause unknown."
POSSIBLE_CAUSE = "Cause not established. The section on two other readings tries a possible one."
THEIR_TRIALS = 500
IMPERFECT, A13 = ("Good", "Fair", "Poor"), ("A13a", "A13b")
TABLES = {  # by strategy, in the order of the paper's columns; 0 stands for "50 or less"
    "Table 7": (
        "mean_harvest",
        [[52, 53, 55, 51, 52, 51], [53, 56, 56, 53, 53, 0], [60, 60, 65, 52, 56, 51], [59, 61, 67, 53, 59, 55]],
    ),
    "Table 8": (
        CRITICAL,
        [[0, 50, 51, 50, 51, 51], [53, 61, 64, 57, 60, 53], [83, 98, 98, 87, 91, 56], [51, 50, 52, 0, 50, 51]],
    ),
}


def fitted(results: Results) -> Results:
    """The cases behind Figures 2, 7 and 8 and Tables 7 and 8."""
    return results.where(recruitment="beverton_holt", parameter_set=0)


def text_claims(results: Results, independent: Results, long_run: Results) -> list[Claim]:
    """The numbers in the paper's Results and Discussion. Those of Tables 7 and 8 are in `table_claims`."""
    return skill_claims(results) + performance_claims(results, independent) + matrix_claims(long_run)


def share_that_differs(rows: list[Claim], results: Results) -> Estimate:
    """The share of these claims that differ from the paper. A quick look cannot tell, and leaves it undefined."""
    if is_quick_look(results):
        return Estimate(np.nan, np.full(BATCHES, np.nan))
    differing = [row for row in rows if judge(row)["verdict"] == "differs"]
    return Estimate.exact(len(differing) / len(rows))


def skill_claims(results: Results) -> list[Claim]:
    a13a, claims = fitted(results).where(rule="A13a"), []
    reason = "Cause unknown. It does not depend on the unprinted inputs."
    for name, efficiency, bias in zip(IMPERFECT, ("0.78", "0.45", "-0.11"), ("0.8%", "1.2%", "2.6%"), strict=True):
        at_skill = a13a.where(forecast_skill=SKILLS[name])
        claims.append(
            Claim("Fig 2", f"Nash-Sutcliffe score, {name}", efficiency, at_skill.estimate("nash_sutcliffe"), reason)
        )
        claims.append(Claim("Fig 2", f"Mean bias, {name}", bias, at_skill.estimate("forecast_bias"), reason))
    drift = "Cause unknown. Under a goal the forecast's errors feed back on the stock, and the paper gives no figure."
    for metric, name, published in [
        ("nash_sutcliffe", "Nash-Sutcliffe score", "-0.11"),
        ("forecast_bias", "Mean bias", "2.6%"),
    ]:
        others = results.estimates(metric, rule=["CE50", "CE200"], parameter_set=0, forecast_skill=SKILLS["Poor"])
        claims.append(Claim("Fig 2", f"{name}, Poor, under the goals", published, others, drift, words="very similar"))
    biases = a13a.where(forecast_skill=SKILLS["Poor"]).table("trials")["forecast_bias"].to_numpy()
    ends = [("5th", 0.05, "-17%"), ("95th", 0.95, "29%")]
    claims += [
        Claim("Fig 2", f"Bias, Poor: {n} percentile", p, Estimate.quantile(biases, q), reason) for n, q, p in ends
    ]
    return [with_their_error(claim, results.inputs["trials"], THEIR_TRIALS) for claim in claims]


def performance_claims(results: Results, independent: Results) -> list[Claim]:
    """`independent` holds the perfect-forecast cases under another seed.

    The paper's runs were not paired, so changes from those give its Monte Carlo error and its test of detectability.
    """
    paired, unpaired = (_performance(results, baseline, independent) for baseline in (results, independent))
    trials = results.inputs["trials"]
    return [with_their_error(ours, trials, THEIR_TRIALS, like) for ours, like in zip(paired, unpaired, strict=True)]


class _Changes:
    """The changes from a perfect forecast that the paper's text quotes, with skills by their names."""

    def __init__(self, results: Results, baseline: Results) -> None:
        metrics = ("mean_harvest", "harvest_p90", "harvest_p10", CRITICAL)
        self.tables = {metric: changes(results, metric, baseline) for metric in metrics}

    def rise(self, metric: str, rule: str, skill: str, **only: object) -> Estimate:
        return average(self.tables[metric], rule=rule, forecast_skill=SKILLS[skill], **only)

    def fall(self, metric: str, rule: str, skill: str, **only: object) -> Estimate:
        return -self.rise(metric, rule, skill, **only)

    def fall_by_curve(self, metric: str, rule: str, skill: str) -> list[Estimate]:
        return [self.fall(metric, rule, skill, recruitment=curve) for curve in ("beverton_holt", "ricker")]


def _count_detectable(
    results: Results, independent: Results, metric: str, rules: tuple[str, ...], skills: tuple[str, ...] = IMPERFECT
) -> float:
    directions = detectable_changes(results.where(rule=rules), metric, independent)
    return float(sum(directions[rule, skill] != "none" for rule in rules for skill in skills))


def _north_central_lead(results: Results, baseline: Results) -> Estimate:
    """How much more a Poor forecast raises critical years under CE50 there than in any other sub-aggregate."""
    chosen = results.where(rule="CE50", forecast_skill=SKILLS["Poor"])
    rises = {unit: average(changes(chosen, f"p_critical_{unit}", baseline)) for unit in UNITS}
    north_central = rises.pop("north_central")
    return north_central - max(rises.values())


def _performance(results: Results, baseline: Results, independent: Results) -> list[Claim]:
    ours = _Changes(results, baseline)
    claims = []

    def add(where: str, claim: str, published: str, answer: Estimate | float | list[Estimate], words: str = "") -> None:
        reason = POSSIBLE_CAUSE if "CE50" in claim or "CE200" in claim else UNPRINTED
        claims.append(Claim(where, claim, published, answer, reason, _rounding(published), words=words))

    falls = ours.fall_by_curve("mean_harvest", "A13a", "Poor") + ours.fall_by_curve("mean_harvest", "A13b", "Poor")
    add("Fig 3", "Fall in mean harvest, A13, Poor", "≤ 7%", falls)
    add("Fig 3", "Fall in mean harvest, CE50, Poor", "15%", ours.fall("mean_harvest", "CE50", "Poor"))
    for skill, published in {"Good": "15%", "Fair": "30%", "Poor": "45%"}.items():
        add("Fig 3", f"Fall in mean harvest, CE200, {skill}", published, ours.fall("mean_harvest", "CE200", skill))

    for skill, published in {"Fair": "7%", "Poor": "12%"}.items():
        falls = [ours.fall("harvest_p90", rule, skill) for rule in A13]
        add("Fig 4", f"Fall in the 90th percentile, A13, {skill}", published, (falls[0] + falls[1]) / 2)
    add("Fig 4", "Fall in the 90th percentile, CE50, Poor", "10%", ours.fall("harvest_p90", "CE50", "Poor"))
    for skill, published in {"Good": "12%", "Fair": "23%", "Poor": "43%"}.items():
        fall = ours.fall("harvest_p90", "CE200", skill)
        add("Fig 4", f"Fall in the 90th percentile, CE200, {skill}", published, fall)

    count = _count_detectable(results, independent, "harvest_p10", A13)
    add("Fig 5", "Detectable changes in the 10th percentile, of 6 under A13", "< 3", count, "largely undetectable")
    for skill, published in {"Good": "5 to 20%", "Poor": "30 to 90%"}.items():
        falls = ours.fall_by_curve("harvest_p10", "CE50", skill)
        add("Fig 5", f"Fall in the 10th percentile, CE50, {skill}", published, falls)
    lean_years = results.estimates("harvest_p10", rule="CE200", forecast_skill=1)
    add("Fig 5", "10th percentile of harvest, CE200, Perfect", "0", lean_years)

    count = _count_detectable(results, independent, CRITICAL, ("A13a",))
    add("Fig 6", "Detectable changes in critical years, of 3 under A13a", "0", count, "no detectable effect")
    count = _count_detectable(results, independent, CRITICAL, ("A13b",), ("Poor",))
    add("Fig 6", "Detectable change in critical years, A13b, Poor (1 for yes)", "1", count, "detectable")
    add("Fig 6", "Rise in critical years, A13b, Poor", "1 to 2%", ours.rise(CRITICAL, "A13b", "Poor"))
    for skill, published in {"Good": "2%", "Fair": "6%", "Poor": "11%"}.items():
        add("Fig 6", f"Rise in critical years, CE50, {skill}", published, ours.rise(CRITICAL, "CE50", skill))

    gained, avoided = [], []
    for rule in A13:
        harvest_if_good = 1 + ours.rise("mean_harvest", rule, "Good")
        harvest_if_poor = 1 + ours.rise("mean_harvest", rule, "Poor")
        gained.append(harvest_if_good / harvest_if_poor - 1)
        avoided.append(ours.rise(CRITICAL, rule, "Poor") - ours.rise(CRITICAL, rule, "Good"))
    add("Discussion", "Harvest gained from Poor to Good, A13", "5%", (gained[0] + gained[1]) / 2)
    add("Discussion", "Critical years avoided from Poor to Good, A13", "< 1%", (avoided[0] + avoided[1]) / 2)

    ricker = ours.rise(CRITICAL, "CE200", "Poor", recruitment="ricker")
    beverton_holt = ours.rise(CRITICAL, "CE200", "Poor", recruitment="beverton_holt")
    claim = "Rise in critical years, CE200, Poor: Ricker minus Beverton-Holt"
    add("Fig 6", claim, "> 0%", ricker - beverton_holt, "substantial only with Ricker")
    claim = "Rise in critical years, CE50, Poor: North-Central minus the worst other sub-aggregate"
    add("Results", claim, "> 0%", _north_central_lead(results, baseline), "generally the most sensitivity")
    return claims


def _rounding(published: str) -> float | None:
    """The text's sizes are "about" or "roughly", so a multiple of 5 is rounded to the nearest 5."""
    numbers = re.findall(r"\d+", published)
    return 5 if published.endswith("%") and all(int(n) and int(n) % 5 == 0 for n in numbers) else None


def matrix_claims(long_run: Results) -> list[Claim]:
    applied = {"extremely_low": ("8%", "0%"), "low": ("15%", "7%"), "medium": ("30%", "45%"), "high": ("45%", "48%")}
    share_of_years = long_run.estimate("share_years_high_high")
    claims = [Claim("Discussion", "Years of High status and High survival", "6.7%", share_of_years, UNPRINTED)]
    for forecast, (rate, published) in applied.items():
        ours = long_run.estimate(f"high_high_forecast_{forecast}")
        claims.append(Claim("Discussion", f"Of those, fished at {rate}", published, ours, UNPRINTED))
    years = long_run.inputs["trials"] * long_run.inputs["years"]
    return [with_their_error(claim, years, 30_000) for claim in claims]


def table_claims(results: Results) -> list[Claim]:
    claims = []
    for where, (metric, printed) in TABLES.items():
        ours = chances_of_improvement(fitted(results), metric).set_index("Strategy")
        errors = chances_of_improvement(fitted(results), metric, unpaired_error).set_index("Strategy")
        reason = POSSIBLE_CAUSE if where == "Table 8" else UNPRINTED
        for rule, row in zip(("A13a", "A13b", "CE50", "CE200"), printed, strict=True):
            for improvement, percent in zip(ours.columns, row, strict=True):
                published = f"{percent}%" if percent else "≤ 50%"
                chance, error = ours[improvement][rule], errors[improvement][rule]
                claims.append(Claim(where, f"{rule}: {improvement}", published, chance, reason, their_error=error))
    return claims
