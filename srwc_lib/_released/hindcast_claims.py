"""The numbers of O'Farrell and Satterthwaite (2015)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from srwc_lib._released.hindcast import LEGAL, table_claims
from srwc_lib.chance.estimates import Estimate
from srwc_lib.display.claims import Claim
from srwc_lib.engine.results import Results
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.files.workspace import NEEDS_DATA
from srwc_lib.hindcast import figures, public
from srwc_lib.hindcast.periods import across_years

__all__ = ["LEGAL", "result_claims", "table_claims"]

OUR_INPUTS = "Our effort is split from seasons into months, and our tags begin in 2002."
HINDSIGHT = "Not a test: we chose the reading knowing our value."
Statistic = Callable[[pd.DataFrame], float]  # of a table like that of `figures.wide`


def _total(table: pd.DataFrame, metric: str = "impact_rate_median") -> pd.Series:
    return table[table["sector"] == "total"].set_index("year")[metric]


def _peak_year(table: pd.DataFrame) -> float:
    return _total(table).idxmax()


def _share_of_highest_years(table: pd.DataFrame) -> float:
    """Of the eleven years with the highest median rates, the share that are among the eleven of 1985-95."""
    return _total(table).nlargest(11).index.isin(range(1985, 1996)).mean()


def _years_clearly_higher(table: pd.DataFrame) -> float:
    highest_recent_end = _total(table, "impact_rate_p84").loc[2000:2012].max()
    return (_total(table, "impact_rate_p16").loc[1985:1995] > highest_recent_end).sum()


def _correlation_with_tags(table: pd.DataFrame) -> float:
    from_tags = pd.Series(POSTSEASON_RATES)
    return _total(table).corr(from_tags[from_tags > 0])


def _commercial_trend(table: pd.DataFrame) -> float:
    rows = table[table["sector"] == "commercial"]
    return rows["impact_rate_median"].corr(rows["year"], method="spearman")


def _early_sport_share(table: pd.DataFrame) -> float:
    return figures.sport_share(table).loc[:1984].mean()


def _late_sport_share(table: pd.DataFrame) -> float:
    return figures.sport_share(table).loc[1995:2012].mean()


def _impact_rate_claims(results: Results, real: bool) -> list[Claim]:
    """Where the paper has only words, our reading of them was chosen knowing our values, and is no test."""
    fall_run = public.fall_run_harvest_rates().loc[1983:2012] if real else pd.Series()

    def ours(statistic: Statistic) -> Estimate | None:
        return across_years(results, statistic) if real else None

    def correlation_with_fall_run(table: pd.DataFrame) -> float:
        return _total(table).corr(fall_run)

    def p_value(table: pd.DataFrame) -> float:
        both = pd.DataFrame({"winter": _total(table), "fall": fall_run}).dropna()
        return scipy.stats.pearsonr(both["winter"], both["fall"]).pvalue if len(both) > 1 else np.nan

    peak = "mid-1980s to mid-1990s"
    return [
        Claim("Fig 3", "Year of the highest median rate", "1985 to 1995", ours(_peak_year), HINDSIGHT, words=peak),
        Claim(
            "Fig 3",
            "Share of the eleven highest years that fall in 1985-95",
            "> 50%",
            ours(_share_of_highest_years),
            HINDSIGHT,
            words=peak,
        ),
        Claim(
            "Fig 3",
            "Years of 1985-95 whose interval is above all those from 2000 on",
            "≥ 3",
            ours(_years_clearly_higher),
            OUR_INPUTS,
            words="several",
        ),
        Claim(
            "Fig 3",
            "Correlation with PFMC's rates from tags, in years with fishing",
            "> 0.70",
            ours(_correlation_with_tags),
            HINDSIGHT,
            words="generally captured the variation",
        ),
        Claim(
            "Fig 4",
            "Rank correlation of the commercial rate with the year",
            "< -0.90",
            ours(_commercial_trend),
            HINDSIGHT,
            words="nearly monotonic decline",
        ),
        Claim("Fig 4", "Sport share before 1985", "50%", ours(_early_sport_share), unit=5, words="approximately equal"),
        Claim("Fig 4", "Sport share from 1995 on", "80%", ours(_late_sport_share), unit=5, words="approximately 80%"),
        Claim("Fig 6", "Correlation with the fall-run harvest rate", "0.827", ours(correlation_with_fall_run)),
        Claim("Fig 6", "P value of that correlation", "< 0.001", ours(p_value), words="P < 0.001"),
    ]


def _contact_rate_claims(results: Results, real: bool) -> list[Claim]:
    """What the paper says of Figure 5, as comparisons that can be counted."""
    published = [  # the claim, the paper's words, and our reading of them
        ("Share of strata with any contacts whose mean rate exceeds their median", "most", "> 50%"),
        ("Share of strata whose median rate is zero: commercial minus sport", "particularly commercial", "> 0%"),
        ("Highest commercial rate: Monterey's divided by San Francisco's", "much higher", "> 2.0"),
        ("Highest sport rate: Monterey's divided by San Francisco's", "much higher", "> 2.0"),
        ("Median February-March rate divided by San Francisco's highest sport rate", "higher", "> 1.0"),
    ]
    ours: list[Estimate | float | None] = [None] * len(published)
    reasons = ["", "", HINDSIGHT, "", ""]
    if real:
        estimates = public.reconstruction()[0].query("month > 3")
        rates = estimates.set_index(["sector", "area", "month"])["contact_rate_per_effort"].sort_index()
        strata = rates.groupby(["sector", "area", "month"]).agg(["mean", "median"])
        with_contacts = strata[strata["mean"] > 0]
        share_zero = (strata["median"] == 0).groupby("sector").mean()
        highest = rates.groupby(["sector", "area"]).max()
        early = Estimate.known(*results.table("early_rate").set_index("metric").loc["median", ["value", "mcse"]])
        ours = [
            (with_contacts["mean"] > with_contacts["median"]).mean(),
            share_zero["commercial"] - share_zero["recreational"],
            highest["commercial", "MO"] / highest["commercial", "SF"],
            highest["recreational", "MO"] / highest["recreational", "SF"],
            early / highest["recreational", "SF"],
        ]
        first, second = rates["recreational", "SF"].nlargest(2)
        outlier = f"San Francisco's highest sport rate is a single estimate, {first / second:.0f} times its next."
        reasons[-2:] = outlier, outlier
    return [
        Claim("Fig 5", claim, reading, answer, reason, words=words)
        for (claim, words, reading), answer, reason in zip(published, ours, reasons, strict=True)
    ]


def result_claims(results: Results) -> list[Claim]:
    """The paper's results beside ours. All are comparisons, since we lack the paper's own inputs."""
    real = not figures.is_synthetic(results)
    tags = len(public.ocean_tags(public.regulations()).query("year <= 2012")) if real else None
    claims = [
        Claim("Methods", "Tags recovered at sea, 2000-2012", "554", tags, "The public file begins in 2002."),
        *_impact_rate_claims(results, real),
        *_contact_rate_claims(results, real),
    ]
    in_the_papers_order = sorted(claims, key=lambda claim: (claim.where != "Methods", claim.where))
    return [replace(c, kind="comparison", reason=c.reason if real else NEEDS_DATA) for c in in_the_papers_order]
