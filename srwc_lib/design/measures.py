"""What "risk" and "fishing" mean when nobody names a metric, and the years that each metric covers.

From a fitted start they are a briefing's. Otherwise they are the memo's. Each function takes an experiment's `inputs`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from srwc_lib.engine.studies import HORIZONS, OUTLOOK_YEARS
from srwc_lib.errors import InputError

Inputs = Mapping[str, Any]


class Measures(NamedTuple):
    """The main metrics of winter Chinook, by the names that an objective gives them."""

    risk: str
    high_risk: str
    natural_risk: str
    closures: str
    low_caps: str
    cap_change: str
    impact_rate: str


OF_THE_MEMO = Measures(
    risk="p_size_at_risk",
    high_risk="p_size_high",
    natural_risk="p_natural_size_at_risk",
    closures="share_years_closed",
    low_caps="share_years_below_de_minimis",
    cap_change="mean_cap_change",
    impact_rate="mean_realized_impact",
)
ALL_BUT_CERTAIN = 0.95  # a chance of being at risk above which it cannot tell rules apart
IN_THE_LAST_YEAR = {
    "p_size_at_risk": "trials at risk",
    "p_size_high": "trials at high risk",
    "p_natural_size_at_risk": "trials with natural-origin fish at risk",
}
AT_SOME_TIME = {
    "p_at_risk": "trials at risk",
    "p_high_risk": "trials at high risk",
    "p_natural_at_risk": "trials with natural-origin fish at risk",
    "p_died_out": "trials in which the stock dies out",
}
AVERAGED = {"mean_realized_impact": "mean impact rate", "share_years_at_risk": "years at risk"}


def on_offer(inputs: Inputs) -> Measures:
    """The nearest to a briefing's that these results have. Whatever shows them must name their years."""
    if not all(_start_years(inputs)):
        return OF_THE_MEMO
    within = f"within_{OUTLOOK_YEARS if inputs['years'] >= OUTLOOK_YEARS else min(HORIZONS)}"
    return Measures(
        risk=f"p_at_risk_{within}",
        high_risk=f"p_high_risk_{within}",
        natural_risk=f"p_natural_at_risk_{within}",
        closures=f"share_years_closed_with_fish_{within}",
        low_caps=f"share_years_below_de_minimis_with_fish_{within}",
        cap_change=f"mean_cap_change_{within}",
        impact_rate=f"mean_realized_impact_{within}",
    )


def is_a_share(metric: str) -> bool:
    return metric.startswith(("p_", "share_")) or metric.endswith("_share")


def usual(inputs: Inputs) -> Measures:
    """Those that need no label. A fitted start that cannot give a briefing's is refused."""
    starts = _start_years(inputs)
    if any(starts) and not all(starts):
        raise InputError(
            "only some scenarios have a fitted start, so risk could mean two things; name metrics that all of them "
            f"have, such as {OF_THE_MEMO.risk} and {OF_THE_MEMO.impact_rate}"
        )
    if any(starts) and inputs["years"] < OUTLOOK_YEARS:
        raise InputError(
            f"years: got {inputs['years']}, but from a fitted start risk and fishing cover {OUTLOOK_YEARS}; simulate "
            f"that many, or name other metrics, such as {on_offer(inputs).risk} and {on_offer(inputs).impact_rate}"
        )
    return on_offer(inputs)


def risk_and_fishing(inputs: Inputs, risk: str | None, fishing: str | None) -> tuple[str, str]:
    """The two metrics that were named, with the usual one for either that was not."""
    return risk or usual(inputs).risk, fishing or usual(inputs).impact_rate


def years_of(metric: str, inputs: Inputs) -> str:
    """As in "from 2026 to 2050" or "in year 100 alone". It is empty if the metric is not one that we know."""
    if inputs["study"] != "winter_chinook":
        return ""
    first_year, *others = _start_years(inputs)
    is_dated = first_year and not others

    def year(number: int) -> str:
        return str(first_year + number - 1) if first_year and is_dated else f"year {number}"

    kind, _, horizon = metric.partition("_within_")
    if horizon:
        return f"{'at some time ' if kind.startswith('p_') else ''}from {year(1)} to {year(int(horizon))}"
    if metric.startswith(("p_", "final_")):
        return f"in {year(inputs['years'])} alone"
    first_scored = min(scenario["parameters"]["first_scored_year"] for scenario in inputs["scenarios"])
    is_of_the_runs = "escapement" in metric or "hatchery" in metric  # no run shows the effect of the last season
    return f"from {year(first_scored)} to {year(inputs['years'] if is_of_the_runs else inputs['years'] - 1)}"


def in_words(metric: str, inputs: Inputs) -> str:
    """What a metric counts, and in which years. It is empty for one that must go by its name."""
    words = (IN_THE_LAST_YEAR | AT_SOME_TIME | AVERAGED).get(metric.partition("_within_")[0])
    return f"{words} {years_of(metric, inputs)}" if words else ""


def title(metric: str, inputs: Inputs) -> str:
    """For an axis or a caption."""
    return in_words(metric, inputs).capitalize() or f"{metric} {years_of(metric, inputs)}".strip()


def _start_years(inputs: Inputs) -> list[int | None]:
    """The distinct years in which the scenarios start. None stands for those that have no fitted start."""
    starts = [scenario["parameters"].get("start") for scenario in inputs["scenarios"]]
    return list({start["year"] if start else None for start in starts})
