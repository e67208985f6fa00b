"""How a part follows from earlier ones, so that an error carried forward costs only once."""

from collections.abc import Iterator, Sequence

from kinematics_core import Motion
from kinematics_core.model.parts import GROUND

from ..variants.policy import is_zero
from ..variants.variant import Carry, Part
from .form import Quantity

Solved = tuple[Quantity, Part]


def carries(quantity: Quantity, part: Part, earlier: Sequence[Solved], now: Motion) -> tuple[Carry, ...]:
    if part.kind != "quantity" or is_zero(part.value, part.band):
        return ()
    mechanism, (form, names) = now.mechanism, quantity
    usable = [(q, p) for q, p in earlier if p.kind == "quantity" and not is_zero(p.value, p.band)]
    own, powers = form.bases(mechanism, *names), {}
    for other, source in usable:
        for basis, power in other.form.bases(mechanism, *other.names).items():
            if basis in own and abs(power) == 1 and not other.form.compound:
                powers[source.name] = own[basis] / power

    # A wrong first vector stretches the whole polygon, and with it every answer after the first.
    driver, *others = mechanism.drivers
    first = next(((q, p) for q, p in usable if q.form.growth in (1, form.growth)), None)
    if first and form.growth and not others and not (driver.acceleration and form.order == 2):
        powers.setdefault(first[1].name, form.growth / first[0].form.growth)

    values = {source.name: source.value for _, source in usable}
    found = [Carry({name: part.value / values[name] ** power}, power=power) for name, power in powers.items()]
    asked = {other.typed(): source for other, source in reversed(usable)}
    return (*found, *form.carries(now, part, asked, *names), *_from_drawings(quantity, part, earlier, now))


def _from_drawings(quantity: Quantity, part: Part, earlier: Sequence[Solved], now: Motion) -> Iterator[Carry]:
    """An answer that is measured off the student's own polygon, or from their own centre."""
    for other, source in earlier:
        if source.kind == "polygon" and other.form.order == quantity.form.order:
            images = dict.fromkeys(now.mechanism.links[GROUND], "") | {p: p.lower() for p in other.names}
            ways = quantity.form.on_polygon(now, images, *quantity.names)
        elif source.kind == "centre" and source.points:
            ways = quantity.form.from_centre(now, other.names[0], *quantity.names)
        else:
            continue
        for spans in ways:
            if reading := Carry({}, spans=spans).reading(source.points):
                yield Carry({source.name: part.value / reading}, spans=spans)
