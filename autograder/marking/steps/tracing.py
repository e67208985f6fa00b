"""A student's polygon, laid over the true one. A stroke is right if it is true, in whatever order it comes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from kinematics_core.model.parts import GROUND
from kinematics_core.solving.rigid import cross, crossing, dot

from ...answers.points import point_name
from ...answers.working import Stroke, off_line
from ..method import Method, Move, Route
from .sides import Side, proportions_of, sides_of

ASKEW = math.sin(math.radians(1.2))  # lines nearer than this are parallel: five times a careful hand's error
_CLOSE = 1.2  # mm on paper: places nearer than this are one
_MEASURED = (
    0.03  # of a velocity's length. An acceleration has four times that, being worked from measured speeds
)


def _is_on(stroke: Stroke, target: str, route: Route) -> bool:
    """Whether the student's set square lay on a route's link or guide."""
    lie, _, edge = stroke.how.partition(" ")
    edges = [route.guide] if route.guide else [route.base + target, target + route.base]
    return lie in ("square", "along") and edge in edges


class PolygonTracing:
    """`named` has the student's images by their points' names, and `aside` the points that they named otherwise.

    All is held as on the true polygon: one that is drawn from another `pole`, or from an assumed vector and so
    `times` the true size, is brought back first. `true` has the places that each right stroke stands for, under
    its number, and `sides` all that it shows. `found` has the images that are rightly named, or that right
    strokes lead to.
    """

    def __init__(
        self,
        method: Method,
        bands: Mapping[str, float],
        points: Mapping[str, complex],
        strokes: Sequence[Stroke],
        slowest: bool = False,
    ) -> None:
        self.method, self._bands, self._all = method, bands, sides_of(method, slowest)
        self.close, self.band = _CLOSE * method.scale, max(bands.values())
        names = {point_name(name): name for name in reversed(method.images) if name}
        self.pole = self._pole([points[key] for key in points if names.get(key, key) in self._poles], strokes)
        self.times = self._assumed(points, strokes)
        self.named = {names[key]: self._back(at) for key, at in points.items() if key in names}
        self.aside = {key: self._back(at) for key, at in points.items() if key not in names}
        self.strokes = [s._replace(places=tuple(map(self._back, s.places))) for s in strokes]
        self.found = dict.fromkeys(method.fixed, 0j)
        self.found |= {name: at for name, at in self.named.items() if self.is_at(at, name)}
        self._own = [(method.images[name], at) for name, at in self.found.items()]
        self.true: dict[int, tuple[complex, ...]] = {}
        self.sides: dict[int, list[Side]] = {}
        self.divided: dict[int, Move] = {}
        self._begun: set[str] = set()
        # A stroke may be borne out by a later one, so those that are left get another look.
        while [stroke for stroke in self.strokes if stroke.number not in self.true and self._trace(stroke)]:
            self._cross_lines()

    def band_of(self, name: str) -> float:
        return self._bands.get(point_name(name), self.band)

    def is_at(self, at: complex, name: str) -> bool:
        return abs(at - self.method.images[name]) <= self.band_of(name)

    def own_place(self, true: complex) -> complex | None:
        """Where the student has drawn a corner."""
        return next(self._versions(true), None)

    def stroke_for(self, move: Move, route: Route, vector: complex = 0j) -> Stroke | None:
        """The right stroke that lays off a term of a route or, with none, that is its line."""
        names, target = {move.target, route.base}, self.method.images[move.target]
        for stroke in self.strokes:
            for side in (side for side in self.sides.get(stroke.number, ()) if side.names == names):
                span = side.end - side.start
                laid = (
                    stroke.kind == "vector" and min(abs(span - vector), abs(span + vector)) < self.close / 1e3
                )
                along = abs(cross(side.direction, route.direction)) < 1e-6
                if (
                    laid
                    if vector
                    else along and abs(cross(side.direction, target - side.start)) < self.close / 1e3
                ):
                    return stroke
        return None

    def is_true_way(self, stroke: Stroke) -> bool:
        return any(abs(cross(side.direction, stroke.direction)) < ASKEW for side in self._all)

    @property
    def _poles(self) -> set[str]:
        return {*self.method.fixed, *({"o", "pole"} - set(map(point_name, self.method.images)))}

    def _pole(self, named: Sequence[complex], strokes: Sequence[Stroke]) -> complex:
        """Another pole must be named as one, and be where the drawing starts."""
        moved = [
            at
            for at in named
            if abs(at) > self.band and strokes and abs(at - strokes[0].places[0]) < self.close
        ]
        return moved[0] if moved else 0j

    def _assumed(self, points: Mapping[str, complex], strokes: Sequence[Stroke]) -> float:
        """A first vector of any length will do, if it is the right way and not the input's, which is given."""
        method, (driver, *others) = self.method, self.method.mechanism.drivers
        vectors = [stroke for stroke in strokes if stroke.kind == "vector"]
        if method.order == 2 or others or not vectors:
            return 1.0
        first, driven = vectors[0], set(method.links[driver.link])
        tail, tip = sorted((at - self.pole for at in first.places), key=abs)
        moving = {name: at for name, at in method.images.items() if abs(at) > self.band}
        meant = [name for name, at in moving.items() if abs(cross(first.direction, at)) < ASKEW * abs(at)]
        # Several points may move the same way. The student's name for it, or their set square, says which.
        ruled = {
            name for name, route in method.loci if route.base in method.fixed and _is_on(first, name, route)
        }
        called = {key for key, at in points.items() if abs(at - self.pole - tip) < self.close}
        meant = [n for n in meant if (point_name(n) in called or not called) and (n in ruled or not ruled)]
        if abs(tail) > self.close or not meant or driven & set(meant):
            return 1.0
        if any(abs(tip - moving[name]) <= max(self.close, _MEASURED * abs(tip)) for name in meant):
            return 1.0
        times = (tip / moving[meant[0]]).real or 1.0
        for given in (moving[name] for name in driven & moving.keys()):
            # The input's own length was not assumed, even if it was laid off the wrong way, or later.
            later = (stroke.places[1] - stroke.places[0] for stroke in vectors[1:])
            if abs(abs(tip / given) - 1) < 0.006 or any(abs(span / given - 1) < 0.01 for span in later):
                return 1.0
        return times

    def _back(self, at: complex) -> complex:
        return (at - self.pole) / self.times

    def _trace(self, stroke: Stroke) -> bool:
        if not stroke.is_straight:
            return self._trace_arc(stroke) if stroke.kind == "arc" else self._trace_proportion(stroke)
        fits = self._is_laid if stroke.kind == "vector" else self._is_ruled
        edge, way = self._edge(stroke), stroke.direction
        # A short stroke's direction is as uncertain as its ends.
        leeway = 3 * ASKEW + 2 * self.close / abs(stroke.places[1] - stroke.places[0])
        sides = [side for side in self._all if abs(cross(side.direction, way)) < leeway]
        # The set square is exact, so one that lay on another link is wrong, however near it comes.
        sides = [side for side in sides if abs(cross(side.direction, edge)) < 1e-4 and fits(stroke, side)]
        if not sides:
            return self._trace_join(stroke)
        self.sides[stroke.number], side = sides, sides[0]
        ends = (side.start, side.end) if dot(side.end - side.start, way) >= 0 else (side.end, side.start)
        self.true[stroke.number] = (
            ends if ends[0] != ends[1] else (side.start, side.start + 20 * self.close * side.direction)
        )
        if stroke.kind == "vector":
            self._own += zip(ends, stroke.places, strict=True)
            if side.borrowed:
                self._begun.add(side.move.target)
            for name in {name for side in sides for name in side.names}:
                self._reach(name, ends, stroke.places)
        return True

    def _is_laid(self, stroke: Stroke, side: Side) -> bool:
        (p, q), term = stroke.places, side.end - side.start
        p, q = (p, q) if dot(term, q - p) >= 0 else (q, p)
        if not term:
            return False
        if self._touches(p, side.start) and self._touches(q, side.end):
            return True
        error, share = q - p - term, _MEASURED * self.method.order**2
        long = abs(dot(side.direction, error)) <= max(self.close, min(self.band, share * abs(term)))
        straight = abs(cross(side.direction, error)) <= max(self.close, ASKEW * abs(term))
        # A short vector that is reversed lies within the band of the true one, but a whole length from it.
        placed = any(
            self._touches(at, end) or (abs(at - end) < abs(term) / 2 and self._stands_for(at, end))
            for at, end in ((p, side.start), (q, side.end))
        )
        return long and straight and placed

    def _is_ruled(self, stroke: Stroke, side: Side) -> bool:
        if not self._leads_on(stroke, side):
            return False
        ends = (side.start, side.end)
        if abs(cross(side.direction, stroke.direction)) > (ASKEW if side.kind else ASKEW / 2):
            apart = abs(stroke.places[1] - stroke.places[0]) > 3 * self.close
            return apart and any(all(map(self._touches, stroke.places, each)) for each in (ends, ends[::-1]))
        return any(
            any(off_line(stroke, at) <= self.close for at in (end, *self._versions(end)))
            or any(self._stands_for(at, end) for at in stroke.places)
            for end in ends
        )

    def _leads_on(self, stroke: Stroke, side: Side) -> bool:
        """Some lines are true but find nothing, such as one that skips a known term. Those are mistakes."""
        if side.borrowed:
            return side.move.target in self._begun
        if side.kind not in ("", self.method.unknown(side.move.routes[0])):
            starts = any(self._touches(at, end) for at in stroke.places for end in (side.start, side.end))
            return starts and self._is_wanted(side)
        if side.misses <= self.found.keys() or not side.names & self.found.keys():
            return True
        # On a link with two images every length is known, and a line is only the start of a vector.
        return any(
            side.names <= {*names} and len({self.method.places[n] for n in names if n in self.found}) > 1
            for link, names in self.method.links.items()
            if link != GROUND
        )

    def _is_wanted(self, known: Side) -> bool:
        """A line along a known term is for laying it off. After that, it stands where the next line should be."""
        drawn = {
            (side.kind, stroke.kind)
            for stroke in self.strokes
            for side in self.sides.get(stroke.number, ())
            if side.move is known.move
        }
        due = (known.kind, "vector") not in drawn and abs(known.end - known.start) > self.close
        return due or self.method.unknown(known.move.routes[0]) in dict(drawn)

    def _trace_join(self, stroke: Stroke) -> bool:
        """The line between any two images is the motion of one point relative to the other."""
        images = [*dict.fromkeys(self.method.images.values())]
        ends = [next((image for image in images if self._touches(at, image)), None) for at in stroke.places]
        if stroke.kind == "line" and None in ends:
            on = (
                i
                for i in images
                if any(off_line(stroke, at) < self.close / 20 for at in (i, *self._versions(i)))
            )
            ends = [*next((pair for pair in combinations(on, 2) if abs(pair[0] - pair[1]) > self.band), ends)]
        first, last = ends
        if first is None or last is None or abs(first - last) < self.close:
            return False
        self.true[stroke.number] = first, last
        return True

    def _trace_arc(self, stroke: Stroke) -> bool:
        (centre, rim), radius = stroke.places, abs(stroke.places[1] - stroke.places[0])
        for side in self._all:
            for start, end in ((side.start, side.end), (side.end, side.start)):
                if self._touches(centre, start) and abs(abs(end - start) - radius) <= min(
                    self.band, radius / 30
                ):
                    self.true[stroke.number] = start, start + (rim - centre) * abs(end - start) / radius
                    return True
        return False

    def _trace_proportion(self, stroke: Stroke) -> bool:
        for move, (p, q) in self.proportions(stroke):
            assert move.ratio is not None
            if abs(stroke.places[2] - p - move.ratio * (q - p)) <= self.band_of(move.target):
                ends = [self.method.images[route.base] for route in move.routes][
                    :: 1 if p == stroke.places[0] else -1
                ]
                self.true[stroke.number] = (*ends, true := self.method.images[move.target])
                self.divided[stroke.number] = move
                self._own.append((true, stroke.places[2]))
                self._reach(move.target, [true], stroke.places[2:])
                return True
        return False

    def proportions(self, stroke: Stroke) -> Iterator[tuple[Move, tuple[complex, complex]]]:
        """The moves that a ratio or a triangle on this base could be, each with the base in its own order."""
        p, q, r = stroke.places
        for move in sorted(proportions_of(self.method), key=lambda m: abs(self.method.images[m.target] - r)):
            bases = [self.method.images[route.base] for route in move.routes]
            yield from ((move, ends) for ends in ((p, q), (q, p)) if all(map(self._stands_for, ends, bases)))

    def _cross_lines(self) -> None:
        """Two right lines through an image find it, though it has no name yet."""
        for name, image in self.method.images.items():
            lines = [
                (stroke.places[0], stroke.direction)
                for stroke in (self.strokes if name not in self.found else ())
                if stroke.kind == "line"
                for side in self.sides.get(stroke.number, ())
                if name in side.names and abs(cross(side.direction, image - side.start)) < self.close / 1e3
            ]
            pairs = combinations(dict.fromkeys(lines), 2)
            best = max(pairs, key=lambda pair: abs(cross(pair[0][1], pair[1][1])), default=None)
            if best and abs(cross(best[0][1], best[1][1])) > 2 * ASKEW:
                self.found[name] = crossing(*best[0], *best[1])
                self._own.append((image, self.found[name]))

    def _reach(self, name: str, true: Sequence[complex], own: Sequence[complex]) -> None:
        for corner, at in zip(true, own, strict=True):
            if abs(corner - self.method.images[name]) < self.close / 1e3:
                self.found.setdefault(name, at)

    def _edge(self, stroke: Stroke) -> complex:
        """The true direction of a line that was ruled "square BC" or "along the slide at P"; else zero."""
        for target, route in self.method.loci:
            if _is_on(stroke, target, route):
                return route.direction * (1 if stroke.how.startswith("along") == route.sliding else 1j)
        return 0j

    def _versions(self, true: complex) -> Iterator[complex]:
        return (own for corner, own in self._own if abs(corner - true) < self.close / 1e3)

    def _touches(self, at: complex, true: complex) -> bool:
        gap = abs(at - true)
        return gap <= self.close or (
            gap < 2 * self.band and any(abs(at - own) <= self.close for own in self._versions(true))
        )

    def _stands_for(self, at: complex, true: complex) -> bool:
        """Within the band, a place stands for the corner that it is nearest to."""
        if (gap := abs(at - true)) > self.band or self._touches(at, true):
            return self._touches(at, true)
        corners = (end for side in self._all if not side.borrowed for end in side[:2])
        return all(abs(at - corner) > gap - self.close for corner in corners)
