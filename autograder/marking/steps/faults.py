"""The rule that was broken in placing an image, or in drawing a stroke.

Each step is judged from the student's own earlier points. Their construction lines settle what they did;
with points alone, the mistake is the one that leads nearest to theirs.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from kinematics_core.model.notation import figures
from kinematics_core.solving.rigid import cross, dot

from ...answers.working import Stroke, off_line
from ..marks import WrongStep
from ..method import Method, Move, Route
from ..wording import amount, degrees, how_words
from .phrases import Phrases, crosswise
from .tracing import ASKEW


class Guess(NamedTuple):
    """A mistake in a term of some `kind`, and what was `laid` off in its place."""

    fault: str
    words: str
    kind: str = ""
    laid: complex = 0j


class Faults(Phrases):
    """`own` holds the student's images by their points' names, and `points` fills its gaps with the true ones."""

    def __init__(
        self, method: Method, unit: str, own: Mapping[str, complex], strokes: Sequence[Stroke], band: float
    ) -> None:
        super().__init__(method, unit)
        self.own, self.strokes, self.band = {**own, **dict.fromkeys(method.fixed, 0j)}, strokes, band
        self.points = {**method.images, **self.own}

    def judge(self, move: Move) -> WrongStep:
        """Why the image that a move finds is out of place."""
        at, name, route = self.own[move.target], self.image(move.target), move.routes[0]
        if unseen := [route.base for route in move.routes if route.base not in self.own]:
            words = f"{name} is out of place. It is built on {self.image(unseen[0])}, which you did not mark."
            return self.step(move, route, Guess("unchecked", f"Your {words} {self.rule(move)}"))
        if abs(at - move.result(self.points)) <= self.band / 2:
            words = f"You found {name} rightly, but small errors before it have added up."
            return self.step(move, route, Guess("drift", words))
        if move.ratio is not None:
            return self.step(move, route, self.divided(move, at), self._ending_at(at))
        if len(move.routes) == 1:
            _, guess = self.laid_off(move, route, at)
            return self.step(move, route, guess, self._stroke_of(guess.laid) or self._ending_at(at))
        misses = [abs(cross(route.direction, at - route.end(self.points))) for route in move.routes]
        route = move.routes[0 if misses[0] > min(self.band, misses[1]) else 1]
        return self.step(move, route, *self._ruled(move, route))

    def step(self, move: Move, route: Route, guess: Guess, stroke: Stroke | None = None) -> WrongStep:
        """With the lines that this move should have had."""
        end = move.result(self.points)
        if len(move.routes) == 1 and route.direction:
            end += route.direction * dot(route.direction, self.method.images[move.target] - end)
        right = tuple((*each.corners(self.points), end) for each in move.routes)
        kind = guess.kind or ("" if route.direction or not route.terms else route.terms[0][0])
        skill = self.skill(move, route, kind, guess.fault)
        return WrongStep(
            move.target.lower(), guess.fault, guess.words, stroke and stroke.number, right, skill
        )

    def askew(
        self, move: Move, route: Route, way: complex, how: str, term: tuple[str, complex] = ("", 0j)
    ) -> Guess:
        """A line, or a term, starts from the right place but goes the wrong `way`."""
        what, must, true = (
            self.term(move, route, term[0]),
            self.way(move, route, *term),
            term[1] or route.direction,
        )
        angle = abs(math.remainder(cmath.phase(way / true), math.pi))
        if math.cos(angle) < ASKEW:
            return Guess("direction", f"You drew {what} {crosswise(must)}.", term[0])
        ruled = how_words(how) if how.startswith(("along", "square")) else ""
        # One that is labelled as it should be, but is not so, was turned afterwards.
        drew = (
            ruled
            if ruled and sorted(ruled) != sorted(must) and must not in ruled
            else f"{degrees(angle, 0)} out"
        )
        return Guess("direction", f"You drew {what} {drew}; it must be {must}.", term[0])

    def left_out(self, move: Move, route: Route, kind: str, vector: complex) -> Guess:
        term, must = self.term(move, route, kind), self.way(move, route, kind, vector)
        return Guess("left out", f"You left out {term}; it must be laid off {must}.", kind)

    def _ruled(self, move: Move, route: Route) -> tuple[Guess, Stroke | None]:
        """The point is off one of its two lines."""
        at, start, way = self.own[move.target], route.end(self.points), route.direction
        lines = [s for s in self.strokes[::-1] if s.is_straight and off_line(s, at) <= self.band / 4]
        lines = [s for s in lines if s.kind == "line" or abs(s.places[1] - at) <= self.band / 4]
        miss, guess = self.laid_off(move, route, start + 1j * way * cross(way, at - start), way)
        if parallel := next((s for s in lines if abs(cross(way, s.direction)) < ASKEW), None):
            exact_miss, exact = self.laid_off(move, route, parallel.places[0])
            guess = exact if exact_miss <= self.band else guess
            return guess, self._stroke_of(guess.laid) or parallel
        if turned := next((s for s in lines if off_line(s, start) <= self.band / 4), None):
            return self.askew(move, route, turned.direction, turned.how), turned
        if abs(dot(way, at - start)) < min(self.band, miss):
            return self.askew(move, route, 1j * way, ""), None
        if miss <= self.band / 2:
            return guess, None
        if not route.terms:
            return self.askew(move, route, at - start, ""), None
        words = f"Your {self.image(move.target)} is off the line {self.locus(move, route)}."
        return Guess("off the line", f"{words} Check that line, and the component before it."), None

    def laid_off(self, move: Move, route: Route, end: complex, along: complex = 0j) -> tuple[float, Guess]:
        """Why a route's terms end here, and how far that misses. With `along`, only a line through there is known."""
        error = end - route.end(self.points)
        known = [
            (abs(cross(along, error - change) if along else error - change), guess)
            for change, guess in self._mistakes(move, route, bool(along))
        ]
        best = min(known, key=lambda each: round(each[0] / self.band, 3), default=None)
        if best and best[0] <= min(self.band, abs(error) / 4):
            return best
        # A term that lies along the error comes first, since its length alone accounts for it.
        for kind, vector in sorted(route.terms, key=lambda term: abs(cross(term[1], error) / term[1])):
            laid, term = vector + error, self.term(move, route, kind)
            sizes = f"as {amount(abs(laid), self.unit)}; it must be {self.size(move, route, kind, vector)}"
            if abs(cross(vector, laid)) <= abs(vector) * self.band / 2 and dot(vector, laid) > 0:
                # A line alone cannot tell a wrong length from a wrong direction.
                miss = self.band * (1 if along else 0.5)
                return miss, Guess("length", f"You laid off {term} {sizes}.", kind, laid)
            if len(route.terms) == 1 or abs(abs(laid) - abs(vector)) <= self.band / 2:
                turn, must = abs(cmath.phase(laid / vector)), self.way(move, route, kind, vector)
                words = f"You drew {term} {degrees(turn, 0)} out; it must be {must}."
                if abs(abs(laid) - abs(vector)) > self.band:
                    words += f" You also laid it off {sizes}."
                return self.band, Guess("direction", words, kind, laid)
        return math.inf, Guess(
            "misplaced", f"Your {self.image(move.target)} is out of place. {self.rule(move)}"
        )

    def _mistakes(self, move: Move, route: Route, line_alone: bool) -> Iterator[tuple[complex, Guess]]:
        """How each usual mistake would move the route's end."""
        for kind, vector in route.terms:
            term, must = self.term(move, route, kind), self.way(move, route, kind, vector)
            yield -vector, self.left_out(move, route, kind, vector)
            yield -2 * vector, Guess("reversed", self.reversed(move, route, kind, vector), kind, -vector)
            for turn in () if line_alone else (1j, -1j):
                words = f"You drew {term} {crosswise(must)}."
                yield (turn - 1) * vector, Guess("direction", words, kind, turn * vector)
            if kind == "coriolis":
                words = f"You laid off {term} as ωv; it must be 2ωv."
                yield -vector / 2, Guess("length", words, kind, vector / 2)
        for name, at in self.own.items():
            if name != move.target and abs(shift := at - self.points[route.base]) > self.band:
                yield shift, self.started(move, route, 0, f"from {self.image(name)}")

    def reversed(self, move: Move, route: Route, kind: str, vector: complex) -> str:
        term, must = self.term(move, route, kind), self.sense(move, route, kind, vector)
        words = f"You drew {term} backwards; it must {must}."
        if kind == "coriolis" and self.method.is_guide(move.target, route):
            # Laid off from the block's image in its true sense, it looks right to whoever drew it.
            base = self.image(route.base)
            words += f" Its head belongs at {base}, so from {base} lay it off the opposite way."
        return words

    def started(self, move: Move, route: Route, laid: int, where: str) -> Guess:
        """What comes after so many of a route's terms was drawn from the wrong place."""
        kind = route.terms[laid][0] if laid < len(route.terms) else ""
        what = self.term(move, route, kind) if kind else f"the line to {self.image(move.target)}"
        return Guess(
            "start", f"You drew {what} {where}; it must start from {self.start(move, route, laid)}.", kind
        )

    def divided(self, move: Move, at: complex) -> Guess:
        (first, second), ratio = (route.base for route in move.routes), move.ratio or 0j
        p, q, x = (self.image(name, lettered=True) for name in (first, second, move.target))
        start, side = self.points[first], self.points[second] - self.points[first]
        if abs(side) < 1e-3 * self.band:
            return Guess("misplaced", f"Your {x} is out of place. {self.rule(move)}")
        own, band = (at - start) / side, self.band / abs(side)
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
        return Guess(fault, f"{words} {self.rule(move)}")

    def _ending_at(self, at: complex) -> Stroke | None:
        return next((s for s in self.strokes if abs(s.places[-1] - at) <= self.band / 4), None)

    def _stroke_of(self, vector: complex) -> Stroke | None:
        """The stroke that lays off this vector, from either end."""
        spans = ((s, s.places[1] - s.places[0]) for s in self.strokes if s.is_straight and vector)
        return next(
            (s for s, span in spans if min(abs(span - vector), abs(span + vector)) <= self.band / 2), None
        )
