"""What is found over a whole turn of the input: strokes, time ratios and top speeds."""

import math
import re
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from kinematics_core import Mechanism, Motion, cycle
from kinematics_core.analysis.cycles import Cycle
from kinematics_core.model.notation import figures
from kinematics_core.model.units import LENGTHS
from kinematics_core.solving.rigid import Real, Vector

from .bands import Drawings
from .form import LENGTH, Form, Wrongs
from .names import image


@lru_cache(maxsize=8)
def _cycle(now: Motion, link: str) -> Cycle:
    return cycle(now.mechanism, link)


def _steady(mechanism: Mechanism, angles: Real) -> Motion:
    if mechanism.drivers[0].acceleration:
        mechanism = replace(mechanism, drivers=(replace(mechanism.drivers[0], acceleration=0.0),))
    return mechanism.sweep(angles)


@lru_cache(maxsize=8)
def _drawn_limits(drawings: Drawings, link: str) -> Cycle:
    """Both limit positions drawn. The crank is misplaced by the turn that would really stop the output."""
    true, mechanism = _cycle(drawings.now, link), drawings.now.mechanism
    limits, speed, ends, turns = _steady(mechanism, true.limits), mechanism.drivers[0].speed, [], []
    for index in (0, 1):
        now = limits[index]
        drawing = drawings.elsewhere(now, index)
        if true.sliding:
            ends.append(drawing.slide(link).position - now.slide(link).position + true.ends[index])
            turns.append(speed * drawing.slide(link).velocity / now.slide(link).acceleration)
        else:
            ends.append(np.angle(drawing.axis(link) / now.links[link].axis) + true.ends[index])
            turns.append(speed * drawing.omega(link) / now.alpha(link))
    slow = math.tau * true.time_ratio / (1 + true.time_ratio) + turns[1] - turns[0]
    return replace(true, stroke=abs(ends[1] - ends[0]), time_ratio=slow / (math.tau - slow))


def _drawn_top(forward: bool, drawings: Drawings, link: str) -> Real:
    """A velocity polygon at the fastest position of the stroke."""
    true = _cycle(drawings.now, link)
    turn = _steady(drawings.now.mechanism, np.linspace(0, math.tau, 180, endpoint=False))
    speeds = turn.slide(link).velocity * np.sign(true.ends[1] - true.ends[0])
    index, top = (speeds.argmax(), true.top_forward) if forward else (speeds.argmin(), true.top_return)
    return top * (drawings.elsewhere(turn[index]).slide(link).velocity / turn.slide(link).velocity[index])


@lru_cache(maxsize=32)
def _later(now: Motion, angle: str) -> Motion:
    """When the crank has turned on by this many degrees."""
    turn = math.copysign(math.radians(float(angle)), now.mechanism.drivers[0].speed)
    return _steady(now.mechanism, np.array([now.inputs + turn]))[0]


def _drawn_later(drawings: Drawings, point: str, angle: str) -> Vector:
    return image(drawings.elsewhere(_later(drawings.now, angle), int(float(angle))), point).velocity


def _no_turn(mechanism: Mechanism, point: str, angle: str) -> str | None:
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", angle):
        return f"write the turn as a number of degrees, as in 'v {point} after 30'."
    return "'after' needs a single crank." if mechanism.drivers[0].sliding or mechanism.drivers[1:] else None


def _turned_back(now: Motion, true: Vector, point: str, angle: str) -> Wrongs:
    message = "You moved the crank on against its own sense."
    yield "turned-backwards", message, image(_later(now, str(360 - float(angle) % 360)), point).velocity


def _limits(now: Motion, link: str) -> str:
    first, second = (f"{math.degrees(angle) % 360:.1f}°" for angle in _cycle(now, link).limits)
    return f"The limit positions come with the crank at {first} and at {second}."


def _stroke_working(now: Motion, value: float, link: str) -> str:
    unit = now.mechanism.length_unit
    return f"{_limits(now, link)} Draw both: they are {figures(value / LENGTHS[unit])} {unit} apart."


def _ratio_working(now: Motion, value: float, link: str) -> str:
    slow = 360 * value / (1 + value)
    return f"{_limits(now, link)} The time ratio is {slow:.1f}° / {360 - slow:.1f}° = {figures(value)}."


def _swapped(now: Motion, true: float, link: str) -> Wrongs:
    other = _cycle(now, link).top_forward + _cycle(now, link).top_return - true
    yield "strokes-swapped", "This is the top speed of the other stroke.", other


def _slides(mechanism: Mechanism, link: str) -> str | None:
    return f"'{link}' slides: ask for its stroke." if any(s.link == link for s in mechanism.slides) else None


_HALF = "half-stroke", "This is half of it. Measure from one limit position to the other."
_INVERTED = "ratio-inverted", "The time ratio is upside down: put the slow stroke on top."
_TOP = "Draw the velocity polygon where the output is fastest. For a slotted lever, that is in line with the crank."

# fmt: off
FORMS = (
    _STROKE := Form("stroke SLIDE", LENGTH, 0, "size", "the stroke of {0}", lambda now, k: _cycle(now, k).stroke,
                    drawn=lambda drawings, k: _drawn_limits(drawings, k).stroke,
                    slips=lambda now, true, k: [(*_HALF, true / 2)], working=_stroke_working),
    _STROKE._replace(
        pattern="swing LINK", unit="deg", prompt="the angle that {0} swings through", refusal=_slides,
        working=lambda now, value, k: f"{_limits(now, k)} Draw both: they are {math.degrees(value):.1f}° apart."),
    Form("time ratio LINK", "", 0, "size", "the time ratio of {0}: slow stroke over quick stroke",
         lambda now, k: _cycle(now, k).time_ratio, drawn=lambda drawings, k: _drawn_limits(drawings, k).time_ratio,
         slips=lambda now, true, k: [(*_INVERTED, 1 / true)], working=_ratio_working),
    Form("v POINT after ANGLE", "m/s", 1, "vector", "the velocity of {0} when the crank has turned on by {1}°",
         lambda now, p, angle: image(_later(now, angle), p).velocity, refusal=_no_turn, drawn=_drawn_later,
         slips=_turned_back, working=lambda *_: "Draw the mechanism in that position, and its velocity polygon."),
    Form("top forward SLIDE", "m/s", 1, "size", "the top speed of {0} in its slow stroke",
         lambda now, k: _cycle(now, k).top_forward,
         drawn=partial(_drawn_top, True), slips=_swapped, working=lambda *_: _TOP),
    Form("top return SLIDE", "m/s", 1, "size", "the top speed of {0} in its quick stroke",
         lambda now, k: _cycle(now, k).top_return,
         drawn=partial(_drawn_top, False), slips=_swapped, working=lambda *_: _TOP),
)
