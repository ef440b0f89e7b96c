"""Charts of the proxies."""

from decimal import Decimal

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib.display import charts
from srwc_lib.display.charts import INK, Chart, x_axis, y_axis
from srwc_lib.display.claims import Claim
from srwc_lib.engine.results import Results
from srwc_lib.reference_points import ricker
from srwc_lib.reference_points.memo import PUBLISHED
from srwc_lib.reference_points.parameters import Parameters
from srwc_lib.reference_points.proxies import group_rates, stock_table


def stock_rates(stocks: pd.DataFrame, references: dict[str, float]) -> Chart:
    """Each stock's F_MSY, against labelled proxies."""
    rate = x_axis("f_msy", "Exploitation rate at MSY", ".2f", domain=[0, 1])
    dots = alt.Chart(stocks).mark_circle(size=90, opacity=1)
    dots = dots.encode(rate, alt.Y("stock:N", sort="-x", title=None), alt.Color("region:N", title="Region"))
    lines = alt.Chart(pd.DataFrame({"name": list(references), "f_msy": list(references.values())})).encode(rate)
    labels = lines.mark_text(color=INK, dy=-8).encode(text="name:N", y=alt.value(0))
    return (lines.mark_rule(color=INK, strokeDash=[4, 3]) + labels + dots).properties(
        height=17 * max(len(stocks), 4), width=520
    )


def means_without_each(p: Parameters) -> pd.DataFrame:
    """Each group's mean without each of its estimates in turn."""
    groups = group_rates(stock_table(p).set_index("stock")["f_msy"], p.groups)
    rows = [(name, out, rates.drop(out).mean()) for name, rates in groups.items() for out in rates.index]
    return pd.DataFrame(rows, columns=["group", "without", "mean"])


def leave_one_out(table: pd.DataFrame, proxies: pd.DataFrame) -> Chart:
    axes = x_axis("mean", "Mean exploitation rate at MSY", ".3~f", zero=False), alt.Y("group:N", sort=None, title=None)
    dots = (
        alt.Chart(table)
        .mark_circle(size=70, opacity=0.6)
        .encode(*axes, tooltip=["without:N", alt.Tooltip("mean:Q", format=".3f")])
    )
    whole = alt.Chart(proxies).mark_tick(color=INK, thickness=2, size=20).encode(*axes)
    return (dots + whole).properties(height=32 * max(len(proxies), 1), width=500)


def past_rates(rates: pd.Series, old: float, new: float) -> Chart:
    """Each year's exploitation rate, coloured by the proxies that it exceeds."""
    higher, lower = max(old, new), min(old, new)
    classes = {f"Above {higher}": charts.WINE, f"Above {lower} only": charts.ORANGE, "Above neither": charts.SKY}
    table = rates.rename("rate").rename_axis("year").reset_index()
    table["class"] = np.select([table["rate"] > higher, table["rate"] > lower], list(classes)[:2], "Above neither")
    rate = y_axis("rate", "Exploitation rate", ".2~f", domain=[0, 1])
    year = x_axis("year", "Year", "d", zero=False, nice=False, padding=12)
    bars = alt.Chart(table).mark_bar(size=11).encode(year, rate, charts.colour("class", classes))
    return bars + charts.level(rate, old) + charts.level(rate, new)


NAMES = {"s_msy": "S_MSY", "s_mp": "S_MP", "f_msy": "F_MSY", "r_ratio": "R_MSY/R_MP", "y_ratio": "Y_MP/Y_MSY"}


def beta_rounding(beta: float) -> float:
    """The most by which the printed beta can be off, as a fraction of it. Appendix C gives at least three figures."""
    printed = Decimal(repr(beta))
    return 0.5 * 10.0 ** min(int(printed.as_tuple().exponent), printed.adjusted() - 2) / beta


def table_claims(results: Results) -> list[Claim]:
    """Table 1 is arithmetic on printed inputs, so its rows are checks. Its S_MSY/S_MP column repeats F_MSY."""
    claims = []
    for ours in results.table("stocks").itertuples():
        if ours.stock not in PUBLISHED:
            continue
        printed = PUBLISHED[ours.stock]
        last_digit_of_alpha = int(Decimal(repr(ours.alpha)).as_tuple().exponent)
        # The printed inputs come first, and then the four extremes that their rounding allows.
        alphas = ours.alpha + np.array([0, -1, -1, 1, 1]) * 0.5 * 10.0**last_digit_of_alpha
        betas = ours.beta * (1 + np.array([0, -1, 1, -1, 1]) * beta_rounding(ours.beta))
        corners = ricker.ratios(ricker.reference_points(pd.DataFrame({"alpha": alphas, "beta": betas})))
        for column, name in NAMES.items():
            value, slack = getattr(ours, column), (corners[column] - corners[column][0]).abs().max()
            style = "," if column in ("s_msy", "s_mp") else ".2f"
            published = format(getattr(printed, column), style)
            claims.append(Claim("Table 1", f"{ours.stock}: {name}", published, value, kind="check", slack=slack))
    return claims
