"""Shares a figure's room among its panels, and chooses the scale at which each is filled.

Sizes are complex numbers, in the millimetres that scenes are drawn in.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from kinematics_core.drawing.labels import Box

Column = Mapping[str, float]  # panels from the top down, each with the width for its height that suits it

GAP = 2.0
FOOT = 4.0  # the caption takes more from the foot of a panel than the title does from its head
UPRIGHT = 1.45  # a room that is narrower than this for its height is filled in rows
LESSER = ("plot", "table", "circle")


def arrange(columns: Sequence[Column], room: complex, under: Mapping[str, float] = {}) -> dict[str, Box]:
    """Each panel's top left corner, measured downwards, and its size. Those `under` make a row below the rest."""
    if under and room.real > room.imag:
        (_, height), (top, rest) = _shares([3, 2], room.imag)
        row = zip(under, _shares([*under.values()], room.real), strict=True)
        return arrange(columns, complex(room.real, height)) | {
            name: (complex(left, top), complex(width, rest)) for name, (left, width) in row
        }
    columns = [*columns, under] if under else columns
    upright = room.real < UPRIGHT * room.imag
    if upright:
        panels = [panel for column in columns for panel in column.items()]
        panels.sort(key=lambda panel: panel[0] in LESSER)
        across = 2 if len(panels) > 2 else 1
        strips = [dict(panels[first : first + across]) for first in range(0, len(panels), across)]
        breadths = [0.6 if set(strip) <= set(LESSER) else 1.0 for strip in strips]
        room = _turned(room)
    else:
        strips = [{name: 1 / shape for name, shape in column.items()} for column in columns]
        breadths = [1 / sum(strip.values()) for strip in strips]
    places = {}
    for strip, (left, width) in zip(strips, _shares(breadths, room.real), strict=True):
        for name, (top, height) in zip(strip, _shares([*strip.values()], room.imag), strict=True):
            corner, size = complex(left, top), complex(width, height)
            places[name] = (_turned(corner), _turned(size)) if upright else (corner, size)
    return places


def _shares(weights: Sequence[float], length: float) -> list[tuple[float, float]]:
    each = (length - GAP * (len(weights) - 1)) / sum(weights)
    return [
        (each * sum(weights[:index]) + GAP * index, each * weight) for index, weight in enumerate(weights)
    ]


def _turned(size: complex) -> complex:
    return complex(size.imag, size.real)


def shape_of(box: Box, widest: float = 1.3) -> float:
    """The width for its height that suits a panel round the box."""
    size = box[1] - box[0]
    return min(max(size.real / (size.imag or 1e-12), 0.7), widest)


class Page(NamedTuple):
    """What a scene needs to fill a panel: SI units to a millimetre, and the corners of what is in view."""

    scale: float
    window: Box

    def enlarged(self, times: float) -> Page:
        """About the origin, so that a polygon's pole stays where it is."""
        return Page(self.scale / times, (self.window[0] / times, self.window[1] / times))


def inner(size: complex, margin: float) -> complex:
    """What is left of a panel inside a margin for symbols and labels."""
    return complex(max(size.real - 2 * margin, 10), max(size.imag - 2 * margin - FOOT, 10))


def scale_to_fit(span: complex, room: complex) -> float:
    return max(span.real / room.real, span.imag / room.imag)


def page_at(middle: complex, scale: float, room: complex) -> Page:
    centre = middle - 0.5j * FOOT * scale
    return Page(scale, (centre - room * scale / 2, centre + room * scale / 2))


def page_for(box: Box, size: complex, margin: float, before: Page | None = None) -> Page:
    """The box, as large as a panel of that size shows it.

    It keeps the scale that it had `before` while that suits, so that a longer link looks longer.
    """
    room = inner(size, margin)
    least = scale_to_fit(box[1] - box[0], room)
    least = least if least > 1e-12 else 1.0
    kept = before.scale if before else 0.0
    return page_at(sum(box) / 2, kept if 0.6 * kept <= least <= 1.05 * kept else least, room)
