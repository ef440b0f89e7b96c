"""An author's picture as its dots alone, without the place, the date or the names that its file records."""

import io
import re
import warnings
from base64 import b64decode, b64encode
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageOps

from srwc_lib.display import converter
from srwc_lib.display.drawings import plain_svg
from srwc_lib.errors import InputError, located
from srwc_lib.files.text_files import read_bytes

MAX_BYTES, MAX_DOTS = 50_000_000, 80_000_000
LONGEST_SIDE = 2200  # dots, which is about 300 to the inch across a page
SVG_SCALE = 2
EMBEDDED = re.compile(r"data:image/(?P<kind>[\w+.-]+);base64,(?P<content>[\w+/=]+)")


class Picture(NamedTuple):
    kind: str  # "png", "jpeg" or "gif"
    content: bytes

    @property
    def encoded(self) -> str:
        return b64encode(self.content).decode()

    @property
    def address(self) -> str:
        """An address that holds the picture itself."""
        return f"data:image/{self.kind};base64,{self.encoded}"


def read_picture(path: Path) -> Picture:
    with located(path):
        if not path.is_file():
            raise InputError("is missing; expected a PNG, JPEG or SVG file")
        return picture_from(read_bytes(path, MAX_BYTES), is_a_drawing=path.suffix.lower() == ".svg")


@lru_cache(maxsize=16)  # a page and its documents each ask
def picture_from(content: bytes, is_a_drawing: bool = False) -> Picture:
    too_large = InputError(f"has over {MAX_DOTS / 1e6:g} million dots; save a smaller copy")
    try:
        if is_a_drawing:
            content = converter.svg_to_png(content, SVG_SCALE)
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content)) as original:
            if (
                original.width * original.height * (getattr(original, "n_frames", 1) if original.format == "GIF" else 1)
                > MAX_DOTS
            ):
                raise too_large
            return _saved_anew(original)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except Exception:  # each format's reader has errors of its own
        raise InputError("is damaged, or is no picture; expected a PNG, JPEG or SVG file") from None


def _saved_anew(original: Image.Image) -> Picture:
    content = io.BytesIO()
    if original.format == "GIF":  # which may move
        original.save(content, "GIF", save_all=True, comment=b"")
        return Picture("gif", content.getvalue())
    kind = "jpeg" if original.format in ("JPEG", "MPO") else "png"
    upright = ImageOps.exif_transpose(original).convert("RGBA" if original.has_transparency_data else "RGB")
    upright.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    upright.info.clear()
    upright.save(content, kind, quality=92)
    return Picture(kind, content.getvalue())


def without_metadata_in(text: str) -> str:
    """HTML or Markdown, with each picture that it holds saved anew. One that cannot be read is emptied."""

    def saved_anew(found: re.Match[str]) -> str:
        try:
            content = b64decode(found["content"])
            if found["kind"] != "svg+xml":
                return picture_from(content).address
            drawing = without_metadata_in(plain_svg(content))
            return f"data:image/svg+xml;base64,{b64encode(drawing.encode()).decode()}"
        except (ValueError, SyntaxError):
            return "data:,"

    return EMBEDDED.sub(saved_anew, text)
