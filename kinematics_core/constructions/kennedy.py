"""Locates centres by Kennedy's theorem: the three centres of any three links lie on one line.

Two links that a slot or a contact joins have their centre on its common normal, which serves as one such line.
Centres and lines are homogeneous triples here, so that those at infinity need no special case.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from ..analysis.centres import Centre, Pair, instantaneous_centres
from ..model.notation import figures, spoken, written
from ..model.parts import Slot
from ..model.units import LENGTHS
from ..solving.results import Solution
from ..solving.rigid import Real, Vector
from .construction import Construction, Step, Stroke, scale_for

COINCIDENT = 1e-7


def join(first: Real, second: Real) -> Real:
    """The line through two points, or the point on two lines. np.cross is ten times slower on so few."""
    (a, b, c), (x, y, z) = first, second
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])


class Kennedy:
    """The centres of one position, with the lines that the theorem draws through them."""

    def __init__(self, now: Solution) -> None:
        self.now, self.mechanism = now, now.mechanism
        self.centres = {frozenset(pair): centre for pair, centre in instantaneous_centres(now).items()}
        self.middle = np.mean([now.point(point).position for point in self.mechanism.points])
        self.triples = {
            pair: self.triple(centre.point, centre.direction) for pair, centre in self.centres.items()
        }
        self._lines: dict[tuple[Pair, str], Real] = {}

    def __getitem__(self, pair: tuple[str, ...]) -> Centre:
        return self.centres[frozenset(pair)]

    def triple(self, point: Vector | None, direction: Vector | None = None) -> Real:
        place: Vector = direction if point is None else (point - self.middle) / self.mechanism.size
        triple = np.array([place.real, place.imag, 0 * place.real + (point is not None)])
        return triple / np.sqrt((triple * triple).sum(axis=0))

    def line(self, pair: Pair, via: str) -> Real:
        """The line that the pair's centre lies on, by way of a third link; zero if its two centres coincide."""
        if (pair, via) not in self._lines:
            line = join(*(self.triples[frozenset((link, via))] for link in pair))
            size = math.hypot(*line)
            self._lines[pair, via] = line / size if size > COINCIDENT else line * 0
        return self._lines[pair, via]

    def normals(self, pair: Pair, via: tuple[str, ...] = ()) -> list[Slot]:
        """The slots and contacts between two links, as many as it takes to make two lines with these triangles."""
        points = self.mechanism.points
        between = [
            p for p in self.mechanism.paths if p.on in pair and pair[p.on == pair[0]] in points[p.point]
        ]
        return between[: max(0, 2 - len(via))]

    def lines(self, pair: Pair, via: tuple[str, ...]) -> list[Real]:
        """The lines of the triangles through these third links, and then of common normals."""
        lines = [self.line(pair, third) for third in via]
        for path in self.normals(pair, via):
            pin, normal = self.now.point(path.point).position, 1j * self.now.tangent(path)
            line = join(self.triple(pin), self.triple(None, normal))
            lines.append(line / math.hypot(*line))
        return lines

    def crossing(self, pair: Pair, via: tuple[str, ...]) -> float:
        """How well two lines fix a centre: from 0, where they coincide, to 1."""
        return math.hypot(*join(*self.lines(pair, via)))

    def strokes(self, pair: Pair, via: tuple[str, ...]) -> list[Stroke]:
        strokes = [stroke for third in via if (stroke := self.stroke(pair, third))]
        for path in self.normals(pair, via):
            pin, centre = complex(self.now.point(path.point).position), self[pair].point
            normal = complex(1j * self.now.tangent(path))
            ends = sorted(
                (pin, pin if centre is None else complex(centre)), key=lambda at: (at / normal).real
            )
            strokes.append(Stroke("line", ends[0], ends[1], path.on, normal))
        return strokes

    def stroke(self, pair: Pair, via: str) -> Stroke | None:
        """The line through three centres, between the outer two; None for the line at infinity."""
        a, b, _ = self.line(pair, via)
        three = (self[pair], self[pair[0], via], self[pair[1], via])
        points = [complex(centre.point) for centre in three if centre.point is not None]
        if not points or abs(complex(a, b)) < COINCIDENT:
            return None
        direction = complex(b, -a) / abs(complex(a, b))
        points.sort(key=lambda point: (point / direction).real)
        return Stroke("line", points[0], points[-1], via, direction)

    def construction(self) -> Construction:
        points = {c.name: complex(c.point) for c in self.centres.values() if c.point is not None}
        scale = configuration_scale(self.now, points)
        return Construction("centres", self.now, tuple(self.steps()), points, {}, scale)

    def steps(self) -> Iterator[Step]:
        pairs: list[Pair] = list(combinations(self.mechanism.numbers, 2))
        numbered = ", ".join(f"{number} {spoken(link)}" for link, number in self.mechanism.numbers.items())
        count = len(self.mechanism.links)
        yield Step(
            "pole",
            f"Number the links: {numbered}. There are {count} × {count - 1} / 2 = {len(pairs)} centres.",
        )
        left = [pair for pair in pairs if not self[pair].joint]
        yield from (self._inspect(pair) for pair in pairs if self[pair].joint)
        while left:
            waiting = len(left)
            for pair in list(left):
                if step := self._locate(pair, left):
                    left.remove(pair)
                    yield step
            if len(left) == waiting:
                pair = left.pop(0)
                sentence = (
                    f"Kennedy's theorem cannot reach centre {self[pair].name}: no two triangles on the circle diagram "
                    f"give separate lines. The velocities put it {self.where(self[pair])}."
                )
                yield Step("calculate", sentence, marks=(self[pair].name,), links=pair)

    def _inspect(self, pair: Pair) -> Step:
        centre = self[pair]
        if centre.joint == "pin":
            pin = next(
                point for point in self.mechanism.links[pair[0]] if point in self.mechanism.links[pair[1]]
            )
            where = f"at pin {written(pin)}"
        else:
            where = (
                "at infinity, square to the slide" if centre.joint == "slide" else "at the rolling contact"
            )
        kind = "neither fixed nor permanent" if centre.kind == "neither" else centre.kind
        links = " and the ".join(map(spoken, pair))
        sentence = f"Centre {centre.name}, of the {links}, is {where}. It is {kind}."
        return Step("inspect", sentence, marks=(centre.name,), links=pair)

    def _locate(self, pair: Pair, left: list[Pair]) -> Step | None:
        unknown = {frozenset(other) for other in left}
        thirds = [
            third
            for third in self.mechanism.numbers
            if third not in pair and not any(frozenset((link, third)) in unknown for link in pair)
        ]
        counts = range(2 - len(self.normals(pair)), 3)
        routes = [via for count in counts for via in combinations(thirds[:6], count)]
        best = max(routes, key=lambda via: round(self.crossing(pair, via), 6), default=None)
        if best is None or self.crossing(pair, best) < 10 * COINCIDENT:
            return None
        first, second = (
            *(f"line through {' and '.join(self[link, third].name for link in pair)}" for third in best),
            *(f"common normal through {written(path.point)}" for path in self.normals(pair, best)),
        )
        sentence = (
            f"Centre {self[pair].name} lies on the {first}, and on the {second}. "
            f"They meet {self.where(self[pair])}."
        )
        if len(routes[0]) == 2 and self.crossing(pair, routes[0]) < 10 * COINCIDENT:
            one, two = (self.mechanism.numbers[third] for third in routes[0])
            sentence = (
                f"Links {one} and {two} do not give two separate lines, so take another route. {sentence}"
            )
        return Step("intersect", sentence, tuple(self.strokes(pair, best)), (self[pair].name,), pair, best)

    def where(self, centre: Centre) -> str:
        if centre.point is None:
            return f"at infinity, along {np.degrees(np.angle(centre.direction or 1)).round(1) % 180:.1f}°"
        unit = self.mechanism.length_unit
        origin = next(iter(self.mechanism.links["ground"] or self.mechanism.points))
        place = np.round((centre.point - self.now.point(origin).position) / LENGTHS[unit], 6)
        return f"at ({figures(place.real)}, {figures(place.imag)}) {unit} from {origin}"


def configuration_scale(now: Solution, centres: Mapping[str, complex] | None = None) -> float:
    """The scale of a drawing of the mechanism, with room for those of the centres that lie near it."""
    places = [now.point(point).position for point in now.mechanism.points]
    for roll in now.mechanism.wheels:
        places += [now.point(roll.centre).position + roll.radius * corner for corner in (1 + 1j, -1 - 1j)]
    middle, reach = np.mean(places), 2 * max(abs(place - places[0]) for place in places)
    return scale_for([*places, *(point for point in (centres or {}).values() if abs(point - middle) < reach)])
