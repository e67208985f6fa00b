"""The tests that a variant must pass before it is issued. Those on its bands and slips are in keys.py."""

import cmath
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from kinematics_core import InputError, Mechanism, Motion, loads
from kinematics_core.constructions.construction import scale_for
from kinematics_core.constructions.operations import Intersect
from kinematics_core.constructions.planner import Planner
from kinematics_core.errors import suggestion
from kinematics_core.model.parts import GROUND
from kinematics_core.model.units import unit_named
from kinematics_core.solving.rigid import cross, dot

from ..quantities.bands import FLOOR
from ..quantities.names import ends
from ..variants.variant import Part, Variant

MOST_ALIKE = 0.5  # of a variant's marks, that a classmate's answers may earn
CLOSEST = 7.0  # mm on paper, between two points that each need a pin and a letter
SHALLOWEST = math.radians(15)  # between the two lines that fix an image

_SIDES = {"above": 1j, "below": -1j, "left of": -1, "right of": 1}


class Unfair(Exception):
    """Why some givens are not issued."""


class Condition(NamedTuple):
    """One line of a family's `require`, such as "C above D"."""

    point: str
    side: str
    other: str


def read_condition(text: str, mechanism: Mechanism) -> Condition:
    found = re.fullmatch(rf"(\S+) (?:is )?({'|'.join(_SIDES)}) (\S+)", " ".join(text.split()))
    if not found:
        raise InputError(f'require: write {text[:50]!r} like "C above D", with {", ".join(_SIDES)}.')
    for point in (found[1], found[3]):
        if point not in mechanism.points:
            raise InputError(f"require: there is no point '{point}'. {suggestion(point, mechanism.points)}")
    return Condition(*found.groups())


def check_figure(now: Motion, conditions: Sequence[Condition]) -> None:
    """The mechanism lies as the statement says, and can be drawn clearly on A4."""
    mechanism = now.mechanism
    places = {point: now.point(point).position for point in mechanism.points}
    clear = CLOSEST * scale_for(places.values()) if len(places) > 1 else 0.0
    for point, side, other in conditions:
        if dot(_SIDES[side], places[point] - places[other]) < clear / 2:
            raise Unfair(f"{point} is not {side} {other}")
    for (first, one), (second, two) in combinations(places.items(), 2):
        # Points may share a place, and a label, if one link carries both or one is only the frame's origin.
        links = mechanism.points[first], mechanism.points[second]
        may_meet = set(links[0]) & set(links[1]) or (GROUND,) in links
        if abs(one - two) < clear and not (may_meet and abs(one - two) < 1e-9):
            raise Unfair(f"{first} and {second} are too close together to draw on A4")
    for slide in mechanism.slides:
        if slide.on != GROUND and len(mechanism.links[slide.on]) > 1:
            way = now.slide(slide.link).direction
            reach = [abs(places[point] - places[slide.point]) for point in mechanism.links[slide.on]]
            along = [dot(way, places[point]) for point in mechanism.links[slide.on]]
            # On a bar with the guide along it, the block must not be past the far end.
            if max(reach) > max(along) - min(along) > 0 and not _is_behind_pivot(now, slide.on, slide.point):
                raise Unfair(f"{slide.point} is beyond the end of the {slide.on}")


def _is_behind_pivot(now: Motion, link: str, point: str) -> bool:
    """A Whitworth's slot runs on past the pivot, away from the lever's other points."""
    mechanism = now.mechanism
    nearest = min(mechanism.links[link], key=lambda p: abs(now.point(p).position - now.point(point).position))
    return GROUND in mechanism.points[nearest]


def check_crossings(plan: Planner) -> None:
    """Lines that cross at a shallow angle are the mark of a dead centre."""
    for step in (step for step in plan.operations if isinstance(step, Intersect)):
        if abs(cross(*(locus.direction(plan.sheet) for locus in step.loci))) < math.sin(SHALLOWEST):
            raise Unfair(f"the mechanism is near a dead centre at {step.target.place}")


def has_twin(parts: Sequence[Part], others: Sequence[Variant]) -> bool:
    """Counts and centres at infinity are often the same for everyone, so they are left out."""
    varying = [part for part in parts if part.points or (part.kind == "quantity" and part.value)]
    spare = (1 - MOST_ALIKE) * sum(part.weight for part in varying)
    varying.sort(key=lambda part: -part.weight)  # most classmates are told apart by the first one or two
    for other in others:
        theirs, differing = {part.name: part for part in other.parts}, 0.0
        for mine in varying:
            if mine.name not in theirs or not _agree(mine, theirs[mine.name]):
                differing += mine.weight
            if differing >= spare:
                break
        if differing < spare:
            return True
    return False


def _agree(mine: Part, theirs: Part) -> bool:
    if mine.kind == "quantity":
        return abs(abs(mine.value) - abs(theirs.value)) <= max(theirs.band, FLOOR * mine.size)
    for name, point in mine.points.items():
        if abs(point - theirs.points.get(name, math.inf)) > theirs.point_bands.get(name, 0.0):
            return False
    return True


def rescaled_parts(own: Variant, classmate: Variant) -> Iterator[Part]:
    """The classmate's keys, scaled by this student's crank and speed."""
    (speed, crank), (their_speed, their_crank) = _input(own.mechanism), _input(classmate.mechanism)
    for part in classmate.parts:
        kind = unit_named(part.unit).kind
        # A link turns, as a point moves, in proportion to the speed of the crank pin.
        factor = (speed / their_speed) ** -kind.time * (crank / their_crank) ** bool(kind.length or kind.time)
        is_signed = part.sense in ("turning", "horizontal", "vertical")
        # A choice is not scaled. Its options are in another order, but the letter is all that is passed on.
        yield replace(
            part,
            value=part.value * (factor if is_signed else abs(factor)),
            direction=part.direction and part.direction + cmath.phase(factor),
            points={name: factor * point for name, point in part.points.items()},
        )


def rescaled_share(own: Variant, classmate: Variant) -> float:
    """Roughly what those numbers earn: senses are taken as right, and nothing is drawn."""
    credits = []
    for mine, theirs in zip(own.parts, rescaled_parts(own, classmate), strict=True):
        miss = math.inf if mine.kind in ("polygon", "centre") else abs(abs(mine.value) - abs(theirs.value))
        credits.append(fmean((miss <= mine.band, miss <= 2 * mine.band)))
    return fmean(credits, [part.weight for part in own.parts])


@lru_cache(maxsize=128)
def _input(text: str) -> tuple[float, float]:
    """The first driver's speed, and the length of its crank."""
    if not text or not (mechanism := loads(text)).drivers:
        return 1.0, 1.0
    driver = mechanism.drivers[0]
    pins = [mechanism.links[driver.link][point] for point in ends(mechanism, driver.link)]
    crank = abs(pins[0] - pins[-1]) if pins and not driver.sliding else 0.0
    return driver.speed or 1.0, crank or 1.0
