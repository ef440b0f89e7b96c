"""The numbers in the Results, the Discussion and Tables 7 and 8 of Rupp et al. (2012)."""

import re

from srwc_lib.chance.estimates import Estimate
from srwc_lib.coho.model.parameters import UNITS
from srwc_lib.coho.pages.comparisons import (
    CRITICAL,
    SKILLS,
    average,
    chances_of_improvement,
    changes,
    detectable,
    unpaired_error,
)
from srwc_lib.display.claims import Claim, with_their_error
from srwc_lib.engine.results import Results

UNPRINTED = "Cause unknown. The tables of assumptions show how far the unprinted inputs move it."
THEIR_TRIALS = 500
IMPERFECT, A13 = ("Good", "Fair", "Poor"), ("A13a", "A13b")
WORDS = {  # where the paper prints no number, by a part of our claim
    "Detectable changes in the 10th": "largely undetectable",
    "Detectable changes in critical": "no detectable effect",
    "Detectable change in critical": "detectable",
    "Ricker less": "substantial only with Ricker",
    "North-Central less": "generally the most sensitivity",
}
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


def _performance(results: Results, baseline: Results, independent: Results) -> list[Claim]:
    table = {m: changes(results, m, baseline) for m in ("mean_harvest", "harvest_p90", "harvest_p10", CRITICAL)}

    def change(metric: str, rule: str, skill: str, **only: object) -> Estimate:
        return average(table[metric], rule=rule, forecast_skill=SKILLS[skill], **only)

    def fall(metric: str, rule: str, skill: str, **only: object) -> Estimate:
        return change(metric, rule, skill, **only) * -1

    def by_curve(metric: str, rule: str, skill: str) -> list[Estimate]:
        return [fall(metric, rule, skill, recruitment=curve) for curve in ("beverton_holt", "ricker")]

    def detected(metric: str, rules: list[str], skills: tuple[str, ...] = IMPERFECT) -> float:
        found = changes(results.where(rule=rules, forecast_skill=[SKILLS[s] for s in skills]), metric, independent)
        return float((found.groupby(["rule", "forecast_skill"])["value"].agg(detectable) != "none").sum())

    def each_skill(where: str, what: str, published: tuple[str, ...], answer: list[Estimate]) -> list[tuple]:
        return [(where, f"{what}, {s}", p, a) for s, p, a in zip(IMPERFECT, published, answer, strict=True)]

    ricker, levelling = (change(CRITICAL, "CE200", "Poor", recruitment=curve) for curve in ("ricker", "beverton_holt"))
    poor_ce50 = results.where(rule="CE50", forecast_skill=[1, SKILLS["Poor"]])
    by_unit = {
        unit: average(changes(poor_ce50, f"p_critical_{unit}", baseline), forecast_skill=SKILLS["Poor"])
        for unit in UNITS
    }
    lead = by_unit.pop("north_central") - max(by_unit.values())
    mean, p90, p10 = "mean_harvest", "harvest_p90", "harvest_p10"
    rows = [
        (
            "Fig 3",
            "Fall in mean harvest, A13, Poor",
            "≤ 7%",
            [*by_curve(mean, "A13a", "Poor"), *by_curve(mean, "A13b", "Poor")],
        ),
        ("Fig 3", "Fall in mean harvest, CE50, Poor", "15%", fall(mean, "CE50", "Poor")),
        *each_skill(
            "Fig 3", "Fall in mean harvest, CE200", ("15%", "30%", "45%"), [fall(mean, "CE200", s) for s in IMPERFECT]
        ),
        ("Fig 4", "Fall in the 90th percentile, A13, Fair", "7%", sum(fall(p90, r, "Fair") for r in A13) / 2),
        ("Fig 4", "Fall in the 90th percentile, A13, Poor", "12%", sum(fall(p90, r, "Poor") for r in A13) / 2),
        ("Fig 4", "Fall in the 90th percentile, CE50, Poor", "10%", fall(p90, "CE50", "Poor")),
        *each_skill(
            "Fig 4",
            "Fall in the 90th percentile, CE200",
            ("12%", "23%", "43%"),
            [fall(p90, "CE200", s) for s in IMPERFECT],
        ),
        ("Fig 5", "Detectable changes in the 10th percentile, of 6 under A13", "< 3", detected(p10, list(A13))),
        ("Fig 5", "Fall in the 10th percentile, CE50, Good", "5 to 20%", by_curve(p10, "CE50", "Good")),
        ("Fig 5", "Fall in the 10th percentile, CE50, Poor", "30 to 90%", by_curve(p10, "CE50", "Poor")),
        (
            "Fig 5",
            "10th percentile of harvest, CE200, Perfect",
            "0",
            results.estimates(p10, rule="CE200", forecast_skill=1),
        ),
        ("Fig 6", "Detectable changes in critical years, of 3 under A13a", "0", detected(CRITICAL, ["A13a"])),
        (
            "Fig 6",
            "Detectable change in critical years, A13b, Poor (1 for yes)",
            "1",
            detected(CRITICAL, ["A13b"], ("Poor",)),
        ),
        ("Fig 6", "Rise in critical years, A13b, Poor", "1 to 2%", change(CRITICAL, "A13b", "Poor")),
        *each_skill(
            "Fig 6",
            "Rise in critical years, CE50",
            ("2%", "6%", "11%"),
            [change(CRITICAL, "CE50", s) for s in IMPERFECT],
        ),
        (
            "Discussion",
            "Harvest gained from Poor to Good, A13",
            "5%",
            sum((1 + change(mean, r, "Good")) / (1 + change(mean, r, "Poor")) - 1 for r in A13) / 2,
        ),
        (
            "Discussion",
            "Critical years avoided from Poor to Good, A13",
            "< 1%",
            [change(CRITICAL, r, "Poor") - change(CRITICAL, r, "Good") for r in A13],
        ),
        ("Fig 6", "Rise in critical years, CE200, Poor: Ricker less Beverton-Holt", "> 0%", ricker - levelling),
        ("Results", "Rise in critical years, CE50, Poor: North-Central less the next most", "> 0%", lead),
    ]
    return [
        Claim(
            where,
            claim,
            published,
            answer,
            UNPRINTED,
            _rounding(published),
            words=next((words for part, words in WORDS.items() if part in claim), ""),
        )
        for where, claim, published, answer in rows
    ]


def _rounding(published: str) -> float | None:
    """The text's sizes are "about" or "roughly", so a multiple of 5 is rounded to the nearest 5."""
    numbers = re.findall(r"\d+", published)
    return 5 if published.endswith("%") and all(int(n) and int(n) % 5 == 0 for n in numbers) else None


def matrix_claims(long_run: Results) -> list[Claim]:
    applied = {"extremely_low": ("8%", "0%"), "low": ("15%", "7%"), "medium": ("30%", "45%"), "high": ("45%", "48%")}
    claims = [
        Claim(
            "Discussion",
            "Years of High status and High survival",
            "6.7%",
            long_run.estimate("share_years_high_high"),
            UNPRINTED,
        ),
        *(
            Claim(
                "Discussion",
                f"Of those, fished at {rate}",
                share,
                long_run.estimate(f"high_high_forecast_{name}"),
                UNPRINTED,
            )
            for name, (rate, share) in applied.items()
        ),
    ]
    years = long_run.inputs["trials"] * long_run.inputs["years"]
    return [with_their_error(claim, years, 30_000) for claim in claims]


def table_claims(results: Results) -> list[Claim]:
    claims = []
    for where, (metric, printed) in TABLES.items():
        ours = chances_of_improvement(fitted(results), metric).set_index("Strategy")
        errors = chances_of_improvement(fitted(results), metric, unpaired_error).set_index("Strategy")
        for rule, row in zip(("A13a", "A13b", "CE50", "CE200"), printed, strict=True):
            claims += [
                Claim(
                    where,
                    f"{rule}: {step}",
                    f"{n}%" if n else "≤ 50%",
                    ours[step][rule],
                    UNPRINTED,
                    their_error=errors[step][rule],
                )
                for step, n in zip(ours, row, strict=True)
            ]
    return claims
