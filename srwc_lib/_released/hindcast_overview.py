"""Headline results for any hindcast or proposed season."""

from srwc_lib.display import show
from srwc_lib.engine.results import Results
from srwc_lib.hindcast import figures

COLUMNS = {
    "impact_rate_mean": "Mean",
    "impact_rate_median": "Median",
    "impact_rate_p16": "16th percentile",
    "impact_rate_p84": "84th percentile",
    "share_capped": "Replicates capped",
    "p_exceeds_cap": "Chance over the cap",
}


def totals(results: Results, label: str, caption: str, years: slice = slice(None)) -> None:
    """A table of the total impact rate, by scenario and year."""
    table = figures.wide(results).query("sector == 'total'")
    table = table[table["year"].isin(sorted(set(table["year"]))[years])]
    table = table[[*results.grid, "year", *(name for name in COLUMNS if name in table)]].rename(columns=COLUMNS)
    error = results.summary.loc[results.summary["year"].isin(table["year"]), "mcse"].max()
    note = " **Synthetic fishery: not real data.**" if figures.is_synthetic(results) else ""
    show.table(
        table,
        label,
        f"{caption} The largest Monte Carlo error is {error:.3f}.{note}",
        dict.fromkeys(COLUMNS.values(), ".3f"),
    )


def overview(results: Results) -> None:
    for labels, tables in results.cases[:12]:
        chart = figures.impact_rates(figures.wide(Results(results.inputs, [(labels, tables)])))
        scenario = show.literal(", ".join(f"{key} = {value}" for key, value in labels.items()))
        show.figure(figures.marked(chart, results), scenario, "The median impact rate, with its 68% interval.")
    totals(
        results,
        "Impact rates",
        "Both sectors together. A replicate is capped when it would kill more fish than there are.",
    )
