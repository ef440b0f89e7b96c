"""From a record and its priors to the arrays that the sampler takes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from srwc_lib.chance.arrays import Array
from srwc_lib.errors import InputError
from srwc_lib.winter_chinook.observations import life_cycle
from srwc_lib.winter_chinook.observations.life_cycle import FIXED
from srwc_lib.winter_chinook.observations.priors import HEAT, JACKS, WEAK, Prior, with_defaults
from srwc_lib.winter_chinook.observations.record import COUNTED
from srwc_lib.winter_chinook.readers.record import checked

FEWEST_RUNS, QUANTILES = 4, 12


def prepared(
    record: pd.DataFrame, priors: Mapping[str, Any] = WEAK, heat_carryover: bool = False
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Prior], dict[str, Array]]:
    """The counted years, the later rows, every prior and the sampler's data. Refuses a record that cannot be fitted."""
    years = np.arange(record["year"].min(), record["year"].max() + 1)
    given = checked(record).set_index("year").reindex(years).reset_index()
    counted = given["year"] <= given.dropna(subset=COUNTED, how="all")["year"].max()
    record, ahead = given[counted], given[~counted].dropna(subset=given.columns[1:], how="all")
    defaults = WEAK | JACKS if record["jacks"].count() else WEAK
    every_prior = with_defaults(priors, defaults | HEAT if heat_carryover else defaults)
    # A refit's emptied years count towards the arrays' length. A row ahead must not, since that would change the draws.
    return record, ahead, every_prior, _data(record, every_prior, len(record if len(ahead) else given))


def female_share_of(record: pd.DataFrame) -> float:
    """Survival is fitted to whole runs, but fry come from counted females. A projection must link the two as the
    record does, or each generation would gain or lose females. With too few years to tell, the papers' half stands.

    The years are pooled: a mean of yearly shares is biased low, since a strong brood's jacks swamp a weak run.
    """
    known = record.query("females >= 0 and escapement > 0")
    if len(known) < FEWEST_RUNS:
        return FIXED.female_share
    females = known["females"].sum() + known["broodstock"].sum() / 2  # the simulation takes broodstock in pairs
    share = float(np.clip(females / known["escapement"].sum(), 0.05, 0.95))
    return round(life_cycle.juvenile_female_share(share, float(record["impact_rate"].mean())), 3)


def _data(record: pd.DataFrame, priors: Mapping[str, Prior], years: int) -> dict[str, Array]:
    """The record as arrays and masks, with an unknown brood in front to supply the first run's oldest fish.

    Empty years at the end take the length past `years`, so that a record one year longer seldom needs compiling again.
    """
    if record.empty:
        raise InputError("escapement is empty; expected a count of spawners in at least seven years")
    r = record.set_index("year").reindex(record["year"].min() - 1 + np.arange(years // 4 * 4 + 4))
    runs = r["escapement"].where(np.arange(len(r)) >= 4)  # the earlier ones come from broods before the record
    if runs.count() < FEWEST_RUNS:
        raise InputError(
            f"only {runs.count()} runs come from broods in the record, too few to inform juvenile_survival_mean, "
            f"its cv and autocorrelation, or hatchery_survival_ratio; expected {FEWEST_RUNS}, from its fourth year on"
        )
    for name, needs in [("presmolts", "hatchery_survival_ratio"), ("impact_rate", "juvenile_survival_mean")]:
        if not r[name].count():
            raise InputError(f"{name} is empty, so nothing can inform {needs}; enter 0 for a year with none")
    data = {"knots": ndtri(np.arange(1, QUANTILES) / QUANTILES)}
    counts = {
        "fry": r["fry"],
        "natural": runs - r["hatchery_origin"],
        "hatchery": r["hatchery_origin"].where(runs.notna()),
    }
    if r["jacks"].count():
        counts["jacks"] = r["jacks"].where(np.arange(len(r)) >= 2)
    for name, fish in (counts | {"total": runs.where(r["hatchery_origin"].isna())}).items():
        data |= {name: np.log1p(fish.fillna(0).to_numpy()), f"{name}_known": fish.notna().to_numpy()}
    data["fry_variance"] = np.log1p(r["fry_cv"].fillna(FIXED.fry_estimate_cv).clip(lower=0.01).to_numpy() ** 2)

    in_river = r["escapement"] - r["broodstock"].fillna(0)
    in_river = in_river.fillna(r["females"] / FIXED.female_share).interpolate(limit_direction="both").clip(lower=1)
    for name in ("females", "degree_days", "presmolts", "impact_rate"):
        base = in_river if name == "females" else pd.Series(1.0, r.index)  # unknown females are a share of the run
        others = (r[name] / base).dropna().tolist() or [FIXED.female_share if name == "females" else 0.0]
        data[f"{name}_quantiles"] = np.quantile(others, (np.arange(QUANTILES) + 0.5) / QUANTILES)
        data |= {
            name: r[name].fillna(0).to_numpy(),
            f"{name}_known": r[name].notna().to_numpy(),
            f"{name}_base": base.to_numpy(),
        }
    data["female_share"] = np.array(female_share_of(record))
    data["returned"] = r.index.to_numpy() <= runs.fillna(r["jacks"]).last_valid_index() - 2
    data["guess"] = np.log1p(1.7 * r["escapement"].shift(-3).fillna(runs.median()).to_numpy())  # where the chains begin
    every_prior = [*priors.values()] if "heat_carryover" in priors else [*priors.values(), Prior("plain", 0, 0)]
    data["prior_centre"], data["prior_sd"] = np.array([(prior.centre, prior.sd) for prior in every_prior]).T
    return data
