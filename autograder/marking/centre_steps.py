"""Which of Kennedy's lines a misplaced centre is off, and the line that the student drew in its place."""

import cmath
import math
import re

from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant
from kinematics_core import Mechanism
from kinematics_core.analysis.centres import centre_name
from kinematics_core.constructions.construction import Step, Stroke
from kinematics_core.model.notation import written
from kinematics_core.solving.rigid import cross

from ..answers.working import off_line, strokes_of
from .marks import Mark, WrongStep
from .method import centre_step, solved
from .wording import degrees, how_words


def wrong_line(variant: Variant, part: Part, mark: Mark, policy: Policy) -> WrongStep | None:
    if not (found := centre_step(variant, part)):
        return None
    if mark.slip and not strokes_of(mark.typed):  # with no lines to go by, the named slip is the better guess
        return None
    (step, zero), mechanism = found, solved(variant.mechanism).mechanism
    name, key = step.marks[0], part.points.get("centre")
    at = mark.points[0].point if mark.points else None
    band = policy.point_band(part, "centre") if part.points else mechanism.size / 100
    if at is not None and key is not None and abs(at - key) <= band:
        return None
    if step.action == "inspect":
        return WrongStep(
            name, "inspection", f"This centre is at a joint, and needs no lines. {step.sentence}"
        )
    if not step.strokes:
        return None
    right = tuple((line.start - zero, line.end - zero) for line in step.strokes)
    if at is None:
        lines = ", and on ".join(_line(mechanism, step, line) for line in step.strokes)
        return WrongStep(name, "off the line", f"Centre {name} lies on {lines}.", None, right)

    misses = [abs(cross(line.direction, at + zero - line.start)) for line in step.strokes]
    line = step.strokes[0 if misses[0] > band else misses.index(max(misses))]
    must = _line(mechanism, step, line)
    own = [s for s in strokes_of(mark.typed) if s.is_straight and off_line(s, at) <= band / 4]
    # Any line through the true centre will do, whichever triangle of the circle diagram it came from.
    wrong = [s for s in own if key is None or off_line(s, key) > band / 4]
    if not wrong:
        return WrongStep(name, "off the line", f"Your centre {name} is off {must}.", None, right)
    stroke = min(wrong, key=lambda s: min(off_line(s, end - zero) for end in (line.start, line.end)))
    drew = f"a line {how_words(stroke.how) or 'at ' + degrees(cmath.phase(stroke.direction) % math.pi, 0)}"
    if set(re.findall(r"I(\d[\d_]*)", stroke.how)) == set(_joined(mechanism, step, line)) != set():
        words = f"You rightly drew {drew}, but one of those centres is out of place."
        return WrongStep(name, "start", words, stroke.number, right)
    words = f"You drew {drew}; centre {name} must lie on {must}."
    return WrongStep(name, "direction", words, stroke.number, right)


def _joined(mechanism: Mechanism, step: Step, line: Stroke) -> dict[str, str]:
    """The two centres that fix a line, and where each is, if it is at a joint."""
    centres = {}
    for link in step.links if line.link in step.via else ():
        first, second = sorted((link, line.link), key=mechanism.numbers.__getitem__)
        pins = [f" (pin {written(pin)})" for pin in mechanism.links[first] if pin in mechanism.links[second]]
        slides = any({slide.link, slide.on} == {first, second} for slide in mechanism.slides)
        where = pins[0] if pins else " (at infinity, square to the slide)" * slides
        centres[centre_name(mechanism, (first, second))] = where
    return centres


def _line(mechanism: Mechanism, step: Step, line: Stroke) -> str:
    centres = " and ".join(name + where for name, where in _joined(mechanism, step, line).items())
    return f"the line through centres {centres}" if centres else "the common normal where the links touch"
