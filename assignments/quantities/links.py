"""How a link turns, and the slowest point on it."""

import math
from functools import partial

from kinematics_core import Mechanism, Motion
from kinematics_core.model.parts import GROUND
from kinematics_core.motion import Results
from kinematics_core.solving.rigid import Real

from ..variants.variant import Part, Span
from .centres import crank_pins, span_to
from .form import LENGTH, Form, Readings, Wrongs
from .names import coincident, ends, image


def _length(mechanism: Mechanism, link: str) -> float:
    places = [mechanism.links[link][point] for point in ends(mechanism, link)]
    return abs(places[0] - places[-1]) if places else 0.0


def _rate_slips(order: int, now: Motion, true: float, link: str) -> Wrongs:
    mechanism = now.mechanism
    length, points = _length(mechanism, link), ends(mechanism, link)
    if not length or any(link in (roll.link, roll.on) for roll in mechanism.rolls):
        return
    if order == 2:
        message = "You divided the total acceleration by the length. α takes the tangential component alone."
        yield "total-for-tangential", message, math.copysign(math.hypot(true, now.omega(link) ** 2), true)
    if slide := next((s for s in mechanism.slides if link in (s.link, s.on)), None):
        # A slotted link's rate is found from the block's place in the slot.
        pin = next((point for point in points if len(mechanism.points[point]) > 1), points[0])
        other = slide.on if slide.link == link else slide.link
        under = next((p for p in mechanism.links[other] if len(mechanism.points[p]) > 1), slide.point)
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
