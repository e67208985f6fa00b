"""The equivalent mechanism: one with the same motion, and only pins, slides and rolls to solve.

A pin in a straight slot moves as if it carried a block, and one in a curved slot as if a link joined it to the
centre. A driven point moves as if in a slot of a driven carriage. These links are hidden from every result.
"""

import math
from dataclasses import replace

from ..model.parts import GROUND, Chain, Driver, Slide, Slot
from .rigid import LinkMotion, Links, PointMotion, tangent

HIDDEN = "\0"  # starts the name of a hidden link or point; the rest is what messages call it


class Idle(Driver):
    """Keeps a peg from turning. It is not one of the mechanism's inputs."""


class Equivalent:
    """`chain` is the equivalent mechanism, and `drivers` gives its driver for each real one."""

    def __init__(self, mechanism: Chain) -> None:
        self.mechanism = self.chain = mechanism
        self.drivers = {driver: driver for driver in mechanism.drivers}
        self._riders: dict[str, Slot] = {}
        self._links = {name: dict(points) for name, points in mechanism.links.items()}
        self.closing = _closing_slides(mechanism)
        self._slides = [slide for slide in mechanism.slides if slide not in self.closing]
        for slide in self.closing:
            self._ride(Slot(**vars(slide)), slide.words)
        for slot in mechanism.paths:
            self._ride(slot, f"{slot.stated.words} on '{slot.on}'")
        for driver in mechanism.led:
            self._push(driver, driver.name)
        if self._riders:
            drivers = (*self.drivers.values(), *(Idle(peg, 0, 0) for peg in mechanism.pegs))
            kept = {key: getattr(mechanism, key) for key in ("rolls", "near", "near_angles", "length_unit")}
            self.chain = Chain(self._links, drivers, tuple(self._slides), **kept)

    def real(self, links: Links) -> Links:
        return {name: link for name, link in links.items() if name[0] != HIDDEN} if self._riders else links

    def whole(self, links: Links) -> Links:
        """These links, and the places of the hidden ones that ride on them."""
        hidden = {}
        for name, slot in self._riders.items():
            carrier = next((link for link in self.mechanism.points[slot.point] if link in links), None)
            if carrier and slot.on in links:
                pin = links[carrier].place(self.mechanism.links[carrier][slot.point])
                axis = tangent(slot.guide(self._links), links[slot.on], pin)
                hidden[name] = LinkMotion(PointMotion(pin), 0j, axis)
        return {**links, **hidden}

    def _new_link(self, words: str) -> str:
        name = HIDDEN + words
        while name in self._links:
            name = HIDDEN + name
        self._links[name] = {}
        return name

    def _ride(self, slot: Slot, words: str) -> str:
        """Adds the link that stands in for a slot. Its origin is the pin, and its x-axis the slot's tangent."""
        name = self._new_link(words)
        self._riders[name], self._links[name][slot.point] = slot, 0j
        if slot.centre is None:
            self._slides.append(Slide(name, slot.point, slot.on, slot.through, slot.angle))
        else:
            self._links[slot.on][name], self._links[name][name] = slot.centre, 1j * slot.radius
        return name

    def _push(self, driver: Driver, point: str) -> None:
        words = f"the driver of {point}"
        block = self._ride(Slot(driver.link, point, angle=driver.direction + math.pi / 2), words)
        carriage = self._new_link(words)
        self._links[carriage][carriage] = 0j
        self._slides[-1] = Slide(block, point, carriage, angle=math.pi / 2)
        self._slides.append(Slide(carriage, carriage, GROUND, angle=driver.direction))
        self.drivers[driver] = replace(driver, link=carriage)


def _closing_slides(mechanism: Chain) -> list[Slide]:
    """Slides that close a loop of slides. The others already stop the turning, so these act only as slots."""
    driven = {slide.link for slide in mechanism.pushed}
    others: list[Slide] = []
    for slide in sorted(mechanism.slides, key=lambda slide: slide.link not in driven):
        if slide.link in driven or slide.on not in Chain({}, (), tuple(others)).turning_with(slide.link):
            others.append(slide)
    return [slide for slide in mechanism.slides if slide not in others]
