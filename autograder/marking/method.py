"""How each point of a drawing is found: the textbook construction, in a form to lay beside a student's."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from assignments.quantities.names import origin
from assignments.variants.variant import Part, Variant
from kinematics_core import (
    Motion,
    acceleration_polygon,
    centre_construction,
    klein_construction,
    loads,
    velocity_polygon,
)
from kinematics_core.constructions.construction import Construction, Step, Stroke
from kinematics_core.model import units
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.rigid import cross

_CONSTRUCT = {
    "velocity": velocity_polygon,
    "acceleration": acceleration_polygon,
    "centres": centre_construction,
    "klein": klein_construction,
}


class Route(NamedTuple):
    """From the image of `base` ("" is the pole), known `terms` are laid off, each a kind and a vector.

    If there is a `direction`, the point lies somewhere on a line that way through their end.
    """

    base: str
    terms: tuple[tuple[str, complex], ...] = ()
    direction: complex = 0j
    sliding: bool = False

    def end(self, points: Mapping[str, complex]) -> complex:
        return points[self.base] + sum(vector for _, vector in self.terms)


class Move(NamedTuple):
    """One route ends at `target`, or two cross there, or it divides the line between two bases by `ratio`."""

    target: str
    routes: tuple[Route, ...]
    ratio: complex | None = None

    def result(self, points: Mapping[str, complex]) -> complex:
        first, last = self.routes[0].end(points), self.routes[-1].end(points)
        if self.ratio is not None:
            return first + self.ratio * (last - first)
        if len(self.routes) == 1:
            return first
        one, other = (route.direction for route in self.routes)
        return first + one * cross(last - first, other) / cross(one, other)


@lru_cache(maxsize=32)
def solved(mechanism: str) -> Motion:
    return loads(mechanism).solve()


@lru_cache(maxsize=16)
def constructed(mechanism: str, kind: str) -> Construction:
    """Kept, since the wrong step, its picture and the worked solution all want it."""
    return _CONSTRUCT[kind](solved(mechanism))


def is_acceleration(part: Part) -> bool:
    return units.unit_named(part.unit).kind == units.ACCELERATION


def polygon_of(variant: Variant, part: Part) -> Construction:
    return constructed(variant.mechanism, "acceleration" if is_acceleration(part) else "velocity")


def places(polygon: Construction) -> dict[str, complex]:
    """Where each point that has an image lies on the mechanism."""
    now = polygon.motion
    return {name: complex(now.point(name).position) for name in now.mechanism.points} | dict(polygon.extra)


def moves(polygon: Construction) -> Iterator[Move]:
    """In the order drawn. A point that is calculated, and not constructed, has none."""
    reader, pending = _Reader(polygon), list[Step]()
    for step in polygon.steps:
        pending.append(step)
        if step.marks and step.action in ("lay off", "intersect", "divide"):
            yield reader.move(pending)
        if step.marks:
            reader.found += step.marks
            pending = []


class _Reader:
    """A step's strokes have places but no names, so each is traced back to the image that it starts from."""

    def __init__(self, polygon: Construction) -> None:
        self.polygon, self.mechanism, self.places = polygon, polygon.motion.mechanism, places(polygon)
        self.found: list[str] = []
        self.same = 1e-7 * max(map(abs, polygon.points.values()))

    def move(self, steps: Sequence[Step]) -> Move:
        last, target = steps[-1], steps[-1].marks[0]
        at = self.polygon.points[target]
        if last.action == "divide":
            first, second = (stroke.start for stroke in last.strokes[:2])
            bases = [Route(self._name(end, last.links[0], target)) for end in (first, second)]
            return Move(target, tuple(bases), (at - first) / (second - first) if second != first else 0j)
        routes, terms = list[Route](), list[Stroke]()
        for step in steps:
            # If a last term is zero, its step has only the resultant, which is no step of its own.
            arrived = (
                step.marks and terms and min(abs(terms[-1].start - at), abs(terms[-1].end - at)) <= self.same
            )
            if step.action == "lay off" and not arrived:
                terms += [stroke for stroke in step.strokes[:1] if stroke.kind != "absolute"]
            elif step.action == "line":
                line, sliding = step.strokes[0], last.strokes[len(routes)].kind == "sliding"
                route = self._route(line.start, terms, line.link, target, sliding)
                routes.append(route._replace(direction=complex(line.direction)))
                terms = []
        sliding = any(term.kind in ("sliding", "coriolis") for term in terms)
        return Move(target, tuple(routes) or (self._route(at, terms, last.links[0], target, sliding),))

    def _route(self, end: complex, strokes: Sequence[Stroke], link: str, target: str, sliding: bool) -> Route:
        terms: list[tuple[str, complex]] = []
        for stroke in reversed(strokes):
            start = max(stroke.start, stroke.end, key=lambda place: abs(place - end))
            terms.insert(0, (stroke.kind, complex(end - start)))
            end = start
        return Route(self._name(end, "" if sliding else link, target), tuple(terms), sliding=sliding)

    def _name(self, image: complex, link: str, target: str) -> str:
        """Of the points with this image: one of the link's, or across a slide the one that lies at the target."""
        names = [name for name in self.found if abs(self.polygon.points.get(name, 0) - image) <= self.same]
        if link:
            number = str(self.mechanism.numbers[link])
            own = [name for name in names if name in self.mechanism.links[link]]
            own += [name for name in names if name in self.polygon.extra and name.endswith(number)]
        else:
            own = [name for name in names if abs(self.places[name] - self.places[target]) < 1e-9]
        moving = [name for name in names if name not in self.mechanism.links[GROUND]]
        return next(iter(own or (moving if abs(image) > self.same else ())), "")


def centre_step(variant: Variant, part: Part) -> tuple[Step, complex] | None:
    """The step that finds a part's centre, and the place that its coordinates are measured from."""
    construction = constructed(variant.mechanism, "centres")
    now = construction.motion
    zero, key = complex(now.point(origin(now.mechanism)).position), part.points.get("centre")

    def fits(name: str) -> bool:
        at = construction.points.get(name)
        return at is key if at is None or key is None else abs(at - zero - key) < 1e-6 * now.mechanism.size

    steps = [step for step in construction.steps if step.marks and fits(step.marks[0])]
    # Several centres may share a place, above all at infinity.
    named = [step for step in steps if step.marks[0] in f"{part.name} {part.prompt}"] or steps
    return (named[0], zero) if len(named) == 1 else None
