"""Which of Kennedy's lines a misplaced centre is off, and the line that the student drew in its place."""

import cmath
import math
import re

from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant
from kinematics_core.solving.rigid import cross

from ..answers.working import off_line, strokes_of
from .centre_method import centre_of
from .marks import Mark, WrongStep
from .method import solved
from .wording import degrees, how_words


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
        return WrongStep(
            name, "inspection", f"This centre is at a joint, and needs no lines. {found.sentence}"
        )
    if not found.lines:
        return None
    right = tuple((line.start, line.end) for line in found.lines)
    if at is None:
        lines = ", and on ".join(line.words for line in found.lines)
        return WrongStep(name, "off the line", f"Centre {name} lies on {lines}.", None, right)

    misses = [abs(cross(line.direction, at - line.start)) for line in found.lines]
    line = found.lines[0 if misses[0] > band else misses.index(max(misses))]
    must = line.words
    own = [s for s in strokes_of(mark.typed) if s.is_straight and off_line(s, at) <= band / 4]
    # Any line through the true centre will do, whichever triangle of the circle diagram it came from.
    wrong = [s for s in own if key is None or off_line(s, key) > band / 4]
    if not wrong:
        return WrongStep(name, "off the line", f"Your centre {name} is off {must}.", None, right)
    stroke = min(wrong, key=lambda s: min(off_line(s, end) for end in (line.start, line.end)))
    drew = f"a line {how_words(stroke.how) or 'at ' + degrees(cmath.phase(stroke.direction) % math.pi, 0)}"
    if set(re.findall(r"I(\d[\d_]*)", stroke.how)) == set(line.through) != set():
        words = f"You rightly drew {drew}, but one of those centres is out of place."
        return WrongStep(name, "start", words, stroke.number, right)
    words = f"You drew {drew}; centre {name} must lie on {must}."
    return WrongStep(name, "direction", words, stroke.number, right)
