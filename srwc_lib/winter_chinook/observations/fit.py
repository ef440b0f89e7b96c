"""Fitting the life cycle to a record, and what follows from the fit."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from srwc_lib.chance import distributions, draws
from srwc_lib.chance.arrays import Array
from srwc_lib.engine.fingerprints import watch
from srwc_lib.errors import InputError, notify, unknown
from srwc_lib.files import saved
from srwc_lib.versions import versions
from srwc_lib.winter_chinook.model import fitted_start, forecast, ocean, parameters, river
from srwc_lib.winter_chinook.observations import _seasons, hatchery, life_cycle, priors
from srwc_lib.winter_chinook.observations.life_cycle import FIXED
from srwc_lib.winter_chinook.observations.priors import _JACKS, HEAT, WEAK, Prior
from srwc_lib.winter_chinook.observations.record import checked
from srwc_lib.winter_chinook.observations.record_checks import COUNTED

NEEDS_EXTRA = 'The fit needs NumPyro, the extra named fit: in a clone of srwc, run pip install ".[fit]".'
DRAWS, FEWEST_RUNS, QUANTILES = 500, 4, 12
MOST_R_HAT, FEWEST_EFFECTIVE, MOST_DIVERGENT = 1.05, 100, 0.005
LITTLE_LEARNT = 0.75  # of the prior's SD, left in the posterior
_fingerprint = watch(distributions, life_cycle, parameters, priors, river)


class NotConverged(RuntimeError):
    """The chains disagree, so their draws are not a posterior."""


def can_fit() -> bool:
    return bool(_extra())


def _extra() -> list[str]:
    try:
        return [version("jax"), version("numpyro")]
    except PackageNotFoundError:
        return []


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The `record`, the `priors`, and the sampler's output by [draw, ...]. Broods begin one year before the record.

    The record ends with its last count. Any later rows, which hold only inputs, are `ahead`.
    """

    record: pd.DataFrame
    priors: Mapping[str, Prior]
    sampled: dict[str, Array]
    ahead: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def broods(self) -> Array:
        return np.arange(self.record["year"].min() - 1, self.record["year"].max() + 1)

    @property
    def versions(self) -> dict[str, str]:
        """The software on which the draws depend."""
        return versions() | dict(zip(("jax", "numpyro"), _extra(), strict=False))

    @cached_property
    def female_share(self) -> float:
        return _female_share(self.record)

    @cached_property
    def values(self) -> pd.DataFrame:
        """Every parameter, one draw a row."""
        scores = zip(self.priors.items(), self.sampled["scores"].T, strict=True)
        return pd.DataFrame({name: p.value(p.centre + p.sd * score) for (name, p), score in scores})

    @property
    def posterior(self) -> pd.DataFrame:
        """Those that the simulation takes."""
        return self.values.drop(columns=["count_cv", *_JACKS], errors="ignore")

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        """Each parameter's interval, its convergence, and the share of its prior's SD that is left."""
        table = self.values.quantile([0.5, 0.05, 0.95]).T.set_axis(["median", "p05", "p95"], axis=1)
        table = table.assign(sd_over_prior=self.sampled["scores"].std(axis=0))
        r_hat, ess = self.sampled["r_hat"], self.sampled["ess"]
        table = table.assign(r_hat=r_hat[: len(table)], ess=ess[: len(table)])
        table.loc["worst_cohort", ["r_hat", "ess"]] = r_hat[len(table) :].max(), ess[len(table) :].min()
        return table.assign(divergences=int(self.sampled["diverging"].sum())).rename_axis("parameter").reset_index()

    @property
    def convergence(self) -> str:
        d = self.diagnostics
        return (
            f"R-hat is at most {d['r_hat'].max(skipna=False):.3f}, the effective sample size at least "
            f"{d['ess'].min(skipna=False):,.0f}, and {d['divergences'][0]} of {len(self.values):,} draws diverged"
        )

    @property
    def converged(self) -> bool:
        d = self.diagnostics
        mixed = (d["r_hat"] <= MOST_R_HAT).all() and (d["ess"] >= FEWEST_EFFECTIVE).all()
        return bool(mixed and self.sampled["diverging"].mean() <= MOST_DIVERGENT)

    @property
    def uninformed(self) -> list[str]:
        """The parameters that are still mostly their priors."""
        d = self.diagnostics
        return [name for name in d["parameter"][d["sd_over_prior"] > LITTLE_LEARNT] if name in self.posterior]

    @property
    def _heat_multiplier(self) -> Array | float:
        """Of juvenile survival, by [draw, brood]."""
        if "heat_carryover" not in self.priors:
            return 1.0
        return np.exp(self.values[["heat_carryover"]].to_numpy() * self.sampled["degree_days"])

    @property
    def rates(self) -> tuple[Array, Array]:
        """Juvenile survival and h by [draw, brood]."""
        survival, advantage = self._rates_before_heat
        return np.minimum(survival * self._heat_multiplier, 1), advantage

    @cached_property
    def _rates_before_heat(self) -> tuple[Array, Array]:
        """The broods that have not begun to return carry the process on."""
        survival = self.sampled["survival"] / self._heat_multiplier
        advantage, v = self.sampled["advantage"].copy(), self.values
        mean, cv, rho = (v[f"juvenile_survival_{name}"].to_numpy() for name in ("mean", "cv", "autocorrelation"))
        h, h_cv = (v[f"hatchery_survival_{name}"].to_numpy() for name in ("ratio", "cv"))
        for k in np.flatnonzero(~self.sampled["returned"]):
            rng = draws.Stream.start(1, len(v)).at("unseen brood", int(self.broods[k]))
            survival[:, k] = ocean.next_lognormal_survival(survival[:, k - 1], mean, cv, rho, rng.at("survival"))
            advantage[:, k] = ocean.hatchery_advantage(h, h_cv, rng.at("hatchery"))
        return np.minimum(survival, 1), advantage

    @property
    def survivors(self) -> Array:
        """Of the first year at sea, by [origin, draw, brood]."""
        return np.array([self.sampled["fry"], self.sampled["presmolts"]]) * ocean.survival_by_origin(*self.rates)

    @property
    def cohorts(self) -> pd.DataFrame:
        """Age-3 escapement absent fishing, by the year of fishing."""
        return intervals(
            self.survivors.sum(axis=0)[:, 1:]
            * forecast.age3_return_share(FIXED.replace(female_share=self.female_share)),
            self.broods[1:] + 2,
        )

    @property
    def runs(self) -> Array:
        """By [origin, draw, year], with the same years as `broods`. The first four lack some of their broods."""
        return life_cycle.escapement(self.survivors, self.sampled["impact_rate"], self.female_share)

    @cached_property
    def state(self) -> pd.DataFrame:
        """Every fish on 1 March after the record ends, one draw a row."""
        fish, found = life_cycle.fates(self.survivors, self.sampled["impact_rate"], self.female_share), {}
        for name in [*fitted_start.AT_SEA, *fitted_start.SPAWNERS]:
            stage, origin, sex = name.split("_")
            years_old = int(stage[-1]) - stage.startswith("sea")  # fish at sea are named for their next spawning
            found[name] = fish[f"{stage}_{sex}"][int(origin == "hatchery"), :, -years_old]
        for name in fitted_start.JUVENILES:
            found[name], found[f"last_{name}"] = self.sampled[name][:, -1], self.sampled[name][:, -2]
        state = pd.DataFrame(found).round().assign(last_survival=self._rates_before_heat[0][:, -2])[fitted_start.STATE]
        on_record, fitted = self.record["degree_days"].iloc[-1], self.sampled["degree_days"][:, -1].round(1)
        state[fitted_start.LAST_SUMMER] = fitted if pd.isna(on_record) else on_record
        state[fitted_start.NATURAL_RUNS] = self._last_natural_runs()
        return state

    def _last_natural_runs(self) -> Array:
        """By [draw, year]: the last two runs' natural-origin fish, as counted or else by each draw's own split."""
        record, runs = self.record.tail(2), self.runs[..., -2:]
        counted = (record["escapement"] - record["hatchery_origin"]).to_numpy()
        fitted = self.counts["run"].tail(2).to_numpy() * runs[0] / runs.sum(axis=0)
        return np.where(np.isnan(counted), fitted.round(), counted)

    @property
    def counts(self) -> pd.DataFrame:
        """Each year's whole `run` and its `natural`-origin fish. What was not counted takes its fitted median."""
        record = self.record.set_index("year")
        natural, whole = self.runs[0, :, 4:], self.runs[..., 4:].sum(axis=0)
        fitted_run = pd.Series(np.median(whole, axis=0), self.broods[4:])
        fitted_share = pd.Series(np.median(natural / whole, axis=0), self.broods[4:])
        run = record["escapement"].fillna(fitted_run.round())
        counted_natural = record["escapement"] - record["hatchery_origin"]
        return pd.DataFrame({"run": run, "natural": counted_natural.fillna((run * fitted_share).round())})

    def stated_ahead(self, column: str) -> dict[int, float]:
        """The values of a column in the rows after the last count, by year."""
        return self.ahead.set_index("year")[column].dropna().to_dict() if len(self.ahead) else {}

    @property
    def next_caps(self) -> dict[int, float]:
        """The caps stated for the seasons after the last count."""
        return self.stated_ahead("cap")

    def parameters(self) -> dict[str, Any]:
        """The `parameters` that simulate this model from the year after the last count, on the base `ofarrell2017`.

        The hatchery is the record's recent one, or none. A past season with no cap on record keeps the one before it.
        """
        if not self.converged:
            raise NotConverged(f"the fit has not converged, so it gives no outlook: {self.convergence}. Try more draws")
        record, counts = self.record.set_index("year"), self.counts
        first_year = int(record.index.max()) + 1
        last_gap = max(counts.index[counts["run"].isna()], default=0)
        runs = counts["run"].loc[last_gap + 1 :]
        forecasts = _seasons.forecasts_ahead(pd.concat([self.record, self.ahead]))
        return {
            "juvenile_survival_family": "lognormal",
            "posterior": self.posterior,
            "female_share": self.female_share,
            "broodstock_origin": "any",
            "broodstock_target": hatchery.broodstock_targets(hatchery.recent_releases(self.record)) or 0,
            "degree_days": record["degree_days"].dropna().tolist() or [0.0],
            "degree_days_by_year": self.stated_ahead("degree_days"),
            "first_scored_year": 1,
            "start": {
                "year": first_year,
                "state": self.state,
                "counts": runs.tolist(),
                "uncounted_years": [year for year in runs.index.tolist() if pd.isna(record.at[year, "escapement"])],
                "caps": _seasons.real_caps(self.record, first_year),
                "next_caps": _in_order(self.next_caps, first_year),
                "next_forecasts": _in_order(forecasts, first_year),
            },
        }


def _in_order(by_year: dict[int, float], first_year: int) -> list[float | None]:
    return [by_year.get(year) for year in range(first_year, max(by_year, default=0) + 1)]


def intervals(values: Array, years: Array) -> pd.DataFrame:
    """From values by [draw, year]."""
    median, low, high = np.quantile(values, [0.5, 0.05, 0.95], axis=0)
    return pd.DataFrame({"year": years, "median": median, "p05": low, "p95": high})


def fit_life_cycle(
    record: pd.DataFrame,
    priors: Mapping[str, Prior] = WEAK,
    draws: int = DRAWS,
    seed: int = 1,
    name: str = "the record",
    heat_carryover: bool = False,
    chains: int = 4,
) -> Fit:
    """Fit the life cycle to a stock's record, or recall an earlier fit to the same record.

    Parameters
    ----------
    record : pandas.DataFrame
        One row a year, with the columns that `srwc fit` reads. An empty cell is unknown.
    priors : dict, optional
        Maps a parameter's name to its `Prior`. Any that is left out keeps its weak prior.
    draws : int, optional
        The draws in each chain, after its warm-up.
    seed : int, optional
        The seed of the chains.
    name : str, optional
        What the message "fitting ..." calls the record.
    heat_carryover : bool, optional
        Whether to fit the alternative model, in which a hot summer also changes survival after the fry stage.
    chains : int, optional
        From 2 to 4. Fewer are quicker, and less likely to reveal a fit that has not converged.

    Returns
    -------
    Fit
        Its `parameters()` give the outlook, and are refused unless it has `converged`.

    Examples
    --------
    >>> fit = fit_life_cycle(read_record("record.csv"))
    >>> fit.converged
    True
    >>> outlook = define("winter_chinook", base="ofarrell2017", years=25, parameters=fit.parameters())
    """
    record, ahead, priors, data = _prepared(record, priors, heat_carryover)
    if draws < 4 or not 0 <= seed < 2**31:
        raise InputError(f"got {draws} draws and the seed {seed}; expected 4 or more, and a seed below 2,147,483,648")
    if chains not in (2, 3, 4):
        raise InputError(f"chains: got {chains}; expected 2, 3 or 4")
    if not can_fit():
        raise InputError(NEEDS_EXTRA)

    def sample() -> bytes:
        from srwc_lib.winter_chinook.observations import sampling

        notify(f"fitting {name}")
        found = sampling.sample(data, draws, seed, chains)
        content = io.BytesIO()
        np.savez(content, **sampling.pooled(found, data["returned"], len(record) + 1, len(priors)))
        return content.getvalue()

    # The sampler is slow to import, so the files of its whole folder stand for it.
    code = _fingerprint(), [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    inputs = {key: value.tolist() for key, value in data.items()}
    key = saved.digest(inputs, len(record), list(priors), draws, seed, chains, code, versions(), _extra())
    content = saved.remembered("fits", key, sample) if code[0] else sample()
    return Fit(record, priors, dict(np.load(io.BytesIO(content))), ahead)


def _prepared(
    record: pd.DataFrame, priors: Mapping[str, Prior] = WEAK, heat_carryover: bool = False
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Prior], dict[str, Array]]:
    """The counted years, the later rows, every prior and the sampler's data. Refuses a record that cannot be fitted."""
    years = np.arange(record["year"].min(), record["year"].max() + 1)
    given = checked(record).set_index("year").reindex(years).reset_index()
    counted = given["year"] <= given.dropna(subset=COUNTED, how="all")["year"].max()
    record, ahead = given[counted], given[~counted].dropna(subset=given.columns[1:], how="all")
    defaults = WEAK | _JACKS if record["jacks"].count() else WEAK
    every_prior = _with_defaults(priors, defaults | HEAT if heat_carryover else defaults)
    return record, ahead, every_prior, _data(record, every_prior, len(given))


def fit_patiently(record: pd.DataFrame, **options: Any) -> Fit:
    """`fit_life_cycle`, again with four times the draws if it has not converged."""
    fit = fit_life_cycle(record, **options)
    return fit if fit.converged else fit_life_cycle(record, draws=4 * DRAWS, **options)


def _with_defaults(given: Mapping[str, Prior], defaults: Mapping[str, Prior]) -> dict[str, Prior]:
    for name, prior in given.items():
        if name not in defaults:
            raise unknown("parameter among the priors", name, defaults)
        if prior.scale != defaults[name].scale:
            raise InputError(f"the prior of {name}: got the scale '{prior.scale}'; expected '{defaults[name].scale}'")
    return {name: given.get(name, default) for name, default in defaults.items()}


def _female_share(record: pd.DataFrame) -> float:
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
    data["female_share"] = np.array(_female_share(record))
    data["returned"] = r.index.to_numpy() <= runs.fillna(r["jacks"]).last_valid_index() - 2
    data["guess"] = np.log1p(1.7 * r["escapement"].shift(-3).fillna(runs.median()).to_numpy())  # where the chains begin
    every_prior = [*priors.values()] if "heat_carryover" in priors else [*priors.values(), Prior("plain", 0, 0)]
    data["prior_centre"], data["prior_sd"] = np.array([(prior.centre, prior.sd) for prior in every_prior]).T
    return data
