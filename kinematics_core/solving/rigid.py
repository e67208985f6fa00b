"""The motion of one point, one link and one slide.

Each field is a number or an array of them, so the same lines serve one position and a whole sweep.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from ..model.parts import Roll, Slide, Slot

Real: TypeAlias = Any  # a float, or an array of floats
Vector: TypeAlias = Any  # x + iy, or an array of them


def dot(a: Vector, b: Vector) -> Real:
    return (a.conjugate() * b).real


def cross(a: Vector, b: Vector) -> Real:
    return (a.conjugate() * b).imag


class PointMotion(NamedTuple):
    position: Vector
    velocity: Vector = 0j
    acceleration: Vector = 0j

    def relative_to(self, other: PointMotion) -> PointMotion:
        return PointMotion(*(mine - theirs for mine, theirs in zip(self, other, strict=True)))


class LinkMotion(NamedTuple):
    """A link, known by the motion of one `anchor`, which lies at `local` in its frame, and by its x-axis."""

    anchor: PointMotion
    local: Vector = 0j
    axis: Vector = 1 + 0j
    omega: Real = 0.0
    alpha: Real = 0.0

    @property
    def origin(self) -> Vector:
        return self.place(0j)

    def place(self, local: Vector) -> Vector:
        """Where a point of the link's own frame is in the world."""
        return self.anchor.position + self.axis * (local - self.local)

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
        return PointMotion(
            position, velocity + 1j * self.omega * arm, acceleration + (1j * self.alpha - self.omega**2) * arm
        )

    def map(self, change: Callable[..., Any], *others: LinkMotion) -> LinkMotion:
        """This motion with each number that can vary, and those of `others`, passed through `change`."""
        anchor = PointMotion(*map(change, self.anchor, *(other.anchor for other in others)))
        return LinkMotion(anchor, self.local, *map(change, self[2:], *(other[2:] for other in others)))


FIXED = LinkMotion(PointMotion(0j))
Links: TypeAlias = Mapping[str, LinkMotion]
Shapes: TypeAlias = Mapping[str, Mapping[str, Vector]]


class SlideMotion(NamedTuple):
    """Motion along a guide, relative to it. `direction` and `coriolis` are world vectors."""

    position: Real
    velocity: Real
    acceleration: Real
    coriolis: Vector
    direction: Vector


def along(line: Slide | Slot | Roll, guide: LinkMotion) -> Vector:
    """The world direction of a slide's or a rack's line."""
    return guide.axis * cmath.rect(1, line.angle)


def tangent(path: Slide | Slot, guide: LinkMotion, at: Vector) -> Vector:
    """The world direction of a slide or a slot at a place in it: anticlockwise, round a circle."""
    if isinstance(path, Slide) or path.centre is None:
        return along(path, guide)
    arm = at - guide.place(path.centre)
    return arm * 1j * (1 / abs(arm))


def seen_from(line: Slide | Slot | Roll, guide: LinkMotion, point: PointMotion) -> PointMotion:
    """A point's motion as seen from a line of a moving link: real along the line, imaginary to its left."""
    back = along(line, guide).conjugate()
    under = guide.at(point.position)
    velocity = (point.velocity - under.velocity) * back
    return PointMotion(
        (point.position - guide.place(line.through)) * back,
        velocity,
        (point.acceleration - under.acceleration) * back - 2j * guide.omega * velocity,
    )
