"""The one table of units, the ways in which people join them, and a quantity as a file gives it."""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from ..errors import InputError, suggestion


class Kind(NamedTuple):
    """A kind of quantity, as powers. Angle counts, so that 4 Hz is never taken for 4 rad/s."""

    length: int = 0
    time: int = 0
    angle: int = 0
    force: int = 0

    @property
    def name(self) -> str:
        return _KINDS[self][0] if self in _KINDS else "another kind of quantity"

    @property
    def example(self) -> str:
        return _KINDS[self][1]

    @property
    @lru_cache  # noqa: B019 (there are few kinds, and they last for ever)
    def units(self) -> Mapping[str, float]:
        """The units that people work in, with their sizes in SI."""
        return {name: unit_named(name).size for name in _KINDS[self][2]} if self in _KINDS else {}

    @property
    def turning(self) -> bool:
        return self in (OMEGA, ALPHA, TORQUE)


class Unit(NamedTuple):
    size: float  # in SI
    kind: Kind


NUMBER, LENGTH, TIME, ANGLE, FORCE = Kind(), Kind(length=1), Kind(time=1), Kind(angle=1), Kind(force=1)
SPEED, ACCELERATION, OMEGA, ALPHA = Kind(1, -1), Kind(1, -2), Kind(0, -1, 1), Kind(0, -2, 1)
TORQUE, POWER = Kind(1, force=1), Kind(1, -1, force=1)
TRAVEL, TURN = (LENGTH, SPEED, ACCELERATION), (ANGLE, OMEGA, ALPHA)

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
    POWER: {"w watt": 1.0, "kw kilowatt": 1e3, "MW": 1e6, "mW": 1e-3, "hp horsepower": 550 * 0.3048 * _POUND},
    NUMBER: {"% percent": 0.01},
}
_UNITS = {
    name: Unit(size, kind)
    for kind, rows in _TABLE.items()
    for names, size in rows.items()
    for name in names.split()
}
LENGTHS = {name: _UNITS[name].size for name in ("mm", "cm", "m", "in", "ft")}
# A torque's two units are often run together, as in kNm.
_UNITS |= {
    force + arm: Unit(_UNITS[force].size * size, TORQUE)
    for force in ("n", "kn", "MN", "mN", "lbf")
    for arm, size in LENGTHS.items()
}

_KINDS = {
    NUMBER: ("a plain number", "1.5", ()),
    LENGTH: ("a length", "40 mm", tuple(LENGTHS)),
    TIME: ("a time", "0.5 s", ("s",)),
    ANGLE: ("an angle", "60 deg", ("deg", "rad")),
    FORCE: ("a force", "2 kN", ("N", "kN")),
    SPEED: ("a velocity", "-2.5 m/s", ("m/s", "mm/s")),
    ACCELERATION: ("an acceleration", "4 m/s^2", ("m/s^2", "mm/s^2")),
    OMEGA: ("an angular velocity", "120 rpm cw", ("rpm", "rad/s")),
    ALPHA: ("an angular acceleration", "50 rad/s^2 ccw", ("rad/s^2",)),
    TORQUE: ("a torque", "30 N m cw", ("N m", "kN m", "N mm")),
    POWER: ("a power", "1.5 kW", ("W", "kW")),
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
    size, kind, end = 1.0, NUMBER, 0
    while found := _FACTOR.match(text, end):
        word = found["word"]
        power = int((found["power"] or found["bare"] or "1").strip("()"))
        power *= 2 if found["square"] or found["squared"] else 1
        if not end and not found["per"] and text.lstrip()[:1] in "*·.x-":
            break
        if word.lower() == "in" and (kind not in (NUMBER, FORCE) or _is_preposition(text[found.end() :])):
            break
        factors = _factors(word, power)
        # A stray % beside a unit must not divide the answer by 100.
        if not factors or (end and NUMBER in (kind, factors[0][0].kind)):
            break
        for unit, exponent in factors:
            exponent *= -1 if found["per"] else 1
            if abs(exponent) > 3 or not 1e-30 < size < 1e30:
                return None
            size *= unit.size**exponent
            kind = Kind(*(a + exponent * b for a, b in zip(kind, unit.kind, strict=True)))
        end = found.end()
    return (Unit(size, kind), end) if end else None


def _is_preposition(rest: str) -> bool:
    return bool(re.match(r" (?:the|an?|total|magnitude|anti|counter|clock|[ac]?cw)", rest, re.IGNORECASE))


def _factors(word: str, power: int) -> list[tuple[Unit, int]]:
    name = word if word in _UNITS else re.sub(r"[. ]", "", word.lower())
    if power < 0 and name[-1] in "sh" and name[:-1] in _UNITS and _UNITS[name[:-1]].kind != TIME:
        return [(_UNITS[name[:-1]], 1), (_UNITS[name[-1]], power)]  # ms^-1, rads^-2, kmh^-1
    if name not in _UNITS and len(name) > 2:
        name = name.removesuffix("s")
    return [(_UNITS[name], power)] if name in _UNITS else []


@lru_cache(maxsize=128)
def unit_named(name: str) -> Unit:
    """The unit that a question or a program names."""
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


SENSES = {"cw": -1, "clockwise": -1, "ccw": 1, "acw": 1, "anticlockwise": 1, "counterclockwise": 1}
_DIRECTIONS = {"right": 0, "horizontal": 0, "up": 90, "vertical": 90, "left": 180, "down": 270}
_QUANTITY = re.compile(
    rf"([+-]?) ?((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(.*?)({'|'.join(SENSES)})?", flags=re.ASCII
)


def plain(text: str) -> str:
    """Lower-case text, without a word processor's spaces, dashes and superscripts."""
    text = re.sub("[⁻¹²³]+", r"^\g<0>", text.replace("º", "°"))
    text = re.sub("[−–—‐‑]", "-", unicodedata.normalize("NFKC", text)).lower()
    text = re.sub(r"\b([ac]\.)?c\.w\b\.?", lambda dotted: dotted[0].replace(".", ""), text)
    return re.sub(r"(anti|counter)[ -]", r"\1", " ".join(text.split()))


@lru_cache(maxsize=1024)
def read_quantity(text: str, kind: Kind, unit: str = "") -> float:
    """Text as an SI number, anticlockwise positive. `unit` stands in if the text gives none."""
    example = f'Write it like "{kind.example}".'
    if kind is ANGLE and (word := re.sub("wards?$", "", plain(text[:80]))) in _DIRECTIONS:
        return math.radians(_DIRECTIONS[word])
    match = _QUANTITY.fullmatch(plain(text).rstrip(".)")) if len(text) <= 80 else None
    if not match:
        raise InputError(f"{text[:80]!r} does not start with a number. {example}")
    sign, number, written, sense = match.groups()
    if re.match(r"[,. ']\d", written):
        raise InputError(f"{text!r} needs a decimal point, with no commas or spaces in the number.")
    written = written.strip(" ,(") or unit
    if not written:
        raise InputError(f"{text!r} has no unit. {example}")
    if not (size := _size(written, kind)):
        first, _, last = written.rpartition(" ")
        if _size(first, kind):
            hint = suggestion(last, SENSES) if kind.turning else "Reverse a direction with a minus sign."
            raise InputError(f"'{last}' is not understood after the unit. {hint}")
        usual = ", ".join(kind.units)
        raise InputError(f"'{written}' is not a unit for this. The units are: {usual}, and the like.")
    value = float(sign + number) * size
    if sense and not (kind.turning or kind is ANGLE):
        raise InputError(f"{text!r} cannot be clockwise or anticlockwise. {example}")
    if sense and value < 0:
        raise InputError(f"{text!r} has both a minus sign and a sense. Keep one of them.")
    if kind.turning and value and not (sense or sign):
        raise InputError(f'{text!r} has no sense. Write "{text} cw" or "{text} ccw".')
    return value * SENSES.get(sense, 1)


def _size(written: str, kind: Kind) -> float | None:
    """The size in SI, if all of this is a unit of this kind."""
    written = re.sub(r"^r ?/", "rev/", written.strip(" .-"))
    for text in (written, written.replace(" ", "")):
        if (found := leading_unit(text)) and found[0].kind == kind and found[1] == len(text):
            return found[0].size
    return None
