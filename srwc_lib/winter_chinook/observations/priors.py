"""What the fit assumes before it sees a record. Each prior is normal on the scale that suits its parameter."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from srwc_lib.engine.schema import Frozen, Number
from srwc_lib.errors import InputError, check_known, located
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017

MOST_AUTOCORRELATION = 0.95


class Prior(NamedTuple):
    scale: str  # "plain", "log", "logit", or "correlation": the logit of its share of MOST_AUTOCORRELATION
    median: float
    sd: float  # on that scale

    @property
    def centre(self) -> float:
        if self.scale in ("plain", "log"):
            return self.median if self.scale == "plain" else math.log(self.median)
        return math.log(self.median / (self._top - self.median))

    @property
    def _top(self) -> float:
        return 1 if self.scale == "logit" else MOST_AUTOCORRELATION

    def value(self, scaled: Any, xp: Any = np) -> Any:
        """From that scale back to the parameter's own."""
        if self.scale in ("plain", "log"):
            return scaled if self.scale == "plain" else xp.exp(scaled)
        return self._top / (1 + xp.exp(-scaled))


WEAK = {
    "temperature_intercept": Prior("plain", -0.5, 1.25),
    "temperature_slope": Prior("plain", 0, 0.015),
    "density_dependence": Prior("logit", 3e-8, 1.5),
    "recruitment_cv": Prior("log", 0.25, 0.7),
    "juvenile_survival_mean": Prior("logit", 0.003, 1.25),
    "juvenile_survival_cv": Prior("log", 0.8, 0.7),
    "juvenile_survival_autocorrelation": Prior("correlation", 0.35, 1.5),
    "hatchery_survival_ratio": Prior("log", 2, 1),
    "hatchery_survival_cv": Prior("log", 0.5, 0.9),
    # Of a run about its expected value: the survey's error, and as much again for an unusual mix of ages. One run a
    # brood can hardly tell this from survival, so it is the one prior that is not weak.
    "count_cv": Prior("log", 0.15, 0.15),
}
# Only the alternative model has this one. Within one SD, 100 degree days could multiply or divide survival by 2.7.
HEAT = {"heat_carryover": Prior("plain", 0, 0.01)}
# Only a record with jacks has these: the usual ratio of their count to what the papers' maturation gives, and its CV.
JACKS = {"jack_ratio": Prior("log", 1, 0.7), "jack_cv": Prior("log", 0.6, 0.7)}
# Each shape of survival that can be fitted, with the column by which a posterior's file shows it.
SHAPE_COLUMNS = {"weibull": "weibull_shape", "lognormal": "lognormal_sd"}
SIMULATED = [name for name in WEAK if name in type(OFARRELL_2017).model_fields]
# For testing the outlook: the 2017 values held to about a quarter either way. They rest on part of the same record.
_HELD = {"temperature_intercept": 0.25, "temperature_slope": 0.0018, "density_dependence": 0.25, "recruitment_cv": 0.25}
_HELD |= dict.fromkeys(["juvenile_survival_mean", "juvenile_survival_cv", "hatchery_survival_ratio"], 0.25)
LOOSE_COUNTS = WEAK | {"count_cv": Prior("log", 0.35, 0.15)}
NEAR_2017 = WEAK | {name: Prior(WEAK[name].scale, getattr(OFARRELL_2017, name), sd) for name, sd in _HELD.items()}


class _Stated(Frozen):
    median: Number
    sd: Number = Field(gt=0)


def with_defaults(given: Mapping[str, Any], defaults: Mapping[str, Prior]) -> dict[str, Prior]:
    """Each of `given` is a Prior, or a `median` and an `sd` on its parameter's usual scale."""
    check_known("parameter among the priors", given, defaults)
    priors = dict(defaults)
    for name, prior in given.items():
        with located(f"priors: {name}"):
            scale = defaults[name].scale
            if isinstance(prior, Prior) and prior.scale != scale:
                raise InputError(f"got the scale '{prior.scale}'; expected '{scale}'")
            stated = _Stated.parse({"median": prior.median, "sd": prior.sd} if isinstance(prior, Prior) else prior)
            top = {"logit": 1, "correlation": MOST_AUTOCORRELATION}.get(scale, math.inf)
            if scale != "plain" and not 0 < stated.median < top:
                raise InputError(f"median: got {stated.median:g}; expected a value between 0 and {top:g}")
            priors[name] = Prior(scale, stated.median, stated.sd)
    return priors
