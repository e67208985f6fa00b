"""What happens at a joint: sliding along a guide, and rubbing at a pin."""

from collections.abc import Callable, Iterator, Mapping

from kinematics_core import Mechanism, Motion
from kinematics_core.constructions.sheet import Node, name_of
from kinematics_core.model.notation import figures
from kinematics_core.model.parts import GROUND, Chain, Joint
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import Real, Vector, dot

from ..variants.own_units import Working
from ..variants.variant import Carry, Part, Span
from .form import LENGTH, Form, Readings, Wrongs
from .names import guided, origin


def _travel(results: Results, link: str) -> Real:
    """How far a slide's point is along its guide from the foot of the origin."""
    mechanism = results.mechanism
    point = next(slide.point for slide in mechanism.slides if slide.link == link)
    arm = results.point(point).position - results.point(origin(mechanism)).position
    return dot(results.slide(link).direction, arm)


def _along(order: int, joint: Joint, results: Results) -> Vector:
    """The sliding velocity (1) or acceleration (2)."""
    motion = results.gliding(joint)
    return motion[order] * motion.direction


def _between_coincident(joint: Joint, now: Motion, images: dict[str, str]) -> Readings:
    under = "" if joint.on == GROUND else images.get(name_of(now.mechanism, Node(joint.on, joint.point)))
    if under is not None and joint.point in images:
        yield (Span(images[joint.point], under, along=complex(now.tangent(joint))),)


def _sliding(word: str, joints: Callable[[Chain], Mapping[str, Joint]]) -> tuple[Form, Form]:
    """A slide's or a slot's velocity, and its acceleration."""
    where = "its guide" if word == "slide" else "its slot"

    def on_polygon(now: Motion, images: dict[str, str], name: str) -> Readings:
        return _between_coincident(joints(now.mechanism)[name], now, images)

    velocity = Form(
        f"{word} {word.upper()}",
        "m/s",
        1,
        "vector",
        f"the sliding velocity of {{0}} along {where}",
        lambda r, k: _along(1, joints(r.mechanism)[k], r),
        spelt="sliding (?:velocity|speed)" * (word == "slide"),
        bases=lambda _, k: {f"slide {k}": 1},
        on_polygon=on_polygon,
    )
    return velocity, Form(
        f"{word} acceleration {word.upper()}",
        "m/s^2",
        2,
        "vector",
        f"the sliding acceleration of {{0}} along {where}",
        lambda r, k: _along(2, joints(r.mechanism)[k], r),
        spelt="sliding acceleration" * (word == "slide"),
        on_polygon=on_polygon,
    )


def _contact_slips(now: Motion, true: Vector, name: str) -> Wrongs:
    path = now.mechanism.named_paths[name]
    message = (
        f"This is the speed of the centre {path.point} along the surface. Add what the rim's turning gives."
    )
    yield "centre-for-rim", message, _along(1, path, now)


def _contact_working(now: Motion, value: float, name: str) -> str:
    path = now.mechanism.named_paths[name]
    centre, rim = _along(1, path, now), now.sliding(path) - _along(1, path, now)
    amount = Working(now.mechanism.length_unit).amount
    return (
        f"{path.point} moves along the surface at {amount(centre, 'm/s')}. The rim moves "
        f"{'with' if dot(centre, rim) > 0 else 'against'} it at the radius times the relative ω, "
        f"{amount(rim, 'm/s')}, so the slip is {amount(value, 'm/s')}."
    )


def _coriolis_bases(mechanism: Mechanism, name: str) -> dict[str, int]:
    turning = mechanism.turning_with(guided(mechanism)[name].on)
    return {f"slide {name}": 1} | {f"omega {link}": 1 for link in turning}


def _coriolis_slips(now: Motion, true: Vector, link: str) -> Wrongs:
    yield "coriolis-halved", "You took the Coriolis component as ωv. It is 2ωv.", true / 2
    driver, omega = now.mechanism.drivers[0], now.omega(guided(now.mechanism)[link].on)
    if not driver.sliding and omega:
        message = "You used the crank's ω in 2ωv. It takes the ω of the link that carries the guide."
        yield "wrong-omega", message, true * abs(driver.speed / omega)


def _which_links(mechanism: Mechanism, pin: str, *pair: str) -> str | None:
    carriers = mechanism.points[pin]
    if len(set(pair or carriers)) != 2 or not set(pair) <= set(carriers):
        return f"write 'rubbing {pin} LINK/LINK' with two links on that pin: {', '.join(carriers)}."
    return None


def _rubbing_slips(now: Motion, true: float, pin: str, *pair: str) -> Wrongs:
    yield "diameter-for-radius", "You used the pin's diameter; the formula takes its radius.", 2 * true
    one, other = (now.omega(link) for link in pair or now.mechanism.points[pin])
    wrong = abs(one + other) * now.mechanism.pins[pin] / 2
    if one * other > 0:
        yield "omegas-added", "These links turn the same way, so subtract their angular velocities.", wrong
    else:
        yield "omegas-subtracted", "These links turn opposite ways, so add their angular velocities.", wrong


def _rubbing_working(now: Motion, value: float, pin: str, *pair: str) -> str:
    one, other = (now.omega(link) for link in pair or now.mechanism.points[pin])
    rates = sorted((abs(rate) for rate in (one, other) if abs(rate) > 1e-9), reverse=True)
    relative = f" {'−' if one * other > 0 else '+'} ".join(map(figures, rates)) or "0"
    relative = f"({relative})" if len(rates) == 2 else relative
    own = Working(now.mechanism.length_unit)
    radius = own.number(now.mechanism.pins[pin] / 2, "m")
    return (
        f"Rubbing velocity = pin radius × relative ω = {radius:g} × {relative} = {own.amount(value, 'm/s')}."
    )


def _from_omegas(now: Motion, part: Part, asked: Mapping[str, Part], pin: str, *pair: str) -> Iterator[Carry]:
    """Radius times the difference of two ωs: the student's own where they were asked for."""
    links = pair or now.mechanism.points[pin]
    reach = part.value / (now.omega(links[0]) - now.omega(links[1]))
    factors, offset = {}, 0.0
    for link, sign in zip(links, (1, -1), strict=True):
        term = float(sign * reach * now.omega(link))
        if source := asked.get(f"omega {link}"):
            factors[source.name] = term / source.value
        else:
            offset += term
    if factors:
        yield Carry(factors, offset)


# fmt: off
FORMS = (
    Form("position SLIDE", LENGTH, 0, "size", "the distance of {0} from {origin}, measured along its guide", _travel),
    *_sliding("slide", lambda mechanism: mechanism.guides),
    *_sliding("slot", lambda mechanism: mechanism.named_paths),
    Form("contact CONTACT", "m/s", 1, "vector", "the velocity at which {0} slides over the surface that it touches",
         lambda r, k: r.sliding(r.mechanism.named_paths[k]), slips=_contact_slips, working=_contact_working),
    Form("coriolis GUIDED", "m/s^2", 1, "vector",
         "the Coriolis component of the acceleration of {0} relative to its guide",
         lambda r, k: r.gliding(guided(r.mechanism)[k]).coriolis,
         slips=_coriolis_slips, compound=True, bases=_coriolis_bases),
    _PIN := Form("rubbing PIN", "m/s", 1, "size", "the rubbing velocity at pin {0}",
                 lambda r, p, *pair: r.rubbing(p, pair),
                 refusal=_which_links, slips=_rubbing_slips, working=_rubbing_working, carries=_from_omegas),
    _PIN._replace(pattern="rubbing PIN LINK/LINK", prompt="the rubbing velocity at pin {0}, between {1} and {2}"),
)
