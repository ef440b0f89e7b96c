"""The years ahead, from a fitted start."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from srwc_lib.display import charts, show
from srwc_lib.display.charts import INK, Chart, x_axis, y_axis
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.model.metrics import HORIZONS

YEAR = x_axis("year", "Year", "d", zero=False, nice=False)
WITHIN = {
    "p_at_risk": ("Moderate or high risk", ".1%"),
    "p_high_risk": ("High risk", ".1%"),
    "lowest_run": ("Mean lowest run", ",.0f"),
    "mean_realized_impact": ("Mean impact rate", ".3f"),
    "share_years_closed": ("Years closed", ".1%"),
    "share_years_below_de_minimis": ("Years below 0.1", ".1%"),
}


def fan(results: Results, counts: pd.Series, later: Mapping[int, float] | None = None) -> Chart:
    """Observed runs, continued by one case's median and its 50% and 90% intervals. `later` runs were not fitted."""
    fish = y_axis("runs", "Escapement (fish)", ",.0f", type="log", domain=[10, 100_000], clamp=True, nice=False)
    fish = fish.axis(format=",.0f", values=[10, 100, 1000, 10_000, 100_000])
    ahead = results.table("by_year").pivot(index="year", columns="metric", values="value").filter(like="escapement_p")
    ahead = ahead.clip(lower=1).round().reset_index()

    def band(low: str, high: str, opacity: float) -> Chart:
        ends = ahead[["year"]].assign(runs=ahead[f"escapement_p{low}"], to=ahead[f"escapement_p{high}"])
        return alt.Chart(ends).mark_area(opacity=opacity).encode(YEAR, fish, y2="to:Q")

    chart = band("05", "95", 0.18) + band("25", "75", 0.3)
    chart += charts.lines(ahead[["year"]].assign(runs=ahead["escapement_p50"]), YEAR, fish, strokeWidth=2.5)
    seen = counts.dropna().clip(lower=1).rename("runs").rename_axis("year").reset_index()
    chart += charts.lines(seen, YEAR, fish, stroke=INK)
    if later:
        unfitted = alt.Chart(pd.DataFrame({"year": list(later), "runs": list(later.values())})).encode(YEAR, fish)
        chart += unfitted.mark_point(color=charts.RED, size=70, filled=True, opacity=1)
    return chart.properties(height=200)


def show_horizon(results: Results, years: int, label: str) -> None:
    columns = {f"{metric}_within_{years}": heading for metric, heading in WITHIN.items()}
    caption = f"The first {years} years. Risk is the chance of reaching that class, by population size, at any time."
    show.metrics(results, columns, label, caption)


def from_a_fitted_start(results: Results) -> bool:
    return all(scenario["parameters"].get("start") for scenario in results.inputs["scenarios"])


def horizons(results: Results) -> list[int]:
    """Those that the run is long enough to score."""
    return [years for years in HORIZONS if years <= results.inputs["years"]]


def show_outlook(results: Results) -> None:
    """For a user's own page."""
    show.say("## The outlook\n\nThe model behind a fitted start is srwc's own, and is not an agency's assessment.")
    for years in horizons(results):
        show_horizon(results, years, f"{years} years")
    start = results.inputs["scenarios"][0]["parameters"]["start"]
    rule = "2018" if "2018" in results.rules else results.rules[0]
    case = Results(results.inputs, results.where(rule=rule).cases[:1])
    counts = pd.Series(start["counts"], range(start["year"] - len(start["counts"]), start["year"]))
    where = ", in the first scenario" * (len(results.cases) > len(results.rules))
    caption = f"""The record's runs (fitted where it has none), then the median and the 50% and 90% intervals under rule
        {show.literal(rule)}{where}."""
    show.figure(fan(case, counts), "Runs to come", caption)
