"""What follows from a chain's links and joints alone: its mobility, its class and its transmission angles."""

import math
from functools import lru_cache

import numpy as np

from kinematics_core import Mechanism, MechanismError, Motion, grashof, mobility
from kinematics_core.analysis.cycles import STEPS, turns
from kinematics_core.model.notation import written
from kinematics_core.model.parts import GROUND, Chain
from kinematics_core.model.units import LENGTHS
from kinematics_core.solving.joints import held_in_touch
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import Real, Vector

from ..variants.resting import freedoms
from .form import Form, Wrongs

CLASSES = ("crank-rocker", "double-crank", "double-rocker", "change-point", "non-Grashof")


def _pairs(mechanism: Mechanism) -> tuple[int, int]:
    """The lower pairs and the higher. Gears whose centres are held are a higher pair; a free wheel is a lower."""
    meshes = sum(held_in_touch(mechanism, roll) for roll in mechanism.rolls)
    pins = sum(len(links) - 1 for links in mechanism.points.values())
    return pins + len(mechanism.slides) + len(mechanism.rolls) - meshes, len(mechanism.paths) + meshes


def _counted(mechanism: Mechanism) -> int:
    lower, higher = _pairs(mechanism)
    return 3 * (len(mechanism.links) - 1) - 2 * lower - higher


def _mobility(now: Motion) -> int:
    """A structure keeps its count, which is below 0 if it has bars to spare."""
    mechanism = now.mechanism
    if mechanism.drivers:
        return mobility(mechanism)
    count, free = _counted(mechanism) - len(mechanism.pegs), freedoms(now)
    return max(count, free) if free > 0 else count


def _miscounted(now: Motion, true: int) -> Wrongs:
    mechanism, count = now.mechanism, _counted(now.mechanism)
    shared = sum(max(len(links) - 2, 0) for links in mechanism.points.values())
    yield "count-misleads", "This is what the count gives, but it is not how this chain moves.", count
    yield (
        "pin-counted-once",
        "A pin that joins three links is two pairs, and one that joins four is three.",
        count + 2 * shared,
    )
    yield "higher-as-lower", "A higher pair takes away one freedom, not two.", count - _pairs(mechanism)[1]
    yield (
        "frame-counted-free",
        "The frame cannot move, so n links have 3(n − 1) freedoms to start with.",
        count + 3,
    )
    yield "link-not-counted", "You missed a link. The frame and each block count.", count - 3


def _mobility_working(now: Motion, value: float) -> str:
    links, (lower, higher), count = len(now.mechanism.links), _pairs(now.mechanism), _counted(now.mechanism)
    words = (
        f"With n = {links} links, j = {lower} lower pairs and h = {higher} higher pairs, "
        f"3(n − 1) − 2j − h = {str(count).replace('-', '−')}."
    )
    if value > count:
        return f"{words} But some joints only repeat what others do, so the chain has {value:g}."
    if value < count:
        return f"{words} A pin's spin in its slot moves nothing else, which leaves {value:g}."
    return words + " It is a structure." * (value <= 0)


def _class(now: Motion) -> int:
    found = grashof(now.mechanism)
    return CLASSES.index(found if found in CLASSES else "non-Grashof")


def _no_four_bar(mechanism: Mechanism) -> str | None:
    return None if grashof(mechanism) else "Grashof's rule is for a chain of four links and four pins."


def _misclassed(now: Motion, true: int) -> Wrongs:
    needs = (
        "s + l < p + q, with the shortest link pinned to the frame",
        "s + l < p + q, with the shortest link as the frame",
        "s + l < p + q, with the shortest link opposite the frame",
        "s + l = p + q",
        "s + l > p + q",
    )
    for index, (name, need) in enumerate(zip(CLASSES, needs, strict=True)):
        yield f"taken-for-{name.lower()}", f"A {name} chain has {need}.", index


def _class_working(now: Motion, value: float) -> str:
    mechanism, unit = now.mechanism, now.mechanism.length_unit
    pins = [[p for p in shape if len(mechanism.points[p]) == 2] for shape in mechanism.links.values()]
    bars = sorted(
        (abs(now.point(p).position - now.point(q).position) / LENGTHS[unit], p + q) for p, q in pins
    )
    (least, shortest), (second, _), (third, _), (most, _) = bars
    sums = (
        f"The shortest and the longest make s + l = {least + most:.6g} {unit}, "
        f"and the others p + q = {second + third:.6g} {unit}."
    )
    where = ("is pinned to the frame", "is the frame", "is opposite the frame")
    if value < len(where):
        return f"{sums} So the shortest, {written(shortest)}, can turn right round. It {where[int(value)]}."
    return f"{sums} " + (
        "They are equal, so the chain can fold flat." if value == 3 else "So no link can turn right round."
    )


def _far_pin(mechanism: Chain, link: str, pin: str) -> str | None:
    """Where a link's line of thrust runs to from a pin: its pivot, or else the joint nearest the input."""
    others = [point for point in mechanism.links[link] if point != pin and len(mechanism.points[point]) > 1]
    reached = [GROUND, mechanism.drivers[0].link]
    for each in reached:
        joined = (other for point in mechanism.links[each] for other in mechanism.points[point])
        reached += [
            other for other in dict.fromkeys(joined) if other not in (*reached, link) and each != GROUND
        ]
    return next(
        (point for each in reached for point in others if each in mechanism.points[point]),
        next(iter(others), None),
    )


def _no_transmission(mechanism: Mechanism, pin: str) -> str | None:
    links = mechanism.points.get(pin, ())
    if len(links) != 2 or GROUND in links:
        return f"a transmission angle is at a pin that joins two moving links, and {pin} is not one."
    bars = [link for link in links if link not in mechanism.guides]
    if not bars or not all(_far_pin(mechanism, link, pin) for link in bars):
        return f"a transmission angle needs a rod from {pin} to another pin, which pushes a lever or a block."
    return None


def _no_cycle(mechanism: Mechanism, pin: str) -> str | None:
    if mechanism.drivers[1:] or mechanism.drivers[0].link not in mechanism.cranks:
        return "the least transmission angle needs a single crank."
    return _no_transmission(mechanism, pin)


def _between(results: Results, pin: str) -> Real:
    """The angle between two links. A block is a lever whose pivot is at infinity, square to its guide."""
    mechanism = results.mechanism

    def line(link: str) -> Vector:
        if link in mechanism.guides:
            return 1j * results.slide(link).direction
        return results.point(_far_pin(mechanism, link, pin) or pin).position - results.point(pin).position

    one, other = map(line, mechanism.points[pin])
    return abs(np.angle(one * np.conjugate(other)))


def _transmission(results: Results, pin: str) -> Real:
    return math.pi / 2 - abs(_between(results, pin) - math.pi / 2)


@lru_cache(maxsize=8)
def _worst(now: Motion, pin: str) -> tuple[Motion, Motion]:
    """The positions where the angle at a pin is at its two extremes, the worse first."""
    mechanism = now.mechanism
    if not mechanism.sweep(np.linspace(0, math.tau, STEPS)).reachable.all():
        raise MechanismError("the crank cannot turn right round, so there is no least transmission angle")
    step = math.tau / STEPS
    grid = now.inputs + step * np.arange(turns(mechanism) * STEPS)
    angles = _between(mechanism.sweep(grid), pin)
    found = []
    for extreme in (np.nanargmin, np.nanargmax):
        close = mechanism.sweep(grid[extreme(angles)] + np.linspace(-step, step, 201))
        found.append(close[int(extreme(_between(close, pin)))])
    found.sort(key=lambda there: _transmission(there, pin))
    return found[0], found[1]


def _least(now: Motion, pin: str) -> Real:
    return _transmission(_worst(now, pin)[0], pin)


def _other_angles(now: Motion, true: float, pin: str) -> Wrongs:
    yield "obtuse", "This is the obtuse angle between the links. Give 180° less this.", math.pi - true
    yield "pressure-angle", "This is the pressure angle. Give 90° less this.", math.pi / 2 - true


def _other_positions(now: Motion, true: float, pin: str) -> Wrongs:
    message = "This is at the other extreme. Try both, and take 180° less any angle that is obtuse."
    yield "other-extreme", message, _transmission(_worst(now, pin)[1], pin)
    yield (
        "this-position",
        "This is the angle in the position shown. It is less elsewhere.",
        _transmission(now, pin),
    )
    yield from _other_angles(now, true, pin)


def _transmission_working(now: Motion, value: float, pin: str) -> str:
    mechanism = now.mechanism
    lines = sorted(
        "the normal to the guide"
        if link in mechanism.guides
        else written(pin + (_far_pin(mechanism, link, pin) or ""))
        for link in mechanism.points[pin]
    )
    return f"The acute angle between {lines[0]} and {lines[1]} is {math.degrees(value):.1f}°."


def _least_working(now: Motion, value: float, pin: str) -> str:
    crank = round(math.degrees(_worst(now, pin)[0].inputs), 1) % 360
    return (
        f"It is least with the crank at {crank:g}° from the x-axis. {_transmission_working(now, value, pin)}"
    )


# fmt: off
FORMS = (
    Form("mobility", "", 0, "count", "How many degrees of freedom has the mechanism?", _mobility, needs="chain",
         slips=_miscounted, working=_mobility_working),
    Form("grashof", "", 0, "choice", "Classify the chain by Grashof's rule.", _class, needs="chain", options=CLASSES,
         spelt="grashof(?:['’]s)? (?:class|rule|law)", refusal=_no_four_bar, slips=_misclassed, working=_class_working),
    Form("transmission angle POINT", "deg", 0, "size", "the transmission angle at {0} (at most 90°)", _transmission,
         needs="position", period=math.tau, spelt="transmission angle at", refusal=_no_transmission,
         slips=_other_angles, overlook=("obtuse", "pressure-angle"), working=_transmission_working),
    Form("least transmission angle POINT", "deg", 0, "size", "the least transmission angle at {0} in a whole cycle",
         _least, needs="position", period=math.tau, spelt="(?:least|minimum) transmission angle(?: at)?",
         drawn=lambda drawings, pin: _transmission(drawings.elsewhere(_worst(drawings.now, pin)[0]), pin),
         refusal=_no_cycle, slips=_other_positions, working=_least_working,
         overlook=("obtuse", "pressure-angle", "other-extreme", "this-position")),
)
