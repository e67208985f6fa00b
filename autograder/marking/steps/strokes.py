"""What a stroke that is not true of the polygon was meant to be, and so what is wrong with it."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from kinematics_core.solving.rigid import cross, dot

from ...answers.working import Stroke, off_line
from ..marks import WrongStep
from ..method import Move, Route
from ..wording import amount
from .faults import Faults, Guess
from .sides import Side
from .tracing import ASKEW, PolygonTracing


class Wanting(NamedTuple):
    """One stroke of a move: the term that comes after `laid` others of its route or, after them all, its line."""

    move: Move
    route: Route
    laid: int

    @property
    def term(self) -> tuple[str, complex]:
        return (*self.route.terms, ("", 0j))[self.laid]


def wanted(move: Move) -> list[Wanting]:
    """A move's straight strokes, in order."""
    return [Wanting(move, r, n) for r in move.routes for n in range(len(r.terms) + bool(r.direction))]


class StrokeFaults(Faults):
    def __init__(self, tracing: PolygonTracing, unit: str) -> None:
        super().__init__(tracing.method, unit, tracing.found, tracing.strokes, tracing.band)
        self.tracing = tracing

    def is_drawn(self, stroke: Wanting) -> bool:
        return self.tracing.stroke_for(stroke.move, stroke.route, stroke.term[1]) is not None

    def told(self, side: Side) -> tuple[Move, Route, str]:
        """A side from the end that the planner takes it from: with its kind, or "" if its length is unknown."""
        options = (each[:2] for each, _ in self._wanted if {each.move.target, each.route.base} == side.names)
        move, route = next(options, (side.move, side.move.routes[0]))
        return move, route, side.kind if side.kind in dict(route.terms) else ""

    def untrue(self) -> Iterator[tuple[Stroke, WrongStep | None]]:
        """Each stroke that is not right, with its fault; or with none, if it only follows from an earlier one."""
        tracing, close = self.tracing, self.tracing.close
        astray = [at for name, at in tracing.named.items() if not tracing.is_at(at, name)]
        earlier: list[Stroke] = []
        # A compass has too many honest uses to be called wrong.
        for stroke in (s for s in self.strokes if s.number not in tracing.true and s.kind != "arc"):
            starts = [
                at for at in stroke.places[:-1] if all(abs(at - own) > close for own in self.own.values())
            ]
            follows = any(
                any(abs(at - other) < close / 4 for other in astray)
                or any(lies_on(s, at, close / 4) for s in earlier)
                for at in starts
            )
            sound = not stroke.is_straight or tracing.is_true_way(stroke)
            yield stroke, None if follows and sound else self.fault(stroke)
            earlier.append(stroke)

    def fault(self, stroke: Stroke) -> WrongStep:
        if not stroke.is_straight:
            return self._misdivided(stroke)
        meant = max(self._wanted, key=lambda each: self._likeness(stroke, *each), default=None)
        if meant is None:
            return WrongStep(
                "", "stray", "Nothing moves here, so no line is needed.", stroke.number, (), "first-vector"
            )
        return self.step(meant[0].move, meant[0].route, self._guess(stroke, meant[0]), stroke)

    @cached_property
    def _wanted(self) -> list[tuple[Wanting, float]]:
        """Each stroke of any route, and how likely it is to come now: to be still wanted counts for most."""
        method = self.method
        others = [Move(target, (route,)) for target, route in method.loci if target not in method.fixed]
        return [
            (
                each,
                3 * (move.target not in self.own and not self.is_drawn(each))
                + 3 * (each.route.base in self.own)
                + planned,
            )
            for moves, planned in ((method.moves, 2), (others, 0))
            for move in moves
            for each in wanted(move)
        ]

    def _likeness(self, stroke: Stroke, meant: Wanting, likelihood: float) -> float:
        vector = meant.term[1]
        way, length = (
            vector / abs(vector) if vector else meant.route.direction,
            abs(stroke.places[1] - stroke.places[0]),
        )
        laid = stroke.kind == "vector"
        return (
            likelihood
            + 3 * self._starts(stroke, meant)
            + 3.5 * (abs(cross(way, stroke.direction)) < ASKEW)
            + 1.5 * (abs(dot(way, stroke.direction)) < ASKEW)
            + 2 * (laid == bool(vector))
            + 3 * (laid and abs(length - abs(vector)) < 0.03 * length)
        )

    def _starts(self, stroke: Stroke, meant: Wanting) -> bool:
        start = meant.route.corners(self.points)[meant.laid]
        gap = (
            off_line(stroke, start) if stroke.kind == "line" else min(abs(at - start) for at in stroke.places)
        )
        return gap <= self.tracing.close

    def _guess(self, stroke: Stroke, meant: Wanting) -> Guess:
        (move, route, laid), (kind, vector) = meant, meant.term
        corners = route.corners(self.points)
        parallel = abs(cross(vector or route.direction, stroke.direction)) < ASKEW * abs(vector or 1)
        if self._starts(stroke, meant):
            if vector and stroke.kind == "vector":
                near, far = sorted(stroke.places, key=lambda at: abs(at - corners[laid]))
                alone = route._replace(terms=(meant.term,))
                _, guess = self.laid_off(move, alone, corners[0] + far - near)
                if guess.fault in ("reversed", "length"):
                    return guess
                if parallel:
                    return self._mislaid(meant, far - near)
                if guess.fault == "direction" and not stroke.how:
                    return guess
            elif stroke.kind == "vector" and parallel:
                words = f"You laid off {self.term(move, route)} to the wrong length, or the wrong way."
                return Guess("length", f"{words} Draw a line, and let a crossing find its end.")
            return self.askew(move, route, stroke.direction, stroke.how, meant.term)
        if not parallel:
            what = f"{self.term(move, route, kind)} must be {self.way(move, route, kind, vector)}"
            words = f"This line is no part of the polygon: {what}, from {self.start(move, route, laid)}."
            return Guess("direction", words, kind)
        for number, term in enumerate(route.terms[:laid]):
            skipped = off_line(stroke, corners[laid] - term[1]) <= self.tracing.close
            if skipped and not self.is_drawn(Wanting(move, route, number)):
                return self.left_out(move, route, *term)
        starts = (name for name, at in self.own.items() if abs(at - stroke.places[0]) <= self.tracing.close)
        return self.started(
            move, route, laid, next((f"from {self.image(n)}" for n in starts), "in the wrong place")
        )

    def _mislaid(self, meant: Wanting, laid: complex) -> Guess:
        """A term lies on its true line, so only its length and its sense can be wrong."""
        (move, route, _), (kind, vector) = meant, meant.term
        size = f"as {amount(abs(laid), self.unit)}; it must be {self.size(move, route, kind, vector)}"
        if dot(vector, laid) > 0:
            return Guess("length", f"You laid off {self.term(move, route, kind)} {size}.", kind, laid)
        words = f"{self.reversed(move, route, kind, vector)} You also laid it off {size}."
        return Guess("reversed", words, kind, laid)

    def _misdivided(self, stroke: Stroke) -> WrongStep:
        moves = [move for move, _ in self.tracing.proportions(stroke)]
        # The image that was named there is the one that was meant, and otherwise one that is still to be found.
        named = {
            name
            for name, at in self.tracing.named.items()
            if abs(at - stroke.places[2]) <= self.tracing.close
        }
        if move := min(moves, key=lambda m: (m.target not in named, m.target in self.own), default=None):
            return self.step(move, move.routes[0], self.divided(move, stroke.places[2]), stroke)
        words = "A ratio or a similar triangle must stand on two images of one link, and find a third point of it."
        return WrongStep("", "start", words, stroke.number, (), f"{self.noun}-image")


def lies_on(stroke: Stroke, at: complex, close: float) -> bool:
    """Whether a stroke can have found a place: anywhere on a line, or at the end of any other."""
    return off_line(stroke, at) <= close if stroke.kind == "line" else abs(stroke.places[-1] - at) <= close
