"""How each point of a drawing is found: the planner's operations, by name and with their true vectors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import combinations
from typing import NamedTuple

from assignments.variants.variant import Part, Variant
from kinematics_core import (
    Motion,
    acceleration_polygon,
    centre_construction,
    klein_construction,
    loads,
    velocity_polygon,
)
from kinematics_core.constructions.construction import Construction, scale_for
from kinematics_core.constructions.operations import (
    Calculate,
    Divide,
    Intersect,
    LayOff,
    Locus,
    Rescale,
    Term,
)
from kinematics_core.constructions.planner import Planner, plan
from kinematics_core.constructions.sheet import POLE, Node, name_of
from kinematics_core.model import units
from kinematics_core.model.parts import GROUND, Joint
from kinematics_core.solving.rigid import crossing

_GUIDES = {"slide": "slide at", "slot": "slot at", "contact": "path of"}
_CONSTRUCT = {
    "velocity": velocity_polygon,
    "acceleration": acceleration_polygon,
    "centres": centre_construction,
    "klein": klein_construction,
}


class Route(NamedTuple):
    """From the image of `base` ("" is the pole), known `terms` are laid off, each a kind and a vector.

    If there is a `direction`, the point lies somewhere on a line that way through their end. `guide` is the
    board's name for the edge that a route across a joint is ruled from.
    """

    base: str
    terms: tuple[tuple[str, complex], ...] = ()
    direction: complex = 0j
    sliding: bool = False
    guide: str = ""

    def corners(self, points: Mapping[str, complex]) -> list[complex]:
        path = [points[self.base]]
        for _, vector in self.terms:
            path.append(path[-1] + vector)
        return path

    def end(self, points: Mapping[str, complex]) -> complex:
        return self.corners(points)[-1]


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
        return crossing(first, one, last, other)


class Method:
    """One polygon's `moves`, in the order drawn. An image that is `calculated`, and not constructed, has none.

    `images` and `places` have every point that a student can name: on the polygon, and on the mechanism.
    `fixed` are those that fall on the pole, and `scale` is SI units to a millimetre of paper. `links` has the
    names on each link. A polygon that is drawn `backwards` starts from an assumed vector.
    """

    def __init__(self, planner: Planner) -> None:
        self.planner, self.mechanism, self.order = planner, planner.mechanism, planner.order
        self._sheet = sheet = planner.draw()
        self.scale = scale_for(planner.corners(sheet))
        self.fixed = {POLE, *self.mechanism.links[GROUND]}
        self._nodes = [Node(link, place) for link, places in planner.known.items() for place in places]
        self._nodes += [node for _, *pair in self._coincident() for node in pair if node not in self._nodes]
        self.images, self.places = {POLE: 0j}, {}
        for node in (node for node in self._nodes if self._name(node)):
            name, place = self._name(node), complex(sheet.where(node.place))
            true = (
                sheet.points[name]
                if name in sheet.points
                else sheet.exact.links[node.link].at(place)[self.order]
            )
            self.images[name], self.places[name] = complex(true), place
        self.links = {
            link: [*dict.fromkeys(self._name(node) for node in self._nodes if node.link == link)]
            for link in self.mechanism.links
        }
        self.backwards = any(isinstance(step, Rescale) for step in planner.operations)
        self.moves = tuple(self._moves())
        calculated = (step.target for step in planner.operations if isinstance(step, Calculate))
        self.calculated = [self._name(node) for node in calculated if node]

    @cached_property
    def loci(self) -> tuple[tuple[str, Route], ...]:
        """Every line that one image gives for another, whichever way the polygon is drawn."""
        loci = [
            Locus(LayOff(first, self.planner.radial(second, first.place)), second)
            for first, second in combinations(dict.fromkeys(self._nodes), 2)
            if first.link == second.link != GROUND and self._sheet.apart(first.place, second.place)
        ]
        for joint, of, base in self._coincident():
            loci.append(Locus(LayOff(base, self.planner.across(of, base, joint)), of, joint))
        found = [(self._name(locus.of), self._ruled(locus)) for locus in loci]
        for target, route in list(found):
            back = tuple((kind, -vector) for kind, vector in route.terms)
            found.append((route.base, route._replace(base=target, terms=back)))
        return tuple(found)

    @cached_property
    def relations(self) -> tuple[Move, ...]:
        """Every relative motion, once: one route, with all its components as terms."""
        planned = [(m.target, route) for m in self.moves if m.ratio is None for route in m.routes]
        found: dict[tuple[frozenset[str], str], Move] = {}
        for target, route in (*self.loci, *planned):
            closed = Move(target, (self.closed(target, route),))
            found.setdefault((frozenset((target, route.base)), route.guide), closed)
        return tuple(found.values())

    def closed(self, target: str, route: Route) -> Route:
        """With the term along its line as well, so that it ends at the target."""
        rest = self._seen([(self.unknown(route), self.images[target] - route.end(self.images))])
        return route._replace(terms=route.terms + rest)

    def is_guide(self, target: str, route: Route) -> bool:
        """Whether a route goes from a block or a pin to the point of the guide under it."""
        return any(
            (self._name(of), self._name(base)) == (route.base, target) for _, of, base in self._coincident()
        )

    def unknown(self, route: Route) -> str:
        """The kind of the term that lies along a route's line."""
        return "sliding" if route.sliding else "vector" if self.order == 1 else "tangential"

    def _moves(self) -> Iterator[Move]:
        for step in self.planner.operations:
            match step:
                case LayOff(target=Node() as target):
                    yield Move(self._name(target), (self._laid_off(step),))
                case Intersect(target, loci):
                    yield Move(self._name(target), tuple(map(self._ruled, loci)))
                case Divide(target, first, second):
                    bases = Route(self._name(first)), Route(self._name(second))
                    yield Move(self._name(target), bases, complex(step.ratio(self._sheet)))

    def _laid_off(self, run: LayOff) -> Route:
        terms = self._seen(zip((term.kind for term in run.terms), run.vectors(self._sheet), strict=True))
        sliding = any(term.kind in ("sliding", "coriolis") for term in run.terms)
        rolls = run.target and run.target.link != run.start.link
        guide = _guide(run.terms[0]) if run.terms else ""
        guide = guide or (f"the tangent at {run.start.place}" if rolls else "")
        return Route(self._name(run.start), terms, 0j, sliding, guide)

    def _ruled(self, locus: Locus) -> Route:
        route, way = self._laid_off(locus.known), complex(locus.direction(self._sheet))
        guide = route.guide or _guide(locus.unknown(self.order))
        return route._replace(direction=way, sliding=bool(locus.slide), guide=guide)

    def _seen(self, terms: Iterable[tuple[str, complex]]) -> tuple[tuple[str, complex], ...]:
        """A term that is zero here is not drawn."""
        return tuple((kind, complex(vector)) for kind, vector in terms if abs(vector) > 1e-6 * self.scale)

    def _coincident(self) -> Iterator[tuple[Joint, Node, Node]]:
        """The two points that slide on each other at each guide, and wherever else the plan has such a pair."""
        known = self.planner.known
        for joint in self.mechanism.gliders:
            shared = [place for place in known[joint.link] if joint.on == GROUND or place in known[joint.on]]
            for place in dict.fromkeys((joint.point, *(shared if joint in self.mechanism.slides else ()))):
                yield joint, Node(joint.link, place), Node(joint.on, place)

    def _name(self, node: Node) -> str:
        name = name_of(self.mechanism, node)
        return POLE if node.link == GROUND and name not in self.fixed else name


def _guide(term: Term) -> str:
    if term.joint is None or term.kind == "rolling":
        return ""
    if term.kind == "vector":
        return f"the input at {term.of.place}"
    return f"the {_GUIDES[term.joint.stated.noun]} {term.joint.point}"


@lru_cache(maxsize=32)
def solved(mechanism: str) -> Motion:
    return loads(mechanism).solve()


@lru_cache(maxsize=16)
def constructed(mechanism: str, kind: str) -> Construction:
    """In words, for the worked solution."""
    return _CONSTRUCT[kind](solved(mechanism))


@lru_cache(maxsize=16)
def polygon_method(mechanism: str, order: int) -> Method:
    """Kept, since the mark, the wrong step and every hint all want it."""
    return Method(plan(solved(mechanism), order))


def is_acceleration(part: Part) -> bool:
    return units.unit_named(part.unit).kind == units.ACCELERATION


def method_of(variant: Variant, part: Part) -> Method:
    return polygon_method(variant.mechanism, 2 if is_acceleration(part) else 1)
