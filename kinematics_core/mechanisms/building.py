"""What the named mechanisms share: their table, and the compass work that picks each one's assembly.

Where the sizes cannot close, these give the nearest miss, and the solver names the links at fault.
"""

import cmath
import math
from collections.abc import Callable, Mapping
from functools import wraps
from numbers import Real
from typing import Any, ParamSpec

from ..errors import MechanismError, suggestion
from ..model.checks import MAX_NUMBER
from ..public import Mechanism, from_table

STEADY = "0 rad/s^2"
LEFT, RIGHT = 1, -1

Sizes = ParamSpec("Sizes")


def checked(function: Callable[Sizes, Mechanism]) -> Callable[Sizes, Mechanism]:
    """Names a misspelt or unusable argument, before any arithmetic trips on it."""
    defaults = function.__kwdefaults__ or {}

    @wraps(function)
    def named(*unnamed: Sizes.args, **sizes: Sizes.kwargs) -> Mechanism:
        if unnamed:
            raise MechanismError(f"Give {function.__name__} its sizes by name: {', '.join(defaults)}.")
        for key, size in sizes.items():
            if key not in defaults:
                raise MechanismError(f"{function.__name__} has no '{key}'. {suggestion(key, defaults)}")
            if type(defaults[key]) is int and not (isinstance(size, Real) and abs(float(size)) <= MAX_NUMBER):
                raise MechanismError(f"'{key}' must be an ordinary number, such as {defaults[key]}.")
        return function(*unnamed, **sizes)

    return named


def build(title: str, links: Mapping[str, Any], near: Mapping[str, complex], **rest: Any) -> Mechanism:
    places = {point: [place.real, place.imag] for point, place in near.items()}
    return from_table({"title": title, "links": links, "near": places, **rest})


def turn(link: str, angle: float, speed: str, acceleration: str) -> list[dict[str, Any]]:
    return [{"link": link, "angle": angle, "speed": speed, "acceleration": acceleration}]


def push(slide: str, position: float, speed: str, acceleration: str) -> list[dict[str, Any]]:
    return [{"slide": slide, "position": position, "speed": speed, "acceleration": acceleration}]


def polar(length: float, degrees: float) -> complex:
    return cmath.rect(length, math.radians(degrees))


def towards(start: complex, target: complex, length: float) -> complex:
    return start + cmath.rect(length, cmath.phase(target - start))


def arcs(p: complex, from_p: float, q: complex, from_q: float, side: int) -> complex:
    """Where arcs about p and q cross, on the given side of the line from p to q."""
    span = abs(q - p) or 1.0
    x = (from_p**2 - from_q**2 + span**2) / (2 * span)
    return p + towards(0, q - p, 1) * complex(x, side * math.sqrt(max(from_p**2 - x**2, 0)))


def on_guide(p: complex, length: float, through: complex = 0, degrees: float = 0) -> complex:
    """Where an arc about p crosses a guide, taking the crossing that is farther in the guide's direction."""
    local = (p - through) * polar(1, -degrees)
    return through + polar(local.real + math.sqrt(max(length**2 - local.imag**2, 0)), degrees)
