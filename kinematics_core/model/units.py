"""The units of a mechanism file: text such as "120 rpm cw", read as a signed SI number."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from ..errors import InputError, suggestion

LENGTHS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254}
SENSES = {"cw": -1, "clockwise": -1, "ccw": 1, "acw": 1, "anticlockwise": 1, "counterclockwise": 1}

_ANGLES = {"deg": math.pi / 180, "rad": 1.0, "rev": math.tau}
_DIRECTIONS = {"right": 0, "horizontal": 0, "up": 90, "vertical": 90, "left": 180, "down": 270}
_FORCES = {"N": 1.0, "kN": 1000.0, "lbf": 4.4482216152605}


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its units in SI, an example for messages, and whether it has a sense."""

    units: Mapping[str, float]
    example: str
    turning: bool = False


def _per(units: Mapping[str, float], time: str, seconds: float = 1.0) -> dict[str, float]:
    return {f"{name}/{time}": size / seconds for name, size in units.items()}


LENGTH = Kind(LENGTHS, "40 mm")
ANGLE = Kind(_ANGLES, "60 deg")
SPEED = Kind(_per(LENGTHS, "s") | _per(LENGTHS, "min", 60), "-2.5 m/s")
ACCELERATION = Kind(_per(LENGTHS, "s^2"), "4 m/s^2")
OMEGA = Kind(
    {"rpm": math.tau / 60, "rps": math.tau} | _per(_ANGLES, "s") | _per(_ANGLES, "min", 60),
    "120 rpm cw",
    turning=True,
)
ALPHA = Kind(_per(_ANGLES, "s^2"), "50 rad/s^2 ccw", turning=True)
FORCE = Kind(_FORCES, "2 kN")
TORQUE = Kind(
    {f"{force} {arm}": _FORCES[force] * LENGTHS[arm] for force in _FORCES for arm in LENGTHS},
    "30 N m cw",
    turning=True,
)

_SPELLINGS = {
    r"°|degrees?": "deg",
    r"radians?|rads(?= ?/| per)": "rad",
    r"revolutions?|revs\b|\br(?=/)": "rev",
    r"minutes?": "min",
    r"sec(onds?)?": "s",
    r"inch(es)?": "in",
    r"\bper\b": "/",
    r"s\^?-1": "/s",
    r"s\^?-2": "/s2",
    r"[\s.·⋅*^-]": "",
    r"/s/s": "/s2",
}
_QUANTITY = re.compile(
    rf"([+-]?) ?((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(.*?)({'|'.join(SENSES)})?", flags=re.ASCII
)


def plain(text: str) -> str:
    """Lower-case text, without a word processor's spaces, dashes and superscripts."""
    text = re.sub("[⁻¹²³]+", r"^\g<0>", text.replace("º", "°"))
    text = re.sub("[−–—‐‑]", "-", unicodedata.normalize("NFKC", text)).lower()
    text = re.sub(r"\b([ac]\.)?c\.w\b\.?", lambda dotted: dotted[0].replace(".", ""), text)
    return re.sub(r"(anti|counter)[ -]", r"\1", " ".join(text.split()))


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
    sizes = {_compact(name): size for name, size in kind.units.items()}
    if _compact(written) not in sizes:
        first, _, last = written.rpartition(" ")
        if _compact(first) in sizes:
            hint = suggestion(last, SENSES) if kind.turning else "Reverse a direction with a minus sign."
            raise InputError(f"'{last}' is not understood after the unit. {hint}")
        raise InputError(f"'{written}' is not a unit for this. The units are: {', '.join(kind.units)}.")
    value = float(sign + number) * sizes[_compact(written)]
    if sense and not (kind.turning or kind is ANGLE):
        raise InputError(f"{text!r} cannot be clockwise or anticlockwise. {example}")
    if sense and value < 0:
        raise InputError(f"{text!r} has both a minus sign and a sense. Keep one of them.")
    if kind.turning and value and not (sense or sign):
        raise InputError(f'{text!r} has no sense. Write "{text} cw" or "{text} ccw".')
    return value * SENSES.get(sense, 1)


@lru_cache(maxsize=256)
def _compact(unit: str) -> str:
    unit = unit.lower()
    for pattern, short in _SPELLINGS.items():
        unit = re.sub(pattern, short, unit)
    return unit
