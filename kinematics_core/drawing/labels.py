"""Finds each label a place that is clear of lines, symbols and other labels.

The ink is marked on a fine grid, and each label takes the first free place in its order of preference.
Rather than go far from its point, a label breaks a faint construction line, as a draughtsman would.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from . import shapes
from .shapes import GLOW, INK, PAPER, Circle, Label, Path, Pen, Shape, Text, line, polygon, text_width, unit

Box = tuple[complex, complex]  # the lower left and upper right corners

CELL = 0.4
PAD = 0.55  # round each label: half the width of the thickest line
HEIGHT = 1.1  # of a line of text, in font sizes
GAPS = (0.3, 1.3, 2.6, 6.0, 9.0, 13.0, 18.0, 24.0, 32.0)  # from a point to its label
# Costs are in millimetres of gap.
BREAK = 3.0
MISREAD = 9.0  # for standing as near to another point as to its own
COLLISION = 100.0
LEADER = Pen(INK, 0.15)
TURNS = sorted(range(-7, 9), key=abs)
# Each direction from a point, and which corner or side of the label's box then faces the point.
AROUND = [
    (way, max(-1.0, min(1.0, 2.2 * way.real)), max(-1.0, min(1.0, 2.2 * way.imag)))
    for way in (cmath.rect(1, math.tau * step / len(TURNS)) for step in range(len(TURNS)))
]


def half_size(text: str, size: float) -> complex:
    return complex(text_width(text, size), HEIGHT * size) / 2


def segments(shapes: Sequence[Shape]) -> tuple[np.ndarray, np.ndarray]:
    """The starts and ends of the straight pieces that outline the shapes."""
    starts: list[complex] = []
    ends: list[complex] = []
    for shape in shapes:
        if isinstance(shape, Path):
            for run in shape.runs:
                starts += run if shape.closed else run[:-1]
                ends += run[1:]
                if shape.closed:
                    ends.append(run[0])
        elif isinstance(shape, Circle):
            ring = [shape.centre + point for point in _ring(shape.radius)]
            starts += ring[:-1]
            ends += ring[1:]
        else:
            corners = _corners(text_box(shape))
            starts += corners
            ends += [*corners[1:], corners[0]]
    return np.array(starts, complex), np.array(ends, complex)


@lru_cache(maxsize=64)
def _ring(radius: float) -> list[complex]:
    return shapes.arc(0j, radius, 0, math.tau)


def text_box(text: Text) -> Box:
    half = half_size(text.text, text.size)
    centre = text.at + half.real if text.left else text.at
    return centre - half, centre + half


def _corners(box: Box) -> list[complex]:
    low, high = box
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]


def cover(box: Box) -> Path:
    """Paper, to go under text."""
    return polygon(*_corners(box), pen=Pen(PAPER, 0, fill=PAPER))


def grown(box: Box, by: float) -> Box:
    return box[0] - complex(by, by), box[1] + complex(by, by)


def inside(point: complex, box: Box) -> bool:
    return box[0].real <= point.real <= box[1].real and box[0].imag <= point.imag <= box[1].imag


def clip(starts: np.ndarray, ends: np.ndarray, box: Box) -> tuple[np.ndarray, np.ndarray]:
    """The parts of the segments that lie in the box."""
    points = np.concatenate((starts, ends))
    if np.concatenate((points - box[0], box[1] - points)).view(float).min(initial=0) >= 0:
        return starts, ends  # as nearly all do
    steps = ends - starts
    first, last = np.zeros(len(starts)), np.ones(len(starts))
    for part in (np.real, np.imag):
        step = np.where(np.abs(part(steps)) < 1e-12, 1e-12, part(steps))
        low, high = part(box[0] - starts) / step, part(box[1] - starts) / step
        first, last = np.maximum(first, np.minimum(low, high)), np.minimum(last, np.maximum(low, high))
    kept = first <= last
    return (starts + first * steps)[kept], (starts + last * steps)[kept]


class InkGrid:
    """The ink on a page, and the labels placed so far."""

    def __init__(self, page: Box, named: Sequence[complex]) -> None:
        self.page, self.origin = page, page[0]
        size = (page[1] - page[0]) / CELL
        self.columns, self.rows = int(size.real) + 2, int(size.imag) + 2
        self.ink = np.zeros((self.rows, self.columns), bool)
        self.firm = np.zeros((self.rows, self.columns), bool)  # the ink that no label may break
        self.named = named  # the points that have labels
        self.boxes: list[Box] = []

    def draw(self, shapes: Sequence[Shape]) -> None:
        firm: list[Shape] = []
        faint: list[Shape] = []
        for shape in shapes:
            (faint if isinstance(shape, Path) and _is_faint(shape.pen) else firm).append(shape)
        cells = self._under(*segments(firm))
        self.ink[cells] = self.firm[cells] = True
        if faint:
            self.ink[self._under(*segments(faint))] = True

    def crowding(self, shapes: Sequence[Shape]) -> int:
        """How much ink the shapes would touch or come close to."""
        rows, columns = self._under(*segments(shapes))
        rows, columns = rows.clip(2, self.rows - 3), columns.clip(2, self.columns - 3)
        near = np.arange(-2, 3)
        return int(self.firm[rows[:, None, None] + near[:, None], columns[:, None, None] + near].sum())

    def _under(self, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns of the cells that the segments pass through."""
        starts, ends = clip(starts, ends, self.page)
        steps = (ends - starts) / CELL
        counts = np.abs(steps).astype(int) + 2
        along = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        cells = np.repeat((starts - self.origin) / CELL, counts)
        cells += along * np.repeat(steps / (counts - 1), counts)
        return cells.imag.astype(int), cells.real.astype(int)

    def _cells(self, centre: complex, half: complex) -> tuple[slice, slice] | None:
        """The rows and columns under a box, or None if the box leaves the page."""
        low, high = (centre - half - self.origin) / CELL, (centre + half - self.origin) / CELL
        if low.real < 0 or low.imag < 0 or high.real > self.columns - 2 or high.imag > self.rows - 2:
            return None
        return slice(int(low.imag), int(high.imag) + 1), slice(int(low.real), int(high.real) + 1)

    def place(self, label: Label) -> list[Shape]:
        """The label as text, with any leader. Nothing, if it is better left to the caption."""
        half = half_size(label.text, label.size)
        padded = half + complex(PAD, PAD)
        least, best = math.inf, None
        rivals = [point for point in self.named if 0.5 < abs(point - label.at) < 2 * half.real + 10]
        for extra, centre, edge in _places(label, padded):
            if extra >= least:
                break
            if (cells := self._cells(centre, padded)) is None:
                continue
            firm = int(np.count_nonzero(self.firm[cells]))
            cost = extra + (COLLISION + firm if firm else BREAK * bool(np.count_nonzero(self.ink[cells])))
            if edge is not None and cost < least:
                cost += self._leader_cost(label.at + (label.clear + 1) * unit(edge - label.at), edge)
            elif rivals and cost < least:
                own = _distance(label.at, centre, half) - label.clear
                cost += MISREAD * any(_distance(point, centre, half) - 1.5 < own for point in rivals)
            if cost < least:
                least, best = cost, (centre, edge, cells)
        if best is None or (label.otherwise is not None and least > BREAK):
            return []
        centre, edge, cells = best
        parts: list[Shape] = []
        if self.ink[cells].any():
            parts.append(cover((centre - half, centre + half)))
        if edge is not None:
            parts.append(line(label.at + label.clear * unit(edge - label.at), edge, pen=LEADER))
            self.draw(parts[-1:])
        self.ink[cells] = self.firm[cells] = True
        self.boxes.append(grown((centre - half, centre + half), 0.5))
        return [*parts, Text(centre, label.text, label.size, label.colour, label.link)]

    def _leader_cost(self, start: complex, end: complex) -> float:
        """A leader must not cross a label, and should cross few lines."""
        count = int(abs(end - start) / CELL) + 1
        points = [start + (end - start) * step / count for step in range(count + 1)]
        middle, half = (start + end) / 2, complex(abs((end - start).real), abs((end - start).imag)) / 2
        near = [box for box in self.boxes if inside(middle, (box[0] - half, box[1] + half))]
        if any(inside(point, box) for box in near for point in points):
            return COLLISION
        cells = [(point - self.origin) / CELL for point in points]
        return 0.5 * sum(
            self.firm.item(int(cell.imag), int(cell.real))
            for cell in cells
            if 0 <= cell.real <= self.columns - 2 and 0 <= cell.imag <= self.rows - 2
        )


def _is_faint(pen: Pen) -> bool:
    return pen.colour == GLOW or (pen.width < 0.23 and pen.colour != INK and pen.fill is None)


def _distance(point: complex, centre: complex, half: complex) -> float:
    """From a point to a box."""
    offset = point - centre
    return math.hypot(max(0, abs(offset.real) - half.real), max(0, abs(offset.imag) - half.imag))


def _places(label: Label, half: complex) -> Iterator[tuple[float, complex, complex | None]]:
    """Centres for the label, each with its cost and the end of its leader if it needs one. Cheapest first."""
    towards = unit(label.towards)
    if label.otherwise is not None:
        # It names a line, not a point: it may slide along the line or cross it, but must stay beside it.
        reach = label.clear + 0.5 + abs(towards.real) * half.real + abs(towards.imag) * half.imag
        for slide in (0, 3j, -3j, 6j, -6j):
            for side in (reach, -reach):
                yield abs(slide) / 3, label.at + towards * (side + slide), None
        return
    start = round(cmath.phase(towards) / math.tau * len(AROUND))
    for gap in GAPS:
        for turn in TURNS:
            direction, x, y = AROUND[(start + turn) % len(AROUND)]
            edge = label.at + (label.clear + gap) * direction
            yield gap, edge + complex(x * half.real, y * half.imag), edge if gap > 3 else None
