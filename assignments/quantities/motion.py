"""The motion of points and links, and the polygons that it is read from."""

import math
from functools import partial

import numpy as np

from kinematics_core import Mechanism, Motion
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import Real, Vector

from ..variants.variant import Part, Span
from .centres import crank_pins, span_to
from .form import LENGTH, Form, Readings, Wrongs
from .names import coincident, ends, guided, image


def _absolute_slips(order: int, now: Motion, true: Vector, point: str) -> Wrongs:
    mechanism, what = now.mechanism, ("velocity", "acceleration")[order - 1]
    for link in mechanism.points.get(point, ())[:1]:
        other = next((other for other in ends(mechanism, link) if other != point), point)
        if other != point and GROUND not in mechanism.points[other]:
            message = f"This is the {what} of {point} relative to {other}. Measure from the pole."
            yield "relative-for-absolute", message, true - now.point(other)[order]


def _acceleration_slips(now: Motion, true: Vector, point: str) -> Wrongs:
    yield from _absolute_slips(2, now, true, point)
    # Where the sliding is an input, its Coriolis component is laid off with no lines to cross.
    for joint in (joint for joint in now.mechanism.driven.values() if joint.point == point):
        coriolis = now.gliding(joint).coriolis
        yield "coriolis-left-out", "You left out the Coriolis component, 2ωv.", true - coriolis
        yield "coriolis-halved", "You took the Coriolis component as ωv. It is 2ωv.", true - coriolis / 2


def _relative_slips(order: int, now: Motion, true: Vector, point: str, base: str) -> Wrongs:
    what = ("velocity", "acceleration")[order - 1]
    message = f"This is the absolute {what} of {point}. Measure from the image of {base}, not the pole."
    yield "absolute-for-relative", message, image(now, point)[order]


def _radial_slips(now: Motion, true: Vector, point: str, base: str) -> Wrongs:
    if arm := now.point(base).position - now.point(point).position:
        message = f"You took v in v²/r as absolute. It is the velocity relative to {base}."
        yield "absolute-for-relative", message, abs(now.point(point).velocity) ** 2 / arm.conjugate()


def _tangential_slips(now: Motion, true: Vector, point: str, base: str) -> Wrongs:
    message = "This is the total relative acceleration. Take only its component square to the link."
    yield "total-for-tangential", message, now.point(point).acceleration - now.point(base).acceleration


def _between_images(now: Motion, images: dict[str, str], point: str, base: str = "") -> Readings:
    if point in images and (base in images or not base):
        yield (Span(images[point], images.get(base, "")),)


def _square_to_link(now: Motion, images: dict[str, str], point: str, base: str) -> Readings:
    arm = now.point(point).position - now.point(base).position
    if arm and point in images and base in images:
        yield (Span(images[point], images[base], along=complex(1j * arm / abs(arm))),)


def _speed_from_centre(now: Motion, centre: str, point: str) -> Readings:
    for link, pin in crank_pins(now.mechanism, centre):
        if point in now.mechanism.links[link].keys() - {pin}:
            yield span_to(now, point), span_to(now, pin, -1)


def _turning(rate: str, power: int, mechanism: Mechanism, *points: str) -> dict[str, int]:
    """A power of the rate of each link that carries both of two points, or else one and a fixed pivot."""
    under = coincident(mechanism)
    carriers = [mechanism.points.get(point) or (under[point].link,) for point in points]
    carriers.append(tuple(link for pivot in mechanism.links[GROUND] for link in mechanism.points[pivot]))
    return {f"{rate} {link}": power for link in carriers[0] if link in carriers[1]}


def _apart(word: str, mechanism: Mechanism, *points: str) -> str | None:
    together = any(len(set(points) & set(shape)) == 2 for shape in mechanism.links.values())
    return None if together else f"'{word}' takes two points of one link."


def _length(mechanism: Mechanism, link: str) -> float:
    places = [mechanism.links[link][point] for point in ends(mechanism, link)]
    return abs(places[0] - places[-1]) if places else 0.0


def _rate_slips(order: int, now: Motion, true: float, link: str) -> Wrongs:
    mechanism = now.mechanism
    length, points = _length(mechanism, link), ends(mechanism, link)
    if not length or any(link in (roll.link, roll.on) for roll in mechanism.wheels):
        return
    if order == 2:
        message = "You divided the total acceleration by the length. α takes the tangential component alone."
        yield "total-for-tangential", message, math.copysign(math.hypot(true, now.omega(link) ** 2), true)
    if slide := next((s for s in guided(mechanism).values() if link in (s.on, s.key)), None):
        # A slotted link's rate is found from the block's place in the slot.
        pin = next((point for point in points if len(mechanism.points[point]) > 1), points[0])
        other = slide.on if slide.link == link else slide.link
        pins = (
            p for p in mechanism.links[other] if len(mechanism.points[p]) > 1 and slide in mechanism.slides
        )
        under = next(pins, slide.point)
        if reach := abs(now.point(under).position - now.point(pin).position):
            message = f"You divided by the link's whole length. Divide by the distance from {pin} to {under}."
            yield "wrong-length", message, true * reach / length
        return
    if order == 1 and all(GROUND not in mechanism.points[point] for point in points):
        message = (
            f"You divided the absolute velocity of {points[1]} by the length. "
            f"ω takes the velocity of {points[1]} relative to {points[0]}."
        )
        speed = abs(now.point(points[1]).velocity)
        yield "absolute-for-relative", message, math.copysign(speed / length, true)
    for other in dict.fromkeys(other for point in points for other in mechanism.points[point]):
        if other not in (link, GROUND) and _length(mechanism, other):
            message = (
                f"You divided by {''.join(ends(mechanism, other))}. This link's length is {''.join(points)}."
            )
            yield "wrong-length", message, true * length / _length(mechanism, other)


def _across_link(now: Motion, images: dict[str, str], link: str) -> Readings:
    under = [name for name, node in coincident(now.mechanism).items() if node.link == link]
    points = [point for point in (*ends(now.mechanism, link), *under) if point in images]
    for point in points[1:]:
        if arm := image(now, point).position - image(now, points[0]).position:
            yield (Span(images[point], images[points[0]], along=complex(1j * arm / abs(arm))),)


def _omega_from_centre(now: Motion, centre: str, link: str) -> Readings:
    return ((span_to(now, pin, -1),) for own, pin in crank_pins(now.mechanism, centre) if own == link)


def _slowest_place(results: Results, link: str) -> Real:
    first = next(iter(results.mechanism.links[link]))
    return abs(results.slowest_point(link).position - results.point(first).position)


def _slope(results: Results, link: str) -> Real:
    first, second, *_ = results.mechanism.links[link]
    return np.angle(results.point(second).position - results.point(first).position) % math.tau


def _nearly_level(now: Motion, part: Part, link: str) -> str | None:
    """With no period, just under 360° would be marked as far from 0°."""
    level = not part.period and abs(part.value - math.pi) > math.radians(175)
    return f"the {link} is nearly at 0°" if level else None


def _wrong_end(now: Motion, true: float, link: str) -> Wrongs:
    first, second, *_ = now.mechanism.links[link]
    length = abs(now.point(second).position - now.point(first).position)
    yield "wrong-end", f"You measured from {second}, not from {first}.", length - true


def _at_an_end(now: Motion, part: Part, link: str) -> str | None:
    first, second, *_ = now.mechanism.links[link].values()
    near = min(part.value, abs(second - first) - part.value) < 2 * part.band
    return "the slowest point is at an end of its link" if near else None


def _no_line(word: str, mechanism: Mechanism, link: str) -> str | None:
    return f"'{word}' takes a link with two points." if len(mechanism.links[link]) < 2 else None


_FOOT = "The slowest point has its image at the foot of the perpendicular from the pole to the link's image."

# fmt: off
FORMS = (
    Form("v POINT", "m/s", 1, "vector", "the velocity of {0}", lambda r, p: image(r, p).velocity,
         spelt="(?:velocity|speed)(?! polygon| diagram)", slips=partial(_absolute_slips, 1),
         bases=lambda mechanism, p: {f"v {p}": 1} | _turning("omega", 1, mechanism, p),
         on_polygon=_between_images, from_centre=_speed_from_centre),
    Form("v POINT/POINT", "m/s", 1, "vector", "the velocity of {0} relative to {1}",
         lambda r, p, q: image(r, p).velocity - image(r, q).velocity,
         slips=partial(_relative_slips, 1), bases=partial(_turning, "omega", 1), on_polygon=_between_images),
    Form("a POINT", "m/s^2", 2, "vector", "the acceleration of {0}", lambda r, p: image(r, p).acceleration,
         spelt="acceleration(?! polygon| diagram)", slips=_acceleration_slips,
         overlook=("coriolis-left-out", "coriolis-halved"),
         bases=lambda _, p: {f"a {p}": 1}, on_polygon=_between_images),
    Form("a POINT/POINT", "m/s^2", 2, "vector", "the acceleration of {0} relative to {1}",
         lambda r, p, q: image(r, p).acceleration - image(r, q).acceleration,
         slips=partial(_relative_slips, 2), on_polygon=_between_images),
    Form("radial POINT/POINT", "m/s^2", 1, "vector",
         "the radial component of the acceleration of {0} relative to {1}", lambda r, p, q: r.radial(p, q) @ [1, 1j],
         refusal=partial(_apart, "radial"), slips=_radial_slips, bases=partial(_turning, "omega", 2)),
    Form("tangential POINT/POINT", "m/s^2", 2, "vector",
         "the tangential component of the acceleration of {0} relative to {1}",
         lambda r, p, q: r.tangential(p, q) @ [1, 1j],
         refusal=partial(_apart, "tangential"), slips=_tangential_slips, bases=partial(_turning, "alpha", 1),
         on_polygon=_square_to_link),
    Form("distance POINT/POINT", LENGTH, 0, "size", "the distance from {0} to {1}",
         lambda r, p, q: abs(image(r, p).position - image(r, q).position)),
    Form("angle LINK", "deg", 0, "size", "the angle of {0}, from 0° to 360° anticlockwise from the x-axis", _slope,
         period=math.tau, refusal=partial(_no_line, "angle"), unfair=_nearly_level),
    Form("velocity polygon POINTS", "m/s", 1, "polygon", "velocity polygon",
         lambda r, *points: np.array([image(r, p).velocity for p in points]), spelt="velocity diagram"),
    Form("acceleration polygon POINTS", "m/s^2", 2, "polygon", "acceleration polygon",
         lambda r, *points: np.array([image(r, p).acceleration for p in points]), spelt="acceleration diagram"),
    Form("omega LINK", "rad/s", 1, "turning", "the angular velocity of {0}", lambda r, k: r.omega(k),
         spelt="angular (?:velocity|speed)", slips=partial(_rate_slips, 1), bases=lambda _, k: {f"omega {k}": 1},
         on_polygon=_across_link, from_centre=_omega_from_centre),
    Form("alpha LINK", "rad/s^2", 2, "turning", "the angular acceleration of {0}", lambda r, k: r.alpha(k),
         spelt="angular acceleration", slips=partial(_rate_slips, 2), bases=lambda _, k: {f"alpha {k}": 1},
         on_polygon=_across_link),
    Form("slowest point LINK", LENGTH, 1, "size",
         "the distance from {first} to the slowest point on the centre line of {0}", _slowest_place,
         refusal=partial(_no_line, "slowest point"), unfair=_at_an_end, slips=_wrong_end, working=lambda *_: _FOOT),
    Form("least speed LINK", "m/s", 1, "size", "the speed of the slowest point on the centre line of {0}",
         lambda r, k: abs(r.slowest_point(k).velocity),
         refusal=partial(_no_line, "least speed"), working=lambda *_: _FOOT),
)
