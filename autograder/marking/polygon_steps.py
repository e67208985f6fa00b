"""Finds the first image that is out of place, and the rule that was broken in drawing it.

Each step is judged from the student's own earlier points. Their construction lines settle what they did;
with points alone, the mistake is the one that leads nearest to theirs.
"""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant
from kinematics_core.model import units
from kinematics_core.model.notation import figures, image, written
from kinematics_core.solving.rigid import cross, dot

from ..answers.points import parse_polygon, point_name
from ..answers.working import Stroke, off_line, strokes_of
from .marks import Mark, WrongStep
from .method import Move, Route, is_acceleration, method_of
from .wording import amount, degrees, how_words

_ASKEW = math.sin(math.radians(1.5))  # lines nearer than this are parallel
_SIZES = {"vector": "ω × {}", "radial": "v²/r", "tangential": "α × {}", "coriolis": "2ωv"}

# How far a mistake would leave the point from where the student has it; its name; its words; what they laid off.
Guess = tuple[float, str, str, complex]


def wrong_move(variant: Variant, part: Part, mark: Mark, policy: Policy) -> WrongStep | None:
    method = method_of(variant, part)
    bands = {point_name(name): policy.point_band(part, name) for name in part.points}
    drawing = _Drawing(variant, part, mark)
    credited = {point_name(each.name) for each in mark.points if each.credit == 1}
    for move in method.moves:
        name = move.target
        drawing.band = bands.get(point_name(name), max(bands.values()))
        if point_name(name) in credited:  # even if only because it follows from the student's own velocities
            continue
        if name in drawing.own:
            if abs(drawing.own[name] - method.images[name]) > drawing.band:
                return drawing.judge(move)
        elif point_name(name) in bands:
            return drawing.step(
                move, "missing", f"You have not marked {drawing.image(name)}. {drawing.rule(move)}"
            )
    return None


class _Drawing:
    """`own` holds the student's images by their points' names, and `points` fills its gaps with the true ones."""

    def __init__(self, variant: Variant, part: Part, mark: Mark) -> None:
        method = method_of(variant, part)
        self.unit, self.primed, self.places = part.unit, is_acceleration(part), method.places
        self.fixed = method.fixed
        size, typed = units.unit_named(part.unit).size, parse_polygon(mark.typed, part.unit)
        drawn = {name: (place.point or 0j) * size for name, place in typed.items() if place.has_unit}
        drawn |= {point_name(each.name): each.point for each in mark.points if each.point is not None}
        self.own = {name: drawn[point_name(name)] for name in method.images if point_name(name) in drawn}
        self.strokes, self.band = strokes_of(mark.typed), max(part.point_bands.values())
        # A point that is not asked for needs no name: it is enough that it is at the pole, or ends a stroke.
        ends = [0j, *(stroke.places[-1] for stroke in self.strokes)]
        for name, true in method.images.items():
            nearest = ends[int(np.argmin(abs(np.array(ends) - true)))]
            if name.lower() not in part.points and abs(nearest - true) <= self.band:
                self.own.setdefault(name, nearest)
        self.own |= dict.fromkeys(self.fixed, 0j)
        self.points = {**method.images, **self.own}

    def judge(self, move: Move) -> WrongStep:
        at, name = self.own[move.target], self.image(move.target)
        if unseen := [route.base for route in move.routes if route.base not in self.own]:
            words = f"{name} is out of place. It is built on {self.image(unseen[0])}, which you did not mark."
            return self.step(move, "unchecked", f"Your {words} {self.rule(move)}")
        if abs(at - move.result(self.points)) <= self.band / 2:
            return self.step(
                move, "drift", f"You found {name} rightly, but small errors before it have added up."
            )
        if move.ratio is not None:
            return self._divided(move, move.ratio)
        if len(move.routes) == 1:
            route = move.routes[0]
            _, fault, words, laid = self._laid_off(move, route, at)
            return self.step(move, fault, words, self._stroke_of(laid) or self._ending_at(at))
        misses = [abs(cross(route.direction, at - route.end(self.points))) for route in move.routes]
        first = misses[0] > min(self.band, misses[1])
        return self._ruled(move, move.routes[0 if first else 1])

    def step(self, move: Move, fault: str, words: str, stroke: Stroke | None = None) -> WrongStep:
        """With the lines that this move should have had."""
        end, right = move.result(self.points), []
        for route in move.routes:
            path = [self.points[route.base]]
            for _, vector in route.terms:
                path.append(path[-1] + vector)
            right.append((*path, end))
        return WrongStep(move.target.lower(), fault, words, stroke and stroke.number, tuple(right))

    def _ruled(self, move: Move, route: Route) -> WrongStep:
        """The point is off one of its two lines."""
        at, start, way = self.own[move.target], route.end(self.points), route.direction
        lines = [s for s in self.strokes[::-1] if s.is_straight and off_line(s, at) <= self.band / 4]
        lines = [s for s in lines if s.kind == "line" or abs(s.places[1] - at) <= self.band / 4]
        parallel = next((s for s in lines if abs(cross(way, s.direction)) < _ASKEW), None)
        turned = next((s for s in lines if off_line(s, start) <= self.band / 4), None)
        line, must = self._line(move, route), self._way(move, route, way)
        aside = 1j * way * cross(way, at - start)
        guess = self._laid_off(move, route, start + aside, way)
        if parallel:
            exact = self._laid_off(move, route, parallel.places[0])
            _, fault, words, laid = exact if exact[0] <= self.band else guess
            return self.step(move, fault, words, self._stroke_of(laid) or parallel)
        across = (
            abs(dot(way, turned.direction)) < _ASKEW if turned else abs(dot(way, at - start)) <= self.band
        )
        if across and (turned or abs(dot(way, at - start)) < guess[0]):
            return self.step(move, "direction", f"You drew {line} {_crosswise(must)}.", turned)
        if turned or (not route.terms and guess[0] > self.band / 2):
            angle = degrees(abs(math.remainder(cmath.phase((at - start) / way), math.pi)), 0)
            how = how_words(turned.how) if turned and turned.how.startswith(("along", "square")) else ""
            drew = how if how and how != must else f"{angle} out"
            return self.step(move, "direction", f"You drew {line} {drew}; it must be {must}.", turned)
        if guess[0] <= self.band / 2:
            return self.step(move, *guess[1:3])
        words = f"Your {self.image(move.target)} is off the line {self._locus(move, route)}."
        return self.step(move, "off the line", f"{words} Check that line, and the component before it.")

    def _laid_off(self, move: Move, route: Route, end: complex, along: complex = 0j) -> Guess:
        """Why a route's terms end here. With `along`, only a line that way through their end is known."""
        error = end - route.end(self.points)

        def miss(change: complex) -> float:
            return abs(cross(along, error - change) if along else error - change)

        known = ((miss(each[0]), *each[1:]) for each in self._mistakes(move, route, bool(along)))
        best: Guess = min(
            known, key=lambda guess: round(guess[0] / self.band, 3), default=(math.inf, "", "", 0j)
        )
        if best[0] <= min(self.band, abs(error) / 4):
            return best
        # A term that lies along the error comes first, since its length alone accounts for it.
        for kind, vector in sorted(route.terms, key=lambda term: abs(cross(term[1], error) / term[1])):
            laid, term = vector + error, self._term(move, route, kind)
            formula = _SIZES.get(kind, "").format(written(route.base + move.target))
            size = f"{formula} = " if formula and route.base else ""
            sizes = f"as {amount(abs(laid), self.unit)}; it must be {size}{amount(abs(vector), self.unit)}"
            if abs(cross(vector, laid)) <= abs(vector) * self.band / 2 and dot(vector, laid) > 0:
                # A line alone cannot tell a wrong length from a wrong direction.
                return self.band * (1 if along else 0.5), "length", f"You laid off {term} {sizes}.", laid
            if len(route.terms) == 1 or abs(abs(laid) - abs(vector)) <= self.band / 2:
                turn, must = abs(cmath.phase(laid / vector)), self._term_way(move, route, kind, vector)
                words = f"You drew {term} {degrees(turn, 0)} out; it must be {must}."
                if abs(abs(laid) - abs(vector)) > self.band:
                    words += f" You also laid it off {sizes}."
                return self.band, "direction", words, laid
        return math.inf, "misplaced", f"Your {self.image(move.target)} is out of place. {self.rule(move)}", 0j

    def _mistakes(
        self, move: Move, route: Route, line_alone: bool
    ) -> Iterator[tuple[complex, str, str, complex]]:
        """How each usual mistake would move the route's end, with its name, its words and what is laid off."""
        for kind, vector in route.terms:
            term, must = self._term(move, route, kind), self._term_way(move, route, kind, vector)
            yield -vector, "left out", f"You left out {term}; it must be laid off {must}.", 0j
            yield (
                -2 * vector,
                "reversed",
                f"You drew {term} backwards; {self._sense(move, route, kind, vector)}.",
                -vector,
            )
            for turn in () if line_alone else (1j, -1j):
                yield (turn - 1) * vector, "direction", f"You drew {term} {_crosswise(must)}.", turn * vector
            if kind == "coriolis":
                yield -vector / 2, "length", f"You laid off {term} as ωv; it must be 2ωv.", vector / 2
        what = (
            self._term(move, route, route.terms[0][0])
            if route.terms
            else f"the line to {self.image(move.target)}"
        )
        for name, at in {"": 0j, **self.own}.items():
            if name != move.target and abs(shift := at - self.points[route.base]) > self.band:
                words = (
                    f"You drew {what} from {self.image(name)}; it must start from {self.image(route.base)}."
                )
                yield shift, "start", words, 0j

    def _divided(self, move: Move, ratio: complex) -> WrongStep:
        at, (first, second) = self.own[move.target], (route.base for route in move.routes)
        p, q, x = (self.image(name, lettered=True) for name in (first, second, move.target))
        start, side = self.points[first], self.points[second] - self.points[first]
        own, band = (at - start) / (side or 1), self.band / abs(side or 1)
        if abs(ratio.imag) > 1e-6 and abs(own - ratio.conjugate()) <= band:
            fault, words = "mirrored", f"You put {x} on the wrong side of {p}{q}."
        elif abs(own - (1 - ratio.conjugate())) <= band:
            fault, words = "wrong end", f"You measured {x} from the wrong end of {p}{q}."
        elif abs(ratio.imag) > 1e-6:
            fault, words = "ratio", f"Your triangle {p}{q}{x} is the wrong shape."
        elif abs(own.imag) <= band:
            fault, words = "ratio", f"You made {p}{x}/{p}{q} = {figures(own.real)}."
        else:
            fault, words = "off the line", f"Your {x} is not in line with {p} and {q}."
        return self.step(move, fault, f"{words} {self.rule(move)}", self._ending_at(at))

    def _ending_at(self, at: complex) -> Stroke | None:
        return next((s for s in self.strokes if abs(s.places[-1] - at) <= self.band / 4), None)

    def _stroke_of(self, vector: complex) -> Stroke | None:
        """The stroke that lays off this vector, from either end."""
        spans = ((s, s.places[1] - s.places[0]) for s in self.strokes if s.is_straight and vector)
        return next(
            (s for s, span in spans if min(abs(span - vector), abs(span + vector)) <= self.band / 2), None
        )

    def image(self, name: str, lettered: bool = False) -> str:
        return (
            "the pole"
            if not name or (name in self.fixed and not lettered)
            else written(image(name, self.primed))
        )

    def rule(self, move: Move) -> str:
        """How the point is found."""
        route = move.routes[0]
        if move.ratio is not None:
            names = (route.base, move.routes[1].base, move.target)
            (p, q, x), (a, b, c) = (self.image(name, lettered=True) for name in names), map(written, names)
            if abs(move.ratio.imag) > 1e-6:
                return f"Triangle {p}{q}{x} must be similar to {a}{b}{c}, and read the same way round."
            where = (
                f"{p}{q}"
                if 0 < move.ratio.real < 1
                else f"{q}{p} produced"
                if move.ratio.real < 0
                else f"{p}{q} produced"
            )
            return f"It must lie on {where}, with {p}{x}/{p}{q} = {a}{c}/{a}{b} = {figures(abs(move.ratio))}."
        if len(move.routes) == 2:
            return "It lies on the line {}, and on the line {}.".format(
                *(self._locus(move, r) for r in move.routes)
            )
        terms = ", then ".join(self._term(move, route, kind) for kind, _ in route.terms)
        return (
            f"From {self.image(route.base)}, lay off {terms}."
            if terms
            else f"It falls on {self.image(route.base)}."
        )

    def _locus(self, move: Move, route: Route) -> str:
        through = (
            f"the end of {self._term(move, route, route.terms[-1][0])}"
            if route.terms
            else self.image(route.base)
        )
        return f"through {through}, {self._way(move, route, route.direction)}"

    def _line(self, move: Move, route: Route) -> str:
        kind = "sliding" if route.sliding else "tangential"
        return self._term(move, route, kind if self.primed and route.base else "vector")

    def _term(self, move: Move, route: Route, kind: str) -> str:
        if kind in ("vector", "sliding") and not route.base:
            return f"the {'acceleration' if self.primed else 'velocity'} of {written(move.target)}"
        if not self.primed:
            return self.image(route.base, lettered=True) + self.image(move.target)
        pair = f"{written(move.target)} relative to {written(route.base) or 'the frame'}"
        return "the Coriolis component" if kind == "coriolis" else f"the {kind} component of {pair}"

    def _way(self, move: Move, route: Route, vector: complex) -> str:
        arm = self.places[move.target] - self.places[route.base] if route.base else 0j
        if route.sliding:
            return "along the slide"
        if abs(arm) > 1e-9:
            link = written(route.base + move.target)
            for words, product in (("square to", dot), ("along", cross)):
                if abs(product(arm, vector)) < 1e-6 * abs(arm * vector):
                    return f"{words} {link}"
        return f"at {degrees(cmath.phase(vector), 0)}"

    def _term_way(self, move: Move, route: Route, kind: str, vector: complex) -> str:
        if route.sliding and kind in ("coriolis", "radial"):
            return "square to the slide"
        return self._way(move, route, vector)

    def _sense(self, move: Move, route: Route, kind: str, vector: complex) -> str:
        must, (target, base) = (
            self._term_way(move, route, kind, vector),
            map(written, (move.target, route.base)),
        )
        if kind == "coriolis":
            return "it must point as the sliding velocity does when turned 90° in the sense of the guide's ω"
        if kind == "radial" and not route.sliding and must.startswith("along"):
            return f"it must point from {target} towards {base}"
        if must.startswith("square") and not route.sliding:
            turn = cross(self.places[move.target] - self.places[route.base], vector)
            return f"it must be {'anti' * (turn > 0)}clockwise about {base}"
        return f"it must point at {degrees(cmath.phase(vector), 0)}"


def _crosswise(must: str) -> str:
    """For a line that is at right angles to the way that it must go."""
    for right, wrong in (("square to ", "along "), ("along ", "square to ")):
        if must.startswith(right):
            return f"{wrong}{must.removeprefix(right)}; it must be {right}it"
    return f"90° out; it must be {must}"
