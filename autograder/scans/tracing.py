"""Follows a polygon's moves through the ruled lines, each from the student's own earlier points.

Several readings are kept in hand, and the best is the one that accounts for the most of what is drawn.
Places and vectors are on the page, in millimetres.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..marking.method import Move, Route
from .ink import PageInk
from .lines import Ruling
from .spots import lone_spots, spots_on

Sign = Literal["crossing", "spot", "end", "lone spot", "same", "none"]
_WORTH: dict[Sign, float] = {"crossing": 8, "spot": 8, "end": 4, "lone spot": 4, "same": 2, "none": 0}
_IN_HAND, _CHOICES = 4, 7
_APART = 2.0  # mm: points that are nearer cannot be told from each other


class Sighting(NamedTuple):
    """A place that may be an image, the `sign` of it, and the `lines` that make that sign."""

    at: complex
    sign: Sign
    lines: tuple[int, ...] = ()


class Tracing(NamedTuple):
    """One reading of the drawing. `serving` says which lines are there for each point's sake."""

    points: Mapping[str, Sighting]
    serving: Mapping[str, NDArray[np.bool_]]
    explained: NDArray[np.bool_]
    worth: float

    def shows(self, name: str) -> bool:
        """Whether a point's sign is made by its own lines, and not by others that happen to pass."""
        point = self.points[name]
        return point.sign != "none" and all(self.serving[name][index] for index in point.lines)


class Tracer:
    """`true` has every image, and `bands` a radius for each. `relations` are the true lines of other routes."""

    def __init__(
        self,
        ink: PageInk,
        ruling: Ruling,
        moves: Sequence[Move],
        relations: Sequence[Move],
        true: Mapping[str, complex],
        bands: Mapping[str, float],
    ) -> None:
        self.ruling, self.moves, self.true, self.bands = ruling, moves, true, bands
        routes = ((move.target, route) for move in (*moves, *relations) for route in move.routes)
        self.routes = [(target, route) for target, route in routes if {target, route.base} <= true.keys()]
        self.pole, self._along = true[""], cache(ruling.along)
        self._spots = cache(lambda index: spots_on(ink, ruling.lines[index]))
        self._firmness = np.minimum(1, ruling.shades / (ruling.usual_shade or 1)) ** 2
        self._worths = np.minimum(ruling.lengths, 40) / 2 * self._firmness
        self.fixed = {name: at for name, at in true.items() if name not in {move.target for move in moves}}

    def best(self) -> Tracing:
        hand = [self.traced({})]
        for move in self.moves:
            options = [
                self.traced({**each.points, move.target: sighting})
                for each in hand
                for sighting in self.sightings(move, each.points)
            ]
            hand = sorted(options, key=lambda each: self._astray(each) - each.worth)[:_IN_HAND]
        return hand[0]

    def rivals(self, tracing: Tracing, move: Move) -> Iterator[Sighting]:
        """The other places for a point that the drawing bears out nearly as well, or that would be right."""
        name = move.target
        wrong = abs(tracing.points[name].at - self.true[name]) > self.bands[name]
        for sighting in self.sightings(move, tracing.points):
            other = self.traced({**tracing.points, name: sighting})
            right = abs(sighting.at - self.true[name]) <= self.bands[name]
            if other.shows(name) and (other.worth > tracing.worth - 3 or wrong and right and sighting.sign != "end"):
                yield sighting

    def places(self, points: Mapping[str, Sighting]) -> dict[str, complex]:
        return self.fixed | {name: point.at for name, point in points.items()}

    def sightings(self, move: Move, points: Mapping[str, Sighting]) -> list[Sighting]:
        """Near where the move leads, and wherever lines are drawn as it asks, even from a wrong component."""
        own, ruling = self.places(points), self.ruling
        expected, true, reach = move.result(own), self.true[move.target], 2 + 2 * self.bands[move.target]
        earlier = np.array([at for name, at in own.items() if name != move.target])
        twin = complex(earlier[abs(earlier - expected).argmin()])
        if abs(twin - expected) < 0.7 * _APART:
            return [Sighting(expected, "same")]
        bases = ruling.hold(np.array([own[route.base] for route in move.routes])).T
        fits = [self._fits(move, route, base) for route, base in zip(move.routes, bases, strict=True)]
        from_pole = ruling.hold(np.array([self.pole]))[:, 0]
        between = bases.all(axis=0) & (move.ratio is not None)
        laid = fits[0] if len(fits) == 1 else between

        def miss(sighting: Sighting) -> float:
            return min(abs(sighting.at - expected), abs(sighting.at - true))

        def as_asked(sighting: Sighting) -> bool:
            if len(sighting.lines) < 2:
                return bool(laid[list(sighting.lines)].any())
            i, j = sighting.lines
            either = fits[0][i] and fits[-1][j] or fits[0][j] and fits[-1][i]
            return bool(either or laid[[i, j]].any() and (len(fits) == 1 or from_pole[[i, j]].any()))

        found = [Sighting(at, "crossing", (i, j)) for at, i, j in ruling.crossings]
        found += [Sighting(end, "end", (i,)) for i, line in enumerate(ruling.lines) for end in line[:2]]
        if len(fits) == 1 or move.ratio is not None:
            lines = between | ruling.hold(np.array([expected]), 2, 2)[:, 0] & (bases.any(axis=0) | from_pole)
            found += [Sighting(at, "spot", (int(i),)) for i in np.flatnonzero(lines) for at in self._spots(i)]
        if move.ratio is not None and not between[ruling.hold(np.array([expected]), 2, 2)[:, 0]].any():
            found += [Sighting(at, "lone spot") for at in self._lone_spots]
        found = [each for each in found if miss(each) <= reach or as_asked(each)]
        found = [each for each in found if abs(earlier - each.at).min() > min(_APART, abs(twin - expected) / 2)]
        chosen: list[Sighting] = []
        for each in sorted(found, key=lambda each: miss(each) - _WORTH[each.sign] / 2 - 3 * as_asked(each)):
            if sum(abs(each.at - other.at) < 1.2 for other in chosen) < 3:
                chosen.append(each)
        return [*chosen[:_CHOICES], Sighting(expected, "none")]

    @cached_property
    def _lone_spots(self) -> list[complex]:
        return lone_spots(self.ruling)

    def _fits(self, move: Move, route: Route, from_base: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The lines that could be a route's last."""
        if route.direction:
            return from_base | self._along(route.direction)
        if len(route.terms) == 1:
            return from_base & self._along(route.terms[0][1])
        return np.logical_or.reduce([from_base, *(self._along(vector) for _, vector in route.terms)])

    def joints(self, own: Mapping[str, complex], target: str, route: Route) -> list[complex]:
        """Where a route's components may begin and end, in whatever order and from whichever end they are drawn."""
        vectors = [vector for _, vector in route.terms]
        sums = [sum(some) for count in range(len(vectors) + 1) for some in combinations(vectors, count)]
        return [own[route.base] + each for each in sums] + [own[target] - each for each in sums]

    def traced(self, points: Mapping[str, Sighting]) -> Tracing:
        ruling, own = self.ruling, self.places(points)
        column = {name: index for index, name in enumerate(own)}
        places = np.array([*own.values()])
        along = ruling.local(places).real
        held = ruling.hold(places, 1.2, 3.0)
        # A side joins the outermost two of the points that it holds.
        first = np.where(held, along, np.inf).min(axis=1, keepdims=True)
        last = np.where(held, along, -np.inf).max(axis=1, keepdims=True)
        sides = last - first > np.maximum(_APART, ruling.lengths[:, None] / 8)
        serving = held & sides & ((along < first + _APART) | (along > last - _APART))
        explained = sides[:, 0].copy()
        for target, route in self.routes:
            if target in own and route.base in own and (route.direction or route.terms):
                ways = [vector for _, vector in route.terms] + [route.direction] * bool(route.direction)
                true = np.logical_or.reduce([self._along(way) for way in ways])
                if true.any():
                    true &= ruling.hold(np.array(self.joints(own, target, route)), 1.8, 2.5).any(axis=1)
                    explained |= true
                    for name in (target, route.base):
                        serving[:, column[name]] |= true
        for move in self.moves:
            if move.ratio is not None and move.target in own:
                ends = [column[route.base] for route in move.routes]
                image = held[:, [*ends, column[move.target]]].sum(axis=1) >= 2
                for index in (*ends, column[move.target]):
                    serving[:, index] |= image & sides[:, 0]
        tracing = Tracing(points, {name: serving[:, column[name]] for name in points}, explained, 0)
        signs = (
            _WORTH[point.sign] * self._firmness[list(point.lines)].max(initial=not point.lines)
            for name, point in points.items()
            if tracing.shows(name)
        )
        return tracing._replace(worth=float(self._worths[explained].sum() + sum(signs)))

    def _astray(self, tracing: Tracing) -> float:
        """What settles a tie: the reading that is nearer to the construction."""
        own = self.places(tracing.points)
        moves = (move for move in self.moves if move.target in tracing.points)
        return sum(min(3.0, abs(own[move.target] - move.result(own)) / 2) for move in moves)

    def overshoots(self, tracing: Tracing, but: complex) -> list[float]:
        """How far this student's lines run on past their points, at every end but one."""
        own = self.places(tracing.points)
        places = np.array([*own.values(), *(at for each in self.routes for at in self.joints(own, *each))])
        held, along = self.ruling.hold(places, 1.5, 2.5), self.ruling.local(places).real
        found = []
        for index in np.flatnonzero(tracing.explained & held.any(axis=1)):
            line, stops = self.ruling.lines[index], along[index, held[index]]
            for end, past in ((line.start, stops.min()), (line.end, line.length - stops.max())):
                if abs(end - but) > _APART and abs(end - self.pole) > 4:
                    found.append(max(0.0, float(past)))
        return found
