"""Closed-form solutions, over all positions at once, for a driven link and for the five kinds of dyad.

Each solver returns its links' motions and an `opening`: the squared sine of the angle that the group closes
at. It is negative where the group cannot close, and zero at a dead centre. `sign` picks the assembly.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .groups import Group
from .joints import Driving, Joint, Pin, Setting, Sliding
from .rigid import LinkMotion, Links, PointMotion, Real, Vector, along, cross

Solved: TypeAlias = tuple[dict[str, LinkMotion], Real]


class Hinge(NamedTuple):
    """A link that is pinned to a known one, and so can only turn."""

    pivot: PointMotion
    local: Vector


class Rail(NamedTuple):
    """A link that slides on a known one: it turns as `carrier` does, and its origin stays on a line."""

    carrier: LinkMotion
    axis: Vector
    origin: Vector
    direction: Vector

    def link(self, anchor: PointMotion, local: Vector) -> LinkMotion:
        return LinkMotion(anchor, local, self.axis, self.carrier.omega, self.carrier.alpha)


class ClosedForm(NamedTuple):
    solve: Callable[[Links, Setting, Real], Solved]
    signs: tuple[int, ...]


def closed_form(group: Group) -> ClosedForm | None:
    """The solver for this group, or None if it needs Newton's method."""
    pairs = [joint for joint in group.joints if isinstance(joint, Pin | Sliding)]
    if len(group.links) == 1 and len(pairs) == 1:
        (link,), (pair,) = group.links, pairs
        for drive in group.joints:
            if isinstance(drive, Driving) and drive.slide == getattr(pair, "slide", None):
                return ClosedForm(lambda known, setting, _: _driven(link, pair, drive, known, setting), (1,))
    inner = [joint for joint in pairs if set(joint.links) == set(group.links)]
    outer = {
        link: joint for joint in pairs if joint not in inner for link in joint.links if link in group.links
    }
    pins = sum(isinstance(joint, Pin) for joint in pairs)
    if (len(group.links), len(pairs), len(inner), len(outer)) != (2, 3, 1, 2) or pins == 0:
        return None
    (joint,) = inner

    def solve(known: Links, setting: Setting, sign: Real) -> Solved:
        ends = {link: _end(link, outer[link], known, setting) for link in joint.links}
        return (
            _pinned(joint, ends, setting, sign)
            if isinstance(joint, Pin)
            else _slid(joint, ends, setting, sign)
        )

    return ClosedForm(solve, (1, -1) if pins > 1 else (1,))


def _end(link: str, joint: Joint, known: Links, setting: Setting) -> Hinge | Rail:
    (other,) = set(joint.links) - {link}
    if isinstance(joint, Pin):
        return Hinge(setting.point(known, other, joint.point), setting.shapes[link][joint.point])
    assert isinstance(joint, Sliding)
    return _rail(link, joint, known[other], setting)


def _rail(link: str, joint: Sliding, carrier: LinkMotion, setting: Setting) -> Rail:
    slide = joint.slide
    point = setting.shapes[slide.link][slide.point]
    if link == slide.link:
        axis = along(slide, carrier)
        return Rail(carrier, axis, carrier.place(slide.through) - axis * point, axis)
    axis = carrier.axis * cmath.rect(1, -slide.angle)
    return Rail(carrier, axis, carrier.place(point) - axis * slide.through, -carrier.axis)


def _driven(link: str, pair: Joint, drive: Driving, known: Links, setting: Setting) -> Solved:
    end, driver = _end(link, pair, known, setting), drive.driver
    position = setting.inputs[driver]
    if isinstance(end, Hinge):
        axis = np.cos(position) + 1j * np.sin(position)
        return {link: LinkMotion(end.pivot, end.local, axis, driver.speed, driver.acceleration)}, 1.0
    under = end.carrier.at(end.origin + position * end.direction)
    slip = driver.speed * end.direction
    gain = driver.acceleration * end.direction + 2j * end.carrier.omega * slip
    origin = PointMotion(under.position, under.velocity + slip, under.acceleration + gain)
    return {link: end.link(origin, 0j)}, 1.0


def _pinned(joint: Pin, ends: dict[str, Hinge | Rail], setting: Setting, sign: Real) -> Solved:
    """Two links that meet at a pin, which lies on a circle or a line for each of them."""
    names = sorted(ends, key=lambda name: isinstance(ends[name], Rail))
    first, second = (ends[name] for name in names)
    one, two = (setting.shapes[name][joint.point] for name in names)
    if isinstance(second, Hinge):
        assert isinstance(first, Hinge)
        span = second.pivot.position - first.pivot.position
        a2, b2, d2 = abs(one - first.local) ** 2, abs(two - second.local) ** 2, span.real**2 + span.imag**2
        opening = 1 - (d2 - (a2 + b2)) ** 2 * np.divide(0.25, a2 * b2)
        height = _root(opening) * (sign * np.sqrt(a2 * b2))
        position = first.pivot.position + span * ((0.5 * (d2 + (a2 - b2)) + 1j * height) * np.divide(1, d2))
    elif isinstance(first, Hinge):
        start, length = second.origin + second.axis * two, abs(one - first.local)
        foot = (first.pivot.position - start) * second.direction.conjugate()
        opening = 1 - np.divide(foot.imag, length) ** 2
        position = start + (foot.real + _root(opening) * (sign * length)) * second.direction
    else:
        position, opening = _crossing(first, one, second, two)
    pin, turns = _meet(position, first, second)
    links = {}
    for name, end, local, (omega, alpha) in zip(names, (first, second), (one, two), turns, strict=True):
        if isinstance(end, Rail):
            links[name] = end.link(pin, local)
        else:
            axis = (position - end.pivot.position) * np.divide(1, local - end.local)
            links[name] = LinkMotion(pin, local, axis, omega, alpha)
    return links, opening


def _slid(joint: Sliding, ends: dict[str, Hinge | Rail], setting: Setting, sign: Real) -> Solved:
    """Two links that slide on each other, and so turn together."""
    slide = joint.slide
    block, guide = ends[slide.link], ends[slide.on]
    if isinstance(block, Rail) or isinstance(guide, Rail):
        return _yoke(joint, ends, setting)
    back = cmath.rect(1, -slide.angle)
    offset = (
        block.local - setting.shapes[slide.link][slide.point] + (slide.through - guide.local) * back
    ).imag
    span = block.pivot.relative_to(guide.pivot)
    opening = (abs(span.position) ** 2 - offset**2) / setting.size**2
    direction = span.position / (_root(opening) * (sign * setting.size) + 1j * offset)
    split = _splitter(1j * span.position, -direction)
    omega, speed = split(span.velocity)
    alpha, _ = split(span.acceleration + omega**2 * span.position - 2j * omega * speed * direction)
    return {
        slide.link: LinkMotion(block.pivot, block.local, direction, omega, alpha),
        slide.on: LinkMotion(guide.pivot, guide.local, direction * back, omega, alpha),
    }, opening


def _yoke(joint: Sliding, ends: dict[str, Hinge | Rail], setting: Setting) -> Solved:
    """A link on two slides. Its rail fixes how both links turn, so the pinned one is known at once."""
    pinned, yoke = sorted(ends, key=lambda name: isinstance(ends[name], Rail))
    hinge, rail = ends[pinned], ends[yoke]
    assert isinstance(hinge, Hinge) and isinstance(rail, Rail)
    axis = rail.axis * cmath.rect(1, joint.slide.angle * (1 if pinned == joint.slide.link else -1))
    block = LinkMotion(hinge.pivot, hinge.local, axis, rail.carrier.omega, rail.carrier.alpha)
    slot = _rail(yoke, joint, block, setting)
    position, opening = _crossing(rail, 0j, slot, 0j)
    return {pinned: block, yoke: rail.link(_meet(position, rail, slot)[0], 0j)}, opening


def _crossing(first: Rail, one: Vector, second: Rail, two: Vector) -> tuple[Vector, Real]:
    start = first.origin + first.axis * one
    distance, _ = _splitter(first.direction, second.direction)(second.origin + second.axis * two - start)
    return start + distance * first.direction, cross(first.direction, second.direction) ** 2


def _meet(position: Vector, *ends: Hinge | Rail) -> tuple[PointMotion, list[tuple[Real, Real]]]:
    """The motion of a point that two ends share, with each end's own rate and acceleration."""
    bases = [end.pivot if isinstance(end, Hinge) else end.carrier.at(position) for end in ends]
    ways = [1j * (position - end.pivot.position) if isinstance(end, Hinge) else end.direction for end in ends]
    split = _splitter(*ways)
    rates = split(bases[1].velocity - bases[0].velocity)
    # What is known of each acceleration: the radial part about a pivot, or the Coriolis part on a rail.
    known = [
        base.acceleration + 1j * way * (rate * (rate if isinstance(end, Hinge) else 2 * end.carrier.omega))
        for end, base, way, rate in zip(ends, bases, ways, rates, strict=True)
    ]
    gains = split(known[1] - known[0])
    point = PointMotion(position, bases[0].velocity + rates[0] * ways[0], known[0] + gains[0] * ways[0])
    return point, list(zip(rates, gains, strict=True))


def _splitter(first: Vector, second: Vector) -> Callable[[Vector], tuple[Real, Real]]:
    """A solver of x·first − y·second = gap, for x and y."""
    first, second = first.conjugate(), second.conjugate()
    scale = np.divide(1, (second * first.conjugate()).imag)
    return lambda gap: ((second * gap).imag * scale, (first * gap).imag * scale)


def _root(opening: Real) -> Real:
    return np.sqrt(np.maximum(opening, 0))
