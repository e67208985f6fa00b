"""The units of this field, and the ways in which people join them."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from kinematics_core.errors import InputError

from .text import AnswerError

# Powers of length, time, angle and force. Angle counts, so that 4 Hz is never taken for 4 rad/s.
Dimension = tuple[int, ...]
NUMBER, LENGTH, TIME, ANGLE, FORCE = (0, 0, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)
SPEED, ACCELERATION, OMEGA, ALPHA = (1, -1, 0, 0), (1, -2, 0, 0), (0, -1, 1, 0), (0, -2, 1, 0)
TORQUE, POWER = (1, 0, 0, 1), (1, -1, 0, 1)


class Unit(NamedTuple):
    size: float  # in SI
    dimension: Dimension


_POUND = 4.4482216152605
_TABLE = {
    LENGTH: {
        "m metre meter mtr": 1.0,
        "mm millimetre millimeter": 1e-3,
        "cm centimetre centimeter": 1e-2,
        "dm decimetre decimeter": 0.1,
        "μm um micron micrometre micrometer": 1e-6,
        "km kilometre kilometer": 1e3,
        "in inch inches": 0.0254,
        "ft foot feet": 0.3048,
        "mi mile": 1609.344,
    },
    TIME: {"s sec second": 1.0, "ms msec millisecond": 1e-3, "min minute": 60.0, "h hr hour": 3600.0},
    ANGLE: {"rad radian rd": 1.0, "° deg degree": math.pi / 180, "rev revolution rotation turn tr": math.tau},
    FORCE: {
        "n newton": 1.0,
        "kn kilonewton": 1e3,
        "MN": 1e6,
        "mN": 1e-3,
        "lbf lb pound": _POUND,
        "kgf": 9.80665,
    },
    SPEED: {
        "mps": 1.0,
        "kph kmph kmh": 1 / 3.6,
        "mph": 0.44704,
        "fps": 0.3048,
        "fpm": 0.00508,
        "ips": 0.0254,
    },
    OMEGA: {"rpm r/min u/min": math.tau / 60, "rps": math.tau},
    TORQUE: {"nm": 1.0, "nmm": 1e-3, "ncm": 1e-2, "knm": 1e3, "knmm": 1.0, "MNm": 1e6, "mNm": 1e-3},
    POWER: {"w watt": 1.0, "kw kilowatt": 1e3, "MW": 1e6, "mW": 1e-3, "hp horsepower": 550 * 0.3048 * _POUND},
    NUMBER: {"% percent": 0.01},
}
_UNITS = {
    name: Unit(size, dimension)
    for dimension, rows in _TABLE.items()
    for names, size in rows.items()
    for name in names.split()
}

# What each dimension is called, and the units that a student is likely to have worked in.
QUANTITIES: dict[Dimension, tuple[str, tuple[str, ...]]] = {
    NUMBER: ("a plain number", ()),
    LENGTH: ("a length", ("mm", "m")),
    TIME: ("a time", ("s",)),
    ANGLE: ("an angle", ("deg", "rad")),
    FORCE: ("a force", ("N", "kN")),
    SPEED: ("a velocity", ("m/s", "mm/s")),
    ACCELERATION: ("an acceleration", ("m/s^2", "mm/s^2")),
    OMEGA: ("an angular velocity", ("rad/s", "rpm")),
    ALPHA: ("an angular acceleration", ("rad/s^2",)),
    TORQUE: ("a torque", ("N*m", "kN*m", "N*mm")),
    POWER: ("a power", ("W", "kW")),
}

_FACTOR = re.compile(
    r"""\s?(?:(?P<per>[1)]?\s?/|per\b|an?\b(?=\ ))|[*·.-]|x\b)?
    \s?(?P<open>[(\[])?(?P<square>square\ |sq\.?\ )?
    (?P<word>r\.\s?p\.\s?[ms]\b|[ru]\s?/\s?min\b|[a-zμ]+|°|%)(?:\.(?=\s?/|\^|\ per\b))?
    (?:\s?(?:\^|\*\*)\s?(?P<power>[+-]?\d|\([+-]?\d\))(?![.,]?\d)
      |(?P<bare>-?[123])(?![.,]?\d|°)
      |\ ?(?P<squared>squared|square|sq|(?(open)[*·.]?\ ?(?P=word)(?=\))|(?!)))\b)?(?(open)[)\]]?)""",
    re.VERBOSE | re.IGNORECASE,
)


@lru_cache(maxsize=512)
def leading_unit(text: str) -> tuple[Unit, int] | None:
    """The unit that this text starts with, and where it ends."""
    size, end = 1.0, 0
    dimension: Dimension = NUMBER
    while found := _FACTOR.match(text, end):
        word = found["word"]
        power = int((found["power"] or found["bare"] or "1").strip("()"))
        power *= 2 if found["square"] or found["squared"] else 1
        if not end and not found["per"] and text.lstrip()[:1] in "*·.x-":
            break
        if word.lower() == "in" and (
            dimension not in (NUMBER, FORCE) or _is_preposition(text[found.end() :])
        ):
            break
        factors = _factors(word, power)
        # A stray % beside a unit must not divide the answer by 100.
        if not factors or (end and NUMBER in (dimension, factors[0][0].dimension)):
            break
        for unit, exponent in factors:
            exponent *= -1 if found["per"] else 1
            if abs(exponent) > 3 or not 1e-30 < size < 1e30:
                raise AnswerError(f"'{text.strip()}' is not a unit of this subject.")
            size *= unit.size**exponent
            dimension = tuple(a + exponent * b for a, b in zip(dimension, unit.dimension, strict=True))
        end = found.end()
    return (Unit(size, dimension), end) if end else None


def _is_preposition(rest: str) -> bool:
    return bool(re.match(r" (?:the|an?|total|magnitude|anti|counter|clock|[ac]?cw)", rest, re.IGNORECASE))


def _factors(word: str, power: int) -> list[tuple[Unit, int]]:
    name = word if word in _UNITS else re.sub(r"[. ]", "", word.lower())
    if power < 0 and name[-1] in "sh" and name[:-1] in _UNITS and _UNITS[name[:-1]].dimension != TIME:
        return [(_UNITS[name[:-1]], 1), (_UNITS[name[-1]], power)]  # ms^-1, rads^-2, kmh^-1
    if name not in _UNITS and len(name) > 2:
        name = name.removesuffix("s")
    return [(_UNITS[name], power)] if name in _UNITS else []


@lru_cache(maxsize=128)
def unit_named(name: str) -> Unit:
    """The unit that a question asks for."""
    text = name.strip().replace("²", "^2").replace("⁻¹", "^-1")
    if text in ("", "1", "-"):
        return Unit(1.0, NUMBER)
    found = leading_unit(text)
    if not found or found[1] != len(text):
        raise InputError(f"'{name}' is not a unit that answers can be given in.")
    return found[0]


def shown(name: str) -> str:
    """A unit as it is printed: m/s², N·m."""
    return "" if name in ("1", "-") else name.replace("**", "^").replace("^2", "²").replace("*", "·")


def conversion(typed: Unit, name: str) -> float:
    """What to multiply by, to go from the typed unit to the one asked for."""
    wanted = unit_named(name)
    length, time, angle, force = wanted.dimension
    # Radians may be left out, as in 4.8 s^-1. With minutes it is revolutions that are left out, so no.
    implied = angle == 1 and time < 0 and typed == (1.0, (length, time, 0, force))
    if typed.dimension == wanted.dimension or implied:
        return typed.size / wanted.size
    if wanted.dimension == NUMBER:
        raise AnswerError("This answer is a plain number, with no unit.")
    asked = QUANTITIES.get(wanted.dimension, ("a quantity",))[0]
    given = f"is for {QUANTITIES[typed.dimension][0]}" if typed.dimension in QUANTITIES else "does not fit"
    raise AnswerError(f"Your unit {given}. The question asks for {asked}, in a unit such as {shown(name)}.")
