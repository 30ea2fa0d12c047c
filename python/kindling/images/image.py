"""Turns a value into the protocol's `Display::Image`, if it can be drawn."""

import base64
import re
from collections.abc import Mapping
from typing import TypedDict

from kindling.images import figures

# The methods by which an object offers Jupyter a picture, the best first.
_METHODS = {"_repr_svg_": "image/svg+xml", "_repr_png_": "image/png", "_repr_jpeg_": "image/jpeg"}
_MAX_ALT = 200


class Image(TypedDict):
    """The protocol's `Display::Image`."""

    media_type: str
    base64: str
    alt: str
    width: int | None


def image_of(value: object) -> Image | None:
    """A picture of `value`, or `None` if it has none."""
    if figures.is_figure(value):
        png, width = figures.render(value)
        return _image("image/png", png, figures.describe(value), width)
    for method, media_type in _METHODS.items():
        # Asked of the class, since a `Column` has every attribute.
        drawn = getattr(value, method)() if hasattr(type(value), method) else None
        data, details = drawn if isinstance(drawn, tuple) else (drawn, None)
        if data is None:
            continue
        if isinstance(data, str):
            data = _standalone(data) if method == "_repr_svg_" else base64.b64decode(data)
        asked_width = details.get("width") if isinstance(details, Mapping) else None
        return _image(media_type, data, _alt(value), asked_width)
    return None


def _image(media_type: str, data: bytes, alt: str, width: object) -> Image:
    return {
        "media_type": media_type,
        "base64": base64.b64encode(data).decode(),
        "alt": alt,
        "width": round(width) if isinstance(width, int | float) and 0 < width < 2**31 else None,
    }


def _standalone(svg: str) -> bytes:
    """In Jupyter an SVG is part of the page, and may leave out the namespace that a file needs."""
    if not re.search(r"<svg\b[^>]*\sxmlns\s*=", svg):
        svg = svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
    return svg.encode()


def _alt(value: object) -> str:
    text = " ".join(repr(value).split())
    is_telling = " at 0x" not in text and len(text) <= _MAX_ALT
    return f"A picture of {text if is_telling else f'a {type(value).__name__}'}."
