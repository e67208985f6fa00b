"""The motion of a point, and the polygons of the points' images."""

from functools import partial

import numpy as np

from kinematics_core import Mechanism, Motion
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.rigid import Vector

from ..variants.variant import Span
from .centres import crank_pins, span_to
from .form import Form, Readings, Wrongs
from .names import coincident, ends, image


def _absolute_slips(order: int, now: Motion, true: Vector, point: str) -> Wrongs:
    mechanism, what = now.mechanism, ("velocity", "acceleration")[order - 1]
    for link in mechanism.points.get(point, ())[:1]:
        other = next((other for other in ends(mechanism, link) if other != point), point)
        if other != point and GROUND not in mechanism.points[other]:
            message = f"This is the {what} of {point} relative to {other}. Measure from the pole."
            yield "relative-for-absolute", message, true - now.point(other)[order]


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


def _between_images(now: Motion, images: dict[str, str], *points: str) -> Readings:
    if all(point in images for point in points):
        yield (Span(*(images[point] for point in points)),)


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
         spelt="acceleration(?! polygon| diagram)", slips=partial(_absolute_slips, 2), on_polygon=_between_images),
    Form("a POINT/POINT", "m/s^2", 2, "vector", "the acceleration of {0} relative to {1}",
         lambda r, p, q: image(r, p).acceleration - image(r, q).acceleration,
         slips=partial(_relative_slips, 2), on_polygon=_between_images),
    Form("radial POINT/POINT", "m/s^2", 1, "vector",
         "the radial component of the acceleration of {0} relative to {1}", lambda r, p, q: r.radial(p, q) @ [1, 1j],
         refusal=partial(_apart, "radial"), slips=_radial_slips, bases=partial(_turning, "omega", 2)),
    Form("tangential POINT/POINT", "m/s^2", 2, "vector",
         "the tangential component of the acceleration of {0} relative to {1}",
         lambda r, p, q: r.tangential(p, q) @ [1, 1j],
         refusal=partial(_apart, "tangential"), slips=_tangential_slips, bases=partial(_turning, "alpha", 1)),
    Form("velocity polygon POINTS", "m/s", 1, "polygon", "velocity polygon",
         lambda r, *points: np.array([image(r, p).velocity for p in points]), spelt="velocity diagram"),
    Form("acceleration polygon POINTS", "m/s^2", 2, "polygon", "acceleration polygon",
         lambda r, *points: np.array([image(r, p).acceleration for p in points]), spelt="acceleration diagram"),
)
