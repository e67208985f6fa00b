"""What is on a sketchpad's paper: construction lines, lengths laid off, and named points. All are SI."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

from autograder.answers.points import parse_polygon
from kinematics_core import Motion
from kinematics_core.model.notation import image
from kinematics_core.model.parts import GROUND

PARALLEL = 1e-6  # the sine of the least angle at which two lines are taken to cross


class Edge(NamedTuple):
    """A line of the mechanism that the set square can be laid against."""

    name: str
    link: str
    start: complex
    end: complex


class Line(NamedTuple):
    """`direction` is a unit vector, and `words` say how the line was drawn: 'square to BC'."""

    through: complex
    direction: complex
    link: str
    words: str

    def foot(self, point: complex) -> complex:
        return self.through + self.direction * ((point - self.through) / self.direction).real

    def crossing(self, other: Line) -> complex | None:
        sine = (self.direction / other.direction).imag
        if abs(sine) < PARALLEL:
            return None
        return self.through + self.direction * ((other.through - self.through) / other.direction).imag / sine


class Length(NamedTuple):
    start: complex
    end: complex
    link: str


class Spot(NamedTuple):
    """A place that the pencil snaps to."""

    at: complex
    words: str


class Sketch(NamedTuple):
    lines: tuple[Line, ...] = ()
    lengths: tuple[Length, ...] = ()
    points: Mapping[str, complex] = {}

    def crossings(self) -> Iterator[Spot]:
        """The newest first."""
        for new, old in combinations(reversed(self.lines), 2):
            if (at := new.crossing(old)) is not None:
                yield Spot(at, f"the place where the lines {old.words} and {new.words} cross")

    def spots(self, same: float, primed: bool = False) -> list[Spot]:
        """Each place once, under its best name. Places less than `same` apart are one."""
        every = [
            Spot(0j, "the pole"),
            *(Spot(at, f"point {image(name, primed)}") for name, at in self.points.items()),
            *(Spot(length.end, "the end of a length laid off") for length in self.lengths),
            *self.crossings(),
        ]
        spots: list[Spot] = []
        for spot in every:
            if all(abs(spot.at - other.at) > same for other in spots):
                spots.append(spot)
        return spots

    def snapped(self, point: complex, reach: float, same: float) -> complex:
        """The nearest spot within reach; or else the nearest place on a line; or else the point itself."""
        for places in ([spot.at for spot in self.spots(same)], [line.foot(point) for line in self.lines]):
            if near := [place for place in places if abs(place - point) <= reach]:
                return min(near, key=lambda place: abs(place - point))
        return point

    def text(self, unit: str, scale: float) -> str:
        """The named points as an answer, each to a hundredth of a millimetre on the paper or better."""
        decimals = max(0, 2 - math.floor(math.log10(scale)))

        def number(value: float) -> str:
            return f"{round(value, decimals) + 0.0:.{decimals}f}"

        return "; ".join(
            f"{name} = ({number(at.real)}, {number(at.imag)}) {unit}" for name, at in self.points.items()
        )

    def with_points(self, text: str, unit: str) -> Sketch:
        places = parse_polygon(text, unit) if text.strip() else {}
        return self._replace(points={name: p.point for name, p in places.items() if p.point is not None})

    def working(self) -> dict[str, list[list[Any]]]:
        """All but the named points, as JSON."""
        return {
            "lines": [
                [*_pair(at), *_pair(direction), link, words] for at, direction, link, words in self.lines
            ],
            "lengths": [[*_pair(start), *_pair(end), link] for start, end, link in self.lengths],
        }

    @classmethod
    def from_working(cls, data: Mapping[str, Any]) -> Sketch:
        """Damaged working is dropped: it is no part of the answer."""
        try:
            lines = tuple(
                Line(_point(x, y), _point(u, v) / abs(_point(u, v)), str(link), str(words))
                for x, y, u, v, link, words in data["lines"]
            )
            lengths = tuple(
                Length(_point(x, y), _point(u, v), str(link)) for x, y, u, v, link in data["lengths"]
            )
        except (KeyError, TypeError, ValueError, ArithmeticError):
            return cls()
        return cls(lines, lengths)


def _pair(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _point(x: float, y: float) -> complex:
    if not cmath.isfinite(point := complex(x, y)):
        raise ValueError(point)
    return point


def edges(now: Motion) -> list[Edge]:
    """Lines between points of one link, to the blocks that slide on it and its rolling contacts; and guides."""
    mechanism = now.mechanism
    at = {name: complex(now.point(name).position) for name in mechanism.points}
    found = []
    for link in list(mechanism.numbers)[1:]:
        names = [*mechanism.links[link], *(slide.point for slide in mechanism.slides if slide.on == link)]
        found += [Edge(p + q, link, at[p], at[q]) for p, q in combinations(dict.fromkeys(names), 2)]
        for roll in mechanism.rolls:
            if link in (roll.link, roll.on):
                other = roll.on if link == roll.link else roll.link
                contact = complex(now.contact(roll))
                found += [
                    Edge(f"{name} to the contact with {other}", link, at[name], contact) for name in names
                ]
    for slide in mechanism.slides:
        half = complex(now.slide(slide.link).direction) * mechanism.size / 6
        found.append(
            Edge(f"the guide at {slide.point}", slide.link, at[slide.point] - half, at[slide.point] + half)
        )
    return [
        edge for edge in found if abs(edge.end - edge.start) > 1e-9 * mechanism.size and edge.link != GROUND
    ]
