"""A briefing's rules as tables: what each looks at, and its curve."""

import inspect
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from srwc_lib.display.outputs import one_line
from srwc_lib.engine.schema import Frozen, Share
from srwc_lib.winter_chinook.briefing.settings import AnyRule, page_name
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.observations.life_cycle import FIXED

SIGNALS = {(True, True): "lower", (True, False): "forecast", (False, True): "spawners", (False, False): "none"}
LEAST_REACH = 5000  # fish


class _Constant(Frozen):
    cap: Share


def constant(cap: float) -> Rule:
    cap = _Constant(cap=cap).cap
    return Rule(name=f"cap of {cap:g}", points=((0, cap),))


def definitions(rules: Sequence[AnyRule]) -> pd.DataFrame:
    return pd.DataFrame(map(_definition, rules), pd.Index(map(page_name, rules), name="rule"))


def _definition(rule: AnyRule) -> dict[str, Any]:
    shared = {"window": rule.window or FIXED.window, "max_realized": rule.max_realized}
    if isinstance(rule, Rule):
        signal = SIGNALS[rule.uses("forecast"), rule.uses("spawners")]
        own: dict[str, Any] = {"points": rule.points, "max_change": rule.max_change, "arguments": (), "docstring": ""}
        return {"signal": signal} | shared | own
    docstring = one_line(inspect.getdoc(rule.function) or "") if inspect.isroutine(rule.function) else ""
    own = {"points": (), "max_change": None, "arguments": tuple(rule.arguments), "docstring": docstring}
    return {"signal": "none"} | shared | own


def has_a_curve(rule: AnyRule) -> bool:
    """Whether one number of fish decides the cap, or the cap towards which it moves. For any other it would mislead."""
    return isinstance(rule, Rule) or rule.arguments in ([], ["forecast"], ["spawners"])


def curves(rules: Sequence[AnyRule]) -> pd.DataFrame:
    reach = max(LEAST_REACH, *(1.25 * fish for rule in rules for fish, _ in getattr(rule, "points", [(0, 0)])))
    rows = []
    for rule in filter(has_a_curve, rules):
        corners = np.array([fish for fish, _ in getattr(rule, "points", ()) if fish > 0])
        between = np.linspace(0, reach, 2 if isinstance(rule, Rule) else 401)
        fish = np.unique([*between, *corners - 1e-6, *corners])  # so that a step is drawn upright
        rows += [(page_name(rule), *point) for point in zip(fish, rule(fish), strict=True)]
    return pd.DataFrame(rows, columns=["rule", "fish", "cap"])
