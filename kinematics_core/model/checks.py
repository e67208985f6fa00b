"""Checks that a mechanism's description makes sense, before anything is solved."""

import cmath
from collections.abc import Iterable

from ..errors import MechanismError, suggestion
from .looks import possible
from .parts import GROUND, Chain

MAX_LINKS = 30
MAX_POINTS = 200
MAX_NUMBER = 1e9


def check(mechanism: Chain) -> None:
    _check_size(mechanism)
    _check_joints(mechanism)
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
    for joint in mechanism.joints:
        if joint.look and joint.look not in (looks := possible(mechanism, joint)):
            raise MechanismError(
                f"The look '{joint.look[:50]}' does not fit {joint.words}. {suggestion(joint.look[:50], looks)}"
            )


def require(name: str, known: Iterable[str], what: str) -> None:
    if name not in known:
        raise MechanismError(f"{what} '{name}', which does not exist. {suggestion(str(name), known)}")


def _check_size(mechanism: Chain) -> None:
    links, joints = mechanism.links, len(mechanism.joints) + len(mechanism.drivers)
    if len(links) > MAX_LINKS or sum(map(len, links.values())) > MAX_POINTS or joints > 3 * MAX_LINKS:
        raise MechanismError(f"The mechanism is past the limit of {MAX_LINKS} links and {MAX_POINTS} points.")
    if GROUND not in links:
        raise MechanismError(f"The fixed link must be named 'ground'. The links are: {', '.join(links)}.")
    for name, points in links.items():
        for point, place in points.items():
            _finite(f"Point {point} of link '{name}'", place)


def _check_joints(mechanism: Chain) -> None:
    links = mechanism.links
    for joint in mechanism.joints:
        require(joint.link, links, f"A {joint.noun} names link")
        require(joint.on, links, f"A {joint.noun} is on link")
        require(joint.point, links[joint.link], f"A {joint.noun} of link '{joint.link}' names its point")
        _finite(f"The line of {joint.words}", joint.through, joint.angle)
        for rim in joint.rims:
            require(rim.centre, links[rim.link], f"The centre of wheel '{rim.link}' is its point")
            if rim.radius or joint in mechanism.rolls:
                _positive(f"The radius of wheel '{rim.link}'", rim.radius)
            if rim.ring and rim.radius <= joint.rims[0].radius:
                raise MechanismError(f"Wheel '{joint.link}' is too large to fit inside '{joint.on}'.")
    for joint in (*mechanism.slides, *mechanism.wheels):
        if joint.link == joint.on:
            raise MechanismError(f"Link '{joint.link}' cannot have a {joint.noun} on itself.")
    for slide in mechanism.slides:
        if sum(other.link == slide.link for other in mechanism.slides) > 1:
            raise MechanismError(
                f"Link '{slide.link}' has two slides. Describe one of them as the other link sliding on it."
            )
    for slot in mechanism.paths:
        if slot.centre is not None:
            _finite(f"The centre of {slot.stated.words}", slot.centre)
            _positive(f"The radius of {slot.stated.words}", slot.radius)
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
            require(driver.name, [driver.link, *mechanism.links[driver.link]], "A driver moves point")
            if driver.link == GROUND:
                raise MechanismError(f"A driver cannot move {driver.name}, which is fixed.")
        if (what := (driver.key, driver.kinds)) in driven:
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
