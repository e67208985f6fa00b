"""Each joint and driver as equations that are zero when it holds, with their first two time derivatives.

Every equation is a length, so that one tolerance serves them all.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from ..model.parts import Chain, Driver, Roll, Slide
from .rigid import Links, PointMotion, Real, Shapes, Vector, along, seen_from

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
        return [_imag(_on_guide(self.slide, links, setting)), _sum((setting.size, turn))]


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
            travel = _real(_on_guide(self.slide, links, setting))
            return [_sum((1, travel), (-1, (position, speed, acceleration)))]
        link = links[self.driver.link]
        lag = np.angle(link.axis * np.exp(-1j * position))
        return [_sum((setting.size, (lag, link.omega - speed, link.alpha - acceleration)))]


@dataclass(frozen=True)
class Touching:
    """A wheel stays against what it rolls on."""

    links: tuple[str, str]
    roll: Roll
    removes = 1

    def equations(self, links: Links, setting: Setting) -> list[Equation]:
        roll, centre = self.roll, _centre(self.roll, links, setting)
        if roll.on_centre is None:
            return [_sum((1, _imag(centre)), (-roll.radius, (1, 0, 0)))]
        reach = abs(roll.radius + roll.track_radius)
        return [_sum((reach, _real(_logarithm(centre, reach))))]


@dataclass(frozen=True)
class Meshing:
    """A wheel does not slip.

    Turns are counted from a nearby position, so no angle needs unwrapping. With none, any meshing holds.
    """

    links: tuple[str, str]
    roll: Roll
    removes = 1

    def equations(self, links: Links, setting: Setting) -> list[Equation]:
        roll, before = self.roll, setting.nearby or links
        wheel, track = (
            (np.angle(links[name].axis / before[name].axis), links[name].omega, links[name].alpha)
            for name in self.links
        )
        centre, was = _centre(roll, links, setting), _centre(roll, before, setting).position
        if roll.on_centre is None:
            travel = _real(centre.relative_to(PointMotion(was)))
            return [_sum((1, travel), (roll.radius, wheel), (-roll.radius, track))]
        other, swing = roll.track_radius, _imag(_logarithm(centre, was))
        return [_sum((roll.radius, wheel), (other, track), (-roll.radius - other, swing))]


Joint: TypeAlias = Pin | Sliding | Driving | Touching | Meshing


def joints_but_pins(mechanism: Chain) -> list[Joint]:
    """Pins are left out because, where three links share one, the order of solution decides the pairs."""
    joints: list[Joint] = [Sliding((slide.link, slide.on), slide) for slide in mechanism.slides]
    for roll in mechanism.rolls:
        joints.append(Meshing((roll.link, roll.on), roll))
        if not held_in_touch(mechanism, roll):
            joints.append(Touching((roll.link, roll.on), roll))
    for driver in mechanism.drivers:
        slide = mechanism.guides[driver.link] if driver.sliding else None
        joints.append(Driving((slide.link, slide.on) if slide else (driver.link,), driver, slide))
    return joints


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


def _on_guide(slide: Slide, links: Links, setting: Setting) -> PointMotion:
    return seen_from(slide, links[slide.on], setting.point(links, slide.link, slide.point))


def _centre(roll: Roll, links: Links, setting: Setting) -> PointMotion:
    """The wheel's centre, relative to the line or to the other wheel's centre."""
    centre = setting.point(links, roll.link, roll.centre)
    if roll.on_centre is None:
        return seen_from(roll, links[roll.on], centre)
    return centre.relative_to(setting.point(links, roll.on, roll.on_centre))


def _logarithm(arm: PointMotion, unit: Vector) -> PointMotion:
    """log(arm / unit): the real part is the arm's stretch, and the imaginary part its swing."""
    rate = arm.velocity / arm.position
    return PointMotion(np.log(arm.position / unit), rate, arm.acceleration / arm.position - rate**2)


def _real(point: PointMotion) -> Equation:
    return point.position.real, point.velocity.real, point.acceleration.real


def _imag(point: PointMotion) -> Equation:
    return point.position.imag, point.velocity.imag, point.acceleration.imag


def _sum(*terms: tuple[float, Sequence[Real]]) -> Equation:
    value, rate, second_rate = (sum(factor * term[order] for factor, term in terms) for order in range(3))
    return value, rate, second_rate
