"""What follows from a fit: its parameters, its diagnostics, and the fish that it says are alive."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.chance import draws
from srwc_lib.chance.arrays import Array
from srwc_lib.chance.distributions import log_variance
from srwc_lib.equations import Replacements, using
from srwc_lib.errors import InputError
from srwc_lib.versions import versions
from srwc_lib.winter_chinook.model import fitted_start, forecast, ocean, weibull
from srwc_lib.winter_chinook.observations import life_cycle, outlook
from srwc_lib.winter_chinook.observations.fit_data import female_share_of
from srwc_lib.winter_chinook.observations.life_cycle import FIXED
from srwc_lib.winter_chinook.observations.priors import JACKS, SHAPE_COLUMNS, Prior

MOST_R_HAT, FEWEST_EFFECTIVE = 1.01, 100  # as Vehtari et al. (2021) advise. The second is for each chain
MOST_DIVERGENT = 0.005
EXTRA = ("jax", "numpyro", "arviz-stats")
LITTLE_LEARNT = 0.75  # of the prior's SD, left in the posterior


class NotConverged(RuntimeError):
    """The chains disagree, so their draws are not a posterior."""


def sampler_versions() -> list[str]:
    try:
        return [version(package) for package in EXTRA]
    except PackageNotFoundError:
        return []


def have_mixed(sampled: dict[str, Array]) -> bool:
    effective = np.minimum(sampled["ess"], sampled["ess_tail"]) / sampled["chain"].max()
    return bool(np.all(sampled["r_hat"] < MOST_R_HAT) and np.all(effective >= FEWEST_EFFECTIVE))


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The `record`, the `priors`, and the sampler's output by [draw, ...]. Broods begin one year before the record.

    The record ends with its last count. Any later rows, which hold only inputs, are `ahead`.
    """

    record: pd.DataFrame
    priors: Mapping[str, Prior]
    sampled: dict[str, Array]
    ahead: pd.DataFrame = field(default_factory=pd.DataFrame)
    survival: str = "weibull"  # its shape
    equations: Replacements = ()

    @property
    def broods(self) -> Array:
        return np.arange(self.record["year"].min() - 1, self.record["year"].max() + 1)

    @property
    def versions(self) -> dict[str, str]:
        """The software on which the draws depend."""
        return versions() | dict(zip(EXTRA, sampler_versions(), strict=False))

    @cached_property
    def female_share(self) -> float:
        return female_share_of(self.record)

    @cached_property
    def values(self) -> pd.DataFrame:
        """Every parameter, one draw a row."""
        scores = zip(self.priors.items(), self.sampled["scores"].T, strict=True)
        return pd.DataFrame({name: p.value(p.centre + p.sd * score) for (name, p), score in scores})

    @property
    def posterior(self) -> pd.DataFrame:
        """Those that the simulation takes. Its `attrs` have the shape of survival, so that it can meet no other."""
        draws = self.values.drop(columns=["count_cv", *JACKS], errors="ignore")
        draws.attrs["survival"] = self.survival
        return draws

    @property
    def draws(self) -> pd.DataFrame:
        """The table of `posterior.csv`: the posterior by `chain` and `draw`, and a column that tells its shape."""
        chain, cv = pd.Series(self.sampled["chain"]), self.values["juvenile_survival_cv"].to_numpy()
        shape = weibull.shape_and_scale(1, cv)[0] if self.survival == "weibull" else np.sqrt(log_variance(cv))
        places = pd.DataFrame({"chain": chain, "draw": chain.groupby(chain).cumcount() + 1})
        return places.join(self.posterior).assign(**{SHAPE_COLUMNS[self.survival]: shape})

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        """Each parameter's interval, its convergence, and the share of its prior's SD that is left."""
        table = self.values.quantile([0.5, 0.05, 0.95]).T.set_axis(["median", "p05", "p95"], axis=1)
        table = table.assign(sd_over_prior=self.sampled["scores"].std(axis=0))
        checks = pd.DataFrame({name: self.sampled[name] for name in ("r_hat", "ess", "ess_tail")})
        table = table.join(checks[: len(table)].set_axis(table.index))
        table.loc["worst_cohort"] = checks[len(table) :].agg({"r_hat": "max", "ess": "min", "ess_tail": "min"})
        return table.assign(divergences=int(self.sampled["diverging"].sum())).rename_axis("parameter").reset_index()

    @property
    def convergence(self) -> str:
        d = self.diagnostics
        return (
            f"R-hat is at most {d['r_hat'].max(skipna=False):.3f}, the effective sample size at least "
            f"{d['ess'].min(skipna=False):,.0f} in the bulk and {d['ess_tail'].min(skipna=False):,.0f} in the tails, "
            f"and {d['divergences'][0]} of {len(self.values):,} draws diverged"
        )

    @property
    def converged(self) -> bool:
        return have_mixed(self.sampled) and bool(self.sampled["diverging"].mean() <= MOST_DIVERGENT)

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
        next_survival = ocean.survival_process(self.survival)
        for k in np.flatnonzero(~self.sampled["returned"]):
            rng = draws.Stream.start(1, len(v)).at("unseen brood", int(self.broods[k]))
            survival[:, k] = next_survival(survival[:, k - 1], mean, cv, rho, rng.at("survival"))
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
        return outlook.stated_ahead(self.ahead, column)

    def parameters(self) -> dict[str, Any]:
        """The `parameters` that simulate this model from the year after the last count, on the base `ofarrell2017`."""
        if not self.converged:
            raise NotConverged(f"the fit has not converged, so it gives no outlook: {self.convergence}")
        self._refuse_changed_equations()
        found = outlook.parameters(
            self.record, self.ahead, self.posterior, self.state, self.counts["run"], self.survival
        )
        return found | ({"equations": dict(self.equations)} if self.equations else {})

    def _refuse_changed_equations(self) -> None:
        """A function may read a value that has changed since the fit."""
        values = {name: column.to_numpy() for name, column in self.values.items()}
        with using(self.equations):
            fry = life_cycle.expected_fry(self.sampled["females"].T, self.sampled["degree_days"].T, values)
        if not np.allclose(fry + 1, self.sampled["curve"].T):
            raise InputError("the curve of fry is no longer the one that was fitted; fit the record again")


def intervals(values: Array, years: Array) -> pd.DataFrame:
    """From values by [draw, year]."""
    median, low, high = np.quantile(values, [0.5, 0.05, 0.95], axis=0)
    return pd.DataFrame({"year": years, "median": median, "p05": low, "p95": high})
