"""Compiling a chart from Vega-Lite to Vega, which both JupyterLab and the report draw offline.

The compiler takes over half a second to start. So a report's kernels send their charts as they are, and the build
compiles them all.
"""

import json
import os
import re
from typing import Any

from srwc_lib.display import chart_checks, converter
from srwc_lib.machine import check_room_for_charts

VEGA = "application/vnd.vega.v5+json"  # the newest that JupyterLab draws by itself
UNCOMPILED = "text/x-srwc-vega-lite"
BUILD_COMPILES = "SRWC_BUILD_COMPILES_CHARTS"  # set in the environment of a report's kernels
FULL_SIZE = {"width": 800, "height": 320}  # in pixels. A narrower page shrinks a chart to fit
# Vega files text under its own value in plain JavaScript objects, and so fails on a name that all of those inherit.
_INHERITED = re.compile(
    r'(?<=")(constructor|to(Locale)?String|valueOf|hasOwnProperty|isPrototypeOf|propertyIsEnumerable|__\w+__)(?=\\?")'
)


def render(spec: dict[str, Any], **_: Any) -> dict[str, Any]:
    """A chart as a notebook's output."""
    chart_checks.check(spec)
    chart_checks.make_room_for_labels(spec)
    if BUILD_COMPILES in os.environ:
        return {UNCOMPILED: json.dumps(spec), "text/plain": "Chart"}
    return {VEGA: compiled(spec), "text/plain": "Chart"}


def use_for_altair() -> None:
    """Altair's own way of drawing a chart fetches scripts from the web."""
    import altair

    altair.renderers.register("srwc", render)
    altair.renderers.enable("srwc")


def compiled(spec: dict[str, Any]) -> dict[str, Any]:
    check_room_for_charts()
    if filling := [side for side in FULL_SIZE if spec.get(side) == "container"]:  # which would freeze JupyterLab
        fit = {"type": "fit-x" if filling == ["width"] else "fit", "contains": "padding"}
        spec = spec | {side: FULL_SIZE[side] for side in filling} | {"autosize": fit}
    text = _INHERITED.sub("\\g<0>\N{ZERO WIDTH SPACE}", json.dumps(spec))
    return converter.vegalite_to_vega(json.loads(text)) | {"$schema": "https://vega.github.io/schema/vega/v5.json"}
