"""Each joint and driver as equations that are zero when it holds, with their first two time derivatives.

Every equation is a length, so that one tolerance serves them all.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..model.parts import Chain, Driver, Joint, Roll, Shapes, Slide
from .rigid import LinkMotion, Links, PointMotion, Real, Vector, along, seen_from

Equation: TypeAlias = Sequence[Real]

AGREE = 1e-5  # of the mechanism's size: how far a redundant joint may be from holding


class Setup(NamedTuple):
    """What one solution starts from. Link shapes may be arrays, as when a diagram is drawn with errors."""

    shapes: Shapes
    size: float
    inputs: Mapping[Driver, Real]
    nearby: Links | None = None  # an assembled position close to the one sought
    slack: float = AGREE

    def point(self, links: Links, link: str, point: str) -> PointMotion:
        return links[link].point(self.shapes[link][point])


class Pin(NamedTuple):
    links: tuple[str, str]
    point: str
    removes: int = 2

    def equations(self, links: Links, setting: Setup) -> list[Equation]:
        first, second = (setting.point(links, link, self.point) for link in self.links)
        gap = first.relative_to(second)
        return [_real(gap), _imag(gap)]


class Sliding(NamedTuple):
    links: tuple[str, str]
    slide: Slide
    removes: int = 2

    def equations(self, links: Links, setting: Setup) -> list[Equation]:
        block, guide = links[self.slide.link], links[self.slide.on]
        tilt = _lead(block, (along(self.slide, guide), guide.omega, guide.alpha), setting.size)
        return [_imag(on_guide(self.slide, links, setting)), tilt]


class Driving(NamedTuple):
    links: tuple[str, ...]
    driver: Driver
    slide: Slide | None
    removes: int = 1

    def equations(self, links: Links, setting: Setup) -> list[Equation]:
        position, rates = setting.inputs[self.driver], (self.driver.speed, self.driver.acceleration)
        if self.slide:
            return [_real(on_guide(self.slide, links, setting).relative_to(PointMotion(position, *rates)))]
        return [_lead(links[self.driver.link], (np.exp(1j * position), *rates), setting.size)]


class Rolling(NamedTuple):
    """A wheel's rim keeps pace with what it rolls on and, if it `removes` two freedoms, stays against it.

    Turns are counted from a nearby position, so no angle needs unwrapping. With none, any meshing holds.
    """

    links: tuple[str, str]
    roll: Roll
    removes: int

    def equations(self, links: Links, setting: Setup) -> list[Equation]:
        roll, before = self.roll, setting.nearby or links
        wheel, track = links[roll.link], links[roll.on]
        was = before[roll.on].seen(before[roll.link].place(setting.shapes[roll.link][roll.point]))
        centre = on_guide(roll, links, setting, was)
        turns = [np.angle(links[name].axis / before[name].axis) for name in self.links]
        spin = (turns[0] - turns[1], wheel.omega - track.omega, wheel.alpha - track.alpha)
        lag = [part.real + roll.offset * turn for part, turn in zip(centre, spin, strict=True)]
        return [lag, _imag(centre)][: self.removes]


Constraint: TypeAlias = Pin | Sliding | Rolling | Driving


def constraints(mechanism: Chain) -> tuple[list[Any], ...]:
    """The slides, rolls and drives. Where three links share a pin, the order of solution decides its pairs."""
    moved = {d: mechanism.guides[d.link] for d in mechanism.driven}
    slides = [Sliding((slide.link, slide.on), slide) for slide in mechanism.slides]
    rolls = [Rolling((r.link, r.on), r, 2 - held_in_touch(mechanism, r)) for r in mechanism.rolls]
    drives = [Driving((link,), driver, None) for link, driver in mechanism.cranks.items()]
    return slides, rolls, drives + [Driving((s.link, s.on), driver, s) for driver, s in moved.items()]


def held_in_touch(mechanism: Chain, roll: Roll) -> bool:
    """Whether other joints already keep the wheel at its distance, as they do for gears and racks."""
    carriers = set(mechanism.points[roll.centre]) - {roll.link}
    if roll.on_centre is not None:
        return bool(carriers & set(mechanism.points[roll.on_centre]))
    rack = mechanism.guides.get(roll.on)
    lines = [(roll.on, roll.angle), *([(rack.on, rack.angle)] if rack and _parallel(roll.angle, 0) else [])]
    rails = [slide for slide in mechanism.slides if slide.link in carriers]
    return any(on in carriers or any(s.on == on and _parallel(s.angle, a) for s in rails) for on, a in lines)


def _parallel(first: float, second: float) -> bool:
    return abs(math.sin(first - second)) < 1e-9


def on_guide(joint: Joint, links: Links, setting: Setup, start: Vector = None) -> PointMotion:
    point = setting.point(links, joint.link, joint.point)
    return seen_from(joint.guide(setting.shapes), links[joint.on], point, start)


def _real(point: PointMotion) -> Equation:
    return point.position.real, point.velocity.real, point.acceleration.real


def _imag(point: PointMotion) -> Equation:
    return point.position.imag, point.velocity.imag, point.acceleration.imag


def _lead(link: LinkMotion, turning: Sequence[Real], size: float) -> Equation:
    """How far a link has turned ahead of an axis with its ω and α."""
    axis, omega, alpha = turning
    return [size * gap for gap in (np.angle(link.axis / axis), link.omega - omega, link.alpha - alpha)]
