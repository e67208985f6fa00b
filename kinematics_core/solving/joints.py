"""Each joint and driver as equations that are zero when it holds, with their first two time derivatives.

Every equation is a length, so that one tolerance serves them all.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..model.parts import Chain, Driver, Joint, Roll, Shapes, Slide
from .rigid import Links, PointMotion, Real, Vector, along, seen_from

Equation: TypeAlias = tuple[Real, Real, Real]

AGREE = 1e-5  # of the mechanism's size: how far a redundant joint may be from holding


class Setting(NamedTuple):
    """What one solution starts from. Link shapes may be arrays, as when a diagram is drawn with errors."""

    shapes: Shapes
    size: float
    inputs: Mapping[Driver, Real]
    nearby: Links | None = None  # an assembled position close to the one sought
    slack: float = AGREE

    def point(self, links: Links, link: str, point: str) -> PointMotion:
        return links[link].point(self.shapes[link][point])


@dataclass(frozen=True)
class Pin:
    links: tuple[str, str]
    point: str
    removes = 2

    def equations(self, links: Links, setting: Setting) -> list[Equation]:
        first, second = (setting.point(links, link, self.point) for link in self.links)
        gap = first.relative_to(second)
        return [_real(gap), _imag(gap)]


@dataclass(frozen=True)
class Sliding:
    links: tuple[str, str]
    slide: Slide
    removes = 2

    def equations(self, links: Links, setting: Setting) -> list[Equation]:
        block, guide = links[self.slide.link], links[self.slide.on]
        tilt = np.angle(block.axis * along(self.slide, guide).conjugate())
        turn = (tilt, block.omega - guide.omega, block.alpha - guide.alpha)
        return [_imag(on_guide(self.slide, links, setting)), _sum((setting.size, turn))]


@dataclass(frozen=True)
class Driving:
    links: tuple[str, ...]
    driver: Driver
    slide: Slide | None
    removes = 1

    def equations(self, links: Links, setting: Setting) -> list[Equation]:
        position = setting.inputs[self.driver]
        speed, acceleration = self.driver.speed, self.driver.acceleration
        if self.slide:
            travel = _real(on_guide(self.slide, links, setting))
            return [_sum((1, travel), (-1, (position, speed, acceleration)))]
        link = links[self.driver.link]
        lag = np.angle(link.axis * np.exp(-1j * position))
        return [_sum((setting.size, (lag, link.omega - speed, link.alpha - acceleration)))]


@dataclass(frozen=True)
class Rolling:
    """A wheel's rim keeps pace with what it rolls on and, if it `removes` two freedoms, stays against it.

    Turns are counted from a nearby position, so no angle needs unwrapping. With none, any meshing holds.
    """

    links: tuple[str, str]
    roll: Roll
    removes: int

    def equations(self, links: Links, setting: Setting) -> list[Equation]:
        roll, before = self.roll, setting.nearby or links
        wheel, track = (
            (np.angle(links[name].axis / before[name].axis), links[name].omega, links[name].alpha)
            for name in self.links
        )
        was = before[roll.on].seen(before[roll.link].place(setting.shapes[roll.link][roll.point]))
        travel = _sum(
            (1, _real(on_guide(roll, links, setting, was))), (roll.offset, wheel), (-roll.offset, track)
        )
        return [travel, _imag(on_guide(roll, links, setting))] if self.removes == 2 else [travel]


Constraint: TypeAlias = Pin | Sliding | Rolling | Driving


def constraints(mechanism: Chain) -> tuple[list[Any], ...]:
    """The slides, rolls and drives. Where three links share a pin, the order of solution decides its pairs."""
    moved = {d: mechanism.guides[d.link] for d in mechanism.driven}
    return (
        [Sliding((slide.link, slide.on), slide) for slide in mechanism.slides],
        [Rolling((roll.link, roll.on), roll, 2 - held_in_touch(mechanism, roll)) for roll in mechanism.rolls],
        [
            Driving((d.link, moved[d].on) if d in moved else (d.link,), d, moved.get(d))
            for d in mechanism.drivers
        ],
    )


def held_in_touch(mechanism: Chain, roll: Roll) -> bool:
    """Whether other joints already keep the wheel at its distance, as they do for gears and racks."""
    carriers = set(mechanism.points[roll.centre]) - {roll.link}
    if roll.on_centre is not None:
        return bool(carriers & set(mechanism.points[roll.on_centre]))
    lines = [(roll.on, roll.angle)]
    for slide in mechanism.slides:
        if slide.link == roll.on and _parallel(roll.angle, 0):
            lines.append((slide.on, slide.angle))
    return any(
        host in carriers
        or any(s.link in carriers and s.on == host and _parallel(s.angle, angle) for s in mechanism.slides)
        for host, angle in lines
    )


def _parallel(first: float, second: float) -> bool:
    return abs(math.sin(first - second)) < 1e-9


def on_guide(joint: Joint, links: Links, setting: Setting, start: Vector = None) -> PointMotion:
    point = setting.point(links, joint.link, joint.point)
    return seen_from(joint.guide(setting.shapes), links[joint.on], point, start)


def _real(point: PointMotion) -> Equation:
    return point.position.real, point.velocity.real, point.acceleration.real


def _imag(point: PointMotion) -> Equation:
    return point.position.imag, point.velocity.imag, point.acceleration.imag


def _sum(*terms: tuple[float, Sequence[Real]]) -> Equation:
    value, rate, second_rate = (sum(factor * term[order] for factor, term in terms) for order in range(3))
    return value, rate, second_rate
