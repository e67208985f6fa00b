"""The motion of one point, one link and one slide.

Each field is a number or an array of them, so the same lines serve one position and a whole sweep.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..model.parts import Driver, Guide, Joint

Real: TypeAlias = Any  # a float, or an array of floats
Vector: TypeAlias = Any  # x + iy, or an array of them


def dot(a: Vector, b: Vector) -> Real:
    return (a.conjugate() * b).real


def cross(a: Vector, b: Vector) -> Real:
    return (a.conjugate() * b).imag


def crossing(first: Vector, one: Vector, second: Vector, two: Vector) -> Vector:
    """Where the line through `first` along `one` meets that through `second` along `two`."""
    return first + one * (cross(second - first, two) / cross(one, two))


def around(centre: Vector, radius: float) -> tuple[Vector, Vector]:
    """Opposite corners of the square that holds a circle."""
    return centre + radius * (1 + 1j), centre - radius * (1 + 1j)


class PointMotion(NamedTuple):
    """Each is x + iy."""

    position: Vector
    velocity: Vector = 0j
    acceleration: Vector = 0j

    def relative_to(self, other: PointMotion) -> PointMotion:
        """This motion, less the other."""
        return PointMotion(*(mine - theirs for mine, theirs in zip(self, other, strict=True)))

    def carrying(self, driver: Driver, way: Vector, omega: Real) -> PointMotion:
        """The point that a driver slides past this one, along a guide that turns at `omega`."""
        gain = (driver.acceleration + 2j * omega * driver.speed) * way
        return PointMotion(self.position, self.velocity + driver.speed * way, self.acceleration + gain)


class LinkMotion(NamedTuple):
    """A link, known by the motion of one `anchor`, which lies at `local` in its frame, and by its x-axis."""

    anchor: PointMotion
    local: Vector = 0j
    axis: Vector = 1 + 0j
    omega: Real = 0.0
    alpha: Real = 0.0

    @property
    def origin(self) -> Vector:
        """Where the origin of its own frame is in the world."""
        return self.place(0j)

    def place(self, local: Vector) -> Vector:
        """Where a point of the link's own frame is in the world."""
        return self.anchor.position + self.axis * (local - self.local)

    def seen(self, position: Vector) -> Vector:
        """Where a world position is in the link's own frame."""
        if self is FIXED:
            return position
        return self.local + (position - self.anchor.position) * self.axis.conjugate()

    def at(self, position: Vector) -> PointMotion:
        """The motion of the point of this link that lies at a world position."""
        if self is FIXED:
            return PointMotion(position)
        return self._beside(position, position - self.anchor.position)

    def point(self, local: Vector) -> PointMotion:
        """The motion of the point that lies at `local` in the link's own frame."""
        if local is self.local:
            return self.anchor
        if self is FIXED:
            return PointMotion(local)
        arm = self.axis * (local - self.local)
        return self._beside(self.anchor.position + arm, arm)

    def _beside(self, position: Vector, arm: Vector) -> PointMotion:
        _, velocity, acceleration = self.anchor
        turning = (1j * self.alpha - self.omega**2) * arm
        return PointMotion(position, velocity + 1j * self.omega * arm, acceleration + turning)

    def map(self, change: Callable[..., Any], *others: LinkMotion) -> LinkMotion:
        """This motion with each number that can vary, and those of `others`, passed through `change`."""
        anchor = PointMotion(*map(change, self.anchor, *(other.anchor for other in others)))
        return LinkMotion(anchor, self.local, *map(change, self[2:], *(other[2:] for other in others)))


FIXED = LinkMotion(PointMotion(0j))
Links: TypeAlias = Mapping[str, LinkMotion]


def picked(links: Links, index: Any) -> Links:
    """The links at some of their positions."""
    return {name: link.map(lambda x: x[index] if np.ndim(x) else x) for name, link in links.items()}


def blanked(links: Links, sound: Real) -> Links:
    """The links, with NaN at each position that is not sound."""
    blank = np.where(sound, 1.0, np.nan)
    with np.errstate(all="ignore"):
        return {name: link.map(lambda x: x * blank) for name, link in links.items()}


def repeats(links: Links, size: float) -> Real:
    """Whether every link is back where it began, at each later position."""
    parts = (part for link in links.values() for part in (link.axis, link.origin / size))
    poses = np.array(np.broadcast_arrays(*parts))
    return (abs(poses[:, 1:] - poses[:, :1]) < 1e-7).all(axis=0)


class SlideMotion(NamedTuple):
    """Motion along a guide, relative to it. `direction` and `coriolis` are world vectors."""

    position: Real
    velocity: Real
    acceleration: Real
    coriolis: Vector
    direction: Vector


def along(line: Joint, link: LinkMotion) -> Vector:
    """The world direction of a straight guide of this link."""
    return link.axis * cmath.rect(1, line.angle)


def tangent(guide: Guide, link: LinkMotion, at: Vector) -> Vector:
    """The world direction of a link's guide at a place on it."""
    return link.axis * (_unit(guide.heading(link.seen(at))) if guide.curvature else guide.direction)


def _unit(vector: Vector) -> Vector:
    return vector * (1 / abs(vector))  # a complex division would warn of NaN


def seen_from(guide: Guide, link: LinkMotion, point: PointMotion, start: Vector = None) -> PointMotion:
    """A point's motion on a link's guide: real along it, and imaginary to its left.

    It is measured from beside `start`, a place in the link's frame, or else from the guide's own start.
    """
    start, under, spin = guide.through if start is None else start, link.at(point.position), 2j * link.omega
    arm, way = point.position - link.place(guide.through), link.axis * guide.direction
    if guide.curvature:
        bend = 1j * guide.curvature
        heading = way + bend * arm
        back = heading.conjugate() * abs(heading) ** -2
        place = np.log(heading * (link.axis * _unit(guide.heading(start))).conjugate()) * (1 / bend)
        velocity = (point.velocity - under.velocity) * back
        spin = spin + bend * velocity
    else:
        back = way.conjugate()
        place = arm * back - dot(guide.direction, start - guide.through)
        velocity = (point.velocity - under.velocity) * back
    return PointMotion(place, velocity, (point.acceleration - under.acceleration) * back - spin * velocity)
