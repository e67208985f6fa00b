"""Which of a student's lines are Kennedy's, and which line a misplaced centre is off."""

import cmath
import math
import re
from collections.abc import Mapping, Sequence

from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant
from kinematics_core.solving.rigid import cross

from ...answers.working import Stroke, off_line, strokes_of
from ..centre_method import CentreLine, CentreMove, centre_lines, centre_moves, centre_of, zero_of
from ..marks import Mark, WrongStep
from ..method import solved
from ..wording import degrees, how_words
from .tracing import ASKEW


def wrong_line(variant: Variant, part: Part, mark: Mark, policy: Policy) -> WrongStep | None:
    if not (found := centre_of(variant, part)):
        return None
    if mark.slip and not strokes_of(mark.typed):  # with no lines to go by, the named slip is the better guess
        return None
    name, key, mechanism = found.name, part.points.get("centre"), solved(variant.mechanism).mechanism
    at = mark.points[0].point if mark.points else None
    band = policy.point_band(part, "centre") if part.points else mechanism.size / 100
    if at is not None and key is not None and abs(at - key) <= band:
        return None
    if found.how == "inspect":
        words = f"This centre is at a joint, and needs no lines. {found.sentence}"
        return WrongStep(name, "inspection", words, skill="inspection")
    if not found.lines:
        return None
    right = tuple((line.start, line.end) for line in found.lines)
    if at is None:
        lines = ", and on ".join(line.words for line in found.lines)
        return WrongStep(name, "off the line", f"Centre {name} lies on {lines}.", None, right, "kennedy")

    misses = [abs(cross(line.direction, at - line.start)) for line in found.lines]
    line = found.lines[0 if misses[0] > band else misses.index(max(misses))]
    must = line.words
    own = [s for s in strokes_of(mark.typed) if s.is_straight and off_line(s, at) <= band / 4]
    # Any line through the true centre will do, whichever triangle of the circle diagram it came from.
    wrong = [s for s in own if key is None or off_line(s, key) > band / 4]
    if not wrong:
        return WrongStep(name, "off the line", f"Your centre {name} is off {must}.", None, right, "kennedy")
    stroke = min(wrong, key=lambda s: min(off_line(s, end) for end in (line.start, line.end)))
    return misruled(stroke, found, line)


def misruled(stroke: Stroke, move: CentreMove, line: CentreLine) -> WrongStep:
    """A stroke was drawn in place of one of a centre's lines."""
    right = tuple((each.start, each.end) for each in move.lines)
    if joined(stroke) == set(line.through) != set():
        fault, words = "start", f"You rightly drew {ruled(stroke)}, but one of those centres is out of place."
    else:
        fault, words = "direction", f"You drew {ruled(stroke)}; centre {move.name} must lie on {line.words}."
    return WrongStep(move.name, fault, words, stroke.number, right, "kennedy")


def ruled(stroke: Stroke) -> str:
    return f"a line {how_words(stroke.how) or 'at ' + degrees(cmath.phase(stroke.direction) % math.pi, 0)}"


def joined(stroke: Stroke) -> set[str]:
    """The centres that the student ruled a line through."""
    return {centre_named(name) for name in re.findall(r"\bI\d[\d_]*", stroke.how)}


def centre_named(label: str) -> str:
    """'13' for the board's I13, and '1,12' for its I1_12."""
    numbers = re.findall(r"\d+", label)
    return ("," if len(numbers) == 2 and len(numbers[1]) > 1 else "").join(numbers)


class CentreTracing:
    """A student's lines, laid over the true ones. `own` has the centres that they have placed rightly.

    `true` has the numbers of the right strokes, each with the true lines that it is.
    """

    def __init__(self, mechanism: str, own: Mapping[str, complex], strokes: Sequence[Stroke]) -> None:
        self.moves, self.lines, self._own = centre_moves(mechanism), centre_lines(mechanism), own
        self._now, self.strokes = solved(mechanism), strokes
        self.close = self._now.mechanism.size / 100
        self.true: dict[int, list[CentreLine]] = {}
        for stroke in (stroke for stroke in strokes if stroke.is_straight):
            lines = [line for line in self.lines if self._is_along(stroke, line)]
            if lines or self._is_radius(stroke):
                self.true[stroke.number] = lines

    def lines_to(self, name: str) -> list[CentreLine]:
        """The separate right lines that hold a centre."""
        found: list[CentreLine] = []
        for line in (line for lines in self.true.values() for line in lines if name in line.centres):
            if not any(self.is_same(line, other) for other in found):
                found.append(line)
        return found

    def is_same(self, one: CentreLine, other: CentreLine) -> bool:
        apart = abs(cross(one.direction, other.start - one.start))
        return abs(cross(one.direction, other.direction)) < 1e-6 and apart < self.close / 1e3

    def fault(self, stroke: Stroke, wanted: Sequence[CentreMove]) -> WrongStep:
        """A wrong line is taken for one that is still wanted, and that starts where it does."""
        pair = [set(self.moves[name].links) for name in sorted(joined(stroke)) if name in self.moves]
        if len(pair) == 2 and not pair[0] & pair[1]:
            words = (
                f"You drew {ruled(stroke)}, but those centres have no link in common, so no third lies on it."
            )
            return WrongStep("", "direction", words, stroke.number, (), "kennedy")

        def unlikeness(option: tuple[CentreMove, CentreLine]) -> tuple[bool, bool, float]:
            move, line = option
            drawn = any(self.is_same(line, other) for other in self.lines_to(move.name))
            gap = min(off_line(stroke, at) for at in (line.start, line.end))
            return joined(stroke) != set(line.through), drawn, max(gap, self.close)

        if options := [(move, line) for move in wanted for line in move.lines]:
            return misruled(stroke, *min(options, key=unlikeness))
        words = f"You drew {ruled(stroke)}, which does not hold the three centres of any three links."
        return WrongStep("", "direction", words, stroke.number, (), "kennedy")

    def _places(self, *names: str) -> list[complex]:
        true = (self.moves[name].point for name in names)
        return [*(at for at in true if at is not None), *(self._own[n] for n in names if n in self._own)]

    def _is_along(self, stroke: Stroke, line: CentreLine) -> bool:
        """It has the line's direction and one of its centres, or else two of them."""
        places = [line.start, line.end, *self._places(*line.centres)]
        if abs(cross(line.direction, stroke.direction)) < ASKEW:
            return any(off_line(stroke, at) <= self.close for at in places)
        apart = abs(stroke.places[1] - stroke.places[0]) > 5 * self.close
        return apart and all(any(abs(end - at) <= self.close for at in places) for end in stroke.places)

    def _is_radius(self, stroke: Stroke) -> bool:
        """From a centre to a point of one of its links, as when a speed is worked out."""
        now, zero = self._now, zero_of(self._now)
        return any(
            abs(now.point(point).position - zero - far) <= self.close / 4
            for near, far in (stroke.places, stroke.places[::-1])
            for move in self.moves.values()
            if any(abs(near - at) <= self.close / 4 for at in self._places(move.name))
            for link in move.links
            for point in now.mechanism.links[link]
        )
