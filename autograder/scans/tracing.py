"""Follows a polygon's moves through the ruled lines, each from the student's own earlier points.

Several readings are kept in hand, and the best is the one that accounts for the most of what is drawn.
Places and vectors are on the page, in millimetres.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..marking.method import Move, Route
from .ink import PageInk
from .lines import Linework
from .spots import lone_spots, spots_on

Sign = Literal["crossing", "spot", "ragged spot", "end", "lone spot", "same", "none"]
_WORTH: dict[Sign, float] = {
    "crossing": 8,
    "spot": 8,
    "ragged spot": 6,
    "end": 4,
    "lone spot": 4,
    "same": 2,
    "none": 0,
}
_IN_HAND, _CHOICES = 3, 6
EXACT = 1.3  # mm from where a move leads: too near for a chance
_LABEL = 8.0  # mm from a point, within which a mark may be its letter
_APART = 2.0  # mm: points that are nearer cannot be told from each other


class Sighting(NamedTuple):
    """A place that may be an image, the `sign` of it, and the `lines` that make that sign."""

    at: complex
    sign: Sign
    lines: tuple[int, ...] = ()


class Traced(NamedTuple):
    """One reading of the drawing. `serving` says which lines are there for each point's sake."""

    points: Mapping[str, Sighting]
    serving: Mapping[str, NDArray[np.bool_]]
    explained: NDArray[np.bool_]
    worth: float

    def shows(self, name: str) -> bool:
        """Whether a point's sign is made by its own lines, and not by others that happen to pass."""
        point = self.points[name]
        return point.sign != "none" and all(self.serving[name][index] for index in point.lines)


def ruled_ways(move: Move) -> list[complex]:
    """The directions of the lines that must reach a point. An image in proportion has none of its own."""
    if len(move.routes) == 1:
        return [vector for _, vector in move.routes[0].terms[-1:]]
    return [route.direction for route in move.routes if route.direction]


def _differ(one: Traced, other: Traced) -> bool:
    return any(abs(point.at - other.points[name].at) > 0.8 for name, point in one.points.items())


class Tracer:
    """`true` has every image, and `bands` a radius for each. `relations` are the true lines of other routes."""

    def __init__(
        self,
        ink: PageInk,
        linework: Linework,
        moves: Sequence[Move],
        relations: Sequence[Move],
        true: Mapping[str, complex],
        bands: Mapping[str, float],
        asked: Collection[str],
    ) -> None:
        self.linework, self.moves, self.true, self.bands, self.asked = linework, moves, true, bands, asked
        routes = ((move.target, route) for move in (*moves, *relations) for route in move.routes)
        self.routes = [(target, route) for target, route in routes if {target, route.base} <= true.keys()]
        self.pole, self._along = true[""], cache(linework.along)
        self._spots = cache(lambda index: spots_on(ink, linework.lines[index]))
        self._firmness = np.minimum(1, linework.shades / (linework.usual_shade or 1)) ** 2
        self._worths = np.minimum(linework.lengths, 40) / 2 * self._firmness
        self.fixed = {name: at for name, at in true.items() if name not in {move.target for move in moves}}

    def best(self) -> Traced:
        hand = [self.traced(self._carried_on({}))]
        for done, move in enumerate(self.moves):
            options = []
            for each in hand:
                earlier = dict(list(each.points.items())[:done])
                tries = ({**earlier, move.target: seen} for seen in self.sightings(move, earlier))
                options += [self.traced(self._carried_on(points)) for points in tries]
            options.sort(key=lambda each: self._astray(each) - each.worth)
            hand = []
            for each in options:
                if len(hand) < _IN_HAND and all(_differ(each, other) for other in hand):
                    hand.append(each)
        return hand[0]

    def _carried_on(self, points: Mapping[str, Sighting]) -> dict[str, Sighting]:
        """With the later points where these would lead, so that a point is judged by what is built on it too."""
        points = dict(points)
        for move in self.moves[len(points) :]:
            points[move.target] = Sighting(move.result(self.places(points)), "none")
        return points

    def rivals(self, tracing: Traced, move: Move) -> Iterator[Sighting]:
        """The other places for a point that the drawing bears out nearly as well, or that would be just right."""
        name, own = move.target, self.places(tracing.points)
        true, wrong = self.true[name], abs(own[name] - self.true[name]) > self.bands[name]
        exact = min(abs(own[name] - at) for at in (move.result(own), true)) < EXACT
        sure = exact or len(ways := ruled_ways(move)) == 2 and self.is_ruled(own[name], ways)
        for seen in self.sightings(move, tracing.points):
            just_right = wrong and abs(seen.at - true) < min(self.bands[name], 2 * EXACT)
            if seen.sign == "spot":
                letter = exact and min(abs(seen.at - at) for at in own.values()) < _LABEL
                lead = np.inf if letter and tracing.points[name].sign != "ragged spot" else -3
            elif seen.sign == "end" or not wrong and abs(seen.at - true) > self._reach(name):
                lead = np.inf  # if it were meant, its lines would be left over
            else:
                lead = 3 if sure else -3
            if just_right or lead < np.inf:
                other = self.traced({**tracing.points, name: seen})
                if other.shows(name) and (just_right or other.worth > tracing.worth + lead):
                    yield seen

    def is_ruled(self, place: complex, ways: Sequence[complex]) -> bool:
        """Whether a firm line passes through a place in each of these directions."""
        through = self.linework.hold(np.array([place]))[:, 0] & (self._firmness > 0.25)
        return all((through & self._along(way)).any() for way in ways)

    def _reach(self, name: str) -> float:
        return 2 + 2 * self.bands[name]

    def places(self, points: Mapping[str, Sighting]) -> dict[str, complex]:
        return self.fixed | {name: point.at for name, point in points.items()}

    def sightings(self, move: Move, points: Mapping[str, Sighting]) -> list[Sighting]:
        """Near where the move leads, and wherever lines are drawn as it asks, even from a wrong component."""
        own, linework = self.places(points), self.linework
        expected, true = move.result(own), self.true[move.target]
        earlier = np.array([at for name, at in own.items() if name != move.target])
        room = abs(earlier - expected).min()
        twin = room < _APART and any(
            abs(self.true[name] - true) < _APART for name in own if name != move.target
        )
        if twin and room < _APART / 2:
            return [Sighting(expected, "same")]
        bases = linework.hold(np.array([own[route.base] for route in move.routes])).T
        from_pole = linework.hold(np.array([self.pole]))[:, 0]
        passing = linework.hold(np.array([expected]), 2, 2)[:, 0]
        is_image = move.ratio is not None
        fits = bases if is_image else [self._fits(*each) for each in zip(move.routes, bases, strict=True)]
        laid = np.logical_and.reduce(fits)  # the lines on which the point lies, whatever its distance

        def miss(sighting: Sighting) -> float:
            return min(abs(sighting.at - expected), abs(sighting.at - true))

        def as_asked(sighting: Sighting) -> bool:
            if len(sighting.lines) < 2:
                return bool(laid[list(sighting.lines)].any())
            i, j = sighting.lines
            either = fits[0][i] and fits[-1][j] or fits[0][j] and fits[-1][i]
            either &= not (move.ratio is not None and abs(move.ratio.imag) < 0.01)
            return bool(either or laid[i] and from_pole[j] or laid[j] and from_pole[i])

        found = [Sighting(at, "crossing", (i, j)) for at, i, j in linework.crossings]
        for i, line in enumerate(linework.lines):
            past = linework.overshoot * line.way
            found += [Sighting(end, "end", (i,)) for end in (line.start + past, line.end - past)]
        if is_image or not any(miss(each) < _APART and each.sign == "crossing" for each in found):
            lines = np.flatnonzero(laid & is_image | passing & (bases.any(axis=0) | from_pole))
            for index, (at, clear) in ((i, spot) for i in lines.tolist() for spot in self._spots(i)):
                spot = Sighting(at, "spot" if clear else "ragged spot", (index,))
                if miss(spot) < EXACT or clear and not self._is_crossing(at):
                    found.append(spot)
        if is_image and not (laid & passing).any():
            found += [Sighting(at, "lone spot") for at in self._lone_spots]
        found = [each for each in found if miss(each) <= self._reach(move.target) or as_asked(each)]
        found = [each for each in found if abs(each.at - self.pole) > 3.5 or abs(expected - self.pole) < 5]
        found = [each for each in found if abs(earlier - each.at).min() > min(_APART, room / 2)]
        chosen: list[Sighting] = []
        for each in sorted(found, key=lambda each: miss(each) - _WORTH[each.sign] / 2 - 3 * as_asked(each)):
            if sum(abs(each.at - other.at) < 1.2 for other in chosen) < 3:
                chosen.append(each)
        return [*chosen[:_CHOICES], Sighting(expected, "same" if twin else "none")]

    @cached_property
    def _lone_spots(self) -> list[complex]:
        return lone_spots(self.linework)

    def _is_crossing(self, place: complex) -> bool:
        return any(abs(place - at) < 2.5 for at, *_ in self.linework.crossings)

    def _fits(self, route: Route, from_base: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The lines that could be a route's last."""
        if route.direction:
            return self._along(route.direction) | from_base & (not route.terms)
        parallel = np.logical_or.reduce([self._along(vector) for _, vector in route.terms] or [from_base])
        return parallel & from_base if len(route.terms) == 1 else parallel

    def joints(self, own: Mapping[str, complex], target: str, route: Route) -> list[complex]:
        """Where a route's components may begin and end, in whatever order and from whichever end they are drawn."""
        vectors = [vector for _, vector in route.terms]
        sums = [sum(some) for count in range(len(vectors) + 1) for some in combinations(vectors, count)]
        return [own[route.base] + each for each in sums] + [own[target] - each for each in sums]

    def traced(self, points: Mapping[str, Sighting]) -> Traced:
        linework, own = self.linework, self.places(points)
        column = {name: index for index, name in enumerate(own)}
        places = np.array([*own.values()])
        along = linework.local(places).real
        held = linework.hold(places, 1.1, 3.0)
        # A side joins the outermost two of the points that it holds.
        first = np.where(held, along, np.inf).min(axis=1, keepdims=True)
        last = np.where(held, along, -np.inf).max(axis=1, keepdims=True)
        sides = last - first > np.maximum(_APART, linework.lengths[:, None] / 8)
        serving = held & sides & ((along < first + _APART) | (along > last - _APART))
        explained = sides[:, 0].copy()
        for target, route in self.routes:
            if target in own and route.base in own and (route.direction or route.terms):
                ways = [vector for _, vector in route.terms] + [route.direction] * bool(route.direction)
                true = np.logical_or.reduce([self._along(way) for way in ways])
                if true.any():
                    true &= linework.hold(np.array(self.joints(own, target, route)), 1.8, 2.5).any(axis=1)
                    explained |= true
                    for name in (target, route.base):
                        serving[:, column[name]] |= true
        for move in self.moves:
            if move.ratio is not None and move.target in own:
                ends = [column[route.base] for route in move.routes]
                image = held[:, [*ends, column[move.target]]].sum(axis=1) >= 2
                for index in (*ends, column[move.target]):
                    serving[:, index] |= image & sides[:, 0]
        tracing = Traced(points, {name: serving[:, column[name]] for name in points}, explained, 0)
        signs = (
            _WORTH[point.sign] * self._firmness[list(point.lines)].max(initial=not point.lines)
            for name, point in points.items()
            if tracing.shows(name)
        )
        return tracing._replace(worth=float(self._worths[explained].sum() + sum(signs)))

    def _astray(self, tracing: Traced) -> float:
        """A mistake is supposed only if it accounts for lines that nothing else does."""
        own, total = self.places(tracing.points), 0.0
        for move in self.moves:
            miss = min(abs(own[move.target] - at) for at in (move.result(own), self.true[move.target]))
            total += 12 if miss > self._reach(move.target) else miss / 2
            total += 6 * (move.target in self.asked and not tracing.shows(move.target))
        return total

    def overshoots(self, tracing: Traced, but: complex) -> list[float]:
        """How far this student's lines run on past their points, at every end but one."""
        own = self.places(tracing.points)
        places = np.array([*own.values(), *(at for each in self.routes for at in self.joints(own, *each))])
        held, along = self.linework.hold(places, 1.5, 2.5), self.linework.local(places).real
        found = []
        for index in np.flatnonzero(tracing.explained & held.any(axis=1)):
            line, stops = self.linework.lines[index], along[index, held[index]]
            for end, past in ((line.start, stops.min()), (line.end, line.length - stops.max())):
                if abs(end - but) > _APART and abs(end - self.pole) > 4:
                    found.append(max(0.0, float(past)))
        return found
