"""Checks that a mechanism's description makes sense, before anything is solved."""

import cmath
from collections.abc import Iterable

from ..errors import MechanismError, suggestion
from .parts import GROUND, Chain, Contact

MAX_LINKS = 30
MAX_POINTS = 200
MAX_NUMBER = 1e9


def check(mechanism: Chain) -> None:
    _check_size(mechanism)
    _check_joints(mechanism)
    _check_slots(mechanism)
    _check_drivers(mechanism)
    for link, angle in mechanism.near_angles.items():
        require(link, mechanism.links, "[near] names link")
        _finite(f"[near] {link}", angle)
    for point, place in mechanism.near.items():
        require(point, mechanism.points, "[near] names point")
        _finite(f"[near] {point}", place)
    for point, diameter in mechanism.pins.items():
        require(point, mechanism.points, "A pin diameter is given for point")
        if len(mechanism.points[point]) < 2:
            raise MechanismError(f"A pin diameter is given for {point}, but only one link carries {point}.")
        _positive(f"The diameter of pin {point}", diameter)
    for load in mechanism.loads:
        if load.point is not None:
            require(load.point, mechanism.points, "A force acts at point")
        else:
            require(load.link or "", mechanism.links, "A torque acts on link")
        _finite("A load", load.force, load.torque)


def require(name: str, known: Iterable[str], what: str) -> None:
    if name not in known:
        raise MechanismError(f"{what} '{name}', which does not exist. {suggestion(str(name), known)}")


def _check_size(mechanism: Chain) -> None:
    links = mechanism.links
    joints = len(
        (*mechanism.slides, *mechanism.rolls, *mechanism.slots, *mechanism.contacts, *mechanism.drivers)
    )
    if len(links) > MAX_LINKS or sum(map(len, links.values())) > MAX_POINTS or joints > 3 * MAX_LINKS:
        raise MechanismError(f"The mechanism is past the limit of {MAX_LINKS} links and {MAX_POINTS} points.")
    if GROUND not in links:
        raise MechanismError(f"The fixed link must be named 'ground'. The links are: {', '.join(links)}.")
    for name, points in links.items():
        for point, place in points.items():
            _finite(f"Point {point} of link '{name}'", place)


def _check_joints(mechanism: Chain) -> None:
    links = mechanism.links
    sliding: set[str] = set()
    for slide in mechanism.slides:
        require(slide.link, links, "A slide names link")
        require(slide.on, links, f"Link '{slide.link}' slides on link")
        require(slide.point, links[slide.link], f"The slide of link '{slide.link}' names its point")
        _finite(f"The slide of link '{slide.link}'", slide.through, slide.angle)
        if slide.link == slide.on:
            raise MechanismError(f"Link '{slide.link}' cannot slide on itself.")
        if slide.link in sliding:
            raise MechanismError(
                f"Link '{slide.link}' has two slides. Describe one of them as the other link sliding on it."
            )
        sliding.add(slide.link)
    for roll in mechanism.wheels:
        slips = isinstance(roll, Contact)
        noun, verb = ("contact", "slip") if slips else ("roll", "roll")
        require(roll.link, links, f"A {noun} names link")
        require(roll.on, links, f"Link '{roll.link}' {verb}s on link")
        require(roll.centre, links[roll.link], f"The centre of wheel '{roll.link}' is its point")
        if roll.radius or not slips:
            _positive(f"The radius of wheel '{roll.link}'", roll.radius)
        _finite(f"The line that '{roll.link}' {verb}s on", roll.through, roll.angle)
        if roll.link == roll.on:
            raise MechanismError(f"Link '{roll.link}' cannot {verb} on itself.")
        if roll.on_centre is not None:
            require(roll.on_centre, links[roll.on], f"The centre of wheel '{roll.on}' is its point")
            if roll.on_radius or not (slips and roll.radius):
                _positive(f"The radius of wheel '{roll.on}'", roll.on_radius)
            if roll.inside and roll.on_radius <= roll.radius:
                raise MechanismError(f"Wheel '{roll.link}' is too large to {verb} inside '{roll.on}'.")


def _check_slots(mechanism: Chain) -> None:
    for slot in mechanism.paths:
        require(slot.on, mechanism.links, f"The slot of {slot.point} is on link")
        require(slot.link, mechanism.links, f"The pin {slot.point} is on link")
        require(slot.point, mechanism.links[slot.link], f"The pin of link '{slot.link}' is its point")
        _finite(f"The slot of {slot.point}", slot.through, slot.angle, slot.centre or 0)
        if slot.centre is not None:
            _positive(f"The radius of the slot of {slot.point}", slot.radius)
        if slot.point in mechanism.links[slot.on]:
            raise MechanismError(
                f"{slot.point} is a point of link '{slot.on}', so it cannot move on that link. Take it out of "
                f"[links.{slot.on}]; `coincident` gives a name to the point that lies under it."
            )
    # Images are written in small letters, so names must differ by more than their case.
    taken = {point.casefold() for point in mechanism.points}
    for name in mechanism.coincident.values():
        if name.casefold() in taken:
            raise MechanismError(f"A coincident point needs a name of its own, and '{name}' is in use.")
        taken.add(name.casefold())


def _check_drivers(mechanism: Chain) -> None:
    driven: set[tuple[object, ...]] = set()
    for driver in mechanism.drivers:
        if driver.sliding and not driver.point:
            require(driver.link, mechanism.guides, "A driver moves the slide")
        else:
            require(driver.link, mechanism.links, "A driver turns link")
            if driver.point:
                require(driver.point, mechanism.links[driver.link], "A driver moves point")
            if driver.link == GROUND:
                fixed = f"move {driver.point}" if driver.point else "turn 'ground'"
                raise MechanismError(f"A driver cannot {fixed}, which is fixed.")
        if (what := (driver.link, driver.sliding, driver.point, driver.direction)) in driven:
            raise MechanismError(f"Link '{driver.link}' has two drivers.")
        driven.add(what)
        numbers = (driver.position, driver.speed, driver.acceleration, driver.direction)
        _finite(f"The driver of '{driver.link}'", *numbers)


def _finite(what: str, *numbers: complex) -> None:
    if not all(cmath.isfinite(number) and abs(number) <= MAX_NUMBER for number in numbers):
        raise MechanismError(f"{what} needs ordinary numbers, no larger than {MAX_NUMBER:g}.")


def _positive(what: str, number: float) -> None:
    _finite(what, number)
    if number <= 0:
        raise MechanismError(f"{what} must be more than zero.")
