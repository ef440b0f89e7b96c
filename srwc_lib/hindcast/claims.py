"""The numbers of O'Farrell and Satterthwaite (2015)."""

import calendar
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import pearsonr

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display.claims import Claim
from srwc_lib.engine.results import Results
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.files.workspace import NEEDS_DATA
from srwc_lib.hindcast import figures, public
from srwc_lib.hindcast.model import legal_share
from srwc_lib.hindcast.parameters import MONTHS, OFARRELL_2015, SECTORS

LEGAL = {  # Table 1, from February on. January's share at 26 inches is lost in our copy.
    20: [0.438, 0.674, 0.849, 0.941, 0.979, 0.993, 0.998, 0.999, 1, 1, 1, 1],
    24: [0.035, 0.035, 0.115, 0.286, 0.504, 0.704, 0.847, 0.929, 0.970, 0.988, 0.991, 0.985],
    26: [0.035, 0.035, 0.035, 0.052, 0.157, 0.331, 0.537, 0.717, 0.846, 0.923, 0.937],
}
WORDS = {
    "1985 to 1995": "mid-1980s to mid-1990s",
    "≥ 3": "several",
    "50%": "approximately equal",
    "< 0.0": "nearly monotonic decline",
}
WORDS |= {"> 50%": "most", "> 0%": "particularly in the commercial sector", "> 1.0": "higher"}
WORDS |= {"> 0.0": "generally captured the variation"}
OUR_INPUTS = "Our effort is split from seasons into months, and our tags begin in 2002."


def table_claims() -> list[Claim]:
    p, claims = OFARRELL_2015, []
    for limit, shares in LEGAL.items():
        for month, mean, sd, printed in zip(MONTHS, p.mean_length, p.sd_length, shares, strict=False):
            ours = float(legal_share(limit, mean, sd, p.legal_floor))
            reach = max(
                abs(legal_share(limit, mean + a, sd + b, p.legal_floor) - ours)
                for a in (-0.005, 0.005)
                for b in (-0.005, 0.005)
            )
            name = f"Legal share at {limit} inches, {calendar.month_abbr[month]}"
            claims.append(Claim("Table 1", name, f"{printed:.3f}", ours, kind="check", slack=float(reach)))
    return [
        *claims,
        Claim("Methods", "Annual natural mortality", "0.20", 1 - (1 - p.natural_mortality) ** 12, kind="check"),
    ]


def across_years(results: Results, statistic: Callable[[pd.DataFrame], float]) -> Estimate:
    """A statistic of the yearly percentiles, with its error from independent groups of replicates."""
    groups = [statistic(group) for _, group in results.table("groups").groupby("group")]
    return Estimate.known(statistic(figures.wide(results)), Estimate.mean(np.array(groups, float)).mcse)


def _contact_rate_claims(results: Results, real: bool) -> list[Claim]:
    """What the paper says of Figure 5, as comparisons that can be counted."""
    published = [
        ("Strata with contacts whose mean exceeds their median", "> 50%"),
        ("Strata with a median of zero: commercial less sport", "> 0%"),
        ("Highest commercial rate, Monterey over San Francisco", "> 1.0"),
        ("Highest sport rate, Monterey over San Francisco", "> 1.0"),
        ("Median February-March rate over San Francisco's highest sport rate", "> 1.0"),
    ]
    ours: list[Estimate | float | None] = [None] * len(published)
    reason = OUR_INPUTS
    if real:
        rates = (
            public.reconstruction()[0]
            .query("month > 3")
            .set_index(["sector", "area", "month"])["contact_rate_per_effort"]
        )
        strata, most = rates.groupby(rates.index.names).agg(["mean", "median"]), rates.groupby(["sector", "area"]).max()
        second, first = rates["recreational", "SF"].nlargest(2).iloc[::-1]
        reason += f" A highest rate is one estimate: San Francisco's for sport is {first / second:.0f} times its next."
        early = Estimate.known(*results.table("early_rate").set_index("metric").loc["median"])
        ours = [
            (strata["mean"] > strata["median"])[strata["mean"] > 0].mean(),
            (strata.loc["commercial", "median"] == 0).mean() - (strata.loc["recreational", "median"] == 0).mean(),
            *(most[sector, "MO"] / most[sector, "SF"] for sector in SECTORS),
            early / most["recreational", "SF"],
        ]
    return [Claim("Fig 5", *row, answer, reason) for row, answer in zip(published, ours, strict=True)]


def result_claims(results: Results) -> list[Claim]:
    real = not figures.is_synthetic(results)
    fall_run = public.fall_run_harvest_rates().loc[1983:2012] if real else pd.Series()

    def total(table: pd.DataFrame, metric: str = "impact_rate_median") -> pd.Series:
        return table[table["sector"] == "total"].set_index("year")[metric]

    def commercial_trend(table: pd.DataFrame) -> float:
        rows = table[table["sector"] == "commercial"]
        return rows["impact_rate_median"].corr(rows["year"], method="spearman")

    def clearly_higher(table: pd.DataFrame) -> float:
        return (total(table, "impact_rate_p16").loc[1985:1995] > total(table, "impact_rate_p84").loc[2000:].max()).sum()

    def row(
        where: str, claim: str, published: str, statistic: Callable[[pd.DataFrame], float], unit: float | None = None
    ) -> Claim:
        return Claim(where, claim, published, across_years(results, statistic) if real else None, OUR_INPUTS, unit)

    claims = [
        row("Fig 3", "Year of the highest median rate", "1985 to 1995", lambda t: total(t).idxmax()),
        row(
            "Fig 3",
            "Middle of the highest eleven years in a row",
            "1985 to 1995",
            lambda t: total(t).rolling(11, center=True).mean().idxmax(),
        ),
        row("Fig 3", "Years of 1985-95 whose interval is above all those from 2000 on", "≥ 3", clearly_higher),
        row(
            "Fig 4",
            "Sport share before 1985",
            "50%",
            lambda t: figures.sport_share(t).loc[:1984].mean(),
            5,
        ),
        row("Fig 4", "Sport share from 1995 on", "80%", lambda t: figures.sport_share(t).loc[1995:].mean(), 5),
        row("Fig 6", "Correlation with the fall-run harvest rate", "0.827", lambda t: total(t).corr(fall_run)),
        row("Fig 6", "Its P value", "< 0.001", lambda t: pearsonr(total(t)[fall_run.index], fall_run).pvalue),
        row("Fig 4", "Trend of the commercial rate, as a rank correlation with the year", "< 0.0", commercial_trend),
    ]
    direct = pd.Series(POSTSEASON_RATES).loc[lambda rates: rates > 0]
    claims.append(
        row(
            "Fig 3",
            "Correlation with PFMC's rates from tags, in fished years",
            "> 0.0",
            lambda t: total(t).corr(direct),
        )
    )
    tags = public.ocean_tags(public.regulations()).query("year <= 2012") if real else None
    claims.append(
        Claim(
            "Methods",
            "Tags recovered at sea, 2000-2012",
            "554",
            None if tags is None else len(tags),
            "The public file begins in 2002.",
        )
    )
    claims += _contact_rate_claims(results, real)
    return [
        replace(c, kind="comparison", reason=c.reason if real else NEEDS_DATA, words=WORDS.get(c.published, ""))
        for c in claims
    ]
