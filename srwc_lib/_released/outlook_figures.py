"""The years ahead, from a fitted start."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.display import charts, show
from srwc_lib.display.charts import INK, Chart, x_axis, y_axis
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.model.metrics import HORIZONS

YEAR = x_axis("year", "Year", "d", zero=False, nice=False)


def fan(results: Results, counts: pd.Series, later: Mapping[int, float] | None = None) -> Chart:
    """Observed runs, continued by one case's median and its 50% and 90% intervals. `later` runs were not fitted."""
    ahead = results.table("by_year").pivot(index="year", columns="metric", values="value").filter(like="escapement_p")
    ahead = ahead.clip(lower=1).round()
    every_run = np.log10([*ahead.to_numpy().ravel(), *counts.dropna().clip(lower=1), *(later or {}).values()])
    powers = [10**k for k in range(int(every_run.min()), int(every_run.max()) + 2)]
    fish = y_axis("runs", "Run (fish)", ",.0f", type="log", domain=[powers[0], powers[-1]], nice=False)
    fish = fish.axis(format=",.0f", values=powers, labelExpr="datum.value == 1 ? '1 or none' : datum.label")
    ahead = ahead.reset_index()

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


def from_a_fitted_start(results: Results) -> bool:
    return all(scenario["parameters"].get("start") for scenario in results.inputs["scenarios"])


def horizons(results: Results) -> list[int]:
    """Those that the run is long enough to score."""
    return [years for years in HORIZONS if years <= results.inputs["years"]]


WITHIN = {
    "p_at_risk": ("Moderate or high risk", ".1%"),
    "p_high_risk": ("High risk", ".1%"),
    "lowest_run": ("Mean lowest run", ",.0f"),
    "mean_realized_impact": ("Mean impact rate", ".3f"),
    "share_years_closed": ("Years closed by the rule", ".1%"),
    "share_years_below_de_minimis": ("Years below 0.1", ".1%"),
}


def show_horizon(results: Results, years: int, label: str) -> None:
    columns = {f"{metric}_within_{years}": heading for metric, heading in WITHIN.items()}
    caption = f"The first {years} years. Risk is the chance of reaching that class, by population size, at any time."
    show.metrics(results, columns, label, caption)


def levers(outlooks: Mapping[str, Mapping[str, Results]], base_case: Results, guide: float) -> Chart:
    """Risk within 25 years and the hatchery's share of the run, for each setting of each lever.

    `outlooks` holds one case for each lever and setting. Dashes mark the base case, and the `guide` to the share.
    """
    counted = {"All fish": "p_at_risk_within_25", "Natural-origin fish only": "p_natural_at_risk_within_25"}
    risks = pd.DataFrame(
        {"lever": lever, "setting": setting, "counting": fish, "risk": case.estimate(metric).value}
        | {"share": case.estimate("mean_hatchery_share").value}
        for lever, settings in outlooks.items()
        for setting, case in settings.items()
        for fish, metric in counted.items()
    )
    base_risks = pd.DataFrame({"counting": fish, "risk": base_case.estimate(m).value} for fish, m in counted.items())
    shape = alt.Shape("counting:N", title="Counting", scale=alt.Scale(range=["circle", "triangle-up"]))
    tips = ["setting:N", "counting:N", alt.Tooltip("risk:Q", format=".1%"), alt.Tooltip("share:Q", format=".0%")]

    rows = []
    for lever, table in risks.groupby("lever", sort=False):
        is_last, height = lever == list(outlooks)[-1], 22 * table["setting"].nunique()
        risk = x_axis("risk", "Chance of being at risk within 25 years" if is_last else None, ".0%")
        risk = risk.scale(domain=[0, 1])
        share = x_axis("share", "Hatchery share" if is_last else None, ".0%").axis(
            format=".0%", tickCount=3, labelFlush=True
        )
        share = share.scale(domain=[0, 1])
        setting = alt.Y("setting:N", sort=list(outlooks[str(lever)]), title=None)

        dots = alt.Chart(table).mark_point(filled=True, opacity=1, size=80, color=INK)
        names = setting.axis(minExtent=215, maxExtent=215, labelLimit=205, grid=True)  # one width, so that rows align
        dots = dots.encode(risk, names, shape, tooltip=tips)
        dashes = alt.Chart(base_risks).mark_rule(color=charts.GREY, strokeDash=[4, 3]).encode(risk)
        bars = alt.Chart(table.drop_duplicates("setting")).mark_bar(color=charts.GREY, size=10)
        bars = bars.encode(share, setting.axis(None))
        limit = alt.Chart(pd.DataFrame({"share": [guide]})).mark_rule(color=INK, strokeDash=[4, 3]).encode(share)
        left = (dashes + dots).properties(width=310, height=height, title=alt.Title(str(lever), anchor="start"))
        rows.append(alt.hconcat(left, (bars + limit).properties(width=140, height=height), spacing=25))
    return alt.vconcat(*rows, spacing=10)


def show_outlook(results: Results) -> None:
    """The section of a parameter file's page."""
    from srwc_lib._released import own_outlook  # which imports this module

    own_outlook.show_outlook(results)
