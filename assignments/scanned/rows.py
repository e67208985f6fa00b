"""The circles that a part offers. They follow from what is asked, and say nothing of the key."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from kinematics_core.model import units

from ..variants.own_units import offered
from ..variants.policy import Policy, is_zero
from ..variants.variant import LETTERS, Part
from .layout import OFF_THE_PAGE


class CircleGroup(NamedTuple):
    """One circle is filled in each group. A choice is its share of the typed answer, and its label."""

    caption: str
    choices: tuple[tuple[str, str], ...]


Line = list[CircleGroup]  # groups that are printed side by side, as far as they fit

_SENSES = {
    "turning": ((" cw", "cw ↻"), (" ccw", "ccw ↺")),
    "horizontal": ((" left", "left"), (" right", "right")),
    "vertical": ((" up", "up"), (" down", "down")),
}
# A lone circle would be overlooked, and has no neighbour to be compared with.
_SECOND_UNITS = {units.ALPHA: "rev/s^2", units.TIME: "ms"}
_POWERS = 5  # each way: enough for any machine, so that the range tells nothing


def lines_for(part: Part, policy: Policy) -> list[Line]:
    if part.kind == "choice":
        return [
            [CircleGroup("your choice", tuple((letter, letter) for letter in LETTERS[: len(part.options)]))]
        ]
    if part.kind == "count":
        places = ["thousands", "hundreds", "tens"][-max(1, len(f"{abs(part.value):.0f}") - 1) :]
        return [[_sign(""), *(_digits(place) for place in places), _digits("ones")]]
    if part.kind == "centre":
        why = CircleGroup("only if not ringed", (("infinity", "infinity"), (OFF_THE_PAGE, "off page")))
        return [[why, *_angle(part, policy, 1)]]
    return _quantity(part, policy)


def _quantity(part: Part, policy: Policy) -> list[Line]:
    figures, power = _figures(part, policy), _power(part)
    if part.sense == "components":
        x, y = (
            [group._replace(caption=f"{axis}: {group.caption}") for group in (_sign(before), *figures, power)]
            for axis, before in (("x", "("), ("y", ", "))
        )
        return [x, y + _unit(part, ")")]
    rest = [power, *_unit(part)]
    if part.sense in _SENSES:
        rest.append(CircleGroup("sense", (*_SENSES[part.sense], ("", "none"))))
    return [figures, rest, *([_angle(part, policy, 3)] if part.sense == "direction" else [])]


def _digits(caption: str, form: str = "{}", digits: Iterable[int] = range(10)) -> CircleGroup:
    return CircleGroup(caption, tuple((form.format(digit), str(digit)) for digit in digits))


def _sign(before: str) -> CircleGroup:
    return CircleGroup("sign", ((before, "+"), (f"{before}-", "−")))


def _figures(part: Part, policy: Policy) -> list[CircleGroup]:
    """Rounding to three figures moves a value by up to 0.5%, which only a very strict band would notice."""
    groups = [
        _digits("first figure, then the point"),
        _digits("second figure", ".{}"),
        _digits("third figure"),
    ]
    strict = not is_zero(part.value, part.band) and policy.band(part) < 0.0075 * abs(part.value)
    return [*groups, *[_digits("fourth figure")] * strict]


def _power(part: Part) -> CircleGroup:
    size = 0.0 if is_zero(part.value, part.band) else abs(part.value) / units.unit_named(part.unit).size
    needed = abs(math.log10(size)) + 1 if size else 0
    most = _POWERS * max(1, math.ceil(needed / (_POWERS + 1)))
    powers = range(-most, most + 2)
    return CircleGroup(
        "× 10 to the power", tuple((f"e{power}", str(power).replace("-", "−")) for power in powers)
    )


def _unit(part: Part, before: str = "") -> list[CircleGroup]:
    names = list(offered(part.unit))
    if len(names) == 1:
        kind = units.unit_named(part.unit).kind
        names.append(next(n for n in (*kind.units, _SECOND_UNITS.get(kind)) if n and n != names[0]))
    # "in at 30°" would be read as a preposition.
    typed = {"in": "inch"} if part.sense == "direction" else {}
    choices = tuple((f"{before} {typed.get(name, name)}", units.shown(name)) for name in names)
    return [CircleGroup("unit", choices)] if choices else []


def _angle(part: Part, policy: Policy, hundreds: int) -> list[CircleGroup]:
    """Whole degrees, unless the marking is so strict that half a degree would matter."""
    strict = (policy.flat_band or 1) < math.radians(0.55) and not part.calculated
    groups = [_digits("angle: 100s", " at {}", range(hundreds + 1)), _digits("tens")]
    if strict:
        return [*groups, _digits("degrees"), _digits("tenths", ".{}°")]
    return [*groups, _digits("degrees", "{}°")]
