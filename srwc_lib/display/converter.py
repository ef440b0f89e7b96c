"""Every call of vl-convert, one at a time.

In a process that has imported JAX, two threads that call it at once can deadlock, and not even Ctrl-C ends that.
"""

import threading
from importlib.metadata import version
from typing import Any

import vl_convert

from srwc_lib.display.drawings import plain_svg, sized_svg
from srwc_lib.files import saved

MOST_DOTS = 4000  # along a side
_one_at_a_time = threading.Lock()


def vegalite_to_vega(spec: dict[str, Any]) -> dict[str, Any]:
    with _one_at_a_time:
        return vl_convert.vegalite_to_vega(spec)


def vega_to_svg(spec: dict[str, Any]) -> str:
    with _one_at_a_time:
        return vl_convert.vega_to_svg(spec, allowed_base_urls=[])


def vega_to_png(spec: dict[str, Any], scale: float) -> bytes:
    with _one_at_a_time:
        return vl_convert.vega_to_png(spec, scale=scale, allowed_base_urls=[])


def svg_to_png(svg: str | bytes, scale: float) -> bytes:
    """A drawing may state any size, so a large one gets a smaller scale."""
    drawing, longest_side = sized_svg(svg)
    with _one_at_a_time:
        return vl_convert.svg_to_png(drawing, min(scale, MOST_DOTS / max(longest_side, 1)))


def svg_to_pdf(svg: str) -> bytes:
    with _one_at_a_time:
        return vl_convert.svg_to_pdf(plain_svg(svg))


def javascript_bundle() -> bytes:
    """The library that draws charts in a browser. It takes over a second to make, so it is saved with the pages."""

    def bundle() -> bytes:
        with _one_at_a_time:
            return vl_convert.javascript_bundle().encode()  # type: ignore[call-arg]

    return saved.remembered("pages", saved.digest("vl-convert", version("vl-convert-python")), bundle)
