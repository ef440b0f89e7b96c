"""A digest of everything on which a user's function depends, where that can be known.

A function qualifies when it only computes: all that it can reach is plain data, NumPy's or math's arithmetic, the
model's own code, or another function that qualifies. Anything else gives None, and the function is run afresh.
"""

import builtins
import dis
from collections.abc import Iterator
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from srwc_lib.engine.schema import Frozen

BUILTINS = (
    "abs all any bool dict enumerate float int len list map max min pow range reversed round sorted sum tuple zip"
)
ARITHMETIC = (
    "all amax amin any array asarray average broadcast_to clip concatenate cumsum diff float64 full full_like int64 "
    "interp max mean median min ones ones_like prod quantile round searchsorted select sort stack std sum var where "
    "zeros zeros_like"
)
TRUSTED = [*(getattr(builtins, name) for name in BUILTINS.split()), *(getattr(np, name) for name in ARITHMETIC.split())]
EFFECTS = {"STORE_GLOBAL", "STORE_ATTR", "DELETE_GLOBAL", "DELETE_ATTR", "IMPORT_NAME"}
DEEPEST = 12


class Unknowable(Exception):
    pass


def function_key(*values: Any) -> str | None:
    try:
        return sha256(_describe(values, frozenset(), 0).encode()).hexdigest()
    except (Unknowable, KeyError, ValueError):  # a name that is not defined yet
        return None


def _describe(value: Any, attributes: frozenset[str], depth: int) -> str:
    def each(items: Any) -> str:
        return f"{type(value).__name__}({','.join(_describe(item, attributes, depth + 1) for item in items)})"

    if depth > DEEPEST:
        raise Unknowable
    if (
        value is None
        or value is ...
        or type(value) in (bool, int, float, str, range, slice)
        or isinstance(value, np.number)
    ):
        return repr(value)
    if type(value) in (tuple, list, dict):
        return each(value.items() if isinstance(value, dict) else value)
    if type(value) is np.ndarray and value.dtype.kind in "biuf":
        return f"{value.dtype}{value.shape}{sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, Frozen) and type(value).__module__.startswith("srwc_lib."):
        return each(list(value))
    if isinstance(value, ModuleType):  # only the parts that the function names
        return value.__name__ + each(
            (name, getattr(value, name)) for name in sorted(attributes) if hasattr(value, name)
        )
    if any(value is trusted for trusted in TRUSTED) or getattr(value, "__module__", "") == "math":
        return f"{value.__module__}.{value.__name__}"
    if isinstance(value, np.ufunc) and "vectorized" not in value.__name__:
        return repr(value)
    if isinstance(value, FunctionType):
        return _function(value, depth)
    raise Unknowable


def _function(function: FunctionType, depth: int) -> str:
    if getattr(function, "replaceable", False) and function.__code__.co_name == "either":
        return f"{function.__module__}.{function.__name__}"  # the model's fingerprint stands for its code
    codes = list(_nested(function.__code__))
    steps = [step for code in codes for step in dis.get_instructions(code)]
    attributes = frozenset(step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD"))
    rebinds = any(step.opname == "STORE_DEREF" and step.argval in function.__code__.co_freevars for step in steps)
    if rebinds or any(step.opname in EFFECTS for step in steps) or any(name[0] == "_" for name in attributes):
        raise Unknowable
    known = vars(builtins) | function.__globals__
    reached = [
        [(step.argval, known[step.argval]) for step in steps if step.opname == "LOAD_GLOBAL"],
        [cell.cell_contents for cell in function.__closure__ or ()],
        [function.__defaults__, function.__kwdefaults__, vars(function)],
    ]
    if any(isinstance(value, ModuleType) for value in _passed_on(steps, known)):
        raise Unknowable
    text = [
        (c.co_code, c.co_names, c.co_varnames, c.co_argcount, [k for k in c.co_consts if not isinstance(k, CodeType)])
        for c in codes
    ]
    return repr(text) + _describe(reached, attributes, depth + 1)


def _passed_on(steps: list[dis.Instruction], known: dict[str, Any]) -> Iterator[Any]:
    """The globals that are used whole. Another function could reach any part of a module that it is handed."""
    for step, following in zip(steps, steps[1:], strict=False):
        if step.opname == "LOAD_GLOBAL" and following.opname not in ("LOAD_ATTR", "LOAD_METHOD"):
            yield known[step.argval]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
