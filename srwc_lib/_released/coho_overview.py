"""Headline results for any coho experiment."""

from srwc_lib.display import charts, show
from srwc_lib.engine.results import Results

HEADLINES = {
    "mean_harvest": ("Mean harvest", ",.0f"),
    "harvest_p10": ("10th percentile", ",.0f"),
    "harvest_p90": ("90th percentile", ",.0f"),
    "mean_spawners": ("Mean spawners", ",.0f"),
    "p_critical_north_central": ("North-Central critical", ".2%"),
}


def overview(results: Results) -> None:
    show.metrics(results, HEADLINES, "Performance", "Fish a year, and the share of years at critical density.")
    if len(results.cases) <= 12 * len(results.rules):
        for metric in ("mean_harvest", "p_critical_north_central"):
            chart = charts.rule_bars(charts.labelled(results, "summary", metric=metric), *HEADLINES[metric])
            show.figure(chart, HEADLINES[metric][0], "Lines span two standard errors either way.")
