"""The evidence for the fit: how it follows each series, what it learnt, and how it would have forecast."""

import altair as alt
import numpy as np
import pandas as pd
from scipy.special import ndtri

from srwc_lib.chance.distributions import log_variance
from srwc_lib.display import charts
from srwc_lib.display.charts import INK, Chart, x_axis, y_axis
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017
from srwc_lib.winter_chinook.observations.fit import Fit, intervals

YEAR = x_axis("year", "Year", "d", zero=False, nice=False, padding=18)
NAMES = {
    "temperature_intercept": "Egg survival when cool (logit)",
    "temperature_slope": "Effect of a degree day",
    "density_dependence": "Density dependence",
    "recruitment_cv": "CV of fry",
    "juvenile_survival_mean": "Mean juvenile survival",
    "juvenile_survival_cv": "CV of juvenile survival",
    "juvenile_survival_autocorrelation": "Autocorrelation of survival",
    "hatchery_survival_ratio": "Hatchery advantage",
    "hatchery_survival_cv": "CV of that advantage",
    "heat_carryover": "Heat carry-over",
    "count_cv": "CV of a run about the fit",
    "broodstock_target": "Broodstock of each sex",
    "impact_cv": "CV of the realised rate",
}


def beside(table: pd.DataFrame, title: str, panel: str | None = None, columns: int = 2) -> Chart:
    """`median` within `p05` to `p95` by `year`, with what was `observed` as points."""
    numbers = ["median", "p05", "p95", "observed"]
    base = alt.Chart(table.assign(**table[numbers].clip(lower=1).round())).encode(YEAR)

    def y(field: str) -> alt.Y:
        return y_axis(field, title, "~s", type="log").axis(format="~s", values=[10**k for k in range(9)])

    chart = base.mark_area(opacity=0.25).encode(y("p05"), y2="p95:Q") + base.mark_line().encode(y("median"))
    chart += base.mark_circle(color=INK, opacity=1, size=25).encode(y("observed"))
    return charts.panels(chart, panel, table[panel], columns, 150).resolve_scale(y="independent") if panel else chart


def series(fit: Fit) -> Chart:
    record, runs = fit.record.set_index("year"), fit.runs[..., 4:]
    parts = {
        "Whole run": (runs.sum(axis=0), record["escapement"]),
        "Natural origin": (runs[0], record["escapement"] - record["hatchery_origin"]),
        "Hatchery origin": (runs[1], record["hatchery_origin"]),
        "Fry, from females and temperature alone": (fit.sampled["curve"][:, 1:], record["fry"]),
    }
    tables = [
        intervals(values, fit.broods[-values.shape[1] :]).join(seen.rename("observed"), "year").assign(series=name)
        for name, (values, seen) in parts.items()
    ]
    return beside(pd.concat(tables), "Fish", "series")


def learning(fit: Fit) -> Chart:
    """Each parameter's prior and posterior, as a median and a 90% interval, and the value of O'Farrell (2017)."""
    sources = {"Prior": charts.GREY, "Posterior": charts.BLUE, "2017": charts.RED}
    panels = []
    for name, draws in fit.posterior.items():
        prior, printed = fit.priors[name], getattr(OFARRELL_2017, name)
        rows = [
            ("Prior", *prior.value(prior.centre + prior.sd * ndtri([0.5, 0.05, 0.95]))),
            ("Posterior", *draws.quantile([0.5, 0.05, 0.95])),
            *(
                ("2017", value, value, value)
                for value in ([0, 0.5] if "autocorr" in name else [printed] if printed else [])
            ),
        ]
        table = pd.DataFrame(rows, columns=["source", "median", "p05", "p95"])
        kind = "log" if prior.scale in ("log", "logit") else "linear"
        x = x_axis("median", None, type=kind, zero=False, nice=False, padding=10).axis(
            format="~g", tickCount=3, labelOverlap="greedy", labelSeparation=8
        )
        base = alt.Chart(table).encode(
            alt.Y("source:N", title=None, scale=alt.Scale(domain=list(sources))),
            charts.colour("source", sources, legend=None),
        )
        layers = base.mark_circle(size=60, opacity=1).encode(x) + base.mark_rule(strokeWidth=2).encode(
            x="p05:Q", x2="p95:Q"
        )
        panels.append(layers.properties(title=NAMES[name], width=165, height=60))
    return alt.concat(*panels, columns=3)


def survival_against_heat(fit: Fit) -> pd.DataFrame:
    """Each returned brood's `degree_days`, and its median juvenile `survival`."""
    returned = fit.sampled["returned"]
    survival = pd.Series(np.median(fit.sampled["survival"][:, returned], axis=0), fit.broods[returned])
    table = pd.DataFrame({"degree_days": fit.record.set_index("year")["degree_days"], "survival": survival})
    return table.dropna().rename_axis("brood").reset_index()


def heat(table: pd.DataFrame) -> Chart:
    """`survival_against_heat`, with the hottest broods named."""
    x = x_axis("degree_days", "Degree days above 12 °C in the brood's summer")
    y = y_axis("survival", "Survival from fry to age 2", ".2~%", type="log", nice=False, padding=12)
    y = y.axis(format=".2~%", values=[step * 10.0**power for power in range(-4, 0) for step in (1, 2, 5)])
    tips = ["brood:O", "degree_days:Q", alt.Tooltip("survival:Q", format=".2%")]
    dots = alt.Chart(table).mark_circle(size=60, opacity=1).encode(x, y, tooltip=tips)
    names = alt.Chart(table.nlargest(6, "degree_days")).mark_text(align="left", dx=7, color=INK, tooltip=None)
    return (dots + names.encode(x, y, text="brood:O")).properties(height=190)


def anomalies(fit: Fit) -> pd.DataFrame:
    """By brood, on the log scale: counted fry less the curve's median, and juvenile survival less its own."""
    v, counted = fit.values, fit.record["fry"].to_numpy()
    curve = np.log(fit.sampled["curve"][:, 1:]) - log_variance(v[["recruitment_cv"]].to_numpy()) / 2
    usual = np.log(v[["juvenile_survival_mean"]].to_numpy()) - log_variance(v[["juvenile_survival_cv"]].to_numpy()) / 2
    returned = fit.sampled["returned"]
    fry = intervals(np.log(np.maximum(counted, 1)) - curve, fit.broods[1:])
    fry["known"] = fit.record["degree_days"].notna()
    survival = intervals(np.log(fit.sampled["survival"][:, returned]) - usual, fit.broods[returned])[1:].assign(
        known=True
    )
    return pd.concat({"Fry": fry.dropna(), "Juvenile survival": survival}, names=["series"]).reset_index("series")


def residuals(table: pd.DataFrame, marked: range) -> Chart:
    """`anomalies`, with the `marked` broods in red."""
    table = table.assign(marked=table["year"].isin(marked))
    colour = alt.condition("datum.marked", alt.value(charts.RED), alt.value(charts.BLUE))
    base, title = alt.Chart(table).encode(YEAR.title("Brood year"), color=colour), "Log of the ratio to the usual value"
    chart = base.mark_rule().encode(y_axis("p05", title), y2="p95:Q")
    chart += base.mark_circle(opacity=1, size=40).encode(y_axis("median", title))
    return charts.panels(chart, "series", table["series"], 2, 190)


def forecasts(table: pd.DataFrame, actual: pd.Series) -> Chart:
    """Each method's forecasts, with what was at sea as points."""
    return beside(table.assign(observed=table["year"].map(actual)), "Age-3 fish", "method").resolve_scale(y="shared")


def rates(table: pd.DataFrame, references: dict[str, float]) -> Chart:
    """`median`, `p05` and `p95` of each `rate`, by `climate`, against the rates that were fished."""
    y, title = alt.Y("climate:N", sort=None, title=None), "Age-3 impact rate"
    base = alt.Chart(table)
    chart = base.mark_rule(strokeWidth=2, color=charts.BLUE).encode(x_axis("p05", title, ".1~f"), y, x2="p95:Q")
    chart += base.mark_circle(size=70, opacity=1).encode(x_axis("median", title, ".1~f"), y)
    for value in references.values():
        chart += base.mark_rule(color=INK, strokeDash=[4, 3]).encode(x=alt.datum(value))
    return charts.panels(chart, "rate", table["rate"], 2, 100)
