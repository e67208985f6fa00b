"""Klein's construction: the lengths that are measured in it, and careful drawings of it.

With crank OC and piston P, the triangle OCM is the velocity polygon and OCQN the acceleration polygon, at
the size of the crank. That is smaller than a polygon of its own would be, so its bands are wider.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kinematics_core.model.parts import GROUND, Chain
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import PointMotion, Real, SlideMotion, Vector, cross, crossing, dot

from .form import LENGTH, Form
from .replay import Replay

SLIP = 0.25  # mm on paper, as in the other constructions
TILT = np.radians(0.25)


class Engine(NamedTuple):
    """A slider-crank's points O, C and P, and its links."""

    shaft: str
    pin: str
    end: str
    rod: str
    piston: str


def engine(mechanism: Chain) -> Engine | None:
    crank = mechanism.drivers[0]
    if len(mechanism.links) != 4 or len(mechanism.slides) != 1 or crank.sliding or crank.acceleration:
        return None
    slide, carriers = mechanism.slides[0], mechanism.points
    rod = next((link for link in carriers[slide.point] if link not in (slide.link, crank.link)), "")
    shaft, pin = ([p for p in mechanism.links[crank.link] if link in carriers[p]] for link in (GROUND, rod))
    return (
        Engine(shaft[0], pin[0], slide.point, rod, slide.link)
        if shaft and pin and slide.on == GROUND
        else None
    )


def _named(mechanism: Chain) -> Engine:
    found = engine(mechanism)
    assert found
    return found


class KleinReplay(Replay):
    """The results as they are measured off Klein's construction, drawn on each configuration diagram."""

    @cached_property
    def _rod(self) -> tuple[Real, Real]:
        """The rod's ω and α."""
        names, speed, place = _named(self.mechanism), self.mechanism.drivers[0].speed, super().point
        o, c, p = (place(name).position for name in names[:3])
        stroke, along = super().slide(names.piston).direction, (p - c) / abs(p - c)
        random = np.random.default_rng([self._seed, 4])

        def error(size: float) -> Real:
            return random.normal(0, size, np.shape(c))

        def blurred(point: Vector) -> Vector:
            return point + (error(SLIP) + 1j * error(SLIP)) * self.scales[0]

        m = blurred(crossing(c, along, o, 1j * stroke * np.exp(1j * error(TILT))))
        reach = abs(m - c) ** 2 / abs(p - c)
        half_chord = np.sqrt(abs(m - c) ** 2 - reach**2)
        k, ell = (blurred(c + (reach + 1j * side * half_chord) * along) for side in (1, -1))
        n = blurred(crossing(k, ell - k, o, stroke))
        return -speed * dot(along, c - m) / abs(p - c), speed**2 * cross(along, c - n) / abs(p - c)

    def omega(self, link: str) -> Real:
        return self._rod[0] if link == _named(self.mechanism).rod else super().omega(link)

    def alpha(self, link: str) -> Real:
        return self._rod[1] if link == _named(self.mechanism).rod else super().alpha(link)

    def point(self, name: str) -> PointMotion:
        names, drawn = _named(self.mechanism), super().point(name)
        if name == names.pin or name not in self.mechanism.links[names.rod]:
            return drawn
        (omega, alpha), pin = self._rod, super().point(names.pin)
        arm = drawn.position - pin.position
        velocity = pin.velocity + 1j * omega * arm
        return PointMotion(drawn.position, velocity, pin.acceleration + (1j * alpha - omega**2) * arm)

    def slide(self, link: str) -> SlideMotion:
        drawn, end = super().slide(link), self.point(_named(self.mechanism).end)
        velocity, acceleration = (dot(drawn.direction, each) for each in end[1:])
        return drawn._replace(velocity=velocity, acceleration=acceleration)


def _refusal(mechanism: Chain) -> str | None:
    return None if engine(mechanism) else "Klein's construction is for a slider-crank with a steady crank."


def _side(word: str, order: int, basis: str, what: str, size: Callable[[Results, Engine], Real]) -> Form:
    """A length that is a velocity over the crank's ω, or an acceleration over its square."""
    return Form(
        f"klein {word}",
        LENGTH,
        order,
        "size",
        f"the true length of the line in Klein's construction that stands for {what}",
        lambda r: abs(size(r, _named(r.mechanism))) / abs(r.mechanism.drivers[0].speed) ** order,
        refusal=_refusal,
        bases=lambda mechanism: {basis.format(**_named(mechanism)._asdict()): 1},
    )


# fmt: off
FORMS = (
    _side("velocity", 1, "v {end}", "the piston's velocity", lambda r, e: r.point(e.end).velocity),
    _side("relative", 1, "omega {rod}", "the piston's velocity relative to the crank pin",
          lambda r, e: r.point(e.end).velocity - r.point(e.pin).velocity),
    _side("tangential", 2, "alpha {rod}", "the rod's tangential component",
          lambda r, e: r.tangential(e.end, e.pin) @ [1, 1j]),
    _side("acceleration", 2, "a {end}", "the piston's acceleration", lambda r, e: r.point(e.end).acceleration),
)
