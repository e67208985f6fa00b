"""Plane geometry on paper."""

import cmath
import math
from collections.abc import Iterable, Sequence

from .shapes import unit

TOUCHING = 0.05  # millimetres: closer than this is the same place


def together(places: dict[str, complex], within: float) -> list[list[str]]:
    """The names, grouped where their places coincide."""
    groups: list[list[str]] = []
    for name, place in places.items():
        group = next((group for group in groups if abs(places[group[0]] - place) < within), None)
        if group is None:
            groups.append([name])
        else:
            group.append(name)
    return groups


def widest_gap(directions: Iterable[complex]) -> complex:
    """The direction that is furthest from all of these."""
    angles = sorted(cmath.phase(direction) for direction in directions if direction)
    if not angles:
        return 1 + 1j
    gap, start = max((b - a, a) for a, b in zip(angles, [*angles[1:], angles[0] + math.tau], strict=True))
    return cmath.rect(1, start + gap / 2)


def hull(points: Sequence[complex]) -> list[complex]:
    """The convex hull's corners, anticlockwise: two if the points are in line, one if they coincide."""
    if len(points) < 2:
        return list(points)
    first = max(points, key=lambda point: abs(point - points[0]))
    last = max(points, key=lambda point: abs(point - first))
    if abs(last - first) < TOUCHING:
        return [first]
    return [first, *_beyond(points, first, last), last, *_beyond(points, last, first)]


def _beyond(points: Sequence[complex], start: complex, end: complex) -> list[complex]:
    """The hull's corners to the right of a chord, in order."""
    along = unit(end - start)
    corner = min(points, key=lambda point: ((point - start) / along).imag)
    if ((corner - start) / along).imag > -TOUCHING:
        return []
    return [*_beyond(points, start, corner), corner, *_beyond(points, corner, end)]
