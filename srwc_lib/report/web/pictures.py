"""A small picture of each chart, for the stored notebooks. GitHub and an unrun notebook cannot draw Vega."""

import io
import json
import re
from base64 import b64encode
from hashlib import sha256
from typing import Any

from PIL import Image

from srwc_lib.display import converter

SCALE, COLOURS = 1.5, 128
GENERATED_NAMES = re.compile(r"(data-|view_|param_)[0-9a-f]{8,}")  # Altair makes them from unrounded numbers


def chart_key(spec: dict[str, Any]) -> str:
    """It changes when the chart does, but not with the last digits of its numbers, which vary between processors."""
    rounded = json.loads(json.dumps(spec), parse_float=lambda text: float(f"{float(text):.5g}"))
    return sha256(GENERATED_NAMES.sub("", json.dumps(rounded)).encode()).hexdigest()[:16]


def picture(spec: dict[str, Any]) -> tuple[str, int]:
    """A PNG in base 64, and the width in pixels at which to show it."""
    drawn = Image.open(io.BytesIO(converter.vega_to_png(spec, scale=SCALE))).convert("RGB")
    small = drawn.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    small.save(content := io.BytesIO(), "PNG", optimize=True)
    return b64encode(content.getvalue()).decode(), round(drawn.width / SCALE)
