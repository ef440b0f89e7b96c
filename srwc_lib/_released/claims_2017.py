"""O'Farrell (2017) prints no results, so these rows check the model against PFMC's management record."""

import numpy as np
import pandas as pd

from srwc_lib.display.claims import Claim
from srwc_lib.files import datasets
from srwc_lib.files.workspace import NEEDS_DATA, have_data
from srwc_lib.winter_chinook.model import river
from srwc_lib.winter_chinook.model.knowledge import geometric_mean
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017
from srwc_lib.winter_chinook.observations import observed, public_record

PFMC = "PFMC 2022"


def rule_claims() -> list[Claim]:
    target = float(np.mean(OFARRELL_2017.broodstock_target))  # a target may be a list, but the supplement's is not
    release = river.hatchery_presmolts(target, OFARRELL_2017.presmolts_per_female)
    return [
        Claim("Parameterization", "Pre-smolts from the target broodstock", "150,000", float(release), kind="check"),
        *(
            Claim(PFMC, f"Cap for {row.year}, from {row.input:,}", f"{row.published:.1%}", row.ours, kind="check")
            for row in observed.recomputed_caps().itertuples()
        ),
    ]


def runs_by_origin() -> pd.DataFrame:
    """The runs whose hatchery fish were counted, by year, with and without those fish. Battle Creek is left out."""
    runs = public_record.surveyed_runs().loc[public_record.FIRST_SURVEY :].dropna().rename_axis("year")
    natural = runs["escapement"] - runs["hatchery_origin"]
    return pd.DataFrame({"All fish": runs["escapement"], "Natural origin only": natural})


def data_claims() -> list[Claim]:
    """PFMC's inputs to the rule, rebuilt from the public series."""
    means, forecasts, reasons = {}, {}, dict.fromkeys(observed.CAPS, NEEDS_DATA)
    if have_data(datasets.ESCAPEMENT, datasets.FRY, datasets.RELEASES):
        runs = observed.escapement()
        for year in observed.GEOMETRIC_MEANS:
            means[year] = float(geometric_mean(runs.loc[year - 3 : year - 1].to_numpy()))
        forecasts = observed.forecasts().set_index("year")["ours"].to_dict()
        for year, published in observed.GEOMETRIC_MEANS.items():
            reasons[year] = f"Off by {means[year] / published - 1:+.2%}: GrandTab's counts differ a little from PFMC's."
        for year, published in observed.FORECASTS.items():
            reasons[year] = (
                f"Off by {forecasts[year] / published - 1:+.0%}. We use the supplement's fixed parameters and "
                "public fry and release figures; PFMC's inputs and fitted values for that year are not at hand."
            )
    claims = []
    for year, published in observed.GEOMETRIC_MEANS.items():
        name = f"Geometric mean for {year}"
        claims.append(Claim(PFMC, name, f"{published:,}", means.get(year), reasons[year], kind="comparison"))
    for year, published in observed.FORECASTS.items():
        name = f"Forecast for {year}"
        claims.append(Claim(PFMC, name, f"{published:,}", forecasts.get(year), reasons[year], kind="comparison"))
    return claims
