"""The results: the motion of every point, link and slide, and what follows from them.

All are SI and anticlockwise positive. At one position a number is a float and a vector has shape (2,);
over a sweep they have shapes (n,) and (n, 2).
"""

from abc import ABC, abstractmethod
from typing import Self

import numpy as np

from ..errors import MechanismError
from ..model.checks import require
from ..model.parts import Chain, Driver, Joint, Shapes
from .rigid import LinkMotion, Links, PointMotion, Real, SlideMotion, Vector, dot, picked, seen_from, tangent

_XY = np.dtype((float, 2))


class Results(ABC):
    """What follows from points, links and slides, whether they were calculated or measured off a drawing."""

    mechanism: Chain

    @abstractmethod
    def point(self, name: str) -> PointMotion:
        """A point's position, velocity and acceleration as complex numbers."""

    @abstractmethod
    def omega(self, link: str) -> Real:
        """A link's angular velocity."""

    @abstractmethod
    def alpha(self, link: str) -> Real:
        """A link's angular acceleration."""

    @abstractmethod
    def gliding(self, joint: Joint) -> SlideMotion:
        """The motion of a joint's point along its guide."""

    def slide(self, link: str) -> SlideMotion:
        """A link's motion along its guide, relative to the guide, and its Coriolis acceleration."""
        require(link, self.mechanism.guides, "A result is asked for the slide")
        return self.gliding(self.mechanism.guides[link])

    def slot(self, point: str, on: str | None = None) -> SlideMotion:
        """A pin's motion along its slot, or that of a contact's centre. Name the link `on` if it has two."""
        paths = [path for path in self.mechanism.paths if on in (None, path.on)]
        require(point, [path.point for path in paths], "A result is asked for the slot of")
        return self.gliding(next(path for path in paths if path.point == point))

    def slip(self, link: str, on: str | None = None) -> Vector:
        """The velocity of a contact's `link` over the surface that it touches, as x + iy."""
        cams = {each.link: each for each in self.mechanism.contacts[::-1] if on in (None, each.on)}
        require(link, cams, "A result is asked for the contact of")
        return self.sliding(cams[link].path(self.mechanism.links, cams[link].coincident))

    def sliding(self, path: Joint) -> Vector:
        """The velocity of a pin in its slot, or of one surface over the other."""
        along, turn = self.gliding(path), self.omega(path.link) - self.omega(path.on)
        return (along.velocity + path.stated.offset * turn) * along.direction

    def heading(self, driver: Driver) -> Vector:
        """The direction in which a sliding driver, or a point's, counts as positive."""
        return self.gliding(self.mechanism.driven[driver]).direction

    def position(self, point: str, relative_to: str | None = None) -> Real:
        """A point's position: absolute, or relative to another point."""
        return _xy(self._relative(point, relative_to).position)

    def velocity(self, point: str, relative_to: str | None = None) -> Real:
        """A point's velocity: absolute, or relative to another point."""
        return _xy(self._relative(point, relative_to).velocity)

    def acceleration(self, point: str, relative_to: str | None = None) -> Real:
        """A point's acceleration: absolute, or relative to another point."""
        return _xy(self._relative(point, relative_to).acceleration)

    def radial(self, point: str, relative_to: str) -> Real:
        """The part of a relative acceleration that lies along the link, ω²r."""
        arm = self._relative(point, relative_to).position
        return _xy(-(self.omega(self._link_of(point, relative_to)) ** 2) * arm)

    def tangential(self, point: str, relative_to: str) -> Real:
        """The part of a relative acceleration that lies square to the link, αr."""
        arm = self._relative(point, relative_to).position
        return _xy(1j * self.alpha(self._link_of(point, relative_to)) * arm)

    def rubbing(self, pin: str, links: tuple[str, str] | None = None, diameter: float | None = None) -> Real:
        """The rubbing speed at a pin. Name two `links` if it joins more; `diameter` is in metres."""
        require(pin, self.mechanism.points, "Rubbing is asked for at point")
        carriers = self.mechanism.points[pin]
        pair = links or carriers
        if len(set(pair)) != 2 or not set(pair) <= set(carriers):
            raise MechanismError(
                f"Rubbing is between two links on a pin. {pin} is on: {', '.join(carriers)}."
            )
        diameter = self.mechanism.pins.get(pin) if diameter is None else diameter
        if diameter is None:
            raise MechanismError(f"Pin {pin} has no diameter. Give one under [pins].")
        return abs(self.omega(pair[0]) - self.omega(pair[1])) * diameter / 2

    def slowest_point(self, link: str, between: tuple[str, str] | None = None) -> PointMotion:
        """The slowest point of a link's centre line, `between` two of its points: by default its first two."""
        require(link, self.mechanism.links, "The slowest point is asked for on link")
        names = between or tuple(self.mechanism.links[link])[:2]
        if len(names) < 2 or not set(names) <= set(self.mechanism.links[link]):
            raise MechanismError(f"The slowest point lies between two points of link '{link}'.")
        start, span = self.point(names[0]), self._relative(names[1], names[0])
        spread = np.maximum(abs(span.velocity) ** 2, np.finfo(float).tiny)
        share = np.clip(-dot(start.velocity, span.velocity), 0, spread) / spread
        return PointMotion(*(base + share * part for base, part in zip(start, span, strict=True)))

    def driving_effort(self) -> Real:
        """The torque or force at the driver that balances the mechanism's loads, by virtual work."""
        loads = self.mechanism.loads
        power = sum(dot(load.force, self.point(load.point).velocity) for load in loads if load.point)
        power += sum(load.torque * self.omega(load.link or "") for load in loads if not load.point)
        return -power / self._input_speed()

    def mechanical_advantage(self, output: str) -> Real:
        """Force at an output point, or torque on an output link, for a unit of effort at the driver."""
        require(output, [*self.mechanism.points, *self.mechanism.links], "The output is")
        speed = self.point(output).velocity if output in self.mechanism.points else self.omega(output)
        with np.errstate(divide="ignore"):
            return np.divide(abs(self._input_speed()), abs(speed))

    def _input_speed(self) -> float:
        driver, *others = self.mechanism.drivers
        if others or driver.speed == 0:
            raise MechanismError(
                "Torque, force and mechanical advantage come from the ratio of two speeds, so they need "
                "a single driver, with a speed that is not zero."
            )
        return driver.speed

    def _relative(self, point: str, other: str | None) -> PointMotion:
        return self.point(point) if other is None else self.point(point).relative_to(self.point(other))

    def _link_of(self, point: str, other: str) -> str:
        for link in self.mechanism.points[point]:
            if other in self.mechanism.links[link]:
                return link
        raise MechanismError(f"Points {point} and {other} are not on one link.")


class Solution(Results):
    """A mechanism's exact motion. `inputs` are the first driver's positions; `motion[i]` is one of them."""

    def __init__(
        self, mechanism: Chain, links: Links, inputs: Real, reachable: Real, shapes: Shapes | None = None
    ) -> None:
        self.mechanism, self.links, self.inputs, self.reachable = mechanism, links, inputs, reachable
        self._shape, self._link_shapes = np.shape(inputs), shapes or mechanism.links
        self._points: dict[str, PointMotion] = {}

    def __getitem__(self, index: int | slice) -> Self:
        links = picked(self.links, index)
        return type(self)(self.mechanism, links, self.inputs[index], self.reachable[index])

    def point(self, name: str) -> PointMotion:
        if name not in self._points:
            require(name, self.mechanism.points, "A result is asked for point")
            # The ground, or a link that is anchored at this point, gives its motion with no arithmetic.
            for carrier in self.mechanism.points[name]:
                link, local = self.links[carrier], self._link_shapes[carrier][name]
                if carrier == "ground" or link.local is local:
                    break
            self._points[name] = PointMotion._make(map(self._full, link.point(local)))
        return self._points[name]

    def angle(self, link: str) -> Real:
        """The world angle of a link's x-axis, from −π to π."""
        return self._full(np.angle(self._link(link).axis))

    def omega(self, link: str) -> Real:
        return self._full(self._link(link).omega)

    def alpha(self, link: str) -> Real:
        return self._full(self._link(link).alpha)

    def gliding(self, joint: Joint) -> SlideMotion:
        link, direction = self.links[joint.on], self.tangent(joint)
        seen = seen_from(joint.guide(self._link_shapes), link, self.point(joint.point))
        position, speed, gain = (part.real for part in seen)
        coriolis = 2j * link.omega * speed * direction
        return SlideMotion(*map(self._full, (position, speed, gain, coriolis, direction)))

    def tangent(self, joint: Joint) -> Vector:
        """The world direction of a joint's guide at its point: anticlockwise, round a circle."""
        return tangent(joint.guide(self._link_shapes), self.links[joint.on], self.point(joint.point).position)

    def contact(self, roll: Joint) -> Vector:
        """Where a joint's surfaces touch."""
        centre, link = self.point(roll.point).position, self.links[roll.on]
        heading = roll.guide(self._link_shapes).heading(link.seen(centre))
        return centre - 1j * roll.stated.offset * link.axis * heading

    def __repr__(self) -> str:
        if not self._shape:
            return f"<Motion of {self.mechanism.title} at one position>"
        missed = np.count_nonzero(~self.reachable)
        return f"<Motion of {self.mechanism.title} at {len(self.inputs)} positions, {missed} unreachable>"

    def _link(self, name: str) -> LinkMotion:
        require(name, self.links, "A result is asked for link")
        return self.links[name]

    def _full(self, value: Vector) -> Vector:
        """A value that may be the same at every position, as one for each."""
        if not self._shape:
            return value.item() if isinstance(value, np.generic | np.ndarray) else value
        return value if getattr(value, "shape", ()) else np.full(self._shape, value)


def one_position(motion: Solution) -> Solution:
    if np.ndim(motion.inputs):
        raise MechanismError("A construction is for one position: use mechanism.solve(), or sweep[i].")
    if not motion.reachable:
        raise MechanismError("The mechanism cannot reach this position, so there is nothing to draw.")
    return motion


def _xy(vector: Vector) -> Real:
    return np.array(vector, dtype=complex).view(_XY)
