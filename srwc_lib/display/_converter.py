"""Every call of vl-convert, one at a time.

In a process that has imported JAX, two threads that call it at once can deadlock, and not even Ctrl-C ends that.
"""

import threading
from importlib.metadata import version
from typing import Any
from xml.etree import ElementTree

import vl_convert

from srwc_lib.files import saved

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


def svg_to_png(svg: str, scale: float) -> bytes:
    with _one_at_a_time:
        return vl_convert.svg_to_png(_self_contained(svg), scale)


def svg_to_pdf(svg: str) -> bytes:
    with _one_at_a_time:
        return vl_convert.svg_to_pdf(_self_contained(svg))


def _self_contained(svg: str) -> str:
    """Without its references to files and to the web, which the converter would fetch."""
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        for name, address in element.items():
            if name.endswith("href") and not address.startswith(("#", "data:")):
                del element.attrib[name]
    return ElementTree.tostring(root, encoding="unicode")


def javascript_bundle() -> bytes:
    """The library that draws charts in a browser. It takes over a second to make, so it is saved with the pages."""

    def bundle() -> bytes:
        with _one_at_a_time:
            return vl_convert.javascript_bundle().encode()  # type: ignore[call-arg]

    return saved.remembered("pages", saved.digest("vl-convert", version("vl-convert-python")), bundle)
