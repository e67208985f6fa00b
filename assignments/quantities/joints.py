"""What happens at a joint: sliding along a guide, and rubbing at a pin."""

from collections.abc import Iterator, Mapping

from kinematics_core import Mechanism, Motion
from kinematics_core.model.notation import figures
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import Real, Vector, dot

from ..variants.variant import Carry, Part
from .form import LENGTH, Form, Wrongs
from .names import origin


def _travel(results: Results, link: str) -> Real:
    """How far a slide's point is along its guide from the foot of the origin."""
    mechanism = results.mechanism
    point = next(slide.point for slide in mechanism.slides if slide.link == link)
    arm = results.point(point).position - results.point(origin(mechanism)).position
    return dot(results.slide(link).direction, arm)


def _guide(mechanism: Mechanism, link: str) -> str:
    return next(slide.on for slide in mechanism.slides if slide.link == link)


def _coriolis_slips(now: Motion, true: Vector, link: str) -> Wrongs:
    yield "coriolis-halved", "You took the Coriolis component as ωv. It is 2ωv.", true / 2
    driver, omega = now.mechanism.drivers[0], now.omega(_guide(now.mechanism, link))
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
    radius = now.mechanism.pins[pin] / 2
    return f"Rubbing velocity = pin radius × relative ω = {radius:g} × {relative} = {figures(value)} m/s."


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
    Form("slide SLIDE", "m/s", 1, "vector", "the sliding velocity of {0} along its guide",
         lambda r, k: r.slide(k).velocity * r.slide(k).direction,
         spelt="sliding (?:velocity|speed)", bases=lambda _, k: {f"slide {k}": 1}),
    Form("slide acceleration SLIDE", "m/s^2", 2, "vector", "the sliding acceleration of {0} along its guide",
         lambda r, k: r.slide(k).acceleration * r.slide(k).direction, spelt="sliding acceleration"),
    Form("coriolis SLIDE", "m/s^2", 1, "vector",
         "the Coriolis component of the acceleration of {0} relative to its guide",
         lambda r, k: r.slide(k).coriolis, slips=_coriolis_slips, compound=True,
         bases=lambda mechanism, k: {f"slide {k}": 1, f"omega {_guide(mechanism, k)}": 1, f"omega {k}": 1}),
    _PIN := Form("rubbing PIN", "m/s", 1, "size", "the rubbing velocity at pin {0}",
                 lambda r, p, *pair: r.rubbing(p, pair),
                 refusal=_which_links, slips=_rubbing_slips, working=_rubbing_working, carries=_from_omegas),
    _PIN._replace(pattern="rubbing PIN LINK/LINK", prompt="the rubbing velocity at pin {0}, between {1} and {2}"),
)
