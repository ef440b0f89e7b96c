"""A control rule written as a Python function of what a manager could know."""

import inspect
import reprlib
from collections.abc import Callable
from difflib import get_close_matches
from functools import partial
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import field_serializer, model_validator

from srwc_lib.chance.arrays import Array, Values
from srwc_lib.engine.schema import Frozen, Name
from srwc_lib.equations import source_of
from srwc_lib.errors import InputError, unknown
from srwc_lib.winter_chinook.model.ceiling import RISING, Ceiling
from srwc_lib.winter_chinook.model.knowledge import Knowledge

OF_TIME = ("year_number", "calendar_year", "year")
ARGUMENTS = ("spawners", "estimates", "forecast", "caps", "last_cap", "last_degree_days", *OF_TIME)
_PART_OF = {"spawners": "estimates", "last_cap": "caps"}
_EXPECTED = "; expected a rate from 0 to 1, such as 0.2 for 20%"


class FunctionRule(Frozen):
    """A rule given by a Python function, which is called once per trial and year.

    Parameters
    ----------
    name : str
        Its label in tables and figures.
    function : function
        Returns the cap from 0 to 1, such as 0.2 for 20%. It names as its arguments whichever of these it wants:

        - `spawners`: the geometric mean of the last estimates of spawners, over the parameter `window`.
        - `estimates`, `caps`: arrays of every earlier year's estimate of spawners, and cap, with the latest last.
        - `forecast`: this season's forecast, in fish.
        - `year_number`: 1 in the first simulated year, 2 in the next, and so on.
        - `calendar_year`: the season's year, such as 2027, in a briefing or under any other fitted start.
        - `year`: the same as `year_number`. A fitted start refuses it, since there it could mean either.
        - `last_cap`: the cap of the season before.
        - `last_degree_days`: the heat of the summer before, if the model has temperatures.
    max_realized : float or "none", optional
        The ceiling on the realised rate. By default it is 0.35 up to a cap of 0.2, and 1.75 times the cap above that.
    vectorized : bool, optional
        Whether the function takes all trials at once, on the last axis of each array, which is faster.

    Examples
    --------
    >>> def half_when_scarce(spawners):
    ...     return 0.1 if spawners < 2000 else 0.2
    >>> halved = FunctionRule(name="halved", function=half_when_scarce)
    >>> results = run(define("winter_chinook", rules=[halved], trials=200))
    """

    name: Name
    function: Callable[..., Any]
    max_realized: Ceiling = RISING
    vectorized: bool = False
    window: ClassVar[None] = None  # its `spawners` follow the parameter of that name

    @model_validator(mode="after")
    def _known_arguments(self) -> Self:
        for name, argument in inspect.signature(self.function).parameters.items():
            misspelt = get_close_matches(name, ARGUMENTS, cutoff=0.9)
            if name not in ARGUMENTS and (argument.default is argument.empty or misspelt):
                raise unknown("argument", name, ARGUMENTS)
        return self

    @field_serializer("function")
    def _source(self, function: Callable[..., Any]) -> str:
        return source_of(function)

    @property
    def arguments(self) -> list[str]:
        return [name for name in inspect.signature(self.function).parameters if name in ARGUMENTS]

    def uses(self, information: str) -> bool:
        return information in self.arguments or _PART_OF.get(information) in self.arguments

    def __call__(
        self,
        abundance: Values,
        last_cap: float = 0.2,
        year: int = 30,
        window: int = 3,
        last_degree_days: float = 0,
        first_year: int = 1,
    ) -> Any:
        """The cap if the forecast and every estimate were `abundance`, and every earlier cap were `last_cap`.

        For a rule that is meant for a briefing, give a calendar `year`, and the `first_year` that is simulated.
        """
        fish = np.asarray(abundance, float).ravel()
        estimates = np.broadcast_to(fish, (max(year - 1, window), len(fish)))
        caps = np.broadcast_to(float(last_cap), (year - 1, len(fish)))
        last_summer = np.full(len(fish), float(last_degree_days))
        known = Knowledge(year, estimates, caps, fish, window, last_cap, last_summer, first_year)
        return self.decide(known).reshape(np.shape(abundance))[()]

    def decide(self, known: Knowledge) -> Array:
        given, trials = {name: _read_only(getattr(known, name)) for name in self.arguments}, len(known.forecast)
        with np.errstate(all="ignore"):  # a NaN is reported below, with its cause
            caps = self._all_at_once(given, trials) if self.vectorized else self._one_by_one(given, trials)
        is_a_share = (caps >= 0) & (caps <= 1)
        if not is_a_share.all():
            trial = int(is_a_share.argmin())
            raise self._fault(f"returned {caps[trial]:g}", _of_trial(given, trial), _EXPECTED)
        return caps.round(12)  # so that 0.3 - 0.1 counts as the full cap of 0.2

    def _one_by_one(self, given: dict[str, Any], trials: int) -> Array:
        columns = [[v] * trials if np.ndim(v) == 0 else v.tolist() if v.ndim == 1 else v.T for v in given.values()]
        in_order = list(inspect.signature(self.function).parameters.values())[: len(given)]
        caps: list[Any] = []
        try:
            if given and [a.name for a in in_order if a.kind is not a.KEYWORD_ONLY] == list(given):
                caps.extend(map(self.function, *columns))
            else:
                caps.extend(self.function(**_of_trial(given, trial)) for trial in range(trials))
        except Exception as error:
            raise self._fault(f"raised {error!r}", _of_trial(given, len(caps))) from error
        for kind in set(map(type, caps)):
            trial = list(map(type, caps)).index(kind) if not issubclass(kind, Real) or kind is bool else None
            if trial is not None and not (kind is np.ndarray and caps[trial].ndim == 0):
                raise self._fault(
                    f"returned {reprlib.repr(caps[trial])}",
                    _of_trial(given, trial),
                    "; expected a number, such as 0.2 for 20%",
                )
        return np.array(caps, float)

    def _all_at_once(self, given: dict[str, Any], trials: int) -> Array:
        alone = partial(_of_trials, given)
        try:
            caps = np.array(np.broadcast_to(self.function(**given), trials), float)
            first, last = (np.ravel(self.function(**alone(end)))[0] for end in (slice(1), slice(-1, None)))
        except Exception as error:
            for trial in range(trials):  # find the trial at fault, if one is
                try:
                    self.function(**alone(slice(trial, trial + 1)))
                except Exception as cause:
                    raise self._fault(f"raised {cause!r}", _of_trial(given, trial)) from cause
            raise self._fault(f"raised {error!r}", given, "; a vectorized rule must handle arrays") from error
        if not np.allclose([first, last], caps[[0, -1]], equal_nan=True):
            raise self._fault(
                "gave a cap that depends on other trials", _of_trial(given, 0), "; sum or average along axis 0 only"
            )
        return caps

    def _fault(self, problem: str, given: dict[str, Any], advice: str = "") -> InputError:
        with np.printoptions(threshold=6, legacy="1.25", suppress=True):
            shown = ", ".join(f"{name}={value}" for name, value in given.items())
        return InputError(f"rule {self.name}: {problem} for ({shown}){advice}")


def _read_only(value: Any) -> Any:
    return np.broadcast_to(value, value.shape) if isinstance(value, np.ndarray) else value


def _of_trials(given: dict[str, Any], chosen: slice) -> dict[str, Any]:
    return {name: value[..., chosen] if np.ndim(value) else value for name, value in given.items()}


def _of_trial(given: dict[str, Any], trial: Any) -> dict[str, Any]:
    return {
        name: v if np.ndim(v) == 0 else v[trial].item() if v.ndim == 1 else v[:, trial] for name, v in given.items()
    }
