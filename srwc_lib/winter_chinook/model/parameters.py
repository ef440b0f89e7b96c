"""The winter Chinook model's parameters. The defaults are those of Winship et al. (2012)."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, PlainSerializer, Tag, model_validator

from srwc_lib.chance.distributions import check_beta
from srwc_lib.engine.schema import Equations, Frozen, Number, Share, Whole, about, none_from_its_word
from srwc_lib.engine.studies import FORECASTER_USES
from srwc_lib.errors import InputError, located, unknown
from srwc_lib.winter_chinook.model.fitted_start import FittedStart
from srwc_lib.winter_chinook.model.temperature import RECENT, DegreeDays, Droughts
from srwc_lib.winter_chinook.model.uncertainty import Posterior, Spreads

Climate = Annotated[
    Annotated[DegreeDays, Tag("years")] | Annotated[Droughts, Tag("droughts")],
    Discriminator(lambda value: "droughts" if isinstance(value, Mapping | Droughts) else "years"),
]
ShareOrNone = Annotated[Share | None, BeforeValidator(none_from_its_word)]
Family = Literal["beta", "weibull", "lognormal"]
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
    "forecast_bias",
    "forecaster",
    "window",
    "first_scored_year",
    "uncertainty",
    "posterior",
    "fitted_with",
    "equations",
    "start",
    "juvenile_survival_family",
}
CERTAIN |= {"moderate_risk_population", "high_risk_population"}
HEAT_CURVE = ("temperature_intercept", "temperature_slope")
EITHER = {"max_egg_to_fry_survival", "degree_days"}


def _beliefs_as_pairs(given: Any) -> Any:
    if not isinstance(given, Mapping | tuple):
        raise InputError(f"got {given!r}; expected parameters and values, as in {{juvenile_survival_mean: 0.002}}")
    return tuple(dict(given).items())


Beliefs = Annotated[
    tuple[tuple[str, Number], ...], BeforeValidator(_beliefs_as_pairs), PlainSerializer(dict, when_used="json")
]


class _Draws(Frozen):
    posterior: Posterior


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
    juvenile_survival_family: Family = about(
        "", "Its distribution; except for the beta, the autocorrelation is that of its normal score", "beta"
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
    forecast_bias: Number = about("b_f", "Multiplies each simulated forecast", 1.0, ge=0, le=100)
    impact_bias: Number = about("b_i", "Multiplies each season's realised impact rate", 1.0, ge=0, le=10)
    usable_cap: ShareOrNone = about(r"c_\text{use}", "The highest rate at which the fleet can aim", None)
    outside_closures: Share = about("q_c", "Chance that a season is closed for the sake of another stock", 0.0)
    survival_multiplier: Number = about("b_n", "Multiplies each year's survival from fry to age 2", 1.0, ge=0, le=10)
    brood_failures: Share = about("q_n", "Chance that nine tenths of a year's juveniles die", 0.0)
    warming: Number = about("w", "Degree days added to a summer for each year since the first", 0.0, ge=0, le=100)
    window: Whole = about("T", "Years in the geometric mean that a rule sees", 3, ge=1, le=50)
    moderate_risk_population: Number = about("", "Population size at or below which risk is moderate", 2500.0, ge=0)
    high_risk_population: Number = about("", "Population size at or below which risk is high", 250.0, ge=0)
    first_scored_year: Whole = about("", "First year counted in long-run averages", 30, ge=1)
    forecaster: Beliefs = ()
    uncertainty: Spreads = ()
    posterior: Posterior = ()
    fitted_with: Family | None = None  # the family under which the posterior was fitted, if that is known
    start: FittedStart | None = None
    equations: Equations = ()

    def replace(self, **changes: Any) -> Self:
        """A checked copy in which each stated value holds.

        One that the posterior draws takes that value in every row, and the forecaster is not told. Stating a fixed
        egg-to-fry survival or degree days sets the other aside.
        """
        if any(changes.get(name) is not None for name in EITHER):
            changes = dict.fromkeys(EITHER) | changes
        how_drawn = {name: changes.pop(name) for name in ("posterior", "uncertainty") if name in changes}
        posterior = dict(_Draws.parse({"posterior": how_drawn.get("posterior", self.posterior)}).posterior)
        fixed = {name: changes.pop(name) for name in posterior if name in changes and np.ndim(changes[name]) == 0}
        if fixed:
            undrawn = super().replace(**changes, **fixed, posterior=(), uncertainty=())  # which checks their ranges
            constant = {name: [getattr(undrawn, name)] * len(posterior[name]) for name in fixed}
            how_drawn["posterior"] = posterior | constant
        changed = super().replace(**changes, **how_drawn)
        changed._refuse_idle(changes)
        if changed.degree_days is None and (idle := sorted(fixed.keys() & HEAT_CURVE)):
            raise InputError(f"{idle[0]} has no effect without degree_days")
        return changed

    def _refuse_idle(self, stated: Collection[str]) -> None:
        """Refuse a stated value that the simulation would not follow."""
        for spread in self.uncertainty:
            if spread.distribution == "uniform" and spread.parameter in stated:
                raise InputError(f"{spread.parameter} is stated, and also drawn under uncertainty; keep one")
        stated = {*stated, *(spread.parameter for spread in self.uncertainty)}
        if self.start and "initial_females" in stated:
            raise InputError("initial_females has no effect, because start gives the first year's fish; remove it")
        if self.start and self.start.caps and "initial_impact" in stated:
            raise InputError("initial_impact has no effect, because start gives the earlier caps; remove it")

    def as_believed(self) -> Self:
        """What the forecaster works from: no trial's own draws, and any beliefs that are stated under `forecaster`."""
        return self.model_copy(update=dict(self.forecaster))

    @model_validator(mode="after")
    def _beliefs(self) -> Self:
        for name, _ in self.forecaster:
            if name not in FORECASTER_USES:
                raise InputError(f"forecaster: {unknown('key', name, FORECASTER_USES)}")
        if self.forecaster and self.forecast_method == "perfect":
            raise InputError("forecaster has no effect on a perfect forecast; remove one of them")
        if self.forecaster:
            with located("forecaster"):
                believed = {name: getattr(self.as_believed(), name) for name in FORECASTER_USES}
                Parameters.parse(believed)  # which refuses a value outside its range
        return self

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.max_egg_to_fry_survival is None) == (self.degree_days is None):
            raise InputError("expected either max_egg_to_fry_survival or degree_days, since the second sets the first")
        for name in ("heat_carryover", "degree_days_by_year", "warming"):
            if getattr(self, name) and self.degree_days is None:
                raise InputError(f"{name} has no effect without degree_days; state those, or use base: ofarrell2017")
        years = [year for year, _ in self.degree_days_by_year]
        if len(set(years)) < len(years):
            raise InputError(f"degree_days_by_year: the year {max(years, key=years.count)} is repeated")
        if self.posterior and self.fitted_with not in (None, self.juvenile_survival_family):
            raise InputError(
                f"juvenile_survival_family: got {self.juvenile_survival_family}; expected {self.fitted_with}, with "
                "which the posterior was fitted. For another shape, use 'srwc fit --survival' or a model's key survival"
            )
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
STRESSES = (
    *("forecast_bias", "impact_bias", "usable_cap", "outside_closures"),
    *("survival_multiplier", "brood_failures", "warming"),
)
ADDED_BY_US = (
    *STRESSES,
    "juvenile_survival_family",
    "hatchery_survival_cv",
    "broodstock_origin",
    "heat_carryover",
    "degree_days_by_year",
    "fry_loss",
    "depensation_females",
)
