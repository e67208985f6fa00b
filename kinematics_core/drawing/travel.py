"""How far a mechanism's parts go. Guides, slots and the page are made long enough for that."""

import cmath
import math
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ..model.parts import GROUND, Chain, Slide, Slot
from ..solving.results import Solution
from ..solving.rigid import Vector
from .labels import Box
from .scene import bounds

SIDES = (-1j, 1j, -1, 1)


class Travel:
    """The reach of a motion, at one position or over a sweep, in SI units."""

    def __init__(self, motion: Solution) -> None:
        mechanism = self.mechanism = motion.mechanism
        self.points = {name: np.atleast_1d(motion.point(name).position) for name in mechanism.points}
        joints: list[Slide | Slot] = [*mechanism.slides, *mechanism.paths]
        self._directions = {slide.link: np.atleast_1d(motion.tangent(slide)) for slide in mechanism.slides}
        self.windows: dict[float, Box] = {}  # for each scale at which it has been drawn

        def seen(place: Vector, link: str) -> np.ndarray:
            places = np.atleast_1d((place - motion.links[link].origin) * np.conj(motion.links[link].axis))
            return places[np.isfinite(places)]

        # Each sliding point as its guide sees it, and each contact as both of its links do.
        self.rides = {joint: seen(self.points[joint.point], joint.on) for joint in joints}
        self.contacts = {
            (roll, name): seen(motion.contact(roll), name)
            for roll in mechanism.wheels
            for name in (roll.link, roll.on)
        }
        self._links = motion.links
        self.wedges = {joint: self._triangle(joint) for joint in joints if is_wedge(mechanism, joint)}

    def _triangle(self, joint: Slide | Slot) -> tuple[complex, complex, complex]:
        """A wedge's apex, heel and top in its own frame, between its face and the line that it slides along."""
        level = self.mechanism.links[joint.on][self.mechanism.guides[joint.on].point].imag
        face, slope = (getattr(joint, "contact", None) or joint).through, cmath.rect(1, joint.angle)
        apex = face + slope * (level - face.imag) / slope.imag
        far = max(((self.rides[joint] - apex) / slope).real.tolist(), key=abs, default=0.0)
        top = apex + slope * math.copysign(max(1.4 * abs(far), 0.5 * self.mechanism.size), far)
        return apex, complex(top.real, level), top

    @cached_property
    def box(self) -> Box:
        places = list(self.points.values())
        for roll in self.mechanism.wheels:
            for centre, radius in ((roll.centre, roll.radius), (roll.on_centre, roll.on_radius)):
                if centre is not None:
                    places += [self.points[centre] + radius * corner for corner in (1 + 1j, -1 - 1j)]
        for joint in self.rides:
            stem, pin = (
                self.points[p] for p in (next(iter(self.mechanism.links[joint.on]), joint.point), joint.point)
            )
            if joint in self.wedges:
                places += [np.atleast_1d(self._links[joint.on].place(at)) for at in self.wedges[joint]]
            elif is_yoke(self.mechanism, joint.on):
                places.append(2 * stem - pin)
            elif isinstance(joint, Slot) and (cross := geneva_slots(self.mechanism, joint)):
                hub, rim = cross[1:]
                places += [self.points[hub] + rim * corner for corner in (1 + 1j, -1 - 1j)]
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


def is_yoke(mechanism: Chain, link: str) -> bool:
    """Whether the link slides on the frame. A slot in it runs equally far on both sides of its stem."""
    return link in mechanism.guides and mechanism.guides[link].on == GROUND


def is_wedge(mechanism: Chain, joint: Slide | Slot) -> bool:
    """Whether a joint's line is the sloping face of a link that slides on the frame, and is no crank's yoke."""
    if not is_yoke(mechanism, joint.on) or getattr(joint, "centre", None) is not None:
        return False
    lifts = any(link != GROUND and is_yoke(mechanism, link) for link in mechanism.points[joint.point])
    return abs(math.sin(2 * joint.angle)) > 1e-6 and (lifts or getattr(joint, "contact", None) is not None)


def is_ram(mechanism: Chain, slide: Slide) -> str | None:
    """For a hydraulic cylinder, which is a driven slide between two pins on its line, the barrel's pin."""
    driven = any(driver.key == slide.key and driver.sliding for driver in mechanism.drivers)
    if driven and slide.on != GROUND and len(mechanism.points[slide.point]) > 1:
        for point, place in mechanism.links[slide.on].items():
            off = ((place - slide.through) * np.exp(-1j * slide.angle)).imag
            if len(mechanism.points[point]) > 1 and abs(off) < 1e-9 * mechanism.size:
                return point if len(mechanism.links[slide.link]) == 1 else None
    return None


def geneva_slots(mechanism: Chain, slot: Slot) -> tuple[int, str, float] | None:
    """A Geneva wheel's number of slots, hub and radius. Its crank's pin enters each slot along the slot."""
    ground, wheel, crank = (mechanism.links[link] for link in (GROUND, slot.on, slot.link))
    hub, pivot = (next((point for point in link if point in ground), None) for link in (wheel, crank))
    if slot.centre is not None or slot.contact or GROUND in (slot.on, slot.link) or not (hub and pivot):
        return None
    arm, span = abs(crank[slot.point] - crank[pivot]), abs(ground[hub] - ground[pivot])
    if not 0 < arm < span or abs(((wheel[hub] - slot.through) * np.exp(-1j * slot.angle)).imag) > 1e-6 * span:
        return None
    count, rim = math.pi / math.asin(arm / span), math.sqrt(span**2 - arm**2)
    # A slotted lever can have the same proportions, but it reaches past the rim.
    reach = max(abs(place - wheel[hub]) for place in wheel.values())
    named = reach > 0 or "wheel" in slot.on.lower() or "geneva" in f"{mechanism.title} {slot.on}".lower()
    fits = named and reach < 1.02 * rim and 2.5 < count < 19 and abs(count - round(count)) < 0.005 * count
    return (round(count), hub, rim) if fits else None


_KNOWN: WeakKeyDictionary[Solution, Travel] = WeakKeyDictionary()


def travel(motion: Solution) -> Travel:
    """Remembered, because an animation asks about the same cycle for every frame."""
    if motion not in _KNOWN:
        _KNOWN[motion] = Travel(motion)
    return _KNOWN[motion]
