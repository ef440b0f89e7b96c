"""Equations that one experiment can replace with functions of its own.

Nothing is patched. A function marked `@equation` asks whether the simulation that is running on this thread has
brought a replacement, so other threads, other experiments and the notebook itself still get the original.

After the original's arguments, a replacement may name those of FURTHER. The simulation announces their values.
`xp` is NumPy, or JAX's copy of it while a fit runs. Any equation may be called with it.
"""

import inspect
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from functools import partial, wraps
from types import ModuleType
from typing import Any, TypeVar, cast, overload

import numpy as np

from srwc_lib.errors import InputError, holding, unknown

Function = Callable[..., Any]
Replacements = tuple[tuple[str, Function], ...]
F = TypeVar("F", bound=Function)

FURTHER = ("year_number", "calendar_year", "year", "degree_days", "xp")
IF_LACKING = {  # why a model that knows one of these has no value for it
    "year": "could mean two things from a fitted start. Ask for calendar_year, such as 2027, or for year_number, "
    "which is 1 in the first simulated year",
    "calendar_year": "only a fitted start has. Ask for year_number, which is 1 in the first simulated year",
    "degree_days": "this model does not provide; state degree_days, or use base: ofarrell2017",
}

_announced: ContextVar[Mapping[str, Any] | None] = ContextVar("announced", default=None)
_in_force: ContextVar[Replacements] = ContextVar("equations", default=())
_called: ContextVar[set[str] | None] = ContextVar("called", default=None)


@overload
def equation(original: F) -> F: ...
@overload
def equation(*, signed: bool = ..., at_most: float | str = ...) -> Callable[[F], F]: ...
def equation(original: F | None = None, *, signed: bool = False, at_most: float | str = np.inf) -> Any:
    """Mark an equation. A replacement's values must be 0 or more, unless `signed`, and within `at_most`, which is a
    number or the name of an argument."""
    if original is None:
        return partial(equation, signed=signed, at_most=at_most)
    name, signature = original.__name__, inspect.signature(original)

    @wraps(original)
    def either(*values: Any, **named: Any) -> Any:
        in_force = _in_force.get()
        xp = named.pop("xp", np)
        if not in_force or not (replacement := dict(in_force).get(name)):
            return original(*values, **named, xp=xp) if "xp" in signature.parameters else original(*values, **named)
        if (called := _called.get()) is not None:
            called.add(name)
        given = signature.bind(*values, **named)
        further = _further_values(name, replacement, len(given.args), xp)
        arguments = given.arguments | further
        with holding(_in_force, tuple(pair for pair in in_force if pair[0] != name)):  # it may call the original
            if xp is not np:
                return _traced(name, replacement, given.args, further)
            usual, most = original(*values, **named), given.arguments.get(str(at_most), at_most)
            try:
                with np.errstate(all="ignore"):  # a NaN is reported below, with its inputs
                    found = replacement(*map(_protected, given.args), **further)
            except InputError:
                raise
            except Exception as error:
                advice = "; it gets arrays of trials, so use np.exp and np.where, and change none in place"
                raise _fault(name, f"raised {error!r}", arguments, advice) from error
        usual = _for_each_trial(usual, found, further.get("degree_days"))
        return _checked(found, usual, -np.inf if signed else 0, most, name, arguments)

    cast(Any, either).replaceable = True
    return either


def _traced(name: str, replacement: Function, values: tuple[Any, ...], further: dict[str, Any]) -> Any:
    """JAX calls it once, with stand-ins for the numbers, so there are no values to check."""
    try:
        return replacement(*values, **further)
    except Exception as error:
        raise InputError(
            f"equation {name}: JAX, on which the fit runs, cannot run it ({type(error).__name__}). Add the argument "
            "xp, write xp.exp for np.exp or math.exp, and xp.where in place of an if"
        ) from None


def announce(**further: Any) -> None:
    """Give the values of FURTHER that replacements will get from now on, if they ask."""
    _announced.set(further)


def announcing(**changes: Any) -> AbstractContextManager[object]:
    """Inside this block, some of the announced values are different."""
    return holding(_announced, {**(_announced.get() or {}), **changes})


def _further_arguments(function: Function, usual: int) -> list[inspect.Parameter]:
    """Those of FURTHER that a function names after the `usual` number of arguments."""
    try:
        arguments = list(inspect.signature(function).parameters.values())
    except ValueError:  # a compiled function does not say
        return []
    later = [a for place, a in enumerate(arguments) if place >= usual or a.kind is a.KEYWORD_ONLY]
    return [argument for argument in later if argument.name in FURTHER]


def _further_values(name: str, replacement: Function, usual: int, xp: Any) -> dict[str, Any]:
    announced = {**(_announced.get() or {}), "xp": xp}
    asked = [argument.name for argument in _further_arguments(replacement, usual)]
    for argument in asked:
        if announced.get(argument) is None:
            reason = IF_LACKING[argument] if argument in announced else "this model does not provide"
            raise InputError(f"equation {name}: asks for {argument}, which {reason}")
    return {argument: _protected(announced[argument]) for argument in asked}


def _for_each_trial(usual: Any, found: Any, degree_days: Any) -> Any:
    """The original's answer may be one number for all trials, where an answer that follows the summer is not."""
    if isinstance(usual, tuple) and isinstance(found, tuple | list) and len(found) == len(usual):
        return tuple(_for_each_trial(a, b, degree_days) for a, b in zip(usual, found, strict=True))
    trials = np.shape(degree_days)
    found_by_trial = bool(trials) and isinstance(found, np.ndarray) and found.shape[-1:] == trials
    if found_by_trial and np.shape(usual)[-1:] in ((), (1,)):
        return np.broadcast_to(usual, np.shape(usual)[:-1] + trials)
    return usual


def equations_of(*modules: ModuleType) -> dict[str, Function]:
    return {name: f for module in modules for name, f in vars(module).items() if getattr(f, "replaceable", 0) is True}


def replacements(given: Any, known: Mapping[str, Function]) -> Replacements:
    """Check what a user gave as `equations`, by name and by arguments."""
    if isinstance(given, tuple) or given is None:
        given = dict(given or ())
    if not isinstance(given, Mapping):
        raise InputError(f"got {reprlib.repr(given)}; expected names and functions, as in {{'name': my_function}}")
    for name, function in given.items():
        if name not in known:
            error = str(unknown("equation", name, sorted(known)))
            raise InputError(f"{error} The equations are {', '.join(sorted(known))}" if "?" in error else error)
        if not callable(function):
            raise InputError(f"{name}: got {reprlib.repr(function)}; expected a Python function")
        _check_arguments(name, function, [each for each in inspect.signature(known[name]).parameters if each != "xp"])
    return tuple(sorted(given.items()))


def _check_arguments(name: str, function: Function, wanted: list[str]) -> None:
    try:
        signature = inspect.signature(function)
    except ValueError:  # a compiled function does not say
        return
    further = _further_arguments(function, len(wanted))
    for argument in further:
        if argument.default is not argument.empty and argument.name != "xp":
            raise InputError(
                f"{name}: {argument.name} has a default. Remove that to get the simulation's value, "
                "or give the argument another name"
            )
    with suppress(TypeError):
        signature.bind(*wanted, **{argument.name: None for argument in further})
        taken = signature.bind_partial(*wanted).arguments
        if all(mine == theirs or mine not in (*wanted, *FURTHER) for mine, theirs in zip(taken, wanted, strict=False)):
            return
    raise InputError(
        f"{name}: your function takes ({', '.join(signature.parameters)}); expected ({', '.join(wanted)}), "
        "and after those year_number, calendar_year, degree_days or xp if you need them"
    )


def source_of(function: Function) -> str:
    """A function's code, where that can be had, or else its name. Its file may have changed since it was loaded."""
    with suppress(OSError, TypeError):
        return getattr(function, "source_as_loaded", None) or inspect.getsource(function)
    return getattr(function, "__qualname__", type(function).__name__)


@contextmanager
def using(equations: Replacements) -> Iterator[None]:
    """Inside this block, on this thread, the marked functions give way to `equations`."""
    with holding(_in_force, equations), holding(_announced, None):
        try:
            yield
        except ValueError as error:  # a sampler has met an impossible number of fish, or an impossible chance
            if not equations or isinstance(error, InputError):
                raise
            raise InputError(f"equation {', '.join(dict(equations))}: its values broke the model: {error}") from error


@contextmanager
def equations_as_in(parameters: Any) -> Iterator[None]:
    """Inside this block, a notebook's own calls use any equations that these parameters replace, as in a cool year 1.

    Examples
    --------
    >>> with equations_as_in(experiment.scenarios[0].parameters):
    ...     river.fry_per_female(1000, 4900, 0.3, 1e-8)
    """
    with using(parameters.equations):
        announce(year_number=1, year=1, degree_days=0.0)
        yield


def noting_calls() -> AbstractContextManager[set[str]]:
    """The names of the replacements that are called inside this block."""
    return holding(_called, set())


def _protected(value: Any) -> Any:
    """Arrays become read-only, and plain numbers gain the methods of arrays."""
    if isinstance(value, np.ndarray):
        return np.broadcast_to(value, value.shape)
    return np.array(value)[()] if isinstance(value, int | float) else value


def _checked(found: Any, usual: Any, least: float, most: Any, name: str, given: Mapping[str, Any]) -> Any:
    """`found` in the form of the original's answer: the same parts, shapes and whole numbers."""
    if isinstance(usual, Iterator):
        if not isinstance(found, Iterable):
            raise _fault(name, f"returned {reprlib.repr(found)}", given, "; expected one array after another")
        return (_checked(a, b, least, most, name, given) for a, b in zip(found, usual, strict=False))
    if isinstance(usual, tuple):
        if not isinstance(found, tuple | list) or len(found) != len(usual):
            raise _fault(name, f"returned {reprlib.repr(found)}", given, f"; expected {len(usual)} arrays")
        return tuple(_checked(a, b, least, most, name, given) for a, b in zip(found, usual, strict=True))
    usual = np.asarray(usual)
    try:
        values = np.asarray(found).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise _fault(name, f"returned {reprlib.repr(found)}", given, "; expected numbers") from None
    if values.ndim and values.shape not in (usual.shape, (*usual.shape[:-1], 1)[: usual.ndim]):
        raise _fault(name, f"returned the shape {values.shape}", given, f"; expected {usual.shape}")
    values = np.broadcast_to(values, usual.shape)
    wrong = ~(np.isfinite(values) & (values >= least) & (values <= most)) & np.isfinite(usual)
    if wrong.any():
        place = tuple(np.argwhere(wrong)[0])
        limits = ("" if least else ", 0 or more") + (", and no more than is possible" if np.min(most) < np.inf else "")
        there = {key: _at(value, place, usual.shape) for key, value in given.items()}
        raise _fault(name, f"returned {values[place]:g}", there, f"; expected a finite number{limits}")
    return (values if usual.dtype.kind == "f" else np.rint(values)).astype(usual.dtype)[()]


def _at(value: Any, place: tuple[int, ...], shape: tuple[int, ...]) -> Any:
    with suppress(ValueError):
        return np.broadcast_to(value, shape)[place] if isinstance(value, np.ndarray) else value
    return value


def _fault(name: str, problem: str, given: Mapping[str, Any], advice: str) -> InputError:
    with np.printoptions(threshold=6, edgeitems=2, legacy="1.25", suppress=True):
        shown = [f"{k}={v}" if isinstance(v, np.ndarray | np.generic | int | float) else k for k, v in given.items()]
    return InputError(f"equation {name}: {problem} for ({' '.join(', '.join(shown).split())}){advice}")
