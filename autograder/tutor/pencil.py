"""Draws the next step of a polygon on the student's own drawing, and says what it did."""

import cmath
import math
import re
from collections.abc import Collection, Iterator
from itertools import combinations

from assignments.variants.variant import Part
from kinematics_core.model import units
from kinematics_core.model.notation import spoken, written
from kinematics_core.solving.rigid import cross, crossing

from ..answers.points import point_name
from ..answers.working import Stroke, stored_pair, with_working
from ..marking.method import Move, Route
from ..marking.steps.strokes import StrokeFaults, Wanting, wanted
from ..marking.wording import degrees, number, vector_words
from .advice import MOST_STROKES, NextStep

_UNSEEN = 0.05  # mm on paper: the board takes places that are nearer for one
_TAGS = {"radial": "radial", "tangential": "tangential", "coriolis": "Coriolis", "sliding": "sliding"}


class GuidedPencil:
    """It starts with all that is right on the paper and nothing else; or, if `exact`, with what that stands for."""

    def __init__(self, words: StrokeFaults, part: Part, exact: bool = False) -> None:
        self.words, self.part, self.tracing, self.method = words, part, words.tracing, words.method
        tracing, images = self.tracing, self.method.images
        self.pole, self.times = tracing.pole, tracing.times
        self.found = dict(tracing.found)
        self.named = {
            n: images[n] if exact else at for n, at in tracing.named.items() if tracing.is_at(at, n)
        }
        self.strokes = [
            stroke._replace(places=tracing.true.get(stroke.number, stroke.places)) if exact else stroke
            for stroke in tracing.strokes
            if stroke.number in tracing.true or stroke.kind == "arc"
        ]
        self._asked = [name for name in images if point_name(name) in map(point_name, part.points)]

    def text(self) -> str:
        """As the board stores it, to a thousandth of a millimetre."""
        unit, size = self.part.unit, units.unit_named(self.part.unit).size
        decimals = max(1, min(20, 3 - math.floor(math.log10(self.method.scale * abs(self.times) / size))))
        named = {name.lower(): at for name, at in self.named.items()} | self.tracing.aside
        points = "; ".join(
            f"{name} = {stored_pair(self.pole + self.times * at, unit, decimals)} {units.shown(unit)}"
            for name, at in named.items()
        )
        strokes = (
            s._replace(places=tuple(self.pole + self.times * at for at in s.places)) for s in self.strokes
        )
        return with_working(points, list(strokes)[-MOST_STROKES:], unit, decimals).strip()

    def next_step(self, lost: Collection[str] = ()) -> NextStep | None:
        """One stroke, and the name that it leads to. An image that was `lost`, for being wrong, is drawn whole."""
        words = self.words
        if name := next((n for n in self._asked if n in self.found and n not in self.named), None):
            self._name(name, self.found[name])
            move = next((move for move in self.method.moves if move.target == name), None)
            skill = words.skill(move, move.routes[0]) if move else "relative-velocity"
            full = f"Your lines have found {words.image(name)}: name it. {words.rule(move) if move else ''}"
            return NextStep(
                "Your lines have found a point that has no name yet.", skill, full.strip(), self.text()
            )
        needed = self._needed()
        if name := next((name for name in self.method.calculated if name in needed), None):
            self._name(name, self.method.images[name])
            full = (
                f"The loop equations put {words.image(name)} at {vector_words(self.found[name], words.unit)}."
            )
            return NextStep("No point has two known lines here.", "algebra", full, self.text())
        if move := max(self._open(needed), key=self._begun, default=None):
            return self._move(move, move.target in lost)
        return self._rescale() if self.pole or self.times != 1 else None

    def _needed(self) -> set[str]:
        """The images that are asked for and not found, and those that they are built on."""
        needed = set(self._asked)
        for move in reversed(self.method.moves):
            if move.target in needed and move.target not in self.found:
                needed |= {route.base for route in move.routes}
        return needed - self.found.keys()

    def _open(self, needed: set[str]) -> Iterator[Move]:
        """The moves that can be made now: the planner's, and then any other two lines that cross well."""
        for move in self.method.moves:
            # What is given of the input is no use on a polygon that has no scale yet.
            given = self.times != 1 and any(route.terms for route in move.routes)
            if move.target in needed and not given and all(route.base in self.found for route in move.routes):
                yield move
        for target in (name for name in self.method.images if name in needed):
            routes = [
                route for name, route in self.method.loci if name == target and route.base in self.found
            ]
            for one, other in combinations(routes, 2):
                if abs(cross(one.direction, other.direction)) > 0.1:
                    yield Move(target, (one, other))

    def _begun(self, move: Move) -> int:
        return sum(map(self.words.is_drawn, wanted(move))) if move.ratio is None else 0

    def _is_past(self, stroke: Wanting) -> bool:
        """A term needs no stroke if it is too small to see, or if the line that comes after it is there."""
        move, route, _ = stroke
        unseen = 0 < abs(stroke.term[1]) < _UNSEEN * self.method.scale
        ruled = bool(route.direction and self.tracing.stroke_for(move, route))
        return unseen or ruled or self.words.is_drawn(stroke)

    def _move(self, move: Move, whole: bool) -> NextStep:
        words, image = self.words, self.words.image(move.target)
        left = [stroke for stroke in wanted(move) if not self._is_past(stroke)]
        now = left if whole else left[:1]
        ends = {route: self._reached(move, route) for route in move.routes}
        said = [self._draw(stroke, ends) for stroke in now]
        if len(now) == len(left):
            self._finish(move, ends)
            bare = f"Mark {image}. {words.rule(move)}"
            said.append(
                f"{'The two lines cross at' if move.routes[0].direction else 'Its end is'} {image}."
                if now
                else bare
            )
        route, kind = (now[0].route, now[0].term[0]) if now else (move.routes[0], "")
        skill = words.skill(move, route, kind)
        return NextStep(
            self._look(move, route), skill, " ".join([*self._introduced(move), *said]), self.text()
        )

    def _look(self, move: Move, route: Route) -> str:
        words, target = self.words, written(move.target)
        bases = [route.base for route in move.routes] if move.ratio is not None else [route.base]
        link = next(
            (link for link, names in self.method.links.items() if {move.target, *bases} <= {*names}), ""
        )
        start = f"Work towards {words.image(move.target)}."
        if move.ratio is not None:
            return f"{start} You already have two images of the {spoken(link)}."
        if route.guide or not link:
            return f"{start} Look at {written(route.guide or 'the mechanism')}: how can {target} move there?"
        return (
            f"{start} Look at the {spoken(link)}: how does {target} move relative to {written(route.base)}?"
        )

    def _introduced(self, move: Move) -> Iterator[str]:
        """The points that the figure does not name, when a move first needs them."""
        method, words = self.method, self.words
        names = [*(route.base for route in move.routes if route.base not in self.tracing.named), move.target]
        for name in () if self._begun(move) else (n for n in names if n and n not in method.mechanism.points):
            link = next(link for link, names in method.links.items() if name in names)
            over = [p for p in method.mechanism.points if abs(method.places[p] - method.places[name]) < 1e-9]
            rolls = any(name.startswith(contact) for contact in method.planner.contacts.values())
            auxiliary = "where the normals of two of its lines meet, on the mechanism"
            where = f"at {written(over[0])}" if over else "at the rolling contact" if rolls else auxiliary
            yield f"{written(name)} is the point of the {spoken(link)} {where}."
            yield from (words.rule(each) for each in method.moves if each.target == name != move.target)

    def _reached(self, move: Move, route: Route) -> complex:
        """How far the student has got along a route."""
        laid = sum(
            vector for n, (_, vector) in enumerate(route.terms) if self._is_past(Wanting(move, route, n))
        )
        own = self.tracing.own_place(self.method.images[route.base] + laid) if laid else None
        return self.found[route.base] + laid if own is None else own

    def _draw(self, stroke: Wanting, ends: dict[Route, complex]) -> str:
        (move, route, laid), (kind, vector), words = stroke, stroke.term, self.words
        start, way = ends[route], words.way(move, route, kind, vector)
        how = way.replace("square to", "square").replace("the slide", route.guide) if way[:2] != "at" else ""
        how = how if route.sliding or not how else f"{how.split()[0]} {self._edge(route.base, move.target)}"
        origin = (
            words.start(move, route, laid) if start != self.found[route.base] else words.image(route.base)
        )
        if not vector:
            span = self.method.images[move.target] - route.end(self.method.images)
            end = start + (
                span if abs(span) > 5 * self.tracing.close else 20 * self.tracing.close * route.direction
            )
            self.strokes.append(Stroke("line", (start, end), how))
            return f"Through {origin}, draw a line {way}: {words.term(move, route)} lies along it."
        ends[route] = start + vector
        # The block's motion is told relative to its guide, so on the way to the guide's point the arrow comes back.
        back = kind in ("coriolis", "sliding") and self.method.is_guide(move.target, route)
        tags = (_TAGS.get(kind, ""),) * (words.primed and kind in _TAGS) + ("back",) * back
        self.strokes.append(Stroke("vector", (start, start + vector), how, 0, tags))
        size, term = words.size(move, route, kind, vector), words.term(move, route, kind)
        sense = words.sense(move, route, kind, -vector if back else vector)
        sense += f": at {degrees(cmath.phase(-vector if back else vector), 0)}" * (kind == "coriolis")
        if back:
            return f"Lay off {term}, {size}, {way}, so that it ends at {origin}. It must {sense}."
        if self.method.backwards:
            return (
                f"No point next to the input has two lines, so assume {term}: from {origin}, {way}. Any length will do "
                "if you rescale at the end. The one drawn here is true, to spare you that."
            )
        return f"From {origin}, lay off {term}, {size}, {way}. It must {sense}."

    def _edge(self, *names: str) -> str:
        """The board names an edge by its points, in the order of their link."""
        link = next((link for link in self.method.links.values() if {*names} <= {*link}), names)
        return "".join(name for name in link if name in names)

    def _finish(self, move: Move, ends: dict[Route, complex]) -> None:
        first, last = (ends[route] for route in (move.routes[0], move.routes[-1]))
        if move.ratio is not None:
            at = first + move.ratio * (last - first)
            if abs(last - first) > self.tracing.close:
                self.strokes.append(
                    Stroke("image" if abs(move.ratio.imag) > 1e-6 else "divide", (first, last, at))
                )
        elif len(move.routes) == 2:
            own = [self.tracing.stroke_for(move, route) for route in move.routes]
            lines = [
                (s.places[0], s.direction) if s else (ends[r], r.direction)
                for s, r in zip(own, move.routes, strict=True)
            ]
            at = crossing(*lines[0], *lines[1]) if cross(lines[0][1], lines[1][1]) else first
        else:
            at = first
        self._name(move.target, at)

    def _name(self, name: str, at: complex) -> None:
        self.found[name] = at
        if re.fullmatch(r"[\w']+", name):
            self.named[name] = at

    def _rescale(self) -> NextStep:
        times, self.pole, self.times = self.times, 0j, 1.0
        if times == 1:
            full = "Marks are measured from the paper's own pole, so move the whole polygon there."
            return NextStep("Look at where your pole is.", "units", full, self.text())
        turned = ", and reverse every vector" * (times < 0)
        full = f"For the input to have its true speed, multiply every length by {number(1 / abs(times), 3)}{turned}."
        return NextStep(
            "Compare the input's vector on your polygon with its true speed.", "backwards", full, self.text()
        )
