"""How a part follows from earlier ones, so that an error carried forward costs only once."""

from collections.abc import Iterator, Sequence

from kinematics_core import Mechanism, Motion
from kinematics_core.model import GROUND

from .policy import is_zero
from .quantities import Quantity, coincident
from .variant import Carry, Part

Solved = tuple[Quantity, Part]

# The power of the input's speed that each quantity grows with. Accelerations do so if that speed is steady.
_GROWTH = {
    **dict.fromkeys(
        ["v", "omega", "slide", "rubbing", "least speed", "power", "top forward", "top return"], 1
    ),
    **dict.fromkeys(["a", "alpha", "radial", "tangential", "slide acceleration", "coriolis"], 2),
}


def carries(quantity: Quantity, part: Part, earlier: Sequence[Solved], now: Motion) -> tuple[Carry, ...]:
    if part.kind != "quantity" or is_zero(part.value, part.band):
        return ()
    mechanism = now.mechanism
    usable = [(q, p) for q, p in earlier if p.kind == "quantity" and not is_zero(p.value, p.band)]
    own, powers = _bases(quantity, mechanism), {}
    for other, source in usable:
        for basis, power in _bases(other, mechanism).items():
            if basis in own and abs(power) == 1 and other.word not in ("coriolis", "ratio", "advantage"):
                powers[source.name] = own[basis] / power

    # A wrong first vector stretches the whole polygon, and with it every answer after the first.
    driver, *others = mechanism.drivers
    if quantity.word in _GROWTH and not others and not (driver.acceleration and quantity.form.order == 2):
        growth = _GROWTH[quantity.word]
        first = next(((q, p) for q, p in usable if _GROWTH.get(q.word) in (1, growth)), None)
        if first:
            powers.setdefault(first[1].name, growth / _GROWTH[first[0].word])

    values = {source.name: source.value for _, source in usable}
    found = [Carry({name: part.value / values[name] ** power}, power=power) for name, power in powers.items()]
    return (*found, *_rubbing(quantity, part, usable, now))


def _bases(quantity: Quantity, mechanism: Mechanism) -> dict[str, int]:
    """The quantities that this one is a power of, once the geometry is fixed."""
    word, names = quantity.word, quantity.names
    if word in ("v", "radial", "tangential"):
        rate, power = ("alpha" if word == "tangential" else "omega"), 1 + (word == "radial")
        own = {f"v {names[0]}": 1} if len(names) == 1 else {}
        return own | {f"{rate} {link}": power for link in _turning(mechanism, names)}
    if word in ("omega", "alpha", "slide"):
        return {f"{word} {names[0]}": 1}
    if word == "coriolis":
        guide = next(slide.on for slide in mechanism.slides if slide.link == names[0])
        return {f"slide {names[0]}": 1, f"omega {guide}": 1, f"omega {names[0]}": 1}
    if word == "ratio":
        return {f"omega {names[0]}": 1, f"omega {names[1]}": -1}
    if word == "advantage":
        return {f"omega {names[0]}": -1} if len(names) == 1 else {f"v {names[0]}": -1, f"v {names[1]}": 1}
    if word in ("torque", "force", "power"):
        load, *others = mechanism.loads
        return {"power": 1} | (
            {} if others else {f"v {load.point}" if load.point else f"omega {load.link}": 1}
        )
    return {}


def _turning(mechanism: Mechanism, points: Sequence[str]) -> list[str]:
    """The links that carry both of two points, or else one point and a fixed pivot."""
    under = coincident(mechanism)
    carriers = [
        mechanism.points[point] if point in mechanism.points else (under[point].link,) for point in points
    ]
    if len(points) == 1:
        carriers.append(tuple(link for pivot in mechanism.links[GROUND] for link in mechanism.points[pivot]))
    return [link for link in carriers[0] if link in carriers[1]]


def _rubbing(quantity: Quantity, part: Part, earlier: Sequence[Solved], now: Motion) -> Iterator[Carry]:
    """Radius times the difference of two ωs: the student's own where they were asked for."""
    if quantity.word != "rubbing":
        return
    pin, *named = quantity.names
    links = named or now.mechanism.points[pin]
    reach = part.value / (now.omega(links[0]) - now.omega(links[1]))
    factors, offset = {}, 0.0
    for link, sign in zip(links, (1, -1), strict=True):
        term = float(sign * reach * now.omega(link))
        source = next((p for q, p in earlier if q.word == "omega" and q.names == (link,)), None)
        if source:
            factors[source.name] = term / source.value
        else:
            offset += term
    if factors:
        yield Carry(factors, offset)
