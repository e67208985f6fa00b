"""The slips that are made in the last step to an answer, known from the kind of quantity alone.

The marker finds those that need no mechanism: a reversed sense, a power of ten, rpm for rad/s.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from kinematics_core import Mechanism, Motion
from kinematics_core.model.notation import spoken
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.rigid import Vector

from .bands import Drawings
from .vocabulary import Quantity, image


class Wrong(NamedTuple):
    """`value` is what the quantity's own measure would give: a vector, or a signed number."""

    name: str
    message: str
    value: Vector


Wrongs = Iterator[Wrong]


def own_slips(quantity: Quantity, true: Vector, drawings: Drawings) -> Wrongs:
    if quantity.form.gives == "cycle":
        return _cycle(quantity, true, drawings)
    rule = _RULES.get(quantity.word)
    return rule(quantity, true, drawings.now) if rule else iter(())


def ends(mechanism: Mechanism, link: str) -> tuple[str, ...]:
    """The two points that a link's length is taken between: its joints, if it has two."""
    points = mechanism.links[link]
    return tuple(sorted(points, key=lambda point: len(mechanism.points[point]) < 2)[:2])


def _length(mechanism: Mechanism, link: str) -> float:
    places = [mechanism.links[link][point] for point in ends(mechanism, link)]
    return abs(places[0] - places[-1]) if places else 0.0


def _moves(mechanism: Mechanism, point: str) -> bool:
    return GROUND not in mechanism.points.get(point, ())


def _point(quantity: Quantity, true: Vector, now: Motion) -> Wrongs:
    mechanism, order, (point, *base) = now.mechanism, quantity.form.order, quantity.names
    what = ("velocity", "acceleration")[order - 1]
    if base:
        message = (
            f"This is the absolute {what} of {point}. Measure from the image of {base[0]}, not the pole."
        )
        yield Wrong("absolute-for-relative", message, image(now, point)[order])
        return
    for link in mechanism.points.get(point, ())[:1]:
        other = next((other for other in ends(mechanism, link) if other != point), point)
        if other != point and _moves(mechanism, other):
            message = f"This is the {what} of {point} relative to {other}. Measure from the pole."
            yield Wrong("relative-for-absolute", message, true - now.point(other)[order])


def _rate(quantity: Quantity, true: float, now: Motion) -> Wrongs:
    mechanism, order, (link,) = now.mechanism, quantity.form.order, quantity.names
    length, points = _length(mechanism, link), ends(mechanism, link)
    if not length or any(link in (roll.link, roll.on) for roll in mechanism.rolls):
        return
    if order == 2:
        message = "You divided the total acceleration by the length. α takes the tangential component alone."
        yield Wrong(
            "total-for-tangential", message, math.copysign(math.hypot(true, now.omega(link) ** 2), true)
        )
    if slide := next((s for s in mechanism.slides if link in (s.link, s.on)), None):
        # A slotted link's rate is found from the block's place in the slot.
        pin = next((point for point in points if len(mechanism.points[point]) > 1), points[0])
        other = slide.on if slide.link == link else slide.link
        under = next((p for p in mechanism.links[other] if len(mechanism.points[p]) > 1), slide.point)
        if reach := abs(now.point(under).position - now.point(pin).position):
            message = f"You divided by the link's whole length. Divide by the distance from {pin} to {under}."
            yield Wrong("wrong-length", message, true * reach / length)
        return
    if order == 1 and all(_moves(mechanism, point) for point in points):
        message = (
            f"You divided the absolute velocity of {points[1]} by the length. "
            f"ω takes the velocity of {points[1]} relative to {points[0]}."
        )
        speed = abs(now.point(points[1]).velocity)
        yield Wrong("absolute-for-relative", message, math.copysign(speed / length, true))
    for other in dict.fromkeys(other for point in points for other in mechanism.points[point]):
        if other not in (link, GROUND) and _length(mechanism, other):
            message = (
                f"You divided by {''.join(ends(mechanism, other))}. This link's length is {''.join(points)}."
            )
            yield Wrong("wrong-length", message, true * length / _length(mechanism, other))


def _component(quantity: Quantity, true: Vector, now: Motion) -> Wrongs:
    point, base = (now.point(name) for name in quantity.names)
    if quantity.word == "tangential":
        message = "This is the total relative acceleration. Take only its component square to the link."
        yield Wrong("total-for-tangential", message, point.acceleration - base.acceleration)
    elif arm := base.position - point.position:
        message = f"You took v in v²/r as absolute. It is the velocity relative to {quantity.names[1]}."
        yield Wrong("absolute-for-relative", message, abs(point.velocity) ** 2 / arm.conjugate())


def _coriolis(quantity: Quantity, true: Vector, now: Motion) -> Wrongs:
    yield Wrong("coriolis-halved", "You took the Coriolis component as ωv. It is 2ωv.", true / 2)
    guide = next(slide.on for slide in now.mechanism.slides if slide.link == quantity.names[0])
    driver = now.mechanism.drivers[0]
    if not driver.sliding and now.omega(guide):
        message = "You used the crank's ω in 2ωv. It takes the ω of the link that carries the guide."
        yield Wrong("wrong-omega", message, true * abs(driver.speed / now.omega(guide)))


def _rubbing(quantity: Quantity, true: float, now: Motion) -> Wrongs:
    pin, *named = quantity.names
    yield Wrong("diameter-for-radius", "You used the pin's diameter; the formula takes its radius.", 2 * true)
    one, other = (now.omega(link) for link in named or now.mechanism.points[pin])
    if one * other > 0:
        name, message = "omegas-added", "These links turn the same way, so subtract their angular velocities."
    else:
        name, message = (
            "omegas-subtracted",
            "These links turn opposite ways, so add their angular velocities.",
        )
    yield Wrong(name, message, abs(one + other) * now.mechanism.pins[pin] / 2)


def _torque(quantity: Quantity, true: float, now: Motion) -> Wrongs:
    mechanism, crank = now.mechanism, now.mechanism.drivers[0]
    for link in dict.fromkeys(link for point in mechanism.links[GROUND] for link in mechanism.points[point]):
        if link != crank.link and now.omega(link):
            message = (
                f"You divided the power by the speed of the {spoken(link)}. "
                "The driving torque goes with the driving shaft's own speed."
            )
            yield Wrong("other-shaft", message, true * abs(crank.speed / now.omega(link)))


def _inverted(quantity: Quantity, true: float, now: Motion) -> Wrongs:
    if true:
        rule = " Mechanical advantage is the input's speed over the output's." * (
            quantity.word == "advantage"
        )
        yield Wrong("ratio-inverted", f"The ratio is upside down.{rule}", 1 / true)


def _slowest(quantity: Quantity, true: float, now: Motion) -> Wrongs:
    first, second, *_ = now.mechanism.links[quantity.names[0]]
    length = abs(now.point(second).position - now.point(first).position)
    yield Wrong("wrong-end", f"You measured from {second}, not from {first}.", length - true)


def _count(quantity: Quantity, true: int, now: Motion) -> Wrongs:
    links = len(now.mechanism.links)
    yield Wrong("pairs-counted-twice", "Centre 12 is centre 21, so there are n(n − 1)/2.", 2 * true)
    yield Wrong("link-not-counted", "You missed a link. The frame and each block count.", true - links + 1)


def _cycle(quantity: Quantity, true: float, drawings: Drawings) -> Wrongs:
    cycle = drawings.cycle(quantity.names[0])
    if quantity.word == "time ratio":
        yield Wrong("ratio-inverted", "The time ratio is upside down: put the slow stroke on top.", 1 / true)
    elif quantity.word in ("stroke", "swing"):
        yield Wrong(
            "half-stroke", "This is half of it. Measure from one limit position to the other.", true / 2
        )
    else:
        other = cycle.top_forward + cycle.top_return - true
        yield Wrong("strokes-swapped", "This is the top speed of the other stroke.", other)


_RULES: dict[str, Callable[..., Wrongs]] = {
    "v": _point,
    "a": _point,
    "omega": _rate,
    "alpha": _rate,
    "radial": _component,
    "tangential": _component,
    "coriolis": _coriolis,
    "rubbing": _rubbing,
    "torque": _torque,
    "ratio": _inverted,
    "advantage": _inverted,
    "slowest point": _slowest,
    "centres": _count,
}
