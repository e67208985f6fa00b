"""Closed-form solutions, over all positions at once, for a driven link and for the five kinds of dyad.

Each solver returns its links' motions and an `opening`: the squared sine of the angle that the group closes
at. It is negative where the group cannot close, and zero at a dead centre. `sign` picks the assembly.
"""

import cmath
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from .groups import AssurGroup
from .joints import Driving, Pin, Setup, Sliding
from .rigid import LinkMotion, Links, PointMotion, Real, Vector, along, cross, crossing

Solved: TypeAlias = tuple[dict[str, LinkMotion], Real]

_TINY = 1e-100  # added to a length, so that a link of none fails to close instead of dividing by zero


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


class End(NamedTuple):
    """A link of the group, and the joint that holds it to a known one."""

    link: str
    joint: Pin | Sliding

    def on(self, known: Links, setting: Setup) -> Hinge | Rail:
        link, joint = self
        other = joint.links[joint.links[0] == link]
        if isinstance(joint, Sliding):
            return _rail(link, joint, known[other], setting)
        return Hinge(setting.point(known, other, joint.point), setting.shapes[link][joint.point])


class ClosedForm(NamedTuple):
    solve: Callable[[Links, Setup, Real], Solved]
    signs: tuple[int, ...]


def closed_form(group: AssurGroup) -> ClosedForm | None:
    """The solver for this group, or None if it needs Newton's method."""
    pairs: list[Pin | Sliding] = [*group.pins, *group.slides]
    inner = [joint for joint in pairs if set(joint.links) == set(group.links)]
    ends = [End(link, j) for j in pairs if j not in inner for link in group.links if link in j.links]
    pins, slide = len(group.pins), next((each.slide for each in group.slides), None)
    if len(group.links) == len(pairs) == len(group.drives) == 1 and group.drives[0].slide == slide:
        return ClosedForm(partial(_driven, ends[0], group.drives[0]), (1,))
    held_once = len(ends) == 2 and {end.link for end in ends} == set(group.links) and len(group.links) == 2
    if len(inner) != 1 or not held_once or not pins:
        return None
    solve: Callable[..., Solved] = _pinned if isinstance(inner[0], Pin) else _slotted if pins == 2 else _yoke
    return ClosedForm(partial(solve, inner[0], ends), (1, -1) if pins > 1 else (1,))


def _rail(link: str, joint: Sliding, carrier: LinkMotion, setting: Setup) -> Rail:
    slide = joint.slide
    point = setting.shapes[slide.link][slide.point]
    if link == slide.link:
        axis = along(slide, carrier)
        return Rail(carrier, axis, carrier.place(slide.through) - axis * point, axis)
    axis = carrier.axis * cmath.rect(1, -slide.angle)
    return Rail(carrier, axis, carrier.place(point) - axis * slide.through, -carrier.axis)


def _driven(end: End, drive: Driving, known: Links, setting: Setup, _: Real) -> Solved:
    held, driver = end.on(known, setting), drive.driver
    position = setting.inputs[driver]
    if isinstance(held, Hinge):
        axis = _complex(np.cos(position), np.sin(position))
        crank = LinkMotion(held.pivot, held.local, axis, driver.speed, driver.acceleration)
        # The next group and the results both need the crank pin, so it is worked out once, as the anchor.
        for tip in setting.shapes[end.link].values():
            if tip is not held.local:
                return {end.link: LinkMotion(crank.point(tip), tip, *crank[2:])}, 1.0
        return {end.link: crank}, 1.0
    under = held.carrier.at(held.origin + position * held.direction)
    origin = under.carrying(driver, held.direction, held.carrier.omega)
    return {end.link: held.link(origin, 0j)}, 1.0


def _pinned(joint: Pin, ends: list[End], known: Links, setting: Setup, sign: Real) -> Solved:
    """Two links that meet at a pin, which lies on a circle or a line for each of them."""
    first, second = ends[0].on(known, setting), ends[1].on(known, setting)
    one, two = setting.shapes[ends[0].link][joint.point], setting.shapes[ends[1].link][joint.point]
    if isinstance(first, Rail):
        assert isinstance(second, Rail)
        pin, opening = _crossing(first, one, second, two)
        return {ends[0].link: first.link(pin, one), ends[1].link: second.link(pin, two)}, opening
    a = abs(one - first.local) + _TINY
    if isinstance(second, Hinge):
        b, span = abs(two - second.local) + _TINY, second.pivot.position - first.pivot.position
        back = span.conjugate()
        cosine = ((span * back).real - (a * a + b * b)) * (0.5 / (a * b))
        opening = 1 - cosine * cosine
        sine = np.sqrt(opening) * sign
        arm = _complex(a / b + cosine, sine) * (a * b) / back
        other, area = arm - span, sine * (a * b)
    else:
        foot = cross(second.direction, second.origin + second.axis * two - first.pivot.position) / a
        opening = 1 - foot * foot
        arm = _complex(np.sqrt(opening) * sign, foot) * (a * second.direction)
        other = -1j * second.direction
        area = cross(arm, other)
    pin, omegas, alphas = _meet(first.pivot.position + arm, first, second, arm, other, area)
    links = {ends[0].link: LinkMotion(pin, one, arm * _over(one - first.local), omegas[0], alphas[0])}
    if isinstance(second, Rail):
        links[ends[1].link] = second.link(pin, two)
    else:
        links[ends[1].link] = LinkMotion(pin, two, other * _over(two - second.local), omegas[1], alphas[1])
    return links, opening


def _slotted(joint: Sliding, ends: list[End], known: Links, setting: Setup, sign: Real) -> Solved:
    """Two pinned links that slide on each other, and so turn together."""
    slide, held = joint.slide, {end.link: end.on(known, setting) for end in ends}
    block, guide = held[slide.link], held[slide.on]
    assert isinstance(block, Hinge) and isinstance(guide, Hinge)
    back = cmath.rect(1, -slide.angle)
    point = setting.shapes[slide.link][slide.point]
    offset = (block.local - point + (slide.through - guide.local) * back).imag
    span = block.pivot.relative_to(guide.pivot)
    opening = (np.abs(span.position) ** 2 - offset**2) / setting.size**2
    reach = np.sqrt(opening) * (sign * setting.size)
    direction = span.position / (reach + 1j * offset)
    omega = cross(direction, span.velocity) / reach
    speed = (span.position.conjugate() * span.velocity).real / reach
    alpha = (cross(direction, span.acceleration) + omega * (omega * offset - 2 * speed)) / reach
    return {
        slide.link: LinkMotion(block.pivot, block.local, direction, omega, alpha),
        slide.on: LinkMotion(guide.pivot, guide.local, direction * back, omega, alpha),
    }, opening


def _yoke(joint: Sliding, ends: list[End], known: Links, setting: Setup, _: Real) -> Solved:
    """A link on two slides. Its rail fixes how both links turn, so the pinned one is known at once."""
    (pinned, _), (yoke, _) = ends
    hinge, rail = (end.on(known, setting) for end in ends)
    assert isinstance(hinge, Hinge) and isinstance(rail, Rail)
    axis = rail.axis * cmath.rect(1, joint.slide.angle * (1 if pinned == joint.slide.link else -1))
    block = LinkMotion(hinge.pivot, hinge.local, axis, rail.carrier.omega, rail.carrier.alpha)
    origin, opening = _crossing(rail, 0j, _rail(yoke, joint, block, setting), 0j)
    return {pinned: block, yoke: rail.link(origin, 0j)}, opening


def _crossing(first: Rail, one: Vector, second: Rail, two: Vector) -> tuple[PointMotion, Real]:
    """The point that lies at `one` on the first rail's link, and at `two` on the second's."""
    way = np.float64(1) * second.direction  # so that parallel rails give NaN, and raise nothing
    start, sine = first.origin + first.axis * one, cross(first.direction, way)
    position = crossing(start, first.direction, second.origin + second.axis * two, way)
    return _meet(position, first, second, -1j * first.direction, -1j * second.direction, sine)[0], sine * sine


def _meet(
    position: Vector, first: Hinge | Rail, second: Hinge | Rail, one: Vector, two: Vector, area: Real
) -> tuple[PointMotion, tuple[Real, Real], tuple[Real, Real]]:
    """The motion of a point that two ends share, with each end's own rate, and that rate's rate.

    Each end moves the point square to its normal, `one` or `two`; `area` is their cross product.
    """
    share = np.asarray(1 / area, dtype=complex)
    across_two, across_one = two.conjugate() * share, one.conjugate() * share
    base = first.pivot if isinstance(first, Hinge) else first.carrier.at(position)
    other = second.pivot if isinstance(second, Hinge) else second.carrier.at(position)
    gap = other.velocity - base.velocity
    rates = (across_two * gap).real, (across_one * gap).real
    # What is known of each acceleration: the radial part about a pivot, or the Coriolis part on a rail.
    known = base.acceleration - one * _inwards(first, rates[0])
    gap = other.acceleration - two * _inwards(second, rates[1]) - known
    gains = (across_two * gap).real, (across_one * gap).real
    way = 1j * one
    return PointMotion(position, base.velocity + way * rates[0], known + way * gains[0]), rates, gains


def _inwards(end: Hinge | Rail, rate: Real) -> Real:
    return rate * (rate if isinstance(end, Hinge) else 2 * end.carrier.omega)


def _complex(real: Real, imag: Real) -> Vector:
    """real + i·imag, of one shape. On short sweeps this is much quicker than the arithmetic."""
    vector = np.array(real, dtype=complex)
    vector.imag = imag
    return vector[()]


def _over(arm: Vector) -> Vector:
    return 1 / (arm + _TINY)
