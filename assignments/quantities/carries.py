"""How a part follows from earlier ones, so that an error carried forward costs only once."""

from collections.abc import Iterator, Sequence

from kinematics_core import Mechanism, Motion
from kinematics_core.model.parts import GROUND

from ..variants.policy import is_zero
from ..variants.variant import Carry, Part, Span
from .slips import ends
from .vocabulary import Quantity, coincident, image, origin, pairs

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
    return (*found, *_rubbing(quantity, part, usable, now), *_from_drawings(quantity, part, earlier, now))


def _from_drawings(quantity: Quantity, part: Part, earlier: Sequence[Solved], now: Motion) -> Iterator[Carry]:
    """An answer that is measured off the student's own polygon, or from their own centre."""
    for other, source in earlier:
        if source.kind == "polygon" and other.form.order == quantity.form.order:
            ways = _on_polygon(quantity, other, now)
        elif source.kind == "centre" and source.points:
            ways = _from_centre(quantity, other.names[0], now)
        else:
            continue
        for spans in ways:
            if reading := Carry({}, spans=spans).reading(source.points):
                yield Carry({source.name: part.value / reading}, spans=spans)


def _on_polygon(quantity: Quantity, polygon: Quantity, now: Motion) -> Iterator[tuple[Span, ...]]:
    mechanism = now.mechanism
    drawn = dict.fromkeys(mechanism.links[GROUND], "") | {name: name.lower() for name in polygon.names}
    if quantity.word in ("v", "a") and all(name in drawn for name in quantity.names):
        end, start, *_ = (*(drawn[name] for name in quantity.names), "")
        yield (Span(end, start),)
    elif quantity.word in ("omega", "alpha"):
        link = quantity.names[0]
        under = [name for name, node in coincident(mechanism).items() if node.link == link]
        points = [point for point in (*ends(mechanism, link), *under) if point in drawn]
        for point in points[1:]:
            if arm := image(now, point).position - image(now, points[0]).position:
                yield (Span(drawn[point], drawn[points[0]], along=complex(1j * arm / abs(arm))),)


def _from_centre(quantity: Quantity, centre: str, now: Motion) -> Iterator[tuple[Span, ...]]:
    mechanism, word, names = now.mechanism, quantity.word, quantity.names

    def to(point: str, power: int = 1) -> Span:
        place = image(now, point).position - now.point(origin(mechanism)).position
        return Span("centre", shift=complex(place), power=power)

    if word == "distance" and names[0] == centre:
        yield (to(names[1]),)
    pair = pairs(mechanism)[centre]
    link = pair[pair[0] == GROUND]
    # Speeds on a link go as the distance from its centre with the frame, starting from the crank pin's.
    for pin in mechanism.links[link] if GROUND in pair else ():
        if mechanism.drivers[0].link in set(mechanism.points[pin]) - {link}:
            if word == "omega" and names == (link,):
                yield (to(pin, -1),)
            elif word == "v" and len(names) == 1 and names[0] in mechanism.links[link].keys() - {pin}:
                yield (to(names[0]), to(pin, -1))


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
