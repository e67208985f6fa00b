"""How far a mechanism's parts go. Guides, slots and the page are made long enough for that."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from ..model.parts import GROUND, Chain
from ..solving.results import Solution
from .labels import Box
from .scene import bounds

SIDES = (-1j, 1j, -1, 1)


class Travel:
    """The reach of a motion, at one position or over a sweep, in SI units."""

    def __init__(self, motion: Solution) -> None:
        mechanism = self.mechanism = motion.mechanism
        self.points = {name: np.atleast_1d(motion.point(name).position) for name in mechanism.points}
        slides = {slide.link: motion.slide(slide.link) for slide in mechanism.slides}
        self.slides = {link: _span(slide.position) for link, slide in slides.items()}
        self._directions = {link: np.atleast_1d(slide.direction) for link, slide in slides.items()}
        self.windows: dict[float, Box] = {}  # for each scale at which it has been drawn
        # Each rolling contact as the wheel sees it, and as the link that it rolls on does.
        self.contacts = {
            (roll, name): _finite(
                (motion.contact(roll) - motion.links[name].origin) * np.conj(motion.links[name].axis)
            )
            for roll in mechanism.rolls
            for name in (roll.link, roll.on)
        }

    @cached_property
    def box(self) -> Box:
        places = list(self.points.values())
        for roll in self.mechanism.rolls:
            for centre, radius in ((roll.centre, roll.radius), (roll.on_centre, roll.on_radius)):
                if centre is not None:
                    places += [self.points[centre] + radius * corner for corner in (1 + 1j, -1 - 1j)]
        for slide in self.mechanism.slides:
            if is_yoke(self.mechanism, slide.on):
                stem = next(iter(self.mechanism.links[slide.on]), slide.point)
                places.append(2 * self.points[stem] - self.points[slide.point])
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
        ends += [slide.point for slide in mechanism.slides if slide.on in links]
        arms = [self.points[end] - self.points[point] for end in ends]
        for slide in mechanism.slides:
            if slide.point == point:
                arms += [self._directions[slide.link], -self._directions[slide.link]]
        arms = [arm[np.abs(arm) > 1e-9] for arm in arms]
        return [complex((arm / np.abs(arm)).mean()) for arm in arms if arm.size]


def is_yoke(mechanism: Chain, link: str) -> bool:
    """Whether the link slides on the frame. A slot in it runs equally far on both sides of its stem."""
    return link in mechanism.guides and mechanism.guides[link].on == GROUND


_KNOWN: WeakKeyDictionary[Solution, Travel] = WeakKeyDictionary()


def travel(motion: Solution) -> Travel:
    """Remembered, because an animation asks about the same cycle for every frame."""
    if motion not in _KNOWN:
        _KNOWN[motion] = Travel(motion)
    return _KNOWN[motion]


def _finite(values: ArrayLike) -> np.ndarray:
    array = np.atleast_1d(values)
    return array[np.isfinite(array)]


def _span(values: ArrayLike) -> tuple[float, ...]:
    array = _finite(values)
    return (float(array.min()), float(array.max())) if array.size else ()
