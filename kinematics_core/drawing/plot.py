"""Draws shapes with matplotlib. Only this module of the core imports it, and only when it is asked to."""

from collections.abc import Sequence
from typing import Any

from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.text import Text as Words

from .labels import Box
from .shapes import BASELINE, INK, PAPER, Circle, Path, Shape, Text

INCH = 25.4
COLOURS = {INK: "#111111", PAPER: "#ffffff"}


def true_size_axes(figure: Figure, left: float, top: float, size: tuple[float, float]) -> Axes:
    width, height = figure.get_size_inches() * INCH
    return figure.add_axes((left / width, 1 - (top + size[1]) / height, size[0] / width, size[1] / height))


def plot(shapes: Sequence[Shape], page: Box, ax: Axes | None) -> Axes:
    low, high = page
    if ax is None:
        from matplotlib import pyplot

        size = (high - low).real, (high - low).imag
        ax = true_size_axes(pyplot.figure(figsize=(size[0] / INCH, size[1] / INCH)), 0, 0, size)
    ax.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    ax.set_axis_off()
    for order, shape in enumerate(shapes):
        artist = _Text(shape) if isinstance(shape, Text) else _Patch(shape)
        artist.set_zorder(1 + order / len(shapes))
        ax.add_artist(artist)
    return ax


def _points_per_mm(ax: Any) -> float:
    """Asked when drawing, so that text and lines keep their proportions in axes of any size."""
    (left, _), (right, _) = ax.transData.transform([(0, 0), (1, 0)])
    return abs(right - left) * 72 / ax.figure.dpi


class _Text(Words):
    def __init__(self, text: Text) -> None:
        super().__init__(
            text.at.real,
            text.at.imag - BASELINE * text.size,
            text.text,
            color=COLOURS.get(text.colour, text.colour),
            horizontalalignment="left" if text.left else "center",
            verticalalignment="baseline",
            fontfamily="DejaVu Sans",
            fontsize=text.size * 72 / INCH,
            parse_math=False,
            usetex=False,
        )
        self.millimetres = text.size

    def draw(self, renderer: RendererBase) -> None:
        self.set_fontsize(self.millimetres * _points_per_mm(self.axes))
        super().draw(renderer)


class _Patch(patches.PathPatch):
    def __init__(self, shape: Path | Circle) -> None:
        self.pen = pen = shape.pen
        super().__init__(
            _outline(shape),
            edgecolor=COLOURS.get(pen.colour, pen.colour),
            facecolor=to_rgba(COLOURS.get(pen.fill, pen.fill), pen.tint) if pen.fill else "none",
            # Matplotlib measures dashes in line widths.
            linestyle=(0, [length / pen.width for length in pen.dash]) if pen.dash else "solid",
            capstyle="round",
            joinstyle="round",
            snap=False,
        )

    def draw(self, renderer: RendererBase) -> None:
        self.set_linewidth(self.pen.width * _points_per_mm(self.axes))
        super().draw(renderer)


def _outline(shape: Path | Circle) -> Outline:
    if isinstance(shape, Circle):
        return Outline.circle((shape.centre.real, shape.centre.imag), shape.radius)
    runs = [[*run, run[0]] if shape.closed else run for run in shape.runs]
    outlines = (Outline([(p.real, p.imag) for p in run], closed=shape.closed) for run in runs)
    return Outline.make_compound_path(*outlines)
