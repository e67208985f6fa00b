"""Locates centres by Kennedy's theorem: the three centres of any three links lie on one line.

Two links that a slot or a contact joins have their centre on its common normal, which serves as one such line.
Centres and lines are homogeneous triples here, so that those at infinity need no special case.
"""

import math
from collections.abc import Mapping
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..analysis.centres import Centre, Pair, instantaneous_centres
from ..model.notation import figures, spoken, written
from ..model.parts import Slot
from ..model.units import LENGTHS
from ..solving.results import Solution
from ..solving.rigid import Real, Vector, around
from .construction import Construction, Finding, Step, StepStroke, scale_for
from .sheet import Hand

COINCIDENT = 1e-7


def join(first: Real, second: Real) -> Real:
    """The line through two points, or the point on two lines. np.cross is ten times slower on so few."""
    (a, b, c), (x, y, z) = first, second
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])


class Locate(NamedTuple):
    """How a pair's centre is found. `via` has each triangle's third link, and `avoided` two that give one line."""

    how: Finding
    pair: Pair
    via: tuple[str, ...] = ()
    avoided: tuple[str, ...] = ()


def _ruled(points: list[Vector | None], direction: complex, link: str) -> StepStroke:
    """A line between the outer two of some centres, of those that are not at infinity."""
    ends = sorted((complex(at) for at in points if at is not None), key=lambda at: (at / direction).real)
    return StepStroke("line", ends[0], ends[-1], link, direction)


class Kennedy:
    """The centres of one position, with the lines that the theorem draws through them."""

    def __init__(self, now: Solution) -> None:
        self.now, self.mechanism = now, now.mechanism
        self.centres = {frozenset(pair): centre for pair, centre in instantaneous_centres(now).items()}
        self.middle = np.mean([now.point(point).position for point in self.mechanism.points])
        self.triples = {pair: self.triple(c.point, c.direction) for pair, c in self.centres.items()}
        self.points = {c.name: complex(c.point) for c in self.centres.values() if c.point is not None}
        self.scale = configuration_scale(now, self.points)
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
        points, paths = self.mechanism.points, self.mechanism.paths
        between = [p for p in paths if p.on in pair and pair[p.on == pair[0]] in points[p.point]]
        return between[: max(0, 2 - len(via))]

    def normal(self, path: Slot, drawn: Solution, hand: Hand) -> Real:
        """The common normal of a slot or a contact, as a hand rules it on a drawing."""
        pin, way = hand.blur(drawn.point(path.point).position), hand.aim(1j * drawn.tangent(path))
        return join(self.triple(pin), self.triple(None, way))

    def crossing(self, pair: Pair, via: tuple[str, ...]) -> float:
        """How well two lines fix a centre: from 0, where they coincide, to 1."""
        normals = [self.normal(path, self.now, Hand()) for path in self.normals(pair, via)]
        lines = [*(self.line(pair, third) for third in via), *(line / math.hypot(*line) for line in normals)]
        return math.hypot(*join(*lines))

    def strokes(self, pair: Pair, via: tuple[str, ...]) -> list[StepStroke]:
        """The lines of the triangles through these third links, and then of common normals."""
        strokes = [stroke for third in via if (stroke := self.stroke(pair, third))]
        for path in self.normals(pair, via):
            points = [self.now.point(path.point).position, self[pair].point]
            strokes.append(_ruled(points, complex(1j * self.now.tangent(path)), path.on))
        return strokes

    def stroke(self, pair: Pair, via: str) -> StepStroke | None:
        """The line through three centres; None for the line at infinity."""
        a, b, _ = self.line(pair, via)
        points = [self[two].point for two in (pair, (pair[0], via), (pair[1], via))]
        if all(point is None for point in points) or abs(complex(a, b)) < COINCIDENT:
            return None
        return _ruled(points, complex(b, -a) / abs(complex(a, b)), via)

    @cached_property
    def plan(self) -> list[Locate]:
        """Every centre, in an order in which a person can find them."""
        pairs: list[Pair] = list(combinations(self.mechanism.numbers, 2))
        plan = [Locate("inspect", pair) for pair in pairs if self[pair].joint]
        left = [pair for pair in pairs if not self[pair].joint]
        while waiting := len(left):
            for pair in list(left):
                if located := self._locate(pair, left):
                    left.remove(pair)
                    plan.append(located)
            if len(left) == waiting:
                plan.append(Locate("calculate", left.pop(0)))
        return plan

    def _locate(self, pair: Pair, left: list[Pair]) -> Locate | None:
        unknown = {link for other in left if len(set(other) & set(pair)) == 1 for link in other}
        thirds = [third for third in self.mechanism.numbers if third not in {*pair, *unknown}]
        counts = range(2 - len(self.normals(pair)), 3)
        routes = [via for count in counts for via in combinations(thirds[:6], count)]
        best = max(routes, key=lambda via: round(self.crossing(pair, via), 6), default=None)
        if best is None or self.crossing(pair, best) < 10 * COINCIDENT:
            return None
        fails = len(routes[0]) == 2 and self.crossing(pair, routes[0]) < 10 * COINCIDENT
        return Locate("intersect", pair, best, routes[0] if fails else ())

    def construction(self) -> Construction:
        numbered = ", ".join(f"{number} {spoken(link)}" for link, number in self.mechanism.numbers.items())
        count, total = len(self.mechanism.links), len(self.plan)
        words = f"Number the links: {numbered}. There are {count} × {count - 1} / 2 = {total} centres."
        steps = (Step("pole", words), *map(self.step, self.plan))
        return Construction("centres", self.now, steps, self.points, {}, self.scale)

    def step(self, located: Locate) -> Step:
        how, pair, via, avoided = located
        centre, (one, other) = self[pair], (self.mechanism.links[link] for link in pair)
        if how == "inspect":
            pin = next((point for point in one if point in other), "")
            joints = {"slide": "at infinity, square to the slide", "roll": "at the rolling contact"}
            where = joints.get(str(centre.joint), f"at pin {written(pin)}")
            kind = "neither fixed nor permanent" if centre.kind == "neither" else centre.kind
            links = " and the ".join(map(spoken, pair))
            sentence = f"Centre {centre.name}, of the {links}, is {where}. It is {kind}."
            return Step(how, sentence, marks=(centre.name,), links=pair)
        if how == "calculate":
            sentence = (
                f"Kennedy's theorem cannot reach centre {centre.name}: no two triangles on the circle diagram "
                f"give separate lines. The velocities put it {self.where(centre)}."
            )
            return Step(how, sentence, marks=(centre.name,), links=pair)
        first, second = (
            *(f"line through {' and '.join(self[link, third].name for link in pair)}" for third in via),
            *(f"common normal through {written(path.point)}" for path in self.normals(pair, via)),
        )
        sentence = f"Centre {centre.name} lies on the {first}, and on the {second}."
        sentence += f" They meet {self.where(centre)}."
        if numbers := " and ".join(str(self.mechanism.numbers[third]) for third in avoided):
            sentence = f"Links {numbers} do not give two separate lines, so take another route. {sentence}"
        return Step(how, sentence, tuple(self.strokes(pair, via)), (centre.name,), pair, via)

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
        places += around(now.point(roll.centre).position, roll.radius)
    middle, reach = np.mean(places), 2 * max(abs(place - places[0]) for place in places)
    return scale_for([*places, *(point for point in (centres or {}).values() if abs(point - middle) < reach)])
