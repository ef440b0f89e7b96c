"""What Vega would draw as an empty or an unreadable chart, without a word."""

import re
from collections.abc import Iterator
from typing import Any

from srwc_lib.errors import InputError, unknown

NUMBER_FORMAT = re.compile(r"(.?[<>=^])?[-+( ]?[$#]?0?\d*,?(\.\d+)?~?[a-zA-Z%]?")  # D3's, which is close to Python's
ADDS_ONLY_WHAT_IT_NAMES = {"filter", "calculate", "aggregate", "joinaggregate", "window"}  # among the transforms
LETTER, NARROWEST_BAR, WIDEST = 7, 20, 700  # pixels


def check(spec: dict[str, Any]) -> None:
    """`spec` is in Vega-Lite."""
    columns = _columns(spec)
    for channel in (part for part in parts(spec) if isinstance(part.get("field"), str)):
        name = channel["field"].replace("\\", "")
        if columns and name not in columns and re.split(r"[.\[]", name)[0] not in columns:
            raise unknown("column", name, columns)
        if channel.get("type") == "quantitative" and "timeUnit" not in channel:
            for part in parts(channel):
                if "formatType" not in part and not NUMBER_FORMAT.fullmatch(str(part.get("format", ""))):
                    raise bad_format(part["format"])


def make_room_for_labels(spec: dict[str, Any]) -> None:
    """The theme keeps the labels of categories level. Widen their bars to fit them, or else turn the labels upright."""
    rows = [row for table in spec.get("datasets", {}).values() if isinstance(table, list) for row in table]
    for layer in [spec, *spec.get("layer", [])]:
        x = layer.get("encoding", {}).get("x", {})
        axis = x.get("axis", {})
        if x.get("type") not in ("ordinal", "nominal") or axis is None or "labelAngle" in axis:
            continue
        labels = {str(row[x["field"]]) for row in rows if isinstance(row, dict) and x.get("field") in row}
        step = max(NARROWEST_BAR, LETTER * max(map(len, labels), default=0) + 6)
        width = spec.get("width", layer.get("width"))
        if step * len(labels) > (width if isinstance(width, int) else WIDEST):
            x.setdefault("axis", {})["labelAngle"] = -90
        elif width is None:
            spec["width"] = {"step": step}


def bad_format(format: object) -> InputError:
    return InputError(f"format: got '{format}'; expected a form such as '.1f', ',.0f' or '.1%'")


def parts(spec: Any) -> Iterator[dict[str, Any]]:
    """Every mapping in a chart, apart from the rows of its data."""
    if isinstance(spec, dict):
        yield spec
        spec = [value for key, value in spec.items() if key not in ("datasets", "values")]
    for item in spec if isinstance(spec, list) else ():
        yield from parts(item)


def _columns(spec: dict[str, Any]) -> list[str]:
    """Those of all its tables, and those that it computes. Nothing if they cannot all be known."""
    tables, computed = list(spec.get("datasets", {}).values()), []
    for part in parts(spec):
        if any(not ADDS_ONLY_WHAT_IT_NAMES & step.keys() for step in part.get("transform", [])):
            return []
        if isinstance(data := part.get("data"), dict) and "name" not in data:
            tables.append(data.get("values"))
        if isinstance(part.get("as"), str):
            computed.append(part["as"])
    if not all(isinstance(table, list) and table and isinstance(table[0], dict) for table in tables):
        return []
    return list(dict.fromkeys([*(name for table in tables for row in table[:1000] for name in row), *computed]))
