"""Draws and describes the figures of matplotlib, which is never imported from here."""

import io
import os
import sys
from collections.abc import Iterator
from typing import Any

_BACKEND = "module://kindling.images.backend"

# Pixels drawn for each one of CSS, so that a figure is sharp on a dense screen.
_DENSITY = 2
_PLOTS_DESCRIBED = 4


def draw_inline() -> None:
    """Make ours the backend that matplotlib starts with."""
    os.environ["MPLBACKEND"] = _BACKEND


def is_figure(value: object) -> bool:
    kind = getattr(sys.modules.get("matplotlib.figure"), "Figure", None)
    return kind is not None and isinstance(value, kind)


def open_figures() -> list[Any]:
    """The figures that pyplot holds, in the order of their numbers."""
    pyplot = _pyplot()
    return [pyplot.figure(number) for number in pyplot.get_fignums()] if pyplot else []


def close(figure: Any) -> None:
    """Make pyplot forget a figure, or with `"all"`, every one."""
    if pyplot := _pyplot():
        pyplot.close(figure)


def is_blank(figure: Any) -> bool:
    """Whether it has nothing but its background."""
    return len(figure.get_children()) <= 1


def render(figure: Any) -> tuple[bytes, int]:
    """The figure as a PNG, and the width at which to show that."""
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=figure.dpi * _DENSITY, bbox_inches="tight")
    png = file.getvalue()
    return png, int.from_bytes(png[16:20], "big") // _DENSITY


def describe(figure: Any) -> str:
    """The figure in words: its titles, what is plotted, and what the axes are called."""
    plots = [x for x in figure.axes if x.has_data() and x.get_label() != "<colorbar>"]
    title = " ".join(text.get_text() for text in figure.texts)
    sentences = [f'A figure, "{title}".'] if title else []
    sentences += map(_describe_plot, plots[:_PLOTS_DESCRIBED])
    if len(plots) > _PLOTS_DESCRIBED:
        sentences.append(f"It has {len(plots)} plots in all.")
    return " ".join(sentences) or "A figure."


def _pyplot() -> Any:
    """`None` unless its import has finished."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    return pyplot if hasattr(pyplot, "get_fignums") else None


def _describe_plot(axes: Any) -> str:
    title = f', "{axes.get_title()}",' if axes.get_title() else ""
    marks = " and ".join(_marks(axes))
    text = f"A plot{title} with {marks}" if marks else f"A plot{title.removesuffix(',')}"
    labels = ((axes.get_xlabel(), "across"), (axes.get_ylabel(), "up"))
    named = " and ".join(f"{label} {direction}" for label, direction in labels if label)
    return f"{text}: {named}." if named else f"{text}."


def _marks(axes: Any) -> Iterator[str]:
    def kind_of(parts: Any, name: str) -> list[Any]:
        return [part for part in parts if type(part).__name__ == name]

    counts = {
        "bar": sum(map(len, kind_of(axes.containers, "BarContainer"))),
        "line": len(axes.lines),
        "point": sum(len(x.get_offsets()) for x in kind_of(axes.collections, "PathCollection")),
        "slice": len(kind_of(axes.patches, "Wedge")),
        "image": len(axes.images),
    }
    return (f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in counts.items() if n)
