"""The winter Chinook model's parameters. The defaults are those of Winship et al. (2012)."""

from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, PlainSerializer, Tag, model_validator

from srwc_lib.chance.distributions import check_beta
from srwc_lib.engine.schema import Equations, Frozen, Number, Share, Whole, about
from srwc_lib.errors import InputError, unknown
from srwc_lib.winter_chinook.model.fitted_start import FittedStart
from srwc_lib.winter_chinook.model.temperature import RECENT, DegreeDays, Droughts
from srwc_lib.winter_chinook.model.uncertainty import Posterior, Spreads

Climate = Annotated[
    Annotated[DegreeDays, Tag("years")] | Annotated[Droughts, Tag("droughts")],
    Discriminator(lambda value: "droughts" if isinstance(value, Mapping | Droughts) else "years"),
]
Broodstock = Annotated[Whole, Field(ge=0, le=10**6)]
Targets = Annotated[
    Annotated[Broodstock, Tag("one number")] | Annotated[tuple[Broodstock, ...], Field(min_length=1), Tag("list")],
    Discriminator(lambda value: "list" if isinstance(value, list | tuple) or np.ndim(value) else "one number"),
]


def _summers_as_pairs(given: Any) -> Any:
    """Files give a mapping from year to degree days."""
    if isinstance(given, tuple) and all(isinstance(pair, tuple) for pair in given):
        return given
    if not hasattr(given, "items"):
        raise InputError(f"got {given!r}; expected years and their degree days, as in {{1: 340, 2: 313}}")
    return tuple(given.items())


FixedSummers = Annotated[
    tuple[tuple[Whole, Annotated[Number, Field(ge=0, le=10_000)]], ...],
    BeforeValidator(_summers_as_pairs),
    PlainSerializer(lambda pairs: {str(year): degree_days for year, degree_days in pairs}, when_used="json"),
]
CERTAIN = {
    "broodstock_origin",
    "degree_days",
    "degree_days_by_year",
    "fry_estimate_cv",
    "forecast_method",
    "window",
    "first_scored_year",
    "uncertainty",
    "posterior",
    "equations",
    "start",
    "juvenile_survival_family",
}
CERTAIN |= {"moderate_risk_population", "high_risk_population"}
EITHER = {"max_egg_to_fry_survival", "degree_days"}


class Parameters(Frozen):
    """One scenario's biology, fishery, monitoring and risk thresholds."""

    initial_females: Whole = about("F_1", "Natural-origin females in the river in year 1", 1475, ge=0, le=10**8)
    eggs_per_female: Number = about("g", "Eggs laid by one female", 4900.0, ge=0, le=10**5)
    max_egg_to_fry_survival: Share | None = about(r"\theta_1", "Egg-to-fry survival without density dependence", 0.301)
    degree_days: Climate | None = about("X_t", "Degree days above 12 °C, resampled each year", None)
    degree_days_by_year: FixedSummers = about("", "Summers whose degree days are fixed, not drawn", ())
    temperature_intercept: Number = about(
        r"\gamma_0", "Logit of egg-to-fry survival in a cool year", -0.26, ge=-50, le=50
    )
    temperature_slope: Number = about(r"\gamma_1", "Its change with each degree day", -0.0072, ge=-50, le=50)
    density_dependence: Share = about(r"\theta_2", "Strength of density dependence, per egg", 1.38e-8)
    recruitment_cv: Number = about("CV_J", "Year-to-year CV of fry about the curve", 0.105, ge=0, le=10)
    fry_loss: Share = about("L", "Share of each brood's fry lost to a further cause, such as lack of thiamine", 0.0)
    depensation_females: Number = about(
        "F_D", "Females in the river below which each leaves fewer fry; 0 for no depensation", 0.0, ge=0, le=10**8
    )
    juvenile_survival_mean: Share = about(r"\mu_{n_2}", "Mean survival from fry to the end of age 2", 0.0037)
    juvenile_survival_cv: Number = about("CV_{n_2}", "Year-to-year CV of that survival", 0.836, ge=0, le=100)
    juvenile_survival_autocorrelation: Number = about(
        r"\rho_{n_2}", "Its correlation from one year to the next", 0.0, ge=0, lt=1
    )
    juvenile_survival_family: Literal["beta", "lognormal"] = about(
        "", "Its distribution; a lognormal's autocorrelation is that of the logarithm", "beta"
    )
    heat_carryover: Number = about(
        r"\kappa", "Change in the logarithm of that survival with each of the brood's degree days", 0.0, ge=-1, le=0.05
    )
    hatchery_survival_ratio: Number = about(
        "h", "Survival of hatchery pre-smolts relative to natural fry", 2.06, ge=0, le=1000
    )
    hatchery_survival_cv: Number = about("CV_h", "Year-to-year CV of that ratio, about its median", 0.0, ge=0, le=100)
    adult_survival: Share = about("n_3, n_4", "Winter survival at ages 3 and 4", 0.8)
    female_share: Share = about("", "Share of juveniles that are female", 0.5)
    male_maturation_age2: Share = about(r"m_{\text{male},2}", "Chance that a male matures at age 2", 0.139)
    male_maturation_age3: Share = about(r"m_{\text{male},3}", "Chance that a male matures at age 3", 0.903)
    female_maturation_age2: Share = about(r"m_{\text{female},2}", "Chance that a female matures at age 2", 0.000628)
    female_maturation_age3: Share = about(r"m_{\text{female},3}", "Chance that a female matures at age 3", 0.96)
    broodstock_target: Targets = about(
        r"B^\text{target}", "Fish of each sex that the hatchery wants, before and during the run", 50
    )
    broodstock_origin: Literal["natural", "any"] = about("", "Origin of the fish that it may take", "natural")
    broodstock_max_share: Share = about("", "Most of a sex's natural return that may be taken", 0.2)
    presmolts_per_female: Number = about("", "Pre-smolts released per broodstock female", 3000.0, ge=0, le=10**5)
    age4_vulnerability: Number = about("v_4", "Instantaneous impact rate at age 4 over age 3", 2.0, ge=0, le=100)
    northern_impact: Share = about(r"\delta", "Impact rate north of Point Arena", 0.006)
    impact_cv: Number = about("CV_c", "CV of the realised impact rate about the cap", 0.315, ge=0, le=100)
    initial_impact: Share = about("i_{30}", "Age-3 impact rate before year 1", 0.2)
    spawner_estimate_cv: Number = about(r"CV_{\hat N}", "CV of the carcass survey", 0.08, ge=0, le=10)
    fry_estimate_cv: Number = about("CV_f", "CV of the count of fry", 0.21, ge=0, le=10)
    forecast_method: Literal["median", "literal", "noisy_count", "perfect"] = about(
        "", "How the forecast is made", "median"
    )
    window: Whole = about("T", "Years in the geometric mean that a rule sees", 3, ge=1, le=50)
    moderate_risk_population: Number = about("", "Population size at or below which risk is moderate", 2500.0, ge=0)
    high_risk_population: Number = about("", "Population size at or below which risk is high", 250.0, ge=0)
    first_scored_year: Whole = about("", "First year counted in long-run averages", 30, ge=1)
    uncertainty: Spreads = ()
    posterior: Posterior = ()
    start: FittedStart | None = None
    equations: Equations = ()
    _notices: tuple[str, ...] = ()

    def replace(self, **changes: Any) -> Self:
        """Stating a fixed egg-to-fry survival or degree days sets the other aside."""
        if not changes.keys() & {"uncertainty", "posterior"}:
            for name in changes.keys() & self._overriding_draws():
                raise InputError(f"{name} is drawn for each trial, so changing it would have no effect")
        stated = any(changes.get(name) is not None for name in EITHER)
        changed = super().replace(**(dict.fromkeys(EITHER) if stated else {}) | changes)
        changed._notices = tuple(changed._overridden(changes))
        return changed

    def _fixed_at(self, **changes: Any) -> Self:
        """A parameter that the posterior draws takes the one value in every row. The forecaster is not told."""
        posterior = dict(self.posterior)
        if not (drawn := {name: changes.pop(name) for name in posterior if name in changes}):
            return self.replace(**changes)
        self.replace(posterior=(), **drawn)  # which refuses a value outside its range
        constant = {name: [value] * len(posterior[name]) for name, value in drawn.items()}
        return self.replace(**changes, posterior=posterior | constant)

    def _overriding_draws(self) -> dict[str, str]:
        """Each parameter that is drawn without regard to its stated value, with what draws it."""
        uniform = {spread.parameter: "uncertainty" for spread in self.uncertainty if spread.distribution == "uniform"}
        return uniform | {name: "posterior" for name, _ in self.posterior}

    @property
    def notices(self) -> tuple[str, ...]:
        """A sentence on each value that was stated, or is drawn, but that the stock will not follow."""
        return self._notices

    def _overridden(self, stated: Collection[str]) -> Iterator[str]:
        for name, source in self._overriding_draws().items():
            if name in stated:
                remedy = "its column from the posterior" if source == "posterior" else "it from uncertainty"
                yield (
                    f"{name}: the stated {getattr(self, name):g} does not apply to the stock, because {source} "
                    f"overrides it with a draw for each trial. To fix it at one value, remove {remedy}"
                )
        drawn = [spread.parameter for spread in self.uncertainty if "uncertainty" in stated]
        drawn += [name for name, _ in self.posterior if "posterior" in stated]
        if self.start and "initial_females" in (*stated, *drawn):
            yield "initial_females has no effect, because start gives the fish of the first year"
        if self.start and self.start.caps and "initial_impact" in (*stated, *drawn):
            yield "initial_impact has no effect, because start gives the first fish and the earlier caps"
        for name in drawn:
            if self.degree_days is None and name in ("temperature_intercept", "temperature_slope"):
                yield f"{name} is drawn for each trial, but has no effect without degree_days"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.max_egg_to_fry_survival is None) == (self.degree_days is None):
            raise InputError("expected either max_egg_to_fry_survival or degree_days, since the second sets the first")
        for name in ("heat_carryover", "degree_days_by_year"):
            if getattr(self, name) and self.degree_days is None:
                raise InputError(f"{name} has no effect without degree_days; state those, or use base: ofarrell2017")
        years = [year for year, _ in self.degree_days_by_year]
        if len(set(years)) < len(years):
            raise InputError(f"degree_days_by_year: the year {max(years, key=years.count)} is repeated")
        if self.juvenile_survival_family == "beta":
            check_beta(self.juvenile_survival_mean, self.juvenile_survival_cv, "juvenile_survival_cv")
        if self.high_risk_population > self.moderate_risk_population:
            raise InputError(
                f"high_risk_population: got {self.high_risk_population:g}; "
                f"expected at most moderate_risk_population, {self.moderate_risk_population:g}"
            )
        return self

    @property
    def first_year(self) -> int:
        """1, or the calendar year of a fitted start."""
        return self.start.year if self.start else 1

    @property
    def variable(self) -> list[str]:
        """The parameters that may differ from trial to trial."""
        return [name for name, value in self if name not in CERTAIN and value is not None]

    @model_validator(mode="after")
    def _uncertain(self) -> Self:
        names = [spread.parameter for spread in self.uncertainty] + [name for name, _ in self.posterior]
        for name in names:
            if name == "broodstock_target" and isinstance(self.broodstock_target, tuple):
                raise InputError(f"{name} is drawn twice, from its list and under uncertainty or posterior; keep one")
            if name not in self.variable:
                raise unknown("uncertain parameter", name, self.variable)
            if names.count(name) > 1:
                raise InputError(f"{name} is drawn twice, under uncertainty or posterior; keep one")
        if len({len(column) for _, column in self.posterior}) > 1:
            raise InputError("posterior: expected columns of equal length")
        if self.start and self.posterior and len(self.start.state[0][1]) != len(self.posterior[0][1]):
            raise InputError("start: expected a row of the state for each row of the posterior, from the same fit")
        return self


WINSHIP_2012 = Parameters()
OFARRELL_2017 = WINSHIP_2012.replace(
    degree_days=RECENT,
    density_dependence=3.3e-8,
    recruitment_cv=0.13,
    juvenile_survival_mean=0.0035,
    juvenile_survival_cv=0.79,
    hatchery_survival_ratio=1.9,
    male_maturation_age2=0.14,
    male_maturation_age3=0.9,
    female_maturation_age2=0.00063,
    impact_cv=0.37,
)
ADDED_IN_2017 = ("degree_days", "temperature_intercept", "temperature_slope", "fry_estimate_cv", "forecast_method")
ADDED_BY_US = (
    "juvenile_survival_family",
    "hatchery_survival_cv",
    "broodstock_origin",
    "heat_carryover",
    "degree_days_by_year",
    "fry_loss",
    "depensation_females",
)
