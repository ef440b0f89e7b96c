"""Claims, sentences and charts of the hindcast."""

import calendar
from typing import Any

import altair as alt
import pandas as pd

from srwc_lib.display import charts
from srwc_lib.display.charts import Chart, x_axis, y_axis
from srwc_lib.display.claims import Claim
from srwc_lib.display.diagrams import FRESH, MARINE, SHADE, diagram
from srwc_lib.engine.experiments import define
from srwc_lib.engine.results import Results
from srwc_lib.engine.runner import run
from srwc_lib.hindcast.figures import COLOURS, SECTOR_NAMES, YEAR, sport_share
from srwc_lib.hindcast.model import legal_share
from srwc_lib.hindcast.parameters import MONTHS, OFARRELL_2015
from srwc_lib.hindcast.validation import Tables

LEGAL = {  # Table 1, from February on. January's share at 26 inches is lost in our copy.
    20: [0.438, 0.674, 0.849, 0.941, 0.979, 0.993, 0.998, 0.999, 1, 1, 1, 1],
    24: [0.035, 0.035, 0.115, 0.286, 0.504, 0.704, 0.847, 0.929, 0.970, 0.988, 0.991, 0.985],
    26: [0.035, 0.035, 0.035, 0.052, 0.157, 0.331, 0.537, 0.717, 0.846, 0.923, 0.937],
}
USUAL_RELEASE_MORTALITY, EARLIER_LIMIT = 0.14, 20  # of the sport fishery, without mooching, and until 1995
AREA_NAMES = {"SF": "San Francisco", "MO": "Monterey"}


def table_claims() -> list[Claim]:
    """The look-ups of Table 1. They test the code and not the paper, so the page leaves them to the tests."""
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


def in_words(left_out: pd.DataFrame) -> str:
    """The record of `leave_each_year_out`, as a warning to set beside any single year's figure."""
    misses = (left_out["median"] - left_out["tags"]).abs()
    worst, inside = left_out.loc[misses.idxmax()], left_out["tags"].between(left_out["low"], left_out["high"]).sum()
    naive = (left_out["tags"] - left_out["tags"].mean()).abs() * len(left_out) / (len(left_out) - 1)
    return (
        f"Leaving out each of the {len(left_out)} fished years that have tags, the hindcast misses that year's rate by "
        f"{100 * misses.mean():.0f} points on average, and its 68% interval holds it {inside} times. "
        f"Guessing the mean of the other years misses by {100 * naive.mean():.0f} points, and the hindcast's "
        f"correlation with the tags is {left_out['median'].corr(left_out['tags']):.2f}. For "
        f"{worst['year']:.0f} it gives {worst['median']:.2f}, where the tags give {worst['tags']:.2f}."
    )


def effort(table: pd.DataFrame) -> Chart:
    yearly = table.groupby(["year", "sector"], as_index=False)["effort"].sum()
    units = {"commercial": "Commercial effort (vessel days)", "recreational": "Sport effort (angler days)"}
    return alt.hconcat(
        *(
            charts.lines(rows, YEAR, y_axis("effort", units[sector], ",.0f"), stroke=COLOURS[sector]).properties(
                width=280, height=200
            )
            for sector, rows in yearly.groupby("sector")
        )
    )


def sport_share_by_year(table: pd.DataFrame) -> Chart:
    share = sport_share(table).rename("share").reset_index()
    axis = y_axis("share", "Sport share of the impact rate", ".0%", domain=[0, 1])
    return charts.lines(share, YEAR, axis).properties(height=180)


def by_year(table: pd.DataFrame, title: str) -> Chart:
    """A line for each column of a table that has a row for each year."""
    long = charts.curves(table.index, dict(table.items())).rename(columns={"x": "year"})
    return charts.lines(long, YEAR, y_axis("y", title, ".2~f"), "series")


def causes(results: Results) -> Chart:
    yearly = results.table("strata").groupby(["year", "cause"], as_index=False)["value"].sum()
    yearly["cause"] = yearly["cause"].map({"harvest": "Harvest", "release": "Release", "dropoff": "Drop-off"})
    rate = y_axis("value", "Mean age-3 impact rate", ".3~f")  # bars, so that a closed year shows as nothing
    return (
        alt.Chart(yearly)
        .mark_bar(size=13)
        .encode(YEAR.scale(zero=False, nice=False, padding=12), rate, alt.Color("cause:N", title=None))
    )


def left_out(table: pd.DataFrame) -> Chart:
    """Each tagged year's hindcast, made without its own tags, beside what those tags say."""
    base, title = alt.Chart(table).encode(alt.X("year:O", title="Year")), "Age-3 impact rate"
    interval = base.mark_rule(strokeWidth=3, color=charts.SKY).encode(y_axis("low", title, ".2~f"), y2="high:Q")
    both = table.rename(columns={"median": "Hindcast", "tags": "Tags"}).melt("year", ["Hindcast", "Tags"], "source")
    colours = charts.colour("source", {"Hindcast": charts.BLUE, "Tags": charts.RED})
    dots = (
        alt.Chart(both).mark_circle(size=90, opacity=1).encode(alt.X("year:O"), y_axis("value", title, ".2~f"), colours)
    )
    return (interval + dots).properties(width=520, height=220)


def against_fall_run(medians: pd.Series, fall_run: pd.Series) -> Chart:
    table = pd.DataFrame({"winter": medians, "fall": fall_run}).dropna().rename_axis("year").reset_index()
    axes = (
        x_axis("fall", "Fall-run ocean harvest rate", ".2~f"),
        y_axis("winter", "Winter-run median impact rate", ".2~f"),
    )
    dots = alt.Chart(table).mark_circle(size=45, opacity=1).encode(*axes, tooltip=["year:O", "fall:Q", "winter:Q"])
    return (dots + charts.point_labels(table, *axes, "year", 340)).properties(height=340)


def areas() -> Chart:
    boxes = [
        (120, 0, 300, 40, SHADE, "Further north: few winter Chinook", "Not in the model"),
        (120, 44, 300, 80, MARINE, "San Francisco area (SF)", "Point Arena to Pigeon Point"),
        (120, 128, 300, 110, MARINE, "Monterey area (MO)\nlittle catch south of Point Sur", "Pigeon Point to Mexico"),
        (424, 0, 170, 238, FRESH, "", "California"),
    ]
    labels = [
        (480, 42, "Point Arena"),
        (510, 84, "Sacramento River mouth"),
        (480, 126, "Pigeon Point"),
        (480, 228, "To Mexico"),
    ]
    return diagram(boxes, [(70, 70, 70, 25)], [*labels, (70, 8, "N")], 245)


def contact_rates(table: pd.DataFrame, early_rate: pd.DataFrame) -> Chart:
    """Each year's estimate, their mean and median, and the solved February-March rate."""
    table = table.rename(columns={"contact_rate_per_effort": "value"})
    averages = table.groupby(["month", "area", "sector"])["value"].agg(["mean", "median"]).rename_axis(columns="metric")
    solved = early_rate[early_rate["metric"].isin(["mean", "median"])].dropna(subset="value")
    early = [
        solved.assign(month=m, area=area, sector="recreational") for m in (2, 3) for area in table["area"].unique()
    ]
    parts = [table.assign(metric="one year"), averages.stack().rename("value").reset_index(), *early]
    long = pd.concat(parts).sort_values(["area", "sector"], ascending=[False, True], kind="stable")
    panel = long["area"].replace(AREA_NAMES) + ", " + long["sector"].replace(SECTOR_NAMES).str.lower()
    long = long.assign(panel=panel, value=long["value"] * 1e6)
    long["month"] = [calendar.month_abbr[month] for month in long["month"]]
    kinds = {"one year": charts.GREY, "mean": charts.RED, "median": charts.BLUE}
    shapes = alt.Scale(domain=list(kinds), range=["circle", "triangle", "square"])
    chart = alt.Chart(long).mark_point().encode(
        alt.X("month:N", sort=list(calendar.month_abbr), title=None),
        y_axis("value", "Daily contact rate × 1,000,000", ",.1~f", type="sqrt"),
        charts.colour("metric", kinds),
        alt.Shape("metric:N", scale=shapes, title=None),
        tooltip=["year:O", "metric:N", alt.Tooltip("value:Q", format=".3~f")],
    )  # fmt: skip
    return charts.panels(chart, "panel", long["panel"], 2, 170).resolve_scale(y="independent")


def sport_release_deaths(tables: Tables, trials: int | None, **settings: Any) -> pd.DataFrame:
    """The mean share of the cohort that dies after release from sport gear, by year, with each change undone."""
    rules = tables["regulations"]
    sport, limit, mortality = rules["sector"] == "recreational", rules["size_limit"], rules["release_mortality"]
    small = {"size_limit": limit.mask(sport & (rules["year"] > 1995), EARLIER_LIMIT)}
    gentle = {"release_mortality": mortality.mask(sport, USUAL_RELEASE_MORTALITY)}
    changes = {
        "As it was": {},
        "Without mooching": gentle,
        "Without the higher limit": small,
        "Without either": small | gentle,
    }
    grid = {"inputs": {name: tables | {"regulations": rules.assign(**change)} for name, change in changes.items()}}
    strata = run(define("hindcast", trials=trials, grid=grid, **settings)).table("strata")
    deaths = strata.query("sector == 'recreational' and cause == 'release'").groupby(["year", "inputs"])["value"].sum()
    return deaths.unstack()[list(changes)].reindex(range(strata["year"].min(), strata["year"].max() + 1), fill_value=0)
