"""How far a mechanism's parts go. Guides, slots and the page are made long enough for that."""

import cmath
import math
from functools import cached_property

import numpy as np

from ..model.looks import geneva, is_yoke, look_of
from ..model.parts import GROUND, Joint
from ..solving.results import Solution
from ..solving.rigid import Vector, around
from .labels import Box
from .scene import bounds

SIDES = (-1j, 1j, -1, 1)


class Travel:
    """The reach of a motion, at one position or over a sweep, in SI units."""

    def __init__(self, motion: Solution) -> None:
        mechanism = self.mechanism = motion.mechanism
        self.points = {name: np.atleast_1d(motion.point(name).position) for name in mechanism.points}
        self.looks = {joint: look_of(mechanism, joint) for joint in mechanism.joints}
        self._directions = {slide.link: np.atleast_1d(motion.tangent(slide)) for slide in mechanism.slides}
        self.windows: dict[float, Box] = {}  # for each scale at which it has been drawn

        def seen(place: Vector, link: str) -> np.ndarray:
            places = np.atleast_1d(motion.links[link].seen(place))
            return places[np.isfinite(places)]

        # Each sliding point as its guide sees it, and each contact as both of its links do.
        self.rides = {joint.stated: seen(self.points[joint.point], joint.on) for joint in mechanism.gliders}
        touches: dict[Joint, Vector] = {roll: motion.contact(roll) for roll in mechanism.wheels}
        self.contacts = {(j, link): seen(at, link) for j, at in touches.items() for link in (j.link, j.on)}
        # A wheel that touches several things is drawn once, with the first of them.
        wheels = [(joint, rim) for joint in mechanism.joints for rim in joint.rims]
        firsts = {(rim.link, rim.centre, round(rim.radius, 9)): (joint, rim) for joint, rim in wheels[::-1]}
        self.rims = {j: [rim for rim in j.rims if (j, rim) in firsts.values()] for j in mechanism.joints}
        self._links = motion.links
        self.wedges = {joint: self._triangle(joint) for joint, look in self.looks.items() if look == "wedge"}

    def _triangle(self, joint: Joint) -> tuple[complex, complex, complex]:
        """A wedge's apex, heel and top in its own frame, between its face and the line that it slides along."""
        level = self.mechanism.links[joint.on][self.mechanism.guides[joint.on].point].imag
        face, slope = joint.through, cmath.rect(1, joint.angle)
        apex = face + slope * (level - face.imag) / slope.imag
        far = max(((self.rides[joint] - apex) / slope).real.tolist(), key=abs, default=0.0)
        top = apex + slope * math.copysign(max(1.4 * abs(far), 0.5 * self.mechanism.size), far)
        return apex, complex(top.real, level), top

    @cached_property
    def box(self) -> Box:
        places = list(self.points.values())
        discs = [(rim.centre, rim.radius) for rim in self.mechanism.rims]
        for joint in self.rides:
            if joint in self.wedges:
                places += [np.atleast_1d(self._links[joint.on].place(at)) for at in self.wedges[joint]]
            elif is_yoke(self.mechanism, joint.on):
                stem = next(iter(self.mechanism.links[joint.on]))
                places.append(2 * self.points[stem] - self.points[joint.point])
            elif self.looks[joint] == "geneva" and (cross := geneva(self.mechanism, joint)):
                discs.append(cross[1:])
        places += [corner for hub, radius in discs for corner in around(self.points[hub], radius)]
        return bounds(np.concatenate(places))

    @cached_property
    def supports(self) -> dict[str, complex]:
        """The side of each fixed point for its bracket: below, unless a link stays in the way."""
        sides = {}
        for point in self.mechanism.links[GROUND]:
            arms = self._arms(point)
            sides[point] = min(SIDES, key=lambda side: max([0.62, *((arm / side).real for arm in arms)]))
        return sides

    def _arms(self, point: str) -> list[complex]:
        """The mean directions in which links leave a fixed point. One that goes round has hardly any."""
        mechanism = self.mechanism
        links = mechanism.points[point][1:]
        ends = [other for link in links for other in mechanism.links[link]]
        ends += [slide.point for slide in self.rides if slide.on in links]
        arms = [self.points[end] - self.points[point] for end in ends]
        for slide in mechanism.slides:
            if slide.point == point:
                arms += [self._directions[slide.link], -self._directions[slide.link]]
        arms = [arm[np.abs(arm) > 1e-9] for arm in arms]
        return [complex((arm / np.abs(arm)).mean()) for arm in arms if arm.size]


def travel(motion: Solution) -> Travel:
    """Remembered, because an animation asks about the same cycle for every frame."""
    if "travel" not in vars(motion):
        vars(motion)["travel"] = Travel(motion)
    return vars(motion)["travel"]
